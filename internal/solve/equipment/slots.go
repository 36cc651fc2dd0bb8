package equipment

// mostDenseSlots is the largest table that has a place for every cell and type. A plant with thousands
// of types uses few of its millions of slots, so there only those in use are kept, in a map.
const mostDenseSlots = 1 << 15

// place names a slot.
type place struct{ cell, t int }

// slot is the machines of one type in one cell.
type slot struct {
	load   float64 // in machines
	pieces int     // that it does
	count  int
	soft   float64 // the count, with the last machine along a ramp

	fewest, most int // where the machines are given

	largest float64 // scratch for one part's visit
	steps   []int32 // those that had a piece here at the last [plan.listSteps]
}

// slotTable finds slots by their places.
type slotTable struct {
	types  int
	dense  []slot
	sparse map[int]*slot
	unused []*slot // released, and kept to spare the garbage collector
}

// vacant stands for every slot that a sparse table lacks. Nobody writes to it.
var vacant slot

func newSlotTable(cells, types int) slotTable {
	if cells*types <= mostDenseSlots {
		return slotTable{types: types, dense: make([]slot, cells*types)}
	}
	return slotTable{types: types, sparse: make(map[int]*slot, types)}
}

// get returns a slot to read.
func (table *slotTable) get(at place) *slot {
	key := at.cell*table.types + at.t
	if table.sparse == nil {
		return &table.dense[key]
	}
	if found := table.sparse[key]; found != nil {
		return found
	}
	return &vacant
}

// open returns a slot to change.
func (table *slotTable) open(at place) *slot {
	if table.sparse == nil {
		return &table.dense[at.cell*table.types+at.t]
	}
	return table.openSparse(at.cell*table.types + at.t)
}

func (table *slotTable) openSparse(key int) *slot {
	found := table.sparse[key]
	if found != nil {
		return found
	}
	if last := len(table.unused) - 1; last >= 0 {
		found = table.unused[last]
		table.unused = table.unused[:last]
	} else {
		found = &slot{}
	}
	table.sparse[key] = found
	return found
}

// release lets a sparse table forget a slot that has no machine.
func (table *slotTable) release(at place, empty *slot) {
	if table.sparse != nil {
		delete(table.sparse, at.cell*table.types+at.t)
		table.recycle(empty)
	}
}

func (table *slotTable) recycle(old *slot) {
	*old = slot{steps: old.steps[:0]}
	table.unused = append(table.unused, old)
}

// clear empties every slot.
func (table *slotTable) clear() {
	for i := range table.dense {
		table.dense[i] = slot{steps: table.dense[i].steps[:0]}
	}
	for _, old := range table.sparse {
		table.recycle(old)
	}
	clear(table.sparse)
}
