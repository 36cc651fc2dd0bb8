package rules

import (
	"fmt"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
)

// WholeToday is today's shop with every work centre whole, and whether there is a cells table.
// A centre that stands in several cells counts as in the one that holds most of its machines.
func WholeToday(p *plant.Plant) (design.Design, bool) {
	today, known := design.Today(p)
	mainCell := map[string]int{}
	for k, cell := range today.Cells {
		for _, machine := range cell.Machines {
			best, seen := mainCell[machine]
			if !seen || cell.Count(machine) > today.Cells[best].Count(machine) {
				mainCell[machine] = k
			}
		}
	}
	whole := design.Design{Shared: today.Shared}
	for k, cell := range today.Cells {
		machines := slices.DeleteFunc(cell.Machines, func(machine string) bool { return mainCell[machine] != k })
		if len(machines) > 0 {
			whole.Cells = append(whole.Cells, design.Cell{Name: cell.Name, Machines: machines})
		}
	}
	return whole, known
}

// fixedAsPins pins each fixed machine to today's cell. One that is in no cell today is left free.
func fixedAsPins(p *plant.Plant) (pins []plant.Rule) {
	isFixed := func(rule plant.Rule) bool { return rule.Kind == plant.Fixed }
	if !slices.ContainsFunc(p.Rules, isFixed) {
		return nil
	}
	today, _ := WholeToday(p)
	cellOf := today.MachineCells()
	for _, rule := range p.Rules {
		if k, seated := cellOf[rule.A]; seated && isFixed(rule) {
			pins = append(pins, plant.Rule{Kind: plant.Pin, A: rule.A, B: today.Cells[k].Name})
		}
	}
	return pins
}

// Check holds a design of whole work centres to the plant's machines and to all its rules on cells.
func Check(p *plant.Plant, machines []string, d design.Design) error {
	if err := d.CheckPartition(p, machines); err != nil {
		return err
	}
	cellOf := d.MachineCells()
	for _, pin := range fixedAsPins(p) {
		if d.Cells[cellOf[pin.A]].Name != pin.B {
			return fault.New("%s is fixed, and so stays in today's cell %s", pin.A, pin.B).Fix("change the design, or import other rules")
		}
	}
	return nil
}

// WholeCentreWarnings says so if a problem that keeps work centres whole meets some of several machines.
func WholeCentreWarnings(p *plant.Plant, problem string) []string {
	shared := design.SharedMachines(p)
	var several []string
	for _, machine := range p.Machines {
		if machine.Owned() > 1 && !slices.Contains(shared, machine.Name) {
			several = append(several, machine.Name)
		}
	}
	if len(several) == 0 {
		return nil
	}
	slices.SortFunc(several, plant.CompareNames)
	return []string{fmt.Sprintf("%s keeps each work centre whole and counts it as one machine, though these have several: %s; "+
		"--problem redesign can share them out among the cells", problem, fault.List(several))}
}
