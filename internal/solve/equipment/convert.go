package equipment

import (
	"maps"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
)

// planOf reads a design's assignments, and reports whether it has some and they name only what there is.
func (in *instance) planOf(d design.Design) (*plan, bool) {
	cellOf := map[flow.Place]int{}
	for k, cell := range d.Cells[:min(len(d.Cells), in.cells)] {
		for _, machine := range cell.Machines {
			cellOf[flow.Place{Machine: machine, Cell: cell.Name}] = k
		}
	}
	p := in.newPlan()
	for _, a := range d.Assignments {
		job, i, choice, err := in.Locate(a)
		cell, held := cellOf[flow.Place{Machine: a.Machine, Cell: a.Cell}]
		if err != nil || !held {
			return nil, false
		}
		s := in.first[job] + i
		p.pieces[s] = withPiece(p.pieces[s], piece{int32(cell), int32(choice), a.Share})
	}
	p.recompute(0)
	return p, len(d.Assignments) > 0
}

// assignments writes out the pieces, given the names of the cells.
func (p *plan) assignments(cellNames []string) []design.Assignment {
	all := make([]design.Assignment, 0, len(p.pieces))
	for s, pieces := range p.pieces {
		part, number := p.partAndNumber(s)
		for _, x := range pieces {
			all = append(all, design.Assignment{
				Part:    part,
				Step:    number,
				Cell:    cellNames[x.cell],
				Machine: p.Types[p.placeOf(s, x).t].Name,
				Share:   min(1, x.share),
			})
		}
	}
	return all
}

// design writes out the cells that are in use. It only reads the plan.
func (p *plan) design() design.Design {
	equipment := make([]map[string]int, p.cells)
	for s, pieces := range p.pieces {
		for _, x := range pieces {
			at := p.placeOf(s, x)
			if equipment[at.cell] == nil {
				equipment[at.cell] = map[string]int{}
			}
			equipment[at.cell][p.Types[at.t].Name] = p.slots.get(at).count
		}
	}
	var d design.Design
	var used []int
	for cell, counts := range equipment {
		if counts != nil {
			used = append(used, cell)
			d.Cells = append(d.Cells, design.Cell{Machines: slices.SortedFunc(maps.Keys(counts), plant.CompareNames), Equipment: counts})
		}
	}
	design.NameCells(d, design.Design{})
	names := make([]string, p.cells)
	for k, cell := range used {
		names[cell] = d.Cells[k].Name
	}
	d.Assignments = p.assignments(names)
	return d
}
