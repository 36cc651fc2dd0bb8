package equipment

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

// shop builds a small plant row by row. Every machine works 100 hours.
type shop struct{ plant.Plant }

func (s *shop) machine(name string, fixedCost float64) {
	s.Machines = append(s.Machines, plant.Machine{Name: name, CapacityHours: plant.Some(100), FixedCost: plant.Some(fixedCost)})
}

func (s *shop) option(operation, machine string, minutes, rate float64) {
	s.Options = append(s.Options, plant.Option{Operation: operation, Machine: machine, RunMinutes: minutes, HourlyRate: plant.Some(rate)})
}

func (s *shop) part(name string, demand float64, operations ...string) {
	routing := plant.Routing{Part: name}
	for i, operation := range operations {
		routing.Steps = append(routing.Steps, plant.Step{Number: float64(10 * (i + 1)), Operation: operation})
	}
	s.Routings = append(s.Routings, routing)
	s.Parts = append(s.Parts, plant.Part{Name: name, Demand: plant.Some(demand)})
}

func (s *shop) sorted() *plant.Plant {
	s.Sort()
	return &s.Plant
}

// ordinaryPlant has 250 hours of turning and 10 of sawing.
func ordinaryPlant() *plant.Plant {
	var s shop
	s.machine("LATHE", 50)
	s.machine("SAW", 7)
	s.Parts = []plant.Part{{Name: "P", Demand: plant.Some(60)}}
	s.Routings = []plant.Routing{plants.Route("P", "LATHE", "SAW")}
	s.Routings[0].Steps[0].RunMinutes = plant.Some(250)
	s.Routings[0].Steps[1].RunMinutes = plant.Some(10)
	return s.sorted()
}

func solved(t *testing.T, p *plant.Plant, algorithm string, params solve.Params, nodes int64) solve.Result {
	t.Helper()
	r, err := Problem.Solve(t.Context(), solve.Request{Plant: p, Algorithm: algorithm, Params: params}, solve.Limits{Nodes: nodes})
	testutil.Must(t, err)
	if r.Best == nil {
		t.Fatalf("%s with %v ended %s, with no design", algorithm, params, r.Stop)
	}
	return r
}

const ampleNodes = 10_000_000

func TestAnOrdinaryPlantLearnsHowManyItNeeds(t *testing.T) {
	r := solved(t, ordinaryPlant(), "auto", nil, ampleNodes)
	if !r.Optimal() || r.Best.Objective != 157 || r.Best.Cells[0].Equipment["LATHE"] != 3 {
		t.Errorf("ended %s with %+v", r.Stop, r.Best)
	}
}

// The press is full but for the rounding of its time, and one cutter can stand in for two dearer machines.
func TestARoundedTimeHidesNoDesign(t *testing.T) {
	var s shop
	s.machine("PRESS", 300)
	s.machine("SHEAR", 4000)
	s.machine("NIBBLER", 4000)
	s.machine("LASER", 5000)
	s.option("form", "PRESS", 16.666667, 0)
	s.option("trim", "SHEAR", 20, 0)
	s.option("trim", "LASER", 25, 0)
	s.option("notch", "NIBBLER", 20, 0)
	s.option("notch", "LASER", 25, 0)
	s.part("LID", 360, "form")
	s.part("TRAY", 100, "trim", "notch")
	for _, algorithm := range []string{"auto", "exact"} {
		for _, params := range []solve.Params{nil, {"max-cell-size": "2", "max-cells": "1"}, {"max-cell-size": "2", "whole-steps": "true"}} {
			r := solved(t, s.sorted(), algorithm, params, ampleNodes)
			if !r.Optimal() || r.Best.Objective != 5300 {
				t.Errorf("%s with %v ended %s at %v, want a proof of 5300", algorithm, params, r.Stop, r.Best.Objective)
			}
		}
	}
}

