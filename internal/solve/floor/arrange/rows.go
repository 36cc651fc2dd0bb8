package arrange

// Moves of one or two machines. A row is whatever mates stand abreast of a box in some frame. Where a
// move needs room, the row ahead is pushed on, and where it leaves a hole, those that touched close up.

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/site"
)

// slot is a machine or a group, with a number to sort it by.
type slot struct {
	index int32
	key   float64
}

func byKey(a, b slot) int { return cmp.Compare(a.key, b.key) }

// boxIn returns a machine's box in a frame.
func (s *state) boxIn(f frame, i int32) site.Rect { return f.in(s.spots[i].box) }

// rowAhead lists the mates of a machine that are abreast of a box and start no earlier than some x, in order.
func (s *state) rowAhead(i int32, f frame, band site.Rect, from float64) []slot {
	band.X1 = from
	band.X2 = math.Inf(1)
	band.Y1 -= s.Gap
	band.Y2 += s.Gap
	onFloor := f.out(band)
	s.row = s.row[:0]
	mates := s.mates(i)
	for _, j := range mates {
		if j != i && hits(&onFloor, &s.spots[j].box) && s.boxIn(f, j).X1 >= from-slack {
			s.row = append(s.row, slot{index: j, key: s.boxIn(f, j).X1})
		}
	}
	slices.SortFunc(s.row, byKey)
	s.work += len(mates)/2 + 4*len(s.row)
	return s.row
}

// push moves a row on, as far as it must go for all of it to start at or after some x.
func (s *state) push(f frame, row []slot, start float64) {
	for _, next := range row {
		if next.key >= start-slack {
			return
		}
		box := shifted(s.boxIn(f, next.index), start-next.key, 0)
		s.putAt(next.index, f.out(box))
		start = box.X2 + s.Gap
	}
}

// pull draws back those of a row that follow each other from some x with no more than the gap.
func (s *state) pull(f frame, row []slot, start, distance float64) {
	for _, next := range row {
		if next.key > start+site.Tolerance || s.isFixed(next.index) {
			return
		}
		box := s.boxIn(f, next.index)
		start = max(start, box.X2+s.Gap)
		s.putAt(next.index, f.out(shifted(box, -distance, 0)))
	}
}

// resize lets the row ahead of a machine follow as its box gives way to another that starts at the same x.
func (s *state) resize(i int32, f frame, old, box site.Rect) {
	switch longer := box.X2 - old.X2; {
	case longer > slack:
		s.push(f, s.rowAhead(i, f, box, old.X2), box.X2+s.Gap)
	case longer < -slack:
		s.pull(f, s.rowAhead(i, f, old, old.X2), old.X2+s.Gap, -longer)
	}
}

// anyExtents returns a machine's extents in a frame: mostly as it stands, and now and then turned.
func (s *state) anyExtents(i int32, f frame) (dx, dy float64) {
	const turnShare = 0.25
	turned := s.spots[i].Turned != f.swapped
	return s.extents(i, turned != s.chance(turnShare))
}

// swap exchanges two machines, each into a corner of the other's place.
func (s *state) swap() bool { return s.exchange(false) }

// swapInRows is a swap after which the rows close up or make room.
func (s *state) swapInRows() bool { return s.exchange(true) }

func (s *state) exchange(sliding bool) bool {
	i, j, found := s.anyMates()
	if !found {
		return false
	}
	f := s.randomFrame()
	if s.boxIn(f, j).X1 < s.boxIn(f, i).X1 {
		i, j = j, i
	}
	first := s.boxIn(f, i)
	dx, dy := s.anyExtents(j, f)
	forJ := cornered(first.X1, first.Y1, dx, dy)
	if s.obstacles.blocker(new(f.out(forJ))) != nil {
		return false
	}
	if sliding {
		s.resize(i, f, first, forJ)
	}
	second := s.boxIn(f, j)
	dx, dy = s.anyExtents(i, f)
	forI := cornered(second.X1, second.Y1, dx, dy)
	if sliding {
		s.resize(j, f, second, forI)
	}
	s.lift(j)
	s.putAt(i, f.out(forI))
	s.putAt(j, f.out(forJ))
	return true
}

// insert takes a machine out of its row, and puts it in next to a mate while the neighbours slide.
func (s *state) insert() bool {
	i, j, found := s.anyMates()
	if !found {
		return false
	}
	f := s.randomFrame()
	dx, dy := s.anyExtents(i, f)
	beside := s.boxIn(f, j)
	if s.obstacles.blocker(new(f.out(cornered(beside.X2+s.Gap, beside.Y1, dx, dy)))) != nil && !abreast(beside, s.boxIn(f, i), s.Gap) {
		return false
	}
	const closingShare = 0.8
	if s.chance(closingShare) {
		closing := f
		if s.chance(1 - closingShare) {
			closing = f.reversed()
		}
		old := s.boxIn(closing, i)
		s.pull(closing, s.rowAhead(i, closing, old, old.X2), old.X2+s.Gap, old.DX()+s.Gap)
	}
	beside = s.boxIn(f, j)
	box := cornered(beside.X2+s.Gap, beside.Y1, dx, dy)
	s.push(f, s.rowAhead(i, f, box, beside.X2), box.X2+s.Gap)
	s.putAt(i, f.out(box))
	return true
}

