package redesign

// This file holds a design to the rules and the limits, which its score does not need.

import (
	"maps"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve/redesign/shop"
)

// breaches lists the rules, the pins and the limits that a design does not keep.
func (in *instance) breaches(t *tally) design.Breaches {
	return slices.Concat(in.brokenRules(t), in.brokenPins(t), in.brokenLimits(t))
}

func (in *instance) brokenRules(t *tally) design.Breaches {
	cellsOf := func(name string) []string {
		machine, known := in.typeIndex[name]
		if !known || in.types[machine].shared {
			return nil
		}
		return slices.Sorted(maps.Keys(t.held[machine]))
	}
	var breaches design.Breaches
	for _, rule := range in.plant.Rules {
		cells := cellsOf(rule.A)
		switch rule.Kind {
		case plant.Together:
			if !slices.Equal(cells, cellsOf(rule.B)) {
				breaches.Add(design.BrokenRule("%s and %s must be together, wherever either stands", rule.A, rule.B), "", rule.A, rule.B)
			}
		case plant.Apart:
			for _, cell := range cellsOf(rule.B) {
				if cell != "" && slices.Contains(cells, cell) {
					breaches.Add(design.BrokenRule("%s and %s must be apart, and both stand in cell %s", rule.A, rule.B, cell), cell, rule.A, rule.B)
				}
			}
		case plant.Pin:
			if slices.ContainsFunc(cells, func(cell string) bool { return cell != rule.B }) {
				breaches.Add(design.BrokenRule("%s is pinned to cell %s", rule.A, rule.B), "", rule.A)
			}
		case plant.Fixed:
			if i := slices.IndexFunc(t.relocations, func(r design.Relocation) bool { return r.Machine == rule.A }); i >= 0 {
				breaches.Add(design.BrokenRule("%s is fixed, and cannot leave cell %s", rule.A, t.relocations[i].From), "", rule.A)
			}
		}
	}
	return breaches
}

func (in *instance) brokenLimits(t *tally) design.Breaches {
	var breaches design.Breaches
	d := design.FromHoldings(t.holdings)
	for _, cell := range d.Cells {
		if cell.Size() > in.limits.CellSize && in.hasGained(cell) {
			breaches.Add(fault.New("cell %s has %d machines, and --max-cell-size is %d", cell.Name, cell.Size(), in.limits.CellSize).
				Fix("split the cell, or raise the limit; only one of today's cells that gains no machine may be larger"), cell.Name)
		}
	}
	breaches.Add(d.CheckCount(in.limits.CellsInUse), "")
	if t.relocated > in.limits.Moves {
		breaches.Add(fault.New("%d machines move, and --max-moves is %d", t.relocated, in.limits.Moves).Fix("move fewer, or raise the limit"), "")
	}
	if !shop.WithinBudget(t.outlay, in.limits.Budget) {
		breaches.Add(fault.New("the outlay is %.12g, and --budget is %.12g", t.outlay, in.limits.Budget).Fix("move or buy less, or raise the limit"), "")
	}
	bought := map[string]int{}
	for _, purchase := range t.purchases {
		bought[purchase.Machine] += purchase.Count
		if !in.inMoney && bought[purchase.Machine] > in.types[in.typeIndex[purchase.Machine]].required {
			breaches.Add(fault.New("the design buys more of %s than capacity demands, and without --trip-cost nothing can pay for it", purchase.Machine).
				Fix("give --trip-cost, or place only the machines owned"), purchase.Cell, purchase.Machine)
		}
	}
	return breaches
}

// hasGained reports whether a cell holds a machine that it does not in today's shop.
func (in *instance) hasGained(cell design.Cell) bool {
	return !in.hasToday || slices.ContainsFunc(cell.Machines, func(name string) bool {
		return cell.Count(name) > in.today.held[in.typeIndex[name]][cell.Name]
	})
}
