package report

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/report/svg"
)

// Picture is a drawing with the words that explain it.
type Picture struct {
	*svg.Canvas
	Heading, Caption string

	emblem *svg.Canvas // the part that shows the design, if the rest shows what it is compared with
}

// The fonts of labels, and of what explains them.
var (
	small     = svg.Font{Size: 11, Max: 130}
	smallNote = svg.Font{Size: 11, Colour: svg.Muted}
)

func anchored(font svg.Font, anchor svg.Anchor) svg.Font {
	font.Anchor = anchor
	return font
}

func upright(font svg.Font) svg.Font {
	font.Rotate = -90
	return font
}

// The margins of a chart's plot, and the room for one tick of its x axis, in pixels.
const (
	chartTop     = 32
	chartRight   = 34
	chartBottom  = 40
	pixelsToTick = 110
	ticksUpwards = 5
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
	if high-low <= negligible*math.Abs(high) {
		low, high = widen(high)
	}
	step := math.Pow(10, math.Floor(math.Log10((high-low)/ticks)))
	for _, factor := range []float64{2, 2.5, 2} { // from 1 to 2, to 5, to 10
		if (high-low)/step > ticks {
			step *= factor
		}
	}
	return axis{low: step * math.Floor(low/step), high: step * math.Ceil(high/step), step: step}
}

// widen makes a range of a single value.
func widen(value float64) (low, high float64) {
	if value == 0 {
		return 0, 1
	}
	margin := math.Abs(value) / 20
	return value - margin, value + margin
}

func (a axis) ticks() []float64 {
	var values []float64
	for i := range int(math.Round((a.high-a.low)/a.step)) + 1 {
		values = append(values, a.low+float64(i)*a.step)
	}
	return values
}

func newChart(width, height float64, xName, yName string, points []svg.Point) *chart {
	var xs, ys []float64
	for _, p := range points {
		xs = append(xs, p.X)
		ys = append(ys, p.Y)
	}
	c := &chart{
		Canvas: svg.New(width, height, yName+" against "+xName),
		x:      newAxis(xs, width/pixelsToTick),
		y:      newAxis(ys, ticksUpwards),
		max:    svg.Point{X: width - chartRight, Y: height - chartBottom},
		legend: svg.Width(yName, svg.Font{Bold: true}) + 30,
	}
	c.min.Y = chartTop
	for _, y := range c.y.ticks() {
		c.min.X = max(c.min.X, svg.Width(Number(y), smallNote)+14)
	}
	c.Text(4, 12, yName, svg.Font{Bold: true})
	c.Text((c.min.X+c.max.X)/2, height-9, xName, anchored(smallNote, svg.Middle))
	for _, y := range c.y.ticks() {
		at := c.at(svg.Point{Y: y}).Y
		c.Line(c.min.X, at, c.max.X, at, svg.Style{Stroke: svg.Grid})
		c.Text(c.min.X-7, at, Number(y), anchored(smallNote, svg.End))
	}
	hasFractions := slices.ContainsFunc(xs, isFraction)
	for _, x := range c.x.ticks() {
		if hasFractions || !isFraction(x) {
			at := c.at(svg.Point{X: x}).X
			c.Line(at, c.max.Y, at, c.max.Y+4, svg.Style{Stroke: svg.Faint})
			c.Text(at, c.max.Y+13, Number(x), anchored(smallNote, svg.Middle))
		}
	}
	return c
}

func isFraction(x float64) bool { return math.Abs(x-math.Round(x)) > negligible }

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
