package arrange

// A plot is a stretch of some front line. A group is laid out on it in rows: the narrower the plot, the deeper the cell.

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
