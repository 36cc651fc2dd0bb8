// Package grouping forms machine cells and part families at once, on the
// machine-part incidence (Lozano, Adenso-Díaz, Eguia and Onieva, "A one-step tabu
// search algorithm for manufacturing cell design").
//
// A cell's machines and parts make a block of the matrix. Let inside be the 1s within the
// blocks, and area the blocks' size. The weighted objective is
//
//	q·voids + (1 − q)·exceptional elements = (1 − q)·ones − (inside − q·area).
//
// Efficacy rises with the ratio inside / (ones + area), so a design beats one of ratio q just if
// inside − q·area > q·ones. Every search therefore maximises inside − q·area, called the value.
package grouping

import (
	"cmp"
	"fmt"
	"sync"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/rules"
)

const (
	// papersVoidWeight is the q of Lozano et al.
	papersVoidWeight = "0.1"

	// mostMachines keeps the table of their similarities to 32 MB.
	mostMachines = 2000
)

// Problem is the grouping problem.
var Problem = &solve.Problem{
	Name:    "grouping",
	Summary: "machine cells and part families at once, from which parts visit which machines",
	Flags: []solve.Flag{
		{Name: "objective", Kind: solve.Choice, Choices: []string{"weighted", "efficacy"}, Default: "weighted", Help: "what to optimise", Scores: true},
		{Name: "void-weight", Kind: solve.Float, Max: 1, Help: "weight q of a void, against 1 − q of an exceptional element; 0.1 if absent", Scores: true},
		{Name: "min-cell-size", Kind: solve.Int, Default: "1", Help: "fewest machines in a cell"},
		{Name: "max-cell-size", Kind: solve.Int, Min: 1, Help: "most machines in a cell", InheritFrom: []string{"traffic", "grouping"}},
		{Name: "min-family-size", Kind: solve.Int, Default: "1", Help: "fewest parts in a cell"},
		{Name: "max-family-size", Kind: solve.Int, Min: 1, Help: "most parts in a cell"},
		{Name: "max-cells", Kind: solve.Int, Min: 1, Help: "most cells"},
		solve.PinFlag,
	},
	Algorithms: []solve.Algorithm{
		solve.NewAlgorithm("auto", "annealing on all threads, and column generation for the proof", "a move tried, or a step of pricing or pivoting", auto).Certified(),
		solve.NewAlgorithm("ts-one", "one-step tabu search (Lozano et al.)", "a set of cells scored", tabuSearch),
		solve.NewAlgorithm("mst", "the maximum spanning tree heuristic (Lozano et al.)", "an arc deleted", spanningTree),
		solve.NewAlgorithm("roc", "rank order clustering (King)", "a sort, or a set of cells scored", rankOrder),
	},
	Facets: design.Facets{WholeCentres: true},
	Objective: func(params solve.Params) design.Measure {
		if params["objective"] == "efficacy" {
			return design.Measure{Unit: design.Share, Sense: design.Maximise}
		}
		return design.Measure{Unit: design.Entries, Sense: design.Minimise}
	},
	Measures: []design.Measure{
		{Key: "efficacy", Unit: design.Share, Sense: design.Maximise},
		{Key: "efficiency", Unit: design.Share, Sense: design.Maximise},
		{Key: "machine_utilisation", Unit: design.Share, Sense: design.Maximise},
		{Key: "ones", Unit: design.Entries},
		{Key: "exceptional_elements", Unit: design.Entries, Sense: design.Minimise},
		{Key: "voids", Unit: design.Entries, Sense: design.Minimise},
		{Key: "parts_not_visiting_their_cell", Unit: "parts", Sense: design.Minimise},
		{Key: "inter_cell_traffic", Unit: design.Trips, Sense: design.Minimise},
		{Key: "total_traffic", Unit: design.Trips},
	},
	Pose:  pose,
	Carry: carry,
}

// limits are those of the flags. A maximum that is absent is all that there is.
type limits struct {
	minCell, maxCell     int // machines
	minFamily, maxFamily int // parts
	maxCells             int
}

// instance is a posed grouping problem.
type instance struct {
	limits
	plant           *plant.Plant
	machines, parts []string
	params          solve.Params
	terms           solve.Terms
	efficacy        bool // is the objective, and not the weighted cost
	voidWeight      float64
	ones            int
	units           *rules.Units
	reference       design.Design // whose names the cells take
	matrix          func() *matrix
}

// newInstance is enough to score designs. Its limits allow anything.
func newInstance(request solve.Request) (*instance, error) {
	p := request.Plant
	if len(p.Matrix) == 0 {
		if err := p.RequireMachines(); err != nil {
			return nil, err
		}
	}
	in := &instance{plant: p, machines: p.MachineNames(), params: request.Params}
	for _, product := range p.Products() {
		in.parts = append(in.parts, product.Name)
	}
	for range p.Incidence() {
		in.ones++
	}
	if in.ones == 0 {
		return nil, fault.New("no part visits a machine").Fix("import routings or a matrix; for a from-to chart use --problem traffic")
	}
	in.limits = limits{maxCell: len(in.machines), maxFamily: len(in.parts), maxCells: len(in.machines) + len(in.parts)}
	return in, in.setObjective()
}

