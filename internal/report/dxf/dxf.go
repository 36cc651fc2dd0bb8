// Package dxf writes drawings in release 12 of Autodesk's DXF, which every CAD
// program reads. Any text that is given to it stays text.
//
// A DXF file is a list of pairs, each on two lines: a group code, which says what
// kind of value follows, and the value.
package dxf

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/cellwright/cellwright/internal/design"
)

// The group codes.
const (
	codeType        = 0
	codeText        = 1
	codeName        = 2
	codeDescription = 3
	codeLineType    = 6
	codeLayer       = 8
	codeVariable    = 9
	codePoint       = 10 // its x; y and z have the codes 10 and 20 higher
	codeSecondPoint = 11
	codeElevation   = 30
	codeThickness   = 39
	codeSize        = 40 // a radius, the height of a text, or the length of a pattern
	codeAngle       = 50
	codeColour      = 62
	codeHasVertices = 66
	codeFlags       = 70 // in the head of a table, the number of its entries
	codeAlignment   = 72
	codeVertical    = 73 // of a text; in a line type, the number of dashes
)

// Colour is a number of the AutoCAD Color Index.
type Colour int

// The colours that every CAD program shows alike.
const (
	Red     Colour = 1
	Green   Colour = 3
	Blue    Colour = 5
	Magenta Colour = 6
	Ink     Colour = 7 // black on white, and white on black
	Grey    Colour = 8
)

// Drawing is a set of shapes on named layers.
type Drawing struct {
	low, high design.Point
	layers    []*Layer
	blocks    pairs
	entities  pairs
}

// New starts a drawing that opens with the given rectangle in view.
func New(low, high design.Point) *Drawing { return &Drawing{low: low, high: high} }

// Layer is a part of a drawing that a CAD user can hide.
type Layer struct {
	name     string
	colour   Colour
	isHidden bool
	blocks   *pairs
	entities *pairs
}

// Layer returns the layer of this name, and adds it if it is new. The name is
// the program's own, of capitals, digits and underscores, and never a user's.
func (d *Drawing) Layer(name string, colour Colour) *Layer {
	for _, layer := range d.layers {
		if layer.name == name {
			return layer
		}
	}
	layer := &Layer{name: name, colour: colour, blocks: &d.blocks, entities: &d.entities}
	d.layers = append(d.layers, layer)
	return layer
}

// HiddenLayer is [Drawing.Layer] for one that is switched off when the drawing opens.
func (d *Drawing) HiddenLayer(name string, colour Colour) *Layer {
	layer := d.Layer(name, colour)
	layer.isHidden = true
	return layer
}

// begin starts an entity, and returns where to write the rest of it.
func (l *Layer) begin(entity string) *pairs {
	l.entities.text(codeType, entity)
	l.entities.text(codeLayer, l.name)
	return l.entities
}

// Box draws a rectangle at the height of its base, which rises into a box if it has a height.
func (l *Layer) Box(low, high design.Point, base, height float64) {
	const closed = 1
	outline := l.begin("POLYLINE")
	outline.integer(codeHasVertices, 1)
	outline.point(codePoint, design.Point{})
	outline.number(codeElevation, base)
	outline.number(codeThickness, height)
	outline.integer(codeFlags, closed)
	for _, corner := range []design.Point{low, {X: high.X, Y: low.Y}, high, {X: low.X, Y: high.Y}} {
		vertex := l.begin("VERTEX")
		vertex.point(codePoint, corner)
		vertex.number(codeElevation, base)
	}
	l.begin("SEQEND")
}

// Circle draws a circle on the floor.
func (l *Layer) Circle(centre design.Point, radius float64) {
	circle := l.begin("CIRCLE")
	circle.point(codePoint, centre)
	circle.number(codeSize, radius)
}

// Line draws a straight line on the floor.
func (l *Layer) Line(from, to design.Point) {
	line := l.begin("LINE")
	line.point(codePoint, from)
	line.point(codeSecondPoint, to)
}

