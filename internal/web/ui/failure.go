package ui

import (
	"errors"
	"net/http"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/fault"
)

// refusal is an error whose status does not follow from its kind.
type refusal struct {
	status int
	error
}

func (r refusal) Unwrap() error { return r.error }

func refuse(status int, err error) error { return refusal{status: status, error: err} }

// explain gives an error its status, and puts in a visitor's words those that are not about the request.
func explain(err error) (status int, explained error) {
	if refused, is := errors.AsType[refusal](err); is {
		return refused.status, err
	}
	if tooLarge, is := errors.AsType[*http.MaxBytesError](err); is {
		return http.StatusRequestEntityTooLarge, fault.Usage("the request is larger than the %s that it may be", bytesInWords(tooLarge.Limit)).Fix("send less at once")
	}
	if app.DatabaseIsAway(err) {
		return http.StatusServiceUnavailable, fault.Failure("the database does not answer").
			Fix("nothing that was stored is lost; wait a moment, and if it lasts, tell whoever runs cellwright")
	}
	switch fault.KindOf(err) {
	case fault.KindUsage:
		return http.StatusBadRequest, err
	case fault.KindNotFound:
		return http.StatusNotFound, err
	case fault.KindConflict:
		return http.StatusConflict, err
	case fault.KindBadData:
		return http.StatusUnprocessableEntity, err
	default:
		return http.StatusInternalServerError, err
	}
}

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
	if c.ctx.Err() != nil { // the visitor has left
		return
	}
	status, explained := explain(err)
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
