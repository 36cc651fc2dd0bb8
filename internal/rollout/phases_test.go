package rollout_test

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/rollout"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/money"
	"github.com/cellwright/cellwright/internal/solve/redesign"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

// redesignOf returns nil where a plant's rules clash, or leave no design.
func redesignOf(t *testing.T, p *plant.Plant, params solve.Params) (*solve.Task, *design.Solution) {
	t.Helper()
	task, err := redesign.Problem.Prepare(solve.Request{Plant: p, Algorithm: "auto", Params: params})
	if err != nil {
		return nil, nil
	}
	result, err := task.NewSearch(solve.Limits{Nodes: 5000, Seed: 1}, solve.Progress{}).Run(t.Context())
	testutil.Must(t, err)
	return task, result.Best
}

func countsOf(holdings []design.Holding) map[flow.Place]int {
	counts := map[flow.Place]int{}
	for _, holding := range holdings {
		counts[flow.Place{Machine: holding.Type, Cell: holding.Cell}] += holding.Count
	}
	return counts
}

// checkPhases replays the phases from today's shop, as the riggers would.
func checkPhases(t *testing.T, p *plant.Plant, target *design.Solution, limit rollout.Limit, phases []rollout.Phase) {
	t.Helper()
	today, _ := design.Today(p)
	standing := countsOf(today.Holdings(p))
	unmoved := countsOf(today.Holdings(p))
	total := 0.0
	for _, phase := range phases {
		spent, moved := 0.0, 0
		for _, r := range phase.Relocations {
			from := flow.Place{Machine: r.Machine, Cell: r.From}
			unmoved[from] -= r.Count
			standing[from] -= r.Count
			standing[flow.Place{Machine: r.Machine, Cell: r.To}] += r.Count
			spent += float64(r.Count) * p.Machine(r.Machine).RelocationCost.Value
			moved += r.Count
			if unmoved[from] < 0 {
				t.Fatalf("phase %d moves a %s that is not there, or moves it twice", phase.Number, r.Machine)
			}
		}
		for _, purchase := range phase.Purchases {
			standing[flow.Place{Machine: purchase.Machine, Cell: purchase.Cell}] += purchase.Count
			spent += float64(purchase.Count) * p.Machine(purchase.Machine).Price.Value
		}
		overBudget := limit.Budget != nil && spent > *limit.Budget
		if overBudget || limit.MaxMoves != nil && moved > *limit.MaxMoves || !testutil.Near(spent, phase.Outlay) {
			t.Errorf("phase %d spends %v, says %v, and moves %d", phase.Number, spent, phase.Outlay, moved)
		}
		for place, count := range countsOf(phase.Holdings) {
			if standing[place] != count {
				t.Fatalf("phase %d ends with %d of %v, and its moves leave %d", phase.Number, count, place, standing[place])
			}
		}
		total += spent
	}
	last := phases[len(phases)-1]
	if !reflect.DeepEqual(countsOf(last.Holdings), countsOf(target.Holdings(p))) || *last.YearlySaving != target.Metrics[money.YearlySaving] {
		t.Errorf("the last phase is not the design: %+v", last)
	}
	if !testutil.Near(total, target.Metrics[money.Outlay]) {
		t.Errorf("the phases spend %v, and the design %v", total, target.Metrics[money.Outlay])
	}
}

