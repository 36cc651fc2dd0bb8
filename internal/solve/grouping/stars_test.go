package grouping_test

import (
	"math/rand/v2"
	"testing"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/grouping"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

func TestStarsClaimNothingFalseUnderRulesAndLimits(t *testing.T) {
	for seed := range uint64(testutil.Cases(120)) {
		c := ordinaryTrial(seed)
		if seed%10 == 0 {
			c = newTrial(seed, extremeVoidWeights[int(seed/10)%len(extremeVoidWeights)])
		}
		c.check(t, grouping.Starred, "auto", solve.Limits{Seed: seed}, false)
	}
}

func TestALargeMatrixGetsASmallGapAndRepeats(t *testing.T) {
	p := plants.Families(rand.New(rand.NewPCG(1, 1)), 110, 330, 0.7, 0.15)
	for _, objective := range []string{"weighted", "efficacy"} {
		request := solve.Request{Plant: p, Algorithm: "auto", Params: solve.Params{"objective": objective}}
		limits := solve.Limits{Nodes: 3e6, Seed: 1}
		first, err := grouping.Problem.Solve(t.Context(), request, limits)
		testutil.Must(t, err)
		second, err := grouping.Problem.Solve(t.Context(), request, limits)
		testutil.Must(t, err)
		if gap := solve.Gap(first.Best.Objective, *first.Bound); gap > 0.06 {
			t.Errorf("%s: the gap is %.3f", objective, gap)
		}
		if *first.Bound != *second.Bound {
			t.Errorf("%s: one run has the bound %v, and the next %v", objective, *first.Bound, *second.Bound)
		}
	}
}
