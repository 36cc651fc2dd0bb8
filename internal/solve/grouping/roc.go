package grouping

import (
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
)

// rankOrder is King's rank order clustering (1980): rows and columns are sorted in
// turn as binary numbers, until neither moves. King leaves the blocks to the eye;
// here the row order is cut where that helps the objective most, while it does.
func rankOrder(in *instance, s *solve.Search) solve.Stop {
	b := newBoard(in, s)
	units, parts := identity(len(b.m.size)), identity(len(in.parts))
	for moved := true; moved && s.Spend(1); {
		moved = sortAsNumbers(units, b.m.parts, parts)
		moved = sortAsNumbers(parts, b.m.visits, units) || moved
	}
	scorer := b.newScorer()
	score := func(cuts []int) (grouping, bool) {
		return scorer.score(b.fit(cutAt(units, cuts)))
	}
	cuts := []int{0, len(units)}
	best, found := score(cuts)
	for next := cuts; next != nil; {
		cuts, next = next, nil
		for cut := range units {
			at, taken := slices.BinarySearch(cuts, cut)
			if taken || !s.Spend(1) {
				continue
			}
			more := slices.Insert(slices.Clone(cuts), at, cut)
			if g, ok := score(more); ok && (!found || in.better(g.tally, best.tally)) {
				best, found, next = g, true, more
			}
		}
	}
	return solve.Finished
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
	digits := make([][]int, len(ones))
	for i, links := range ones {
		for _, l := range links {
			digits[i] = append(digits[i], significance[l.to])
		}
		slices.Sort(digits[i])
		slices.Reverse(digits[i])
	}
	falling := func(a, b int32) int { return slices.Compare(digits[b], digits[a]) }
	moved := !slices.IsSortedFunc(order, falling)
	slices.SortStableFunc(order, falling)
	return moved
}
