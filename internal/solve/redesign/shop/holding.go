package shop

import "slices"

// Holding is how many machines stand in each slot, with what follows for the limits and the rules.
type Holding struct {
	*Shop

	count []int32 // by slot
	where [][]int // by type, the cells that hold some
	types [][]int // by cell, the types that it holds

	size, gained []int // by cell: its machines, and those above what leaves it unchanged
	held, stayed []int // by type: its machines, and those that stand where one does today

	cellsInUse int
	relocated  int
	broken     int // machines and pairs that are against a size or a rule
}

// NewHolding returns a holding of the stocks.
func NewHolding(s *Shop, stocks []Stock) *Holding {
	h := &Holding{
		Shop:   s,
		count:  make([]int32, s.Slots()),
		where:  make([][]int, len(s.Types)),
		types:  make([][]int, s.Cells),
		size:   make([]int, s.Cells),
		gained: make([]int, s.Cells),
		held:   make([]int, len(s.Types)),
		stayed: make([]int, len(s.Types)),
	}
	for t := range s.Types {
		h.relocated += h.RelocatedOf(t)
		if s.Types[t].Fixed {
			h.broken += h.RelocatedOf(t)
		}
		for _, kept := range s.Types[t].Kept {
			h.broken += kept
		}
	}
	h.Restock(stocks)
	return h
}

// Restock replaces all machines.
func (h *Holding) Restock(stocks []Stock) {
	for _, stock := range h.Stocks() {
		h.Add(stock.Type, stock.Cell, -stock.Count)
	}
	for _, stock := range stocks {
		h.Add(stock.Type, stock.Cell, stock.Count)
	}
}

// Stocks lists the machines by type and then cell.
func (h *Holding) Stocks() []Stock {
	var stocks []Stock
	for t, cells := range h.where {
		for _, cell := range slices.Sorted(slices.Values(cells)) {
			stocks = append(stocks, Stock{Type: t, Cell: cell, Count: h.Count(t, cell)})
		}
	}
	return stocks
}

// Count is the machines of a type in a cell.
func (h *Holding) Count(t, cell int) int { return int(h.count[h.Slot(t, cell)]) }

// Where lists the cells that hold a type, in no order. It is valid until the next change.
func (h *Holding) Where(t int) []int { return h.where[t] }

// TypesIn lists the types that a cell holds, in no order. It is valid until the next change.
func (h *Holding) TypesIn(cell int) []int { return h.types[cell] }

// Size is the machines in a cell.
func (h *Holding) Size(cell int) int { return h.size[cell] }

// Held is the machines of a type.
func (h *Holding) Held(t int) int { return h.held[t] }

// InUse counts the cells that hold a machine.
func (h *Holding) InUse() int { return h.cellsInUse }

// Relocated counts the machines that have left today's cell.
func (h *Holding) Relocated() int { return h.relocated }

// RelocatedOf counts those of one type.
func (h *Holding) RelocatedOf(t int) int {
	if h.Types[t].Today == nil {
		return 0
	}
	return h.Types[t].Owned - h.stayed[t]
}

// BoughtOf counts the machines of a type beyond those owned.
func (h *Holding) BoughtOf(t int) int { return max(0, h.held[t]-h.Types[t].Owned) }

// CostOf is what a type's relocations and purchases add to the objective.
func (h *Holding) CostOf(t int) float64 {
	return h.Types[t].Relocation*float64(h.RelocatedOf(t)) + h.Types[t].Price*float64(h.BoughtOf(t))
}

// LinkCost is that of the shares of some links that cross between cells. In each cell, the smaller
// of the two types' shares stays inside.
func (h *Holding) LinkCost(links []Link) float64 {
	cost := 0.0
	for _, link := range links {
		// Shares are counted in whole parts of the product of the two totals, so that none is rounded.
		totalA, totalB := max(1, h.held[link.A]), max(1, h.held[link.B])
		crossing := totalA * totalB
		for _, cell := range h.where[link.A] {
			if cell != Outside {
				crossing -= min(h.Count(link.A, cell)*totalB, h.Count(link.B, cell)*totalA)
			}
		}
		cost += link.Weight * float64(crossing) / float64(totalA*totalB)
	}
	return cost
}

