package layout

import (
	"fmt"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
)

// orientation is a shape, and how its own frame lies on the floor. In that frame
// parts enter at x = 0 and first travel along x.
type orientation struct {
	name                 string
	shape                string
	turned, flipX, flipY bool // first x and y change places, and then each may be mirrored
}

// orientations follow equations 9 to 11 of the paper.
var orientations = func() (all []orientation) {
	for shape, mirrors := range [][]string{
		{"x", "", "t", "ty"},
		{"x", "xy", "y", "", "txy", "ty", "t", "tx"},
		{"xy", "x", "y", "", "ty", "txy", "tx", "t"},
	} {
		for i, m := range mirrors {
			has := func(letter byte) bool { return slices.Contains([]byte(m), letter) }
			all = append(all, orientation{fmt.Sprint("zuh"[shape:shape+1], i), []string{plant.Line, plant.U, plant.Ring}[shape], has('t'), has('x'), has('y')})
		}
	}
	return all
}()

// box is a machine in a cell's frame or on the floor: its centre and its extents.
type box struct {
	x, y, z, dx, dy, dz float64
	layer               int
}

// block is a cell in its own frame, whose lowest corner is the origin.
type block struct {
	length, width, height float64
	entry, exit           design.Point
}

// arrange places a cell's machines in its own frame, by writing boxes[m] for each
// machine m of the order. The order fills the floor first, and each layer stands a
// gap above the tallest machine below.
func (s *site) arrange(order []int32, shape string, layers int, boxes []box) (b block) {
	layers = min(layers, len(order))
	for layer, rest := 0, order; layer < layers; layer++ {
		machines := rest[:(len(rest)+layers-layer-1)/(layers-layer)]
		rest = rest[len(machines):]
		base := b.height + float64(min(layer, 1))*s.machineGap
		for _, m := range machines {
			size := s.machines[m].size
			boxes[m] = box{z: base + size[2]/2, dx: size[0], dy: size[1], dz: size[2], layer: layer + 1}
			b.height = max(b.height, base+size[2])
		}
		length, width := s.arrangeLayer(machines, shape, boxes)
		b.length, b.width = max(b.length, length), max(b.width, width)
	}
	for _, m := range order { // the layers were centred on the origin
		boxes[m].x, boxes[m].y = boxes[m].x+b.length/2, boxes[m].y+b.width/2
	}
	switch shape {
	case plant.Line:
		b.entry, b.exit = design.Point{Y: b.width / 2}, design.Point{X: b.length, Y: b.width / 2}
	case plant.U:
		b.exit = design.Point{Y: b.width}
	}
	return b
}

// arrangeLayer centres one layer on the origin. A U is two arms along an aisle,
// level at the bend. A ring is two arms and two ends around a free middle.
func (s *site) arrangeLayer(machines []int32, shape string, boxes []box) (length, width float64) {
	ends := 0
	if shape == plant.Ring {
		ends = len(machines) / 4
	}
	outward := (len(machines) - 2*ends + 1) / 2
	if shape == plant.Line {
		outward = len(machines)
	}
	back := len(machines) - ends
	sides := [4][]int32{machines[:outward], machines[outward : outward+ends], machines[outward+ends : back], machines[back:]}
	var runs, depths [4]float64
	for k, side := range sides {
		for i, m := range side {
			runs[k] += float64(min(i, 1)) * s.machineGap
			boxes[m].x = runs[k] + boxes[m].dx/2 // along its side, for now
			runs[k], depths[k] = runs[k]+boxes[m].dx, max(depths[k], boxes[m].dy)
		}
	}
	inner := [2]float64{max(runs[0], runs[2]), max(runs[1], runs[3], float64(min(len(sides[2]), 1))*s.machineGap)}
	clearance := float64(min(ends, 1)) * s.machineGap
	length, width = inner[0]+2*clearance+depths[1]+depths[3], inner[1]+depths[0]+depths[2]
	left, low := -length/2+depths[3]+clearance, -width/2+depths[0] // the corner of the middle
	for k, side := range sides {
		lead := (inner[k%2] - runs[k]) / 2
		if shape == plant.U {
			lead = [4]float64{2 * lead}[k]
		}
		for _, m := range side {
			at := &boxes[m]
			switch along := lead + at.x; {
			case shape == plant.Line:
				at.x = left + along
			case k == 0:
				at.x, at.y = left+along, low-at.dy/2
			case k == 1:
				at.x, at.y, at.dx, at.dy = left+inner[0]+clearance+at.dy/2, low+along, at.dy, at.dx
			case k == 2:
				at.x, at.y = left+inner[0]-along, low+inner[1]+at.dy/2
			default:
				at.x, at.y, at.dx, at.dy = left-clearance-at.dy/2, low+inner[1]-along, at.dy, at.dx
			}
		}
	}
	return length, width
}

// extent is the room that a block takes along the floor's x and y.
func (o *orientation) extent(b *block) design.Point {
	if o.turned {
		return design.Point{X: b.width, Y: b.length}
	}
	return design.Point{X: b.length, Y: b.width}
}

// onFloor maps a point of a block's frame, given the block's lowest corner on the floor.
func (o *orientation) onFloor(b *block, corner design.Point, x, y float64) design.Point {
	extent := o.extent(b)
	if o.turned {
		x, y = y, x
	}
	if o.flipX {
		x = extent.X - x
	}
	if o.flipY {
		y = extent.Y - y
	}
	return design.Point{X: corner.X + x, Y: corner.Y + y}
}

// slack is the length by which a sum of lengths may miss a limit.
const slack = 1e-9

// fillRows turns the extents of the cells, in order, into their lowest corners, and
// returns the extent of the whole. Rows run along x, and a cell is centred across its row.
func (s *site) fillRows(cells []design.Point) (whole design.Point) {
	for len(cells) > 0 {
		count, run, depth := 0, 0.0, 0.0
		for ; count < len(cells) && (count == 0 || run+cells[count].X+2*s.cellGap <= s.floor[0]+slack); count++ {
			run, depth = run+cells[count].X+2*s.cellGap, max(depth, cells[count].Y+2*s.cellGap)
		}
		x := s.cellGap
		for i, extent := range cells[:count] {
			cells[i], x = design.Point{X: x, Y: whole.Y + (depth-extent.Y)/2}, x+extent.X+2*s.cellGap
		}
		whole, cells = design.Point{X: max(whole.X, run), Y: whole.Y + depth}, cells[count:]
	}
	return whole
}

// overflow is how many metres a width, a length and a height exceed the floor's.
func (s *site) overflow(width, length, height float64) float64 {
	return max(0, width-s.floor[0]-slack) + max(0, length-s.floor[1]-slack) + max(0, height-s.floor[2]-slack)
}
