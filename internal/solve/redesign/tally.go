package redesign

// This file adds up what a design holds, moves, buys and loads.

import (
	"maps"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/workload"
)

// tally is all that follows from a design alone, before it is set against today's shop.
type tally struct {
	design   design.Design
	holdings []design.Holding
	held     []map[string]int // by type and cell

	relocations []design.Relocation
	purchases   []design.Purchase
	relocated   int
	bought      int
	outlay      float64

	scenarios      []design.Scenario      // without today's figures
	peakHours      map[flow.Place]float64 // in the scenario that loads each place most
	families       map[string][]string    // by cell
	completeInCell float64
	misfits        []*Misfit // by scenario, and then in the order of the holdings
}

// count checks that a design has the machines and the hours for all the work, and adds it up.
func (in *instance) count(d design.Design) (*tally, error) {
	if err := d.CheckNames(); err != nil {
		return nil, err
	}
	t := &tally{design: d, holdings: d.Holdings(in.plant)}
	if err := in.countMachines(t); err != nil {
		return nil, err
	}
	if err := in.checkAssignments(t); err != nil {
		return nil, err
	}
	for machine := range in.types {
		in.countChanges(t, machine)
	}
	in.countWork(t)
	if len(t.misfits) > 0 {
		return t, t.misfits[0]
	}
	return t, nil
}

func (in *instance) countMachines(t *tally) error {
	for _, holding := range t.holdings {
		if err := in.checkHolding(holding); err != nil {
			return err
		}
	}
	return in.countTypes(t)
}

// countTypes wants every machine that the shop owns, and no other that cannot be bought. The types must be known.
func (in *instance) countTypes(t *tally) error {
	t.held = make([]map[string]int, len(in.types))
	totals := make([]int, len(in.types))
	for _, holding := range t.holdings {
		machine := in.typeIndex[holding.Type]
		if t.held[machine] == nil {
			t.held[machine] = map[string]int{}
		}
		t.held[machine][holding.Cell] += holding.Count
		totals[machine] += holding.Count
	}
	for i, machine := range in.types {
		switch {
		case totals[i] < machine.Owned():
			return fault.New("the shop owns %d of %s, and the design places %d", machine.Owned(), machine.Name, totals[i]).
				Fix("give every machine a cell")
		case totals[i] > machine.Owned() && !machine.Price.Stated:
			return fault.New("the design has %d of %s, the shop owns %d, and more have no price", totals[i], machine.Name, machine.Owned()).
				Fix("place only those owned, or give a price in the machines table")
		}
	}
	return nil
}

func (in *instance) checkHolding(holding design.Holding) error {
	machine, known := in.typeIndex[holding.Type]
	switch {
	case !known:
		return fault.New("the plant has no such machine: %s", holding.Type).Fix("correct the name, or remove its row")
	case holding.Count < 1 || holding.Count > mostMachines:
		return fault.New("a cell cannot have %d of %s", holding.Count, holding.Type).Fix("give a count from 1 to %d", mostMachines)
	case in.types[machine].shared && holding.Cell != "":
		return fault.New("%s is shared, and belongs in no cell", holding.Type).Fix("leave its cell blank")
	case !in.types[machine].shared && holding.Cell == "":
		return fault.New("%s is in no cell, and no rule makes it shared", holding.Type).Fix("give it a cell, or import a rule")
	}
	return nil
}

// checkAssignments wants each step given once, whole, to one of its options where the design has that type.
func (in *instance) checkAssignments(t *tally) error {
	assigned := make([]bool, in.steps)
	for _, a := range t.design.Assignments {
		if err := in.checkStep(a); err != nil {
			return err
		}
		step, _ := in.locate(a)
		switch {
		case assigned[step] || a.Share != 1:
			return fault.New("%s is divided, and a redesign gives each step to one place", workload.StepName(a.Part, a.Step)).Fix("give it one row, with a share of 1")
		case t.held[in.typeIndex[a.Machine]][a.Cell] == 0:
			return fault.New("%s goes to cell %q, which has no %s", workload.StepName(a.Part, a.Step), a.Cell, a.Machine).Fix("choose a cell that has one")
		}
		assigned[step] = true
	}
	for _, j := range in.jobs {
		for i, step := range j.Steps {
			if !assigned[j.first+i] {
				return fault.New("%s is given to no machine", workload.StepName(j.Name, step.Number)).Fix("give it a row, or leave out all the assignments")
			}
		}
	}
	return nil
}

// checkStep refuses an assignment of a step that does not exist, or to a machine that cannot do it.
func (in *instance) checkStep(a design.Assignment) error {
	step, option := in.locate(a)
	switch {
	case step < 0:
		return fault.New("there is no %s with a demand", workload.StepName(a.Part, a.Step)).Fix("correct it, or remove its row")
	case option < 0:
		return fault.New("%s cannot do %s", a.Machine, workload.StepName(a.Part, a.Step)).Fix("choose its machine, or one of its operation's options")
	}
	return nil
}

