package cad

import (
	"bytes"
	"cmp"
	"math"
	"strconv"
	"strings"

	"golang.org/x/text/encoding"

	"github.com/cellwright/cellwright/internal/fault"
)

// These limits keep the reading of any file within a few seconds and a few hundred megabytes.
const (
	// MostBytes is the size of the largest file that is read.
	MostBytes    = 128 << 20
	mostEntities = 500_000
)

// Slim is the remedy for a drawing that is too large.
const Slim = "in CAD, copy the layers of the building and the machines into a new drawing, and save that"

// Parse reads a file.
func Parse(data []byte) (*File, error) {
	switch {
	case len(data) > MostBytes:
		return nil, fault.New("the drawing is larger than %d MB", MostBytes>>20).Fix(Slim)
	case bytes.HasPrefix(data, binaryMark):
		return nil, fault.New("it is a binary DXF").Fix(saveAgain)
	case dwgStart.Match(data):
		return nil, fault.New("it is a DWG, which is AutoCAD's own format").Fix(saveAgain)
	case !Detect(data):
		return nil, fault.New("it does not begin as a DXF drawing does").Fix(saveAgain)
	}
	p := parser{blocks: map[string]*Block{}, codePage: codePageOf("")}
	s := scanner{rest: strings.TrimPrefix(string(data), "\ufeff")}
	var r record
	for r.kind != "EOF" {
		if err := s.next(&r); err != nil {
			return nil, err
		}
		if err := p.read(&r); err != nil {
			return nil, err
		}
	}
	return &p.file, p.linkBlocks()
}

type parser struct {
	file     File
	codePage encoding.Encoding
	blocks   map[string]*Block // by their names in capitals
	into     *[]Entity         // the model space or a block; nil elsewhere in the file
	open     *Entity           // the polyline or the insert to which vertices or attributes belong
	entities int
}

func (p *parser) read(r *record) error {
	switch r.kind {
	case "SECTION":
		p.beginSection(r)
		return nil
	case "BLOCK":
		return p.beginBlock(r)
	case "ENDSEC", "ENDBLK", "EOF":
		p.into = nil
		p.open = nil
		return nil
	case "SEQEND":
		p.open = nil
		return nil
	case "VERTEX", "ATTRIB":
		return p.continueEntity(r)
	}
	p.open = nil
	if p.into == nil || isAnnotation(r.kind) {
		return nil
	}
	return p.addEntity(r)
}

// isAnnotation reports whether a type of entity stands for nothing on the floor.
func isAnnotation(kind string) bool {
	switch kind {
	case "ATTDEF", "DIMENSION", "ARC_DIMENSION", "LEADER", "MULTILEADER", "MLEADER", "POINT", "VIEWPORT", "WIPEOUT", "XLINE", "RAY":
		return true
	default:
		return false
	}
}

func (p *parser) beginSection(r *record) {
	p.into = nil
	if strings.TrimSpace(r.text(codeName)) == "ENTITIES" {
		p.into = &p.file.Entities
	}
	for i := 1; i < len(r.pairs); i++ {
		if r.pairs[i-1].code != codeVariable {
			continue
		}
		value := strings.TrimSpace(r.pairs[i].text)
		switch strings.TrimSpace(r.pairs[i-1].text) {
		case "$INSUNITS":
			p.file.InsertUnits, _ = strconv.Atoi(value)
		case "$DWGCODEPAGE":
			p.codePage = codePageOf(value)
		}
	}
}

func (p *parser) beginBlock(r *record) error {
	const externalReference = 4
	if err := r.readNumbers(); err != nil {
		return err
	}
	block := &Block{Name: p.name(r.text(codeName)), External: r.hasFlag(externalReference), base: r.point(codePoint)}
	p.blocks[strings.ToUpper(block.Name)] = block
	p.into = &block.Entities
	p.open = nil
	return p.count()
}

func (p *parser) count() error {
	p.entities++
	if p.entities > mostEntities {
		return fault.New("the drawing has more than %d entities", mostEntities).Fix(Slim)
	}
	return nil
}

