package traffic_test

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/traffic"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

func run(t *testing.T, p *plant.Plant, algorithm string, params solve.Params, nodes int64) solve.Result {
	t.Helper()
	result, err := traffic.Problem.Solve(t.Context(), solve.Request{Plant: p, Algorithm: algorithm, Params: params}, solve.Limits{Nodes: nodes, Seed: 1})
	testutil.Must(t, err)
	return result
}

func TestANodeBudgetRepeats(t *testing.T) {
	p := plants.Shop(rand.New(rand.NewPCG(1, 1)), 60, 200, 6)
	for _, algorithm := range traffic.Problem.AlgorithmNames() {
		params := solve.Params{"max-cell-size": "8"}
		first := run(t, p, algorithm, params, 100_000)
		second := run(t, p, algorithm, params, 100_000)
		if !reflect.DeepEqual(first.Best, second.Best) || first.Nodes != second.Nodes {
			t.Errorf("%s gave two results", algorithm)
		}
	}
}

func TestClashingRulesAreRefusedByName(t *testing.T) {
	for want, rules := range map[string][]plant.Rule{
		"A and C must be apart":       {{Kind: "together", A: "A", B: "B"}, {Kind: "together", A: "B", B: "C"}, {Kind: "apart", A: "A", B: "C"}},
		"pin A, B to both cell X and": {{Kind: "together", A: "A", B: "B"}, {Kind: "pin", A: "A", B: "X"}, {Kind: "pin", A: "B", B: "Y"}},
		"A is shared":                 {{Kind: "shared", A: "A"}, {Kind: "pin", A: "A", B: "X"}},
		"names Z":                     {{Kind: "apart", A: "A", B: "Z"}},
		"a cell holds 3: A, B, C, D":  {{Kind: "pin", A: "A", B: "X"}, {Kind: "pin", A: "B", B: "X"}, {Kind: "pin", A: "C", B: "X"}, {Kind: "together", A: "C", B: "D"}},
	} {
		p := &plant.Plant{Routings: []plant.Routing{plants.Route("P", "A", "B", "C", "D")}, Rules: rules}
		p.Sort()
		_, err := traffic.Problem.Prepare(solve.Request{Plant: p, Algorithm: "auto", Params: solve.Params{"max-cell-size": "3"}})
		testutil.WantError(t, err, want)
	}
}

func TestAPlantWithNoChoiceEndsWithoutSearch(t *testing.T) {
	one := &plant.Plant{Routings: []plant.Routing{plants.Route("P", "A", "A")}}
	pinned := &plant.Plant{
		Routings: []plant.Routing{plants.Route("P", "A", "B", "C")},
		Rules:    []plant.Rule{{Kind: "pin", A: "A", B: "X"}, {Kind: "pin", A: "B", B: "Y"}, {Kind: "pin", A: "C", B: "X"}},
	}
	for _, algorithm := range traffic.Problem.AlgorithmNames() {
		for p, want := range map[*plant.Plant]float64{one: 0, pinned: 2} {
			r := run(t, p, algorithm, solve.Params{"max-cell-size": "3"}, 1e6)
			if !r.Optimal() || r.Nodes != 0 || r.Best.Objective != want {
				t.Errorf("%s: %s after %d nodes at %v, want a proof of %v", algorithm, r.Stop, r.Nodes, r.Best.Objective, want)
			}
		}
	}
}

// Harhalakis et al., figure 1: t12 = 0.8, t13 = 0.2 and t23 = 1.1.
func TestDensityOnThePapersFigure(t *testing.T) {
	p := &plant.Plant{Routings: []plant.Routing{
		plants.Route("P1", "M1", "M2", "M3", "M2"), plants.Route("P2", "M1", "M3"), plants.Route("P3", "M1", "M2", "M3"),
	}}
	for i, share := range []float64{0.3, 0.2, 0.5} {
		p.Parts = append(p.Parts, plant.Part{Name: plants.Part(i), CostFactor: plant.Some(share)})
	}
	// The proximities are 1/1.8, 1/1.2 and 1/2.1, so 0.5 joins only M2 and M3, and 0.6 all three.
	for eta, want := range map[string]float64{"0.5": 0.8 + 0.2, "0.6": 0} {
		got := run(t, p, "density", solve.Params{"eta": eta, "min-density": "1"}, 0).Best
		if !testutil.Near(got.Objective, want) || !testutil.Near(got.Metrics["total_traffic"], 2.1) {
			t.Errorf("eta %s: %v of %v crosses, want %v of 2.1", eta, got.Objective, got.Metrics["total_traffic"], want)
		}
	}
}

