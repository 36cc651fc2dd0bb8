package lp

// Reliability branching (Achterberg, Koch and Martin, "Branching rules revisited", 2005) divides a
// node on the column whose two children are expected to raise the bound most, by the product of the
// two rises. The expectation is a pseudocost: the mean rise per unit in earlier branches on that
// column. Until there are enough of those, both children are probed with a few pivots. The choice
// affects only the size of the tree, and never a bound.

import (
	"cmp"
	"math"
	"slices"
)

const (
	reliableAfter = 3  // observations of each side, after which a column's pseudocosts are trusted
	mostProbes    = 12 // at one node
	probePivots   = 40 // for each side; most of a rise shows in the first few
)

// pseudocost sums the rises of the bound, per unit, on one side of a column.
type pseudocost struct{ sum, count float64 }

func (p pseudocost) mean() float64 { return p.sum / max(1, p.count) }

// offWhole is how far a value is from a whole number.
func offWhole(x float64) float64 { return math.Abs(x - math.Round(x)) }

// fractional lists the integer columns of the highest priority that are not whole.
func (b *Brancher) fractional() []int {
	var columns []int
	priority := math.MinInt
	for j := range b.Model.Columns {
		c := &b.Model.Columns[j]
		if !c.Integer || c.Priority < priority || !(offWhole(b.x[j]) > Integrality) {
			continue
		}
		if c.Priority > priority {
			columns = columns[:0]
			priority = c.Priority
		}
		columns = append(columns, j)
	}
	return columns
}

// leastWhole returns the integer column that is furthest from whole and can be divided, or none.
func (b *Brancher) leastWhole() int {
	column, furthest := none, 0.0
	for j, c := range b.Model.Columns {
		low, high := b.relaxation.Bounds(j)
		if off := offWhole(b.x[j]); c.Integer && off > furthest && b.x[j] > low && b.x[j] < high {
			column, furthest = j, off
		}
	}
	return column
}

// children returns the two sides of a column's value, down and then up.
func (n *node) children(column int, value float64) []*node {
	below := math.Floor(value)
	above := below + 1
	return []*node{
		{parent: n, column: column, interval: interval{-Inf, below}, bound: n.bound, side: down, distance: value - below},
		{parent: n, column: column, interval: interval{above, Inf}, bound: n.bound, side: up, distance: above - value},
	}
}

// branch chooses among the candidates, and returns the children with the more promising one last.
func (b *Brancher) branch(n *node, candidates []int) []*node {
	leastRise := Tolerance*math.Abs(n.bound) + b.zeroGap // so that a side with no rise does not hide the other
	score := func(rises [2]float64) float64 { return max(rises[down], leastRise) * max(rises[up], leastRise) }
	slices.SortStableFunc(candidates, func(i, j int) int {
		return cmp.Compare(score(b.expectedRises(j)), score(b.expectedRises(i)))
	})
	best, bestRises := none, [2]float64{}
	probes := 0
	for _, j := range candidates {
		rises := b.expectedRises(j)
		if !b.reliable(j) && probes < mostProbes && len(candidates) > 1 {
			rises = b.probe(n, j)
			probes++
		}
		if best == none || score(rises) > score(bestRises) {
			best, bestRises = j, rises
		}
	}
	children := n.children(best, b.x[best])
	if bestRises[down] < bestRises[up] {
		slices.Reverse(children)
	}
	return children
}

func (b *Brancher) reliable(column int) bool {
	return min(b.pseudocosts[column][down].count, b.pseudocosts[column][up].count) >= reliableAfter
}

func (b *Brancher) expectedRises(column int) [2]float64 {
	fraction := b.x[column] - math.Floor(b.x[column])
	return [2]float64{
		down: fraction * b.pseudocosts[column][down].mean(),
		up:   (1 - fraction) * b.pseudocosts[column][up].mean(),
	}
}

func (b *Brancher) observe(column, side int, risePerUnit float64) {
	if risePerUnit < Inf {
		b.pseudocosts[column][side].sum += max(0, risePerUnit)
		b.pseudocosts[column][side].count++
	}
}

// probe tries both sides of a column for a few pivots.
func (b *Brancher) probe(n *node, column int) (rises [2]float64) {
	low, high := b.relaxation.Bounds(column)
	b.savedBasis.copyBasis(b.relaxation)
	for side, child := range n.children(column, b.x[column]) {
		b.relaxation.SetBounds(column, max(low, child.low), min(high, child.high))
		status := b.relaxation.SolveWithin(b.cutoff(), probePivots)
		rises[side] = Inf
		if status != Infeasible {
			rises[side] = max(0, b.relaxation.Bound()-n.bound)
		}
		b.observe(column, side, rises[side]/child.distance)
		b.relaxation.copyBasis(b.savedBasis)
	}
	b.relaxation.SetBounds(column, low, high)
	return rises
}
