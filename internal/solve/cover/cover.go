// Package cover proves partitions optimal by branch, cut and price. It solves
//
//	maximise Σ value(c)·x(c) over cells c, so that each item is in one chosen cell,
//
// with limits on the number of cells and any side rows. The cells are far too many
// to list, so a [Pricer] finds those that the relaxation wants. The relaxation is
// tightened by subset-row cuts (Jepsen, Petersen, Spoorendonk and Pisinger, 2008).
// Once few enough cells can still be part of a better design, they are all listed
// and the pricer is no longer needed. What gap remains is closed by branching on
// whether two items share a cell (Ryan and Foster, 1981).
//
// Every bound is Lagrangian: it follows from one set of prices and one exhaustive
// search under them, and not from the simplex method being right.
package cover

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve/lp"
)

// Cell is a column of the model.
type Cell struct {
	Items []int32 // rising, and never empty
	Value float64
	Side  []lp.Term // its coefficients in the side rows, none negative
}

// Range limits a side row. A limit that is absent is infinite.
type Range struct{ Low, High float64 }

// Pricer knows which cells there are.
type Pricer interface {
	// Cell returns the most profitable cell of exactly these items, given the price
	// of each side row, and false if they cannot form one.
	Cell(items []int32, side []float64) (Cell, bool)
	// Guess reports promising sets of groups, starting from the seeds. It tries
	// harder the greater the effort, which starts at 1.
	Guess(q *Query, seeds [][]int32, effort int, found func(groups []int32))
	// List reports every set of groups whose best cell has a profit above the floor,
	// and whether it got through them all. It stops when found returns false.
	// Only where there are side rows should a set come twice.
	List(q *Query, floor float64, found func(groups []int32) bool) bool
}

// Model is a partitioning problem. Once the items are partitioned, the best use
// of the side rows must be no worse than any fractional one.
type Model struct {
	Items              int
	MinCells, MaxCells int
	Side               []Range
	Pricer             Pricer

	Step  float64 // every design's value is a multiple of it; 0 if nothing is known
	Scale float64 // about the most that one design's value can exceed another's

	Start     [][]int32 // the cells of a good design
	Guide     []float64 // a guess at the items' prices, or nil
	GuideSide []float64 // and at the side rows'

	// Incumbent is the value to beat. It may rise at any time.
	Incumbent func() float64
	// Accept is given partitions, and should make a better one the incumbent.
	Accept func(cells [][]int32)
	// Bound is told of upper limits on the value of any design better than the incumbent.
	Bound func(float64)
	// Spend is told of work, in about the cost of one node of a pricer's search, and may end the solve.
	Spend func(work int) bool
}

// Tolerance is the share of [Model.Scale] by which a design must be better to count as better.
const Tolerance = 1e-9

// solver is the state of one solve.
type solver struct {
	*Model
	stopped    bool
	approached bool      // see [node.approach]
	unsettled  float64   // the highest bound of a node that rounding errors left open
	waiting    []float64 // the bounds of the nodes that wait on the way down
}

// Solve reports whether it has proved that no design beats the incumbent.
func (m *Model) Solve() bool {
	s := &solver{Model: m, unsettled: -lp.Inf}
	root := newNode(s)
	s.explore(root)
	return !s.stopped && s.unsettled <= s.target()
}

// target is the highest bound that rules out a better design.
func (s *solver) target() float64 {
	margin := Tolerance * s.Scale
	if s.Step == 0 {
		return s.Incumbent() + margin
	}
	return s.Incumbent() + max(s.Step-margin, s.Step/2)
}

func (s *solver) spend(work int) bool {
	s.stopped = s.stopped || !s.Spend(work)
	return !s.stopped
}

// report tells of the bound of the whole tree, given that of the node in hand.
func (s *solver) report(bound float64) {
	if bound = max(bound, s.unsettled, slices.Max(append(s.waiting, -lp.Inf))); bound < lp.Inf && bound > s.target() {
		if s.Step > 0 {
			bound = s.Step * math.Floor((bound+Tolerance*s.Scale)/s.Step)
		}
		s.Bound(bound)
	}
}

// explore settles a node and all below it, depth first.
func (s *solver) explore(n *node) {
	for n.tighten(); !s.stopped && n.bound > s.target(); n.tighten() {
		a, b, fractional := n.choosePair()
		if !fractional {
			if !n.acceptOrPenalise() {
				s.unsettled = max(s.unsettled, n.bound)
				return
			}
			continue
		}
		s.waiting = append(s.waiting, n.bound)
		together := n.clone()
		together.decide(a, b, true)
		s.explore(together)
		s.waiting = s.waiting[:len(s.waiting)-1]
		n.decide(a, b, false)
		s.report(n.bound)
	}
}
