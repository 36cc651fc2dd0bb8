package report

// A building is drawn twice. The overview has each state whole, at one scale, with the traffic along its
// paths. The details have the design large enough to read each name, with no traffic, in as many sheets as it takes.

import (
	"fmt"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/report/svg"
	"github.com/cellwright/cellwright/internal/site"
)

// These are in pixels.
const (
	// overviewHeight is that of both states together, so that they fit one page.
	overviewHeight = 960.0
	sheetHeight    = 620.0 // two fit on a page
	widestFlow     = 14.0
)

// drawOverview puts the states side by side, or one above the other if that draws them larger.
func (f *floors) drawOverview() *Picture {
	window := f.extent()
	scale := f.overviewScale()
	traffic := map[*floorState]floorTraffic{}
	heaviest := 0.0
	for _, state := range f.measured() {
		traffic[state] = f.trafficOf(state.plan)
		heaviest = max(heaviest, traffic[state].heaviest())
	}
	sheet := planSheet{title: "Floor plan of " + f.after.name}
	var lastPanel *svg.Canvas
	for _, state := range f.states() {
		v := f.newView(window, scale, f.panelHeading(state))
		v.drawState(state)
		v.drawTraffic(traffic[state], heaviest)
		v.nameAll(state)
		sheet.add(v.Canvas)
		lastPanel = v.Canvas
	}
	sheet.rows = append(sheet.rows, f.drawLegend(sheet.lastRow().Width, heaviest))
	bounds := f.building.Bounds
	caption := fmt.Sprintf("The building is %s by %s m, and the marks along its edges are in metres.", Number(bounds.DX()), Number(bounds.DY()))
	if heaviest > 0 {
		caption += " Trips that share a path or an aisle are added up, both ways together. Paths run between centres, and machines do not block them."
	}
	if len(f.measured()) < len(f.states()) && len(f.states()[0].placements) > 0 {
		caption += " A floor has no traffic drawn if one of its machines has no position, or no path."
	}
	return &Picture{Canvas: svg.Stack(sheet.title, sheet.rows), Caption: caption, emblem: lastPanel}
}

func (f *floors) overviewScale() float64 {
	panels := float64(len(f.states()))
	beside := scaleToFit(f.extent(), planWidth/panels-1, overviewHeight) // a pixel is spared for rounding
	above := scaleToFit(f.extent(), planWidth, overviewHeight/panels)
	return max(beside, above)
}

// extent is the rectangle around all that is drawn. A dock, or a machine as it stands today, may lie off the floor.
func (f *floors) extent() site.Rect {
	extent := f.building.Bounds
	for _, feature := range f.building.Features {
		extent = extent.Union(site.RectOf(feature))
	}
	for _, state := range f.states() {
		for _, placement := range state.placements {
			extent = extent.Union(site.Footprint(placement))
		}
	}
	return extent
}

// scaleToFit is the largest scale at which a view of a window has a size.
func scaleToFit(window site.Rect, width, height float64) float64 {
	const mostPixelsToMetre = 80.0
	return min(mostPixelsToMetre, (width-viewLeft-viewRight)/window.DX(), (height-viewTop-viewBottom)/window.DY())
}

func (f *floors) panelHeading(state *floorState) string {
	heading := state.heading()
	if state.plan == nil {
		return heading
	}
	heading += ": " + sum(state.plan.Metres, design.Metres) + " in a period"
	if state == f.after && f.before != nil && f.before.plan != nil && f.before.plan.Metres > 0 {
		if change := math.Abs(1 - state.plan.Metres/f.before.plan.Metres); change > negligible {
			heading += ", " + Share(change).String() + " " + lessOrMore(state.plan.Metres, f.before.plan.Metres)
		}
	}
	return heading
}

// floorTraffic is the paths of a plan, laid over each other.
type floorTraffic struct{ inside, between []site.Stretch }

func (f *floors) trafficOf(plan *site.Plan) floorTraffic {
	var inside, between []site.Link
	for _, link := range plan.Links {
		if link.BetweenCells {
			between = append(between, link)
		} else {
			inside = append(inside, link)
		}
	}
	return floorTraffic{inside: plan.Stretches(inside), between: plan.CentredStretches(between)}
}

func (t floorTraffic) heaviest() float64 {
	heaviest := 0.0
	for _, stretch := range slices.Concat(t.inside, t.between) {
		heaviest = max(heaviest, stretch.Trips)
	}
	return heaviest
}

// flowColour is that of traffic within a cell, unless the traffic leaves one.
func (f *floors) flowColour(betweenCells bool) string {
	if betweenCells && f.hasCells() {
		return svg.Alert
	}
	return svg.Accent
}

