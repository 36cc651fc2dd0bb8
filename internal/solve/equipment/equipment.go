// Package equipment chooses how many machines of which types each cell holds, and
// gives each step of each part to them in shares (chapters 3, 5 and 6 of the
// dissertation on cell formation with operation sequences and machine selection).
// It minimises the sum of
//
//	fixed_cost × machines + hours × hourly_rate
//	for each part, type and cell: its largest share there × the cost of the whole demand's visit
//	--move-cost × trips × the share that enters another cell between steps
//	--cell-cost × cells in use
package equipment

import (
	"cmp"
	"fmt"
	"math"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/workload"
)

// Problem is the equipment problem.
var Problem = &solve.Problem{
	Name:    "equipment",
	Summary: "which machines to buy, for which cell",
	Flags: []solve.Flag{
		{Name: "max-cell-size", Kind: solve.Int, Min: 1, Help: "most machines in a cell", InheritFrom: []string{"equipment", "flowline", "redesign"}},
		{Name: "max-cells", Kind: solve.Int, Min: 1, Max: mostCells, Help: "most cells; if absent 1, or as many as needed under a size limit"},
		{Name: "move-cost", Kind: solve.Float, Default: "0", Help: "cost of a trip between cells", Scores: true},
		{Name: "cell-cost", Kind: solve.Float, Default: "0", Help: "cost of a cell", Scores: true},
		{Name: "whole-steps", Kind: solve.Bool, Default: "false", Help: "give each step to one machine type in one cell"},
		{
			Name: "similarity", Kind: solve.Float, Max: 1, Default: "0.7", Help: "similarity at which parts join one family",
			Algorithms: []string{"transport", "gh", "mih", "sah", "progressive"},
		},
	},
	Algorithms: []solve.Algorithm{
		solve.NewAlgorithm("auto", "the best heuristic and annealing, then exact", "a move tried, or a share of a pivot", auto),
		solve.NewAlgorithm("exact", "branch and cut", "a share of a pivot, by its size", exact),
		solve.NewAlgorithm("transport", "the transportation heuristic (section 5.3)", "a move of the repair, if one is needed", construction((*board).transportFamilies)),
		solve.NewAlgorithm("gh", "the greedy heuristic (section 5.5.1)", "likewise", construction((*board).greedyFamilies)),
		solve.NewAlgorithm("mih", "the minimum increment heuristic (section 5.5.2)", "likewise", construction((*board).incrementFamilies)),
		solve.NewAlgorithm("sah", "annealing from gh or mih (section 5.5.3)", "a neighbour", annealOptions),
		solve.NewAlgorithm("sa", "annealing over cells and options (section 6.1)", "a neighbour", annealCells),
		solve.NewAlgorithm("msa", "annealing over cells, with transportation (section 6.1)", "a neighbour", annealWithTransport),
		solve.NewAlgorithm("progressive", "the progressive heuristic with bin packing (sections 6.2 to 6.4)", "a move of the repair, if one is needed", construction((*board).progressive)),
	},
	Facets:    design.Facets{Assignments: true, Selection: true},
	Objective: solve.Minimising(design.MoneyAPeriod),
	Measures: []design.Measure{
		{Key: "fixed_cost", Unit: design.MoneyAPeriod, Sense: design.Minimise},
		{Key: "running_cost", Unit: design.MoneyAPeriod, Sense: design.Minimise},
		{Key: "visit_cost", Unit: design.MoneyAPeriod, Sense: design.Minimise},
		{Key: "move_cost", Unit: design.MoneyAPeriod, Sense: design.Minimise},
		{Key: "cell_cost", Unit: design.MoneyAPeriod, Sense: design.Minimise},
		{Key: "machines", Unit: design.Machines},
	},
	Pose:  pose,
	Carry: carry,
}

const (
	mostCells = 1000
	unlimited = math.MaxInt32
)

// instance is a posed equipment problem.
type instance struct {
	*workload.Workload
	plant              *plant.Plant
	terms              solve.Terms
	maxSize, maxCells  int // or unlimited
	moveCost, cellCost float64
	whole              bool
	similarity         float64

	steps     []step
	first     []int       // each job's first step, and then the end
	visitCost [][]float64 // by job and type; nil for a job that has none
	maxCount  []int       // by type, or unlimited

	// cells is how many a search works with. Where the machines are given, floor and
	// ceiling hold their counts by slot, which is cell × types + type.
	cells          int
	floor, ceiling []int
}

