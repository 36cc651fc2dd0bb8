package tables

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/tables/sheet"
)

// frame is a sheet with its headings found: the means to read its cells as
// fields, and to say where one is wrong.
type frame struct {
	sheet.Sheet
	recipe   Recipe
	head     sheet.Row
	headings []heading
	body     []sheet.Row
	table    string
	square   bool           // a matrix or a from-to chart
	columns  map[string]int // by field
	marks    map[int]byte   // the decimal mark of each column, once asked for
	skipped  map[string][]int
	faults   *faults
}

func newFrame(s sheet.Sheet, known func(string) bool, faults *faults) *frame {
	at := headingRow(s.Rows, known)
	f := &frame{Sheet: s, head: s.Rows[at], body: s.Rows[at+1:], marks: map[int]byte{}, skipped: map[string][]int{}, faults: faults}
	for _, text := range f.head.Cells {
		f.headings = append(f.headings, parseHeading(text))
	}
	for _, row := range s.Rows[:at] {
		f.skip(row, "above the headings")
	}
	return f
}

func (f *frame) has(field string) bool {
	_, ok := f.columns[field]
	return ok
}

// column is -1 for a field that the sheet lacks, whose cells then read as empty.
func (f *frame) column(field string) int {
	if column, ok := f.columns[field]; ok {
		return column
	}
	return -1
}

func (f *frame) note(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(f.Notes, text) {
		f.Notes = append(f.Notes, text)
	}
}

func (f *frame) skip(row sheet.Row, why string) { f.skipped[why] = append(f.skipped[why], row.Number) }

// warnings are the notes, the skipped rows and the ignored columns.
func (f *frame) warnings() []string {
	notes := slices.Clone(f.Notes)
	for _, why := range slices.Sorted(maps.Keys(f.skipped)) {
		numbers := make([]string, len(f.skipped[why]))
		for i, number := range f.skipped[why] {
			numbers[i] = strconv.Itoa(number)
		}
		notes = append(notes, fmt.Sprintf("skipped rows (%s): %s", why, fault.List(numbers)))
	}
	var ignored []string
	for _, column := range f.readings() {
		if column.Field == "" {
			ignored = append(ignored, strconv.Quote(column.Heading))
		}
	}
	if len(ignored) > 0 {
		notes = append(notes, "ignored columns: "+fault.List(ignored))
	}
	for i, note := range notes {
		notes[i] = f.Name() + ": " + note
	}
	return notes
}

func (f *frame) readings() []Column {
	columns := []Column{}
	if f.square {
		return columns
	}
	for i, h := range f.headings {
		var fields []string
		for _, field := range slices.Sorted(maps.Keys(f.columns)) {
			if f.columns[field] == i {
				fields = append(fields, field)
			}
		}
		if h.text != "" {
			columns = append(columns, Column{Heading: h.text, Field: strings.Join(fields, ", ")})
		} else if slices.ContainsFunc(f.body, func(row sheet.Row) bool { return row.Cell(i) != "" }) {
			columns = append(columns, Column{Heading: fmt.Sprintf("(column %d)", i+1)})
		}
	}
	return columns
}

// faults collects the first errors of an import, and counts the rest.
type faults struct {
	list  []error
	count int
}

func (c *faults) add(err error) {
	const shown = 20
	if c.count++; c.count <= shown {
		c.list = append(c.list, err)
	}
}

func (c *faults) err() error {
	if more := c.count - len(c.list); more > 0 {
		return errors.Join(append(c.list, fmt.Errorf("and %d more faults", more))...)
	}
	return errors.Join(c.list...)
}

func (f *frame) fault(row sheet.Row, column int, remedy, format string, args ...any) {
	f.faults.add(&sheet.Error{File: f.Name(), Row: row.Number, Column: f.head.Cell(column),
		Problem: fmt.Sprintf(format, args...), Remedy: remedy})
}

func (f *frame) wholeFault(problem, remedy string) error {
	return &sheet.Error{File: f.Name(), Row: f.head.Number, Problem: problem, Remedy: remedy}
}

func countFilled(row sheet.Row) int {
	n := 0
	for _, cell := range row.Cells {
		if cell != "" {
			n++
		}
	}
	return n
}

func firstFilled(row sheet.Row) string {
	for _, cell := range row.Cells {
		if cell != "" {
			return cell
		}
	}
	return ""
}

