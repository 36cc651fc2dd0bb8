package jobs

import (
	"context"

	"github.com/cellwright/cellwright/internal/store"
)

// kinds are all the kinds of job that a worker can do.
var kinds = []Kind{solving, simulating}

// Kind is one sort of job. It keeps what is asked and what comes of it in tables of its
// own, and leaves the queue, the lease, takeovers and cancels to this package.
type Kind struct {
	// Name is the [store.JobKey.Kind] of its jobs.
	Name string
	// Work makes one attempt at a job, and returns soon after ctx is done. An error or a
	// panic fails the job, unless the error is ctx's own, which counts as an interruption.
	Work func(ctx context.Context, attempt *Attempt) (Outcome, error)
}

// Outcome is what has come of an attempt.
type Outcome struct {
	// Save stores it, in the transaction that ends the attempt, and returns a few words for
	// the plant's history. It is called again if that transaction fails. It may be nil.
	Save func(context.Context, *store.Tx) (note string, err error)
	// Interrupted says that ctx was done before the work was. The job is then cancelled,
	// or handed back for another attempt.
	Interrupted bool
	// Failure, unless empty, says why the job has failed, although there is something to save.
	Failure string
	// Details are keys and values for the worker's log.
	Details []any
}
