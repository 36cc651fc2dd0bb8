package worker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"github.com/riverqueue/river"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/internal/study"
)

// attempt is one worker's turn at one run.
type attempt struct {
	*Worker
	lease  store.Lease
	run    store.Run // as it was claimed
	search atomic.Pointer[solve.Search]
	halt   context.CancelCauseFunc
}

// work is River's job: claim, load, solve, save. It returns no error, as the run's
// own row holds what happened, and a run that was not reached gets another job.
func (w *Worker) work(ctx context.Context, job *river.Job[jobArgs]) error {
	defer func() {
		select {
		case w.changed <- struct{}{}:
		default:
		}
	}()
	ctx = context.WithoutCancel(ctx)
	a := &attempt{Worker: w, lease: store.Lease{Run: job.Args.Run, Epoch: job.Args.Epoch, Term: w.Lease}}
	release, err := a.claim(ctx)
	if err == nil {
		defer release()
		err = a.solve(ctx)
	}
	switch {
	case errors.Is(err, errNotNow):
		return river.JobSnooze(0)
	case errors.Is(err, store.ErrFenced) && a.run.ID != 0:
		w.Logger.Warn("gave up", "run", a.lease.Run, "cause", err)
	case err != nil && !errors.Is(err, store.ErrFenced):
		w.Logger.Error("left to the next worker", "run", a.lease.Run, "cause", err)
	}
	return nil
}

var errNotNow = errors.New("the worker is stopping")

// claim waits for the worker's slots, and takes the lease.
func (a *attempt) claim(ctx context.Context) (release func(), err error) {
	slots := int64(1)
	if a.Jobs > 1 && a.lease.Epoch > suspectAfter {
		if run, err := a.store.Run(ctx, a.lease.Run); err != nil || run.Takeovers >= suspectAfter {
			slots = int64(a.Jobs)
		}
	}
	if a.slots.Acquire(a.stopping, slots) != nil {
		return nil, errNotNow
	}
	release = func() { a.slots.Release(slots) }
	err = a.persist(ctx, func(t *store.Tx) error {
		run, err := t.Claim(ctx, a.lease, a.name)
		if err != nil {
			return err
		}
		a.run = run
		return t.Log(ctx, run.Question.Revision.PlantID, "start", run.Subject(),
			store.Signature{Author: a.name, Message: fmt.Sprintf("attempt %d", run.Attempts)})
	})
	if err != nil {
		release()
	}
	return release, err
}

// persist repeats a transaction until the database is back. A worker that is
// stopping gives up after one lease.
func (a *attempt) persist(ctx context.Context, work func(*store.Tx) error) error {
	for left := a.Lease; ; time.Sleep(a.beat()) {
		err := a.store.InTx(ctx, work)
		if a.stopping.Err() != nil {
			left -= a.beat()
		}
		if err == nil || errors.Is(err, store.ErrFenced) || store.Refused(err) || left <= 0 {
			return err
		}
	}
}

var errCancelled = errors.New("the run was cancelled")

func (a *attempt) solve(ctx context.Context) error {
	a.Logger.Info("started", "run", a.run.ID, "plant", a.run.Question.Revision.Ref(), "attempt", a.run.Attempts)
	searching, halt := context.WithCancelCause(a.stopping)
	defer halt(nil)
	a.halt = halt
	beating, stopBeating := context.WithCancel(ctx)
	var heart sync.WaitGroup
	defer heart.Wait()
	defer stopBeating()
	heart.Go(func() { a.heartbeat(ctx, beating.Done()) })

	result, failure := a.runSearch(searching)
	if errors.Is(context.Cause(searching), store.ErrFenced) {
		return store.ErrFenced
	}
	if refused, ok := errors.AsType[defect](context.Cause(searching)); ok {
		failure = refused
	}
	err := a.finish(ctx, result, failure)
	if store.Refused(err) {
		err = a.finish(ctx, solve.Result{}, fmt.Errorf("the result cannot be stored: %w", err))
	}
	return err
}

// heartbeat renews the lease, and stops the search when the run is cancelled or lost.
func (a *attempt) heartbeat(ctx context.Context, done <-chan struct{}) {
	tick := time.NewTicker(a.beat())
	defer tick.Stop()
	for {
		select {
		case <-done:
			return
		case <-tick.C:
		}
		var used solve.Progress
		if search := a.search.Load(); search != nil {
			used = solve.Progress{Nodes: search.Nodes(), Elapsed: search.Elapsed()}
		}
		used = a.overAllAttempts(used)
		limit, cancel := context.WithTimeout(ctx, a.Lease/2)
		cancelling, err := a.store.Renew(limit, a.lease, used.Nodes, used.Elapsed)
		cancel()
		if errors.Is(err, store.ErrFenced) {
			a.halt(err)
		} else if cancelling {
			a.halt(errCancelled)
		}
	}
}

func (a *attempt) overAllAttempts(progress solve.Progress) solve.Progress {
	progress.Nodes += a.run.Nodes
	progress.Elapsed += seconds(a.run.Seconds)
	return progress
}

func seconds(s float64) time.Duration { return time.Duration(s * float64(time.Second)) }

