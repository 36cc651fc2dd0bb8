package floor

// What can be seen to leave no plan is refused by name, before any search.

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/site"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/floor/arrange"
)

// occupant is something that is in a room before the search begins.
type occupant struct {
	name string
	room int
}

// chooseRoom finds the one room in which the machines are to stand: that of the docks and of today's
// machines, or else the largest. If those that have trips are in two rooms, a door is missing.
func (t *task) chooseRoom() error {
	rooms := t.building.Rooms()
	occupants := t.occupants()
	main := 0
	for k, room := range rooms {
		if room.Area > rooms[main].Area {
			main = k
		}
	}
	if len(occupants) > 0 {
		outer := slices.MaxFunc(occupants, func(a, b occupant) int { return cmp.Compare(rooms[a.room].Area, rooms[b.room].Area) })
		for _, inner := range occupants {
			if inner.room != outer.room {
				return t.building.Sealed(rooms[inner.room], inner.name, outer.name)
			}
		}
		main = outer.room
	}
	t.model.Obstacles = t.building.Obstacles(main)
	for k, room := range rooms {
		const smallestRoom = 2 // m²: anything less is the hollow of a column or of a wall
		if k != main && room.Area >= smallestRoom {
			t.sealed = append(t.sealed, t.building.DescribeRoom(room))
		}
	}
	t.warnOf(t.sealed, "no machine is placed where no door leads")
	return nil
}

// occupants lists the docks that have trips, and today's machines that have trips.
func (t *task) occupants() []occupant {
	var occupants []occupant
	for k, dock := range t.dockNames {
		occupants = append(occupants, occupant{name: "the dock " + dock, room: t.building.RoomOf(&t.model.Docks[k])})
	}
	hasTrips := map[string]bool{}
	for _, link := range t.model.Links {
		for _, end := range []int32{link.A, link.B} {
			if int(end) < len(t.seats) {
				hasTrips[t.seats[end].Machine] = true
			}
		}
	}
	for _, home := range t.homePlacements {
		if hasTrips[home.Machine] {
			stand := t.building.Stand(site.Point{X: home.X, Y: home.Y})
			occupants = append(occupants, occupant{name: t.label(home), room: t.building.RoomOf(&stand)})
		}
	}
	return occupants
}

func (t *task) checkFeasible() error {
	if t.purchases > t.budget() {
		return fault.New("the machines to be bought cost %v, and --budget is %v", solve.Tidy(t.purchases), t.params["budget"]).
			Fix("raise the budget, or start from a design that buys less")
	}
	if err := t.checkFixtures(); err != nil {
		return err
	}
	if misfit := t.model.Misfit(); misfit != arrange.None {
		return t.fitsNowhere(misfit)
	}
	return t.checkArea()
}

// checkFixtures refuses fixed and pinned machines that break a rule among themselves.
func (t *task) checkFixtures() error {
	var fixtures []design.Placement
	for i := range t.seats {
		if fixture, isHeld := t.heldPlacement(i); isHeld {
			fixtures = append(fixtures, fixture)
		}
	}
	broken := textsOf(t.breaches(fixtures, t.source.Cells), false)
	switch {
	case len(broken) == 0:
		return nil
	case len(t.pins) > 0:
		return fault.New("the pinned and the fixed machines cannot keep the rules: %s", listSentences(broken)).Fix("move one of them, or take its pin away")
	default:
		return fault.New("the fixed machines cannot keep the rules: %s", listSentences(broken)).
			Fix("remove a fixed rule or the rule that it breaks, or start from other cells")
	}
}

func (t *task) fitsNowhere(misfit int) error {
	machine := t.seats[misfit].Machine
	length, width := site.Size(t.plant.Machine(machine))
	where := "on the floor"
	if zones := t.zones[machine]; len(zones) > 0 {
		where = "inside the zone " + fault.List(zones)
	}
	if len(t.model.Machines[misfit].Apart) > 0 {
		where += fmt.Sprintf(" and %g m from what it is graded X with", t.model.KeepApart)
	}
	return fault.New("%s, of %g by %g m, fits nowhere %s%s", machine, length, width, where, t.butSealed()).
		Fix("check its size and its units, and the walls, aisles and fixed machines around it")
}

func (t *task) butSealed() string {
	if len(t.sealed) == 0 {
		return ""
	}
	return ", for no door leads to " + fault.List(t.sealed)
}

// checkArea refuses machines that are too many for the floor. With half the gap all round, no two overlap,
// and all lie within the free floor grown by as much. That does not hold for those which are excused.
func (t *task) checkArea() error {
	if len(textsOf(t.crowding(t.today), true)) > 0 {
		return nil
	}
	gap := t.model.Gap
	free := site.Subtract([]site.Rect{t.building.Bounds}, t.model.Obstacles)
	for k := range free {
		free[k] = free[k].Grow(gap/2 + site.Tolerance)
	}
	available := 0.0
	for _, piece := range site.Subtract(free, nil) {
		available += piece.Area()
	}
	needed := 0.0
	for _, machine := range t.model.Machines {
		size := t.model.Types[machine.Type]
		needed += (size.Length + gap - site.Tolerance) * (size.Width + gap - site.Tolerance)
	}
	if needed <= available {
		return nil
	}
	return fault.New("the %d machines take %.4g m² with their gaps, and the floor has room for %.4g%s", len(t.seats), needed, available, t.butSealed()).
		Fix("lower --machine-gap, or check the sizes of the machines and of the floor")
}

// warnOfSource tells where the cells to be placed differ from the shop in ways that cost nothing here.
func (t *task) warnOfSource() {
	var unpriced, unused []string
	for _, machine := range t.types {
		row := t.plant.Machine(machine)
		if t.held[machine] > row.Owned() && !row.Price.Stated && t.inMoney() {
			unpriced = append(unpriced, machine)
		}
		if _, stands := t.homes[design.Machine{Type: machine, Copy: t.held[machine] + 1}]; stands {
			unused = append(unused, machine)
		}
	}
	t.warnOf(t.unrouted(), "these parts have steps that name no machine, and the trips to and from those are not counted")
	t.warnOf(unpriced, "the cells hold more of these machines than the shop owns, and with no price they cost nothing")
	t.warnOf(unused, "the cells hold fewer of these machines than stand today, so the rest leave the floor")
}

// unrouted names the parts that have a step which is done nowhere.
func (t *task) unrouted() []string {
	var parts []string
	for route := range flow.New(t.plant, t.source).Routes() {
		if slices.ContainsFunc(route.Steps, func(step flow.Step) bool { return len(step.Stops) == 0 }) {
			parts = append(parts, route.Name)
		}
	}
	return parts
}
