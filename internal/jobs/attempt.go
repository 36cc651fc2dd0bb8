package jobs

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/riverqueue/river"

	"github.com/cellwright/cellwright/internal/store"
)

// Attempt is one worker's turn at one job. Its methods are safe for concurrent use.
type Attempt struct {
	Job store.Job // as it was claimed

	worker   *Worker
	lease    store.Lease
	logger   *slog.Logger
	meter    atomic.Pointer[func() store.Effort]
	trouble  complaint   // with a transaction; others can read it in the job's row
	timedOut atomic.Bool // a limit of the server's has cut a transaction off
}

// Threads is the job's share of the worker's cores.
func (a *Attempt) Threads() int { return max(1, a.worker.Cores/a.worker.Jobs) }

// Meter sets where to read the effort of this attempt so far. Each renewal of the lease
// adds it to that of the earlier attempts, so that a takeover knows what budget is left.
// The meter is read for the last time when the work returns.
func (a *Attempt) Meter(read func() store.Effort) { a.meter.Store(&read) }

func (a *Attempt) stopMeter() {
	if read := a.meter.Load(); read != nil {
		final := (*read)()
		a.Meter(func() store.Effort { return final })
	}
}

// effort is that of all attempts.
func (a *Attempt) effort() store.Effort {
	total := store.Effort{Nodes: a.Job.Nodes, Time: seconds(a.Job.Seconds)}
	if read := a.meter.Load(); read != nil {
		own := (*read)()
		total.Nodes += own.Nodes
		total.Time += own.Time
	}
	return total
}

func seconds(s float64) time.Duration { return time.Duration(s * float64(time.Second)) }

// work is what River calls: claim, work, save. It returns no error, as the job's own
// row holds what happened, and a job that was not reached is enlisted again.
func (w *Worker) work(ctx context.Context, e *river.Job[entry]) error {
	defer w.announceEnd()
	key := store.JobKey{Kind: e.Args.JobKind, ID: e.Args.ID}
	a := &Attempt{
		worker: w,
		lease:  store.Lease{JobKey: key, Epoch: e.Args.Epoch, Term: w.Lease},
		logger: w.Logger.With(key.Kind, key.ID),
	}
	ctx, cancel := w.outlastStop(ctx)
	defer cancel()
	slots := a.slotsNeeded(ctx)
	if w.slots.Acquire(w.stopping, slots) != nil {
		return river.JobSnooze(0) // the worker is stopping, so the entry goes to another
	}
	defer w.slots.Release(slots)

	err := a.claim(ctx)
	if errors.Is(err, store.ErrFenced) { // the entry is out of date
		return nil
	}
	if err == nil {
		err = a.run(ctx)
	}
	switch {
	case errors.Is(err, store.ErrFenced):
		a.logger.Warn("gave up", "cause", err)
	case err != nil:
		a.logger.Error("left to the next worker", "cause", describe(err))
	}
	return nil
}

func (w *Worker) announceEnd() {
	select {
	case w.jobEnded <- struct{}{}:
	default:
	}
}

// outlastStop returns a context that ends one lease after the worker is told to stop,
// whatever River does. That is the time that an attempt has to store its progress.
func (w *Worker) outlastStop(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	forget := context.AfterFunc(w.stopping, func() {
		pause(ctx, w.Lease)
		cancel()
	})
	return ctx, func() {
		forget()
		cancel()
	}
}

// slotsNeeded is all of the worker's for a job that may have killed workers before.
func (a *Attempt) slotsNeeded(ctx context.Context) int64 {
	w := a.worker
	if w.Jobs == 1 || a.lease.Epoch <= suspectAfter { // each takeover raises the epoch
		return 1
	}
	jobs, err := w.store.Jobs(ctx, a.lease.Kind, []int64{a.lease.ID})
	if err == nil && len(jobs) == 1 && jobs[0].Takeovers < suspectAfter {
		return 1
	}
	return int64(w.Jobs)
}

func (a *Attempt) claim(ctx context.Context) error {
	return a.persist(ctx, func(t *store.Tx) error {
		job, err := t.Claim(ctx, a.lease, a.worker.name)
		if err == nil {
			a.Job = job
		}
		return err
	})
}

