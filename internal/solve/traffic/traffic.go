// Package traffic partitions machines into cells of limited size, minimising
//
//	Σ traffic(i, j) over the pairs i < j that stand in different cells
//
// (Ghosh, Mahanti, Nagi and Nau, "Manufacturing cell formation by state-space search").
//
// The algorithms work on a graph whose vertices are units, which are machines that the rules
// join. The traffic between the cells of a partition of the units is its cut. The objective is
// the cut plus the traffic of the shared machines, which no design changes.
package traffic

import (
	"fmt"
	"maps"
	"strconv"
	"sync"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/rules"
)

const (
	// papersLambda is the λ of Harhalakis et al., which their method uses unless it is given another.
	papersLambda = "0.7"

	// smallestEta stands for zero, which no proximity can be.
	smallestEta = 1e-12
)

// withAllLimits are the algorithms that can keep limits other than the greatest size.
var withAllLimits = []string{"auto", "search", "exact"}

// Problem is the traffic problem.
var Problem = &solve.Problem{
	Name:    "traffic",
	Summary: "which machines belong together, for the least traffic between cells",
	Flags: []solve.Flag{
		{Name: "max-cell-size", Kind: solve.Int, Min: 1, Help: "most machines in a cell", InheritFrom: []string{"traffic", "grouping"}},
		{Name: "min-cell-size", Kind: solve.Int, Min: 1, Help: "fewest machines in a cell", Algorithms: withAllLimits},
		{Name: "max-cells", Kind: solve.Int, Min: 1, Help: "most cells", Algorithms: withAllLimits},
		{Name: "max-moves", Kind: solve.Int, Help: "most machines that leave their cell of --from, or of today's shop", Algorithms: withAllLimits},
		{Name: "lambda", Kind: solve.Float, Max: 1, Help: "parts join cells by this weight of their visits against a cell's idle machines; if absent, where most of their steps are"},
		{Name: "memory-nodes", Kind: solve.Int, Min: 1, Max: 2e7, Default: "100000", Help: "most nodes that bdfs stores", Algorithms: []string{"bdfs"}},
		{Name: "eta", Kind: solve.Float, Min: smallestEta, Max: 1, Help: "proximity within which machines are neighbours", Algorithms: []string{"density"}},
		{Name: "min-density", Kind: solve.Int, Help: "density that a machine must exceed to be classified", Algorithms: []string{"density"}},
		solve.PinFlag,
	},
	Algorithms: []solve.Algorithm{
		solve.NewAlgorithm("auto", "search and exact together", "a move tried, or a step of exact", auto).Certified(),
		solve.NewAlgorithm("search", "annealing on moves and swaps, on all threads", "a move tried", search),
		solve.NewAlgorithm("exact", "column generation, closed to a proof", "a move tried at the start, then a step of pricing or pivoting", exact).Certified(),
		solve.NewAlgorithm("ictmm", "the inter-cell traffic minimisation method", "a merge, or a machine examined", ictmm),
		solve.NewAlgorithm("bdfs", "block depth-first search (Ghosh et al.)", "a node generated", bdfs),
		solve.NewAlgorithm("density", "density clustering (Harhalakis et al.)", "a pair of parameters tried", density),
	},
	Facets:    design.Facets{WholeCentres: true},
	Objective: solve.Minimising(design.Trips),
	Measures:  measures,
	Pose:      pose,
	Carry:     carry,
}

// unlimitedMoves is the value of maxMoves where the flag is absent, since 0 is a real limit.
const unlimitedMoves = -1

// instance is a posed traffic problem.
type instance struct {
	plant    *plant.Plant
	machines []string
	params   solve.Params
	terms    solve.Terms
	units    *rules.Units
	graph    func() *graph

	minSize           int
	maxSize, maxCells int // 0 for none
	maxMoves          int
	reference         design.Design // what moves are counted from; it may have no cells
}

// newInstance is enough to score designs. It has no limits.
func newInstance(request solve.Request) (*instance, error) {
	p := request.Plant
	if len(p.Routings)+len(p.Flows) == 0 && len(p.Matrix) > 0 {
		return nil, fault.New("a 0/1 matrix has no sequence, so it gives no traffic").Fix("use --problem grouping, or import routings")
	}
	if err := p.RequireMachines(); err != nil {
		return nil, err
	}
	in := &instance{
		plant:    p,
		machines: p.MachineNames(),
		params:   solve.Params{},
		terms:    solve.Terms{Goal: "inter-cell traffic", Sense: solve.Minimise, Settled: solve.Params{}},
		maxMoves: unlimitedMoves,
	}
	if len(in.machines) == 0 {
		return nil, fault.New("the plant has no machines").Fix("import routings or a from-to chart")
	}
	maps.Copy(in.params, request.Params)
	if request.Algorithm == "density" && !in.params.Has("lambda") {
		in.settle("lambda", papersLambda)
	}
	in.graph = sync.OnceValue(in.buildGraph)
	return in, nil
}

