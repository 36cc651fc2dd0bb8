package lp

import (
	"cmp"
	"container/heap"
	"math"
	"slices"
)

// Tolerance is the relative gap that [Brancher.Solve] treats as closed.
const Tolerance = 1e-9

const (
	integrality = 1e-7
	reliable    = 3 // observations of a column, after which its pseudocosts are trusted
)

// Brancher solves a [Model] by branch and cut: best bound first with plunges, and
// reliability branching (Achterberg, Koch and Martin, 2005).
type Brancher struct {
	Model *Model
	// Incumbent returns the cost to beat, or Inf. It may improve at any time.
	Incumbent func() float64
	// Accept is given each integer solution, and should make it the incumbent if it is better.
	Accept func(x []float64)

	// The rest may be nil.

	// Separate returns rows that x violates: rows that the Model leaves out, of
	// which it must return one if there is any, and cuts.
	Separate func(x []float64) []Row
	// Round is shown some of the fractional solutions, to make incumbents from.
	Round func(x []float64)
	// Bound is told of each better lower bound.
	Bound func(float64)
	// Spend is the [Simplex.Spend] of every solve.
	Spend func(work int) bool

	lp, saved *Simplex
	box       [][2]float64 // the bounds that hold everywhere
	rootCosts []float64    // the reduced costs behind rootBound
	rootBound float64
	fixedFor  float64 // the cutoff that box reflects
	changed   []int   // the columns whose bounds differ from box
	idle      []int   // for each added row, the nodes since it last bound
	pseudo    [][2]struct{ sum, count float64 }
	open      nodeHeap
	lost      float64 // the least bound of a node that could not be settled
	nodes     int
	x         []float64
}

// node narrows one column of its parent.
type node struct {
	parent    *node
	column    int
	low, high float64
	bound     float64
	side      int     // 0 down, 1 up
	distance  float64 // that the column had to move
}

// Solve reports whether it has proved that nothing beats the incumbent.
func (b *Brancher) Solve() bool {
	b.lp, b.saved = NewSimplex(b.Model), &Simplex{}
	b.lp.Spend, b.lost, b.fixedFor = b.Spend, Inf, Inf
	b.pseudo = make([][2]struct{ sum, count float64 }, len(b.Model.Columns))
	for _, c := range b.Model.Columns {
		b.box = append(b.box, [2]float64{c.Low, c.High})
	}
	const mostOpen = 2_000_000 // beyond which the search goes depth first, in no more memory
	b.open = nodeHeap{{column: -1, bound: -Inf}}
	var stack []*node
	for len(b.open)+len(stack) > 0 {
		if len(stack) == 0 {
			stack = append(stack, heap.Pop(&b.open).(*node))
			b.report(stack[0].bound)
		}
		n := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if n.bound >= b.cutoff() {
			continue
		}
		children, stopped := b.process(n)
		if stopped {
			for _, other := range stack {
				n.bound = min(n.bound, other.bound)
			}
			b.report(n.bound)
			return false
		}
		for k, child := range children {
			if len(b.open) > mostOpen || k == len(children)-1 && b.worthPlunging(child) {
				stack = append(stack, child)
			} else {
				heap.Push(&b.open, child)
			}
		}
	}
	b.report(Inf)
	return b.lost >= b.cutoff()
}

func (b *Brancher) cutoff() float64 {
	best := b.Incumbent()
	if best == Inf {
		return Inf
	}
	return best - Tolerance*math.Abs(best) - 1e-12
}

func (b *Brancher) worthPlunging(n *node) bool {
	return len(b.open) == 0 || n.bound <= b.open[0].bound+0.6*(b.cutoff()-b.open[0].bound)
}

// report is given the least bound of the nodes that are not in the heap.
func (b *Brancher) report(bound float64) {
	if len(b.open) > 0 {
		bound = min(bound, b.open[0].bound)
	}
	if bound = min(bound, b.lost); b.Bound != nil && bound < b.cutoff() {
		b.Bound(bound)
	}
}

