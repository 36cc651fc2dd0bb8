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

	// Listing gives up after the work of this many exhaustive pricings, plus so much for each cell.
	listingSearches    = 40
	listingWorkPerCell = 4

	// A scan pays for its cells in batches, at so many cells for a unit of work.
	scanBatch        = 4096
	scansPerWorkUnit = 16
)

// pool is a list of cells. Nodes share the store, and each has its own selection from it.
type pool struct {
	store    *packedCells
	selected []uint32
}

// scan shows each cell of the pool to visit, which must not keep its items. It
// reports whether the budget let it get through them all.
func (n *node) scan(visit func(place uint32, c Cell)) bool {
	buffer := make([]int32, n.Items)
	for batch := range slices.Chunk(n.pool.selected, scanBatch) {
		if !n.spend(len(batch) / scansPerWorkUnit * (1 + len(n.Side)/2)) {
			return false
		}
		for _, place := range batch {
			visit(place, n.pool.store.at(place, buffer))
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
	complete := n.scan(func(place uint32, c Cell) {
		if !unwanted(c) {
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
	return min(max(largePool, listingWorkPerCell*n.proofWork), hugePool)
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
	gap := -n.profitFloor()
	if gap > retryGap*n.failedGap {
		return
	}
	most = n.roomFor(most)
	l := n.newListing(n.proof, -gap, most)
	l.mostWork = listingSearches*n.proofWork + listingWorkPerCell*most
	n.listPool(l)
	if n.pool == nil && most > quickPool {
		n.failedGap = gap
	}
}

// listPool gives the node a pool, unless its cells are too many or too slow to come.
func (n *node) listPool(l *listing) {
	if !n.withAllThreads(func() bool { return l.runNoting(true) }) {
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

// withAllThreads lists a pool. If it is the root's, the proof is in reach while that goes on, and after it has succeeded.
func (n *node) withAllThreads(list func() bool) (listed bool) {
	if n.depth > 0 {
		return list()
	}
	n.change(func() { n.inReach = true })
	listed = list()
	n.change(func() { n.inReach = listed })
	return listed
}

// pricePool looks at every listed cell, which gives a bound, and returns how many it added to the master.
func (n *node) pricePool(y prices) int {
	// Once there are so many candidates for each item, only those near the best are kept.
	const candidatesPerItem, nearBest = 20, 0.7
	var cells []Cell
	greatestProfit := 0.0
	complete := n.scan(func(_ uint32, c Cell) {
		c = n.withSideRows(c, y)
		profit := n.profit(c, y, 0)
		if profit <= 0 {
			return
		}
		if len(cells) < candidatesPerItem*n.Items || profit > nearBest*greatestProfit {
			c.Items = slices.Clone(c.Items)
			cells = append(cells, c)
		}
		greatestProfit = max(greatestProfit, profit)
	})
	if !complete {
		return 0
	}
	n.certify(y, greatestProfit)
	return n.addBest(cells, y)
}
