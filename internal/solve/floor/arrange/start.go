package arrange

// The floors that a round of annealing starts from.

import (
	"math"
	"slices"
)

// keepIfLegal commits the sketch if it keeps the rules, whatever it costs.
func (s *state) keepIfLegal() bool {
	s.prune()
	if len(s.journal) == 0 || !s.isLegal() {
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
func (s *state) stayPut() {
	s.clear()
	s.putHeirs()
	s.liftOffenders()
	s.keepAndComplete()
}

// keepAndComplete commits the sketch if it may, and stands each machine that is then missing beside its mates.
func (s *state) keepAndComplete() {
	s.keepIfLegal()
	for _, g := range s.groupsInTurn() {
		if s.stopped() {
			return
		}
		for _, i := range s.groups[g.index].members {
			if s.isAbsent[i] {
				s.place(i)
				s.keepIfLegal()
			}
		}
	}
	s.completeGroups()
}

// putHeirs sketches onto each home a machine of its type and its cell, if there is one.
func (s *state) putHeirs() {
	for h, home := range s.Homes {
		isHeir := func(i int32) bool {
			return s.isAbsent[i] && s.Machines[i].Type == home.Type && s.Machines[i].Cell == home.Cell
		}
		if heir := slices.IndexFunc(s.movable, isHeir); heir >= 0 && s.isVacant(int32(h), None) {
			s.put(s.movable[heir], s.atHome(s.movable[heir], int32(h)))
		}
	}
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

// liftEnclosingCells lifts each cell whose rectangle has another's machine in it, as it may if that one cannot be lifted.
func (s *state) liftEnclosingCells() {
	for g := range int32(s.Cells) {
		if s.intruder(g, s.rect(g)) != None {
			s.liftGroup(g)
		}
	}
}

// startAfresh places the groups one by one, each on the best of a few places.
func (s *state) startAfresh() {
	s.clear()
	s.completeGroups()
}

// completeGroups places each group that lacks a machine afresh: on the best of a few places, or else wherever it fits.
func (s *state) completeGroups() {
	f := s.randomFrame()
	isAbsent := func(i int32) bool { return s.isAbsent[i] }
	for _, g := range s.groupsInTurn() {
		if s.stopped() {
			return
		}
		members := s.groups[g.index].members
		if s.Cells > 0 && slices.ContainsFunc(members, isAbsent) {
			s.settleBest(g.index)
		}
		if !slices.ContainsFunc(members, isAbsent) {
			continue
		}
		if s.isCell(g.index) {
			s.liftGroup(g.index)
		} else {
			s.place(members[0])
		}
		s.packGroup(g.index, f)
		s.keepIfLegal()
	}
}

// boundFirst orders machines so that those with places to keep out of come before the others.
func (s *state) boundFirst(members []int32) []int32 {
	ordered := slices.Clone(members)
	slices.SortStableFunc(ordered, func(a, b int32) int { return len(s.Machines[b].KeepOut) - len(s.Machines[a].KeepOut) })
	return ordered
}

// settleBest tries some places for a group, and commits the cheapest, if any will do.
func (s *state) settleBest(g int32) {
	const tries = 12
	members := s.groups[g].members
	var best []Spot
	least := math.Inf(1)
	for range tries {
		isSettled := s.settle(g)
		s.prune()
		if isSettled && s.isLegal() {
			s.locate()
			if cost := s.cost(s.price()); cost < least {
				least = cost
				best = s.spotsOf(members)
			}
		}
		s.undo()
	}
	for k, spot := range best {
		s.put(members[k], spot)
	}
	s.keepIfLegal()
}

func (s *state) spotsOf(machines []int32) []Spot {
	spots := make([]Spot, len(machines))
	for k, i := range machines {
		spots[k] = s.spots[i]
	}
	return spots
}
