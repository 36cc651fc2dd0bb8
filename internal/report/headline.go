package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/review"
	"github.com/cellwright/cellwright/internal/solve"
)

// Answer is what a report leads with.
type Answer struct {
	Headline string
	Detail   string
	Figures  []Figure
	Alerts   []string // what is wrong with the design
	Notes    []string // its assumptions, and advice
}

// Figure is one of the numbers of an answer. Key names it in the JSON, if it is there.
type Figure struct {
	Key   string
	Label string
	Value any // a cell
	Unit  design.Unit
}

func (r Report) answer() Answer {
	switch {
	case r.Sweep != nil:
		return Answer{Headline: fmt.Sprintf("%s on %s", Count(len(r.Sweep), "run"), r.Revision.Ref()), Detail: sweepRange(r.Sweep)}
	case r.Outcome == nil:
		return Answer{Headline: "The plant as imported", Detail: r.Revision.Message, Figures: []Figure{
			{Key: "machines", Label: "machines", Value: r.Revision.Machines},
			{Key: "parts", Label: "parts", Value: r.Revision.Parts},
			{Key: "total_traffic", Label: "total traffic", Value: r.Revision.TotalTraffic, Unit: design.Trips},
		}}
	}
	a := r.objectiveAnswer()
	if r.leadsWithMoney() && r.Comparison == nil {
		a = r.moneyAnswer()
	}
	a = r.withMetres(a)
	if r.Solution().Facets.BusinessCase {
		a.Notes = []string{r.assumptions()}
	}
	a.Alerts = r.Alerts()
	a.Notes = append(a.Notes, r.Advice()...)
	return a
}

func (r Report) objectiveAnswer() Answer {
	o := r.Outcome
	a := Answer{
		Headline: capital(o.Goal) + " is " + Amount(*o.Objective, o.Unit),
		Detail:   "This is " + Proof(*o) + ".",
	}
	if r.Before != nil {
		a.Headline = capital(o.Goal) + " is " + r.saving()
		a.Figures = append(a.Figures, Figure{Label: r.BeforeName, Value: r.Before.Objective, Unit: o.Unit})
	}
	a.Figures = append(a.Figures, Figure{Key: "objective", Label: "this design", Value: *o.Objective, Unit: o.Unit})
	if o.Bound != nil {
		a.Figures = append(a.Figures, Figure{Key: "bound", Label: "proved bound", Value: *o.Bound, Unit: o.Unit})
	}
	a.Figures = append(a.Figures, Figure{Key: "cells", Label: "cells", Value: len(o.Cells)})
	if r.Before != nil || r.Comparison != nil {
		a.Figures = append(a.Figures, Figure{Label: "machines affected", Value: len(r.Changes)})
	}
	switch c := r.Comparison; {
	case c == nil:
	case len(c.ScoredDifferently) > 0 && c.Carried != nil:
		a.Detail += fmt.Sprintf(" %s was made under another %s, and is scored here as this design is.", c.Before, flagList(c.ScoredDifferently))
	case c.DataEffect != nil && Number(*c.DataEffect) != "0":
		a.Detail += fmt.Sprintf(" %s had %s on its own data: the data have changed that by %s, and this design by %s.",
			c.Before, Amount(c.ObjectiveBefore, o.Unit), Signed(*c.DataEffect), Signed(*c.DesignEffect))
	}
	return a
}

// Verdict is the lines that tell a terminal what a design achieves.
func (r Report) Verdict() []string {
	o := r.Outcome
	score := fmt.Sprintf("%s %s, %s", o.Goal, Amount(*o.Objective, o.Unit), Proof(*o))
	if r.leadsWithMoney() {
		score = fmt.Sprintf("%s %s, %s", o.Goal, sum(*o.Objective, o.Unit), Proof(*o))
		return []string{r.payback(), r.effect(), score, r.assumptions()}
	}
	lines := []string{score}
	if r.Before != nil {
		lines = append(lines, r.saving()+r.price())
	}
	if o.Solution.Facets.BusinessCase {
		lines = append(lines, r.assumptions())
	}
	return lines
}

// saving sets the design against what came before.
func (r Report) saving() string {
	before, after := r.Before.Objective, r.Solution().Objective
	if Number(before) == Number(after) {
		return "the same as " + r.BeforeName
	}
	direction := "less"
	if after > before {
		direction = "more"
	}
	difference := Number(math.Abs(after - before))
	if before > 0 {
		difference = Share(math.Abs(after-before) / before).String()
	}
	if r.Solution().HasMoney() {
		before = round(before)
	}
	return fmt.Sprintf("%s %s than the %s of %s", difference, direction, Amount(before, r.Outcome.Unit), r.BeforeName)
}

// price ends the sentence that [Report.saving] begins.
func (r Report) price() string {
	machines := Count(len(r.Changes), "machine")
	switch {
	case len(r.Changes) == 0:
		return ""
	case r.Solution().Facets.Selection:
		return ", with " + machines + " to buy, move or retire"
	case slices.ContainsFunc(r.Changes, func(change review.Change) bool { return change.Action == review.Add }):
		return ", with " + machines + " moved or bought"
	default:
		return ", with " + machines + " moved"
	}
}

