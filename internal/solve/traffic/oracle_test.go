package traffic_test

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
	"github.com/cellwright/cellwright/internal/solve/traffic"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

// trial is a small problem, with the answer that enumeration gives.
type trial struct {
	seed        uint64
	plant       *plant.Plant
	params      solve.Params
	optimum     float64 // infinite if there is no design
	fewestMoves int     // among the optimal designs
}

// weighting draws the cost factor of a part.
type weighting func(*rand.Rand) float64

func unitWeight(*rand.Rand) float64      { return 1 }
func wholeWeight(rng *rand.Rand) float64 { return float64(rng.IntN(5000)) }
func realWeight(rng *rand.Rand) float64  { return rng.Float64() }

// tinyOrHuge is mostly tiny, so that the few huge flows fit inside cells and leave a tiny objective.
func tinyOrHuge(rng *rand.Rand) float64 {
	if rng.IntN(6) == 0 {
		return float64(1+rng.IntN(9)) * math.Pow10(6+rng.IntN(7))
	}
	return float64(1+rng.IntN(90)) / 1e4
}

// tinyThirdsOrHuge is the same with no grain.
func tinyThirdsOrHuge(rng *rand.Rand) float64 { return tinyOrHuge(rng) / 3 }

// routedTrial has parts that visit blocks of machines, some rules and, with limits, some of the further flags.
func routedTrial(seed uint64, weight weighting, limits bool) trial {
	rng := rand.New(rand.NewPCG(seed, 0))
	p := plants.Blocks(rng, 3+rng.IntN(6), 2, 2+rng.IntN(12), 0.35)
	for _, routing := range p.Routings {
		p.Parts = append(p.Parts, plant.Part{Name: routing.Part, CostFactor: plant.Some(weight(rng))})
	}
	return newTrial(seed, rng, p, limits)
}

// chartTrial has a from-to chart, in which each link has a weight of its own.
func chartTrial(seed uint64, weight weighting, limits bool) trial {
	rng := rand.New(rand.NewPCG(seed, 1))
	p := &plant.Plant{}
	for i := range 5 + rng.IntN(4) {
		p.Machines = append(p.Machines, plant.Machine{Name: plants.Machine(i)})
		for j := range i {
			if rng.IntN(2) == 0 {
				p.Flows = append(p.Flows, plant.Flow{From: plants.Machine(i), To: plants.Machine(j), Trips: weight(rng)})
			}
		}
	}
	return newTrial(seed, rng, p, limits)
}

func newTrial(seed uint64, rng *rand.Rand, p *plant.Plant, limits bool) trial {
	plants.AddRules(rng, p, rng.IntN(4))
	params := solve.Params{"max-cell-size": strconv.Itoa(2 + rng.IntN(4))}
	if limits && rng.IntN(2) == 0 {
		plants.AddCells(rng, p, 2+rng.IntN(3))
	}
	for _, flag := range []string{"min-cell-size", "max-cells", "max-moves"} {
		possible := limits && (flag != "max-moves" || len(p.Cells) > 0)
		if possible && rng.IntN(3) == 0 {
			params[flag] = strconv.Itoa(1 + rng.IntN(3))
		}
	}
	c := trial{seed: seed, plant: p, params: params}
	c.enumerate()
	return c
}

