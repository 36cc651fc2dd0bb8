package design

import (
	"slices"
	"strconv"
	"strings"

	"github.com/cellwright/cellwright/internal/plant"
)

// Machine is one machine: a type, and which of the shop's copies of it.
type Machine struct {
	Type string
	Copy int // from 1; 0 where the type's name alone stands for it
}

const copyMark = "#"

// String names the machine as lists and drawings do: LATHE#2, or LATHE for a Copy of 0.
func (m Machine) String() string {
	if m.Copy == 0 {
		return m.Type
	}
	return m.Type + copyMark + strconv.Itoa(m.Copy)
}

// ParseMachine undoes [Machine.String], given the plant's types. The name of a type
// wins, so that a shop may have a work centre called PRESS#2. A mark that is followed by
// no number gives a Copy of 0.
func ParseMachine(name string, types map[string]int) (Machine, bool) {
	if _, isType := types[name]; isType {
		return Machine{Type: name}, true
	}
	if mark := strings.LastIndex(name, copyMark); mark >= 0 {
		if _, isType := types[name[:mark]]; isType {
			number, _ := strconv.Atoi(name[mark+len(copyMark):])
			return Machine{Type: name[:mark], Copy: number}, true
		}
	}
	return Machine{Type: name}, false
}

// Holding is the machines of one type in one cell. The cell is empty outside all cells.
type Holding struct {
	Type  string `json:"machine"`
	Cell  string `json:"cell"`
	Count int    `json:"count"`
}

// Count is how many machines a name in the cell's list stands for.
func (c Cell) Count(name string) int { return countOf(c.Equipment, name) }

// Size counts the cell's machines, each copy on its own.
func (c Cell) Size() int {
	size := 0
	for _, name := range c.Machines {
		size += c.Count(name)
	}
	return size
}

// SharedCount is how many machines of a shared type there are.
func (d Design) SharedCount(name string) int { return countOf(d.SharedEquipment, name) }

func countOf(equipment map[string]int, name string) int {
	if count, stated := equipment[name]; stated {
		return count
	}
	return 1
}

// Holdings lists what stands in each cell, in the design's order, and then the shared
// machines. It is the one way to read a design's machines, whether the cell counts them
// or names each copy. The plant is needed only to tell a copy's name from a type's.
func (d Design) Holdings(p *plant.Plant) []Holding {
	var types map[string]int // costly for a large plant, and seldom needed
	typeOf := func(name string) string {
		if !strings.Contains(name, copyMark) {
			return name
		}
		if types == nil {
			types = plant.Index(p.MachineNames())
		}
		machine, _ := ParseMachine(name, types)
		return machine.Type
	}
	var holdings []Holding
	index := map[string]int{}
	for _, cell := range d.Cells {
		clear(index)
		for _, name := range cell.Machines {
			machineType := typeOf(name)
			if _, seen := index[machineType]; !seen {
				index[machineType] = len(holdings)
				holdings = append(holdings, Holding{Type: machineType, Cell: cell.Name})
			}
			holdings[index[machineType]].Count += cell.Count(name)
		}
	}
	for _, name := range d.Shared {
		holdings = append(holdings, Holding{Type: name, Count: d.SharedCount(name)})
	}
	return holdings
}

// FromHoldings undoes [Design.Holdings]. Cells come in the order of their first holdings.
func FromHoldings(holdings []Holding) Design {
	var d Design
	index := map[string]int{}
	for _, holding := range holdings {
		switch {
		case holding.Count == 0:
		case holding.Cell == "":
			addMachines(&d.Shared, &d.SharedEquipment, holding)
		default:
			if _, seen := index[holding.Cell]; !seen {
				index[holding.Cell] = len(d.Cells)
				d.Cells = append(d.Cells, Cell{Name: holding.Cell})
			}
			cell := &d.Cells[index[holding.Cell]]
			addMachines(&cell.Machines, &cell.Equipment, holding)
		}
	}
	return d
}

func addMachines(names *[]string, equipment *map[string]int, holding Holding) {
	if *equipment == nil {
		*equipment = map[string]int{}
	}
	if (*equipment)[holding.Type] == 0 {
		*names = append(*names, holding.Type)
	}
	(*equipment)[holding.Type] += holding.Count
}

// WithOwnedCounts says how many machines each work centre has, in a design that keeps
// them whole. Where the plant has no counts, neither has the result.
func (d Design) WithOwnedCounts(p *plant.Plant) Design {
	counted := p.HasCounts()
	owned := func(names []string) map[string]int {
		if !counted || len(names) == 0 {
			return nil
		}
		equipment := make(map[string]int, len(names))
		for _, name := range names {
			equipment[name] = p.Machine(name).Owned()
		}
		return equipment
	}
	d.Cells = slices.Clone(d.Cells)
	for k := range d.Cells {
		d.Cells[k].Equipment = owned(d.Cells[k].Machines)
	}
	d.SharedEquipment = owned(d.Shared)
	return d
}