// OutlayOf is what they take of the budget.
func (h *Holding) OutlayOf(t int) float64 {
	return h.Types[t].RelocationOutlay*float64(h.RelocatedOf(t)) + h.Types[t].PriceOutlay*float64(h.BoughtOf(t))
}

// Outlay is what all types take of the budget.
func (h *Holding) Outlay() float64 {
	outlay := 0.0
	for t := range h.Types {
		outlay += h.OutlayOf(t)
	}
	return outlay
}

// Add puts some machines into a slot, or takes them out if n is negative.
func (h *Holding) Add(t, cell, n int) {
	slot := h.Slot(t, cell)
	before := int(h.count[slot])
	after := before + n
	h.held[t] += n
	h.where[t] = relist(h.where[t], cell, before, after)
	if cell == Outside {
		h.count[slot] = int32(after)
		return
	}

	h.broken -= h.brokenAt(t, cell)
	h.count[slot] = int32(after)
	h.types[cell] = relist(h.types[cell], t, before, after)
	h.cellsInUse += min(1, h.size[cell]+n) - min(1, h.size[cell])
	h.size[cell] += n

	machine := &h.Types[t]
	unchanged := machine.UnchangedIn(cell)
	h.gained[cell] += max(0, after-unchanged) - max(0, before-unchanged)
	today := machine.TodayIn(cell)
	returned := min(after, today) - min(before, today)
	h.stayed[t] += returned
	h.relocated -= returned
	if machine.Fixed {
		h.broken -= returned
	}
	h.broken += h.brokenAt(t, cell)
}

// relist keeps an item in a list for as long as its count is positive.
func relist(list []int, item, before, after int) []int {
	switch {
	case before == 0 && after > 0:
		return append(list, item)
	case before > 0 && after == 0:
		last := len(list) - 1
		list[slices.Index(list, item)] = list[last]
		return list[:last]
	default:
		return list
	}
}

// HasGained reports whether a cell holds a machine that it would not if the shop were unchanged.
func (h *Holding) HasGained(cell int) bool { return h.gained[cell] > 0 }

// Oversize is how many machines must leave a cell: enough to reach the limit, or all that it has gained.
func (h *Holding) Oversize(cell int) int {
	return min(max(0, h.size[cell]-h.CellSize), h.gained[cell])
}

// brokenAt counts all that is against a size or a rule and depends on one slot, but for fixed machines.
func (h *Holding) brokenAt(t, cell int) int {
	broken := h.Oversize(cell)
	machine := &h.Types[t]
	here := h.Count(t, cell)
	if machine.Pin != Nowhere && machine.Pin != cell {
		broken += here
	}
	broken += max(0, machine.KeptIn(cell)-here)
	for _, other := range machine.Apart {
		broken += min(here, h.Count(other, cell))
	}
	for _, other := range machine.Together {
		if (here > 0) != (h.Count(other, cell) > 0) {
			broken++
		}
	}
	return broken
}

// Overspent reports whether the holding is beyond the limit on moves or the budget.
func (h *Holding) Overspent() bool { return h.relocated > h.Moves || h.overBudget() > 0 }

// overBudget is 0 within the budget, and beyond it grows from 1 towards 2.
func (h *Holding) overBudget() float64 {
	if !h.HasBudget() {
		return 0
	}
	outlay := h.Outlay()
	if WithinBudget(outlay, h.Budget) {
		return 0
	}
	return 2 - h.Budget/outlay
}

// Violation is 0 if the holding keeps every limit and rule, and otherwise about the number of
// machines that must move for it to do so. The counts of each type are not its concern.
func (h *Holding) Violation() float64 {
	broken := h.broken + max(0, h.cellsInUse-h.CellsInUse) + max(0, h.relocated-h.Moves)
	return float64(broken) + h.overBudget()
}
