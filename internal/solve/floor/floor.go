// Package floor gives each machine, each copy on its own, a position and a rotation in the plant's
// building. The cells and the flows are given. It minimises
//
//	metres = Σ scenarios weight × Σ moves trips × distance
//
// or, with a cost for each metre, money as in package money:
//
//	outlay      = Σ relocation_cost × relocated + Σ price × bought
//	yearly cost = periods a year × Σ scenarios weight × (metre cost × metres + trip cost × trips between cells + hours × hourly_rate)
//
// This package knows the names: it poses the problem, and checks and scores plans. Package site
// measures the distances, and package arrange searches.
package floor

import (
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/site"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/money"
)

const (
	name         = "floor"
	redesignName = "redesign"
)

// The keys of the metrics, besides those of package money.
const (
	Metres         = "metres"
	TodayMetres    = "today_metres"
	TodayObjective = "today_objective"
	TodayOutlay    = "today_outlay" // only where today's shop must buy
	Trips          = "trips"
	TodayTrips     = "today_trips"
	Relocated      = "relocated"
	Bought         = "bought"
)

// longest limits a flag's metres, so that sums of lengths stay far more exact than [site.Tolerance].
const longest = 1e6

// Problem is the floor problem.
var Problem = &solve.Problem{
	Name:    name,
	Summary: "each machine's place in the real building",
	Flags: slices.Concat([]solve.Flag{
		{Name: "machine-gap", Kind: solve.Float, Max: longest, Default: "1", InheritFrom: []string{name}, Help: "metres between two machines, along x or along y"},
		{Name: "keep-apart", Kind: solve.Float, Max: longest, Default: "10", InheritFrom: []string{name}, Help: "metres between machines or cells whose closeness is graded X"},
		{Name: site.WidthFlag, Kind: solve.Float, Min: 0.001, Max: longest, InheritFrom: []string{name}, Help: "metres along x, where no site table draws the floor"},
		{Name: site.LengthFlag, Kind: solve.Float, Min: 0.001, Max: longest, InheritFrom: []string{name}, Help: "metres along y, where no site table draws the floor"},
		{Name: "max-moves", Kind: solve.Int, Help: "most machines that leave today's place"},
		{Name: "budget", Kind: solve.Float, Help: "most outlay on relocations and purchases"},
		{
			Name: "max-utilisation", Kind: solve.Float, Min: 0.01, Max: 1, Default: "0.85", Scores: true, InheritFrom: []string{redesignName, name},
			Help: "share of a machine's capacity_hours that may be loaded in today's shop",
		},
		{Name: "metre-cost", Kind: solve.Float, Scores: true, InheritFrom: []string{name}, Help: "cost of one metre of one trip; with it, a machine moves only where that pays"},
		solve.PinFlag,
	}, money.Flags(redesignName, name)),
	Algorithms: []solve.Algorithm{
		solve.NewAlgorithm("auto", "annealing of machines, rows and whole cells on all threads", "a hundred distances or clearances measured", auto),
	},
	Facets:    design.Facets{Placements: true, Building: true, BusinessCase: true},
	Objective: objective,
	Measures: slices.Concat([]design.Measure{
		{Key: Metres, Unit: design.Metres, Sense: design.Minimise},
		{Key: TodayMetres, Unit: design.Metres},
	}, money.Measures, []design.Measure{
		{Key: TodayObjective, Unit: design.Money},
		{Key: TodayOutlay, Unit: design.Money},
		{Key: Trips, Unit: design.Trips, Sense: design.Minimise},
		{Key: TodayTrips, Unit: design.Trips},
		{Key: Relocated, Unit: design.Machines, Sense: design.Minimise},
		{Key: Bought, Unit: design.Machines, Sense: design.Minimise},
	}),
	Pose:  pose,
	Carry: carry,
}

func objective(params solve.Params) design.Measure {
	if params.Has("metre-cost") {
		return design.Measure{Unit: design.Money, Sense: design.Minimise}
	}
	return design.Measure{Unit: design.Metres, Sense: design.Minimise}
}
