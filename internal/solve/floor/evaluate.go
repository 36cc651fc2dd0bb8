package floor

import (
	"maps"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/site"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/money"
)

// tally is all that a plan's score is made of.
type tally struct {
	design      design.Design
	relocations []design.Relocation
	purchases   []design.Purchase
	relocated   int
	bought      int
	outlay      float64
	scenarios   []period
	mean        period // over the scenarios by weight
}

// period is what a plan takes in one period.
type period struct {
	metres      float64
	trips       float64 // between cells
	runningCost float64
	utilisation float64 // the highest
}

// Evaluate implements [solve.Instance].
func (in *instance) Evaluate(d design.Design) (design.Solution, error) {
	if err := in.checkMachines(d); err != nil {
		return design.Solution{}, err
	}
	counted, err := in.count(d)
	if err != nil {
		return design.Solution{}, err
	}
	if err := in.checkRules(counted.design); err != nil {
		return design.Solution{}, err
	}
	if err := in.brokenLimits(counted).First(); err != nil {
		return design.Solution{}, err
	}
	return in.score(counted), nil
}

// checkMachines holds a design to placing each machine of its cells once.
func (in *instance) checkMachines(d design.Design) error {
	if err := d.CheckNames(); err != nil {
		return err
	}
	known := plant.Index(in.types)
	seen := map[design.Machine]bool{}
	for _, placement := range d.Placements {
		_, exists := known[placement.Machine]
		switch {
		case !exists || placement.Copy < 1:
			return fault.New("the plant has no such machine: %s", placement.Which()).Fix("correct its name or its copy, or remove its row")
		case seen[placement.Which()]:
			return fault.New("%s is placed twice", in.label(placement)).Fix("keep one row for it")
		case !slices.Contains(design.Rotations, placement.Rotation):
			return fault.New("%s has a rotation of %d", in.label(placement), placement.Rotation).Fix("give 0, 90, 180 or 270")
		case in.shared[placement.Machine] && placement.Cell != "":
			return fault.New("%s is shared, and belongs in no cell", placement.Machine).Fix("leave its cell blank")
		}
		seen[placement.Which()] = true
	}
	if !maps.Equal(placesOf(holdingsOf(d.Placements)), placesOf(in.standing(d))) {
		return fault.New("the placements are not those of the design's cells").Fix("give each machine of each cell one position")
	}
	return nil
}

// brokenLimits holds a plan to --max-moves and --budget.
func (in *instance) brokenLimits(t *tally) design.Breaches {
	var breaches design.Breaches
	if most := in.params.Int("max-moves"); in.params.Has("max-moves") && t.relocated > most {
		breaches.Add(fault.New("%d machines are relocated, and --max-moves is %d", t.relocated, most).Fix("leave more of them where they stand, or raise the limit"), "")
	}
	if t.outlay > in.budget() {
		breaches.Add(fault.New("the outlay is %v, and --budget is %v", solve.Tidy(t.outlay), in.params["budget"]).Fix("move or buy fewer machines, or raise the budget"), "")
	}
	return breaches
}

// count measures a design that places all its machines. It holds it to no rule.
func (in *instance) count(d design.Design) (*tally, error) { return in.countWith(d, in.workOf(d)) }

// work is what follows from a design's cells and flows, wherever its machines stand.
type work struct {
	passages []site.Passage
	periods  []period // without their metres
}

func (in *instance) workOf(d design.Design) work {
	return work{passages: site.Passages(in.plant, d, in.scenarios), periods: in.periods(d)}
}

// countWith is count for a design whose work is known.
func (in *instance) countWith(d design.Design, w work) (*tally, error) {
	counted := &tally{design: d}
	counted.design.Placements = in.measure(d.Placements)
	counted.design.Cells = design.Listed(d.Cells)
	counted.countChanges(in)
	metres, err := in.building.ScenarioMetres(in.plant, counted.design.Placements, w.passages, len(in.scenarios))
	if err != nil {
		return nil, err
	}
	counted.scenarios = slices.Clone(w.periods)
	for k := range counted.scenarios {
		counted.scenarios[k].metres = metres[k]
	}
	counted.mean = in.mean(counted.scenarios)
	return counted, nil
}

// measure gives placements their extents, and says which are relocated.
func (in *instance) measure(placements []design.Placement) []design.Placement {
	measured := make([]design.Placement, len(placements))
	for i, p := range placements {
		measured[i] = site.Place(in.plant.Machine(p.Machine), p.Copy, p.Cell, site.Point{X: p.X, Y: p.Y}, p.Rotation)
		_, standsToday := in.homes[p.Which()]
		measured[i].Relocated = standsToday && !in.isUnmoved(p)
	}
	site.SortPlacements(measured)
	return measured
}

func (t *tally) countChanges(in *instance) {
	for _, placement := range t.design.Placements {
		machine := in.plant.Machine(placement.Machine)
		switch {
		case placement.Relocated:
			t.relocate(machine, in.homes[placement.Which()].Cell, placement.Cell)
		case placement.Copy > machine.Owned():
			t.buy(machine, placement.Cell)
		}
	}
}

