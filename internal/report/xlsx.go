package report

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/report/svg"
	"github.com/cellwright/cellwright/internal/tables"
)

// workbook keeps its first error, so that its methods need not return one.
type workbook struct {
	*excelize.File
	err     error
	bold    int
	written map[string]bool // the sheets so far
}

// The widths of columns, in characters.
const (
	narrowColumns = 12
	normalColumns = 18
	wideColumns   = 30
	matrixColumns = 3.5
)

// writeXLSX writes a sheet for each table. That of a version has the assignment
// for `design import`, and that of a revision the plant's own tables.
func writeXLSX(r Report, w io.Writer) error {
	b := &workbook{File: excelize.NewFile(), written: map[string]bool{}}
	defer b.Close()
	b.bold = b.style(excelize.Style{Font: &excelize.Font{Bold: true}})
	b.err = errors.Join(b.err, b.SetSheetName("Sheet1", "summary"))
	b.sheet("summary", slices.Values(r.summaryRows()), wideColumns)
	switch s := r.Solution(); {
	case s != nil:
		if s.HasMoney() {
			b.businessCase(r)
		}
		b.sheet(tables.DesignSheet, tables.DesignRows(s.Design, s.Facets), normalColumns)
		b.matrix(NewMatrix(r.Plant, s.Design))
		b.sheet("placements", slices.Values(placements(s).plain()), narrowColumns)
		b.sections(r)
	case r.Sweep != nil:
		b.sections(r)
	default:
		for _, table := range plant.Tables {
			if table.Len(r.Plant) > 0 {
				b.sheet(table.Name, tables.Rows(r.Plant, table.Name), normalColumns)
			}
		}
	}
	if b.err != nil {
		return b.err
	}
	return b.Write(w)
}

func (r Report) summaryRows() [][]any {
	a := r.answer()
	rows := [][]any{tables.Headings("report", r.Title()), {"answer", a.Headline}, {nil, a.Detail}}
	for _, line := range slices.Concat(a.Alerts, a.Notes) {
		rows = append(rows, []any{nil, line})
	}
	figures := NewTable("", "")
	for _, f := range a.Figures {
		figures.Add(f.Label, f.Value, unitWords(f.Unit))
	}
	rows = append(rows, figures.plain()[1:]...)
	for _, f := range r.Provenance() {
		rows = append(rows, []any{f.Name, f.Value})
	}
	return rows
}

// sections writes the report's tables, but for those that the business case has written with formulas.
func (b *workbook) sections(r Report) {
	for _, section := range r.sections() {
		if name := strings.ToLower(section.Title); !b.written[name] {
			b.sheet(name, slices.Values(section.plain()), normalColumns)
		}
	}
}

func placements(s *design.Solution) Table {
	t := NewTable("", "machine", "cell", "layer", "x", "y", "z", "dx", "dy", "dz")
	for _, p := range s.Placements {
		t.Add(p.Machine, p.Cell, p.Layer, p.X, p.Y, p.Z, p.DX, p.DY, p.DZ)
	}
	return t
}

func (b *workbook) style(style excelize.Style) int {
	id, err := b.NewStyle(&style)
	b.err = errors.Join(b.err, err)
	return id
}

// sheet writes rows under frozen headings, and no sheet if there are only headings. Text is never a formula.
func (b *workbook) sheet(name string, rows iter.Seq[[]any], width float64) {
	var out *excelize.StreamWriter
	var head []any
	number := 0
	for row := range rows {
		number++
		if number == 1 {
			head = row
			continue
		}
		if number == 2 {
			out = b.open(name, head, width)
		}
		if b.err != nil {
			return
		}
		b.err = out.SetRow(fmt.Sprint("A", number), b.cells(row))
		if errors.Is(b.err, excelize.ErrMaxRows) {
			b.err = fmt.Errorf("the table %s has more rows than a sheet holds: write .csv, or use `cellwright export`", name)
		}
	}
	if out != nil && b.err == nil {
		b.err = out.Flush()
	}
}

func (b *workbook) open(name string, head []any, width float64) *excelize.StreamWriter {
	b.written[name] = true
	_, sheetErr := b.NewSheet(name)
	out, streamErr := b.NewStreamWriter(name)
	b.err = errors.Join(b.err, sheetErr, streamErr)
	if b.err != nil {
		return nil
	}
	b.err = errors.Join(
		out.SetColWidth(1, 1, max(width, normalColumns)),
		out.SetColWidth(2, max(2, len(head)), width),
		out.SetPanes(&excelize.Panes{Freeze: true, XSplit: 1, YSplit: 1, TopLeftCell: "B2", ActivePane: "bottomRight"}),
		out.SetRow("A1", b.cells(head)),
	)
	return out
}

func (b *workbook) cells(row []any) []any {
	cells := slices.Clone(row)
	for i, cell := range row {
		switch cell := cell.(type) {
		case tables.Verbatim:
			cells[i] = excelize.Cell{StyleID: b.bold, Value: tables.WorkbookText(string(cell), false)}
		case string:
			cells[i] = tables.WorkbookText(cell, true)
		}
	}
	return cells
}

// matrix has a 1 on the cell's colour for a visit inside a block, and an x for one outside.
func (b *workbook) matrix(m Matrix) {
	const mostEntries, mostColumns = 500_000, 2000
	columns := min(len(m.Parts), mostColumns, mostEntries/max(1, len(m.Machines)))
	if !slices.ContainsFunc(m.Ones, func(ones []int) bool { return len(ones) > 0 }) {
		return
	}
	centred := &excelize.Alignment{Horizontal: "center"}
	turned := b.style(excelize.Style{Font: &excelize.Font{Bold: true}, Alignment: &excelize.Alignment{TextRotation: 90, Horizontal: "center"}})
	outside := b.style(excelize.Style{Font: &excelize.Font{Bold: true, Color: svg.Alert}, Alignment: centred})
	head := tables.Headings("machine")
	if columns < len(m.Parts) {
		head = tables.Headings(fmt.Sprintf("machine (the first %d of %d parts)", columns, len(m.Parts)))
	}
	for _, part := range m.Parts[:columns] {
		head = append(head, excelize.Cell{StyleID: turned, Value: tables.WorkbookText(part.Name, false)})
	}
	rows := [][]any{head}
	for i, machine := range m.Machines {
		row := append([]any{machine.Name}, make([]any, columns)...)
		tint := b.style(excelize.Style{Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{svg.Tint(machine.Cell)}}, Alignment: centred})
		for column := range columns {
			switch m.At(i, column) {
			case Void:
				row[1+column] = excelize.Cell{StyleID: tint}
			case Inside:
				row[1+column] = excelize.Cell{StyleID: tint, Value: 1}
			case Exceptional:
				row[1+column] = excelize.Cell{StyleID: outside, Value: "x"}
			case Blank:
			}
		}
		rows = append(rows, row)
	}
	b.sheet("matrix", slices.Values(rows), matrixColumns)
}
