package report

import (
	"slices"

	"github.com/xuri/excelize/v2"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/review"
	"github.com/cellwright/cellwright/internal/site"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/tables"
)

// In a building, the business case also leads from each move's trips and distance to the metres of each scenario.

const (
	todayMetresSheet = "metres today"
	metresSheet      = "metres by move"
	// metreCostCell follows the rows that every business case has.
	metreCostCell = "'" + caseSheet + "'!$B$14"
)

// moveMetres is a sheet with a row for each move: its distance, and its trips in each scenario.
type moveMetres struct {
	sheet  string
	rows   [][]any
	totals []float64 // of each scenario
}

// The columns of such a sheet, counted from 1.
const (
	distanceColumn   = "C"
	firstTripsColumn = 4
)

// metresByMove has no rows for a solution that is nil, or cannot be measured.
func (r Report) metresByMove(sheet string, s *design.Solution) moveMetres {
	m := moveMetres{sheet: sheet}
	building, err := site.Of(r.Plant, r.Outcome.Parameters)
	if s == nil || err != nil {
		return m
	}
	scenarios := review.Scenarios(r.Plant, r.Solution())
	plan, err := building.Plan(r.Plant, s.Design, scenarios)
	if err != nil {
		return m
	}
	m.totals = plan.ScenarioMetres
	m.rows = [][]any{tables.Headings("from", "to", "distance (m)")}
	rowOf := map[[2]flow.Place]int{}
	for _, passage := range byMetres(plan.Passages) {
		rowOf[[2]flow.Place{passage.From, passage.To}] = len(m.rows)
		row := []any{placeName(passage.From), placeName(passage.To), passage.Distance}
		m.rows = append(m.rows, append(row, slices.Repeat([]any{0.0}, len(scenarios))...))
	}
	for k, scenario := range scenarios {
		m.rows[0] = append(m.rows[0], tables.Headings("trips: "+scenario.Name)...)
		scenarios[k].Weight = 1
		for _, passage := range site.Passages(r.Plant, s.Design, scenarios[k:k+1]) {
			m.rows[rowOf[[2]flow.Place{passage.From, passage.To}]][firstTripsColumn-1+k] = passage.Trips
		}
	}
	return m
}

// total is a formula for the metres of one scenario. Where that would not give the stored figure, it is the figure alone.
func (m moveMetres) total(scenario int, stored float64) any {
	if scenario >= len(m.totals) || len(m.rows) <= 1 || !solve.Near(m.totals[scenario], stored, solve.AgreementTolerance) {
		return stored
	}
	letters, err := excelize.ColumnNumberToName(firstTripsColumn + scenario)
	if err != nil {
		return stored
	}
	return formula(stored, "SUMPRODUCT('%[1]s'!%[2]s2:%[2]s%[4]d,'%[1]s'!%[3]s2:%[3]s%[4]d)", m.sheet, distanceColumn, letters, len(m.rows))
}

// addMetres extends the sheets of a business case, and returns those that the metres need.
func (r Report) addMetres(caseRows, scenarioRows [][]any) (extendedCase [][]any, sheets []moveMetres) {
	s := r.Solution()
	today := r.metresByMove(todayMetresSheet, r.TodaysShop)
	planned := r.metresByMove(metresSheet, s)
	const savingColumn = 6
	scenarioRows[0] = append(scenarioRows[0], tables.Headings("metres today", "metres")...)
	for k, scenario := range s.Scenarios {
		row := k + 2
		cells := scenarioRows[k+1]
		cells = append(cells, today.total(k, scenario.TodayMetres), planned.total(k, scenario.Metres))
		cells[savingColumn] = formula(scenario.YearlySaving, "%s*(%s*(C%[4]d-D%[4]d)+%[3]s*(J%[4]d-K%[4]d)+E%[4]d-F%[4]d)", periodsCell, tripCostCell, metreCostCell, row)
		scenarioRows[k+1] = cells
	}
	cost := []any{"cost of a metre", r.Outcome.Parameters.Float("metre-cost"), unitWords(r.currency()), "the flag --metre-cost"}
	return append(caseRows, cost), []moveMetres{today, planned}
}
