package equipment

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/lp"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

func randomRequest(seed uint64, whole bool) solve.Request {
	rng := rand.New(rand.NewPCG(seed, 0))
	p := plants.Flexible(rng, plants.Flexibility{
		Parts: 2, Steps: 1 + rng.IntN(3), Types: 3, Options: 2 - int(seed%4/3), Demand: float64(40 + rng.IntN(200)),
		FixedCost: 4000, VisitCost: float64(8 * rng.IntN(2)), MaxCount: rng.IntN(2) * (2 + rng.IntN(2)),
	})
	params := solve.Params{"whole-steps": strconv.FormatBool(whole), "move-cost": strconv.Itoa(5 * rng.IntN(3)), "cell-cost": strconv.Itoa(300 * rng.IntN(2))}
	if params["max-cells"] = strconv.Itoa(1 + rng.IntN(2)); rng.IntN(4) > 0 {
		params["max-cell-size"] = strconv.Itoa(2 + rng.IntN(3))
	}
	return solve.Request{Plant: p, Algorithm: "auto", Params: params}
}

// enumerate gives each step to each cell and option in turn, and lets the evaluator judge.
func enumerate(in *instance) float64 {
	best := math.Inf(1)
	var assign func(all []design.Assignment)
	assign = func(all []design.Assignment) {
		if s := len(all); s < len(in.steps) {
			job := in.Jobs[in.steps[s].job]
			for cell := range in.maxCells {
				for _, c := range in.steps[s].choices {
					number := job.Steps[s-in.first[in.steps[s].job]].Number
					assign(append(all, design.Assignment{Part: job.Name, Step: number, Cell: fmt.Sprint(cell), Machine: in.Types[c.Type].Name, Share: 1}))
				}
			}
			return
		}
		d := design.Design{Assignments: all}
		for cell := range in.maxCells {
			c, needs := design.Cell{Name: fmt.Sprint(cell), Equipment: map[string]int{}}, map[string]float64{}
			for s, a := range all {
				if t, _ := in.Type(a.Machine); a.Cell == c.Name {
					needs[a.Machine] += in.steps[s].choices[in.choiceOf(s, t)].Need
				}
			}
			for machine, need := range needs {
				c.Machines, c.Equipment[machine] = append(c.Machines, machine), int(math.Ceil(need-1e-9))
			}
			if len(needs) > 0 {
				d.Cells = append(d.Cells, c)
			}
		}
		if s, err := in.Evaluate(d); err == nil {
			best = min(best, s.Objective)
		}
	}
	assign(nil)
	return best
}

// checkAll holds every algorithm to the optimum, which is infinite if there is no design.
func checkAll(t *testing.T, seed uint64, request solve.Request, want float64) {
	t.Helper()
	for _, request.Algorithm = range Problem.AlgorithmNames() {
		exact, nodes := request.Algorithm == "auto" || request.Algorithm == "exact", int64(3000)
		if exact {
			nodes = 1e8
		}
		r, err := Problem.Solve(t.Context(), request, solve.Limits{Nodes: nodes, Seed: seed})
		switch name := fmt.Sprintf("seed %d, %s", seed, request.Algorithm); {
		case err != nil:
			t.Errorf("%s: %v", name, err)
		case r.Bound != nil && *r.Bound > want*(1+1e-7), r.Best != nil && r.Best.Objective < want*(1-1e-7):
			t.Errorf("%s: the result or its bound is beyond the optimum %v", name, want)
		case exact && math.IsInf(want, 1) != (r.Stop == solve.Infeasible), exact && r.Best != nil && (!r.Optimal() || !testutil.Near(r.Best.Objective, want)):
			t.Errorf("%s: ended %s, and the optimum is %v", name, r.Stop, want)
		}
	}
}

func TestWholeStepsEqualEnumeration(t *testing.T) {
	for seed := range uint64(testutil.Cases(50)) {
		if task, err := Problem.Prepare(randomRequest(seed, true)); err == nil {
			checkAll(t, seed, task.Request, enumerate(task.Instance.(*instance)))
		}
	}
}

