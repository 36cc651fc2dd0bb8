package lagrange

// The rooted search finds the greatest profit of a cell that holds one unit, the root, and otherwise
// only admitted units. It may assume that no cell of admitted units alone has a profit (see sweep.go), as
// in the Russian doll search of Verfaillie, Lemaître and Schiex (1996).
//
// Let S be a smallest of the most profitable cells, and call weight(v, S − v) − π(v) the margin of v. Then:
//
//  1. S is connected, since a piece without the root brings no profit.
//  2. The root's margin is at least profit(S), since the rest of S has no profit.
//  3. Every other margin is positive, or S would be as good without that unit.
//  4. It is also at least weight(u, S − v) − π(u), for any single machine u outside S that no rule keeps
//     apart from others. Otherwise u would be better in the place of v.
//
// The search grows a set M of members from the root. It takes a neighbour in, and afterwards shuts it
// out. It turns back when a member's heaviest free links cannot give it the margin that it needs, and
// otherwise branches on the heaviest link of the member for which that is hardest. The root has too
// many links for that to pay, so where no other member is in need it branches on the highest credit.
//
// It also turns back when the rest T of S cannot add enough. Let r be the room that is left, and π_r ≤ π
// be prices under which no set that fits in r has a profit (see smaller.go; π itself will do). Credit each
// v of T with weight(v, M) − π(v), and with the less of
//
//	π_r(v), and as many of its heaviest links as could lie within T.
//
// The units with the second are credited with all their links within T, and the links among those with the
// first come to no more than their prices π_r. So the credits add up to at least what T adds, and only
// neighbours of M have a positive one.

import "slices"

// The fixed cost of taking a unit in, or of looking at a member's needs, in steps.
const stepsPerCall = 10

// arc is a link with a whole weight.
type arc struct {
	to     int32
	weight int64
}

// rooted is the admitted units, and the state of one search among them.
type rooted struct {
	*Graph
	*meter
	price       []int64
	smallPrices [][]int64 // by room and unit; see smaller.go
	arcs        [][]arc   // of each unit, to the admitted ones, heaviest first
	heaviest    []int64   // at [v*Limit+k], the sum of the first k arcs of v

	members  []int32
	levels   []level // one for each member
	attached []int64 // each unit's traffic with the members
	blocked  []int32 // by being a member, apart from one, or shut out
	frontier []int32 // the units that were not blocked when they first had traffic with a member
	shutOut  []int32
	credits  []int64 // scratch

	best     int64   // the profit to beat
	bestCell []int32 // empty until it has been beaten
	deadline int64   // on the meter
}

// level is what the search knows when a member is the last one.
type level struct {
	weights        []int64 // of that member's links, by unit
	margins        []int64 // the least that each member must end with
	newcomerMargin int64   // and any later one
}

func newRooted(g *Graph, price []int64, m *meter) *rooted {
	n := len(price)
	return &rooted{
		Graph:       g,
		meter:       m,
		price:       price,
		smallPrices: newSmallPrices(n, g.Limit),
		arcs:        make([][]arc, n),
		heaviest:    make([]int64, n*g.Limit),
		levels:      make([]level, g.Limit),
		attached:    make([]int64, n),
		blocked:     make([]int32, n),
		credits:     make([]int64, g.Limit),
	}
}

// prepare makes a unit ready to be the root, given its arcs to the admitted units.
func (s *rooted) prepare(root int32, arcs []arc) {
	s.arcs[root] = arcs
	slices.SortStableFunc(arcs, heavierFirst)
	s.sumHeaviest(root)
}

// admit lets the last root be part of later roots' cells.
func (s *rooted) admit(root int32) {
	for _, a := range s.arcs[root] {
		back := arc{to: root, weight: a.weight}
		place, _ := slices.BinarySearchFunc(s.arcs[a.to], back, heavierFirst)
		s.arcs[a.to] = slices.Insert(s.arcs[a.to], place, back)
		if place < s.Limit {
			s.sumHeaviest(a.to)
		}
		s.count(stepsPerCall + s.Limit)
	}
}

func (s *rooted) sumHeaviest(v int32) {
	sums := s.heaviest[int(v)*s.Limit:][:s.Limit]
	for k := 1; k < s.Limit; k++ {
		sums[k] = sums[k-1]
		if k <= len(s.arcs[v]) {
			sums[k] += s.arcs[v][k-1].weight
		}
	}
}

// greatestMargin limits the margin of a unit in a cell that has so much room for it and for others.
// It leaves out the unit's links to the root.
func (s *rooted) greatestMargin(v int32, room int) int64 {
	return s.heaviest[int(v)*s.Limit+room-s.Size[v]] - s.price[v]
}

// search looks for the best cell of a root that fits in a room and has a profit above the floor. It reports
// whether it got through within so many steps. If so, no such cell has a profit above s.best.
func (s *rooted) search(root int32, room int, floor, steps int64) (complete bool) {
	s.best = floor
	s.bestCell = s.bestCell[:0]
	s.deadline = s.steps + steps
	return s.include(root, room, 0)
}

// include searches the cells that add a unit to the members, which have so much room and profit.
func (s *rooted) include(v int32, room int, profit int64) (complete bool) {
	profit += s.attached[v] - s.price[v]
	room -= s.Size[v]
	if profit > s.best {
		s.best = profit
		s.bestCell = append(append(s.bestCell[:0], s.members...), v)
	}
	if room == 0 {
		return true
	}
	frontier, shutOut := len(s.frontier), len(s.shutOut)
	s.push(v)
	complete = s.branch(room, profit)
	s.pop()
	for _, u := range s.shutOut[shutOut:] {
		s.blocked[u]--
	}
	s.shutOut = s.shutOut[:shutOut]
	s.frontier = s.frontier[:frontier]
	return complete
}

