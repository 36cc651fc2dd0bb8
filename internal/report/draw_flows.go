package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/report/svg"
	"github.com/cellwright/cellwright/internal/review"
)

// cellLink is the traffic from one cell to another. A machine outside all cells is a cell of its own name.
type cellLink struct {
	from, to string
	traffic  float64
}

// linksBetweenCells adds up the moves that leave their cell, the heaviest first. With scenarios, it averages over them.
func linksBetweenCells(shop *flow.Shop, scenarios ...plant.Scenario) []cellLink {
	if len(scenarios) == 0 {
		scenarios = []plant.Scenario{{Weight: 1}}
	}
	sums := map[cellLink]float64{}
	for _, scenario := range scenarios {
		for move := range shop.Under(scenario).Moves() {
			if move.LeavesCell() && move.Traffic > 0 {
				ends := cellLink{from: cmp.Or(move.From.Cell, move.From.Machine), to: cmp.Or(move.To.Cell, move.To.Machine)}
				sums[ends] += scenario.Weight * move.Traffic
			}
		}
	}
	var links []cellLink
	for link, traffic := range sums {
		link.traffic = traffic
		links = append(links, link)
	}
	slices.SortFunc(links, func(a, b cellLink) int {
		return cmp.Or(cmp.Compare(b.traffic, a.traffic), cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to))
	})
	return links
}

// drawFlowsBeforeAndAfter gives both pictures the same places and the same scale.
func (r Report) drawFlowsBeforeAndAfter() []*Picture {
	const mostInCircle = 16
	links := map[*design.Solution][]cellLink{}
	heaviest := 0.0
	var names []string
	for _, s := range []*design.Solution{r.Before, r.Solution()} {
		if s == nil {
			continue
		}
		links[s] = linksBetweenCells(flow.New(r.Plant, s.Design), review.Scenarios(r.Plant, s)...)
		for _, link := range links[s] {
			heaviest = max(heaviest, link.traffic)
			names = append(names, link.from, link.to)
		}
		for _, cell := range s.Cells {
			names = append(names, cell.Name)
		}
	}
	if heaviest == 0 {
		return nil
	}
	slices.SortFunc(names, plant.CompareNames)
	names = slices.Compact(names)
	return r.beforeAndAfter(func(_ *plant.Plant, s *design.Solution, heading string) *Picture {
		if len(names) > mostInCircle {
			return drawFromToAtScale(links[s], heaviest, "cell", heading)
		}
		return drawCircle(s.Design, links[s], names, heaviest, heading)
	})
}

// drawFromTo draws links, the heaviest first, as a chart with a row and a column for each of the busiest cells.
func drawFromTo(links []cellLink, thing, heading string) *Picture {
	if len(links) == 0 {
		return nil
	}
	return drawFromToAtScale(links, links[0].traffic, thing, heading)
}

func drawFromToAtScale(links []cellLink, heaviest float64, thing, heading string) *Picture {
	const mostLines = 40
	if len(links) == 0 {
		return nil
	}
	load := map[string]float64{}
	for _, link := range links {
		load[link.from] += link.traffic
		load[link.to] += link.traffic
	}
	names := slices.SortedFunc(maps.Keys(load), func(a, b string) int { return cmp.Or(cmp.Compare(load[b], load[a]), plant.CompareNames(a, b)) })
	names = names[:min(len(names), mostLines)]
	slices.SortFunc(names, plant.CompareNames)

	index := plant.Index(names)
	chart := grid{names: names, values: map[square]float64{}, largest: heaviest, down: "from", across: "to", unit: design.Trips}
	for _, link := range links {
		row, hasRow := index[link.from]
		column, hasColumn := index[link.to]
		if hasRow && hasColumn {
			chart.values[square{row, column}] = link.traffic
		}
	}
	picture := &Picture{Canvas: chart.draw("From-to chart of " + heading), Heading: heading}
	if len(load) > len(names) {
		picture.Caption = fmt.Sprintf("Summarised: the %d busiest of %s.", len(names), Count(len(load), thing))
	}
	return picture
}

// The sizes in a circle of cells, in pixels.
const (
	circleRadius = 130.0
	nodeRadius   = 15.0
	thinnestLink = 0.8
	thickestLink = 9.8
)

var circleCentre = svg.Point{X: 260, Y: 180}

// drawCircle draws the cells in a circle, with an arrow for each link.
func drawCircle(d design.Design, links []cellLink, names []string, heaviest float64, heading string) *Picture {
	c := svg.New(2*circleCentre.X, 390, "Flows between the cells of "+heading)
	places := map[string]svg.Point{}
	for i, name := range names {
		sin, cos := math.Sincos(2*math.Pi*float64(i)/float64(len(names)) - math.Pi/2)
		places[name] = svg.Point{X: circleCentre.X + circleRadius*cos, Y: circleCentre.Y + circleRadius*sin}
	}
	total := 0.0
	linked := map[string]bool{}
	for _, link := range slices.Backward(links) { // the heaviest on top
		total += link.traffic
		linked[link.from] = true
		linked[link.to] = true
		width := thinnestLink + (thickestLink-thinnestLink)*link.traffic/heaviest
		tip := link.from + " to " + link.to + ": " + sum(link.traffic, design.Trips)
		drawArrow(c, places[link.from], places[link.to], nodeRadius+3, width, svg.Style{Stroke: svg.Alert, Opacity: 0.8, Tip: tip})
	}
	for colour, name := range names {
		switch k := slices.IndexFunc(d.Cells, func(cell design.Cell) bool { return cell.Name == name }); {
		case k >= 0:
			drawNode(c, places[name], name, colour, d.Cells[k].Size())
		case linked[name]:
			drawNode(c, places[name], name, -1, d.SharedCount(name))
		}
	}
	c.Text(circleCentre.X, 376, sum(total, design.Trips)+" in all; each circle counts its machines", anchored(smallNote, svg.Middle))
	return &Picture{Canvas: c, Heading: heading}
}

// drawNode draws a cell in its colour, which is -1 outside all cells, with its name on the outer side.
func drawNode(c *svg.Canvas, at svg.Point, name string, colour, machines int) {
	const aboveOrBelow = 0.2 // of the radius, from the middle
	c.Circle(at.X, at.Y, nodeRadius, svg.Style{Fill: svg.Tint(colour), Stroke: svg.Colour(colour), Width: 2})
	c.Text(at.X, at.Y, fmt.Sprint(machines), anchored(small, svg.Middle))
	outwards := svg.Point{X: (at.X - circleCentre.X) / circleRadius, Y: (at.Y - circleCentre.Y) / circleRadius}
	font := svg.Font{Bold: true, Max: 105}
	switch {
	case math.Abs(outwards.X) < aboveOrBelow:
		font.Anchor = svg.Middle
	case outwards.X < 0:
		font.Anchor = svg.End
	}
	c.Text(at.X+(nodeRadius+6)*outwards.X, at.Y+(nodeRadius+12)*outwards.Y, name, font)
}

// drawArrow bends to its right, so that two opposite arrows stay apart, and keeps clear of both ends.
func drawArrow(c *svg.Canvas, from, to svg.Point, clearance, width float64, style svg.Style) {
	const curvature = 0.14 // of the length
	bend := svg.Point{X: (from.X+to.X)/2 - curvature*(to.Y-from.Y), Y: (from.Y+to.Y)/2 + curvature*(to.X-from.X)}
	reach := math.Hypot(bend.X-to.X, bend.Y-to.Y)
	head := 5 + 1.6*width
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
