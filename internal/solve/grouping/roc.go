package grouping

// Rank order clustering (King, 1980). Rows and columns are read as binary numbers and sorted in
// turn, until neither moves, which draws the 1s towards the diagonal. King leaves the blocks to
// the eye. Here the row order is cut where that helps the objective most, while it does.
// It gives no bound.

import (
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
)

func rankOrder(in *instance, s *solve.Search) solve.Stop {
	b := newBoard(in, s)
	units := identity(len(b.m.size))
	parts := identity(len(in.parts))
	for s.Spend(1) {
		unitsMoved := sortAsNumbers(units, b.m.parts, parts)
		partsMoved := sortAsNumbers(parts, b.m.visits, units)
		if !unitsMoved && !partsMoved {
			break
		}
	}
	b.newScorer().cutGreedily(units)
	return solve.Finished
}

// cutGreedily adds one cut after another to an order of the units, and submits each partition on the way.
func (s *scorer) cutGreedily(order []int32) {
	score := func(cuts []int) (grouping, bool) { return s.score(s.repair(cutAt(order, cuts), nil)) }
	cuts := []int{0, len(order)}
	best, found := score(cuts)
	for cuts != nil {
		var improved []int
		for cut := range order {
			at, taken := slices.BinarySearch(cuts, cut)
			if taken || !s.Spend(1) {
				continue
			}
			more := slices.Insert(slices.Clone(cuts), at, cut)
			g, feasible := score(more)
			if feasible && (!found || s.better(g.tally, best.tally)) {
				best, found = g, true
				improved = more
			}
		}
		cuts = improved
	}
}

// cutAt splits an order at rising places, the first of which is 0 and the last its end.
func cutAt(order []int32, cuts []int) (cells [][]int32) {
	for i, cut := range cuts[1:] {
		cells = append(cells, order[cuts[i]:cut])
	}
	return cells
}

func identity(n int) []int32 {
	order := make([]int32, n)
	for i := range order {
		order[i] = int32(i)
	}
	return order
}

// sortAsNumbers sorts lines by falling binary value, with the digits in the other order, and reports whether any moved.
func sortAsNumbers(order []int32, ones [][]link, other []int32) bool {
	significance := make([]int, len(other))
	for rank, i := range other {
		significance[i] = len(other) - rank
	}
	// A number is held as the places of its 1s, the highest first, since it may have thousands of digits.
	numbers := make([][]int, len(ones))
	for i, links := range ones {
		for _, l := range links {
			numbers[i] = append(numbers[i], significance[l.to])
		}
		slices.Sort(numbers[i])
		slices.Reverse(numbers[i])
	}
	falling := func(a, b int32) int { return slices.Compare(numbers[b], numbers[a]) }
	moved := !slices.IsSortedFunc(order, falling)
	slices.SortStableFunc(order, falling)
	return moved
}
