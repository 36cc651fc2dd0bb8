package cover

import "slices"

// The most cells that are listed: before any cut, after the cuts, and where pricing is slow.
const quickPool, largePool, hugePool = 50_000, 1_500_000, 16_000_000

// pool is a list of cells. Nodes share the store, and each has its own selection from it.
type pool struct {
	store    *packedCells
	selected []uint32
}

// scan shows each cell of the pool to visit, which must not keep its items. It
// reports whether the budget let it get through them all.
func (n *node) scan(visit func(place uint32, c Cell)) bool {
	buffer := make([]int32, n.Items)
	for batch := range slices.Chunk(n.pool.selected, 4096) {
		if !n.spend(len(batch) / 16 * (1 + len(n.Side)/2)) {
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
	if n.ban(unwanted); n.pool == nil {
		return
	}
	kept := &pool{store: n.pool.store}
	if n.scan(func(place uint32, c Cell) {
		if !unwanted(c) {
			kept.selected = append(kept.selected, place)
		}
	}) {
		n.pool = kept
	}
}

// floor is the profit, at the prices of the proof, that each cell of a better design exceeds.
func (n *node) floor() float64 { return n.target() - n.slack - n.epsilon() }

// complete gives a listed cell its best use of the side rows.
func (n *node) complete(c Cell, y prices) Cell {
	if len(n.Side) > 0 {
		c, _ = n.Pricer.Cell(c.Items, n.sidePrices(y))
	}
	return c
}

// worthListing is the most cells that make a better pricer than the search does.
// Without a pool, every node below pays for that search again.
func (n *node) worthListing() int { return min(max(largePool, 4*n.effort), hugePool) }

// list replaces the pricer by a pool, if few enough cells are above the floor. A
// node that has a pool narrows it.
func (n *node) list(most int) {
	y, floor := n.proof, n.floor()
	if len(y) != n.master.Rows() || n.pool == nil && -floor > 0.6*n.listed {
		return
	}
	below := func(c Cell) bool { return n.profit(n.complete(c, y), y, floor) <= floor }
	if n.pool != nil {
		n.narrow(below)
		n.solveMaster()
		return
	}
	if len(n.Side) > 0 {
		most /= 20 // each look at such a cell costs more
	}
	p := &pool{store: &packedCells{}}
	q := n.query(y)
	allowed := 40*n.effort + 4*most
	q.Spend = func(work int) bool { allowed -= work; return n.spend(work) && allowed > 0 }
	collect := n.collector(q, len(n.Side) > 0, func(c Cell) { p.selected = append(p.selected, p.store.add(c)) })
	complete := n.Pricer.List(q, floor, func(groups []int32) bool {
		collect(groups)
		return len(p.selected) < most && len(p.store.blocks) < mostBlocks
	})
	if !complete || n.stopped {
		if most > quickPool {
			n.listed = -floor
		}
		return
	}
	n.pool = p
	n.ban(below)
	n.generate(true)
}

// pricePool looks at every listed cell, and returns how many it added to the master.
func (n *node) pricePool(y prices) int {
	var cells []Cell
	most := 0.0
	if !n.scan(func(_ uint32, c Cell) {
		c = n.complete(c, y)
		if profit := n.profit(c, y, 0); profit > 0 {
			if len(cells) < 20*n.Items || profit > 0.7*most {
				c.Items = slices.Clone(c.Items)
				cells = append(cells, c)
			}
			most = max(most, profit)
		}
	}) {
		return 0
	}
	n.certify(y, most)
	return n.addBest(cells, y)
}
