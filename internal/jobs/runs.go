package jobs

import (
	"context"
	"math"

	"github.com/cellwright/cellwright/internal/build"
	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/store"
)

// Request asks for one run.
type Request struct {
	store.Order
	Question store.Question // stored with the run if it has no ID
	From     *design.Design
	// Start is a design that the evaluator has scored for this question. It becomes the run's first incumbent.
	Start *design.Solution
	// Resumed is a run whose design, bound and checkpoint this one starts from, with a seed that is not yet
	// used, and the same threads unless the order names some. If it still waits, it is cancelled.
	Resumed *store.Run
}

// Submit queues all the runs or none. Several make a sweep.
func (q *Queue) Submit(ctx context.Context, requests []Request) ([]store.Run, error) {
	jobs, err := q.Add(ctx, q.batchOf(requests))
	if err != nil {
		return nil, err
	}
	return q.store.Runs(ctx, idsOf(jobs))
}

// Solve is [Worker.WorkNow] for runs.
func (w *Worker) Solve(ctx context.Context, requests []Request) ([]store.Run, error) {
	jobs, err := w.WorkNow(ctx, w.batchOf(requests))
	if err != nil {
		return nil, err
	}
	return w.store.Runs(context.WithoutCancel(ctx), idsOf(jobs))
}

// Cancel is [Queue.CancelJob] for a run.
func (q *Queue) Cancel(ctx context.Context, id int64, by store.Signature) (store.Run, error) {
	if _, err := q.CancelJob(ctx, store.JobKey{Kind: store.RunKind, ID: id}, by); err != nil {
		return store.Run{}, err
	}
	return q.store.Run(ctx, id)
}

func (q *Queue) batchOf(requests []Request) Batch {
	return func(ctx context.Context, t *store.Tx) ([]store.Job, error) {
		var sweep *int64
		if len(requests) > 1 {
			number, err := t.NewSweep(ctx)
			if err != nil {
				return nil, err
			}
			sweep = &number
		}
		var jobs []store.Job
		for _, request := range requests {
			request.Sweep = sweep
			job, err := q.addRun(ctx, t, request)
			if err != nil {
				return nil, err
			}
			jobs = append(jobs, job)
		}
		return jobs, nil
	}
}

func (q *Queue) addRun(ctx context.Context, t *store.Tx, request Request) (store.Job, error) {
	if request.Resumed != nil {
		return q.resumeRun(ctx, t, request)
	}
	if request.Question.ID == 0 {
		if err := t.AddQuestion(ctx, &request.Question, request.From); err != nil {
			return store.Job{}, err
		}
	}
	job, err := t.AddRun(ctx, request.Question, request.Order)
	if err != nil || request.Start == nil {
		return job, err
	}
	return job, t.RecordProgress(ctx, job.ID, solve.Progress{Best: request.Start})
}

func (q *Queue) resumeRun(ctx context.Context, t *store.Tx, request Request) (store.Job, error) {
	if _, err := t.LockJob(ctx, request.Resumed.JobKey); err != nil {
		return store.Job{}, err
	}
	old, err := t.Run(ctx, request.Resumed.ID)
	if err != nil {
		return store.Job{}, err
	}
	if old.State == store.Running {
		return store.Job{}, fault.Conflict("run %d is still running", old.ID).
			Fix("wait for it, or stop it with `cellwright runs cancel %d`", old.ID)
	}
	highestSeed, err := t.HighestSeed(ctx, old)
	if err != nil {
		return store.Job{}, err
	}
	order := request.Order
	order.Resumes = &old.ID
	order.Seed = (highestSeed + 1) & math.MaxInt64 // the highest of all is followed by 0
	if order.Threads == nil {
		order.Threads = old.Threads
	}
	job, err := t.AddRun(ctx, old.Question, order)
	if err != nil {
		return store.Job{}, err
	}
	if !old.Ended() {
		if err := q.end(ctx, t, old.Job, store.Ending{State: store.Cancelled}, order.Author); err != nil {
			return store.Job{}, err
		}
	}
	return job, t.Inherit(ctx, job.ID, old, build.Name())
}
