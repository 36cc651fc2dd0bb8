package report

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/review"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/money"
	"github.com/cellwright/cellwright/internal/tables"
)

// The sheets of a business case lead from each part's trips, and each machine's cost, to the net present
// value. Every total is a formula, so a controller can retrace it, or change an assumption. Each also holds
// its value, for the programs that compute nothing. No text of a user's is ever part of a formula.

const (
	caseSheet  = "business case"
	tripsSheet = "trips by part"
)

// The cells of the business case's sheet that other formulas refer to, in the order of [Report.caseRows].
const (
	tripCostCell    = "'" + caseSheet + "'!$B$2"
	periodsCell     = "'" + caseSheet + "'!$B$3"
	yearsCell       = "$B$4"
	rateCell        = "$B$5"
	relocationCell  = "$B$6"
	purchaseCell    = "$B$7"
	outlayCell      = "$B$8"
	todayOutlayCell = "$B$9"
	savingCell      = "$B$10"
	annuityCell     = "$B$11"
)

func formula(value float64, format string, args ...any) excelize.Cell {
	return excelize.Cell{Formula: fmt.Sprintf(format, args...), Value: value}
}

func (b *workbook) businessCase(r Report) {
	s := r.Solution()
	relocations := []costRow{}
	for _, move := range s.Relocations {
		relocations = append(relocations, costRow{move.Machine, cellOrShared(move.From), cellOrShared(move.To), move.Count, move.Cost})
	}
	purchases := []costRow{}
	for _, purchase := range s.Purchases {
		purchases = append(purchases, costRow{purchase.Machine, "", cellOrShared(purchase.Cell), purchase.Count, purchase.Cost})
	}
	relocationRows, relocationCost := costRows(strings.ToLower(relocationsTitle), relocations)
	purchaseRows, purchaseCost := costRows(strings.ToLower(purchasesTitle), purchases)
	trips := r.tripsByPart()
	caseRows := r.caseRows(relocationCost, purchaseCost)
	scenarioRows := r.scenarioRows(trips)
	var metres []moveMetres
	if s.Facets.Building {
		caseRows, metres = r.addMetres(caseRows, scenarioRows)
	}

	b.sheet(caseSheet, slices.Values(caseRows), wideColumns)
	b.sheet("cash flow", slices.Values(r.cashFlowRows()), normalColumns)
	b.sheet(strings.ToLower(relocationsTitle), slices.Values(relocationRows), normalColumns)
	b.sheet(strings.ToLower(purchasesTitle), slices.Values(purchaseRows), normalColumns)
	b.sheet(strings.ToLower(scenariosTitle), slices.Values(scenarioRows), normalColumns)
	b.sheet(tripsSheet, slices.Values(trips.rows()), normalColumns)
	for _, m := range metres {
		b.sheet(m.sheet, slices.Values(m.rows), normalColumns)
	}
}

// costRow is a relocation or a purchase.
type costRow struct {
	machine, from, to string
	count             int
	cost              float64
}

// costRows returns a sheet that ends in a total, and the formula by which another sheet refers to that.
func costRows(sheet string, costs []costRow) (rows [][]any, total excelize.Cell) {
	rows = [][]any{tables.Headings("machine", "from", "to", "count", "cost of one", "cost")}
	sum := 0.0
	for _, c := range costs {
		row := len(rows) + 1
		rows = append(rows, []any{c.machine, c.from, c.to, c.count, c.cost / float64(c.count), formula(c.cost, "D%d*E%[1]d", row)})
		sum += c.cost
	}
	last := len(rows)
	rows = append(rows, []any{tables.Verbatim("total"), nil, nil, nil, nil, formula(sum, "SUM(F1:F%d)", last)})
	return rows, formula(sum, "%s!F%d", sheet, last+1)
}

func (r Report) caseRows(relocationCost, purchaseCost excelize.Cell) [][]any {
	s := r.Solution()
	given := money.Read(r.Outcome.Parameters)
	currency := unitWords(r.currency())
	lastScenario := len(s.Scenarios) + 1
	payback := excelize.Cell{Formula: fmt.Sprintf(`IF(%s>0,MAX(0,%s-%s)/%[1]s,"never")`, savingCell, outlayCell, todayOutlayCell), Value: "never"}
	if years, paysBack := s.Metrics[money.PaybackYears]; paysBack {
		payback.Value = years
	}
	return [][]any{
		tables.Headings("figure", "value", "unit", "where it comes from"),
		{"cost of a trip", given.TripCost, currency, "the flag --trip-cost"},
		{"periods in a year", given.PeriodsPerYear, nil, "the flag --periods-per-year"},
		{"years", given.Years, nil, "the flag --years"},
		{"discount rate", given.DiscountRate, "a year", "the flag --discount-rate"},
		{"relocations", relocationCost, currency, "their sheet"},
		{"purchases", purchaseCost, currency, "their sheet"},
		{"outlay", formula(s.Metrics[money.Outlay], "%s+%s", relocationCell, purchaseCell), currency, "relocations and purchases"},
		{"outlay of today's shop", s.Metrics[todayOutlay], currency, "capacity that must be bought even if nothing moves"},
		{"yearly saving", formula(s.Metrics[money.YearlySaving], "SUMPRODUCT(scenarios!B2:B%d,scenarios!G2:G%[1]d)", lastScenario), currency, "the scenarios, by their weights"},
		{"annuity factor", formula(given.Annuity(), "IF(%s=0,%s,(1-(1+%[1]s)^(-%[2]s))/%[1]s)", rateCell, yearsCell), nil, "the worth now of 1 at the end of each year"},
		{"net present value", formula(s.Metrics[money.NetPresentValue], "%s*%s-(%s-%s)", savingCell, annuityCell, outlayCell, todayOutlayCell), currency, "savings, less the further outlay"},
		{"payback", payback, "years", "the further outlay over the yearly saving, with no discounting"},
	}
}

