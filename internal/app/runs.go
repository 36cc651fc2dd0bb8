package app

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/jobs"
	"github.com/cellwright/cellwright/internal/store"
)

// findRuns resolves a run's number, or sweep:N.
func (a *App) findRuns(ctx context.Context, ref string) (*store.Store, []store.Run, error) {
	number, err := parseRunRef(ref)
	if err != nil {
		return nil, nil, err
	}
	st, err := a.open(ctx)
	if err != nil {
		return nil, nil, err
	}
	if IsSweep(ref) {
		runs, err := st.Sweep(ctx, number)
		return st, runs, err
	}
	run, err := st.Run(ctx, number)
	return st, []store.Run{run}, err
}

// Run returns a run or the runs of a sweep, with their best designs so far.
func (a *App) Run(ctx context.Context, ref string) (Outcomes, error) {
	st, runs, err := a.findRuns(ctx, ref)
	if err != nil {
		return nil, err
	}
	a.noteObstacles(runs)
	return outcomesOf(ctx, st, runs)
}

// Wait is [App.Run] once all the runs have ended.
func (a *App) Wait(ctx context.Context, ref string) (Outcomes, error) {
	st, runs, err := a.findRuns(ctx, ref)
	if err != nil {
		return nil, err
	}
	ids := make([]int64, len(runs))
	for i, run := range runs {
		ids[i] = run.ID
	}
	queue, err := jobs.NewQueue(st)
	if err != nil {
		return nil, err
	}
	if err := queue.Wait(ctx, store.RunKind, ids, a.config.Notify); err != nil {
		return nil, err
	}
	return a.Run(ctx, ref)
}

// CancelRequest asks to stop a run, or the runs of a sweep.
type CancelRequest struct {
	Signature
	Runs string `json:"runs"`
}

// Cancel stops runs. Their best designs stay within reach.
func (a *App) Cancel(ctx context.Context, request CancelRequest) (Outcomes, error) {
	st, runs, err := a.findRuns(ctx, request.Runs)
	if err != nil {
		return nil, err
	}
	queue, err := jobs.NewQueue(st)
	if err != nil {
		return nil, err
	}
	for i, run := range slices.Backward(runs) { // the waiting ones first, lest a worker start them
		runs[i], err = queue.Cancel(ctx, run.ID, store.Signature(request.Signature))
		if err != nil {
			return nil, err
		}
		if runs[i].State != store.Cancelled {
			a.config.Notify(fmt.Sprintf("run %d had already ended", run.ID))
		}
	}
	return outcomesOf(ctx, st, runs)
}

// SaveRunRequest asks to keep the best design of a run that is not done.
type SaveRunRequest struct {
	Signature
	Run    string `json:"run"`
	Design string `json:"design"` // by default the run's
}

// SaveRun saves a run's best design as a version.
func (a *App) SaveRun(ctx context.Context, request SaveRunRequest) (Outcome, error) {
	st, runs, err := a.findRuns(ctx, request.Run)
	if err != nil {
		return Outcome{}, err
	}
	run := runs[0]
	switch {
	case len(runs) > 1:
		return Outcome{}, fault.Usage("a sweep cannot be saved").Fix("name one of its runs")
	case run.Version != nil:
		return Outcome{}, fault.Conflict("run %d has already saved %s", run.ID, run.VersionRef()).Fix("`cellwright design save` copies a version")
	case run.SolutionID == nil:
		return Outcome{}, fault.Conflict("run %d has found no design", run.ID).Fix("`cellwright runs resume %d` gives it more time", run.ID)
	}
	best, err := loadSolution(ctx, st, run.Question, run.SolutionID)
	if err != nil {
		return Outcome{}, err
	}
	return saveVersion(ctx, st, nil, store.Draft{
		Signature: store.Signature{Author: request.Author, Message: cmp.Or(request.Message, "the best design of "+run.Subject())},
		Design:    cmp.Or(request.Design, run.Design),
		Question:  run.Question,
		Solution:  *best,
		Bound:     run.Bound,
		Build:     run.Build,
	})
}
