package relax

// The best cell cannot be found among very many types. Their groups are then bounded one by one,
// each as if it had all the cells, the budget and the moves to itself. A route is cut, at no charge,
// on each side of a step of another group. No trip, relocation or purchase is then counted by two
// groups, so the bounds add up.

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/redesign/shop"
)

const (
	// LargestGroup is about the most types among which the best cell of ten is found in a second or two.
	LargestGroup = 70
	// dividedShare of that is the size of the groups of a larger shop, which should succeed at the first try.
	dividedShare = 0.8
	// smallestGroup is not halved again, as nothing is then left to bound.
	smallestGroup = 8
)

// Bound reports rising lower limits on the cost of every plan, from groups of at most so many types.
// The incumbent is the cost of some plan, or infinite. Bound pays for its work with spend, and
// returns soon after that says no.
func Bound(s *shop.Shop, largestGroup int, incumbent float64, spend func(work int) bool, report func(bound float64)) {
	merged := s.Bundle(math.Inf(1)).Shop
	neighbours := merged.Neighbours()
	var types []int
	for t := range s.Types {
		if len(neighbours[t]) > 0 {
			types = append(types, t)
		}
	}
	bound := s.Unavoidable() * (1 - solve.RoundingTolerance)
	spare := incumbent - bound
	queue := [][]int{types}
	if len(types) > largestGroup {
		size := max(1, int(dividedShare*float64(largestGroup)))
		queue = divide(types, neighbours, (len(types)+size-1)/size)
	}
	for ; len(queue) > 0; queue = queue[1:] {
		group := queue[0]
		a := newAscent(newRelaxation(merged, neighbours, group, spare), spend)
		others := bound
		solved := a.solve(func(gain float64) {
			if others+gain > bound {
				bound = others + gain
				// The number of cells was limited to what a plan below the incumbent can use.
				report(min(bound, incumbent*(1-solve.ProofTolerance)))
			}
		})
		if a.stopped {
			return
		}
		if !solved && len(group) > smallestGroup {
			queue = append(queue, divide(group, neighbours, 2)...)
		}
	}
}

// divide makes groups of equal size. Each grows by the type that has the greatest share of its traffic with it.
func divide(types []int, neighbours [][]shop.Neighbour, groups int) [][]int {
	traffic := make([]float64, len(neighbours))
	for _, t := range types {
		for _, neighbour := range neighbours[t] {
			traffic[t] += neighbour.Weight
		}
	}
	left := slices.Clone(types)
	var divided [][]int
	for ; groups > 0; groups-- {
		pull := make([]float64, len(neighbours))
		var group []int
		for range len(left) / groups {
			next := 0
			for i, t := range left {
				if pull[t] > pull[left[next]] {
					next = i
				}
			}
			t := left[next]
			left = slices.Delete(left, next, next+1)
			group = append(group, t)
			for _, neighbour := range neighbours[t] {
				pull[neighbour.Type] += neighbour.Weight / max(traffic[neighbour.Type], math.SmallestNonzeroFloat64)
			}
		}
		divided = append(divided, group)
	}
	return divided
}
