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
	pages         []*Canvas // of a picture that [Stack] made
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
	c.number("x", x)
	c.number("y", y)
	c.number("width", max(0, width))
	c.number("height", max(0, height))
	c.optional("rx", s.Radius)
	c.paint("rect", s)
}

// Circle draws a circle around a centre.
func (c *Canvas) Circle(x, y, radius float64, s Style) {
	c.open("circle")
	c.number("cx", x)
	c.number("cy", y)
	c.number("r", max(0, radius))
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
	const widthToLength = 0.9
	sin, cos := math.Sincos(math.Atan2(tip.Y-tail.Y, tip.X-tail.X))
	base := Point{tip.X - length*cos, tip.Y - length*sin}
	halfWidth := widthToLength * length / 2
	left := Point{base.X - halfWidth*sin, base.Y + halfWidth*cos}
	right := Point{base.X + halfWidth*sin, base.Y - halfWidth*cos}
	c.Polygon([]Point{tip, left, right}, s)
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

// Stack makes one picture of several, one below the other. It widens them all to the widest.
func Stack(title string, pages []*Canvas) *Canvas {
	stack := &Canvas{title: title, pages: pages}
	for _, page := range pages {
		stack.Width = max(stack.Width, page.Width)
	}
	for _, page := range pages {
		page.Width = stack.Width
		stack.Place(0, stack.Height, page)
		stack.Height += page.Height
	}
	return stack
}

// Inline returns the picture for use inside a page of HTML. A [Stack] becomes one svg element
// for each of its parts, so that a printer can break between them instead of shrinking the whole.
func (c *Canvas) Inline() string {
	if len(c.pages) == 0 {
		return c.String()
	}
	var elements strings.Builder
	for _, page := range c.pages {
		elements.WriteString(page.String())
	}
	return elements.String()
}

// String returns the picture as one svg element.
func (c *Canvas) String() string {
	var file Canvas
	file.open("svg")
	file.attribute("xmlns", "http://www.w3.org/2000/svg")
	file.number("width", c.Width)
	file.number("height", c.Height)
	file.attribute("viewBox", "0 0 "+Point{c.Width, c.Height}.String())
	file.attribute("role", "img")
	file.attribute("aria-label", c.title)
	file.attribute("font-family", Fonts)
	file.attribute("fill", "none")
	file.attribute("stroke-linejoin", "round")
	file.body.WriteString(">\n")

	file.open("rect")
	file.number("width", c.Width)
	file.number("height", c.Height)
	file.paint("rect", Style{Fill: Paper})

	file.body.WriteString(c.body.String())
	file.body.WriteString("</svg>\n")
	return file.body.String()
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

// through is the path data of straight lines through the points.
func through(points []Point) string {
	var data strings.Builder
	command := "M"
	for _, p := range points {
		data.WriteString(command + p.String())
		command = "L"
	}
	return data.String()
}

// open begins an element, to which attributes can then be added.
func (c *Canvas) open(element string) { c.body.WriteString("<" + element) }

// attribute writes one unless it is empty.
func (c *Canvas) attribute(name, value string) {
	if value != "" {
		c.body.WriteString(" " + name + `="` + escape(value) + `"`)
	}
}

func (c *Canvas) number(name string, value float64) { c.attribute(name, Number(value)) }

// optional writes a number unless it is 0, which stands for the format's default.
func (c *Canvas) optional(name string, value float64) {
	if value != 0 {
		c.number(name, value)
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
