// Package anneal searches for good redesigns by simulated annealing.
//
// A move shifts a few machines, and routes again only the strands that this concerns. Limits and
// rules always hold. Capacity does not: an overload costs a penalty, which rises for a type while
// it is overloaded and falls while it is not.
//
// A large shop is annealed in bundles of like strands, so that a move costs about the same however
// many parts there are. The result is then routed part by part within capacity, and annealed
// briefly again at a low temperature.
package anneal

import (
	"math"
	"sync"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/redesign/shop"
)

// Temperatures are multiples of the avoidable cost for each machine in the best plan so far. They
// were tuned on generated shops of 20 to 330 machines.
const (
	hot     = 3    // whole families still change cells
	warm    = 0.8  // the strongest cells last, and the others form anew
	opening = 0.25 // the first round's, whose best plan is today's and costs several times too much
	cold    = 0.03 // no machine moves any more
	frozen  = 0.002
)

// The lengths of the rounds.
const (
	firstMovesPerMachine = 500
	mostFirstMoves       = 30_000 // which keeps the wait for a first design to about a second
	growth               = 3      // of a round over the one before
	mostMovesPerMachine  = 20_000 // beyond which two rounds do better than one
	stages               = 40
	batch                = 64

	freshShare = 0.5 // of the rounds, which begin hot

	// The walk that ends a round, part by part.
	fineShare  = 0.03 // of the round's moves
	fineStages = 8
	fineMarkup = 2 // on the pressure: high enough that the walk begins among plans that fit
)

const (
	// fewestToBundle is the number of strands below which each matters too much to be merged.
	fewestToBundle = 200
	// bundleNeed is the most machines that a bundle takes at one step, so that it can still find room in a cell.
	bundleNeed = 0.5
)

// Team is what the annealers of one search share.
type Team struct {
	shop      *shop.Shop
	budget    *solve.Budget
	incumbent *solve.Incumbent[*shop.Solution]
	start     []shop.Stock
	bundles   func() *shop.Bundles
	machines  int
}

// NewTeam prepares to anneal from a holding, which need not keep the limits and rules.
func NewTeam(s *shop.Shop, start []shop.Stock, budget *solve.Budget, incumbent *solve.Incumbent[*shop.Solution]) *Team {
	team := &Team{shop: s, budget: budget, incumbent: incumbent, start: start, machines: max(1, s.MachinesInCells())}
	team.bundles = sync.OnceValue(func() *shop.Bundles { return s.Bundle(bundleNeed) })
	return team
}

// Annealer is one thread's search. It implements [solve.Heuristic].
type Annealer struct {
	*Team
	rng    solve.RNG
	fine   *walker
	coarse *walker // nil for a shop that is not bundled
	rounds int
	length int // of the next round

	usedPerMove float64 // the share of the budget, in the last round
}

// NewAnnealer returns the annealer of a thread.
func (team *Team) NewAnnealer(thread int) *Annealer {
	a := &Annealer{Team: team, rng: team.budget.RNG(thread), length: min(mostFirstMoves, firstMovesPerMachine*team.machines)}
	a.fine = newWalker(team.shop, &a.rng, true)
	if len(team.shop.Strands) >= fewestToBundle {
		a.coarse = newWalker(team.bundles().Shop, &a.rng, false)
	}
	return a
}

// RoundLength implements [solve.Heuristic].
func (a *Annealer) RoundLength() int { return a.length }

// Round implements [solve.Heuristic]. Rounds grow longer, and begin either hot, from the first
// holding, or warm, from the best plan of any thread.
func (a *Annealer) Round() bool {
	w := a.fine
	if a.coarse != nil {
		w = a.coarse
	}
	best, found := a.incumbent.Best()
	if found && !a.shop.HasCellsFor(best) {
		best = nil
	}
	planned := a.length
	moves := a.nextLength()
	from := a.start
	heat := float64(hot)
	switch {
	case a.rounds == 1:
		heat = opening
	case best == nil:
	case moves < planned/growth:
		// Too little of the budget is left for anything new.
		from = best.Holding
		heat = 2 * cold
	case a.rng.Float() > freshShare:
		from = best.Holding
		heat = warm
	}

	usedBefore := a.budget.Used()
	if a.begin(w, from, best, moves) {
		scale := a.scale(w, best)
		a.cool(w, solve.Cooling{Hot: heat * scale, Cold: cold * scale, Stages: stages, Moves: moves})
		a.finish(int(fineShare * float64(moves)))
	}
	a.usedPerMove = (a.budget.Used() - usedBefore) / float64(moves)
	return a.budget.Spend(1)
}

