package tables

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables/sheet"
)

// Mode says what an import does with the rows that its files lack.
type Mode int

// The modes.
const (
	Update  Mode = iota // a file stands for its whole table
	Merge               // rows are only added and updated
	Replace             // the plant starts empty
)

// Apply returns the plant as it is after the import, with warnings about it. It
// changes neither the batch nor the current plant.
func (b *Batch) Apply(current *plant.Plant, mode Mode) (*plant.Plant, []string, error) {
	base := current
	if mode == Replace {
		base = &plant.Plant{}
	}
	next := &plant.Plant{}
	var clashes faults
	for _, table := range plant.Tables {
		given := b.gather(table, &clashes)
		keepsLacking := func(int) bool { return given == nil || mode == Merge }
		if given != nil && given.table != table.Name {
			// A routings file with columns of parts stands for the parts that had a routing.
			keepsLacking = func(i int) bool {
				name := base.Parts[i].Name
				return mode == Merge || !hasRouting(base, name) || hasRouting(next, name)
			}
		}
		overlay(table, next, base, given, keepsLacking)
	}
	if err := clashes.err(); err != nil {
		return nil, nil, err
	}
	return next, slices.Concat(b.Warnings, removals(current, next), Inspect(next)), nil
}

func hasRouting(p *plant.Plant, part string) bool {
	_, found := slices.BinarySearchFunc(p.Routings, part, func(r plant.Routing, part string) int { return strings.Compare(r.Part, part) })
	return found
}

// gather joins the sheets that hold rows of one table. It is nil if none does.
func (b *Batch) gather(table plant.Table, clashes *faults) *piece {
	var all *piece
	for _, next := range b.pieces {
		columns, has := next.columns[table.Name]
		if !has {
			continue
		}
		if all == nil {
			all = next
			continue
		}
		joined := &piece{source: next.source, table: all.table, columns: map[string][]string{table.Name: slices.Concat(all.columns[table.Name], columns)}}
		if next.table == table.Name {
			joined.table = table.Name
		}
		for i, j := range table.Join(&all.Plant, &next.Plant) {
			if i < 0 {
				table.Copy(&joined.Plant, &next.Plant, j)
			} else if k := table.Copy(&joined.Plant, &all.Plant, i); j >= 0 {
				if column := unite(table.Fields(&joined.Plant, k), table.Fields(&next.Plant, j)); column >= 0 {
					key := table.Key(&next.Plant, j)
					clashes.add(&sheet.Error{File: next.source, Remedy: "import one of them, or make them agree",
						Problem: fmt.Sprintf("%s has other %s here than in %s", strings.TrimSpace(strings.Join(key[:], " ")), table.Columns[column], all.source)})
				}
			}
		}
		all = joined
	}
	return all
}

// unite fills the blanks of one row from another, and returns a column in which they clash, or -1.
func unite(into, from []any) int {
	for column := range into {
		target, source := reflect.ValueOf(into[column]).Elem(), reflect.ValueOf(from[column]).Elem()
		_, required := into[column].(*float64)
		switch {
		case reflect.DeepEqual(into[column], from[column]), source.IsZero() && !required:
		case target.IsZero() && !required:
			target.Set(source)
		default:
			return column
		}
	}
	return -1
}

// overlay writes one table of next: the given rows, with the columns that they
// lack carried over, and those of the old rows that stay.
func overlay(table plant.Table, next, old *plant.Plant, given *piece, keepsLacking func(row int) bool) {
	if given == nil {
		given = &piece{}
	}
	columns := given.columns[table.Name]
	for i, j := range table.Join(old, &given.Plant) {
		switch {
		case j < 0:
			if keepsLacking(i) {
				table.Copy(next, old, i)
			}
		case i < 0:
			table.Copy(next, &given.Plant, j)
		case table.Name == "routings":
			next.Routings = append(next.Routings, carrySteps(given.Routings[j], old.Routings[i], columns))
		default:
			fields, was := table.Fields(next, table.Copy(next, &given.Plant, j)), table.Fields(old, i)
			for c := table.Keys; c < len(fields); c++ {
				if !slices.Contains(columns, table.Columns[c]) {
					reflect.ValueOf(fields[c]).Elem().Set(reflect.ValueOf(was[c]).Elem())
				}
			}
		}
	}
}

// carrySteps takes the columns that a routing lacks from its old steps of the same
// number. A step that now names another operation does not inherit the machine.
func carrySteps(routing, old plant.Routing, columns []string) plant.Routing {
	hasMachine, hasOperation := slices.Contains(columns, "machine"), slices.Contains(columns, "operation")
	hasSetup, hasRun := slices.Contains(columns, "setup_minutes"), slices.Contains(columns, "run_minutes")
	routing.Steps = slices.Clone(routing.Steps)
	rest := old.Steps
	for i := range routing.Steps {
		step := &routing.Steps[i]
		for len(rest) > 0 && rest[0].Number < step.Number {
			rest = rest[1:]
		}
		if len(rest) == 0 || rest[0].Number != step.Number {
			continue
		}
		was := rest[0]
		if !hasMachine && step.Operation == was.Operation {
			step.Machine = was.Machine
		}
		if !hasOperation {
			step.Operation = was.Operation
		}
		if !hasSetup {
			step.SetupMinutes = was.SetupMinutes
		}
		if !hasRun {
			step.RunMinutes = was.RunMinutes
		}
	}
	return routing
}
