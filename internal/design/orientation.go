package design

import (
	"slices"

	"github.com/cellwright/cellwright/internal/plant"
)

// Orientation is the shape of a cell in a layout, and how that shape lies on the floor.
//
// In a cell's own frame, parts enter at x = 0 and first travel along x. A U or a
// ring then turns left, so it runs anticlockwise. To lay that frame on the floor,
// x and y first change places if it is Turned, and then each may be mirrored.
type Orientation struct {
	Code    string // as [Cell.Orientation] holds it
	Shape   string // [plant.Line], [plant.U] or [plant.Ring]
	Turned  bool
	MirrorX bool
	MirrorY bool
}

// Orientations are the twenty of Zhao (2022), equations 9 to 11, under his codes.
var Orientations = []Orientation{
	{Code: "z0", Shape: plant.Line, MirrorX: true},
	{Code: "z1", Shape: plant.Line},
	{Code: "z2", Shape: plant.Line, Turned: true},
	{Code: "z3", Shape: plant.Line, Turned: true, MirrorY: true},

	{Code: "u0", Shape: plant.U, MirrorX: true},
	{Code: "u1", Shape: plant.U, MirrorX: true, MirrorY: true},
	{Code: "u2", Shape: plant.U, MirrorY: true},
	{Code: "u3", Shape: plant.U},
	{Code: "u4", Shape: plant.U, Turned: true, MirrorX: true, MirrorY: true},
	{Code: "u5", Shape: plant.U, Turned: true, MirrorY: true},
	{Code: "u6", Shape: plant.U, Turned: true},
	{Code: "u7", Shape: plant.U, Turned: true, MirrorX: true},

	{Code: "h0", Shape: plant.Ring, MirrorX: true, MirrorY: true},
	{Code: "h1", Shape: plant.Ring, MirrorX: true},
	{Code: "h2", Shape: plant.Ring, MirrorY: true},
	{Code: "h3", Shape: plant.Ring},
	{Code: "h4", Shape: plant.Ring, Turned: true, MirrorY: true},
	{Code: "h5", Shape: plant.Ring, Turned: true, MirrorX: true, MirrorY: true},
	{Code: "h6", Shape: plant.Ring, Turned: true, MirrorX: true},
	{Code: "h7", Shape: plant.Ring, Turned: true},
}

// OrientationIndex is the place of a code in [Orientations], or -1.
func OrientationIndex(code string) int {
	return slices.IndexFunc(Orientations, func(o Orientation) bool { return o.Code == code })
}

// ShapeInWords is "line", "U" or "ring". It is empty outside a layout, and for
// a cell of one machine, which has no shape to speak of.
func (c Cell) ShapeInWords() string {
	i := OrientationIndex(c.Orientation)
	if i < 0 || len(c.Machines) == 1 {
		return ""
	}
	if Orientations[i].Shape == plant.U {
		return "U"
	}
	return Orientations[i].Shape
}

// OrientationInWords says how the cell looks on a plan whose x runs to the right
// and whose y runs up the page, as in "U, open to the left, clockwise". It is
// empty where [Cell.ShapeInWords] is.
func (c Cell) OrientationInWords() string {
	shape := c.ShapeInWords()
	if shape == "" {
		return ""
	}
	o := Orientations[OrientationIndex(c.Orientation)]
	entrySide, farSide := o.sides()
	switch o.Shape {
	case plant.Line:
		return shape + ", " + entrySide + " to " + farSide
	case plant.U:
		return shape + ", open to the " + entrySide + ", " + o.rotation()
	default:
		return shape + ", " + o.rotation() + " from the " + o.entryCorner()
	}
}

// sides names the side of the plan from which parts first travel, and the opposite one.
func (o Orientation) sides() (entry, far string) {
	switch {
	case o.Turned && o.MirrorY:
		return "top", "bottom"
	case o.Turned:
		return "bottom", "top"
	case o.MirrorX:
		return "right", "left"
	default:
		return "left", "right"
	}
}

// rotation follows from the number of reflections, since each reverses it.
func (o Orientation) rotation() string {
	mirroredOnce := o.MirrorX != o.MirrorY
	if mirroredOnce != o.Turned {
		return "clockwise"
	}
	return "anticlockwise"
}

func (o Orientation) entryCorner() string {
	corner := "bottom"
	if o.MirrorY {
		corner = "top"
	}
	if o.MirrorX {
		return corner + " right"
	}
	return corner + " left"
}
