package store

import (
	"context"
	"errors"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/store/db"
)

// ErrFenced means that the run has ended, or has passed to another worker.
var ErrFenced = errors.New("the run is no longer this worker's")

// Lease is a worker's right to write for a run. It lasts for Term after each write.
type Lease struct {
	Run   int64
	Epoch int
	Term  time.Duration
}

func fenced(rows int64, err error) error {
	if err == nil && rows == 0 {
		return ErrFenced
	}
	return err
}

// LockRun reads a run, and keeps others from changing it.
func (t *Tx) LockRun(ctx context.Context, id int64) (Run, error) {
	if _, err := t.q.LockRun(ctx, id); err != nil && !errors.Is(err, pgx.ErrNoRows) {
		return Run{}, err
	}
	return t.Run(ctx, id)
}

// LockExpired is [Tx.LockRun] for a run whose worker has gone silent, if there is one.
func (t *Tx) LockExpired(ctx context.Context) (run Run, found bool, err error) {
	id, err := t.q.LockExpired(ctx)
	if errors.Is(err, pgx.ErrNoRows) {
		return run, false, nil
	}
	if err == nil {
		run, err = t.Run(ctx, id)
	}
	return run, err == nil, err
}

// Enlist puts a run in the queue under its next epoch, served by the job. A
// reservation names the only worker that will get it, and lapses after its term.
func (t *Tx) Enlist(ctx context.Context, run Run, job int64, reservedFor string, term time.Duration) error {
	return fenced(t.q.Enlist(ctx, db.EnlistParams{
		RunID: run.ID, Epoch: run.Epoch + 1, JobID: job, Takeovers: run.Takeovers,
		ReservedFor: Optional(reservedFor), Lease: Optional(term),
	}))
}

// Claim starts an attempt at a queued run.
func (t *Tx) Claim(ctx context.Context, lease Lease, worker string) (Run, error) {
	if err := fenced(t.q.Claim(ctx, db.ClaimParams{RunID: lease.Run, Epoch: lease.Epoch, Worker: worker, Lease: lease.Term})); err != nil {
		return Run{}, err
	}
	return t.Run(ctx, lease.Run)
}

// Renew extends a lease, records the budget used over all attempts, and tells
// whether someone has asked to cancel the run.
func (s session) Renew(ctx context.Context, lease Lease, nodes int64, used time.Duration) (cancelling bool, err error) {
	cancelling, err = s.q.Renew(ctx, db.RenewParams{RunID: lease.Run, Epoch: lease.Epoch, Lease: lease.Term, Nodes: nodes, Seconds: used.Seconds()})
	if errors.Is(err, pgx.ErrNoRows) {
		err = ErrFenced
	}
	return cancelling, err
}

// Checkpoint writes a search's progress back, if the lease holds.
func (t *Tx) Checkpoint(ctx context.Context, lease Lease, progress solve.Progress) error {
	if _, err := t.Renew(ctx, lease, progress.Nodes, progress.Elapsed); err != nil {
		return err
	}
	incumbent := db.RecordIncumbentParams{RunID: lease.Run, Bound: progress.Bound}
	if best := progress.Best; best != nil {
		id, err := t.putSolution(ctx, *best)
		if err != nil {
			return err
		}
		incumbent.SolutionID, incumbent.Objective = &id, &best.Objective
	}
	return t.q.RecordIncumbent(ctx, incumbent)
}

// Inherit starts a new run from the design and the bound of the one that it resumes.
func (t *Tx) Inherit(ctx context.Context, run int64, from Run) error {
	return t.q.RecordIncumbent(ctx, db.RecordIncumbentParams{RunID: run, SolutionID: from.SolutionID, Objective: from.Objective, Bound: from.Bound})
}

// RequestCancel asks a run's worker to stop.
func (t *Tx) RequestCancel(ctx context.Context, run int64) error { return t.q.RequestCancel(ctx, run) }

// Ending is how a run ends.
type Ending struct {
	State   string
	Stop    solve.Stop // may be empty
	Failure string
}

// End puts a locked run in its final state. One that is done saves its stored
// incumbent as a version.
func (t *Tx) End(ctx context.Context, run Run, ending Ending, author string) error {
	err := fenced(t.q.EndRun(ctx, db.EndRunParams{
		RunID: run.ID, Epoch: run.Epoch, State: ending.State, Stop: Optional(ending.Stop), Failure: Optional(Storable(ending.Failure)),
	}))
	if err != nil {
		return err
	}
	outcome := ending.State
	switch ending.State {
	case Failed:
		outcome += ": " + ending.Failure
	case Done:
		ref, err := t.addVersion(ctx, run.Question, db.InsertVersionParams{
			Design: run.Design, RunID: &run.ID, SolutionID: *run.SolutionID, Objective: *run.Objective, Bound: run.Bound,
			Optimal: ending.Stop == solve.Proved, Author: run.Author, Message: run.Message,
		})
		if err != nil {
			return err
		}
		outcome += ": saved " + ref
	}
	return t.Log(ctx, run.Question.Revision.PlantID, "finish", run.Subject(), Signature{author, outcome})
}

// WaitingJob is the River job that a queued run counts on.
type WaitingJob = db.WaitingJobsRow

// WaitingJobs lists the jobs of all queued runs.
func (s session) WaitingJobs(ctx context.Context) ([]WaitingJob, error) { return s.q.WaitingJobs(ctx) }

// ExpireWaiting marks a queued run whose job is lost, so that it gets another.
func (s session) ExpireWaiting(ctx context.Context, job WaitingJob) error {
	return s.q.ExpireWaiting(ctx, job.RunID, job.JobID)
}

// RenewReservations keeps the queued runs that are reserved for a worker.
func (s session) RenewReservations(ctx context.Context, worker string, term time.Duration) error {
	return s.q.RenewReservations(ctx, term, worker)
}

// RenewWorker lists a worker as alive.
func (s session) RenewWorker(ctx context.Context, worker string, term time.Duration) error {
	return s.q.RenewWorker(ctx, worker, term)
}

// RemoveWorker lists it no longer.
func (s session) RemoveWorker(ctx context.Context, worker string) error {
	return s.q.RemoveWorker(ctx, worker)
}
