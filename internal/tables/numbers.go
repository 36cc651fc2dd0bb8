package tables

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables/sheet"
	"github.com/cellwright/cellwright/internal/tables/value"
)

// The range of a number other than 0, which keeps every sum and ratio finite.
const (
	smallest = 1e-12
	largest  = 1e15
)

func (f *frame) inRange(row sheet.Row, column int, number float64) plant.Number {
	size := math.Abs(number)
	if number != 0 && !(smallest <= size && size <= largest) {
		f.fault(row, column, "give 0, or a number from 1e-12 to 1e15", "%.40q is out of range", row.Cell(column))
		return plant.Number{}
	}
	return plant.Some(number)
}

// digits reads a number that stands in a cell, alone or with others. It reports its own faults.
func (f *frame) digits(row sheet.Row, column int, text string) (float64, bool) {
	if number, plain := value.Plain(text); plain {
		return number, true
	}
	number := value.ParseNumber(text)
	if sure, ok := number.Sure(); ok {
		return sure, true
	}
	if !number.Valid() {
		f.notANumber(row, column)
		return 0, false
	}
	mark := f.decimalMark(row, column, text)
	if mark == 0 {
		f.fault(row, column, "say which is the decimal mark, with --decimal point or --decimal comma",
			"%q may be %v or %v, and no other amount in the table tells", text, number.Point, number.Comma)
	}
	return number.Under(mark), mark != 0
}

func (f *frame) notANumber(row sheet.Row, column int) {
	text := row.Cell(column)
	switch unsigned := strings.Trim(text, "-−()"); {
	case unsigned != text && value.IsQuantity(unsigned):
		f.fault(row, column, "give 0 or more", "%q is negative", text)
	case isDamaged(text):
		f.fault(row, column, "export again without opening the file in a spreadsheet",
			"%q is not a number; a spreadsheet may have turned it into a date", text)
	case f.mayOpenTable(row):
		f.fault(row, column, "if a second table begins here, give it a sheet or a file of its own; otherwise write a number",
			"%.40q is not a number, in a row that may be the headings of a second table", text)
	default:
		f.fault(row, column, "write one number, such as 1200 or 2.5, with its unit if it has one", "%.40q is not a number", text)
	}
}

// mayOpenTable reports whether a row follows a gap, and has no number at all.
func (f *frame) mayOpenTable(row sheet.Row) bool {
	i, found := slices.BinarySearchFunc(f.body, row.Number, func(other sheet.Row, number int) int { return other.Number - number })
	return found && afterGap(f.body, i) && !slices.ContainsFunc(row.Cells, value.IsQuantity)
}

// decimalMark settles a number such as 1.200: by the other numbers of its column, else by
// the table's other amounts, else by the format. It is 0 if nothing does.
func (f *frame) decimalMark(row sheet.Row, column int, text string) byte {
	switch {
	case f.IsTyped(row, column):
		return '.'
	case f.recipe.Decimal == "point":
		return '.'
	case f.recipe.Decimal == "comma":
		return ','
	}
	mark, settled := f.marks[column]
	if !settled {
		mark = f.settleMark(column, text)
		f.marks[column] = mark
	}
	return mark
}

func (f *frame) settleMark(column int, text string) byte {
	for _, witnesses := range [][]int{{column}, f.amountColumns()} {
		proved := f.provedMarks(witnesses)
		if len(proved) == 1 {
			return proved[0]
		}
		if len(proved) > 1 {
			return 0
		}
	}
	if f.Separator == ',' {
		if strings.Contains(text, ",") {
			f.note("%q was read with a comma between thousands; if it is a decimal comma, use --decimal comma", text)
		}
		return '.'
	}
	return f.markByPadding(column)
}

// amountColumns are those whose numbers are of one kind with any that is read. A column of
// codes, such as drawing issues 2.1 and 1.0, says nothing of how amounts are written.
func (f *frame) amountColumns() []int {
	var columns []int
	for column, h := range f.headings {
		field := f.fieldOf(column)
		isRead := described[field].IsNumeric() && field != "step" || field == "base"
		hasRole := f.roles[column] != "" && f.roles[column] != "machine" && f.roles[column] != "operation"
		if isRead || hasRole || field == "" && isAmountHeading(h) {
			columns = append(columns, column)
		}
	}
	return columns
}

// provedMarks lists the decimal marks that some cell of the columns can only be read with.
func (f *frame) provedMarks(columns []int) []byte {
	const mostRows = 50_000
	proved := map[byte]bool{}
	for _, column := range columns {
		for _, row := range f.body[:min(len(f.body), mostRows)] {
			if !strings.ContainsAny(row.Cell(column), ".,") || f.IsTyped(row, column) {
				continue
			}
			for _, term := range value.SplitTerms(row.Cell(column)) {
				proved[value.ParseNumber(term.Number).Mark()] = true
			}
		}
	}
	delete(proved, 0)
	return slices.Sorted(maps.Keys(proved))
}

// markByPadding settles a column such as 1.200 and 850. A format that pads the first to
// three decimals would have written the second as 850.000, so the point groups thousands.
func (f *frame) markByPadding(column int) byte {
	const group = len("000")
	padded, bare := "", false
	for _, cell := range f.values(column) {
		switch {
		case value.IsWhole(cell) && len(cell) > group:
			return 0
		case value.IsWhole(cell):
			bare = bare || value.Whole(cell) > 0
		case strings.HasSuffix(cell, "0") && value.IsNumber(cell):
			padded = cell
		}
	}
	kind := described[f.fieldOf(column)].Kind
	if padded == "" || !bare || kind == plant.MinutesColumn || kind == plant.LengthColumn || kind == plant.CoordinateColumn {
		return 0
	}
	mark, other := byte(','), "point"
	if strings.Contains(padded, ",") {
		mark, other = '.', "comma"
	}
	f.note("%q was read as thousands, since the other numbers in column %q have no decimals; if it is a fraction, use --decimal %s",
		padded, f.label(column), other)
	return mark
}
