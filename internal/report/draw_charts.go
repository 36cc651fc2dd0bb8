package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/report/svg"
	"github.com/cellwright/cellwright/internal/store"
)

// chart is a canvas with two axes that hold some points.
type chart struct {
	*svg.Canvas
	x, y     axis
	min, max svg.Point // of the plot, on the canvas
	legend   float64   // where the next entry starts
}

type axis struct{ low, high, step float64 }

// newAxis rounds a range outwards to steps of 1, 2 or 5.
func newAxis(values []float64, ticks float64) axis {
	low, high := slices.Min(values), slices.Max(values)
	if high-low <= 1e-9*math.Abs(high) {
		pad := cmp.Or(math.Abs(high)/20, 1)
		low, high = low-pad*float64(cmp.Compare(math.Abs(low), 0)), high+pad
	}
	step := math.Pow(10, math.Floor(math.Log10((high-low)/ticks)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > ticks {
			step *= factor
		}
	}
	return axis{step * math.Floor(low/step), step * math.Ceil(high/step), step}
}

func (a axis) ticks() (values []float64) {
	for i := range int(math.Round((a.high-a.low)/a.step)) + 1 {
		values = append(values, a.low+float64(i)*a.step)
	}
	return values
}

func newChart(width, height float64, xName, yName string, points []svg.Point) *chart {
	var xs, ys []float64
	for _, p := range points {
		xs, ys = append(xs, p.X), append(ys, p.Y)
	}
	c := &chart{Canvas: svg.New(width, height, yName+" against "+xName), x: newAxis(xs, width/110), y: newAxis(ys, 5)}
	left := max(svg.Width(Number(c.y.high), smallNote), svg.Width(Number(c.y.low+c.y.step), smallNote), svg.Width(Number(c.y.low), smallNote)) + 14
	c.min, c.max, c.legend = svg.Point{X: left, Y: 32}, svg.Point{X: width - 34, Y: height - 40}, svg.Width(yName, svg.Font{Bold: true})+30
	c.Text(4, 12, yName, svg.Font{Bold: true})
	c.Text((c.min.X+c.max.X)/2, height-9, xName, svg.Font{Size: 11, Colour: svg.Muted, Anchor: svg.Middle})
	for _, y := range c.y.ticks() {
		at := c.at(svg.Point{Y: y}).Y
		c.Line(c.min.X, at, c.max.X, at, svg.Style{Stroke: svg.Grid})
		c.Text(c.min.X-7, at, Number(y), svg.Font{Size: 11, Colour: svg.Muted, Anchor: svg.End})
	}
	whole := !slices.ContainsFunc(xs, func(x float64) bool { return x != math.Trunc(x) })
	for _, x := range c.x.ticks() {
		if at := c.at(svg.Point{X: x}).X; !whole || math.Abs(x-math.Round(x)) < 1e-9 {
			c.Line(at, c.max.Y, at, c.max.Y+4, svg.Style{Stroke: svg.Faint})
			c.Text(at, c.max.Y+13, Number(x), svg.Font{Size: 11, Colour: svg.Muted, Anchor: svg.Middle})
		}
	}
	return c
}

func (c *chart) at(p svg.Point) svg.Point {
	return svg.Point{
		X: c.min.X + (c.max.X-c.min.X)*(p.X-c.x.low)/(c.x.high-c.x.low),
		Y: c.max.Y - (c.max.Y-c.min.Y)*(p.Y-c.y.low)/(c.y.high-c.y.low),
	}
}

// line joins points, and names itself in the legend.
func (c *chart) line(name string, points []svg.Point, style svg.Style) {
	if len(points) == 0 {
		return
	}
	placed := make([]svg.Point, len(points))
	for i, p := range points {
		placed[i] = c.at(p)
	}
	style.Width = 2
	c.Polyline(placed, style)
	if width := svg.Width(name, small) + 42; name != "" && c.legend+width < c.Width+14 {
		c.Line(c.legend, 12, c.legend+22, 12, style)
		c.Text(c.legend+27, 12, name, small)
		c.legend += width
	}
}

func (c *chart) dot(p svg.Point, radius float64, style svg.Style) {
	at := c.at(p)
	c.Circle(at.X, at.Y, radius, style)
}

// drawProgress draws the incumbent and the bound as steps over time.
func drawProgress(incumbents []store.Incumbent, o *store.Run, goal string) *Picture {
	var best, bound []svg.Point
	step := func(points []svg.Point, seconds float64, value *float64) []svg.Point {
		if value == nil {
			return points
		}
		if len(points) > 0 {
			points = append(points, svg.Point{X: seconds, Y: points[len(points)-1].Y})
		}
		return append(points, svg.Point{X: seconds, Y: *value})
	}
	for _, i := range incumbents {
		best, bound = step(best, i.Seconds, i.Objective), step(bound, i.Seconds, i.Bound)
	}
	if len(incumbents) < 2 || len(best) == 0 {
		return nil
	}
	best, bound = step(best, o.Seconds, o.Objective), step(bound, o.Seconds, o.Bound)
	c := newChart(640, 260, "seconds of search", goal, slices.Concat(best, bound, []svg.Point{{Y: best[0].Y}}))
	c.line("best design", best, svg.Style{Stroke: svg.Accent})
	c.line("proved bound", bound, svg.Style{Stroke: svg.Muted, Dash: "5 4"})
	c.dot(best[len(best)-1], 4, svg.Style{Fill: svg.Accent})
	return &Picture{Canvas: c.Canvas}
}

// drawFront draws the members by their first objective against each other one.
func drawFront(s *design.Solution, first string) (pictures []*Picture) {
	for _, name := range slices.Sorted(maps.Keys(s.Objectives)) {
		var points []svg.Point
		for _, member := range s.Front {
			points = append(points, svg.Point{X: member.Objectives[first], Y: member.Objectives[name]})
		}
		if name == first || len(points) < 2 {
			continue
		}
		saved := svg.Point{X: s.Objectives[first], Y: s.Objectives[name]}
		c := newChart(480, 240, Label(first), Label(name), append(points, saved))
		for i, p := range points {
			c.dot(p, 2.5, svg.Style{Fill: svg.Faint, Tip: fmt.Sprint("member ", i+1)})
		}
		c.dot(saved, 6, svg.Style{Stroke: svg.Accent, Width: 2.5})
		c.Circle(c.legend+6, 12, 5, svg.Style{Stroke: svg.Accent, Width: 2.5})
		c.Text(c.legend+17, 12, "this version", small)
		pictures = append(pictures, &Picture{Canvas: c.Canvas})
	}
	return pictures
}

// drawSweep draws the objective against the first number that the sweep varies, with a line for each choice of the rest.
func (s *Subject) drawSweep() *Picture {
	flags, across := varied(s.Sweep), "run"
	for _, flag := range slices.Backward(flags) {
		if _, err := strconv.ParseFloat(settings(s.Sweep[0])[flag], 64); err == nil && (flag != "seed" || across == "run") {
			across = flag
		}
	}
	lines, proved := map[string][]svg.Point{}, map[svg.Point]bool{}
	var all []svg.Point
	for _, o := range s.Sweep {
		if o.Solution == nil {
			continue
		}
		p, name := svg.Point{X: float64(o.Run.ID), Y: o.Solution.Objective}, ""
		for _, flag := range flags {
			if flag == across {
				p.X, _ = strconv.ParseFloat(settings(o)[flag], 64)
			} else {
				name += " " + settings(o)[flag]
			}
		}
		lines[name], proved[p], all = append(lines[name], p), proved[p] || o.Optimal(), append(all, p)
	}
	if len(all) == 0 {
		return nil
	}
	byX := func(a, b svg.Point) int { return cmp.Compare(a.X, b.X) }
	var today []svg.Point
	if s.Before != nil {
		today = []svg.Point{{X: slices.MinFunc(all, byX).X, Y: s.Before.Objective}, {X: slices.MaxFunc(all, byX).X, Y: s.Before.Objective}}
	}
	c := newChart(760, 340, across, s.Sweep[0].Question.Goal, append(today, all...))
	c.line("today", today, svg.Style{Stroke: svg.Faint, Dash: "2 4"})
	for i, name := range slices.Sorted(maps.Keys(lines)) {
		slices.SortFunc(lines[name], byX)
		c.line(strings.TrimSpace(name), lines[name], svg.Style{Stroke: svg.Colour(i), Dash: []string{"", "8 4", "3 3", "10 3 2 3"}[i%4]})
		for _, p := range lines[name] {
			style := svg.Style{Fill: svg.Paper, Stroke: svg.Colour(i), Width: 2, Tip: Number(p.Y)}
			if proved[p] {
				style.Fill = style.Stroke
			}
			c.dot(p, 4, style)
		}
	}
	return &Picture{Canvas: c.Canvas, Caption: "A filled point is proved optimal, and a hollow one is the best that was found."}
}

// drawQuantities is the product-quantity chart: the parts by falling demand, and their share of all of it.
func drawQuantities(p *plant.Plant) *Picture {
	var demands []float64
	total := 0.0
	for product := range p.EachProduct() {
		demands, total = append(demands, product.Units()), total+product.Units()
	}
	if total == 0 {
		return nil
	}
	slices.SortFunc(demands, func(a, b float64) int { return cmp.Compare(b, a) })
	const mostPoints = 400
	each, shares, sum, vital := []svg.Point{}, []svg.Point{{}}, 0.0, 0
	for i, demand := range demands {
		if sum < 0.8*total {
			vital++
		}
		if sum += demand; i%(1+len(demands)/mostPoints) == 0 || i == len(demands)-1 {
			each = append(each, svg.Point{X: float64(i), Y: 100 * demand / demands[0]}, svg.Point{X: float64(i + 1), Y: 100 * demand / demands[0]})
			shares = append(shares, svg.Point{X: float64(i + 1), Y: min(100, 100*sum/total)})
		}
	}
	c := newChart(700, 300, "parts, by falling demand", "per cent", append(each, shares...))
	c.line("of the largest demand", each, svg.Style{Stroke: svg.Accent})
	c.line("of all demand so far", shares, svg.Style{Stroke: svg.Muted, Dash: "5 4"})
	return &Picture{Canvas: c.Canvas, Caption: fmt.Sprintf("%d of %s make 80%% of the %s units. The largest demand is %s.",
		vital, Count(len(demands), "part"), Number(total), Number(demands[0]))}
}
