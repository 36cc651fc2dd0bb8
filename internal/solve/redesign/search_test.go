package redesign

import (
	"context"
	"maps"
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
	"github.com/cellwright/cellwright/internal/solve/redesign/relax"
	"github.com/cellwright/cellwright/internal/solve/redesign/shop"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

func jobShop(seed, types, parts int) *plant.Plant {
	size := plants.JobShop{Types: types, Parts: parts, Families: max(2, types/4), Departments: max(2, types/4), Shared: 1, Forecasts: seed%2 == 1}
	return plants.Departments(rand.New(rand.NewPCG(uint64(seed), 0)), size)
}

func prepare(t testing.TB, p *plant.Plant, params solve.Params) *solve.Task {
	t.Helper()
	task, err := Problem.Prepare(solve.Request{Plant: p, Algorithm: "auto", Params: params})
	testutil.Must(t, err)
	return task
}

func search(t testing.TB, task *solve.Task, nodes int64) solve.Result {
	t.Helper()
	result, err := task.NewSearch(solve.Limits{Nodes: nodes}, solve.Progress{}).Run(t.Context())
	testutil.Must(t, err)
	if result.Best == nil {
		t.Fatalf("no design; the search ended %q", result.Stop)
	}
	return result
}

// changeAtRandom makes a change of any kind, and reports whether its cost and its violation are within limits.
func changeAtRandom(rng *rand.Rand, plan *shop.Plan, limit, violation float64) bool {
	a, b := rng.IntN(plan.Cells), rng.IntN(plan.Cells)
	switch rng.IntN(6) {
	case 0:
		plan.ExchangeMachines(a, b)
		if plan.Change > limit || plan.Violation() > violation {
			return false
		}
		plan.ExchangeRoutes(a, b)
		return true
	case 1:
		return plan.Reroute(plan.Visitors[rng.IntN(len(plan.Types))], limit)
	}
	for range 1 + rng.IntN(3) {
		machine := rng.IntN(len(plan.Types))
		where := plan.Where(machine)
		to := rng.IntN(plan.Cells)
		if plan.Types[machine].Outside {
			to = shop.Outside
		}
		switch {
		case plan.Held(machine) < plan.Types[machine].Most && rng.IntN(4) == 0:
			plan.Shift(machine, shop.Market, to)
		case plan.Held(machine) > plan.Types[machine].Least:
			plan.Shift(machine, where[rng.IntN(len(where))], shop.Market)
		case len(where) > 0:
			plan.Shift(machine, where[rng.IntN(len(where))], to)
		}
	}
	return plan.Follow(limit) && plan.Violation() <= violation
}

// penalisedCost adds up a plan that has just been loaded, whose penalty is each type's pressure.
func penalisedCost(plan *shop.Plan) float64 {
	cost := plan.Objective()
	for _, stock := range plan.Stocks() {
		excess := plan.Peak(stock.Type, stock.Cell) - float64(stock.Count)*shop.SearchRoom
		cost += plan.Pressure[stock.Type] * max(0, excess)
	}
	return cost
}

func TestChangesEqualTheWhole(t *testing.T) {
	const changes = 150
	evaluated := 0
	for seed := range testutil.Cases(40) {
		request := oddRequest(seed, plants.Oddities{Types: 5, Parts: 4, Steps: 5, Chart: true})
		request.Params["max-cells"] = "5"
		request.Params["max-cell-size"] = strconv.Itoa(3 + seed%3)
		task, err := Problem.Prepare(request)
		if err != nil {
			continue
		}
		in := task.Instance.(*instance)
		r := newRun(in, task.NewSearch(solve.Limits{}, solve.Progress{}))
		rng := rand.New(rand.NewPCG(uint64(seed), 1))
		plan, fresh := shop.NewPlan(r.roomy), shop.NewPlan(r.roomy)
		plan.Load(r.firstHolding(), nil)
		cost := penalisedCost(plan)
		for range changes {
			before := plan.Solution()
			plan.Begin()
			violation := plan.Violation()
			within := changeAtRandom(rng, plan, 0.2*cost*rng.Float64(), violation+float64(rng.IntN(30)/29))
			if within {
				cost += plan.Change
			} else {
				plan.Undo()
				if !reflect.DeepEqual(plan.Solution(), before) {
					t.Fatalf("seed %d: a change was not undone", seed)
				}
			}
			solution := plan.Solution()
			fresh.Load(solution.Holding, solution.Picks)
			if !testutil.Near(cost, penalisedCost(fresh)) || plan.Fits() != fresh.Fits() {
				t.Fatalf("seed %d: the changes add up to %v, and the plan costs %v", seed, cost, penalisedCost(fresh))
			}

			// A cell that keeps none of today's machines is renamed, which changes no score and no rule.
			scored, err := in.Evaluate(in.design(solution))
			if allowed := plan.Fits() && plan.Violation() == 0; allowed != (err == nil) {
				t.Fatalf("seed %d: the plan is allowed: %v, and the evaluator says: %v", seed, allowed, err)
			}
			if err == nil {
				evaluated++
				if !testutil.Near(scored.Objective, solution.Objective) {
					t.Fatalf("seed %d: the plan costs %v, and its design %v", seed, solution.Objective, scored.Objective)
				}
			}
		}
	}
	if evaluated < changes {
		t.Errorf("only %d plans were allowed", evaluated)
	}
}

func TestBundlesCostWhatTheirStrandsDo(t *testing.T) {
	task := prepare(t, jobShop(1, 12, 300), solve.Params{"trip-cost": "6"})
	r := newRun(task.Instance.(*instance), task.NewSearch(solve.Limits{}, solve.Progress{}))
	holding := r.number(search(t, task, 3000).Best.Holdings(r.plant), nil)
	s := r.shop.WithCells(len(holding.cells))
	bundles := s.Bundle(0.3)
	coarse, fine := shop.NewPlan(bundles.Shop), shop.NewPlan(s)
	coarse.Load(holding.stocks, nil)
	fine.Load(holding.stocks, bundles.Unbundle(coarse.Solution().Picks))
	if len(bundles.Strands) > len(s.Strands)/2 || !testutil.Near(coarse.Objective(), fine.Objective()) {
		t.Errorf("%d bundles cost %v, and %d strands %v", len(bundles.Strands), coarse.Objective(), len(s.Strands), fine.Objective())
	}
}

// The shops are large enough for a bound to be close, and so for a false one to show.
func TestBoundsHoldAndAreClose(t *testing.T) {
	limits := []solve.Params{{}, {"max-moves": "3"}, {"budget": "20000"}, {"max-cells": "4"}}
	for seed := range testutil.Cases(8) {
		params := solve.Params{"max-cell-size": "5", "trip-cost": "6"}
		maps.Copy(params, limits[seed%len(limits)])
		p := jobShop(seed, 9, 40)
		if seed%3 == 0 {
			p.Rules = append(p.Rules, plant.Rule{Kind: plant.Fixed, A: plants.Machine(0)})
			p.Sort()
		}
		task := prepare(t, p, params)
		best := search(t, task, 30_000).Best.Objective
		s := task.Instance.(*instance).shop
		for _, group := range []int{relax.LargestGroup, 4} {
			bound := 0.0
			relax.Bound(s, group, math.Inf(1), func(int) bool { return true }, func(b float64) { bound = b })
			if bound > best {
				t.Errorf("seed %d, groups of %d: the bound is %v, and a design costs %v", seed, group, bound, best)
			}
			if closed := (bound - s.Unavoidable()) / (best - s.Unavoidable()); group == relax.LargestGroup && closed < 0.5 {
				t.Errorf("seed %d: the bound closes only %.2f of the gap", seed, closed)
			}
		}
	}
}

// Two groups must not both count the one trip of A1 B1 | A2 B2, though neither has its types in one cell.
func TestGroupsCountNoTripTwice(t *testing.T) {
	p := &plant.Plant{}
	for part, route := range [][]string{{"A1", "B1", "A2", "B2"}, {"A1", "A2"}, {"B1", "B2"}} {
		p.Routings = append(p.Routings, plants.Route(plants.Part(part), route...))
		p.Parts = append(p.Parts, plant.Part{Name: plants.Part(part), Demand: plant.Some(1000)})
	}
	p.Parts[0].Demand = plant.Some(100)
	for _, name := range []string{"A1", "A2", "B1", "B2"} {
		p.Cells = append(p.Cells, plant.Seat{Machine: name, Cell: name[1:]})
		p.Machines = append(p.Machines, plant.Machine{Name: name, RelocationCost: plant.Some(1e6)})
	}
	task := prepare(t, p, solve.Params{"max-cell-size": "2", "trip-cost": "1"})
	s := task.Instance.(*instance).shop
	optimum := search(t, task, proofNodes).Best.Objective
	for group := 1; group <= 4; group++ {
		relax.Bound(s, group, math.Inf(1), func(int) bool { return true }, func(bound float64) {
			if bound > optimum {
				t.Errorf("groups of %d: the bound is %v, and the optimum %v", group, bound, optimum)
			}
		})
	}
}

func TestSearchIsRepeatableAndTidy(t *testing.T) {
	p := jobShop(1, 20, 300)
	for _, params := range []solve.Params{{"trip-cost": "6"}, {}} {
		task := prepare(t, p, params)
		result := search(t, task, 60_000)
		if again := search(t, task, 60_000); !reflect.DeepEqual(result.Best, again.Best) {
			t.Errorf("one seed gave %v and %v", result.Best.Objective, again.Best.Objective)
		}
		best := result.Best
		if best.Objective > 0.8*best.Metrics[TodayObjective] {
			t.Errorf("%v is little better than today's %v", best.Objective, best.Metrics[TodayObjective])
		}
		checkNothingMovesForNothing(t, task, best)
	}
}

// checkNothingMovesForNothing takes back each relocation of a machine that has no work.
func checkNothingMovesForNothing(t *testing.T, task *solve.Task, best *design.Solution) {
	t.Helper()
	loads := flow.New(task.Request.Plant, best.Design).Loads()
	for _, move := range best.Relocations {
		place := flow.Place{Machine: move.Machine, Cell: move.To}
		if loads[slices.IndexFunc(loads, func(l flow.Load) bool { return l.Place == place })].Hours > 0 {
			continue
		}
		holdings := append(best.Holdings(task.Request.Plant),
			design.Holding{Type: move.Machine, Cell: move.From, Count: 1})
		holdings[slices.IndexFunc(holdings, func(h design.Holding) bool { return h.Type == move.Machine && h.Cell == move.To })].Count--
		back := design.FromHoldings(holdings)
		back.Assignments = best.Assignments
		if _, err := task.Instance.Evaluate(back); err == nil {
			t.Errorf("an idle %s moves to %s, though it could stay in %s", move.Machine, move.To, move.From)
		}
	}
}

func TestLargeShopsKeepRulesAndLimits(t *testing.T) {
	for seed := range testutil.Cases(4) {
		p := jobShop(seed, 24, 250)
		p.Rules = append(p.Rules,
			plant.Rule{Kind: plant.Apart, A: "M1", B: "M2"},
			plant.Rule{Kind: plant.Together, A: "M11", B: "M20"},
			plant.Rule{Kind: plant.Pin, A: "M7", B: "Annex"},
			plant.Rule{Kind: plant.Fixed, A: "M14"},
		)
		p.Sort()
		params := solve.Params{"trip-cost": "6", "max-cell-size": "9", "max-cells": "7", "max-moves": strconv.Itoa(16 + seed)}
		// The evaluator has checked the design, so it is enough that there is one.
		if best := search(t, prepare(t, p, params), 40_000).Best; best.Objective >= best.Metrics[TodayObjective] {
			t.Errorf("seed %d: %v is no better than today", seed, best.Objective)
		}
	}
}

func TestNeverWorseThanToday(t *testing.T) {
	task := prepare(t, jobShop(0, 20, 300), solve.Params{"trip-cost": "0.0001", "max-cell-size": "2"})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	cancelled, err := task.NewSearch(solve.Limits{}, solve.Progress{}).Run(ctx)
	testutil.Must(t, err)
	for _, result := range []solve.Result{cancelled, search(t, task, 20_000)} {
		if best := result.Best; best.Objective != best.Metrics[TodayObjective] || len(best.Relocations) > 0 {
			t.Errorf("trips are nearly free, and the design costs %v with %v", best.Objective, best.Relocations)
		}
	}
}

func TestFromGivesAStart(t *testing.T) {
	p := jobShop(0, 20, 300)
	params := solve.Params{"trip-cost": "6"}
	good := search(t, prepare(t, p, params), 30_000).Best
	task, err := Problem.Prepare(solve.Request{Plant: p, Algorithm: "auto", Params: params, From: &good.Design})
	testutil.Must(t, err)
	if best := search(t, task, 100).Best; best.Objective > good.Objective {
		t.Errorf("a start of %v became %v", good.Objective, best.Objective)
	}
}

func BenchmarkRoute(b *testing.B) {
	p := jobShop(1, 60, 1500)
	task := prepare(b, p, solve.Params{"trip-cost": "6"})
	best := search(b, task, 30_000).Best
	for b.Loop() {
		_, err := Route(task, best.Holdings(p), best.Assignments)
		testutil.Must(b, err)
	}
}
