package redesign

// This file refuses, by name, the limits and rules that no design can meet. Each test is only
// necessary: a shop that passes them all may still have no design, which only the tree can prove.

import (
	"fmt"
	"maps"
	"slices"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve/redesign/shop"
	"github.com/cellwright/cellwright/internal/solve/workload"
)

// checkFixed refuses the rules that would have a fixed machine move.
func (in *instance) checkFixed() error {
	const remedy = "change or remove one of these rules"
	for _, rule := range in.plant.Rules {
		if _, known := in.typeIndex[rule.A]; rule.Kind == plant.Fixed && !known {
			return fault.New("a fixed rule names %s, which is no machine of the plant", rule.A).Fix("correct the name, or remove the rule")
		}
	}
	for t, machine := range in.shop.Types {
		if !machine.Fixed {
			continue
		}
		for cell, count := range machine.Today {
			if count == 0 {
				continue
			}
			if machine.Pin != shop.Nowhere && machine.Pin != cell {
				return fault.New("%s is fixed in cell %s, and pinned to cell %s", in.types[t].Name, in.cells[cell], in.cells[machine.Pin]).Fix(remedy)
			}
			for _, other := range machine.Apart {
				rival := &in.shop.Types[other]
				if rival.Fixed && rival.TodayIn(cell) > 0 || rival.Pin == cell && rival.Least > 0 {
					return fault.New("%s and %s must be apart, and neither may leave cell %s", in.types[t].Name, in.types[other].Name, in.cells[cell]).Fix(remedy)
				}
			}
		}
	}
	return nil
}

// sizeDemand is some machines that must stand in one cell, and cannot in one of today's as it is.
type sizeDemand struct {
	machines int
	reason   string
}

func (in *instance) sizeDemands() []sizeDemand {
	var demands []sizeDemand
	add := func(counts map[int]int, cell int, reason string) {
		if in.standTogether(counts, cell) {
			return
		}
		demand := sizeDemand{reason: reason}
		for _, count := range counts {
			demand.machines += count
		}
		demands = append(demands, demand)
	}
	pinned := make([]map[int]int, len(in.cells))
	for t, machine := range in.shop.Types {
		if machine.Least == 0 {
			continue
		}
		if machine.Pin != shop.Nowhere {
			if pinned[machine.Pin] == nil {
				pinned[machine.Pin] = map[int]int{}
			}
			pinned[machine.Pin][t] = machine.Least
		}
		if len(machine.Together) > 0 {
			partners := in.partners(t)
			add(partners, shop.Nowhere, "the together rules of "+in.listTypes(partners)+" need")
		}
	}
	for cell, counts := range pinned {
		if counts != nil {
			add(counts, cell, "the pins of "+in.listTypes(counts)+" need")
		}
	}
	for t, step := range in.largestSteps() {
		if step.machines > 1 {
			add(map[int]int{t: step.machines}, shop.Nowhere, step.reason)
		}
	}
	return demands
}

// standTogether reports whether today's shop has some machines in one cell, which may have to be a certain one.
func (in *instance) standTogether(counts map[int]int, only int) bool {
	for cell := range in.cells {
		there := only == shop.Nowhere || only == cell
		for t, count := range counts {
			there = there && in.shop.Types[t].UnchangedIn(cell) >= count
		}
		if there {
			return true
		}
	}
	return false
}

func (in *instance) listTypes(counts map[int]int) string {
	var names []string
	for _, t := range slices.Sorted(maps.Keys(counts)) {
		names = append(names, in.types[t].Name)
	}
	return fault.List(names)
}

// partners gives one machine to each type that together rules join to a type, and to that type.
func (in *instance) partners(t int) map[int]int {
	counts := map[int]int{t: 1}
	for queue := []int{t}; len(queue) > 0; queue = queue[1:] {
		for _, partner := range in.shop.Types[queue[0]].Together {
			if counts[partner] == 0 {
				counts[partner] = 1
				queue = append(queue, partner)
			}
		}
	}
	return counts
}

// largestSteps gives, for each type in cells, the step with no other option that needs most of it.
func (in *instance) largestSteps() []sizeDemand {
	largest := make([]sizeDemand, len(in.types))
	for _, j := range in.jobs {
		for i, options := range j.options {
			t := options[0].machineType
			machines := workload.Machines(in.shop.PeakNeed(in.shop.Steps[j.first+i].First))
			if len(options) == 1 && !in.types[t].shared && machines > largest[t].machines {
				reason := fmt.Sprintf("%s on %s needs", workload.StepName(j.Name, j.Steps[i].Number), in.types[t].Name)
				largest[t] = sizeDemand{machines: machines, reason: reason}
			}
		}
	}
	return largest
}

