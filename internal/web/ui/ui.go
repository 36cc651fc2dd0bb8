// Package ui is the pages of the web application. Each handler decodes a request, calls use cases of
// package app, and renders a template or redirects. Pages work from the server's HTML; the modules
// in static add the live parts and the editors.
package ui

import (
	"log/slog"
	"net/http"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/rollout"
	"github.com/cellwright/cellwright/internal/web/visitor"
)

// Config says where the pages are.
type Config struct {
	Prefix string // the path under which all is served, with no slash at its end
	Gate   *visitor.Gate
	Logger *slog.Logger
}

// UI serves the pages. It expects paths that still have the prefix.
type UI struct {
	app       *app.App
	config    Config
	assets    *assets
	templates *templates
	limits    *memo[rollout.Limit] // the usual one for each version's phases
	reports   *memo[*renderedReport]
	changes   *memo[app.ChangesPage]
	mux       *http.ServeMux
	waiting   *waitingRoom
}

// New returns the pages of an App.
func New(a *app.App, config Config) *UI {
	u := &UI{app: a, config: config, assets: loadAssets(), mux: http.NewServeMux()}
	u.templates = newTemplates(u)
	u.limits = newMemo[rollout.Limit](mostKeptReports)
	u.reports = newMemo[*renderedReport](mostKeptReports)
	u.changes = newMemo[app.ChangesPage](mostKeptChanges)
	u.waiting = newWaitingRoom()
	for _, route := range Routes() {
		u.mux.Handle(route.Method+" "+config.Prefix+route.Path, u.handler(route))
	}
	u.mux.Handle("/", u.handler(Route{Role: app.Viewer, handle: noSuchPage}))
	return u
}

func (u *UI) ServeHTTP(w http.ResponseWriter, r *http.Request) { u.mux.ServeHTTP(w, r) }

func (u *UI) handler(route Route) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		c := &call{ui: u, w: w, r: r, ctx: r.Context()}
		c.app = u.app.Notifying(c.note)
		if err := c.serve(route); err != nil {
			c.fail(err)
		}
	})
}

func noSuchPage(*call) error {
	return fault.NotFound("there is no such page").Fix("check the address, or start from the list of plants")
}
