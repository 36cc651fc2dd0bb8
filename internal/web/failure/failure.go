// Package failure gives errors their HTTP statuses, alike for the pages and the API.
package failure

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/fault"
)

// RequestTime is enough to upload and import the largest files. Searches go to the queue.
const RequestTime = 5 * time.Minute

// Explain gives an error its status, and puts in a visitor's words those that are not about the request.
func Explain(err error) (status int, explained error) {
	tooLarge, isTooLarge := errors.AsType[*http.MaxBytesError](err)
	switch {
	case isTooLarge:
		err = fault.Of(fault.KindTooLarge, "the request is larger than the %s that it may be", BytesInWords(tooLarge.Limit)).Fix("send less at once")
	case app.FailureOf(err).Kind != fault.KindFailure: // a request that was cut short is not the database's doing
	case app.DatabaseIsAway(err):
		err = fault.Of(fault.KindUnavailable, "the database does not answer").
			Fix("nothing that was stored is lost; wait a moment, and if it lasts, tell whoever runs cellwright")
	case errors.Is(err, context.DeadlineExceeded):
		err = fault.Failure("this takes longer than a request may").Fix("the commands have no such limit")
	}
	return statusOf(app.FailureOf(err).Kind), err
}

func statusOf(kind fault.Kind) int {
	switch kind {
	case fault.KindUsage:
		return http.StatusBadRequest
	case fault.KindUnauthenticated:
		return http.StatusUnauthorized
	case fault.KindForbidden:
		return http.StatusForbidden
	case fault.KindNotFound:
		return http.StatusNotFound
	case fault.KindConflict:
		return http.StatusConflict
	case fault.KindTooLarge:
		return http.StatusRequestEntityTooLarge
	case fault.KindBadData:
		return http.StatusUnprocessableEntity
	case fault.KindTooMany:
		return http.StatusTooManyRequests
	case fault.KindUnavailable:
		return http.StatusServiceUnavailable
	default:
		return http.StatusInternalServerError
	}
}

// Write answers a script with an error, as the commands print it.
func Write(w http.ResponseWriter, err error) {
	status, explained := Explain(err)
	if status == http.StatusUnauthorized {
		w.Header().Set("WWW-Authenticate", "Bearer")
	}
	WriteJSON(w, status, app.FailureOf(explained))
}

// WriteJSON answers with a value that JSON can hold.
func WriteJSON(w http.ResponseWriter, status int, body any) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // a caller who has left cannot be told
}

// CallerLeft reports whether nobody waits for a request's answer any more.
func CallerLeft(ctx context.Context) bool { return errors.Is(ctx.Err(), context.Canceled) }

// BytesInWords writes a limit.
func BytesInWords(size int64) string {
	const kibibyte, mebibyte = 1 << 10, 1 << 20
	if size >= mebibyte {
		return fmt.Sprintf("%d MB", size/mebibyte)
	}
	return fmt.Sprintf("%d kB", size/kibibyte)
}
