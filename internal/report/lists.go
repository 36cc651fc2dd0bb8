package report

import (
	"fmt"
	"math"
	"strings"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
)

// Plants lists the plants.
func Plants(plants []app.Plant) Table {
	t := NewTable("", "plant", "revision", "machines", "parts", "designs", "changed", "state")
	for _, p := range plants {
		state := ""
		if p.Archived {
			state = "archived"
		}
		t.Add(p.Plant, p.Number, p.Machines, p.Parts, p.Designs, When(p.CreatedAt), state)
	}
	return t.Tidy()
}

// Log lists revisions, each with its versions below it.
func Log(entries []app.LogEntry) Table {
	t := NewTable("", "reference", "when", "author", "what", "message")
	for _, entry := range entries {
		t.Add(entry.Ref(), When(entry.CreatedAt), entry.Author, Size(entry.Summary), entry.Message)
		for _, version := range entry.Versions {
			what := version.Goal + " " + Amount(version.Objective, version.Unit)
			if version.Optimal {
				what += ", optimal"
			}
			if version.Optimal && version.ProofScope != nil {
				what += " within limits"
			}
			if version.Approved {
				what += ", approved"
			}
			t.Add("  "+version.Design, When(version.CreatedAt), version.Author, what, version.Message)
		}
	}
	return t.Tidy()
}

// Runs lists runs of any kind.
func Runs(runs []app.Outcome) Table {
	t := NewTable("", "run", "revision", "problem", "algorithm", "state", "stop", "objective", "bound", "unit", "seconds", "design", "sweep")
	for _, o := range runs {
		state := o.State
		if o.Postponed {
			state += " for " + When(*o.DueAt)
		}
		if o.Trouble != nil {
			state += ", held up"
		}
		if o.HasPins() {
			state += ", with pins" // which its proof and its bound rest on
		}
		var sweep, unit string
		if o.Sweep != nil {
			sweep = app.SweepRef(*o.Sweep)
		}
		if o.Objective != nil {
			unit = unitCell(o.Unit)
		}
		t.Add(fmt.Sprint(*o.Run), o.RevisionRef(), o.Problem, o.Algorithm, state, cellOf(o.Stop), o.Objective, o.Bound, unit, secondsOf(o), o.Design, sweep)
	}
	return t.Tidy()
}

// secondsOf is a run's time to a hundredth of a second.
func secondsOf(o app.Outcome) any {
	if o.Seconds == nil {
		return nil
	}
	return math.Round(100**o.Seconds) / 100
}

// Algorithms lists those of a problem, indented.
func Algorithms(problem app.Problem) Table {
	t := NewTable("", "  algorithm", "method", "a node is")
	for _, algorithm := range problem.Details.Algorithms {
		t.Add("  "+algorithm.Name, algorithm.Summary, algorithm.Node)
	}
	return t
}

// Flags lists those of a problem, indented.
func Flags(problem app.Problem) Table {
	t := NewTable("", "  flag", "default", "meaning", "only for")
	for _, flag := range problem.Details.Flags {
		help := flag.Help
		if flag.Kind == solve.Choice {
			help += ": " + strings.Join(flag.Choices, ", ")
		}
		t.Add("  --"+flag.Name, flag.Default, help, strings.Join(flag.Algorithms, ", "))
	}
	return t.Tidy()
}

// Sizes counts the rows of each table that a plant has.
func Sizes(p *plant.Plant) Table {
	t := NewTable("Tables", "table", "rows")
	for _, table := range plant.Tables {
		if table.Len(p) > 0 {
			t.Add(table.Name, table.Len(p))
		}
	}
	return t
}

// Today lists the cells of the shop as it stands.
func (r Report) Today() Table {
	today, known := design.Today(r.Plant)
	if !known {
		return Table{}
	}
	t := Cells(&design.Solution{Design: today})
	t.Note = "inter-cell traffic today: " + Amount(flow.Traffic(r.Plant, today), design.Trips)
	return t
}

// FromTo lists the traffic from each machine to each other.
func FromTo(p *plant.Plant) Table {
	t := NewTable("From-to chart", "from", "to", "traffic")
	for _, link := range flow.Routed(p).Links() {
		t.Add(link.From.Machine, link.To.Machine, link.Traffic)
	}
	return t
}
