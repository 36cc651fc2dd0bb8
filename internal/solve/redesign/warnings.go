package redesign

import (
	"slices"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve/workload"
)

// warnOfMissingData says what more data would add.
func (in *instance) warnOfMissingData() {
	if !in.hasToday {
		in.warn("there is no cells table, so no machine counts as relocated, and today's figures take each work centre to stand alone; " +
			"import today's shop as machine,cell to see what moves and what that saves")
	} else if err := slices.Concat(in.brokenRules(in.today), in.brokenLimits(in.today)).First(); err != nil {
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
