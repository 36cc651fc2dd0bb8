// Package money weighs an outlay now against a cost in each year to come, for the problems that
// change a shop as it stands:
//
//	present cost = outlay + yearly cost × Σ t = 1..years of (1 + rate)^−t
package money

import (
	"math"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/solve"
)

// Flags returns the flags that [Read] reads. A --from version of the named problems hands them down.
func Flags(inheritFrom ...string) []solve.Flag {
	flags := []solve.Flag{
		{Name: "trip-cost", Kind: solve.Float, Scores: true, Help: "cost of one trip between cells"},
		{Name: "years", Kind: solve.Int, Min: 1, Max: 100, Default: "5", Scores: true, Help: "years over which savings count"},
		{Name: "discount-rate", Kind: solve.Float, Max: 1, Default: "0", Scores: true, Help: "yearly rate at which later money counts less, such as 0.08"},
		{Name: "periods-per-year", Kind: solve.Float, Min: 0.01, Max: 1e4, Default: "1", Scores: true, Help: "how often in a year the demand recurs, such as 12 if it is a month's"},
		{Name: "scenario", Kind: solve.Text, Scores: true, Help: "the one forecast to use; if absent all, by their weights"},
		{Name: solve.CurrencyFlag, Kind: solve.Text, Help: "label for money, such as EUR"},
	}
	for i := range flags {
		flags[i].InheritFrom = inheritFrom
	}
	return flags
}

// Assumptions are the values of [Flags].
type Assumptions struct {
	TripCost       float64
	Years          int
	DiscountRate   float64
	PeriodsPerYear float64
	Scenario       string // empty for all
	Currency       string
}

// Read takes the assumptions from checked flags.
func Read(params solve.Params) Assumptions {
	return Assumptions{
		TripCost:       params.Float("trip-cost"),
		Years:          params.Int("years"),
		DiscountRate:   params.Float("discount-rate"),
		PeriodsPerYear: params.Float("periods-per-year"),
		Scenario:       params["scenario"],
		Currency:       params[solve.CurrencyFlag],
	}
}

// Annuity is what one unit of money at the end of each year is worth now.
func (a Assumptions) Annuity() float64 {
	sum := 0.0
	for year := 1; year <= a.Years; year++ {
		sum += a.Discount(year)
	}
	return sum
}

// Discount is what one unit of money at the end of a year is worth now.
func (a Assumptions) Discount(year int) float64 { return math.Pow(1+a.DiscountRate, -float64(year)) }

// The keys of the metrics that [Assumptions.Appraise] gives.
const (
	Outlay          = "outlay"
	YearlySaving    = "yearly_saving"
	NetPresentValue = "net_present_value"
	PaybackYears    = "payback_years"
)

// Measures describe those metrics.
var Measures = []design.Measure{
	{Key: YearlySaving, Unit: design.MoneyAYear, Sense: design.Maximise},
	{Key: Outlay, Unit: design.Money, Sense: design.Minimise},
	{Key: PaybackYears, Unit: design.Years, Sense: design.Minimise},
	{Key: NetPresentValue, Unit: design.Money, Sense: design.Maximise},
}

// Appraise gives the metrics of a change. todayOutlay is what the shop must spend even if nothing
// changes, so only the rest of the outlay has to pay back. The payback is the simple one, with no
// discounting, and is left out where nothing is saved.
func (a Assumptions) Appraise(outlay, todayOutlay, yearlySaving float64) map[string]float64 {
	extra := outlay - todayOutlay
	metrics := map[string]float64{
		Outlay:          solve.Tidy(outlay),
		YearlySaving:    solve.Tidy(yearlySaving),
		NetPresentValue: solve.Tidy(yearlySaving*a.Annuity() - extra),
	}
	if yearlySaving > 0 {
		metrics[PaybackYears] = solve.Tidy(max(0, extra) / yearlySaving)
	}
	return metrics
}
