package rollout

import (
	"fmt"
	"maps"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
)

// Adopt returns a plant in which the moves to a shop are done: its cells table, its counts and in a building its positions are
// that shop's. The plant may be newer than the design. A type that the design does not know stays where it is.
func Adopt(p *plant.Plant, shop Shop, facets design.Facets) (adopted *plant.Plant, warnings []string, err error) {
	known := plant.Index(p.MachineNames())
	byType := map[string][]design.Holding{}
	var gone []string
	for _, holding := range shop.Holdings {
		if _, isKnown := known[holding.Type]; isKnown {
			byType[holding.Type] = append(byType[holding.Type], holding)
		} else if !slices.Contains(gone, holding.Type) {
			gone = append(gone, holding.Type)
		}
	}
	if len(gone) > 0 {
		warnings = append(warnings, "the plant no longer has these machines of the design: "+fault.List(gone))
	}

	next := *p
	next.Machines = slices.Clone(p.Machines)
	next.Cells = slices.DeleteFunc(slices.Clone(p.Cells), func(seat plant.Seat) bool { return byType[seat.Machine] != nil })
	shared := design.SharedMachines(p)
	for _, machine := range slices.Sorted(maps.Keys(byType)) {
		if !facets.WholeCentres { // or else its cell holds all that there are, however many
			if err := setCount(&next, p.Machine(machine), byType[machine], facets.Selection); err != nil {
				return nil, nil, err
			}
		}
		if !slices.Contains(shared, machine) {
			next.Cells = append(next.Cells, seatsOf(p, byType[machine])...)
		}
	}
	next.Sort()
	if stale := forgetPositionCells(p, &next); len(stale) > 0 && !facets.Building {
		warnings = append(warnings, "the positions table still has these machines where they stood before: "+fault.List(stale))
	}
	adoptPositions(p, &next, shop.Placements)
	return &next, warnings, nil
}

// setCount makes a type's count that of its holdings. Only a design that chose its machines afresh may retire any.
func setCount(next *plant.Plant, machine plant.Machine, holdings []design.Holding, mayRetire bool) error {
	count := 0
	for _, holding := range holdings {
		count += holding.Count
	}
	switch {
	case count == machine.Owned():
		return nil
	case count < machine.Owned() && !mayRetire:
		return fault.Conflict("the plant now owns %d of %s, and the design places only %d", machine.Owned(), machine.Name, count).
			Fix("solve again on the newest revision, with this design as --from")
	}
	machine.Count = plant.Some(float64(count))
	next.Machines = slices.DeleteFunc(next.Machines, func(m plant.Machine) bool { return m.Name == machine.Name })
	next.Machines = append(next.Machines, machine)
	return nil
}

// seatsOf are the rows of the cells table for one type. They state a count only where that says
// something or was said before, and a cell of today keeps its shape and its layers.
func seatsOf(p *plant.Plant, holdings []design.Holding) []plant.Seat {
	var seats []plant.Seat
	for _, holding := range holdings {
		if holding.Cell == "" || holding.Count == 0 {
			continue
		}
		seat := plant.Seat{Machine: holding.Type, Cell: holding.Cell}
		counted := len(holdings) > 1
		for _, old := range p.Cells {
			counted = counted || old.Machine == seat.Machine && old.Cell == seat.Cell && old.Count == plant.Some(float64(holding.Count))
			if old.Cell == seat.Cell {
				seat.Shape = old.Shape
				seat.Layers = old.Layers
			}
		}
		if counted {
			seat.Count = plant.Some(float64(holding.Count))
		}
		seats = append(seats, seat)
	}
	return seats
}

// forgetPositionCells blanks the cell of each position whose type has changed its cells, and names those types.
func forgetPositionCells(p, next *plant.Plant) []string {
	before, after := seatsByType(p), seatsByType(next)
	next.Positions = slices.Clone(p.Positions)
	var stale []string
	for i, position := range next.Positions {
		if before[position.Machine] != after[position.Machine] {
			next.Positions[i].Cell = ""
			stale = append(stale, position.Machine)
		}
	}
	return slices.Compact(stale)
}

// seatsByType spells out where each type stands, to be compared.
func seatsByType(p *plant.Plant) map[string]string {
	seats, _ := p.CountedSeats()
	spelled := map[string]string{}
	for _, seat := range seats {
		spelled[seat.Machine] += fmt.Sprintf("%q %v ", seat.Cell, seat.Count.Value)
	}
	return spelled
}

// adoptPositions writes a shop's places into the positions table, for the types that the plant still has. A row
// names its cell only where it did so before, or where the cells table cannot tell.
func adoptPositions(p, next *plant.Plant, placements []design.Placement) {
	known := plant.Index(p.MachineNames())
	seats := map[string]int{}
	for _, seat := range next.Cells {
		seats[seat.Machine]++
	}
	old := map[design.Machine]plant.Position{}
	for _, row := range p.Positions {
		old[design.Machine{Type: row.Machine, Copy: row.Copy}] = row
	}
	var rows []plant.Position
	placed := map[string]bool{}
	for _, placement := range placements {
		if _, isKnown := known[placement.Machine]; !isKnown {
			continue
		}
		was, stood := old[placement.Which()]
		row := plant.Position{Machine: placement.Machine, Copy: placement.Copy, X: placement.X, Y: placement.Y, Rotation: was.Rotation}
		if !stood || was.Rotation.Value != float64(placement.Rotation) {
			row.Rotation = plant.Some(float64(placement.Rotation))
		}
		if was.Cell != "" || seats[placement.Machine] != 1 {
			row.Cell = placement.Cell
		}
		rows = append(rows, row)
		placed[placement.Machine] = true
	}
	next.Positions = append(slices.DeleteFunc(next.Positions, func(row plant.Position) bool { return placed[row.Machine] }), rows...)
	next.Sort()
}
