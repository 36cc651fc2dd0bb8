package tables

import (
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
			text := cellText(cell)
			if _, isText := cell.(string); isText {
				if _, seen := marked[text]; !seen {
					marked[text] = Mark(text)
				}
				text = marked[text]
			}
			record = append(record, text)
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
		if _, plain := value.Plain(strings.TrimPrefix(text, "-")); !plain && math.Abs(cell) >= 1 {
			text += "0" // so that 1.125 cannot be read as thousands
		}
		return text
	default:
		return ""
	}
}

// Rows yields a table's headings and then its rows, in natural order and without
// the optional columns that are blank throughout.
func Rows(p *plant.Plant, name string) iter.Seq[[]any] {
	if name == "matrix" {
		return matrixRows(p)
	}
	table, _ := plant.FindTable(name)
	var columns []string
	for _, column := range table.FlatColumns() {
		columns = append(columns, column.Name)
	}
	return func(yield func([]any) bool) {
		used := make([]bool, len(columns))
		for row := range fullRows(p, table) {
			for i, cell := range row {
				used[i] = used[i] || cell != nil
			}
		}
		if !slices.Contains(used[table.EntryKeys:], true) && table.EntryKeys < len(used) {
			used[table.EntryKeys] = true // or the key alone would not tell the table
		}
		pick := func(row []any) (picked []any) {
			for i, cell := range row {
				if used[i] {
					picked = append(picked, cell)
				}
			}
			return picked
		}
		if !yield(pick(Headings(columns...))) {
			return
		}
		for row := range fullRows(p, table) {
			if !yield(pick(row)) {
				return
			}
		}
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

func fullRows(p *plant.Plant, table plant.Table) iter.Seq[[]any] {
	order := make([]int, table.Len(p))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int {
		a, b := table.Key(p, i), table.Key(p, j)
		return slices.CompareFunc(a[:], b[:], plant.CompareNames)
	})
	return func(yield func([]any) bool) {
		for _, i := range order {
			if table.Name != "routings" {
				if !yield(values(table.Fields(p, i)...)) {
					return
				}
				continue
			}
			for _, s := range p.Routings[i].Steps {
				if !yield(values(append([]any{&p.Routings[i].Part}, s.Fields()...)...)) {
					return
				}
			}
		}
	}
}

// values replaces pointers to fields by their values, and blanks by nil.
func values(fields ...any) []any {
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

func matrixRows(p *plant.Plant) iter.Seq[[]any] {
	visits, parts := map[string][]string{}, map[string]bool{}
	for _, mark := range p.Matrix {
		visits[mark.Machine], parts[mark.Part] = append(visits[mark.Machine], mark.Part), true
	}
	delete(visits, "")
	delete(parts, "")
	names := slices.SortedFunc(maps.Keys(parts), plant.CompareNames)
	index := plant.Index(names)
	return func(yield func([]any) bool) {
		head := Headings("machine")
		for _, name := range names {
			if isKnownHeading(name) {
				head = append(head, Verbatim("'"+name))
			} else {
				head = append(head, name)
			}
		}
		if !yield(head) {
			return
		}
		for _, machine := range slices.SortedFunc(maps.Keys(visits), plant.CompareNames) {
			row := slices.Repeat([]any{0}, len(head))
			row[0] = machine
			for _, part := range visits[machine] {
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
	const rows, columns = 5, 10
	table, _ := plant.FindTable(name)
	head := p
	if name != "matrix" {
		head = &plant.Plant{}
		for i := range min(rows, table.Len(p)) {
			table.Copy(head, p, i)
		}
	}
	var lines [][]string
	for row := range Rows(head, name) {
		var line []string
		for _, cell := range row[:min(len(row), columns)] {
			line = append(line, cellText(cell))
		}
		lines = append(lines, line)
		if len(lines) > rows {
			break
		}
	}
	return lines
}
