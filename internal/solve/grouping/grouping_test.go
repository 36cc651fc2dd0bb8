package grouping_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/grouping"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

// matrix makes a plant from rows of 0s and 1s.
func matrix(rows ...string) *plant.Plant {
	p := &plant.Plant{}
	for i, row := range rows {
		p.Machines = append(p.Machines, plant.Machine{Name: plants.Machine(i)})
		for j, entry := range row {
			if i == 0 {
				p.Parts = append(p.Parts, plant.Part{Name: plants.Part(j)})
			}
			if entry == '1' {
				p.Matrix = append(p.Matrix, plant.Mark{Machine: plants.Machine(i), Part: plants.Part(j)})
			}
		}
	}
	p.Sort()
	return p
}

func randomCase(seed uint64) (*plant.Plant, solve.Params) {
	rng := rand.New(rand.NewPCG(seed, 0))
	rows, parts := make([]string, 2+rng.IntN(3)), 2+rng.IntN(3)
	for i := range rows {
		for j := range parts {
			rows[i] += strconv.Itoa(max(rng.IntN(2), 1-i-j))
		}
	}
	p := matrix(rows...)
	plants.AddRules(rng, p, rng.IntN(3))
	params := solve.Params{"objective": "efficacy", "min-cell-size": "1", "min-family-size": "1"}
	if seed%2 == 0 {
		params["objective"], params["void-weight"] = "weighted", []string{"0", "0.1", "0.5", "0.73519", "1"}[rng.IntN(5)]
	}
	for _, flag := range []string{"min-cell-size", "min-family-size"} {
		params[flag] = strconv.Itoa([]int{0, 0, 1, 1, 2}[rng.IntN(5)])
	}
	for _, flag := range []string{"max-cell-size", "max-family-size", "max-cells"} {
		if rng.IntN(3) == 0 {
			params[flag] = strconv.Itoa(1 + rng.IntN(3))
		}
	}
	return p, params
}

// enumerate partitions machines and parts together, and returns the least cost; efficacy counts as its negative.
func enumerate(p *plant.Plant, params solve.Params) float64 {
	shared := design.SharedMachines(p)
	machines := slices.DeleteFunc(p.MachineNames(), func(name string) bool { return slices.Contains(shared, name) })
	best := math.Inf(1)
	for cellOf, cells := range plants.Partitions(len(machines) + len(p.Parts)) {
		d := design.Design{Cells: make([]design.Cell, cells)}
		for i, k := range cellOf {
			if i < len(machines) {
				d.Cells[k].Machines = append(d.Cells[k].Machines, machines[i])
			} else {
				d.Cells[k].Parts = append(d.Cells[k].Parts, p.Parts[i-len(machines)].Name)
			}
		}
		outside := func(n int, flag string) bool {
			return n < params.Int("min-"+flag) || params.Has("max-"+flag) && n > params.Int("max-"+flag)
		}
		misfit := func(c design.Cell) bool {
			return outside(len(c.Machines), "cell-size") || outside(len(c.Parts), "family-size")
		}
		if len(machines) == 0 || outside(cells, "cells") || slices.ContainsFunc(d.Cells, misfit) || !plants.KeepsRules(p, d) {
			continue
		}
		blocks, q := design.CountBlocks(p, d), params.Float("void-weight")
		if params["objective"] == "efficacy" {
			best = min(best, -blocks.Efficacy())
		} else {
			best = min(best, q*float64(blocks.Voids)+(1-q)*float64(blocks.Exceptional))
		}
	}
	return best
}

func TestEveryAlgorithmAgainstEnumeration(t *testing.T) {
	for seed := range uint64(testutil.Cases(250)) {
		p, params := randomCase(seed)
		want, sign := enumerate(p, params), float64(1-2*int(seed%2))
		for i, algorithm := range append(grouping.Problem.AlgorithmNames(), "auto") {
			name := fmt.Sprintf("seed %d, %s, %v", seed, algorithm, params)
			task, err := grouping.Problem.Prepare(solve.Request{Plant: p, Algorithm: algorithm, Params: params})
			if err != nil {
				if !math.IsInf(want, 1) {
					t.Errorf("%s: refused, but %v is feasible: %v", name, want, err)
				}
				continue
			}
			r, err := task.NewSearch(solve.Limits{Nodes: []int64{1e8, 1e4, 10, 1e4, 50}[i], Seed: seed}, solve.Progress{}).Run(t.Context())
			switch {
			case err != nil:
				t.Errorf("%s: %v", name, err)
			case r.Bound != nil && sign**r.Bound > want+1e-9, r.Best != nil && sign*r.Best.Objective < want-1e-9:
				t.Errorf("%s: the result or its bound is beyond the optimum %v", name, want)
			case r.Optimal() && !testutil.Near(sign*r.Best.Objective, want), r.Stop == solve.Infeasible && !math.IsInf(want, 1):
				t.Errorf("%s: ended %s, but the optimum is %v", name, r.Stop, want)
			case i == 0 && !r.Optimal() && r.Stop != solve.Infeasible:
				t.Errorf("%s: ended %s without a proof of %v", name, r.Stop, want)
			}
		}
	}
}

func TestEveryAlgorithmFindsHiddenBlocks(t *testing.T) {
	p := matrix("100100", "010011", "001000", "100100", "010011")
	for _, algorithm := range grouping.Problem.AlgorithmNames() {
		r, err := grouping.Problem.Solve(t.Context(), solve.Request{Plant: p, Algorithm: algorithm}, solve.Limits{Nodes: 1e6})
		if testutil.Must(t, err); r.Best.Objective != 0 || len(r.Best.Cells) != 3 {
			t.Errorf("%s: %v in %d cells", algorithm, r.Best.Objective, len(r.Best.Cells))
		}
	}
}

func TestMetricsOfAWorkedDesign(t *testing.T) {
	task, err := grouping.Problem.Prepare(solve.Request{Plant: matrix("1100", "1010", "0011")})
	testutil.Must(t, err)
	got, err := task.Score(design.Design{Cells: []design.Cell{{Name: "X", Machines: []string{"M1", "M2"}}, {Name: "Y", Machines: []string{"M3"}}}})
	testutil.Must(t, err)
	// X makes P1 and P2, with one void, and P3's visit to M2 is one of six entries outside.
	for name, want := range map[string]float64{"efficacy": 5.0 / 7, "machine_utilisation": 5.0 / 6, "efficiency": 5.0 / 6, "voids": 1, "exceptional_elements": 1} {
		if !testutil.Near(got.Metrics[name], want) {
			t.Errorf("%s is %v, want %v", name, got.Metrics[name], want)
		}
	}
}

func TestImpossibleLimitsAreRefusedWithTheArithmetic(t *testing.T) {
	_, err := grouping.Problem.Prepare(solve.Request{Plant: matrix("1100", "1010", "0011"), Params: solve.Params{"max-family-size": "1"}})
	testutil.WantError(t, err, "4 parts at up to 1 a family", "need 4 cells", "allow only 3")
}
