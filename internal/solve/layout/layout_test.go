package layout

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

func TestRandomLayoutsKeepTheirGapsAndSums(t *testing.T) {
	for seed := range uint64(testutil.Cases(60)) {
		rng := rand.New(rand.NewPCG(seed, 0))
		params := solve.Params{"machine-gap": fmt.Sprint(rng.IntN(3)), "cell-gap": fmt.Sprint(rng.IntN(3)), "floor-width": "30"}
		task, err := Problem.Prepare(solve.Request{Plant: plants.Floor(rng, 6+rng.IntN(25), 2+rng.IntN(4), []int{15, 150}[seed%2]), Algorithm: "auto", Params: params})
		testutil.Must(t, err)
		in := task.Instance.(*instance)
		a := &annealer{board: &board{instance: in}, state: in.newState(), rng: solve.RNG(seed)}
		if a.state.load(in.first.clone()); a.state.isExact() != (seed%2 == 0) {
			t.Fatalf("seed %d: %d routes are light", seed, len(a.state.light.routes))
		}
		for step := range 60 {
			if a.move(); step%3 == 0 {
				a.undo()
			}
			unsettled, _ := a.state.score()
			a.state.settle()
			values, overflow := a.state.score()
			if unsettled[lostTime] > values[lostTime]*(1+1e-9) {
				t.Fatalf("seed %d: lost time is %v, and %v with the slowest stages of before", seed, values[lostTime], unsettled[lostTime])
			}
			got, err := in.Evaluate(design.Design{Cells: in.cells(a.state.genome, false)})
			if (err != nil) != (overflow > 0) {
				t.Fatalf("seed %d: off the floor by %v, and the evaluator says %v", seed, overflow, err)
			}
			for i := 0; err == nil && i < len(values); i++ {
				if !testutil.Near(values[i], got.Objectives[objectiveNames[i]]) {
					t.Fatalf("seed %d: %s is %v, and in full %v", seed, objectiveNames[i], values[i], got.Objectives[objectiveNames[i]])
				}
			}
			for _, p := range got.Placements {
				area := got.Cells[slices.IndexFunc(got.Cells, func(c design.Cell) bool { return c.Name == p.Cell })].Area
				if min(p.X-p.DX/2-area.Min.X, p.Y-p.DY/2-area.Min.Y, area.Max.X-p.X-p.DX/2, area.Max.Y-p.Y-p.DY/2, 30-area.Max.X, p.Z-p.DZ/2) < -1e-9 {
					t.Fatalf("seed %d: %+v is outside %+v", seed, p, area)
				}
			}
		}
	}
}

func twoCells() *plant.Plant {
	p := &plant.Plant{
		Routings:  []plant.Routing{plants.Route("P", "A", "B", "C")},
		Parts:     []plant.Part{{Name: "P", Demand: plant.Some(10)}},
		Cells:     []plant.Seat{{Machine: "A", Cell: "X"}, {Machine: "B", Cell: "X"}, {Machine: "C", Cell: "Y"}},
		Closeness: []plant.Closeness{{Kind: "cell", A: "X", B: "Y", Grade: "O"}, {Kind: "machine", A: "A", B: "C", Grade: "X"}},
	}
	for _, name := range []string{"A", "B", "C"} {
		two := plant.Some(2)
		p.Machines = append(p.Machines, plant.Machine{Name: name, Length: two, Width: two, Height: two, Weight: plant.Some(100)})
	}
	return p
}

// The centres are at x = 2.5, 5.5 and 10.5, one metre up. From B to C is 1 + 1 to the exit, 3 across, and 1 + 1 from the entry.
func TestAWorkedLayout(t *testing.T) {
	task, err := Problem.Prepare(solve.Request{Plant: twoCells(), Params: solve.Params{"speed": "1"}})
	testutil.Must(t, err)
	today, _ := design.Today(twoCells())
	got, err := task.Score(today)
	testutil.Must(t, err)
	for name, want := range map[string]float64{"handling": 10 * (3 + 7), "space": 13 * 5 * 2, "lost_time": 10 * (4 + 0 + 7), "stability": 300, "closeness": 6.5 - 4*8} {
		if got.Objectives[name] != want {
			t.Errorf("%s is %v, want %v", name, got.Objectives[name], want)
		}
	}
}

func TestTheOrientationsOfAShapeAllDiffer(t *testing.T) {
	seen := map[orientation]bool{}
	for _, o := range orientations {
		o.name = ""
		seen[o] = true
	}
	if len(seen) != 4+8+8 {
		t.Errorf("there are %d", len(seen))
	}
}

