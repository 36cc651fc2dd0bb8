package tables

import (
	"archive/zip"
	"encoding/csv"
	"io"
	"iter"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/outfile"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables/value"
)

// Export writes a CSV file for each table that has rows, and returns their paths.
// Importing them gives the same plant.
func Export(p *plant.Plant, folder string) ([]string, error) {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return nil, fault.New("cannot make the folder: %w", err).Fix("name a folder that you can write")
	}
	var paths []string
	for _, table := range plant.Tables {
		path := filepath.Join(folder, table.Name+".csv")
		if _, err := os.Stat(path); err == nil && table.Len(p) == 0 {
			return nil, fault.New("%s is in the way: this revision has no %s, and an import would read it", path, table.Name).
				Fix("remove it, or export to a new folder")
		}
	}
	for _, table := range plant.Tables {
		if table.Len(p) == 0 {
			continue
		}
		path := filepath.Join(folder, table.Name+".csv")
		if err := outfile.Write(path, func(w io.Writer) error { return WriteCSV(w, Rows(p, table.Name)) }); err != nil {
			return nil, err
		}
		paths = append(paths, path)
	}
	return paths, nil
}

// WriteZip writes the files of [Export] as one archive, with the given date on each.
func WriteZip(w io.Writer, p *plant.Plant, date time.Time) error {
	archive := zip.NewWriter(w)
	for _, table := range plant.Tables {
		if table.Len(p) == 0 {
			continue
		}
		file, err := archive.CreateHeader(&zip.FileHeader{Name: table.Name + ".csv", Method: zip.Deflate, Modified: date})
		if err != nil {
			return err
		}
		if err := WriteCSV(file, Rows(p, table.Name)); err != nil {
			return err
		}
	}
	return archive.Close()
}

// Verbatim is a cell that is no user's text, such as a heading, and so gets no [Mark].
type Verbatim string

