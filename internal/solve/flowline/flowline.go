// Package flowline forms independent lines in which no part goes backwards
// (chapter 4 of the dissertation on cell formation with operation sequences and
// machine selection).
//
// Parts with similar sequences form a family, each family gets a composite
// sequence, and each operation of that gets a machine type. Consecutive operations
// on one type share a station. The cost is fixed_cost × machines + hours × hourly_rate.
package flowline

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/workload"
)

// Problem is the flowline problem.
var Problem = &solve.Problem{
	Name:    "flowline",
	Summary: "independent lines without backtracking, and the machines to buy for them",
	Flags: []solve.Flag{
		{Name: "similarity", Kind: solve.Float, Max: 1, Default: "0.6", Help: "similarity at which parts join one family"},
		{Name: "max-cell-size", Kind: solve.Int, Min: 1, Help: "most machines in a line", InheritFrom: []string{"flowline"}},
		{Name: "max-cells", Kind: solve.Int, Min: 1, Help: "most lines"},
	},
	Algorithms: []solve.Algorithm{
		solve.NewAlgorithm("auto", "shortest-path, which is exact and quick", "a station tried", lineByLine(shortestPath)),
		solve.NewAlgorithm("greedy", "the cheapest type, or the last one again (section 4.2.2)", "none: it makes one pass", lineByLine(nil)),
		solve.NewAlgorithm("ies", "implicit enumeration (section 4.2.3)", "an option tried", lineByLine(enumerate)),
		solve.NewAlgorithm("shortest-path", "the augmented network (section 4.2.1)", "a station tried", lineByLine(shortestPath)),
	},
	Facets:    design.Facets{Assignments: true, Selection: true, Lines: true},
	Objective: solve.Minimising(design.MoneyAPeriod),
	Measures: []design.Measure{
		{Key: "fixed_cost", Unit: design.MoneyAPeriod, Sense: design.Minimise},
		{Key: "running_cost", Unit: design.MoneyAPeriod, Sense: design.Minimise},
		{Key: "machines", Unit: design.Machines},
		{Key: "machines_over_max_count", Unit: design.Machines, Sense: design.Minimise},
	},
	Pose:  pose,
	Carry: carry,
}

// instance is a posed flowline problem.
type instance struct {
	*workload.Workload
	plant             *plant.Plant
	terms             solve.Terms
	maxSize, maxCells int // 0 for none

	names     []string // of each symbol
	sequences [][]int  // of each job
	// families is nil where any will do, as for a design made by hand.
	families func() []family
}

// family is some jobs with their composite sequence.
type family struct {
	jobs     []int
	sequence []int
}

func newInstance(p *plant.Plant) (*instance, error) {
	w, err := workload.New(p)
	if err != nil {
		return nil, err
	}
	return &instance{Workload: w, plant: p, terms: solve.Terms{
		Goal: "cost", Sense: solve.Minimise, Warnings: w.Warnings,
		ProofScope: "the choice of machines, given these families and sequences",
	}}, nil
}

func pose(request solve.Request) (solve.Instance, error) {
	in, err := newInstance(request.Plant)
	if err != nil {
		return nil, err
	}
	in.maxSize, in.maxCells = request.Params.Int("max-cell-size"), request.Params.Int("max-cells")
	if request.Algorithm == "" {
		return in, nil
	}
	if request.From != nil {
		in.terms.Warnings = append(in.terms.Warnings, "--from gives a start only if it has the families and sequences that these flags give")
	}
	routes := in.spell()
	const mostRoutes = 5000
	if len(routes) > mostRoutes {
		return nil, fault.New("the flowline problem takes up to %d different sequences, and there are %d", mostRoutes, len(routes)).Fix("leave out the parts of least demand")
	}
	in.families = sync.OnceValue(func() []family { return in.cluster(routes, request.Params.Float("similarity")) })
	return in, in.CheckCounts()
}

// Terms implements [solve.Instance].
func (in *instance) Terms() solve.Terms { return in.terms }

// operationOf names a step in a line.
func operationOf(step plant.Step) string { return cmp.Or(step.Operation, step.Machine) }

// spell writes each job as symbols, and groups the jobs that have the same. Steps
// are alike if they have one operation and, where that has no options, one machine.
func (in *instance) spell() (routes []family) {
	symbols, seen := map[[2]string]int{}, map[string]int{}
	for j, job := range in.Jobs {
		var sequence []int
		for i, step := range job.Steps {
			key := [2]string{operationOf(step), step.Machine}
			if job.Free[i] {
				key[1] = ""
			}
			if _, known := symbols[key]; !known {
				symbols[key], in.names = len(in.names), append(in.names, key[0])
			}
			sequence = append(sequence, symbols[key])
		}
		in.sequences = append(in.sequences, sequence)
		key := fmt.Sprint(sequence)
		if _, known := seen[key]; !known {
			seen[key], routes = len(routes), append(routes, family{sequence: sequence})
		}
		routes[seen[key]].jobs = append(routes[seen[key]].jobs, j)
	}
	return routes
}

