package app

import (
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/store"
)

// Cause is one thing that went wrong.
type Cause struct {
	Error  string     `json:"error"`
	Kind   fault.Kind `json:"kind"`
	Remedy string     `json:"remedy"`
}

// Failure is the public form of a use case's error: its first cause, and then all of them, since an
// import reports many rows at once.
type Failure struct {
	Cause
	All []Cause `json:"errors"`
}

// FailureOf takes an error apart.
func FailureOf(err error) Failure {
	causes := causesOf(err)
	return Failure{Cause: causes[0], All: causes}
}

func causesOf(err error) []Cause {
	joined, isJoined := err.(interface{ Unwrap() []error })
	if !isJoined {
		return []Cause{{Error: err.Error(), Kind: fault.KindOf(err), Remedy: fault.Remedy(err)}}
	}
	var causes []Cause
	for _, each := range joined.Unwrap() {
		causes = append(causes, causesOf(each)...)
	}
	return causes
}

// DatabaseIsAway reports whether an error comes from a database that is down or starting, so that the call may work later.
func DatabaseIsAway(err error) bool { return store.Unreachable(err) }
