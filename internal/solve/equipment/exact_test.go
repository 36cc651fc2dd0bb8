package equipment

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/workload"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

// withOnly is the problem with one algorithm, called "test".
func withOnly(run func(*instance, *solve.Search) solve.Stop) *solve.Problem {
	problem := *Problem
	problem.Algorithms = []solve.Algorithm{solve.NewAlgorithm("test", "", "", run)}
	return &problem
}

// unaided is the proof with no heuristic, whose incumbent would hide a search that
// prunes too much. Each thread runs it, and they share the designs that they find.
var unaided = withOnly(func(in *instance, search *solve.Search) solve.Stop {
	s := in.newSolver(search)
	verdicts := make([]solve.Stop, search.Threads())
	search.Parallel(len(verdicts), func(thread int) { verdicts[thread] = s.prove(s.spend) })
	for _, verdict := range []solve.Stop{solve.Infeasible, solve.Proved} {
		if slices.Contains(verdicts, verdict) {
			return verdict
		}
	}
	return solve.Finished
})

// typedRequest has times in rounded thirds, and limits that often bind.
func typedRequest(seed uint64, whole, wildCosts bool) solve.Request {
	rng := rand.New(rand.NewPCG(seed, 0))
	p := plants.Typed(rng, plants.Typing{
		Parts:     2,
		Steps:     1 + rng.IntN(2),
		Types:     3,
		Visits:    rng.IntN(2) == 0,
		MaxCounts: rng.IntN(2) == 0,
		WildCosts: wildCosts,
	})
	params := solve.Params{"whole-steps": strconv.FormatBool(whole), "max-cells": strconv.Itoa(1 + rng.IntN(2))}
	if rng.IntN(4) > 0 {
		params["max-cell-size"] = strconv.Itoa(2 + rng.IntN(3))
	}
	for _, flag := range []string{"move-cost", "cell-cost"} {
		cost := float64(rng.IntN(3))
		if wildCosts {
			cost *= plants.AnyCost(rng)
		}
		params[flag] = fmt.Sprint(cost)
	}
	return solve.Request{Plant: p, Algorithm: "auto", Params: params}
}

// enumerate gives each step whole to each cell and option in turn, and lets the evaluator judge.
// It returns Inf if there is no design.
func enumerate(t *testing.T, request solve.Request) float64 {
	t.Helper()
	in, err := newInstance(request)
	testutil.Must(t, err)
	in.setLimits(request)
	best := math.Inf(1)
	var assign func(assignments []design.Assignment, needs []float64)
	assign = func(assignments []design.Assignment, needs []float64) {
		s := len(assignments)
		if s == len(in.steps) {
			if solution, err := in.Evaluate(withFewestMachines(assignments, needs)); err == nil {
				best = min(best, solution.Objective)
			}
			return
		}
		part, number := in.partAndNumber(s)
		for cell := range in.maxCells {
			for _, c := range in.steps[s].choices {
				next := design.Assignment{Part: part, Step: number, Cell: fmt.Sprint(cell), Machine: in.Types[c.Type].Name, Share: 1}
				assign(append(assignments, next), append(needs, c.Need))
			}
		}
	}
	assign(nil, nil)
	return best
}

// withFewestMachines gives each slot the least count that passes the evaluator's test.
func withFewestMachines(assignments []design.Assignment, needs []float64) design.Design {
	loads := map[design.Holding]float64{}
	for i, a := range assignments {
		loads[design.Holding{Type: a.Machine, Cell: a.Cell}] += needs[i]
	}
	var holdings []design.Holding
	for holding, need := range loads {
		holding.Count = 1
		for !workload.Fits(need, holding.Count) {
			holding.Count++
		}
		holdings = append(holdings, holding)
	}
	d := design.FromHoldings(holdings)
	d.Assignments = assignments
	return d
}

// oracle is what is known of an optimum, which is Inf if there is no design.
type oracle struct {
	atLeast, atMost float64
	tolerance       float64
}

// check holds every claim of a result to the oracle, and reports whether the result is a verdict.
func (o oracle) check(t *testing.T, name string, r solve.Result) bool {
	t.Helper()
	highest := o.atMost * (1 + o.tolerance)
	switch {
	case r.Best != nil && r.Best.Objective < o.atLeast*(1-o.tolerance):
		t.Errorf("%s: a design of %v is below the optimum %v", name, r.Best.Objective, o.atLeast)
	case r.Bound != nil && *r.Bound > highest:
		t.Errorf("%s: ended %s with the bound %v, and %v is possible", name, r.Stop, *r.Bound, o.atMost)
	case r.Stop == solve.Infeasible && o.atMost < math.Inf(1):
		t.Errorf("%s: ended infeasible, and %v is possible", name, o.atMost)
	}
	return r.Stop == solve.Proved || r.Stop == solve.Infeasible
}

// checkProof runs the unaided proof on one thread and on several, and reports whether both reached a verdict.
func (o oracle) checkProof(t *testing.T, seed uint64, request solve.Request) bool {
	t.Helper()
	request.Algorithm = "test"
	task, err := unaided.Prepare(request)
	if err != nil {
		if o.atMost < math.Inf(1) {
			t.Errorf("seed %d is refused, and %v is possible: %v", seed, o.atMost, err)
		}
		return true
	}
	settled := true
	for _, threads := range []int{1, 3} {
		name := fmt.Sprintf("seed %d on %d threads", seed, threads)
		r, err := task.NewSearch(solve.Limits{Nodes: 1_000_000, Threads: threads}, solve.Progress{}).Run(t.Context())
		if err != nil {
			t.Errorf("%s: %v", name, err)
		}
		settled = o.check(t, name, r) && settled
	}
	return settled
}