type step struct {
	job     int
	choices []workload.Choice
	toll    float64 // for the whole demand to come from another cell; 0 at a first step
}

func newInstance(request solve.Request) (*instance, error) {
	w, err := workload.New(request.Plant)
	if err != nil {
		return nil, err
	}
	params := request.Params
	in := &instance{
		Workload: w, plant: request.Plant, maxSize: unlimited, maxCells: unlimited, visitCost: make([][]float64, len(w.Jobs)),
		moveCost: params.Float("move-cost"), cellCost: params.Float("cell-cost"), whole: params.Bool("whole-steps"), similarity: params.Float("similarity"),
		terms: solve.Terms{Goal: "cost", Sense: solve.Minimise, Warnings: w.Warnings},
	}
	if in.moveCost+in.cellCost > 0 {
		in.terms.Goal = fmt.Sprintf("cost (%v a move, %v a cell)", in.moveCost, in.cellCost)
	}
	for j, job := range w.Jobs {
		in.first = append(in.first, len(in.steps))
		for i, choices := range job.Choices {
			in.steps = append(in.steps, step{j, choices, float64(min(i, 1)) * in.moveCost * job.Trips()})
		}
	}
	in.first = append(in.first, len(in.steps))
	for _, machine := range w.Types {
		in.maxCount = append(in.maxCount, int(min(machine.MaxCount.Or(unlimited), unlimited)))
	}
	for _, visit := range in.plant.Visits {
		j, made := w.Job(visit.Part)
		if t, used := w.Type(visit.Machine); made && used {
			if in.visitCost[j] == nil {
				in.visitCost[j] = make([]float64, len(w.Types))
			}
			job := w.Jobs[j]
			in.visitCost[j][t] = job.Units()*(visit.LoadCost.Value+visit.HandlingCost.Value/job.Batch()) + job.Orders()*visit.SetupCost.Value
		}
	}
	return in, nil
}

func pose(request solve.Request) (solve.Instance, error) {
	in, err := newInstance(request)
	if err != nil {
		return nil, err
	}
	size, cells := min(request.Params.Int("max-cell-size"), unlimited), request.Params.Int("max-cells")
	if size == 0 && request.Algorithm != "" {
		cells = max(1, cells)
	}
	in.maxSize, in.maxCells = cmp.Or(size, unlimited), cmp.Or(cells, unlimited)
	if err := in.CheckCounts(); err != nil {
		return nil, err
	}
	least, likely := 0.0, 0.0
	for s, st := range in.steps {
		need, fits := math.Inf(1), !in.whole
		for _, c := range st.choices {
			need, fits = min(need, c.Need), fits || workload.Machines(c.Need) <= min(in.maxSize, in.maxCount[c.Type])
		}
		if job := in.Jobs[st.job]; !fits {
			return nil, fault.New("%s needs %.4g machines, more than a cell or max_count allows of one type", workload.StepName(job.Name, job.Steps[s-in.first[st.job]].Number), need).
				Fix("leave out --whole-steps, or raise the limit")
		}
		least, likely = least+need, likely+st.choices[in.cheapest(s)].Need
	}
	if room := float64(in.maxSize) * float64(min(in.maxCells, mostCells)); least > room+workload.Overload*room {
		return nil, fault.New("the work takes at least %.4g machines, and %d cells of %d hold %v", least, min(in.maxCells, mostCells), in.maxSize, room).
			Fix("raise --max-cells or --max-cell-size")
	}
	in.cells = min(in.maxCells, mostCells)
	if in.maxCells == unlimited {
		in.cells = min(in.cells, 1+int(2*(likely+float64(len(in.Types)))/float64(in.maxSize)))
	}
	return in, nil
}

// Terms implements [solve.Instance].
func (in *instance) Terms() solve.Terms { return in.terms }

func (in *instance) fixedCost(t int) float64 { return in.Types[t].FixedCost.Value }

// linear is a choice's cost if machines came in fractions (equation 5.7).
func (in *instance) linear(c workload.Choice) float64 { return c.Running + c.Need*in.fixedCost(c.Type) }

func (in *instance) visit(job, t int) float64 {
	if in.visitCost[job] == nil {
		return 0
	}
	return in.visitCost[job][t]
}

// cheapest is the choice of least linear cost.
func (in *instance) cheapest(s int) (best int) {
	choices := in.steps[s].choices
	for k, c := range choices {
		if in.maxCount[c.Type] > 0 && (in.maxCount[choices[best].Type] == 0 || in.linear(c) < in.linear(choices[best])) {
			best = k
		}
	}
	return best
}
