package sim

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/testutil"
)

func TestOneSeedGivesOneResult(t *testing.T) {
	s := lathes(0.6, 0.6)
	today := s.today()
	study := prepare(t, s.divided(), &today, flags{FamilySetupFlag: "0.9", PrecisionFlag: "0.02"})
	alone := runWith(t, study, 7, 1)
	if shared := runWith(t, study, 7, 5); !reflect.DeepEqual(alone, shared) {
		t.Errorf("one thread gives %+v, and five give %+v", alone, shared)
	}
	if other := runWith(t, study, 8, 1); *other.LeadTimeHours == *alone.LeadTimeHours {
		t.Error("another seed gives the same result")
	}
}

func TestDividingAWorkCentreIsSlower(t *testing.T) {
	s := lathes(0.7, 0)
	today := s.today()
	result := compare(t, s.divided(), today, markovian)
	against := result.Against
	wantHeld(t, "difference", against.Difference, mmcWait(1, 0.7, 1)-mmcWait(2, 1.4, 1))
	if against.Verdict != Slower {
		t.Errorf("the verdict is %q", against.Verdict)
	}
	if independent := math.Hypot(result.LeadTimeHours.HalfWidth, against.LeadTimeHours.HalfWidth); against.Difference.HalfWidth > 0.8*independent {
		t.Errorf("common random numbers give ± %.4f, and independent ones would give ± %.4f", against.Difference.HalfWidth, independent)
	}
	if even := against.BreakEven; even.FamilySetup != nil || even.MoveHours != nil || *even.DifferenceAtBest <= 0 {
		t.Errorf("a shop with no setups and no moves breaks even: %+v", even)
	}
	if against.Families[1].Name != "Cell B" {
		t.Errorf("the other side has its own families: %+v", against.Families)
	}
	if reverse := compare(t, today, s.divided(), markovian); reverse.Against.Verdict != Faster {
		t.Errorf("the reverse verdict is %q", reverse.Against.Verdict)
	}
}

func TestAShopDoesNotDifferFromItself(t *testing.T) {
	subject, _ := jackson()
	against := compare(t, subject, subject, flags{OverlapFlag: "true", PrecisionFlag: "0.05"}).Against
	if against.Verdict != NotSignificant || *against.Difference != (Estimate{}) || against.BreakEven != nil {
		t.Errorf("%q, by %+v", against.Verdict, against.Difference)
	}
}

func TestBreakEvenSetupBreaksEven(t *testing.T) {
	s := lathes(0.7, 0.8)
	today := s.today()
	first := compare(t, s.divided(), today, flags{}).Against
	share := first.BreakEven.FamilySetup
	if share == nil {
		t.Fatalf("no saving breaks even: %+v", first.BreakEven)
	}
	even := compare(t, s.divided(), today, flags{FamilySetupFlag: fmt.Sprint(*share)}).Against
	if math.Abs(even.Difference.Mean) > 0.03*first.Difference.Mean {
		t.Errorf("with a share of %.2f the difference is %.3f, down from %.3f", *share, even.Difference.Mean, first.Difference.Mean)
	}
}

func TestBreakEvenMoveBreaksEven(t *testing.T) {
	s := lathes(0.6, 0)
	s.machine("WASH", 2, "Washing")
	for i := range s.Routings {
		s.Routings[i].Steps = append(s.Routings[i].Steps, plant.Step{Number: 20, Machine: "WASH", RunMinutes: plant.Some(3)})
	}
	today := s.today()
	cells := s.divided()
	for k := range cells.Design.Cells {
		cells.Design.Cells[k].Machines = []string{"LATHE", "WASH"}
		washing := cells.Design.Assignments[k]
		washing.Step = 20
		washing.Machine = "WASH"
		cells.Design.Assignments = append(cells.Design.Assignments, washing)
	}
	first := compare(t, cells, today, flags{}).Against
	even := compare(t, cells, today, flags{MoveHoursFlag: fmt.Sprint(*first.BreakEven.MoveHours)}).Against
	if math.Abs(even.Difference.Mean) > 0.05*first.Difference.Mean {
		t.Errorf("the difference is %.3f, down from %.3f", even.Difference.Mean, first.Difference.Mean)
	}
}

func TestOverloadedStationIsNamed(t *testing.T) {
	s := &sketch{}
	s.machine("LATHE", 2, "Turning")
	s.part("A", 1.1, work{"LATHE", 0.5, 0.5})
	s.part("B", 0.2, work{"LATHE", 0.5, 0.5})
	today := s.today()
	result := compare(t, s.divided(), today, flags{PrecisionFlag: "0.05"})
	if !slices.Equal(result.Overloaded, []string{"LATHE in Cell A"}) || !testutil.Near(*result.Stations[0].Utilisation, 1.1) {
		t.Errorf("overloaded: %v", result.Overloaded)
	}
	if result.LeadTimeHours != nil || result.WIPOrders != nil || result.Against.Difference != nil || result.Against.Verdict != Overloaded {
		t.Errorf("a shop that cannot keep up has a lead time: %+v", result)
	}
	if result.Against.LeadTimeHours == nil {
		t.Error("today's shop keeps up, and has no lead time")
	}
	if relieved := simulate(t, s.divided(), flags{FamilySetupFlag: "0.4", PrecisionFlag: "0.05"}); relieved.LeadTimeHours == nil {
		t.Errorf("family setups leave a load of 77%%, and these are overloaded: %v", relieved.Overloaded)
	}
}

