package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/report/svg"
)

func cellName(s seat) string { return s.cell }

// drawFromTo draws flows as a chart with a row and a column for each of the busiest cells.
func drawFromTo(flows []link, thing, heading string) *Picture {
	const mostLines = 40
	if len(flows) == 0 {
		return nil
	}
	names, all := busiest(flows, mostLines, cellName)
	index, values := plant.Index(names), map[[2]int]float64{}
	for _, f := range flows {
		from, shown := index[f.from.cell]
		if to, alsoShown := index[f.to.cell]; shown && alsoShown {
			values[[2]int{from, to}] += f.traffic
		}
	}
	picture := &Picture{Canvas: drawGrid(names, values, "from", "to", "From-to chart of "+heading), Heading: heading}
	if all > len(names) {
		picture.Caption = fmt.Sprintf("Summarised: the %d busiest of %s.", len(names), Count(all, thing))
	}
	return picture
}

// drawFlows draws the cells in a circle, with an arrow for each flow between two.
// Pictures that are given the same names and the same heaviest traffic have the
// same places and the same scale.
func drawFlows(d design.Design, flows []link, names []string, heaviest float64, heading string) *Picture {
	const mostCells, radius, node = 12, 130.0, 15.0
	if len(names) > mostCells {
		return drawFromTo(flows, "cell", heading)
	}
	colours := map[string]int{}
	for k, cell := range d.Cells {
		colours[cell.Name] = k + 1
	}
	c, centre, places := svg.New(520, 390, "Flows between the cells of "+heading), svg.Point{X: 260, Y: 180}, map[string]svg.Point{}
	for i, name := range names {
		sin, cos := math.Sincos(2*math.Pi*float64(i)/float64(len(names)) - math.Pi/2)
		places[name] = svg.Point{X: centre.X + radius*cos, Y: centre.Y + radius*sin}
	}
	total := 0.0
	for _, f := range slices.Backward(flows) {
		total += f.traffic
		drawArrow(c, places[f.from.cell], places[f.to.cell], node+3, 0.8+9*f.traffic/heaviest,
			svg.Style{Stroke: svg.Alert, Opacity: 0.8, Tip: f.from.cell + " to " + f.to.cell + ": " + Number(f.traffic)})
	}
	for _, name := range names {
		at, k := places[name], colours[name]-1
		if k < 0 && !slices.Contains(d.Shared, name) {
			continue
		}
		c.Circle(at.X, at.Y, node, svg.Style{Fill: svg.Tint(k), Stroke: svg.Colour(k), Width: 2})
		machines := 1
		if k >= 0 {
			machines = len(d.Cells[k].Machines)
		}
		c.Text(at.X, at.Y, fmt.Sprint(machines), svg.Font{Size: 11, Anchor: svg.Middle})
		font, dx, dy := svg.Font{Bold: true, Max: 105}, (at.X-centre.X)/radius, (at.Y-centre.Y)/radius
		if math.Abs(dx) < 0.2 {
			font.Anchor = svg.Middle
		} else if dx < 0 {
			font.Anchor = svg.End
		}
		c.Text(at.X+(node+6)*dx, at.Y+(node+12)*dy, name, font)
	}
	c.Text(260, 376, Number(total)+" in all; each circle counts its machines", svg.Font{Size: 11, Colour: svg.Muted, Anchor: svg.Middle})
	return &Picture{Canvas: c, Heading: heading}
}

// drawArrow bends to its right, so that two opposite arrows stay apart, and keeps clear of both ends.
func drawArrow(c *svg.Canvas, from, to svg.Point, clearance, width float64, style svg.Style) {
	bend := svg.Point{X: (from.X+to.X)/2 - 0.14*(to.Y-from.Y), Y: (from.Y+to.Y)/2 + 0.14*(to.X-from.X)}
	reach, head := math.Hypot(bend.X-to.X, bend.Y-to.Y), 5+1.6*width
	if reach < 1 {
		return
	}
	toward := func(p svg.Point, distance float64) svg.Point {
		share := min(0.9, distance/reach)
		return svg.Point{X: p.X + share*(bend.X-p.X), Y: p.Y + share*(bend.Y-p.Y)}
	}
	style.Width = width
	c.Curve(toward(from, clearance), bend, toward(to, clearance+0.95*head), style)
	c.Arrowhead(bend, toward(to, clearance), head, svg.Style{Fill: style.Stroke, Opacity: style.Opacity})
}
