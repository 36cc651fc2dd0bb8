package design

import (
	"slices"

	"github.com/cellwright/cellwright/internal/plant"
)

// Today returns the shop as the cells table has it, and whether there is such a
// table. A shared machine is outside all cells here too. The cells count their machines
// only if the plant does; [plant.Plant.CountedSeats] tells whether those counts agree.
func Today(p *plant.Plant) (Design, bool) {
	shared := SharedMachines(p)
	seats, _ := p.CountedSeats()
	var holdings []Holding
	for _, seat := range seats {
		if !slices.Contains(shared, seat.Machine) {
			holdings = append(holdings, Holding{Type: seat.Machine, Cell: seat.Cell, Count: int(seat.Count.Value)})
		}
	}
	d := FromHoldings(holdings)
	d.Shared = shared
	d.SharedEquipment = Design{Shared: shared}.WithOwnedCounts(p).SharedEquipment
	counted := p.HasCounts()
	for k := range d.Cells {
		slices.SortFunc(d.Cells[k].Machines, plant.CompareNames)
		if !counted {
			d.Cells[k].Equipment = nil
		}
	}
	slices.SortFunc(d.Cells, func(a, b Cell) int { return plant.CompareNames(a.Name, b.Name) })
	return d, len(p.Cells) > 0
}

// SharedMachines returns what stands outside all cells: the machines with a shared rule,
// and those that take no floor.
func SharedMachines(p *plant.Plant) []string {
	shared := Floorless(p)
	for _, rule := range p.Rules {
		if rule.Kind == plant.Shared {
			shared = append(shared, rule.A)
		}
	}
	slices.SortFunc(shared, plant.CompareNames)
	return slices.Compact(shared)
}

// Floorless returns the subcontractors, and the docks that other tables name as machines.
func Floorless(p *plant.Plant) []string {
	var floorless []string
	for _, rule := range p.Rules {
		if rule.Kind == plant.Outside {
			floorless = append(floorless, rule.A)
		}
	}
	docks := map[string]bool{}
	for _, feature := range p.Site {
		if feature.Kind == plant.Dock {
			docks[feature.Name] = true
		}
	}
	if len(docks) > 0 {
		for _, name := range p.MachineNames() {
			if docks[name] {
				floorless = append(floorless, name)
			}
		}
	}
	slices.SortFunc(floorless, plant.CompareNames)
	return slices.Compact(floorless)
}
