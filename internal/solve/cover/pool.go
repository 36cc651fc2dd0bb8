package cover

// The most cells that are listed before any cut, and after.
const quickPool, largePool = 50_000, 1_500_000

// pool is a list of cells. Nodes share the store, and each has its own selection from it.
type pool struct {
	store    *poolStore
	selected []int32
}

type poolStore struct {
	items  []int32
	ends   []int32
	values []float64
}

func (p *pool) cell(k int32) Cell {
	return Cell{Items: p.store.items[p.store.ends[k]:p.store.ends[k+1]], Value: p.store.values[k]}
}

func (p *pool) filter(keep func(Cell) bool) *pool {
	kept := &pool{store: p.store}
	for _, k := range p.selected {
		if keep(p.cell(k)) {
			kept.selected = append(kept.selected, k)
		}
	}
	return kept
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

// list replaces the pricer by a pool, if few enough cells are above the floor. A
// node that has a pool narrows it.
func (n *node) list(most int) {
	y, floor := n.proof, n.floor()
	if len(y) != n.master.Rows() || n.pool == nil && -floor > 0.6*n.listed {
		return
	}
	above := func(c Cell) bool { return n.profit(n.complete(c, y), y, floor) > floor }
	if n.pool != nil {
		n.pool = n.pool.filter(above)
		n.ban(func(c Cell) bool { return !above(c) })
		n.solveMaster()
		return
	}
	if len(n.Side) > 0 {
		most /= 20 // each look at such a cell costs more
	}
	p := &pool{store: &poolStore{ends: []int32{0}}}
	q := n.query(y)
	allowed := 40*n.effort + 4*most
	q.Spend = func(work int) bool { allowed -= work; return n.spend(work) && allowed > 0 }
	collect := n.collector(q, func(c Cell) {
		p.selected = append(p.selected, int32(len(p.selected)))
		p.store.items, p.store.values = append(p.store.items, c.Items...), append(p.store.values, c.Value)
		p.store.ends = append(p.store.ends, int32(len(p.store.items)))
	})
	complete := n.Pricer.List(q, floor, func(groups []int32) bool {
		collect(groups)
		return len(p.selected) < most
	})
	if !complete || n.stopped {
		if most > quickPool {
			n.listed = -floor
		}
		return
	}
	n.pool = p
	n.ban(func(c Cell) bool { return !above(c) })
	n.generate(true)
}

// pricePool looks at every listed cell, and returns how many it added to the master.
func (n *node) pricePool(y prices) int {
	var cells []Cell
	most := 0.0
	for i, k := range n.pool.selected {
		if i%4096 == 0 && !n.spend(min(4096, len(n.pool.selected))/16*(1+len(n.Side)/2)) {
			return 0
		}
		c := n.complete(n.pool.cell(k), y)
		if profit := n.profit(c, y, 0); profit > 0 {
			if len(cells) < 20*n.Items || profit > 0.7*most {
				cells = append(cells, c)
			}
			most = max(most, profit)
		}
	}
	n.certify(y, most)
	return n.addBest(cells, y)
}
