package equipment

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/workload"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

func posed(t *testing.T, p *plant.Plant, params solve.Params) *instance {
	t.Helper()
	task, err := Problem.Prepare(solve.Request{Plant: p, Algorithm: "auto", Params: params})
	testutil.Must(t, err)
	return task.Instance.(*instance)
}

func TestThePlansSumsMatchTheEvaluator(t *testing.T) {
	size := plants.Flexibility{Parts: 8, Steps: 5, Types: 6, Options: 3, Demand: 100, VisitCost: 5}
	p := plants.Flexible(rand.New(rand.NewPCG(1, 1)), size)
	for _, cells := range []int{3, mostCells} { // a dense table of slots, and a sparse one
		in := posed(t, p, solve.Params{"max-cells": strconv.Itoa(cells), "move-cost": "2", "cell-cost": "50"})
		a := newAnnealer(in.newShortSolver(0), 0)
		a.p = a.dealt()
		const ramp, temperature = 0.5, 300
		for range 30 {
			a.beginStage(ramp)
			for range 500 {
				a.tryMove(temperature)
			}
			got, err := in.Evaluate(a.p.design())
			testutil.Must(t, err)
			fresh := a.p.clone()
			fresh.recompute(ramp)
			if !testutil.Near(got.Objective, a.p.cost) || !testutil.Near(a.p.softCost, fresh.softCost) {
				t.Fatalf("in %d cells the plan has %v, and the evaluator %v", cells, a.p.cost, got.Objective)
			}
		}
	}
}

func TestARegroupingsRiseIsThePlans(t *testing.T) {
	in := posed(t, familiesPlant(3), solve.Params{"max-cell-size": "6", "move-cost": "1", "cell-cost": "7"})
	s := in.newShortSolver(0)
	g := newLotGraph(s.submitPacked(), true)
	rng := s.budget.RNG(0)
	moves := 0
	for range 500 {
		lot := int32(rng.Below(len(g.lots)))
		from := place{int(g.cellOf[lot]), g.lots[lot].t}
		to := g.someDestination(&rng, lot)
		if to == from.cell {
			continue
		}
		before := g.plan().cost
		rise, possible := g.prepare(from, to, g.someCounts(&rng, from, to))
		if !possible {
			continue
		}
		g.apply()
		moves++
		if after := g.plan().cost; !testutil.Near(after, before+rise) {
			t.Fatalf("the cost went from %v to %v, and the move promised %v", before, after, rise)
		}
	}
	if moves < 20 {
		t.Errorf("only %d moves were made", moves)
	}
}

func TestALargePlantSoonHasADesign(t *testing.T) {
	for seed := range uint64(3) {
		size := plants.Flexibility{Parts: 300, Steps: 8, Types: 30, Options: 3, Operations: 100, Demand: 10, FixedCost: 8000, VisitCost: 2}
		p := plants.Flexible(rand.New(rand.NewPCG(seed, 0)), size)
		r := solved(t, p, "auto", solve.Params{"max-cells": "8", "max-cell-size": "17", "move-cost": "2"}, 200_000)
		if r.Bound == nil || *r.Bound > r.Best.Objective {
			t.Errorf("seed %d ended %s at %v, with the bound %v", seed, r.Stop, r.Best.Objective, r.Bound)
		}
	}
}

const blockMachineCost = 1000

// blockPlant keeps each part within one block of lightly loaded machines. Its best
// design has the blocks as its cells, with one machine of each type and no moves.
func blockPlant(blocks, size int) *plant.Plant {
	rng := rand.New(rand.NewPCG(1, 0))
	var s shop
	numbers := rng.Perm(blocks * size)
	for _, m := range numbers {
		s.machine(plants.Machine(m), blockMachineCost)
	}
	for j := range 20 * blocks {
		var route []string
		for _, i := range rng.Perm(size)[:4] {
			route = append(route, plants.Machine(numbers[j%blocks*size+i]))
		}
		s.addRoute(plants.Part(j), 1, route...)
	}
	return s.sorted()
}

func (s *shop) addRoute(part string, minutes float64, machines ...string) {
	routing := plants.Route(part, machines...)
	for i := range routing.Steps {
		routing.Steps[i].RunMinutes = plant.Some(minutes)
	}
	s.Routings = append(s.Routings, routing)
}

