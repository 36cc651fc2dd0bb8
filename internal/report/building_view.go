package report

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/report/svg"
	"github.com/cellwright/cellwright/internal/site"
)

// The margins of a view, and the room around a name, in pixels.
const (
	viewLeft    = 36.0
	viewRight   = 14.0
	viewTop     = 34.0
	viewBottom  = 24.0
	namePadding = 2.0
	// smallestName is the size of a font that can just be read in print.
	smallestName = 8.0
)

const flowOpacity = 0.6

// kindsInOrder are those of the site, each drawn over those before it.
var kindsInOrder = []string{plant.Floor, plant.Aisle, plant.Clear, plant.Dock, plant.Zone, plant.Wall}

var kindNames = map[string]string{plant.Aisle: "aisle", plant.Clear: "kept clear", plant.Dock: "dock", plant.Zone: "zone", plant.Wall: "wall"}

// featureStyles differ in more than colour, for printers that have none.
var featureStyles = map[string]svg.Style{
	plant.Floor: {Fill: svg.Paper},
	plant.Aisle: {Fill: "#eceef1"},
	plant.Clear: {Fill: "#fdf8e3", Stroke: "#b59b2e", Dash: "1.5 2"},
	plant.Dock:  {Fill: "#c3cad3", Stroke: svg.Muted},
	plant.Zone:  {Stroke: svg.Muted, Dash: "8 3 2 3"},
	plant.Wall:  {Fill: "#48525e", Stroke: svg.Ink, Width: 0.5},
}

func machineStyle(colour int, moves bool) svg.Style {
	if moves {
		return svg.Style{Fill: svg.Tint(colour), Stroke: svg.Ink, Width: 1.4}
	}
	return svg.Style{Fill: svg.Tint(colour), Stroke: svg.Colour(colour), Width: 0.7}
}

// floorView draws a window on the building to scale, with y upwards.
type floorView struct {
	*svg.Canvas
	*floors
	window site.Rect
	scale  float64     // pixels to a metre
	taken  []site.Rect // in metres: where a name would hide something
}

func (f *floors) newView(window site.Rect, scale float64, heading string) *floorView {
	font := svg.Font{Size: 13, Bold: true}
	width := max(viewLeft+scale*window.DX(), min(viewLeft+svg.Width(heading, font), planWidth/2-viewRight-1)) + viewRight
	v := &floorView{Canvas: svg.New(width, viewTop+scale*window.DY()+viewBottom, heading), floors: f, window: window, scale: scale}
	font.Max = width - viewLeft
	v.Text(viewLeft, font.Size, heading, font)
	v.drawRulers()
	return v
}

func (v *floorView) at(p site.Point) svg.Point {
	return svg.Point{X: viewLeft + v.scale*(p.X-v.window.X1), Y: viewTop + v.scale*(v.window.Y2-p.Y)}
}

// clip returns the part of a rectangle that is in the window, and whether there is any.
func (v *floorView) clip(r site.Rect) (site.Rect, bool) {
	low := v.window.Nearest(site.Point{X: r.X1, Y: r.Y1})
	high := v.window.Nearest(site.Point{X: r.X2, Y: r.Y2})
	return site.Between(low, high), v.window.Overlaps(r)
}

// box draws a rectangle, grown by some pixels.
func (v *floorView) box(r site.Rect, padding float64, style svg.Style) {
	if r, seen := v.clip(r); seen {
		corner := v.at(site.Point{X: r.X1, Y: r.Y2})
		v.Rect(corner.X-padding, corner.Y-padding, v.scale*r.DX()+2*padding, v.scale*r.DY()+2*padding, style)
	}
}

// drawRulers marks the metres along the bottom and the left, in the coordinates of the rigger's list.
func (v *floorView) drawRulers() {
	const pixelsToMark, gap, tick = 110.0, 3.0, 3.0
	font := svg.Font{Size: 10, Colour: svg.Muted, Max: viewLeft - 2*gap - tick}
	step := roundNumberBelow(pixelsToMark / v.scale)
	corner := v.at(site.Point{X: v.window.X1, Y: v.window.Y1})
	for k := math.Ceil(v.window.X1 / step); k*step <= v.window.X2; k++ {
		x := v.at(site.Point{X: k * step}).X
		v.Line(x, corner.Y+gap, x, corner.Y+gap+tick, svg.Style{Stroke: svg.Muted})
		v.Text(x, corner.Y+gap+tick+font.Size*0.7, Number(k*step), svg.Font{Size: font.Size, Colour: font.Colour, Anchor: svg.Middle})
	}
	for k := math.Ceil(v.window.Y1 / step); k*step <= v.window.Y2; k++ {
		y := v.at(site.Point{Y: k * step}).Y
		v.Line(corner.X-gap, y, corner.X-gap-tick, y, svg.Style{Stroke: svg.Muted})
		v.Text(corner.X-2*gap-tick, y, Number(k*step), anchored(font, svg.End))
	}
}

