package cover

// Listing by reduced cost (Baldacci, Christofides and Mingozzi, 2008). Under prices that gave
// the bound B, a design that holds a cell of profit p ≤ 0 is worth at most B + p. So each cell of
// a design that beats the target T has a profit above T − B. Where those cells are few enough
// to keep, pricing becomes a scan of them.

import "slices"

const (
	// The most cells that are listed: before any cut, after the cuts, and where pricing is slow.
	quickPool = 50_000
	largePool = 1_500_000
	hugePool  = 16_000_000

	// sideRowCost is how many times more it costs to look at a cell whose side rows must be chosen.
	sideRowCost = 20

	// Listing that has failed is tried again once the gap is down to this share of what it was.
	retryGap = 0.6

	// A listing is dear where one exhaustive pricing takes more work than this. It then starts
	// again if a better incumbent brings the gap down to this share of what it was.
	dearSearch = 1_000_000
	restartGap = 0.95

	// Where pricing is slow, a pool may have so many cells for each unit of the work of one pricing.
	cellsPerWorkUnit = 8

	// Listing gives up after the work of this many exhaustive pricings, plus so much for each cell.
	listingSearches    = 40
	listingWorkPerCell = 4

	// A scan pays for its cells in batches, at so many cells for a unit of work.
	scanBatch        = 4096
	scansPerWorkUnit = 16

	// A pool of more cells than this gets a shortlist, of those whose loss is within this share of the gap.
	worthShortlisting = 5_000
	shortlistGap      = 0.3
)

// pool is a list of cells. Nodes share the store, and each has its own selection from it.
type pool struct {
	store    *packedCells
	selected []uint32
}

// scan shows some places of the pool to visit, and reports whether the budget let it get through them all.
func (n *node) scan(places []uint32, visit func(place uint32)) bool {
	for batch := range slices.Chunk(places, scanBatch) {
		if !n.spend(len(batch) / scansPerWorkUnit * (1 + len(n.Side)/2)) {
			return false
		}
		for _, place := range batch {
			visit(place)
		}
	}
	return true
}

// narrow takes unwanted cells out of the master, and out of the pool if there is one.
func (n *node) narrow(unwanted func(Cell) bool) {
	n.ban(unwanted)
	if n.pool == nil {
		return
	}
	kept := &pool{store: n.pool.store}
	n.shortlist = nil
	buffer := make([]int32, n.Items)
	complete := n.scan(n.pool.selected, func(place uint32) {
		if !unwanted(kept.store.at(place, buffer)) {
			kept.selected = append(kept.selected, place)
		}
	})
	if complete {
		n.pool = kept
	}
}

// profitFloor is the profit, at the prices of the proof, that each cell of a better design exceeds.
func (n *node) profitFloor() float64 { return n.target() - n.proofBound - n.epsilon() }

// withSideRows gives a listed cell its best use of the side rows.
func (n *node) withSideRows(c Cell, y prices) Cell {
	if len(n.Side) > 0 {
		c, _ = n.pricer.Cell(c.Items, n.sidePrices(y))
	}
	return c
}

// worthListing is the most cells that make a better pricer than the search does.
// Without a pool, every node below pays for that search again.
func (n *node) worthListing() int {
	return min(max(largePool, cellsPerWorkUnit*n.proofWork), hugePool)
}

// belowFloor returns a test for the cells that the last exhaustive search takes out of play.
func (n *node) belowFloor() func(Cell) bool {
	y, floor := n.proof, n.profitFloor()
	return func(c Cell) bool { return n.profit(n.withSideRows(c, y), y, floor) <= floor }
}

// noteNarrowing adds to the node's path that those cells are out of play.
func (n *node) noteNarrowing() {
	n.path = &step{before: n.path, narrowing: n.recorded(n.proof, n.proofProfit)}
	n.publish()
}

// roomFor is how many cells may be listed in place of so many without side rows.
func (n *node) roomFor(most int) int {
	if len(n.Side) > 0 {
		return most / sideRowCost
	}
	return most
}