// drawDetails cuts the design into sheets. It is nil if the overview is legible enough.
func (f *floors) drawDetails() *Picture {
	const mostSheets = 24
	if len(f.after.placements) == 0 || f.overviewScale() >= f.legibleScale() {
		return nil
	}
	whole := f.extent()
	scale := max(scaleToFit(whole, planWidth, sheetHeight), f.legibleScale())
	windows := cutIntoSheets(whole, scale)
	for len(windows) > mostSheets {
		scale *= tolerableShrinking
		windows = cutIntoSheets(whole, scale)
	}
	scale = scaleToFit(windows[0], planWidth, sheetHeight)
	var sheets []*svg.Canvas
	for _, window := range windows {
		holdsMachine := slices.ContainsFunc(f.after.placements, func(p design.Placement) bool { return window.Overlaps(site.Footprint(p)) })
		if !holdsMachine {
			continue
		}
		heading := f.after.heading()
		if len(windows) > 1 {
			heading += fmt.Sprintf(": x from %.0f to %.0f m, y from %.0f to %.0f m", window.X1, window.X2, window.Y1, window.Y2)
		}
		v := f.newView(window, scale, heading)
		v.drawState(f.after)
		v.nameAll(f.after)
		sheets = append(sheets, v.Canvas)
	}
	caption := ""
	if len(windows) > 1 {
		caption = "Neighbouring sheets overlap, and a part of the building with no machine has none."
	}
	return &Picture{Canvas: svg.Stack("The machines of "+f.after.name, sheets), Caption: caption}
}

// legibleScale is the least at which nine names in ten fit their machines.
func (f *floors) legibleScale() float64 {
	var scales []float64
	for _, p := range f.after.placements {
		scales = append(scales, (svg.Width(f.label(p.Which()), svg.Font{Size: smallestName})+namePadding)/max(p.DX, p.DY))
	}
	slices.Sort(scales)
	return min(scales[len(scales)*9/10], mostLegibleScale)
}

// cutIntoSheets returns equal windows that cover a rectangle, from its top left. They overlap, so that most machines are whole in one.
func cutIntoSheets(whole site.Rect, scale float64) []site.Rect {
	const overlap = 0.08 // of a sheet
	cut := func(length, most float64) (count int, size, step float64) {
		if length <= most+site.Tolerance {
			return 1, length, 0
		}
		sheets := math.Ceil((length/most - overlap) / (1 - overlap))
		size = length / (sheets*(1-overlap) + overlap)
		return int(sheets), size, size * (1 - overlap)
	}
	columns, dx, stepX := cut(whole.DX(), (planWidth-viewLeft-viewRight)/scale)
	rows, dy, stepY := cut(whole.DY(), (sheetHeight-viewTop-viewBottom)/scale)
	const tooMany = 1000
	var windows []site.Rect
	for row := range min(rows, tooMany) {
		for column := range min(columns, tooMany) {
			left := whole.X1 + float64(column)*stepX
			top := whole.Y2 - float64(row)*stepY
			windows = append(windows, site.Rect{X1: left, Y1: top - dy, X2: left + dx, Y2: top})
		}
	}
	return windows
}

// drawLegend explains what the pictures have, in as many lines as it takes.
func (f *floors) drawLegend(width, heaviest float64) *svg.Canvas {
	const lineHeight, symbolWidth, symbolHeight, spacing, leastWidth = 20.0, 22.0, 11.0, 22.0, 420.0
	legend := svg.New(max(width, leastWidth), lineHeight, "Legend")
	x := viewLeft
	item := func(label string, height float64, style svg.Style) {
		room := symbolWidth + namePadding + svg.Width(label, smallNote)
		if x+room > legend.Width {
			x = viewLeft
			legend.Height += lineHeight
		}
		y := legend.Height - lineHeight/2
		legend.Rect(x, y-height/2, symbolWidth, height, style)
		legend.Text(x+symbolWidth+2*namePadding, y, label, smallNote)
		x += room + spacing
	}
	if f.before != nil {
		item("stays", symbolHeight, machineStyle(noCell, false))
		item("moves, or is new", symbolHeight, machineStyle(noCell, true))
	}
	for _, kind := range kindsInOrder[1:] {
		if len(f.building.Rects(kind)) > 0 {
			item(kindNames[kind], symbolHeight, featureStyles[kind])
		}
	}
	if heaviest == 0 {
		return legend
	}
	trips := roundNumberBelow(heaviest / 2)
	sample := func(label string, betweenCells bool) {
		item(Amount(trips, design.Trips)+label, widestFlow*trips/heaviest, svg.Style{Fill: f.flowColour(betweenCells), Opacity: flowOpacity})
	}
	if !f.hasCells() {
		sample("", false)
	} else {
		sample(" within a cell", false)
		sample(" between cells", true)
	}
	return legend
}

// roundNumberBelow is the largest 1, 2 or 5 times a power of ten that is at most x.
func roundNumberBelow(x float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(x)))
	for _, digit := range []float64{5, 2} {
		if digit*power <= x {
			return digit * power
		}
	}
	return power
}
