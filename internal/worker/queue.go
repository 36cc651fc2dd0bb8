// Package worker puts runs in River's queue and works them.
//
// River does not notice a dead worker, so each run also has a lease in our own
// tables. A job names a run and an epoch; whenever a run changes hands its epoch
// rises and it gets a new job, and every write checks the epoch. What River makes
// of an old job then does not matter.
package worker

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"
	"github.com/riverqueue/river/rivertype"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/migrations"
)

// jobArgs are stored in the queue, so their JSON must stay readable.
type jobArgs struct {
	Run   int64 `json:"run"`
	Epoch int   `json:"epoch"`
}

func (jobArgs) Kind() string { return "solve" }

// Queue adds runs, and takes them out again.
type Queue struct {
	store *store.Store
	river *river.Client[pgx.Tx]
}

// NewQueue returns a queue that works no runs.
func NewQueue(st *store.Store) (*Queue, error) {
	client, err := river.NewClient(riverpgxv5.New(st.Pool()), &river.Config{Schema: migrations.RiverSchema, Logger: slog.New(slog.DiscardHandler)})
	return &Queue{st, client}, err
}

// Request asks for one run.
type Request struct {
	store.Order
	Question store.Question // stored with the run if it has no ID
	From     *design.Design
	Resumed  *store.Run // whose design and bound it starts from; one that still waits is cancelled
}

// reservation keeps runs for one worker, in a queue of that name. Its zero value is the common queue.
type reservation struct {
	worker, queue string
	term          time.Duration
}

// Submit queues all the runs or none. Several make a sweep.
func (q *Queue) Submit(ctx context.Context, requests []Request) ([]store.Run, error) {
	return q.submit(ctx, requests, reservation{})
}

func (q *Queue) submit(ctx context.Context, requests []Request, keep reservation) ([]store.Run, error) {
	var ids []int64
	err := q.store.InTx(ctx, func(t *store.Tx) (err error) {
		var sweep int64
		if len(requests) > 1 {
			if sweep, err = t.NewSweep(ctx); err != nil {
				return err
			}
		}
		for _, request := range requests {
			request.Sweep = store.Optional(sweep)
			run, err := q.add(ctx, t, request)
			if ids = append(ids, run.ID); err == nil {
				err = q.enlist(ctx, t, run, keep)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return q.store.Runs(ctx, ids)
}

func (q *Queue) add(ctx context.Context, t *store.Tx, request Request) (store.Run, error) {
	if request.Question.ID == 0 {
		if err := t.AddQuestion(ctx, &request.Question, request.From); err != nil {
			return store.Run{}, err
		}
	}
	if request.QuestionID = request.Question.ID; request.Resumed == nil {
		return t.AddRun(ctx, request.Order)
	}
	old, err := t.LockRun(ctx, request.Resumed.ID)
	if err != nil {
		return old, err
	}
	if old.State == store.Running {
		return old, fault.New("run %d is still running", old.ID).Fix("wait for it, or stop it with `cellwright runs cancel %d`", old.ID)
	}
	request.Resumes = &old.ID
	run, err := t.AddRun(ctx, request.Order)
	if err == nil && !old.Ended() {
		err = q.endCancelled(ctx, t, old, request.Author)
	}
	if err != nil {
		return run, err
	}
	return run, t.Inherit(ctx, run.ID, old)
}

// enlist gives a run a new job, in its old place in the queue.
func (q *Queue) enlist(ctx context.Context, t *store.Tx, run store.Run, keep reservation) error {
	// Should a job fail, the run gets another from mend, so River never tries twice.
	options := &river.InsertOpts{Queue: keep.queue, Priority: run.Priority, MaxAttempts: 1, ScheduledAt: run.DueAt}
	if run.Epoch > 0 { // a sweep's runs are due together, and River would put the newest job last among them
		options.ScheduledAt = run.DueAt.Add(-time.Microsecond)
	}
	inserted, err := q.river.InsertTx(context.WithValue(ctx, dueKey{}, !run.DueAt.After(run.Now)), t.Raw, jobArgs{run.ID, run.Epoch + 1}, options)
	if err != nil {
		return err
	}
	return t.Enlist(ctx, run, inserted.Job.ID, keep.worker, keep.term)
}

// dueKey marks the context of a job that is due already. River would leave any job
// with a time to its scheduler, which passes only every few seconds.
type dueKey struct{}

var dueAtOnce = river.HookInsertBeginFunc(func(ctx context.Context, job *rivertype.JobInsertParams) error {
	if due, _ := ctx.Value(dueKey{}).(bool); due {
		job.State = rivertype.JobStateAvailable
	}
	return nil
})

// Hooks implements [river.JobArgsWithHooks].
func (jobArgs) Hooks() []rivertype.Hook { return []rivertype.Hook{dueAtOnce} }

func (q *Queue) dropJob(ctx context.Context, t *store.Tx, run store.Run) error {
	if _, err := q.river.JobCancelTx(ctx, t.Raw, run.JobID); !errors.Is(err, river.ErrNotFound) {
		return err
	}
	return nil
}

func (q *Queue) endCancelled(ctx context.Context, t *store.Tx, run store.Run, author string) error {
	if err := q.dropJob(ctx, t, run); err != nil {
		return err
	}
	return t.End(ctx, run, store.Ending{State: store.Cancelled, Stop: solve.Cancelled}, author)
}

// Cancel stops a run, and returns it in its final state, which is done if it got
// there first. A live worker is given time to write its best design back.
func (q *Queue) Cancel(ctx context.Context, id int64, by store.Signature) (store.Run, error) {
	const patience = 10 * time.Second
	for began := time.Now(); ; time.Sleep(50 * time.Millisecond) {
		var run store.Run
		err := q.store.InTx(ctx, func(t *store.Tx) (err error) {
			if run, err = t.LockRun(ctx, id); err != nil || run.Ended() {
				return err
			}
			if !run.Cancelling {
				if err := errors.Join(t.RequestCancel(ctx, id), t.Log(ctx, run.Question.Revision.PlantID, "cancel", run.Subject(), by)); err != nil {
					return err
				}
			}
			if run.State == store.Running && run.ExpiresAt.After(run.Now) && time.Since(began) < patience {
				return nil
			}
			return q.endCancelled(ctx, t, run, by.Author)
		})
		if err != nil || run.Ended() {
			return run, err
		}
	}
}