// Merging the heaviest links first pairs B with C and D with E, and cuts 0.0009 where 0.0008 will do.
func TestAHugeFlowDoesNotHideASmallImprovement(t *testing.T) {
	for _, huge := range []float64{1e6, 3e9, 7e13} {
		p := &plant.Plant{Flows: []plant.Flow{
			{From: "PRESS", To: "WASH", Trips: huge},
			{From: "A", To: "B", Trips: 0.0003},
			{From: "B", To: "C", Trips: 0.0004},
			{From: "C", To: "D", Trips: 0.0003},
			{From: "D", To: "E", Trips: 0.0004},
			{From: "E", To: "F", Trips: 0.0003},
		}}
		p.Sort()
		for _, algorithm := range []string{"auto", "exact", "bdfs", "search"} {
			r := run(t, p, algorithm, solve.Params{"max-cell-size": "2"}, 1e5)
			if !solve.Near(r.Best.Objective, 0.0008, solve.RoundingTolerance) || algorithm != "search" && !r.Optimal() {
				t.Errorf("%s beside a flow of %g: ended %s at %v, want 0.0008", algorithm, huge, r.Stop, r.Best.Objective)
			}
		}
	}
}

// shopOfToday has its three lathes in two cells, a subcontractor, a dock and a press that cannot move.
func shopOfToday() *plant.Plant {
	p := &plant.Plant{
		Routings: []plant.Routing{
			plants.Route("P1", "DOOR", "LATHE", "PRESS", "LATHE", "PLATER"),
			plants.Route("P2", "SAW", "MILL", "SAW"),
		},
		Machines: []plant.Machine{{Name: "LATHE", Count: plant.Some(3)}},
		Cells: []plant.Seat{
			{Machine: "LATHE", Cell: "north", Count: plant.Some(2)},
			{Machine: "LATHE", Cell: "south", Count: plant.Some(1)},
			{Machine: "SAW", Cell: "north"},
			{Machine: "MILL", Cell: "south"},
			{Machine: "PRESS", Cell: "south"},
		},
		Site: []plant.Feature{{Kind: plant.Dock, Name: "DOOR"}},
		Rules: []plant.Rule{
			{Kind: plant.Fixed, A: "PRESS"},
			{Kind: plant.Inside, A: "MILL", B: "crane"},
			{Kind: plant.Outside, A: "PLATER", B: "DOOR"},
		},
	}
	p.Sort()
	return p
}

func TestWorkCentresStayWholeAndTheRulesOfTheFloorHold(t *testing.T) {
	request := solve.Request{Plant: shopOfToday(), Algorithm: "auto", Params: solve.Params{"max-cell-size": "2", "max-moves": "2"}}
	task, err := traffic.Problem.Prepare(request)
	testutil.Must(t, err)
	if warnings := strings.Join(task.Terms.Warnings, "\n"); !strings.Contains(warnings, "LATHE; --problem redesign") {
		t.Errorf("the warnings are %q", warnings)
	}
	r, err := task.NewSearch(ample(1), solve.Progress{}).Run(t.Context())
	testutil.Must(t, err)
	south := r.Best.Cells[r.Best.MachineCells()["PRESS"]]
	if !r.Optimal() || r.Best.Objective != 2 || !slices.Equal(r.Best.Shared, []string{"DOOR", "PLATER"}) {
		t.Errorf("ended %s at %v, with %v shared", r.Stop, r.Best.Objective, r.Best.Shared)
	}
	if south.Name != "south" || south.Count("LATHE") != 3 {
		t.Errorf("the press is in %+v", south)
	}

	model, err := task.Instance.(solve.Modeller).Model()
	testutil.Must(t, err)
	if optimum, _ := testutil.CBC(t, model); optimum != 2 {
		t.Errorf("CBC has %v", optimum)
	}

	_, err = task.Score(design.Design{Cells: []design.Cell{
		{Name: "north", Machines: []string{"LATHE", "PRESS"}},
		{Name: "south", Machines: []string{"MILL", "SAW"}},
	}})
	testutil.WantError(t, err, "PRESS is fixed", "south")
}