func TestSharesEqualCBC(t *testing.T) {
	for seed := range uint64(testutil.Cases(50)) {
		task, err := Problem.Prepare(randomRequest(seed, false))
		if err != nil {
			continue
		}
		model, err := task.Instance.(*instance).Model()
		testutil.Must(t, err)
		want, feasible := testutil.CBC(t, model)
		if !feasible {
			want = math.Inf(1)
		}
		checkAll(t, seed, task.Request, want)
	}
}

func TestThePlansSumsMatchTheEvaluator(t *testing.T) {
	p := plants.Flexible(rand.New(rand.NewPCG(1, 1)), plants.Flexibility{Parts: 8, Steps: 5, Types: 6, Options: 3, Demand: 100, VisitCost: 5})
	task, err := Problem.Prepare(solve.Request{Plant: p, Algorithm: "auto", Params: solve.Params{"max-cells": "3", "move-cost": "2", "cell-cost": "50"}})
	testutil.Must(t, err)
	b := task.Instance.(*instance).newBoard(nil)
	a := newAnnealer(b, 0)
	a.p = b.spread()
	for range 30 {
		a.stage(300, 0.5, 500, func() bool { return false })
		got, err := task.Instance.Evaluate(a.p.design())
		if testutil.Must(t, err); !testutil.Near(got.Objective, a.p.cost) || !testutil.Near(a.p.softCost, a.p.rebuilt(0.5).softCost) {
			t.Fatalf("the plan has %v, and the evaluator %v", a.p.cost, got.Objective)
		}
	}
}

// Table 6.5, and the similarities that equations 6.4 and 6.5 give from it.
func TestThePapersSimilarities(t *testing.T) {
	likely := func(values ...float64) (terms []lp.Term) {
		for machine, value := range values {
			if value > 0 {
				terms = append(terms, term(machine, value))
			}
		}
		return terms
	}
	first := [][]lp.Term{likely(.75, .77, 0, .48), likely(0, 0, .65, .34)}
	second := [][]lp.Term{likely(.76, .78, .46), likely(0, 0, .83, .81, .71, .63), likely(0, 0, .44, 0, 0, 0, .56)}
	for i, want := range []float64{.719, .114, 0, .173, .363, .336} {
		if got := operationSimilarity(first[i/3], second[i%3]); math.Abs(got-want) > 0.001 {
			t.Errorf("pair %d has %v, want %v", i, got, want)
		}
	}
	if got := partSimilarity(first, second); math.Abs(got-0.54) > 0.005 {
		t.Errorf("the parts have %v, want 0.54", got)
	}
}

// Section 6.4.
func TestThePapersBinPacking(t *testing.T) {
	if _, slack := firstFitDecreasing([]int{246, 357, 105, 586, 98, 338, 602, 470, 389, 233}, 1600); !slices.Equal(slack, []int{23, 84, 1269}) {
		t.Errorf("the bins have %v left", slack)
	}
}

func TestALargePlantSoonHasADesign(t *testing.T) {
	for seed := range uint64(3) {
		f := plants.Flexibility{Parts: 300, Steps: 8, Types: 30, Options: 3, Operations: 100, Demand: 10, FixedCost: 8000, VisitCost: 2}
		request := solve.Request{Plant: plants.Flexible(rand.New(rand.NewPCG(seed, 0)), f), Algorithm: "auto", Params: solve.Params{"max-cells": "8", "max-cell-size": "17", "move-cost": "2"}}
		r, err := Problem.Solve(t.Context(), request, solve.Limits{Nodes: 200_000, Threads: 1})
		if testutil.Must(t, err); r.Best == nil || r.Bound == nil || *r.Bound > r.Best.Objective {
			t.Errorf("seed %d ended %s, with a design: %v, and the bound %v", seed, r.Stop, r.Best != nil, r.Bound)
		}
	}
}