func (p *parser) addEntity(r *record) error {
	onPaper := strings.TrimSpace(r.text(codePaperSpace)) == "1"
	if onPaper {
		return nil
	}
	e := Entity{Type: r.kind, Layer: cmp.Or(p.name(r.text(codeLayer)), "0"), Line: r.line, Transform: Identity}
	if readRest := p.readerOf(r.kind); readRest != nil {
		if err := r.readNumbers(); err != nil {
			return err
		}
		readRest(&e, r)
	}
	*p.into = append(*p.into, e)
	p.open = &(*p.into)[len(*p.into)-1]
	return p.count()
}

func (p *parser) continueEntity(r *record) error {
	const splineFrame = 16 // a vertex that guides a curve, and is not on it
	switch {
	case p.open == nil:
	case r.kind == "ATTRIB":
		p.open.Attributes = append(p.open.Attributes, Attribute{Tag: strings.ToUpper(p.name(r.text(codeName))), Value: p.singleLine(r.text(codeText))})
	default:
		if err := r.readNumbers(); err != nil {
			return err
		}
		if !r.hasFlag(splineFrame) {
			p.open.Vertices = append(p.open.Vertices, Vertex{Point: r.point(codePoint), Bulge: r.number(codeBulge)})
			p.open.Width = max(p.open.Width, r.number(codeSize), r.number(codeEndWidth))
		}
	}
	return nil
}

// linkBlocks gives each insert its block, which the file may define later.
func (p *parser) linkBlocks() error {
	lists := [][]Entity{p.file.Entities}
	for _, block := range p.blocks {
		lists = append(lists, block.Entities)
	}
	var orphan *Entity
	for _, entities := range lists {
		for i := range entities {
			e := &entities[i]
			if e.Kind != Insert {
				continue
			}
			block, defined := p.blocks[strings.ToUpper(e.Block.Name)]
			switch {
			case defined:
				e.Block = block
				e.Transform = shift(Point{X: -block.base.X, Y: -block.base.Y}).Then(e.Transform)
			case orphan == nil || e.Line < orphan.Line:
				orphan = e
			}
		}
	}
	if orphan != nil {
		return fault.New("line %d inserts the block %q, which the drawing lacks", orphan.Line, orphan.Block.Name).Fix("run AUDIT in CAD, and " + saveAgain)
	}
	return nil
}

// readerOf returns what fills in an entity of one type, and nil for a type that is not read.
func (p *parser) readerOf(kind string) func(*Entity, *record) {
	switch kind {
	case "LINE":
		return readLine
	case "LWPOLYLINE":
		return readLightPolyline
	case "POLYLINE":
		return readPolyline
	case "CIRCLE", "ARC":
		return readArc
	case "ELLIPSE":
		return readEllipse
	case "SOLID", "TRACE":
		return readSolid
	case "TEXT":
		return p.readText
	case "MTEXT":
		return p.readParagraphs
	case "INSERT":
		return p.readInsert
	default:
		return nil
	}
}

// facing returns the transform from an entity's plane to the floor. CAD mirrors a flat thing by turning
// it face down, which reverses its x. What is tilted is not flat.
func facing(r *record) (t Transform, flat bool) {
	const level = 1e-6 // radians
	up := r.numberOr(codeNormalZ, 1)
	flat = math.Hypot(r.number(codeNormalX), r.number(codeNormalY)) <= level*math.Abs(up)
	return Scaling(math.Copysign(1, up), 1), flat
}

// lay gives an entity its kind and its transform, or leaves it unread if it is not flat.
func lay(e *Entity, r *record, kind Kind, inPlane Transform) {
	if toFloor, flat := facing(r); flat {
		e.Kind = kind
		e.Transform = inPlane.Then(toFloor)
	}
}

const closedFlag = 1

func readLine(e *Entity, r *record) {
	e.Kind = Path
	e.Vertices = []Vertex{{Point: r.point(codePoint)}, {Point: r.point(codeSecondPoint)}}
}

