package store

import (
	"encoding/json"
	"errors"
	"io"
	"net"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/cellwright/cellwright/internal/fault"
)

// The SQLSTATEs that are told apart.
const (
	noDataFound      = "P0002"
	syntaxError      = "42601"
	notPermitted     = "42501"
	diskFull         = "53100"
	lockNotAvailable = "55P03"
	queryCancelled   = "57014"
	startingUp       = "57P03"
	missingFile      = "58P01"
)

// permanentStates are the SQLSTATEs, and classes of them, that waiting does not cure.
var permanentStates = []string{
	"22", // a value is refused
	"23", // a constraint is broken
	"42", // an object is missing or forbidden
	"54", // a limit of the server's is passed
	"P0", // a function or a trigger objects
	"XX", // the data are damaged
	missingFile,
}

// Permanent reports whether trying again cannot help. What is not known to be
// permanent counts as passing, since giving up may cost a night's work.
func Permanent(err error) bool {
	if is[*pgconn.ConnectError](err) {
		return false
	}
	if state := sqlState(err); state != "" {
		for _, prefix := range permanentStates {
			if strings.HasPrefix(state, prefix) {
				return true
			}
		}
		return false
	}
	unreadable := is[pgx.ScanArgError](err) || is[*json.UnmarshalTypeError](err) || errors.Is(err, pgx.ErrNoRows)
	unwritable := is[*json.UnsupportedValueError](err) || is[*json.MarshalerError](err)
	return unreadable || unwritable || fault.KindOf(err) != fault.KindFailure
}

// TimedOut reports whether the server's limit on a statement or a lock ended a transaction.
func TimedOut(err error) bool {
	state := sqlState(err)
	return state == queryCancelled || state == lockNotAvailable
}

func is[E error](err error) bool {
	_, found := errors.AsType[E](err)
	return found
}

// sqlState is empty for an error that did not come from the server.
func sqlState(err error) string {
	if e, ok := errors.AsType[*pgconn.PgError](err); ok {
		return e.Code
	}
	return ""
}

// explain gives a kind and a remedy to the server's errors that have one, among them
// those that our SQL functions raise.
func explain(err error) error {
	e, fromServer := errors.AsType[*pgconn.PgError](err)
	switch {
	case !fromServer || fault.Remedy(err) != "":
		return err
	case e.Code == syntaxError && e.Hint != "":
		return fault.Usage("%s", e.Message).Fix("%s", e.Hint)
	case e.Code == noDataFound:
		return fault.NotFound("%s", e.Message).Fix("%s", e.Hint)
	case e.Code == notPermitted:
		return fault.Failure("%w", err).Fix("connect as the database's owner; an auditor's role can use `cellwright sql`")
	case e.Code == diskFull:
		return fault.Failure("%w", err).Fix("free some space on the database's disk")
	default:
		return err
	}
}

// Unreachable reports whether the server could not be reached, or went away during a call.
func Unreachable(err error) bool {
	const connectionException, operatorIntervention = "08", "57P"
	state := sqlState(err)
	if strings.HasPrefix(state, connectionException) || strings.HasPrefix(state, operatorIntervention) {
		return true
	}
	return is[*pgconn.ConnectError](err) || is[*net.OpError](err) || errors.Is(err, pgconn.ErrConnClosed) ||
		errors.Is(err, io.ErrUnexpectedEOF) && fault.KindOf(err) == fault.KindFailure
}