// drawState draws the building, with the cells under its walls, and the machines.
func (v *floorView) drawState(state *floorState) {
	// Each piece of floor is drawn over a larger dark one, which then shows only around their union.
	const outline = 1.5
	for _, floor := range v.building.Rects(plant.Floor) {
		v.box(floor, outline, svg.Style{Fill: svg.Muted})
	}
	for _, kind := range kindsInOrder {
		if kind == plant.Clear {
			v.drawCells(state)
		}
		style := featureStyles[kind]
		if kind == plant.Floor || kind == plant.Aisle {
			style.Stroke = style.Fill // closes the seams between pieces
			style.Width = 0.5
		}
		for _, feature := range v.building.Features {
			if feature.Kind == kind {
				style.Tip = feature.Name
				v.box(site.RectOf(feature), 0, style)
			}
		}
	}
	v.drawMachines(state)
}

// cellMargin is between a cell's machines and its outline, in metres. It is less than half of the usual gap.
const cellMargin = 0.35

func (v *floorView) drawCells(state *floorState) {
	rects := site.CellRects(state.placements)
	for _, cell := range slices.SortedFunc(maps.Keys(rects), plant.CompareNames) {
		colour := v.colours[cell]
		v.box(rects[cell].Grow(cellMargin), 0, svg.Style{Fill: svg.Tint(colour), Opacity: 0.4, Radius: 2, Tip: cell})
		v.box(rects[cell].Grow(cellMargin), 0, svg.Style{Stroke: svg.Colour(colour), Dash: "4 2", Width: 0.8, Radius: 2})
	}
}

// moving returns the places, in one state, of the machines that the rigger handles.
func (f *floors) moving(state *floorState) map[site.Rect]bool {
	places := map[site.Rect]bool{}
	for _, step := range f.steps {
		place := step.To
		if state == f.before {
			place = step.From
		}
		if place != nil && f.before != nil {
			places[site.Footprint(*place)] = true
		}
	}
	return places
}

// leastDepth, in pixels, keeps a very thin machine in sight.
const leastDepth = 3.0

func (v *floorView) drawMachines(state *floorState) {
	moving := v.moving(state)
	for _, p := range state.placements {
		style := machineStyle(v.colours[p.Cell], moving[site.Footprint(p)])
		style.Width = min(style.Width, max(0.4, style.Width*v.scale/leastLegibleScale*2))
		style.Tip = fmt.Sprintf("%s at %s", placeName(flow.Place{Machine: v.label(p.Which()), Cell: p.Cell}), placeOf(&p))
		v.box(site.Around(centreOf(p), max(p.DX, leastDepth/v.scale), max(p.DY, leastDepth/v.scale)), 0, style)
	}
}

// drawTraffic draws each stretch as wide as its trips. Stretches of one width share a path, which keeps a large plan small.
func (v *floorView) drawTraffic(traffic floorTraffic, heaviest float64) {
	const fineness = 0.1 // pixels; what is thinner than half of this is left out
	draw := func(stretches []site.Stretch, colour string) {
		paths := map[float64]*strings.Builder{}
		for _, stretch := range stretches {
			width := math.Round(widestFlow*stretch.Trips/heaviest/fineness) * fineness
			if width == 0 {
				continue
			}
			if paths[width] == nil {
				paths[width] = &strings.Builder{}
			}
			fmt.Fprintf(paths[width], "M%sL%s", v.at(stretch.From), v.at(stretch.To))
		}
		for _, width := range slices.Sorted(maps.Keys(paths)) {
			v.Path(paths[width].String(), svg.Style{Stroke: colour, Width: width, Opacity: flowOpacity})
		}
	}
	draw(traffic.inside, v.flowColour(false))
	draw(traffic.between, v.flowColour(true))
}

// nameAll names the machines, if most of their names fit, and then the docks, the cells and the zones.
func (v *floorView) nameAll(state *floorState) {
	fitting := 0
	for _, p := range state.placements {
		if _, fits := v.fontFor(v.label(p.Which()), site.Footprint(p)); fits {
			fitting++
		}
	}
	if 3*fitting >= 2*len(state.placements) || v.scale >= leastLegibleScale {
		for _, p := range state.placements {
			v.nameMachine(p)
		}
	}
	for _, feature := range v.building.Features {
		if feature.Kind == plant.Dock {
			v.nameDock(feature)
		}
		if feature.Kind == plant.Wall || feature.Kind == plant.Clear {
			v.nameBlock(feature)
		}
	}
	cellNameSize := min(cellFont.Size, smallestName+v.scale/4)
	rects := site.CellRects(state.placements)
	for _, cell := range slices.SortedFunc(maps.Keys(rects), plant.CompareNames) {
		v.nameArea(cell, rects[cell].Grow(cellMargin), svg.Font{Size: cellNameSize, Bold: true})
	}
	for _, zone := range v.zones() {
		v.nameArea(zone.Name, site.RectOf(zone), svg.Font{Size: 10, Colour: svg.Muted})
	}
}

