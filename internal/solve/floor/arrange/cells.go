package arrange

// Moves that lay whole groups out afresh, on new plots.

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/site"
)

// anyGroup returns a group that is on the floor, cells more often than single machines, or None.
func (s *state) anyGroup() int32 {
	i := s.anyPlaced()
	if i == None {
		return None
	}
	return s.Machines[i].group
}

// anyOtherGroup is [state.anyGroup] for a second one, which is often near the first.
func (s *state) anyOtherGroup(g int32) int32 {
	other := int32(None)
	nearest := math.Inf(1)
	draws := 1
	if s.coin() {
		draws += s.rng.Below(s.Cells)
	}
	for range draws {
		if drawn := s.anyGroup(); drawn != None && drawn != g && s.rect(g).Clearance(s.rect(drawn)) < nearest {
			other = drawn
			nearest = s.rect(g).Clearance(s.rect(drawn))
		}
	}
	s.work += 2 * draws
	return other
}

// anyTwoGroups draws a group, and then another.
func (s *state) anyTwoGroups() (first, second int32, found bool) {
	first = s.anyGroup()
	if first == None {
		return None, None, false
	}
	second = s.anyOtherGroup(first)
	return first, second, second != None
}

// reshape lays a group out afresh where it stands, wider or narrower.
func (s *state) reshape() bool {
	g := s.anyGroup()
	if g == None {
		return false
	}
	return s.relay(g)
}

func (s *state) relay(g int32) bool {
	rect := s.rect(g)
	s.queue = s.lineUp(g, s.queue[:0])
	return s.layOut(s.queue, s.narrowed(s.plotAround(rect), rect, s.anyWidth(s.groups[g].area)))
}

// swapPlots lays each of two groups out where the other was.
func (s *state) swapPlots() bool {
	a, b, found := s.anyTwoGroups()
	if !found {
		return false
	}
	rectA := s.rect(a)
	rectB := s.rect(b)
	s.queue = s.lineUp(a, s.queue[:0])
	ofA := len(s.queue)
	s.queue = s.lineUp(b, s.queue)
	return s.takeOver(a, s.queue[:ofA], rectB) && s.takeOver(b, s.queue[ofA:], rectA)
}

// takeOver lays a group out on a rectangle that another has left, at that one's width or at any.
func (s *state) takeOver(g int32, queue []queued, rect site.Rect) bool {
	p := s.plotAround(rect)
	width := p.in(rect).DX()
	if s.coin() {
		width = s.anyWidth(s.groups[g].area)
	}
	return s.layOut(queue, s.narrowed(p, rect, width))
}

// sharePlot divides one group's plot between it and another. For neighbours, that moves their border or
// changes their order. A group that comes from afar leaves a hole, into which its old neighbour may spread.
func (s *state) sharePlot() bool {
	guest, host, found := s.anyTwoGroups()
	if !found {
		return false
	}
	left := s.rect(guest)
	rect := s.rect(host)
	first := guest
	second := host
	if s.coin() {
		first, second = second, first
	}
	s.queue = s.lineUp(first, s.queue[:0])
	ofFirst := len(s.queue)
	s.queue = s.lineUp(second, s.queue)
	p := s.narrowed(s.plotAround(rect), rect, s.anyWidth(s.groups[first].area)+s.anyWidth(s.groups[second].area))
	const leastClaim = 0.5 // the first claims from half its area's share to one and a half times it
	claim := s.groups[first].area * (leastClaim + s.rng.Float())
	part := p
	part.to = p.from + (p.to-p.from)*claim/(claim+s.groups[second].area)
	if !s.layOut(s.queue[:ofFirst], part) {
		return false
	}
	p.from = max(p.from, p.in(s.rect(first)).X2+s.Gap)
	if !s.layOut(s.queue[ofFirst:], p) {
		return false
	}
	if left.Clearance(rect) <= s.reachOf(guest) || s.coin() {
		return true
	}
	return s.spreadInto(left)
}

// spreadInto lays out afresh the group that is nearest to a hole.
func (s *state) spreadInto(hole site.Rect) bool {
	nearest := s.nearest(s.movable, hole.Centre(), 1)
	if len(nearest) == 0 {
		return true
	}
	return s.relay(s.Machines[nearest[0].index].group)
}

// resettle lays a group out somewhere else.
func (s *state) resettle() bool {
	g := s.anyGroup()
	if g == None {
		return false
	}
	return s.settle(g)
}

// settle lays a group out on a free place that is drawn at random: along an aisle, next to another group, or in a corner.
func (s *state) settle(g int32) bool {
	const draws = 8
	s.queue = s.lineUp(g, s.queue[:0])
	s.refresh()
	for range draws {
		seed := s.anySeed(g)
		isTaken := func(rect site.Rect) bool { return hits(&seed, &rect) }
		s.work += len(s.rects) / 2
		if s.obstacles.blocker(&seed) == nil && !slices.ContainsFunc(s.rects, isTaken) {
			return s.layOut(s.queue, s.narrowed(s.plotAround(seed), seed, s.anyWidth(s.groups[g].area)))
		}
	}
	return false
}

// anySeed returns a box of the size of one of a group's machines, where the group might start.
func (s *state) anySeed(g int32) site.Rect {
	i := s.anyOf(s.groups[g].members)
	f := s.randomFrame()
	dx, dy := s.extents(i, s.coin())
	if len(s.aisles) > 0 && s.coin() {
		aisle := s.aisles[s.rng.Below(len(s.aisles))]
		f.swapped = aisle.DY() > aisle.DX()
		edge := f.in(aisle)
		const step = 0.5 // metres: a free-standing cell starts at a round figure
		x := edge.X1 + step*math.Floor(s.rng.Float()*edge.DX()/step)
		return f.out(cornered(x, edge.Y2, dx, dy))
	}
	if j := s.anyPlaced(); j != None {
		return s.anyBeside(i, s.rect(s.Machines[j].group))
	}
	bounds := f.in(s.Building.Bounds)
	return f.out(cornered(bounds.X1, bounds.Y1, dx, dy))
}
