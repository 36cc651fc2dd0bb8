package report

import (
	"fmt"
	"slices"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/report/svg"
)

// stepTo extends a staircase to a value, if there is one.
func stepTo(points []svg.Point, x float64, y *float64) []svg.Point {
	if y == nil {
		return points
	}
	if len(points) > 0 {
		points = append(points, svg.Point{X: x, Y: points[len(points)-1].Y})
	}
	return append(points, svg.Point{X: x, Y: *y})
}

// drawProgress draws the incumbent and the bound as steps over time.
func drawProgress(incumbents []app.Incumbent, o app.Outcome) *Picture {
	var best, bound []svg.Point
	for _, incumbent := range incumbents {
		best = stepTo(best, incumbent.Seconds, incumbent.Objective)
		bound = stepTo(bound, incumbent.Seconds, incumbent.Bound)
	}
	if len(incumbents) < 2 || len(best) == 0 || o.Seconds == nil {
		return nil
	}
	best = stepTo(best, *o.Seconds, o.Objective)
	bound = stepTo(bound, *o.Seconds, o.Bound)
	start := []svg.Point{{X: 0, Y: best[0].Y}}
	c := newChart(640, 260, "seconds of search", withUnit(o.Goal, o.Unit), slices.Concat(best, bound, start))
	c.line("best design", best, svg.Style{Stroke: svg.Accent})
	c.line("proved bound", bound, svg.Style{Stroke: svg.Muted, Dash: "5 4"})
	c.dot(best[len(best)-1], 4, svg.Style{Fill: svg.Accent})
	return &Picture{Canvas: c.Canvas}
}

// drawFront draws the members by their first objective against each other one.
func drawFront(s *design.Solution) []*Picture {
	keys := objectiveKeys(s)
	first := keys[0]
	ring := svg.Style{Stroke: svg.Accent, Width: 2.5}
	var pictures []*Picture
	for _, key := range keys[1:] {
		var points []svg.Point
		for _, member := range s.Front {
			points = append(points, svg.Point{X: member.Objectives[first], Y: member.Objectives[key]})
		}
		saved := svg.Point{X: s.Objectives[first], Y: s.Objectives[key]}
		c := newChart(480, 240, withUnit(Label(first), s.Unit(first)), withUnit(Label(key), s.Unit(key)), append(points, saved))
		for i, p := range points {
			c.dot(p, 2.5, svg.Style{Fill: svg.Faint, Tip: fmt.Sprint("member ", i+1)})
		}
		c.dot(saved, 6, ring)
		c.Circle(c.legend+6, 12, 5, ring)
		c.Text(c.legend+17, 12, "this version", small)
		pictures = append(pictures, &Picture{Canvas: c.Canvas})
	}
	return pictures
}

// drawQuantities is the product-quantity chart: the parts by falling demand, and their share of all of it.
func drawQuantities(p *plant.Plant) *Picture {
	const mostPoints = 400
	const vitalShare = 0.8 // Pareto's
	var demands []float64
	total := 0.0
	for product := range p.EachProduct() {
		demands = append(demands, product.Units())
		total += product.Units()
	}
	if total == 0 {
		return nil
	}
	slices.Sort(demands)
	slices.Reverse(demands)
	stride := 1 + len(demands)/mostPoints
	var ofLargest []svg.Point
	ofAll := []svg.Point{{}}
	sum, vitalParts := 0.0, 0
	for i, demand := range demands {
		if sum < vitalShare*total {
			vitalParts++
		}
		sum += demand
		if i%stride == 0 || i == len(demands)-1 {
			percent := 100 * demand / demands[0]
			ofLargest = append(ofLargest, svg.Point{X: float64(i), Y: percent}, svg.Point{X: float64(i + 1), Y: percent})
			ofAll = append(ofAll, svg.Point{X: float64(i + 1), Y: min(100, 100*sum/total)})
		}
	}
	c := newChart(700, 300, "parts, by falling demand", "per cent", slices.Concat(ofLargest, ofAll))
	c.line("of the largest demand", ofLargest, svg.Style{Stroke: svg.Accent})
	c.line("of all demand so far", ofAll, svg.Style{Stroke: svg.Muted, Dash: "5 4"})
	caption := fmt.Sprintf("%d of %s make %v%% of the %s units. The largest demand is %s.",
		vitalParts, Count(len(demands), "part"), 100*vitalShare, Number(total), Number(demands[0]))
	return &Picture{Canvas: c.Canvas, Caption: caption}
}