func (in *instance) setObjective() error {
	in.efficacy = in.params["objective"] == "efficacy"
	switch {
	case in.efficacy && in.params.Has("void-weight"):
		return fault.Usage("--objective efficacy has no use for --void-weight").Fix("leave one of them out")
	case in.efficacy:
		in.terms = solve.Terms{Goal: "grouping efficacy", Sense: solve.Maximise}
	default:
		settled := solve.Params{"void-weight": cmp.Or(in.params["void-weight"], papersVoidWeight)}
		in.voidWeight = settled.Float("void-weight")
		goal := fmt.Sprintf("cost of exceptions and voids (q = %v)", in.voidWeight)
		in.terms = solve.Terms{Goal: goal, Sense: solve.Minimise, Settled: settled}
	}
	return nil
}

func pose(request solve.Request) (solve.Instance, error) {
	request.Plant = solve.WithPinRules(request.Plant, request.Pins)
	in, err := newInstance(request)
	if err != nil {
		return nil, err
	}
	if len(in.machines) > mostMachines {
		return nil, fault.New("the grouping problem takes up to %d machines, and there are %d", mostMachines, len(in.machines)).Fix("use --problem traffic")
	}
	in.readLimits()
	in.units, err = rules.Compile(in.plant, in.machines, in.maxCell)
	if err != nil {
		return nil, err
	}
	if request.From != nil && request.From.IsPartition() {
		in.reference = *request.From
	} else {
		in.reference, _ = rules.WholeToday(in.plant)
	}
	in.matrix = sync.OnceValue(in.buildMatrix)
	in.terms.Warnings = rules.WholeCentreWarnings(in.plant, "grouping")
	if err := in.units.CheckCounts(in.minCell, in.params.Int("max-cell-size"), in.params.Int("max-cells")); err != nil {
		return nil, err
	}
	return in, in.checkFamilies()
}

func (in *instance) readLimits() {
	lowered := func(all int, flag string) int { return min(all, cmp.Or(in.params.Int(flag), all)) }
	in.minCell = in.params.Int("min-cell-size")
	in.minFamily = in.params.Int("min-family-size")
	in.maxCell = lowered(in.maxCell, "max-cell-size")
	in.maxFamily = lowered(in.maxFamily, "max-family-size")
	in.maxCells = lowered(in.maxCells, "max-cells")
}

// checkFamilies refuses limits under which no number of cells suits both the machines and the parts.
func (in *instance) checkFamilies() error {
	fewest, most := in.cellRange()
	switch {
	case in.units.Count == 0:
		return fault.New("every machine is shared, so there is nothing to group").Fix("remove some shared rules")
	case in.minFamily > in.maxFamily:
		return fault.New("--min-family-size is %d, and a family can have at most %d parts", in.minFamily, in.maxFamily).
			Fix("lower it, or raise --max-family-size")
	case fewest > most:
		return fault.New("%d machines at up to %d a cell, %d parts at up to %d a family and the pins need %d cells, "+
			"but at least %d machines and %d parts in each and --max-cells allow only %d",
			in.units.Count, in.maxCell, len(in.parts), in.maxFamily, fewest, in.minCell, in.minFamily, most).
			Fix("loosen one of these limits")
	}
	return nil
}

// cellRange is how many cells the limits allow.
func (in *instance) cellRange() (fewest, most int) {
	fewest = max(in.units.FewestCells(in.maxCell), ceilDiv(len(in.parts), in.maxFamily))
	most = in.maxCells
	if in.minCell > 0 {
		most = min(most, in.units.Count/in.minCell, len(in.units.Machines))
	}
	if in.minFamily > 0 {
		most = min(most, len(in.parts)/in.minFamily)
	}
	return fewest, most
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

// Terms implements [solve.Instance].
func (in *instance) Terms() solve.Terms { return in.terms }

// design names the cells of a grouping.
func (in *instance) design(g grouping) design.Design {
	d, numbers := in.units.Design(g.cellOf)
	index := map[int32]int{}
	for i, number := range numbers {
		index[number] = i
	}
	for part, number := range g.familyOf {
		if _, known := index[number]; !known { // a cell with no machines
			index[number] = len(d.Cells)
			d.Cells = append(d.Cells, design.Cell{})
		}
		cell := &d.Cells[index[number]]
		cell.Parts = append(cell.Parts, in.parts[part])
	}
	design.NameCells(d, in.reference)
	d.SortCells()
	return d
}
