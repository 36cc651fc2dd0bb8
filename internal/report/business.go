package report

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/review"
	"github.com/cellwright/cellwright/internal/solve/money"
)

// sum writes an amount of money, or any other whose decimals do not matter.
func sum(amount float64, unit design.Unit) string { return Amount(round(amount), unit) }

func (r Report) currency() design.Unit { return r.Solution().Unit(money.Outlay) }

// moneyAnswer leads with the decision.
func (r Report) moneyAnswer() Answer {
	s := r.Solution()
	metric := func(key, label string) Figure {
		return Figure{Label: label, Value: Rounded(s.Metrics[key]), Unit: s.Unit(key)}
	}
	a := Answer{
		Headline: r.decision(),
		Detail:   capital(r.effect()) + ". The " + r.Outcome.Goal + " of " + sum(s.Objective, r.Outcome.Unit) + " is " + Proof(*r.Outcome) + ".",
		Figures:  []Figure{metric(money.YearlySaving, "saving"), metric(money.Outlay, "outlay")},
	}
	if anyway := s.Metrics[todayOutlay]; anyway > 0 {
		a.Figures = append(a.Figures, Figure{Label: "of it beyond today's needs", Value: Rounded(s.Metrics[money.Outlay] - anyway), Unit: r.currency()})
	}
	if years, paysBack := s.Metrics[money.PaybackYears]; paysBack {
		a.Figures = append(a.Figures, Figure{Label: "payback", Value: duration(years)})
	}
	years := money.Read(r.Outcome.Parameters).Years
	a.Figures = append(a.Figures,
		metric(money.NetPresentValue, "net present value over "+Count(years, "year")),
		Figure{Key: "cells", Label: "cells", Value: len(s.Cells)})
	return a
}

// decision sets the saving against the outlay.
func (r Report) decision() string {
	s := r.Solution()
	saving, outlay := s.Metrics[money.YearlySaving], s.Metrics[money.Outlay]
	yearly := sum(math.Abs(saving), r.currency()) + " a year"
	spent := sum(outlay, r.currency())
	if anyway := s.Metrics[todayOutlay]; anyway > 0 {
		spent += ", which is " + sum(math.Abs(outlay-anyway), r.currency()) + moreOrLess(outlay-anyway) + " than today's shop must spend anyway"
	}
	switch {
	case saving == 0 && outlay == 0 && len(s.Relocations)+len(s.Purchases) == 0:
		return "Today's shop stays as it is"
	case saving < 0:
		return "Costs " + yearly + " more than today's shop, after an outlay of " + spent
	default:
		return "Saves " + yearly + " for an outlay of " + spent
	}
}

func moreOrLess(difference float64) string {
	if difference < 0 {
		return " less"
	}
	return " more"
}

// leadsWithMoney is false where there is no today's shop to have saved anything against.
func (r Report) leadsWithMoney() bool { return r.Solution().HasMoney() && r.TodaysShop != nil }

// payback is [Report.decision] with the payback and the net present value.
func (r Report) payback() string {
	s := r.Solution()
	text := strings.ToLower(r.decision()[:1]) + r.decision()[1:] + ": "
	if years, paysBack := s.Metrics[money.PaybackYears]; paysBack {
		text += "payback " + duration(years) + ", "
	}
	return text + "net present value " + sum(s.Metrics[money.NetPresentValue], r.currency())
}

func duration(years float64) string {
	const monthsInYear = 12
	switch {
	case years == 0:
		return "at once"
	case years < 1:
		return fmt.Sprintf("%.1f months", max(0.1, years*monthsInYear))
	default:
		return fmt.Sprintf("%.1f years", years)
	}
}