func isRule(row sheet.Row) bool {
	dashes := false
	for _, cell := range row.Cells {
		for i := range len(cell) {
			if !strings.ContainsRune("-=_+|:` ", rune(cell[i])) {
				return false
			}
		}
		dashes = dashes || len(cell) >= 3
	}
	return dashes
}

var totalLabel = regexp.MustCompile(`(?i)^(\*+|((grand|sub)[ -]?)?totals?\b.*|.* total|sum|(gesamt|zwischen)?summe\b.*|gesamt|gesamtergebnis)$`)

// isTotal knows a total row by its label, and by what it lacks of a row of data,
// whose names stand in the given columns.
func (f *frame) isTotal(row sheet.Row, names []int, last bool) bool {
	filled, label := 0, ""
	for _, column := range names {
		if row.Cell(column) != "" {
			filled, label = filled+1, row.Cell(column)
		}
	}
	for i := 0; i < len(row.Cells) && label == ""; i++ {
		if cell := row.Cells[i]; cell != "" && !isDigit(cell[0]) {
			label = cell
		}
	}
	switch {
	case filled > 1 || !totalLabel.MatchString(label):
		return false
	case filled < len(names):
		return true
	default: // it could be a row of data, so only the plainest labels count
		return last && !strings.Contains(label, " ") || slices.Contains(words(`total totals subtotal grandtotal`), fold(label))
	}
}

// dropFurniture removes what a report puts around its data.
func (f *frame) dropFurniture() {
	framed := f.Separator == '|' && f.head.Cell(0) == ""
	wide := countFilled(f.head) > 1
	names := []int{f.labelColumn()}
	if !f.square {
		names = nil
		for _, field := range words(`part step machine operation route from to cell rule kind`) {
			if f.has(field) {
				names = append(names, f.column(field))
			}
		}
	}
	data := f.body[:0]
	previous := f.head.Number
	for i, row := range f.body {
		afterGap := row.Number > previous+1
		previous = row.Number
		alone := wide && countFilled(row) == 1 && row.Cells[0] != ""
		switch {
		case isRule(row):
		case slices.EqualFunc(row.Cells, f.head.Cells, strings.EqualFold):
			f.skip(row, "the headings again")
		case framed && len(row.Cells) == 1,
			alone && (row.Cells[0][0] == '#' || strings.Contains(row.Cells[0], " ") && (afterGap || len(row.Cells) == 1 && f.Separator != 0)):
			f.skip(row, "a title or a note")
		case f.isTotal(row, names, i == len(f.body)-1):
			f.skip(row, "a total")
		default:
			data = append(data, row)
		}
	}
	f.body = data
}

// checkWidths refuses rows whose cells cannot be under their headings. In a
// workbook they always are.
func (f *frame) checkWidths() {
	if f.Separator == 0 {
		return
	}
	width := len(f.head.Cells)
	for width > 1 && f.head.Cells[width-1] == "" && f.Separator != '|' {
		width--
	}
	for i, row := range f.body {
		switch extra := (sheet.Row{Cells: row.Cells[min(width, len(row.Cells)):]}); {
		case countFilled(extra) == 0:
		case width == 2 && f.column("route") == 1:
			f.body[i].Cells = []string{row.Cells[0], strings.TrimRight(strings.Join(row.Cells[1:], ","), ",")}
		case len(row.Cells) > len(f.head.Cells) || len(f.head.Cells) == width+1 && countFilled(extra) == 1:
			f.fault(row, -1, fmt.Sprintf("put a value that holds %q in quotes, or give the column a heading", f.Separator),
				"%.40q is under no heading: the row has more cells than the %d headings", firstFilled(extra), width)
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
		value := ""
		survives := map[string]bool{}
		for _, row := range f.body {
			if row.Cell(column) != "" || row.Cell(part) != "" || part < 0 {
				value = row.Cell(column)
			}
			keep := slices.Contains(wanted, value)
			if survives[row.Cell(part)] = survives[row.Cell(part)] || keep; keep {
				kept = append(kept, row)
			}
		}
		if len(kept) == 0 && len(f.body) > 0 {
			f.fault(f.head, column, "check the value: it is compared as text", "no row has %q here; the first has %q", wanted, f.body[0].Cell(column))
		}
		f.note("--where %s keeps %d of %d rows", name, len(kept), len(f.body))
		maps.DeleteFunc(survives, func(name string, stays bool) bool { return stays || name == "" })
		if len(survives) > 0 {
			f.note("--where %s leaves out these parts altogether: %s", name, fault.List(slices.Sorted(maps.Keys(survives))))
		}
		f.body = kept
	}
}
