package worker

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/rivertype"

	"github.com/cellwright/cellwright/internal/store"
)

const (
	// maxTakeovers is how many workers a run may lose before it fails.
	maxTakeovers = 5
	// suspectAfter this many, a run gets a worker to itself, so that it takes no other run down with it.
	suspectAfter = 2
)

// keep renews the worker's own standing, and rescues the runs of dead workers,
// until ctx is done or a newer release has migrated the database.
func (w *Worker) keep(ctx context.Context, renew func(context.Context) error) error {
	tick := time.NewTicker(2 * w.beat())
	defer tick.Stop()
	// After an outage every lease has lapsed, so their holders get time to renew first.
	const grace = 2
	for reachable := 0; ; reachable++ {
		select {
		case <-ctx.Done():
			return nil
		case <-tick.C:
		}
		step, cancel := context.WithTimeout(ctx, w.Lease)
		_, err := w.store.CheckSchema(step)
		if err == nil {
			err = renew(step)
		}
		if err == nil && reachable%5 == grace {
			err = w.mend(step)
		}
		if err == nil && reachable >= grace {
			err = w.reap(step)
		}
		cancel()
		switch {
		case errors.Is(err, store.ErrNewerSchema):
			return err
		case err != nil && ctx.Err() == nil:
			w.Logger.Warn("waiting for the database", "cause", err)
			reachable = -1
		}
	}
}

// reap queues again each run whose lease or reservation has lapsed.
func (w *Worker) reap(ctx context.Context) error {
	for found := true; found; {
		err := w.store.InTx(ctx, func(t *store.Tx) (err error) {
			var run store.Run
			if run, found, err = t.LockExpired(ctx); !found {
				return err
			}
			if run.State == store.Queued {
				return w.requeue(ctx, t, run, "hand back", "its job was lost before it began")
			}
			silent := store.Value(run.Worker) + " went silent"
			w.Logger.Warn("taking over", "run", run.ID, "cause", silent)
			if run.Takeovers++; run.Takeovers <= maxTakeovers {
				return w.requeue(ctx, t, run, "take over", silent)
			}
			failure := fmt.Sprintf("its worker died or froze %d times, so the run may be the cause, as when it needs more memory than there is; last, %s", run.Takeovers, silent)
			return errors.Join(w.dropJob(ctx, t, run), t.End(ctx, run, store.Ending{State: store.Failed, Failure: failure}, w.name))
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// requeue fences off whoever has a locked run, and puts it in the common queue.
func (w *Worker) requeue(ctx context.Context, t *store.Tx, run store.Run, action, why string) error {
	if run.Cancelling {
		return w.endCancelled(ctx, t, run, w.name)
	}
	if err := w.dropJob(ctx, t, run); err != nil {
		return err
	}
	if err := w.enlist(ctx, t, run, reservation{}); err != nil {
		return err
	}
	return t.Log(ctx, run.Question.Revision.PlantID, action, run.Subject(), store.Signature{Author: w.name, Message: why})
}

// mend finds the queued runs whose job will never start them, as when a worker
// died between fetching the job and claiming the run.
func (w *Worker) mend(ctx context.Context) error {
	waiting, err := w.store.WaitingJobs(ctx)
	if err != nil {
		return err
	}
	for batch := range slices.Chunk(waiting, 1000) {
		ids := make([]int64, len(batch))
		for i, job := range batch {
			ids[i] = job.JobID
		}
		listed, err := w.river.JobList(ctx, river.NewJobListParams().IDs(ids...).First(len(ids)))
		if err != nil {
			return err
		}
		alive := map[int64]bool{}
		for _, job := range listed.Jobs {
			stuck := job.State == rivertype.JobStateRunning && batch[0].Now.Sub(*job.AttemptedAt) > w.Lease/2
			alive[job.ID] = job.FinalizedAt == nil && !stuck
		}
		for _, job := range batch {
			if !alive[job.JobID] {
				if err := w.store.ExpireWaiting(ctx, job); err != nil {
					return err
				}
			}
		}
	}
	return nil
}
