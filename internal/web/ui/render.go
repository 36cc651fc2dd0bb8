package ui

import (
	"bytes"
	"net/http"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/web/failure"
	"github.com/cellwright/cellwright/internal/web/visitor"
)

// page is what a handler shows.
type page struct {
	Template string // the file in templates, less .html, that defines "main"
	Title    string
	Section  string   // the entry of the top bar that it belongs to: plants, runs, history or audits
	Plant    string   // if it is not empty, the plant's own bar is shown
	Tab      string   // the entry of that bar: overview, data, revisions, runs or history
	Scripts  []string // modules in static
	Styles   []string // sheets in static, besides the common one
	Wide     bool     // it fills the window
	Failure  error    // why a form is shown again; it also gives the status
	Data     any
}

// view is what a template sees.
type view struct {
	page
	Visitor visitor.Visitor
	Notices []notice
	Causes  []app.Cause // of the failure
}

// May reports whether the visitor has a role, so that a page offers only what will be allowed.
func (v view) May(role app.Role) bool { return v.Visitor.Role.Includes(role) }

// render sends a page whole, or returns an error and sends nothing.
func (c *call) render(p page) error {
	v := view{page: p, Visitor: c.visitor, Notices: c.takeNotices()}
	status := http.StatusOK
	if p.Failure != nil {
		var explained error
		status, explained = failure.Explain(p.Failure)
		v.Causes = app.FailureOf(explained).All
	}
	return c.renderPart(status, p.Template, "layout", v)
}

// renderPart sends one template of a page's file, for a script to put in its place.
func (c *call) renderPart(status int, file, name string, data any) error {
	var body bytes.Buffer
	if err := c.ui.templates.execute(&body, file, name, data); err != nil {
		return err
	}
	c.send(status, "text/html; charset=utf-8", body.Bytes())
	return nil
}
