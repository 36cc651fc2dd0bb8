package equipment

// This bound serves a plant of any size. It drops the cost of moves and pools the cells, and it lets
// machines come in fractions, each with its share of a cell's cost. The limits on each type's count and
// on all machines together move into the objective, at prices λ ≥ 0 that subgradient steps improve:
//
//	bound = Σ over parts of F(part) − Σ λ × limit.
//
// F is a facility location problem: a part's steps are the clients, and the types that it visits the
// facilities. Any values v(step) for which Σ max(0, v − cost on the type) is at most each type's visit
// cost sum to no more than F, and they are raised in turn (Erlenkotter, 1978). Each of these changes
// only relaxes the problem, so the bound holds whatever λ and v are.
//
// A type that some steps cannot do without is bought whole. Where it would then stand partly idle,
// it is better to charge those machines at once and their hours not at all, which is also a relaxation.

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/workload"
)

const (
	subgradientSteps = 60
	strideDecay      = 0.93 // which leaves about a hundredth of the first stride at the last step

	// A step aims at the incumbent, but no further than this multiple of the best bound so far.
	furthestAim = 1.1
)

// closesGap reports whether a bound shows that nothing is better than a cost.
func closesGap(bound, cost float64) bool {
	return cost < math.Inf(1) && bound >= cost-solve.ProofTolerance*cost
}

func (s *solver) linearBound() float64 {
	likely := make([]float64, len(s.Types))
	for step, st := range s.steps {
		c := st.choices[s.cheapest(step)]
		likely[c.Type] += workload.Relaxed(c.Need)
	}
	prepaid := s.forcedMachines()
	for t := range prepaid {
		if float64(prepaid[t]) < likely[t] {
			prepaid[t] = 0
		}
	}
	bound := s.lagrangianBound(prepaid)
	if slices.Max(prepaid) > 0 {
		bound = max(bound, s.lagrangianBound(make([]int, len(prepaid))))
	}
	return bound
}

// lagrangian is the relaxation at one set of prices. Its limits are each type's, and last that of all together.
type lagrangian struct {
	*solver
	prepaid     []int // machines of each type that are charged at once
	limits      []float64
	multipliers []float64 // λ
	used        []float64 // the machines that the parts would take, against each limit

	prices      []float64 // of a machine's hours, by type
	unpaidVisit []float64 // by type, for the part in hand
	values      []float64 // by step of that part
}

func (s *solver) lagrangianBound(prepaid []int) (best float64) {
	types := len(s.Types)
	l := &lagrangian{
		solver:      s,
		prepaid:     prepaid,
		multipliers: make([]float64, types+1),
		used:        make([]float64, types+1),
		prices:      make([]float64, types),
		unpaidVisit: make([]float64, types),
	}
	for _, most := range s.maxCount {
		l.limits = append(l.limits, limitOrInf(most))
	}
	l.limits = append(l.limits, limitOrInf(s.maxSize)*limitOrInf(s.maxCells))
	for step := range subgradientSteps {
		bound := l.evaluate()
		best = max(best, bound)
		shortfall := min(s.bestCost(), furthestAim*best) - bound
		moved := l.step(math.Pow(strideDecay, float64(step)) * shortfall)
		if !moved || s.budget.Stopped() {
			break
		}
	}
	return best
}

func limitOrInf(limit int) float64 {
	if limit == unlimited {
		return math.Inf(1)
	}
	return float64(limit)
}

// evaluate returns the bound at the present multipliers, less what rounding can have added to it.
func (l *lagrangian) evaluate() float64 {
	var charges, refunds float64
	onAll := l.multipliers[len(l.Types)]
	for t := range l.Types {
		ownCost := l.fixedCost(t) + l.cellCost/float64(l.maxSize)
		l.prices[t] = l.multipliers[t] + onAll
		if l.prepaid[t] > 0 {
			charges += ownCost * float64(l.prepaid[t])
		} else {
			l.prices[t] += ownCost
		}
	}
	clear(l.used)
	for job := range l.Jobs {
		charges += l.boundJob(job)
	}
	for i, multiplier := range l.multipliers {
		if multiplier > 0 {
			refunds += multiplier * l.limits[i]
		}
	}
	return charges - refunds - solve.RoundingTolerance*(charges+refunds)
}

// step moves the multipliers along the subgradient, far enough to gain so much if the bound were linear.
func (l *lagrangian) step(gain float64) (moved bool) {
	norm := 0.0
	for i, limit := range l.limits {
		if excess := l.used[i] - limit; excess > 0 || l.multipliers[i] > 0 {
			norm += excess * excess
		}
	}
	if norm == 0 || !(gain > 0) {
		return false
	}
	for i, limit := range l.limits {
		l.multipliers[i] = max(0, l.multipliers[i]+gain/norm*(l.used[i]-limit))
	}
	return true
}

func (l *lagrangian) costOf(c *choice) float64 {
	return c.Running + workload.Relaxed(c.Need)*l.prices[c.Type]
}

// boundJob is a lower bound on F, and adds the machines that the part would use.
func (l *lagrangian) boundJob(job int) (bound float64) {
	steps := l.steps[l.first[job]:l.first[job+1]]
	l.values = l.values[:0]
	for _, st := range steps {
		least := math.Inf(1)
		for k := range st.choices {
			least = min(least, l.costOf(&st.choices[k]))
			l.unpaidVisit[st.choices[k].Type] = st.choices[k].visit
		}
		l.values = append(l.values, least)
	}
	for rising := l.hasVisits[job]; rising && !l.budget.Stopped(); {
		rising = false
		for i, st := range steps {
			rise := l.raise(st.choices, l.values[i])
			l.values[i] += rise
			rising = rising || rise > 0
		}
	}
	for i, st := range steps {
		bound += l.values[i]
		chosen := l.likeliest(st.choices)
		l.used[chosen.Type] += chosen.Need
		l.used[len(l.Types)] += chosen.Need
	}
	return bound
}

// raise returns by how much a step's value can rise: to its next cost, or until
// a visit is paid for. It takes that from the visits of the types that the value covers.
func (l *lagrangian) raise(choices []choice, value float64) float64 {
	margin := solve.ProofTolerance * value // a cost this close counts as covered, which only lowers the bound
	rise := math.Inf(1)
	for k := range choices {
		if above := l.costOf(&choices[k]) - value; above > margin {
			rise = min(rise, above)
		} else {
			rise = min(rise, l.unpaidVisit[choices[k].Type])
		}
	}
	if rise <= margin {
		return 0
	}
	for k := range choices {
		if l.costOf(&choices[k])-value <= margin {
			l.unpaidVisit[choices[k].Type] -= rise
		}
	}
	return rise
}

// likeliest is the choice that a step would take, given what is still unpaid of the visits.
func (l *lagrangian) likeliest(choices []choice) (best *choice) {
	least := math.Inf(1)
	for k := range choices {
		if cost := l.costOf(&choices[k]) + l.unpaidVisit[choices[k].Type]; best == nil || cost < least {
			best, least = &choices[k], cost
		}
	}
	return best
}
