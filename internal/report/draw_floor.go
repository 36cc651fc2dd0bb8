package report

// A floor plan is never wider than a page. One that is legible at that width is drawn as it
// is, with a panel for each layer. A larger one is drawn twice: the whole floor small, with the
// flows between cells, and below it each cell large enough to read, with the flows inside it.

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/report/svg"
)

// Lengths in pixels, and scales in pixels to a metre.
const (
	planWidth       = 960.0 // at which the smallest text can still be read on A4 paper
	planHeight      = 900.0 // of one view, so that it fits the first page with the report's heading
	planMargin      = 24.0
	planHeading     = 24.0 // above a panel
	cellLabelOffset = 15.0 // from a cell's edge to the middle of its name
	cellPadding     = 3.0  // so that a cell's tint shows around its machines

	leastLegibleScale = 16.0
	mostLegibleScale  = 32.0 // beyond which names are shortened instead
	largestScale      = 40.0

	// A plan is drawn this much smaller than is ideal before close-ups are worth their room.
	tolerableShrinking = 0.8
)

var (
	machineFont = svg.Font{Size: 10, Anchor: svg.Middle, Halo: true}
	cellFont    = svg.Font{Size: 11, Bold: true, Anchor: svg.Middle, Halo: true}
	panelFont   = svg.Font{Bold: true, Colour: svg.Muted}

	insideFlow  = svg.Style{Stroke: svg.Accent, Opacity: 0.55}
	betweenFlow = svg.Style{Stroke: svg.Alert, Dash: "7 3", Opacity: 0.7}
)

// drawFloor draws the plan to scale, with y upwards.
func drawFloor(p *plant.Plant, s *design.Solution, heading string) *Picture {
	plan := newFloorPlan(p, s)
	sheet := planSheet{title: "Floor plan of " + heading}
	caption := fmt.Sprintf("The floor is %s by %s m.", Number(plan.width), Number(plan.length))

	scale := fittingScale(plan.width, plan.length)
	legible := plan.legibleScale()
	if scale >= tolerableShrinking*legible {
		layers := float64(plan.layers)
		sideBySide := (planWidth/layers - 2*planMargin - 1) / plan.width // a pixel is spared for rounding
		if sideBySide >= legible {
			scale = min(scale, sideBySide)
		}
		for layer := 1; layer <= plan.layers; layer++ {
			sheet.add(plan.drawLayer(layer, scale))
		}
		sheet.addScaleBar(scale)
	} else {
		sheet.add(plan.drawOverview(scale))
		sheet.addScaleBar(scale)
		plan.addCloseUps(&sheet, legible)
		caption += " Below the whole floor, each cell of several machines is drawn larger, turned as it stands."
	}
	sheet.addLegend()

	if plan.layers > 1 {
		caption += " A dotted arrow has one end on a layer below."
	}
	if plan.omitted > 0 {
		caption += fmt.Sprintf(" Summarised: %s left out.", Count(plan.omitted, "lighter flow"))
	}
	return &Picture{Canvas: svg.Stack(sheet.title, sheet.rows), Heading: heading, Caption: caption}
}

// fittingScale is the largest at which a rectangle fits the page.
func fittingScale(width, length float64) float64 {
	return min(largestScale, (planWidth-2*planMargin)/width, planHeight/length)
}

// legibleScale is that at which nine names in ten fit their machines.
func (plan floorPlan) legibleScale() float64 {
	var needs []float64
	for _, m := range plan.Placements {
		needs = append(needs, svg.Width(m.Machine, machineFont)/max(m.DX, m.DY))
	}
	slices.Sort(needs)
	return min(max(leastLegibleScale, needs[9*len(needs)/10]), mostLegibleScale)
}

// planView draws a part of the floor on a panel.
type planView struct {
	*svg.Canvas
	plan   floorPlan
	scale  float64
	origin svg.Point // where the floor's 0, 0 would be
}

