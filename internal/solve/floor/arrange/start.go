package arrange

// The floors that a round of annealing starts from, and the move that finds room for a machine which they left out.

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/site"
)

// keepIfLegal commits the sketch if it keeps the rules, whatever it costs.
func (s *state) keepIfLegal() bool {
	if !s.prune() || !s.isLegal() {
		s.undo()
		return false
	}
	s.locate()
	s.commit(s.price())
	return true
}

// groupsInTurn lists the groups that have few places to go first, and then the larger before the smaller, more or less.
func (s *state) groupsInTurn() []slot {
	order := make([]slot, len(s.groups))
	for g, group := range s.groups {
		order[g] = slot{index: int32(g), key: -group.area * (1 + s.rng.Float())}
		if group.isBound {
			order[g].key -= 2 * s.Building.Bounds.Area()
		}
	}
	slices.SortFunc(order, byKey)
	return order
}

// stayPut starts from today's shop. Each machine that keeps its cell keeps its place if it may, then
// any other that may, and the rest stand beside their mates.
func (s *state) stayPut(stopped func() bool) {
	s.clear()
	for h, home := range s.Homes {
		isHeir := func(i int32) bool {
			return s.isAbsent[i] && s.Machines[i].Type == home.Type && s.Machines[i].Cell == home.Cell
		}
		if heir := slices.IndexFunc(s.movable, isHeir); heir >= 0 && s.isVacant(int32(h), None) {
			s.put(s.movable[heir], s.atHome(s.movable[heir], int32(h)))
		}
	}
	s.liftOffenders()
	s.keepIfLegal()
	for _, g := range s.groupsInTurn() {
		if stopped() {
			return
		}
		for _, i := range s.groups[g.index].members {
			if s.isAbsent[i] && s.place(i) {
				s.keepIfLegal()
			}
		}
	}
	s.completeGroups(stopped)
}

// liftOffenders lifts sketched machines until those that are left keep the rules.
func (s *state) liftOffenders() {
	for lifted := true; lifted; {
		lifted = false
		for _, i := range s.movable {
			if s.isAbsent[i] {
				continue
			}
			if _, blocked := s.blocker(i, &s.spots[i]); blocked {
				s.lift(i)
				lifted = true
			}
		}
	}
}

// startAfresh places the groups one by one, each on the best of a few places.
func (s *state) startAfresh(stopped func() bool) {
	s.clear()
	s.completeGroups(stopped)
}

func (s *state) completeGroups(stopped func() bool) {
	f := s.randomFrame()
	for _, g := range s.groupsInTurn() {
		if stopped() {
			return
		}
		members := s.groups[g.index].members
		isAbsent := func(i int32) bool { return s.isAbsent[i] }
		if !slices.ContainsFunc(members, isAbsent) || s.Cells > 0 && s.settleBest(g.index) {
			continue
		}
		for _, i := range s.boundFirst(members) {
			if s.isAbsent[i] && !stopped() && (s.place(i) || s.pack(i, f)) {
				s.keepIfLegal()
			}
		}
	}
}

// boundFirst orders machines so that those with places to keep out of come before the others.
func (s *state) boundFirst(members []int32) []int32 {
	ordered := slices.Clone(members)
	slices.SortStableFunc(ordered, func(a, b int32) int { return len(s.Machines[b].KeepOut) - len(s.Machines[a].KeepOut) })
	return ordered
}

// settleBest tries some places for a group, and commits the cheapest.
func (s *state) settleBest(g int32) bool {
	const tries = 12
	members := s.groups[g].members
	var best []Spot
	least := math.Inf(1)
	for range tries {
		if s.settle(g) && s.prune() && s.isLegal() {
			s.locate()
			if cost := s.cost(s.price()); cost < least {
				least = cost
				best = best[:0]
				for _, i := range members {
					best = append(best, s.spots[i])
				}
			}
		}
		s.undo()
	}
	for k, spot := range best {
		s.put(members[k], spot)
	}
	return s.keepIfLegal()
}

// startPacked fills the floor from one corner with no regard for traffic, which suits a floor that is nearly full.
func (s *state) startPacked(stopped func() bool) {
	s.clear()
	f := s.randomFrame()
	for _, g := range s.groupsInTurn() {
		if stopped() {
			return
		}
		s.packGroup(g.index, f)
		s.keepIfLegal()
	}
}

// packGroup sketches a group that is off the floor as low in a frame as it can go. A cell is laid out in rows
// from there, at whichever of a few widths wastes least of its rectangle. It may leave some machines out.
func (s *state) packGroup(g int32, f frame) {
	const tries = 8
	members := s.boundFirst(s.groups[g].members)
	if s.isCell(g) && !s.groups[g].isBound && s.pack(members[0], f) {
		corner := s.boxIn(f, members[0])
		var best []Spot
		least := math.Inf(1)
		for range tries {
			s.queue = s.lineUp(g, s.queue[:0])
			width := min(s.anyWidth(s.groups[g].area), corner.DX()+s.spanAhead(f, corner, None))
			p := plot{frame: f, from: corner.X1, to: corner.X1 + width, front: corner.Y1}
			if s.layOut(s.queue, p) && s.rect(g).Area() < least && s.intruder(g, s.rect(g)) == None {
				least = s.rect(g).Area()
				best = best[:0]
				for _, i := range members {
					best = append(best, s.spots[i])
				}
			}
		}
		s.liftGroup(g)
		for k, spot := range best {
			s.put(members[k], spot)
		}
	}
	for _, i := range members {
		if s.isAbsent[i] && !(s.isCell(g) && s.rect(g) != site.Nothing && s.place(i)) {
			s.pack(i, f)
		}
	}
}

// admit makes room for a machine that is not placed. It lifts some groups near a point, and places them
// all again with that machine's first. Others may be left out instead, if they are less urgent.
func (s *state) admit() bool {
	absent := s.anyAbsent()
	const growth = 0.02 // of its area, each time that it is tried
	s.urgency[absent] += growth * s.area(absent)
	s.totals.urgency += growth * s.area(absent)
	if s.coin() && s.place(absent) {
		return true
	}
	own := s.Machines[absent].group
	groups := []int32{own}
	const mostNeighbours = 6
	for _, near := range s.nearest(s.movable, s.anyPointFor(absent), s.rng.Below(1+mostNeighbours*len(s.groups[own].members))) {
		if g := s.Machines[near.index].group; !slices.Contains(groups, g) && len(groups) <= mostNeighbours {
			groups = append(groups, g)
		}
	}
	for _, g := range groups {
		s.liftGroup(g)
	}
	s.shuffle(groups[s.rng.Below(2):])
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
