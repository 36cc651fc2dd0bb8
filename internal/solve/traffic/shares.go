package traffic

import (
	"cmp"
	"slices"
)

// shares divides the weight of each link between its two ends, and returns each
// group's shares, heaviest first. Any division gives the lister a valid bound.
//
// With halves, every neighbour of a busy machine looks promising, and balancing cures
// that. But it is fitted to the whole plant, and deep in the search halves are tighter.
// So it is kept only where it takes at least half off the first bound.
func (s *cellSearch) shares() [][]link {
	const rounds = 12
	d := newDivision(s)
	halves, loose := make([][]link, s.n), d.bound()
	for v, shares := range d.sorted {
		halves[v] = slices.Clone(shares)
	}
	for round := 0; round < rounds && s.q.Spend(s.n); round++ {
		d.balance()
		d.rank()
	}
	if d.bound() > loose/2 {
		return halves
	}
	return d.sorted
}

// division is a way to share the links.
type division struct {
	*cellSearch
	share  []float64 // of v in its link with u, at [v*n+u]
	sorted [][]link
	hope   []float64 // what a group brings, with as many of its heaviest shares as a cell has room for
	last   []float64 // the lightest share that counts in its hope
	next   []float64 // and the heaviest that does not
}

func newDivision(s *cellSearch) *division {
	d := &division{
		cellSearch: s, share: make([]float64, s.n*s.n), sorted: make([][]link, s.n),
		hope: make([]float64, s.n), last: make([]float64, s.n), next: make([]float64, s.n),
	}
	for i, weight := range s.dense {
		d.share[i] = weight / 2
	}
	for v, links := range s.links {
		d.sorted[v] = slices.Clone(links)
	}
	d.rank()
	return d
}

// rank sorts each group's shares, and works out its hope.
func (d *division) rank() {
	for v, shares := range d.sorted {
		for i, l := range shares {
			shares[i].weight = d.share[v*d.n+int(l.to)]
		}
		slices.SortFunc(shares, func(a, b link) int { return cmp.Compare(b.weight, a.weight) })
		room := d.limit - d.size[v]
		d.hope[v], d.last[v], d.next[v] = d.own[v], 0, 0
		for i, l := range shares[:min(len(shares), room+1)] {
			if i == room {
				d.next[v] = l.weight
			} else if d.hope[v] += l.weight; i == room-1 {
				d.last[v] = l.weight
			}
		}
	}
}

// bound is the sum of as many of the highest hopes as a cell has room for.
func (d *division) bound() float64 {
	sum := d.base
	for _, hope := range slices.Sorted(slices.Values(d.hope))[max(0, d.n-d.limit):] {
		sum += max(0, hope)
	}
	return sum
}

// balance hides each link at an end that has heavier ones, and gives what is left to even out the two hopes.
func (d *division) balance() {
	const damping = 0.3
	for v, links := range d.links {
		for _, l := range links {
			u := int(l.to)
			if u > v {
				break
			}
			mine := &d.share[v*d.n+u]
			hopeV, freeV := d.without(v, *mine)
			hopeU, freeU := d.without(u, l.weight-*mine)
			excess := l.weight - freeV - freeU
			wanted := freeV + excess/2
			if excess > 0 {
				wanted += max(-excess, min(excess, hopeU-hopeV)) / 2
			}
			*mine += damping * (max(0, min(l.weight, wanted)) - *mine)
			d.share[u*d.n+v] = l.weight - *mine
		}
	}
}

// without returns a group's hope without one of its shares, and the size above which that share would count.
func (d *division) without(v int, share float64) (hope, free float64) {
	if share > d.next[v] {
		return d.hope[v] - share + d.next[v], d.next[v]
	}
	return d.hope[v], d.last[v]
}
