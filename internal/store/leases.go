package store

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/cellwright/cellwright/internal/store/db"
)

// ErrFenced means that the job has ended, or has passed to another worker.
var ErrFenced = errors.New("the job is no longer this worker's")

// fenced reads the result of an UPDATE that names the epoch which it expects.
func fenced(rows int64, err error) error {
	if err == nil && rows == 0 {
		return ErrFenced
	}
	return err
}

// Lease is a worker's right to write for a job. It lasts for Term after each renewal.
type Lease struct {
	JobKey
	Epoch int
	Term  time.Duration
}

// Reservation keeps a queued job for one worker, until it lapses. The zero value keeps it for nobody.
type Reservation struct {
	Worker string
	Term   time.Duration
}

// Enlist puts a locked job in the queue under its next epoch, served by an entry of River's.
func (t *Tx) Enlist(ctx context.Context, job Job, riverJobID int64, reservation Reservation) error {
	return fenced(t.q.Enlist(ctx, db.EnlistParams{
		Kind:        job.Kind,
		ID:          job.ID,
		Epoch:       job.Epoch + 1,
		RiverJobID:  riverJobID,
		Takeovers:   job.Takeovers,
		ReservedFor: Optional(reservation.Worker),
		Term:        Optional(reservation.Term),
	}))
}

// Claim starts an attempt at a queued job.
func (t *Tx) Claim(ctx context.Context, lease Lease, worker string) (Job, error) {
	claim := db.ClaimParams{Kind: lease.Kind, ID: lease.ID, Epoch: lease.Epoch, Worker: worker, Term: lease.Term}
	if err := fenced(t.q.Claim(ctx, claim)); err != nil {
		return Job{}, err
	}
	job, err := t.LockJob(ctx, lease.JobKey)
	if err != nil {
		return Job{}, err
	}
	by := Signature{Author: worker, Message: fmt.Sprintf("attempt %d", job.Attempts)}
	return job, t.Log(ctx, job.PlantID, "start", job.Subject(), by)
}

// Effort is an amount of work on a job.
type Effort struct {
	Nodes int64 // in the kind's own unit
	Time  time.Duration
}

// Renew extends a lease. It records the effort over all attempts, and what holds the
// worker up if anything does, and tells whether someone has asked to cancel the job.
// In a transaction it also locks the job, so that the lease holds until the commit.
func (s session) Renew(ctx context.Context, lease Lease, spent Effort, trouble string) (cancelling bool, err error) {
	cancelling, err = s.q.Renew(ctx, db.RenewParams{
		Kind:    lease.Kind,
		ID:      lease.ID,
		Epoch:   lease.Epoch,
		Term:    lease.Term,
		Nodes:   spent.Nodes,
		Seconds: spent.Time.Seconds(),
		Trouble: Optional(Storable(trouble)),
	})
	if errors.Is(err, pgx.ErrNoRows) {
		return false, ErrFenced
	}
	return cancelling, err
}

// LockExpired is [Tx.LockJob] for a job whose lease or reservation has lapsed, if there is one.
func (t *Tx) LockExpired(ctx context.Context) (job Job, found bool, err error) {
	row, err := t.q.LockExpired(ctx)
	if errors.Is(err, pgx.ErrNoRows) {
		return Job{}, false, nil
	}
	return jobOf(row.Job, row.Now), err == nil, err
}

// QueuedJobs lists the jobs of all kinds that wait for a worker.
func (s session) QueuedJobs(ctx context.Context) ([]Job, error) {
	rows, err := s.q.QueuedJobs(ctx)
	return convert(rows, func(row db.QueuedJobsRow) Job { return jobOf(row.Job, row.Now) }), err
}

// ExpireQueued marks a queued job that River has lost, so that it is enlisted again.
func (s session) ExpireQueued(ctx context.Context, job Job) error {
	return s.q.ExpireQueued(ctx, job.Kind, job.ID, job.Epoch)
}

// RenewReservations keeps the queued jobs that are reserved for a worker.
func (s session) RenewReservations(ctx context.Context, reservation Reservation) error {
	return s.q.RenewReservations(ctx, reservation.Term, reservation.Worker)
}

// RenewWorker lists a worker as alive.
func (s session) RenewWorker(ctx context.Context, worker string, term time.Duration) error {
	return s.q.RenewWorker(ctx, worker, term)
}

// RemoveWorker lists it no longer.
func (s session) RemoveWorker(ctx context.Context, worker string) error {
	return s.q.RemoveWorker(ctx, worker)
}
