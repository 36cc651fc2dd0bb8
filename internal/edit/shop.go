package edit

import (
	"cmp"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/site"
)

// Shop is all that an editor draws and no draft changes.
type Shop struct {
	Machines []Machine `json:"machines"` // of the design that was opened
	Types    []Type    `json:"types"`
	// Cells are those of the opened design, and then today's others. A new cell must have another name.
	Cells []string `json:"cells"`
	// CellSize is the most machines in a cell, and 0 for no limit.
	CellSize int `json:"cell_size"`
	// WholeCentres is true if each of the Machines stands for all of its type.
	WholeCentres bool   `json:"whole_centres"`
	Floor        *Floor `json:"floor,omitempty"`
}

// Type is what like machines have in common.
type Type struct {
	Name           string   `json:"machine"`
	Description    string   `json:"description,omitempty"`
	Owned          int      `json:"owned"`
	RelocationCost float64  `json:"relocation_cost"`
	Price          *float64 `json:"price"` // nil if this problem cannot buy one
	Length         float64  `json:"length"`
	Width          float64  `json:"width"`
	Shared         bool     `json:"shared,omitempty"`
	Fixed          bool     `json:"fixed,omitempty"`
}

// Floor is the building, and what goes on in it.
type Floor struct {
	Features []Feature `json:"features"`
	Gap      float64   `json:"gap"`
	Today    []Machine `json:"today"`
	// Docks are the ends of flows that are no machines.
	Docks []Dock `json:"docks"`
	// Flows are the heaviest of each machine, both ways, and the heaviest first.
	Flows []Flow `json:"flows"`
}

// Feature is a rectangle of the site table, from its lowest corner to its highest.
type Feature struct {
	Kind string  `json:"kind"`
	Name string  `json:"name"`
	X1   float64 `json:"x1"`
	Y1   float64 `json:"y1"`
	X2   float64 `json:"x2"`
	Y2   float64 `json:"y2"`
}

// Dock is a dock, or a subcontractor at its dock.
type Dock struct {
	Name string `json:"name"`
	design.Point
}

// Flow is the trips in a period between two ends. Those count the Shop's Machines from 0, and then the Docks.
type Flow struct {
	A     int     `json:"a"`
	B     int     `json:"b"`
	Trips float64 `json:"trips"`
}

// Shop describes the opened design.
func (e *Editor) Shop() (Shop, error) { return e.shop() }

func (e *Editor) describe() (Shop, error) {
	p := e.task.Request.Plant
	shop := Shop{
		Machines:     e.machines,
		Types:        e.types(),
		Cells:        []string{},
		CellSize:     e.task.Request.Params.Int("max-cell-size"),
		WholeCentres: e.facets.WholeCentres,
	}
	today, _ := design.Today(p)
	for _, cell := range slices.Concat(e.opened.Cells, today.Cells) {
		if !slices.Contains(shop.Cells, cell.Name) {
			shop.Cells = append(shop.Cells, cell.Name)
		}
	}
	var err error
	if e.facets.Building {
		shop.Floor, err = e.floor()
	}
	return shop, err
}

func (e *Editor) types() []Type {
	p := e.task.Request.Plant
	names := p.MachineNames()
	for _, m := range e.machines {
		names = append(names, m.Type)
	}
	slices.SortFunc(names, plant.CompareNames)
	shared := design.SharedMachines(p)
	var types []Type
	for _, name := range slices.Compact(names) {
		row := p.Machine(name)
		t := Type{
			Name:           name,
			Description:    row.Description,
			Owned:          row.Owned(),
			RelocationCost: row.RelocationCost.Value,
			Shared:         slices.Contains(shared, name),
			Fixed:          slices.Contains(p.Rules, plant.Rule{Kind: plant.Fixed, A: name}),
		}
		t.Length, t.Width = site.Size(row)
		if row.Price.Stated && !e.facets.Building && !e.facets.WholeCentres {
			t.Price = &row.Price.Value
		}
		types = append(types, t)
	}
	return types
}

func (e *Editor) floor() (*Floor, error) {
	p, params := e.task.Request.Plant, e.task.Request.Params
	building, err := site.Of(p, params)
	if err != nil {
		return nil, err
	}
	scenarios, err := p.Scenarios(params["scenario"])
	if err != nil {
		return nil, err
	}
	opened := e.opened.Design
	opened.Placements = slices.Clone(opened.Placements)
	site.SortPlacements(opened.Placements) // as the machines are
	plan, err := building.Plan(p, opened, scenarios)
	if err != nil {
		return nil, err
	}
	floor := &Floor{
		Gap:   params.Float("machine-gap"),
		Today: append([]Machine{}, e.machinesOf(design.Design{Placements: site.Today(p)})...),
		Docks: []Dock{},
		Flows: heaviestFlows(plan),
	}
	for _, f := range building.Features {
		r := site.RectOf(f)
		floor.Features = append(floor.Features, Feature{Kind: f.Kind, Name: f.Name, X1: r.X1, Y1: r.Y1, X2: r.X2, Y2: r.Y2})
	}
	for _, station := range plan.Stations[len(opened.Placements):] {
		floor.Docks = append(floor.Docks, Dock{Name: station.Type, Point: station.Centre()})
	}
	return floor, nil
}

// flowsOfOne is how many flows of each machine are kept. A large shop has thousands, which no drawing can show.
const flowsOfOne = 8

func heaviestFlows(plan *site.Plan) []Flow {
	var flows []Flow
	index := map[[2]int]int{}
	for _, link := range plan.Links {
		ends := [2]int{min(link.From, link.To), max(link.From, link.To)}
		if _, known := index[ends]; !known {
			index[ends] = len(flows)
			flows = append(flows, Flow{A: ends[0], B: ends[1]})
		}
		flows[index[ends]].Trips += link.Trips
	}
	slices.SortStableFunc(flows, func(a, b Flow) int { return cmp.Compare(b.Trips, a.Trips) })
	kept := []Flow{}
	count := make([]int, len(plan.Stations))
	for _, flow := range flows {
		if count[flow.A] < flowsOfOne || count[flow.B] < flowsOfOne {
			kept = append(kept, flow)
			count[flow.A]++
			count[flow.B]++
		}
	}
	return kept
}
