package report

import (
	"math"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/report/svg"
)

// grid is a square table, drawn so that the area of each mark is its value.
type grid struct {
	names        []string // of the rows, and of the columns
	values       map[square]float64
	largest      float64 // the value that fills a square
	down, across string
	unit         design.Unit
}

type square struct{ row, column int }

func (g grid) draw(title string) *svg.Canvas {
	const idealSide, smallestPitch, largestPitch = 480, 14, 26 // pixels
	pitch := min(largestPitch, max(smallestPitch, idealSide/float64(len(g.names))))
	margin := widestOf(g.names, small) + 28
	side := pitch * float64(len(g.names))
	middle := func(line int) float64 { return margin + pitch*(float64(line)+0.5) }

	c := svg.New(max(280, margin+side+8), margin+side+34, title)
	c.Text(margin+side/2, 9, g.across, anchored(smallNote, svg.Middle))
	c.Text(9, margin+side/2, g.down, upright(anchored(smallNote, svg.Middle)))
	for line, name := range g.names {
		at := middle(line)
		c.Line(margin, at, margin+side, at, svg.Style{Stroke: svg.Grid})
		c.Line(at, margin, at, margin+side, svg.Style{Stroke: svg.Grid})
		c.Text(margin-5, at, name, anchored(small, svg.End))
		c.Text(at, margin-5, name, upright(small))
	}
	mark := func(x, y, value float64, tip string) {
		size := max(1.5, (pitch-2)*math.Sqrt(value/g.largest))
		c.Rect(x-size/2, y-size/2, size, size, svg.Style{Fill: svg.Accent, Tip: tip})
	}
	for row, from := range g.names {
		for column, to := range g.names {
			if value := g.values[square{row, column}]; value > 0 {
				mark(middle(column), middle(row), value, from+", "+to+": "+sum(value, g.unit))
			}
		}
	}
	legend := margin + side + 20
	mark(middle(0), legend, g.largest, "")
	c.Text(margin+pitch+4, legend, "is "+sum(g.largest, g.unit)+"; areas are to scale", smallNote)
	return c
}
