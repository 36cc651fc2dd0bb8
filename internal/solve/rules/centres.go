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

// Breaches holds a design of whole work centres to all the plant's rules on cells.
func Breaches(p *plant.Plant, d design.Design) design.Breaches {
	breaches := d.PartitionBreaches(p)
	cellOf := d.MachineCells()
	for _, pin := range fixedAsPins(p) {
		if k, inCell := cellOf[pin.A]; !inCell || d.Cells[k].Name != pin.B {
			breaches.Add(design.BrokenRule("%s is fixed, and so stays in today's cell %s", pin.A, pin.B), "", pin.A)
		}
	}
	return breaches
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
