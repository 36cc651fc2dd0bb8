package layout

import (
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/solve"
)

// genome is a layout as the searches change it (section 4.1 of the paper).
type genome struct {
	cellOrder    []int32
	machineOrder [][]int32 // by cell
	orientation  []int     // by cell: an index of [design.Orientations]
}

func (g genome) clone() genome {
	c := genome{
		cellOrder:    slices.Clone(g.cellOrder),
		machineOrder: make([][]int32, len(g.machineOrder)),
		orientation:  slices.Clone(g.orientation),
	}
	for k, order := range g.machineOrder {
		c.machineOrder[k] = slices.Clone(order)
	}
	return c
}

// cellsOf writes a genome out, without the cells' parts.
func (in *instance) cellsOf(g genome) []design.Cell {
	cells := make([]design.Cell, len(g.cellOrder))
	for i, k := range g.cellOrder {
		cells[i] = design.Cell{
			Name:        in.cellNames[k],
			Parts:       []string{},
			Orientation: design.Orientations[g.orientation[k]].Code,
			Layers:      in.source.Cells[k].Layers,
		}
		for _, m := range g.machineOrder[k] {
			cells[i].Machines = append(cells[i].Machines, in.machines[m].name)
		}
	}
	return cells
}

// designOf writes a genome out, with the parts and the assignments of the design that is laid out.
func (in *instance) designOf(g genome) design.Design {
	cells := in.cellsOf(g)
	for i, k := range g.cellOrder {
		cells[i].Parts = in.source.Cells[k].Parts
	}
	return design.Design{Cells: cells, Assignments: in.source.Assignments}
}

// genomeOf reads cells that the evaluator has accepted.
func (in *instance) genomeOf(cells []design.Cell) genome {
	g := genome{machineOrder: make([][]int32, len(cells)), orientation: make([]int, len(cells))}
	for _, cell := range cells {
		k := in.cellOf(cell)
		g.cellOrder = append(g.cellOrder, k)
		g.machineOrder[k] = in.orderOf(cell)
		g.orientation[k] = design.OrientationIndex(cell.Orientation)
	}
	return g
}

// randomCell draws a cell in proportion to its machines.
func (in *instance) randomCell(rng *solve.RNG) int32 {
	return in.machines[rng.Below(len(in.machines))].cell
}

// randomOrientation draws one of those that a cell may take.
func (in *instance) randomOrientation(rng *solve.RNG, cell int32) int {
	allowed := in.allowed[cell]
	return allowed[rng.Below(len(allowed))]
}

// moveTo takes one element of a list out, and puts it back at another place.
func moveTo(list []int32, from, to int) {
	moved := list[from]
	if from < to {
		copy(list[from:to], list[from+1:to+1])
	} else {
		copy(list[to+1:from+1], list[to:from])
	}
	list[to] = moved
}
