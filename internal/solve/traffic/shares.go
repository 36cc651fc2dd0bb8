package traffic

// The lister's bound divides the weight of each link between its two ends. Any division into
// shares that are not negative is valid, and this file looks for one that is tight.
//
// With halves, every neighbour of a busy machine looks promising. Balancing cures that: it hides a
// link at an end that has heavier ones, where it does not count. But it is fitted to the whole
// plant, and deep in the search halves are tighter. So it is kept only where it helps a great deal.

import (
	"cmp"
	"slices"
)

const (
	balancingRounds = 12

	// balancingStep is how far a share moves to where it is wanted. All move at once, so more would oscillate.
	balancingStep = 0.3

	// worthBalancing is the share of the first bound down to which balancing must bring it.
	worthBalancing = 0.5
)

// divideLinks returns each group's shares of its links, heaviest first.
func (k *knapsack) divideLinks() [][]link {
	d := newDivision(k)
	halves := make([][]link, k.n)
	for v, shares := range d.sorted {
		halves[v] = slices.Clone(shares)
	}
	boundByHalves := d.bound()
	for range balancingRounds {
		if !k.q.Spend(k.n) {
			break
		}
		d.balance()
		d.rank()
	}
	if d.bound() > worthBalancing*boundByHalves {
		return halves
	}
	return d.sorted
}

// division is a way to share the links.
type division struct {
	*knapsack
	share      []float64 // of v in its link with u, at [v*n+u]
	sorted     [][]link
	upperBound []float64 // what a group brings, with as many of its heaviest shares as a cell has room for
	lastIn     []float64 // the lightest share that counts in that
	firstOut   []float64 // and the heaviest that does not
}

func newDivision(k *knapsack) *division {
	d := &division{
		knapsack:   k,
		share:      make([]float64, k.n*k.n),
		sorted:     make([][]link, k.n),
		upperBound: make([]float64, k.n),
		lastIn:     make([]float64, k.n),
		firstOut:   make([]float64, k.n),
	}
	for i, weight := range k.dense {
		d.share[i] = weight / 2
	}
	for v, links := range k.links {
		d.sorted[v] = slices.Clone(links)
	}
	d.rank()
	return d
}

// rank sorts each group's shares, and works out its upper bound.
func (d *division) rank() {
	copy(d.upperBound, d.own)
	clear(d.lastIn)
	clear(d.firstOut)
	for v, shares := range d.sorted {
		for i, l := range shares {
			shares[i].weight = d.share[v*d.n+int(l.to)]
		}
		slices.SortFunc(shares, func(a, b link) int { return cmp.Compare(b.weight, a.weight) })
		room := d.limit - d.size[v]
		for _, l := range shares[:min(len(shares), room)] {
			d.upperBound[v] += l.weight
		}
		if room > 0 && len(shares) >= room {
			d.lastIn[v] = shares[room-1].weight
		}
		if len(shares) > room {
			d.firstOut[v] = shares[room].weight
		}
	}
}

// bound is the sum of as many of the highest upper bounds as a cell has room for.
func (d *division) bound() float64 {
	rising := slices.Sorted(slices.Values(d.upperBound))
	sum := d.base
	for _, bound := range rising[max(0, d.n-d.limit):] {
		sum += max(0, bound)
	}
	return sum
}

// balance hides what it can of each link at both ends, and gives what is left so as to even out their bounds.
func (d *division) balance() {
	for v, links := range d.links {
		for _, l := range links {
			u := int(l.to)
			if u > v {
				break
			}
			share := d.share[v*d.n+u]
			boundV, hiddenV := d.without(v, share)
			boundU, hiddenU := d.without(u, l.weight-share)
			excess := l.weight - hiddenV - hiddenU
			wanted := hiddenV + excess/2
			if excess > 0 {
				wanted += max(-excess, min(excess, boundU-boundV)) / 2
			}
			wanted = max(0, min(l.weight, wanted))
			share += balancingStep * (wanted - share)
			d.share[v*d.n+u] = share
			d.share[u*d.n+v] = l.weight - share
		}
	}
}

// without returns a group's upper bound without one of its shares, and the size up to which that share would not count.
func (d *division) without(v int, share float64) (upperBound, hidden float64) {
	if share > d.firstOut[v] {
		return d.upperBound[v] - share + d.firstOut[v], d.firstOut[v]
	}
	return d.upperBound[v], d.lastIn[v]
}
