package layout

// Other problems count a cell's machines of each type. A layout gives each one a place, and so
// a name of its own. This file makes such a design out of one of any problem.

import (
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
)

// mostMachines keeps the evaluator's check of every pair within a second or so.
const mostMachines = 10_000

// mention is a name in a cell's list, with the machines that it stands for.
type mention struct {
	name        string // a type, or one copy of it
	machineType string
	cell        int
	count       int
}

// nameEachMachine returns cells that list each machine that takes floor, under a name of
// its own. A machine that is in no cell gets a cell of its own, and one that the plant lacks is dropped.
func (in *instance) nameEachMachine(d design.Design) (design.Design, error) {
	cells := in.withLoneCells(d)
	mentions := in.mentionsIn(cells)
	if followsOwnedCounts(d) {
		mentions = in.withOwnedCounts(mentions)
	}
	total := 0
	for _, m := range mentions {
		total += m.count
	}
	if total == 0 || total > mostMachines {
		return design.Design{}, fault.New("a layout has from 1 to %d machines, not %d", mostMachines, total).Fix("lay out one part of the plant")
	}

	named := design.Design{Assignments: d.Assignments}
	for k, names := range in.namesByCell(mentions, len(cells)) {
		if len(names) > 0 {
			cell := cells[k]
			named.Cells = append(named.Cells, design.Cell{Name: cell.Name, Machines: names, Parts: cell.Parts, Orientation: cell.Orientation, Layers: cell.Layers})
		}
	}
	design.NameCells(named, design.Design{})
	return named, nil
}

// followsOwnedCounts reports whether a design is about the machines that the shop owns.
// One that assigns the steps has chosen its machines, and how many.
func followsOwnedCounts(d design.Design) bool { return len(d.Assignments) == 0 }

// withLoneCells returns a design's cells, and one more for each type that needs floor and is in none.
func (in *instance) withLoneCells(d design.Design) []design.Cell {
	seated := map[string]bool{}
	cellNames := map[string]bool{}
	for _, cell := range d.Cells {
		cellNames[cell.Name] = true
	}
	for _, m := range in.mentionsIn(d.Cells) {
		seated[m.machineType] = true
	}
	candidates := d.Shared
	if followsOwnedCounts(d) {
		candidates = in.plant.MachineNames()
	}
	cells := slices.Clone(d.Cells)
	for _, machineType := range candidates {
		if seated[machineType] {
			continue
		}
		lone := design.Cell{Machines: []string{machineType}, Equipment: map[string]int{machineType: d.SharedCount(machineType)}}
		if !cellNames[machineType] {
			lone.Name = machineType
		}
		cells = append(cells, lone)
	}
	return cells
}

// mentionsIn leaves out what the plant lacks, and what takes no floor.
func (in *instance) mentionsIn(cells []design.Cell) []mention {
	floorless := design.Floorless(in.plant)
	var mentions []mention
	for k, cell := range cells {
		for _, name := range cell.Machines {
			machine, known := design.ParseMachine(name, in.types)
			if known && !slices.Contains(floorless, machine.Type) {
				mentions = append(mentions, mention{name: name, machineType: machine.Type, cell: k, count: cell.Count(name)})
			}
		}
	}
	return mentions
}

// withOwnedCounts makes each type's machines as many as the machines table says, where it
// says. The design may be older than that count. The type's last mentions gain or lose them.
func (in *instance) withOwnedCounts(mentions []mention) []mention {
	surplus := in.surplusOverOwned(mentions)
	var counted []mention // backwards
	for _, m := range slices.Backward(mentions) {
		lost := min(surplus[m.machineType], m.count)
		surplus[m.machineType] -= lost
		if lost < 0 { // the shop has gained some
			counted = append(counted, mention{name: m.machineType, machineType: m.machineType, cell: m.cell, count: -lost})
		} else {
			m.count -= lost
		}
		counted = append(counted, m)
	}
	slices.Reverse(counted)
	return counted
}

// surplusOverOwned is how many more machines are mentioned than owned, for each type with a stated count.
func (in *instance) surplusOverOwned(mentions []mention) map[string]int {
	surplus := map[string]int{}
	for machineType, count := range countByType(mentions) {
		row := in.plant.Machine(machineType)
		if row.Count.Stated {
			surplus[machineType] = count - row.Owned()
		}
	}
	return surplus
}

func countByType(mentions []mention) map[string]int {
	counts := map[string]int{}
	for _, m := range mentions {
		counts[m.machineType] += m.count
	}
	return counts
}

// namesByCell numbers the copies of each type that has several. It passes over a number whose
// name the design has used, or that is a type of the plant, as PRESS#2 may be beside PRESS.
func (in *instance) namesByCell(mentions []mention, cells int) [][]string {
	taken := map[string]bool{}
	for _, m := range mentions {
		taken[m.name] = m.count > 0
	}
	lastCopy := map[string]int{}
	nextName := func(machineType string) string {
		for {
			lastCopy[machineType]++
			name := design.Machine{Type: machineType, Copy: lastCopy[machineType]}.String()
			if _, isType := in.types[name]; !isType && !taken[name] {
				return name
			}
		}
	}
	total := countByType(mentions)
	names := make([][]string, cells)
	for _, m := range mentions {
		for range m.count {
			name := m.name
			if name == m.machineType && total[name] > 1 {
				name = nextName(name)
			}
			names[m.cell] = append(names[m.cell], name)
		}
	}
	return names
}

// checkHandMade refuses a design that names what cannot stand on the floor, or leaves out what must.
func (in *instance) checkHandMade(d design.Design) error {
	floorless := design.Floorless(in.plant)
	accountedFor := map[string]bool{}
	for _, name := range design.SharedMachines(in.plant) {
		accountedFor[name] = true
	}
	for _, name := range slices.Concat(d.MachineLists()...) {
		machine, known := design.ParseMachine(name, in.types)
		if !known {
			return fault.New("the plant has no machine %s", name).Fix("correct the name, or remove its row")
		}
		if slices.Contains(floorless, machine.Type) && !slices.Contains(d.Shared, name) {
			return fault.New("%s is a dock or a subcontractor, and takes no floor", name).Fix("remove its row")
		}
		accountedFor[machine.Type] = true
	}
	if !followsOwnedCounts(d) {
		return nil
	}
	var missing []string
	for machineType := range in.types {
		if !accountedFor[machineType] && in.plant.Machine(machineType).Owned() > 0 {
			missing = append(missing, machineType)
		}
	}
	if len(missing) > 0 {
		slices.SortFunc(missing, plant.CompareNames)
		return fault.New("a machine is in no cell: %s", fault.List(missing)).Fix("give each a row with its cell")
	}
	return in.checkHandMadeCounts(in.mentionsIn(d.Cells))
}

// checkHandMadeCounts lets a type's name, on one row, stand for all its machines. Otherwise they must add up.
func (in *instance) checkHandMadeCounts(mentions []mention) error {
	counts, surplus := countByType(mentions), in.surplusOverOwned(mentions)
	for _, m := range mentions {
		count := counts[m.machineType]
		standsForAll := m.name == m.machineType && count == 1
		if surplus[m.machineType] != 0 && !standsForAll {
			return fault.New("the layout has %d of type %s, and the shop owns %d", count, m.machineType, count-surplus[m.machineType]).
				Fix("give each machine one row, or give one row to %s for them all", m.machineType)
		}
	}
	return nil
}
