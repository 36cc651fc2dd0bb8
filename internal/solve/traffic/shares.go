package traffic

import (
	"cmp"
	"slices"
)

// shares divides the weight of each link between its two ends, and returns each
// group's shares, heaviest first. Any division gives the lister a valid bound. A good
// one hides a link at an end that has heavier ones, and evens out the groups' hopes:
// with halves, every neighbour of a busy machine would look promising.
func (s *cellSearch) shares() [][]link {
	const rounds, damping = 12, 0.3
	share := make([]float64, s.n*s.n)
	for i, weight := range s.dense {
		share[i] = weight / 2
	}
	sorted := make([][]link, s.n)
	hope, last, next := make([]float64, s.n), make([]float64, s.n), make([]float64, s.n)
	for round := 0; ; round++ {
		for v := range sorted {
			if round == 0 {
				sorted[v] = slices.Clone(s.links[v])
			}
			for i, l := range sorted[v] {
				sorted[v][i].weight = share[v*s.n+int(l.to)]
			}
			slices.SortFunc(sorted[v], func(a, b link) int { return cmp.Compare(b.weight, a.weight) })
			hope[v], last[v], next[v] = s.own[v], 0, 0
			for i, l := range sorted[v][:min(len(sorted[v]), s.limit-s.size[v]+1)] {
				if i == s.limit-s.size[v] {
					next[v] = l.weight
				} else if hope[v] += l.weight; i == s.limit-s.size[v]-1 {
					last[v] = l.weight
				}
			}
		}
		if round == rounds || !s.q.Spend(s.n) {
			return sorted
		}
		// without returns a group's hope without a link, and the share above which that link would count.
		without := func(v int, mine float64) (float64, float64) {
			if mine > next[v] {
				return hope[v] - mine + next[v], next[v]
			}
			return hope[v], last[v]
		}
		for v, links := range s.links {
			for _, l := range links {
				u := int(l.to)
				if u > v {
					break
				}
				mine := &share[v*s.n+u]
				hopeV, freeV := without(v, *mine)
				hopeU, freeU := without(u, l.weight-*mine)
				excess := l.weight - freeV - freeU
				wanted := freeV + excess/2
				if excess > 0 {
					wanted += max(-excess, min(excess, hopeU-hopeV)) / 2
				}
				*mine += damping * (max(0, min(l.weight, wanted)) - *mine)
				share[u*s.n+v] = l.weight - *mine
			}
		}
	}
}
