package flowline

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

func symbols(word string) (sequence []int) {
	for _, letter := range word {
		sequence = append(sequence, int(letter))
	}
	return sequence
}

func comparerOf(sequence []int) *comparer {
	c := newComparer(128)
	c.set(sequence)
	return c
}

var papersParts = []string{"bacdf", "acbad", "icdeg", "cieg", "biceg"}

// Sections 4.1.2 and 4.3.
func TestThePapersSimilarities(t *testing.T) {
	if got := comparerOf(symbols("iacbdegzafad")).common(symbols("bdciaegzbc")); got != 5 {
		t.Errorf("the common subsequence has length %d, want 5", got)
	}
	var got []float64
	for i, a := range papersParts {
		for _, b := range papersParts[i+1:] {
			got = append(got, comparerOf(symbols(a)).similarity(symbols(b)))
		}
	}
	if want := []float64{.6, .4, .25, .4, .4, .25, .2, .75, .8, .75}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func papersPlant() *plant.Plant {
	p := &plant.Plant{}
	for j, word := range papersParts {
		p.Routings = append(p.Routings, plants.Route(plants.Part(j), strings.Split(word, "")...))
	}
	for _, name := range p.MachineNames() {
		p.Machines = append(p.Machines, plant.Machine{Name: name, CapacityHours: plant.Some(1), FixedCost: plant.Some(10)})
	}
	p.Sort()
	return p
}

func TestThePapersFamiliesAndSequences(t *testing.T) {
	r, err := Problem.Solve(t.Context(), solve.Request{Plant: papersPlant(), Algorithm: "auto"}, solve.Limits{})
	testutil.Must(t, err)
	var got []string
	for _, cell := range r.Best.Cells {
		line := strings.Join(cell.Parts, "") + ":"
		for _, station := range cell.Stations {
			line += strings.Join(station.Operations, "")
		}
		got = append(got, line)
	}
	// The paper has bcicdeg for the second, which is as short.
	if want := []string{"P1P2:bacbadf", "P3P4P5:bicdieg"}; !slices.Equal(got, want) || r.Best.Objective != 140 {
		t.Errorf("got %v at %v, want %v at 140", got, r.Best.Objective, want)
	}
}

func always() bool { return true }

// Tables 4.3 and 4.4, as machine, machines needed and cost in thousands.
func TestThePapersLines(t *testing.T) {
	for _, c := range []struct {
		table           [][6]float64
		optimum, greedy float64
	}{
		{[][6]float64{
			{3, 1.6, 3.8, 4, 2.4, 3.2}, {1, 1.2, 4, 2, 1.6, 5}, {2, 1.3, 5, 5, 1.7, 4.5}, {3, 1.6, 4, 4, 2.4, 3.5},
			{1, 1.5, 4, 2, 2.0, 5}, {4, 1.8, 3, 7, 2.1, 4}, {6, 1.4, 5, 7, 0.8, 4},
		}, 48_600, 50_600},
		{[][6]float64{
			{3, 2.4, 3.8, 4, 2.8, 3.2}, {2, 1.6, 5, 5, 1.4, 4.5}, {2, 2.2, 5, 6, 1.9, 4.2}, {2, 2.1, 5, 5, 2.3, 4.5},
			{4, 2.6, 3.5, 7, 3.0, 3}, {6, 1.5, 5, 8, 1.1, 4.5}, {6, 1.4, 5, 9, 1.3, 4},
		}, 63_600, 66_500},
	} {
		var l line
		for _, r := range c.table {
			l.operations = append(l.operations, []option{
				{machine: int(r[0]), need: r[1], price: 1000 * r[2]},
				{machine: int(r[3]), need: r[4], price: 1000 * r[5]},
			})
		}
		enumerated, _ := enumerate(l, l.greedy(), always)
		shortest, _ := shortestPath(l, nil, always)
		if got := []float64{l.cost(enumerated), l.cost(shortest), l.cost(l.greedy())}; !slices.Equal(got, []float64{c.optimum, c.optimum, c.greedy}) {
			t.Errorf("ies, shortest-path and greedy give %v; want %v and %v", got, c.optimum, c.greedy)
		}
	}
}

func TestCompositesAreShortestAndHoldBoth(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 1))
		a, b := make([]int, 1+rng.IntN(70)), make([]int, 1+rng.IntN(12))
		for _, sequence := range [][]int{a, b} {
			for i := range sequence {
				sequence[i] = rng.IntN(5)
			}
		}
		both := composite(a, b)
		holds := func(part []int) bool { return int(newSuffixTable(both, part).at(0, 0)) == len(part) }
		if !holds(a) || !holds(b) || len(both) != len(a)+len(b)-comparerOf(a).common(b) {
			t.Errorf("seed %d: %v from %v and %v", seed, both, a, b)
		}
	}
}

func TestAlgorithmsAgreeOnWholePlants(t *testing.T) {
	for seed := range uint64(30) {
		size := plants.Flexibility{Parts: 6, Steps: 4, Types: 4, Options: 2, Operations: 7, Demand: 100}
		p := plants.Flexible(rand.New(rand.NewPCG(seed, 2)), size)
		costs := map[string]float64{}
		for _, algorithm := range Problem.AlgorithmNames() {
			r, err := Problem.Solve(t.Context(), solve.Request{Plant: p, Algorithm: algorithm, Params: solve.Params{"max-cells": "2"}}, solve.Limits{})
			testutil.Must(t, err)
			costs[algorithm] = r.Best.Objective
			if r.Optimal() == (algorithm == "greedy") {
				t.Errorf("seed %d: %s ends %s", seed, algorithm, r.Stop)
			}
		}
		if !testutil.Near(costs["ies"], costs["auto"]) || costs["greedy"] < costs["auto"] {
			t.Errorf("seed %d: %v", seed, costs)
		}
	}
}

func TestALineMadeByHandMustNotGoBackwards(t *testing.T) {
	p := papersPlant()
	p.Routings = p.Routings[:1]
	task, err := Problem.Prepare(solve.Request{Plant: p})
	testutil.Must(t, err)
	cell := design.Cell{Name: "L", Parts: []string{"P1"}}
	for operation := range strings.SplitSeq("abcdf", "") {
		cell.Stations = append(cell.Stations, design.Station{Machine: operation, Operations: []string{operation}})
	}
	_, err = task.Score(design.Design{Cells: []design.Cell{cell}})
	testutil.WantError(t, err, "no station left for part P1 step 20 (a)")
}

func TestVisitsAreNotIgnoredInSilence(t *testing.T) {
	p := papersPlant()
	p.Visits = []plant.Visit{{Part: "P1", Machine: "a", LoadCost: plant.Some(2)}}
	task, err := Problem.Prepare(solve.Request{Plant: p, Algorithm: "auto"})
	testutil.Must(t, err)
	if warnings := strings.Join(task.Terms.Warnings, "\n"); !strings.Contains(warnings, "without the visits table") {
		t.Errorf("the warnings are %q", warnings)
	}
}