func (c *trial) enumerate() {
	shared := design.SharedMachines(c.plant)
	names := slices.DeleteFunc(c.plant.MachineNames(), func(name string) bool { return slices.Contains(shared, name) })
	today, _ := design.Today(c.plant)
	most, least := c.params.Int("max-cell-size"), c.params.Int("min-cell-size")
	misfit := func(cell design.Cell) bool { return len(cell.Machines) > most || len(cell.Machines) < least }
	c.optimum = math.Inf(1)
	for cellOf, cells := range plants.Partitions(len(names)) {
		d := design.Design{Cells: make([]design.Cell, cells), Shared: shared}
		for i, cell := range cellOf {
			d.Cells[cell].Machines = append(d.Cells[cell].Machines, names[i])
		}
		if slices.ContainsFunc(d.Cells, misfit) || d.CheckCount(c.params.Int("max-cells")) != nil {
			continue
		}
		cost := trafficBetweenCells(c.plant, d)
		tie := solve.Near(cost, c.optimum, solve.RoundingTolerance)
		if cost > c.optimum && !tie || !plants.KeepsRules(c.plant, d) {
			continue
		}
		_, moves := design.Match(today, d)
		allowed := !c.params.Has("max-moves") || moves <= c.params.Int("max-moves")
		if allowed && (!tie || moves < c.fewestMoves) {
			c.optimum, c.fewestMoves = cost, moves
		}
	}
}

// trafficBetweenCells reads the tables themselves. No trial has a demand, so a part's weight is its cost factor.
func trafficBetweenCells(p *plant.Plant, d design.Design) (sum float64) {
	cellOf := d.MachineCells()
	add := func(from, to string, weight float64) {
		a, inCell := cellOf[from]
		b, alsoInCell := cellOf[to]
		if from != to && (!inCell || !alsoInCell || a != b) {
			sum += weight
		}
	}
	for r, routing := range p.Routings {
		for i, step := range routing.Steps[1:] {
			add(routing.Steps[i].Machine, step.Machine, p.Parts[r].CostFactor.Value)
		}
	}
	for _, entry := range p.Flows {
		add(entry.From, entry.To, entry.Trips)
	}
	return sum
}

// check holds every claim of a search to the optimum. A refusal must be of a problem that has no design.
func (c trial) check(t *testing.T, problem *solve.Problem, algorithm string, limits solve.Limits, mustEnd bool) solve.Result {
	t.Helper()
	name := fmt.Sprintf("seed %d, %s, %v, %d threads, %d nodes", c.seed, algorithm, c.params, limits.Threads, limits.Nodes)
	feasible := !math.IsInf(c.optimum, 1)
	task, err := problem.Prepare(solve.Request{Plant: c.plant, Algorithm: algorithm, Params: c.params})
	if err != nil {
		if feasible {
			t.Errorf("%s: refused, but %v is feasible: %v", name, c.optimum, err)
		}
		return solve.Result{}
	}
	result, err := task.NewSearch(limits, solve.Progress{}).Run(t.Context())
	highest := c.optimum * (1 + 2*solve.ProofTolerance)
	switch {
	case err != nil:
		t.Errorf("%s: %v", name, err)
	case result.Bound != nil && *result.Bound > highest:
		t.Errorf("%s: ended %s with the bound %v, above the optimum %v", name, result.Stop, *result.Bound, c.optimum)
	case result.Stop == solve.Infeasible && feasible:
		t.Errorf("%s: found no design, but the optimum is %v", name, c.optimum)
	case mustEnd && !result.Optimal() && result.Stop != solve.Infeasible:
		t.Errorf("%s: ended %s without a proof of %v", name, result.Stop, c.optimum)
	}
	return result
}

// ample is a budget that no trial's proof comes near.
func ample(threads int) solve.Limits { return solve.Limits{Nodes: 3e7, Seed: 1, Threads: threads} }

var ordinaryWeights = []weighting{unitWeight, wholeWeight, realWeight}

func TestProofsEqualEnumerationUnderRulesAndLimits(t *testing.T) {
	for seed := range uint64(testutil.Cases(240)) {
		c := routedTrial(seed, ordinaryWeights[seed%3], true)
		algorithm := []string{"exact", "auto"}[seed%2]
		result := c.check(t, traffic.Problem, algorithm, ample(1), true)
		if hasGrain := seed%3 != 2; !result.Optimal() || !hasGrain {
			continue
		}
		today, _ := design.Today(c.plant)
		if _, moves := design.Match(today, result.Best.Design); moves != c.fewestMoves {
			t.Errorf("seed %d: %d machines move where %d would do", seed, moves, c.fewestMoves)
		}
	}
}