// swapTails exchanges the rest of a machine's row with the rest of a neighbouring row.
func (s *state) swapTails() bool {
	i, j, found := s.anyMates()
	if !found {
		return false
	}
	f := s.randomFrame()
	first := s.boxIn(f, i)
	second := s.boxIn(f, j)
	if abreast(first, second, s.Gap) || math.Abs(first.X1-second.X1) > max(first.DX(), second.DX()) {
		return false
	}
	s.waiting = s.waiting[:0]
	s.boxes = s.boxes[:0]
	s.noteTail(i, f, second.X1-first.X1, second.Y1-first.Y1)
	s.noteTail(j, f, first.X1-second.X1, first.Y1-second.Y1)
	for _, k := range s.waiting {
		s.lift(k)
	}
	for n, k := range s.waiting {
		s.putAt(k, s.boxes[n])
	}
	return true
}

// noteTail adds a machine and its row ahead to those waiting, with their boxes as they would be after a shift.
func (s *state) noteTail(i int32, f frame, dx, dy float64) {
	box := s.boxIn(f, i)
	for _, next := range append(s.rowAhead(i, f, box, box.X2), slot{index: i}) {
		s.waiting = append(s.waiting, next.index)
		s.boxes = append(s.boxes, f.out(shifted(s.boxIn(f, next.index), dx, dy)))
	}
}

// turn rotates a machine about one of its corners, or about its centre.
func (s *state) turn() bool {
	i := s.anyPlaced()
	if i == None {
		return false
	}
	f := s.randomFrame()
	old := s.boxIn(f, i)
	box := cornered(old.X1, old.Y1, old.DY(), old.DX())
	if s.obstacles.blocker(new(f.out(box))) != nil {
		return false
	}
	if s.coin() {
		s.resize(i, f, old, box)
	} else if s.coin() {
		box = shifted(box, old.Centre().X-box.Centre().X, 0)
	}
	s.putAt(i, f.out(box))
	return true
}

// slide moves a machine forwards to some stop. It pushes its row along, and may draw those behind it after it.
func (s *state) slide() bool {
	i := s.anyPlaced()
	if i == None {
		return false
	}
	f := s.randomFrame()
	distance := s.anyStop(i, f)
	if distance < 0 {
		f = f.reversed()
		distance = -distance
	}
	old := s.boxIn(f, i)
	if obstacle := s.obstacles.blocker(new(f.out(shifted(old, distance, 0)))); obstacle != nil {
		distance = min(distance, s.upTo(f, obstacle)-old.X2)
	}
	if distance < slack || math.IsInf(distance, 0) {
		return false
	}
	box := shifted(old, distance, 0)
	s.push(f, s.rowAhead(i, f, box, old.X2), box.X2+s.Gap)
	if s.coin() {
		behind := s.boxIn(f.reversed(), i)
		s.pull(f.reversed(), s.rowAhead(i, f.reversed(), behind, behind.X2), behind.X2+s.Gap, distance)
	}
	s.putAt(i, f.out(box))
	return true
}

// upTo is the x in a frame at which an obstacle starts, or the building ends.
func (s *state) upTo(f frame, obstacle *site.Rect) float64 {
	if obstacle == &everywhere {
		return f.in(s.Building.Bounds).X2
	}
	return f.in(*obstacle).X1
}

// anyStop returns a distance along x, forwards or back, at which a machine would touch or line up with something.
func (s *state) anyStop(i int32, f frame) float64 {
	box := s.boxIn(f, i)
	j := s.anyMate(i)
	switch way := s.rng.Below(4); {
	case way == 0 && j != None:
		return s.boxIn(f, j).X2 - box.X2
	case way == 1 && j != None:
		return s.boxIn(f, j).Centre().X - box.Centre().X
	case way == 2:
		if partner := s.anyPartner(i); partner != None {
			centre := s.centres[partner]
			return f.in(site.Between(centre, centre)).X1 - box.Centre().X
		}
	}
	return s.clearAhead(i, f, box)
}

// clearAhead is how far a box can go before it meets another machine or cell, and at most twice its own size.
func (s *state) clearAhead(i int32, f frame, box site.Rect) float64 {
	distance := 2 * (max(box.DX(), box.DY()) + s.Gap)
	if row := s.rowAhead(i, f, box, box.X2); len(row) > 0 {
		distance = min(distance, row[0].key-s.Gap-box.X2)
	}
	if s.Cells == 0 {
		return distance
	}
	return min(distance, s.roomAhead(f, box, s.Machines[i].group))
}

// hop puts a machine beside another, with no regard for rows.
func (s *state) hop() bool {
	i := s.anyPlaced()
	if i == None {
		return false
	}
	j := s.anyMate(i)
	if partner := s.anyPartner(i); s.Machines[i].Cell == None && partner != None && s.coin() {
		j = partner
	}
	if j == None {
		return false
	}
	s.putAt(i, s.anyBeside(i, s.anchorOf(j)))
	return true
}

// anchorOf is the rectangle that a box must clear to stand next to a machine or a dock.
func (s *state) anchorOf(end int32) site.Rect {
	if s.isDock(end) {
		centre := s.centres[end]
		return site.Between(centre, centre)
	}
	return s.spots[end].box
}

// anyBeside returns a box for a machine at some side of an anchor, flush with it or centred on it.
func (s *state) anyBeside(i int32, anchor site.Rect) site.Rect {
	const centredShare = 0.2
	f := s.randomFrame()
	beside := f.in(anchor)
	dx, dy := s.extents(i, s.coin())
	box := cornered(beside.X2+s.Gap, beside.Y1, dx, dy)
	if s.chance(centredShare) {
		box = shifted(box, 0, beside.Centre().Y-box.Centre().Y)
	}
	return f.out(box)
}
