package cover

// Column generation. The master's duals price the rows, and cells with a profit at those prices
// join the master, until there are none. Quick guesses find most of them; only an exhaustive
// search gives a bound (see the package's comment).
//
// The duals swing widely, so cells are sought at prices between them and the best prices so
// far, the centre (Wentges, 1997). That changes which cells are found, and never a bound's validity.

import (
	"cmp"
	"slices"

	"github.com/cellwright/cellwright/internal/solve/lp"
)

const (
	// The centre's weight in the prices at which cells are sought. It falls by a step each time
	// that those prices bring nothing, so the third try is at the duals themselves.
	firstSmoothing = 0.7
	smoothingStep  = 0.35

	// The efforts of a pricer's guesses: the usual one, and the last before an exhaustive search.
	usualEffort = 1
	highEffort  = 8

	// A round of cuts has stalled if it closes less than this share of the gap. Cuts at the root
	// serve the whole tree, so more patience pays there.
	rootProgress, rootStalls     = 0.015, 2
	branchProgress, branchStalls = 0.1, 1

	// plentyOfCells ends an exhaustive search early: the prices are plainly not yet right.
	plentyOfCells = 60

	// longSearch is the work after which a first bound is overdue. See [node.approach].
	longSearch = 300_000
)

// tighten lowers the node's bound as far as pays, by pricing, listing and cuts.
func (n *node) tighten() {
	if !n.open() {
		return
	}
	if n.pending != nil {
		n.decide(*n.pending)
		n.pending = nil
	}
	if n.searching != nil {
		n.goOn()
	}
	// The first bound comes before any cut, as cuts make the search for it slower.
	n.generate(n.bound == lp.Inf || n.proof == nil && len(n.cuts) == 0)
	if !n.open() {
		return
	}
	if n.depth == 0 {
		n.list(quickPool)
	}
	n.cutWhileItPays()
	if n.open() && (n.pool == nil || n.shortlist != nil || n.proof == nil) {
		n.generate(true)
	}
	if n.open() {
		n.list(n.worthListing())
	}
}

func (n *node) cutWhileItPays() {
	progress, stallsLeft := rootProgress, rootStalls
	if n.depth > 0 {
		progress, stallsLeft = branchProgress, branchStalls
	}
	for n.open() && stallsLeft > 0 && !n.integral() {
		before := n.value()
		if !n.addCuts() {
			return
		}
		n.generate(false)
		if before-n.value() < progress*(before-n.target()) {
			stallsLeft--
		}
	}
}

// centre is the best prices so far.
type centre struct {
	prices   prices  // nil at first
	estimate float64 // the bound that they give, if the guesses have missed no cell
}

// generate adds cells until the pricer's guesses bring no more, or until the node
// is closed. With certify it ends on an exhaustive search, and so with a bound.
func (n *node) generate(certify bool) {
	best := centre{estimate: lp.Inf}
	for n.open() {
		duals := n.solveMaster()
		if duals == nil {
			return
		}
		n.thin()
		added := 0
		if n.pool != nil {
			added = n.pricePool(duals, certify)
		} else {
			n.keepWarm()
			added = n.price(duals, &best, certify)
		}
		if added == 0 {
			return
		}
	}
}

// price tries ever harder to find cells with a profit at the duals, and returns how many it added.
func (n *node) price(duals prices, best *centre, certify bool) int {
	smoothing, effort := firstSmoothing, usualEffort
	for n.open() {
		y := mix(best.prices, duals, smoothing)
		if best.prices == nil && n.depth == 0 && n.bound == lp.Inf && n.Guide != nil {
			y = n.guide()
		}
		cells := n.guess(y, effort)
		if raised := n.raise(y, cells); raised.estimate < best.estimate {
			*best = raised
		}
		if best.estimate <= n.target() && n.value() <= n.target() {
			cells = n.tryToClose(best)
		}
		added := n.addBest(cells, duals)
		switch {
		case added > 0:
			return added
		case smoothing > 0:
			smoothing = max(0, smoothing-smoothingStep)
		case effort == usualEffort:
			effort = highEffort
		case !certify && n.value() > n.target():
			return 0
		default:
			return n.addBest(n.search(duals), duals)
		}
	}
	return 0
}

// tryToClose seeks a bound at a centre that promises to close the node, and returns the cells that
// stood in the way. Whatever room there is below the target makes the search shorter.
func (n *node) tryToClose(best *centre) []Cell {
	y := n.lift(best.prices, (n.target()-best.estimate)/2)
	cells := n.guess(y, highEffort)
	if !n.anyProfit(cells, y) {
		cells = n.search(y)
	}
	*best = n.raise(y, cells)
	// These prices have had their turn, so only new ones may bring another try.
	best.estimate = max(best.estimate, n.target()+n.leastUsefulProfit())
	return cells
}

