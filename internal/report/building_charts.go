package report

import (
	"fmt"

	"github.com/cellwright/cellwright/internal/report/svg"
	"github.com/cellwright/cellwright/internal/site"
)

// Two charts stand side by side, on a screen and on paper.
const (
	halfChartWidth  = 470.0
	halfChartHeight = 250.0
)

// drawAisleLoads draws the trips along the busiest aisles.
func (f *floors) drawAisleLoads() []*Picture {
	const mostAisles = 4
	var charts []*svg.Canvas
	aisles := f.aisles()
	for _, loads := range aisles[:min(len(aisles), mostAisles)] {
		axis, _ := alongAisle(loads[0])
		corners := []svg.Point{{Y: highestPeak(aisles[0])}} // all aisles have one scale
		for _, load := range loads {
			corners = append(corners, profileOf(load)...)
		}
		corners[0].X = corners[1].X
		c := newChart(halfChartWidth, halfChartHeight, fmt.Sprintf("%s along %s (m)", axis, aisleName(loads[0])), "trips", corners)
		for i, state := range f.measured() {
			c.line(state.name, profileOf(loads[i]), svg.Style{Stroke: f.colourOf(state)})
		}
		charts = append(charts, c.Canvas)
	}
	return inPairs("The trips along the aisles", charts, "")
}

func (f *floors) colourOf(state *floorState) string {
	if state == f.before {
		return svg.Faint
	}
	return svg.Accent
}

// alongAisle returns the axis along which an aisle runs, and what takes that coordinate of a point.
func alongAisle(load site.AisleLoad) (axis string, along func(site.Point) float64) {
	if r := site.RectOf(load.Aisle); r.DY() > r.DX() {
		return "y", func(p site.Point) float64 { return p.Y }
	}
	return "x", func(p site.Point) float64 { return p.X }
}

// profileOf is the trips from one end of an aisle to the other, as steps.
func profileOf(load site.AisleLoad) []svg.Point {
	_, along := alongAisle(load)
	points := []svg.Point{{X: along(site.Point{X: load.Aisle.X1, Y: load.Aisle.Y1})}}
	dropUntil := func(x float64) {
		if last := points[len(points)-1]; last.X < x {
			points = append(points, svg.Point{X: last.X}, svg.Point{X: x})
		}
	}
	for _, stretch := range load.Stretches {
		dropUntil(along(stretch.From))
		points = append(points, svg.Point{X: along(stretch.From), Y: stretch.Trips}, svg.Point{X: along(stretch.To), Y: stretch.Trips})
	}
	dropUntil(along(site.Point{X: load.Aisle.X2, Y: load.Aisle.Y2}))
	return points
}

// drawDistanceIntensity sets each move's trips against its distance, on the same axes for both states.
func (f *floors) drawDistanceIntensity() []*Picture {
	const mostDots, radius = 600, 3.0
	corners := []svg.Point{{}}
	for _, state := range f.measured() {
		for _, passage := range state.plan.Passages {
			corners = append(corners, svg.Point{X: passage.Distance, Y: passage.Trips})
		}
	}
	if len(corners) == 1 {
		return nil
	}
	caption := "Each dot is the traffic from one work centre to another: blue within a cell, orange between cells. " +
		"A good floor has nothing at the top right, where many trips go far."
	if !f.hasCells() {
		caption = "Each dot is the traffic from one work centre to another. A good floor has nothing at the top right, where many trips go far."
	}
	var charts []*svg.Canvas
	for _, state := range f.measured() {
		c := newChart(halfChartWidth, halfChartHeight, "distance (m)", "trips, "+state.name, corners)
		passages := byMetres(state.plan.Passages)
		for _, passage := range passages[:min(len(passages), mostDots)] {
			tip := fmt.Sprintf("%s to %s: %s trips of %s m", placeName(passage.From), placeName(passage.To), Text(Rounded(passage.Trips)), Number(passage.Distance))
			c.dot(svg.Point{X: passage.Distance, Y: passage.Trips}, radius, svg.Style{Fill: f.flowColour(passage.BetweenCells), Opacity: 0.55, Tip: tip})
		}
		if len(passages) > mostDots {
			caption += fmt.Sprintf(" Of %s in %s, the %d with the most metres are drawn.", Count(len(passages), "move"), state.name, mostDots)
		}
		charts = append(charts, c.Canvas)
	}
	return inPairs("Trips against distance", charts, caption)
}

// inPairs makes one picture of some charts, with two to a row.
func inPairs(title string, charts []*svg.Canvas, caption string) []*Picture {
	if len(charts) == 0 {
		return nil
	}
	sheet := planSheet{title: title}
	for _, c := range charts {
		sheet.add(c)
	}
	return []*Picture{{Canvas: svg.Stack(title, sheet.rows), Caption: caption}}
}
