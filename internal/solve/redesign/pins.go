package redesign

// A pin of --pin holds one machine in a cell, where a pin rule holds all of its type. To the searches it is a
// least count for a slot. The bound leaves it out, which can only make the bound lower.

import (
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/solve/redesign/shop"
)

const unpin = "take a pin away"

// addPins gives the shop the pins, and refuses those that plainly cannot be kept.
func (in *instance) addPins() error {
	totals := make([]int, len(in.types))
	for _, pin := range in.pins {
		t, known := in.typeIndex[pin.Machine]
		if !known || in.types[t].shared {
			return fault.New("%s belongs in no cell, and cannot be pinned to one", pin.Machine).Fix(unpin)
		}
		machine := &in.shop.Types[t]
		if machine.Kept == nil {
			machine.Kept = make([]int, len(in.cells))
		}
		machine.Kept[slices.Index(in.cells, pin.Cell)]++
		totals[t]++
		if in.inMoney && in.types[t].Price.Stated {
			// It may be of no use where it is pinned, so that one more is worth buying.
			machine.Most = min(machine.Most+1, shop.Unlimited)
		}
		if totals[t] > machine.Most {
			return fault.New("more of %s are pinned than the %d that a design can have", pin.Machine, machine.Most).Fix(unpin)
		}
	}
	for cell := range in.cells {
		if err := in.checkPinsIn(cell); err != nil {
			return err
		}
	}
	return nil
}

func (in *instance) checkPinsIn(cell int) error {
	kept := map[int]int{}
	size := 0
	for t, machine := range in.shop.Types {
		if machine.KeptIn(cell) == 0 {
			continue
		}
		kept[t] = machine.KeptIn(cell)
		size += kept[t]
		if machine.Pin != shop.Nowhere && machine.Pin != cell {
			return fault.New("%s is pinned to cell %s, and a rule pins it to cell %s", in.types[t].Name, in.cells[cell], in.cells[machine.Pin]).Fix(unpin)
		}
		for _, rival := range machine.Apart {
			if kept[rival] > 0 {
				return fault.New("%s and %s must be apart, and both are pinned to cell %s", in.types[rival].Name, in.types[t].Name, in.cells[cell]).Fix(unpin)
			}
		}
	}
	if size > in.limits.CellSize && !in.standTogether(kept, cell) {
		return fault.New("%d machines are pinned to cell %s, and --max-cell-size is %d", size, in.cells[cell], in.limits.CellSize).Fix(unpin)
	}
	return nil
}

func (in *instance) brokenPins(t *tally) design.Breaches {
	var breaches design.Breaches
	pinned := map[design.Holding]int{}
	for _, pin := range in.pins {
		slot := design.Holding{Type: pin.Machine, Cell: pin.Cell}
		pinned[slot]++
		if pinned[slot] > t.held[in.typeIndex[pin.Machine]][pin.Cell] {
			breaches.Add(fault.New("a %s is pinned to cell %s", pin.Machine, pin.Cell).Fix("put it there, or "+unpin), "", pin.Machine)
		}
	}
	return breaches
}

// pinnedStart is where annealing begins under pins: the design in hand, or else that of --from, for today's shop
// may be far from keeping them. It is nil if there are no pins, or no such design.
func (in *instance) pinnedStart(start *design.Solution) []shop.Stock {
	from := in.from
	if start != nil {
		from = &start.Design
	}
	if len(in.pins) == 0 || from == nil {
		return nil
	}
	holdings, err := in.holdingsOf(*from)
	if err != nil {
		return nil
	}
	n := in.number(in.adapt(holdings), nil)
	plan := shop.NewPlan(in.shop.WithCells(len(n.cells)))
	if stranded := plan.Load(n.stocks, nil); stranded >= 0 {
		return nil
	}
	for t, machine := range in.shop.Types {
		if plan.Held(t) < machine.Least || plan.Held(t) > machine.Most {
			return nil
		}
	}
	return n.stocks
}
