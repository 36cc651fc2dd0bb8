package lp

// Branch and cut divides the whole solutions of a model among the leaves of a tree. A node narrows
// one integer column of its parent, and its bound is that of its relaxation with the cuts that hold
// everywhere. A node is closed when its relaxation is infeasible or its bound reaches the cutoff,
// which lies a share [Tolerance] below the incumbent. Both are certified (see certificate.go). A node
// that rounding errors keep from being either closed or divided is set aside with its bound, and
// then there is no proof. So the least bound of all leaves is always a bound on the optimum.
//
// The root's reduced costs also narrow the columns: with the bound L and a reduced cost d, a column
// that moves k units off its cheaper bound costs at least L + k·|d| (Crowder, Johnson and Padberg, 1983).

import (
	"container/heap"
	"math"

	"github.com/cellwright/cellwright/internal/solve"
)

const (
	// mostOpenNodes bounds the memory. Beyond it the search goes depth first.
	mostOpenNodes = 2_000_000

	// plungeDepth is how far into the gap a child's bound may lie for it to be solved next, which
	// is cheap because the basis suits it.
	plungeDepth = 0.6

	// roundingInterval: [Brancher.Round] sees so many nodes at first, and then one in so many.
	roundingInterval = 50

	// mostBisections keeps a model that is all rounding errors from being enumerated.
	mostBisections = 1000
)

// Brancher solves a [Model] by branch and cut: best bound first with plunges, and
// reliability branching.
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

	relaxation *Simplex
	savedBasis *Simplex
	x          []float64 // the solution of the present node
	nodes      int
	bisections int
	open       nodeHeap

	global    []interval // the bounds of the columns that hold at every node
	changed   []int      // the columns whose bounds in the relaxation differ from those
	rootCosts []float64  // the reduced costs behind rootBound
	rootBound float64
	fixedFor  float64 // the cutoff that global reflects
	zeroGap   float64 // the gap that counts as closed where the incumbent costs nothing

	leastLeaf   float64 // the least bound of anything that has been closed or set aside
	setAside    float64 // the least bound of a node that could not be settled
	cutAges     []int   // for each added row, the solves since it was last binding
	pseudocosts [][2]pseudocost
}

type interval struct{ low, high float64 }

// The sides of a branch.
const (
	down = 0
	up   = 1
)

// node narrows one column of its parent.
type node struct {
	parent *node
	column int
	interval
	bound    float64
	side     int
	distance float64 // that the column had to move
}

// Solve reports whether it has proved that nothing beats the incumbent.
func (b *Brancher) Solve() bool {
	b.begin()
	var plunge []*node
	for len(b.open)+len(plunge) > 0 {
		if len(plunge) == 0 {
			plunge = append(plunge, heap.Pop(&b.open).(*node))
			b.report(plunge[0].bound)
		}
		n := plunge[len(plunge)-1]
		children, stopped := b.process(n)
		if stopped {
			b.abandon(plunge)
			return false
		}
		plunge = plunge[:len(plunge)-1]
		for k, child := range children {
			if len(b.open) > mostOpenNodes || k == len(children)-1 && b.worthPlunging(child) {
				plunge = append(plunge, child)
			} else {
				heap.Push(&b.open, child)
			}
		}
	}
	b.report(Inf)
	return b.setAside >= b.cutoff()
}

// LowerBound is the least cost that the finished or stopped search leaves possible, and Inf if the
// model has no solution. It owes nothing to the incumbent. So where the incumbent is a solution of
// the model and this is clearly above it, the model is wrong, and the caller must claim no proof.
func (b *Brancher) LowerBound() float64 { return b.leastLeaf }

// Relaxation returns a copy of the present node's linear programme, with its basis. It may be
// called from Accept and Round. The model's rows come first, in their order.
func (b *Brancher) Relaxation() *Simplex { return b.relaxation.Clone() }

func (b *Brancher) begin() {
	b.relaxation = NewSimplex(b.Model)
	b.relaxation.Spend = b.Spend
	b.savedBasis = &Simplex{}
	b.open = nodeHeap{{column: none, bound: -Inf}}
	b.leastLeaf, b.setAside, b.fixedFor = Inf, Inf, Inf
	b.pseudocosts = make([][2]pseudocost, len(b.Model.Columns))
	smallestCost := 1.0
	for _, c := range b.Model.Columns {
		b.global = append(b.global, interval{c.Low, c.High})
		if c.Cost != 0 {
			smallestCost = min(smallestCost, math.Abs(c.Cost))
		}
	}
	b.zeroGap = solve.RoundingTolerance * smallestCost
}

