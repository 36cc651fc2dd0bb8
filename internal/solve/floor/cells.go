package floor

// A floor plan takes its cells and its flows from another design, which may be of any problem and
// of another revision. This file brings such a design into line with the plant.

import (
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
)

// source returns the cells and the flows to place: those of --from, or else today's.
func (in *instance) source() design.Design {
	if in.from == nil || in.isToday(*in.from) {
		return in.todayShop()
	}
	return in.adapt(*in.from)
}

// adapt returns a design's cells, with the machines that the plant has now, and no placements.
// What has a shared rule or takes no floor leaves its cell, and what the design lacks stands alone.
// A design that assigns the steps has chosen its machines, so it gains only those that its work needs.
func (in *instance) adapt(d design.Design) design.Design {
	known := plant.Index(in.types)
	var holdings []design.Holding
	held := map[string]int{}
	for _, holding := range d.Holdings(in.plant) {
		if _, takesFloor := known[holding.Type]; !takesFloor || holding.Count == 0 {
			continue
		}
		if in.shared[holding.Type] {
			holding.Cell = ""
		}
		holdings = append(holdings, holding)
		held[holding.Type] += holding.Count
	}
	assignments := in.redirect(d, holdings)
	visited := in.visited(assignments)
	for _, machine := range in.types {
		wanted := in.plant.Machine(machine).Owned()
		if len(assignments) > 0 && !in.fixed[machine] && (held[machine] > 0 || !visited[machine]) {
			wanted = 0
		}
		if visited[machine] {
			wanted = max(1, wanted)
		}
		if missing := wanted - held[machine]; missing > 0 {
			holdings = append(holdings, design.Holding{Type: machine, Cell: fullestCell(holdings, machine), Count: missing})
		}
	}
	return in.assemble(holdings, assignments, d)
}

// assemble makes a design of the holdings that take floor. Its cells keep the parts that they have in a model.
func (in *instance) assemble(holdings []design.Holding, assignments []design.Assignment, model design.Design) design.Design {
	holdings = slices.Clip(holdings)
	for _, machine := range design.Floorless(in.plant) {
		holdings = append(holdings, design.Holding{Type: machine, Count: 1})
	}
	d := design.FromHoldings(holdings)
	d.Assignments = assignments
	slices.SortFunc(d.Shared, plant.CompareNames)
	parts := map[string][]string{}
	for _, cell := range model.Cells {
		parts[cell.Name] = cell.Parts
	}
	for k := range d.Cells {
		d.Cells[k].Parts = parts[d.Cells[k].Name]
		slices.SortFunc(d.Cells[k].Machines, plant.CompareNames)
	}
	d.Cells = design.Listed(d.Cells)
	d.SortCells()
	if len(model.PartCells()) == 0 {
		in.formFamilies(d)
	}
	return d
}

// formFamilies gives each part to the cell that does most of its steps.
func (in *instance) formFamilies(d design.Design) {
	index := map[string]int{}
	for k, cell := range d.Cells {
		index[cell.Name] = k
	}
	for route := range flow.New(in.plant, d).Routes() {
		steps := map[string]float64{}
		busiest := ""
		for _, step := range route.Steps {
			for _, stop := range step.Stops {
				if stop.Cell != "" {
					steps[stop.Cell] += stop.Share
				}
				if steps[stop.Cell] > steps[busiest] {
					busiest = stop.Cell
				}
			}
		}
		if k, inCell := index[busiest]; inCell {
			d.Cells[k].Parts = append(d.Cells[k].Parts, route.Name)
		}
	}
}

// fullestCell is the cell that holds most machines of a type, and empty if none does.
func fullestCell(holdings []design.Holding, machine string) string {
	var fullest design.Holding
	for _, holding := range holdings {
		if holding.Type == machine && holding.Count > fullest.Count {
			fullest = holding
		}
	}
	return fullest.Cell
}

// visited reports which machines some step or flow needs.
func (in *instance) visited(assignments []design.Assignment) map[string]bool {
	visited := map[string]bool{}
	for route := range flow.New(in.plant, design.Design{Assignments: assignments}).Routes() {
		for _, step := range route.Steps {
			for _, stop := range step.Stops {
				visited[stop.Machine] = true
			}
		}
	}
	for _, entry := range in.plant.Flows {
		visited[entry.From] = true
		visited[entry.To] = true
	}
	return visited
}

type stepKey struct {
	part   string
	number float64
}

// redirect keeps a design's assignments for the steps that can still be done as it says. Work whose
// machines have left their cell follows them: to a cell that has gained the type, or else to its fullest.
func (in *instance) redirect(d design.Design, holdings []design.Holding) []design.Assignment {
	if len(d.Assignments) == 0 {
		return nil
	}
	before := placesOf(d.Holdings(in.plant))
	now := placesOf(holdings)
	refuge := map[string]string{}
	for _, holding := range holdings {
		if _, chosen := refuge[holding.Type]; !chosen {
			refuge[holding.Type] = fullestCell(holdings, holding.Type)
		}
		if before[flow.Place{Machine: holding.Type, Cell: holding.Cell}] == 0 {
			refuge[holding.Type] = holding.Cell
		}
	}
	outdated := in.outdated(d.Assignments)
	var kept []design.Assignment
	for _, assignment := range d.Assignments {
		if outdated[stepKey{assignment.Part, assignment.Step}] {
			continue
		}
		if now[flow.Place{Machine: assignment.Machine, Cell: assignment.Cell}] == 0 {
			assignment.Cell = refuge[assignment.Machine]
		}
		kept = append(kept, assignment)
	}
	return kept
}

// outdated finds the steps that are gone, and those that are assigned to a machine which can no longer do them.
func (in *instance) outdated(assignments []design.Assignment) map[stepKey]bool {
	steps := map[stepKey]plant.Step{}
	for _, routing := range in.plant.Routings {
		for _, step := range routing.Steps {
			steps[stepKey{routing.Part, step.Number}] = step
		}
	}
	offered := map[plant.Key]bool{}
	for _, option := range in.plant.Options {
		offered[option.Key()] = true
	}
	outdated := map[stepKey]bool{}
	for _, assignment := range assignments {
		key := stepKey{assignment.Part, assignment.Step}
		step, exists := steps[key]
		option := plant.Option{Operation: step.Operation, Machine: assignment.Machine}
		if !exists || step.Machine != assignment.Machine && !offered[option.Key()] {
			outdated[key] = true
		}
	}
	return outdated
}

// placesOf counts the machines in each place.
func placesOf(holdings []design.Holding) map[flow.Place]int {
	places := map[flow.Place]int{}
	for _, holding := range holdings {
		places[flow.Place{Machine: holding.Type, Cell: holding.Cell}] += holding.Count
	}
	return places
}

// holdingsOf makes a holding of each placement.
func holdingsOf(placements []design.Placement) []design.Holding {
	var holdings []design.Holding
	index := map[flow.Place]int{}
	for _, placement := range placements {
		place := flow.Place{Machine: placement.Machine, Cell: placement.Cell}
		if _, seen := index[place]; !seen {
			index[place] = len(holdings)
			holdings = append(holdings, design.Holding{Type: place.Machine, Cell: place.Cell})
		}
		holdings[index[place]].Count++
	}
	return holdings
}

// standing returns those of a design's holdings that take floor.
func (in *instance) standing(d design.Design) []design.Holding {
	return slices.DeleteFunc(d.Holdings(in.plant), func(h design.Holding) bool { return in.isFloorless(h.Type) })
}