// newView makes a panel that shows a rectangle of the floor, with so much room above it and below.
func (plan floorPlan) newView(low, high design.Point, scale, above, below float64) planView {
	return planView{
		Canvas: svg.New(scale*(high.X-low.X)+2*planMargin, above+scale*(high.Y-low.Y)+below, ""),
		plan:   plan,
		scale:  scale,
		origin: svg.Point{X: planMargin - scale*low.X, Y: above + scale*high.Y},
	}
}

func (v planView) at(p design.Point) svg.Point {
	return svg.Point{X: v.origin.X + v.scale*p.X, Y: v.origin.Y - v.scale*p.Y}
}

// box draws a rectangle of the floor, larger by so many pixels on each side.
func (v planView) box(low, high design.Point, padding float64, style svg.Style) {
	topLeft := v.at(design.Point{X: low.X, Y: high.Y})
	v.Rect(topLeft.X-padding, topLeft.Y-padding, v.scale*(high.X-low.X)+2*padding, v.scale*(high.Y-low.Y)+2*padding, style)
}

// roomForArrows is how far the curves of some legs reach above and below a stretch of y, in pixels.
func roomForArrows(legs []leg, lowY, highY, scale float64) (above, below float64) {
	const bulge = 0.07 // of an arrow's length; one that goes left bulges up
	for _, l := range legs {
		apex := (l.from.Y+l.to.Y)/2 + bulge*(l.from.X-l.to.X)
		above = max(above, scale*(apex-highY))
		below = max(below, scale*(lowY-apex))
	}
	return above, below
}

// wholeFloor starts a view with the floor's outline.
func (plan floorPlan) wholeFloor(scale, headroom float64) planView {
	farCorner := design.Point{X: plan.width, Y: plan.length}
	above, below := roomForArrows(plan.across, 0, plan.length, scale)
	v := plan.newView(design.Point{}, farCorner, scale, max(above+planMargin/2, headroom), below+planMargin/2)
	v.box(design.Point{}, farCorner, 0, svg.Style{Stroke: svg.Faint})
	return v
}

// drawLayer draws one layer of the whole floor, with all its detail.
func (plan floorPlan) drawLayer(layer int, scale float64) *svg.Canvas {
	v := plan.wholeFloor(scale, planHeading)
	if plan.layers > 1 {
		v.Text(planMargin, planHeading/2, fmt.Sprintf("Layer %d", layer), panelFont)
	}
	for k := range plan.Cells {
		v.drawCell(k, layer)
	}
	if layer == 1 {
		v.drawFlowsBetweenCells()
	}
	for _, cell := range plan.Cells {
		v.drawDetail(cell, layer)
		if layer <= layersOf(cell) {
			const overhang = 44 // a name may reach into the gaps on both sides
			v.label(cell, withShape(cell), v.scale*(cell.Area.Max.X-cell.Area.Min.X)+overhang)
		}
	}
	return v.Canvas
}

// drawOverview draws the whole floor too small for the machines' names.
func (plan floorPlan) drawOverview(scale float64) *svg.Canvas {
	names := plan.placeCellNames(scale)
	headroom := planHeading
	for _, name := range names {
		headroom = max(headroom, planMargin/2-name.Y)
	}
	v := plan.wholeFloor(scale, headroom)
	for k := range plan.Cells {
		v.drawCell(k, 1)
	}
	v.drawFlowsBetweenCells()
	topLeft := v.at(design.Point{Y: plan.length})
	for k, cell := range plan.Cells {
		x, y := topLeft.X+names[k].X, topLeft.Y+names[k].Y
		top := v.at(cell.Area.Max).Y - cellPadding
		if top-y > cellLabelOffset { // it has been raised, and is tied to its cell
			v.Line(x, y+cellFont.Size/2, x, top, svg.Style{Stroke: svg.Faint})
		}
	}
	for k, cell := range plan.Cells {
		v.Text(topLeft.X+names[k].X, topLeft.Y+names[k].Y, cell.Name, overviewFont)
	}
	return v.Canvas
}

