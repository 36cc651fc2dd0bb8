// Package jobs puts jobs in River's queue and works them. Solving is one [Kind] of job.
//
// River does not notice a dead worker, so each job also has a lease in our own
// tables. An entry in River's queue names a job and an epoch. Whenever a job changes
// hands its epoch rises and it gets a new entry, and every write checks the epoch.
// What River makes of an old entry then does not matter.
package jobs

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"
	"github.com/riverqueue/river/rivertype"

	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/migrations"
)

const (
	// cancelPatience is how long a live worker gets to store its progress before a cancel ends the job without it.
	cancelPatience = 10 * time.Second
	cancelPoll     = 50 * time.Millisecond
)

// entry is a job's place in River's queue. It is stored, so its JSON must stay readable.
type entry struct {
	JobKind string `json:"kind"`
	ID      int64  `json:"id"`
	Epoch   int    `json:"epoch"`

	due bool // its time has come already
}

// Kind implements [river.JobArgs].
func (entry) Kind() string { return "job" }

// Hooks implements [river.JobArgsWithHooks]. River would leave any entry with a time
// to its scheduler, which passes only every few seconds.
func (entry) Hooks() []rivertype.Hook {
	availableIfDue := func(_ context.Context, params *rivertype.JobInsertParams) error {
		if e, ok := params.Args.(entry); ok && e.due {
			params.State = rivertype.JobStateAvailable
		}
		return nil
	}
	return []rivertype.Hook{river.HookInsertBeginFunc(availableIfDue)}
}

// Queue adds jobs, and takes them out again. It is safe for concurrent use.
type Queue struct {
	store *store.Store
	river *river.Client[pgx.Tx]
}

// NewQueue returns a queue that works no jobs.
func NewQueue(st *store.Store) (*Queue, error) {
	config := &river.Config{Schema: migrations.RiverSchema, Logger: slog.New(slog.DiscardHandler)}
	client, err := river.NewClient(riverpgxv5.New(st.Pool()), config)
	if err != nil {
		return nil, err
	}
	return &Queue{store: st, river: client}, nil
}

// Batch stores what some jobs of one kind are to do, calls [store.Tx.AddJob] for each, and returns them.
type Batch func(context.Context, *store.Tx) ([]store.Job, error)

// lane is one of River's queues, with the worker that its jobs are reserved for.
type lane struct {
	name        string
	reservation store.Reservation
}

// commonLane is served by any worker.
var commonLane = lane{name: river.QueueDefault}

// Add queues all the jobs of a batch or none, for any worker.
func (q *Queue) Add(ctx context.Context, batch Batch) ([]store.Job, error) {
	return q.add(ctx, batch, commonLane)
}

func (q *Queue) add(ctx context.Context, batch Batch, to lane) ([]store.Job, error) {
	var jobs []store.Job
	err := q.store.InTx(ctx, func(t *store.Tx) (err error) {
		jobs, err = batch(ctx, t)
		if err != nil {
			return err
		}
		for _, job := range jobs {
			if err := q.enlist(ctx, t, job, to); err != nil {
				return err
			}
		}
		return nil
	})
	return jobs, err
}

// enlist gives a locked job its next epoch and a new entry, in its old place in the queue.
func (q *Queue) enlist(ctx context.Context, t *store.Tx, job store.Job, to lane) error {
	// A job whose entry fails is enlisted again by a keeper, so River never tries twice.
	options := &river.InsertOpts{Queue: to.name, Priority: job.Priority, MaxAttempts: 1, ScheduledAt: job.DueAt}
	if job.Epoch > 0 { // a sweep's runs are due together, and River would put the newest entry last among them
		options.ScheduledAt = job.DueAt.Add(-time.Microsecond)
	}
	e := entry{JobKind: job.Kind, ID: job.ID, Epoch: job.Epoch + 1, due: !job.DueAt.After(job.Now)}
	inserted, err := q.river.InsertTx(ctx, t.Raw, e, options)
	if err != nil {
		return err
	}
	return t.Enlist(ctx, job, inserted.Job.ID, to.reservation)
}

func (q *Queue) dropEntry(ctx context.Context, t *store.Tx, job store.Job) error {
	_, err := q.river.JobCancelTx(ctx, t.Raw, job.RiverJobID)
	if errors.Is(err, river.ErrNotFound) {
		return nil
	}
	return err
}

// end puts a locked job in a final state without its worker, which is thereby fenced off.
func (q *Queue) end(ctx context.Context, t *store.Tx, job store.Job, ending store.Ending, author string) error {
	if err := q.dropEntry(ctx, t, job); err != nil {
		return err
	}
	return t.EndJob(ctx, job, ending, author)
}

// requeue fences off whoever has a locked job, and puts it in the common queue. One
// that someone has asked to cancel ends instead.
func (q *Queue) requeue(ctx context.Context, t *store.Tx, job store.Job, action string, by store.Signature) error {
	if job.Cancelling {
		return q.end(ctx, t, job, store.Ending{State: store.Cancelled}, by.Author)
	}
	if err := q.dropEntry(ctx, t, job); err != nil {
		return err
	}
	if err := q.enlist(ctx, t, job, commonLane); err != nil {
		return err
	}
	return t.Log(ctx, job.PlantID, action, job.Subject(), by)
}

// CancelJob stops a job, and returns it in its final state, which is done if it got
// there first. A live worker is given time to store its progress.
func (q *Queue) CancelJob(ctx context.Context, key store.JobKey, by store.Signature) (store.Job, error) {
	began := time.Now()
	for {
		var job store.Job
		err := q.store.InTx(ctx, func(t *store.Tx) (err error) {
			job, err = t.LockJob(ctx, key)
			if err != nil || job.Ended() {
				return err
			}
			if !job.Cancelling {
				if err := t.RequestCancel(ctx, job, by); err != nil {
					return err
				}
			}
			if job.State == store.Running && !job.Silent() && time.Since(began) < cancelPatience {
				return nil
			}
			return q.end(ctx, t, job, store.Ending{State: store.Cancelled}, by.Author)
		})
		if err != nil || job.Ended() {
			return job, err
		}
		time.Sleep(cancelPoll)
	}
}

func idsOf(jobs []store.Job) []int64 {
	ids := make([]int64, len(jobs))
	for i, job := range jobs {
		ids[i] = job.ID
	}
	return ids
}

// pause waits, and reports false if ctx was done first.
func pause(ctx context.Context, length time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(length):
		return true
	}
}
