package report

// This file puts a simulation in words. Its tables are in leadtime_tables.go.

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/sim"
	"github.com/cellwright/cellwright/internal/solve"
)

// LeadTime renders a simulation. All its methods but Status need one that is done.
type LeadTime struct{ app.Simulation }

const (
	// significantDigits of a simulated figure are more than its interval deserves at the default precision.
	significantDigits = 3
	mostDecimals      = 3
)

// decimalScale is 10 to the number of decimals that are shown of a simulated figure of some size.
func decimalScale(size float64) float64 {
	decimals := significantDigits - 1 - math.Floor(math.Log10(math.Abs(size)))
	return math.Pow(10, min(max(0, decimals), mostDecimals))
}

// simulated rounds a figure to what a simulation can know of it.
func simulated(x float64) float64 { return partOf(x, x) }

// partOf rounds a part of a figure, or a change in it, to the decimals of the whole.
func partOf(whole, part float64) float64 {
	scale := decimalScale(whole)
	return math.Round(part*scale) / scale
}

func hours(x float64) string { return Number(simulated(x)) + " hours" }

// margin rounds a half width up to the last decimal that is shown of its mean.
func margin(e sim.Estimate) float64 {
	if e.HalfWidth < negligible*max(1, math.Abs(e.Mean)) {
		return 0
	}
	scale := decimalScale(max(math.Abs(e.Mean), e.HalfWidth))
	return math.Ceil(e.HalfWidth*scale) / scale
}

func withMargin(e sim.Estimate) string { return Number(simulated(e.Mean)) + " ± " + Number(margin(e)) }

// wholePercent writes a share that is itself an estimate or an assumption.
func wholePercent(share float64) string { return Number(math.Round(100*share)) + "%" }

// sideName names a version by its reference, and a revision as the shop that it describes.
func (l LeadTime) sideName(ref string) string {
	switch {
	case app.IsVersion(ref):
		return ref
	case ref == app.Revision{Plant: l.Plant, Number: l.Revision}.Ref():
		return "today's shop"
	default:
		return "the shop of " + ref
	}
}

func (l LeadTime) name() string      { return l.sideName(l.Ref) }
func (l LeadTime) otherName() string { return l.sideName(*l.AgainstRef) }

// Status says what was simulated, and how far that has got.
func (l LeadTime) Status() string {
	subject := l.Ref
	if l.AgainstRef != nil {
		subject += " against " + l.otherName()
	}
	switch {
	case l.Postponed:
		return subject + " is queued for " + When(l.DueAt)
	case l.Result == nil && l.State == app.Failed:
		return subject + " has failed"
	case l.Result == nil:
		return subject + " is " + l.State
	case l.Replications == 0:
		return subject
	default:
		return fmt.Sprintf("%s, %s orders in %s, %.1f s", subject, Number(float64(l.Orders)), Count(l.Replications, "replication"), l.Seconds)
	}
}

// Findings are the verdict, and what would change it.
func (l LeadTime) Findings() []string {
	findings := []string{l.verdict()}
	if l.Against == nil {
		return findings
	}
	if even := l.Against.BreakEven; even != nil {
		findings = append(findings, l.setupBreakEven(*even))
		if even.MoveHours != nil {
			findings = append(findings, fmt.Sprintf(
				"It would break even if a move between cells took %s (--move-hours), for its orders make %s such moves instead of %s.",
				hours(*even.MoveHours), Number(simulated(l.MovesPerOrder)), Number(simulated(l.Against.MovesPerOrder))))
		}
	}
	if l.Against.Verdict == sim.Slower && l.givesCellsNoCredit() {
		findings = append(findings, "So far moves take no time, families save no setups and batches do not overlap, which leaves out what cells are built for. "+
			"Give the plant's own --move-hours, --family-setup and --overlap.")
	}
	return findings
}

func (l LeadTime) givesCellsNoCredit() bool {
	p := l.Parameters
	return p.Float(sim.MoveHoursFlag) == 0 && p.Float(sim.FamilySetupFlag) == 1 && !p.Bool(sim.OverlapFlag)
}

