package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/review"
	"github.com/cellwright/cellwright/internal/site"
)

// DiffHeadline sets two objectives side by side, and as a change only if they can be compared.
func DiffHeadline(c app.Comparison) string {
	before, after := c.Earlier, c.Later
	if len(c.ScoredDifferently) > 0 {
		return fmt.Sprintf("%s has %s %s, and %s has %s %s",
			c.Before, before.Goal, Amount(c.ObjectiveBefore, before.Unit), c.After, after.Goal, Amount(c.ObjectiveAfter, after.Unit))
	}
	return fmt.Sprintf("%s to %s: %s from %s to %s", c.Before, c.After, after.Goal, Number(c.ObjectiveBefore), Amount(c.ObjectiveAfter, after.Unit))
}

// Effects tells what the data did and what the design did, or why that cannot be told.
func Effects(c app.Comparison) []string {
	switch {
	case len(c.ScoredDifferently) > 0:
		lines := []string{"the objectives differ in " + flagList(c.ScoredDifferently) + ", so they cannot be compared"}
		if c.Carried != nil {
			lines = append(lines, fmt.Sprintf("scored as %s is, %s has %s", c.After, c.Before, Amount(c.Carried.Objective, c.Later.Unit)))
		}
		return lines
	case c.Carried == nil:
		return []string{"the old design cannot serve the new data: " + c.CannotServe}
	default:
		return []string{Signed(*c.DataEffect) + " from the data, had nothing moved", Signed(*c.DesignEffect) + " from the design"}
	}
}

const changesTitle = "Machines that move"

// MachineChanges lists the machines that move, come or go.
func MachineChanges(changes []review.Change, before design.Design, after *design.Solution) Table {
	t := NewTable(changesTitle, "machine", "change", "from", "to", "metres")
	for _, change := range labelCells(changes, before, after) {
		ofMachine, _ := verbsOf(change.Action, after.Facets)
		switch {
		case change.Action == review.Shift && change.Metres != nil && *change.Metres <= site.Tolerance:
			ofMachine = "is turned"
		case change.Action == review.Move && change.Metres == nil && after.Facets.Building && len(before.Placements) > 0:
			ofMachine = "stays, in another cell"
		}
		t.Add(change.Machine, ofMachine, change.From, change.To, change.Metres)
	}
	return t.Tidy()
}

// verbsOf says what a machine does, and what its cell does. Only a design that chooses its machines buys or retires them.
func verbsOf(action review.Action, facets design.Facets) (ofMachine, ofCell string) {
	chooses := facets.Selection || facets.BusinessCase
	switch {
	case action == review.Move:
		return "moves", "takes in"
	case action == review.Shift:
		return "is relocated", "shifts"
	case action == review.Add && chooses:
		return "buy", "buys"
	case action == review.Add:
		return "is new", "gains"
	case facets.Selection:
		return "retire", "retires"
	default:
		return "is gone", "loses"
	}
}

// changesByCell is [MachineChanges] with a row for each cell and kind of change.
func changesByCell(changes []review.Change, before design.Design, after *design.Solution) Table {
	type row struct{ cell, verb string }
	var rows []row
	items := map[row][]string{}
	changes = labelCells(changes, before, after)
	for len(changes) > 0 {
		change := changes[0]
		count := 1
		for count < len(changes) && changes[count] == change {
			count++
		}
		changes = changes[count:]

		item := several(count, change.Machine)
		if change.Action == review.Move {
			item += " from " + change.From
		}
		if change.Metres != nil {
			item += " by " + Amount(*change.Metres, design.Metres)
		}
		_, verb := verbsOf(change.Action, after.Facets)
		key := row{cmp.Or(change.To, change.From, sharedCell), verb}
		if items[key] == nil {
			rows = append(rows, key)
		}
		items[key] = append(items[key], item)
	}
	t := NewTable(changesTitle, "cell", "change", "machines")
	for _, key := range rows {
		t.Add(key.cell, key.verb, strings.Join(items[key], ", "))
	}
	return t
}

