package equipment

import (
	"math"
	"slices"
	"testing"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/workload"
	"github.com/cellwright/cellwright/testutil"
)

func never() bool { return false }

// Table 6.5, and the similarities that equations 6.4 and 6.5 give from it.
func TestThePapersSimilarities(t *testing.T) {
	likely := func(values ...float64) (p profile) {
		for machine, value := range values {
			if value > 0 {
				p = append(p, likelihood{machine, value})
			}
		}
		return p
	}
	first := []profile{likely(.75, .77, 0, .48), likely(0, 0, .65, .34)}
	second := []profile{likely(.76, .78, .46), likely(0, 0, .83, .81, .71, .63), likely(0, 0, .44, 0, 0, 0, .56)}
	for i, want := range []float64{.719, .114, 0, .173, .363, .336} {
		if got := operationSimilarity(first[i/3], second[i%3]); math.Abs(got-want) > 0.001 {
			t.Errorf("pair %d has %v, want %v", i, got, want)
		}
	}
	if got := partSimilarity(first, second, never); math.Abs(got-0.54) > 0.005 {
		t.Errorf("the parts have %v, want 0.54", got)
	}
}

// Section 6.4.
func TestThePapersBinPacking(t *testing.T) {
	_, room := firstFitDecreasing([]int{246, 357, 105, 586, 98, 338, 602, 470, 389, 233}, 1600, never)
	if !slices.Equal(room, []int{23, 84, 1269}) {
		t.Errorf("the bins have %v left", room)
	}
}

// Two like parts open a cell. A third, which is like neither, needs machines that the cell lacks.
func TestMergeAddsMachinesToACell(t *testing.T) {
	var s shop
	for _, name := range []string{"BORE", "HONE", "LAP", "TAP"} {
		s.machine(name, 30)
		s.option(name, name, 10, 0)
	}
	s.part("A", 6, "BORE")
	s.part("B", 6, "BORE")
	s.part("C", 6, "HONE", "LAP")
	params := solve.Params{"max-cell-size": "3", "max-cells": "4", "cell-cost": "900", "move-cost": "2"}
	if got := solved(t, s.sorted(), "progressive", params, 0).Best.Objective; got != 900+3*30 {
		t.Errorf("with room in one cell it costs %v", got)
	}

	// With a second pair, each of two cells has room for one of C's machines.
	s.part("D", 6, "TAP")
	s.part("E", 6, "TAP")
	params["max-cell-size"] = "2"
	if got := solved(t, s.sorted(), "progressive", params, 0).Best.Objective; got != 2*900+4*30+6*2 {
		t.Errorf("with room in two cells it costs %v", got)
	}
	params["move-cost"] = "200"
	if got := solved(t, s.sorted(), "progressive", params, 0).Best.Objective; got != 3*900+4*30 {
		t.Errorf("with moves dearer than a cell it costs %v", got)
	}
}

// withFixedCosts has one type for each cost, and nothing else.
func withFixedCosts(costs ...float64) *instance {
	w := &workload.Workload{}
	for _, cost := range costs {
		w.Types = append(w.Types, plant.Machine{FixedCost: plant.Some(cost)})
	}
	return &instance{Workload: w}
}

func onType(t int, need, running, visit float64) choice {
	return choice{Choice: workload.Choice{Type: t, Need: need, Running: running}, visit: visit}
}

func TestTheorem51NeedsBothConditions(t *testing.T) {
	in := withFixedCosts(100, 100)
	for name, c := range map[string]struct {
		first, match choice
		want         int
	}{
		"both hold":                       {onType(0, 0.9, 0, 5), onType(1, 0.5, 80, 5), 0},
		"the first option is filled":      {onType(0, 1, 0, 5), onType(1, 0.9, 80, 5), 0},
		"the saved visit pays":            {onType(0, 0.9, 0, 50), onType(1, 0.5, 80, 50), 1},
		"the first option is mostly idle": {onType(0, 0.1, 0, 5), onType(1, 0.3, 10, 5), 1},
	} {
		if got := in.typeInMatch(row{options: []choice{c.first, c.match}}, 1); got != c.want {
			t.Errorf("%s: the row takes type %d, want %d", name, got, c.want)
		}
	}
}

func TestTheorem52NeedsBothConditions(t *testing.T) {
	in := withFixedCosts(100, 100, 1)
	for name, c := range map[string]struct {
		i, j []choice
		want bool
	}{
		"both hold":                       {[]choice{onType(0, 0.3, 0, 5), onType(1, 0.4, 9, 5)}, []choice{onType(0, 0.5, 0, 5)}, true},
		"the last machines do not fit":    {[]choice{onType(0, 0.6, 0, 5)}, []choice{onType(0, 0.5, 0, 5)}, false},
		"a cheap type undercuts the pair": {[]choice{onType(0, 0.3, 0, 5), onType(2, 0.4, 40, 5)}, []choice{onType(0, 0.5, 0, 5)}, false},
		"another type with one visit is cheaper": {
			[]choice{onType(0, 0.3, 20, 0), onType(1, 0.3, 0, 30)}, []choice{onType(0, 0.3, 20, 0), onType(1, 0.3, 0, 30)}, false,
		},
	} {
		if got := in.combineWithoutLoss(row{options: c.i}, row{options: c.j}); got != c.want {
			t.Errorf("%s: combined %v", name, got)
		}
	}
}

// Each operation is a little cheaper on a type of its own, which it would leave nearly idle.
func TestGreedySharesAMachineThatWouldStandIdle(t *testing.T) {
	var s shop
	s.machine("DRILL", 1000)
	s.machine("MILL", 1000)
	s.option("face", "MILL", 60, 0)
	s.option("hole", "DRILL", 60, 0)
	s.option("hole", "MILL", 120, 0)
	s.part("P", 10, "face", "hole")
	if got := solved(t, s.sorted(), "gh", nil, 0).Best.Objective; !testutil.Near(got, 1000) {
		t.Errorf("it costs %v, and one mill can do both", got)
	}
}
