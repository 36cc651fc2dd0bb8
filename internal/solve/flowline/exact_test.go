package flowline

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/workload"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

// typedLine has needs in thirds of a machine, from times that were rounded as they were typed.
func typedLine(rng *rand.Rand) line {
	l := line{limit: rng.IntN(10)}
	prices := []float64{plants.AnyCost(rng), plants.AnyCost(rng), plants.AnyCost(rng), plants.AnyCost(rng)}
	for range 1 + rng.IntN(6) {
		var options []option
		for _, machine := range rng.Perm(len(prices))[:1+rng.IntN(3)] {
			options = append(options, option{
				machine: machine,
				need:    plants.TypedThird(rng) / 10,
				price:   prices[machine],
				running: plants.AnyCost(rng),
			})
		}
		l.operations = append(l.operations, options)
	}
	return l
}

// judge counts and costs a choice station by station, with the evaluator's test of a load.
func judge(choice []option) (machines int, cost float64) {
	need := 0.0
	for j, o := range choice {
		need += o.need
		cost += o.running
		if j+1 < len(choice) && choice[j+1].machine == o.machine {
			continue
		}
		count := 1
		for !workload.Fits(need, count) {
			count++
		}
		machines += count
		cost += float64(count) * o.price
		need = 0
	}
	return machines, cost
}

// tryAll returns the least cost within the limit, and the fewest machines, of the choices that begin as given.
func tryAll(l line, choice []option) (cheapest float64, fewest int) {
	if len(choice) == len(l.operations) {
		machines, cost := judge(choice)
		if l.limit > 0 && machines > l.limit {
			cost = math.Inf(1)
		}
		return cost, machines
	}
	cheapest, fewest = math.Inf(1), math.MaxInt
	for _, o := range l.operations[len(choice)] {
		cost, machines := tryAll(l, append(choice, o))
		cheapest = min(cheapest, cost)
		fewest = min(fewest, machines)
	}
	return cheapest, fewest
}

func TestExactMethodsEqualEnumeration(t *testing.T) {
	for seed := range uint64(testutil.Cases(3000)) {
		l := typedLine(rand.New(rand.NewPCG(seed, 0)))
		want, fewest := tryAll(l, nil)
		for name, method := range map[string]exactMethod{"ies": enumerate, "shortest-path": shortestPath} {
			choice, _ := method(l, nil, always)
			if !solve.Near(l.cost(choice), want, solve.RoundingTolerance) {
				t.Errorf("seed %d: %s gives %v, enumeration %v", seed, name, l.cost(choice), want)
			}
		}
		if bound := l.lowerBounds()[0]; bound*(1-solve.RoundingTolerance) > want {
			t.Errorf("seed %d: the bound %v is above the optimum %v", seed, bound, want)
		}
		if got := follow(l.smallest()).machines; got != fewest {
			t.Errorf("seed %d: the smallest line has %d machines, and enumeration finds %d", seed, got, fewest)
		}
		if (l.greedy() == nil) != math.IsInf(want, 1) {
			t.Errorf("seed %d: greedy gives %v, and the optimum is %v", seed, l.greedy(), want)
		}
	}
}

func TestWholePlantsAreProvedAlikeOnAnyThreads(t *testing.T) {
	for seed := range uint64(testutil.Cases(100)) {
		p := plants.Typed(rand.New(rand.NewPCG(seed, 1)), plants.Typing{Parts: 3, Steps: 2, Types: 3, WildCosts: true})
		for _, algorithm := range []string{"ies", "shortest-path"} {
			task, err := Problem.Prepare(solve.Request{Plant: p, Algorithm: algorithm})
			testutil.Must(t, err)
			in := task.Instance.(*instance)
			want := 0.0
			for _, f := range in.families() {
				cost, _ := tryAll(in.line(f), nil)
				want += cost
			}
			r, err := task.NewSearch(solve.Limits{Threads: 1 + 2*int(seed%2)}, solve.Progress{}).Run(t.Context())
			testutil.Must(t, err)
			if !r.Optimal() || !solve.Near(r.Best.Objective, want, solve.ProofTolerance) {
				t.Errorf("seed %d: %s ends %s at %v, and enumeration has %v", seed, algorithm, r.Stop, r.Best.Objective, want)
			}
		}
	}
}
