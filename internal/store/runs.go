package store

import (
	"context"
	"time"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/store/db"
)

// RunKind is the kind of job that solves a question.
const RunKind = "run"

// Run is a job that solves a question: what was asked for, and the best that it has found.
type Run struct {
	Job
	Question   Question
	QuestionID int64
	Algorithm  string
	Design     string // the name under which it saves its version
	Seed       int64
	Threads    *int       // nil for the worker's share of its cores
	TimeLimit  *float64   // in seconds
	NodeLimit  *int64     // in the algorithm's own unit
	Deadline   *time.Time // it searches no later
	Sweep      *int64     // the number of the group that it was queued with
	Resumes    *int64     // the run that it goes on from
	Certify    bool       // a proof is to have a certificate
	Author     string
	Message    string
	CreatedAt  time.Time

	SolutionID *int64 // of its best design so far
	Objective  *float64
	Bound      *float64
	Build      *string     // the cellwright that worked it last, and proved Bound; nil if none is recorded
	Stop       *solve.Stop // why the search ended
	Version    *int        // the number of the one that it saved

	Certification *Certification // nil unless it has a proof with a certificate
}

// HasProof reports whether the run has ended with a proof: that its design is the best, or that there is none.
func (r Run) HasProof() bool { return Value(r.Stop).IsProof() }

// VersionRef is empty unless the run has saved a version.
func (r Run) VersionRef() string {
	if r.Version == nil {
		return ""
	}
	return versionRef(r.Question.Revision.Plant, r.Design, *r.Version)
}

func runOf(row db.GetRunsRow) Run {
	run := Run{
		Job:        jobOf(row.Job, row.Now),
		Question:   questionOf(row.Question, revisionOf(row.Revision, row.Name)),
		QuestionID: row.Run.QuestionID,
		Algorithm:  row.Run.Algorithm,
		Design:     row.Run.Design,
		Seed:       row.Run.Seed,
		Threads:    row.Run.Threads,
		TimeLimit:  row.Run.TimeLimit,
		NodeLimit:  row.Run.NodeLimit,
		Deadline:   row.Run.Deadline,
		Sweep:      row.Run.Sweep,
		Resumes:    row.Run.Resumes,
		Certify:    row.Run.Certify,
		Author:     row.Run.Author,
		Message:    row.Run.Message,
		CreatedAt:  row.Run.CreatedAt,
		SolutionID: row.RunState.SolutionID,
		Objective:  row.RunState.Objective,
		Bound:      row.RunState.Bound,
		Build:      row.RunState.Build,
		Stop:       row.RunState.Stop,
		Version:    row.Version,
	}
	if run.State == Cancelled { // which can happen with no search to say so
		run.Stop = new(solve.Cancelled)
	}
	return run
}

// Order is what a new run asks for, besides its question. Its fields are those of [Run].
type Order struct {
	Algorithm string
	Design    string
	Seed      int64
	Threads   *int
	TimeLimit *float64
	NodeLimit *int64
	Priority  int
	DueAt     *time.Time // nil for now
	Deadline  *time.Time
	Sweep     *int64
	Resumes   *int64
	Certify   bool
	Author    string
	Message   string
}

// AddRun stores a run of a stored question, and returns its job.
func (t *Tx) AddRun(ctx context.Context, question Question, order Order) (Job, error) {
	if err := CheckName("design", order.Design); err != nil {
		return Job{}, err
	}
	id, err := t.q.InsertRun(ctx, db.InsertRunParams{
		QuestionID: question.ID,
		Algorithm:  order.Algorithm,
		Design:     order.Design,
		Seed:       order.Seed,
		Threads:    order.Threads,
		TimeLimit:  order.TimeLimit,
		NodeLimit:  order.NodeLimit,
		Deadline:   order.Deadline,
		Sweep:      order.Sweep,
		Resumes:    order.Resumes,
		Certify:    order.Certify,
		Author:     Storable(order.Author),
		Message:    Storable(order.Message),
	})
	if err != nil {
		return Job{}, err
	}
	return t.AddJob(ctx, NewJob{
		JobKey:    JobKey{Kind: RunKind, ID: id},
		Signature: Signature{Author: order.Author, Message: order.Message},
		PlantID:   question.Revision.PlantID,
		Priority:  order.Priority,
		DueAt:     order.DueAt,
	})
}

// NewSweep returns an unused number for a group of runs.
func (t *Tx) NewSweep(ctx context.Context) (int64, error) { return t.q.NextSweep(ctx) }

// HighestSeed is the highest of all the runs that put the same question to the same algorithm as this one.
func (s session) HighestSeed(ctx context.Context, run Run) (int64, error) {
	return s.q.HighestSeed(ctx, run.QuestionID, run.Algorithm)
}

// Run looks a run up by its number.
func (s session) Run(ctx context.Context, id int64) (Run, error) {
	runs, err := s.Runs(ctx, []int64{id})
	if err != nil {
		return Run{}, err
	}
	if len(runs) == 0 {
		return Run{}, noSuchJob(JobKey{Kind: RunKind, ID: id})
	}
	return runs[0], nil
}

// Runs returns those of the runs that exist, by number.
func (s session) Runs(ctx context.Context, ids []int64) ([]Run, error) {
	rows, err := s.q.GetRuns(ctx, ids)
	if err != nil {
		return nil, explain(err)
	}
	runs := convert(rows, runOf)
	return runs, s.certifyRuns(ctx, runs)
}

// NewestRuns lists a page of the runs of a plant, by number. With no name it takes all plants that are not archived.
func (s session) NewestRuns(ctx context.Context, plant string, page Page) ([]Run, error) {
	var plantID *int64
	if plant != "" {
		id, err := s.q.PlantID(ctx, Storable(plant))
		if err != nil {
			return nil, explain(err)
		}
		plantID = &id
	}
	ids, err := s.q.NewestRuns(ctx, page.Before, plantID, int64(page.Last))
	if err != nil {
		return nil, explain(err)
	}
	return s.Runs(ctx, ids)
}

// Sweep returns the runs of a sweep.
func (s session) Sweep(ctx context.Context, sweep int64) ([]Run, error) {
	ids, err := s.q.SweepRuns(ctx, sweep)
	if err != nil {
		return nil, explain(err)
	}
	if len(ids) == 0 {
		return nil, fault.NotFound("there is no sweep %d", sweep).Fix("`cellwright runs` shows the sweep of each run")
	}
	return s.Runs(ctx, ids)
}
