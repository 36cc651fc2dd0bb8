// Package cover proves partitions optimal by branch, cut and price. It solves
//
//	maximise Σ value(c)·x(c) over cells c, so that each item is in one chosen cell,
//
// with limits on the number of cells and any side rows. The cells are far too many
// to list, so a [Pricer] finds those that the relaxation wants. The relaxation is
// tightened by subset-row cuts (Jepsen, Petersen, Spoorendonk and Pisinger, 2008).
// Once few enough cells can still be part of a better design, they are all listed
// and the pricer is no longer needed. What gap remains is closed by branching on
// whether two items share a cell (Ryan and Foster, 1981). Threads share the nodes
// (queue.go) and the long searches (listing.go), and a [Journal] lets a later solve go on.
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
	"sync"
	"sync/atomic"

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
	// Fork returns a pricer of the same cells for one thread. Several threads may call it at once.
	Fork() Pricer
	// Cell returns the most profitable cell of exactly these items, given the price
	// of each side row, and false if they cannot form one.
	Cell(items []int32, side []float64) (Cell, bool)
	// Guess reports promising sets of groups, starting from the seeds. It tries
	// harder the greater the effort, which starts at 1.
	Guess(q *Query, seeds [][]int32, effort int, found func(groups []int32))
	// List reports every set of groups whose best cell has a profit above the floor less
	// [Query.Noise], and whether it got through them all. It stops when found returns false.
	// Only where there are side rows should a set come twice. Other threads may share the
	// search, so it reports only the sets of the subtrees that [Query.Claim] gives it.
	List(q *Query, floor float64, found func(groups []int32) bool) bool
}

// Model is a partitioning problem. Once the items are partitioned, the best use
// of the side rows must be no worse than any fractional one.
//
// If it has a Recruit, several threads may call its Incumbent, Bound and Spend at once.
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

	// Recruit, if not nil, is [solve.Search.Recruit].
	Recruit func(help func(solve.Availability))

	// Journal, if not nil, keeps the open nodes, and may hold those of an earlier solve to go on from.
	// Question must then differ between any two models whose cells or values do: see [Question].
	Journal  *Journal
	Question string
}

// solver is the state of one solve.
type solver struct {
	*Model
	queue
	race          race
	stopped       atomic.Bool
	spent         atomic.Int64            // the work of all threads
	highestTarget atomic.Pointer[float64] // of all that have been used
	accepting     sync.Mutex              // lets one thread at a time call Accept
}

// Solve reports whether it has proved that no design beats the incumbent by more than is negligible.
func (m *Model) Solve() bool {
	s := &solver{Model: m}
	s.changed = sync.NewCond(&s.mu)
	s.target() // so that there is a highest one
	s.plant()
	s.working = 1
	if m.Recruit != nil {
		m.Recruit(s.work)
		defer m.Recruit(nil)
	}
	s.asTask(s.queueNodes)
	s.work(solve.Idle)

	s.change(func() { s.waiting = nil }) // a journal keeps the solver, and has no use for masters and pools
	if s.stopped.Load() || s.highestBound() > s.target() {
		return false
	}
	if m.Record != nil {
		m.Record(s.tree())
	}
	return true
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
	target := value + margin
	for {
		highest := s.highestTarget.Load()
		if highest != nil && *highest >= target || s.highestTarget.CompareAndSwap(highest, new(target)) {
			return target
		}
	}
}

// epsilon is a profit too small to be worth a column. If every cell of a design had
// that much, it would still take up only a small part of the margin.
func (s *solver) epsilon() float64 {
	const shareOfMargin = 0.125
	_, margin := s.margin()
	return min(convergence*s.Scale, shareOfMargin*margin) / float64(s.MaxCells)
}

func (s *solver) spend(work int) bool {
	s.spent.Add(int64(work))
	if !s.stopped.Load() && !s.Spend(work) {
		s.stopped.Store(true)
	}
	return !s.stopped.Load()
}
