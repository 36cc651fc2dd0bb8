package flowline

// Implicit enumeration (IES, section 4.2.3) chooses a type for each operation in turn, depth first.
//
// The operations that remain cost at least the sum of their cheapest options with machines in
// fractions (HPC), since rounding a station up only adds. They may also use the idle share of the
// last station so far, which is already paid for, so the bound takes off what that share is worth.

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve/workload"
)

// lowestPrices is the least that a machine of each type costs anywhere in the line.
func (l line) lowestPrices() map[int]float64 {
	prices := map[int]float64{}
	for _, options := range l.operations {
		for _, o := range options {
			if price, seen := prices[o.machine]; !seen || o.price < price {
				prices[o.machine] = o.price
			}
		}
	}
	return prices
}

// lowerBounds is HPC, from each operation to the end.
func (l line) lowerBounds() []float64 {
	prices := l.lowestPrices()
	bounds := make([]float64, len(l.operations)+1)
	for j, options := range slices.Backward(l.operations) {
		least := math.Inf(1)
		for _, o := range options {
			least = min(least, o.running+workload.Relaxed(o.need)*prices[o.machine])
		}
		bounds[j] = bounds[j+1] + least
	}
	return bounds
}

// enumeration is the state of one search.
type enumeration struct {
	line
	spend   func() bool
	prices  map[int]float64
	bounds  []float64
	ordered [][]option // each operation's, the cheapest first

	path     []option
	best     []option
	bestCost float64
}

// enumerate is an [exactMethod].
func enumerate(l line, best []option, spend func() bool) ([]option, bool) {
	e := &enumeration{
		line:     l,
		spend:    spend,
		prices:   l.lowestPrices(),
		bounds:   l.lowerBounds(),
		best:     best,
		bestCost: l.cost(best),
	}
	for _, options := range l.operations {
		e.ordered = append(e.ordered, slices.SortedStableFunc(slices.Values(options), byCostAlone))
	}
	finished := e.descend(empty)
	return e.best, finished
}

// descend tries all that can follow the path, and reports whether the budget lasted.
func (e *enumeration) descend(at partial) bool {
	depth := len(e.path)
	if depth == len(e.ordered) {
		if at.cost < e.bestCost {
			e.best = slices.Clone(e.path)
			e.bestCost = at.cost
		}
		return true
	}
	for _, o := range e.ordered[depth] {
		if !e.spend() {
			return false
		}
		next := at.then(o)
		idle := (float64(next.station) - workload.Relaxed(next.need)) * e.prices[o.machine]
		if !e.fits(next) || next.cost+max(0, e.bounds[depth+1]-idle) >= e.bestCost {
			continue
		}
		e.path = append(e.path, o)
		finished := e.descend(next)
		e.path = e.path[:depth]
		if !finished {
			return false
		}
	}
	return true
}
