// Package svg draws pictures that stand alone as files and can be put inside a
// page. They use no ids, style sheets or scripts, so several can share a page,
// and any text that is given to them stays text.
package svg

import (
	"fmt"
	"html"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/cellwright/cellwright/internal/plant"
)

// Canvas is a picture, measured in pixels from its top left corner. Its size
// may be changed until it is written.
type Canvas struct {
	Width, Height float64
	title         string
	body          strings.Builder
}

// New starts a picture. The title is what a screen reader says for it.
func New(width, height float64, title string) *Canvas {
	return &Canvas{Width: width, Height: height, title: title}
}

// Point is a place on a canvas.
type Point struct{ X, Y float64 }

// Style says how a shape is painted. An empty colour paints nothing.
type Style struct {
	Fill    string
	Stroke  string
	Width   float64 // of the stroke; 0 means 1
	Dash    string  // lengths of dashes and gaps, as in "4 3"
	Opacity float64 // 0 means opaque
	Radius  float64 // of a rectangle's corners
	Tip     string  // shown under the pointer
}

// Rect draws a rectangle from its top left corner.
func (c *Canvas) Rect(x, y, width, height float64, s Style) {
	c.open("rect")
	c.numbers("x y width height", x, y, max(0, width), max(0, height))
	c.optional("rx", s.Radius)
	c.paint("rect", s)
}

// Circle draws a circle around a centre.
func (c *Canvas) Circle(x, y, radius float64, s Style) {
	c.open("circle")
	c.numbers("cx cy r", x, y, max(0, radius))
	c.paint("circle", s)
}

// Line draws a straight line.
func (c *Canvas) Line(x1, y1, x2, y2 float64, s Style) {
	c.Polyline([]Point{{x1, y1}, {x2, y2}}, s)
}

// Polyline joins points with straight lines.
func (c *Canvas) Polyline(points []Point, s Style) { c.Path(through(points), s) }

// Polygon draws the closed shape through the points.
func (c *Canvas) Polygon(points []Point, s Style) { c.Path(through(points)+"z", s) }

// Curve draws a quadratic Bézier curve.
func (c *Canvas) Curve(from, control, to Point, s Style) {
	c.Path("M"+from.String()+"Q"+control.String()+" "+to.String(), s)
}

// Arrowhead draws a triangle with its point at tip, as the end of a line that comes from tail.
func (c *Canvas) Arrowhead(tail, tip Point, length float64, s Style) {
	sin, cos := math.Sincos(math.Atan2(tip.Y-tail.Y, tip.X-tail.X))
	x, y, half := tip.X-length*cos, tip.Y-length*sin, 0.45*length
	c.Polygon([]Point{tip, {x - half*sin, y + half*cos}, {x + half*sin, y - half*cos}}, s)
}

// Path draws SVG path data. One path can hold thousands of marks in little space.
func (c *Canvas) Path(data string, s Style) {
	if !strings.HasPrefix(data, "M") {
		return
	}
	c.open("path")
	c.attribute("d", data)
	c.paint("path", s)
}

// Shift draws with the origin moved to x, y.
func (c *Canvas) Shift(x, y float64, draw func()) {
	fmt.Fprintf(&c.body, `<g transform="translate(%s)">`, Point{x, y})
	draw()
	c.body.WriteString("</g>\n")
}

// Place draws another picture with its top left corner at x, y.
func (c *Canvas) Place(x, y float64, picture *Canvas) {
	c.Shift(x, y, func() { c.body.WriteString(picture.body.String()) })
}

// String returns the picture as one svg element.
func (c *Canvas) String() string {
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" width="%[1]s" height="%[2]s" viewBox="0 0 %[1]s %[2]s" `+
		`role="img" aria-label="%[3]s" font-family="%[4]s" fill="none" stroke-linejoin="round">`+"\n"+
		`<rect width="%[1]s" height="%[2]s" fill="%[5]s"/>`+"\n%[6]s</svg>\n",
		Number(c.Width), Number(c.Height), escape(c.title), Fonts, Paper, c.body.String())
}

// WriteTo implements [io.WriterTo].
func (c *Canvas) WriteTo(w io.Writer) (int64, error) {
	n, err := io.WriteString(w, c.String())
	return int64(n), err
}

// Number writes a length to a hundredth of a pixel. What is not finite becomes 0.
func Number(x float64) string {
	x = math.Round(x*100) / 100
	if x == 0 || math.IsNaN(x) || math.IsInf(x, 0) {
		return "0"
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// String writes the point as path data does.
func (p Point) String() string { return Number(p.X) + " " + Number(p.Y) }

func through(points []Point) string {
	var data strings.Builder
	command := "M"
	for _, p := range points {
		data.WriteString(command + p.String())
		command = "L"
	}
	return data.String()
}

func (c *Canvas) open(element string) { c.body.WriteString("<" + element) }

func (c *Canvas) attribute(name, value string) {
	if value != "" {
		c.body.WriteString(" " + name + `="` + escape(value) + `"`)
	}
}

func (c *Canvas) numbers(names string, values ...float64) {
	for i, name := range strings.Fields(names) {
		c.attribute(name, Number(values[i]))
	}
}

func (c *Canvas) optional(name string, value float64) {
	if value != 0 {
		c.attribute(name, Number(value))
	}
}

// paint ends an element that open began.
func (c *Canvas) paint(element string, s Style) {
	c.attribute("fill", s.Fill)
	c.attribute("stroke", s.Stroke)
	c.optional("stroke-width", s.Width)
	c.attribute("stroke-dasharray", s.Dash)
	c.optional("opacity", s.Opacity)
	if s.Tip == "" {
		c.body.WriteString("/>\n")
		return
	}
	c.body.WriteString("><title>" + escape(s.Tip) + "</title></" + element + ">\n")
}

func escape(text string) string { return html.EscapeString(plant.Printable(text)) }
