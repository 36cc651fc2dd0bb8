package cover

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve/lp"
)

// node is the master problem, which is the relaxation over the cells found so far, under some
// branching decisions. Artificial columns keep it feasible until there are enough cells.
type node struct {
	*solver
	leaf
	entry         *leaf  // what the queue knows of it
	spentWhenWarm int64  // see [node.keepWarm]
	pricer        Pricer // of the thread that has it in hand

	master      *lp.Simplex // the artificial columns, and then the cells
	artificials int
	penalty     float64 // the cost of an artificial column
	cells       []Cell
	largestCell float64 // the greatest size of any cell's value so far
	cuts        []cut
	cutsOf      [][]int32 // by item
	held        []int8    // scratch, by cut

	groups  [][]int32 // the items that branching has joined
	groupOf []int32
	apart   [][2]int32 // the items that it has separated
	depth   int
	pending *decision // the last of its path, until the thread that takes the node has applied it

	proof       prices  // the prices behind the last exhaustive search
	proofProfit float64 // the greatest profit under them
	proofBound  float64 // the bound that they gave
	proofWork   int     // the work of that search
	approached  bool    // see [node.approach]

	pool      *pool    // every cell that can still matter, once they have been listed
	shortlist []uint32 // the places of its most promising cells, or nil
	failedGap float64  // the gap at which listing last failed
}

const (
	// looseLimit is an upper bound on a column that never binds, and so leaves the duals to the rows.
	looseLimit = 2

	// The penalty starts low, as a share of the scale, because it caps the early duals and so
	// steadies them. It grows only if the master ends on an artificial column.
	firstPenalty   = 0.25
	penaltyGrowth  = 16
	highestPenalty = 1e4

	// pivotWorkPerStep converts the simplex method's count of work into nodes of a pricer's search.
	pivotWorkPerStep = 400
)

// newRoot returns the node that has every cell in play. It has no master yet.
func newRoot(s *solver, pricer Pricer) *node {
	n := &node{solver: s, pricer: pricer, failedGap: lp.Inf}
	for item := range int32(s.Items) {
		n.groups = append(n.groups, []int32{item})
		n.groupOf = append(n.groupOf, item)
	}
	return n
}

// buildMaster starts from the leaf's warm start, or else from the model's design and the cells of one item.
func (n *node) buildMaster() {
	s := n.solver
	n.proof = nil
	warm := n.warm
	if warm == nil {
		warm = &warmStart{Cells: n.firstCells(), Penalty: firstPenalty * s.Scale}
	}
	n.penalty = warm.Penalty
	n.cuts = slices.Clone(warm.Cuts)
	n.indexCuts()
	n.master = &lp.Simplex{Spend: func(work int) bool { return s.spend(1 + work/pivotWorkPerStep) }}
	for row := range s.firstCut() + len(n.cuts) {
		limits := s.limits(row)
		n.master.AddRow(lp.Row{Low: limits.Low, High: limits.High})
		if limits.Low > 0 {
			n.master.AddColumn(n.penalty, 0, looseLimit*limits.Low, []lp.Term{{Index: row, Value: 1}})
			n.artificials++
		}
	}
	for _, c := range warm.Cells {
		n.add(c)
	}
	for at := n.path; at != nil; at = at.before {
		if at.narrowing == nil {
			n.ban(at.decision.excludes)
		}
	}
}

func (n *node) firstCells() (cells []Cell) {
	side := n.sidePrices(n.guide())
	for _, items := range slices.Concat(n.Start, n.groups) {
		if c, ok := n.pricer.Cell(items, side); ok {
			cells = append(cells, c)
		}
	}
	return cells
}

// open reports whether the node may still hold a better design, and the search may go on.
func (n *node) open() bool { return !n.stopped.Load() && n.bound > n.target() }

// guide is the model's guess at the prices.
func (n *node) guide() prices {
	y := make(prices, n.firstCut()+len(n.cuts))
	copy(y, n.Guide)
	copy(n.sidePrices(y), n.GuideSide)
	return y
}

func (n *node) clone() *node {
	c := *n
	c.master = n.master.Clone()
	c.cells = slices.Clone(n.cells)
	c.cuts = slices.Clone(n.cuts)
	c.held = slices.Clone(n.held)
	c.apart = slices.Clip(n.apart)
	c.proof = slices.Clone(n.proof)
	return &c
}

