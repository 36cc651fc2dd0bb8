package cover

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve/lp"
)

// node is the master problem under some branching decisions.
type node struct {
	*solver
	master      *lp.Simplex // the artificial columns, and then the cells
	artificials int
	penalty     float64 // the cost of an artificial column
	cells       []Cell
	cuts        []cut
	cutsOf      [][]int32 // by item
	held        []int8    // scratch, by cut

	groups  [][]int32
	groupOf []int32
	apart   [][2]int32
	depth   int

	pool   *pool // every cell that can still matter, once they have been listed
	bound  float64
	proof  prices  // the prices behind the last exhaustive search
	slack  float64 // the bound that they gave
	effort int     // the work of that search
	listed float64 // the gap at which listing last failed
}

// loose is an upper bound on a cell's column that never binds, and so leaves the duals to the rows.
const loose = 2

func newNode(s *solver) *node {
	n := &node{solver: s, master: &lp.Simplex{}, penalty: s.Scale / 4, bound: lp.Inf, listed: lp.Inf, cutsOf: make([][]int32, s.Items)}
	n.master.Spend = func(work int) bool { return s.spend(1 + work/400) }
	for row := range s.firstCut() {
		limits := s.limits(row)
		n.master.AddRow(lp.Row{Low: limits.Low, High: limits.High})
		if limits.Low > 0 {
			n.master.AddColumn(n.penalty, 0, loose*limits.Low, []lp.Term{{Index: row, Value: 1}})
			n.artificials++
		}
	}
	start := slices.Clone(s.Start)
	for item := range int32(s.Items) {
		n.groups, n.groupOf = append(n.groups, []int32{item}), append(n.groupOf, item)
		start = append(start, []int32{item})
	}
	side := s.sidePrices(n.guide())
	for _, items := range start {
		if c, ok := s.Pricer.Cell(items, side); ok {
			n.add(c)
		}
	}
	return n
}

func (n *node) guide() prices {
	y := make(prices, n.firstCut()+len(n.cuts))
	copy(y, n.Guide)
	copy(n.sidePrices(y), n.GuideSide)
	return y
}

func (n *node) clone() *node {
	c := *n
	c.master, c.cells, c.cuts = n.master.Clone(), slices.Clone(n.cells), slices.Clone(n.cuts)
	c.apart, c.proof = slices.Clip(n.apart), slices.Clone(n.proof)
	return &c
}

func (n *node) add(c Cell) {
	terms := make([]lp.Term, 0, len(c.Items)+len(c.Side)+4)
	for _, item := range c.Items {
		terms = append(terms, lp.Term{Index: int(item), Value: 1})
	}
	terms = append(terms, lp.Term{Index: n.countRow(), Value: 1})
	for _, t := range c.Side {
		terms = append(terms, lp.Term{Index: n.firstSide() + t.Index, Value: t.Value})
	}
	n.eachCut(c.Items, func(k int32) { terms = append(terms, lp.Term{Index: n.firstCut() + int(k), Value: 1}) })
	n.master.AddColumn(-c.Value, 0, loose, terms)
	n.cells = append(n.cells, c)
}

// solveMaster returns the duals, or nil if the node cannot go on.
func (n *node) solveMaster() prices {
	if status := n.master.Solve(); status != lp.Optimal {
		return nil
	}
	y := make(prices, n.master.Rows())
	for row := range y {
		y[row] = -n.master.Dual(row)
	}
	return y
}

// thin drops the banned cells and, from a crowded master, the least profitable ones.
func (n *node) thin() {
	rows := n.master.Rows()
	crowded := len(n.cells) > 8*rows+100
	marked := make([]bool, n.artificials+len(n.cells))
	var idle []lp.Term
	for j := n.artificials; j < len(marked); j++ {
		if _, high := n.master.Bounds(j); !n.master.Basic(j) && high == 0 {
			marked[j] = true
		} else if crowded && !n.master.Basic(j) {
			idle = append(idle, lp.Term{Index: j, Value: n.master.ReducedCost(j)})
		}
	}
	slices.SortFunc(idle, func(a, b lp.Term) int { return cmp.Compare(a.Value, b.Value) })
	for _, t := range idle[min(len(idle), 4*rows):] {
		marked[t.Index] = t.Value > n.epsilon() // dropping ties could cycle
	}
	if slices.Contains(marked, true) {
		n.master.Remove(marked, nil)
		n.cells = lp.Without(n.cells, marked[n.artificials:])
	}
}