// effect says how many machines move or are bought, and what becomes of the trips or the metres.
func (r Report) effect() string {
	s := r.Solution()
	moved, bought := countChanges(s.Relocations, s.Purchases)
	text := "with " + Count(moved, "machine") + " moved"
	if bought > 0 {
		text += fmt.Sprintf(" and %d bought", bought)
	}
	key, what := "trips", "trips between cells"
	if s.Facets.Building {
		key, what = "metres", "metres travelled"
	}
	today, known := s.Metrics["today_"+key]
	if !known {
		return fmt.Sprintf("%s, there are %s %s in a period", text, Text(Rounded(s.Metrics[key])), what)
	}
	return fmt.Sprintf("%s, the %s go from %s to %s in a period", text, what, Text(Rounded(today)), Text(Rounded(s.Metrics[key])))
}

// assumptions states, in one sentence, all that the figures rest on besides the tables.
func (r Report) assumptions() string {
	s := r.Solution()
	params := r.Outcome.Parameters
	given := money.Read(params)
	var parts []string
	if params.Has("trip-cost") {
		parts = append(parts, "a trip between cells costs "+Amount(given.TripCost, r.currency()))
	}
	if params.Has("metre-cost") {
		parts = append(parts, "a metre costs "+Amount(params.Float("metre-cost"), r.currency()))
	}
	if s.HasMoney() {
		parts = append(parts, demandPeriod(given.PeriodsPerYear))
		parts = append(parts, fmt.Sprintf("savings count for %s, discounted by %s%% a year", Count(given.Years, "year"), Number(100*given.DiscountRate)))
	}
	if params.Has("max-utilisation") {
		parts = append(parts, "machines are loaded to at most "+Number(100*params.Float("max-utilisation"))+"%")
	}
	if today := s.Metrics[todayOutlay]; today > 0 {
		parts = append(parts, "today's shop must spend "+sum(today, r.currency())+" on capacity, so only the rest has to pay back")
	}
	if r.TodaysShop == nil {
		parts = append(parts, "today's shop is not known, so nothing is said to be moved or saved")
	}
	parts = append(parts, scenarioWeights(s.Scenarios))
	return "Assumed: " + strings.Join(parts, "; ") + "."
}

// todayOutlay is the key of the metric for what the shop must buy even if nothing moves.
const todayOutlay = "today_outlay"

func demandPeriod(periodsPerYear float64) string {
	if periodsPerYear == 1 {
		return "the demand is a year's"
	}
	return "the demand recurs " + Number(periodsPerYear) + " times a year"
}

func scenarioWeights(scenarios []design.Scenario) string {
	if len(scenarios) == 0 || len(scenarios) == 1 && scenarios[0].Name == plant.BaseScenario {
		return "no forecast is used"
	}
	var weights Names
	for _, scenario := range scenarios {
		weights = append(weights, fmt.Sprintf("%s (%.0f%%)", scenario.Name, 100*scenario.Weight))
	}
	return "the forecast is " + Text(weights)
}

// Payoff says whether a design is worth making on newer data.
func Payoff(p app.Payoff) string {
	figures := fmt.Sprintf("a saving of %s a year for an outlay of %s, and a net present value of %s",
		sum(p.YearlySaving, p.Currency), sum(p.Outlay, p.Currency), sum(p.NetPresentValue, p.Currency))
	switch {
	case p.Done:
		return "the shop now stands as this design has it"
	case p.Pays:
		return "it still pays: " + figures
	default:
		return "it no longer pays: " + figures
	}
}

func (r Report) businessSections() []Section {
	return []Section{
		{Table: r.relocations(), onPage: new(r.movesByCell())},
		{Table: r.purchases()},
		{Table: r.families()},
		{Table: r.scenarios()},
		{Table: r.ladder(), Pictures: []*Picture{r.drawLadder()}, aside: true},
	}
}

func (r Report) businessSummary() []Table {
	return []Table{r.movesByCell(), r.purchases(), r.families(), r.scenarios(), r.ladder()}
}

const (
	relocationsTitle = "Relocations"
	purchasesTitle   = "Purchases"
	scenariosTitle   = "Scenarios"
)

