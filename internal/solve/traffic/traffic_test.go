package traffic_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"testing"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/flow"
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

// enumerate returns the optimum, Inf if there is none, and the fewest moves that reach it.
func enumerate(p *plant.Plant, params solve.Params) (best float64, fewest int) {
	shared := design.SharedMachines(p)
	names := slices.DeleteFunc(p.MachineNames(), func(name string) bool { return slices.Contains(shared, name) })
	today, _ := design.Today(p)
	best = math.Inf(1)
	for cellOf, cells := range plants.Partitions(len(names)) {
		d := design.Design{Cells: make([]design.Cell, cells), Shared: shared}
		for i, cell := range cellOf {
			d.Cells[cell].Machines = append(d.Cells[cell].Machines, names[i])
		}
		misfit := func(c design.Cell) bool {
			return len(c.Machines) > params.Int("max-cell-size") || len(c.Machines) < params.Int("min-cell-size")
		}
		if slices.ContainsFunc(d.Cells, misfit) || d.CheckCount(params.Int("max-cells")) != nil {
			continue
		}
		cost := flow.Traffic(p, d)
		if cost > best+1e-9 || !plants.KeepsRules(p, d) {
			continue
		}
		if _, moves := design.Match(today, d); params.Has("max-moves") && moves > params.Int("max-moves") {
			continue
		} else if cost < best-1e-9 || moves < fewest {
			best, fewest = cost, moves
		}
	}
	return best, fewest
}

func randomCase(seed uint64, limits bool) (*plant.Plant, solve.Params) {
	rng := rand.New(rand.NewPCG(seed, 0))
	machines := 3 + rng.IntN(6)
	p := plants.Blocks(rng, machines, 2, 2+rng.IntN(12), 0.35)
	for _, routing := range p.Routings {
		weight := [...]float64{1, float64(rng.IntN(5000)), rng.Float64()}[seed%3]
		p.Parts = append(p.Parts, plant.Part{Name: routing.Part, CostFactor: plant.Some(weight)})
	}
	plants.AddRules(rng, p, rng.IntN(4))
	params := solve.Params{"max-cell-size": strconv.Itoa(2 + rng.IntN(4))}
	if limits && rng.IntN(2) == 0 {
		plants.AddCells(rng, p, 2+rng.IntN(3))
	}
	for _, flag := range []string{"min-cell-size", "max-cells", "max-moves"} {
		if limits && rng.IntN(3) == 0 && (flag != "max-moves" || len(p.Cells) > 0) {
			params[flag] = strconv.Itoa(1 + rng.IntN(3))
		}
	}
	return p, params
}

// check holds a result to the optimum. A refusal must be of a problem that has no design.
func check(t *testing.T, name string, request solve.Request, nodes int64, mustProve bool) solve.Result {
	t.Helper()
	want, _ := enumerate(request.Plant, request.Params)
	task, err := traffic.Problem.Prepare(request)
	if err != nil {
		if !math.IsInf(want, 1) {
			t.Errorf("%s: refused, but %v is feasible: %v", name, want, err)
		}
		return solve.Result{}
	}
	result, err := task.NewSearch(solve.Limits{Nodes: nodes, Seed: 1}, solve.Progress{}).Run(t.Context())
	switch {
	case err != nil:
		t.Errorf("%s: %v", name, err)
	case result.Bound != nil && *result.Bound > want+1e-9*max(1, want):
		t.Errorf("%s: the bound %v is above the optimum %v", name, *result.Bound, want)
	case result.Optimal() && !testutil.Near(result.Best.Objective, want), result.Stop == solve.Infeasible && !math.IsInf(want, 1):
		t.Errorf("%s: ended %s, but the optimum is %v", name, result.Stop, want)
	case mustProve && !result.Optimal() && result.Stop != solve.Infeasible:
		t.Errorf("%s: ended %s without a proof of %v", name, result.Stop, want)
	}
	return result
}

func TestProofsEqualEnumerationUnderRulesAndLimits(t *testing.T) {
	for seed := range uint64(testutil.Cases(400)) {
		p, params := randomCase(seed, true)
		request := solve.Request{Plant: p, Algorithm: []string{"exact", "auto"}[seed%2], Params: params}
		result := check(t, fmt.Sprint("seed ", seed), request, 1e8, true)
		if today, _ := design.Today(p); result.Optimal() && seed%3 != 2 {
			_, moves := design.Match(today, result.Best.Design)
			if _, fewest := enumerate(p, params); moves != fewest {
				t.Errorf("seed %d: %d machines move where %d would do", seed, moves, fewest)
			}
		}
	}
}

