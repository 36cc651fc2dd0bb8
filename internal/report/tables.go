package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/internal/study"
)

// Table is shown on the terminal, on a page and in a workbook alike. A cell is a
// string, a float64, an int, a [Share], a [Change], [Names] or nil.
type Table struct {
	Title    string
	Headings []string
	Rows     [][]any
	Note     string
}

// Change is a number that is shown with its sign.
type Change float64

// Names are shown joined, and counted past the first few.
type Names []string

// NewTable starts a table with headings that are separated by commas.
func NewTable(title, headings string) Table {
	return Table{Title: title, Headings: strings.Split(headings, ",")}
}

// Add appends a row. A nil pointer makes an empty cell.
func (t *Table) Add(cells ...any) {
	for i, cell := range cells {
		switch cell := cell.(type) {
		case *float64:
			if cells[i] = nil; cell != nil {
				cells[i] = *cell
			}
		case *string:
			cells[i] = store.Value(cell)
		}
	}
	t.Rows = append(t.Rows, cells)
}

// Tidy drops the columns that are empty throughout.
func (t Table) Tidy() Table {
	tidy := Table{Title: t.Title, Note: t.Note, Rows: make([][]any, len(t.Rows))}
	for column, heading := range t.Headings {
		if slices.ContainsFunc(t.Rows, func(row []any) bool { return Text(row[column]) != "" }) {
			tidy.Headings = append(tidy.Headings, heading)
			for i, row := range t.Rows {
				tidy.Rows[i] = append(tidy.Rows[i], row[column])
			}
		}
	}
	return tidy
}

// First keeps some rows, and says so.
func (t Table) First(rows int, where string) Table {
	if len(t.Rows) > rows {
		t.Note = strings.TrimSpace(fmt.Sprintf("%s The first %d of %s; %s has all.", t.Note, rows, Count(len(t.Rows), "row"), where))
		t.Rows = t.Rows[:rows]
	}
	return t
}

// Text writes a cell. It does not make it safe for any medium.
func Text(cell any) string {
	switch cell := cell.(type) {
	case nil:
		return ""
	case float64:
		return Number(cell)
	case int:
		return Number(float64(cell))
	case Change:
		return Signed(float64(cell))
	case Names:
		return fault.List(cell)
	default:
		return fmt.Sprint(cell)
	}
}

// IsNumber reports whether a cell is set flush right.
func IsNumber(cell any) bool {
	switch cell.(type) {
	case float64, int, Share, Change:
		return true
	default:
		return false
	}
}

func nonZero[T comparable](value T) any {
	if value == *new(T) {
		return nil
	}
	return value
}

// Cells lists each cell's machines and parts.
func Cells(d design.Design) Table {
	t := NewTable("Cells", "cell,machines,parts,orientation,layers,cost")
	for _, cell := range d.Cells {
		machines, joint := slices.Clone(cell.Machines), ", "
		for i, machine := range machines {
			machines[i] = several(cell.Equipment[machine], machine)
		}
		if cell.Stations != nil || cell.Orientation != "" {
			joint = " > "
		}
		if cell.Stations != nil {
			machines = nil
			for _, station := range cell.Stations {
				machines = append(machines, several(station.Count, station.Machine))
			}
		}
		t.Add(cell.Name, strings.Join(machines, joint), Names(cell.Parts), cell.Orientation, nonZero(cell.Layers), nonZero(cell.Cost))
	}
	if len(d.Shared) > 0 {
		t.Add("(shared)", strings.Join(d.Shared, ", "), nil, nil, nil, nil)
	}
	return t.Tidy()
}

func several(count int, machine string) string {
	if count <= 1 {
		return machine
	}
	return fmt.Sprintf("%d×%s", count, machine)
}

const utilisation = "utilisation"

// Loads sets each machine's work against its capacity. A design that chose no
// machines has the hours of the routings.
func Loads(p *plant.Plant, d design.Design) Table {
	t := NewTable("Load", "cell,machine,count,hours,capacity,"+utilisation)
	hours := map[string]float64{}
	if !HasLoads(d) {
		for product := range p.EachProduct() {
			for _, step := range product.Steps {
				hours[step.Machine] += product.Hours(step.RunMinutes.Value, step.SetupMinutes.Value)
			}
		}
	}
	for _, cell := range append(slices.Clip(d.Cells), design.Cell{Name: "(shared)", Machines: d.Shared}) {
		loads := cell.Loads
		for _, machine := range cell.Machines {
			if hours[machine] > 0 {
				loads = append(loads, design.Load{Machine: machine, Hours: hours[machine], Capacity: p.Machine(machine).CapacityHours.Value})
			}
		}
		for _, load := range loads {
			var used any
			if load.Capacity > 0 {
				used = Share(load.Hours / load.Capacity)
			}
			t.Add(cell.Name, load.Machine, nonZero(load.Count), load.Hours, nonZero(load.Capacity), used)
		}
	}
	return t.Tidy()
}

