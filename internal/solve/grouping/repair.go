package grouping

// The papers' constructions know only some of the rules and limits. Repair changes a partition of
// the units as little as comes easily, so that it keeps them all. It is greedy, and may fail to.

import "slices"

// repairer is a partition under repair.
type repairer struct {
	*board
	cells      [][]int32
	similarity [][]float64 // between units; with none, a unit goes to the smallest cell that can take it
}

// repair splits the cells that are too large or break a rule, and then works on the smallest
// cell until the sizes and the number of cells are right.
func (b *board) repair(cells [][]int32, similarity [][]float64) [][]int32 {
	r := &repairer{board: b, similarity: similarity}
	for _, units := range cells {
		first := len(r.cells)
		for _, unit := range units {
			r.place(unit, first)
		}
	}
	const changesPerUnit = 2 // it could go round in circles
	for range changesPerUnit * len(b.m.size) {
		slices.SortStableFunc(r.cells, func(x, y []int32) int { return b.m.load(y) - b.m.load(x) })
		if !r.changeSmallest() {
			break
		}
	}
	return r.cells
}

// changeSmallest makes one change to cells that are sorted by falling size, and reports whether any was of use.
func (r *repairer) changeSmallest() bool {
	fewest, most := r.cellRange()
	last := len(r.cells) - 1
	tooSmall := r.m.load(r.cells[last]) < r.minCell
	switch {
	case len(r.cells) > most || tooSmall && len(r.cells) > fewest:
		r.dissolve()
	case len(r.cells[0]) < 2: // no cell has a unit to spare
		return false
	case tooSmall:
		r.cells[last] = append(r.cells[last], r.takeFromLargest())
	case len(r.cells) < fewest && r.minCell > 0:
		unit := r.takeFromLargest()
		r.cells = append(r.cells, []int32{unit})
	default:
		return false
	}
	return true
}

func (r *repairer) takeFromLargest() int32 {
	unit := r.cells[0][0]
	r.cells[0] = r.cells[0][1:]
	return unit
}

// dissolve shares out the last cell among the others.
func (r *repairer) dissolve() {
	last := len(r.cells) - 1
	units := r.cells[last]
	r.cells = r.cells[:last]
	for _, unit := range units {
		r.place(unit, 0)
	}
}

// place puts a unit in the most similar of the cells from first on that can take it, the smallest
// among equals, or else in a new cell.
func (r *repairer) place(unit int32, first int) {
	host := -1
	var hostSimilarity float64
	var hostLoad int
	for k := first; k < len(r.cells); k++ {
		load := r.m.load(r.cells[k])
		if load+r.m.size[unit] > r.maxCell || r.clashes(unit, r.cells[k]) {
			continue
		}
		similarity := r.similarityTo(unit, r.cells[k])
		if host < 0 || similarity > hostSimilarity || similarity == hostSimilarity && load < hostLoad {
			host = k
			hostSimilarity = similarity
			hostLoad = load
		}
	}
	if host < 0 {
		r.cells = append(r.cells, []int32{unit})
		return
	}
	r.cells[host] = append(r.cells[host], unit)
}

func (r *repairer) similarityTo(unit int32, cell []int32) (sum float64) {
	if r.similarity == nil {
		return 0
	}
	for _, other := range cell {
		sum += r.similarity[unit][other]
	}
	return sum
}