func TestBDFSEqualsEnumerationUnderEveryMemory(t *testing.T) {
	for seed := range uint64(testutil.Cases(60)) {
		p, params := randomCase(seed, false)
		for _, memory := range []string{"1", "2", "7", "30", "100000"} {
			params["memory-nodes"] = memory
			check(t, fmt.Sprintf("seed %d, memory %s", seed, memory), solve.Request{Plant: p, Algorithm: "bdfs", Params: params}, 1e7, true)
		}
	}
}

func TestNoBudgetBringsAFalseClaim(t *testing.T) {
	for seed := range uint64(testutil.Cases(40)) {
		p, params := randomCase(seed, false)
		for _, algorithm := range traffic.Problem.AlgorithmNames() {
			for _, nodes := range []int64{1, 9, 70, 12_000} {
				check(t, fmt.Sprintf("seed %d, %s, %d nodes", seed, algorithm, nodes), solve.Request{Plant: p, Algorithm: algorithm, Params: params}, nodes, false)
			}
		}
	}
}

func TestExactAgreesWithBDFSBeyondEnumeration(t *testing.T) {
	for seed := range uint64(testutil.Cases(25)) {
		rng := rand.New(rand.NewPCG(seed, 1))
		p := plants.Blocks(rng, 14+rng.IntN(3), 3, 30, 0.4)
		params := solve.Params{"max-cell-size": strconv.Itoa(3 + rng.IntN(4))}
		ours, theirs := run(t, p, "exact", params, 1e9), run(t, p, "bdfs", params, 1e9)
		if !ours.Optimal() || !theirs.Optimal() || ours.Best.Objective != theirs.Best.Objective {
			t.Errorf("seed %d: exact ends %s at %v, bdfs %s at %v", seed, ours.Stop, ours.Best.Objective, theirs.Stop, theirs.Best.Objective)
		}
	}
}

func TestCBCFindsTheSameOptimumInTheExportedModel(t *testing.T) {
	for seed := range uint64(40) {
		p, params := randomCase(seed, true)
		task, err := traffic.Problem.Prepare(solve.Request{Plant: p, Algorithm: "auto", Params: params})
		if err != nil {
			continue
		}
		model, err := task.Instance.(solve.Modeller).Model()
		testutil.Must(t, err)
		want, _ := enumerate(p, params)
		if got, feasible := testutil.CBC(t, model); feasible == math.IsInf(want, 1) || feasible && !testutil.Near(got, want) {
			t.Errorf("seed %d: CBC has %v (feasible: %v), enumeration %v", seed, got, feasible, want)
		}
	}
}

func TestANodeBudgetRepeats(t *testing.T) {
	p := plants.Shop(rand.New(rand.NewPCG(1, 1)), 60, 200, 6)
	for _, algorithm := range traffic.Problem.AlgorithmNames() {
		params := solve.Params{"max-cell-size": "8"}
		if a, b := run(t, p, algorithm, params, 100_000), run(t, p, algorithm, params, 100_000); !reflect.DeepEqual(a.Best, b.Best) || a.Nodes != b.Nodes {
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
			if r := run(t, p, algorithm, solve.Params{"max-cell-size": "3"}, 1e6); !r.Optimal() || r.Nodes != 0 || r.Best.Objective != want {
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

func TestFamiliesAndMetricsOfAWorkedDesign(t *testing.T) {
	p := &plant.Plant{Routings: []plant.Routing{
		plants.Route("P1", "A", "B"), plants.Route("P2", "C", "D", "A"), plants.Route("P3", "D"),
	}}
	task, err := traffic.Problem.Prepare(solve.Request{Plant: p})
	testutil.Must(t, err)
	got, err := task.Score(design.Design{Cells: []design.Cell{{Name: "X", Machines: []string{"A", "B"}}, {Name: "Y", Machines: []string{"C", "D"}}}})
	testutil.Must(t, err)
	if !slices.Equal(got.Cells[1].Parts, []string{"P2", "P3"}) {
		t.Errorf("Y makes %v", got.Cells[1].Parts)
	}
	for name, want := range map[string]float64{
		"global_efficiency": 5.0 / 6, "group_efficiency": 0.5, "group_technology_efficiency": 2.0 / 3,
		"efficacy": 5.0 / 7, "exceptional_elements": 1, "voids": 1, "total_traffic": 3,
	} {
		if !testutil.Near(got.Metrics[name], want) {
			t.Errorf("%s is %v, want %v", name, got.Metrics[name], want)
		}
	}
}
