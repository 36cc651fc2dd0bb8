package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/report/svg"
)

// Picture is a drawing with the words that explain it.
type Picture struct {
	*svg.Canvas
	Heading, Caption string
}

var (
	small     = svg.Font{Size: 11, Max: 130}
	smallNote = svg.Font{Size: 11, Colour: svg.Muted}
)

func widestOf(names []string, font svg.Font) (width float64) {
	for _, name := range names {
		width = max(width, svg.Width(name, font))
	}
	return width
}

func namesOf(lines []Line) (names []string) {
	for _, line := range lines {
		names = append(names, line.Name)
	}
	return names
}

// spanOf is the first of a cell's lines, and how many it has.
func spanOf(lines []Line, cell int) (first, count float64) {
	for i, line := range slices.Backward(lines) {
		if line.Cell == cell {
			first, count = float64(i), count+1
		}
	}
	return first, count
}

// drawMatrix draws the block matrix, or for a large one how the families' visits spread over the cells.
func drawMatrix(p *plant.Plant, d design.Design, heading string) *Picture {
	const mostMachines, mostParts, pitch = 100, 110, 14.0
	m := NewMatrix(p, d)
	if len(m.Parts) == 0 || len(m.Machines) == 0 {
		return nil
	}
	if len(m.Machines) > mostMachines || len(m.Parts) > mostParts {
		return summariseMatrix(m, heading)
	}
	bold := svg.Font{Size: 11, Bold: true, Max: 110}
	left, top := widestOf(namesOf(m.Machines), small)+10, widestOf(namesOf(m.Parts), small)+10
	width, height := pitch*float64(len(m.Parts)), pitch*float64(len(m.Machines))
	c := svg.New(max(330, left+width+widestOf(m.Cells, bold)+20), top+height+30, "Block matrix of "+heading)
	c.Rect(left, top, width, height, svg.Style{Stroke: svg.Grid})
	for k, name := range m.Cells {
		row, rows := spanOf(m.Machines, k)
		column, columns := spanOf(m.Parts, k)
		c.Rect(left+pitch*column, top+pitch*row, pitch*columns, pitch*rows, svg.Style{Fill: svg.Tint(k), Stroke: svg.Colour(k), Tip: name})
		if rows > 0 {
			c.Line(left+width+5, top+pitch*row+2, left+width+5, top+pitch*(row+rows)-2, svg.Style{Stroke: svg.Colour(k), Width: 3})
			c.Text(left+width+11, top+pitch*(row+rows/2), name, bold)
		}
	}
	upright, flush := small, small
	upright.Rotate, flush.Anchor = -90, svg.End
	for column, part := range m.Parts {
		c.Text(left+pitch*(float64(column)+0.5), top-5, part.Name, upright)
	}
	var inside, outside strings.Builder
	square := func(x, y float64) { fmt.Fprintf(&inside, "M%sh8v8h-8z", svg.Point{X: x - 4, Y: y - 4}) }
	cross := func(x, y float64) { fmt.Fprintf(&outside, "M%sl7 7m0-7l-7 7", svg.Point{X: x - 3.5, Y: y - 3.5}) }
	for row, machine := range m.Machines {
		y := top + pitch*(float64(row)+0.5)
		c.Text(left-5, y, machine.Name, flush)
		for _, column := range m.Ones[row] {
			if x := left + pitch*(float64(column)+0.5); m.At(row, int(column)) == Inside {
				square(x, y)
			} else {
				cross(x, y)
			}
		}
	}
	y := top + height + 17
	square(10, y)
	c.Text(19, y, "visit inside the part's cell", smallNote)
	cross(170, y)
	c.Text(179, y, "visit outside it", smallNote)
	c.Path(inside.String(), svg.Style{Fill: svg.Ink})
	c.Path(outside.String(), svg.Style{Stroke: svg.Alert, Width: 2})
	return &Picture{Canvas: c, Heading: heading}
}

func summariseMatrix(m Matrix, heading string) *Picture {
	const mostCells = 40
	shown := min(len(m.Cells), mostCells)
	names := slices.Clone(m.Cells[:shown])
	if shown < len(m.Cells) || m.Machines[len(m.Machines)-1].Cell < 0 {
		names = append(names, "(others)")
	}
	index := func(line Line) int {
		if line.Cell < 0 {
			return shown
		}
		return min(line.Cell, shown)
	}
	visits := map[[2]int]float64{}
	for row, columns := range m.Ones {
		for _, column := range columns {
			visits[[2]int{index(m.Machines[row]), index(m.Parts[column])}]++
		}
	}
	return &Picture{
		Canvas: drawGrid(names, visits, "cell", "family", "Visits by cell and family in "+heading), Heading: heading,
		Caption: fmt.Sprintf("Summarised: %s by %s is too many to draw. Each square is the visits that a family pays a cell; those off the diagonal are exceptions.",
			Count(len(m.Machines), "machine"), Count(len(m.Parts), "part")),
	}
}

// drawGrid draws a square table, in which the area of each mark is its value.
func drawGrid(names []string, values map[[2]int]float64, down, across, title string) *svg.Canvas {
	pitch := min(26, max(14, 480/float64(len(names))))
	margin, side := widestOf(names, small)+28, pitch*float64(len(names))
	c, most := svg.New(max(260, margin+side+8), margin+side+34, title), 0.0
	for _, value := range values {
		most = max(most, value)
	}
	upright, flush := small, small
	upright.Rotate, flush.Anchor = -90, svg.End
	c.Text(margin+side/2, 9, across, svg.Font{Size: 11, Colour: svg.Muted, Anchor: svg.Middle})
	c.Text(9, margin+side/2, down, svg.Font{Size: 11, Colour: svg.Muted, Anchor: svg.Middle, Rotate: -90})
	for i, name := range names {
		at := margin + pitch*(float64(i)+0.5)
		c.Line(margin, at, margin+side, at, svg.Style{Stroke: svg.Grid})
		c.Line(at, margin, at, margin+side, svg.Style{Stroke: svg.Grid})
		c.Text(margin-5, at, name, flush)
		c.Text(at, margin-5, name, upright)
	}
	mark := func(x, y, value float64, style svg.Style) {
		size := max(1.5, (pitch-2)*math.Sqrt(value/most))
		c.Rect(x-size/2, y-size/2, size, size, style)
	}
	for i, from := range names {
		for j, to := range names {
			if value := values[[2]int{i, j}]; value > 0 {
				mark(margin+pitch*(float64(j)+0.5), margin+pitch*(float64(i)+0.5), value, svg.Style{Fill: svg.Accent, Tip: from + ", " + to + ": " + Number(value)})
			}
		}
	}
	mark(margin+pitch/2, margin+side+20, most, svg.Style{Fill: svg.Accent})
	c.Text(margin+pitch+4, margin+side+20, "is "+Number(most)+"; areas are to scale", smallNote)
	return c
}
