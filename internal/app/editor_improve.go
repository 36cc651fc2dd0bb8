package app

import (
	"context"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/cellwright/cellwright/internal/edit"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/jobs"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/store"
)

// trialSuffix keeps the versions that these runs save apart from the design that is being edited.
const trialSuffix = "-trial"

// longestImprovement is as long as anyone would sit and wait. A longer search is a run like any other.
const longestImprovement = time.Hour

// ImproveRequest asks for a search that keeps a draft's pinned machines, and places the others.
type ImproveRequest struct {
	Draft
	Author  string  `json:"-"`
	Seconds float64 `json:"seconds"`
}

// Improvement is how such a search is getting on.
type Improvement struct {
	Run       int64    `json:"run"`
	State     string   `json:"state"`
	Ended     bool     `json:"ended"`
	Seconds   float64  `json:"seconds"`
	TimeLimit float64  `json:"time_limit"`
	Objective *float64 `json:"objective"`
	Bound     *float64 `json:"bound"`
	// Optimal is true if no design within the ProofScope is better. That is null where nothing was pinned.
	Optimal    bool    `json:"optimal"`
	ProofScope *string `json:"proof_scope"`
	Error      *string `json:"error"`
	// Changes make the original into the result. They are null until the run has ended, and if it found no design.
	Changes []edit.Machine `json:"changes"`
}

// ImproveDraft queues the run. Its question is the original's with --pin, and it starts from the draft if that keeps the rules.
func (a *App) ImproveDraft(ctx context.Context, request ImproveRequest) (Improvement, error) {
	if !(request.Seconds > 0 && request.Seconds <= longestImprovement.Seconds()) {
		return Improvement{}, fault.Usage("a search from the editor cannot take %g seconds", request.Seconds).Fix("give it up to an hour")
	}
	o, err := a.openDraft(ctx, request.Draft)
	if err != nil {
		return Improvement{}, err
	}
	pins, err := o.editor.Pins(request.Changes)
	if err != nil {
		return Improvement{}, err
	}
	st, err := a.open(ctx)
	if err != nil {
		return Improvement{}, err
	}
	task, question, err := pose(ctx, st, o.questionWith(pins), DefaultAlgorithm)
	if err != nil {
		return Improvement{}, err
	}
	budget := Budget{Time: new(time.Duration(request.Seconds * float64(time.Second)))}
	order, err := budget.order(Signature{Author: request.Author, Message: "improve a draft of " + request.Ref}, 1, time.Now(), a.warn)
	if err != nil {
		return Improvement{}, err
	}
	order.Algorithm = DefaultAlgorithm
	order.Seed = 1
	order.Design = strings.TrimSuffix(o.designName(), trialSuffix) + trialSuffix
	run := jobs.Request{Order: order, Question: question, From: task.Request.From}
	if finished, broken := o.editor.Finish(request.Changes); broken == nil {
		if start, refused := task.Evaluate(finished.Design); refused == nil {
			run.Start = &start
		}
	}
	queue, err := jobs.NewQueue(st)
	if err != nil {
		return Improvement{}, err
	}
	runs, err := queue.Submit(ctx, []jobs.Request{run})
	if err != nil {
		return Improvement{}, err
	}
	return improvementOf(runs[0]), nil
}

// questionWith is the original's question for the default algorithm, from that version and with some pins.
func (o *opened) questionWith(pins []solve.Pin) Question {
	problem := o.editor.Task().Problem
	question := Question{Revision: o.question.Revision.Ref(), Problem: problem.Name, Flags: maps.Clone(o.question.Parameters)}
	for _, flag := range problem.Flags {
		if flag.Algorithms != nil && !slices.Contains(flag.Algorithms, DefaultAlgorithm) {
			delete(question.Flags, flag.Name)
		}
	}
	if len(pins) > 0 {
		question.Flags[solve.PinFlag.Name] = solve.FormatPins(pins)
	}
	switch {
	case problem.Facets.WholeCentres && o.question.Parameters.Has("max-moves"):
		question.From = store.Value(o.question.FromRef) // from which the moves are counted
	case o.version != nil:
		question.From = o.version.Ref()
	}
	return question
}

// ImprovementRequest asks after a run of [App.ImproveDraft].
type ImprovementRequest struct {
	Original
	Run int64 `json:"run"`
}

// Improvement tells how the run is getting on, and once it has ended gives its best design as a draft.
func (a *App) Improvement(ctx context.Context, request ImprovementRequest) (Improvement, error) {
	o, err := a.openDraft(ctx, Draft{Original: request.Original})
	if err != nil {
		return Improvement{}, err
	}
	_, run, err := a.runOfDraft(ctx, o, request.Run)
	if err != nil {
		return Improvement{}, err
	}
	improvement := improvementOf(run)
	if !run.Ended() || run.SolutionID == nil {
		return improvement, nil
	}
	after, err := a.openDraft(ctx, Draft{Original: request.Original, Run: run.ID})
	if err != nil {
		return Improvement{}, err
	}
	task := o.editor.Task()
	pins, err := task.Problem.ReadPins(solve.Request{Plant: task.Request.Plant, Params: run.Question.Parameters})
	improvement.Changes = o.editor.ChangesTo(after.solution.Design, pins)
	return improvement, err
}

func improvementOf(run store.Run) Improvement {
	return Improvement{
		Run:        run.ID,
		State:      run.State,
		Ended:      run.Ended(),
		Seconds:    run.Seconds,
		TimeLimit:  store.Value(run.TimeLimit),
		Objective:  run.Objective,
		Bound:      run.Bound,
		Optimal:    store.Value(run.Stop) == solve.Proved,
		ProofScope: run.Question.ProofScope,
		Error:      run.Failure,
	}
}
