package proof

// A second search for the traffic problem, which a step may ask for. It finds the same cells as that
// of traffic_search.go, and is many times quicker where traffic is spread evenly.
//
// Fix the number k of groups in a cell. Each is in k − 1 pairs, so its own gain can be spread over
// those, and the threshold over all pairs. A cut on three groups charges once for two or three of them:
// that is a charge for each pair, and a refund of two charges for the triple. Rounding all these up,
//
//	profit − threshold ≤ P + R,
//
// where P adds up the values of a set's pairs, and R the refunds of its triples. Call a set of
// j ≥ 3 groups dense if its measure (j − 2)·P + (k − 2)·R is positive. Every cell that is wanted is dense.
//
// Leave out each member of a dense set of j ≥ 4 in turn. A pair remains j − 2 times and a triple j − 3 times,
// so the measures of the smaller sets add up to j − 3 times that of the whole. The greatest of them is
// then positive: taking away the weakest member leaves a dense set. The search runs that backwards. It starts from the
// dense triples, and adds a group only if the set stays dense and has that group as its weakest member (Uno, 2010).

import "math"

const (
	triple = 3

	// A measure multiplies a sum by less than the size of a cell. So cells are limited, and values are coarsened, to keep it from overflowing.
	largestPeeled = 32
	coarsening    = 4 * largestPeeled
)

// peeler is one thread's search for the cells of count groups.
type peeler struct {
	*trafficSearch
	count   int
	pairs   []int64    // the value of each, at [a*len(groups)+b]
	refunds [][]refund // of each group's triples, times count − 2

	isMember []bool
	refundOf []int64   // for each group, the refunds of its triples with two members
	linksOf  [][]int64 // for each number of members, the values of each group's pairs with them
	entrants [][]int32 // scratch, for each number of members
}

type refund struct {
	second, third int
	amount        int64
}

// peel reports the cells of the candidates whose gains, with a profit to start from, are above the threshold.
func (s *trafficSearch) peel(candidates []candidate, profit int64) {
	n := len(s.groups)
	p := &peeler{trafficSearch: s, pairs: make([]int64, n*n), isMember: make([]bool, n), refundOf: make([]int64, n)}
	p.refunds = make([][]refund, n)
	for range s.shop.maxSize + 1 {
		p.linksOf = append(p.linksOf, make([]int64, n))
		p.entrants = append(p.entrants, make([]int32, n))
	}
	for p.count = 1; p.count <= min(s.shop.maxSize, n) && !s.stopped(); p.count++ {
		if p.count >= triple { // smaller sets are all reported
			p.spread(candidates, profit-s.threshold)
		}
		p.grow(0, 0)
	}
}

// spread sets the values of the pairs and the refunds of the triples.
func (p *peeler) spread(candidates []candidate, surplus int64) {
	n, k := len(p.groups), int64(p.count)
	copy(p.pairs, p.between)
	clear(p.refunds)
	for _, cut := range p.Cuts {
		a, b, c := p.groupOf[cut[0]], p.groupOf[cut[1]], p.groupOf[cut[2]]
		if a == b || a == c || b == c { // one group then bears the charge alone
			continue
		}
		amount := ceilDiv(2*cut[3], coarsening) * (k - 2)
		for _, turn := range [][triple]int{{a, b, c}, {b, c, a}, {c, a, b}} {
			p.pairs[turn[0]*n+turn[1]] -= cut[3]
			p.pairs[turn[1]*n+turn[0]] -= cut[3]
			p.refunds[turn[0]] = append(p.refunds[turn[0]], refund{turn[1], turn[2], amount})
		}
	}
	shares := make([]int64, n)
	for _, c := range candidates {
		alone := c.gain - p.take(int(c.group))
		p.drop()
		shares[c.group] = ceilDiv(alone, k-1) + ceilDiv(surplus, k*(k-1))
	}
	for a := range n {
		for b := range n {
			p.pairs[a*n+b] = ceilDiv(p.pairs[a*n+b]+shares[a]+shares[b], coarsening)
		}
		p.pairs[a*n+a] = 0
	}
}