// Each part stays within a block of six machines, each of which is lightly loaded. The best
// design has the blocks as its cells, with one machine of each type and no moves.
func TestAnOrdinaryPlantFindsItsBlocks(t *testing.T) {
	const blocks, size, cost = 15, 6, 1000
	rng, p := rand.New(rand.NewPCG(1, 0)), &plant.Plant{}
	names := rng.Perm(blocks * size)
	for _, m := range names {
		p.Machines = append(p.Machines, plant.Machine{Name: plants.Machine(m), CapacityHours: plant.Some(100), FixedCost: plant.Some(cost)})
	}
	for j := range 20 * blocks {
		var route []string
		for _, i := range rng.Perm(size)[:4] {
			route = append(route, plants.Machine(names[j%blocks*size+i]))
		}
		p.Routings = append(p.Routings, plants.Route(plants.Part(j), route...))
		for i := range route {
			p.Routings[j].Steps[i].RunMinutes = plant.Some(1)
		}
	}
	p.Sort()
	request := solve.Request{Plant: p, Algorithm: "auto", Params: solve.Params{"max-cell-size": strconv.Itoa(size), "move-cost": "5"}}
	r, err := Problem.Solve(t.Context(), request, solve.Limits{Nodes: 300_000, Threads: 1})
	if testutil.Must(t, err); r.Best.Objective != blocks*size*cost || *r.Bound < 0.999*blocks*size*cost {
		t.Errorf("it costs %v, with the bound %v; want %d for both", r.Best.Objective, *r.Bound, blocks*size*cost)
	}
}

func ordinaryPlant() *plant.Plant {
	p := &plant.Plant{
		Routings: []plant.Routing{plants.Route("P", "LATHE", "SAW")}, Parts: []plant.Part{{Name: "P", Demand: plant.Some(60)}},
		Machines: []plant.Machine{
			{Name: "LATHE", CapacityHours: plant.Some(100), FixedCost: plant.Some(50)},
			{Name: "SAW", CapacityHours: plant.Some(100), FixedCost: plant.Some(7)},
		},
	}
	p.Routings[0].Steps[0].RunMinutes, p.Routings[0].Steps[1].RunMinutes = plant.Some(250), plant.Some(10)
	return p
}

func TestAnOrdinaryPlantLearnsHowManyItNeeds(t *testing.T) {
	r, err := Problem.Solve(t.Context(), solve.Request{Plant: ordinaryPlant(), Algorithm: "auto"}, solve.Limits{Nodes: 1e6})
	if testutil.Must(t, err); !r.Optimal() || r.Best.Objective != 157 || r.Best.Cells[0].Equipment["LATHE"] != 3 {
		t.Errorf("ended %s with %+v", r.Stop, r.Best)
	}
}

func TestMissingDataAreRefusedByName(t *testing.T) {
	for want, spoil := range map[string]func(*plant.Plant){
		"no capacity: SAW":                func(p *plant.Plant) { p.Machines[1].CapacityHours = plant.Number{} },
		"only LATHE can do take at least": func(p *plant.Plant) { p.Machines[0].MaxCount = plant.Some(2) },
		"part P step 20 (cut)":            func(p *plant.Plant) { p.Routings[0].Steps[1] = plant.Step{Number: 20, Operation: "cut"} },
	} {
		p := ordinaryPlant()
		spoil(p)
		_, err := Problem.Prepare(solve.Request{Plant: p, Algorithm: "auto"})
		testutil.WantError(t, err, want)
	}
}

func TestASelectionMadeByHand(t *testing.T) {
	task, err := Problem.Prepare(solve.Request{Plant: ordinaryPlant(), Params: solve.Params{"move-cost": "1"}})
	testutil.Must(t, err)
	cells := []design.Cell{{Name: "X", Machines: []string{"LATHE"}, Equipment: map[string]int{"LATHE": 4}}, {Name: "Y", Machines: []string{"SAW"}}}
	got, err := task.Score(design.Design{Cells: cells})
	if testutil.Must(t, err); got.Objective != 4*50+7+60 {
		t.Errorf("it costs %v", got.Objective)
	}
	cells[0].Equipment["LATHE"] = 2
	_, err = task.Score(design.Design{Cells: cells})
	testutil.WantError(t, err, "raise some counts")
}
