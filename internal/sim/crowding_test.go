package sim

import (
	"slices"
	"testing"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/testutil"
)

func TestCrowdingAgreesWithSimulationAndItsAdviceHolds(t *testing.T) {
	s := lathes(0.85, 0)
	today := s.today()
	crowding := FindCrowding(s.divided(), "")
	if crowding == nil || len(crowding.Stations) != 2 || crowding.Stations[0].Machine != "LATHE" || crowding.Helps {
		t.Fatalf("the crowding is %+v", crowding)
	}
	result := compare(t, s.divided(), today, flags{PrecisionFlag: "0.03"})
	wantWithin(t, "lead time", crowding.LeadTimeHours, result.LeadTimeHours.Mean, 0.06)
	wantWithin(t, "pooled lead time", crowding.PooledHours, result.Against.LeadTimeHours.Mean, 0.06)

	if whole := FindCrowding(today, ""); whole != nil {
		t.Errorf("a whole work centre is crowded: %+v", whole)
	}
	if advised := FindCrowding(lathes(crowding.MaxUtilisation, 0).divided(), ""); advised != nil {
		t.Errorf("at the advised load of %g, the crowding is %+v", crowding.MaxUtilisation, advised)
	}
}

func TestReliefCountsWhatEveryTypeAndForecastForces(t *testing.T) {
	s := lathes(0.85, 0)
	s.machine("SAW", 1, "Cutting")
	s.part("C", 0.5, work{"SAW", 0, 1})
	s.Machines[0].Price = plant.Some(50_000)
	s.Machines[1].Price = plant.Some(8_000)
	s.Forecasts = []plant.Forecast{{Scenario: "boom", Part: "C", Demand: 0.8 * periodHours * orderSize}}
	s.Sort()
	subject := s.divided()
	subject.Design.Cells[2].Machines = []string{"SAW"}
	subject.Design.Assignments[2].Machine = "SAW"

	relief := FindCrowding(subject, "").Relief
	want := []design.Purchase{{Machine: "LATHE", Count: 1, Cost: 50_000}, {Machine: "SAW", Count: 1, Cost: 8_000}}
	if !relief.Helps || relief.MaxUtilisation != 0.75 || !slices.Equal(relief.Purchases, want) {
		t.Errorf("the relief is %+v", relief)
	}
}

// seatInTwoCells puts a lathe and a washer in each of two cells.
func seatInTwoCells(s *sketch) {
	s.machine("LATHE", 2, "")
	s.machine("WASH", 2, "")
	for _, machine := range []string{"LATHE", "WASH"} {
		for _, cell := range []string{"East", "West"} {
			s.Cells = append(s.Cells, plant.Seat{Machine: machine, Cell: cell, Count: plant.Some(1)})
		}
	}
}

func TestTodayKeepsAPartInOneCellWhereItFits(t *testing.T) {
	s := &sketch{}
	seatInTwoCells(s)
	s.part("A", 0.6, work{"LATHE", 0, 1}, work{"WASH", 0, 1})
	s.part("B", 0.4, work{"LATHE", 0, 1}, work{"WASH", 0, 1})
	result := simulate(t, s.today(), markovian)
	wantHeld(t, "lead time", result.LeadTimeHours, 2*(0.6/(1-0.6)+0.4/(1-0.4)))
	if result.MovesPerOrder != 0 || len(result.Families) != 2 {
		t.Errorf("%g moves an order, and the families %+v", result.MovesPerOrder, result.Families)
	}
}

func TestTodaySpreadsAPartThatOneCellCannotMake(t *testing.T) {
	s := &sketch{}
	seatInTwoCells(s)
	s.part("A", 1.2, work{"LATHE", 0, 1}, work{"WASH", 0, 1})
	result := simulate(t, s.today(), markovian)
	wantHeld(t, "lead time", result.LeadTimeHours, 2/(1-0.6))
	if !testutil.Near(result.MovesPerOrder, 0) {
		t.Errorf("%g moves an order", result.MovesPerOrder)
	}
}
