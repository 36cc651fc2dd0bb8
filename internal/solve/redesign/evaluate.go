package redesign

// The evaluator works on names, with the trips and hours of package flow. It shares nothing with
// the searches but the options of each step and the limit on each type's hours.

import (
	"maps"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/money"
)

// Evaluate implements [solve.Instance].
func (in *instance) Evaluate(d design.Design) (design.Solution, error) {
	counted, err := in.count(d)
	if err != nil {
		return design.Solution{}, err
	}
	if err := in.breaches(counted).First(); err != nil {
		return design.Solution{}, err
	}
	return in.score(counted), nil
}

// yearlyCost is that of one scenario.
func (in *instance) yearlyCost(scenario design.Scenario) float64 {
	return in.assumptions.PeriodsPerYear * (in.assumptions.TripCost*scenario.Trips + scenario.RunningCost)
}

func (in *instance) objective(t *tally) float64 {
	if !in.inMoney {
		return solve.Tidy(t.trips())
	}
	yearly := 0.0
	for _, scenario := range t.scenarios {
		yearly += scenario.Weight * in.yearlyCost(scenario)
	}
	return solve.Tidy(t.outlay + yearly*in.assumptions.Annuity())
}

// score sets a design against today's shop.
func (in *instance) score(t *tally) design.Solution {
	solution := design.Solution{Objective: in.objective(t), Relocations: t.relocations, Purchases: t.purchases}
	in.describeCells(t, &solution)
	saving := 0.0
	for i, scenario := range t.scenarios {
		today := in.today.scenarios[i]
		if in.inMoney && !solve.Near(in.yearlyCost(today), in.yearlyCost(scenario), solve.RoundingTolerance) {
			scenario.YearlySaving = in.yearlyCost(today) - in.yearlyCost(scenario)
		}
		saving += scenario.Weight * scenario.YearlySaving
		solution.Scenarios = append(solution.Scenarios, design.Scenario{
			Name:               scenario.Name,
			Weight:             scenario.Weight,
			Trips:              solve.Tidy(scenario.Trips),
			YearlySaving:       solve.Tidy(scenario.YearlySaving),
			HighestUtilisation: solve.Tidy(scenario.HighestUtilisation),
			TodayTrips:         solve.Tidy(today.Trips),
			RunningCost:        solve.Tidy(scenario.RunningCost),
			TodayRunningCost:   solve.Tidy(today.RunningCost),
		})
	}
	solution.Metrics = map[string]float64{
		TodayObjective: in.objective(in.today),
		money.Outlay:   solve.Tidy(t.outlay),
		Trips:          solve.Tidy(t.trips()),
		TodayTrips:     solve.Tidy(in.today.trips()),
		Relocated:      float64(t.relocated),
		Bought:         float64(t.bought),
		CompleteInCell: solve.Tidy(t.completeInCell),
	}
	if in.inMoney {
		maps.Copy(solution.Metrics, in.assumptions.Appraise(t.outlay, in.today.outlay, saving))
	}
	if in.today.bought > 0 {
		solution.Metrics[TodayOutlay] = solve.Tidy(in.today.outlay)
	}
	return solution
}

// describeCells fills in each cell's equipment, family and loads.
func (in *instance) describeCells(t *tally, solution *design.Solution) {
	solution.Design = design.FromHoldings(t.holdings)
	solution.Assignments = t.design.Assignments
	loads := map[string][]design.Load{}
	for _, holding := range t.holdings {
		loads[holding.Cell] = append(loads[holding.Cell], design.Load{
			Machine:  holding.Type,
			Count:    holding.Count,
			Hours:    solve.Tidy(t.peakHours[flow.Place{Machine: holding.Type, Cell: holding.Cell}]),
			Capacity: float64(holding.Count) * in.plant.Machine(holding.Type).CapacityHours.Value,
		})
	}
	for k := range solution.Cells {
		cell := &solution.Cells[k]
		cell.Parts = t.families[cell.Name]
		cell.Loads = loads[cell.Name]
	}
	solution.Cells = design.Listed(solution.Cells)
	solution.SharedLoads = loads[""]
}
