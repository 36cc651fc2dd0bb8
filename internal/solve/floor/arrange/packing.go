package arrange

// Finding room on a floor that is nearly full, where traffic has to come second.

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/site"
)

// lowestFit finds the lowest spot in a frame, and of those the first, on which a machine of some extents may stand.
// Any free spot can be pushed down until it rests on something, so only such heights need be tried.
func (s *state) lowestFit(i int32, f frame, dx, dy float64) (Spot, bool) {
	bounds := f.in(s.Building.Bounds)
	for y := bounds.Y1; y+dy <= bounds.Y2+slack && !s.stopped(); {
		next := math.Inf(1)
		for x := bounds.X1; ; {
			spot, found, clearAbove := s.firstFit(i, f, cornered(x, y, dx, dy), bounds.X2)
			next = min(next, clearAbove)
			if !found {
				break
			}
			if s.fits(i, &spot) {
				return spot, true
			}
			// Its cell would enclose another's machine. That is no rectangle to pass, so go on by the machine's own size.
			x = f.in(spot.box).X2 + s.Gap
			next = min(next, y+dy+s.Gap)
		}
		y = max(next, y+site.Tolerance)
	}
	return nowhere, false
}

// pack sketches a machine onto the lowest free spot in a frame, turned whichever way leaves its top lower.
func (s *state) pack(i int32, f frame) bool {
	best := candidate{cost: math.Inf(1)}
	turnedFirst := s.coin()
	for _, turned := range []bool{turnedFirst, !turnedFirst} {
		dx, dy := s.extents(i, turned)
		if spot, found := s.lowestFit(i, f, dx, dy); found && f.in(spot.box).Y1 < best.cost-slack {
			best = candidate{spot: spot, cost: f.in(spot.box).Y1}
		}
	}
	return s.take(i, best)
}

// startPacked fills the floor from one corner with no regard for traffic, which suits a floor that is nearly full.
func (s *state) startPacked() {
	s.clear()
	f := s.randomFrame()
	for _, g := range s.groupsInTurn() {
		if s.stopped() {
			return
		}
		s.packGroup(g.index, f)
		s.keepIfLegal()
	}
}

// packGroup sketches a group that is off the floor as low in a frame as it can go. A cell goes as
// a block of rows if one fits, and otherwise machine by machine, which may leave some out.
func (s *state) packGroup(g int32, f frame) {
	if s.isCell(g) && !s.groups[g].isBound {
		s.packBlock(g, f)
	}
	for _, i := range s.boundFirst(s.groups[g].members) {
		if s.isAbsent[i] && s.rect(g) != site.Nothing {
			s.place(i)
		}
		if s.isAbsent[i] {
			s.pack(i, f)
		}
	}
}

// packBlock tries a cell at a few widths, each on the lowest free rectangle, and sketches the one that lies lowest and wastes least, if any.
func (s *state) packBlock(g int32, f frame) {
	const (
		tries = 8
		// These weigh against the waste, which is a share of the cell's area.
		heightWeight   = 0.2 // for each height of its own by which it lies higher
		offAisleWeight = 0.3
	)
	members := s.groups[g].members
	var best []Spot
	least := math.Inf(1)
	for range tries {
		s.queue = s.lineUp(g, s.queue[:0])
		dx, dy := s.blockSize(s.queue, s.anyWidth(s.groups[g].area)/math.Sqrt2)
		block, found := s.lowestBlock(f, dx, dy)
		if !found {
			continue
		}
		p := plot{frame: f, from: block.X1, to: block.X2, front: block.Y1}
		isLaidOut := s.layOut(s.queue, p)
		if !isLaidOut || s.intruder(g, s.rect(g)) != None {
			continue
		}
		score := s.rect(g).Grow(s.Gap/2).Area()/s.groups[g].area + heightWeight*block.Y1/s.reachOf(g)
		if !s.isOnAisle(s.rect(g)) {
			score += offAisleWeight
		}
		if score < least {
			least = score
			best = s.spotsOf(members)
		}
	}
	s.liftGroup(g)
	for k, spot := range best {
		s.put(members[k], spot)
	}
}

// blockSize is the size that a queue takes in rows of at most some width, on an empty floor.
func (s *state) blockSize(queue []queued, width float64) (dx, dy float64) {
	slices.SortFunc(queue, byDepth)
	x, front := 0.0, 0.0
	for _, q := range queue {
		if x > 0 && x+q.dx > width {
			x = 0
			front = dy + s.Gap
		}
		dx = max(dx, x+q.dx)
		dy = max(dy, front+q.dy)
		x += q.dx + s.Gap
	}
	return dx, dy
}

