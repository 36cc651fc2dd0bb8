package sim

import (
	"fmt"
	"math"
	"testing"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/testutil"
)

var markovian = flags{VariabilityFlag: "1", PrecisionFlag: "0.02"}

func TestMMcQueue(t *testing.T) {
	for _, machines := range []int{1, 2, 5} {
		t.Run(fmt.Sprint(machines), func(t *testing.T) {
			const utilisation, stepHours = 0.75, 2.0
			rate := utilisation * float64(machines) / stepHours
			s := &sketch{}
			s.machine("MILL", float64(machines), "")
			s.part("A", rate/3, work{"MILL", 0.5, 1.5})
			s.part("B", 2*rate/3, work{"MILL", 0, 2})
			result := simulate(t, s.today(), markovian)

			wait := mmcWait(machines, rate, stepHours)
			wantHeld(t, "lead time", result.LeadTimeHours, wait+stepHours)
			wantHeld(t, "work in progress", result.WIPOrders, rate*(wait+stepHours))
			wantWithin(t, "wait", *result.Stations[0].WaitHours, wait, 0.08)
			wantWithin(t, "utilisation", *result.Stations[0].Utilisation, utilisation, 0)
			wantWithin(t, "approximation", *result.ApproximateHours, wait+stepHours, 0)
		})
	}
}

func TestMG1QueueFollowsPollaczekAndKhinchine(t *testing.T) {
	for _, variability := range []float64{0, 0.5, 1.5} {
		t.Run(fmt.Sprint(variability), func(t *testing.T) {
			s := &sketch{}
			s.machine("SAW", 1, "")
			s.part("SHORT", 0.3, work{"SAW", 0.25, 0.75})
			s.part("LONG", 0.1, work{"SAW", 1, 2})
			result := simulate(t, s.today(), flags{VariabilityFlag: fmt.Sprint(variability), PrecisionFlag: "0.02"})

			const utilisation = 0.3*1 + 0.1*3
			secondMoments := (0.3*1*1 + 0.1*3*3) * (1 + variability*variability)
			want := secondMoments/(2*(1-utilisation)) + utilisation/0.4
			wantHeld(t, "lead time", result.LeadTimeHours, want)
			wantWithin(t, "approximation", *result.ApproximateHours, want, 0)
		})
	}
}

// With constant gaps and exponential steps, the time in the queue is t/(1 − σ), where σ = exp(−(1 − σ)/ρ).
func TestDM1Queue(t *testing.T) {
	const utilisation = 0.7
	s := &sketch{}
	s.machine("SAW", 1, "")
	s.part("A", utilisation, work{"SAW", 0, 1})
	result := simulate(t, s.today(), flags{ArrivalVariabilityFlag: "0", VariabilityFlag: "1"})
	sigma := 0.5
	for range 200 {
		sigma = math.Exp(-(1 - sigma) / utilisation)
	}
	wantHeld(t, "lead time", result.LeadTimeHours, 1/(1-sigma))
}

// jackson has a route that comes back, a step that is split between two cells, a shared furnace
// that works half the hours, and a subcontractor with no capacity. It returns the mean number of
// orders at them all, which the product form gives station by station.
func jackson() (subject Subject, orders float64) {
	s := &sketch{}
	s.machine("MILL", 3, "")
	s.machine("DRILL", 1, "")
	s.Machines = append(s.Machines, plant.Machine{Name: "FURNACE", CapacityHours: plant.Some(periodHours / 2)})
	s.Rules = []plant.Rule{{Kind: plant.Shared, A: "FURNACE"}, {Kind: plant.Outside, A: "PLATER", B: "GATE"}}
	s.part("A", 0.2, work{"MILL", 1, 2}, work{"DRILL", 0, 1}, work{"FURNACE", 0, 0.6}, work{"DRILL", 0.5, 0.5})
	s.part("B", 0.3, work{"DRILL", 0, 1}, work{"MILL", 0, 3}, work{"PLATER", 20, 0}, work{"FURNACE", 0.2, 0.4})
	s.Sort()
	d := design.Design{
		Cells: []design.Cell{
			{Name: "East", Machines: []string{"MILL", "DRILL"}, Equipment: map[string]int{"MILL": 2}},
			{Name: "West", Machines: []string{"MILL"}},
		},
		Shared: []string{"FURNACE", "PLATER"},
		Assignments: []design.Assignment{
			{Part: "A", Step: 10, Cell: "East", Machine: "MILL", Share: 1},
			{Part: "B", Step: 20, Cell: "East", Machine: "MILL", Share: 0.4},
			{Part: "B", Step: 20, Cell: "West", Machine: "MILL", Share: 0.6},
		},
	}
	at := func(machines int, rate, hours float64) float64 {
		return rate * (mmcWait(machines, rate, hours) + hours)
	}
	orders = at(2, 0.32, 3) + at(1, 0.18, 3) + at(1, 0.7, 1) + at(1, 0.5, 1.2) + 0.3*20
	return Subject{Plant: &s.Plant, Design: &d}, orders
}

