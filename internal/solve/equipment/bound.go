package equipment

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve/workload"
)

// linearBound is a lower limit for a plant of any size. It lets machines come in
// fractions and parts move for nothing, and prices the limits on machines by
// subgradient steps. What is left is a facility location problem for each part,
// whose dual is solved by ascent (Erlenkotter, 1978).
//
// A type that some steps cannot do without is bought whole. Where it would then
// stand partly idle, it is better to charge those machines at once and their hours not at all.
func (b *board) linearBound() float64 {
	forced, likely, whole := make([]float64, len(b.Types)), make([]float64, len(b.Types)), make([]int, len(b.Types))
	for s, st := range b.steps {
		c := st.choices[b.cheapest(s)]
		if likely[c.Type] += c.Need; len(st.choices) == 1 {
			forced[c.Type] += c.Need
			whole[c.Type] = workload.Machines(forced[c.Type] - mostCells*workload.Overload)
		}
	}
	for t := range whole {
		if float64(whole[t]) < likely[t] {
			whole[t] = 0
		}
	}
	bound := b.pricedBound(make([]int, len(whole)))
	if slices.Max(whole) > 0 {
		bound = max(bound, b.pricedBound(whole))
	}
	return bound
}

// pricedBound is [board.linearBound] with so many machines of some types paid for beforehand.
func (b *board) pricedBound(paid []int) float64 {
	types := len(b.Types)
	limits := append(slices.Clone(b.maxCount), int(min(float64(b.maxSize)*float64(b.maxCells), unlimited)))
	tolls, best := make([]float64, len(limits)), 0.0 // for each type, and for all together
	for round := 0; round < 60 && (round == 0 || !b.stopped()); round++ {
		prices, used, bound := make([]float64, types), make([]float64, len(limits)), 0.0
		for t := range prices {
			each := b.fixedCost(t) + b.cellCost/float64(b.maxSize)
			if prices[t], bound = tolls[t]+tolls[types], bound+each*float64(paid[t]); paid[t] == 0 {
				prices[t] += each
			}
		}
		for job := range b.Jobs {
			bound += b.locate(job, prices, used)
		}
		norm := 0.0
		for i, limit := range limits {
			bound -= tolls[i] * float64(limit)
			if used[i] -= float64(limit); used[i] > 0 || tolls[i] > 0 {
				norm += used[i] * used[i]
			}
		}
		if best = max(best, bound); norm == 0 {
			break
		}
		stride := math.Pow(0.93, float64(round)) * (min(b.cost(), 1.1*best) - bound) / norm
		for i := range tolls {
			tolls[i] = max(0, tolls[i]+stride*used[i])
		}
	}
	return best * (1 - 10*workload.Overload)
}

// locate bounds one part's cost at these prices of a machine, and adds the machines that it would use.
func (b *board) locate(job int, prices, used []float64) (bound float64) {
	steps := b.steps[b.first[job]:b.first[job+1]]
	cost := func(c workload.Choice) float64 { return c.Running + c.Need*prices[c.Type] }
	values, slack := make([]float64, len(steps)), make([]float64, len(prices))
	copy(slack, b.visitCost[job])
	for i, st := range steps {
		values[i] = math.Inf(1)
		for _, c := range st.choices {
			values[i] = min(values[i], cost(c))
		}
	}
	for rising := b.visitCost[job] != nil; rising; {
		rising = false
		for i, st := range steps {
			rise := math.Inf(1) // to the next cost, or until a visit is paid for
			for _, c := range st.choices {
				if above := cost(c) - values[i]; above > 1e-9*values[i] {
					rise = min(rise, above)
				} else {
					rise = min(rise, slack[c.Type])
				}
			}
			if rise <= 1e-9*values[i] {
				continue
			}
			for _, c := range st.choices {
				if cost(c)-values[i] <= 1e-9*values[i] {
					slack[c.Type] -= rise
				}
			}
			values[i], rising = values[i]+rise, true
		}
	}
	for i, st := range steps {
		chosen := slices.MinFunc(st.choices, func(x, y workload.Choice) int { return cmp.Compare(cost(x)+slack[x.Type], cost(y)+slack[y.Type]) })
		used[chosen.Type], used[len(prices)], bound = used[chosen.Type]+chosen.Need, used[len(prices)]+chosen.Need, bound+values[i]
	}
	return bound
}
