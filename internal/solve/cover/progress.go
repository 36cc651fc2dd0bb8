package cover

// One exhaustive search may take hours, and a proof may be little else. So a checkpoint also holds
// the search that a leaf has under way: its prices, the subtrees that are done and the cells found.
// Cells from later subtrees may be among those, and then come twice, which does no harm.

import "slices"

const (
	// A search notes its progress each time that it has done this much more work.
	workPerNote = 100_000

	// Its cells are saved only if they took more work each than it is to write them, and are not too
	// many for a checkpoint. Otherwise they are listed again.
	leastWorkPerSavedCell = 5
	mostSavedBlocks       = 2_000
)

// progress is how far an exhaustive search has come.
type progress struct {
	Prices              *Prices
	ForPool             bool // or else for a bound
	Floor               float64
	Otherwise           bool
	MostCells, MostWork int
	Done                mark
	Work                int
	Blocks              [][]byte // the cells, as in [packedCells]
}

// savedBlocks returns the cells so far, and whether they are worth a place in a checkpoint.
func (l *listing) savedBlocks() (blocks [][]byte, worthSaving bool) {
	f := l.found
	f.mu.Lock()
	defer f.mu.Unlock()
	blocks = slices.Clone(f.cells.store.blocks) // later cells go beyond their ends
	dear := l.work.Load() >= max(workPerNote, leastWorkPerSavedCell*int64(len(f.cells.selected)))
	return blocks, dear && len(blocks) <= mostSavedBlocks
}

// runNoting is [listing.run] for a search whose progress belongs in a checkpoint.
func (l *listing) runNoting(forPool bool) bool {
	n := l.node
	if n.Journal == nil {
		return l.run()
	}
	watch := l.watch
	noteAfter := int(l.work.Load()) + workPerNote
	l.watch = func(work int) bool {
		if work > noteAfter {
			noteAfter = work + workPerNote
			l.note(forPool)
		}
		return watch != nil && watch(work)
	}
	complete := l.run()
	switch {
	case n.stopped.Load() && !complete && !l.found.isFull():
		l.note(forPool)
	case n.searching != nil:
		n.searching = nil
		n.publish()
	}
	return complete
}

func (l *listing) note(forPool bool) {
	n := l.node
	done := l.done() // before the cells are taken, so that they are all there
	blocks, worthSaving := l.savedBlocks()
	if !worthSaving {
		return
	}
	if n.searching == nil {
		n.warm = n.newWarmStart() // which has the cuts that the prices are for
	}
	n.searching = &progress{
		Prices: n.recorded(l.y, n.proofProfit), ForPool: forPool, Floor: l.floor, Otherwise: l.otherwise,
		MostCells: l.found.most, MostWork: l.mostWork,
		Done: done, Work: int(l.work.Load()), Blocks: blocks,
	}
	n.publish()
}

// goOn finishes the search that the node's leaf had under way, and does what was to follow it.
func (n *node) goOn() {
	p := n.searching
	y, fitsCuts := n.pricesOf(p.Prices)
	if !fitsCuts || n.solveMaster() == nil {
		if !n.stopped.Load() {
			n.searching = nil
		}
		return
	}
	n.approached = p.Work > longSearch
	l := n.newListing(y, p.Floor, p.MostCells)
	l.mostWork = p.MostWork
	l.otherwise = p.Otherwise
	l.start = p.Done
	l.work.Store(int64(p.Work))
	l.found.cells = unpack(p.Blocks)
	if p.ForPool {
		n.certify(y, p.Prices.GreatestProfit)
		n.listPool(l)
		return
	}
	cells := n.searchBy(l)
	for _, c := range cells {
		n.add(c)
	}
	if len(cells) == 0 && len(n.cuts) > 0 && n.open() {
		n.list(n.worthListing())
	}
}

// pricesOf undoes [node.recorded], and reports whether the node has all the cuts.
func (n *node) pricesOf(p *Prices) (y prices, fitsCuts bool) {
	y = slices.Concat(p.Items, []float64{p.Fee}, p.Side)
	left := p.Cuts
	for _, c := range n.cuts {
		slices.Sort(c[:])
		price := 0.0
		if len(left) > 0 && left[0].Items == c {
			price = left[0].Price
			left = left[1:]
		}
		y = append(y, price)
	}
	return y, len(left) == 0
}

// unpack makes a pool of all the cells in some blocks.
func unpack(blocks [][]byte) *pool {
	store := &packedCells{blocks: slices.Clone(blocks)}
	if last := len(blocks) - 1; last >= 0 {
		store.blocks[last] = slices.Clip(blocks[last]) // so that a new cell does not go into the checkpoint's memory
	}
	return &pool{store: store, selected: slices.Collect(store.places)}
}