func TestJacksonNetwork(t *testing.T) {
	subject, orders := jackson()
	result := simulate(t, subject, flags{VariabilityFlag: "1", MoveHoursFlag: "2", PrecisionFlag: "0.005"})

	// A goes to the furnace and back. B goes to the plater and the furnace, and 60% of it to the west first.
	const movesAnHour = 0.2*2 + 0.3*2.6
	orders += 2 * movesAnHour
	wantHeld(t, "work in progress", result.WIPOrders, orders)
	wantHeld(t, "lead time", result.LeadTimeHours, orders/0.5)
	wantWithin(t, "approximation", *result.ApproximateHours, orders/0.5, 0)
	wantWithin(t, "moves", result.MovesPerOrder, movesAnHour/0.5, 0)
	wantWithin(t, "moving", result.Hours.Moving, 2*movesAnHour/0.5, 0.01)
	for _, station := range result.Stations {
		if station.Machine == "PLATER" && (station.Utilisation != nil || *station.WaitHours != 0) {
			t.Errorf("the subcontractor has a load or a queue: %+v", station)
		}
	}
}

// Work in progress is integrated over time, and lead time is summed over orders, so nothing but the law ties them.
func TestLittlesLaw(t *testing.T) {
	subject, _ := jackson()
	for _, given := range []flags{
		{},
		{ArrivalVariabilityFlag: "0.3", VariabilityFlag: "1.2", MoveHoursFlag: "5"},
		{ArrivalVariabilityFlag: "1.4", OverlapFlag: "true", FamilySetupFlag: "0.3"},
	} {
		given[PrecisionFlag] = "0.02"
		result := simulate(t, subject, given)
		throughput := float64(result.Orders) / (float64(result.Replications) * result.ReplicationHours)
		wantWithin(t, "throughput", throughput, 0.5, 0.02)
		wantWithin(t, "work in progress", result.WIPOrders.Mean, throughput*result.LeadTimeHours.Mean, 0.005)
	}
}

func TestDeterministicLineByHand(t *testing.T) {
	// An order comes every 50 hours, so none meets another. A unit takes 1 h, 0.2 h and 0.5 h in the cell.
	s := &sketch{}
	s.machine("SAW", 1, "Line")
	s.machine("DRILL", 1, "Line")
	s.machine("MILL", 1, "Line")
	s.machine("PAINT", 1, "Finishing")
	s.part("A", 0.02, work{"SAW", 2, 10}, work{"DRILL", 1, 2}, work{"MILL", 4, 5}, work{"PAINT", 1, 1})
	today := s.today()
	for _, c := range []struct {
		name  string
		given flags
		want  Breakdown
	}{
		{"whole orders", flags{}, Breakdown{Setup: 8, Running: 18, Moving: 3}},
		{"family setups", flags{FamilySetupFlag: "0.25"}, Breakdown{Setup: 2, Running: 18, Moving: 3}},
		// The batches leave the saw at 5, 8, 11 and 12, and the drill at 6.6, 8.6, 11.6 and 12.2. The mill is set up
		// by 10.6, and never starves: it ends at 15.6. The move takes until 18.6, and painting until 20.6.
		{"overlap", flags{OverlapFlag: "true"}, Breakdown{Setup: 3, Running: 14.6, Moving: 3}},
		// They leave the saw at 3.5, 6.5, 9.5 and 10.5, the drill at 4.35, 7.1, 10.1 and 10.7, and the mill,
		// which is set up by 5.35, at 6.85, 8.6, 11.6 and 12.1. Painting begins at 15.1 and ends at 16.35.
		{"both", flags{OverlapFlag: "true", FamilySetupFlag: "0.25"}, Breakdown{Setup: 0.75, Running: 12.6, Moving: 3}},
	} {
		t.Run(c.name, func(t *testing.T) {
			c.given[ArrivalVariabilityFlag] = "0"
			c.given[VariabilityFlag] = "0"
			c.given[MoveHoursFlag] = "3"
			result := simulate(t, today, c.given)
			wantWithin(t, "lead time", result.LeadTimeHours.Mean, c.want.Setup+c.want.Running+c.want.Moving, 0)
			wantWithin(t, "half width", result.LeadTimeHours.HalfWidth, 0, 0)
			wantWithin(t, "waiting", result.Hours.Waiting, 0, 0)
			wantWithin(t, "setup", result.Hours.Setup, c.want.Setup, 0)
			wantWithin(t, "running", result.Hours.Running, c.want.Running, 0)
			wantWithin(t, "moving", result.Hours.Moving, c.want.Moving, 0)
		})
	}
}

