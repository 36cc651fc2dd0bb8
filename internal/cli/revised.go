package cli

import (
	"strings"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/report"
)

// printRevised tells what a new revision changed, and how the approved designs fare on it.
func (c *console) printRevised(r app.Imported) {
	c.warn(r.Warnings)
	var verb string
	switch {
	case r.Changed && r.DryRun:
		verb = " would be made"
	case r.DryRun:
		verb = " would be unchanged"
	case !r.Changed:
		verb = " is unchanged"
	}
	c.sayf("%s@%d%s: %s", r.Plant, r.Revision, verb, report.Size(r.Summary))
	for _, change := range r.Changes {
		c.sayf("  %-9s  %s", change.Table, countsOf(change))
	}
	for _, drift := range r.Drift {
		c.printDrift("approved "+drift.Design, drift)
		c.sayEach("  ", report.OverloadAlerts(drift.Overloads))
		c.briefSection(report.DriftByCell(drift))
	}
}

func countsOf(change plant.Change) string {
	var counts []string
	count := func(rows int, what string) {
		if rows > 0 {
			counts = append(counts, report.Text(rows)+" "+what)
		}
	}
	count(change.Added, "added")
	count(change.Changed, "changed")
	count(change.Removed, "removed")
	return strings.Join(counts, ", ")
}

func (c *console) printDrift(subject string, d app.Drift) {
	if d.After == nil {
		c.sayf("%s cannot serve these data: %s", subject, d.Reason)
	} else {
		c.sayf("%s: %s %s on its own data, %s on these (%s)",
			subject, d.Goal, report.Amount(d.Before, d.Unit), report.Number(*d.After), report.Signed(*d.After-d.Before))
	}
	if d.Payoff != nil {
		c.sayf("  %s", report.Payoff(*d.Payoff))
	}
	c.sayEach("  it breaks a rule: ", d.BrokenRules)
	if len(d.Added) > 0 {
		c.sayf("  machines that it does not know: %s", fault.List(d.Added))
	}
	if len(d.Removed) > 0 {
		c.sayf("  machines that are gone: %s", fault.List(d.Removed))
	}
}