func (p *peeler) pairsOf(g int) []int64 { return p.pairs[g*len(p.groups):][:len(p.groups)] }

// grow goes through the sets that come from the one in hand, whose pairs and refunds have these sums.
func (p *peeler) grow(pairs, refunds int64) {
	size := len(p.members)
	if size == p.count {
		p.report()
		return
	}
	for _, entrant := range p.keepDense(pairs, refunds) {
		g := int(entrant)
		inOrder := size == 0 || size >= triple || g < p.members[size-1] // the first three come in falling order
		if p.isMember[g] || !inOrder {
			continue
		}
		// Most entrants fail here. One that completes no triple changes no member's refunds, so they need no counting.
		if size >= triple && p.refundOf[g] == 0 && !p.wouldBeWeakest(g) {
			continue
		}
		p.countRefunds(g, +1)
		if (size < triple || p.wouldBeWeakest(g)) && p.fits(g) && p.owns() && !p.stopped() {
			p.take(g)
			p.isMember[g] = true
			p.grow(pairs+p.linksOf[size][g], refunds+p.refundOf[g])
			p.isMember[g] = false
			p.drop()
		}
		p.countRefunds(g, -1)
	}
}

// keepDense counts the last member into every group's links, and returns the groups with which the set would be dense.
func (p *peeler) keepDense(pairs, refunds int64) []int32 {
	size := len(p.members)
	weight := int64(size - 1)
	need := -(weight*pairs + refunds)
	if size+1 < triple {
		need = math.MinInt64
	}
	links := p.linksOf[size]
	before, last := links, links // all zeros, with no members
	if size > 0 {
		before, last = p.linksOf[size-1], p.pairsOf(p.members[size-1])
	}
	entrants := p.entrants[size]
	return entrants[:addAndSelect(links, before, last, p.refundOf, weight, need, entrants)]
}

// addAndSelect sets links to before + last, and lists the places at which weight·links + refunds exceeds need. Most of the time is spent here.
func addAndSelect(links, before, last, refunds []int64, weight, need int64, selected []int32) (count int) {
	before, last, refunds = before[:len(links)], last[:len(links)], refunds[:len(links)]
	for g := range links {
		sum := before[g] + last[g]
		links[g] = sum
		selected[count] = int32(g)
		if weight*sum+refunds[g] > need {
			count++
		}
	}
	return count
}

// countRefunds counts a group as a member in the refunds of the others, or with sign −1 undoes that.
func (p *peeler) countRefunds(g int, sign int64) {
	for _, r := range p.refunds[g] {
		if p.isMember[r.second] {
			p.refundOf[r.third] += sign * r.amount
		}
		if p.isMember[r.third] {
			p.refundOf[r.second] += sign * r.amount
		}
	}
}

// wouldBeWeakest reports whether, of the members and a group, that group adds least to the measure. Of equals, the lowest is the weakest.
func (p *peeler) wouldBeWeakest(g int) bool {
	size := len(p.members)
	weight, links, pairs := int64(size-2), p.linksOf[size], p.pairsOf(g)
	adds := weight*links[g] + p.refundOf[g]
	for i := size - 1; i >= 0; i-- { // the latest are the likeliest to be weaker
		member := p.members[i]
		other := weight*(links[member]+pairs[member]) + p.refundOf[member]
		if other < adds || other == adds && member < g {
			return false
		}
	}
	return true
}

// fits reports whether a cell can hold the members, a group, and a machine for each place after that.
func (p *peeler) fits(g int) bool {
	clashes := p.clashesOf(g)
	for _, member := range p.members {
		if clashes[member] {
			return false
		}
	}
	return !clashes[g] && p.filled+p.groups[g].size+p.count-len(p.members)-1 <= p.shop.maxSize
}