// lowestBlock finds the lowest rectangle of some size, in a frame, that is clear of the other groups and of all but columns.
func (s *state) lowestBlock(f frame, dx, dy float64) (site.Rect, bool) {
	s.refresh()
	s.boxes = s.boxes[:0]
	for _, rect := range s.rects {
		s.boxes = append(s.boxes, f.in(rect.Grow(s.Gap)))
	}
	for _, barrier := range s.barriers {
		s.boxes = append(s.boxes, f.in(barrier))
	}
	bounds := f.in(s.Building.Bounds)
	for y := bounds.Y1; y+dy <= bounds.Y2+slack && !s.stopped(); {
		next := math.Inf(1)
		for block := cornered(bounds.X1, y, dx, dy); block.X2 <= bounds.X2+slack; {
			k := slices.IndexFunc(s.boxes, func(taken site.Rect) bool { return hits(&block, &taken) })
			s.work += len(s.boxes) / 4
			if k < 0 {
				return block, true
			}
			next = min(next, s.boxes[k].Y2)
			block = cornered(s.boxes[k].X2, y, dx, dy)
		}
		y = next
	}
	return site.Nothing, false
}

// admit tries to find room for a machine that is not placed. Others may be left out instead, if they are less urgent.
func (s *state) admit() bool {
	const (
		growth      = 0.02 // of its area is added to its urgency each time that it is tried
		repackShare = 0.02 // repacking takes about as long as fifty squeezes
	)
	absent := s.anyAbsent()
	s.urgency[absent] += growth * s.area(absent)
	s.totals.urgency += growth * s.area(absent)
	if s.chance(repackShare) {
		return s.repack(absent)
	}
	if s.place(absent) {
		return true
	}
	return s.squeeze(absent)
}

// squeeze puts a machine beside another or in its place, and finds what room it can for those that it displaces.
func (s *state) squeeze(absent int32) bool {
	const mostEvicted = 3
	anchors := s.anchorsFor(absent)
	if len(anchors) == 0 {
		return false
	}
	anchor := anchors[s.rng.Below(len(anchors))]
	box := s.anyBeside(absent, anchor)
	if s.coin() {
		f := s.randomFrame()
		box = f.out(cornered(f.in(anchor).X1, f.in(anchor).Y1, box.DX(), box.DY()))
	}
	s.waiting = s.waiting[:0]
	if !s.claim(absent, s.spotAt(absent, box), mostEvicted) {
		return false
	}
	for _, i := range s.waiting {
		s.place(i)
	}
	return true
}

// repack lifts some groups near a point, and packs them all again, often with an absent machine's first.
func (s *state) repack(absent int32) bool {
	own := s.Machines[absent].group
	groups := []int32{own}
	const mostNeighbours = 6
	count := s.rng.Below(1 + mostNeighbours*len(s.groups[own].members))
	for _, near := range s.nearest(s.movable, s.anyPointFor(absent), count) {
		if g := s.Machines[near.index].group; !slices.Contains(groups, g) && len(groups) <= mostNeighbours {
			groups = append(groups, g)
		}
	}
	for _, g := range groups {
		s.liftGroup(g)
	}
	if s.coin() {
		s.shuffle(groups)
	} else {
		s.shuffle(groups[1:])
	}
	f := s.randomFrame()
	for _, g := range groups {
		s.packGroup(g, f)
	}
	return true
}

func (s *state) anyAbsent() int32 {
	nth := s.rng.Below(s.totals.absent)
	for _, i := range s.movable {
		if s.isAbsent[i] {
			if nth == 0 {
				return i
			}
			nth--
		}
	}
	panic("the count of absent machines is wrong")
}

// anyPointFor draws a point of the building, mostly one that a machine need not keep out of.
func (s *state) anyPointFor(i int32) site.Point {
	const draws = 20
	bounds := s.Building.Bounds
	var point site.Point
	for range draws {
		point = site.Point{X: bounds.X1 + s.rng.Float()*bounds.DX(), Y: bounds.Y1 + s.rng.Float()*bounds.DY()}
		if !slices.ContainsFunc(s.Machines[i].KeepOut, func(r site.Rect) bool { return r.Nearest(point) == point }) {
			break
		}
	}
	return point
}

// Misfit returns a machine that has no place even on a floor with only the fixed ones on it, or None.
// Like machines of one cell are tried once.
func (m *Model) Misfit() int {
	s := newState(m, 0)
	for k, i := range m.movable {
		machine := &m.Machines[i]
		if k > 0 && m.Machines[m.movable[k-1]].Type == machine.Type && m.Machines[m.movable[k-1]].Cell == machine.Cell {
			continue
		}
		if !s.hasRoomFor(i) {
			return int(i)
		}
	}
	return None
}

// hasRoomFor reports whether any spot is free of blockers for a machine, whatever its cell would then enclose.
func (s *state) hasRoomFor(i int32) bool {
	for _, h := range s.typeOf(i).homes {
		if spot := s.atHome(i, h); s.isVacant(h, i) && s.obstacle(i, &spot) == nil {
			return true
		}
	}
	bounds := s.Building.Bounds
	for _, turned := range []bool{false, true} {
		dx, dy := s.extents(i, turned)
		for y := bounds.Y1; y+dy <= bounds.Y2+slack; {
			_, found, clearAbove := s.firstFit(i, frame{}, cornered(bounds.X1, y, dx, dy), bounds.X2)
			if found {
				return true
			}
			y = max(clearAbove, y+site.Tolerance)
		}
	}
	return false
}
