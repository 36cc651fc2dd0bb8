package layout

// A layout is an order of the cells, and for each cell an order of its machines and an
// orientation. This file turns those into places, after section 3.2 of the paper:
//
//  1. arrange puts a cell's machines in the cell's own frame, which gives its block.
//  2. fillRows puts the blocks on the floor, in rows along x that wrap at the floor's width.
//  3. onFloor maps a point of a block to the floor, by the cell's orientation.
//
// Every gap holds by construction, so only the floor's limits can make a layout infeasible.

import (
	"math"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
)

// fitTolerance is the metres by which a sum of lengths may pass a limit of the floor and
// still fit, as 0.1 + 0.2 does in 0.3. The evaluator and the searches share it.
const fitTolerance = 1e-9

// box is a machine in its cell's frame: its centre and its extents.
type box struct {
	x, y, z    float64
	dx, dy, dz float64
	layer      int // 1 is the floor
}

// block is a cell in its own frame, whose lowest corner is the origin.
type block struct {
	length, width, height float64
	entry, exit           design.Point
}

// arrange places a cell's machines in its own frame, by writing boxes[m] for each machine m
// of the order. The layers share the machines evenly, and the lower ones take any left over.
// Each layer stands a gap above the tallest machine below.
func (s *site) arrange(order []int32, shape string, layers int, boxes []box) block {
	var b block
	layers = min(layers, len(order))
	unplaced := order
	for layer := range layers {
		layersLeft := layers - layer
		count := (len(unplaced) + layersLeft - 1) / layersLeft
		var machines []int32
		machines, unplaced = s.takeLayer(unplaced, count)

		base := 0.0
		if layer > 0 {
			base = b.height + s.machineGap
		}
		for _, m := range machines {
			size := &s.machines[m].size
			boxes[m] = box{z: base + size.height/2, dx: size.length, dy: size.width, dz: size.height, layer: layer + 1}
			b.height = max(b.height, base+size.height)
		}
		length, width := s.arrangeLayer(machines, shape, boxes)
		b.length = max(b.length, length)
		b.width = max(b.width, width)
	}
	for _, m := range order { // the layers were centred on the origin
		boxes[m].x += b.length / 2
		boxes[m].y += b.width / 2
	}
	switch shape { // a ring has both its entry and its exit at the origin
	case plant.Line:
		b.entry = design.Point{Y: b.width / 2}
		b.exit = design.Point{X: b.length, Y: b.width / 2}
	case plant.U:
		b.exit = design.Point{Y: b.width}
	}
	return b
}

// takeLayer splits off the machines of the lowest layer that is still empty.
func (s *site) takeLayer(order []int32, count int) (layer, rest []int32) {
	if s.topDown {
		return order[len(order)-count:], order[:len(order)-count]
	}
	return order[:count], order[count:]
}

// arrangeLayer centres one layer on the origin, and returns its extents.
func (s *site) arrangeLayer(machines []int32, shape string, boxes []box) (length, width float64) {
	switch shape {
	case plant.Line:
		return s.arrangeLine(machines, boxes)
	case plant.U:
		return s.arrangeU(machines, boxes)
	default:
		return s.arrangeRing(machines, boxes)
	}
}

// lineUp puts machines end to end, with each centre's distance from the start in its x.
// It returns their length with the gaps, and the width of the widest.
func (s *site) lineUp(machines []int32, boxes []box) (length, width float64) {
	for i, m := range machines {
		if i > 0 {
			length += s.machineGap
		}
		at := &boxes[m]
		at.x = length + at.dx/2
		length += at.dx
		width = max(width, at.dy)
	}
	return length, width
}

func (s *site) arrangeLine(machines []int32, boxes []box) (length, width float64) {
	length, width = s.lineUp(machines, boxes)
	for _, m := range machines {
		boxes[m].x -= length / 2
	}
	return length, width
}

// arrangeU makes two arms that face an aisle, and are level at the bend.
func (s *site) arrangeU(machines []int32, boxes []box) (length, width float64) {
	bend := (len(machines) + 1) / 2
	out, back := machines[:bend], machines[bend:]
	outLength, outWidth := s.lineUp(out, boxes)
	backLength, backWidth := s.lineUp(back, boxes)
	aisle := 0.0
	if len(back) > 0 {
		aisle = s.machineGap
	}
	length = max(outLength, backLength)
	width = outWidth + aisle + backWidth

	aisleBottom := outWidth - width/2
	for _, m := range out {
		at := &boxes[m]
		at.x += length/2 - outLength
		at.y = aisleBottom - at.dy/2
	}
	for _, m := range back {
		at := &boxes[m]
		at.x = length/2 - at.x
		at.y = aisleBottom + aisle + at.dy/2
	}
	return length, width
}