// mix is the duals, moved by a share of the way to the centre.
func mix(centre, duals prices, smoothing float64) prices {
	y := slices.Clone(duals)
	for row := range centre {
		y[row] += smoothing * (centre[row] - y[row])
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

// raise lifts the prices until none of these cells has a profit.
func (n *node) raise(y prices, cells []Cell) centre {
	perItem := 0.0
	for _, c := range cells {
		perItem = max(perItem, n.profit(c, y, 0)/float64(len(c.Items)))
	}
	y = n.lift(y, perItem*float64(n.Items))
	return centre{prices: y, estimate: n.worth(y)}
}

func (n *node) anyProfit(cells []Cell, y prices) bool {
	least := n.epsilon()
	return slices.ContainsFunc(cells, func(c Cell) bool { return n.profit(c, y, 0) > least })
}

// guess asks the pricer for promising cells, starting from those of the master's basis.
func (n *node) guess(y prices, effort int) (cells []Cell) {
	var seeds [][]int32
	for k, c := range n.cells {
		if n.banned(n.artificials+k) || !n.master.Basic(n.artificials+k) {
			continue
		}
		groups := make([]int32, len(c.Items))
		for i, item := range c.Items {
			groups[i] = n.groupOf[item]
		}
		slices.Sort(groups)
		seeds = append(seeds, slices.Compact(groups))
	}
	q := n.query(y)
	seen := map[[2]uint64]bool{}
	n.pricer.Guess(q, seeds, effort, func(groups []int32) {
		items := q.items(groups)
		key := fingerprint(items)
		if seen[key] {
			return
		}
		seen[key] = true
		if c, ok := n.pricer.Cell(items, q.Side); ok {
			cells = append(cells, c)
		}
	})
	return cells
}

// search looks exhaustively for profitable cells. If there are few, it sees them all and so gives a bound.
func (n *node) search(y prices) []Cell {
	// The floor stays clear of the noise, or the many cells of no profit would all be reported.
	return n.searchBy(n.newListing(y, max(n.epsilon(), 2*n.noise(y)), plentyOfCells))
}

func (n *node) searchBy(l *listing) (cells []Cell) {
	y := l.y
	l.watch = func(work int) (finished bool) {
		if l.overtaken(work) {
			return true
		}
		if work > longSearch && !n.approached && n.bound == lp.Inf {
			n.approach(y)
		}
		return false
	}
	complete := l.runNoting(false)
	for _, place := range l.found.cells.selected {
		cells = append(cells, n.withSideRows(l.found.cells.store.at(place, nil), y))
	}
	if !complete {
		return cells
	}
	greatestProfit := l.floor
	for _, c := range cells {
		greatestProfit = max(greatestProfit, n.profit(c, y, 0))
	}
	n.proofWork = int(l.work.Load())
	n.certify(y, greatestProfit)
	return cells
}

// approach gives looser bounds while the first one is awaited, which may be for hours.
// Higher prices are much quicker to search under, so it comes down to y by halves.
func (n *node) approach(y prices) {
	const firstLift, lastLift = 1.0 / 4, 1.0 / 128 // as shares of the scale
	n.approached = true
	for share := firstLift; share >= lastLift; share /= 2 {
		lifted := n.lift(y, share*n.Scale)
		l := n.newListing(lifted, 0, 1)
		l.watch = l.overtaken
		if noneProfitable := l.run(); !noneProfitable {
			return
		}
		n.bound = n.lagrangianBound(lifted, 0)
		n.boundBy = n.recorded(lifted, 0)
		n.publish()
	}
}

// certify records prices under which no cell has more than the given profit.
func (n *node) certify(y prices, greatestProfit float64) {
	n.proof = y
	n.proofProfit = greatestProfit
	n.proofBound = n.lagrangianBound(y, greatestProfit)
	if n.proofBound < n.bound {
		n.bound = n.proofBound
		n.boundBy = n.recorded(y, greatestProfit)
		n.publish()
	}
}

// addBest adds the most profitable of the cells, about one for each row, and returns how many.
func (n *node) addBest(cells []Cell, duals prices) int {
	const beyondItems = 20
	var useful []lp.Term
	floor := n.leastUsefulProfit()
	for k, c := range cells {
		if profit := n.profit(c, duals, floor); profit > floor {
			useful = append(useful, lp.Term{Index: k, Value: profit})
		}
	}
	slices.SortStableFunc(useful, func(a, b lp.Term) int { return cmp.Compare(b.Value, a.Value) })
	useful = useful[:min(len(useful), n.Items+beyondItems)]
	for _, t := range useful {
		n.add(cells[t.Index])
	}
	return len(useful)
}
