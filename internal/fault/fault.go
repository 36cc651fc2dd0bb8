// Package fault gives errors a kind and a remedy.
package fault

import (
	"errors"
	"fmt"
	"strings"
)

// Kind says who can put a failure right. It is public: `--json` prints it.
type Kind string

// The kinds of failure.
const (
	KindUsage    Kind = "usage"     // a bad flag or argument, whatever the data
	KindNotFound Kind = "not_found" // the call names something that is not there
	KindConflict Kind = "conflict"  // the call does not fit the present state of what it names
	KindBadData  Kind = "bad_data"  // the files or tables cannot serve the call
	KindFailure  Kind = "failure"   // all else: the database, the disk or a defect

	// Only a server's callers meet these.

	KindUnauthenticated Kind = "unauthenticated" // the password, session or token is missing or no good
	KindForbidden       Kind = "forbidden"       // the caller may not do this
	KindTooLarge        Kind = "too_large"       // the request is past its limit
	KindTooMany         Kind = "too_many"        // the same call may succeed after a wait
	KindUnavailable     Kind = "unavailable"     // the database does not answer, or not in time
)

// Error is a failure that the user can do something about.
type Error struct {
	kind   Kind
	cause  error
	remedy string
}

// New formats an error of [KindBadData], as [fmt.Errorf] does.
func New(format string, args ...any) *Error {
	return &Error{kind: KindBadData, cause: fmt.Errorf(format, args...)}
}

// Usage is [New] for [KindUsage].
func Usage(format string, args ...any) *Error {
	return &Error{kind: KindUsage, cause: fmt.Errorf(format, args...)}
}

// NotFound is [New] for [KindNotFound].
func NotFound(format string, args ...any) *Error {
	return &Error{kind: KindNotFound, cause: fmt.Errorf(format, args...)}
}

// Conflict is [New] for [KindConflict].
func Conflict(format string, args ...any) *Error {
	return &Error{kind: KindConflict, cause: fmt.Errorf(format, args...)}
}

// Failure is [New] for [KindFailure].
func Failure(format string, args ...any) *Error {
	return &Error{kind: KindFailure, cause: fmt.Errorf(format, args...)}
}

// Of is [New] for any kind.
func Of(kind Kind, format string, args ...any) *Error {
	return &Error{kind: kind, cause: fmt.Errorf(format, args...)}
}

// Fix sets the remedy and returns e.
func (e *Error) Fix(format string, args ...any) *Error {
	e.remedy = fmt.Sprintf(format, args...)
	return e
}

func (e *Error) Error() string { return e.cause.Error() }
func (e *Error) Unwrap() error { return e.cause }

// Advice returns the remedy.
func (e *Error) Advice() string { return e.remedy }

// Remedy returns the first advice in err's chain. Any error gives advice by
// having a method Advice() string.
func Remedy(err error) string {
	for ; err != nil; err = errors.Unwrap(err) {
		if e, ok := err.(interface{ Advice() string }); ok && e.Advice() != "" {
			return e.Advice()
		}
	}
	return ""
}

// KindOf returns the kind of the first [Error] in err's chain. Any other error that
// gives advice is about the user's data.
func KindOf(err error) Kind {
	if e, ok := errors.AsType[*Error](err); ok {
		return e.kind
	}
	if Remedy(err) != "" {
		return KindBadData
	}
	return KindFailure
}

// IsUsage reports whether err comes from a wrong call.
func IsUsage(err error) bool { return KindOf(err) == KindUsage }

// List joins names for a message, counting those past the first few.
func List(names []string) string {
	const shown = 8
	if len(names) <= shown {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:shown], ", "), len(names)-shown)
}
