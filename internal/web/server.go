// Package web serves the web application and the JSON API.
package web

import (
	"log/slog"
	"net/http"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/web/ui"
	"github.com/cellwright/cellwright/internal/web/visitor"
)

const contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"form-action 'self'; base-uri 'none'; frame-ancestors 'none'"

// Config says how to serve.
type Config struct {
	Prefix string // the path under which all is served, with no slash at its end
	Author string // who signs changes while there are no accounts
	Logger *slog.Logger
}

// Handler serves all routes.
func Handler(a *app.App, config Config) http.Handler {
	pages := ui.New(a, ui.Config{Prefix: config.Prefix, Logger: config.Logger})
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", contentPolicy)
		owner := visitor.Visitor{Name: config.Author, Role: app.Approver}
		pages.ServeHTTP(w, r.WithContext(visitor.With(r.Context(), owner)))
	})
}
