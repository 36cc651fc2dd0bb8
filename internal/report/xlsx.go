package report

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/report/svg"
	"github.com/cellwright/cellwright/internal/tables"
)

// workbook keeps its first error, so that its methods need not return one.
type workbook struct {
	*excelize.File
	err  error
	bold int
}

// writeXLSX writes a sheet for each table. That of a version has the assignment
// for `design import`, and that of a revision the plant's own tables.
func writeXLSX(s *Subject, w io.Writer) error {
	b := &workbook{File: excelize.NewFile()}
	defer b.Close()
	b.bold = b.style(excelize.Style{Font: &excelize.Font{Bold: true}})
	b.err = errors.Join(b.err, b.SetSheetName("Sheet1", "summary"))
	headline, detail, figures := s.answer()
	summary := [][]any{tables.Headings("report", s.Title()), {"answer", headline}, {nil, detail}}
	for _, f := range figures {
		summary = append(summary, []any{f.Label, f.Value})
	}
	for _, f := range s.provenance() {
		summary = append(summary, []any{f.Name, f.Value})
	}
	b.sheet("summary", slices.Values(summary), 22)
	switch d := s.Solution(); {
	case d != nil:
		b.sheet(tables.DesignSheet, tables.DesignRows(d.Design), 16)
		b.matrix(NewMatrix(s.Plant, d.Design))
		b.sheet("placements", slices.Values(placements(s).plain()), 12)
	case s.Sweep == nil:
		for _, table := range plant.Tables {
			if table.Len(s.Plant) > 0 {
				b.sheet(table.Name, tables.Rows(s.Plant, table.Name), 16)
			}
		}
	}
	for _, section := range s.sections() {
		if s.Outcome != nil || s.Sweep != nil {
			b.sheet(strings.ToLower(section.Title), slices.Values(section.plain()), 18)
		}
	}
	if b.err != nil {
		return b.err
	}
	return b.Write(w)
}

func placements(s *Subject) Table {
	t := NewTable("", "machine,cell,layer,x,y,z,dx,dy,dz")
	for _, p := range s.Solution().Placements {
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
		if number++; number == 1 {
			head = row
			continue
		}
		if number == 2 {
			out = b.open(name, head, width)
		}
		if b.err != nil {
			return
		}
		if b.err = out.SetRow(fmt.Sprint("A", number), b.cells(row)); errors.Is(b.err, excelize.ErrMaxRows) {
			b.err = fmt.Errorf("the table %s has more rows than a sheet holds: write .csv, or use `cellwright export`", name)
		}
	}
	if out != nil && b.err == nil {
		b.err = out.Flush()
	}
}

func (b *workbook) open(name string, head []any, width float64) *excelize.StreamWriter {
	_, err := b.NewSheet(name)
	out, openErr := b.NewStreamWriter(name)
	if b.err = errors.Join(b.err, err, openErr); b.err != nil {
		return nil
	}
	b.err = errors.Join(out.SetColWidth(1, 1, max(width, 16)), out.SetColWidth(2, max(2, len(head)), width),
		out.SetPanes(&excelize.Panes{Freeze: true, XSplit: 1, YSplit: 1, TopLeftCell: "B2", ActivePane: "bottomRight"}), out.SetRow("A1", b.cells(head)))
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
	if !slices.ContainsFunc(m.Ones, func(ones []int32) bool { return len(ones) > 0 }) {
		return
	}
	centred := &excelize.Alignment{Horizontal: "center"}
	upright := b.style(excelize.Style{Font: &excelize.Font{Bold: true}, Alignment: &excelize.Alignment{TextRotation: 90, Horizontal: "center"}})
	outside := b.style(excelize.Style{Font: &excelize.Font{Bold: true, Color: svg.Alert}, Alignment: centred})
	head := tables.Headings("machine")
	if columns < len(m.Parts) {
		head = tables.Headings(fmt.Sprintf("machine (the first %d of %d parts)", columns, len(m.Parts)))
	}
	for _, part := range m.Parts[:columns] {
		head = append(head, excelize.Cell{StyleID: upright, Value: tables.WorkbookText(part.Name, false)})
	}
	rows := [][]any{head}
	for i, machine := range m.Machines {
		row := append([]any{machine.Name}, make([]any, columns)...)
		tint := b.style(excelize.Style{Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{svg.Tint(machine.Cell)}}, Alignment: centred})
		for column := range columns {
			row[1+column] = [...]any{Blank: nil, Void: excelize.Cell{StyleID: tint}, Inside: excelize.Cell{StyleID: tint, Value: 1}, Exceptional: excelize.Cell{StyleID: outside, Value: "x"}}[m.At(i, column)]
		}
		rows = append(rows, row)
	}
	b.sheet("matrix", slices.Values(rows), 3.5)
}
