package sim

import (
	"github.com/cellwright/cellwright/internal/sim/model"
	"github.com/cellwright/cellwright/internal/solve"
)

// The names of the flags.
const (
	PeriodHoursFlag        = "period-hours"
	ArrivalVariabilityFlag = "arrival-variability"
	VariabilityFlag        = "variability"
	MoveHoursFlag          = "move-hours"
	FamilySetupFlag        = "family-setup"
	OverlapFlag            = "overlap"
	ScenarioFlag           = "scenario"
	PrecisionFlag          = "precision"
)

const (
	// mostVariability is far beyond any shop's: one order in a hundred then takes nearly half of all the time.
	mostVariability = 5
	// leastPrecision already takes ten thousand times the work of the default.
	leastPrecision = 0.0001
	// leastPeriodHours only keeps the rates finite.
	leastPeriodHours = 0.001
)

// Flags are the assumptions of a simulation, and how closely it must know the lead time.
var Flags = []solve.Flag{
	{
		Name: PeriodHoursFlag, Kind: solve.Float, Min: leastPeriodHours,
		Help: "working hours in the period of the demand; by default the largest capacity_hours",
	},
	{
		Name: ArrivalVariabilityFlag, Kind: solve.Float, Default: "1", Max: mostVariability,
		Help: "coefficient of variation of the time between a part's orders; 0 is like clockwork, and 1 at random",
	},
	{
		Name: VariabilityFlag, Kind: solve.Float, Default: "0.5", Max: mostVariability,
		Help: "coefficient of variation of the time of a step; 0 is constant",
	},
	{
		Name: MoveHoursFlag, Kind: solve.Float, Default: "0",
		Help: "the wait and travel of an order between two cells",
	},
	{
		Name: FamilySetupFlag, Kind: solve.Float, Default: "1", Max: 1,
		Help: "the share of a setup that is needed after an order of the same family",
	},
	{
		Name: OverlapFlag, Kind: solve.Bool, Default: "false",
		Help: "inside a cell, each transfer batch goes on without waiting for its order",
	},
	{
		Name: ScenarioFlag, Kind: solve.Text,
		Help: "use this forecast's demand, in place of that of the parts table",
	},
	{
		Name: PrecisionFlag, Kind: solve.Float, Default: "0.01", Min: leastPrecision, Max: 1,
		Help: "stop once the lead time is known to within this share of itself",
	},
}

// Parse checks the given flags, and adds the defaults.
func Parse(given map[string]string) (solve.Params, error) {
	simulation := solve.Problem{Name: "simulation", Flags: Flags}
	return simulation.Parse("", given)
}

// assumptionsIn reads parsed flags. A period that they do not state has the given hours.
func assumptionsIn(params solve.Params, periodHours float64) model.Assumptions {
	if params.Has(PeriodHoursFlag) {
		periodHours = params.Float(PeriodHoursFlag)
	}
	return model.Assumptions{
		PeriodHours:        periodHours,
		ArrivalVariability: params.Float(ArrivalVariabilityFlag),
		Variability:        params.Float(VariabilityFlag),
		MoveHours:          params.Float(MoveHoursFlag),
		FamilySetup:        params.Float(FamilySetupFlag),
		Overlap:            params.Bool(OverlapFlag),
	}
}