// begin loads a holding, and repairs it in so many moves if it must. If that fails, it takes the
// best plan's. It reports whether the walker has a holding that is allowed.
func (a *Annealer) begin(w *walker, from []shop.Stock, best *shop.Solution, moves int) bool {
	w.Load(from, nil)
	switch {
	case w.Violation() == 0:
	case w.repair(a.budget, moves):
		w.Load(w.Stocks(), nil)
	case best != nil:
		w.Load(best.Holding, nil)
	default:
		return false
	}
	w.start(lowestMarkup)
	return true
}

// nextLength gives the moves of this round, and makes the last round of a budget end with it.
func (a *Annealer) nextLength() int {
	moves := a.length
	a.rounds++
	a.length = min(growth*a.length, mostMovesPerMachine*a.machines)
	if a.usedPerMove == 0 {
		return moves
	}
	left := (1 - a.budget.Used()) / a.usedPerMove
	if left < float64(moves+a.length/2) {
		moves = max(int(left), batch*stages)
	}
	return moves
}

// scale is the avoidable cost for each machine, in the better of a walker's plan and a solution.
func (a *Annealer) scale(w *walker, best *shop.Solution) float64 {
	objective := w.Objective()
	if best != nil {
		objective = min(objective, best.Objective)
	}
	unavoidable := a.shop.Unavoidable()
	return max(objective-unavoidable, solve.ProofTolerance*objective, math.SmallestNonzeroFloat64) / float64(a.machines)
}

func (a *Annealer) cool(w *walker, cooling solve.Cooling) {
	cooling.Batch = batch
	cooling.ShortestStage = batch
	cooling.Run(a.budget, solve.Walk{
		Try: func(stage solve.Stage, moves int) {
			w.walk(stage.Temperature, moves, w.try)
		},
		End: func(solve.Stage) { w.refresh() },
	})
}

// finish brings the round's result within capacity part by part, anneals it briefly, and submits the best that fits.
func (a *Annealer) finish(moves int) {
	w := a.fine
	if a.coarse != nil {
		w.Load(a.coarse.Stocks(), a.bundles().Unbundle(a.coarse.Solution().Picks))
	} else if best := w.conclude(); best != nil {
		w.Load(best.Holding, best.Picks)
	}
	w.Settle()
	scale := a.scale(w, nil)
	// If the steps cannot be packed, the walk is repeated with overloads so dear that machines move.
	const escalation = 30
	var best *shop.Solution
	for markup := float64(fineMarkup); best == nil && markup < highestMarkup; markup *= escalation {
		w.start(markup)
		a.cool(w, solve.Cooling{Hot: cold * scale, Cold: frozen * scale, Stages: fineStages, Moves: moves})
		best = w.conclude()
		if a.budget.Stopped() {
			break
		}
	}
	if best == nil {
		return
	}
	incumbent, found := a.incumbent.Best()
	if !found || best.Objective <= incumbent.Objective*(1+solve.RoundingTolerance) {
		a.incumbent.Submit(w.tidy(best, a.budget.Stopped))
	}
}

// conclude returns the better of the best plan that the walk met and its last one, once that is
// settled. It is nil if neither fits.
func (w *walker) conclude() *shop.Solution {
	if w.Settle() {
		w.refresh()
	}
	return w.best
}

// Route finds good routes for the machines of a loaded plan, by a search of so many moves that
// always gives the same result. It reports whether they fit, and leaves them in the plan.
func Route(plan *shop.Plan, moves int) bool {
	fits := plan.Settle()
	rng := solve.RNG(1)
	w := &walker{Plan: plan, rng: &rng, whole: true, markups: make([]float64, len(plan.Types))}
	if !fits || plan.AnyDetoured() {
		w.start(fineMarkup)
		// The temperatures are shares of what it costs a strand, on average, to change cells once more.
		const first, last, routeStages = 0.3, 0.01, 5
		weight := plan.MeanWeight()
		cooling := solve.Cooling{Hot: first * weight, Cold: last * weight, Stages: routeStages, Moves: moves, Batch: batch}
		cooling.Run(solve.NewBudget(0), solve.Walk{
			Try: func(stage solve.Stage, moves int) { w.walk(stage.Temperature, moves, w.tryRerouting) },
		})
		if w.conclude() == nil {
			return false
		}
		plan.Load(w.best.Holding, w.best.Picks)
		plan.Forbid()
	}
	plan.Gather()
	return plan.Fits()
}
