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

// floorPlan is a layout with its flows, for the drawing and for DXF.
type floorPlan struct {
	*design.Solution
	width, length float64
	layers        int
	inside        []leg // between the machines of a cell
	across        []leg // from a cell's exit to another's entry
	omitted       int   // lighter flows
}

type leg struct {
	from, to design.Point
	layer    int
	climbs   bool // from another layer
	traffic  float64
	name     string
}

func newFloorPlan(p *plant.Plant, s *design.Solution) floorPlan {
	const mostInside, mostAcross = 200, 25
	plan := floorPlan{Solution: s, width: s.Metrics["floor_width"], length: s.Metrics["floor_length"]}
	places, areas := map[seat]design.Placement{}, map[string]*design.Area{}
	for _, at := range slices.Backward(s.Placements) {
		machineType := at.Machine[:max(0, strings.LastIndex(at.Machine, "#"))] // the first of several stands for all
		places[seat{machineType, at.Cell}], places[seat{at.Machine, at.Cell}], plan.layers = at, at, max(plan.layers, at.Layer)
	}
	for _, cell := range s.Cells {
		areas[cell.Name] = cell.Area
	}
	flows := flowsOf(p, s.Design)
	for _, f := range flows {
		a, placed := places[f.from]
		if b, alsoPlaced := places[f.to]; placed && alsoPlaced && a.Cell == b.Cell {
			plan.inside = append(plan.inside, leg{design.Point{X: a.X, Y: a.Y}, design.Point{X: b.X, Y: b.Y}, max(a.Layer, b.Layer), a.Layer != b.Layer, f.traffic, a.Machine + " to " + b.Machine})
		}
	}
	for _, f := range betweenCells(flows) {
		if a, b := areas[f.from.cell], areas[f.to.cell]; a != nil && b != nil {
			plan.across = append(plan.across, leg{a.Exit, b.Entry, 1, false, f.traffic, f.from.cell + " to " + f.to.cell})
		}
	}
	plan.omitted = max(0, len(plan.inside)-mostInside) + max(0, len(plan.across)-mostAcross)
	plan.inside, plan.across = plan.inside[:min(len(plan.inside), mostInside)], plan.across[:min(len(plan.across), mostAcross)]
	return plan
}

// drawFloor draws the plan to scale, with a panel for each layer and y upwards.
func drawFloor(p *plant.Plant, s *design.Solution, heading string) *Picture {
	const margin, title = 24.0, 26.0
	plan := newFloorPlan(p, s)
	scale := min(max(plan.legibleScale(), min(40, 1000/plan.width, 900/plan.length)), 12_000/max(plan.width, plan.length))
	panel := svg.Point{X: scale*plan.width + 2*margin, Y: scale*plan.length + title + margin}
	columns := max(1, min(plan.layers, int(1150/panel.X)))
	rows := (plan.layers + columns - 1) / columns
	c := svg.New(max(640, float64(columns)*panel.X), float64(rows)*panel.Y+24, "Floor plan of "+heading)
	for layer := range plan.layers {
		c.Shift(float64(layer%columns)*panel.X+margin, float64(layer/columns)*panel.Y+title, func() { plan.drawLayer(c, layer+1, scale) })
	}
	y := c.Height - 16
	metres := math.Pow(10, math.Floor(math.Log10(150/scale)))
	c.Polyline([]svg.Point{{X: margin, Y: y - 4}, {X: margin, Y: y}, {X: margin + metres*scale, Y: y}, {X: margin + metres*scale, Y: y - 4}}, svg.Style{Stroke: svg.Ink})
	c.Text(margin+metres*scale+5, y, Number(metres)+" m", smallNote)
	drawEntry(c, svg.Point{X: 240, Y: y})
	c.Text(250, y, "entry", smallNote)
	drawExit(c, svg.Point{X: 298, Y: y})
	c.Text(308, y, "exit", smallNote)
	c.Line(342, y, 364, y, svg.Style{Stroke: svg.Accent, Width: 3})
	c.Text(369, y, "flow in a cell", smallNote)
	c.Line(450, y, 472, y, svg.Style{Stroke: svg.Alert, Width: 3, Dash: "7 3"})
	c.Text(477, y, "between cells; width is traffic", smallNote)
	picture := &Picture{Canvas: c, Heading: heading, Caption: fmt.Sprintf("The floor is %s by %s m.", Number(plan.width), Number(plan.length))}
	if plan.layers > 1 {
		picture.Caption += " A dotted arrow has one end on a layer below."
	}
	if plan.omitted > 0 {
		picture.Caption += fmt.Sprintf(" Summarised: %s left out.", Count(plan.omitted, "lighter flow"))
	}
	return picture
}

