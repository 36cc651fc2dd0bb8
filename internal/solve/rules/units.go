package rules

import (
	"cmp"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
)

// Units are the machines that belong in cells, grouped by the rules.
type Units struct {
	Machines [][]string // of each unit
	Pin      []string   // the cell that each unit is pinned to, or ""
	Apart    [][]int32  // for each unit, the others that may not share its cell
	Shared   []string
	Count    int // of the machines in units

	unitOf map[string]int32
}

// Of returns a machine's unit, and false for a shared or unknown machine.
func (u *Units) Of(machine string) (int32, bool) {
	unit, ok := u.unitOf[machine]
	return unit, ok
}

// Pinned counts the cells that the rules name.
func (u *Units) Pinned() (cells int) {
	for _, cell := range u.Pin {
		if cell != "" {
			cells++
		}
	}
	return cells
}

// FewestCells is how many cells the machines and the pins need. A maxSize of 0 means none.
func (u *Units) FewestCells(maxSize int) int {
	fewest := max(1, u.Pinned())
	if maxSize > 0 {
		fewest = max(fewest, (u.Count+maxSize-1)/maxSize)
	}
	return fewest
}

// CheckCounts refuses limits under which the machines cannot be shared out, with
// the arithmetic. A maximum of 0 means none.
func (u *Units) CheckCounts(minSize, maxSize, maxCells int) error {
	fewest := u.FewestCells(maxSize)
	switch {
	case maxSize > 0 && minSize > maxSize:
		return fault.Usage("--min-cell-size %d is above --max-cell-size %d", minSize, maxSize).
			Fix("lower the one or raise the other")
	case maxCells > 0 && u.Pinned() > maxCells:
		return fault.New("the rules pin machines to %d cells, and --max-cells is %d", u.Pinned(), maxCells).
			Fix("raise --max-cells, or remove a pin or fixed rule")
	case maxCells > 0 && fewest > maxCells:
		return fault.New("%d cells of %d machines hold %d, and there are %d", maxCells, maxSize, maxCells*maxSize, u.Count).
			Fix("raise --max-cells or --max-cell-size")
	case u.Count > 0 && fewest*minSize > u.Count:
		return fault.New("%d cells are needed, which with %d machines each makes %d, and there are %d", fewest, minSize, fewest*minSize, u.Count).
			Fix("lower --min-cell-size, or raise --max-cell-size")
	}
	return nil
}

// Design makes a cell of each number that cellOf gives a unit, in order of first
// use. Only pinned cells get a name. It also returns each cell's number.
func (u *Units) Design(cellOf []int32) (d design.Design, numbers []int32) {
	d.Shared = u.Shared
	for _, units := range Members(cellOf) {
		var cell design.Cell
		for _, unit := range units {
			cell.Machines = append(cell.Machines, u.Machines[unit]...)
			cell.Name = cmp.Or(cell.Name, u.Pin[unit])
		}
		slices.SortFunc(cell.Machines, plant.CompareNames)
		d.Cells = append(d.Cells, cell)
		numbers = append(numbers, cellOf[units[0]])
	}
	return d, numbers
}

// CellsOf gives each unit the index of its first machine's cell in a design. A
// unit that the design does not know gets a number of its own.
func (u *Units) CellsOf(d design.Design) []int32 {
	index := d.MachineCells()
	unused := len(d.Cells)
	cellOf := make([]int32, len(u.Machines))
	for unit, machines := range u.Machines {
		cell, known := index[machines[0]]
		if !known {
			cell = unused
			unused++
		}
		cellOf[unit] = int32(cell)
	}
	return cellOf
}

// Members lists the units of each cell that a partition uses, in order of first use.
func Members(cellOf []int32) (cells [][]int32) {
	index := map[int32]int{}
	for unit, number := range cellOf {
		if _, known := index[number]; !known {
			index[number] = len(cells)
			cells = append(cells, nil)
		}
		cells[index[number]] = append(cells[index[number]], int32(unit))
	}
	return cells
}
