package arrange

// Moves of whole groups. A group either moves as it is, or is given a plot, which is a stretch of some
// front line, and is laid out on it afresh in rows: the narrower the plot, the deeper the cell.

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/site"
)

// plot is where a group is to be laid out: in a frame, from one x to another, and from a y upwards.
type plot struct {
	frame
	from, to, front float64
}

// queued is a machine that waits to be laid out.
type queued struct {
	machine int32
	dx, dy  float64 // in the plot's frame
	depth   float64 // the lowest go to the front row
	along   float64 // its order within a row
}

func byDepth(a, b queued) int { return cmp.Compare(a.depth, b.depth) }

// reachOf is the side of a square that would hold a group.
func (s *state) reachOf(g int32) float64 { return math.Sqrt(s.groups[g].area) }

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

func (s *state) liftGroup(g int32) {
	for _, i := range s.groups[g].members {
		if !s.isFixed(i) {
			s.lift(i)
		}
	}
}

// roomAhead is how far a box can go forwards before it comes within the gap of another group than its own.
func (s *state) roomAhead(f frame, box site.Rect, own int32) float64 {
	s.refresh()
	room := f.in(s.Building.Bounds).X2 - box.X2
	for g := range s.rects {
		other := f.in(s.rects[g])
		if int32(g) != own && other.X1 >= box.X2-slack && abreast(box, other, s.Gap) {
			room = min(room, other.X1-s.Gap-box.X2)
		}
	}
	s.work += len(s.rects)
	return max(0, room)
}

// spanAhead is [state.roomAhead] that also stops at an obstacle as deep as half the box. Smaller ones can be built around.
func (s *state) spanAhead(f frame, box site.Rect, own int32) float64 {
	room := s.roomAhead(f, box, own)
	for _, obstacle := range s.barriers {
		other := f.in(obstacle)
		if other.X1 >= box.X2-slack && min(box.Y2, other.Y2)-max(box.Y1, other.Y1) >= box.DY()/2 {
			room = min(room, other.X1-box.X2)
		}
	}
	s.work += len(s.barriers)
	return max(0, room)
}

// plotAround returns the widest plot around a rectangle, whose groups must have been lifted.
// It faces the nearest aisle, and comes as near to it as it can.
func (s *state) plotAround(rect site.Rect) plot {
	f, edge := s.facing(rect)
	box := f.in(rect)
	if len(s.aisles) == 0 && s.coin() {
		edge = box.Y1 - box.DY()
	}
	forwards := frame{swapped: !f.swapped, flipX: !f.flipY}
	front := max(edge, box.Y1-s.spanAhead(forwards, forwards.in(rect), None))
	box = shifted(box, 0, front-box.Y1)
	return plot{
		frame: f,
		from:  box.X1 - s.spanAhead(f.reversed(), f.reversed().in(f.out(box)), None),
		to:    box.X2 + s.spanAhead(f, box, None),
		front: front,
	}
}

// anyWidth draws the width of a plot for some area, from a deep cell to a long line.
func (s *state) anyWidth(area float64) float64 {
	const narrowest, widest = 0.6, 3.0 // as shares of a square's side
	return math.Sqrt(area) * narrowest * math.Pow(widest/narrowest, s.rng.Float())
}

// narrowed cuts a plot down to a width, keeping to one end of a rectangle as far as it can, or to the plot's own start.
func (s *state) narrowed(p plot, rect site.Rect, width float64) plot {
	start := p.in(rect).X1
	if start-p.from < width && s.coin() {
		start = p.from
	}
	p.from = max(p.from, min(start, p.to-width))
	p.to = min(p.to, p.from+width)
	return p
}

// lineUp lifts a group, and returns its machines in the order and with the extents in which they are to be laid out.
// They keep the order that they had, as seen from their aisle, or else the busiest go to the front.
func (s *state) lineUp(g int32, queue []queued) []queued {
	const (
		asTheyStand = iota
		narrowSideFirst
		longSideFirst
		stances
	)
	old := s.randomFrame()
	if rect := s.rect(g); rect != site.Nothing {
		old, _ = s.facing(rect)
	}
	stance := s.rng.Below(stances)
	byTraffic := s.coin()
	for _, i := range s.groups[g].members {
		if s.isFixed(i) {
			continue
		}
		q := queued{machine: i, along: s.rng.Float()}
		q.dx, q.dy = s.extents(i, s.spots[i].Turned != old.swapped)
		if stance == narrowSideFirst && q.dx > q.dy || stance == longSideFirst && q.dx < q.dy {
			q.dx, q.dy = q.dy, q.dx
		}
		q.depth = -s.Machines[i].aisleWeight / (q.dx + s.Gap) * (1 + s.rng.Float()/2)
		if !s.isAbsent[i] {
			box := s.boxIn(old, i)
			q.along = box.Centre().X
			if !byTraffic {
				q.depth = box.Y1 + s.rng.Float()*box.DY()/2
			}
		}
		queue = append(queue, q)
	}
	s.liftGroup(g)
	return queue
}