// abandon accounts for the nodes that a stopped search leaves.
func (b *Brancher) abandon(plunge []*node) {
	least := Inf
	for _, n := range plunge {
		least = min(least, n.bound)
	}
	if len(b.open) > 0 {
		least = min(least, b.open[0].bound)
	}
	b.leastLeaf = min(b.leastLeaf, least)
	b.report(least)
}

func (b *Brancher) cutoff() float64 {
	best := b.Incumbent()
	if best == Inf {
		return Inf
	}
	return best - max(Tolerance*math.Abs(best), b.zeroGap)
}

func (b *Brancher) worthPlunging(n *node) bool {
	if len(b.open) == 0 {
		return true
	}
	least := b.open[0].bound
	return n.bound <= least+plungeDepth*(b.cutoff()-least)
}

// report is given the least bound of the nodes that are not in the heap.
func (b *Brancher) report(bound float64) {
	if len(b.open) > 0 {
		bound = min(bound, b.open[0].bound)
	}
	bound = min(bound, b.setAside)
	if b.Bound != nil && bound < b.cutoff() {
		b.Bound(bound)
	}
}

// process solves a node, and returns its children with the more promising one last.
func (b *Brancher) process(n *node) (children []*node, stopped bool) {
	if n.bound >= b.cutoff() {
		b.close(n)
		return nil, false
	}
	b.fixByReducedCost()
	hasRoom := b.enter(n)
	if !hasRoom {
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
	case Optimal:
		return b.divide(n), false
	case Unstable, unfinished:
		return b.bisect(n), false
	case Cutoff:
		b.close(n)
	case Infeasible:
	}
	return nil, false
}

// close makes a node a leaf. If its bound is short of the cutoff, it stands in the way of a proof.
func (b *Brancher) close(n *node) {
	b.leastLeaf = min(b.leastLeaf, n.bound)
	if n.bound < b.cutoff() {
		b.setAside = min(b.setAside, n.bound)
	}
}

// divide returns the children of a node whose relaxation is solved, unless its solution settles it.
func (b *Brancher) divide(n *node) []*node {
	if n.parent == nil {
		b.rememberRoot()
	}
	if candidates := b.fractional(); len(candidates) > 0 {
		if b.Round != nil && (b.nodes < roundingInterval || b.nodes%roundingInterval == 0) {
			b.Round(b.x)
		}
		return b.branch(n, candidates)
	}
	b.Accept(b.x)
	// The solution may be whole only within the tolerance, and cost more once it is rounded.
	if column := b.leastWhole(); n.bound < b.cutoff() && column != none {
		return n.children(column, b.x[column])
	}
	return b.bisect(n)
}

// bisect divides a node that its relaxation could not settle, at the middle of the dearest integer
// column that is still free. Each column that is fixed leaves less for rounding errors to work on.
func (b *Brancher) bisect(n *node) []*node {
	column := none
	for j, c := range b.Model.Columns {
		low, high := b.relaxation.Bounds(j)
		if c.Integer && low < high && (column == none || math.Abs(c.Cost) > math.Abs(b.Model.Columns[column].Cost)) {
			column = j
		}
	}
	if n.bound >= b.cutoff() || column == none || b.bisections == mostBisections {
		b.close(n)
		return nil
	}
	b.bisections++
	low, high := b.relaxation.Bounds(column)
	return n.children(column, math.Floor((low+high)/2)+0.5)
}

// enter sets the bounds of a node, and reports whether they leave any room.
func (b *Brancher) enter(n *node) bool {
	for _, j := range b.changed {
		b.relaxation.SetBounds(j, b.global[j].low, b.global[j].high)
	}
	b.changed = b.changed[:0]
	for ; n.parent != nil; n = n.parent {
		low, high := b.relaxation.Bounds(n.column)
		low, high = max(low, n.low), min(high, n.high)
		if low > high {
			return false
		}
		b.relaxation.SetBounds(n.column, low, high)
		b.changed = append(b.changed, n.column)
	}
	return true
}

func (b *Brancher) rememberRoot() {
	b.rootBound = b.relaxation.Bound()
	for j := range b.global {
		b.rootCosts = append(b.rootCosts, b.relaxation.certainReducedCost(j))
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
		perUnit := math.Abs(b.rootCosts[j])
		if !c.Integer || !(perUnit > 0) {
			continue
		}
		reach := math.Floor(max(0, cutoff-b.rootBound)/perUnit + Integrality)
		if reach >= c.High-c.Low {
			continue
		}
		if b.rootCosts[j] > 0 {
			b.global[j].high = c.Low + reach
		} else {
			b.global[j].low = c.High - reach
		}
		b.changed = append(b.changed, j)
		b.leastLeaf = min(b.leastLeaf, b.rootBound+perUnit*(reach+1))
	}
}

// nodeHeap has the node of least bound first.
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
