package jobs

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/rivertype"

	"github.com/cellwright/cellwright/internal/store"
)

const (
	// maxTakeovers is how many workers a job may lose before it fails.
	maxTakeovers = 5
	// suspectAfter this many, a job gets a worker to itself, so that it takes no other job down with it.
	suspectAfter = 2

	// beatsPerRound is the time between the keeper's rounds.
	beatsPerRound = 2
	// graceRounds pass before anything is taken over. After an outage every lease has
	// lapsed, and their holders need time to renew them.
	graceRounds = 2
	// roundsPerSearch spaces out the search for lost entries, which reads the whole queue.
	roundsPerSearch = 5
	// entriesPerQuery is well within what River lists at once.
	entriesPerQuery = 1000
)

// keep renews the worker's own standing, rescues the jobs of dead workers and revives
// the private server, until ctx is done or a newer release has migrated the database.
func (w *Worker) keep(ctx context.Context, renew func(context.Context) error) error {
	var outage complaint
	goodRounds := 0
	for pause(ctx, beatsPerRound*w.beat()) {
		err := w.keepOnce(ctx, renew, goodRounds)
		switch {
		case err == nil:
			outage.withdraw(w.Logger, "the database is back")
			goodRounds++
		case errors.Is(err, store.ErrNewerSchema):
			return err
		case ctx.Err() == nil:
			outage.raise(w.Logger, "waiting for the database", errors.Join(err, w.store.Revive(ctx)))
			goodRounds = 0
		}
	}
	return nil
}

func (w *Worker) keepOnce(ctx context.Context, renew func(context.Context) error, goodRounds int) error {
	ctx, cancel := context.WithTimeout(ctx, w.Lease)
	defer cancel()
	if _, err := w.store.CheckSchema(ctx); err != nil {
		return err
	}
	if err := renew(ctx); err != nil {
		return err
	}
	if goodRounds < graceRounds {
		return nil
	}
	if (goodRounds-graceRounds)%roundsPerSearch == 0 {
		if err := w.expireLostJobs(ctx); err != nil {
			return err
		}
	}
	return w.rescueExpiredJobs(ctx)
}

// rescueExpiredJobs queues again each job whose lease or reservation has lapsed.
func (w *Worker) rescueExpiredJobs(ctx context.Context) error {
	for {
		rescued := false
		err := w.store.InTx(ctx, func(t *store.Tx) error {
			job, found, err := t.LockExpired(ctx)
			if !found {
				return err
			}
			rescued = true
			return w.rescue(ctx, t, job)
		})
		if err != nil || !rescued {
			return err
		}
	}
}

func (w *Worker) rescue(ctx context.Context, t *store.Tx, job store.Job) error {
	if job.State == store.Queued {
		return w.requeue(ctx, t, job, "hand back", w.sign("its job was lost before it began"))
	}
	cause := store.Value(job.Worker) + " went silent"
	w.Logger.Warn("taking over", job.Kind, job.ID, "cause", cause)
	job.Takeovers++
	if job.Takeovers <= maxTakeovers {
		return w.requeue(ctx, t, job, "take over", w.sign(cause))
	}
	failure := fmt.Sprintf("its worker died or froze %d times, so the %s may be the cause, as when it needs more memory than there is; last, %s",
		job.Takeovers, job.Kind, cause)
	return w.end(ctx, t, job, store.Ending{State: store.Failed, Note: failure}, w.name)
}

// expireLostJobs finds the queued jobs that River will never start, as when a worker
// died between fetching the entry and claiming the job.
func (w *Worker) expireLostJobs(ctx context.Context) error {
	queued, err := w.store.QueuedJobs(ctx)
	if err != nil {
		return err
	}
	for jobs := range slices.Chunk(queued, entriesPerQuery) {
		alive, err := w.liveEntries(ctx, jobs)
		if err != nil {
			return err
		}
		for _, job := range jobs {
			if alive[job.RiverJobID] {
				continue
			}
			if err := w.store.ExpireQueued(ctx, job); err != nil {
				return err
			}
		}
	}
	return nil
}

// liveEntries tells which entries of some queued jobs may still start them.
func (w *Worker) liveEntries(ctx context.Context, jobs []store.Job) (map[int64]bool, error) {
	ids := make([]int64, len(jobs))
	for i, job := range jobs {
		ids[i] = job.RiverJobID
	}
	listed, err := w.river.JobList(ctx, river.NewJobListParams().IDs(ids...).First(len(ids)))
	if err != nil {
		return nil, err
	}
	now := jobs[0].Now
	alive := map[int64]bool{}
	for _, e := range listed.Jobs {
		fetchedButUnclaimed := e.State == rivertype.JobStateRunning && now.Sub(*e.AttemptedAt) > w.Lease/2
		alive[e.ID] = e.FinalizedAt == nil && !fetchedButUnclaimed
	}
	return alive, nil
}