var overviewFont = svg.Font{Size: 10, Bold: true, Anchor: svg.Middle, Halo: true, Max: 90}

// placeCellNames returns the middle of each cell's name, from the floor's top left corner.
// A name stands above its cell, and is raised by a line at a time until it is clear of the others.
func (plan floorPlan) placeCellNames(scale float64) []svg.Point {
	const lineHeight, spacing, mostRaises = 12.0, 4.0, 8
	places := make([]svg.Point, len(plan.Cells))
	widths := make([]float64, len(plan.Cells))
	collides := func(k int) bool {
		for j := range k {
			if math.Abs(places[j].Y-places[k].Y) < lineHeight && math.Abs(places[j].X-places[k].X) < (widths[j]+widths[k])/2+spacing {
				return true
			}
		}
		return false
	}
	for k, cell := range plan.Cells {
		widths[k] = svg.Width(cell.Name, overviewFont)
		middle := scale * (cell.Area.Min.X + cell.Area.Max.X) / 2
		overhang := planMargin - widths[k]/2 // how far the middle may lie beyond the floor; it may be negative
		places[k].X = min(max(middle, -overhang), scale*plan.width+overhang)
		places[k].Y = scale*(plan.length-cell.Area.Max.Y) - lineHeight
		for raises := 0; raises < mostRaises && collides(k); raises++ {
			places[k].Y -= lineHeight
		}
	}
	return places
}

// addCloseUps draws each layer of each cell, at one scale that lets the largest fit. A cell of
// one machine needs none if it has that machine's name.
func (plan floorPlan) addCloseUps(sheet *planSheet, scale float64) {
	for _, cell := range plan.Cells {
		scale = min(scale, fittingScale(cell.Area.Max.X-cell.Area.Min.X, cell.Area.Max.Y-cell.Area.Min.Y))
	}
	var panels []*svg.Canvas
	for k, cell := range plan.Cells {
		if slices.Equal(cell.Machines, []string{cell.Name}) {
			continue
		}
		for layer := 1; layer <= layersOf(cell); layer++ {
			panels = append(panels, plan.drawCloseUp(k, layer, scale))
		}
	}
	if len(panels) == 0 {
		return
	}
	// Panels of like height waste the least room in a row.
	slices.SortStableFunc(panels, func(a, b *svg.Canvas) int { return cmp.Compare(b.Height, a.Height) })
	for _, panel := range panels {
		sheet.add(panel)
	}
	sheet.addScaleBar(scale)
}

func (plan floorPlan) drawCloseUp(k, layer int, scale float64) *svg.Canvas {
	const longestTitle = 240.0
	cell := plan.Cells[k]
	title := withShape(cell)
	if layersOf(cell) > 1 {
		title += fmt.Sprintf(", layer %d", layer)
	}
	low, high := cell.Area.Min, cell.Area.Max
	titleWidth := min(svg.Width(title, cellFont), longestTitle)
	if lacking := (titleWidth-planMargin)/scale - (high.X - low.X); lacking > 0 {
		low.X -= lacking / 2
		high.X += lacking / 2
	}
	above, below := roomForArrows(plan.inside[cell.Name], low.Y, high.Y, scale)
	v := plan.newView(low, high, scale, max(above, planHeading)+planMargin/2, below+planMargin/2)
	v.drawCell(k, layer)
	v.drawDetail(cell, layer)
	v.label(cell, title, longestTitle)
	return v.Canvas
}

// withShape is a cell's name, with its shape where it has one.
func withShape(cell design.Cell) string {
	if shape := cell.ShapeInWords(); shape != "" {
		return cell.Name + " · " + shape
	}
	return cell.Name
}