// limits are what is left of the run's budget. Even a run that starts after its
// deadline gets a moment, so that the morning brings a design.
func (a *attempt) limits() solve.Limits {
	run := a.run
	limits := solve.Limits{
		Seed:    uint64(run.Seed) + uint64(run.Attempts-1)<<32, // so as not to retrace the last attempt
		Threads: cmp.Or(store.Value(run.Threads), a.threads()),
	}
	if run.TimeLimit != nil {
		limits.Time = max(seconds(*run.TimeLimit-run.Seconds), time.Millisecond)
	}
	if run.Deadline != nil {
		left := max(run.Deadline.Sub(run.Now), time.Second)
		limits.Time = min(left, cmp.Or(limits.Time, left))
	}
	if run.NodeLimit != nil {
		limits.Nodes = max(*run.NodeLimit-run.Nodes, 1)
	}
	return limits
}

// runSearch returns an error only if the run itself is at fault.
func (a *attempt) runSearch(ctx context.Context) (result solve.Result, failure error) {
	defer func() {
		if cause := recover(); cause != nil {
			failure = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	var task *solve.Task
	earlier := solve.Progress{Bound: a.run.Bound}
	for {
		var err error
		if earlier.Best, err = a.store.Solution(ctx, a.run.SolutionID); err == nil {
			if task, err = study.Repose(ctx, a.store, a.run.Question, a.run.Algorithm); err == nil {
				break
			} else if !errors.As(err, new(study.Unavailable)) {
				return result, err
			}
		}
		if ctx.Err() != nil {
			return solve.Result{Stop: solve.Cancelled}, nil
		}
		time.Sleep(a.beat())
	}
	search := task.NewSearch(a.limits(), earlier)
	a.search.Store(search)
	if a.Watch != nil {
		defer a.Watch(a.run, search)()
	}
	ended := make(chan struct{})
	var writer sync.WaitGroup
	writer.Go(func() { a.writeBack(context.WithoutCancel(ctx), search, ended) })
	defer writer.Wait()
	defer close(ended)
	return search.Run(ctx)
}

// writeBack stores better designs and bounds while the search goes on. It waits
// longer as the run grows old, and at least a hundred times what a write costs.
func (a *attempt) writeBack(ctx context.Context, search *solve.Search, ended <-chan struct{}) {
	const first, longest = 100 * time.Millisecond, 10 * time.Second
	var stored solve.Progress
	for pause := first; ; {
		select {
		case <-ended:
			return
		case <-time.After(pause):
		}
		began := time.Now()
		progress, err := search.Progress()
		if err != nil {
			a.halt(defect{err})
			return
		}
		pause = first
		if progress.Bound == stored.Bound && progress.Best == stored.Best {
			continue
		}
		limit, cancel := context.WithTimeout(ctx, 3*a.Lease)
		err = a.store.InTx(limit, func(t *store.Tx) error { return t.Checkpoint(limit, a.lease, a.overAllAttempts(progress)) })
		cancel()
		if pause = a.beat(); err == nil {
			stored = progress
			pause = max(first, min(progress.Elapsed/10, longest), min(100*time.Since(began), 6*longest))
		}
	}
}

// defect is an incumbent that the evaluator refused.
type defect struct{ error }

// finish writes the end of the attempt in one transaction.
func (a *attempt) finish(ctx context.Context, result solve.Result, failure error) error {
	var outcome string
	err := a.persist(ctx, func(t *store.Tx) (err error) {
		if failure != nil || a.search.Load() == nil { // the stored incumbent stands
			_, err = t.Renew(ctx, a.lease, 0, 0)
		} else {
			err = t.Checkpoint(ctx, a.lease, a.overAllAttempts(result.Progress))
		}
		if err != nil {
			return err
		}
		run, err := t.Run(ctx, a.run.ID)
		if err != nil {
			return err
		}
		if failure == nil && result.Stop == solve.Cancelled && !run.Cancelling {
			outcome = "handed back"
			return a.requeue(ctx, t, run, "hand back", "the worker was stopped")
		}
		ending := endingOf(result, failure)
		outcome = ending.State
		return t.End(ctx, run, ending, a.name)
	})
	if err == nil {
		details := []any{"run", a.run.ID, "stop", result.Stop}
		if failure != nil {
			details = []any{"run", a.run.ID, "cause", failure}
		} else if result.Best != nil {
			details = append(details, "objective", result.Best.Objective)
		}
		a.Logger.Info(outcome, details...)
	}
	return err
}

func endingOf(result solve.Result, failure error) store.Ending {
	switch {
	case failure != nil && fault.Remedy(failure) != "":
		return store.Ending{State: store.Failed, Failure: failure.Error() + "; " + fault.Remedy(failure)}
	case failure != nil:
		return store.Ending{State: store.Failed, Failure: failure.Error()}
	case result.Stop == solve.Cancelled:
		return store.Ending{State: store.Cancelled, Stop: result.Stop}
	case result.Stop == solve.Infeasible:
		return store.Ending{State: store.Failed, Stop: result.Stop, Failure: "no design can meet all the rules and limits"}
	case result.Best == nil:
		return store.Ending{State: store.Failed, Stop: result.Stop,
			Failure: "the search found no design within the rules and limits; loosen them, or give auto a larger budget"}
	default:
		return store.Ending{State: store.Done, Stop: result.Stop}
	}
}
