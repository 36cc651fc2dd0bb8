// Package redesign takes a shop as it stands to the cells that pay best. It decides how many
// machines of each type stand in each cell, and gives each step of each part, whole, to one type
// in one cell. It minimises
//
//	outlay + yearly cost × Σ t = 1..years of (1 + discount rate)^−t, where
//	outlay      = Σ relocation_cost × relocated + Σ price × bought
//	yearly cost = periods a year × Σ scenarios weight × (trip cost × trips between cells + hours × hourly_rate)
//
// or, without a trip cost, the trips between cells in a period.
//
// This package knows the names: it poses the problem, and checks and scores designs. Package shop
// is the same problem in numbers, which anneal searches, relax bounds and tree proves.
package redesign

import (
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/money"
)

const name = "redesign"

// The keys of the metrics, besides those of package money.
const (
	TodayObjective = "today_objective"
	TodayOutlay    = "today_outlay" // only where today's shop must buy
	Trips          = "trips"
	TodayTrips     = "today_trips"
	Relocated      = "relocated"
	Bought         = "bought"
	CompleteInCell = "complete_in_cell"
)

// Problem is the redesign problem.
var Problem = &solve.Problem{
	Name:    name,
	Summary: "from the shop as it stands to the cells that pay best",
	Flags: slices.Concat([]solve.Flag{
		{Name: "max-cell-size", Kind: solve.Int, Min: 1, Help: "most machines in a cell that is new or gains any", InheritFrom: []string{name}},
		{Name: "max-cells", Kind: solve.Int, Min: 1, Help: "most cells that hold a machine"},
		{Name: "max-moves", Kind: solve.Int, Help: "most machines that leave today's cell"},
		{Name: "budget", Kind: solve.Float, Help: "most outlay on relocations and purchases"},
		{
			Name: "max-utilisation", Kind: solve.Float, Min: 0.01, Max: 1, Default: "0.85", Scores: true, InheritFrom: []string{name},
			Help: "share of a machine's capacity_hours that may be loaded",
		},
		solve.PinFlag,
	}, money.Flags(name)),
	Algorithms: []solve.Algorithm{
		solve.NewAlgorithm("auto", "annealing on all threads, with a bound, and exact on a small shop", "a move tried, or a step of the bound or of exact", auto),
		solve.NewAlgorithm("exact", "a short annealing, then branch and bound on the machines", "likewise", exact),
	},
	Facets:    design.Facets{Assignments: true, BusinessCase: true},
	Objective: objective,
	Measures: slices.Concat(money.Measures, []design.Measure{
		{Key: TodayObjective, Unit: solve.UnitOfObjective},
		{Key: TodayOutlay, Unit: design.Money},
		{Key: Trips, Unit: design.Trips, Sense: design.Minimise},
		{Key: TodayTrips, Unit: design.Trips},
		{Key: Relocated, Unit: design.Machines, Sense: design.Minimise},
		{Key: Bought, Unit: design.Machines, Sense: design.Minimise},
		{Key: CompleteInCell, Unit: design.Share, Sense: design.Maximise},
	}),
	Pose:  pose,
	Carry: carry,
}

func objective(params solve.Params) design.Measure {
	if params.Has("trip-cost") {
		return design.Measure{Unit: design.Money, Sense: design.Minimise}
	}
	return design.Measure{Unit: design.Trips, Sense: design.Minimise}
}
