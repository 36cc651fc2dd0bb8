package redesign

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/redesign/relax"
	"github.com/cellwright/cellwright/internal/solve/redesign/shop"
	"github.com/cellwright/cellwright/internal/solve/redesign/tree"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

// oddRequest draws a small shop, and flags that may be impossible for it.
func oddRequest(seed int, size plants.Oddities) solve.Request {
	rng := rand.New(rand.NewPCG(uint64(seed), 15))
	p := plants.OddShop(rng, size)
	params := solve.Params{
		"max-cell-size":   strconv.Itoa(2 + rng.IntN(3)),
		"max-cells":       strconv.Itoa(2 + rng.IntN(2)),
		"max-utilisation": []string{"1", "1", "0.85"}[rng.IntN(3)],
	}
	if rng.IntN(5) > 0 {
		params["trip-cost"] = []string{"6", "0.5", "20"}[rng.IntN(3)]
		params["discount-rate"] = []string{"0", "0.08"}[rng.IntN(2)]
	}
	if rng.IntN(4) == 0 && len(p.Cells) > 0 {
		params["max-moves"] = strconv.Itoa(rng.IntN(3))
	}
	if rng.IntN(4) == 0 {
		params["budget"] = strconv.Itoa(100 * rng.IntN(60))
	}
	if rng.IntN(4) == 0 && len(p.Forecasts) > 0 {
		params["scenario"] = "high"
	}
	return solve.Request{Plant: p, Algorithm: "exact", Params: params}
}

// enumerator has the evaluator score every design that buys at most one machine more than it must.
type enumerator struct {
	*instance
	cells    []string
	holdings []design.Holding
	best     float64
}

// enumerate returns the least objective, or infinity. It leaves out the checks of pose, so that it can judge them.
func enumerate(t *testing.T, request solve.Request) float64 {
	t.Helper()
	var err error
	request.Params, err = Problem.Parse(request.Algorithm, request.Params)
	testutil.Must(t, err)
	in, err := newInstance(request)
	if err != nil {
		return math.Inf(1)
	}
	in.readLimits(request)
	e := &enumerator{instance: in, cells: slices.Clone(in.cells), best: math.Inf(1)}
	for i := range in.limits.CellsInUse {
		e.cells = append(e.cells, fmt.Sprint("new", i))
	}
	e.stock(0, 0, 0, 1)
	return e.best
}

// stock tries each count of a type in a cell, where so many of the type are placed and so many more may be bought.
func (e *enumerator) stock(t, cell, placed, spare int) {
	if t == len(e.types) {
		e.assign(design.FromHoldings(e.holdings))
		return
	}
	machine := e.types[t]
	cells := e.cells
	if machine.shared {
		cells = []string{""}
	}
	usual := machine.Owned() + machine.required
	if cell == len(cells) {
		if placed >= machine.Owned() {
			e.stock(t+1, 0, 0, spare-max(0, placed-usual))
		}
		return
	}
	most := machine.Owned()
	if machine.Price.Stated {
		most = usual + spare
	}
	e.stock(t, cell+1, placed, spare)
	if !e.mayUse(cells[cell]) {
		return
	}
	for count := 1; placed+count <= most; count++ {
		e.holdings = append(e.holdings, design.Holding{Type: machine.Name, Cell: cells[cell], Count: count})
		if !e.isTooLarge(cells[cell]) {
			e.stock(t, cell+1, placed+count, spare)
		}
		e.holdings = e.holdings[:len(e.holdings)-1]
	}
}

// mayUse keeps to the number of cells, and opens the new ones in order.
func (e *enumerator) mayUse(cell string) bool {
	used := map[string]bool{}
	for _, holding := range e.holdings {
		used[holding.Cell] = true
	}
	delete(used, "")
	if cell == "" || used[cell] {
		return true
	}
	i := slices.Index(e.cells, cell)
	inOrder := i <= len(e.instance.cells) || used[e.cells[i-1]]
	return inOrder && len(used) < e.limits.CellsInUse
}

func (e *enumerator) isTooLarge(name string) bool {
	return slices.ContainsFunc(design.FromHoldings(e.holdings).Cells, func(cell design.Cell) bool {
		return cell.Name == name && cell.Size() > e.limits.CellSize && e.hasGained(cell)
	})
}

// assign counts through the assignments as an odometer does.
func (e *enumerator) assign(d design.Design) {
	var choices [][]design.Assignment
	for _, j := range e.jobs {
		for i, step := range j.Steps {
			var places []design.Assignment
			for _, holding := range e.holdings {
				a := design.Assignment{Part: j.Name, Step: step.Number, Cell: holding.Cell, Machine: holding.Type, Share: 1}
				if slices.ContainsFunc(j.options[i], func(o option) bool { return e.types[o.machineType].Name == holding.Type }) {
					places = append(places, a)
				}
			}
			if len(places) == 0 {
				return
			}
			choices = append(choices, places)
		}
	}
	digits := make([]int, len(choices))
	for {
		d.Assignments = d.Assignments[:0]
		for step, digit := range digits {
			d.Assignments = append(d.Assignments, choices[step][digit])
		}
		solution, err := e.Evaluate(d)
		if _, isMisfit := errors.AsType[*Misfit](err); err != nil && !isMisfit {
			return
		}
		if err == nil {
			e.best = min(e.best, solution.Objective)
		}
		step := 0
		for ; step < len(digits) && digits[step]+1 == len(choices[step]); step++ {
			digits[step] = 0
		}
		if step == len(digits) {
			return
		}
		digits[step]++
	}
}

