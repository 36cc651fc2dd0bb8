package equipment

// The dissertation's heuristics know only some of the limits, and annealing may end beyond them.
// Repair tries three things, each of which disturbs the plan more than the last: merging whole slots
// into other cells, annealing under a rising penalty, and packing the machines into cells afresh.

import (
	"cmp"
	"slices"
)

// submitRepaired first brings a plan within the limits, if it can.
func (s *solver) submitRepaired(p *plan) {
	if p.excess == 0 {
		s.submit(p)
		return
	}
	if !s.budget.Stopped() {
		newAnnealer(s, 0).repair(p)
	}
	if s.best() == nil && s.given == nil {
		s.submit(s.packed(p))
	}
}

// repair stops at the first plan that keeps the limits. In a large plant any incumbent will do instead.
func (a *annealer) repair(p *plan) {
	const (
		stages        = 60
		movesPerStep  = 20
		leastMoves    = 500
		repairHeat    = 0.25 // of a round's
		repairGrowth  = 1.3  // of the penalty at each stage, far faster than in a round
		penaltyToHeat = 50   // the temperature follows the penalty, or the plan would freeze
	)
	ramps := []float64{1, 0.5, 0.2} // in turn: a long one lets work leave a machine, and a short one gives the machine up
	done := func() bool { return a.p.excess == 0 || a.large() && a.best() != nil || a.budget.Stopped() }

	a.p = a.merged(p)
	if done() {
		a.submit(a.p)
		return
	}
	hot, _ := a.calibrate()
	for stage := 0; stage < stages && !done(); stage++ {
		a.beginStage(ramps[stage%len(ramps)])
		a.walkToLimits(repairHeat*hot, leastMoves+movesPerStep*len(a.steps))
		a.submit(a.merged(a.p))
		a.penalty *= repairGrowth
		if (stage+1)%len(ramps) == 0 {
			hot = max(hot, a.penalty/penaltyToHeat)
		}
	}
}

// walkToLimits tries moves at one temperature, until the plan keeps the limits.
func (a *annealer) walkToLimits(temperature float64, moves int) {
	for move := 0; move < moves && a.p.excess > 0; move++ {
		if move%a.batch == 0 && !a.spend(a.batch) {
			return
		}
		a.tryMove(temperature)
	}
}

// canMerge reports whether there is time to try every slot in every cell.
func (in *instance) canMerge() bool {
	const mostTrials = 1_000_000
	return in.cells*len(in.steps) <= mostTrials
}

// merged is a copy of a plan in which whole slots have gone to other cells, for as long as that
// lessens the excess. It costs moves, but a slot of many steps is one that annealing cannot empty.
func (s *solver) merged(start *plan) *plan {
	p := start.clone()
	for p.excess > 0 && s.canMerge() {
		before := p.excess
		s.mergeEachSlot(p)
		p.recompute(0)
		if p.excess >= before {
			break
		}
	}
	return p
}

func (s *solver) mergeEachSlot(p *plan) {
	used := p.listSteps()
	slices.SortFunc(used, func(a, b place) int { return cmp.Or(a.cell-b.cell, a.t-b.t) })
	stepsAt := map[place][]int32{} // copies, since trials empty the slots
	for _, at := range used {
		stepsAt[at] = slices.Clone(p.slots.get(at).steps)
	}
	for _, from := range used {
		if p.inCell[from.cell].count <= p.maxSize && p.ofType[from.t].count <= p.maxCount[from.t] {
			continue
		}
		steps := stepsAt[from]
		if !s.spend(p.cells * len(steps)) {
			return
		}
		best, least := from.cell, p.score()
		for cell := range p.cells {
			after := p.try(func() { p.relocate(steps, from, cell) })
			if after.excess < p.excess && after.better(least) {
				best, least = cell, after
			}
		}
		if to := (place{best, from.t}); to != from {
			p.relocate(steps, from, best)
			p.commit()
			stepsAt[to] = append(stepsAt[to], steps...)
		}
	}
}

// relocate gives what some steps do in a slot to the same type in another cell.
func (p *plan) relocate(steps []int32, from place, cell int) {
	for _, s := range steps {
		if i := p.pieceAt(int(s), from); i != none {
			moved := p.pieces[s][i]
			moved.cell = int32(cell)
			p.transfer(int(s), i, moved)
		}
	}
}
