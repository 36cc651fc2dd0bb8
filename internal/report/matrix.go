package report

import (
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
)

// Matrix is the machine-part incidence, rearranged so that each cell is a block.
type Matrix struct {
	Cells           []string
	Machines, Parts []Line
	Ones            [][]int // for each machine, the parts that visit it, rising
}

// Line is a row or a column of a [Matrix].
type Line struct {
	Name string
	Cell int // -1 outside all cells
}

// NewMatrix has a row for each machine type of each cell. It shows where the steps are done, unless the
// plant gives its incidence as a matrix table and the design assigns no steps.
func NewMatrix(p *plant.Plant, d design.Design) Matrix {
	var m Matrix
	cellIndex := map[string]int{"": -1}
	columnOf := map[string]int{}
	for k, cell := range d.Cells {
		cellIndex[cell.Name] = k
		m.Cells = append(m.Cells, cell.Name)
		for _, part := range cell.Parts {
			columnOf[part] = len(m.Parts)
			m.Parts = append(m.Parts, Line{Name: part, Cell: k})
		}
	}
	rowOf := map[flow.Place]int{}
	placesOf := map[string][]flow.Place{}
	for row, holding := range d.Holdings(p) {
		place := flow.Place{Machine: holding.Type, Cell: holding.Cell}
		rowOf[place] = row
		placesOf[holding.Type] = append(placesOf[holding.Type], place)
		m.Machines = append(m.Machines, Line{Name: holding.Type, Cell: cellIndex[holding.Cell]})
	}

	m.Ones = make([][]int, len(m.Machines))
	mark := func(place flow.Place, part string) {
		row, hasRow := rowOf[place]
		column, hasColumn := columnOf[part]
		if hasRow && hasColumn {
			m.Ones[row] = append(m.Ones[row], column)
		}
	}
	if len(p.Matrix) > 0 && len(d.Assignments) == 0 {
		for one := range p.Incidence() {
			for _, place := range placesOf[one.Machine] {
				mark(place, one.Part)
			}
		}
	} else {
		markStops(flow.New(p, d), mark)
	}
	for row := range m.Ones {
		slices.Sort(m.Ones[row])
		m.Ones[row] = slices.Compact(m.Ones[row])
	}
	return m
}

func markStops(shop *flow.Shop, mark func(place flow.Place, part string)) {
	for route := range shop.Routes() {
		for _, step := range route.Steps {
			for _, stop := range step.Stops {
				mark(stop.Place, route.Name)
			}
		}
	}
}

// Entry is what a place in a [Matrix] holds.
type Entry int

// The entries.
const (
	Blank       Entry = iota // a 0 outside the blocks
	Void                     // a 0 inside
	Inside                   // a 1 inside
	Exceptional              // a 1 outside
)

// At tells what a place holds.
func (m Matrix) At(row, column int) Entry {
	_, one := slices.BinarySearch(m.Ones[row], column)
	switch inside := m.Machines[row].Cell == m.Parts[column].Cell; {
	case one && inside:
		return Inside
	case one:
		return Exceptional
	case inside:
		return Void
	default:
		return Blank
	}
}