func (r Report) relocations() Table {
	t := NewTable(relocationsTitle, "machine", "count", "from", "to", withUnit("cost", r.currency()))
	for _, move := range r.Solution().Relocations {
		t.Add(move.Machine, move.Count, cellOrShared(move.From), cellOrShared(move.To), move.Cost)
	}
	return t
}

// movesByCell is [Report.relocations] with a row for each cell that takes machines in.
func (r Report) movesByCell() Table {
	t := NewTable("What moves", "into", "machines", withUnit("cost", r.currency()))
	byCell := map[string][]design.Relocation{}
	for _, move := range r.Solution().Relocations {
		byCell[move.To] = append(byCell[move.To], move)
	}
	for _, cell := range append(slices.Clone(r.Solution().Cells), design.Cell{}) {
		var items []string
		cost := 0.0
		for _, move := range byCell[cell.Name] {
			items = append(items, arrival(move))
			cost += move.Cost
		}
		if len(items) > 0 {
			t.Add(cellOrShared(cell.Name), strings.Join(items, ", "), nonZero(cost))
		}
	}
	return t.Tidy()
}

func (r Report) purchases() Table {
	t := NewTable(purchasesTitle, "buy", "count", "for", withUnit("cost", r.currency()))
	for _, purchase := range r.Solution().Purchases {
		t.Add(purchase.Machine, purchase.Count, cellOrShared(purchase.Cell), purchase.Cost)
	}
	return t
}

// families gives each cell's parts, how many of their trips it keeps, and its busiest machine.
func (r Report) families() Table {
	s := r.Solution()
	t := NewTable("Cells", "cell", "parts", "trips", "complete in cell", "busiest", utilisation, "machines", "chief parts")
	busiest := map[string]review.PeakLoad{}
	for _, load := range review.PeakLoads(r.Plant, s) {
		if load.Utilisation() > busiest[load.Cell].Utilisation() {
			busiest[load.Cell] = load
		}
	}
	for k, family := range review.Families(r.Plant, s) {
		var complete any
		if family.Trips > 0 {
			complete = Share(family.TripsComplete / family.Trips)
		}
		peak := busiest[family.Cell]
		t.Add(family.Cell, nonZero(family.Parts), nonZero(Rounded(family.Trips)), complete, peak.Machine, nonZero(Share(peak.Utilisation())),
			machinesOf(s.Cells[k], design.Facets{}), Names(family.Chief))
	}
	if len(s.Shared) > 0 {
		t.Add(sharedCell, nil, nil, nil, busiest[""].Machine, nonZero(Share(busiest[""].Utilisation())), sharedMachinesOf(s.Design), nil)
	}
	t.Note = "Trips are those of the cell's parts, and the chief parts make the most. A part is complete in its cell if it leaves it only for shared machines."
	return t.Tidy()
}

// scenarios tells how the design fares under each forecast, and under those that it was not made for.
func (r Report) scenarios() Table {
	s := r.Solution()
	t := NewTable(scenariosTitle, "scenario", "weight", "trips today", "trips", withUnit("saving a year", r.currency()), "highest utilisation", "overloaded")
	if len(r.Plant.Forecasts) == 0 {
		return t
	}
	overloaded := review.OverloadedByScenario(r.Plant, s)
	for _, scenario := range s.Scenarios {
		var saving, todayTrips any
		if r.leadsWithMoney() {
			saving = Rounded(scenario.YearlySaving)
		}
		if r.TodaysShop != nil {
			todayTrips = Rounded(scenario.TodayTrips)
		}
		t.Add(scenario.Name, Share(scenario.Weight), todayTrips, Rounded(scenario.Trips), saving,
			nonZero(Share(scenario.HighestUtilisation)), namesOrNone(overloaded[scenario.Name]))
		delete(overloaded, scenario.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(overloaded)) {
		t.Add(name, "not used", nil, nil, nil, nil, namesOrNone(overloaded[name]))
	}
	return t.Tidy()
}

func namesOrNone(names []string) Names {
	if len(names) == 0 {
		return Names{"none"}
	}
	return names
}
