package layout

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

// typedRow has lengths to the centimetre, and trips of three digits between 1e-4 and 1e13.
// In some rows they span that whole range, and in others one flow dwarfs all the rest.
func typedRow(rng *rand.Rand, machines int) *plant.Plant {
	p := plants.Row(rng, machines)
	for i := range p.Machines {
		p.Machines[i].Length = plant.Some(float64(5+rng.IntN(1200)) / 100)
	}
	const lowest, highest = -6, 10 // powers of ten, for mantissas from 100 to 999
	low := lowest + rng.IntN(highest-lowest+1)
	spread := min([]int{0, 3, highest - lowest}[rng.IntN(3)], highest-low)
	for i := range p.Flows {
		p.Flows[i].Trips = float64(100+rng.IntN(900)) * math.Pow10(low+rng.IntN(spread+1))
	}
	if len(p.Flows) > 0 && rng.IntN(3) == 0 {
		p.Flows[rng.IntN(len(p.Flows))].Trips = math.Pow10(4 + rng.IntN(10))
	}
	return p
}

// leastByEnumeration tries every order of a row with gaps of one metre.
func leastByEnumeration(p *plant.Plant) float64 {
	least := math.Inf(1)
	centre := map[string]float64{}
	for _, order := range combin.Permutations(len(p.Machines), len(p.Machines)) {
		x := 0.0
		for _, m := range order {
			length := p.Machines[m].Length.Value
			centre[p.Machines[m].Name] = x + length/2
			x += length + 1
		}
		cost := 0.0
		for _, f := range p.Flows {
			cost += f.Trips * math.Abs(centre[f.From]-centre[f.To])
		}
		least = min(least, cost)
	}
	return least
}

// withoutAnnealing is the problem with one more algorithm, "proof", in which no heuristic can hide a wrong proof.
func withoutAnnealing() *solve.Problem {
	proof := func(in *instance, search *solve.Search) solve.Stop {
		nothingYet := incumbent{Incumbent: solve.NewIncumbent(nil, func(f findings) { in.offer(search, f) })}
		portfolio := in.singleRow(search, nothingYet)
		newAnnealer := portfolio.NewHeuristic
		portfolio.NewHeuristic = func(thread int) *rowAnnealer {
			a := newAnnealer(thread)
			a.mostRounds = 0
			return a
		}
		return portfolio.Run(search)
	}
	problem := *Problem
	problem.Algorithms = []solve.Algorithm{Problem.Algorithms[0], solve.NewAlgorithm("proof", "", "", proof)}
	return &problem
}

func TestSingleRowsEqualEnumeration(t *testing.T) {
	problem := withoutAnnealing()
	for seed := range uint64(testutil.Cases(150)) {
		rng := rand.New(rand.NewPCG(seed, 1))
		p := typedRow(rng, 1+rng.IntN(7))
		want := leastByEnumeration(p)
		for _, algorithm := range []string{"proof", "auto"} {
			for _, threads := range []int{1, 4} {
				request := solve.Request{Plant: p, Algorithm: algorithm, Params: solve.Params{"objective": "handling"}}
				got, err := problem.Solve(t.Context(), request, solve.Limits{Threads: threads, Seed: seed})
				testutil.Must(t, err)
				if !got.Optimal() || !solve.Near(got.Best.Objective, want, solve.ProofTolerance/100) {
					t.Errorf("seed %d, %s on %d threads: ended %s at %v, want %v", seed, algorithm, threads, got.Stop, got.Best.Objective, want)
				}
				if got.Best.Metrics["backtracking"] > 0.5 {
					t.Errorf("seed %d, %s on %d threads: the row runs backwards", seed, algorithm, threads)
				}
			}
		}
	}
}

func TestARowThatIsCutShortIsNotProved(t *testing.T) {
	request := solve.Request{Plant: plants.Row(rand.New(rand.NewPCG(1, 5)), 18), Algorithm: "auto", Params: solve.Params{"objective": "handling"}}
	got, err := Problem.Solve(t.Context(), request, solve.Limits{Nodes: 100_000, Threads: 2})
	testutil.Must(t, err)
	if got.Stop != solve.NodeLimit || got.Bound != nil || got.Best == nil {
		t.Errorf("it ended %s, with the bound %v", got.Stop, got.Bound)
	}
}

func TestTheRowAnnealerReachesWhatIsProved(t *testing.T) {
	for seed := range uint64(5) {
		p := plants.Row(rand.New(rand.NewPCG(seed, 2)), 16)
		request := solve.Request{Plant: p, Algorithm: "proof", Params: solve.Params{"objective": "handling"}}
		proved, err := withoutAnnealing().Solve(t.Context(), request, solve.Limits{})
		testutil.Must(t, err)

		in := posed(t, request)
		s, least := in.newState(only(handling)), math.Inf(1)
		a := in.newRow().newAnnealer(solve.NewBudget(200_000), solve.RNG(seed), func(order []int32) {
			g := in.first.clone()
			copy(g.machineOrder[0], order)
			least = min(least, s.scored(g).values[handling])
		})
		solve.Repeat(a.Round)
		if least != proved.Best.Objective {
			t.Errorf("seed %d: %v against %v", seed, least, proved.Best.Objective)
		}
	}
}