// epsilon is a profit too small to be worth a column.
func (s *solver) epsilon() float64 {
	tiny := Tolerance * s.Scale
	if s.Step > 0 {
		tiny = min(tiny, s.Step/2)
	}
	return tiny / float64(4*s.MaxCells)
}

// decide puts two items together or apart in all that follows.
func (n *node) decide(a, b int32, together bool) {
	n.depth++
	if together {
		keep, gone := n.groupOf[a], n.groupOf[b]
		groups := slices.Clone(n.groups)
		groups[keep] = slices.Concat(groups[keep], groups[gone])
		n.groups, n.groupOf = slices.Delete(groups, int(gone), int(gone)+1), make([]int32, n.Items)
		for group, items := range n.groups {
			for _, item := range items {
				n.groupOf[item] = int32(group)
			}
		}
	} else {
		n.apart = append(n.apart, [2]int32{a, b})
	}
	n.narrow(func(c Cell) bool {
		hasA, hasB := slices.Contains(c.Items, a), slices.Contains(c.Items, b)
		return together && hasA != hasB || !together && hasA && hasB
	})
}

func (n *node) ban(unwanted func(Cell) bool) {
	for k, c := range n.cells {
		if unwanted(c) {
			n.master.SetBounds(n.artificials+k, 0, 0)
		}
	}
}

const fraction = 1e-6

// chosen yields the cells that the master uses, with their shares.
func (n *node) chosen(yield func(Cell, float64) bool) {
	for k, c := range n.cells {
		if x := n.master.Value(n.artificials + k); x > 1e-9 && !yield(c, x) {
			return
		}
	}
}

// sharing is how much of a cell each two items share, at [a*Items+b].
func (n *node) sharing() []float64 {
	shared := make([]float64, n.Items*n.Items)
	for c, x := range n.chosen {
		for _, a := range c.Items {
			for _, b := range c.Items {
				shared[int(a)*n.Items+int(b)] += x
			}
		}
	}
	return shared
}

// choosePair finds two items to branch on. It tries the most undecided pairs on
// the master as it stands, and takes the one that costs it the most on both sides.
func (n *node) choosePair() (a, b int32, fractional bool) {
	shared := n.sharing()
	var pairs []lp.Term
	for i, first := range n.groups {
		for _, second := range n.groups[:i] {
			if at := int(first[0])*n.Items + int(second[0]); shared[at] > fraction && shared[at] < 1-fraction {
				pairs = append(pairs, lp.Term{Index: at, Value: math.Abs(shared[at] - 0.6)})
			}
		}
	}
	slices.SortStableFunc(pairs, func(p, q lp.Term) int { return cmp.Compare(p.Value, q.Value) })
	const trials, pivots = 8, 60
	used := map[int32]bool{}
	best, now := -1.0, n.master.Objective()
	for _, pair := range pairs {
		u, v := int32(pair.Index/n.Items), int32(pair.Index%n.Items)
		if used[u] || used[v] || len(used) == 2*trials {
			continue
		}
		used[u], used[v] = true, true
		score := 1.0
		for _, together := range []bool{true, false} {
			trial := *n
			trial.master, trial.pool, trial.apart = n.master.Clone(), nil, nil
			trial.decide(u, v, together)
			trial.master.SolveWithin(lp.Inf, pivots)
			score *= min(max(trial.master.Objective()-now, n.epsilon()), 2*(-now-n.target())+n.epsilon())
		}
		if score > best || !fractional {
			a, b, best, fractional = u, v, score, true
		}
	}
	return a, b, fractional
}

// acceptOrPenalise handles a master in which no pair is undecided: it offers the
// partition, or makes the artificial columns dearer. It reports whether that changed anything.
func (n *node) acceptOrPenalise() bool {
	var cells [][]int32
	seen, covered := map[[2]uint64]bool{}, 0
	for c, x := range n.chosen {
		if key := fingerprint(c.Items); x > fraction && !seen[key] {
			cells, seen[key], covered = append(cells, c.Items), true, covered+len(c.Items)
		}
	}
	before := n.target()
	if covered == n.Items {
		n.Accept(cells)
	}
	if n.target() > before {
		return true
	}
	artificial := false
	for j := range n.artificials {
		artificial = artificial || n.master.Value(j) > 1e-9
	}
	if !artificial || n.penalty > 1e4*n.Scale {
		return false
	}
	n.penalty *= 16
	for j := range n.artificials {
		n.master.SetCost(j, n.penalty)
	}
	return true
}
