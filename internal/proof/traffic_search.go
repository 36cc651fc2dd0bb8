package proof

// The bound of the search in the traffic problem.
//
// Divide the weight of each link into two shares, one for each end. A candidate that joins the set
// in hand, along with others, is then credited with at most
//
//	its gain with the set + its heaviest shares of links to as many candidates as have room
//	− the least that the cuts charge it,
//
// and the credits of all that join add up to at least what they add to the profit. Spread each
// credit over the candidate's machines. The highest of these bounds, for as many machines as there
// is room for, limit what any cell can add (Caprara, Pisinger and Toth, 1999).
//
// That holds for any shares that are not negative. Each group has a tilt, and the end with the higher one
// takes more than the other by the difference, up to the whole link. A step may state the tilts. Otherwise
// they follow the prices, so that a busy machine, which is dear, does not make all its neighbours look promising.

import (
	"cmp"
	"slices"
)

const (
	// Fewer candidates have lower bounds, which rule out more. That is repeated while each pass rules out one in so many.
	worthAnotherPass = 4

	// pricePerTilt is a compromise: even halves are best for even traffic, and tilts as great as the prices for hubs.
	pricePerTilt = 3
)

// share is a group's part of its link to another.
type share struct {
	to     int32
	weight int64
}

// trafficSearch is one thread's search. A candidate's gain is what it adds to the profit of the set in hand,
// but for the cuts. Its later is the sum of the shares that can count once another group has joined.
type trafficSearch struct {
	*walk
	threshold int64
	between   []int64   // the weight between two groups, at [a*len(groups)+b]
	shares    [][]share // of each group, the heaviest first

	levels      [][]candidate // for each number of members
	isCandidate []bool        // scratch, by group
	highest     []int64       // scratch
}

// search goes through the cells that are no home's successor, and then through the successors of each home.
func (p *trafficPricer) search(w *walk) {
	n := len(w.groups)
	s := &trafficSearch{
		walk:        w,
		threshold:   w.threshold(),
		levels:      make([][]candidate, n+1),
		isCandidate: make([]bool, n),
		highest:     make([]int64, p.maxSize),
	}
	inside := s.weigh(p.traffic)
	for home := nowhere; home < p.homes && !w.stopped(); home++ {
		if home != nowhere && w.Stay == 0 { // no cell then gains by being a successor
			return
		}
		var candidates []candidate
		for g, group := range w.groups {
			if w.usable(g) {
				gain := inside[g] - group.price + w.Stay*p.countFrom(home, group.units)
				candidates = append(candidates, candidate{group: int32(g), size: int32(group.size), gain: gain})
			}
		}
		var profit int64
		if home != nowhere {
			profit = -priceAt(w.Homes, home)
		}
		if w.Peel && p.maxSize <= largestPeeled {
			s.peel(candidates, profit)
		} else {
			s.extend(candidates, profit)
		}
	}
}

// countFrom counts the machines of some units that have a home.
func (t *traffic) countFrom(home int, units []int) (machines int64) {
	for _, unit := range units {
		for _, other := range t.homesOf[unit] {
			if other == home {
				machines++
			}
		}
	}
	return machines
}

// weigh adds up the links between the groups and divides them. It returns the weight inside each group.
func (s *trafficSearch) weigh(t *traffic) (inside []int64) {
	n := len(s.groups)
	s.between = make([]int64, n*n)
	tilts := make([]int64, n)
	for unit, a := range s.groupOf {
		if len(s.Tilts) > 0 {
			tilts[a] += s.Tilts[unit]
		} else {
			tilts[a] += priceAt(s.Units, unit) / pricePerTilt
		}
		for other, weight := range t.weightsOf(unit) {
			s.between[a*n+s.groupOf[other]] += weight
		}
	}
	s.shares = make([][]share, n)
	for a := range n {
		inside = append(inside, s.between[a*n+a]/2) // each of those links was met from both ends
		for b := range a {
			weight := s.between[a*n+b]
			fit := !s.clashesOf(a)[b] && s.groups[a].size+s.groups[b].size <= t.maxSize
			if weight > 0 && fit {
				ofA := min(max((weight+tilts[a]-tilts[b])/2, 0), weight)
				s.shares[a] = append(s.shares[a], share{int32(b), ofA})
				s.shares[b] = append(s.shares[b], share{int32(a), weight - ofA})
			}
		}
	}
	for _, shares := range s.shares {
		slices.SortFunc(shares, func(x, y share) int { return cmp.Compare(y.weight, x.weight) })
	}
	return inside
}

