package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/tables"
)

// Table is shown on the terminal, on a page and in a workbook alike. A cell is a
// string, a float64, an int, a [Share], a [Change], a [Rounded], [Names] or nil.
type Table struct {
	Title    string
	Headings []string
	Rows     [][]any
	Note     string
}

// Change is a number that is shown with its sign.
type Change float64

// Rounded is a number whose decimals would only be noise to a reader, such as a sum of money.
type Rounded float64

// Names are shown joined, and counted past the first few.
type Names []string

// NewTable starts a table.
func NewTable(title string, headings ...string) Table {
	return Table{Title: title, Headings: headings}
}

// Add appends a row. A nil pointer makes an empty cell.
func (t *Table) Add(cells ...any) {
	for i, cell := range cells {
		switch cell := cell.(type) {
		case *float64:
			cells[i] = cellOf(cell)
		case *string:
			cells[i] = cellOf(cell)
		}
	}
	t.Rows = append(t.Rows, cells)
}

func cellOf[T any](optional *T) any {
	if optional == nil {
		return nil
	}
	return *optional
}

// nonZero makes an empty cell of a zero value.
func nonZero[T comparable](value T) any {
	if value == *new(T) {
		return nil
	}
	return value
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

// First keeps some rows, and says where the rest are.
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
	case *string:
		return Text(cellOf(cell))
	case float64:
		return Number(cell)
	case int:
		return Number(float64(cell))
	case Change:
		return Signed(float64(cell))
	case Rounded:
		return Number(round(float64(cell)))
	case Names:
		return fault.List(cell)
	default:
		return fmt.Sprint(cell)
	}
}

// IsNumber reports whether a cell is set flush right.
func IsNumber(cell any) bool {
	switch cell.(type) {
	case float64, int, Share, Change, Rounded:
		return true
	default:
		return false
	}
}

// plain returns the headings and the rows, with only the kinds of cell that files hold.
func (t Table) plain() [][]any {
	rows := [][]any{tables.Headings(t.Headings...)}
	for _, row := range t.Rows {
		row = slices.Clone(row)
		for i, cell := range row {
			switch cell := cell.(type) {
			case Share:
				row[i] = float64(cell)
			case Change:
				row[i] = float64(cell)
			case Rounded:
				row[i] = float64(cell)
			case Names:
				row[i] = Text(cell)
			}
		}
		rows = append(rows, row)
	}
	return rows
}
