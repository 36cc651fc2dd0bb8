// Package layout places given cells on a floor: the order of the machines in each,
// the order of the cells, and each one's orientation (Zhao, "Manufacturing cell
// integrated layout method based on RNS-FOA algorithm in smart factory").
// docs/layout.md draws the geometry, and gives the five objectives' formulas.
package layout

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
)

// The objectives, by their place in a [vector].
const (
	handling = iota
	space
	lostTime
	stability
	closeness
)

var objectiveNames = []string{"handling", "space", "lost_time", "stability", "closeness"}

// measures start with the objectives, in their order.
var measures = []design.Measure{
	{Key: "handling", Unit: design.Metres, Sense: design.Minimise},
	{Key: "space", Unit: "m³", Sense: design.Minimise},
	{Key: "lost_time", Unit: "min", Sense: design.Minimise},
	{Key: "stability", Unit: "weight × m", Sense: design.Minimise},
	{Key: "closeness", Unit: "grade × m", Sense: design.Minimise},
	{Key: "floor_width", Unit: design.Metres},
	{Key: "floor_length", Unit: design.Metres},
	{Key: "floor_height", Unit: design.Metres},
}

type vector [5]float64

// Problem is the layout problem.
var Problem = &solve.Problem{
	Name:    "layout",
	Summary: "where each cell and machine stands on the floor",
	Flags: []solve.Flag{
		{Name: "objective", Kind: solve.Choice, Choices: objectiveNames, Help: "what to minimise; if absent, a Pareto front of all five", Scores: true},
		{Name: "machine-gap", Kind: solve.Float, Max: 1e6, Default: "1", Help: "metres between neighbouring machines", Scores: true},
		{Name: "cell-gap", Kind: solve.Float, Max: 1e6, Default: "1.5", Help: "metres kept clear on every side of a cell", Scores: true},
		{Name: "floor-width", Kind: solve.Float, Min: 0.001, Help: "metres at which a row of cells wraps", Scores: true},
		{Name: "floor-length", Kind: solve.Float, Min: 0.001, Help: "most metres of all rows together"},
		{Name: "floor-height", Kind: solve.Float, Min: 0.001, Help: "most metres of height"},
		{Name: "speed", Kind: solve.Float, Min: 0.001, Default: "60", Help: "metres that a transfer goes in a minute", Scores: true},
		{Name: "population", Kind: solve.Int, Min: 4, Max: 2000, Default: "128", Help: "layouts in a generation", Algorithms: []string{"rns-foa", "nsga3"}},
	},
	Algorithms: []solve.Algorithm{
		solve.NewAlgorithm("auto", "annealing on all threads; a small single row is proved", "a layout scored, or a subset of a row", auto),
		solve.NewAlgorithm("rns-foa", "fruit flies with reference-point sorting (Zhao)", "a layout scored", fruitFlies),
		solve.NewAlgorithm("nsga3", "NSGA-III (Deb and Jain)", "a layout scored", nsga3),
	},
	Facets: design.Facets{Placements: true, Arrangement: true},
	Objective: func(params solve.Params) design.Measure {
		return measures[max(0, slices.Index(objectiveNames, params["objective"]))]
	},
	Measures: measures,
	Pose:     pose,
	Carry:    carry,
}

// instance is a posed layout problem.
type instance struct {
	plant  *plant.Plant
	params solve.Params
	terms  solve.Terms
	goal   int  // the objective that is reported
	front  bool // all five are sought

	// The rest is for a search. A layout that is only scored brings its own cells.
	*site
	source  design.Design // in which each cell has its Layers
	allowed [][]int       // each cell's orientations
	first   genome
}

func newInstance(request solve.Request) *instance {
	in := &instance{plant: request.Plant, params: request.Params, front: !request.Params.Has("objective")}
	in.goal = max(0, slices.Index(objectiveNames, request.Params["objective"]))
	in.terms = solve.Terms{Goal: objectiveNames[in.goal], Sense: solve.Minimise}
	if in.front {
		in.terms.Sense = solve.Pareto
	}
	if machineGap, cellGap := in.params.Float("machine-gap"), in.params.Float("cell-gap"); machineGap != 1 || cellGap != 1.5 {
		in.terms.Goal += fmt.Sprintf(" (gaps of %v and %v m)", machineGap, cellGap)
	}
	if speed := in.params.Float("speed"); in.goal == lostTime && speed != 60 {
		in.terms.Goal += fmt.Sprintf(" at %v m a minute", speed)
	}
	return in
}

func pose(request solve.Request) (solve.Instance, error) {
	in := newInstance(request)
	if request.Algorithm == "" {
		return in, nil
	}
	source, known := design.Today(in.plant)
	if request.From != nil {
		source = *request.From
	} else if !known {
		return nil, fault.New("a layout needs cells, and the plant has no cells table").Fix("give --from a design, or import machine,cell")
	}
	var err error
	if in.source, err = in.singleMachines(source); err != nil {
		return nil, err
	}
	if in.site, err = newSite(in.plant, in.params, in.source); err != nil {
		return nil, err
	}
	in.terms.Warnings = in.warnings
	for k := range in.source.Cells {
		if err := in.admit(k); err != nil {
			return nil, err
		}
	}
	return in, nil
}

func (in *instance) seeks(objective int) bool { return in.front || in.goal == objective }

