package equipment

import (
	"math"

	"github.com/cellwright/cellwright/internal/solve"
)

// solver is what all the threads of one search share.
type solver struct {
	*instance
	budget    *solve.Budget
	search    *solve.Search // nil when steps are assigned to given machines, outside any run
	incumbent *solve.Incumbent[*plan]
}

// cheaper passes over a saving that may be only the rounding of a running total.
func cheaper(candidate, best *plan) bool {
	return candidate.cost < best.cost*(1-solve.RoundingTolerance)
}

func (in *instance) newSolver(search *solve.Search) *solver {
	offer := func(p *plan) { search.Offer(p.cost, p.design) }
	s := &solver{instance: in, budget: &search.Budget, search: search, incumbent: solve.NewIncumbent(cheaper, offer)}
	if start := search.Start(); start != nil {
		if p, fits := in.planOf(start.Design); fits {
			s.submit(p)
		}
	}
	return s
}

// newShortSolver works outside any run, for a number of nodes.
func (in *instance) newShortSolver(nodes int64) *solver {
	return &solver{instance: in, budget: solve.NewBudget(nodes), incumbent: solve.NewIncumbent(cheaper, nil)}
}

func (s *solver) spend(work int) bool { return s.budget.Spend(int64(work)) }

// best is nil if there is no plan yet. Nobody may change it.
func (s *solver) best() *plan {
	best, _ := s.incumbent.Best()
	return best
}

// bestCost is the one to beat. A run may know of a design with more cells than its plans have.
func (s *solver) bestCost() float64 {
	if s.search != nil {
		if cost, found := s.search.Best(); found {
			return cost
		}
	} else if best := s.best(); best != nil {
		return best.cost
	}
	return math.Inf(1)
}

// submit takes a copy of a whole plan, if it keeps the limits and is the best.
func (s *solver) submit(p *plan) {
	p.settle()
	if p.excess > 0 || !s.incumbent.Wants(p) {
		return
	}
	if fresh := p.clone(); fresh.excess == 0 {
		s.incumbent.Submit(fresh)
	}
}

// construction makes an algorithm of a heuristic that builds one plan.
func construction(build func(*solver) *plan) func(*instance, *solve.Search) solve.Stop {
	return func(in *instance, search *solve.Search) solve.Stop {
		s := in.newSolver(search)
		s.submitRepaired(build(s))
		return solve.Finished
	}
}

// exact is branch and cut, from the simplest constructions.
func exact(in *instance, search *solve.Search) solve.Stop {
	if in.plainlyInfeasible() {
		return solve.Infeasible
	}
	s := in.newSolver(search)
	s.submitPacked()
	if (in.cells > 1 || s.best() == nil) && !search.Stopped() {
		s.submitRepaired(s.dealt())
	}
	return s.prove(s.spend)
}

const (
	// mostStepsForGreedy is the size up to which the dissertation's constructions are worth their time.
	mostStepsForGreedy = 2000

	// With several cells the relaxation is weak, and a good incumbent shortens the proof by far
	// more than this much annealing takes.
	warmUpRounds = 12
	warmUpMoves  = 5_000_000
)

// auto starts from the best construction, and then anneals beside the proof.
func auto(in *instance, search *solve.Search) solve.Stop {
	if in.plainlyInfeasible() {
		return solve.Infeasible
	}
	s := in.newSolver(search)
	packed := s.submitPacked()
	bound := s.linearBound()
	search.Bound(bound)
	settled := func() bool { return closesGap(bound, s.bestCost()) }
	if !settled() {
		s.construct(packed)
	}
	portfolio := solve.Portfolio[*annealer]{
		NewHeuristic: func(thread int) *annealer {
			a := newAnnealer(s, thread)
			a.origin = packed
			a.gentle = thread%2 == 1
			return a
		},
		Prove:   func(_ *annealer, spend func(int) bool) solve.Stop { return s.prove(spend) },
		Settled: settled,
	}
	if in.cells > 1 {
		portfolio.WarmUpRounds = warmUpRounds
		portfolio.WarmUpMoves = warmUpMoves
		portfolio.MovesPerStep = 1
	}
	return portfolio.Run(search)
}

// construct submits the plans that are quick to make.
func (s *solver) construct(packed *plan) {
	if s.cells > 1 && !s.budget.Stopped() {
		rng := s.budget.RNG(none)
		s.submit(s.regrouped(packed, &rng, 1, true))
		if s.canMerge() {
			s.submit(s.merged(s.dealt()))
		}
	}
	if len(s.steps) <= mostStepsForGreedy {
		s.submit(s.greedyFamilies())
		s.submit(s.incrementFamilies())
	}
}
