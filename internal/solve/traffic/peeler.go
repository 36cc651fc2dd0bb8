package traffic

// The peeler solves the pricing problem (see pricer.go) where traffic is spread evenly. There the
// lister's bound is weak, since every group has some heavy links to be credited with.
//
// Fix the number k of groups in a cell. Each member is in k − 1 pairs, so its own gain can be
// spread over those, as the base and the floor can over all pairs. A cut charges once for two or
// three of its groups: that is a charge for each pair, and a refund of two for the whole triple. So
//
//	profit − floor = P + R,
//
// with P the sum of the values of a set's pairs and R that of the refunds of its triples. Call a set
// of j ≥ 3 groups dense if (j − 2)·P + (k − 2)·R > 0. With j = k, those are the cells that are wanted.
//
// Leave out each member of a dense set in turn. A pair remains j − 2 times and a triple j − 3 times,
// so the measures of these smaller sets add up to j − 3 times that of the whole, and the greatest is
// positive. Hence peeling off the weakest member, the one whose loss costs the least, leaves a dense
// set. The search runs that backwards. It starts from the dense triples, and adds a group only if
// the set stays dense and has that group as its weakest member. So it meets each dense set once, and
// no other (Uno, 2010; for weighted graphs, Georgii, Dietmann, Uno, Pagel and Tsuda, 2009).
//
// Values are rounded up to whole numbers, which can only let more sets through. The argument then
// holds exactly, with no rounding error, and each set of k is priced again before it is reported.

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// triple is the size of the sets from which the search starts.
	triple = 3

	// peelerBatch is how many sets are paid for at once, and so many of them are one unit of work.
	peelerBatch     = 1024
	setsPerWorkUnit = 2
)

// suitsPeeling guesses whether peeling will be quicker than the lister.
func (g *graph) suitsPeeling() bool {
	const (
		// Peeling meets nearly every subset of a good cell, and they double with each machine.
		largestCell = 12
		// One heavy link keeps any set dense. This limits the variance of the traffic of a pair, as a multiple of the squared mean.
		greatestVariance = 5
		// In a smaller plant, either takes no time but that of setting up, which is less for the lister.
		fewestUnits = 25
	)
	pairs := float64(g.n * (g.n - 1))
	mean := 2 * g.total / pairs
	variance := floats.Dot(g.dense, g.dense)/pairs - mean*mean
	return g.n >= fewestUnits && g.limit <= largestCell && variance < greatestVariance*mean*mean
}

// listByPeeling reports the sets whose profit is above the floor. It returns false if it was stopped.
func (k *knapsack) listByPeeling(floor float64, found func([]int32) bool) bool {
	p := &peeler{knapsack: k, floor: floor, found: found, isMember: make([]bool, k.n), refundWith: make([]int64, k.n)}
	p.members = make([]int32, 0, k.limit)
	if !p.listSinglesAndPairs() {
		return false
	}
	for count := min(k.limit, k.n); count >= triple; count-- {
		if !k.q.Spend(k.n * k.n / looksPerWorkUnit) {
			return false
		}
		p.pairValues = k.spread(count, floor)
		p.levels = newPeelerLevels(count, k.n)
		if !p.listFromPairs() {
			return false
		}
	}
	return true
}

// peeler is the state of one search.
type peeler struct {
	*knapsack
	*pairValues // for the number of groups in hand
	floor       float64
	found       func([]int32) bool

	members    []int32
	isMember   []bool
	refundWith []int64       // for each group, the refunds of its triples with two members
	refunds    []openRefund  // the same, one by one, in the order in which they came about
	levels     []peelerLevel // by the number of members
	sets       int
}

// openRefund is that of a triple with two members, and its third group.
type openRefund struct {
	group  int32
	amount int64
}

