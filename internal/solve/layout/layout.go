// Package layout places given cells on a floor: the order of the machines in each,
// the order of the cells, and each one's orientation. The model is that of Zhao,
// "Manufacturing cell integrated layout method based on RNS-FOA algorithm in smart
// factory", Processes 10(9), 2022, which comments here call the paper.
//
// docs/layout.md draws the geometry, gives the five objectives' formulas, and
// says where they depart from the paper's.
package layout

import (
	"fmt"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
)

// The objectives, by their place in a [vector]. All are minimised.
const (
	handling = iota
	space
	lostTime
	stability
	closeness
	objectiveCount
)

var objectiveNames = []string{"handling", "space", "lost_time", "stability", "closeness"}

// vector has a number for each objective.
type vector [objectiveCount]float64

// objectiveSet says of each objective whether it is wanted.
type objectiveSet [objectiveCount]bool

func only(objective int) objectiveSet {
	var set objectiveSet
	set[objective] = true
	return set
}

// measures start with the objectives, in their order.
var measures = []design.Measure{
	{Key: "handling", Unit: "m a period", Sense: design.Minimise},
	{Key: "space", Unit: "m³", Sense: design.Minimise},
	{Key: "lost_time", Unit: "min a period", Sense: design.Minimise},
	{Key: "stability", Unit: "weight × m", Sense: design.Minimise}, // weights are in any one unit
	{Key: "closeness", Unit: "grade × m", Sense: design.Minimise},
	{Key: "backtracking", Unit: design.Share, Sense: design.Minimise},
	{Key: "floor_width", Unit: design.Metres},
	{Key: "floor_length", Unit: design.Metres},
	{Key: "floor_height", Unit: design.Metres},
}

// The defaults that a goal's name leaves unsaid.
const (
	defaultMachineGap = "1"
	defaultCellGap    = "1.5"
	defaultSpeed      = "60"
)

// The range of a length that a flag gives, in metres.
const (
	shortestLimit = 0.001
	widestGap     = 1e6
)

// flags score if they move a given design's machines or weigh its distances. The floor's width
// does, since rows wrap at it. Its length and its height only rule designs out.
var flags = []solve.Flag{
	{
		Name: "objective", Kind: solve.Choice, Choices: objectiveNames, Scores: true,
		Help: "what to minimise; if absent, a Pareto front of all five",
	},
	{
		Name: "machine-gap", Kind: solve.Float, Max: widestGap, Default: defaultMachineGap, Scores: true,
		Help: "metres between neighbouring machines",
	},
	{
		Name: "cell-gap", Kind: solve.Float, Max: widestGap, Default: defaultCellGap, Scores: true,
		Help: "metres kept clear on every side of a cell",
	},
	{
		Name: "floor-width", Kind: solve.Float, Min: shortestLimit, Scores: true,
		Help: "metres at which a row of cells wraps",
	},
	{
		Name: "floor-length", Kind: solve.Float, Min: shortestLimit,
		Help: "most metres of all rows together",
	},
	{
		Name: "floor-height", Kind: solve.Float, Min: shortestLimit,
		Help: "most metres of height",
	},
	{
		Name: "speed", Kind: solve.Float, Min: shortestLimit, Default: defaultSpeed, Scores: true,
		Help: "metres that a transfer goes in a minute",
	},
	{
		Name: "top-down", Kind: solve.Bool, Default: "false", Scores: true,
		Help: "in a cell of several layers, the first machines stand on the top one",
	},
	{
		Name: "population", Kind: solve.Int, Min: 4, Max: 2000, Default: "128", Algorithms: []string{"rns-foa", "nsga3"},
		Help: "layouts in a generation",
	},
}

// Problem is the layout problem.
var Problem = &solve.Problem{
	Name:    "layout",
	Summary: "where each cell and machine stands on the floor",
	Flags:   flags,
	Algorithms: []solve.Algorithm{
		solve.NewAlgorithm("auto", "annealing on all threads; a small single row is proved", "a layout scored, or a subset of a row", auto),
		solve.NewAlgorithm("rns-foa", "fruit flies with reference-point sorting (Zhao)", "a layout scored", fruitFlies),
		solve.NewAlgorithm("nsga3", "NSGA-III (Deb and Jain)", "a layout scored", nsga3),
	},
	Facets:    design.Facets{Placements: true, Arrangement: true},
	Objective: objectiveMeasure,
	Measures:  measures,
	Scoring:   scoring,
	Pose:      pose,
	Carry:     carry,
}

// goalOf is the objective that is reported. For a front it is handling.
func goalOf(params solve.Params) int {
	if !params.Has("objective") {
		return handling
	}
	return slices.Index(objectiveNames, params["objective"])
}

func objectiveMeasure(params solve.Params) design.Measure {
	measure := measures[goalOf(params)]
	measure.Key = ""
	return measure
}

// instance is a posed layout problem.
type instance struct {
	plant      *plant.Plant
	params     solve.Params
	terms      solve.Terms
	types      map[string]int // the plant's machine types
	goal       int
	seeksFront bool

	// The rest is for a search. A layout that is only scored brings its own cells.
	*site
	source  design.Design // in which each machine has a name of its own, and each cell its Layers
	allowed [][]int       // each cell's orientations
	first   genome        // in which each cell alone fits the floor
}

func newInstance(request solve.Request) *instance {
	params := request.Params
	in := &instance{
		plant:      request.Plant,
		params:     params,
		types:      plant.Index(request.Plant.MachineNames()),
		goal:       goalOf(params),
		seeksFront: !params.Has("objective"),
	}
	in.terms = solve.Terms{Goal: objectiveNames[in.goal], Sense: solve.Minimise}
	if in.seeksFront {
		in.terms.Sense = solve.Pareto
	}
	if params["machine-gap"] != defaultMachineGap || params["cell-gap"] != defaultCellGap {
		in.terms.Goal += fmt.Sprintf(" (gaps of %v and %v m)", params.Float("machine-gap"), params.Float("cell-gap"))
	}
	if in.goal == lostTime && params["speed"] != defaultSpeed {
		in.terms.Goal += fmt.Sprintf(" at %v m a minute", params.Float("speed"))
	}
	return in
}

func pose(request solve.Request) (solve.Instance, error) {
	in := newInstance(request)
	if request.Algorithm == "" {
		return in, nil
	}
	source, err := cellsToLayOut(request)
	if err != nil {
		return nil, err
	}
	in.source, err = in.nameEachMachine(source)
	if err != nil {
		return nil, err
	}
	in.site, err = in.newSite(in.source)
	if err != nil {
		return nil, err
	}
	in.terms.Warnings = in.warnings
	return in, in.findFirstLayout()
}

func cellsToLayOut(request solve.Request) (design.Design, error) {
	if request.From != nil {
		return *request.From, nil
	}
	today, known := design.Today(request.Plant)
	if !known {
		return today, fault.New("a layout needs cells, and the plant has no cells table").Fix("give --from a design, or import machine,cell")
	}
	_, err := request.Plant.CountedSeats()
	return today, err
}

// Terms implements [solve.Instance].
func (in *instance) Terms() solve.Terms { return in.terms }

// sought is the objectives that a search scores.
func (in *instance) sought() objectiveSet {
	if in.seeksFront {
		return objectiveSet{true, true, true, true, true}
	}
	return only(in.goal)
}

// scoring says that the objective of a front is its handling, and that only lost time depends on the speed.
func scoring(params solve.Params) {
	if !params.Has("objective") {
		params["objective"] = objectiveNames[handling]
	}
	if params["objective"] != objectiveNames[lostTime] {
		delete(params, "speed")
	}
}
