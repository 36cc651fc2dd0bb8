package ui

import (
	"net/http"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/web/failure"
)

func failureTitle(status int) string {
	switch status {
	case http.StatusUnauthorized, http.StatusForbidden:
		return "You may not do this"
	case http.StatusNotFound:
		return "Not found"
	case http.StatusServiceUnavailable:
		return "The database is away"
	case http.StatusInternalServerError:
		return "Something went wrong"
	default:
		return "That cannot be done"
	}
}

// failurePage is shown in place of a page that cannot be.
type failurePage struct {
	Retries bool // it loads itself again once the database is back
}

// fail answers with an error: as a page, or as JSON to a script.
func (c *call) fail(err error) {
	if failure.CallerLeft(c.ctx) {
		return
	}
	status, explained := failure.Explain(err)
	if status >= http.StatusInternalServerError {
		c.ui.config.Logger.Error("a request failed", "route", c.r.Pattern, "error", err)
	}
	if c.wantsJSON() {
		_ = c.writeJSON(status, app.FailureOf(explained)) // strings can always be written
		return
	}
	retries := status == http.StatusServiceUnavailable && c.r.Method == http.MethodGet
	shown := page{Template: "failure", Title: failureTitle(status), Failure: err, Data: failurePage{Retries: retries}}
	if err := c.render(shown); err != nil {
		http.Error(c.w, explained.Error(), status)
	}
}
