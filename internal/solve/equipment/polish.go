package equipment

// A model must allow the overload that the evaluator forgives, or its bounds would be false. But its
// solutions then use that allowance on purpose, and push 0.4000001 of a step onto a full machine. So
// before a solution becomes a design, the slots that it has filled to the brim are held to their true
// capacity, or to the unsplit work that they have if that is more, and the shares are solved for again.
//
// The design then costs a hair more than the model's solution. If that is at most [polishTolerance],
// the proof counts the solution as matched. Otherwise the allowance is worth real money, and is used.

import (
	"math"

	"github.com/cellwright/cellwright/internal/solve/lp"
	"github.com/cellwright/cellwright/internal/solve/workload"
)

const (
	// polishTolerance is the share of the cost by which a proof may miss where steps are split.
	polishTolerance = 5 * workload.Overload

	// nearlyAll is a share that is short of 1 only because of the allowance.
	nearlyAll = 1 - 100*workload.Overload

	// mostOfAllowance keeps a load that uses the allowance clear of its edge, which rounding might cross.
	mostOfAllowance = 0.99
)

// reader makes designs of a model's solutions.
type reader struct {
	*prover
	model    *model
	brancher *lp.Brancher
	wide     *instance // with cells enough for the model's solutions
}

func (p *prover) newReader(m *model, brancher *lp.Brancher) *reader {
	r := &reader{prover: p, model: m, brancher: brancher, wide: p.instance}
	if m.cells > p.cells {
		wide := *p.instance
		wide.cells = m.cells
		r.wide = &wide
	}
	return r
}

// accept takes an integer solution.
func (r *reader) accept(x []float64) {
	if r.whole {
		r.offer(r.model.plan(x, r.wide))
		return
	}
	cost := r.model.costOf(x)
	isMatched := func() bool { return r.bestCost() <= cost*(1+polishTolerance) }
	r.round(x)
	if !isMatched() {
		r.offerWithin(x, mostOfAllowance*workload.Overload)
	}
	if !isMatched() {
		r.offer(r.model.plan(x, r.wide))
	}
	if isMatched() {
		r.matched = min(r.matched, cost)
	}
}

// round takes any solution, and buys the machines that its shares need.
func (r *reader) round(x []float64) {
	p := r.model.plan(x, r.wide)
	brimful := r.brimfulSlots(x)
	if len(brimful) == 0 {
		r.offer(p)
		return
	}
	// A load on the edge of the allowance has been given one machine too many, which may break two limits.
	hoped := p.score()
	for _, at := range brimful {
		if surplus := p.slots.get(at.place).count - int(math.Round(x[at.count])); surplus > 0 {
			hoped.cost -= r.fixedCost(at.t)
			hoped.excess -= 2
		}
	}
	if hoped.excess <= 0 && hoped.cost < r.bestCost() {
		r.offerWithin(x, 0)
	}
}

// brimfulSlots lists the slots whose whole machines a solution has filled to the edge of the allowance.
func (r *reader) brimfulSlots(x []float64) (slots []modelSlot) {
	if r.whole {
		return nil
	}
	for _, at := range r.model.slots {
		count, isWhole := wholeValue(x[at.count])
		if isWhole && count > 0 && r.model.Rows[at.capacity].Activity(x) > -crumb*count {
			slots = append(slots, at)
		}
	}
	return slots
}

func wholeValue(x float64) (whole float64, isWhole bool) {
	return math.Round(x), math.Abs(x-math.Round(x)) <= lp.Integrality
}

// offerWithin solves for the shares again on the same machines, with a smaller overload in the brimful slots.
func (r *reader) offerWithin(x []float64, overload float64) {
	relaxation := r.brancher.Relaxation()
	for _, at := range r.model.slots {
		if count, isWhole := wholeValue(x[at.count]); isWhole {
			relaxation.SetBounds(at.count, count, count)
		}
	}
	for _, at := range r.brimfulSlots(x) {
		count := math.Round(x[at.count])
		unsplit := 0.0
		for _, load := range at.loads {
			if x[load.Index] > nearlyAll {
				unsplit += load.Value
			}
		}
		most := workload.Relaxed(count * (1 + overload))
		if unsplit <= count {
			most = max(most, unsplit)
		}
		relaxation.SetRowBounds(at.capacity, -lp.Inf, most-count)
	}
	status := relaxation.Solve()
	if status == lp.Optimal {
		r.offer(r.model.plan(relaxation.Values(nil), r.wide))
	}
}

// offer submits a plan. One with more cells than the annealers have goes straight to the search.
func (r *reader) offer(p *plan) {
	switch {
	case r.wide == r.instance:
		r.submit(p)
	case p.excess == 0:
		r.search.Offer(p.cost, p.design)
	}
}
