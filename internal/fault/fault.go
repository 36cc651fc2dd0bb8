// Package fault gives errors a remedy, and marks those that come from a wrong call.
package fault

import (
	"errors"
	"fmt"
	"strings"
)

// Error is a failure that the user can do something about.
type Error struct {
	cause  error
	remedy string
	usage  bool
}

// New formats an error as [fmt.Errorf] does.
func New(format string, args ...any) *Error {
	return &Error{cause: fmt.Errorf(format, args...)}
}

// Usage is [New] for a wrong call: a bad flag or argument, whatever the data.
func Usage(format string, args ...any) *Error {
	return &Error{cause: fmt.Errorf(format, args...), usage: true}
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

// IsUsage reports whether err comes from a wrong call.
func IsUsage(err error) bool {
	var e *Error
	return errors.As(err, &e) && e.usage
}

// List joins names for a message, counting those past the first few.
func List(names []string) string {
	const shown = 8
	if len(names) <= shown {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:shown], ", "), len(names)-shown)
}