// arrangeRing makes four sides, each centred on a free middle. The right and the left have a
// quarter of the machines each, rounded down, and those stand turned.
func (s *site) arrangeRing(machines []int32, boxes []box) (length, width float64) {
	atEachEnd := len(machines) / 4
	rightStart := (len(machines) - 2*atEachEnd + 1) / 2
	topStart := rightStart + atEachEnd
	leftStart := len(machines) - atEachEnd
	bottom, right := machines[:rightStart], machines[rightStart:topStart]
	top, left := machines[topStart:leftStart], machines[leftStart:]

	bottomLength, bottomWidth := s.lineUp(bottom, boxes)
	rightLength, rightWidth := s.lineUp(right, boxes)
	topLength, topWidth := s.lineUp(top, boxes)
	leftLength, leftWidth := s.lineUp(left, boxes)

	middleLength := max(bottomLength, topLength)
	middleWidth := max(rightLength, leftLength)
	if len(top) > 0 {
		middleWidth = max(middleWidth, s.machineGap)
	}
	toEnd := middleLength / 2 // from the centre of the middle to the face of the right or the left
	if atEachEnd > 0 {
		toEnd += s.machineGap
	}
	length = leftWidth + 2*toEnd + rightWidth
	width = bottomWidth + middleWidth + topWidth

	centreX := (leftWidth - rightWidth) / 2
	centreY := (bottomWidth - topWidth) / 2
	for _, m := range bottom {
		at := &boxes[m]
		at.x += centreX - bottomLength/2
		at.y = centreY - middleWidth/2 - at.dy/2
	}
	for _, m := range right {
		at := &boxes[m]
		at.dx, at.dy = at.dy, at.dx
		at.y = centreY - rightLength/2 + at.x
		at.x = centreX + toEnd + at.dx/2
	}
	for _, m := range top {
		at := &boxes[m]
		at.x = centreX + topLength/2 - at.x
		at.y = centreY + middleWidth/2 + at.dy/2
	}
	for _, m := range left {
		at := &boxes[m]
		at.dx, at.dy = at.dy, at.dx
		at.y = centreY + leftLength/2 - at.x
		at.x = centreX - toEnd - at.dx/2
	}
	return length, width
}

// footprint is the room that a length and a width in a cell's frame take along the floor's x and y.
func footprint(o *design.Orientation, length, width float64) design.Point {
	if o.Turned {
		return design.Point{X: width, Y: length}
	}
	return design.Point{X: length, Y: width}
}

// onFloor maps a point of a block's frame, given the block's lowest corner on the floor.
func (b *block) onFloor(o *design.Orientation, corner design.Point, x, y float64) design.Point {
	extent := footprint(o, b.length, b.width)
	if o.Turned {
		x, y = y, x
	}
	if o.MirrorX {
		x = extent.X - x
	}
	if o.MirrorY {
		y = extent.Y - y
	}
	return design.Point{X: corner.X + x, Y: corner.Y + y}
}

// fillRows turns the footprints of the cells, in order, into their lowest corners, and
// returns the extent of the whole. Rows run along x, and a cell is centred across its row.
func (s *site) fillRows(cells []design.Point) (whole design.Point) {
	margins := 2 * s.cellGap
	for len(cells) > 0 {
		var row design.Point
		count := 0
		for _, extent := range cells {
			if count > 0 && row.X+extent.X+margins > s.floor.width+fitTolerance {
				break
			}
			row.X += extent.X
			row.X += margins
			row.Y = max(row.Y, extent.Y+margins)
			count++
		}
		x := s.cellGap
		for i, extent := range cells[:count] {
			cells[i] = design.Point{X: x, Y: whole.Y + (row.Y-extent.Y)/2}
			x += extent.X + margins
		}
		whole.X = max(whole.X, row.X)
		whole.Y += row.Y
		cells = cells[count:]
	}
	return whole
}

// overflow is how many metres an extent along x and y, and a height, exceed the floor's.
func (s *site) overflow(extent design.Point, height float64) float64 {
	across := max(0, extent.X-s.floor.width-fitTolerance)
	along := max(0, extent.Y-s.floor.length-fitTolerance)
	up := max(0, height-s.floor.height-fitTolerance)
	return across + along + up
}

// manhattan is the distance between two points along x and y.
func manhattan(a, b design.Point) float64 { return math.Abs(a.X-b.X) + math.Abs(a.Y-b.Y) }