// Proof says how good a design is known to be.
func Proof(o app.Outcome) string {
	scope := ""
	if o.ProofScope != nil {
		scope = " for " + *o.ProofScope
	}
	switch {
	case o.Drift != nil:
		return "made for other data, so nothing is proved"
	case o.Check != nil && !o.Verified:
		return "claimed optimal" + scope + ", but its certificate was refused"
	case o.Verified && scope == "":
		return "proved optimal, and verified: no better design exists"
	case o.Verified:
		return "proved optimal" + scope + ", and verified"
	case o.IsOptimal() && scope == "":
		return "proved optimal: no better design exists"
	case o.IsOptimal():
		return "proved optimal" + scope
	case o.Gap != nil && *o.Bound != 0:
		bound := *o.Bound
		if o.Solution != nil && o.Solution.HasMoney() {
			bound = math.Floor(bound)
		}
		return fmt.Sprintf("at most %s from the best%s (bound %s)", Share(*o.Gap), scope, Number(bound))
	case len(o.Front) > 1:
		return fmt.Sprintf("one of %d trade-offs, none of them proved", len(o.Front))
	default:
		return "not proved: a better design may exist"
	}
}

// Effort tells who or what made a design.
func Effort(o app.Outcome) string {
	if o.Run == nil {
		return "saved by " + o.Author
	}
	text := fmt.Sprintf("run %d, %s", *o.Run, *o.Algorithm)
	if o.Nodes != nil {
		text += fmt.Sprintf(": %s in %.2f s", Count(int(*o.Nodes), "node"), *o.Seconds)
	}
	switch {
	case o.Stop != nil && (*o.Stop == solve.TimeLimit || *o.Stop == solve.NodeLimit):
		text += ", stopped by its budget"
	case o.Postponed:
		text += ", due " + When(*o.DueAt)
	}
	return text
}

// Alerts say what is wrong with a design, and so come before all else.
func (r Report) Alerts() []string {
	alerts := OverloadAlerts(r.Outcome.Overloads)
	if len(alerts) > 0 && !r.Plant.HasCounts() && !r.Solution().Facets.Selection {
		alerts = append(alerts, "each counts as one machine; if there are several, give the machines table a column called count")
	}
	if beyond := int(r.Solution().Metrics["machines_over_max_count"]); beyond > 0 {
		alerts = append(alerts, "the lines together need "+Count(beyond, "machine")+" more than max_count allows")
	}
	if r.Solution().Facets.Selection && r.Solution().Objective == 0 {
		alerts = append(alerts, "no cost is known, so any choice of machines is as good as this one; give the machines a fixed_cost")
	}
	return append(alerts, r.limitAlerts()...)
}

// limitAlerts name the machines that other data load beyond the limit that a design was made for, short of an overload.
func (r Report) limitAlerts() []string {
	limit := r.Outcome.Parameters.Float(app.MaxUtilisationFlag)
	if r.Outcome.Drift == nil || limit == 0 {
		return nil
	}
	var beyond Names
	for _, load := range review.PeakLoads(r.Plant, r.Solution()) {
		if share := load.Utilisation(); review.IsOverload(share/limit) && !review.IsOverload(share) {
			beyond = append(beyond, fmt.Sprintf("%s (%s)", stationName(load.Machine, load.Cell), Share(share)))
		}
	}
	if beyond == nil {
		return nil
	}
	return []string{fmt.Sprintf("on these data the load is above the limit of %s at %s", wholePercent(limit), Text(beyond))}
}

// mostAlerts of one kind are spelled out.
const mostAlerts = 5

// OverloadAlerts has a line for each of the worst overloads, and one that names the rest.
func OverloadAlerts(overloads []review.Overload) []string {
	var alerts []string
	var others Names
	for i, o := range overloads {
		if i >= mostAlerts {
			others = append(others, o.Machine)
			continue
		}
		alert := "overloaded: " + several(o.Count, o.Machine)
		if o.Cell != "" {
			alert += " in cell " + o.Cell
		}
		alert += fmt.Sprintf(" at %s, with %s hours of work for %s", Share(o.Utilisation), Text(Rounded(o.Hours)), Text(Rounded(o.Capacity)))
		if o.Scenario != "" {
			alert += " in scenario " + o.Scenario
		}
		alerts = append(alerts, alert)
	}
	if others != nil {
		alerts = append(alerts, "overloaded too: "+Text(others))
	}
	return alerts
}

// Advice says what would make a better question.
func (r Report) Advice() []string {
	return slices.Concat(r.leadTimeAdvice(), r.sprawlAdvice(), r.monumentAdvice())
}

// sprawlAdvice warns where a plan saves moves by leaving a cell scattered, and still counts its trips as inside it.
func (r Report) sprawlAdvice() []string {
	s := r.Solution()
	if !s.Facets.Building || !s.HasMoney() {
		return nil
	}
	var cells Names
	for _, sprawl := range review.Sprawls(s) {
		cells = append(cells, fmt.Sprintf("%s (%.0f m long, with a gap of %.0f m)", sprawl.Cell, sprawl.Length, sprawl.Hole))
	}
	if cells == nil {
		return nil
	}
	return []string{"Some machines stay far from the rest of their cell, since at this cost of a metre moving them would not pay: " + Text(cells) +
		". Their trips still count as inside the cell. If they would need a truck, raise --metre-cost, or leave it out for compact cells."}
}

func (r Report) monumentAdvice() []string {
	monuments := r.Outcome.Monuments
	if len(monuments) == 0 {
		return nil
	}
	var visited, rules Names
	for _, m := range monuments {
		visited = append(visited, fmt.Sprintf("%s (%d of %d)", m.Machine, m.Families, m.Of))
		rules = append(rules, `"`+m.Rule+`"`)
	}
	command := r.way("add it under Data", "rule", "add", r.Revision.Plant, plant.Shared, monuments[0].Machine)
	remedy := "The rule " + Text(rules) + " would keep it outside all cells: "
	if len(monuments) > 1 {
		remedy = "The rules " + Text(rules) + " would keep them outside all cells. For the first: "
	}
	return []string{"Most families visit " + Text(visited) + ", and no one cell can keep that traffic.", remedy + command}
}