// Terms implements [solve.Instance].
func (in *instance) Terms() solve.Terms { return in.terms }

// singleMachines makes cells of a design of any problem. Each of several machines of
// a type gets a name, and a machine that is in no cell gets a cell of its own.
func (in *instance) singleMachines(d design.Design) (design.Design, error) {
	names := in.plant.MachineNames()
	known, total, seen := plant.Index(names), map[string]int{}, map[string]int{}
	for _, cell := range d.Cells {
		for _, name := range cell.Machines {
			machineType, _ := typeOf(name, known)
			total[machineType] += max(1, cell.Equipment[name])
		}
	}
	cells := design.Design{Assignments: d.Assignments}
	for _, cell := range d.Cells {
		single := design.Cell{Name: cell.Name, Parts: cell.Parts, Orientation: cell.Orientation, Layers: cell.Layers}
		for _, name := range cell.Machines {
			machineType, exists := typeOf(name, known)
			for i := 0; exists && i < max(1, cell.Equipment[name]); i++ {
				if seen[name]++; name == machineType && total[name] > 1 {
					single.Machines = append(single.Machines, copyName(name, seen[name]))
				} else {
					single.Machines = append(single.Machines, name)
				}
			}
		}
		if len(single.Machines) > 0 {
			cells.Cells = append(cells.Cells, single)
		}
	}
	for _, name := range names {
		if total[name] == 0 && len(d.Assignments) == 0 {
			alone := design.Cell{Name: name, Machines: []string{name}}
			if slices.ContainsFunc(cells.Cells, func(c design.Cell) bool { return c.Name == name }) {
				alone.Name = ""
			}
			cells.Cells = append(cells.Cells, alone)
		}
	}
	design.NameCells(cells, design.Design{})
	const mostMachines = 10_000
	if count := len(slices.Concat(cells.MachineLists()...)); count == 0 || count > mostMachines {
		return cells, fault.New("a layout has from 1 to %d machines, not %d", mostMachines, count).Fix("lay out one part of the plant")
	}
	return cells, nil
}

// stated returns the shape and the layers that the cells table gives a cell of this name, if it has just these machines.
func (in *instance) stated(cell design.Cell) (shape string, layers int, err error) {
	members := 0
	for _, seat := range in.plant.Cells {
		if seat.Cell != cell.Name {
			continue
		}
		if members++; !slices.Contains(cell.Machines, seat.Machine) {
			return "", 1, nil
		}
		shape, layers = cmp.Or(shape, seat.Shape), cmp.Or(layers, int(seat.Layers.Value))
		if cmp.Or(seat.Shape, shape) != shape || cmp.Or(int(seat.Layers.Value), layers) != layers {
			err = fault.New("the rows of cell %s disagree on its shape or its layers", cell.Name).Fix("make them agree in the cells table")
		}
	}
	if members != len(cell.Machines) {
		return "", 1, nil
	}
	return shape, max(1, layers), err
}

// admit finds the orientations that a cell may take, and a first arrangement in which it fits the floor.
func (in *instance) admit(k int) error {
	cell := &in.source.Cells[k]
	shape, layers, err := in.stated(*cell)
	if err != nil {
		return err
	}
	cell.Layers = cmp.Or(cell.Layers, layers)
	var order []int32
	for _, name := range cell.Machines {
		order = append(order, in.index[name])
	}
	in.allowed = append(in.allowed, orientationsOf(shape))
	rng, boxes := rand.New(rand.NewPCG(1, 1)), make([]box, len(in.machines))
	for try := range 200 {
		if o, fits := in.fitting(order, in.allowed[k], cell.Layers, boxes); fits {
			in.first.order, in.first.machines, in.first.turns = append(in.first.order, int32(k)), append(in.first.machines, order), append(in.first.turns, o)
			return nil
		}
		if try < len(defaultSize) { // like sizes together make the smallest block
			slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(in.machines[b].size[try], in.machines[a].size[try]) })
		} else {
			rng.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
		}
	}
	b := in.arrange(order, orientations[in.allowed[k][0]].shape, cell.Layers, boxes)
	return fault.New("cell %s does not fit the floor: as a %s it takes about %.3g by %.3g m with its gaps, and is %.3g m high",
		cell.Name, orientations[in.allowed[k][0]].shape, b.length+2*in.cellGap, b.width+2*in.cellGap, b.height).
		Fix("raise the floor's limits, lower the gaps, or give the cell another shape or other layers")
}

// orientationsOf lists those of a shape, or of all, the plainest first.
func orientationsOf(shape string) (indices []int) {
	for i, o := range orientations {
		if shape == "" || o.shape == shape {
			indices = append(indices, i)
		}
	}
	plain := slices.IndexFunc(indices, func(i int) bool { o := orientations[i]; return !o.turned && !o.flipX && !o.flipY })
	indices[0], indices[plain] = indices[plain], indices[0]
	return indices
}

// fitting returns the first of some orientations in which a cell alone fits the floor, or else the first.
func (s *site) fitting(order []int32, allowed []int, layers int, boxes []box) (int, bool) {
	for _, i := range allowed {
		b := s.arrange(order, orientations[i].shape, layers, boxes)
		if extent := orientations[i].extent(&b); s.overflow(extent.X+2*s.cellGap, extent.Y+2*s.cellGap, b.height) == 0 {
			return i, true
		}
	}
	return allowed[0], false
}
