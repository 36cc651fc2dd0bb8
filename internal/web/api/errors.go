package api

import (
	"errors"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/web/failure"
)

// Failure is an error as huma sends it: as the commands print it, with a status.
type Failure struct {
	app.Failure
	status int
}

func (f *Failure) Error() string { return f.Failure.Error }

// GetStatus implements [huma.StatusError].
func (f *Failure) GetStatus() int { return f.status }

func failureOf(err error) *Failure {
	status, explained := failure.Explain(err)
	return &Failure{Failure: app.FailureOf(explained), status: status}
}

// refusal is nil if a use case has succeeded.
func (s *server) refusal(c *call, err error) error {
	if err == nil {
		return nil
	}
	refusal := failureOf(err)
	if refusal.status >= http.StatusInternalServerError && !failure.CallerLeft(c.ctx) {
		s.Logger.Error("a request failed", "route", c.r.Pattern, "error", err)
	}
	return refusal
}

// Huma has no other way to be told the form of its own errors.
func init() { huma.NewError = unreadableRequest }

// unreadableRequest is huma's refusal of a request that does not fit the description.
func unreadableRequest(status int, message string, details ...error) huma.StatusError {
	const remedy = Root + DescriptionPath + " describes what each operation takes"
	if status == http.StatusRequestEntityTooLarge {
		return failureOf(fault.Of(fault.KindTooLarge, "%s", message).Fix("send less at once"))
	}
	var causes []error
	for _, err := range details {
		if detail, is := errors.AsType[*huma.ErrorDetail](err); is { // whose own text would repeat the whole body
			causes = append(causes, fault.Usage("%s: %s", detail.Location, detail.Message).Fix(remedy))
		}
	}
	if len(causes) == 0 {
		causes = append(causes, fault.Usage("%s", message).Fix(remedy))
	}
	return failureOf(errors.Join(causes...))
}
