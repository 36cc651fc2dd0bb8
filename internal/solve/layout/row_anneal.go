package layout

// The annealer of a single row takes a machine out, and puts it back at the place whose cost,
// less a random allowance in proportion to the temperature, is lowest.
//
// Let pull(m) be m's trips with the machines on its left, less those with the ones on its
// right. When m changes places with its right neighbour k, m moves right by length(k) and k
// left by length(m), while their own distance stays the same. The cost rises by
//
//	length(k) × (pull(m) + trips(m, k)) − length(m) × (pull(k) − trips(m, k)),
//
// and by the mirror image of that to the left. A chain of such swaps prices all n places in n steps.

import (
	"cmp"
	"math"

	"github.com/cellwright/cellwright/internal/solve"
)

// rowAnnealer is one thread's search of a single row. Each round goes on from the last one's order.
type rowAnnealer struct {
	row
	budget *solve.Budget
	rng    solve.RNG
	submit func(order []int32)

	order []int32
	pull  []float64 // by machine
	rises []float64 // by place: what it costs to move the present machine there
	scale float64   // the cost of moving an average machine by its own length

	rounds, mostRounds int
}

const stagesInRowRound = 40

func (r row) newAnnealer(budget *solve.Budget, rng solve.RNG, submit func([]int32)) *rowAnnealer {
	n := len(r.lengths)
	a := &rowAnnealer{
		row:        r,
		budget:     budget,
		rng:        rng,
		submit:     submit,
		order:      make([]int32, n),
		pull:       make([]float64, n),
		rises:      make([]float64, n),
		mostRounds: math.MaxInt,
	}
	for m := range n {
		a.order[m] = int32(m)
		for other, trips := range r.trips[m] {
			a.pull[m] += trips * float64(cmp.Compare(m, other))
			a.scale += trips * r.lengths[m] / float64(n)
		}
	}
	return a
}

// RoundLength implements [solve.Heuristic]. A stage moves each machine about once at first, and more often later.
func (a *rowAnnealer) RoundLength() int {
	const roundsToGrow, mostSweeps = 4, 50
	sweeps := min(1+a.rounds/roundsToGrow, mostSweeps)
	return stagesInRowRound * sweeps * len(a.order)
}

// Round implements [solve.Heuristic].
func (a *rowAnnealer) Round() bool {
	// Rounds start at anything from a gentle shake to a fresh start, in multiples of the scale.
	const leastHeat, mostHeat, coldShare = 0.1, 3.1, 0.001
	if a.rounds == a.mostRounds {
		return false
	}
	hot := a.scale * (leastHeat + (mostHeat-leastHeat)*a.rng.Float())
	cooling := solve.Cooling{Hot: hot, Cold: coldShare * hot, Stages: stagesInRowRound, Moves: a.RoundLength(), Batch: movesInBatch}
	lasted := cooling.Run(a.budget, solve.Walk{Try: a.try})
	a.rounds++
	a.submit(a.order)
	return lasted
}

func (a *rowAnnealer) try(stage solve.Stage, moves int) {
	rng := a.rng // a local copy stays in a register
	for range moves {
		from := rng.Below(len(a.order))
		a.priceInsertions(from)
		to, lowest := from, math.Inf(1)
		for place, rise := range a.rises {
			noisy := rise - stage.Temperature*rng.Exponential()
			if noisy < lowest {
				to = place
				lowest = noisy
			}
		}
		a.insert(from, to)
	}
	a.rng = rng
}

// priceInsertions fills in the rises for the machine at one place.
func (a *rowAnnealer) priceInsertions(from int) {
	const right, left = 1, -1
	m := a.order[from]
	length, tripsWith := a.lengths[m], a.trips[m]
	a.rises[from] = 0
	for _, direction := range [2]int{right, left} {
		sign := float64(direction)
		pull, rise := a.pull[m], 0.0
		for place := from + direction; place >= 0 && place < len(a.order); place += direction {
			other := a.order[place]
			trips := tripsWith[other]
			rise += a.lengths[other]*(sign*pull+trips) - length*(sign*a.pull[other]-trips)
			a.rises[place] = rise
			pull += 2 * sign * trips
		}
	}
}

// insert moves a machine. Its trips with each that it passes change sides, and so count twice.
func (a *rowAnnealer) insert(from, to int) {
	m := a.order[from]
	change := math.Copysign(2, float64(to-from))
	for _, other := range a.order[min(from, to) : max(from, to)+1] {
		a.pull[m] += change * a.trips[m][other]
		a.pull[other] -= change * a.trips[m][other]
	}
	moveTo(a.order, from, to)
}
