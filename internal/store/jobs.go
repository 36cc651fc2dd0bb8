package store

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/store/db"
)

// The states of a job.
const (
	Queued    = "queued"
	Running   = "running"
	Done      = "done"
	Failed    = "failed"
	Cancelled = "cancelled"
)

// JobKey names a job. Each kind numbers its own.
type JobKey struct {
	Kind string // the word that users know it by, such as "run"
	ID   int64
}

// Subject names the job in events and messages, such as "run 17".
func (k JobKey) Subject() string { return fmt.Sprintf("%s %d", k.Kind, k.ID) }

// Job is a piece of queued work of any kind, and how far it has got.
type Job struct {
	JobKey
	PlantID  int64
	Priority int       // from 1, which is worked first, to 4
	DueAt    time.Time // it starts no earlier
	State    string

	Epoch      int        // rises whenever the job changes hands
	RiverJobID int64      // the entry in River's queue that serves this epoch
	Worker     *string    // who has it or had it last, or has reserved it while it is queued
	ExpiresAt  *time.Time // when the lease or the reservation lapses
	Attempts   int        // how often a worker has started on it
	Takeovers  int        // how often its worker died or went silent
	Cancelling bool       // someone has asked it to stop

	Nodes   int64   // work done over all attempts, in the kind's own unit
	Seconds float64 // the time that this took
	Trouble *string // what holds its worker up at present
	Failure *string // why it failed

	StartedAt  *time.Time
	FinishedAt *time.Time
	Now        time.Time // on the server's clock, when the job was read
}

// Ended reports whether the job is in its final state.
func (j Job) Ended() bool { return j.FinishedAt != nil }

// Silent reports whether the job is running in name only: its worker has let the lease lapse.
func (j Job) Silent() bool { return j.State == Running && !j.ExpiresAt.After(j.Now) }

func jobOf(row db.Job, now time.Time) Job {
	return Job{
		JobKey:     JobKey{Kind: row.Kind, ID: row.ID},
		PlantID:    row.PlantID,
		Priority:   row.Priority,
		DueAt:      row.DueAt,
		State:      row.State,
		Epoch:      row.Epoch,
		RiverJobID: row.RiverJobID,
		Worker:     row.Worker,
		ExpiresAt:  row.ExpiresAt,
		Attempts:   row.Attempts,
		Takeovers:  row.Takeovers,
		Cancelling: row.Cancelling,
		Nodes:      row.Nodes,
		Seconds:    row.Seconds,
		Trouble:    row.Trouble,
		Failure:    row.Failure,
		StartedAt:  row.StartedAt,
		FinishedAt: row.FinishedAt,
		Now:        now,
	}
}

// NewJob asks for a job, whose kind has just stored what it is to do under the same ID.
type NewJob struct {
	JobKey
	Signature
	PlantID  int64
	Priority int        // 0 means 1
	DueAt    *time.Time // nil for now
}

// AddJob stores a job that is not yet in River's queue.
func (t *Tx) AddJob(ctx context.Context, job NewJob) (Job, error) {
	if err := t.refuseArchived(ctx, job.PlantID); err != nil {
		return Job{}, err
	}
	err := t.q.InsertJob(ctx, db.InsertJobParams{
		Kind:     job.Kind,
		ID:       job.ID,
		PlantID:  job.PlantID,
		Priority: max(1, job.Priority),
		DueAt:    job.DueAt,
	})
	if err != nil {
		return Job{}, err
	}
	if err := t.Log(ctx, job.PlantID, "queue", job.Subject(), job.Signature); err != nil {
		return Job{}, err
	}
	return t.LockJob(ctx, job.JobKey)
}

// Jobs returns those of the jobs of a kind that exist, by number.
func (s session) Jobs(ctx context.Context, kind string, ids []int64) ([]Job, error) {
	rows, err := s.q.GetJobs(ctx, kind, ids)
	return convert(rows, func(row db.GetJobsRow) Job { return jobOf(row.Job, row.Now) }), explain(err)
}

// LockJob reads a job, and keeps others from changing it.
func (t *Tx) LockJob(ctx context.Context, key JobKey) (Job, error) {
	row, err := t.q.LockJob(ctx, key.Kind, key.ID)
	if errors.Is(err, pgx.ErrNoRows) {
		return Job{}, noSuchJob(key)
	}
	return jobOf(row.Job, row.Now), err
}

func noSuchJob(key JobKey) error {
	return fault.NotFound("there is no %s", key.Subject()).Fix("`cellwright %ss` lists them", key.Kind)
}

// RequestCancel asks a job's worker to stop.
func (t *Tx) RequestCancel(ctx context.Context, job Job, by Signature) error {
	if err := t.q.RequestCancel(ctx, job.Kind, job.ID); err != nil {
		return err
	}
	return t.Log(ctx, job.PlantID, "cancel", job.Subject(), by)
}

// Ending is how a job ends.
type Ending struct {
	State string // Done, Failed or Cancelled
	Note  string // why it failed, or what it saved
}

// EndJob puts a locked job in its final state.
func (t *Tx) EndJob(ctx context.Context, job Job, ending Ending, author string) error {
	end := db.EndJobParams{Kind: job.Kind, ID: job.ID, Epoch: job.Epoch, State: ending.State}
	if ending.State == Failed {
		end.Failure = new(Storable(ending.Note))
	}
	if err := fenced(t.q.EndJob(ctx, end)); err != nil {
		return err
	}
	message := ending.State
	if ending.Note != "" {
		message += ": " + ending.Note
	}
	return t.Log(ctx, job.PlantID, "finish", job.Subject(), Signature{Author: author, Message: message})
}

// Backlog counts the jobs of all kinds that have not ended, and the live workers.
type Backlog struct {
	Due        int64 // queued, and free to start
	Later      int64 // queued for a time that has not come
	Running    int64
	Unattended int64 // of all these, those that no live worker holds or has reserved
	Workers    int64 // those that serve the common queue
}

// LiveWorkers names those that serve the common queue.
func (s session) LiveWorkers(ctx context.Context) ([]string, error) {
	names, err := s.q.LiveWorkers(ctx)
	return names, explain(err)
}

// OpenJobs lists those of all kinds that have not ended, in the order in which they are worked.
func (s session) OpenJobs(ctx context.Context) ([]Job, error) {
	rows, err := s.q.OpenJobs(ctx)
	return convert(rows, func(row db.OpenJobsRow) Job { return jobOf(row.Job, row.Now) }), explain(err)
}

// Backlog looks at the whole queue.
func (s session) Backlog(ctx context.Context) (Backlog, error) {
	row, err := s.q.Backlog(ctx)
	return Backlog(row), explain(err)
}
