package lagrange

// A sweep turns any prices into a bound. It admits the units one at a time, the cheapest first, and
// keeps it true that no cell of admitted units has a profit: before a unit is admitted, its price is
// raised by a limit on the profit of the cells that it would make possible (see rooted.go). So a missed
// cell costs the bound its profit once, and a very busy machine is in no search but its own and those
// of the few dearer ones.
//
// Where a search would take too long, the limit is looser. It starts as the root's greatest margin,
// which needs no search. It then comes down by stages, each a search for cells above a floor, for as long as
// a stage takes no more steps than the effort allows for what it would gain.
//
// The weights are scaled by a power of two and rounded up to whole numbers, so no cell is worth less
// than it truly is, and all sums are exact.

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// wholeBits is the size of the scaled sum of all weights and prices. A price is raised by no more
	// than its unit's links, so the sum of the prices stays exact as a float64.
	wholeBits = 50

	// Each stage brings the limit down to a third, and the last to 0 from below a tenth of the mean price.
	stageDivisor     = 3
	lastStageDivisor = 10

	// effortGrowth about doubles the work from one sweep to the next, as most searches end early.
	effortGrowth = 3
)

// Bound sweeps once, and returns a limit on the traffic that any partition keeps inside.
//
// The effort of a sweep is the steps that a search may take for each unit of traffic that it gains.
// A sweep is loose if the searches that were cut short add much to its limit. The next has more effort then.
func (r *Relaxation) Bound() (kept float64, loose bool) {
	if r.effort == 0 {
		// A root has searches in proportion to the size of a cell, so the first sweep takes no longer than the prices have.
		r.effort = float64(r.steps) / r.total() / float64(r.Limit)
	}
	before := r.steps
	s := newSweep(r.pool, r.effort)
	kept = s.run()
	r.sweptSteps += r.steps - before

	// The temperature itself costs the bound a few times this.
	negligible := r.temperature * float64(len(r.price)) / float64(r.Limit)
	loose = float64(s.unproved)/s.scale > negligible
	if loose {
		r.effort *= effortGrowth
	}
	return kept, loose
}

// Swept is the work of all sweeps so far, as a multiple of the work on the prices.
func (r *Relaxation) Swept() float64 {
	return float64(r.sweptSteps) / float64(max(1, r.steps-r.sweptSteps))
}

// sweep is one pass over the units.
type sweep struct {
	*rooted
	pool      *pool   // which is given the profitable cells that turn up
	scale     float64 // from traffic to whole numbers
	effort    float64
	lastStage int64
	unproved  int64 // what the searches that were cut short have added to the prices
}

func newSweep(p *pool, effort float64) *sweep {
	magnitude := floats.Sum(p.price) + 2*p.total()
	_, exponent := math.Frexp(magnitude)
	s := &sweep{pool: p, scale: math.Ldexp(1, wholeBits-exponent), effort: effort}
	price := make([]int64, len(p.price))
	for v := range price {
		price[v] = s.whole(p.price[v])
	}
	s.rooted = newRooted(p.Graph, price, p.meter)
	s.lastStage = max(1, s.whole(floats.Sum(p.price))/int64(len(price))/lastStageDivisor)
	return s
}

func (s *sweep) whole(traffic float64) int64 { return int64(math.Ceil(traffic * s.scale)) }

func heavierFirst(a, b arc) int { return cmp.Compare(b.weight, a.weight) }

// run returns the sum of the raised prices. It is infinite if the budget ends on the way.
func (s *sweep) run() (kept float64) {
	order := make([]int32, len(s.price))
	for v := range order {
		order[v] = int32(v)
	}
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(s.price[a], s.price[b]) })
	admitted := make([]bool, len(order))
	var sum int64
	for _, root := range order {
		if !s.running() {
			return math.Inf(1)
		}
		var arcs []arc
		for _, l := range s.Links[root] {
			if admitted[l.To] {
				arcs = append(arcs, arc{to: l.To, weight: s.whole(l.Weight)})
			}
		}
		s.prepare(root, arcs)
		s.price[root] += s.profitLimit(root)
		s.priceSmallRooms(root)
		s.admit(root)
		admitted[root] = true
		sum += s.price[root]
	}
	return float64(sum) / s.scale
}

// profitLimit is at least 0, and at least the profit of any cell of a root.
func (s *sweep) profitLimit(root int32) int64 {
	limit := max(0, s.greatestMargin(root, s.Limit))
	for limit > 0 {
		floor := limit / stageDivisor
		if floor < s.lastStage {
			floor = 0
		}
		complete := s.search(root, s.Limit, floor, s.stepsWorth(max(limit-floor, s.lastStage)))
		found := len(s.bestCell) > 0
		if found {
			s.pool.add(s.bestCell, s.keptInBest())
		}
		if !complete {
			s.unproved += limit
			return limit
		}
		if found {
			return s.best
		}
		limit = floor
	}
	return 0
}

// stepsWorth is the work that a gain of the bound is worth.
func (s *sweep) stepsWorth(gain int64) int64 {
	const mostSteps = 1 << 60 // which the meter can add without overflow
	return int64(min(s.effort*float64(gain)/s.scale, mostSteps))
}

func (s *sweep) keptInBest() float64 {
	kept := s.best
	for _, v := range s.bestCell {
		kept += s.price[v]
	}
	return float64(kept) / s.scale
}