// zones returns the largest rectangle of each.
func (f *floors) zones() []plant.Feature {
	var zones []plant.Feature
	for _, feature := range f.building.Features {
		i := slices.IndexFunc(zones, func(zone plant.Feature) bool { return zone.Name == feature.Name })
		switch {
		case feature.Kind != plant.Zone:
		case i < 0:
			zones = append(zones, feature)
		case site.RectOf(feature).Area() > site.RectOf(zones[i]).Area():
			zones[i] = feature
		}
	}
	return zones
}

// fontFor sets a name along the longer side of a rectangle, or level if it fits so, and smaller if it must be.
func (v *floorView) fontFor(name string, r site.Rect) (font svg.Font, fits bool) {
	font = machineFont
	wanted := svg.Width(name, font)
	room := v.scale*r.DX() - namePadding
	if wanted*smallestName/font.Size > room && r.DY() > r.DX() {
		font = upright(font)
		room = v.scale*r.DY() - namePadding
	}
	font.Size = max(smallestName, min(font.Size, font.Size*room/wanted))
	fits = svg.Width(name, font) <= room+site.Tolerance
	// A name may overhang a little, as machines stand apart, before it is shortened.
	const overhang = 0.7 // metres
	font.Max = max(room+overhang*v.scale, font.Size)
	return font, fits
}

func (v *floorView) nameMachine(p design.Placement) {
	r, seen := v.clip(site.Footprint(p))
	name := v.label(p.Which())
	font, fits := v.fontFor(name, r)
	isWhole := v.window.Contains(site.Footprint(p))
	hidesAnother := slices.ContainsFunc(v.taken, v.roomOf(name, r.Centre(), font).Grow(-namePadding/v.scale).Overlaps)
	if seen && (fits || isWhole) && !hidesAnother {
		v.write(name, r.Centre(), font)
	}
}

// nameBlock names an obstacle that is large enough, such as an office.
func (v *floorView) nameBlock(block plant.Feature) {
	r, seen := v.clip(site.RectOf(block))
	font, fits := v.fontFor(block.Name, r)
	if block.Kind == plant.Wall {
		font.Colour = svg.Paper
		font.Halo = false
	}
	if seen && fits && block.Name != "" && v.scale*min(r.DX(), r.DY()) > font.Size+2*namePadding {
		v.write(block.Name, r.Centre(), font)
	}
}

// nameDock keeps the name within the view, though a dock is at the building's edge.
func (v *floorView) nameDock(dock plant.Feature) {
	r, seen := v.clip(site.RectOf(dock))
	font := svg.Font{Size: 9, Bold: true, Colour: svg.Muted, Anchor: svg.Middle, Halo: true, Max: 110}
	if r.DY() > r.DX() {
		font = upright(font)
	}
	if seen {
		v.write(dock.Name, v.keepInView(v.roomOf(dock.Name, r.Centre(), font)).Centre(), font)
	}
}

// keepInView shifts a rectangle into the window and the margin above it.
func (v *floorView) keepInView(r site.Rect) site.Rect {
	const headroom = 13.0 // pixels
	dx := max(0, v.window.X1-r.X1) + min(0, v.window.X2-r.X2)
	dy := max(0, v.window.Y1-r.Y1) + min(0, v.window.Y2+headroom/v.scale-r.Y2)
	return site.Rect{X1: r.X1 + dx, Y1: r.Y1 + dy, X2: r.X2 + dx, Y2: r.Y2 + dy}
}

// nameArea writes a name within an area or on its edge, wherever it hides no other. It leaves out one that has no such place.
func (v *floorView) nameArea(name string, area site.Rect, font svg.Font) {
	const leastRoom = 70.0 // pixels
	area, seen := v.clip(area)
	if !seen {
		return
	}
	font.Anchor = svg.Middle
	font.Halo = true
	font.Max = max(leastRoom, v.scale*area.DX())
	size := v.roomOf(name, site.Point{}, font)
	centre := area.Centre()
	for _, y := range []float64{area.Y2, area.Y1, centre.Y} {
		for _, x := range []float64{centre.X, area.X1 + size.DX()/2, area.X2 - size.DX()/2} {
			room := v.keepInView(site.Around(site.Point{X: x, Y: y}, size.DX(), size.DY()))
			if !slices.ContainsFunc(v.taken, room.Overlaps) {
				v.write(name, room.Centre(), font)
				return
			}
		}
	}
}

// roomOf is the floor that a name covers.
func (v *floorView) roomOf(name string, centre site.Point, font svg.Font) site.Rect {
	length := (svg.Width(name, font) + namePadding) / v.scale
	height := font.Size / v.scale
	if font.Rotate != 0 {
		return site.Around(centre, height, length)
	}
	return site.Around(centre, length, height)
}

func (v *floorView) write(name string, centre site.Point, font svg.Font) {
	at := v.at(centre)
	v.Text(at.X, at.Y, name, font)
	v.taken = append(v.taken, v.roomOf(name, centre, font))
}