func TestPhasesKeepToTheirLimitAndEndInShopsThatWork(t *testing.T) {
	planned := 0
	for seed := range uint64(testutil.Cases(12)) {
		rng := rand.New(rand.NewPCG(seed, 0))
		p := plants.Departments(rng, plants.JobShop{Types: 10, Parts: 40, Families: 3, Departments: 3, Shared: 1, Forecasts: seed%2 == 0})
		params := solve.Params{"max-cell-size": "6", "trip-cost": "30"}
		task, target := redesignOf(t, p, params)
		limit := rollout.Limit{Budget: new(90_000.0), MaxMoves: new(1 + rng.IntN(3))}
		if seed%3 == 0 {
			limit, _ = rollout.Ladder(target)
		}
		phases, err := rollout.Phases(t.Context(), task, target, limit)
		testutil.Must(t, err)
		if len(phases) < 2 {
			continue
		}
		planned++
		checkPhases(t, p, target, limit, phases)
		for _, phase := range phases {
			// Adopted, each phase is a today that needs no purchase, and no higher limit, to make all parts.
			adopted, _, err := rollout.Adopt(p, phase.Shop, target.Facets)
			testutil.Must(t, err)
			again, err := redesign.Problem.Prepare(solve.Request{Plant: adopted, Params: params})
			testutil.Must(t, err)
			shop := redesign.Today(again)
			if len(shop.Purchases) > 0 || !reflect.DeepEqual(countsOf(shop.Holdings(adopted)), countsOf(phase.Holdings)) {
				t.Errorf("seed %d: phase %d is adopted as %v", seed, phase.Number, shop.Holdings(adopted))
			}
			if slices.ContainsFunc(shop.Scenarios, func(s design.Scenario) bool { return s.HighestUtilisation > 0.86 }) {
				t.Errorf("seed %d: phase %d is overloaded: %+v", seed, phase.Number, shop.Scenarios)
			}
		}
	}
	if planned < 8 {
		t.Errorf("only %d shops had phases", planned)
	}
}

// Odd shops have options, rules, divided types and overloads. They may have no phases, but never wrong ones.
func TestOddShopsGetRightPhasesOrARemedy(t *testing.T) {
	planned, refused := 0, 0
	for seed := range uint64(testutil.Cases(300)) {
		rng := rand.New(rand.NewPCG(seed, 1))
		p := plants.OddShop(rng, plants.Oddities{Types: 5, Parts: 6, Steps: 4})
		today, _ := design.Today(p)
		if len(today.CellsOf())+len(today.Shared) < len(p.MachineNames()) || len(today.Cells) == 0 {
			continue
		}
		task, target := redesignOf(t, p, solve.Params{"max-cell-size": "4", "trip-cost": "500"})
		if target == nil || len(target.Relocations) < 2 {
			continue
		}
		limit := rollout.Limit{MaxMoves: new(1)}
		phases, err := rollout.Phases(t.Context(), task, target, limit)
		if err != nil {
			testutil.WantError(t, err, "raise --budget or --max-moves")
			refused++
			continue
		}
		planned++
		checkPhases(t, p, target, limit, phases)
	}
	if planned < 10 || refused > planned/5 {
		t.Errorf("%d shops had phases, and %d were refused", planned, refused)
	}
}

// Of two moves that cost the same, the first phase makes the one that saves more.
func TestTheGreatestSavingComesFirst(t *testing.T) {
	p := &plant.Plant{
		Routings: []plant.Routing{plants.Route("busy", "SAW", "LATHE"), plants.Route("rare", "DRILL", "MILL")},
		Parts:    []plant.Part{{Name: "busy", Demand: plant.Some(1000)}, {Name: "rare", Demand: plant.Some(100)}},
	}
	for _, machine := range []string{"DRILL", "LATHE", "MILL", "SAW"} {
		p.Machines = append(p.Machines, plant.Machine{Name: machine, RelocationCost: plant.Some(50)})
		p.Cells = append(p.Cells, plant.Seat{Machine: machine, Cell: strings.ToLower(machine)})
	}
	task, target := redesignOf(t, p, solve.Params{"max-cell-size": "2", "trip-cost": "2"})
	phases, err := rollout.Phases(t.Context(), task, target, rollout.Limit{Budget: new(60.0)})
	testutil.Must(t, err)
	if len(phases) != 2 || *phases[0].YearlySaving != 2000 || *phases[1].YearlySaving != 2200 {
		t.Errorf("got %+v", phases)
	}
	_, err = rollout.Phases(t.Context(), task, target, rollout.Limit{Budget: new(49.0)})
	testutil.WantError(t, err, "no phase can hold", "an outlay of 50")
}