// WriteCSV writes rows whose cells are each a Verbatim, a string, a float64, an int or nil.
func WriteCSV(w io.Writer, rows iter.Seq[[]any]) error {
	out := csv.NewWriter(w)
	marked := map[string]string{}
	var record []string
	for row := range rows {
		record = record[:0]
		for _, cell := range row {
			text, isText := cell.(string)
			if !isText {
				record = append(record, cellText(cell))
				continue
			}
			if _, seen := marked[text]; !seen {
				marked[text] = Mark(text)
			}
			record = append(record, marked[text])
		}
		if err := out.Write(record); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

func cellText(cell any) string {
	switch cell := cell.(type) {
	case Verbatim:
		return string(cell)
	case string:
		return cell
	case int:
		return strconv.Itoa(cell)
	case float64:
		text := strconv.FormatFloat(cell, 'f', -1, 64)
		_, plain := value.Plain(strings.TrimPrefix(text, "-"))
		if !plain && math.Abs(cell) >= 1 {
			text += "0" // so that 1.125 cannot be read as thousands
		}
		return text
	default:
		return ""
	}
}

// Headings makes a row of [Verbatim] cells.
func Headings(names ...string) []any {
	row := make([]any, len(names))
	for i, name := range names {
		row[i] = Verbatim(name)
	}
	return row
}

// Rows yields a table's headings and then its rows, in natural order and without
// the optional columns that are blank throughout.
func Rows(p *plant.Plant, name string) iter.Seq[[]any] {
	if name == "matrix" {
		return matrixRows(p)
	}
	table, _ := plant.FindTable(name)
	var headings []string
	for _, column := range table.FlatColumns() {
		headings = append(headings, column.Name)
	}
	return func(yield func([]any) bool) {
		rows := flatRows(p, table, naturalOrder(p, table))
		used := usedColumns(table, rows)
		if !yield(pick(Headings(headings...), used)) {
			return
		}
		for row := range rows {
			if !yield(pick(row, used)) {
				return
			}
		}
	}
}

// usedColumns marks those that hold anything, and as many more as an import needs to know the table.
func usedColumns(table plant.Table, rows iter.Seq[[]any]) []bool {
	used := make([]bool, len(table.FlatColumns()))
	for row := range rows {
		for i, cell := range row {
			used[i] = used[i] || cell != nil
		}
	}
	afterKey := used[table.EntryKeys:]
	if len(afterKey) > 0 && !slices.Contains(afterKey, true) {
		afterKey[0] = true
	}
	return used
}

func pick(row []any, used []bool) []any {
	var picked []any
	for i, cell := range row {
		if used[i] {
			picked = append(picked, cell)
		}
	}
	return picked
}

// naturalOrder lists a table's rows so that M2 comes before M10.
func naturalOrder(p *plant.Plant, table plant.Table) []int {
	order := make([]int, table.Len(p))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int {
		a, b := table.Key(p, i), table.Key(p, j)
		return slices.CompareFunc(a[:], b[:], plant.CompareNames)
	})
	return order
}

// flatRows yields all the columns of each row, and a row for each step of a routing.
func flatRows(p *plant.Plant, table plant.Table, order []int) iter.Seq[[]any] {
	return func(yield func([]any) bool) {
		for _, i := range order {
			if table.Name != "routings" {
				if !yield(values(table.Fields(p, i))) {
					return
				}
				continue
			}
			routing := &p.Routings[i]
			for step := range routing.Steps {
				fields := append([]any{&routing.Part}, routing.Steps[step].Fields()...)
				if !yield(values(fields)) {
					return
				}
			}
		}
	}
}

// values replaces pointers to fields by their values, and blanks by nil.
func values(fields []any) []any {
	for i, field := range fields {
		fields[i] = nil
		switch field := field.(type) {
		case *float64:
			fields[i] = *field
		case *int:
			fields[i] = *field
		case *string:
			if *field != "" {
				fields[i] = *field
			}
		case *plant.Number:
			if field.Stated {
				fields[i] = field.Value
			}
		}
	}
	return fields
}

// matrixRows yields the matrix with a row for each machine, and a column of 0s and 1s for each part.
func matrixRows(p *plant.Plant) iter.Seq[[]any] {
	visitors := map[string][]string{}
	isPart := map[string]bool{}
	for _, mark := range p.Matrix {
		visitors[mark.Machine] = append(visitors[mark.Machine], mark.Part)
		isPart[mark.Part] = true
	}
	delete(visitors, "")
	delete(isPart, "")
	parts := slices.SortedFunc(maps.Keys(isPart), plant.CompareNames)
	index := plant.Index(parts)
	head := Headings("machine")
	for _, name := range parts {
		if isKnownHeading(name) { // even a single letter, which needs no mark in a row of data
			head = append(head, Verbatim("'"+name))
		} else {
			head = append(head, name)
		}
	}
	return func(yield func([]any) bool) {
		if !yield(head) {
			return
		}
		for _, machine := range slices.SortedFunc(maps.Keys(visitors), plant.CompareNames) {
			row := slices.Repeat([]any{0}, len(head))
			row[0] = machine
			for _, part := range visitors[machine] {
				if part != "" {
					row[1+index[part]] = 1
				}
			}
			if !yield(row) {
				return
			}
		}
	}
}

// sample returns the headings and the first rows of a table, as text.
func sample(p *plant.Plant, name string) [][]string {
	const (
		shownRows    = 5
		shownColumns = 10
	)
	table, _ := plant.FindTable(name)
	first := p
	if name != "matrix" {
		first = &plant.Plant{}
		copyEntry(table, first, p, plant.Entry{End: min(shownRows, table.Len(p))})
	}
	var lines [][]string
	for row := range Rows(first, name) {
		var line []string
		for _, cell := range row[:min(len(row), shownColumns)] {
			line = append(line, cellText(cell))
		}
		lines = append(lines, line)
		if len(lines) > shownRows {
			break
		}
	}
	return lines
}
