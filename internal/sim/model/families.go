package model

import (
	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
)

// Families gives parts the name of their family, which is that of its cell.
type Families map[string]string

// FamiliesOf reads a design's families. A part that no cell lists belongs to the cell
// that does most of its steps, and has no family if it visits none.
func FamiliesOf(p *plant.Plant, d design.Design) Families {
	families := Families{}
	for part, k := range d.PartCells() {
		families[part] = d.Cells[k].Name
	}
	for route := range flow.New(p, d).Routes() {
		if families[route.Name] == "" {
			families[route.Name] = mostVisitedCell(route)
		}
	}
	return families
}

func mostVisitedCell(route flow.Route) string {
	steps := map[string]float64{}
	most := ""
	for _, step := range route.Steps {
		for _, stop := range step.Stops {
			if stop.Cell == "" {
				continue
			}
			steps[stop.Cell] += stop.Share
			if steps[stop.Cell] > steps[most] {
				most = stop.Cell
			}
		}
	}
	return most
}
