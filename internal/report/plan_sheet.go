package report

import (
	"math"

	"github.com/cellwright/cellwright/internal/report/svg"
)

// footerHeight is the room under a row for a scale bar and the legend, in pixels.
const footerHeight = 30.0

// planSheet sets the panels of a floor plan side by side, in rows that wrap at the page's width.
type planSheet struct {
	title  string
	rows   []*svg.Canvas
	isOpen bool // the last row can take more panels
}

func (s *planSheet) lastRow() *svg.Canvas { return s.rows[len(s.rows)-1] }

func (s *planSheet) add(panel *svg.Canvas) {
	if !s.isOpen || s.lastRow().Width+panel.Width > planWidth {
		s.rows = append(s.rows, svg.New(0, 0, s.title))
		s.isOpen = true
	}
	row := s.lastRow()
	row.Place(row.Width, 0, panel)
	row.Width += panel.Width
	row.Height = max(row.Height, panel.Height)
}

// addScaleBar ends the last row with the largest power of ten metres that fits.
func (s *planSheet) addScaleBar(scale float64) {
	const longest, tick = 180.0, 4.0
	s.isOpen = false
	row := s.lastRow()
	row.Height += footerHeight
	y := row.Height - footerHeight/2
	metres := math.Pow(10, math.Floor(math.Log10(longest/scale)))
	left, right := planMargin, planMargin+metres*scale
	row.Polyline([]svg.Point{{X: left, Y: y - tick}, {X: left, Y: y}, {X: right, Y: y}, {X: right, Y: y - tick}}, svg.Style{Stroke: svg.Ink})
	row.Text(right+tick, y, Number(metres)+" m", smallNote)
}

// addLegend goes beside the last scale bar.
func (s *planSheet) addLegend() {
	const start, symbolWidth, spacing = 250.0, 22.0, 16.0
	row := s.lastRow()
	at := svg.Point{X: start, Y: row.Height - footerHeight/2}
	item := func(label string, drawSymbol func(c *svg.Canvas, centre svg.Point)) {
		drawSymbol(row, svg.Point{X: at.X + symbolWidth/2, Y: at.Y})
		row.Text(at.X+symbolWidth+4, at.Y, label, smallNote)
		at.X += symbolWidth + svg.Width(label, smallNote) + spacing
	}
	line := func(style svg.Style) func(*svg.Canvas, svg.Point) {
		style.Width = 3
		return func(c *svg.Canvas, centre svg.Point) {
			c.Line(centre.X-symbolWidth/2, centre.Y, centre.X+symbolWidth/2, centre.Y, style)
		}
	}
	item("entry", drawEntry)
	item("exit", drawExit)
	item("trips in a cell", line(insideFlow))
	item("between cells; wider is more", line(betweenFlow))
	row.Width = max(row.Width, at.X+planMargin)
}
