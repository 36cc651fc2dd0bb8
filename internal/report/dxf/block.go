package dxf

import (
	"fmt"

	"github.com/cellwright/cellwright/internal/design"
)

// Attribute is a named text of an insert. It is not shown, but CAD lists it among the insert's properties.
type Attribute struct {
	Tag   string // the program's own, of capitals
	Value string
}

// Insert is a group of shapes that CAD moves and turns as one.
type Insert struct {
	// Block is the program's own name for the group, and must be new to the drawing.
	Block      string
	At         design.Point
	Rotation   float64 // degrees anticlockwise
	Attributes []Attribute
}

// Insert defines a block by what draw puts on the layer that it is given, around the origin, and places it.
func (l *Layer) Insert(insert Insert, draw func(block *Layer)) {
	const hasAttributes, invisible, height = 2, 1, 0.1
	// What a block has on layer 0 takes the layer of its insert.
	block := &Layer{name: "0", entities: l.blocks}
	head := block.begin("BLOCK")
	head.text(codeName, insert.Block)
	flags := 0
	if len(insert.Attributes) > 0 {
		flags = hasAttributes
	}
	head.integer(codeFlags, flags)
	head.point(codePoint, design.Point{})
	head.text(codeDescription, insert.Block)
	draw(block)
	describe := func(entity *pairs, at design.Point, tag, value string) {
		entity.point(codePoint, at)
		entity.number(codeSize, height)
		entity.text(codeText, value)
		entity.text(codeName, tag)
		entity.integer(codeFlags, invisible)
	}
	for _, attribute := range insert.Attributes {
		definition := block.begin("ATTDEF")
		describe(definition, design.Point{}, attribute.Tag, "")
		definition.text(codeDescription, attribute.Tag)
	}
	block.begin("ENDBLK")

	placed := l.begin("INSERT")
	placed.integer(codeHasVertices, min(1, len(insert.Attributes)))
	placed.text(codeName, insert.Block)
	placed.point(codePoint, insert.At)
	placed.number(codeAngle, insert.Rotation)
	for _, attribute := range insert.Attributes {
		for _, line := range escapedLines(attribute.Value) {
			describe(l.begin("ATTRIB"), insert.At, attribute.Tag, line)
		}
	}
	if len(insert.Attributes) > 0 {
		l.begin("SEQEND")
	}
}

// BlockName is a name for one of many blocks.
func BlockName(prefix string, number int) string { return fmt.Sprintf("%s_%04d", prefix, number) }