// process solves a node, and returns its children with the more promising one last.
func (b *Brancher) process(n *node) (children []*node, stopped bool) {
	if !b.enter(n) {
		return nil, false
	}
	b.nodes++
	inherited := n.bound
	status := b.solveWithCuts(n)
	if n.parent != nil && (status == Optimal || status == Cutoff) {
		b.observe(n.column, n.side, (n.bound-inherited)/n.distance)
	}
	switch status {
	case Stopped:
		return nil, true
	case Unstable:
		b.lost = min(b.lost, n.bound)
	case Optimal:
		if n.parent == nil {
			b.rememberRoot()
		}
		if candidates := b.fractional(); len(candidates) > 0 {
			if b.Round != nil && (b.nodes < 50 || b.nodes%50 == 0) {
				b.Round(b.x)
			}
			return b.branch(n, candidates), false
		}
		if b.Accept(b.x); n.bound < b.cutoff() {
			return b.splitAnyway(n), false
		}
	case Infeasible, Cutoff, again:
	}
	return nil, false
}

// splitAnyway goes on where a solution is integer only within the tolerance, and
// rounding it did not close the node.
func (b *Brancher) splitAnyway(n *node) []*node {
	column, worst := -1, 0.0
	for j, c := range b.Model.Columns {
		low, high := b.lp.Bounds(j)
		if off := math.Abs(b.x[j] - math.Round(b.x[j])); c.Integer && off > worst && b.x[j] > low && b.x[j] < high {
			column, worst = j, off
		}
	}
	if column < 0 {
		b.lost = min(b.lost, n.bound)
		return nil
	}
	return b.children(n, column)
}

// enter sets the bounds of a node, and reports whether they leave any room.
func (b *Brancher) enter(n *node) bool {
	b.fixByReducedCost()
	for _, j := range b.changed {
		b.lp.SetBounds(j, b.box[j][0], b.box[j][1])
	}
	for b.changed = b.changed[:0]; n.parent != nil; n = n.parent {
		low, high := b.lp.Bounds(n.column)
		if low, high = max(low, n.low), min(high, n.high); low > high {
			return false
		}
		b.lp.SetBounds(n.column, low, high)
		b.changed = append(b.changed, n.column)
	}
	return true
}

func (b *Brancher) rememberRoot() {
	b.rootBound = b.lp.Bound()
	for j := range b.box {
		b.rootCosts = append(b.rootCosts, b.lp.ReducedCost(j))
	}
}

// fixByReducedCost narrows the integer columns to what a better solution can use.
func (b *Brancher) fixByReducedCost() {
	cutoff := b.cutoff()
	if b.rootCosts == nil || cutoff >= b.fixedFor {
		return
	}
	b.fixedFor = cutoff
	for j, c := range b.Model.Columns {
		reduced := b.rootCosts[j]
		if reach := math.Floor(max(0, cutoff-b.rootBound)/math.Abs(reduced) + 1e-6); !c.Integer || !(reach < c.High-c.Low) {
			continue
		} else if reduced > 0 {
			b.box[j][1] = c.Low + reach
		} else {
			b.box[j][0] = c.High - reach
		}
		b.changed = append(b.changed, j)
	}
}

// solveWithCuts raises n.bound, and leaves the solution in b.x.
func (b *Brancher) solveWithCuts(n *node) Status {
	b.dropIdleRows()
	rounds := 2
	if n.parent == nil {
		rounds = 200
	}
	for round := 0; ; round++ {
		status := b.lp.SolveWithin(b.cutoff(), math.MaxInt)
		if status != Infeasible {
			n.bound = max(n.bound, b.lp.Bound())
		}
		if status != Optimal {
			return status
		}
		if b.x = b.lp.Values(b.x[:0]); b.Separate == nil || round >= rounds && len(b.fractional()) > 0 {
			return status
		}
		rows := b.Separate(b.x)
		if len(rows) == 0 {
			return status
		}
		if round > 10*rounds+1000 {
			return Unstable
		}
		if n.parent == nil {
			b.report(n.bound)
			b.dropIdleRows()
		}
		for _, row := range rows {
			b.lp.AddRow(row)
			b.idle = append(b.idle, 0)
		}
	}
}