// Text centres a text on a point. One that is too long for the format takes several lines.
func (l *Layer) Text(centre design.Point, height float64, text string) {
	const (
		centred     = 1
		middle      = 2
		lineSpacing = 1.4 // in heights of the text
	)
	lines := escapedLines(text)
	for i, line := range lines {
		linesAboveCentre := float64(len(lines)-1)/2 - float64(i)
		at := design.Point{X: centre.X, Y: centre.Y + linesAboveCentre*lineSpacing*height}
		label := l.begin("TEXT")
		label.point(codePoint, at)
		label.number(codeSize, height)
		label.text(codeText, line)
		label.integer(codeAlignment, centred)
		label.point(codeSecondPoint, at)
		label.integer(codeVertical, middle)
	}
}

// WriteTo implements [io.WriterTo].
func (d *Drawing) WriteTo(w io.Writer) (int64, error) {
	var file pairs
	file.section("HEADER", func() { d.writeHeader(&file) })
	file.section("TABLES", func() { d.writeTables(&file) })
	file.section("BLOCKS", func() { file.Write(d.blocks.Bytes()) })
	file.section("ENTITIES", func() { file.Write(d.entities.Bytes()) })
	file.text(codeType, "EOF")
	return file.WriteTo(w)
}

func (d *Drawing) writeHeader(file *pairs) {
	const release12, metres = "AC1009", 6
	file.text(codeVariable, "$ACADVER")
	file.text(codeText, release12)
	file.text(codeVariable, "$INSUNITS")
	file.integer(codeFlags, metres)
	file.text(codeVariable, "$EXTMIN")
	file.point(codePoint, d.low)
	file.number(codeElevation, 0)
	file.text(codeVariable, "$EXTMAX")
	file.point(codePoint, d.high)
	file.number(codeElevation, 0)
}

func (d *Drawing) writeTables(file *pairs) {
	const solid = "CONTINUOUS"
	file.table("LTYPE", 1, func() {
		file.text(codeType, "LTYPE")
		file.text(codeName, solid)
		file.integer(codeFlags, 0)
		file.text(codeDescription, "Solid")
		file.integer(codeAlignment, 'A') // the only alignment that a line type can have
		file.integer(codeVertical, 0)
		file.number(codeSize, 0)
	})
	file.table("LAYER", len(d.layers), func() {
		for _, layer := range d.layers {
			file.text(codeType, "LAYER")
			file.text(codeName, layer.name)
			file.integer(codeFlags, 0)
			colour := int(layer.colour)
			if layer.isHidden {
				colour = -colour
			}
			file.integer(codeColour, colour)
			file.text(codeLineType, solid)
		}
	})
}

// pairs is a stretch of a DXF file.
type pairs struct{ bytes.Buffer }

func (p *pairs) text(code int, value string) { fmt.Fprintf(p, "%3d\r\n%s\r\n", code, value) }

func (p *pairs) integer(code, value int) { p.text(code, strconv.Itoa(value)) }

// number writes micrometres, and all its digits where those would lose more than a rounding.
func (p *pairs) number(code int, value float64) {
	const decimals, rounding = 6, 1e-12
	text := strconv.FormatFloat(value, 'f', decimals, 64)
	if written, _ := strconv.ParseFloat(text, 64); math.Abs(written-value) > rounding {
		text = strconv.FormatFloat(value, 'f', -1, 64)
	}
	p.text(code, text)
}

func (p *pairs) point(code int, at design.Point) {
	p.number(code, at.X)
	p.number(code+10, at.Y)
}

func (p *pairs) section(name string, writeBody func()) {
	p.text(codeType, "SECTION")
	p.text(codeName, name)
	writeBody()
	p.text(codeType, "ENDSEC")
}

func (p *pairs) table(name string, entries int, writeEntries func()) {
	p.text(codeType, "TABLE")
	p.text(codeName, name)
	p.integer(codeFlags, entries)
	writeEntries()
	p.text(codeType, "ENDTAB")
}