func TestAnOrdinaryPlantFindsItsBlocks(t *testing.T) {
	const blocks, size = 15, 6
	r := solved(t, blockPlant(blocks, size), "auto", solve.Params{"max-cell-size": strconv.Itoa(size), "move-cost": "5"}, ampleNodes)
	if want := blocks * size * blockMachineCost; !r.Optimal() || r.Best.Objective != float64(want) {
		t.Errorf("it ends %s at %v; want a proof of %d", r.Stop, r.Best.Objective, want)
	}
}

func TestThousandsOfTypesArePackedAtOnce(t *testing.T) {
	const blocks, size = 200, 10
	p := blockPlant(blocks, size)
	r := solved(t, p, "auto", solve.Params{"max-cell-size": "10", "max-cells": "200"}, 1)
	if want := len(posed(t, p, nil).Types) * blockMachineCost; !r.Optimal() || r.Best.Objective != float64(want) {
		t.Errorf("it ends %s at %v; want a proof of %d", r.Stop, r.Best.Objective, want)
	}
}

// The cells have room for the pooled machines and not one more, so most types must be divided.
func TestWhateverFitsPooledIsPacked(t *testing.T) {
	for seed := range uint64(testutil.Cases(200)) {
		rng := rand.New(rand.NewPCG(seed, 5))
		var s shop
		machines := 0
		for m := range 2 + rng.IntN(8) {
			s.machine(plants.Machine(m), 1)
			need := 0.0
			for range 1 + rng.IntN(4) {
				minutes := 300 * plants.TypedThird(rng)
				s.addRoute(plants.Part(len(s.Routings)), minutes, plants.Machine(m))
				need += minutes / 60 / 100
			}
			machines += workload.Machines(need)
		}
		size := 1 + rng.IntN(4)
		in := posed(t, s.sorted(), solve.Params{"max-cell-size": strconv.Itoa(size), "max-cells": strconv.Itoa((machines + size - 1) / size)})
		got, err := in.Evaluate(in.newShortSolver(0).submitPacked().design())
		if err != nil || got.Metrics["machines"] != float64(machines) {
			t.Errorf("seed %d: %v machines, want %d: %v", seed, got.Metrics["machines"], machines, err)
		}
	}
}

// familiesPlant has families of 120 parts, each with three machines of its own. All share
// three more types, of which the shop may have one machine for each family, four fifths full.
func familiesPlant(families int) *plant.Plant {
	const parts, hoursOfAFamily = 120, 80
	var s shop
	for _, common := range []string{"SAW", "LATHE", "WASH"} {
		s.machine(common, 0)
		s.Machines[len(s.Machines)-1].MaxCount = plant.Some(float64(families))
	}
	for f := range families {
		own := []string{fmt.Sprint("MILL", f), fmt.Sprint("DRILL", f), fmt.Sprint("GRIND", f)}
		for _, name := range own {
			s.machine(name, 0)
			s.Machines[len(s.Machines)-1].MaxCount = plant.Some(1)
		}
		for j := range parts {
			s.addRoute(plants.Part(j*families+f), 60*hoursOfAFamily/parts, "SAW", own[0], "LATHE", own[1], own[2], "WASH")
		}
	}
	return s.sorted()
}

func TestLikeMachinesAreDividedAmongTheFamilies(t *testing.T) {
	r := solved(t, familiesPlant(4), "auto", solve.Params{"max-cell-size": "6", "move-cost": "1"}, ampleNodes)
	if r.Best.Objective != 0 || len(r.Best.Cells) != 4 {
		t.Errorf("%v trips are left between %d cells; four cells need none", r.Best.Objective, len(r.Best.Cells))
	}
}

// The threads read one another's incumbents while they regroup and anneal, which the race detector watches.
func TestSeveralThreadsShareTheirDesigns(t *testing.T) {
	request := solve.Request{Plant: blockPlant(3, 5), Algorithm: "auto", Params: solve.Params{"max-cell-size": "4", "move-cost": "5"}}
	r, err := Problem.Solve(t.Context(), request, solve.Limits{Nodes: 400_000, Threads: 3})
	testutil.Must(t, err)
	first := posed(t, request.Plant, request.Params).newShortSolver(0).submitPacked()
	if r.Best == nil || r.Best.Objective >= first.cost {
		t.Errorf("it ends %s, and no better than the first design of %v", r.Stop, first.cost)
	}
}