func TestSingleRowsEqualEnumeration(t *testing.T) {
	for seed := range uint64(30) {
		rng := rand.New(rand.NewPCG(seed, 1))
		p := plants.Row(rng, 1+rng.IntN(7))
		want := math.Inf(1)
		for _, order := range combin.Permutations(len(p.Machines), len(p.Machines)) {
			centre, x, cost := map[string]float64{}, 0.0, 0.0
			for _, m := range order {
				centre[p.Machines[m].Name], x = x+p.Machines[m].Length.Value/2, x+p.Machines[m].Length.Value+1
			}
			for _, flow := range p.Flows {
				cost += flow.Trips * math.Abs(centre[flow.From]-centre[flow.To])
			}
			want = min(want, cost)
		}
		r, err := Problem.Solve(t.Context(), solve.Request{Plant: p, Algorithm: "auto", Params: solve.Params{"objective": "handling"}}, solve.Limits{Nodes: 1e6})
		if testutil.Must(t, err); !r.Optimal() || r.Best.Objective != want {
			t.Errorf("seed %d: ended %s at %v, want %v", seed, r.Stop, r.Best.Objective, want)
		}
	}
}

func TestTheRowAnnealerReachesWhatIsProved(t *testing.T) {
	for seed := range uint64(5) {
		task, err := Problem.Prepare(solve.Request{Plant: plants.Row(rand.New(rand.NewPCG(seed, 2)), 16), Algorithm: "auto", Params: solve.Params{"objective": "handling"}})
		testutil.Must(t, err)
		proved, err := task.NewSearch(solve.Limits{}, solve.Progress{}).Run(t.Context())
		testutil.Must(t, err)
		b := newBoard(task.Instance.(*instance), task.NewSearch(solve.Limits{}, solve.Progress{}))
		var annealed scored
		b.newRow().anneal(b.Search, solve.RNG(seed), 60, func(order []int32) {
			annealed = b.newState().scored(genome{b.first.order, [][]int32{order}, b.first.turns})
		})
		if annealed.values[handling] != proved.Best.Objective {
			t.Errorf("seed %d: %v against %v", seed, annealed.values[handling], proved.Best.Objective)
		}
	}
}

func TestEveryAlgorithmGivesATrueFront(t *testing.T) {
	p := plants.Floor(rand.New(rand.NewPCG(1, 3)), 20, 4, 20)
	for _, algorithm := range Problem.AlgorithmNames() {
		r, err := Problem.Solve(t.Context(), solve.Request{Plant: p, Algorithm: algorithm, Params: solve.Params{"floor-width": "25"}}, solve.Limits{Nodes: 8000})
		testutil.Must(t, err)
		front := r.Best.Front
		if len(front) < 10 || r.Optimal() || !slices.ContainsFunc(front, func(m design.Member) bool { return m.Objectives["handling"] == r.Best.Objective }) {
			t.Errorf("%s: %d members, without the saved one or with a proof", algorithm, len(front))
		}
		for i, a := range front {
			for j, b := range front {
				if i != j && !slices.ContainsFunc(objectiveNames, func(name string) bool { return b.Objectives[name] < a.Objectives[name] }) {
					t.Fatalf("%s: member %d covers member %d", algorithm, i, j)
				}
			}
		}
	}
}

func TestARoundThatIsCutShortKeepsItsProgress(t *testing.T) {
	request := solve.Request{Plant: plants.Floor(rand.New(rand.NewPCG(1, 4)), 200, 20, 500), Algorithm: "auto", Params: solve.Params{"floor-width": "80"}}
	var handling []float64
	for _, nodes := range []int64{1, 4000} {
		r, err := Problem.Solve(t.Context(), request, solve.Limits{Nodes: nodes})
		testutil.Must(t, err)
		handling = append(handling, r.Best.Objective)
	}
	if handling[1] > 0.9*handling[0] {
		t.Errorf("handling went from %v to %v", handling[0], handling[1])
	}
}

func TestACellThatCannotFitIsNamed(t *testing.T) {
	_, err := Problem.Prepare(solve.Request{Plant: twoCells(), Algorithm: "auto", Params: solve.Params{"floor-width": "6", "floor-length": "6"}})
	testutil.WantError(t, err, "cell X does not fit")
}

func TestDuplicatesGetNamesAndShareTheTrips(t *testing.T) {
	from := &design.Design{Cells: []design.Cell{{Name: "X", Machines: []string{"A", "B", "C"}, Equipment: map[string]int{"A": 1, "B": 2, "C": 1}}}}
	task, err := Problem.Prepare(solve.Request{Plant: twoCells(), Algorithm: "auto", From: from})
	testutil.Must(t, err)
	in := task.Instance.(*instance)
	if want := []pair{{0, 1, 5}, {0, 2, 5}, {1, 3, 5}, {2, 3, 5}}; !slices.Equal(in.flows, want) || in.machines[2].name != "B#2" {
		t.Errorf("the flows are %v among %v", in.flows, in.machines)
	}
}
