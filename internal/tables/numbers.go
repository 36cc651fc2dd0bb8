package tables

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables/sheet"
)

// The range of a number other than 0, which keeps every sum and ratio finite.
const smallest, largest = 1e-12, 1e15

var (
	withPoint = regexp.MustCompile(`^(\d*|[1-9]\d{0,2}((,\d{3})+|( \d{3})+)|[1-9]\d?(,\d\d)+,\d{3})(\.\d*)?([eE][-+]?\d+)?$`)
	withComma = regexp.MustCompile(`^(\d*|[1-9]\d{0,2}((\.\d{3})+|( \d{3})+))(,\d*)?([eE][-+]?\d+)?$`)
	spaces    = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u2009", " ", "'", " ", "’", " ")
	blanks    = []string{"", "-", "–", "—", "n/a", "na", "null", "none"}
)

// readNumber reads the text under each decimal mark, and gives NaN where that makes no number.
func readNumber(text string) (point, comma float64) {
	text = strings.TrimPrefix(strings.Trim(spaces.Replace(text), " $€£"), "+")
	read := func(shape *regexp.Regexp, thousands, decimal string) float64 {
		plain := strings.ReplaceAll(strings.ReplaceAll(text, " ", ""), thousands, "")
		value, err := strconv.ParseFloat(strings.Replace(plain, decimal, ".", 1), 64)
		if err != nil || !shape.MatchString(text) {
			return math.NaN()
		}
		return value
	}
	return read(withPoint, ",", "."), read(withComma, ".", ",")
}

// plainNumber is the quick way for digits with at most a point that cannot group thousands.
func plainNumber(text string) (float64, bool) {
	point := -1
	for i := range len(text) {
		if text[i] == '.' && point < 0 {
			point = i
		} else if !isDigit(text[i]) {
			return 0, false
		}
	}
	value, err := strconv.ParseFloat(text, 64)
	return value, err == nil && (point < 0 || len(text)-point != 4)
}

// number reads a cell that may be blank.
func (f *frame) number(row sheet.Row, column int) plant.Number {
	if row.Cell(column) == "" {
		return plant.Number{}
	}
	value, plain := plainNumber(row.Cell(column))
	if !plain {
		before := f.faults.count
		text := f.text(row, column)
		if f.faults.count > before || slices.Contains(blanks, strings.ToLower(text)) {
			return plant.Number{}
		}
		if value = f.spelledNumber(row, column, text); math.IsNaN(value) {
			return plant.Number{}
		}
	}
	return f.inRange(row, column, value)
}

func (f *frame) inRange(row sheet.Row, column int, value float64) plant.Number {
	if value != 0 && !(value >= smallest && value <= largest) {
		f.fault(row, column, "give 0, or a number from 1e-12 to 1e15", "%.40q is out of range", row.Cell(column))
		return plant.Number{}
	}
	return plant.Some(value)
}

// spelledNumber reports a fault, and returns NaN, unless the text is one number.
func (f *frame) spelledNumber(row sheet.Row, column int, text string) float64 {
	point, comma := readNumber(text)
	switch {
	case math.IsNaN(point) && math.IsNaN(comma):
		if x, y := readNumber(strings.Trim(text, "-−()")); !math.IsNaN(x) || !math.IsNaN(y) {
			f.fault(row, column, "give 0 or more", "%q is negative", text)
		} else if isDamaged(text) {
			f.fault(row, column, "export again without opening the file in a spreadsheet",
				"%q is not a number; a spreadsheet may have turned it into a date", text)
		} else {
			f.fault(row, column, "write digits alone, such as 1200 or 2.5", "%.40q is not a number", text)
		}
		return math.NaN()
	case math.IsNaN(comma) || point == comma:
		return point
	case math.IsNaN(point):
		return comma
	}
	switch f.decimalMark(column, text) {
	case '.':
		return point
	case ',':
		return comma
	default:
		f.fault(row, column, "say which is the decimal mark, with --decimal point or --decimal comma",
			"%q may be %v or %v, and no other number in the file tells", text, point, comma)
		return math.NaN()
	}
}

