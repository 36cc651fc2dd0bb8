package tables

import (
	"maps"
	"slices"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables/sheet"
)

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
		if f.faults.count > before {
			continue
		}
		if flaw := table.Settle(&scratch, 0); flaw != nil {
			f.fault(row, f.column(flaw.Column), flaw.Remedy, "%s", flaw.Problem)
			continue
		}
		key := table.Key(&scratch, 0)
		first, repeated := seen[key]
		if !repeated {
			seen[key] = place{table.Copy(&out.Plant, &scratch, 0), row.Number}
			continue
		}
		sum := slices.IndexFunc(table.Columns, func(c plant.Column) bool { return c.Summed })
		countable := sum >= 0 && f.has(table.Columns[sum].Name)
		earlier := table.Fields(&out.Plant, first.index)
		if countable && f.recipe.Sum {
			addUp(earlier[sum], fields[sum])
		}
		name := key.String()
		switch same := table.Equal(&out.Plant, first.index, &scratch, 0); {
		case countable && !f.recipe.Sum:
			f.fault(row, f.column(table.Columns[0].Name), "keep one of the rows; if they are order lines, add them up with --sum",
				"%s is already in row %d", name, first.row)
		case !same:
			f.fault(row, f.column(table.Columns[0].Name), "keep one of the rows", "%s is already in row %d, with other values", name, first.row)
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

func (f *frame) readFields(row sheet.Row, columns []plant.Column, fields []any) {
	for i, described := range columns {
		column := f.column(described.Name)
		if described.IsNumeric() {
			before := f.faults.count
			n := f.amount(row, described)
			if !n.Stated && described.Required && f.faults.count == before {
				f.fault(row, column, "fill it in, or remove the row", "the cell holds no number")
			}
			switch target := fields[i].(type) {
			case *plant.Number:
				*target = n
			case *float64:
				*target = n.Or(described.Default)
			case *int:
				*target = int(n.Or(described.Default))
			}
			continue
		}
		target := fields[i].(*string)
		switch {
		case described.Kind == plant.ChoiceColumn && described.Required:
			*target = f.choice(row, column, described.Choices...)
		case described.Kind == plant.ChoiceColumn:
			*target = f.choice(row, column, append(slices.Clone(described.Choices), "")...)
		case described.Kind == plant.TextColumn:
			*target = f.text(row, column)
		case described.Required:
			*target = f.requiredName(row, column)
		default:
			*target = f.name(row, column)
		}
	}
}
