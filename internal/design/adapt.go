package design

import (
	"slices"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
)

// Adapt carries a partition's machines over to a plant. Machines that are gone are
// dropped, shared ones leave their cells, and new ones get a cell each. Parts stay
// as they were, and cells are never dropped.
func (d Design) Adapt(p *plant.Plant, machines []string) (Design, error) {
	if !d.IsPartition() {
		return Design{}, fault.New("the design has machines of one type in several cells").Fix("start from a design in which each machine has one cell")
	}
	index := plant.Index(machines)
	var adapted Design
	for _, machine := range SharedMachines(p) {
		if _, known := index[machine]; known {
			adapted.Shared = append(adapted.Shared, machine)
			delete(index, machine)
		}
	}
	for _, cell := range d.Cells {
		kept := Cell{Name: cell.Name, Parts: cell.Parts}
		for _, machine := range cell.Machines {
			if _, waiting := index[machine]; waiting {
				kept.Machines = append(kept.Machines, machine)
				delete(index, machine)
			}
		}
		adapted.Cells = append(adapted.Cells, kept)
	}
	for _, machine := range machines {
		if _, waiting := index[machine]; waiting {
			adapted.Cells = append(adapted.Cells, Cell{Machines: []string{machine}})
		}
	}
	NameCells(adapted, Design{})
	return adapted, nil
}

// WithShared adds the shared machines that a design does not mention.
func (d Design) WithShared(shared []string) Design {
	seated := d.CellsOf()
	for _, machine := range shared {
		if _, inCell := seated[machine]; !inCell && !slices.Contains(d.Shared, machine) {
			d.Shared = append(slices.Clip(d.Shared), machine)
		}
	}
	return d
}
