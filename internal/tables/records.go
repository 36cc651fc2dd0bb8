package tables

import (
	"maps"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables/sheet"
)

// allowed lists the words that a field takes.
var allowed = map[string][]string{
	"shape": {plant.Line, plant.U, plant.Ring, ""},
	"kind":  {"machine", "cell"},
	"grade": {"A", "E", "I", "O", "U", "X"},
	"rule":  {plant.Together, plant.Apart, plant.Pin, plant.Shared},
}

// summable names the column that --sum adds up, by table.
var summable = map[string]string{"parts": "demand", "flows": "trips"}

// readRecords reads a table that has one record in each row.
func (f *frame) readRecords(out *piece) {
	table, _ := plant.FindTable(f.table)
	out.columns[f.table] = slices.Collect(maps.Keys(f.columns))
	type place struct{ index, row int }
	seen := map[plant.Key]place{}
	var scratch plant.Plant
	table.Add(&scratch)
	fields := table.Fields(&scratch, 0)
	for _, row := range f.body {
		before := f.faults.count
		f.readFields(row, table.Columns, fields)
		if f.checkPair(row, &scratch); f.faults.count > before {
			continue
		}
		key := table.Key(&scratch, 0)
		first, repeated := seen[key]
		if !repeated {
			seen[key] = place{table.Copy(&out.Plant, &scratch, 0), row.Number}
			continue
		}
		sum := slices.Index(table.Columns, summable[f.table])
		countable := sum >= 0 && f.has(summable[f.table])
		earlier := table.Fields(&out.Plant, first.index)
		if countable && f.recipe.Sum {
			addUp(earlier[sum], fields[sum])
		}
		name := strings.TrimSpace(strings.Join(key[:], " "))
		switch same := table.Equal(&out.Plant, first.index, &scratch, 0); {
		case countable && !f.recipe.Sum:
			f.fault(row, f.column(table.Columns[0]), "keep one of the rows; if they are order lines, add them up with --sum",
				"%s is already in row %d", name, first.row)
		case !same:
			f.fault(row, f.column(table.Columns[0]), "keep one of the rows", "%s is already in row %d, with other values", name, first.row)
		case !countable:
			f.skip(row, "the same row again")
		}
	}
}

// addUp leaves the sum in both, so that the rest of the two rows can be compared.
func addUp(a, b any) {
	switch a := a.(type) {
	case *float64:
		*a += *b.(*float64)
		*b.(*float64) = *a
	case *plant.Number:
		b := b.(*plant.Number)
		*a = plant.Number{Value: a.Value + b.Value, Stated: a.Stated || b.Stated}
		*b = *a
	}
}

func (f *frame) readFields(row sheet.Row, names []string, fields []any) {
	for i, field := range names {
		column := f.column(field)
		switch target := fields[i].(type) {
		case *plant.Number:
			*target = f.quantity(row, field)
		case *float64:
			before := f.faults.count
			n := f.quantity(row, field)
			if *target = n.Value; !n.Stated && f.faults.count == before {
				f.fault(row, column, "fill it in, or remove the row", "the cell holds no number")
			}
		case *string:
			switch {
			case allowed[field] != nil:
				*target = f.choice(row, column, allowed[field]...)
			case field == "description":
				*target = f.text(row, column)
			case field == "b":
				*target = f.name(row, column)
			default:
				*target = f.requiredName(row, column)
			}
		}
	}
}

// checkPair checks a rule or a grade, and puts an unordered pair in one order.
func (f *frame) checkPair(row sheet.Row, scratch *plant.Plant) {
	var a, b *string
	kind := "a grade"
	switch {
	case len(scratch.Rules) > 0:
		a, b, kind = &scratch.Rules[0].A, &scratch.Rules[0].B, scratch.Rules[0].Kind
	case len(scratch.Closeness) > 0:
		a, b = &scratch.Closeness[0].A, &scratch.Closeness[0].B
	default:
		return
	}
	switch {
	case kind == "":
	case kind == plant.Shared:
		if *b != "" {
			f.fault(row, f.column("b"), "give each shared machine a row of its own", "shared takes one machine, not also %q", *b)
		}
	case *b == "":
		f.fault(row, f.column("b"), "name the other machine, or the cell, in column b", "%s needs a second name", kind)
	case kind == plant.Pin:
	case *a == *b:
		f.fault(row, f.column("b"), "name two different ones", "%s is paired with itself", *a)
	case *a > *b:
		*a, *b = *b, *a
	}
}