// verdict is the result in a sentence or two.
func (l LeadTime) verdict() string {
	if l.Against == nil {
		return l.alone(l.name(), l.Performance)
	}
	against := l.Against
	if against.Verdict == sim.Overloaded {
		return l.alone(l.name(), l.Performance) + " " + l.alone(l.otherName(), against.Performance)
	}
	after := l.LeadTimeHours.Mean
	before := against.LeadTimeHours.Mean
	if against.Verdict == sim.NotSignificant {
		return fmt.Sprintf("The difference in lead time is not significant: %s against %s in %s, or %s ± %s hours.",
			hours(after), Number(simulated(before)), l.otherName(), Signed(simulated(against.Difference.Mean)), Number(margin(*against.Difference)))
	}
	gap := sim.Estimate{Mean: math.Abs(against.Difference.Mean), HalfWidth: against.Difference.HalfWidth}
	return fmt.Sprintf("%s is %s than %s, by %s hours (%s): an order takes %s instead of %s, and %s orders are in progress instead of %s.",
		sentenceStart(l.name()), against.Verdict, l.otherName(), withMargin(gap), Share(gap.Mean/before),
		hours(after), Number(simulated(before)), Number(simulated(l.WIPOrders.Mean)), Number(simulated(against.WIPOrders.Mean)))
}

// sentenceStart gives a capital to words, but not to a reference.
func sentenceStart(name string) string {
	if strings.Contains(name, " ") {
		return capital(name)
	}
	return name
}

// alone describes one side.
func (l LeadTime) alone(name string, p sim.Performance) string {
	if p.LeadTimeHours != nil {
		return fmt.Sprintf("In %s an order takes %s hours, and %s orders are in progress.", name, withMargin(*p.LeadTimeHours), withMargin(*p.WIPOrders))
	}
	var overloaded Names
	for _, station := range rankStations(p) {
		if station.Overloaded {
			overloaded = append(overloaded, stationName(station.Machine, station.Cell)+" ("+overload(station)+")")
		}
	}
	return fmt.Sprintf("%s cannot keep up, and so has no lead time. Overloaded: %s.", sentenceStart(name), Text(overloaded))
}

func overload(station sim.Station) string {
	switch {
	case station.Utilisation == nil:
		return "no machine"
	case *station.Utilisation < 1-negligible:
		return "orders pile up"
	default:
		return Share(*station.Utilisation).String()
	}
}

func stationName(machine, cell string) string {
	if cell == "" {
		return machine
	}
	return machine + " in " + cell
}

func (l LeadTime) setupBreakEven(even sim.BreakEven) string {
	switch {
	case even.FamilySetup != nil:
		needed := math.Floor(100**even.FamilySetup) / 100
		return fmt.Sprintf("It would break even if an order saved %s of its setup after one of the same family (--family-setup %s).",
			wholePercent(1-needed), Number(needed))
	case even.DifferenceAtBest != nil && *even.DifferenceAtBest > 0:
		return fmt.Sprintf("No setup saving would break even: with no setup at all after an order of the same family, it is still %s slower.",
			hours(*even.DifferenceAtBest))
	default:
		return "The time ran out before the setup saving that would break even was found."
	}
}

// AssumptionsInBrief is the assumptions as one line of flags.
func (l LeadTime) AssumptionsInBrief() string {
	assumed := maps.Clone(l.Parameters)
	assumed[sim.PeriodHoursFlag] = strconv.FormatFloat(l.PeriodHours, 'f', -1, 64)
	delete(assumed, sim.PrecisionFlag)
	return "Hours are working hours, and ± is a 95% interval. Assumed: " + Shell(assumed.Args())
}

// departures are the assumptions that are not the defaults.
func (l LeadTime) departures() string {
	changed := solve.Params{}
	for _, flag := range sim.Flags {
		if flag.Name != sim.PrecisionFlag && l.Parameters[flag.Name] != flag.Default {
			changed[flag.Name] = l.Parameters[flag.Name]
		}
	}
	if len(changed) == 0 {
		return "the default assumptions"
	}
	return Shell(changed.Args())
}

