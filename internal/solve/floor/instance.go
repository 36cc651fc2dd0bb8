package floor

import (
	"fmt"
	"slices"
	"sync"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/site"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/money"
)

// instance is a posed floor problem.
type instance struct {
	plant     *plant.Plant
	params    solve.Params
	from      *design.Design
	pins      []solve.Pin
	terms     solve.Terms
	money     money.Assumptions
	scenarios []plant.Scenario
	building  *site.Building

	types  []string            // all that take floor, in natural order
	shared map[string]bool     // types that stand outside all cells, with those that take no floor
	docks  map[string]string   // for what takes no floor, its dock
	fixed  map[string]bool     // types that stay where they stand
	zones  map[string][]string // for a type, the zones that it must be inside

	today []design.Placement
	homes map[design.Machine]design.Placement // today's placements, by machine
	// todayShop has today's cells, and how its work is shared among them.
	todayShop func() design.Design
	// todayWork is nil if the tables do not allow a redesign.
	todayWork func() *design.Solution
	// todayTally is nil if the positions table does not place the whole shop.
	todayTally func() *tally

	// task is what a search is to place. It is nil where designs are only scored.
	task *task
}

func newInstance(request solve.Request) (*instance, error) {
	p := request.Plant
	in := &instance{plant: p, params: request.Params, from: request.From, pins: request.Pins, money: money.Read(request.Params)}
	var err error
	in.scenarios, err = p.Scenarios(in.money.Scenario)
	if err != nil {
		return nil, err
	}
	in.building, err = site.Of(p, request.Params)
	if err != nil {
		return nil, err
	}
	in.docks = in.building.Docks(p)
	in.readRules()
	if err := in.readMachines(); err != nil {
		return nil, err
	}
	in.todayWork = sync.OnceValue(in.findTodayWork)
	in.todayShop = sync.OnceValue(in.findTodayShop)
	in.todayTally = sync.OnceValue(in.countToday)
	in.terms = solve.Terms{Goal: in.goal(), Sense: solve.Minimise}
	return in, nil
}

func (in *instance) readRules() {
	in.shared = map[string]bool{}
	in.fixed = map[string]bool{}
	in.zones = map[string][]string{}
	for _, machine := range design.SharedMachines(in.plant) {
		in.shared[machine] = true
	}
	for _, rule := range in.plant.Rules {
		switch rule.Kind {
		case plant.Fixed:
			in.fixed[rule.A] = true
		case plant.Inside:
			in.zones[rule.A] = append(in.zones[rule.A], rule.B)
		}
	}
}

func (in *instance) readMachines() error {
	in.today = site.Today(in.plant)
	in.homes = make(map[design.Machine]design.Placement, len(in.today))
	names := in.plant.MachineNames()
	for _, home := range in.today {
		if owned := in.plant.Machine(home.Machine).Owned(); home.Copy > owned {
			return fault.New("the positions table places copy %d of %s, and the shop owns %d", home.Copy, home.Machine, owned).
				Fix("correct the copy, or give the machine its count in the machines table")
		}
		in.homes[home.Which()] = home
		names = append(names, home.Machine)
	}
	slices.SortFunc(names, plant.CompareNames)
	in.types = slices.DeleteFunc(slices.Compact(names), in.isFloorless)
	return nil
}

func (in *instance) isFloorless(machine string) bool { return in.docks[machine] != "" }

// inMoney reports whether the objective is money, and not metres.
func (in *instance) inMoney() bool { return in.params.Has("metre-cost") }

func (in *instance) goal() string {
	goal := "metres"
	if in.inMoney() {
		goal = fmt.Sprintf("cost over %d years", in.money.Years)
		if in.money.Years == 1 {
			goal = "cost over a year"
		}
	}
	if in.money.Scenario != "" {
		goal += " in scenario " + in.money.Scenario
	}
	return goal
}

// Terms implements [solve.Instance].
func (in *instance) Terms() solve.Terms { return in.terms }

// warnOf adds a warning about some things, if there are any.
func (in *instance) warnOf(things []string, warning string) {
	if len(things) > 0 {
		in.terms.Warnings = append(in.terms.Warnings, warning+": "+fault.List(things))
	}
}

// label names a machine in a message. The only one of its type needs no number.
func (in *instance) label(p design.Placement) string {
	if p.Copy == 1 && in.plant.Machine(p.Machine).Owned() == 1 {
		return p.Machine
	}
	return p.Which().String()
}

// isUnmoved reports whether a machine has today's position and rotation.
func (in *instance) isUnmoved(p design.Placement) bool {
	home, known := in.homes[p.Which()]
	return known && site.SamePlace(home, p)
}
