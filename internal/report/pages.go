package report

// The pages of the web application that are not a whole report.

import (
	"fmt"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/solve/money"
)

func titled(title string, t Table) Section {
	t.Title = title
	return Section{Table: t}
}

func pageOf(answer Answer, sections ...Section) Page {
	return Page{Answer: answer, Sections: forPage(withContent(sections))}
}

// Gist says in one line what a version achieves.
func Gist(brief app.Brief) string {
	s := brief.Figures
	saving, isKnown := s.Metrics[money.YearlySaving]
	if !s.HasMoney() || !isKnown {
		return capital(brief.Goal) + ": " + Score(brief.Objective, brief.Unit)
	}
	currency := s.Unit(money.Outlay)
	outlay := s.Metrics[money.Outlay]
	switch {
	case saving == 0 && outlay == 0:
		return "Saves nothing, and costs nothing"
	case saving < 0:
		return "Costs " + sum(math.Abs(saving), currency) + " a year more, after an outlay of " + sum(outlay, currency)
	default:
		return "Saves " + sum(saving, currency) + " a year for an outlay of " + sum(outlay, currency)
	}
}

// ComparisonPage sets the two designs of a dossier's comparison side by side.
func (r Report) ComparisonPage() Page {
	c := *r.Comparison
	earlier := c.Before
	if earlier == app.Today {
		earlier = "today's shop"
		r.BeforeName = earlier
	}
	answer := Answer{
		Figures: []Figure{
			{Key: "objective_before", Label: earlier, Value: inList(c.ObjectiveBefore), Unit: c.Earlier.Unit},
			{Key: "objective_after", Label: c.After, Value: inList(c.ObjectiveAfter), Unit: c.Later.Unit},
		},
	}
	switch {
	case len(c.ScoredDifferently) > 0:
		answer.Headline = "These two are scored in different ways"
		answer.Notes = Effects(c)
	case r.Before != nil && Number(*c.DataEffect) == "0":
		answer.Headline = "The " + c.Later.Goal + " is " + r.saving()
	default:
		answer.Headline = "The two were made for different data"
		answer.Notes = Effects(c)
	}
	if len(c.ScoredDifferently) == 0 {
		answer.Figures = append(answer.Figures, Figure{Label: "change", Value: Change(inList(c.ObjectiveAfter - c.ObjectiveBefore)), Unit: c.Later.Unit})
	}
	answer.Figures = append(answer.Figures, Figure{Label: "machines affected", Value: len(c.Changes)})
	return pageOf(answer,
		pictured("Side by side", r.MainPictures()...),
		Section{Table: changesByCell(c.Changes, c.Earlier.Solution.Design, c.Later.Solution)},
		titled("Measures that change", MeasureChanges(c)),
		titled("Parts that change", PartChanges(c)),
	)
}

// DriftPage is the report of a version on other data, which first says what those have done to it.
func (r Report) DriftPage() Page {
	page := r.Page()
	drift := *r.Outcome.Drift
	page.Alerts = append(ruleAlerts(drift), page.Alerts...)
	drift.BrokenRules = nil
	page.Notes = append(DriftLines(drift), page.Notes...)
	page.Sections = slices.Concat(withContent([]Section{titled("What the new data do to each cell", DriftByCell(drift))}), page.Sections)
	return page
}

// DriftLines say how a design fares on other data.
func DriftLines(d app.Drift) []string {
	lines := []string{"cannot serve these data: " + d.Reason}
	if d.After != nil {
		lines[0] = fmt.Sprintf("%s %s on its own data, %s on these (%s)", d.Goal, Amount(d.Before, d.Unit), Number(*d.After), Signed(*d.After-d.Before))
	}
	if d.Payoff != nil {
		lines = append(lines, Payoff(*d.Payoff))
	}
	lines = append(lines, ruleAlerts(d)...)
	if len(d.Added) > 0 {
		lines = append(lines, "machines that it does not know: "+fault.List(d.Added))
	}
	if len(d.Removed) > 0 {
		lines = append(lines, "machines that are gone: "+fault.List(d.Removed))
	}
	return lines
}

func ruleAlerts(d app.Drift) []string {
	var alerts []string
	for _, rule := range d.BrokenRules {
		alerts = append(alerts, "it breaks a rule: "+rule)
	}
	return alerts
}

// PhasesPage has a row for each phase in its first table.
func PhasesPage(phases app.Phases) Page {
	if len(phases.Phases) == 0 {
		return pageOf(Answer{Headline: "This design moves and buys nothing"})
	}
	summary := titled("What each phase costs and saves", Phases(phases.Plan, phases.Target.Solution))
	summary.isWhole = true
	summary.Pictures = []*Picture{Of(&app.Dossier{Outcome: &phases.Target, Ladder: phases.Plan}).drawLadder()}
	work := titled("What each phase does", PhaseWork(phases.Plan))
	work.isWhole = true
	return pageOf(Answer{Headline: "From today's shop in " + Count(len(phases.Phases), "phase")}, summary, work)
}

// MachinePage says why a machine stands where it does.
func MachinePage(e app.MachineExplanation) Page {
	return pageOf(Answer{Notes: MachinePlaces(e)},
		titled("What it would cost elsewhere", MachineAlternatives(e)),
		titled("Its trips with each cell", MachineTrips(e)),
	)
}

// PartPage says which cell suits a part.
func PartPage(e app.PartExplanation) Page {
	return pageOf(Answer{Notes: []string{PartPlace(e)}}, titled("The cells, best first", PartHomes(e)))
}

// LeadTimePage shows a series of simulations that are done, the last one in full.
func LeadTimePage(series app.Simulations) Page {
	return pageOf(Answer{}, Of(&app.Dossier{Assessments: series}).InApplication().leadTimeSections()...)
}

// Gist is a simulation's result, or its failure, in a few words.
func (l LeadTime) Gist() string {
	switch {
	case l.Error != nil:
		return *l.Error
	case l.Result == nil:
		return ""
	case l.LeadTimeHours == nil:
		return verdictOf(l.Simulation)
	case l.Against == nil:
		return hours(l.LeadTimeHours.Mean)
	default:
		return hours(l.LeadTimeHours.Mean) + ", " + verdictOf(l.Simulation)
	}
}
