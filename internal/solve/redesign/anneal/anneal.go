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
	"fmt"
	"math"
	"os"
	"sync"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/redesign/shop"
)

// Temperatures are multiples of the avoidable cost for each machine in the best plan so far.
var (
	hot    = Tune("HOT", 3)
	warm   = Tune("WARM", 0.8)
	cold   = Tune("COLD", 0.03)
	frozen = Tune("FROZEN", 0.002)
)

var (
	firstMovesPerMachine = Tune("FIRST", 500)
	mostMovesPerMachine  = Tune("MOST", 20000)
	bundleNeed           = Tune("BUNDLE", 0.5) // machines
	freshShare           = Tune("FRESH", 0.5)
	fineShare            = Tune("FINE", 0.03)
	debug                = Tune("DEBUG", 0)
)

const (
	stages = 40
	batch  = 64
	growth = 3 // of a round over the one before
	// mostFirstMoves keeps the wait for a first design to about a second.
	mostFirstMoves = 30_000
	// fewestToBundle is the number of strands below which each matters too much to be merged.
	fewestToBundle = 200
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
	a := &Annealer{Team: team, rng: team.budget.RNG(thread), length: min(mostFirstMoves, int(firstMovesPerMachine)*team.machines)}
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
	from, heat := a.start, hot
	best, found := a.incumbent.Best()
	usable := found && a.shop.HasCellsFor(best)
	planned := a.length
	moves := a.nextLength()
	switch {
	case !usable || a.rounds == 1:
	case moves < planned/growth:
		// Too little of the budget is left for anything new.
		from, heat = best.Holding, 2*cold
	case a.rng.Float() > freshShare:
		from, heat = best.Holding, warm
	}
	usedBefore := a.budget.Used()
	w.Load(from, nil)
	if w.Violation() > 0 {
		switch {
		case w.repair(a.budget, moves):
			w.Load(w.Stocks(), nil)
		case usable:
			w.Load(best.Holding, nil)
		default:
			return a.budget.Spend(1)
		}
	}

	scale := a.scale(w, best)
	w.start(lowestMarkup)
	a.cool(w, solve.Cooling{Hot: heat * scale, Cold: cold * scale, Stages: stages, Moves: moves})
	before := w.Objective()
	if a.coarse != nil {
		a.fine.Load(w.Stocks(), a.bundles().Unbundle(w.Solution().Picks))
	}
	scale = a.scale(a.fine, nil)
	a.finish(cold*scale, frozen*scale, int(fineShare*float64(moves)))
	a.usedPerMove = (a.budget.Used() - usedBefore) / float64(moves)
	if debug > 0 {
		fmt.Fprintf(os.Stderr, "%.1fs heat %.2f moves %d strands %d/%d scale %.0f coarse %.0f fine %.0f\n", a.budget.Elapsed().Seconds(), heat, moves, len(w.Strands), len(a.shop.Strands), scale, before, a.fine.Objective())
	}
	return a.budget.Spend(1)
}

// nextLength gives the moves of this round, and makes the last round of a budget end with it.
func (a *Annealer) nextLength() int {
	moves := a.length
	a.rounds++
	a.length = min(growth*a.length, int(mostMovesPerMachine)*a.machines)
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

// finish brings the fine plan within capacity, anneals it briefly, and submits the best that fits.
func (a *Annealer) finish(from, to float64, moves int) {
	w := a.fine
	earlier := w.best
	if a.coarse != nil {
		earlier = nil
	}
	w.Settle()
	w.start(fineMarkup)
	if earlier != nil && (w.best == nil || shop.Better(earlier, w.best)) {
		w.Load(earlier.Holding, earlier.Picks)
		w.start(fineMarkup)
	}
	const fineStages = 8
	a.cool(w, solve.Cooling{Hot: from, Cold: to, Stages: fineStages, Moves: moves})
	best := w.conclude()
	if best == nil {
		return
	}
	incumbent, found := a.incumbent.Best()
	if !found || best.Objective <= incumbent.Objective*(1+solve.RoundingTolerance) {
		a.incumbent.Submit(w.tidy(best, a.budget.Stopped))
	}
}

var fineMarkup = Tune("FINEMARK", 2)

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
		// The temperatures are shares of the mean cost of one trip's worth of detour.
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