// layOut sketches machines onto a plot, row behind row. Those that find no room in the rows go wherever they can.
func (s *state) layOut(queue []queued, p plot) bool {
	const mostEmptyRows = 2
	slices.SortStableFunc(queue, byDepth)
	for empty := 0; len(queue) > 0 && empty <= mostEmptyRows && !math.IsInf(p.front, 0); {
		waiting := len(queue)
		queue, p.front = s.layRow(queue, p)
		if len(queue) == waiting {
			empty++
		}
	}
	const mostLeftOver = 2
	if len(queue) > mostLeftOver {
		return false
	}
	if len(queue) > 0 {
		s.locate()
	}
	for _, q := range queue {
		if !s.place(q.machine) {
			return false
		}
	}
	return true
}

// layRow sketches the first machines of a queue along a plot's front. It returns the rest, and the next row's front.
func (s *state) layRow(queue []queued, p plot) (rest []queued, nextFront float64) {
	count := 1
	for width := queue[0].dx; count < len(queue) && width+s.Gap+queue[count].dx <= p.to-p.from+slack; count++ {
		width += s.Gap + queue[count].dx
	}
	slices.SortFunc(queue[:count], func(a, b queued) int { return cmp.Compare(a.along, b.along) })
	x := p.from
	back := math.Inf(-1)
	lowestEnd := math.Inf(1)
	rest = queue[:0]
	for _, q := range queue {
		spot, found, clearAbove := s.firstFit(q.machine, p.frame, cornered(x, p.front, q.dx, q.dy), p.to)
		if !found {
			lowestEnd = min(lowestEnd, clearAbove)
			rest = append(rest, q)
			continue
		}
		s.put(q.machine, spot)
		x = p.in(spot.box).X2 + s.Gap
		back = max(back, p.front+q.dy)
	}
	if math.IsInf(back, -1) {
		return rest, lowestEnd
	}
	return rest, back + s.Gap
}

// reshape lays a group out afresh where it stands, wider or narrower.
func (s *state) reshape() bool {
	g := s.anyGroup()
	return g != None && s.relay(g)
}

func (s *state) relay(g int32) bool {
	rect := s.rect(g)
	s.queue = s.lineUp(g, s.queue[:0])
	return s.layOut(s.queue, s.narrowed(s.plotAround(rect), rect, s.anyWidth(s.groups[g].area)))
}

// swapPlots lays each of two groups out where the other was.
func (s *state) swapPlots() bool {
	a := s.anyGroup()
	if a == None {
		return false
	}
	b := s.anyOtherGroup(a)
	if b == None {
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
	guest := s.anyGroup()
	if guest == None {
		return false
	}
	host := s.anyOtherGroup(guest)
	if host == None {
		return false
	}
	left := s.rect(guest)
	rect := s.rect(host)
	first, second := guest, host
	if s.coin() {
		first, second = host, guest
	}
	s.queue = s.lineUp(first, s.queue[:0])
	ofFirst := len(s.queue)
	s.queue = s.lineUp(second, s.queue)
	p := s.narrowed(s.plotAround(rect), rect, s.anyWidth(s.groups[first].area)+s.anyWidth(s.groups[second].area))
	claim := s.groups[first].area * (0.5 + s.rng.Float())
	part := p
	part.to = p.from + (p.to-p.from)*claim/(claim+s.groups[second].area)
	if !s.layOut(s.queue[:ofFirst], part) {
		return false
	}
	p.from = max(p.from, p.in(s.rect(first)).X2+s.Gap)
	if !s.layOut(s.queue[ofFirst:], p) {
		return false
	}
	return left.Clearance(rect) <= s.reachOf(guest) || s.coin() || s.spreadInto(left)
}

// spreadInto lays out afresh the group that is nearest to a hole.
func (s *state) spreadInto(hole site.Rect) bool {
	nearest := s.nearest(s.movable, hole.Centre(), 1)
	return len(nearest) == 0 || s.relay(s.Machines[nearest[0].index].group)
}

// resettle lays a group out somewhere else.
func (s *state) resettle() bool {
	g := s.anyGroup()
	return g != None && s.settle(g)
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
	a := s.anyGroup()
	if a == None {
		return false
	}
	b := s.anyOtherGroup(a)
	if b == None {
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
