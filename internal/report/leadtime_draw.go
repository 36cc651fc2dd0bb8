package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/report/svg"
	"github.com/cellwright/cellwright/internal/sim"
)

// The lead-time chart, in pixels.
const (
	leadChartWidth  = 900
	leadChartTop    = 34
	leadChartBottom = 40
	leadFamilyRoom  = 140 // for a family's name
	leadSideRoom    = 140 // for the name of a side
	leadFigureRoom  = 80  // for the figure at the end of the longest bar
	leadBarHeight   = 13
	leadBarPitch    = 16
	leadGroupGap    = 10

	// mostFamiliesDrawn are those with the most orders. The table has all.
	mostFamiliesDrawn = 16
)

// timeColours are in the order of [sharesOfTime]. Waiting is the one that a design can make worse.
var timeColours = []string{svg.Accent, "#88ccee", svg.Alert, svg.Faint}

// timeBar is the mean order of a family, on one side.
type timeBar struct {
	side     string
	leadTime sim.Estimate
	hours    *sim.Breakdown
}

type timeBars struct {
	family string
	bars   []timeBar
}

// barsByFamily has all orders first.
func (l LeadTime) barsByFamily() []timeBars {
	group := func(name string, other, own sim.Family) timeBars {
		bars := timeBars{family: name}
		if other.LeadTimeHours != nil {
			bars.bars = append(bars.bars, timeBar{l.otherName(), *other.LeadTimeHours, other.Hours})
		}
		if own.LeadTimeHours != nil {
			bars.bars = append(bars.bars, timeBar{l.name(), *own.LeadTimeHours, own.Hours})
		}
		return bars
	}
	var other sim.Family
	if l.Against != nil {
		other = sim.Family{LeadTimeHours: l.Against.LeadTimeHours, Hours: l.Against.Hours}
	}
	groups := []timeBars{group("All orders", other, sim.Family{LeadTimeHours: l.LeadTimeHours, Hours: l.Hours})}
	families := slices.Clone(l.Result.Families)
	if len(families) == 1 {
		families = nil // which would repeat the first group
	}
	slices.SortStableFunc(families, func(a, b sim.Family) int { return cmp.Compare(b.OrdersPerPeriod, a.OrdersPerPeriod) })
	families = families[:min(mostFamiliesDrawn, len(families))]
	slices.SortFunc(families, func(a, b sim.Family) int { return plant.CompareNames(a.Name, b.Name) })
	for _, family := range families {
		groups = append(groups, group(cmp.Or(family.Name, noFamily), l.otherFamily(family.Name), family))
	}
	return slices.DeleteFunc(groups, func(g timeBars) bool { return len(g.bars) == 0 })
}

// draw stacks the hours of each family's mean order, before and after. It is nil if no side keeps up.
func (l LeadTime) draw() *Picture {
	groups := l.barsByFamily()
	if len(groups) == 0 {
		return nil
	}
	ends := []float64{0}
	height := float64(leadChartTop + leadChartBottom)
	for _, group := range groups {
		height += leadGroupGap + leadBarPitch*float64(len(group.bars))
		for _, bar := range group.bars {
			ends = append(ends, bar.leadTime.Mean+bar.leadTime.HalfWidth)
		}
	}
	const left = leadFamilyRoom + leadSideRoom
	const plotWidth = leadChartWidth - left - leadFigureRoom
	hoursAxis := newAxis(ends, plotWidth/pixelsToTick+1)
	at := func(hours float64) float64 { return left + plotWidth*hours/hoursAxis.high }

	c := svg.New(leadChartWidth, height, "Where the lead time of each family goes")
	drawTimeLegend(c, left)
	for _, tick := range hoursAxis.ticks() {
		c.Line(at(tick), leadChartTop-4, at(tick), height-leadChartBottom, svg.Style{Stroke: svg.Grid})
		c.Text(at(tick), height-leadChartBottom+11, Number(tick), anchored(smallNote, svg.Middle))
	}
	c.Text(left+plotWidth/2, height-9, "working hours from release to finish", anchored(smallNote, svg.Middle))
	y := float64(leadChartTop)
	for i, group := range groups {
		c.Text(4, y+leadBarHeight/2, group.family, svg.Font{Bold: i == 0, Max: leadFamilyRoom - 10})
		for _, bar := range group.bars {
			drawTimeBar(c, bar, y, at)
			y += leadBarPitch
		}
		y += leadGroupGap
	}
	caption := "The line at the end of a bar is its 95% interval."
	if len(l.Result.Families) > mostFamiliesDrawn {
		caption += fmt.Sprintf(" These are the %d families with the most orders.", mostFamiliesDrawn)
	}
	return &Picture{Canvas: c, Caption: caption}
}

func drawTimeLegend(c *svg.Canvas, x float64) {
	for i, share := range sharesOfTime(nil) {
		c.Rect(x, 6, leadBarHeight, leadBarHeight, svg.Style{Fill: timeColours[i]})
		c.Text(x+leadBarHeight+5, 6+leadBarHeight/2, share.name, small)
		x += svg.Width(share.name, small) + 3*leadBarHeight
	}
}

// drawTimeBar draws a bar with its top at y, given where the axis has a number of hours.
func drawTimeBar(c *svg.Canvas, bar timeBar, y float64, at func(hours float64) float64) {
	middle := y + leadBarHeight/2.0
	c.Text(at(0)-8, middle, bar.side, svg.Font{Size: small.Size, Colour: svg.Muted, Anchor: svg.End, Max: leadSideRoom - 10})
	spent := 0.0
	for i, share := range sharesOfTime(bar.hours) {
		if share.hours > 0 {
			style := svg.Style{Fill: timeColours[i], Tip: share.name + ": " + hours(share.hours)}
			c.Rect(at(spent), y, at(spent+share.hours)-at(spent), leadBarHeight, style)
		}
		spent += share.hours
	}
	end := at(bar.leadTime.Mean + bar.leadTime.HalfWidth)
	c.Line(at(max(0, bar.leadTime.Mean-bar.leadTime.HalfWidth)), middle, end, middle, svg.Style{Stroke: svg.Ink, Width: 1.5})
	c.Text(end+6, middle, Number(simulated(bar.leadTime.Mean)), small)
}
