package cli

import (
	"cmp"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/report"
)

// printMatrices prints the block matrix if it fits, beside today's if both do.
func (a *app) printMatrices(s *report.Subject) {
	columns := cmp.Or(terminalWidth(a.out), 160)
	drawn := drawMatrix(s.Plant, s.Solution().Design, s.Title(), columns)
	if drawn == nil {
		return
	}
	if s.Before != nil {
		const gutter = 4
		if before := drawMatrix(s.Plant, s.Before.Design, s.BeforeName, columns-widest(drawn)-gutter); before != nil {
			width := widest(before) + gutter
			drawn = append(drawn, make([]string, max(0, len(before)-len(drawn)))...)
			before = append(before, make([]string, len(drawn)-len(before))...)
			for i, left := range before {
				drawn[i] = left + padding(left, width) + drawn[i]
			}
		}
	}
	a.sayf("")
	for _, line := range drawn {
		a.sayf("%s", strings.TrimRight(line, " "))
	}
	a.sayf("# visit inside its cell   x exceptional element   . void")
}

func widest(lines []string) (columns int) {
	for _, line := range lines {
		columns = max(columns, columnsOf(line))
	}
	return columns
}

// drawMatrix returns nil for a matrix that does not fit. The parts' names read downwards.
func drawMatrix(p *plant.Plant, d design.Design, title string, columns int) []string {
	const mostRows, longestName = 60, 10
	if parts := len(slices.Concat(d.PartLists()...)); parts == 0 || parts > columns || len(slices.Concat(d.MachineLists()...)) > mostRows {
		return nil
	}
	m := report.NewMatrix(p, d)
	labels, names, height := make([]string, len(m.Machines)), make([][]rune, len(m.Parts)), 0
	for row, machine := range m.Machines {
		labels[row] = plant.Printable(machine.Name)
	}
	for column, part := range m.Parts {
		names[column] = []rune(plant.Printable(part.Name))
		if height = max(height, len(names[column])); columnsOf(part.Name) != len(names[column]) {
			height = longestName + 1
		}
	}
	if height > longestName {
		height = 0
	}
	line := func(label string, at func(column int) rune) string {
		text := []rune(label + padding(label, widest(labels)))
		for column, part := range m.Parts {
			if column == 0 || part.Cell != m.Parts[column-1].Cell {
				text = append(text, ' ')
			}
			text = append(text, at(column))
		}
		return string(text)
	}
	lines := []string{plant.Printable(title)}
	for i := range height {
		lines = append(lines, line("", func(column int) rune { return append(names[column], []rune(strings.Repeat(" ", height))...)[i] }))
	}
	for row, machine := range m.Machines {
		text := line(labels[row], func(column int) rune { return rune(" .#x"[m.At(row, column)]) })
		if machine.Cell >= 0 && (row == 0 || machine.Cell != m.Machines[row-1].Cell) {
			text += " " + plant.Printable(m.Cells[machine.Cell])
		}
		lines = append(lines, text)
	}
	if widest(lines) > columns {
		return nil
	}
	return lines
}