// cluster is the modified hierarchical clustering of section 4.1.4.
func (in *instance) cluster(routes []family, threshold float64) (families []family) {
	merged, c, current := slices.Clone(routes), comparer{masks: make([]uint64, len(in.names))}, -1
	similarity := func(a, b int) float64 {
		if a != current {
			current = a
			c.set(routes[a].sequence)
		}
		return c.similarity(routes[b].sequence)
	}
	clusters := workload.Linkage(len(routes), similarity, threshold, in.maxCells, func(a, b int) {
		merged[a] = family{slices.Concat(merged[a].jobs, merged[b].jobs), composite(merged[a].sequence, merged[b].sequence)}
	})
	for i, f := range merged {
		if clusters[i] != i {
			continue
		}
		// Each step takes the first place that it can, which may leave some places unused.
		used := make([]int, len(f.sequence))
		for _, job := range f.jobs {
			for _, place := range embed(in.sequences[job], f.sequence) {
				used[place]++
			}
		}
		kept := family{jobs: slices.Sorted(slices.Values(f.jobs))}
		for place, symbol := range f.sequence {
			if used[place] > 0 {
				kept.sequence = append(kept.sequence, symbol)
			}
		}
		families = append(families, kept)
	}
	return families
}

func embed(sequence, within []int) []int {
	places, place := make([]int, len(sequence)), 0
	for i, symbol := range sequence {
		place += slices.Index(within[place:], symbol)
		places[i], place = place, place+1
	}
	return places
}

// line adds up a family's work at each place of its sequence.
func (in *instance) line(f family) line {
	l := line{columns: make([][]option, len(f.sequence)), limit: in.maxSize}
	for _, j := range f.jobs {
		for i, place := range embed(in.sequences[j], f.sequence) {
			for k, c := range in.Jobs[j].Choices[i] {
				if k == len(l.columns[place]) {
					l.columns[place] = append(l.columns[place], option{machine: c.Type, price: in.Types[c.Type].FixedCost.Value})
				}
				l.columns[place][k].need += c.Need
				l.columns[place][k].running += c.Running
			}
		}
	}
	for place, options := range l.columns {
		l.columns[place] = slices.DeleteFunc(options, func(o option) bool { return in.Types[o.machine].MaxCount == plant.Some(0) })
	}
	return l
}

// design writes out the stations of each family's line.
func (in *instance) design(choices [][]option) design.Design {
	var d design.Design
	for k, f := range in.families() {
		var cell design.Cell
		for _, j := range f.jobs {
			cell.Parts = append(cell.Parts, in.Jobs[j].Name)
		}
		at := position{machine: -1}
		for place, o := range choices[k] {
			if o.machine != at.machine {
				cell.Stations = append(cell.Stations, design.Station{Machine: in.Types[o.machine].Name})
			}
			at = at.then(o)
			station := &cell.Stations[len(cell.Stations)-1]
			station.Count, station.Operations = at.station, append(station.Operations, in.names[f.sequence[place]])
		}
		d.Cells = append(d.Cells, cell)
	}
	design.NameCells(d, design.Design{})
	return d
}

// exactMethod improves on a line's best choice so far, which may be nil, and reports whether it ran to its end.
type exactMethod func(l line, best []option, spend func() bool) ([]option, bool)

// lineByLine starts every line greedily, and then gives each to the exact method if there is one.
func lineByLine(method exactMethod) func(*instance, *solve.Search) solve.Stop {
	return func(in *instance, s *solve.Search) solve.Stop {
		var lines []line
		var choices [][]option
		var costs, bounds []float64
		for _, f := range in.families() {
			l := in.line(f)
			lines, choices, bounds = append(lines, l), append(choices, l.greedy()), append(bounds, l.lowerBounds()[0])
			costs = append(costs, l.cost(choices[len(choices)-1]))
		}
		offer := func() {
			if total := floats.Sum(costs); !math.IsInf(total, 1) {
				chosen := slices.Clone(choices)
				s.Offer(total, func() design.Design { return in.design(chosen) })
			}
		}
		if offer(); method == nil {
			return solve.Finished
		}
		for k, l := range lines {
			s.Bound(floats.Sum(bounds) * (1 - 1e-9))
			var finished bool
			choices[k], finished = method(l, choices[k], func() bool { return s.Spend(1) })
			costs[k], bounds[k] = l.cost(choices[k]), l.cost(choices[k])
			if offer(); !finished {
				return solve.Finished
			} else if choices[k] == nil {
				return solve.Infeasible
			}
		}
		return solve.Proved
	}
}