func TestProofsEqualEnumerationAtEveryMagnitude(t *testing.T) {
	weightings := []weighting{plants.AnyCost, tinyOrHuge, tinyThirdsOrHuge, wholeWeight, realWeight}
	for seed := range uint64(testutil.Cases(120)) {
		newCase := chartTrial
		if seed%4 == 0 {
			newCase = routedTrial
		}
		limits := seed%3 == 0
		c := newCase(seed, weightings[seed%5], limits)
		for _, threads := range []int{1, 3} {
			c.check(t, traffic.Unaided, "exact", ample(threads), true)
			c.check(t, traffic.Unaided, "auto", ample(threads), false)
			if !limits {
				c.check(t, traffic.Unaided, "bdfs", ample(threads), true)
			}
		}
		c.check(t, traffic.Problem, "auto", ample(1+int(seed%2)), true)
	}
}

func TestBDFSEqualsEnumerationUnderEveryMemory(t *testing.T) {
	for seed := range uint64(testutil.Cases(60)) {
		c := routedTrial(seed, ordinaryWeights[seed%3], false)
		for _, memory := range []string{"1", "2", "7", "30", "100000"} {
			c.params["memory-nodes"] = memory
			c.check(t, traffic.Problem, "bdfs", ample(1), true)
		}
	}
}

func TestNoBudgetBringsAFalseClaim(t *testing.T) {
	weightings := []weighting{unitWeight, realWeight, plants.AnyCost, tinyOrHuge}
	for seed := range uint64(testutil.Cases(40)) {
		c := chartTrial(seed, weightings[seed%4], false)
		for _, algorithm := range traffic.Problem.AlgorithmNames() {
			for _, nodes := range []int64{1, 9, 70, 12_000} {
				c.check(t, traffic.Problem, algorithm, solve.Limits{Nodes: nodes, Seed: 1}, false)
			}
		}
	}
}

func TestExactAgreesWithBDFSBeyondEnumeration(t *testing.T) {
	for seed := range uint64(testutil.Cases(24)) {
		rng := rand.New(rand.NewPCG(seed, 3))
		p := plants.Blocks(rng, 12+rng.IntN(4), 3, 25, 0.4)
		params := solve.Params{"max-cell-size": strconv.Itoa(2 + rng.IntN(5))}
		bdfs := run(t, p, "bdfs", params, 1e9)
		if !bdfs.Optimal() {
			t.Fatalf("seed %d: bdfs ended %s", seed, bdfs.Stop)
		}
		c := trial{seed: seed, plant: p, params: params, optimum: bdfs.Best.Objective}
		algorithm := []string{"exact", "auto"}[seed%2]
		result := c.check(t, traffic.Unaided, algorithm, solve.Limits{Nodes: 1e9}, true)
		if result.Best == nil || result.Best.Objective != c.optimum {
			t.Errorf("seed %d: %s did not reach bdfs's %v", seed, algorithm, c.optimum)
		}
	}
}

func TestCBCFindsTheSameOptimumInTheExportedModel(t *testing.T) {
	for seed := range uint64(30) {
		c := routedTrial(seed, ordinaryWeights[seed%3], true)
		task, err := traffic.Problem.Prepare(solve.Request{Plant: c.plant, Algorithm: "auto", Params: c.params})
		if err != nil {
			continue
		}
		model, err := task.Instance.(solve.Modeller).Model()
		testutil.Must(t, err)
		got, feasible := testutil.CBC(t, model)
		if feasible == math.IsInf(c.optimum, 1) || feasible && !testutil.Near(got, c.optimum) {
			t.Errorf("seed %d: CBC has %v (feasible: %v), enumeration %v", seed, got, feasible, c.optimum)
		}
	}
}
