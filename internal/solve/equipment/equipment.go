// Package equipment chooses how many machines of which types each cell holds, and
// gives each step of each part to them in shares (chapters 3, 5 and 6 of the
// dissertation on cell formation with operation sequences and machine selection).
// It minimises the sum of
//
//	fixed_cost × machines + hours × hourly_rate
//	for each part, type and cell: its largest share there × the cost of the whole demand's visit
//	--move-cost × trips × the share that enters another cell between steps
//	--cell-cost × cells in use
//
// A slot is the machines of one type in one cell, and a piece is the share of a step that a slot
// does. Every search works on a plan, which is the pieces of all steps; the machines follow from them.
package equipment

import (
	"fmt"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/solve"
)

// blindToVisits are the dissertation's methods that choose types by the transportation model, which has no visits.
var blindToVisits = []string{"transport", "msa", "progressive"}

const (
	ignoresVisits = "; ignores visit costs"
	repairNode    = "a move of the repair, if one is needed"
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
		solve.NewAlgorithm("transport", "the transportation heuristic (section 5.3)"+ignoresVisits, repairNode, construction((*solver).transportFamilies)),
		solve.NewAlgorithm("gh", "the greedy heuristic (section 5.5.1)", "likewise", construction((*solver).greedyFamilies)),
		solve.NewAlgorithm("mih", "the minimum increment heuristic (section 5.5.2)", "likewise", construction((*solver).incrementFamilies)),
		solve.NewAlgorithm("sah", "annealing from gh or mih (section 5.5.3)", "a neighbour", annealOptions),
		solve.NewAlgorithm("sa", "annealing over cells and options (section 6.1)", "a neighbour", annealCells),
		solve.NewAlgorithm("msa", "annealing over cells, with transportation (section 6.1)"+ignoresVisits, "a neighbour", annealWithTransport),
		solve.NewAlgorithm("progressive", "the progressive heuristic with bin packing (sections 6.2 to 6.4)"+ignoresVisits, repairNode, construction((*solver).progressive)),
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

func pose(request solve.Request) (solve.Instance, error) {
	in, err := newInstance(request)
	if err != nil {
		return nil, err
	}
	in.setLimits(request)
	for _, check := range []func() error{in.checkSize, in.CheckCounts, in.checkWholeSteps, in.checkRoom} {
		if err := check(); err != nil {
			return nil, err
		}
	}
	if slices.Contains(blindToVisits, request.Algorithm) && slices.Contains(in.hasVisits, true) {
		in.terms.Warnings = append(in.terms.Warnings,
			fmt.Sprintf("%s ignores visit costs when it chooses machines, though its result is charged for them; auto weighs them", request.Algorithm))
	}
	return in, nil
}