var machineFont = svg.Font{Size: 10, Anchor: svg.Middle, Halo: true}

// legibleScale is the pixels to a metre at which nineteen names in twenty fit their machines.
func (plan floorPlan) legibleScale() float64 {
	needs := []float64{18}
	for _, m := range plan.Placements {
		needs = append(needs, svg.Width(m.Machine, machineFont)/max(m.DX, m.DY))
	}
	slices.Sort(needs)
	return max(18, min(32, needs[19*len(needs)/20]))
}

func drawEntry(c *svg.Canvas, at svg.Point) {
	c.Circle(at.X, at.Y, 6, svg.Style{Fill: svg.Paper, Stroke: svg.Ink, Width: 1.5})
}

func drawExit(c *svg.Canvas, at svg.Point) { c.Rect(at.X-3, at.Y-3, 6, 6, svg.Style{Fill: svg.Ink}) }

func (plan floorPlan) drawLayer(c *svg.Canvas, layer int, scale float64) {
	at := func(p design.Point) svg.Point { return svg.Point{X: scale * p.X, Y: scale * (plan.length - p.Y)} }
	if plan.layers > 1 {
		c.Text(0, -14, fmt.Sprintf("Layer %d", layer), svg.Font{Bold: true, Colour: svg.Muted})
	}
	c.Rect(0, 0, scale*plan.width, scale*plan.length, svg.Style{Stroke: svg.Faint})
	colour := map[string]int{}
	for k, cell := range plan.Cells {
		low, high := at(cell.Area.Min), at(cell.Area.Max)
		style := svg.Style{Fill: svg.Tint(k), Stroke: svg.Colour(k), Radius: 3}
		if colour[cell.Name] = k; min(cell.Layers, len(cell.Machines)) < layer {
			style = svg.Style{Stroke: svg.Grid, Radius: 3}
		}
		c.Rect(low.X-3, high.Y-3, high.X-low.X+6, low.Y-high.Y+6, style)
	}
	machines := slices.DeleteFunc(slices.Clone(plan.Placements), func(p design.Placement) bool { return p.Layer != layer })
	for _, m := range machines {
		corner := at(design.Point{X: m.X - m.DX/2, Y: m.Y + m.DY/2})
		c.Rect(corner.X, corner.Y, scale*m.DX, scale*m.DY, svg.Style{Fill: svg.Paper, Stroke: svg.Colour(colour[m.Cell]), Width: 1.5, Tip: m.Machine})
	}
	legs, heaviest := slices.Concat(plan.inside, plan.across), 0.0
	for _, l := range legs {
		heaviest = max(heaviest, l.traffic)
	}
	for i, l := range legs {
		style, clearance := svg.Style{Stroke: svg.Accent, Opacity: 0.55, Tip: l.name + ": " + Number(l.traffic)}, 11.0
		if i >= len(plan.inside) {
			style.Stroke, style.Dash, style.Opacity, clearance = svg.Alert, "7 3", 0.7, 6
		} else if l.climbs {
			style.Dash = "2 3"
		}
		if l.layer == layer {
			drawArrow(c, at(l.from), at(l.to), clearance, 0.7+4*l.traffic/heaviest, style)
		}
	}
	for _, m := range machines {
		centre, font := at(design.Point{X: m.X, Y: m.Y}), machineFont
		if svg.Width(m.Machine, font) > scale*m.DX && m.DY > m.DX {
			font.Rotate = -90
		}
		font.Max = scale*max(m.DX, m.DY) + 12
		c.Text(centre.X, centre.Y, m.Machine, font)
	}
	for _, cell := range plan.Cells {
		if layer == 1 {
			drawEntry(c, at(cell.Area.Entry))
			drawExit(c, at(cell.Area.Exit))
		}
		if low, high := at(cell.Area.Min), at(cell.Area.Max); min(cell.Layers, len(cell.Machines)) >= layer {
			c.Text((low.X+high.X)/2, high.Y-15, cell.Name+" · "+cell.Orientation, svg.Font{Size: 11, Bold: true, Anchor: svg.Middle, Halo: true, Max: high.X - low.X + 44})
		}
	}
}