// proofNodes is far more than a proof of these shops takes.
const proofNodes = 3_000_000

// checkProofs holds each way of proving a request to the optimum, which is infinite if there is no
// design. It returns the proved design, if any. What a search finds has passed the evaluator, so it is
// enough that it is no worse.
func checkProofs(t *testing.T, request solve.Request, optimum, tolerance float64, threads int) *design.Solution {
	t.Helper()
	task, err := Problem.Prepare(request)
	if err != nil {
		if !math.IsInf(optimum, 1) && !rulesClash(request.Plant) {
			t.Errorf("refused, though a design costs %v: %v", optimum, err)
		}
		return nil
	}
	ceiling := optimum * (1 + tolerance)

	result, err := task.NewSearch(solve.Limits{Nodes: proofNodes, Threads: threads}, solve.Progress{}).Run(t.Context())
	testutil.Must(t, err)
	switch {
	case result.Stop == solve.Infeasible && math.IsInf(optimum, 1):
	case result.Stop != solve.Proved:
		t.Errorf("exact ended %q, and the optimum is %v", result.Stop, optimum)
	case result.Best.Objective > ceiling:
		t.Errorf("exact proved %v, and a design costs %v", result.Best.Objective, optimum)
	}

	in := task.Instance.(*instance)
	always := func(int) bool { return true }
	relax.Bound(in.shop, relax.LargestGroup, math.Inf(1), always, func(bound float64) {
		if bound > ceiling {
			t.Errorf("the bound is %v, and a design costs %v", bound, optimum)
		}
	})

	unaided := solve.NewIncumbent[*shop.Solution](shop.Better, nil)
	budget := solve.NewBudget(proofNodes)
	complete := tree.Prove(in.shop, unaided, func(work int) bool { return budget.Spend(int64(work)) })
	best, found := unaided.Best()
	switch {
	case !complete:
		t.Errorf("the tree alone gave up")
	case found != (result.Best != nil):
		t.Errorf("the tree alone found a design: %v, and exact ended %q", found, result.Stop)
	case found:
		solution, err := in.Evaluate(in.design(best))
		testutil.Must(t, err)
		if !solve.Near(solution.Objective, result.Best.Objective, 2*solve.ProofTolerance) {
			t.Errorf("the tree alone proved %v, and exact %v", solution.Objective, result.Best.Objective)
		}
	}
	return result.Best
}

// rulesClash reports whether the rules contradict each other for any plant that owns the machines.
func rulesClash(p *plant.Plant) bool { return checkRuleTable(p) != nil }

func TestProofsEqualEnumeration(t *testing.T) {
	var cases, solved int
	for seed := range testutil.Cases(70) {
		t.Run(strconv.Itoa(seed), func(t *testing.T) {
			cases++
			request := oddRequest(seed, plants.Oddities{Types: 3, Parts: 2, Steps: 3, WildCosts: seed%3 == 0, Chart: true})
			if checkProofs(t, request, enumerate(t, request), 2*solve.ProofTolerance, 1+seed%2) != nil {
				solved++
			}
		})
	}
	if solved < cases/2 {
		t.Errorf("only %d of %d shops had a design", solved, cases)
	}
}

func TestProofsEqualCBC(t *testing.T) {
	testutil.Program(t, "cbc")
	for seed := range testutil.Cases(20) {
		t.Run(strconv.Itoa(seed), func(t *testing.T) {
			request := oddRequest(seed, plants.Oddities{Types: 4, Parts: 4, Steps: 3})
			// CBC's own tolerance would decide a load that fills a machine to seven digits.
			request.Params["max-utilisation"] = "0.93"
			request.Params["max-cell-size"] = strconv.Itoa(3 + seed%2)
			request.Params["max-cells"] = "3"
			task, err := Problem.Prepare(request)
			if err != nil {
				return
			}
			model, err := task.Instance.(solve.Modeller).Model()
			testutil.Must(t, err)
			optimum, feasible := testutil.CBC(t, model)
			if !feasible {
				optimum = math.Inf(1)
			}
			const printed = 1e-6 // CBC prints eight digits
			best := checkProofs(t, request, optimum+printed, printed, 1+seed%2)
			if (best != nil) != feasible || feasible && !testutil.Near(best.Objective, optimum) {
				t.Errorf("CBC proved %v, and exact found %+v", optimum, best)
			}
		})
	}
}