// The cheap machine can take two fifths of the step, and would take a hair more if the allowance were used.
func TestADesignDoesNotUseTheAllowanceOnPurpose(t *testing.T) {
	var s shop
	s.machine("CHEAP", 10)
	s.machine("DEAR", 10)
	s.Machines[0].MaxCount = plant.Some(1)
	s.option("turn", "CHEAP", 60, 1)
	s.option("turn", "DEAR", 60, 2)
	s.part("P", 250, "turn")
	r, err := unaided.Solve(t.Context(), solve.Request{Plant: s.sorted(), Algorithm: "test"}, solve.Limits{})
	testutil.Must(t, err)
	if want := 30.0 + 100 + 2*150; !r.Optimal() || !solve.Near(r.Best.Objective, want, solve.ProofTolerance) {
		t.Errorf("ended %s at %v with %v, want a proof of %v", r.Stop, r.Best.Objective, r.Best.Assignments, want)
	}
}

func TestMissingDataAreRefusedByName(t *testing.T) {
	for want, spoil := range map[string]func(*plant.Plant){
		"no capacity: SAW":                func(p *plant.Plant) { p.Machines[1].CapacityHours = plant.Number{} },
		"only LATHE can do take at least": func(p *plant.Plant) { p.Machines[0].MaxCount = plant.Some(2) },
		"part P step 20 (cut)":            func(p *plant.Plant) { p.Routings[0].Steps[1] = plant.Step{Number: 20, Operation: "cut"} },
		"LATHE can do would take":         func(p *plant.Plant) { p.Parts[0].Demand = plant.Some(1e15) },
	} {
		p := ordinaryPlant()
		spoil(p)
		_, err := Problem.Prepare(solve.Request{Plant: p, Algorithm: "auto"})
		testutil.WantError(t, err, want)
	}
}

func TestMethodsThatIgnoreVisitsSaySo(t *testing.T) {
	p := ordinaryPlant()
	p.Visits = []plant.Visit{{Part: "P", Machine: "SAW", LoadCost: plant.Some(1)}}
	for _, algorithm := range Problem.Algorithms {
		task, err := Problem.Prepare(solve.Request{Plant: p, Algorithm: algorithm.Name})
		testutil.Must(t, err)
		warned := strings.Contains(strings.Join(task.Terms.Warnings, "\n"), "ignores visit costs")
		listed := strings.Contains(algorithm.Summary, "ignores visit costs")
		if want := slices.Contains([]string{"transport", "msa", "progressive"}, algorithm.Name); warned != want || listed != want {
			t.Errorf("%s: warned %v, and listed %v", algorithm.Name, warned, listed)
		}
	}
}

func TestEveryAlgorithmLeavesADesignWhenCancelledAtOnce(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p := blockPlant(10, 6)
	for _, algorithm := range Problem.AlgorithmNames() {
		request := solve.Request{Plant: p, Algorithm: algorithm, Params: solve.Params{"max-cell-size": "6", "move-cost": "1"}}
		r, err := Problem.Solve(ctx, request, solve.Limits{})
		testutil.Must(t, err)
		if r.Stop != solve.Cancelled || r.Best == nil {
			t.Errorf("%s ended %s, with a design: %v", algorithm, r.Stop, r.Best != nil)
		}
	}
}

func TestASelectionMadeByHand(t *testing.T) {
	task, err := Problem.Prepare(solve.Request{Plant: ordinaryPlant(), Params: solve.Params{"move-cost": "1"}})
	testutil.Must(t, err)
	cells := []design.Cell{
		{Name: "X", Machines: []string{"LATHE"}, Equipment: map[string]int{"LATHE": 4}},
		{Name: "Y", Machines: []string{"SAW"}},
	}
	got, err := task.Score(design.Design{Cells: cells})
	testutil.Must(t, err)
	if got.Objective != 4*50+7+60 {
		t.Errorf("it costs %v", got.Objective)
	}
	cells[0].Equipment["LATHE"] = 2
	_, err = task.Score(design.Design{Cells: cells})
	testutil.WantError(t, err, "LATHE has 250 hours of work and 200 of capacity (25% over)", "raise some counts")
}

