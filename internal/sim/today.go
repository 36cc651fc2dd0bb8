package sim

import (
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/redesign"
)

// Today is the shop as it stands. With no cells table, each work centre is a place on its own.
//
// The tables do not say which cell does a step whose machine stands in several, nor which machine
// does one that names only its operation. Such steps go where a redesign assumes that they go today,
// if that fits the machines that the shop owns. Otherwise a type's work is spread by its counts.
func Today(p *plant.Plant) (design.Design, error) {
	if _, err := p.CountedSeats(); err != nil {
		return design.Design{}, err
	}
	today, _ := design.Today(p)
	if today.IsPartition() && namesEveryMachine(p) {
		return today, nil
	}
	if routed, fits := routeToday(p, today); fits {
		return routed, nil
	}
	return today, nil
}

func namesEveryMachine(p *plant.Plant) bool {
	for _, routing := range p.Routings {
		if slices.ContainsFunc(routing.Steps, func(step plant.Step) bool { return step.Machine == "" }) {
			return false
		}
	}
	return true
}

// routeToday gives each step to one place. That does not fit if it loads a place beyond the
// usual limit, and more than spreading the work would.
func routeToday(p *plant.Plant, today design.Design) (routed design.Design, fits bool) {
	// With no prices nothing is bought, and with no forecasts the demand is today's.
	owned := *p
	owned.Forecasts = nil
	owned.Machines = slices.Clone(p.Machines)
	for i := range owned.Machines {
		owned.Machines[i].Price = plant.Number{}
	}
	task, err := redesign.Problem.Prepare(solve.Request{Plant: &owned, Params: solve.Params{"max-cell-size": "1"}})
	if err != nil {
		return design.Design{}, false
	}
	routed = redesign.Today(task).Design
	if !namesEveryMachine(p) {
		return routed, true
	}
	spread := map[flow.Place]float64{}
	for _, load := range flow.New(p, today).Loads() {
		spread[load.Place] = load.Utilisation()
	}
	limit := task.Request.Params.Float("max-utilisation")
	for _, load := range flow.New(p, routed).Loads() {
		if load.Utilisation() > max(limit, spread[load.Place])+solve.AgreementTolerance {
			return design.Design{}, false
		}
	}
	return routed, true
}