// At one machine, an order follows one of its own family as often as that family's share of random arrivals.
func TestFamilySetupsAtOneMachine(t *testing.T) {
	s := &sketch{}
	s.machine("PRESS", 1, "")
	s.part("A1", 0.1, work{"PRESS", 1, 1})
	s.part("A2", 0.2, work{"PRESS", 1, 1})
	s.part("B", 0.1, work{"PRESS", 1, 1})
	subject := s.today()
	subject.Design = &design.Design{Cells: []design.Cell{{Name: "A", Parts: []string{"A1", "A2"}}, {Name: "B", Parts: []string{"B"}}}}
	result := simulate(t, subject, flags{FamilySetupFlag: "0.2", PrecisionFlag: "0.02"})

	wantWithin(t, "setup of family A", result.Families[0].Hours.Setup, 1-0.75*0.8, 0.03)
	wantWithin(t, "setup of family B", result.Families[1].Hours.Setup, 1-0.25*0.8, 0.03)
	wantWithin(t, "utilisation", *result.Stations[0].Utilisation, 0.4*(2-(0.75*0.75+0.25*0.25)*0.8), 0.01)
}

func TestIntervalsHoldTheTruth(t *testing.T) {
	const seeds, utilisation = 200, 0.5
	s := lathes(utilisation, 0)
	today := s.today()
	study := prepare(t, today, new(s.divided()), flags{VariabilityFlag: "1", PrecisionFlag: "0.08"})
	pooled := 1 + mmcWait(2, 2*utilisation, 1)
	divided := 1 + mmcWait(1, utilisation, 1)
	held := map[string]int{}
	count := func(what string, got *Estimate, want float64) {
		if math.Abs(got.Mean-want) <= got.HalfWidth {
			held[what]++
		}
	}
	for seed := range uint64(seeds) {
		result := runWith(t, study, seed, 1)
		count("lead time", result.LeadTimeHours, pooled)
		count("work in progress", result.WIPOrders, 2*utilisation*pooled)
		count("other lead time", result.Against.LeadTimeHours, divided)
		count("difference", result.Against.Difference, pooled-divided)
	}
	// 190 are expected, with a standard deviation of 3.
	for _, what := range []string{"lead time", "work in progress", "other lead time", "difference"} {
		if held[what] < 181 || held[what] > 198 {
			t.Errorf("%d of %d intervals hold the true %s", held[what], seeds, what)
		}
	}
	t.Log(held)
}

func TestWarmUpLeavesNoBiasInABusyQueue(t *testing.T) {
	const utilisation = 0.9
	s := &sketch{}
	s.machine("SAW", 1, "")
	s.part("A", utilisation, work{"SAW", 0, 1})
	result := simulate(t, s.today(), markovian)
	wantHeld(t, "lead time", result.LeadTimeHours, 1/(1-utilisation))
	if relaxation := 1 / math.Pow(1-math.Sqrt(utilisation), 2); result.WarmUpHours < relaxation {
		t.Errorf("a warm-up of %.0f hours, where the queue relaxes in %.0f", result.WarmUpHours, relaxation)
	}
}

func TestTruncationFindsTheEndOfARamp(t *testing.T) {
	series := make([]float64, 100)
	for i := range series {
		series[i] = min(float64(i), 20) + 0.1*math.Sin(float64(i))
	}
	if cut, settled := truncation(series); !settled || !testutil.Near(float64(cut), 20) {
		t.Errorf("cut at %d, settled %v; want 20", cut, settled)
	}
	if _, settled := truncation(series[:30]); settled {
		t.Error("a series that rises for two thirds of its length has settled")
	}
}
