package site

import (
	"math"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
)

// Tolerance is the length, in metres, below which two places are the same. It is far above the
// rounding of sums of decimals, and far below anything that a drawing shows.
const Tolerance = 1e-6

// Point is a place on the floor, in metres.
type Point = design.Point

// Manhattan is the distance along x and y between two points, whatever is in the way.
func Manhattan(a, b Point) float64 { return math.Abs(a.X-b.X) + math.Abs(a.Y-b.Y) }

// Rect is a rectangle from its lowest corner to its highest.
type Rect struct{ X1, Y1, X2, Y2 float64 }

// Nothing is the rectangle around no points. It overlaps none, and adds nothing to a union.
var Nothing = Rect{X1: math.Inf(1), Y1: math.Inf(1), X2: math.Inf(-1), Y2: math.Inf(-1)}

// RectOf returns the rectangle of a feature, whichever two opposite corners it names.
func RectOf(f plant.Feature) Rect { return Between(Point{X: f.X1, Y: f.Y1}, Point{X: f.X2, Y: f.Y2}) }

// Between returns the rectangle that has a and b as opposite corners.
func Between(a, b Point) Rect {
	return Rect{X1: min(a.X, b.X), Y1: min(a.Y, b.Y), X2: max(a.X, b.X), Y2: max(a.Y, b.Y)}
}

// Around returns the rectangle with a centre and whole extents.
func Around(centre Point, dx, dy float64) Rect {
	return Rect{X1: centre.X - dx/2, Y1: centre.Y - dy/2, X2: centre.X + dx/2, Y2: centre.Y + dy/2}
}

// Footprint is the floor that a machine covers.
func Footprint(p design.Placement) Rect { return Around(Point{X: p.X, Y: p.Y}, p.DX, p.DY) }

// DX is the extent along x.
func (r Rect) DX() float64 { return r.X2 - r.X1 }

// DY is the extent along y.
func (r Rect) DY() float64 { return r.Y2 - r.Y1 }

// Area is in square metres.
func (r Rect) Area() float64 { return r.DX() * r.DY() }

// Centre is the middle of the rectangle.
func (r Rect) Centre() Point { return Point{X: (r.X1 + r.X2) / 2, Y: (r.Y1 + r.Y2) / 2} }

// Grow adds a margin on every side.
func (r Rect) Grow(margin float64) Rect {
	return Rect{X1: r.X1 - margin, Y1: r.Y1 - margin, X2: r.X2 + margin, Y2: r.Y2 + margin}
}

// Union is the rectangle around both.
func (r Rect) Union(other Rect) Rect {
	return Rect{X1: min(r.X1, other.X1), Y1: min(r.Y1, other.Y1), X2: max(r.X2, other.X2), Y2: max(r.Y2, other.Y2)}
}

// Clearance is the larger of the gaps between two rectangles along x and along y. It is negative if they overlap.
func (r Rect) Clearance(other Rect) float64 {
	return max(other.X1-r.X2, r.X1-other.X2, other.Y1-r.Y2, r.Y1-other.Y2)
}

// Overlaps reports whether two rectangles share more than an edge.
func (r Rect) Overlaps(other Rect) bool { return r.Clearance(other) < -Tolerance }

// Contains reports whether another rectangle lies wholly within this one.
func (r Rect) Contains(other Rect) bool {
	outer := r.Grow(Tolerance)
	return other.X1 >= outer.X1 && other.X2 <= outer.X2 && other.Y1 >= outer.Y1 && other.Y2 <= outer.Y2
}

// Nearest returns the point of the rectangle that is nearest to p.
func (r Rect) Nearest(p Point) Point {
	return Point{X: min(max(p.X, r.X1), r.X2), Y: min(max(p.Y, r.Y1), r.Y2)}
}

// Bounds is the rectangle around all the given ones.
func Bounds(rects []Rect) Rect {
	bounds := Nothing
	for _, r := range rects {
		bounds = bounds.Union(r)
	}
	return bounds
}

// Subtract covers what is in the first rectangles and in none of the second with rectangles that do not overlap.
func Subtract(from, taken []Rect) []Rect {
	g := newGrid(from, taken)
	return g.merge(func(tile int) bool { return g.open[tile] })
}
