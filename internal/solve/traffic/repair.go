package traffic

// Constructions and dives keep the rules and the greatest size of a cell, but know nothing of
// --min-cell-size and --max-cells. On a large plant annealing seldom finds its way inside those
// limits when they are tight, so they are met greedily first. That may fail, and proves nothing.

import (
	"math"
	"slices"
)

// repair closes the smallest cells while there are too many, and then fills those that are too small.
func (s *slots) repair() {
	mostCells := s.in.units.Count / s.in.minSize
	if s.in.maxCells > 0 {
		mostCells = min(mostCells, s.in.maxCells)
	}
	for _, slot := range s.bySize() {
		tooMany := s.used > mostCells
		if !tooMany && s.load[slot] >= s.in.minSize {
			continue
		}
		if !s.merge(slot) && tooMany {
			s.disperse(slot)
		}
	}
	for _, slot := range s.bySize() {
		s.replenish(slot)
	}
}

// bySize lists the slots in use, the emptiest first.
func (s *slots) bySize() (order []int32) {
	for slot, load := range s.load {
		if load > 0 {
			order = append(order, int32(slot))
		}
	}
	slices.SortStableFunc(order, func(a, b int32) int { return s.load[a] - s.load[b] })
	return order
}

// merge moves all units of a slot to the fullest other that can take them, which cuts no link.
func (s *slots) merge(from int32) (merged bool) {
	best := int32(nowhere)
	for to := range int32(len(s.load)) {
		if to == from || s.load[to] == 0 || s.load[to]+s.load[from] > s.g.limit {
			continue
		}
		clash := slices.ContainsFunc(s.members[from], func(v int32) bool { return !s.fits(v, to) })
		if !clash && (best == nowhere || s.load[to] > s.load[best]) {
			best = to
		}
	}
	if best == nowhere {
		return false
	}
	for len(s.members[from]) > 0 {
		s.transfer(s.members[from][0], best)
	}
	return true
}

// disperse moves each unit of a slot to the other in use where it costs least, if any has room.
func (s *slots) disperse(from int32) {
	for _, v := range slices.Clone(s.members[from]) {
		best, leastRise := int32(nowhere), math.Inf(1)
		for to := range int32(len(s.load)) {
			if to == from || s.load[to] == 0 || !s.fits(v, to) {
				continue
			}
			if rise := s.rise(v, from, to); rise < leastRise {
				best, leastRise = to, rise
			}
		}
		if best != nowhere {
			s.transfer(v, best)
		}
	}
}

// replenish brings a slot up to the least size, with the units that other slots can spare most cheaply.
func (s *slots) replenish(to int32) {
	for s.load[to] < s.in.minSize {
		best, leastRise := int32(nowhere), math.Inf(1)
		for v := range int32(s.g.n) {
			from := s.slotOf[v]
			if s.load[from]-s.g.size[v] < s.in.minSize || !s.fits(v, to) {
				continue
			}
			if rise := s.rise(v, from, to); rise < leastRise {
				best, leastRise = v, rise
			}
		}
		if best == nowhere {
			return
		}
		s.transfer(best, to)
	}
}

// fits reports whether a slot has room for a unit, and none that it must be apart from.
func (s *slots) fits(v, slot int32) bool {
	clash := slices.ContainsFunc(s.g.apart[v], func(u int32) bool { return s.slotOf[u] == slot })
	return !clash && s.load[slot]+s.g.size[v] <= s.g.limit
}

func (s *slots) transfer(v, to int32) {
	from := s.slotOf[v]
	s.count(v, from, -1)
	s.leave(v, from)
	s.count(v, to, +1)
	s.enter(v, to)
}