var errCancelled = errors.New("the job was cancelled")

// run does the work under a heartbeat, and stores what comes of it.
func (a *Attempt) run(ctx context.Context) error {
	working, halt := context.WithCancelCause(a.worker.stopping)
	defer halt(nil)
	beating, stopBeating := context.WithCancel(ctx)
	var heart sync.WaitGroup
	defer heart.Wait()
	defer stopBeating()
	heart.Go(func() { a.heartbeat(beating, halt) })

	outcome, err := a.callKind(working)
	a.stopMeter()
	switch {
	case errors.Is(err, store.ErrFenced) || errors.Is(context.Cause(working), store.ErrFenced):
		return store.ErrFenced
	case errors.Is(err, context.Canceled) && working.Err() != nil:
		outcome = Outcome{Interrupted: true}
	case err != nil:
		outcome = Outcome{Failure: describe(err)}
	}
	err = a.finish(ctx, outcome)
	if store.Permanent(err) {
		return a.finish(ctx, Outcome{Failure: "the result cannot be stored: " + describe(err)})
	}
	return err
}

// callKind turns a panic into an error, so that it fails this job and no other.
func (a *Attempt) callKind(ctx context.Context) (outcome Outcome, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	for _, kind := range slices.Concat(kinds, a.worker.MoreKinds) {
		if kind.Name == a.Job.Kind {
			return kind.Work(ctx, a)
		}
	}
	return Outcome{}, fmt.Errorf("this cellwright cannot work a %s", a.Job.Kind)
}

// heartbeat renews the lease until ctx is done, and halts the work when the job is cancelled or lost.
func (a *Attempt) heartbeat(ctx context.Context, halt context.CancelCauseFunc) {
	var lapse complaint
	for pause(ctx, a.worker.beat()) {
		cancelling, err := a.renew(ctx)
		switch {
		case errors.Is(err, store.ErrFenced):
			halt(err)
		case err != nil:
			lapse.raise(a.logger, "cannot renew the lease", err)
		case cancelling:
			halt(errCancelled)
		}
	}
}

// renew lets a renewal finish although ctx is done, since cutting it off would cost its connection.
func (a *Attempt) renew(ctx context.Context) (cancelling bool, err error) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), a.lease.Term/2)
	defer cancel()
	return a.worker.store.Renew(ctx, a.lease, a.effort(), a.trouble.present())
}

// finish saves an outcome and ends the attempt, in one transaction.
func (a *Attempt) finish(ctx context.Context, outcome Outcome) error {
	if outcome.Failure != "" {
		// Tables that change under a worker are no fault of the job's.
		if _, err := a.worker.store.CheckSchema(ctx); errors.Is(err, store.ErrNewerSchema) {
			return err
		}
	}
	var result string
	err := a.Write(ctx, func(t *store.Tx) (err error) {
		result, err = a.conclude(ctx, t, outcome)
		return err
	})
	switch {
	case err != nil:
		return err
	case outcome.Failure != "":
		a.logger.Info(result, "cause", outcome.Failure)
	default:
		a.logger.Info(result, outcome.Details...)
	}
	return nil
}

// conclude returns, for the log, what has become of the job.
func (a *Attempt) conclude(ctx context.Context, t *store.Tx, outcome Outcome) (result string, err error) {
	w := a.worker
	var note string
	if outcome.Save != nil {
		note, err = outcome.Save(ctx, t)
		if err != nil {
			return "", err
		}
	}
	job, err := t.LockJob(ctx, a.Job.JobKey)
	if err != nil {
		return "", err
	}
	var ending store.Ending
	switch {
	case outcome.Failure != "":
		ending = store.Ending{State: store.Failed, Note: outcome.Failure}
	case !outcome.Interrupted:
		ending = store.Ending{State: store.Done, Note: note}
	case job.Cancelling:
		ending = store.Ending{State: store.Cancelled}
	default:
		return "handed back", w.requeue(ctx, t, job, "hand back", w.sign("the worker was stopped"))
	}
	return ending.State, t.EndJob(ctx, job, ending, w.name)
}