// labelCells writes the cells of changes as a reader needs them.
func labelCells(changes []review.Change, before design.Design, after *design.Solution) []review.Change {
	labels := misleadingNames(changes, before, after.Design)
	labelled := slices.Clone(changes)
	for i := range labelled {
		change := &labelled[i]
		change.To = cmp.Or(labels[change.To], change.To)
		if change.Action == review.Move {
			change.From = cellOrShared(change.From)
			change.To = cellOrShared(change.To)
		}
	}
	return labelled
}

// misleadingNames tells which cell each one was, where its name would mislead. Cells are
// matched by their machines, so one can move from Bay 4 to what is now called Bay 4.
func misleadingNames(changes []review.Change, before, after design.Design) map[string]string {
	labels := map[string]string{}
	if !before.IsPartition() || !after.IsPartition() {
		return labels
	}
	stayers := before.MachineCells()
	for _, change := range changes {
		if change.Action == review.Move {
			delete(stayers, change.Machine)
		}
	}
	for _, cell := range after.Cells {
		was := ""
		for _, machine := range cell.Machines {
			if k, stays := stayers[machine]; stays {
				was = before.Cells[k].Name
				break
			}
		}
		nameIsOld := slices.ContainsFunc(before.Cells, func(old design.Cell) bool { return old.Name == cell.Name })
		switch {
		case was != "" && was != cell.Name:
			labels[cell.Name] = cell.Name + " (was " + was + ")"
		case was == "" && nameIsOld:
			labels[cell.Name] = cell.Name + " (a new cell)"
		}
	}
	return labels
}

// PartChanges lists the parts that move, come, go or take another route.
func PartChanges(c app.Comparison) Table {
	t := NewTable("", "part", "change", "from", "to")
	for _, move := range c.MovedParts {
		t.Add(move.Name, "moves", move.From, move.To)
	}
	add := func(parts []string, change string) {
		for _, part := range parts {
			t.Add(part, change, nil, nil)
		}
	}
	add(c.AddedParts, "is new")
	add(c.RemovedParts, "is gone")
	add(c.ReroutedParts, "is rerouted")
	return t.Tidy()
}

// MeasureChanges lists the measures that differ.
func MeasureChanges(c app.Comparison) Table {
	t := NewTable("", "measure", "before", "after", "change", "unit")
	for _, measure := range c.Later.Solution.Measures {
		if shift := c.Metrics[measure.Key]; shift.Before != shift.After {
			t.Add(Label(measure.Key), shift.Before, shift.After, Change(shift.After-shift.Before), string(measure.Unit))
		}
	}
	return t
}

// RowChanges lists the rows in which two revisions differ.
func RowChanges(diff app.RevisionDiff) Table {
	t := NewTable("", "table", "row", "change", "before", "after")
	for _, change := range diff.Changes {
		t.Add(change.Table, change.Subject, change.Change, fieldsOf(change.Before), fieldsOf(change.After))
	}
	return t.Tidy()
}

func fieldsOf(row map[string]any) string {
	var fields []string
	for _, name := range slices.Sorted(maps.Keys(row)) {
		if row[name] != nil {
			fields = append(fields, name+" "+Text(row[name]))
		}
	}
	return strings.Join(fields, ", ")
}

// DriftByCell lists what newer data do to each cell's family.
func DriftByCell(drift app.Drift) Table {
	t := NewTable("", "cell", "new parts", "gone", "rerouted", "other demand", "trips outside", "change", "hours", "change")
	for _, cell := range drift.Cells {
		t.Add(cell.Cell, nonZero(cell.PartsAdded), nonZero(cell.PartsRemoved), nonZero(cell.PartsRerouted), nonZero(cell.DemandChanged),
			Rounded(cell.TripsAfter), nonZero(Change(round(cell.TripsAfter-cell.TripsBefore))),
			nonZero(Rounded(cell.HoursAfter)), nonZero(Change(round(cell.HoursAfter-cell.HoursBefore))))
	}
	return t.Tidy()
}
