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

// trial is a tiny problem, with the answer that enumeration gives.
type trial struct {
	seed    uint64
	plant   *plant.Plant
	params  solve.Params
	optimum float64 // as a cost; infinite if there is no design
}

// voidWeights include some at which a void, or an exception, is worth next to nothing.
var voidWeights = []string{"0", "0.1", "0.5", "0.73519", "0.3333333333333", "1", "0.0001", "0.000001"}

// extremeVoidWeights are beyond what the arithmetic of a proof resolves.
var extremeVoidWeights = []string{"1e-10", "1e-13", "0.9999999999", "0.9999999999999"}

// newTrial is for efficacy if there is no void weight.
func newTrial(seed uint64, voidWeight string) trial {
	rng := rand.New(rand.NewPCG(seed, 0))
	rows := make([]string, 2+rng.IntN(3))
	parts := 2 + rng.IntN(3)
	for i := range rows {
		for range parts {
			rows[i] += strconv.Itoa(rng.IntN(2))
		}
	}
	rows[0] = "1" + rows[0][1:] // an empty matrix is refused
	p := matrix(rows...)
	plants.AddRules(rng, p, rng.IntN(3))

	params := solve.Params{"objective": "efficacy"}
	if voidWeight != "" {
		params = solve.Params{"objective": "weighted", "void-weight": voidWeight}
	}
	for _, flag := range []string{"min-cell-size", "min-family-size"} {
		params[flag] = strconv.Itoa(rng.IntN(5) / 2)
	}
	for _, flag := range []string{"max-cell-size", "max-family-size", "max-cells"} {
		if rng.IntN(3) == 0 {
			params[flag] = strconv.Itoa(1 + rng.IntN(3))
		}
	}
	c := trial{seed: seed, plant: p, params: params}
	c.optimum = c.enumerate()
	return c
}

func ordinaryTrial(seed uint64) trial {
	if seed%2 == 1 {
		return newTrial(seed, "")
	}
	return newTrial(seed, voidWeights[int(seed/2)%len(voidWeights)])
}

// cost makes less better under both objectives.
func (c trial) cost(objective float64) float64 {
	if c.params["objective"] == "efficacy" {
		return -objective
	}
	return objective
}

// enumerate partitions machines and parts together, and returns the least cost.
func (c trial) enumerate() float64 {
	p := c.plant
	shared := design.SharedMachines(p)
	machines := slices.DeleteFunc(p.MachineNames(), func(name string) bool { return slices.Contains(shared, name) })
	best := math.Inf(1)
	if len(machines) == 0 {
		return best
	}
	for cellOf, cells := range plants.Partitions(len(machines) + len(p.Parts)) {
		d := design.Design{Cells: make([]design.Cell, cells)}
		for i, k := range cellOf {
			if i < len(machines) {
				d.Cells[k].Machines = append(d.Cells[k].Machines, machines[i])
			} else {
				d.Cells[k].Parts = append(d.Cells[k].Parts, p.Parts[i-len(machines)].Name)
			}
		}
		if !c.keepsLimits(d) || !plants.KeepsRules(p, d) {
			continue
		}
		blocks := design.CountBlocks(p, d)
		objective := blocks.Efficacy()
		if c.params.Has("void-weight") {
			q := c.params.Float("void-weight")
			objective = q*float64(blocks.Voids) + (1-q)*float64(blocks.Exceptional)
		}
		best = min(best, c.cost(objective))
	}
	return best
}

func (c trial) keepsLimits(d design.Design) bool {
	within := func(n int, flag string) bool {
		return n >= c.params.Int("min-"+flag) && (!c.params.Has("max-"+flag) || n <= c.params.Int("max-"+flag))
	}
	for _, cell := range d.Cells {
		if !within(len(cell.Machines), "cell-size") || !within(len(cell.Parts), "family-size") {
			return false
		}
	}
	return within(len(d.Cells), "cells")
}

// check holds every claim of a search to the optimum. A refusal must be of a problem that has no design.
func (c trial) check(t *testing.T, problem *solve.Problem, algorithm string, limits solve.Limits, mustEnd bool) {
	t.Helper()
	name := fmt.Sprintf("seed %d, %s, %v, %d threads", c.seed, algorithm, c.params, limits.Threads)
	feasible := !math.IsInf(c.optimum, 1)
	task, err := problem.Prepare(solve.Request{Plant: c.plant, Algorithm: algorithm, Params: c.params})
	if err != nil {
		if feasible {
			t.Errorf("%s: refused, but %v is feasible: %v", name, c.optimum, err)
		}
		return
	}
	r, err := task.NewSearch(limits, solve.Progress{}).Run(t.Context())
	isOptimum := func(objective float64) bool { return solve.Near(c.cost(objective), c.optimum, 2*solve.ProofTolerance) }
	switch {
	case err != nil:
		t.Errorf("%s: %v", name, err)
	case r.Bound != nil && c.cost(*r.Bound) > c.optimum && !isOptimum(*r.Bound):
		t.Errorf("%s: ended %s with the bound %v, beyond the optimum %v", name, r.Stop, *r.Bound, c.optimum)
	case r.Best != nil && c.cost(r.Best.Objective) < c.optimum && !isOptimum(r.Best.Objective):
		t.Errorf("%s: %v is beyond the optimum %v", name, r.Best.Objective, c.optimum)
	case r.Stop == solve.Infeasible && feasible:
		t.Errorf("%s: found no design, but the optimum is %v", name, c.optimum)
	case mustEnd && !r.Optimal() && r.Stop != solve.Infeasible:
		t.Errorf("%s: ended %s without a proof of %v", name, r.Stop, c.optimum)
	}
}

func TestEveryAlgorithmAgainstEnumeration(t *testing.T) {
	for seed := range uint64(testutil.Cases(200)) {
		c := ordinaryTrial(seed)
		c.check(t, grouping.Problem, "auto", solve.Limits{Nodes: 1e8, Seed: seed, Threads: 1 + int(seed%3)/2}, true)
		for algorithm, nodes := range map[string]int64{"auto": 50, "ts-one": 1e4, "mst": 10, "roc": 1e4} {
			c.check(t, grouping.Problem, algorithm, solve.Limits{Nodes: nodes, Seed: seed}, false)
		}
		for _, threads := range []int{1, 3} {
			c.check(t, grouping.Unaided, "auto", solve.Limits{Nodes: 1e7, Threads: threads}, true)
		}
	}
}

func TestAnExtremeVoidWeightBringsNoFalseClaim(t *testing.T) {
	for seed := range uint64(testutil.Cases(120)) {
		c := newTrial(seed, extremeVoidWeights[int(seed)%len(extremeVoidWeights)])
		c.check(t, grouping.Problem, "auto", solve.Limits{Nodes: 1e5}, false)
		for _, threads := range []int{1, 3} {
			c.check(t, grouping.Unaided, "auto", solve.Limits{Nodes: 1e5, Threads: threads}, false)
		}
	}
}
