package store

import (
	"context"
	"time"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/store/db"
)

// Incumbent is a design or a bound that a run wrote back on its way.
type Incumbent struct {
	ID         int64
	RunID      int64
	FoundAt    time.Time
	Nodes      int64   // the run's work by then
	Seconds    float64 // its search time by then
	SolutionID *int64
	Objective  *float64
	Bound      *float64
}

// Incumbents lists a run's, oldest first.
func (s session) Incumbents(ctx context.Context, run int64) ([]Incumbent, error) {
	rows, err := s.q.ListIncumbents(ctx, run)
	return convert(rows, func(row db.Incumbent) Incumbent { return Incumbent(row) }), explain(err)
}

// AdoptRun records the build that works a run from now on. A bound is only as sound as
// the code that proved it, so one that comes from any other build is dropped.
func (t *Tx) AdoptRun(ctx context.Context, run int64, build string) error {
	return t.q.AdoptRun(ctx, build, run)
}

// Inherit starts a new run from the design of the one that it resumes, and from its
// bound and its checkpoint too if the given build made them.
func (t *Tx) Inherit(ctx context.Context, run int64, from Run, build string) error {
	if err := t.q.CopyCheckpoint(ctx, run, from.ID, build); err != nil {
		return err
	}
	incumbent := db.RecordIncumbentParams{RunID: run, SolutionID: from.SolutionID, Objective: from.Objective}
	if from.Bound != nil && Value(from.Build) == build {
		incumbent.Bound = from.Bound
		if err := t.AdoptRun(ctx, run, build); err != nil {
			return err
		}
	}
	return t.q.RecordIncumbent(ctx, incumbent)
}

// RecordProgress stores a search's best design and bound. The transaction must have renewed the run's lease.
func (t *Tx) RecordProgress(ctx context.Context, run int64, progress solve.Progress) error {
	incumbent := db.RecordIncumbentParams{RunID: run, Bound: progress.Bound}
	if best := progress.Best; best != nil {
		id, err := t.putSolution(ctx, *best)
		if err != nil {
			return err
		}
		incumbent.SolutionID = &id
		incumbent.Objective = &best.Objective
	}
	return t.q.RecordIncumbent(ctx, incumbent)
}

// RecordStop stores why a run's search has ended for good.
func (t *Tx) RecordStop(ctx context.Context, run int64, stop solve.Stop) error {
	return t.q.RecordStop(ctx, &stop, run)
}

// SaveRun saves the recorded best design of a run that has stopped as its version, and returns the reference.
func (t *Tx) SaveRun(ctx context.Context, id int64) (string, error) {
	run, err := t.Run(ctx, id)
	if err != nil {
		return "", err
	}
	return t.addVersion(ctx, run.Question, db.InsertVersionParams{
		Design:     run.Design,
		RunID:      &run.ID,
		SolutionID: Value(run.SolutionID),
		Objective:  Value(run.Objective),
		Bound:      run.Bound,
		Optimal:    Value(run.Stop) == solve.Proved,
		Build:      run.Build,
		Author:     run.Author,
		Message:    run.Message,
	})
}
