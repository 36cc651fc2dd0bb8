package ui

import (
	"context"
	"encoding/json"
	"errors"
	"mime"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/web/visitor"
)

// call is one request, with all that its handler needs.
type call struct {
	ui      *UI
	w       http.ResponseWriter
	r       *http.Request
	ctx     context.Context
	app     *app.App // its notes become the notices of this page, or of the next after a redirect
	visitor visitor.Visitor

	noting  sync.Mutex
	notices []notice
}

// serve hands the request to its route, if the visitor may use that.
func (c *call) serve(route Route) error {
	if c.r.Method == http.MethodGet && c.r.URL.Query().Has(TokenField) {
		return followLink(c)
	}
	err := c.admit(route.Role)
	if fault.KindOf(err) == fault.KindUnauthenticated && c.opensPage() {
		return c.turnAway(err)
	}
	if err != nil {
		return err
	}
	if err := c.readForm(route); err != nil {
		return err
	}
	return route.handle(c)
}

// admit finds out who the visitor is, unless the route is open to all.
func (c *call) admit(role app.Role) (err error) {
	if role == app.Nobody {
		return nil
	}
	c.visitor, err = c.ui.config.Gate.ByCookie(c.r)
	if err != nil {
		return err
	}
	return c.visitor.Needs(role)
}

// formTime is for sending a plain form, which even a visitor who has not signed in can do.
const formTime = 30 * time.Second

// readForm checks the size of the request, and reads a plain form.
func (c *call) readForm(route Route) error {
	if c.r.Method != http.MethodPost || route.Method != http.MethodPost {
		return nil
	}
	if c.r.ContentLength > route.BodyLimit {
		return &http.MaxBytesError{Limit: route.BodyLimit}
	}
	if route.BodyLimit <= usualBodyLimit && c.r.ContentLength != 0 {
		_ = http.NewResponseController(c.w).SetReadDeadline(time.Now().Add(formTime)) // or else the server's own holds
	}
	c.r.Body = http.MaxBytesReader(c.w, c.r.Body, route.BodyLimit)
	return unreadable(c.r.ParseForm())
}

// unreadable blames the request for an error in reading it.
func unreadable(err error) error {
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); err == nil || tooLarge {
		return err
	}
	return fault.Usage("the request cannot be read: %w", err).Fix("reload the page, and try again")
}

// field is a value of the form or of the query, without the spaces around it.
func (c *call) field(name string) string {
	if c.r.Form == nil {
		return strings.TrimSpace(c.r.URL.Query().Get(name))
	}
	return strings.TrimSpace(c.r.Form.Get(name))
}

// signature is the visitor's, with the form's field "message" as the reason.
func (c *call) signature() app.Signature { return c.visitor.Signs(c.field("message")) }

// wantsJSON reports whether a script is asking.
func (c *call) wantsJSON() bool { return c.r.Header.Get("Accept") == "application/json" }

// readJSON decodes what a script has sent.
func (c *call) readJSON(request any) error {
	return unreadable(json.NewDecoder(c.r.Body).Decode(request))
}

// writeJSON answers a script.
func (c *call) writeJSON(status int, response any) error {
	body, err := json.Marshal(response)
	if err != nil {
		return err
	}
	c.send(status, "application/json", body)
	return nil
}

// download sends a file to be saved.
func (c *call) download(name string, body []byte) error {
	c.w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
	c.send(http.StatusOK, "application/octet-stream", body)
	return nil
}

func (c *call) send(status int, contentType string, body []byte) {
	c.w.Header().Set("Content-Type", contentType)
	c.w.Header().Set("Cache-Control", "no-store")
	c.w.WriteHeader(status)
	_, _ = c.w.Write(body) // a visitor who has left cannot be told
}

// redirect ends an action by showing a page, which says what was done unless that is empty.
func (c *call) redirect(path, done string) error {
	if done != "" {
		c.notices = append([]notice{{Kind: noticeDone, Text: done}}, c.notices...)
	}
	c.keepNotices()
	http.Redirect(c.w, c.r, c.ui.config.Prefix+path, http.StatusSeeOther)
	return nil
}