// peelerLevel describes a set of members.
type peelerLevel struct {
	pairs, refunds int64    // P and R
	load           int      // their machines
	links          lanes    // for each group, the raised values of its pairs with them
	barred         groupSet // they themselves, and the groups that must be apart from one
	entrants       groupSet // the groups with which the set may stay dense
	strength       []int64  // for each member, what the measure would lose with it, were there one member more
}

func newPeelerLevels(count, groups int) []peelerLevel {
	levels := make([]peelerLevel, count+1)
	for size := range levels {
		levels[size] = peelerLevel{
			links:    newLanes(groups),
			barred:   newGroupSet(groups),
			entrants: newGroupSet(groups),
			strength: make([]int64, size),
		}
	}
	for unused := groups; unused%lanesPerWord != 0; unused++ {
		levels[0].barred.add(int32(unused))
	}
	return levels
}

// listSinglesAndPairs tries each set that is too small to peel.
func (p *peeler) listSinglesAndPairs() bool {
	for v := range int32(p.n) {
		if !p.q.Claim([]int32{v}) {
			continue
		}
		if p.size[v] <= p.limit && !p.report([]int32{v}) {
			return false
		}
		pair := []int32{v, noGroup}
		for u := range v {
			pair[1] = u
			allowed := p.size[v]+p.size[u] <= p.limit && !slices.Contains(p.apart[v], u)
			if allowed && !p.report(pair) {
				return false
			}
		}
	}
	return true
}

// report prices a set, and passes it on if it is a cell above the floor. It returns false to stop.
func (p *peeler) report(groups []int32) bool {
	profit := p.base + p.inside(groups)
	load := 0
	for _, v := range groups {
		profit += p.own[v]
		load += p.size[v]
	}
	if profit <= p.floor || load < p.minSize {
		return true
	}
	for _, v := range groups {
		profit -= p.q.Take(v)
	}
	for _, v := range groups {
		p.q.Drop(v)
	}
	return profit <= p.floor || p.found(groups)
}

// listFromPairs starts a search from each pair. A triple belongs to that of its two highest groups.
func (p *peeler) listFromPairs() bool {
	for v := range int32(p.n) {
		if !p.fits(v) {
			continue
		}
		p.take(v)
		for u := range v {
			if !p.fits(u) || slices.Contains(p.apart[v], u) || !p.q.Claim([]int32{v, u}) {
				continue
			}
			if !p.visit(u) {
				return false
			}
		}
		p.drop(0)
	}
	return true
}

// fits reports whether a cell has room for the members, a group, and a machine for each place after that.
func (p *peeler) fits(v int32) bool {
	size := len(p.members)
	return p.levels[size].load+p.size[v]+p.count-size-1 <= p.limit
}

// visit searches the sets that grow from the members and one more. It returns false to stop.
func (p *peeler) visit(v int32) bool {
	p.sets++
	if p.sets%peelerBatch == 0 && !p.q.Spend(peelerBatch/setsPerWorkUnit) {
		return false
	}
	if len(p.members)+1 == p.count {
		return p.report(append(p.members, v))
	}
	refundsBefore := len(p.refunds)
	p.take(v)
	goOn := p.grow()
	p.drop(refundsBefore)
	return goOn
}

// grow visits each entrant that would be the weakest member.
func (p *peeler) grow() bool {
	size := len(p.members)
	here := &p.levels[size]
	var anyEntrant uint64
	for block, barred := range here.barred {
		here.entrants[block] &^= barred
		anyEntrant |= here.entrants[block]
	}
	if anyEntrant == 0 {
		return true
	}
	if size >= triple {
		p.rateMembers(here)
	}
	for block, entrants := range here.entrants {
		for ; entrants != 0; entrants &= entrants - 1 {
			v := groupAt(block, bits.TrailingZeros64(entrants))
			if p.wouldBeWeakest(here, v) && p.fits(v) && !p.visit(v) {
				return false
			}
		}
	}
	return true
}