// list replaces the pricer by a pool, if few enough cells are above the floor. A
// node that has a pool narrows it.
func (n *node) list(most int) {
	if len(n.proof) != n.master.Rows() {
		return // the cuts have changed since the proof
	}
	if n.pool != nil {
		n.noteNarrowing()
		n.narrow(n.belowFloor())
		n.solveMaster()
		return
	}
	most = n.roomFor(most)
	for n.open() && n.pool == nil {
		gap := -n.profitFloor()
		if gap > retryGap*n.failedGap {
			return
		}
		outdated := func() bool { return n.listingIsDear() && -n.profitFloor() < restartGap*gap }
		l := n.newListing(n.proof, -gap, most)
		l.mostWork = listingSearches*n.proofWork + listingWorkPerCell*most
		l.watch = func(int) (finished bool) {
			if outdated() {
				l.abandoned.Store(true)
			}
			return false
		}
		n.listPool(l)
		if n.pool == nil && !outdated() {
			if most > quickPool {
				n.failedGap = gap
			}
			return
		}
	}
}

// listingIsDear reports whether a better incumbent is worth more to a listing than another thread is.
// The cells above the floor can double with each step that the incumbent lacks of the optimum.
func (n *node) listingIsDear() bool { return n.proofWork > dearSearch }

// listPool gives the node a pool, unless its cells are too many or too slow to come.
func (n *node) listPool(l *listing) {
	if !n.listAndRecruit(func() bool { return l.runNoting(true) }) {
		return
	}
	n.pool = l.found.cells
	if _, worthSaving := l.savedBlocks(); worthSaving {
		n.listed = n.pool.store
	}
	n.noteNarrowing()
	n.ban(n.belowFloor())
	n.generate(true)
}

// listAndRecruit lists a pool. If it is the root's, the proof is in reach once that has succeeded. It is so
// meanwhile too, unless the listing is dear: the heuristics should then go on looking for a better design.
func (n *node) listAndRecruit(list func() bool) (listed bool) {
	if n.depth > 0 {
		return list()
	}
	n.change(func() { n.inReach = !n.listingIsDear() })
	listed = list()
	n.change(func() { n.inReach = listed })
	return listed
}

// pricePool adds profitable cells of the pool to the master, and returns how many. It tries the
// shortlist first, and then looks at every cell if a bound is wanted or would close the node.
func (n *node) pricePool(y prices, certify bool) int {
	if n.shortlist != nil {
		found, _ := n.sift(n.shortlist, y, 0)
		added := n.addBest(found.cells, y)
		if added > 0 || !certify && n.value() > n.target() {
			return added
		}
	}
	nearGap := 0.0
	if len(n.pool.selected) > worthShortlisting {
		nearGap = shortlistGap * max(0, min(n.bound, n.worth(y))-n.target())
	}
	found, complete := n.sift(n.pool.selected, y, nearGap)
	if !complete {
		return 0
	}
	n.shortlist = found.near
	n.certify(y, found.greatestProfit)
	return n.addBest(found.cells, y)
}

// sifted is what a scan has found.
type sifted struct {
	cells          []Cell // some of those with a profit
	greatestProfit float64
	near           []uint32 // those whose loss is less than a given gap, if that is positive
}

func (n *node) sift(places []uint32, y prices, nearGap float64) (found sifted, complete bool) {
	// Once there are so many candidates for each item, only those near the best are kept.
	const candidatesPerItem, nearBest = 20, 0.7
	store := n.pool.store
	buffer := make([]int32, n.Items)
	// Without side rows, only the fee and the cuts' charges lie between a surplus and a profit.
	leastSurplus := y[n.countRow()] - nearGap - n.noise(y)
	complete = n.scan(places, func(place uint32) {
		if len(n.Side) == 0 && store.surplus(place, y) < leastSurplus {
			return
		}
		c := n.withSideRows(store.at(place, buffer), y)
		profit := n.profit(c, y, -nearGap)
		if nearGap > 0 && profit > -nearGap {
			found.near = append(found.near, place)
		}
		if profit <= 0 {
			return
		}
		if len(found.cells) < candidatesPerItem*n.Items || profit > nearBest*found.greatestProfit {
			c.Items = slices.Clone(c.Items)
			found.cells = append(found.cells, c)
		}
		found.greatestProfit = max(found.greatestProfit, profit)
	})
	return found, complete
}