// settle gives a value to a flag that was absent, and has it stored with the question.
func (in *instance) settle(flag, value string) {
	in.params[flag] = value
	in.terms.Settled[flag] = value
}

func pose(request solve.Request) (solve.Instance, error) {
	request.Plant = solve.WithPinRules(request.Plant, request.Pins)
	in, err := newInstance(request)
	if err != nil {
		return nil, err
	}
	needsSize := request.Algorithm != "density" && request.Algorithm != ""
	if needsSize && !in.params.Has("max-cell-size") {
		if err := in.settleCellSize(); err != nil {
			return nil, err
		}
	}
	in.minSize = max(1, in.params.Int("min-cell-size"))
	in.maxSize = in.params.Int("max-cell-size")
	in.maxCells = in.params.Int("max-cells")
	if err := in.setReference(request.From); err != nil {
		return nil, err
	}
	in.units, err = rules.Compile(in.plant, in.machines, in.maxSize)
	if err != nil {
		return nil, err
	}
	if err := in.units.CheckCounts(in.minSize, in.maxSize, in.maxCells); err != nil {
		return nil, err
	}
	in.terms.Warnings = append(in.terms.Warnings, rules.WholeCentreWarnings(in.plant, "traffic")...)
	return in, in.checkMoves()
}

// settleCellSize takes the size of today's largest cell.
func (in *instance) settleCellSize() error {
	today, _ := design.Today(in.plant)
	if len(today.Cells) == 0 {
		return fault.Usage("the traffic problem needs a limit on the size of a cell").
			Fix("give --max-cell-size, or import today's shop as machine,cell")
	}
	largest := 0
	for _, cell := range today.Cells {
		largest = max(largest, len(cell.Machines))
	}
	in.settle("max-cell-size", strconv.Itoa(largest))
	in.terms.Warnings = append(in.terms.Warnings, fmt.Sprintf("--max-cell-size is %d, as in today's largest cell", largest))
	return nil
}

// setReference chooses the design that moves are counted from, and reads their limit.
func (in *instance) setReference(from *design.Design) error {
	today, hasToday := rules.WholeToday(in.plant)
	switch {
	case from == nil:
		in.reference = today
	case from.IsPartition():
		in.reference = *from
	default:
		return fault.New("the --from design has machines of one type in several cells").
			Fix("start from a design in which each machine has one cell, or use --problem redesign")
	}
	if !in.params.Has("max-moves") {
		return nil
	}
	if from == nil && !hasToday {
		return fault.Usage("--max-moves needs a design to count the moves from").Fix("give --from, or import today's shop as machine,cell")
	}
	in.maxMoves = in.params.Int("max-moves")
	return nil
}

func (in *instance) limitsMoves() bool { return in.maxMoves != unlimitedMoves }

// checkMoves refuses too few moves to bring the reference's cells down to size.
func (in *instance) checkMoves() error {
	needed := 0
	for _, cell := range in.reference.Cells {
		size := 0
		for _, machine := range cell.Machines {
			if _, inCell := in.units.Of(machine); inCell {
				size++
			}
		}
		needed += max(0, size-in.limit())
	}
	if in.limitsMoves() && needed > in.maxMoves {
		return fault.New("%d machines must move to bring the cells down to %d, and --max-moves is %d", needed, in.maxSize, in.maxMoves).
			Fix("raise --max-moves or --max-cell-size")
	}
	return nil
}

// Terms implements [solve.Instance].
func (in *instance) Terms() solve.Terms { return in.terms }

// limit is the most machines that a cell can have.
func (in *instance) limit() int {
	if in.maxSize == 0 {
		return max(1, in.units.Count)
	}
	return max(1, min(in.maxSize, in.units.Count))
}

// home says how many of a unit's machines one cell of the reference design has.
type home struct {
	cell     int32
	machines int
}

// homes lists those of each unit.
func (in *instance) homes() [][]home {
	homes := make([][]home, len(in.units.Machines))
	for k, cell := range in.reference.Cells {
		for _, machine := range cell.Machines {
			v, inCell := in.units.Of(machine)
			if !inCell {
				continue
			}
			if len(homes[v]) == 0 || homes[v][len(homes[v])-1].cell != int32(k) {
				homes[v] = append(homes[v], home{cell: int32(k)})
			}
			homes[v][len(homes[v])-1].machines++
		}
	}
	return homes
}

// design names the cells of a partition of the units, and gives them their parts.
func (in *instance) design(cellOf []int32) design.Design {
	d, _ := in.units.Design(cellOf)
	design.NameCells(d, in.reference)
	d.SortCells()
	return in.withFamilies(d)
}