func (v planView) label(cell design.Cell, text string, widest float64) {
	top := v.at(design.Point{X: (cell.Area.Min.X + cell.Area.Max.X) / 2, Y: cell.Area.Max.Y})
	font := cellFont
	font.Max = widest
	v.Text(top.X, top.Y-cellLabelOffset, text, font)
}

// drawCell draws a cell's ground and the boxes of one layer. A cell that does not reach the layer is only outlined.
func (v planView) drawCell(k, layer int) {
	cell := v.plan.Cells[k]
	padding := min(cellPadding, v.scale/2)
	ground := svg.Style{Fill: svg.Tint(k), Stroke: svg.Colour(k), Radius: padding, Tip: cell.Name}
	if layer > layersOf(cell) {
		ground = svg.Style{Stroke: svg.Grid, Radius: padding}
	}
	v.box(cell.Area.Min, cell.Area.Max, padding, ground)
	for _, m := range v.plan.machines[cell.Name] {
		if m.Layer == layer {
			low := design.Point{X: m.X - m.DX/2, Y: m.Y - m.DY/2}
			high := design.Point{X: m.X + m.DX/2, Y: m.Y + m.DY/2}
			v.box(low, high, 0, svg.Style{Fill: svg.Paper, Stroke: svg.Colour(k), Width: padding / 2, Tip: m.Machine})
		}
	}
}

// drawDetail adds to one layer of a cell its flows, its machines' names, and its entry and exit.
func (v planView) drawDetail(cell design.Cell, layer int) {
	const clearOfName = 11
	for _, l := range v.plan.inside[cell.Name] {
		style := insideFlow
		if l.climbs {
			style.Dash = "2 3"
		}
		if l.layer == layer {
			v.drawLeg(l, clearOfName, style)
		}
	}
	if layer == 1 {
		drawEntry(v.Canvas, v.at(cell.Area.Entry))
		drawExit(v.Canvas, v.at(cell.Area.Exit))
	}
	for _, m := range v.plan.machines[cell.Name] {
		if m.Layer == layer {
			v.drawName(m)
		}
	}
}

// drawName sets a machine's name along its longer side if it must. In a machine that is drawn
// too small for any name it stands upright, where the neighbours in a line leave it room.
func (v planView) drawName(m design.Placement) {
	const overhang, shortestName = 12.0, 36.0
	font := machineFont
	width, height := v.scale*m.DX, v.scale*m.DY
	font.Max = max(width, height) + overhang
	tooSmall := font.Max < shortestName
	if svg.Width(m.Machine, machineFont) > width && (height > width || tooSmall) {
		font.Rotate = -90
	}
	font.Max = max(font.Max, shortestName)
	centre := v.at(centreOf(m))
	v.Text(centre.X, centre.Y, m.Machine, font)
}

func (v planView) drawFlowsBetweenCells() {
	clearOfEntry := min(entryRadius, v.scale/2)
	for _, l := range v.plan.across {
		v.drawLeg(l, clearOfEntry, betweenFlow)
	}
}

func (v planView) drawLeg(l leg, clearance float64, style svg.Style) {
	const thinnest, thickest = 0.7, 4.7
	style.Tip = l.name + ": " + Number(l.trips) + " trips"
	drawArrow(v.Canvas, v.at(l.from), v.at(l.to), clearance, thinnest+(thickest-thinnest)*l.trips/v.plan.mostTrips, style)
}

const entryRadius = 6.0

func drawEntry(c *svg.Canvas, at svg.Point) {
	c.Circle(at.X, at.Y, entryRadius, svg.Style{Fill: svg.Paper, Stroke: svg.Ink, Width: 1.5})
}

// drawExit draws a square that fits inside an entry, since a ring has both at one corner.
func drawExit(c *svg.Canvas, at svg.Point) {
	c.Rect(at.X-entryRadius/2, at.Y-entryRadius/2, entryRadius, entryRadius, svg.Style{Fill: svg.Ink})
}
