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
// Every bound is Lagrangian. Give each row any price y, and call a cell's value less the
// prices of its rows its profit. A design's value is what it uses of the rows, at those
// prices, plus the profits of its cells. So no design is worth more than
//
//	Σ y(row)·limit(row) + MaxCells · max(0, greatest profit of any cell).
//
// That follows from one set of prices and one exhaustive search under them, and not from
// the simplex method being right. What rounding may have taken off it is added back. A
// model whose numbers are too coarse for a proof therefore ends with a true bound and none.
package cover

import (
	"math"

	"github.com/cellwright/cellwright/internal/solve"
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
	// List reports every set of groups whose best cell has a profit above the floor less
	// [Query.Noise], and whether it got through them all. It stops when found returns false.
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

	Step  float64 // every design's value is a multiple of it, as by [solve.Grain]; 0 if nothing is known
	Scale float64 // about the greatest value of a design, and positive

	Start     [][]int32 // the cells of a good design
	Guide     []float64 // a guess at the items' prices, or nil
	GuideSide []float64 // and at the side rows'

	// Incumbent returns the value to beat, and a gain on it that is too small to count. The
	// caller sizes that by its own objective, which may be far less than the value. Their sum may
	// rise at any time, and must never fall.
	Incumbent func() (value, negligible float64)
	// Accept is given partitions, and should make a better one the incumbent.
	Accept func(cells [][]int32)
	// Bound, if not nil, is told of upper limits on the value of any design better than the incumbent.
	Bound func(float64)
	// Spend is told of work, in about the cost of one node of a pricer's search, and may end the solve.
	Spend func(work int) bool
	// Record, if not nil, is given the tree of the proof just before [Model.Solve] reports one.
	Record func(*Proof)
}

// solver is the state of one solve.
type solver struct {
	*Model
	stopped    bool
	approached bool      // see [node.approach]
	unsettled  float64   // the highest bound of a node that rounding errors left open
	waiting    []float64 // the bounds of the nodes that wait on the way down
}

// Solve reports whether it has proved that no design beats the incumbent by more than is negligible.
func (m *Model) Solve() bool {
	s := &solver{Model: m, unsettled: -lp.Inf}
	root := newNode(s)
	tree := root.record
	s.explore(root)
	proved := !s.stopped && s.unsettled <= s.target()
	if proved && m.Record != nil {
		m.Record(tree)
	}
	return proved
}

// stepError is how far two designs' values together may be from multiples of the step.
func (s *solver) stepError() float64 { return 2 * solve.RoundingTolerance * s.Scale }

// margin returns the incumbent's value, and how far above it a bound still rules out a better design.
func (s *solver) margin() (value, margin float64) {
	value, negligible := s.Incumbent()
	return value, max(negligible, s.Step-s.stepError())
}

// target is the highest bound that rules out a better design.
func (s *solver) target() float64 {
	value, margin := s.margin()
	return value + margin
}

// epsilon is a profit too small to be worth a column. If every cell of a design had
// that much, it would still take up only a small part of the margin.
func (s *solver) epsilon() float64 {
	const shareOfMargin = 0.125
	_, margin := s.margin()
	return min(convergence*s.Scale, shareOfMargin*margin) / float64(s.MaxCells)
}

func (s *solver) spend(work int) bool {
	if !s.stopped && !s.Spend(work) {
		s.stopped = true
	}
	return !s.stopped
}

// report tells of the bound of the whole tree, given that of the node in hand.
func (s *solver) report(bound float64) {
	bound = max(bound, s.unsettled)
	for _, other := range s.waiting {
		bound = max(bound, other)
	}
	if s.Bound == nil || bound == lp.Inf || bound <= s.target() {
		return
	}
	if s.Step > s.stepError() {
		bound = s.Step * math.Floor((bound+s.stepError())/s.Step)
	}
	s.Bound(bound)
}

// explore settles a node and all below it, depth first. The node itself goes on as its second child.
func (s *solver) explore(n *node) {
	for {
		n.tighten()
		if !n.open() {
			n.record.Closing = n.boundBy
			return
		}
		a, b, fractional := n.choosePair()
		switch {
		case fractional:
			s.waiting = append(s.waiting, n.bound)
			branch := &Branch{A: a, B: b, Together: &Proof{}, Apart: &Proof{}}
			if s.Record != nil {
				n.record.Branch = branch
			}
			together := n.clone()
			together.record = branch.Together
			n.record = branch.Apart
			together.decide(a, b, true)
			s.explore(together)
			s.waiting = s.waiting[:len(s.waiting)-1]
			n.decide(a, b, false)
			s.report(n.bound)
		case n.offerPartition():
		case n.raisePenalty():
		default:
			s.unsettled = max(s.unsettled, n.bound)
			n.record.Closing = n.boundBy
			return
		}
	}
}
