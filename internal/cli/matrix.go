package cli

import (
	"cmp"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/report"
)

const (
	pipeWidth       = 160 // columns, where the output is no terminal
	gutter          = 4   // columns between two matrices
	mostMatrixRows  = 60
	longestPartName = 10 // characters; with a longer one, no names are printed
)

// printMatrices prints the block matrix if it fits, beside today's if both do.
func (c *console) printMatrices(r report.Report) {
	columns := cmp.Or(terminalWidth(c.out), pipeWidth)
	lines := drawMatrix(r.Plant, r.Solution().Design, r.Title(), columns)
	if lines == nil {
		return
	}
	if r.Before != nil {
		before := drawMatrix(r.Plant, r.Before.Design, r.BeforeName, columns-widest(lines)-gutter)
		lines = sideBySide(before, lines)
	}
	c.sayf("")
	for _, line := range lines {
		c.sayf("%s", strings.TrimRight(line, " "))
	}
	c.sayf("# visit inside its cell   x exceptional element   . void")
}

func sideBySide(left, right []string) []string {
	if left == nil {
		return right
	}
	lines := make([]string, max(len(left), len(right)))
	copy(lines, left)
	for i, line := range right {
		lines[i] += padding(lines[i], widest(left)+gutter) + line
	}
	return lines
}

// drawMatrix returns nil for a matrix that does not fit. The parts' names read downwards.
func drawMatrix(p *plant.Plant, d design.Design, title string, columns int) []string {
	parts := len(slices.Concat(d.PartLists()...))
	machines := len(slices.Concat(d.MachineLists()...))
	if parts == 0 || parts > columns || machines > mostMatrixRows {
		return nil
	}
	m := report.NewMatrix(p, d)
	labels := make([]string, len(m.Machines))
	for row, machine := range m.Machines {
		labels[row] = plant.Printable(machine.Name)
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
	for _, letters := range namesDownwards(m.Parts) {
		lines = append(lines, line("", func(column int) rune { return letters[column] }))
	}
	for row, machine := range m.Machines {
		text := line(labels[row], func(column int) rune { return symbolOf(m.At(row, column)) })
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

// namesDownwards has a row for each letter of the names, and none if one is too long or too wide for a column.
func namesDownwards(parts []report.Line) [][]rune {
	var rows [][]rune
	for column, part := range parts {
		name := []rune(plant.Printable(part.Name))
		if len(name) > longestPartName || columnsOf(part.Name) != len(name) {
			return nil
		}
		for i, letter := range name {
			if i == len(rows) {
				rows = append(rows, slices.Repeat([]rune{' '}, len(parts)))
			}
			rows[i][column] = letter
		}
	}
	return rows
}

func symbolOf(entry report.Entry) rune {
	switch entry {
	case report.Inside:
		return '#'
	case report.Exceptional:
		return 'x'
	case report.Void:
		return '.'
	default:
		return ' '
	}
}
