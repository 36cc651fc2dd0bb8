package cli

import (
	"strings"

	"github.com/cellwright/cellwright/internal/app"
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
	lines := report.DriftLines(d)
	if d.After != nil {
		subject += ":"
	}
	c.sayf("%s %s", subject, lines[0])
	c.sayEach("  ", lines[1:])
}