// countChanges pairs the cells that lose machines of a type with those that gain some, each in the
// order of their names' bytes. What is gained beyond that is bought.
func (in *instance) countChanges(t *tally, index int) {
	machine := &in.types[index]
	held := t.held[index]
	losers := slices.Sorted(maps.Keys(machine.seats))
	lost := map[string]int{}
	for _, cell := range losers {
		lost[cell] = max(0, machine.seats[cell]-held[cell])
	}
	unseated := 0 // owned machines that have no cell today, and so go anywhere for nothing
	if machine.seats == nil {
		unseated = machine.Owned()
	}
	for _, to := range slices.Sorted(maps.Keys(held)) {
		gained := max(0, held[to]-machine.seats[to])
		placed := min(gained, unseated)
		unseated -= placed
		gained -= placed
		for _, from := range losers {
			count := min(gained, lost[from])
			if count == 0 {
				continue
			}
			cost := float64(count) * machine.RelocationCost.Value
			t.relocations = append(t.relocations, design.Relocation{Machine: machine.Name, Count: count, From: from, To: to, Cost: solve.Tidy(cost)})
			t.relocated += count
			t.outlay += cost
			lost[from] -= count
			gained -= count
		}
		if gained > 0 {
			cost := float64(gained) * machine.Price.Value
			t.purchases = append(t.purchases, design.Purchase{Machine: machine.Name, Count: gained, Cell: to, Cost: solve.Tidy(cost)})
			t.bought += gained
			t.outlay += cost
		}
	}
}

// countWork follows the parts in each scenario.
func (in *instance) countWork(t *tally) {
	routed := flow.New(in.plant, t.design)
	chart := in.chartOf(t).Traffic()
	complete := in.findFamilies(t)
	t.peakHours = map[flow.Place]float64{}
	var allTrips, completeTrips float64
	for _, scenario := range in.scenarios {
		result := design.Scenario{Name: scenario.Name, Weight: scenario.Weight, Trips: chart}
		hours := map[flow.Place]float64{}
		for route := range routed.Under(scenario).Routes() {
			for move := range route.Moves() {
				if move.LeavesCell() {
					result.Trips += move.Traffic
				}
			}
			for _, step := range route.Steps {
				for _, stop := range step.Stops {
					hours[stop.Place] += stop.Hours
					result.RunningCost += stop.Hours * stop.HourlyRate
				}
			}
			allTrips += scenario.Weight * route.Weight()
			if complete[route.Name] {
				completeTrips += scenario.Weight * route.Weight()
			}
		}
		in.countLoads(t, hours, &result)
		t.scenarios = append(t.scenarios, result)
	}
	if allTrips > 0 {
		t.completeInCell = completeTrips / allTrips
	}
}

// chartOf follows the from-to chart alone.
func (in *instance) chartOf(t *tally) *flow.Shop {
	return flow.New(&plant.Plant{Machines: in.plant.Machines, Flows: in.plant.Flows}, design.FromHoldings(t.holdings))
}

// countLoads notes the highest of one scenario's hours, and those that are beyond their limits.
func (in *instance) countLoads(t *tally, hours map[flow.Place]float64, result *design.Scenario) {
	for _, holding := range t.holdings {
		place := flow.Place{Machine: holding.Type, Cell: holding.Cell}
		t.peakHours[place] = max(t.peakHours[place], hours[place])
		machine := &in.types[in.typeIndex[holding.Type]]
		if machine.hourLimit() == 0 {
			continue
		}
		count := float64(holding.Count)
		if !workload.Fits(machine.need(hours[place]), holding.Count) {
			misfit := &Misfit{Machine: holding.Type, Cell: holding.Cell, Count: holding.Count, Hours: hours[place], Limit: count * machine.hourLimit()}
			if len(in.plant.Forecasts) > 0 {
				misfit.Scenario = result.Name
			}
			t.misfits = append(t.misfits, misfit)
		}
		result.HighestUtilisation = max(result.HighestUtilisation, hours[place]/(count*machine.CapacityHours.Value))
	}
}

// findFamilies gives each part to the cell that does most of its steps, or the first to reach that
// number. It returns the parts that use no other cell.
func (in *instance) findFamilies(t *tally) (complete map[string]bool) {
	cellOf := make([]string, in.steps)
	for _, a := range t.design.Assignments {
		step, _ := in.locate(a)
		cellOf[step] = a.Cell
	}
	t.families = map[string][]string{}
	complete = make(map[string]bool, len(in.jobs))
	steps := map[string]int{}
	for _, j := range in.jobs {
		clear(steps)
		home := ""
		for _, cell := range cellOf[j.first : j.first+len(j.Steps)] {
			if cell == "" {
				continue
			}
			steps[cell]++
			if steps[cell] > steps[home] {
				home = cell
			}
		}
		t.families[home] = append(t.families[home], j.Name)
		complete[j.Name] = len(steps) <= 1
	}
	return complete
}

// trips is the mean over the scenarios, in a period.
func (t *tally) trips() float64 {
	trips := 0.0
	for _, scenario := range t.scenarios {
		trips += scenario.Weight * scenario.Trips
	}
	return trips
}