func TestWorkWithNoMachineIsOverloaded(t *testing.T) {
	s := &sketch{}
	s.machine("LASER", 0, "")
	s.part("A", 0.1, work{"LASER", 0, 1})
	result := simulate(t, s.today(), flags{})
	if result.Stop != StopOverloaded || !slices.Equal(result.Overloaded, []string{"LASER"}) {
		t.Errorf("stopped for %q, with %v overloaded", result.Stop, result.Overloaded)
	}
	_, err := json.Marshal(result)
	testutil.Must(t, err)
}

func TestScenarioGivesTheDemand(t *testing.T) {
	s := lathes(0.3, 0)
	s.Forecasts = []plant.Forecast{{Scenario: "boom", Part: "A", Demand: 0.9 * periodHours * orderSize}}
	result := simulate(t, s.today(), flags{ScenarioFlag: "boom", VariabilityFlag: "1", PrecisionFlag: "0.02"})
	wantHeld(t, "lead time", result.LeadTimeHours, 1+mmcWait(2, 1.2, 1))
}

func TestWhatIsMissingIsNamed(t *testing.T) {
	for _, c := range []struct {
		name             string
		spoil            func(*sketch)
		given            flags
		refusal, warning string
	}{
		{name: "one time", warning: "no run_minutes, and run in no time: B step 10 on LATHE",
			spoil: func(s *sketch) { s.Routings[1].Steps[0].RunMinutes = plant.Number{} }},
		{name: "order size", warning: "comes as one order: A",
			spoil: func(s *sketch) { s.Parts[0].OrderSize = plant.Number{} }},
		{name: "demand", warning: "one unit a period: B",
			spoil: func(s *sketch) { s.Parts[1].Demand = plant.Number{} }},
		{name: "short period", warning: "work only the period: LATHE", given: flags{PeriodHoursFlag: "900"},
			spoil: func(*sketch) {}},
		{name: "capacity", refusal: "--period-hours",
			spoil: func(s *sketch) { s.Machines[0].CapacityHours = plant.Number{} }},
		{name: "machine", refusal: "A step 10",
			spoil: func(s *sketch) { s.Routings[0].Steps[0] = plant.Step{Number: 10, Operation: "turn"} }},
		{name: "all times", refusal: "run_minutes", spoil: func(s *sketch) {
			s.Routings = s.Routings[:1]
			s.Routings[0].Steps[0].RunMinutes = plant.Number{}
		}},
		{name: "routings", refusal: "nothing to simulate", spoil: func(s *sketch) { s.Routings = nil }},
		{name: "scenario", refusal: `no scenario "bust"`, given: flags{ScenarioFlag: "bust"}, spoil: func(*sketch) {}},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := lathes(0.5, 0)
			c.spoil(s)
			params, err := Parse(c.given)
			testutil.Must(t, err)
			study, err := Prepare(s.today(), nil, params)
			if c.refusal != "" {
				testutil.WantError(t, err, c.refusal)
				return
			}
			testutil.Must(t, err)
			if warnings := study.Warnings(); len(warnings) != 1 || !strings.Contains(warnings[0], c.warning) {
				t.Errorf("warnings %q; want one with %q", warnings, c.warning)
			}
		})
	}
}

func TestQueueThatCannotSettleInTimeIsNamed(t *testing.T) {
	study := prepare(t, lathes(0.9999, 0).today(), nil, flags{})
	e := newExperiment(study, Limits{Seed: 1, Time: time.Second, Threads: 1})
	testutil.Must(t, e.findSchedule(t.Context()))
	testutil.Must(t, e.round(t.Context(), e.sides, 0, 3))
	result := e.result(nil)
	warnings := strings.Join(result.Warnings, "\n")
	if result.Stop != StopTime || !strings.Contains(warnings, "LATHE in Turning settles") || !strings.Contains(warnings, "after 3 replications") {
		t.Errorf("stopped for %q, with the warnings %s", result.Stop, warnings)
	}
}

func TestInterruptionIsNoResult(t *testing.T) {
	study := prepare(t, lathes(0.5, 0).today(), nil, flags{})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := study.Run(ctx, Limits{Time: time.Minute}); !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
	_, err := study.Run(t.Context(), Limits{Time: time.Nanosecond})
	testutil.WantError(t, err, "more --time")
}
