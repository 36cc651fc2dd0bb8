// Package rules turns a shop's rules into what a search needs: units of machines
// that move as one, and the pairs of units that may not share a cell.
package rules

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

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

const remedy = "change or remove one of these rules"

// Compile refuses rules that plainly clash, by name. A maxSize of 0 means none.
func Compile(p *plant.Plant, machines []string, maxSize int) (*Units, error) {
	u := &Units{Shared: design.SharedMachines(p), unitOf: map[string]int32{}}
	index := plant.Index(machines)
	leader := make([]int, len(machines))
	for i := range leader {
		leader[i] = i
	}
	find := func(machine string) int {
		i := index[machine]
		for ; leader[i] != i; i = leader[i] {
			leader[i] = leader[leader[i]]
		}
		return i
	}
	firstPinned := map[string]string{}
	for _, rule := range p.Rules {
		if err := u.checkNames(rule, index); err != nil {
			return nil, err
		}
		switch rule.Kind {
		case plant.Together:
			leader[find(rule.A)] = find(rule.B)
		case plant.Pin:
			firstPinned[rule.B] = cmp.Or(firstPinned[rule.B], rule.A)
			leader[find(rule.A)] = find(firstPinned[rule.B])
		}
	}
	byLeader := map[int]int32{}
	for _, machine := range machines {
		if slices.Contains(u.Shared, machine) {
			continue
		}
		unit, known := byLeader[find(machine)]
		if !known {
			unit, u.Machines = int32(len(u.Machines)), append(u.Machines, nil)
			byLeader[find(machine)] = unit
		}
		u.Machines[unit], u.unitOf[machine] = append(u.Machines[unit], machine), unit
		u.Count++
	}
	for _, members := range u.Machines {
		if maxSize > 0 && len(members) > maxSize {
			return nil, fault.New("the rules put %d machines in one cell, and a cell holds %d: %s", len(members), maxSize, fault.List(members)).
				Fix("raise --max-cell-size, or remove a together or pin rule")
		}
	}
	return u, u.separate(p.Rules)
}

func (u *Units) checkNames(rule plant.Rule, index map[string]int) error {
	names := []string{rule.A}
	if rule.Kind == plant.Together || rule.Kind == plant.Apart {
		names = append(names, rule.B)
	}
	for _, name := range names {
		if _, known := index[name]; !known {
			return fault.New("the rule %q names %s, which is no machine of the plant", spell(rule), name).Fix("correct the name, or remove the rule")
		}
		if (rule.Kind == plant.Together || rule.Kind == plant.Pin) && slices.Contains(u.Shared, name) {
			return fault.New("%s is shared, and so in no cell, against the rule %q", name, spell(rule)).Fix(remedy)
		}
	}
	return nil
}

func spell(rule plant.Rule) string {
	return strings.TrimSpace(fmt.Sprint(rule.Kind, " ", rule.A, " ", rule.B))
}

// separate records the pins, and keeps apart what the rules and the pins to different cells do.
func (u *Units) separate(rules []plant.Rule) error {
	u.Pin, u.Apart = make([]string, len(u.Machines)), make([][]int32, len(u.Machines))
	var pinned []int32
	part := func(a, b int32) { u.Apart[a], u.Apart[b] = append(u.Apart[a], b), append(u.Apart[b], a) }
	for _, rule := range rules {
		a, inCell := u.unitOf[rule.A]
		b, alsoInCell := u.unitOf[rule.B]
		switch {
		case rule.Kind == plant.Apart && inCell && alsoInCell && a == b:
			return fault.New("%s and %s must be apart, but other rules put them in one cell: %s", rule.A, rule.B, fault.List(u.Machines[a])).Fix(remedy)
		case rule.Kind == plant.Apart && inCell && alsoInCell:
			part(a, b)
		case rule.Kind == plant.Pin && u.Pin[a] == "":
			for _, other := range pinned {
				part(a, other)
			}
			u.Pin[a], pinned = rule.B, append(pinned, a)
		case rule.Kind == plant.Pin && u.Pin[a] != rule.B:
			return fault.New("the rules pin %s to both cell %s and cell %s", fault.List(u.Machines[a]), u.Pin[a], rule.B).Fix(remedy)
		}
	}
	for unit := range u.Apart {
		slices.Sort(u.Apart[unit])
		u.Apart[unit] = slices.Compact(u.Apart[unit])
	}
	return nil
}

