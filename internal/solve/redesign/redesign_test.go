package redesign

import (
	"errors"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

// workshop is the example of docs/redesign.md. Shafts go from a lathe to the grinder in 100 trips,
// and hubs from a lathe to the mill in 50, and on to the furnace. Each step takes 600 hours.
func workshop() *plant.Plant {
	p := &plant.Plant{
		Routings: []plant.Routing{plants.Route("shaft", "LATHE", "GRINDER"), plants.Route("hub", "LATHE", "MILL", "FURNACE")},
		Parts: []plant.Part{
			{Name: "shaft", Demand: plant.Some(1000), TransferBatch: plant.Some(10)},
			{Name: "hub", Demand: plant.Some(1000), TransferBatch: plant.Some(20)},
		},
		Machines: []plant.Machine{
			{Name: "LATHE", Count: plant.Some(2), RelocationCost: plant.Some(1000)},
			{Name: "GRINDER", RelocationCost: plant.Some(5000)},
			{Name: "MILL", RelocationCost: plant.Some(4000)},
			{Name: "FURNACE"},
		},
		Cells: []plant.Seat{{Machine: "LATHE", Cell: "Turning"}, {Machine: "GRINDER", Cell: "Grinding"}, {Machine: "MILL", Cell: "Milling"}},
		Rules: []plant.Rule{{Kind: plant.Shared, A: "FURNACE"}},
	}
	for _, routing := range p.Routings {
		for i := range routing.Steps {
			routing.Steps[i].RunMinutes = plant.Some(36)
		}
	}
	for i := range p.Machines {
		p.Machines[i].CapacityHours = plant.Some(1000)
	}
	p.Sort()
	return p
}

func machineOf(p *plant.Plant, name string) *plant.Machine {
	return &p.Machines[slices.IndexFunc(p.Machines, func(m plant.Machine) bool { return m.Name == name })]
}

func setDemand(p *plant.Plant, part string, demand float64) {
	p.Parts[slices.IndexFunc(p.Parts, func(row plant.Part) bool { return row.Name == part })].Demand = plant.Some(demand)
}

func flags(more ...string) solve.Params {
	params := solve.Params{"max-cell-size": "2", "trip-cost": "6"}
	for pair := range slices.Chunk(more, 2) {
		params[pair[0]] = pair[1]
	}
	maps.DeleteFunc(params, func(_, value string) bool { return value == "" })
	return params
}

func proved(t *testing.T, task *solve.Task) *design.Solution {
	t.Helper()
	result := search(t, task, proofNodes)
	if !result.Optimal() {
		t.Fatalf("the search ended %q", result.Stop)
	}
	return result.Best
}

func wantWarning(t *testing.T, task *solve.Task, phrases ...string) {
	t.Helper()
	all := strings.Join(task.Terms.Warnings, "\n")
	for _, phrase := range phrases {
		if !strings.Contains(all, phrase) {
			t.Errorf("no warning has %q:\n%s", phrase, all)
		}
	}
}

// cellsOf makes a design of lists such as "Grinding: LATHE GRINDER".
func cellsOf(lists ...string) design.Design {
	var d design.Design
	for _, list := range lists {
		name, machines, _ := strings.Cut(list, ":")
		d.Cells = append(d.Cells, design.Cell{Name: name, Machines: strings.Fields(machines)})
	}
	return d
}

var divided = cellsOf("Grinding: GRINDER LATHE", "Milling: MILL LATHE")

func TestWorkedExample(t *testing.T) {
	best := proved(t, prepare(t, workshop(), flags()))
	metrics := map[string]float64{
		"today_objective": 200 * 6 * 5, "today_trips": 200, "trips": 50, "relocated": 2, "bought": 0, "complete_in_cell": 1,
		"outlay": 2000, "yearly_saving": 900, "net_present_value": 2500, "payback_years": solve.Tidy(2000.0 / 900),
	}
	if best.Objective != 3500 || !maps.Equal(best.Metrics, metrics) {
		t.Errorf("got %v with %v", best.Objective, best.Metrics)
	}
	relocations := []design.Relocation{
		{Machine: "LATHE", Count: 1, From: "Turning", To: "Grinding", Cost: 1000},
		{Machine: "LATHE", Count: 1, From: "Turning", To: "Milling", Cost: 1000},
	}
	scenarios := []design.Scenario{{Name: "demand", Weight: 1, Trips: 50, TodayTrips: 200, YearlySaving: 900, HighestUtilisation: 0.6}}
	if !slices.Equal(best.Relocations, relocations) || !slices.Equal(best.Scenarios, scenarios) {
		t.Errorf("got %v and %v", best.Relocations, best.Scenarios)
	}
	grinding := design.Cell{
		Name: "Grinding", Machines: []string{"GRINDER", "LATHE"}, Parts: []string{"shaft"}, Equipment: map[string]int{"GRINDER": 1, "LATHE": 1},
		Loads: []design.Load{{Machine: "GRINDER", Count: 1, Hours: 600, Capacity: 1000}, {Machine: "LATHE", Count: 1, Hours: 600, Capacity: 1000}},
	}
	if len(best.Cells) != 2 || !reflect.DeepEqual(best.Cells[0], grinding) || len(best.SharedLoads) != 1 {
		t.Errorf("got %+v and %+v", best.Cells, best.SharedLoads)
	}
}

func TestFlagsChangeTheAnswer(t *testing.T) {
	for _, c := range []struct {
		params    solve.Params
		objective float64
	}{
		{flags("budget", "1999"), 1000 + 100*30},
		{flags("max-moves", "1"), 1000 + 100*30},
		{flags("max-moves", "0", "max-cell-size", "1"), 200 * 30},
		{flags("years", "1"), 200 * 6},
		{flags("years", "1", "periods-per-year", "12"), 2000 + 50*72},
		{flags("years", "2", "discount-rate", "1", "trip-cost", "100"), 2000 + 50*75},
		{flags("trip-cost", ""), 50},
	} {
		if got := proved(t, prepare(t, workshop(), c.params)).Objective; !testutil.Near(got, c.objective) {
			t.Errorf("%v: got %v, want %v", c.params.Args(), got, c.objective)
		}
	}
}

func TestOneAssignmentServesEveryScenario(t *testing.T) {
	p := workshop()
	machineOf(p, "GRINDER").CapacityHours = plant.Number{}
	p.Forecasts = []plant.Forecast{
		{Scenario: "boom", Part: "shaft", Demand: 1500, Weight: plant.Some(1)},
		{Scenario: "flat", Part: "shaft", Demand: 1000, Weight: plant.Some(3)},
	}
	_, err := prepare(t, p, flags()).Score(divided)
	testutil.WantError(t, err, "LATHE in cell", "scenario boom")
	solution, err := prepare(t, p, flags("scenario", "flat")).Score(divided)
	testutil.Must(t, err)
	if today := Today(prepare(t, p, flags())); solution.Objective != 3500 || today.Metrics[Trips] != 212.5 {
		t.Errorf("flat costs %v, and today has %v trips", solution.Objective, today.Metrics[Trips])
	}
}

func TestOverloadsAreBoughtOrForgiven(t *testing.T) {
	p := workshop()
	setDemand(p, "hub", 1500) // 900 hours on the mill and the furnace
	machineOf(p, "MILL").Price = plant.Some(30_000)
	task := prepare(t, p, flags("max-cell-size", "1"))
	wantWarning(t, task, "charged with buying: 1 of MILL", "FURNACE to 90.0%")
	best := proved(t, task)
	purchases := []design.Purchase{{Machine: "MILL", Count: 1, Cell: "Milling", Cost: 30_000}}
	if !slices.Equal(best.Purchases, purchases) || best.Objective != best.Metrics[TodayObjective] || best.Metrics[TodayOutlay] != 30_000 {
		t.Errorf("got %v with %v", best.Purchases, best.Metrics)
	}
	today, _ := design.Today(p)
	carried, err := Problem.Rescore(task.Request, today)
	testutil.Must(t, err)
	if carried.Objective != best.Objective {
		t.Errorf("today's shop is carried at %v, not %v", carried.Objective, best.Objective)
	}
	if free := proved(t, prepare(t, p, flags("trip-cost", "", "max-cell-size", "5"))); free.Metrics[Bought] != 1 {
		t.Errorf("without a trip cost, %v are bought", free.Purchases)
	}
}

func TestTodayIsScoredWithItsBestAssignment(t *testing.T) {
	p := workshop()
	p.Cells = []plant.Seat{
		{Machine: "GRINDER", Cell: "North"}, {Machine: "LATHE", Cell: "North", Count: plant.Some(1)},
		{Machine: "LATHE", Cell: "South"}, {Machine: "MILL", Cell: "South"},
	}
	if best := proved(t, prepare(t, p, flags())); best.Metrics[TodayTrips] != 50 || best.Metrics["yearly_saving"] != 0 {
		t.Errorf("got %v", best.Metrics)
	}
	// The lathes have the hours together, but the shafts alone are too many for either.
	setDemand(p, "shaft", 1500)
	machineOf(p, "GRINDER").CapacityHours = plant.Some(2000)
	task := prepare(t, p, flags("max-cell-size", "4"))
	wantWarning(t, task, "whole steps", "LATHE to 90.0%")
	if best := proved(t, task); best.Metrics[Relocated] == 0 || best.Scenarios[0].HighestUtilisation > 0.85 {
		t.Errorf("the overload stays: %v, %+v", best.Metrics, best.Scenarios)
	}
}

func TestOnlyRoutingsAndCounts(t *testing.T) {
	p := &plant.Plant{Routings: workshop().Routings, Machines: []plant.Machine{{Name: "LATHE", Count: plant.Some(2)}}}
	task := prepare(t, p, nil)
	wantWarning(t, task, "--max-cell-size is 3", "no cells table", "--trip-cost", "no capacity_hours")
	if best := proved(t, task); best.Objective != 0 || len(best.Cells) != 2 || best.Metrics[Relocated] != 0 || best.Unit(TodayObjective) != design.Trips {
		t.Errorf("got %+v", best)
	}
}

func TestRefusals(t *testing.T) {
	rules := func(rules ...plant.Rule) func(*plant.Plant) {
		return func(p *plant.Plant) { p.Rules = append(p.Rules, rules...) }
	}
	for _, c := range []struct {
		change func(*plant.Plant)
		params solve.Params
		want   string
	}{
		{func(p *plant.Plant) { p.Cells[1].Count = plant.Some(3) }, flags(), "LATHE (2 owned and 3 placed"},
		{func(p *plant.Plant) { machineOf(p, "MILL").Count = plant.Some(0) }, flags(), "part hub step 20 (MILL)"},
		{func(p *plant.Plant) { p.Routings[0].Steps[0].Machine = "" }, flags(), "no machine and no option: part hub step 10"},
		{func(p *plant.Plant) { p.Cells = nil }, flags("max-moves", "1"), "needs today's shop"},
		{func(p *plant.Plant) { machineOf(p, "MILL").Count = plant.Some(1e6) }, flags(), "1000000 of them MILL"},
		{func(p *plant.Plant) { p.Cells = nil; setDemand(p, "shaft", 2000) }, flags("max-cell-size", "1"), "part shaft step 10 on LATHE needs 2"},
		{func(p *plant.Plant) { machineOf(p, "MILL").Price = plant.Some(9); setDemand(p, "hub", 1500) }, flags("budget", "8"), "buying 1 of MILL"},
		{rules(), flags("max-cells", "1"), "room for 2 machines, and there are 4"},
		{rules(), flags("max-cells", "2", "max-moves", "0"), "1 machines must move"},
		{rules(), flags("scenario", "boom"), "no scenario"},
		{rules(plant.Rule{Kind: plant.Together, A: "LATHE", B: "MILL"}), flags("max-cell-size", "1"), "together rules of LATHE, MILL"},
		{rules(plant.Rule{Kind: plant.Pin, A: "LATHE", B: "Milling"}), flags("max-moves", "1"), "moving 2 of LATHE"},
		{rules(plant.Rule{Kind: plant.Pin, A: "LATHE", B: "Milling"}), flags("max-cell-size", "1"), "pins of LATHE"},
		{rules(plant.Rule{Kind: plant.Pin, A: "MILL", B: "X"}, plant.Rule{Kind: plant.Fixed, A: "MILL"}), flags(), "MILL is fixed in cell Milling"},
		{rules(plant.Rule{Kind: plant.Fixed, A: "PRESS"}), flags(), "PRESS, which is no machine"},
		{rules(plant.Rule{Kind: plant.Apart, A: "LATHE", B: "DRILL"}), flags(), "DRILL"},
	} {
		p := workshop()
		c.change(p)
		p.Sort()
		_, err := Problem.Prepare(solve.Request{Plant: p, Algorithm: "auto", Params: c.params})
		testutil.WantError(t, err, c.want)
	}
}

func TestHandMadeDesigns(t *testing.T) {
	task := prepare(t, workshop(), flags())
	solution, err := task.Score(divided)
	testutil.Must(t, err)
	again, err := task.Score(solution.Design)
	testutil.Must(t, err)
	if solution.Objective != 3500 || !reflect.DeepEqual(solution, again) {
		t.Errorf("got %+v, and then %+v", solution, again)
	}

	for want, d := range map[string]design.Design{
		"owns 1 of MILL, and the design places 0": cellsOf("A: LATHE", "B: GRINDER"),
		"more have no price":                      cellsOf("A: LATHE GRINDER", "B: LATHE MILL", "C: MILL"),
		"cell Turning has 3 machines":             cellsOf("Turning: LATHE MILL", "B: GRINDER"),
		"FURNACE is shared":                       cellsOf("A: LATHE", "B: GRINDER MILL", "C: FURNACE"),
		"no such machine: SAW":                    cellsOf("A: LATHE", "B: GRINDER MILL", "C: SAW"),
	} {
		_, err := task.Score(d)
		testutil.WantError(t, err, want)
	}

	for want, rule := range map[string]plant.Rule{
		"LATHE is fixed":   {Kind: plant.Fixed, A: "LATHE"},
		"must be apart":    {Kind: plant.Apart, A: "LATHE", B: "MILL"},
		"must be together": {Kind: plant.Together, A: "LATHE", B: "MILL"},
		"is pinned":        {Kind: plant.Pin, A: "LATHE", B: "Milling"},
	} {
		p := workshop()
		p.Rules = append(p.Rules, rule)
		_, err := prepare(t, p, flags()).Score(divided)
		testutil.WantError(t, err, want)
	}

	// Assignments that are given whole are kept, even where they are poor.
	crossed := solution.Design
	crossed.Assignments = slices.Clone(crossed.Assignments)
	crossed.Assignments[0].Cell, crossed.Assignments[3].Cell = crossed.Assignments[3].Cell, crossed.Assignments[0].Cell
	solution, err = task.Score(crossed)
	testutil.Must(t, err)
	if solution.Metrics[Trips] != 200 {
		t.Errorf("the crossed design has %v trips", solution.Metrics[Trips])
	}
}

func TestCarry(t *testing.T) {
	old := proved(t, prepare(t, workshop(), flags())).Design
	rescore := func(change func(*plant.Plant)) (design.Solution, error) {
		p := workshop()
		change(p)
		p.Sort()
		params, err := Problem.Parse("", flags())
		testutil.Must(t, err)
		return Problem.Rescore(solve.Request{Plant: p, Params: params}, old)
	}

	// One lathe has moved since, and there is a new part on a new machine.
	solution, err := rescore(func(p *plant.Plant) {
		p.Cells = append(p.Cells, plant.Seat{Machine: "LATHE", Cell: "Grinding", Count: plant.Some(1)}, plant.Seat{Machine: "SAW", Cell: "Milling"})
		p.Routings = append(p.Routings, plants.Route("pin", "SAW", "LATHE"))
	})
	testutil.Must(t, err)
	if solution.Metrics[Relocated] != 1 || solution.Metrics[Trips] != 50 || solution.Cells[1].Size() != 3 {
		t.Errorf("got %v in %+v", solution.Metrics, solution.Cells)
	}

	_, err = rescore(func(p *plant.Plant) { setDemand(p, "shaft", 1500) })
	if misfit, is := errors.AsType[*Misfit](err); !is || misfit.Machine != "LATHE" || misfit.Hours < 900 {
		t.Errorf("got %v", err)
	}
}

func TestRoute(t *testing.T) {
	p := workshop()
	task := prepare(t, p, flags())
	crowded := []design.Holding{{Type: "LATHE", Cell: "Milling", Count: 2}, {Type: "MILL", Cell: "Milling", Count: 1}, {Type: "GRINDER", Cell: "Grinding", Count: 1}}
	solution, err := Route(task, crowded, Today(task).Assignments)
	testutil.Must(t, err)
	if solution.Objective != 2000+150*30 {
		t.Errorf("got %v", solution.Objective)
	}
	_, err = Route(task, crowded[:2], nil)
	testutil.WantError(t, err, "GRINDER")
}
