package report

import (
	"cmp"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
)

// A plan shows only its heaviest flows, since more would hide the machines.
const (
	flowsPerMachine       = 1.5 // in each cell; a cell whose parts all take one way has just under 1
	mostFlowsBetweenCells = 20
)

// floorPlan is a layout with its flows, for the drawing and for DXF.
type floorPlan struct {
	*design.Solution
	width, length float64
	layers        int
	machines      map[string][]design.Placement // by cell
	inside        map[string][]leg              // by cell, between its machines
	across        []leg                         // from a cell's exit to another's entry
	mostTrips     float64                       // of any leg
	omitted       int                           // lighter flows
}

// leg is the trips from one point of the floor to another.
type leg struct {
	from, to design.Point
	layer    int
	climbs   bool // one end is on a layer below
	trips    float64
	name     string
}

func newFloorPlan(p *plant.Plant, s *design.Solution) floorPlan {
	plan := floorPlan{
		Solution: s,
		width:    s.Metrics["floor_width"],
		length:   s.Metrics["floor_length"],
		machines: map[string][]design.Placement{},
		inside:   map[string][]leg{},
	}
	for _, m := range s.Placements {
		plan.machines[m.Cell] = append(plan.machines[m.Cell], m)
		plan.layers = max(plan.layers, m.Layer)
	}
	plan.addFlows(p)
	for cell, legs := range plan.inside {
		plan.inside[cell] = plan.keepHeaviest(legs, int(flowsPerMachine*float64(len(plan.machines[cell]))+0.5))
	}
	plan.across = plan.keepHeaviest(plan.across, mostFlowsBetweenCells)
	return plan
}

// addFlows shares the trips of like machines evenly, and adds up those between two cells.
func (plan *floorPlan) addFlows(p *plant.Plant) {
	areas := map[string]*design.Area{}
	for _, cell := range plan.Cells {
		areas[cell.Name] = cell.Area
	}
	machinesAt := plan.machinesByPlace(p)
	acrossIndex := map[[2]string]int{}
	add := func(a, b design.Placement, trips float64) {
		if a.Cell == b.Cell {
			plan.inside[a.Cell] = append(plan.inside[a.Cell], leg{
				from: centreOf(a), to: centreOf(b), layer: max(a.Layer, b.Layer), climbs: a.Layer != b.Layer,
				trips: trips, name: a.Machine + " to " + b.Machine,
			})
			return
		}
		ends := [2]string{a.Cell, b.Cell}
		if _, known := acrossIndex[ends]; !known {
			acrossIndex[ends] = len(plan.across)
			plan.across = append(plan.across, leg{from: areas[a.Cell].Exit, to: areas[b.Cell].Entry, layer: 1, name: a.Cell + " to " + b.Cell})
		}
		plan.across[acrossIndex[ends]].trips += trips
	}
	for _, link := range flow.New(p, plan.Design).Links() {
		senders, receivers := machinesAt(link.From), machinesAt(link.To)
		for _, a := range senders {
			for _, b := range receivers {
				if a.Machine != b.Machine {
					add(a, b, link.Trips/float64(len(senders)*len(receivers)))
				}
			}
		}
	}
}

// machinesByPlace returns a function that finds a place's machines. Where the
// place's cell has none, as for a shared machine, it finds all of that type.
func (plan *floorPlan) machinesByPlace(p *plant.Plant) func(flow.Place) []design.Placement {
	types := plant.Index(p.MachineNames())
	held := map[flow.Place][]design.Placement{}
	copies := map[string][]design.Placement{}
	for _, m := range plan.Placements {
		machine, _ := design.ParseMachine(m.Machine, types)
		place := flow.Place{Machine: machine.Type, Cell: m.Cell}
		held[place] = append(held[place], m)
		copies[machine.Type] = append(copies[machine.Type], m)
	}
	return func(place flow.Place) []design.Placement {
		if machines, known := held[place]; known {
			return machines
		}
		return copies[place.Machine]
	}
}

// keepHeaviest returns so many legs at most, and counts the others as omitted.
func (plan *floorPlan) keepHeaviest(legs []leg, most int) []leg {
	slices.SortStableFunc(legs, func(a, b leg) int { return cmp.Compare(b.trips, a.trips) })
	kept := legs[:min(len(legs), most)]
	plan.omitted += len(legs) - len(kept)
	if len(kept) > 0 {
		plan.mostTrips = max(plan.mostTrips, kept[0].trips)
	}
	return kept
}

func centreOf(m design.Placement) design.Point { return design.Point{X: m.X, Y: m.Y} }

// layersOf is the number of layers on which a cell has machines.
func layersOf(cell design.Cell) int { return min(cell.Layers, len(cell.Machines)) }