// assessment is the simulation that a report shows in full: the newest.
func (r Report) assessment() (LeadTime, bool) {
	if len(r.Assessments) == 0 {
		return LeadTime{}, false
	}
	return LeadTime{r.Assessments[len(r.Assessments)-1]}, true
}

// leadTimeAdvice is what the head of a report says of delivery: what was simulated, and where the design will queue.
func (r Report) leadTimeAdvice() []string {
	var advice []string
	if l, assessed := r.assessment(); assessed {
		line := fmt.Sprintf("Lead time, in simulation %d with %s: %s", l.Number, l.departures(), l.verdict())
		if slices.ContainsFunc(r.Assessments, func(s app.Simulation) bool { return verdictOf(s) != verdictOf(l.Simulation) }) {
			line += fmt.Sprintf(" That depends on the assumptions: see simulations %d..%d.", r.Assessments[0].Number, l.Number)
		}
		advice = append(advice, line)
	}
	return append(advice, r.crowdingAdvice()...)
}

// mostCrowded stations are named.
const mostCrowded = 3

func (r Report) crowdingAdvice() []string {
	crowding := r.Outcome.Crowding
	if crowding == nil {
		return nil
	}
	var places []string
	for _, s := range crowding.Stations[:min(mostCrowded, len(crowding.Stations))] {
		places = append(places, fmt.Sprintf("%s (%s busy) for about %s instead of %s",
			stationName(s.Machine, s.Cell), wholePercent(s.Utilisation), hours(s.WaitHours), Number(simulated(s.PooledWaitHours))))
	}
	if others := len(crowding.Stations) - len(places); others > 0 {
		places = append(places, "and at "+Count(others, "other place"))
	}
	advice := []string{fmt.Sprintf("Warning: divided work centres will queue. Orders wait at %s. In all, dividing them takes the lead time from about %s to %s, before any gain from the cells.",
		strings.Join(places, "; "), Number(simulated(crowding.PooledHours)), hours(crowding.LeadTimeHours))}

	remedy := r.crowdingRemedy(crowding.Relief)
	if r.Outcome.Design != nil && len(r.Assessments) == 0 {
		remedy += " To measure the lead time: " + r.way("simulate it, under Lead time.", "simulate", *r.Outcome.Design, "--against", app.Today)
	}
	return append(advice, remedy)
}

// crowdingRemedy advises a lower limit only with what it would cost, and where it would work.
func (r Report) crowdingRemedy(relief sim.Relief) string {
	const otherwise = "keep the work centre whole with a pin rule, or add a machine where it queues"
	limit := fmt.Sprintf("--%s %s", app.MaxUtilisationFlag, Number(relief.MaxUtilisation))
	switch {
	case !relief.Helps:
		return fmt.Sprintf("Avoiding that would take %s, which the machines owned cannot usefully meet, so a lower limit is no remedy. For %s, %s.",
			limit, Text(Names(relief.Unrelieved)), otherwise)
	case relief.MaxUtilisation >= r.Outcome.Parameters.Float(app.MaxUtilisationFlag):
		return "These are already meant to keep to " + limit + ", so a lower limit is no remedy: " + otherwise + "."
	}
	remedy := "Solving with " + limit + " would avoid queues this long"
	if len(relief.Unrelieved) > 0 {
		remedy += ", except at " + Text(Names(relief.Unrelieved))
	}
	remedy += ". It would leave less to save"
	var bought Names
	cost := 0.0
	for _, purchase := range relief.Purchases {
		bought = append(bought, several(purchase.Count, purchase.Machine))
		cost += purchase.Cost
	}
	switch {
	case bought != nil:
		return fmt.Sprintf("%s and, since it holds for every machine in every forecast, force purchases of %s: %s. It may well be cheaper to %s.",
			remedy, sum(cost, r.currency()), Text(bought), otherwise)
	case len(relief.Unrelieved) > 0:
		return remedy + ", but force no purchase. For the rest, " + otherwise + "."
	default:
		return remedy + ", but force no purchase."
	}
}