func TestWholeStepsThatDoNotFitNameTheirSlot(t *testing.T) {
	holdings := []design.Holding{{Type: "LATHE", Cell: "X", Count: 2}, {Type: "LATHE", Cell: "Y", Count: 1}, {Type: "SAW", Cell: "Y", Count: 1}}
	request := solve.Request{Plant: ordinaryPlant(), Params: solve.Params{"whole-steps": "true"}}
	_, err := Problem.Rescore(request, design.FromHoldings(holdings))
	testutil.WantError(t, err, "LATHE in cell X has 250 hours of work and 200 of capacity")
}

func TestSharesAsTypedAreScaledToTheWhole(t *testing.T) {
	d := design.FromHoldings([]design.Holding{
		{Type: "LATHE", Cell: "X", Count: 1}, {Type: "LATHE", Cell: "Y", Count: 1}, {Type: "LATHE", Cell: "Z", Count: 1},
		{Type: "SAW", Cell: "Z", Count: 1},
	})
	d.Assignments = []design.Assignment{{Part: "P", Step: 20, Cell: "Z", Machine: "SAW", Share: 1}}
	for _, cell := range d.Cells {
		d.Assignments = append(d.Assignments, design.Assignment{Part: "P", Step: 10, Cell: cell.Name, Machine: "LATHE", Share: 0.333333})
	}
	task, err := Problem.Prepare(solve.Request{Plant: ordinaryPlant(), Params: solve.Params{"move-cost": "1"}})
	testutil.Must(t, err)
	got, err := task.Score(d)
	testutil.Must(t, err)
	if got.Metrics["move_cost"] != 40 {
		t.Errorf("two thirds of 60 trips cost %v", got.Metrics["move_cost"])
	}
}

// Two of the lathes stand with the saw, and can do four fifths of the turning. The part
// comes in by a dock, and goes to a subcontractor between its two saw cuts.
func TestTodaysShopKeepsItsCountsAndBuysNoDock(t *testing.T) {
	p := ordinaryPlant()
	p.Routings[0] = plants.Route("P", "GATE", "LATHE", "SAW", "PLATER", "SAW")
	p.Routings[0].Steps[1].RunMinutes = plant.Some(250)
	p.Machines[0].Count = plant.Some(4)
	p.Cells = []plant.Seat{{Machine: "LATHE", Cell: "X", Count: plant.Some(2)}, {Machine: "LATHE", Cell: "Y"}, {Machine: "SAW", Cell: "Y"}}
	p.Site = []plant.Feature{{Kind: plant.Dock, Name: "GATE"}}
	p.Rules = []plant.Rule{{Kind: plant.Outside, A: "PLATER", B: "GATE"}}
	p.Sort()
	today, _ := design.Today(p)
	got, err := Problem.Rescore(solve.Request{Plant: p, Params: solve.Params{"move-cost": "1"}}, today)
	testutil.Must(t, err)
	if got.Metrics["machines"] != 5 || !testutil.Near(got.Objective, 4*50+7+60/5) {
		t.Errorf("today's shop has %v, in %+v", got.Metrics, got.Cells)
	}
	if r := solved(t, p, "auto", nil, ampleNodes); r.Best.Metrics["machines"] != 4 {
		t.Errorf("the best design has %+v", r.Best.Cells)
	}
}

func TestCopiesThatALayoutNamesAreCounted(t *testing.T) {
	d := design.Design{Cells: []design.Cell{{Name: "X", Machines: []string{"LATHE#1", "LATHE#2", "SAW", "LATHE#3", "LATHE#4"}}}}
	got, err := Problem.Rescore(solve.Request{Plant: ordinaryPlant()}, d)
	testutil.Must(t, err)
	if got.Objective != 4*50+7 {
		t.Errorf("it costs %v, with %+v", got.Objective, got.Cells)
	}
}
