package cover

import (
	"cmp"
	"slices"

	"github.com/cellwright/cellwright/internal/solve/lp"
)

// tighten lowers the node's bound as far as pays, by pricing, listing and cuts.
func (n *node) tighten() {
	open := func() bool { return !n.stopped && n.bound > n.target() }
	if !open() {
		return
	}
	// The first bound comes before any cut, as cuts make the search for it slower.
	if n.generate(n.proof == nil); !open() {
		return
	}
	if n.depth == 0 {
		n.list(quickPool)
	}
	for stalls := 0; open() && stalls < 2 && !n.whole(); {
		before := n.value()
		if !n.addCuts() {
			break
		}
		n.generate(false)
		patience := 0.015
		if n.depth > 0 {
			patience = 0.1
		}
		if before-n.value() < patience*(before-n.target()) {
			stalls += 1 + min(n.depth, 1)
		}
	}
	if open() && (n.pool == nil || n.proof == nil) {
		n.generate(true)
	}
	if open() {
		n.list(n.worthListing())
	}
}

// value is what the master is worth with the cells that it has.
func (n *node) value() float64 { return -n.master.Objective() }

func (n *node) whole() bool {
	for _, x := range n.chosen {
		if x > fraction && x < 1-fraction {
			return false
		}
	}
	return true
}

// generate adds cells until the pricer's guesses bring no more, or until the node
// is closed. With certify it ends on an exhaustive search, and so with a bound.
//
// The master's duals swing widely, so cells are sought at prices between those and
// the best prices so far, the centre (Wentges, 1997).
func (n *node) generate(certify bool) {
	var centre prices
	promise, caution, effort := lp.Inf, 0.0, 1
	for duals := prices(nil); !n.stopped && n.bound > n.target(); {
		if duals == nil {
			if duals = n.solveMaster(); duals == nil {
				return
			}
			n.thin()
			caution, effort = 0.7, 1
		}
		if n.pool != nil {
			if n.pricePool(duals) == 0 {
				return
			}
			duals = nil
			continue
		}
		y := mix(centre, duals, caution)
		if centre == nil && n.depth == 0 && n.proof == nil && n.Guide != nil {
			y = n.guide()
		}
		cells := n.guess(y, effort)
		if raised, estimate := n.raise(y, cells); estimate < promise {
			centre, promise = raised, estimate
		}
		if promise <= n.target() && n.value() <= n.target() {
			// Whatever room there is below the target makes the search shorter.
			y = n.lift(centre, (n.target()-promise)/2)
			if cells = n.guess(y, 8); !n.anyProfit(cells, y) {
				cells = n.search(y)
			}
			centre, promise = n.raise(y, cells)
			promise = max(promise, n.target()+n.epsilon())
		}
		switch {
		case n.addBest(cells, duals) > 0:
			duals = nil
		case caution > 0:
			caution = max(0, caution-0.35)
		case effort == 1:
			effort = 8
		case !certify && n.value() > n.target():
			return
		case n.addBest(n.search(duals), duals) > 0:
			duals = nil
		default:
			return
		}
	}
}

func mix(centre, duals prices, caution float64) prices {
	y := slices.Clone(duals)
	for row := range centre {
		y[row] += caution * (centre[row] - y[row])
	}
	return y
}

// lift adds to the prices' worth, in equal shares for the items.
func (n *node) lift(y prices, amount float64) prices {
	y = slices.Clone(y)
	for item := range n.Items {
		y[item] += amount / float64(n.Items)
	}
	return y
}

// raise lifts the prices until none of these cells has a profit, and returns them with their worth.
func (n *node) raise(y prices, cells []Cell) (prices, float64) {
	each := 0.0
	for _, c := range cells {
		each = max(each, n.profit(c, y, 0)/float64(len(c.Items)))
	}
	y = n.lift(y, each*float64(n.Items))
	return y, n.worth(y)
}

func (n *node) anyProfit(cells []Cell, y prices) bool {
	return slices.ContainsFunc(cells, func(c Cell) bool { return n.profit(c, y, 0) > n.epsilon() })
}

// collector turns the sets that a pricer reports into distinct cells. Remembering
// them takes more memory than a pool does, so it is done only where sets may repeat.
func (n *node) collector(q *Query, mayRepeat bool, keep func(Cell)) func(groups []int32) {
	seen := map[[2]uint64]bool{}
	return func(groups []int32) {
		items := q.items(groups)
		if mayRepeat {
			key := fingerprint(items)
			if seen[key] {
				return
			}
			seen[key] = true
		}
		if c, ok := n.Pricer.Cell(items, q.Side); ok {
			keep(c)
		}
	}
}

func (n *node) guess(y prices, effort int) (cells []Cell) {
	var seeds [][]int32
	for k, c := range n.cells {
		if _, high := n.master.Bounds(n.artificials + k); high > 0 && n.master.Basic(n.artificials+k) {
			groups := make([]int32, len(c.Items))
			for i, item := range c.Items {
				groups[i] = n.groupOf[item]
			}
			slices.Sort(groups)
			seeds = append(seeds, slices.Compact(groups))
		}
	}
	q := n.query(y)
	n.Pricer.Guess(q, seeds, effort, n.collector(q, true, func(c Cell) { cells = append(cells, c) }))
	return cells
}

// search looks exhaustively for profitable cells. If there are few, it sees them all and so gives a bound.
func (n *node) search(y prices) (cells []Cell) {
	const plenty, long = 60, 300_000
	q := n.query(y)
	work := 0
	q.Spend = func(more int) bool {
		if work += more; work > long && !n.approached && n.bound == lp.Inf {
			n.approach(y)
		}
		return n.spend(more)
	}
	collect := n.collector(q, true, func(c Cell) { cells = append(cells, c) })
	complete := n.Pricer.List(q, n.epsilon(), func(groups []int32) bool {
		collect(groups)
		return len(cells) < plenty
	})
	if complete && !n.stopped {
		most := n.epsilon()
		for _, c := range cells {
			most = max(most, n.profit(c, y, 0))
		}
		n.effort = work
		n.certify(y, most)
	}
	return cells
}

// approach gives looser bounds while the first one is awaited, which may be for hours.
// Higher prices are much quicker to search under, so it comes down to y by halves.
func (n *node) approach(y prices) {
	const first, last = 4, 128
	n.approached = true
	for share := first; share <= last && !n.stopped; share *= 2 {
		lifted := n.lift(y, n.Scale/float64(share))
		if !n.Pricer.List(n.query(lifted), 0, func([]int32) bool { return false }) || n.stopped {
			return
		}
		n.bound = n.worth(lifted)
		n.report(n.bound)
	}
}

// certify records prices under which no cell has more than the given profit.
func (n *node) certify(y prices, most float64) {
	n.proof, n.slack = y, n.worth(y)+float64(n.MaxCells)*most
	if n.slack < n.bound {
		n.bound = n.slack
		n.report(n.bound)
	}
}

// addBest adds the most profitable of the cells, and returns how many.
func (n *node) addBest(cells []Cell, duals prices) int {
	var useful []lp.Term
	floor := max(n.epsilon(), 2e-11*n.penalty) // the master would not take less
	for k, c := range cells {
		if profit := n.profit(c, duals, floor); profit > floor {
			useful = append(useful, lp.Term{Index: k, Value: profit})
		}
	}
	slices.SortStableFunc(useful, func(a, b lp.Term) int { return cmp.Compare(b.Value, a.Value) })
	useful = useful[:min(len(useful), n.Items+20)]
	for _, t := range useful {
		n.add(cells[t.Index])
	}
	return len(useful)
}