func (s *rooted) push(v int32) {
	depth := len(s.members)
	s.members = append(s.members, v)
	here := &s.levels[depth]
	if here.weights == nil {
		here.weights = make([]int64, len(s.price))
		here.margins = make([]int64, depth+1)
	}
	here.newcomerMargin = 1
	if depth > 0 {
		above := &s.levels[depth-1]
		copy(here.margins, above.margins)
		here.margins[depth] = above.newcomerMargin
		here.newcomerMargin = above.newcomerMargin
	}
	s.block(v, +1)
	s.attached[s.members[0]] += s.levels[0].weights[v] // no arc leads to the root
	for _, a := range s.arcs[v] {
		if s.attached[a.to] == 0 && s.blocked[a.to] == 0 {
			s.frontier = append(s.frontier, a.to)
		}
		s.attached[a.to] += a.weight
		here.weights[a.to] = a.weight
	}
	s.count(2*len(s.arcs[v]) + stepsPerCall)
}

func (s *rooted) pop() {
	depth := len(s.members) - 1
	v := s.members[depth]
	s.attached[s.members[0]] -= s.levels[0].weights[v]
	s.members = s.members[:depth]
	s.block(v, -1)
	weights := s.levels[depth].weights
	for _, a := range s.arcs[v] {
		s.attached[a.to] -= a.weight
		weights[a.to] = 0
	}
}

func (s *rooted) block(v, sign int32) {
	s.blocked[v] += sign
	for _, u := range s.Apart[v] {
		s.blocked[u] += sign
	}
}

// branch searches the cells that add any units to the members.
func (s *rooted) branch(room int, profit int64) (complete bool) {
	for s.steps <= s.deadline && s.running() {
		next, possible := s.neediestLink(room)
		if !possible {
			return true
		}
		promising, gain := s.greatestGain(room)
		if profit+gain <= s.best {
			return true
		}
		if next == noUnit {
			next = promising
		}
		if s.blocked[next] > 0 { // it has just been found wanting
			continue
		}
		if !s.include(next, room, profit) {
			return false
		}
		s.exclude(next)
	}
	return false
}

// exclude shuts a unit out for as long as the last member stays. It could take the place of any member but
// the root, which raises the margins that they need.
func (s *rooted) exclude(u int32) {
	s.blocked[u]++
	s.shutOut = append(s.shutOut, u)
	surplus := s.attached[u] - s.price[u]
	if surplus <= 0 || s.Size[u] > 1 || len(s.Apart[u]) > 0 {
		return
	}
	here := &s.levels[len(s.members)-1]
	for i := 1; i < len(s.members); i++ {
		here.margins[i] = max(here.margins[i], surplus-s.levels[i].weights[u])
	}
	here.newcomerMargin = max(here.newcomerMargin, surplus)
}

// neediestLink reports whether every member can still reach its margin. It returns the heaviest free
// neighbour of the one that needs the greatest share of what it can get, if any needs more than it has.
func (s *rooted) neediestLink(room int) (neighbour int32, possible bool) {
	margins := s.levels[len(s.members)-1].margins
	margins[0] = s.best + 1
	neighbour = noUnit
	greatestShare := 0.0
	for i, v := range slices.Backward(s.members) {
		need := margins[i] + s.price[v] - s.attached[v]
		if need <= 0 {
			continue
		}
		first, supply := s.heaviestFreeLinks(v, room)
		if supply < need {
			return noUnit, false
		}
		if share := float64(need) / float64(supply); share > greatestShare && i > 0 {
			greatestShare = share
			neighbour = first
		}
	}
	return neighbour, true
}

// heaviestFreeLinks sums those of a member, as far as there is room, and says where the first one leads.
func (s *rooted) heaviestFreeLinks(v int32, room int) (first int32, sum int64) {
	first = noUnit
	places := room
	looked := 0
	for _, a := range s.arcs[v] {
		looked++
		if s.blocked[a.to] > 0 || s.Size[a.to] > room {
			continue
		}
		if first == noUnit {
			first = a.to
		}
		sum += a.weight
		places--
		if places == 0 {
			break
		}
	}
	s.count(looked + stepsPerCall)
	return first, sum
}

// greatestGain sums the highest credits that there is room for, and returns the unit with the very
// highest. On the way it shuts out the units that cannot reach a newcomer's margin.
func (s *rooted) greatestGain(room int) (promising int32, gain int64) {
	highest := s.credits[:room] // the lowest first
	clear(highest)
	promising = noUnit
	margin := s.levels[len(s.members)-1].newcomerMargin
	roomPrice := s.price
	if room < len(s.smallPrices) {
		roomPrice = s.smallPrices[room]
	}
	s.count(2*len(s.frontier) + room)
	for _, v := range s.frontier {
		if s.blocked[v] > 0 || s.Size[v] > room {
			continue
		}
		withLinks := s.attached[v] + s.greatestMargin(v, room)
		if withLinks < margin {
			s.exclude(v)
			continue
		}
		credit := min(s.attached[v]-s.price[v]+roomPrice[v], withLinks)
		if credit <= highest[0] {
			continue
		}
		if credit > highest[room-1] {
			promising = v
		}
		k := 1
		for ; k < room && highest[k] < credit; k++ {
			highest[k-1] = highest[k]
		}
		highest[k-1] = credit
	}
	for _, credit := range highest {
		gain += credit
	}
	return promising, gain
}
