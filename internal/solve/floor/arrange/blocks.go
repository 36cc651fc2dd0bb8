package arrange

// Moves of whole groups as they are. A machine that lands on a column finds another place in its cell.

import (
	"github.com/cellwright/cellwright/internal/site"
)

// transplant sketches a group as it is seen in one frame into another, with its lowest corner at a point.
func (s *state) transplant(g int32, from, to frame, corner site.Point) {
	rect := from.in(s.rect(g))
	members := s.groups[g].members
	s.boxes = s.boxes[:0]
	for _, i := range members {
		s.boxes = append(s.boxes, s.spots[i].box)
		s.lift(i)
	}
	for k, i := range members {
		if s.boxes[k] != site.Nothing {
			s.putAt(i, to.out(shifted(from.in(s.boxes[k]), corner.X-rect.X1, corner.Y-rect.Y1)))
		}
	}
}

func lowestCorner(r site.Rect) site.Point { return site.Point{X: r.X1, Y: r.Y1} }

// mirror turns or mirrors a group where it stands.
func (s *state) mirror() bool {
	g := s.anyGroup()
	if g == None {
		return false
	}
	to, _ := s.facing(s.rect(g))
	from := to.reversed()
	if s.coin() {
		from = s.randomFrame()
	}
	s.transplant(g, from, to, lowestCorner(to.in(s.rect(g))))
	return s.mend()
}

// shift moves a group forwards, up to the next one or by a step, and pushes on the groups in its way.
func (s *state) shift() bool {
	g := s.anyGroup()
	if g == None {
		return false
	}
	f := s.randomFrame()
	box := f.in(s.rect(g))
	distance := s.spanAhead(f, box, g)
	if distance < slack || s.coin() {
		const step, mostSteps = 0.25, 12
		distance = step * float64(1+s.rng.Below(mostSteps))
	}
	s.transplant(g, f, f, lowestCorner(shifted(box, distance, 0)))
	return s.pushGroups(g, f) && s.mend()
}

// pushGroups moves on the groups that one overlaps from behind, and reports whether few enough had to go.
func (s *state) pushGroups(g int32, f frame) bool {
	const mostPushed = 3
	for range mostPushed {
		box := f.in(s.rect(g))
		reach := f.out(box.Grow(s.Gap))
		next := int32(None)
		for k := range int32(len(s.rects)) {
			if k != g && hits(&reach, &s.rects[k]) && f.in(s.rects[k]).Centre().X > box.Centre().X {
				next = k
			}
		}
		s.work += len(s.rects) / 2
		if next == None {
			return true
		}
		s.transplant(next, f, f, site.Point{X: box.X2 + s.Gap, Y: f.in(s.rects[next]).Y1})
		g = next
	}
	return false
}

// swapWhole exchanges two groups as they are, each with its front to its new aisle.
func (s *state) swapWhole() bool {
	a, b, found := s.anyTwoGroups()
	if !found {
		return false
	}
	rectA := s.rect(a)
	rectB := s.rect(b)
	frameA, _ := s.facing(rectA)
	frameB, _ := s.facing(rectB)
	s.transplant(a, s.eitherWay(frameA), frameB, lowestCorner(frameB.in(rectB)))
	s.transplant(b, s.eitherWay(frameB), frameA, lowestCorner(frameA.in(rectA)))
	return s.pushGroups(a, frameB) && s.pushGroups(b, frameA) && s.mend()
}

func (s *state) eitherWay(f frame) frame {
	f.flipX = s.coin()
	return f
}
