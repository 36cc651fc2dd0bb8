package tables

// Furniture is what a report puts around its data: rules, titles, notes, repeated
// headings and totals.

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/tables/sheet"
	"github.com/cellwright/cellwright/internal/tables/value"
)

func isRule(row sheet.Row) bool {
	const shortestRule = 3
	dashes := false
	for _, cell := range row.Cells {
		for i := range len(cell) {
			if !strings.ContainsRune("-=_+|:` ", rune(cell[i])) {
				return false
			}
		}
		dashes = dashes || len(cell) >= shortestRule
	}
	return dashes
}

// isDashes reports whether a row has a dash for "no unit" under several headings, and nothing else.
func isDashes(row sheet.Row) bool {
	return !slices.ContainsFunc(row.Cells, func(cell string) bool { return cell != "" && cell != "-" }) && row.Filled() > 1
}

// dropFurniture removes rules, titles, notes and repeated headings.
func (f *frame) dropFurniture() {
	framed := f.Separator == '|' && f.head.Cell(0) == "" // its rows of data begin with a bar
	wide := f.head.Filled() > 1 || f.recipe.NoHeadings && len(f.headings) > 1
	var dropped []int
	previous := f.head.Number
	if len(f.headRows) > 0 {
		previous = f.headRows[len(f.headRows)-1].Number
	}
	for i, row := range f.body {
		setApart := row.Number > previous+1 || previous == 0 || len(row.Cells) == 1 && f.Separator != 0
		previous = row.Number
		alone := wide && row.Cell(0) != "" && row.Filled() == 1
		isNote := alone && (row.Cells[0][0] == '#' || setApart && strings.Contains(row.Cells[0], " "))
		switch {
		case isRule(row), isDashes(row) && !f.recipe.NoHeadings:
		case slices.ContainsFunc(f.headRows, func(head sheet.Row) bool { return sameCells(row, head) }):
			f.skip(row, "the headings again")
		case isNote || framed && len(row.Cells) == 1:
			f.skip(row, "a title or a note")
		default:
			continue
		}
		dropped = append(dropped, i)
	}
	f.body = withoutRows(f.body, dropped)
}

// withoutRows leaves the sheet's own rows as they are, and copies a million of them only if it must.
func withoutRows(rows []sheet.Row, dropped []int) []sheet.Row {
	if len(dropped) == 0 {
		return rows
	}
	kept := make([]sheet.Row, 0, len(rows)-len(dropped))
	next := 0
	for _, i := range dropped {
		kept = append(kept, rows[next:i]...)
		next = i + 1
	}
	return append(kept, rows[next:]...)
}

// nameColumns are those in which a row of data names something.
func (f *frame) nameColumns() []int {
	var names []int
	for _, field := range fieldList(`part step machine operation route from to cell rule kind scenario`) {
		if f.has(field) {
			names = append(names, f.column(field))
		}
	}
	return names
}

// dropTotals removes the rows that sum others, whose names stand in the given columns.
func (f *frame) dropTotals(names []int) {
	data := f.body[:0]
	runStart := 0 // the first row since the last total
	for i, row := range f.body {
		if isLabelledTotal(row, names, i == len(f.body)-1) || f.isBareTotal(row, names, data, runStart) {
			f.skip(row, "a total")
			runStart = len(data)
		} else {
			data = append(data, row)
		}
	}
	f.body = data
}

// isLabelledTotal knows a total by its label, and by what it lacks of a row of data.
func isLabelledTotal(row sheet.Row, names []int, last bool) bool {
	filled, text := 0, ""
	for _, column := range names {
		cell := row.Cell(column)
		isSummedStep := filled == 1 && len(names) > 2 && row.Cell(names[len(names)-1]) == "" && value.IsNumber(cell)
		if cell != "" && cell != text && !isSummedStep {
			filled++
			text = cell
		}
	}
	for i := 0; i < len(row.Cells) && text == ""; i++ {
		if cell := row.Cells[i]; cell != "" && !value.IsDigit(cell[0]) {
			text = cell
		}
	}
	switch {
	case filled > 1 || !totalLabel.MatchString(text):
		return false
	case filled < len(names):
		return true
	default: // it could be a row of data, so only the plainest labels count
		return last && !strings.Contains(text, " ") || slices.Contains(words(`total totals subtotal grandtotal`), value.Key(text))
	}
}

// isBareTotal knows a row that names nothing for a total, by a number that is the sum of
// all those above it, or of those since the last total.
func (f *frame) isBareTotal(row sheet.Row, names []int, above []sheet.Row, runStart int) bool {
	if len(above) == 0 || slices.ContainsFunc(names, func(column int) bool { return row.Cell(column) != "" }) {
		return false
	}
	isLast := row.Number == f.body[len(f.body)-1].Number
	for column, cell := range row.Cells {
		if !value.IsNumber(cell) {
			continue
		}
		if isSumOf(cell, columnCells(above[max(runStart, len(above)-sampleRows):], column)) || isLast && isSumOf(cell, columnCells(above, column)) {
			return true
		}
	}
	return false
}