// add gives the master a column for a cell.
func (n *node) add(c Cell) {
	const usualCuts = 3
	terms := make([]lp.Term, 0, len(c.Items)+1+len(c.Side)+usualCuts)
	for _, item := range c.Items {
		terms = append(terms, lp.Term{Index: int(item), Value: 1})
	}
	terms = append(terms, lp.Term{Index: n.countRow(), Value: 1})
	for _, t := range c.Side {
		terms = append(terms, lp.Term{Index: n.firstSide() + t.Index, Value: t.Value})
	}
	n.eachCut(c.Items, func(k int32) {
		terms = append(terms, lp.Term{Index: n.firstCut() + int(k), Value: 1})
	})
	n.master.AddColumn(-c.Value, 0, looseLimit, terms)
	n.cells = append(n.cells, c)
	n.largestCell = max(n.largestCell, math.Abs(c.Value))
}

// solveMaster returns the duals, or nil if the node cannot go on.
func (n *node) solveMaster() prices {
	if n.master.Solve() != lp.Optimal {
		return nil
	}
	y := make(prices, n.master.Rows())
	for row := range y {
		y[row] = -n.master.Dual(row)
	}
	return y
}

// value is what the master is worth with the cells that it has.
func (n *node) value() float64 { return -n.master.Objective() }

// chosen yields the cells that the master uses, with their shares.
func (n *node) chosen(yield func(Cell, float64) bool) {
	for k, c := range n.cells {
		share := n.master.Value(n.artificials + k)
		if share > unused && !yield(c, share) {
			return
		}
	}
}

// integral reports whether the master uses only whole cells.
func (n *node) integral() bool {
	for _, share := range n.chosen {
		if isFractional(share) {
			return false
		}
	}
	return true
}

// ban keeps the master from using the unwanted cells.
func (n *node) ban(unwanted func(Cell) bool) {
	for k, c := range n.cells {
		if unwanted(c) {
			n.master.SetBounds(n.artificials+k, 0, 0)
		}
	}
}

func (n *node) banned(column int) bool {
	_, high := n.master.Bounds(column)
	return high == 0
}

// thin drops the banned cells and, from a crowded master, the least profitable ones.
func (n *node) thin() {
	// Every pivot looks at every column, but a cell that is dropped may have to be found again.
	const crowdedPerRow, crowdedAtLeast, keptPerRow = 8, 100, 4
	rows := n.master.Rows()
	dropped := make([]bool, n.artificials+len(n.cells))
	for column := n.artificials; column < len(dropped); column++ {
		dropped[column] = n.banned(column) && !n.master.Basic(column)
	}
	if len(n.cells) > crowdedPerRow*rows+crowdedAtLeast {
		idle := n.idleColumns()
		tie := n.leastUsefulProfit()
		for _, t := range idle[min(len(idle), keptPerRow*rows):] {
			dropped[t.Index] = t.Value > tie // dropping ties could cycle
		}
	}
	if slices.Contains(dropped, true) {
		n.master.Remove(dropped, nil)
		n.cells = lp.Without(n.cells, dropped[n.artificials:])
	}
}

// idleColumns are those of the cells that are neither basic nor banned, with their reduced costs, the lowest first.
func (n *node) idleColumns() (idle []lp.Term) {
	for column := n.artificials; column < n.artificials+len(n.cells); column++ {
		if !n.master.Basic(column) && !n.banned(column) {
			idle = append(idle, lp.Term{Index: column, Value: n.master.ReducedCost(column)})
		}
	}
	slices.SortFunc(idle, func(a, b lp.Term) int { return cmp.Compare(a.Value, b.Value) })
	return idle
}

// leastUsefulProfit is what a cell must exceed to be worth adding to the master.
func (n *node) leastUsefulProfit() float64 {
	return max(n.epsilon(), masterResolution*max(n.penalty, n.largestCell))
}

// offerPartition hands over the cells of a master in which no pair is undecided, if they cover
// all items. It reports whether the incumbent became better.
func (n *node) offerPartition() bool {
	var cells [][]int32
	seen := map[[2]uint64]bool{}
	covered := 0
	for c, share := range n.chosen {
		key := fingerprint(c.Items)
		if share > integrality && !seen[key] {
			seen[key] = true
			cells = append(cells, c.Items)
			covered += len(c.Items)
		}
	}
	before := n.target()
	if covered == n.Items {
		n.accepting.Lock()
		defer n.accepting.Unlock()
		n.Accept(cells)
	}
	return n.target() > before
}

// raisePenalty makes the artificial columns dearer if the master uses one, and reports whether it did.
func (n *node) raisePenalty() bool {
	inUse := false
	for column := range n.artificials {
		inUse = inUse || n.master.Value(column) > unused
	}
	if !inUse || n.penalty > highestPenalty*n.Scale {
		return false
	}
	n.penalty *= penaltyGrowth
	for column := range n.artificials {
		n.master.SetCost(column, n.penalty)
	}
	return true
}
