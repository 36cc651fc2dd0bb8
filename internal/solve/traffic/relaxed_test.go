package traffic_test

import (
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/traffic"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

func TestTheRelaxationClaimsNothingFalseUnderRulesAndLimits(t *testing.T) {
	weightings := []weighting{unitWeight, wholeWeight, realWeight, plants.AnyCost, tinyOrHuge, tinyThirdsOrHuge}
	cases := testutil.Cases(120)
	proved := 0
	for seed := range uint64(cases) {
		newCase := chartTrial
		if seed%5 == 0 {
			newCase = routedTrial
		}
		c := newCase(seed, weightings[seed%6], seed%4 != 0)
		limits := solve.Limits{Nodes: 60_000, Seed: seed, Threads: 1 + int(seed%7/5)}
		if c.check(t, traffic.Relaxed, "auto", limits, false).Optimal() {
			proved++
		}
	}
	if proved < cases/5 {
		t.Errorf("the bound met the design in only %d of %d cases", proved, cases)
	}
}

func TestTheRelaxationStaysBelowOptimaBeyondEnumeration(t *testing.T) {
	for seed := range uint64(testutil.Cases(5)) {
		rng := rand.New(rand.NewPCG(seed, 4))
		c := trial{seed: seed, plant: plants.Hubs(rng, 30+rng.IntN(10)), params: solve.Params{"max-cell-size": "7"}}
		exact := run(t, c.plant, "exact", c.params, 1e9)
		if !exact.Optimal() {
			t.Fatalf("seed %d: exact ended %s", seed, exact.Stop)
		}
		c.optimum = exact.Best.Objective
		relaxed := c.check(t, traffic.Relaxed, "auto", solve.Limits{Nodes: 2e6, Seed: seed}, false)
		if gap := solve.Gap(c.optimum, *relaxed.Bound); gap > 0.02 {
			t.Errorf("seed %d: the bound is %.3f below the optimum", seed, gap)
		}
	}
}

func busyPlant() *plant.Plant { return plants.Hubs(rand.New(rand.NewPCG(1, 5)), 130) }

func TestALargePlantWithHubsGetsASmallGapAndRepeats(t *testing.T) {
	params := solve.Params{"max-cell-size": "7"}
	first := run(t, busyPlant(), "auto", params, 3e6)
	if gap := solve.Gap(first.Best.Objective, *first.Bound); gap > 0.01 {
		t.Errorf("the gap is %.3f", gap)
	}
	second := run(t, busyPlant(), "auto", params, 3e6)
	if *first.Bound != *second.Bound || !reflect.DeepEqual(first.Best.Design, second.Best.Design) {
		t.Errorf("two runs differ: %v with the bound %v, and %v with %v", first.Best.Objective, *first.Bound, second.Best.Objective, *second.Bound)
	}
}

func TestTightLimitsAreMetBeforeAnySearch(t *testing.T) {
	for _, params := range []solve.Params{
		{"max-cell-size": "10", "min-cell-size": "10"},
		{"max-cell-size": "9", "max-cells": "18"},
		{"max-cell-size": "12", "min-cell-size": "11", "max-cells": "14"},
	} {
		if result := run(t, busyPlant(), "auto", params, 1); result.Best == nil {
			t.Errorf("%v: no design", params)
		}
	}
}
