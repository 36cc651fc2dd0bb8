// Package flowline forms independent lines in which no part goes backwards
// (chapter 4 of the dissertation on cell formation with operation sequences and
// machine selection).
//
// Parts with similar sequences form a family, each family gets a composite
// sequence, and each operation of that gets a machine type. Consecutive operations
// on one type share a station. The cost is fixed_cost × machines + hours × hourly_rate.
package flowline

import (
	"strconv"
	"sync"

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
		{
			Name: "max-operations", Kind: solve.Int, Min: 1,
			Help: "most operations in a line; if absent 30 or twice the longest routing, and no limit under --max-cells",
		},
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

const (
	// Single linkage chains the parts of a large shop into one family, whose line nobody would build.
	// So by default a line has at most usualOperations, or usualStretch times the longest routing's.
	usualOperations = 30
	usualStretch    = 2

	// Every pair of sequences is compared before there is any design. These keep that to a second or two.
	mostRoutes      = 5000
	mostComparisons = 1e9
)

// instance is a posed flowline problem.
type instance struct {
	*workload.Workload
	plant      *plant.Plant
	terms      solve.Terms
	similarity float64

	maxSize, maxCells, maxOperations int // 0 for none

	names []string // of each symbol
	// families is nil where any will do, as for a design made by hand.
	families func() []family
}

func newInstance(p *plant.Plant) (*instance, error) {
	w, err := workload.New(p)
	if err != nil {
		return nil, err
	}
	in := &instance{Workload: w, plant: p}
	in.terms = solve.Terms{
		Goal:       "cost",
		Sense:      solve.Minimise,
		ProofScope: "the choice of machines, given these families and sequences",
		Warnings:   w.Warnings,
	}
	if len(p.Visits) > 0 {
		in.warn("flow lines are costed without the visits table; --problem equipment counts it")
	}
	return in, nil
}

func (in *instance) warn(warning string) { in.terms.Warnings = append(in.terms.Warnings, warning) }

func pose(request solve.Request) (solve.Instance, error) {
	in, err := newInstance(request.Plant)
	if err != nil {
		return nil, err
	}
	in.similarity = request.Params.Float("similarity")
	in.maxSize = request.Params.Int("max-cell-size")
	in.maxCells = request.Params.Int("max-cells")
	in.maxOperations = request.Params.Int("max-operations")
	if request.Algorithm == "" {
		return in, nil
	}
	if request.From != nil {
		in.warn("--from gives a start only if it has the families and sequences that these flags give")
	}
	if in.maxOperations == 0 && in.maxCells == 0 {
		in.settleOperations()
	}
	if err := in.CheckCounts(); err != nil {
		return nil, err
	}
	routes := in.routes()
	if err := checkEffort(routes); err != nil {
		return nil, err
	}
	if err := in.checkEachPartFits(routes); err != nil {
		return nil, err
	}
	form := sync.OnceValues(func() ([]family, error) { return in.formFamilies(routes) })
	in.families = func() []family {
		families, _ := form()
		return families
	}
	// Families can be divided until they fit, unless their number is limited too.
	if in.maxCells > 0 && in.maxSize+in.maxOperations > 0 {
		if _, err := form(); err != nil {
			return nil, err
		}
	}
	return in, nil
}

func (in *instance) settleOperations() {
	in.maxOperations = usualOperations
	for _, job := range in.Jobs {
		in.maxOperations = max(in.maxOperations, usualStretch*len(job.Steps))
	}
	in.terms.Settled = solve.Params{"max-operations": strconv.Itoa(in.maxOperations)}
}

// checkEffort refuses sequences that are too many or too long to compare within a run's budget.
func checkEffort(routes []*route) error {
	const remedy = "leave out the parts of least demand"
	if len(routes) > mostRoutes {
		return fault.New("the flowline problem takes up to %d different sequences, and there are %d", mostRoutes, len(routes)).Fix(remedy)
	}
	var symbols, effortPerSymbol float64
	for _, r := range routes {
		symbols += float64(len(r.sequence))
		effortPerSymbol += float64(comparisonEffort(r.sequence))
	}
	if symbols*effortPerSymbol/2 > mostComparisons {
		return fault.New("%d different sequences with %.0f steps in all are too long to compare for flow lines", len(routes), symbols).Fix(remedy)
	}
	return nil
}

// Terms implements [solve.Instance].
func (in *instance) Terms() solve.Terms { return in.terms }