func (t *tally) relocate(machine plant.Machine, from, to string) {
	i := slices.IndexFunc(t.relocations, func(r design.Relocation) bool {
		return r.Machine == machine.Name && r.From == from && r.To == to
	})
	if i < 0 {
		i = len(t.relocations)
		t.relocations = append(t.relocations, design.Relocation{Machine: machine.Name, From: from, To: to})
	}
	t.relocations[i].Count++
	t.relocations[i].Cost += machine.RelocationCost.Value
	t.relocated++
	t.outlay += machine.RelocationCost.Value
}

func (t *tally) buy(machine plant.Machine, cell string) {
	i := slices.IndexFunc(t.purchases, func(p design.Purchase) bool { return p.Machine == machine.Name && p.Cell == cell })
	if i < 0 {
		i = len(t.purchases)
		t.purchases = append(t.purchases, design.Purchase{Machine: machine.Name, Cell: cell})
	}
	t.purchases[i].Count++
	t.purchases[i].Cost += machine.Price.Value
	t.bought++
	t.outlay += machine.Price.Value
}

// periods returns, for each scenario, what a design takes wherever its machines stand.
func (in *instance) periods(d design.Design) []period {
	periods := make([]period, len(in.scenarios))
	shop := flow.New(in.plant, d)
	for k, scenario := range in.scenarios {
		under := shop.Under(scenario)
		periods[k].trips = under.Traffic()
		for route := range under.Routes() {
			for _, step := range route.Steps {
				for _, stop := range step.Stops {
					periods[k].runningCost += stop.Hours * stop.HourlyRate
				}
			}
		}
		for _, load := range under.Loads() {
			periods[k].utilisation = max(periods[k].utilisation, load.Utilisation())
		}
	}
	return periods
}

func (in *instance) mean(periods []period) period {
	var mean period
	for k, scenario := range in.scenarios {
		mean.metres += scenario.Weight * periods[k].metres
		mean.trips += scenario.Weight * periods[k].trips
		mean.runningCost += scenario.Weight * periods[k].runningCost
	}
	return mean
}

func (in *instance) yearlyCost(p period) float64 {
	return in.money.PeriodsPerYear * (in.params.Float("metre-cost")*p.metres + in.money.TripCost*p.trips + p.runningCost)
}

func (in *instance) objective(outlay float64, mean period) float64 {
	if !in.inMoney() {
		return mean.metres
	}
	return outlay + in.money.Annuity()*in.yearlyCost(mean)
}

// score sets a tally against today's.
func (in *instance) score(t *tally) design.Solution {
	solution := design.Solution{
		Design:      t.design,
		Objective:   solve.Tidy(in.objective(t.outlay, t.mean)),
		Relocations: t.relocations,
		Purchases:   t.purchases,
		Metrics:     map[string]float64{Metres: solve.Tidy(t.mean.metres)},
	}
	metrics := solution.Metrics
	if len(t.design.Cells) > 0 {
		metrics[Trips] = solve.Tidy(t.mean.trips)
	}
	if len(in.today) > 0 {
		metrics[Relocated] = float64(t.relocated)
	}
	if t.bought > 0 {
		metrics[Bought] = float64(t.bought)
	}
	if t.outlay > 0 || in.inMoney() {
		metrics[money.Outlay] = solve.Tidy(t.outlay)
	}
	if today := in.todayTally(); today != nil {
		in.compare(&solution, t, today)
	}
	return solution
}

func (in *instance) compare(solution *design.Solution, t, today *tally) {
	metrics := solution.Metrics
	todayOutlay := in.todayOutlay(t.purchases)
	metrics[TodayMetres] = solve.Tidy(today.mean.metres)
	if len(t.design.Cells) > 0 {
		metrics[TodayTrips] = solve.Tidy(today.mean.trips)
	}
	if in.inMoney() {
		metrics[TodayObjective] = solve.Tidy(in.objective(todayOutlay, today.mean))
	}
	if in.inMoney() || in.params.Has("trip-cost") {
		maps.Copy(metrics, in.money.Appraise(t.outlay, todayOutlay, in.saving(t.mean, today.mean)))
		if todayOutlay > 0 {
			metrics[TodayOutlay] = solve.Tidy(todayOutlay)
		}
	}
	for k, scenario := range in.scenarios {
		planned := t.scenarios[k]
		before := today.scenarios[k]
		solution.Scenarios = append(solution.Scenarios, design.Scenario{
			Name:               scenario.Name,
			Weight:             scenario.Weight,
			YearlySaving:       solve.Tidy(in.saving(planned, before)),
			HighestUtilisation: solve.Tidy(planned.utilisation),
			Trips:              solve.Tidy(planned.trips),
			TodayTrips:         solve.Tidy(before.trips),
			RunningCost:        solve.Tidy(planned.runningCost),
			TodayRunningCost:   solve.Tidy(before.runningCost),
			Metres:             solve.Tidy(planned.metres),
			TodayMetres:        solve.Tidy(before.metres),
		})
	}
}

// saving is what a year costs less than today. Costs that differ only by rounding save nothing.
func (in *instance) saving(planned, today period) float64 {
	if solve.Near(in.yearlyCost(today), in.yearlyCost(planned), solve.RoundingTolerance) {
		return 0
	}
	return in.yearlyCost(today) - in.yearlyCost(planned)
}
