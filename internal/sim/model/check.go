package model

import (
	"fmt"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
)

// gaps is what the routes of the parts in demand leave unsaid.
type gaps struct {
	parts       int
	hours       float64
	noPlace     []string // steps
	noRunTime   []string // steps
	noOrderSize []string // parts
	noDemand    []string // parts
	hasSetups   bool
}

// checkTables refuses tables from which no lead time follows, and warns of what makes one doubtful.
func checkTables(p *plant.Plant, work *flow.Shop, assumptions Assumptions) (warnings []string, err error) {
	found := findGaps(p, work)
	switch {
	case found.parts == 0:
		return nil, fault.New("there is nothing to simulate, for no part has both a routing and a demand").
			Fix("import routings with run_minutes, and parts with demand and order_size")
	case len(found.noPlace) > 0:
		return nil, fault.New("nothing says on which machine these steps are done: %s", fault.List(found.noPlace)).
			Fix("name a machine for each in the routings, or simulate a design that assigns them")
	case found.hours == 0:
		return nil, fault.New("no step has a time, so there is no lead time to find").
			Fix("import routings with run_minutes and setup_minutes")
	case assumptions.PeriodHours == 0:
		return nil, fault.New("no machine has capacity_hours, so the length of a period is not known").
			Fix("import machines with capacity_hours, or give --period-hours, the working hours in which the demand is made")
	}
	warn := func(names []string, format string) {
		if len(names) > 0 {
			warnings = append(warnings, fmt.Sprintf(format, fault.List(names)))
		}
	}
	warn(found.noRunTime, "these steps have no run_minutes, and run in no time: %s")
	warn(found.noDemand, "these parts have no demand, and count as one unit a period: %s")
	warn(found.noOrderSize, "these parts have no order_size, so a period's whole demand comes as one order: %s")
	if !found.hasSetups && assumptions.FamilySetup < 1 {
		warnings = append(warnings, "no step has setup_minutes, so --family-setup saves nothing")
	}
	unstated, excessive := doubtfulCapacities(p, work, assumptions.PeriodHours)
	warn(unstated, "these machines have no capacity_hours, and work the whole period: %s")
	warn(excessive, "these machines have more capacity_hours than --period-hours, and work only the period: %s")
	return warnings, nil
}

func findGaps(p *plant.Plant, work *flow.Shop) gaps {
	var found gaps
	isDock := map[string]bool{}
	for _, feature := range p.Site {
		if feature.Kind == plant.Dock {
			isDock[feature.Name] = true
		}
	}
	for route := range work.Routes() {
		if route.Orders() == 0 {
			continue
		}
		found.parts++
		switch {
		case !route.Demand.Stated:
			found.noDemand = append(found.noDemand, route.Name)
		case !route.OrderSize.Stated:
			found.noOrderSize = append(found.noOrderSize, route.Name)
		}
		for _, step := range route.Steps {
			found.addStep(route.Name, step, isDock)
		}
	}
	return found
}

func (g *gaps) addStep(part string, step flow.Step, isDock map[string]bool) {
	timed := step.RunMinutes.Stated || isDock[step.Machine]
	for _, stop := range step.Stops {
		g.hours += stop.Hours
		timed = timed || stop.RunMinutes > 0
	}
	g.hasSetups = g.hasSetups || step.SetupMinutes.Value > 0
	switch {
	case len(step.Stops) == 0:
		g.noPlace = append(g.noPlace, fmt.Sprintf("%s step %g", part, step.Number))
	case !timed:
		g.noRunTime = append(g.noRunTime, fmt.Sprintf("%s step %g on %s", part, step.Number, step.Stops[0].Machine))
	}
}

// doubtfulCapacities names the busy machines whose hours the model cannot take as they stand.
func doubtfulCapacities(p *plant.Plant, work *flow.Shop, periodHours float64) (unstated, excessive []string) {
	if LargestCapacity(p) == 0 {
		return nil, nil // the user has given --period-hours for all of them
	}
	floorless := design.Floorless(p)
	for _, load := range work.Loads() {
		capacity := p.Machine(load.Machine).CapacityHours.Value
		switch {
		case load.Hours == 0:
		case capacity == 0 && !slices.Contains(floorless, load.Machine):
			unstated = append(unstated, load.Machine)
		case capacity > periodHours:
			excessive = append(excessive, load.Machine)
		}
	}
	slices.SortFunc(unstated, plant.CompareNames)
	slices.SortFunc(excessive, plant.CompareNames)
	return slices.Compact(unstated), slices.Compact(excessive)
}
