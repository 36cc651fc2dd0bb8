package layout

// Package flow says how many trips go from one type in one cell to another. A layout needs
// them between single machines, so like machines in one cell share their trips evenly.

import (
	"cmp"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
)

// route is a part, as lost time sees it.
type route struct {
	trips  float64
	stages []stage
}

// stage is a step, and the transfer after it.
type stage struct {
	minutes float64 // of the step
	legs    []pair  // the shares of the part that go from machine to machine
}

// places finds the machines that do the work of each place.
type places struct {
	*site
	held      map[flow.Place][]int32
	floorless []string
}

func (s *site) addWork(p *plant.Plant, d design.Design) error {
	// Where a type is divided among cells, the trips depend on the order in which flow meets
	// those cells. It is given them by name, so that their order on the floor changes no trip.
	d.Cells = slices.SortedFunc(slices.Values(d.Cells), func(a, b design.Cell) int { return cmp.Compare(a.Name, b.Name) })
	shop := flow.New(p, d)

	at := places{site: s, held: map[flow.Place][]int32{}, floorless: design.Floorless(p)}
	for machineType, machines := range s.copies {
		for _, m := range machines {
			place := flow.Place{Machine: machineType, Cell: s.cellNames[s.machines[m].cell]}
			at.held[place] = append(at.held[place], m)
		}
	}
	if len(at.floorless) > 0 {
		s.warnings = append(s.warnings, "these take no floor, and the moves to and from them are not counted: "+fault.List(at.floorless))
	}
	for way := range shop.Routes() {
		if way.Trips() == 0 {
			continue
		}
		r, err := at.routeOf(way)
		if err != nil {
			return err
		}
		if len(r.stages) > 1 { // a single stage waits for no other
			s.routes = append(s.routes, r)
		}
	}
	var err error
	s.flows, err = at.flowsOf(shop.Links())
	return err
}

// machinesAt returns a place's machines. If its cell has none, because they are
// shared or have been moved by hand, all of that type do the work.
func (at places) machinesAt(place flow.Place) []int32 {
	if machines, held := at.held[place]; held {
		return machines
	}
	return at.copies[place.Machine]
}

func (at places) takesNoFloor(place flow.Place) bool {
	return slices.Contains(at.floorless, place.Machine)
}

// lacks reports whether a place needs a machine that the layout does not have.
func (at places) lacks(place flow.Place) bool {
	return len(at.machinesAt(place)) == 0 && !at.takesNoFloor(place)
}

// appendLegs shares the weight of a move among the pairs of its machines. Work that
// stays on the same machines does not move, and a place that takes no floor has none.
func (at places) appendLegs(legs []pair, from, to flow.Place, weight float64) []pair {
	senders, receivers := at.machinesAt(from), at.machinesAt(to)
	if slices.Equal(senders, receivers) {
		return legs
	}
	return appendPairs(legs, senders, receivers, weight)
}

// routeOf makes a stage of each step that is done on the floor.
func (at places) routeOf(way flow.Route) (route, error) {
	stages := make([]stage, len(way.Steps))
	for move := range way.Moves() {
		before := &stages[move.Step-1]
		before.legs = at.appendLegs(before.legs, move.From, move.To, move.Share)
	}
	r := route{trips: way.Trips()}
	for i, step := range way.Steps {
		if len(step.Stops) == 0 || slices.ContainsFunc(step.Stops, func(stop flow.Stop) bool { return at.lacks(stop.Place) }) {
			return route{}, fault.New("the layout has no machine for part %s step %v", way.Name, step.Number).
				Fix("give the step a machine that the shop owns and the machine a cell, or start --from a design that chooses machines")
		}
		onFloor := false
		for _, stop := range step.Stops {
			if !at.takesNoFloor(stop.Place) {
				stages[i].minutes += stop.Share * stop.RunMinutes
				onFloor = true
			}
		}
		if onFloor {
			r.stages = append(r.stages, stages[i])
		}
	}
	return r, nil
}

// flowsOf returns the trips between machines, with each pair once and in order.
func (at places) flowsOf(links []flow.Link) ([]pair, error) {
	var legs []pair
	for _, l := range links {
		if at.lacks(l.From) || at.lacks(l.To) {
			return nil, fault.New("the layout lacks a machine of the flow from %s to %s", l.From.Machine, l.To.Machine).Fix("give each a cell")
		}
		legs = at.appendLegs(legs, l.From, l.To, l.Trips)
	}
	byMachines := func(p, q pair) int { return cmp.Or(cmp.Compare(p.a, q.a), cmp.Compare(p.b, q.b)) }
	slices.SortStableFunc(legs, byMachines)
	var flows []pair
	for _, leg := range legs {
		last := len(flows) - 1
		if last >= 0 && byMachines(flows[last], leg) == 0 {
			flows[last].weight += leg.weight
		} else {
			flows = append(flows, leg)
		}
	}
	return flows, nil
}