// decimalMark settles a number such as 1.200, by the other numbers of its column,
// else by those of its sheet, else by the format. It is 0 if nothing does.
func (f *frame) decimalMark(column int, text string) byte {
	switch {
	case f.Separator == 0 && strings.Contains(text, "."):
		return '.' // as a workbook stores its numbers
	case f.recipe.Decimal == "point":
		return '.'
	case f.recipe.Decimal == "comma":
		return ','
	}
	if mark, known := f.marks[column]; known {
		return mark
	}
	points, commas := f.countMarks(column, column)
	if points+commas == 0 {
		points, commas = f.countMarks(0, len(f.headings)-1)
	}
	if points+commas == 0 && f.Separator == ',' {
		if points = 1; strings.Contains(text, ",") {
			f.note("%q was read with a comma between thousands; if it is a decimal comma, use --decimal comma", text)
		}
	}
	if f.marks[column] = 0; commas == 0 && points > 0 {
		f.marks[column] = '.'
	} else if points == 0 && commas > 0 {
		f.marks[column] = ','
	}
	return f.marks[column]
}

// countMarks counts the cells that can be read under only one decimal mark.
func (f *frame) countMarks(first, last int) (points, commas int) {
	for column := first; column <= last; column++ {
		if !f.square && slices.ContainsFunc(words(`part machine operation route from to`), func(field string) bool { return f.column(field) == column }) {
			continue
		}
		for _, row := range f.body[:min(len(f.body), 50_000)] {
			if text := row.Cell(column); strings.ContainsAny(text, ".,") {
				if point, comma := readNumber(text); math.IsNaN(comma) && !math.IsNaN(point) {
					points++
				} else if math.IsNaN(point) && !math.IsNaN(comma) {
					commas++
				}
			}
		}
	}
	return points, commas
}

// quantity reads a numeric field by its name.
func (f *frame) quantity(row sheet.Row, field string) plant.Number {
	for _, table := range plant.Tables {
		for _, column := range table.Columns {
			if column.Name == field {
				return f.amount(row, column)
			}
		}
	}
	return f.number(row, f.column(field))
}

// amount reads a numeric field, in the field's own unit and range.
func (f *frame) amount(row sheet.Row, described plant.Column) plant.Number {
	const quarterTurn, fullTurn, largestCount = 90, 360, 1e9
	column := f.column(described.Name)
	if column < 0 {
		return plant.Number{}
	}
	if described.Kind == plant.MinutesColumn {
		return f.timeReader(described.Name)(row)
	}
	sign := 1.0
	signed := described.Kind == plant.CoordinateColumn || described.Kind == plant.RotationColumn
	if digits, negative := strings.CutPrefix(row.Cell(column), "-"); negative && signed {
		sign = -1
		row.Cells = slices.Clone(row.Cells)
		row.Cells[column] = digits
	}
	n := f.number(row, column)
	if !n.Stated {
		return n
	}
	if n.Value != 0 {
		n.Value *= sign
	}
	switch described.Kind {
	case plant.LengthColumn, plant.CoordinateColumn:
		if metres := metresPer[f.headings[column].unit]; metres != 0 {
			n.Value *= metres
		}
	case plant.HoursColumn:
		if minutes := minutesPer[f.headings[column].unit]; minutes > 0 && minutes != 60 {
			n.Value *= minutes / 60
		}
	case plant.CountColumn:
		if n.Value != math.Trunc(n.Value) {
			f.fault(row, column, "give a whole number", "%q is a fraction", row.Cell(column))
		} else if n.Value > largestCount && described.Name != "max_count" {
			f.fault(row, column, "check the number", "%q is too large", row.Cell(column))
		}
	case plant.RotationColumn:
		n.Value = math.Mod(math.Mod(n.Value, fullTurn)+fullTurn, fullTurn)
		if math.Mod(n.Value, quarterTurn) != 0 {
			f.fault(row, column, "give 0, 90, 180 or 270", "%q is no quarter turn", row.Cell(column))
		}
	}
	if n.Value == 0 && described.Positive {
		f.fault(row, column, "give more than 0, or leave it blank for the default", "%s cannot be 0", described.Name)
	}
	return n
}
