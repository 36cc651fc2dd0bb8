package flowline

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

// shopOf has a part for each word and a machine for each letter. A step takes the given share of a machine.
func shopOf(share float64, words ...string) *plant.Plant {
	p := &plant.Plant{}
	for j, word := range words {
		routing := plants.Route(plants.Part(j), strings.Split(word, "")...)
		for i := range routing.Steps {
			routing.Steps[i].RunMinutes = plant.Some(60 * share)
		}
		p.Routings = append(p.Routings, routing)
	}
	for _, name := range p.MachineNames() {
		p.Machines = append(p.Machines, plant.Machine{Name: name, CapacityHours: plant.Some(1), FixedCost: plant.Some(10)})
	}
	p.Sort()
	return p
}

func linesOf(t *testing.T, p *plant.Plant, params solve.Params) []design.Cell {
	t.Helper()
	r, err := Problem.Solve(t.Context(), solve.Request{Plant: p, Algorithm: "auto", Params: params}, solve.Limits{})
	testutil.Must(t, err)
	if !r.Optimal() {
		t.Fatalf("%v ends %s", params, r.Stop)
	}
	return r.Best.Cells
}

func TestFamiliesThatAreTooLongAreDivided(t *testing.T) {
	for name, c := range map[string]struct {
		plant  *plant.Plant
		params solve.Params
		lines  int
	}{
		"one family that fits":    {shopOf(0.1, "abcd", "abce", "abc"), solve.Params{"max-cell-size": "5"}, 1},
		"too many stations":       {shopOf(0.1, "abcd", "abce", "abc"), solve.Params{"max-cell-size": "4"}, 2},
		"too many operations":     {shopOf(0.1, "abcd", "abce", "abc"), solve.Params{"max-operations": "4"}, 2},
		"too much of one routing": {shopOf(0.5, "ab", "ab", "ab", "ab", "ab"), solve.Params{"max-cell-size": "2"}, 3},
		"unlike parts make room":  {shopOf(0.1, "abcd", "abce", "x", "y"), solve.Params{"max-cell-size": "4", "max-cells": "3"}, 3},
	} {
		if lines := linesOf(t, c.plant, c.params); len(lines) != c.lines {
			t.Errorf("%s: there are %d lines, want %d", name, len(lines), c.lines)
		}
	}
}

func TestWhatCannotBeDividedIsRefusedByName(t *testing.T) {
	p := shopOf(0.1, "abcd", "abce")
	for want, params := range map[string]solve.Params{
		"part P1 alone needs a line of 4 machines": {"max-cell-size": "3"},
		"part P1 has 4 operations":                 {"max-operations": "3"},
		"the family of P1, P2 needs 5 machines":    {"max-cell-size": "4", "max-cells": "1"},
	} {
		_, err := Problem.Prepare(solve.Request{Plant: p, Algorithm: "auto", Params: params})
		testutil.WantError(t, err, want, "raise --max-")
	}
}

// Each part is a window on one long chain of machines, so single linkage joins them all.
func TestAChainOfPartsIsNotOneEndlessLine(t *testing.T) {
	const length, window = 150, 6
	var chain []rune
	var words []string
	for i := range length {
		chain = append(chain, 'Ā'+rune(i))
		if i >= window {
			words = append(words, string(chain[i-window:]))
		}
	}
	lines := linesOf(t, shopOf(0.01, words...), nil)
	for _, cell := range lines {
		if len(cell.Stations) > usualOperations {
			t.Errorf("line %s has %d stations", cell.Name, len(cell.Stations))
		}
	}
	if len(lines) > 2*length/usualOperations {
		t.Errorf("there are %d lines for a chain of %d machines", len(lines), length)
	}
}

func TestEveryAlgorithmHasADesignIfEachPartFitsAlone(t *testing.T) {
	const steps = 4 // of less than one machine each
	for seed := range uint64(testutil.Cases(30)) {
		size := plants.Flexibility{Parts: 25, Steps: steps, Types: 5, Options: 2, Operations: 6, Demand: 60}
		p := plants.Flexible(rand.New(rand.NewPCG(seed, 3)), size)
		params := solve.Params{"max-cell-size": strconv.Itoa(steps + int(seed%6))}
		for _, algorithm := range Problem.AlgorithmNames() {
			r, err := Problem.Solve(t.Context(), solve.Request{Plant: p, Algorithm: algorithm, Params: params}, solve.Limits{})
			testutil.Must(t, err)
			if r.Best == nil {
				t.Errorf("seed %d: %s ends %s with no design", seed, algorithm, r.Stop)
			}
		}
	}
}

func TestADockIsNoStation(t *testing.T) {
	p := shopOf(0.1, "dabd")
	p.Site = []plant.Feature{{Kind: plant.Dock, Name: "d"}}
	if lines := linesOf(t, p, nil); strings.Join(lines[0].Machines, "") != "ab" {
		t.Errorf("the line has %v", lines[0].Machines)
	}
}
