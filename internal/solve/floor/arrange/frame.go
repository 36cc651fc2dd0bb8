package arrange

import (
	"cmp"
	"slices"

	"github.com/cellwright/cellwright/internal/site"
)

// frame is one of the eight ways to turn and mirror the floor. A move is written once, for a row that
// runs towards greater x and has its front at its lowest y, and a frame gives it every other direction.
type frame struct {
	swapped bool // the frame's x is the floor's y
	flipX   bool // of the frame's own axes
	flipY   bool
}

func (s *state) randomFrame() frame {
	bits := s.rng.Below(8)
	return frame{swapped: bits&1 != 0, flipX: bits&2 != 0, flipY: bits&4 != 0}
}

// in takes a rectangle from the floor into the frame.
func (f frame) in(r site.Rect) site.Rect {
	if f.swapped {
		r = transpose(r)
	}
	return f.mirror(r)
}

// out undoes [frame.in].
func (f frame) out(r site.Rect) site.Rect {
	r = f.mirror(r)
	if f.swapped {
		return transpose(r)
	}
	return r
}

func (f frame) mirror(r site.Rect) site.Rect {
	if f.flipX {
		r.X1, r.X2 = -r.X2, -r.X1
	}
	if f.flipY {
		r.Y1, r.Y2 = -r.Y2, -r.Y1
	}
	return r
}

func (f frame) reversed() frame {
	f.flipX = !f.flipX
	return f
}

func transpose(r site.Rect) site.Rect { return site.Rect{X1: r.Y1, Y1: r.X1, X2: r.Y2, Y2: r.X2} }

func shifted(r site.Rect, dx, dy float64) site.Rect {
	return site.Rect{X1: r.X1 + dx, Y1: r.Y1 + dy, X2: r.X2 + dx, Y2: r.Y2 + dy}
}

// cornered is the rectangle with a lowest corner and extents.
func cornered(x, y, dx, dy float64) site.Rect { return site.Rect{X1: x, Y1: y, X2: x + dx, Y2: y + dy} }

// abreast reports whether two rectangles are less than a gap apart along y, so that one cannot pass the other along x.
func abreast(a, b site.Rect, gap float64) bool {
	return a.Y1+slack < b.Y2+gap && b.Y1+slack < a.Y2+gap
}

// facing returns a frame in which the nearest aisle is in front of a rectangle, and where that aisle's
// edge is in the frame. With no aisle to face, the frame is any, and the edge is the rectangle's own.
func (s *state) facing(r site.Rect) (f frame, edge float64) {
	f = s.randomFrame()
	if len(s.aisles) == 0 {
		return f, f.in(r).Y1
	}
	centre := r.Centre()
	nearest := slices.MinFunc(s.aisles, func(a, b site.Rect) int {
		return cmp.Compare(site.Manhattan(centre, a.Nearest(centre)), site.Manhattan(centre, b.Nearest(centre)))
	})
	s.work += 2 * len(s.aisles)
	f.swapped = nearest.DY() > nearest.DX()
	f.flipY = false
	f.flipY = f.in(nearest).Centre().Y > f.in(r).Centre().Y
	return f, f.in(nearest).Y2
}