func (in *instance) checkSizes() error {
	for _, demand := range in.sizeDemands() {
		if demand.machines > in.limits.CellSize {
			return fault.New("%s %d machines in one cell, and --max-cell-size is %d", demand.reason, demand.machines, in.limits.CellSize).
				Fix("raise --max-cell-size to %d", demand.machines)
		}
	}
	return nil
}

// todaySizes counts the machines of each named cell in today's shop, the largest first.
func (in *instance) todaySizes(count func(machine *shop.Type, cell int) int) []int {
	sizes := make([]int, len(in.cells))
	for cell := range in.cells {
		for t := range in.shop.Types {
			sizes[cell] += count(&in.shop.Types[t], cell)
		}
	}
	slices.Sort(sizes)
	slices.Reverse(sizes)
	return sizes
}

// checkCellCount refuses too few cells for the machines, or for the rules.
func (in *instance) checkCellCount() error {
	most := in.limits.CellsInUse
	if most == shop.Unlimited {
		return nil
	}
	var kept []string
	for cell, name := range in.cells {
		keeps := func(m shop.Type) bool { return m.Pin == cell && m.Least > 0 || m.Fixed && m.TodayIn(cell) > 0 }
		if slices.ContainsFunc(in.shop.Types, keeps) {
			kept = append(kept, name)
		}
	}
	if len(kept) > most {
		return fault.New("the rules keep machines in %d cells, and --max-cells is %d: %s", len(kept), most, fault.List(kept)).
			Fix("raise --max-cells, or remove a pin or a fixed rule")
	}
	room := float64(most) * float64(in.limits.CellSize)
	sizes := in.todaySizes((*shop.Type).UnchangedIn)
	for _, size := range sizes[:min(most, len(sizes))] {
		room += float64(max(0, size-in.limits.CellSize))
	}
	if machines := in.shop.MachinesInCells(); float64(machines) > room {
		return fault.New("--max-cells %d and --max-cell-size %d leave room for %v machines, and there are %d", most, in.limits.CellSize, room, machines).
			Fix("raise --max-cells or --max-cell-size")
	}
	return nil
}

// checkSpending refuses a budget or a number of moves below what the rules and capacity force.
func (in *instance) checkSpending() error {
	if !in.hasToday && in.params.Has("max-moves") {
		return fault.Usage("--max-moves needs today's shop to count the moves from").Fix("import it as machine,cell")
	}
	moves, outlay := 0, 0.0
	var moved, paid []string
	for t, machine := range in.shop.Types {
		away := 0
		if machine.Pin != shop.Nowhere && machine.Today != nil {
			away = machine.Owned - machine.TodayIn(machine.Pin)
		}
		if away > 0 {
			moves += away
			outlay += float64(away) * machine.RelocationOutlay
			moved = append(moved, fmt.Sprintf("moving %d of %s to its pin", away, in.types[t].Name))
		}
		if forced := in.types[t].forced; forced > 0 {
			outlay += float64(forced) * machine.PriceOutlay
			paid = append(paid, fmt.Sprintf("buying %d of %s for its load", forced, in.types[t].Name))
		}
	}
	if !shop.WithinBudget(outlay, in.limits.Budget) {
		return fault.New("--budget is %.12g, and every design spends %.12g on %s", in.limits.Budget, outlay, fault.List(append(paid, moved...))).
			Fix("raise --budget to that sum")
	}
	if moves > in.limits.Moves {
		return fault.New("--max-moves is %d, and the rules take %d: %s", in.limits.Moves, moves, fault.List(moved)).
			Fix("raise --max-moves, or remove a pin")
	}
	closing := 0
	sizes := in.todaySizes((*shop.Type).TodayIn)
	for _, size := range sizes[min(in.limits.CellsInUse, len(sizes)):] {
		closing += size
	}
	if closing > in.limits.Moves {
		return fault.New("%d machines must move to leave %d cells, and --max-moves is %d", closing, in.limits.CellsInUse, in.limits.Moves).
			Fix("raise --max-moves or --max-cells")
	}
	return nil
}

// checkMemory refuses a shop whose plans would not fit in memory. Each has a load for every type, cell and scenario.
func (in *instance) checkMemory() error {
	const mostLoads = 10_000_000
	cells := len(in.cells) + in.newCells()
	if float64(len(in.types))*float64(cells)*float64(len(in.scenarios)) > mostLoads {
		return fault.New("%d machine types in up to %d cells, under %d scenarios, are too many for a redesign", len(in.types), cells, len(in.scenarios)).
			Fix("give --max-cells or --scenario, or redesign one area of the plant at a time")
	}
	return nil
}
