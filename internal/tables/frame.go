package tables

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/tables/sheet"
)

// frame is one table of a sheet with its headings found: the means to read its cells
// as fields, and to say where one is wrong.
type frame struct {
	sheet.Sheet
	block
	// alone says that this is the only table in its file.
	alone   bool
	ordinal int     // among the tables on its sheet, from 0
	found   Outline // what is known of it so far
	recipe  Recipe
	// chosenTabs are the sheets of its workbook that corrections leave to be read. It is nil if they change nothing.
	chosenTabs []string
	plant      *knownNames
	headings   []heading

	columns map[string]int // by field
	// roles tells of the columns that are read but stand for no one field, such as Op1 or Jan.
	roles   map[int]string
	periods []int // the columns whose sum is the demand

	gauges   map[int]*gauge // by column
	marks    map[int]byte   // the decimal mark of each column, once asked for
	currency string

	skipped map[string][]int // the numbers of rows, by the reason
	faults  *faults
}

func newFrame(s sheet.Sheet, b block, known *knownNames, faults *faults) *frame {
	f := &frame{
		Sheet: s, block: b, plant: known, faults: faults,
		roles: map[int]string{}, gauges: map[int]*gauge{}, marks: map[int]byte{}, skipped: map[string][]int{},
	}
	f.notes = slices.Concat(s.Notes, b.notes)
	for _, text := range b.head.Cells {
		f.headings = append(f.headings, parseHeading(text))
	}
	for _, row := range b.titles {
		if !isRule(row) {
			f.skip(row, "above the headings")
		}
	}
	return f
}

func (f *frame) has(field string) bool {
	_, ok := f.columns[field]
	return ok
}

// column is -1 for a field that the table lacks, whose cells then read as empty.
func (f *frame) column(field string) int {
	if column, ok := f.columns[field]; ok {
		return column
	}
	return -1
}

// key is that of a column's heading, and empty for the column -1.
func (f *frame) key(column int) string {
	if column < 0 {
		return ""
	}
	return f.headings[column].key
}

// keyed returns the first column whose heading is one of the keys, or -1.
func (f *frame) keyed(keys ...string) int {
	return slices.IndexFunc(f.headings, func(h heading) bool { return slices.Contains(keys, h.key) })
}

func (f *frame) label(column int) string { return label(f.headings, column) }

// fieldOf returns the first field that a column is read as, or else empty.
func (f *frame) fieldOf(column int) string {
	for _, field := range slices.Sorted(maps.Keys(f.columns)) {
		if f.columns[field] == column {
			return field
		}
	}
	return ""
}

// sampleRows is how many rows are looked at to tell what a column holds.
const sampleRows = 1000

func (f *frame) sample() []sheet.Row { return f.body[:min(len(f.body), sampleRows)] }

// values returns the filled cells of a column, in the rows of the sample that are no totals.
func (f *frame) values(column int) []string {
	var cells []string
	for _, row := range f.sample() {
		if cell := row.Cell(column); cell != "" && !isNull(cell) {
			cells = append(cells, cell)
		}
	}
	return cells
}

// share is the part of the texts of which something holds, and 0 if there are none.
func share(texts []string, holds func(string) bool) float64 {
	count := 0
	for _, text := range texts {
		if holds(text) {
			count++
		}
	}
	return float64(count) / float64(max(1, len(texts)))
}

// The shares of a column's cells that say something of the column.
const (
	most      = 0.6
	nearlyAll = 0.9
)

// distinct counts the different texts.
func distinct(texts []string) int {
	return len(slices.Compact(slices.Sorted(slices.Values(texts))))
}

func (f *frame) note(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	if !slices.Contains(f.notes, text) {
		f.notes = append(f.notes, text)
	}
}

func (f *frame) skip(row sheet.Row, why string) { f.skipped[why] = append(f.skipped[why], row.Number) }

// warnings are the notes, the skipped and hidden rows, and the ignored columns.
func (f *frame) warnings() []string {
	notes := slices.Clone(f.notes)
	for _, why := range slices.Sorted(maps.Keys(f.skipped)) {
		notes = append(notes, fmt.Sprintf("skipped rows (%s): %s", why, listNumbers(slices.Compact(f.skipped[why]))))
	}
	if hidden := f.hiddenRows(); len(hidden) > 0 {
		notes = append(notes, "rows that are hidden were read like the others; delete them if they should not count: "+listNumbers(hidden))
	}
	var ignored []string
	for _, column := range f.columnReadings() {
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

func (f *frame) hiddenRows() []int {
	var hidden []int
	for _, number := range f.HiddenRows {
		if _, read := slices.BinarySearchFunc(f.body, number, func(row sheet.Row, n int) int { return row.Number - n }); read {
			hidden = append(hidden, number)
		}
	}
	return hidden
}

func listNumbers(numbers []int) string {
	texts := make([]string, len(numbers))
	for i, number := range numbers {
		texts[i] = strconv.Itoa(number)
	}
	return fault.List(texts)
}

// gridRole is the role of the columns of a square table, which are too many to list.
const gridRole = "grid"

// columnReadings says how each column was read.
func (f *frame) columnReadings() []Column {
	fieldsOf := map[int][]string{}
	for _, field := range slices.Sorted(maps.Keys(f.columns)) {
		fieldsOf[f.columns[field]] = append(fieldsOf[f.columns[field]], field)
	}
	columns := []Column{}
	for i, h := range f.headings {
		field := strings.Join(fieldsOf[i], ", ")
		if role := f.roles[i]; role != "" {
			field = role
		}
		switch {
		case field == gridRole:
		case h.text != "":
			columns = append(columns, Column{Heading: h.text, Field: field})
		case slices.ContainsFunc(f.body, func(row sheet.Row) bool { return row.Cell(i) != "" }):
			columns = append(columns, Column{Heading: "(" + f.label(i) + ")", Field: field})
		}
	}
	return columns
}

func (f *frame) listHeadings() string {
	var quoted []string
	for _, h := range f.headings {
		if h.text != "" {
			quoted = append(quoted, fmt.Sprintf("%.40q", h.text))
		}
	}
	if len(quoted) == 0 {
		return fmt.Sprintf("the numbers 1 to %d", len(f.headings))
	}
	return fault.List(quoted)
}

// faults collects the first errors of an import, and counts the rest.
type faults struct {
	list  []error
	count int
}

func (c *faults) add(err error) {
	const shown = 20
	c.count++
	if c.count <= shown {
		c.list = append(c.list, err)
	}
}

func (c *faults) err() error {
	if more := c.count - len(c.list); more > 0 {
		return errors.Join(append(c.list, fmt.Errorf("and %d more faults", more))...)
	}
	return errors.Join(c.list...)
}

// fault reports what is wrong with a cell, or with a whole row if the column is -1.
func (f *frame) fault(row sheet.Row, column int, remedy, format string, args ...any) {
	heading := ""
	if 0 <= column && column < len(f.headings) {
		heading = f.label(column)
	}
	f.faults.add(&sheet.Error{File: f.Name(), Row: row.Number, Column: heading, Problem: fmt.Sprintf(format, args...), Remedy: remedy})
}

func (f *frame) wholeFault(problem, remedy string) *sheet.Error {
	return &sheet.Error{File: f.Name(), Row: f.head.Number, Problem: problem, Remedy: remedy}
}
