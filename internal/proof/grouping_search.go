package proof

// The bound of the search in the grouping problem, which takes each size of cell in turn.
//
// With the size fixed, call a part's value with the set in hand, less its price, its margin. The part adds at
// most max(0, margin + (V + X)·x) to the profit, if it visits x of the machines that are still to join. That is
// convex in x, so it lies below the chord from no visit to the most that are possible. The chords
// are linear, so their slopes give each candidate a bound on what it adds. The highest bounds, for
// exactly as many machines as are missing, limit the profit. A family's limits can only lower it.

import "slices"

// groupingSearch is one thread's search for the cells of one size.
type groupingSearch struct {
	*walk
	perVisit int64
	target   int
	visitors [][]int // the parts that visit each group, once for each of its machines
	margins  []int64 // by part
	slopes   []int64 // scratch, by part
	levels   [][]candidate
}

func (p *groupingPricer) search(w *walk) {
	parts := len(p.machinesOf)
	s := &groupingSearch{
		walk:     w,
		perVisit: p.perVisit,
		visitors: make([][]int, len(w.groups)),
		margins:  make([]int64, parts),
		slopes:   make([]int64, parts),
		levels:   make([][]candidate, len(w.groups)+1),
	}
	var all []candidate
	for g, group := range w.groups {
		for _, unit := range group.units {
			s.visitors[g] = append(s.visitors[g], p.partsOf[unit]...)
		}
		if w.usable(g) {
			all = append(all, candidate{group: int32(g), size: int32(group.size)})
		}
	}
	for s.target = max(1, p.minSize); s.target <= min(p.maxSize, p.placed) && !w.stopped(); s.target++ {
		for part := range s.margins {
			s.margins[part] = -p.perMachine*int64(s.target) - priceAt(w.Parts, part)
		}
		s.extend(slices.DeleteFunc(slices.Clone(all), func(c candidate) bool { return int(c.size) > s.target }), 0)
	}
}

// extend reports the cells that fill up the set in hand with some of the candidates. The set has paid a price so far.
func (s *groupingSearch) extend(candidates []candidate, paid int64) {
	room := s.target - s.filled
	if room == 0 {
		if s.setChords(nil, 0)-paid > s.threshold() {
			s.report()
		}
		return
	}
	// Each group that is done with lowers the chords of the rest, so they are ranked anew.
	for ; !s.stopped() && s.mayExceed(candidates, room, s.threshold()+paid); candidates = candidates[1:] {
		if !s.owns() {
			continue
		}
		g := int(candidates[0].group)
		price := s.groups[g].price + s.take(g)
		s.addVisits(g, s.perVisit)
		s.extend(s.followers(g, candidates[1:]), paid+price)
		s.addVisits(g, -s.perVisit)
		s.drop()
	}
}

func (s *groupingSearch) addVisits(g int, each int64) {
	for _, part := range s.visitors[g] {
		s.margins[part] += each
	}
}

// followers are the candidates that can still join once a group has.
func (s *groupingSearch) followers(joined int, rest []candidate) []candidate {
	clashes := s.clashesOf(joined)
	followers := s.levels[len(s.members)][:0]
	for _, c := range rest {
		if int(c.size) <= s.target-s.filled && !clashes[c.group] {
			followers = append(followers, c)
		}
	}
	s.levels[len(s.members)] = followers
	return followers
}

// mayExceed sorts the candidates by their bounds, and reports whether filling the room from them can make more than need.
func (s *groupingSearch) mayExceed(candidates []candidate, room int, need int64) bool {
	most := s.setChords(candidates, room)
	for i := range candidates {
		c := &candidates[i]
		adds := -s.groups[c.group].price - s.leastCharge(int(c.group))
		for _, part := range s.visitors[c.group] {
			adds += s.slopes[part]
		}
		c.bound = perMachine(adds, c.size)
	}
	sortByBound(candidates)
	for _, c := range candidates {
		machines := min(room, int(c.size))
		most += c.bound * int64(machines)
		room -= machines
		if room == 0 {
			return most > need
		}
	}
	return false // they are too few to fill it
}

// setChords sets the slope of each part's chord, rounded up, and returns what the parts add with no further visit.
func (s *groupingSearch) setChords(candidates []candidate, room int) (base int64) {
	slopes := s.slopes // which first count each part's visits to the candidates
	clear(slopes)
	for _, c := range candidates {
		for _, part := range s.visitors[c.group] {
			slopes[part]++
		}
	}
	for part, margin := range s.margins {
		further := min(slopes[part], int64(room))
		top := margin + s.perVisit*further
		switch {
		case margin >= 0:
			base += margin
			slopes[part] = s.perVisit
		case top > 0:
			slopes[part] = ceilDiv(top, further)
		default:
			slopes[part] = 0
		}
	}
	return base
}