// Of returns a machine's unit, and false for a shared or unknown machine.
func (u *Units) Of(machine string) (int32, bool) {
	unit, ok := u.unitOf[machine]
	return unit, ok
}

// Pinned counts the cells that the rules name.
func (u *Units) Pinned() int {
	return len(slices.DeleteFunc(slices.Clone(u.Pin), func(cell string) bool { return cell == "" }))
}

// CheckCounts refuses limits under which the machines cannot be shared out, with
// the arithmetic. A maximum of 0 means none.
func (u *Units) CheckCounts(minSize, maxSize, maxCells int) error {
	fewest := max(1, u.Pinned())
	if maxSize > 0 {
		fewest = max(fewest, (u.Count+maxSize-1)/maxSize)
	}
	switch {
	case maxSize > 0 && minSize > maxSize:
		return fault.Usage("--min-cell-size %d is above --max-cell-size %d", minSize, maxSize).Fix("lower the one or raise the other")
	case maxCells > 0 && u.Pinned() > maxCells:
		return fault.New("the rules pin machines to %d cells, and --max-cells is %d", u.Pinned(), maxCells).Fix("raise --max-cells, or remove a pin")
	case maxCells > 0 && fewest > maxCells:
		return fault.New("%d cells of %d machines hold %d, and there are %d", maxCells, maxSize, maxCells*maxSize, u.Count).Fix("raise --max-cells or --max-cell-size")
	case u.Count > 0 && fewest*minSize > u.Count:
		return fault.New("%d cells are needed, which with %d machines each makes %d, and there are %d", fewest, minSize, fewest*minSize, u.Count).
			Fix("lower --min-cell-size, or raise --max-cell-size")
	}
	return nil
}

// Design makes a cell of each number that cellOf gives a unit, in order of first
// use. Only pinned cells get a name. It also returns each cell's number.
func (u *Units) Design(cellOf []int32) (design.Design, []int32) {
	d := design.Design{Shared: u.Shared}
	var numbers []int32
	index := map[int32]int{}
	for unit, number := range cellOf {
		i, known := index[number]
		if !known {
			i, index[number] = len(d.Cells), len(d.Cells)
			d.Cells, numbers = append(d.Cells, design.Cell{}), append(numbers, number)
		}
		d.Cells[i].Machines = append(d.Cells[i].Machines, u.Machines[unit]...)
		d.Cells[i].Name = cmp.Or(d.Cells[i].Name, u.Pin[unit])
	}
	for _, cell := range d.Cells {
		slices.SortFunc(cell.Machines, plant.CompareNames)
	}
	return d, numbers
}

// CellsOf gives each unit the index of its first machine's cell in a design. A
// unit that the design does not know gets a number of its own.
func (u *Units) CellsOf(d design.Design) []int32 {
	index, next := d.MachineCells(), len(d.Cells)
	cellOf := make([]int32, len(u.Machines))
	for unit, machines := range u.Machines {
		cell, known := index[machines[0]]
		if !known {
			cell, next = next, next+1
		}
		cellOf[unit] = int32(cell)
	}
	return cellOf
}

// Members lists the units of each cell that a partition uses.
func Members(cellOf []int32) (cells [][]int32) {
	index := map[int32]int{}
	for v, number := range cellOf {
		if _, known := index[number]; !known {
			index[number], cells = len(cells), append(cells, nil)
		}
		cells[index[number]] = append(cells[index[number]], int32(v))
	}
	return cells
}