func (r Report) cashFlowRows() [][]any {
	s := r.Solution()
	given := money.Read(r.Outcome.Parameters)
	const from = "'" + caseSheet + "'!"
	rows := [][]any{tables.Headings("year", "cash", "present value", "present value so far")}
	soFar := 0.0
	for year := range given.Years + 1 {
		row := len(rows) + 1
		cash := s.Metrics[money.YearlySaving]
		source := from + savingCell
		if year == 0 {
			cash = s.Metrics[todayOutlay] - s.Metrics[money.Outlay]
			source = from + todayOutlayCell + "-" + from + outlayCell
		}
		worth := cash * given.Discount(year)
		soFar += worth
		rows = append(rows, []any{year, formula(cash, "%s", source), formula(worth, "B%d/(1+%s)^A%[1]d", row, from+rateCell), formula(soFar, "SUM(C$2:C%d)", row)})
	}
	return rows
}

func (r Report) scenarioRows(trips partTrips) [][]any {
	s := r.Solution()
	overloaded := review.OverloadedByScenario(r.Plant, s)
	rows := [][]any{tables.Headings("scenario", "weight", "trips today", "trips", "running cost today", "running cost", "yearly saving", "highest utilisation", "overloaded")}
	for i, scenario := range s.Scenarios {
		row := len(rows) + 1
		saving := formula(scenario.YearlySaving, "%s*(%s*(C%d-D%[3]d)+E%[3]d-F%[3]d)", periodsCell, tripCostCell, row)
		rows = append(rows, []any{
			excelize.Cell{Value: tables.WorkbookText(scenario.Name, false)}, scenario.Weight, trips.total(2*i, scenario.TodayTrips), trips.total(2*i+1, scenario.Trips),
			scenario.TodayRunningCost, scenario.RunningCost, saving, scenario.HighestUtilisation, Text(Names(overloaded[scenario.Name])),
		})
	}
	return rows
}

// partTrips are each part's trips between cells, with two columns for each scenario: today's, and the design's.
type partTrips struct {
	headings []string
	trips    map[string][]float64
}

func (r Report) tripsByPart() partTrips {
	scenarios := review.Scenarios(r.Plant, r.Solution())
	t := partTrips{trips: map[string][]float64{}}
	add := func(heading string, s *design.Solution, scenario plant.Scenario) {
		column := len(t.headings)
		t.headings = append(t.headings, heading)
		if s == nil {
			return
		}
		for move := range flow.New(r.Plant, s.Design).Under(scenario).Moves() {
			if t.trips[move.Part] == nil {
				t.trips[move.Part] = make([]float64, 2*len(scenarios))
			}
			if move.LeavesCell() {
				t.trips[move.Part][column] += move.Traffic
			}
		}
	}
	for _, scenario := range scenarios {
		add("today: "+scenario.Name, r.TodaysShop, scenario)
		add("design: "+scenario.Name, r.Solution(), scenario)
	}
	return t
}

func (t partTrips) rows() [][]any {
	rows := [][]any{tables.Headings(append([]string{"part"}, t.headings...)...)}
	for _, part := range slices.SortedFunc(maps.Keys(t.trips), plant.CompareNames) {
		row := []any{part}
		if part == "" {
			row[0] = "(from-to chart)"
		}
		for _, trips := range t.trips[part] {
			row = append(row, trips)
		}
		rows = append(rows, row)
	}
	return rows
}

// total is a formula that adds up a column. Where that would not give the stored figure, as for a plant
// with no cells table, it is the figure alone.
func (t partTrips) total(column int, stored float64) any {
	if column >= len(t.headings) || len(t.trips) == 0 {
		return stored
	}
	sum := 0.0
	for _, trips := range t.trips {
		sum += trips[column]
	}
	letters, err := excelize.ColumnNumberToName(column + 2)
	if err != nil || !solve.Near(sum, stored, solve.AgreementTolerance) {
		return stored
	}
	return formula(stored, "SUM('%s'!%s2:%[2]s%d)", tripsSheet, letters, len(t.trips)+1)
}