func TestWholeStepsEqualEnumeration(t *testing.T) {
	for _, wildCosts := range []bool{false, true} {
		for seed := range uint64(testutil.Cases(400)) {
			request := typedRequest(seed, true, wildCosts)
			optimum := enumerate(t, request)
			settled := oracle{optimum, optimum, 2 * solve.ProofTolerance}.checkProof(t, seed, request)
			if !settled {
				t.Errorf("seed %d, wild costs %v: there is no verdict", seed, wildCosts)
			}
		}
	}
}

// No other solver can be trusted with such costs, but a design of whole steps is one that splitting allows.
func TestSharesAreNoWorseThanWholeStepsUnderWildCosts(t *testing.T) {
	cases, unsettled := testutil.Cases(400), 0
	for seed := range uint64(cases) {
		request := typedRequest(seed, false, true)
		settled := oracle{0, enumerate(t, request), 2 * polishTolerance}.checkProof(t, seed, request)
		if !settled {
			unsettled++
		}
	}
	t.Logf("%d of %d have no verdict", unsettled, cases)
	if unsettled > cases/20 {
		t.Errorf("that is too many")
	}
}

// cbcTolerance allows for what CBC gains by its own tolerances, which are as wide as our overload.
const cbcTolerance = 10 * polishTolerance

func optimumByCBC(t *testing.T, task *solve.Task) float64 {
	t.Helper()
	model, err := task.Instance.(*instance).Model()
	testutil.Must(t, err)
	optimum, feasible := testutil.CBC(t, model)
	if !feasible {
		return math.Inf(1)
	}
	return optimum
}

func TestSharesEqualCBC(t *testing.T) {
	for seed := range uint64(testutil.Cases(120)) {
		request := typedRequest(seed, false, false)
		task, err := Problem.Prepare(request)
		if err != nil {
			continue
		}
		optimum := optimumByCBC(t, task)
		settled := oracle{optimum, min(optimum, enumerate(t, request)), cbcTolerance}.checkProof(t, seed, request)
		if !settled {
			t.Errorf("seed %d: there is no verdict", seed)
		}
	}
}

func flexibleRequest(seed uint64, whole bool) solve.Request {
	rng := rand.New(rand.NewPCG(seed, 1))
	p := plants.Flexible(rng, plants.Flexibility{
		Parts:     2,
		Steps:     1 + rng.IntN(3),
		Types:     3,
		Options:   min(2, 1+rng.IntN(4)),
		Demand:    float64(40 + rng.IntN(200)),
		FixedCost: 4000,
		VisitCost: float64(8 * rng.IntN(2)),
		MaxCount:  rng.IntN(2) * (2 + rng.IntN(2)),
	})
	params := solve.Params{
		"whole-steps": strconv.FormatBool(whole),
		"move-cost":   strconv.Itoa(5 * rng.IntN(3)),
		"cell-cost":   strconv.Itoa(300 * rng.IntN(2)),
		"max-cells":   strconv.Itoa(1 + rng.IntN(2)),
	}
	if rng.IntN(4) > 0 {
		params["max-cell-size"] = strconv.Itoa(2 + rng.IntN(3))
	}
	return solve.Request{Plant: p, Algorithm: "auto", Params: params}
}

func TestEveryAlgorithmKeepsToTheOptimum(t *testing.T) {
	for seed := range uint64(testutil.Cases(60)) {
		request := flexibleRequest(seed, seed%2 == 0)
		if seed%3 == 0 {
			request = typedRequest(seed, true, true)
		}
		task, err := Problem.Prepare(request)
		if err != nil {
			continue
		}
		var optimum float64
		if seed%3 == 0 {
			optimum = enumerate(t, request)
		} else {
			optimum = optimumByCBC(t, task)
		}
		for _, algorithm := range Problem.AlgorithmNames() {
			request.Algorithm = algorithm
			exact := algorithm == "auto" || algorithm == "exact"
			limits := solve.Limits{Nodes: 3000, Seed: seed, Threads: 1 + int(seed%4/2)}
			if exact {
				limits.Nodes = 100_000_000
			}
			name := fmt.Sprintf("seed %d, %s", seed, algorithm)
			r, err := Problem.Solve(t.Context(), request, limits)
			if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			settled := oracle{optimum, optimum, cbcTolerance}.check(t, name, r)
			if exact && !settled {
				t.Errorf("%s: ended %s", name, r.Stop)
			}
		}
	}
}

// A model that has lost the incumbent is wrong, and what it proves must not be stored.
func TestAModelThatContradictsADesignIsADefect(t *testing.T) {
	for want, spoil := range map[string]func(*instance){
		"which its incumbent contradicts": func(in *instance) { in.maxCount = []int{2, 1} },
		"better than the claimed bound":   func(in *instance) { in.cellCost = 5 },
	} {
		spoiled := withOnly(func(in *instance, search *solve.Search) solve.Stop {
			s := in.newSolver(search)
			s.submitPacked()
			wrong := *in
			spoil(&wrong)
			s.instance = &wrong
			return s.newProver(s.spend).solveWithCells(1)
		})
		_, err := spoiled.Solve(t.Context(), solve.Request{Plant: ordinaryPlant(), Algorithm: "test"}, solve.Limits{})
		testutil.WantError(t, err, want)
	}
}