// take adds a member, and finds the entrants of the new set.
func (p *peeler) take(v int32) {
	size := int64(len(p.members) + 1)
	before, here := &p.levels[size-1], &p.levels[size]
	here.pairs = before.pairs + before.links.at(v) - (size-1)*p.raise
	here.refunds = before.refunds + p.refundWith[v]
	here.load = before.load + p.size[v]
	for block, barred := range p.bars[v] {
		here.barred[block] = before.barred[block] | barred
	}
	for _, t := range p.triples[v] {
		if p.isMember[t.second] {
			p.refunds = append(p.refunds, openRefund{t.third, t.refund})
			p.refundWith[t.third] += t.refund
		}
	}
	p.members = append(p.members, v)
	p.isMember[v] = true

	// An entrant's links and refunds must add more than this to the measure.
	pairWeight, refundWeight := size-1, int64(p.count-2)
	need := pairWeight*(size*p.raise-here.pairs) - refundWeight*here.refunds
	threshold := int64(-1)
	if need >= 0 && pairWeight > 0 {
		threshold = quotient(need, pairWeight)
	}
	here.links.setToSum(before.links, p.rows[v], threshold, here.entrants)
	for _, r := range p.refunds {
		if pairWeight*here.links.at(r.group)+refundWeight*p.refundWith[r.group] > need {
			here.entrants.add(r.group)
		}
	}
}

// drop takes out the last member, given how many refunds were open before it came.
func (p *peeler) drop(refundsBefore int) {
	last := len(p.members) - 1
	p.isMember[p.members[last]] = false
	p.members = p.members[:last]
	for _, r := range p.refunds[refundsBefore:] {
		p.refundWith[r.group] -= r.amount
	}
	p.refunds = p.refunds[:refundsBefore]
}

// strength is what the measure would lose with a group, in a set of one more than the members, but for its pair with that one.
func (p *peeler) strength(here *peelerLevel, v int32) int64 {
	return int64(len(p.members)-2)*here.links.at(v) + int64(p.count-2)*p.refundWith[v]
}

// rateMembers sets the members' strengths, and drops the entrants that would be stronger than the weakest.
// A refund that an entrant would share with that member adds as much to both, so only their pairs need comparing.
func (p *peeler) rateMembers(here *peelerLevel) {
	// With a member's place in its low bits, the least of these numbers is found with no branch.
	const placeBits = 16
	least := int64(math.MaxInt64)
	for place, u := range p.members {
		strength := p.strength(here, u)
		here.strength[place] = strength
		least = min(least, strength<<placeBits|int64(place))
	}
	weakest := p.members[uint16(least)]
	threshold := quotient(least>>placeBits, int64(len(p.members)-2))
	here.links.dropAbove(p.rows[weakest], threshold, here.entrants)
}

// quotient divides numbers that are not negative, in 32 bits as that is quicker. A dividend
// beyond those still gives a quotient that no lane can exceed.
func quotient(dividend, divisor int64) int64 {
	return int64(uint32(min(dividend, math.MaxUint32)) / uint32(divisor))
}

// wouldBeWeakest reports whether an entrant would be the weakest member. Of equals, and in a triple, that is the lowest group.
func (p *peeler) wouldBeWeakest(here *peelerLevel, v int32) bool {
	if len(p.members) < triple {
		return v < p.members[len(p.members)-1]
	}
	pairWeight := int64(len(p.members) - 2)
	row := p.rows[v]
	own := p.strength(here, v)
	for place, u := range slices.Backward(p.members) { // the later members are the weaker
		other := here.strength[place] + pairWeight*row.at(u)
		if other > own {
			continue
		}
		if p.refundWith[v] > 0 {
			other += int64(p.count-2) * p.refundShared(u, v)
		}
		if other < own || other == own && u < v {
			return false
		}
	}
	return true
}

// refundShared is that of the triples of an entrant, one member and any other member.
func (p *peeler) refundShared(member, entrant int32) (sum int64) {
	for _, t := range p.triples[entrant] {
		if t.second == member && p.isMember[t.third] {
			sum += t.refund
		}
	}
	return sum
}
