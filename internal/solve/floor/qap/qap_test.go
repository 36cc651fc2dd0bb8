package qap

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/testutil"
)

func (p *Problem) value(places []int) float64 {
	value := 0.0
	for i, place := range places {
		value += p.cost[i][place]
		for j := range i {
			value += p.flow[i][j] * p.distance[place][places[j]]
		}
	}
	return value
}

func TestAnnealingMatchesEnumeration(t *testing.T) {
	for seed := range uint64(testutil.Cases(20)) {
		rng := rand.New(rand.NewPCG(seed, 0))
		n := 2 + rng.IntN(6)
		p := NewProblem(n)
		for i := range n {
			p.AddCost(i, rng.IntN(n), -float64(rng.IntN(30)))
			for j := range i {
				p.SetFlow(i, j, float64(rng.IntN(10)))
				p.SetDistance(i, j, float64(1+rng.IntN(10)))
			}
		}
		least := math.Inf(1)
		for _, places := range combin.Permutations(n, n) {
			least = min(least, p.value(places))
		}
		// One round may end in a local optimum, which is why a search runs many.
		found := math.Inf(1)
		for round := range 20 {
			found = min(found, p.value(p.Anneal(solve.NewBudget(0), new(solve.RNG(round)), 100)))
		}
		if found != least {
			t.Errorf("seed %d: found %v, and the least is %v", seed, found, least)
		}
	}
}
