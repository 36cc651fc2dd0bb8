// Package traffic partitions machines into cells of limited size, minimising
//
//	Σ traffic(i, j) over the pairs i < j that stand in different cells
//
// (Ghosh, Mahanti, Nagi and Nau, "Manufacturing cell formation by state-space search").
package traffic

import (
	"strconv"
	"sync"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/rules"
)

var ours = []string{"auto", "search", "exact"}

// Problem is the traffic problem.
var Problem = &solve.Problem{
	Name:    "traffic",
	Summary: "which machines belong together, for the least traffic between cells",
	Flags: []solve.Flag{
		{Name: "max-cell-size", Kind: solve.Int, Min: 1, Help: "most machines in a cell", InheritFrom: []string{"traffic", "grouping"}},
		{Name: "min-cell-size", Kind: solve.Int, Min: 1, Help: "fewest machines in a cell", Algorithms: ours},
		{Name: "max-cells", Kind: solve.Int, Min: 1, Help: "most cells", Algorithms: ours},
		{Name: "max-moves", Kind: solve.Int, Help: "most machines that leave their cell of --from, or of today's shop", Algorithms: ours},
		{Name: "lambda", Kind: solve.Float, Max: 1, Default: "0.7", Help: "weight of a part's visits against a cell's idle machines, when parts join cells"},
		{Name: "memory-nodes", Kind: solve.Int, Min: 1, Max: 2e7, Default: "100000", Help: "most nodes that bdfs stores", Algorithms: []string{"bdfs"}},
		{Name: "eta", Kind: solve.Float, Min: 1e-12, Max: 1, Help: "proximity within which machines are neighbours", Algorithms: []string{"density"}},
		{Name: "min-density", Kind: solve.Int, Help: "density that a machine must exceed to be classified", Algorithms: []string{"density"}},
	},
	Algorithms: []solve.Algorithm{
		solve.NewAlgorithm("auto", "search and exact together", "a move tried, or a step of exact", auto),
		solve.NewAlgorithm("search", "annealing on moves and swaps, on all threads", "a move tried", search),
		solve.NewAlgorithm("exact", "column generation, closed to a proof", "a move tried at the start, then a step of pricing or pivoting", exact),
		solve.NewAlgorithm("ictmm", "the inter-cell traffic minimisation method", "a merge, or a machine examined", ictmm),
		solve.NewAlgorithm("bdfs", "block depth-first search (Ghosh et al.)", "a node generated", bdfs),
		solve.NewAlgorithm("density", "density clustering (Harhalakis et al.)", "a pair of parameters tried", density),
	},
	Facets:    design.Facets{WholeCentres: true},
	Objective: solve.Minimising(design.Trips),
	Measures: []design.Measure{
		{Key: "total_traffic", Unit: design.Trips},
		{Key: "global_efficiency", Unit: design.Share, Sense: design.Maximise},
		{Key: "group_efficiency", Unit: design.Share, Sense: design.Maximise},
		{Key: "group_technology_efficiency", Unit: design.Share, Sense: design.Maximise},
		{Key: "efficacy", Unit: design.Share, Sense: design.Maximise},
		{Key: "exceptional_elements", Unit: design.Entries, Sense: design.Minimise},
		{Key: "voids", Unit: design.Entries, Sense: design.Minimise},
	},
	Pose:  pose,
	Carry: carry,
}

// instance is a posed traffic problem.
type instance struct {
	plant    *plant.Plant
	machines []string
	params   solve.Params
	terms    solve.Terms
	units    *rules.Units
	products func() []plant.Product
	graph    func() *graph

	minSize, maxSize, maxCells int           // the last two are 0 for none
	maxMoves                   int           // -1 for none
	reference                  design.Design // what moves are counted from; it may have no cells
}

func newInstance(request solve.Request) (*instance, error) {
	p := request.Plant
	if len(p.Routings)+len(p.Flows) == 0 && len(p.Matrix) > 0 {
		return nil, fault.New("a 0/1 matrix has no sequence, so it gives no traffic").Fix("use --problem grouping, or import routings")
	}
	if err := p.RequireMachines(); err != nil {
		return nil, err
	}
	in := &instance{
		plant: p, machines: p.MachineNames(), params: request.Params, products: sync.OnceValue(p.Products), maxMoves: -1,
		terms: solve.Terms{Goal: "inter-cell traffic", Sense: solve.Minimise},
	}
	if len(in.machines) == 0 {
		return nil, fault.New("the plant has no machines").Fix("import routings or a from-to chart")
	}
	in.graph = sync.OnceValue(in.buildGraph)
	return in, nil
}

func pose(request solve.Request) (solve.Instance, error) {
	in, err := newInstance(request)
	if err != nil {
		return nil, err
	}
	params := request.Params
	in.minSize, in.maxSize, in.maxCells = max(1, params.Int("min-cell-size")), params.Int("max-cell-size"), params.Int("max-cells")
	today, known := design.Today(in.plant)
	if in.maxSize == 0 && request.Algorithm != "density" && request.Algorithm != "" {
		if len(today.Cells) == 0 {
			return nil, fault.Usage("the traffic problem needs a limit on the size of a cell").
				Fix("give --max-cell-size, or import today's shop as machine,cell")
		}
		for _, cell := range today.Cells {
			in.maxSize = max(in.maxSize, len(cell.Machines))
		}
		in.terms.Settled = solve.Params{"max-cell-size": strconv.Itoa(in.maxSize)}
		in.terms.Warnings = append(in.terms.Warnings, "--max-cell-size is "+strconv.Itoa(in.maxSize)+", as in today's largest cell")
	}
	if in.reference = today; request.From != nil {
		if in.reference, known = *request.From, true; !in.reference.IsPartition() {
			return nil, fault.New("the --from design has machines of one type in several cells").Fix("start from a design in which each machine has one cell")
		}
	}
	if params.Has("max-moves") {
		if in.maxMoves = params.Int("max-moves"); !known {
			return nil, fault.Usage("--max-moves needs a design to count the moves from").Fix("give --from, or import today's shop as machine,cell")
		}
	}
	if in.units, err = rules.Compile(in.plant, in.machines, in.maxSize); err != nil {
		return nil, err
	}
	if err := in.units.CheckCounts(in.minSize, in.maxSize, in.maxCells); err != nil {
		return nil, err
	}
	return in, in.checkMoves()
}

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
	if in.maxMoves >= 0 && needed > in.maxMoves {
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

// design names the cells of a partition of the units, and gives them their parts.
func (in *instance) design(cellOf []int32) design.Design {
	d, _ := in.units.Design(cellOf)
	design.NameCells(d, in.reference)
	d.SortCells()
	return in.withFamilies(d)
}
