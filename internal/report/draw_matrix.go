package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/report/svg"
)

// matrixPitch is the side of one entry, in pixels.
const matrixPitch = 14.0

func widestOf(names []string, font svg.Font) float64 {
	width := 0.0
	for _, name := range names {
		width = max(width, svg.Width(name, font))
	}
	return width
}

func namesOf(lines []Line) []string {
	names := make([]string, len(lines))
	for i, line := range lines {
		names[i] = line.Name
	}
	return names
}

// spanOf is where a cell's lines start, and how far they reach, in pixels.
func spanOf(lines []Line, cell int) (start, length float64) {
	for i, line := range slices.Backward(lines) {
		if line.Cell == cell {
			start = matrixPitch * float64(i)
			length += matrixPitch
		}
	}
	return start, length
}

// middleOf is the middle of a row or a column, in pixels from the matrix's edge.
func middleOf(line int) float64 { return matrixPitch * (float64(line) + 0.5) }

// drawMatrix draws the block matrix, or for a large one how the families' visits spread over the cells.
func drawMatrix(p *plant.Plant, s *design.Solution, heading string) *Picture {
	const mostMachines, mostParts = 100, 110
	m := NewMatrix(p, s.Design)
	if len(m.Parts) == 0 || len(m.Machines) == 0 {
		return nil
	}
	if len(m.Machines) > mostMachines || len(m.Parts) > mostParts {
		return summariseMatrix(m, heading)
	}
	bold := svg.Font{Size: 11, Bold: true, Max: 110}
	left := widestOf(namesOf(m.Machines), small) + 10
	top := widestOf(namesOf(m.Parts), small) + 10
	right := left + matrixPitch*float64(len(m.Parts))
	bottom := top + matrixPitch*float64(len(m.Machines))
	c := svg.New(max(330, right+widestOf(m.Cells, bold)+20), bottom+30, "Block matrix of "+heading)
	c.Rect(left, top, right-left, bottom-top, svg.Style{Stroke: svg.Grid})
	for k, name := range m.Cells {
		y, height := spanOf(m.Machines, k)
		x, width := spanOf(m.Parts, k)
		c.Rect(left+x, top+y, width, height, svg.Style{Fill: svg.Tint(k), Stroke: svg.Colour(k), Tip: name})
		if height > 0 {
			c.Line(right+5, top+y+2, right+5, top+y+height-2, svg.Style{Stroke: svg.Colour(k), Width: 3})
			c.Text(right+11, top+y+height/2, name, bold)
		}
	}
	for column, part := range m.Parts {
		c.Text(left+middleOf(column), top-5, part.Name, upright(small))
	}
	var marks visitMarks
	for row, machine := range m.Machines {
		c.Text(left-5, top+middleOf(row), machine.Name, anchored(small, svg.End))
		for _, column := range m.Ones[row] {
			marks.add(m.At(row, column), left+middleOf(column), top+middleOf(row))
		}
	}
	legend := bottom + 17
	marks.add(Inside, 10, legend)
	c.Text(19, legend, "visit inside the part's cell", smallNote)
	marks.add(Exceptional, 170, legend)
	c.Text(179, legend, "visit outside it", smallNote)
	c.Path(marks.squares.String(), svg.Style{Fill: svg.Ink})
	c.Path(marks.crosses.String(), svg.Style{Stroke: svg.Alert, Width: 2})
	return &Picture{Canvas: c, Heading: heading}
}

// visitMarks gathers thousands of marks into two paths, which keeps the file small.
type visitMarks struct{ squares, crosses strings.Builder }

func (v *visitMarks) add(entry Entry, x, y float64) {
	if entry == Inside {
		fmt.Fprintf(&v.squares, "M%sh8v8h-8z", svg.Point{X: x - 4, Y: y - 4})
	} else {
		fmt.Fprintf(&v.crosses, "M%sl7 7m0-7l-7 7", svg.Point{X: x - 3.5, Y: y - 3.5})
	}
}

func summariseMatrix(m Matrix, heading string) *Picture {
	const mostCells = 40
	shown := min(len(m.Cells), mostCells)
	chart := grid{names: slices.Clone(m.Cells[:shown]), values: map[square]float64{}, down: "cell", across: "family", unit: "visits"}
	switch {
	case shown < len(m.Cells):
		chart.names = append(chart.names, "(others)")
	case m.Machines[len(m.Machines)-1].Cell < 0:
		chart.names = append(chart.names, sharedCell)
	}
	index := func(line Line) int {
		if line.Cell < 0 {
			return shown
		}
		return min(line.Cell, shown)
	}
	for row, columns := range m.Ones {
		for _, column := range columns {
			at := square{index(m.Machines[row]), index(m.Parts[column])}
			chart.values[at]++
			chart.largest = max(chart.largest, chart.values[at])
		}
	}
	caption := fmt.Sprintf("Summarised: %s by %s is too many to draw. Each square is the visits that a family pays a cell; those off the diagonal are exceptions.",
		Count(len(m.Machines), "work centre"), Count(len(m.Parts), "part"))
	return &Picture{Canvas: chart.draw("Visits by cell and family in " + heading), Heading: heading, Caption: caption}
}
