package arrange

// A lower bound, from two facts.
//
// No link is shorter than its ends can stand: the gap plus half the narrow side of each, or else the
// distance of their homes, where they are excused from the gap.
//
// Call the docks and the machines that cannot move anchors. No way between two points is shorter than |Δx| + |Δy|,
// so a chain of links from one anchor to another is at least that long in all, wherever the machines
// on it stand. The weight of the links is shared out among such chains, as a flow is among paths, and
// each chain counts with the larger of its two bounds. What weight is left counts with the first.
//
// Any such sharing gives a valid bound, so it is done greedily. It counts no outlay on relocations.

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/site"
)

type anchor struct {
	end   int32
	point site.Point
}

// bounder shares out the weights of the links.
type bounder struct {
	*Model
	ties     [][]tie // of the machines and of the docks
	isAnchor []bool
	shortest []float64 // that each link can be
	left     []float64 // of each link's weight

	// These serve one pair of anchors.
	span  float64
	level []int // links from the first anchor
	next  []int // the first tie that may still lead on
	bound float64
}

// Bound returns a value that no plan's objective is below, and a margin by which a plan
// might seem to be, because machines may overlap by [site.Tolerance].
func (m *Model) Bound() (bound, margin float64) {
	const mostPairs = 30 // of anchors, the furthest apart first; each takes a few passes over the links
	b, anchors := m.newBounder()
	var pairs [][2]anchor
	for k, from := range anchors {
		for _, to := range anchors[:k] {
			pairs = append(pairs, [2]anchor{from, to})
		}
	}
	spanOf := func(pair [2]anchor) float64 { return site.Manhattan(pair[0].point, pair[1].point) }
	slices.SortStableFunc(pairs, func(p, q [2]anchor) int { return cmp.Compare(spanOf(q), spanOf(p)) })
	for _, pair := range pairs[:min(len(pairs), mostPairs)] {
		b.span = spanOf(pair)
		for b.findLevels(pair[0].end, pair[1].end) {
			b.chain(pair[0].end, pair[1].end, math.Inf(1), 0)
		}
	}
	for l, link := range m.Links {
		b.bound += b.left[l] * b.shortest[l]
		margin += link.Weight * site.Tolerance
	}
	return m.Base + b.bound, min(margin, b.bound)
}

func (m *Model) newBounder() (*bounder, []anchor) {
	ends := len(m.Machines) + len(m.Docks)
	b := &bounder{Model: m, ties: make([][]tie, ends), isAnchor: make([]bool, ends), level: make([]int, ends), next: make([]int, ends)}
	s := newState(m, 0)
	if m.MostMoves == 0 {
		s.load(s.forcedSpots())
	}
	var anchors []anchor
	for end := range int32(ends) {
		if !s.isAbsent[end] {
			b.isAnchor[end] = true
			anchors = append(anchors, anchor{end: end, point: s.centres[end]})
		}
	}
	homeDistances := map[[2]int]float64{}
	for l, link := range m.Links {
		b.left = append(b.left, link.Weight)
		if b.isAnchor[link.A] && b.isAnchor[link.B] {
			b.shortest = append(b.shortest, s.lengths[l])
			continue
		}
		b.shortest = append(b.shortest, m.closest(link, homeDistances))
		b.ties[link.A] = append(b.ties[link.A], tie{other: link.B, link: int32(l)})
		b.ties[link.B] = append(b.ties[link.B], tie{other: link.A, link: int32(l)})
	}
	return b, anchors
}

// forcedSpots returns, for when nothing may move, the spots of the types that have a home for each
// machine and stand in one cell. Like machines of a cell have the same links, so it does not matter which has which home.
func (s *state) forcedSpots() []Spot {
	spots := slices.Clone(s.spots)
	ofType := make([][]int32, len(s.Types))
	for i, machine := range s.Machines {
		ofType[machine.Type] = append(ofType[machine.Type], int32(i))
	}
	for t, machines := range ofType {
		isElsewhere := func(i int32) bool { return s.Machines[i].Cell != s.Machines[machines[0]].Cell }
		if homes := s.Types[t].homes; len(homes) == len(machines) && !slices.ContainsFunc(machines, isElsewhere) {
			for k, i := range machines {
				spots[i] = s.atHome(i, homes[k])
			}
		}
	}
	return spots
}

// closest is the least distance between the ends of a link. It keeps that between the homes of each two types in a map.
func (m *Model) closest(link Link, homeDistances map[[2]int]float64) float64 {
	if m.isDock(link.B) {
		return 0
	}
	a := m.typeOf(link.A)
	b := m.typeOf(link.B)
	types := [2]int{m.Machines[link.A].Type, m.Machines[link.B].Type}
	if _, known := homeDistances[types]; !known {
		least := math.Inf(1)
		for _, g := range a.homes {
			for _, h := range b.homes {
				if g != h {
					least = min(least, site.Manhattan(m.Homes[g].Centre, m.Homes[h].Centre))
				}
			}
		}
		homeDistances[types] = least
	}
	return min(homeDistances[types], m.Gap+(min(a.Length, a.Width)+min(b.Length, b.Width))/2)
}

// findLevels searches breadth first along the links that have weight left, and reports whether it reached the second anchor.
func (b *bounder) findLevels(from, to int32) bool {
	clear(b.level)
	clear(b.next)
	b.level[from] = 1
	for queue := []int32{from}; len(queue) > 0; queue = queue[1:] {
		for _, t := range b.ties[queue[0]] {
			if b.level[t.other] == 0 && b.left[t.link] > 0 && (t.other == to || !b.isAnchor[t.other]) {
				b.level[t.other] = b.level[queue[0]] + 1
				queue = append(queue, t.other)
			}
		}
	}
	return b.level[to] > 0
}

// chain gives up to some weight to chains that go on from level to level, as in Dinic's blocking flow, and
// returns how much it gave. The links that led here are at least some length in all.
func (b *bounder) chain(at, to int32, weight, length float64) float64 {
	if at == to {
		b.bound += weight * max(b.span, length)
		return weight
	}
	given := 0.0
	for ; b.next[at] < len(b.ties[at]); b.next[at]++ {
		t := b.ties[at][b.next[at]]
		if b.level[t.other] != b.level[at]+1 || b.left[t.link] <= 0 {
			continue
		}
		wanted := weight - given
		sent := b.chain(t.other, to, min(wanted, b.left[t.link]), length+b.shortest[t.link])
		b.left[t.link] -= sent
		if sent == wanted {
			return weight
		}
		given += sent
	}
	return given
}
