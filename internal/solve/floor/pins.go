package floor

// A pin holds a machine of one type and one cell on a piece of floor. Which copy that is stays the search's choice.

import (
	"fmt"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/site"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/floor/arrange"
)

// coversSameFloor is true of a machine and itself turned half round, since the model knows no front from a back.
func coversSameFloor(a, b design.Placement) bool {
	return site.Footprint(a).Contains(site.Footprint(b)) && site.Footprint(b).Contains(site.Footprint(a))
}

func (in *instance) placementOf(pin solve.Pin) design.Placement {
	return site.Place(in.plant.Machine(pin.Machine), 0, pin.Cell, site.Point{X: pin.X, Y: pin.Y}, pin.Rotation)
}

func keepsPin(p, pinned design.Placement) bool {
	return p.Machine == pinned.Machine && p.Cell == pinned.Cell && coversSameFloor(p, pinned)
}

func (in *instance) brokenPins(placements []design.Placement) []breach {
	var breaches []breach
	for _, pin := range in.pins {
		pinned := in.placementOf(pin)
		if !slices.ContainsFunc(placements, func(p design.Placement) bool { return keepsPin(p, pinned) }) {
			breaches = append(breaches, breach{text: fmt.Sprintf("a %s is pinned at (%g, %g)", pin.Machine, pin.X, pin.Y)})
		}
	}
	return breaches
}

// addPins gives each pin a seat. One that is on a home is fixed there, and so has that home's excuses.
func (t *task) addPins() error {
	for _, pin := range t.pins {
		pinned := t.placementOf(pin)
		seats := t.seatsOf[flow.Place{Machine: pin.Machine, Cell: pin.Cell}]
		keepsIt := func(seat int32) bool {
			held, isHeld := t.heldPlacement(int(seat))
			return isHeld && keepsPin(held, pinned)
		}
		if slices.ContainsFunc(seats, keepsIt) {
			continue
		}
		free := slices.IndexFunc(seats, func(seat int32) bool { return !t.model.Machines[seat].IsHeld() })
		if free < 0 {
			return fault.New("the cell %q has no %s that is free to be pinned at (%g, %g)", pin.Cell, pin.Machine, pin.X, pin.Y).
				Fix("name the cell that it has in the --from design, and pin no machine that a rule has fixed elsewhere")
		}
		machine := &t.model.Machines[seats[free]]
		if home := t.freeHomeUnder(pinned); home != arrange.None {
			machine.FixedAt = home
		} else {
			machine.PinnedAt = &arrange.Spot{Centre: site.Point{X: pin.X, Y: pin.Y}, Turned: site.IsTurned(pin.Rotation)}
		}
	}
	return nil
}

// freeHomeUnder finds the home that a placement covers, if no machine is fixed there yet.
func (t *task) freeHomeUnder(p design.Placement) int {
	for h, home := range t.homePlacements {
		isFixedThere := func(m arrange.Machine) bool { return m.FixedAt == h }
		if home.Machine == p.Machine && coversSameFloor(home, p) && !slices.ContainsFunc(t.model.Machines, isFixedThere) {
			return h
		}
	}
	return arrange.None
}

// heldPlacement is where the machine of a seat must stand, if it is fixed or pinned.
func (t *task) heldPlacement(seat int) (held design.Placement, isHeld bool) {
	machine := &t.model.Machines[seat]
	switch {
	case machine.FixedAt != arrange.None:
		held = t.homePlacements[machine.FixedAt]
	case machine.PinnedAt != nil:
		rotation := 0
		if machine.PinnedAt.Turned {
			rotation = 90
		}
		held = site.Place(t.plant.Machine(t.seats[seat].Machine), 0, "", machine.PinnedAt.Centre, rotation)
	}
	held.Cell = t.seats[seat].Cell
	return held, machine.IsHeld()
}
