package report

import (
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
)

// Matrix is the machine-part incidence, rearranged so that each cell is a block.
type Matrix struct {
	Cells           []string
	Machines, Parts []Line
	Ones            [][]int32 // for each machine, the parts that visit it, rising
}

// Line is a row or a column of a [Matrix].
type Line struct {
	Name string
	Cell int // -1 outside all cells
}

// NewMatrix has a row for each machine of each cell. Where a design assigns the
// steps, it shows those, and otherwise the plant's incidence.
func NewMatrix(p *plant.Plant, d design.Design) Matrix {
	var m Matrix
	rowOf, columnOf := map[seat]int{}, map[string]int32{}
	for k, cell := range append(slices.Clip(d.Cells), design.Cell{Machines: d.Shared}) {
		if k == len(d.Cells) {
			k = -1
		} else {
			m.Cells = append(m.Cells, cell.Name)
		}
		for _, machine := range cell.Machines {
			rowOf[seat{machine, cell.Name}], rowOf[seat{machine, ""}] = len(m.Machines), len(m.Machines)
			m.Machines = append(m.Machines, Line{machine, k})
		}
		for _, part := range cell.Parts {
			columnOf[part], m.Parts = int32(len(m.Parts)), append(m.Parts, Line{part, k})
		}
	}
	m.Ones = make([][]int32, len(m.Machines))
	mark := func(at seat, part string) {
		row, hasRow := rowOf[at]
		if column, hasColumn := columnOf[part]; hasRow && hasColumn {
			m.Ones[row] = append(m.Ones[row], column)
		}
	}
	for _, a := range d.Assignments {
		mark(seat{a.Machine, a.Cell}, a.Part)
	}
	if len(d.Assignments) == 0 {
		for one := range p.Incidence() {
			mark(seat{one.Machine, ""}, one.Part)
		}
	}
	for row := range m.Ones {
		slices.Sort(m.Ones[row])
		m.Ones[row] = slices.Compact(m.Ones[row])
	}
	return m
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
	_, one := slices.BinarySearch(m.Ones[row], int32(column))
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