// extend reports the cells that add some of the candidates to the set in hand, which has a profit.
func (s *trafficSearch) extend(candidates []candidate, profit int64) {
	room := s.shop.maxSize - s.filled
	need := s.threshold - profit
	for len(candidates) > 0 {
		before := len(candidates)
		s.setBounds(candidates, room)
		candidates = s.sift(candidates, room, need)
		if (before-len(candidates))*worthAnotherPass < before {
			break
		}
	}
	sortByBound(candidates)
	for i, c := range candidates {
		if mostWithFirst(candidates[i:], room) <= need || !s.owns() {
			continue
		}
		if s.stopped() {
			return
		}
		newProfit := profit + c.gain - s.take(int(c.group))
		if newProfit > s.threshold {
			s.report()
		}
		if roomLeft := room - int(c.size); roomLeft > 0 {
			followers := s.followers(int(c.group), candidates[i+1:], roomLeft)
			s.extend(s.sift(followers, roomLeft, s.threshold-newProfit), newProfit)
		}
		s.drop()
	}
}

// followers are the candidates that can still join once a group has, with bounds that are quick to find.
func (s *trafficSearch) followers(joined int, rest []candidate, room int) []candidate {
	weights := s.between[joined*len(s.groups):]
	clashes := s.clashesOf(joined)
	followers := s.levels[len(s.members)][:0]
	for _, c := range rest {
		if int(c.size) <= room && !clashes[c.group] {
			c.gain += weights[c.group]
			c.bound = perMachine(c.gain+c.later, c.size)
			followers = append(followers, c)
		}
	}
	s.levels[len(s.members)] = followers
	return followers
}

// setBounds credits each candidate with its heaviest shares of links to the others.
func (s *trafficSearch) setBounds(candidates []candidate, room int) {
	isCandidate := s.isCandidate
	for _, c := range candidates {
		isCandidate[c.group] = true
	}
	for i := range candidates {
		c := &candidates[i]
		places := room - int(c.size)
		var credit, last int64
		for _, share := range s.shares[c.group] {
			if places == 0 {
				break
			}
			if isCandidate[share.to] {
				last = share.weight
				credit += last
				places--
			}
		}
		c.bound = perMachine(c.gain+credit-s.leastCharge(int(c.group)), c.size)
		c.later = credit
		if places == 0 { // one place fewer will be left
			c.later -= last
		}
	}
	for _, c := range candidates {
		isCandidate[c.group] = false
	}
}

// sift keeps the candidates that can be among some which together add more than need.
func (s *trafficSearch) sift(candidates []candidate, room int, need int64) []candidate {
	highest := s.highest[:room] // the highest positive bounds of as many machines as have room, in rising order
	clear(highest)
	for _, c := range candidates {
		for machines := c.size; machines > 0 && c.bound > highest[0]; machines-- {
			k := 1
			for ; k < room && highest[k] < c.bound; k++ {
				highest[k-1] = highest[k]
			}
			highest[k-1] = c.bound
		}
	}
	others := sum(highest[1:])
	kept := candidates[:0]
	for _, c := range candidates {
		if min(c.bound, highest[0])+others > need {
			kept = append(kept, c)
		}
	}
	return kept
}

// mostWithFirst limits what the first of a sorted list can add, along with any of the rest.
func mostWithFirst(candidates []candidate, room int) (most int64) {
	for i, c := range candidates {
		if room <= 0 || i > 0 && c.bound <= 0 {
			break
		}
		most += c.bound * int64(min(room, int(c.size)))
		room -= int(c.size)
	}
	return most
}