func (b *Brancher) dropIdleRows() {
	const patience, batch = 4, 15
	fixed := len(b.Model.Rows)
	marked, count := make([]bool, b.lp.Rows()), 0
	for k := range b.idle {
		if b.idle[k]++; b.lp.Binding(fixed + k) {
			b.idle[k] = 0
		} else if b.idle[k] > patience {
			marked[fixed+k] = true
			count++
		}
	}
	if count >= batch {
		b.lp.Remove(nil, marked)
		b.idle = Without(b.idle, marked[fixed:])
	}
}

// fractional lists the integer columns of the highest priority that are not whole.
func (b *Brancher) fractional() []int {
	var columns []int
	priority := math.MinInt
	for j := range b.Model.Columns {
		if c := &b.Model.Columns[j]; c.Integer && c.Priority >= priority && math.Abs(b.x[j]-math.Round(b.x[j])) > integrality {
			if c.Priority > priority {
				columns, priority = columns[:0], c.Priority
			}
			columns = append(columns, j)
		}
	}
	return columns
}

func (b *Brancher) observe(column, side int, gain float64) {
	if gain < Inf {
		b.pseudo[column][side].sum += max(0, gain)
		b.pseudo[column][side].count++
	}
}

func (b *Brancher) children(n *node, column int) []*node {
	floor := math.Floor(b.x[column])
	return []*node{
		{parent: n, column: column, low: -Inf, high: floor, bound: n.bound, side: 0, distance: b.x[column] - floor},
		{parent: n, column: column, low: floor + 1, high: Inf, bound: n.bound, side: 1, distance: floor + 1 - b.x[column]},
	}
}

// expected is the rise of the bound on each side of a column, by its pseudocosts.
func (b *Brancher) expected(column int) [2]float64 {
	down := b.x[column] - math.Floor(b.x[column])
	p := b.pseudo[column]
	return [2]float64{down * p[0].sum / max(1, p[0].count), (1 - down) * p[1].sum / max(1, p[1].count)}
}

func (b *Brancher) branch(n *node, candidates []int) []*node {
	floor := 1e-9 * (1 + math.Abs(n.bound))
	score := func(gains [2]float64) float64 { return max(gains[0], floor) * max(gains[1], floor) }
	slices.SortStableFunc(candidates, func(i, j int) int { return cmp.Compare(score(b.expected(j)), score(b.expected(i))) })
	const mostProbes = 12
	best, bestGains, probes := candidates[0], [2]float64{-1, -1}, 0
	for _, j := range candidates {
		gains := b.expected(j)
		if min(b.pseudo[j][0].count, b.pseudo[j][1].count) < reliable && probes < mostProbes && len(candidates) > 1 {
			gains = b.probe(n, j)
			probes++
		}
		if bestGains[0] < 0 || score(gains) > score(bestGains) {
			best, bestGains = j, gains
		}
	}
	children := b.children(n, best)
	if bestGains[0] < bestGains[1] {
		slices.Reverse(children)
	}
	return children
}

// probe tries both sides of a column for a few pivots.
func (b *Brancher) probe(n *node, column int) (gains [2]float64) {
	const pivots = 40
	low, high := b.lp.Bounds(column)
	b.saved.copyBasis(b.lp)
	for side, child := range b.children(n, column) {
		b.lp.SetBounds(column, max(low, child.low), min(high, child.high))
		if gains[side] = Inf; b.lp.SolveWithin(b.cutoff(), pivots) != Infeasible {
			gains[side] = max(0, b.lp.Bound()-n.bound)
		}
		b.observe(column, side, gains[side]/child.distance)
		b.lp.copyBasis(b.saved)
	}
	b.lp.SetBounds(column, low, high)
	return gains
}

type nodeHeap []*node

func (h nodeHeap) Len() int           { return len(h) }
func (h nodeHeap) Less(i, j int) bool { return h[i].bound < h[j].bound }
func (h nodeHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *nodeHeap) Push(n any)        { *h = append(*h, n.(*node)) }

func (h *nodeHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
