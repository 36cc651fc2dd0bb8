package equipment

import (
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
)

// Complete implements [solve.Completer]. A machine with no count gets as many as
// it needs, and a shared one a cell of its own. Unless the design assigns the steps
// to machines that it has, they are assigned by a short search.
func (in *instance) Complete(d design.Design) (design.Design, error) {
	d = in.inCells(d)
	given := in.within(d)
	p, assigned := given.planOf(d)
	if !assigned {
		var err error
		p, err = given.assignSteps(d)
		if err != nil {
			return d, err
		}
		d.Assignments = p.assignments(cellNames(d))
	}
	for k, cell := range d.Cells {
		for _, name := range cell.Machines {
			if _, stated := cell.Equipment[name]; stated {
				continue
			}
			cell.Equipment[name] = 1
			if t, used := in.Type(name); used {
				cell.Equipment[name] = p.slots.get(place{k, t}).count
			}
		}
	}
	return d, nil
}

func cellNames(d design.Design) (names []string) {
	for _, cell := range d.Cells {
		names = append(names, cell.Name)
	}
	return names
}

// inCells copies a design of any problem as named cells of machine types, without docks and
// subcontractors. A cell's Equipment has the counts that the design states, and no others.
func (in *instance) inCells(d design.Design) design.Design {
	types := plant.Index(in.plant.MachineNames())
	var cells []design.Cell
	for _, cell := range d.Cells {
		if typed := in.byType(cell, types); len(typed.Machines) > 0 {
			cells = append(cells, typed)
		}
	}
	taken := plant.Index(cellNames(d))
	cellOfShared := map[string]int{}
	for _, machine := range d.Shared {
		own := in.byType(design.Cell{Machines: []string{machine}, Equipment: d.SharedEquipment}, types)
		if _, isTaken := taken[machine]; !isTaken {
			own.Name = machine
		}
		if len(own.Machines) > 0 {
			cellOfShared[machine] = len(cells)
			cells = append(cells, own)
		}
	}
	result := design.Design{Cells: cells}
	design.NameCells(result, design.Design{})
	for _, a := range d.Assignments {
		if k, shared := cellOfShared[a.Machine]; shared && a.Cell == "" {
			a.Cell = cells[k].Name
		}
		if !in.Floorless(a.Machine) {
			result.Assignments = append(result.Assignments, a)
		}
	}
	return result
}

// byType counts the copies that a cell names one by one.
func (in *instance) byType(cell design.Cell, types map[string]int) design.Cell {
	typed := design.Cell{Name: cell.Name, Parts: cell.Parts, Equipment: map[string]int{}}
	listed := map[string]bool{}
	for _, name := range cell.Machines {
		machine, _ := design.ParseMachine(name, types)
		if in.Floorless(machine.Type) {
			continue
		}
		if !listed[machine.Type] {
			listed[machine.Type] = true
			typed.Machines = append(typed.Machines, machine.Type)
		}
		if machine.Copy > 0 {
			typed.Equipment[machine.Type] += cell.Count(name)
		} else if count, stated := cell.Equipment[name]; stated {
			typed.Equipment[machine.Type] = count
		}
	}
	return typed
}

// within is the problem of using a design's machines, and no others.
func (in *instance) within(d design.Design) *instance {
	within := *in
	within.cells = max(1, len(d.Cells))
	within.given = make([][]givenSlot, len(in.Types))
	for k, cell := range d.Cells {
		for _, name := range cell.Machines {
			t, used := in.Type(name)
			if !used {
				continue
			}
			given := givenSlot{cell: k, fewest: 1, most: unlimited}
			if count, stated := cell.Equipment[name]; stated {
				given.fewest, given.most = count, count
			}
			if given.most > 0 {
				within.given[t] = append(within.given[t], given)
			}
		}
	}
	return &within
}

// carry tries the old shares first, and if they no longer fit, new ones on the same machines.
func carry(request solve.Request, d design.Design) (design.Solution, error) {
	in, err := newInstance(request)
	if err != nil {
		return design.Solution{}, err
	}
	types := plant.Index(in.plant.MachineNames())
	gone := func(name string) bool {
		_, exists := design.ParseMachine(name, types)
		return !exists
	}
	d.Shared = slices.DeleteFunc(slices.Clone(d.Shared), gone)
	d.Cells = design.Listed(d.Cells)
	for k := range d.Cells {
		d.Cells[k].Machines = slices.DeleteFunc(d.Cells[k].Machines, gone)
	}
	s, err := in.completeAndEvaluate(d)
	if err != nil && len(d.Assignments) > 0 {
		d.Assignments = nil
		return in.completeAndEvaluate(d)
	}
	return s, err
}

func (in *instance) completeAndEvaluate(d design.Design) (design.Solution, error) {
	complete, err := in.Complete(d)
	if err != nil {
		return design.Solution{}, err
	}
	return in.Evaluate(complete)
}