func readLightPolyline(e *Entity, r *record) {
	lay(e, r, Path, Identity)
	e.Closed = r.hasFlag(closedFlag)
	for _, p := range r.pairs {
		last := len(e.Vertices) - 1
		switch {
		case p.code == codePoint:
			e.Vertices = append(e.Vertices, Vertex{Point: Point{X: p.number}})
		case p.code == codeWidth || p.code == codeSize || p.code == codeEndWidth:
			e.Width = max(e.Width, p.number)
		case last < 0:
		case p.code == codePoint+toY:
			e.Vertices[last].Y = p.number
		case p.code == codeBulge:
			e.Vertices[last].Bulge = p.number
		}
	}
}

func readPolyline(e *Entity, r *record) {
	const inSpace, meshes = 8, 16 | 64
	e.Closed = r.hasFlag(closedFlag)
	e.Width = max(r.number(codeSize), r.number(codeEndWidth))
	switch {
	case r.hasFlag(meshes):
	case r.hasFlag(inSpace):
		e.Kind = Path
	default:
		lay(e, r, Path, Identity)
	}
}

func readArc(e *Entity, r *record) {
	radius := r.number(codeSize)
	lay(e, r, Path, Scaling(radius, radius).Then(shift(r.point(codePoint))))
	e.Vertices, e.Closed = unitArc(radians(r.number(codeAngle)), radians(r.number(codeEndAngle)))
}

// readEllipse takes the centre and the long axis as they are: only the sense depends on which way it faces.
func readEllipse(e *Entity, r *record) {
	toFloor, flat := facing(r)
	if !flat {
		return
	}
	long := r.point(codeSecondPoint)
	ratio := r.number(codeSize) * toFloor.X.X
	e.Kind = Path
	e.Transform = Transform{Origin: r.point(codePoint), X: long, Y: Point{X: -ratio * long.Y, Y: ratio * long.X}}
	e.Vertices, e.Closed = unitArc(r.number(codeStartEllipse), r.number(codeEndEllipse))
}

func readSolid(e *Entity, r *record) {
	lay(e, r, Path, Identity)
	e.Closed = true
	for _, corner := range []int{0, 1, 3, 2} { // the file has them in the order of a Z
		if _, given := r.find(codePoint + corner); given {
			e.Vertices = append(e.Vertices, Vertex{Point: r.point(codePoint + corner)})
		}
	}
}

func (p *parser) readText(e *Entity, r *record) {
	at := r.point(codePoint)
	_, hasAnchor := r.find(codeSecondPoint)
	if hasAnchor && (r.number(codeAlignment) != 0 || r.number(codeVertical) != 0) {
		at = r.point(codeSecondPoint)
	}
	lay(e, r, Text, shift(at))
	e.Text = p.singleLine(r.text(codeText))
}

func (p *parser) readParagraphs(e *Entity, r *record) {
	var text strings.Builder
	for _, part := range r.pairs {
		if part.code == codeMoreText || part.code == codeText {
			text.WriteString(part.text)
		}
	}
	e.Kind = Text
	e.Transform = shift(r.point(codePoint))
	e.Text = p.paragraphs(text.String())
}

func (p *parser) readInsert(e *Entity, r *record) {
	const mostInLine = 32767 // the format's limit
	placing := turn(r.number(codeAngle)).Then(shift(r.point(codePoint)))
	lay(e, r, Insert, Scaling(r.numberOr(codeScaleX, 1), r.numberOr(codeScaleY, 1)).Then(placing))
	toFloor, _ := facing(r)
	grid := placing.Then(toFloor)
	e.Block = &Block{Name: p.name(r.text(codeName))}
	e.Array = Array{
		Columns:    int(min(max(r.number(codeColumns), 1), mostInLine)),
		Rows:       int(min(max(r.number(codeRows), 1), mostInLine)),
		ColumnStep: grid.direction(Point{X: r.number(codeColumnSpacing)}),
		RowStep:    grid.direction(Point{Y: r.number(codeRowSpacing)}),
	}
}
