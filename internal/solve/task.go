package solve

import (
	"context"
	"fmt"
	"maps"
	"math"
	"time"

	"github.com/cellwright/cellwright/internal/design"
)

// Task is a request that has been checked and posed.
type Task struct {
	Problem  *Problem
	Request  Request // with the settled flags added
	Instance Instance
	Terms    Terms
}

// Prepare checks the request's flags and poses the problem.
func (p *Problem) Prepare(request Request) (*Task, error) {
	given, inherited := p.inherit(request)
	var err error
	request.Params, err = p.Parse(request.Algorithm, given)
	if err != nil {
		return nil, err
	}
	request.Pins, err = p.ReadPins(request)
	if err != nil {
		return nil, err
	}
	instance, err := p.Pose(request)
	if err != nil {
		return nil, err
	}
	terms := instance.Terms()
	terms.Warnings = append(inherited, terms.Warnings...)
	request.Params = maps.Clone(request.Params)
	maps.Copy(request.Params, terms.Settled)
	if len(request.Pins) > 0 {
		request.Params[PinFlag.Name] = FormatPins(request.Pins) // which then needs no --from to be understood
		terms.ProofScope = ScopeOfPins(request.Pins)
	}
	return &Task{Problem: p, Request: request, Instance: instance, Terms: terms}, nil
}

// Solve poses the problem and searches it in one call.
func (p *Problem) Solve(ctx context.Context, request Request, limits Limits) (Result, error) {
	task, err := p.Prepare(request)
	if err != nil {
		return Result{}, err
	}
	return task.NewSearch(limits, Progress{}).Run(ctx)
}

// Score completes, checks and scores a design made by hand.
func (t *Task) Score(d design.Design) (design.Solution, error) {
	if completer, ok := t.Instance.(Completer); ok {
		var err error
		d, err = completer.Complete(d)
		if err != nil {
			return design.Solution{}, err
		}
	}
	return t.Evaluate(d)
}

// Evaluate checks and scores a whole design, and describes the result.
func (t *Task) Evaluate(d design.Design) (design.Solution, error) {
	solution, err := t.Instance.Evaluate(d)
	if err != nil {
		return design.Solution{}, err
	}
	return t.Problem.finish(t.Request, solution), nil
}

// Progress is what a search has to show at one moment.
type Progress struct {
	Best    *design.Solution // checked by the evaluator; nil if there is none
	Bound   *float64         // nil if none is proved
	Nodes   int64
	Elapsed time.Duration
}

// Result is the end of a search. A spent budget is a result, not an error.
type Result struct {
	Progress
	Stop Stop
}

// Optimal reports whether Best is proved to be the best.
func (r Result) Optimal() bool { return r.Stop == Proved }

// NewSearch sets up a search that goes on from the design and bound of an
// earlier attempt at the same task, if there was one.
func (t *Task) NewSearch(limits Limits, earlier Progress) *Search {
	s := &Search{Budget: Budget{limits: limits}, task: t, start: earlier.Best, bound: earlier.Bound}
	if s.start == nil {
		s.start = t.feasibleFrom()
	}
	if start := s.start; start != nil {
		s.Offer(start.Objective, func() design.Design { return start.Design })
	}
	return s
}

// feasibleFrom returns the --from design if it solves this task as it stands.
func (t *Task) feasibleFrom() *design.Solution {
	if t.Request.From == nil {
		return nil
	}
	carried, err := t.Problem.Carry(t.Request, *t.Request.From)
	if err != nil {
		return nil
	}
	solution, err := t.Evaluate(carried.Design)
	if err != nil {
		return nil
	}
	return &solution
}

// Run searches until the algorithm ends, the budget is spent or ctx is done.
// An error is a defect in the algorithm: it panicked, or the evaluator
// contradicted it.
func (s *Search) Run(ctx context.Context) (Result, error) {
	algorithm, err := s.task.Problem.Algorithm(s.task.Request.Algorithm)
	if err != nil {
		return Result{}, err
	}
	var stop Stop
	end := s.begin(ctx)
	s.Parallel(1, func(int) { stop = algorithm.run(s.task.Instance, s) })
	end()
	if s.crash != nil {
		return Result{}, s.crash
	}
	progress, err := s.Progress()
	if err != nil {
		return Result{}, err
	}
	best := progress.Best
	meetsBound := best != nil && progress.Bound != nil && *progress.Bound == best.Objective
	if s.Certifying() && s.Stopped() && *s.stop.Load() == Cancelled {
		meetsBound = false // the certificate is still to come, so the run must go on
	}
	switch {
	case stop == Proved && best == nil, stop == Infeasible && best != nil:
		return Result{}, fmt.Errorf("%s ended %q, which its incumbent contradicts", algorithm.Name, stop)
	case stop == Proved || meetsBound:
		stop = Proved
		progress.Bound = &best.Objective
	case stop == Infeasible:
		progress.Bound = nil
	case s.Stopped():
		stop = *s.stop.Load()
	}
	return Result{Progress: progress, Stop: stop}, nil
}

// Glance returns the search's own word for its objective and bound, unchecked
// and at no cost: fit to show, not to store.
func (s *Search) Glance() (objective, bound *float64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.best != nil {
		objective = &s.best.objective
	}
	return objective, s.bound
}

// Progress has the incumbent built and checked, and returns it with the bound.
// Both pointers stay the same until there is something better.
func (s *Search) Progress() (Progress, error) {
	s.mu.Lock()
	best := s.best
	progress := Progress{Bound: s.bound, Nodes: s.Nodes(), Elapsed: s.Elapsed()}
	s.mu.Unlock()
	if best == nil {
		return progress, nil
	}
	solution, err := best.checked()
	if err != nil {
		return Progress{}, err
	}
	progress.Best = solution
	if bound := progress.Bound; bound != nil && s.task.Terms.Sense.Better(solution.Objective, *bound) {
		if !agree(solution.Objective, *bound) {
			return Progress{}, fmt.Errorf("a design of %v is better than the claimed bound of %v", solution.Objective, *bound)
		}
		progress.Bound = &solution.Objective
	}
	return progress, nil
}

// check builds an offered design, and holds it to the evaluator and to its claim.
func (t *Task) check(claimed float64, build func() design.Design) (solution design.Solution, err error) {
	crash := guard(func() { solution, err = t.Evaluate(build()) })
	if crash != nil {
		return solution, crash
	}
	if err != nil {
		return solution, fmt.Errorf("the evaluator refused a design from %s: %w", t.Request.Algorithm, err)
	}
	if !agree(claimed, solution.Objective) {
		return solution, fmt.Errorf("%s claimed %v for a design that scores %v", t.Request.Algorithm, claimed, solution.Objective)
	}
	return solution, nil
}

// Gap is the most by which an objective can miss the optimum, as a share of the
// larger of objective and bound.
func Gap(objective, bound float64) float64 {
	if objective == bound {
		return 0
	}
	return math.Abs(objective-bound) / max(math.Abs(objective), math.Abs(bound))
}
