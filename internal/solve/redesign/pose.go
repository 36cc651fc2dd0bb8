package redesign

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/redesign/shop"
	"github.com/cellwright/cellwright/internal/solve/rules"
	"github.com/cellwright/cellwright/internal/solve/workload"
)

// usualCellSize is the limit where none is given: about what one team can run.
const usualCellSize = 8

func pose(request solve.Request) (solve.Instance, error) {
	in, err := newInstance(request)
	if err != nil {
		return nil, err
	}
	if err := checkRuleTable(in.plant); err != nil {
		return nil, err
	}
	in.readLimits(request)
	for _, check := range []func() error{in.checkFixed, in.checkSizes, in.checkCellCount, in.checkSpending, in.checkMemory} {
		if err := check(); err != nil {
			return nil, err
		}
	}
	in.warnOfMissingData()
	in.shop.Limits = in.limits
	return in, nil
}

// checkRuleTable refuses rules that name no machine, or contradict each other. Those that clash for
// whole work centres clash for types too. Fixed types may be divided, so checkFixed sees to them.
func checkRuleTable(p *plant.Plant) error {
	unfixed := *p
	unfixed.Rules = slices.DeleteFunc(slices.Clone(p.Rules), func(rule plant.Rule) bool { return rule.Kind == plant.Fixed })
	_, err := rules.Compile(&unfixed, p.MachineNames(), 0)
	return err
}

func (in *instance) readLimits(request solve.Request) {
	limit := func(flag string) int {
		if !in.params.Has(flag) {
			return shop.Unlimited
		}
		return int(min(in.params.Float(flag), shop.Unlimited))
	}
	in.limits.CellSize = limit("max-cell-size")
	in.limits.CellsInUse = limit("max-cells")
	in.limits.Moves = limit("max-moves")
	if in.params.Has("budget") {
		in.limits.Budget = in.params.Float("budget")
	}
	if in.params.Has("max-cell-size") || request.Algorithm == "" {
		return
	}

	// A small shop gets at least two cells, and no limit is chosen that could not be met.
	machines := in.today.machinesInCells()
	size := min(usualCellSize, max(2, ceilDiv(machines, 2)))
	size = max(size, ceilDiv(machines, in.limits.CellsInUse))
	for _, demand := range in.sizeDemands() {
		size = max(size, demand.machines)
	}
	in.limits.CellSize = size
	in.terms.Settled = solve.Params{"max-cell-size": strconv.Itoa(size)}
	in.warn("--max-cell-size is %d, as none was given; a list such as --max-cell-size 6,8,10 compares several", size)
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

func (t *tally) machinesInCells() int {
	machines := 0
	for _, holding := range t.holdings {
		if holding.Cell != "" {
			machines += holding.Count
		}
	}
	return machines
}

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

// warnOfMissingData says what more data would add.
func (in *instance) warnOfMissingData() {
	if !in.hasToday {
		in.warn("there is no cells table, so no machine counts as relocated, and today's figures take each work centre to stand alone; " +
			"import today's shop as machine,cell to see what moves and what that saves")
	} else if _, err := in.Evaluate(in.today.design); err != nil {
		in.warn("today's shop is not itself an answer, so the design may cost more: %v", err)
	}
	if !in.inMoney {
		in.warn("without --trip-cost the objective is trips, and every saving is worth a move; give it to weigh the moves against their cost, with a payback")
	}
	if !in.plant.HasCounts() {
		in.warn("no machine has a count, so each work centre is one machine; with counts in the machines table, like machines are divided among cells")
	}

	var unlimited, free []string
	for t, machine := range in.types {
		if machine.shared {
			continue
		}
		if machine.hourLimit() == 0 && len(in.shop.Visitors[t]) > 0 {
			unlimited = append(unlimited, machine.Name)
		}
		if !machine.RelocationCost.Stated && in.hasToday && in.inMoney && machine.Owned() > 0 && !in.shop.Types[t].Fixed {
			free = append(free, machine.Name)
		}
	}
	in.warnOf(unlimited, "these machines have no capacity_hours, so nothing limits their load in a cell")
	in.warnOf(in.timelessSteps(), "these steps have no run_minutes, so they load no machine")
	in.warnOf(free, "these machines have no relocation_cost, so they move for nothing")
	if in.inMoney && !slices.ContainsFunc(in.plant.Machines, func(m plant.Machine) bool { return m.Price.Stated }) {
		in.warn("no machine has a price, so none is bought; with prices, a second machine is bought where it pays")
	}
}

// timelessSteps names those that have no time on a machine that has a limit.
func (in *instance) timelessSteps() []string {
	var names []string
	for _, j := range in.jobs {
		for i, step := range j.Steps {
			o := j.options[i][0]
			if !step.RunMinutes.Stated && o.runMinutes == 0 && in.types[o.machineType].hourLimit() > 0 {
				names = append(names, workload.StepName(j.Name, step.Number))
			}
		}
	}
	return names
}