func columnCells(rows []sheet.Row, column int) []string {
	cells := make([]string, len(rows))
	for i, row := range rows {
		cells[i] = row.Cell(column)
	}
	return cells
}

// isSumOf reports whether a cell is the sum of others, under either decimal mark. Cells
// that are no numbers count as 0, and a tick as 1.
func isSumOf(total string, cells []string) bool {
	// A printed sum of fractions may differ this much from the sum of the printed cells.
	const rounding = 0.005
	for _, mark := range []byte{'.', ','} {
		sum, exact := 0.0, true
		for _, cell := range cells {
			sum += looseNumber(cell, mark)
			exact = exact && !strings.ContainsAny(cell, ".,")
		}
		miss := math.Abs(sum - looseNumber(total, mark))
		if miss == 0 || !exact && miss <= rounding*sum {
			return true
		}
	}
	return false
}

func looseNumber(cell string, mark byte) float64 {
	switch {
	case value.IsWhole(cell):
		return float64(value.Whole(cell))
	case isTick(cell):
		return 1
	case cell == "":
		return 0
	}
	number := value.ParseNumber(cell).Under(mark)
	if math.IsNaN(number) {
		return 0
	}
	return number
}

// fillDittos replaces each ditto mark by the cell above it.
func (f *frame) fillDittos() {
	for i := 1; i < len(f.body); i++ {
		for column, cell := range f.body[i].Cells {
			if cell == "" || value.IsDigit(cell[len(cell)-1]) || !isDitto(cell) {
				continue
			}
			above := f.body[i-1].Cell(column)
			if above != "" && !slices.Contains(unitWords, f.headingKey(column)) {
				f.body[i] = f.body[i].With(column, above)
				f.note("ditto marks (%s) were read as the cell above them", cell)
			}
		}
	}
}

// headingKey is [frame.key] for a column that may lie beyond the headings.
func (f *frame) headingKey(column int) string {
	if column >= len(f.headings) {
		return ""
	}
	return f.key(column)
}

// checkWidths refuses rows whose cells cannot be under their headings. In a
// workbook they always are.
func (f *frame) checkWidths() {
	if f.Separator == 0 || f.recipe.NoHeadings {
		return
	}
	all := len(f.headings)
	width := all
	for width > 1 && f.head.Cell(width-1) == "" && f.roles[width-1] == "" && f.fieldOf(width-1) == "" && f.Separator != '|' {
		width--
	}
	for i, row := range f.body {
		extra := sheet.Row{Cells: row.Cells[min(width, len(row.Cells)):]}
		switch {
		case extra.Filled() == 0:
		case f.column("route") == width-1 && (width == 2 || f.Separator != ','):
			route := strings.TrimRight(strings.Join(row.Cells[width-1:], ","), ",")
			f.body[i].Cells = append(slices.Clone(row.Cells[:width-1]), route)
		case len(row.Cells) > all || all == width+1 && extra.Filled() == 1:
			stray, _ := extra.First()
			f.fault(row, -1, fmt.Sprintf("put a value that holds %q in quotes, or give the column a heading", f.Separator),
				"%.40q is under no heading: the row has more cells than the %d headings", stray, width)
		}
	}
}

// filter applies --where. A row that leaves both its part and the column blank
// belongs to the row above.
func (f *frame) filter() {
	part := f.column("part")
	for _, name := range slices.Sorted(maps.Keys(f.recipe.Where)) {
		column, wanted := findHeading(f.headings, name), f.recipe.Where[name]
		if column < 0 {
			continue
		}
		var kept []sheet.Row
		text := ""
		survives := map[string]bool{}
		for _, row := range f.body {
			if row.Cell(column) != "" || row.Cell(part) != "" || part < 0 {
				text = row.Cell(column)
			}
			keep := slices.Contains(wanted, text)
			survives[row.Cell(part)] = survives[row.Cell(part)] || keep
			if keep {
				kept = append(kept, row)
			}
		}
		if len(kept) == 0 && len(f.body) > 0 {
			f.fault(f.head, column, "check the value: it is compared as text",
				"no row has %q here; the first has %q", wanted, f.body[0].Cell(column))
		}
		f.note("--where %s keeps %d of %d rows", name, len(kept), len(f.body))
		maps.DeleteFunc(survives, func(name string, stays bool) bool { return stays || name == "" })
		if len(survives) > 0 {
			f.note("--where %s leaves out these parts altogether: %s", name, fault.List(slices.Sorted(maps.Keys(survives))))
		}
		f.body = kept
	}
}
