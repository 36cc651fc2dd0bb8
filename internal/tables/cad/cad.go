// Package cad reads the geometry and the texts of a drawing in Autodesk's DXF, of release 12 or later,
// as seen from above. It knows the format, and package drawing knows what the layers mean.
//
// The source is Autodesk's "DXF Reference".
package cad

import "github.com/cellwright/cellwright/internal/design"

// Point is in the drawing's units, until a [Transform] makes it metres.
type Point = design.Point

// File is the model space of a drawing.
type File struct {
	Entities []Entity
	// InsertUnits is the header's $INSUNITS, and 0 if the drawing states no unit.
	InsertUnits int
}

// Kind says which fields of an [Entity] hold.
type Kind int

// The kinds of entity.
const (
	Unread Kind = iota // a hatch, a spline, a solid body, or what does not lie flat
	Path               // a line, an arc, a circle, an ellipse or a polyline
	Text
	Insert // places a block
)

// Entity is one thing in a drawing or in a block.
type Entity struct {
	Kind  Kind
	Type  string // as the file has it, such as LWPOLYLINE
	Layer string // in a block, layer 0 stands for the layer of the insert
	Line  int    // of the file
	// Transform leads from the entity's own coordinates to those of what holds it. A text stands
	// at its own origin, and an insert's own coordinates are those of its block.
	Transform Transform

	// Of a path.
	Vertices []Vertex
	Closed   bool
	Width    float64 // the greatest, for a polyline that has one

	Text string

	// Of an insert.
	Block      *Block
	Attributes []Attribute
	Array      Array
}

// Vertex is a corner of a path.
type Vertex struct {
	Point
	// Bulge bends the way to the next vertex. It is the tangent of a quarter of the arc's angle, anticlockwise.
	Bulge float64
}

// Block is a symbol that inserts place. It may hold inserts, and in a damaged file even of itself.
type Block struct {
	Name     string
	Entities []Entity
	// External is a reference to another file, whose content is not in this one.
	External bool

	base Point
}

// Attribute is a named text of one insert.
type Attribute struct {
	Tag   string // in capitals
	Value string
}

// Array repeats an insert. Most have one column and one row.
type Array struct {
	Columns, Rows int
	// The steps are in the coordinates of what holds the insert.
	ColumnStep, RowStep Point
}

// Instance is the transform of one member of an insert's array.
func (e *Entity) Instance(column, row int) Transform {
	t := e.Transform
	t.Origin.X += float64(column)*e.Array.ColumnStep.X + float64(row)*e.Array.RowStep.X
	t.Origin.Y += float64(column)*e.Array.ColumnStep.Y + float64(row)*e.Array.RowStep.Y
	return t
}