// HasLoads reports whether a design has chosen its machines.
func HasLoads(d design.Design) bool {
	return slices.ContainsFunc(d.Cells, func(c design.Cell) bool { return len(c.Loads) > 0 })
}

// Measures lists a design's figures, beside those of what came before.
func (s *Subject) Measures() Table {
	after, before := study.Measures(s.Solution()), map[string]float64{}
	if s.Before != nil {
		before = study.Measures(s.Before)
	}
	t := Table{Title: "Measures", Headings: []string{"measure", s.BeforeName, s.Title()}}
	for _, name := range slices.Sorted(maps.Keys(after)) {
		var was any
		if value, known := before[name]; known {
			was = value
		}
		t.Add(Label(name), was, after[name])
	}
	return t.Tidy()
}

// Front lists the members of a Pareto front.
func Front(s *design.Solution) Table {
	names := slices.Sorted(maps.Keys(s.Objectives))
	t := Table{Title: "Pareto front", Headings: []string{"member"}}
	for _, name := range names {
		t.Headings = append(t.Headings, Label(name))
	}
	t.Headings = append(t.Headings, "note")
	for i, member := range s.Front {
		row, notes := []any{i + 1}, []string{}
		if maps.Equal(member.Objectives, s.Objectives) {
			notes = append(notes, "this version")
		}
		for _, name := range names {
			row = append(row, member.Objectives[name])
			beats := func(other design.Member) bool { return other.Objectives[name] < member.Objectives[name] }
			ties := func(other design.Member) bool { return other.Objectives[name] == member.Objectives[name] }
			if !slices.ContainsFunc(s.Front, beats) && !slices.ContainsFunc(s.Front[:i], ties) {
				notes = append(notes, "least "+Label(name))
			}
		}
		t.Add(append(row, strings.Join(notes, ", "))...)
	}
	return t
}

// settings are all that a sweep can vary in a run.
func settings(o study.Outcome) map[string]string {
	all := map[string]string{"algorithm": o.Run.Algorithm, "seed": fmt.Sprint(o.Run.Seed)}
	maps.Copy(all, o.Question.Parameters)
	return all
}

// varied lists the flags that differ among a sweep's runs.
func varied(sweep []study.Outcome) (flags []string) {
	first := settings(sweep[0])
	for _, o := range sweep {
		for flag, value := range settings(o) {
			if was, has := first[flag]; has && was != value && !slices.Contains(flags, flag) {
				flags = append(flags, flag)
			}
		}
	}
	slices.Sort(flags)
	return flags
}

// Runs compares the runs of a sweep.
func (s *Subject) Runs() Table {
	flags := varied(s.Sweep)
	t := Table{Title: "Runs", Headings: slices.Concat([]string{"run"}, flags,
		[]string{"state", s.Sweep[0].Question.Goal, "bound", "gap", "optimal", "cells", "moves", "seconds", "design"})}
	today, known := design.Today(s.Plant)
	for _, o := range s.Sweep {
		row := []any{fmt.Sprint(o.Run.ID)}
		for _, flag := range flags {
			row = append(row, settings(o)[flag])
		}
		var gap, cells, moves, optimal any
		if o.Gap() != nil {
			gap = Share(*o.Gap())
		}
		if d := o.Solution; d != nil {
			cells, optimal = len(d.Cells), map[bool]string{true: "yes", false: "no"}[o.Optimal()]
			if known && d.IsPartition() && cmp.Or(store.Value(o.Question.FromRef), study.Today) == study.Today {
				_, moves = design.Match(today, d.Design)
			}
		}
		t.Add(append(row, o.Run.State, o.Run.Objective, o.Bound(), gap, optimal, cells, moves, nonZero(o.Run.Seconds), o.Run.VersionRef())...)
	}
	return t.Tidy()
}

// Sizes counts the rows of each table that a plant has.
func Sizes(p *plant.Plant) Table {
	t := NewTable("Tables", "table,rows")
	for _, table := range plant.Tables {
		if table.Len(p) > 0 {
			t.Add(table.Name, table.Len(p))
		}
	}
	return t
}
