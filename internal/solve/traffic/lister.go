package traffic

import (
	"slices"

	"github.com/cellwright/cellwright/internal/solve/cover"
)

// List implements [cover.Pricer], by branch and bound.
func (p *pricer) List(q *cover.Query, floor float64, found func([]int32) bool) bool {
	for s := range p.searches(q) {
		l := &lister{cellSearch: s, sorted: s.shares(), floor: floor - s.noise(), found: found, stamp: make([]int, s.n), levels: make([]level, s.limit+2)}
		for v, own := range s.own {
			l.levels[0].candidates = append(l.levels[0].candidates, candidate{group: int32(v), size: int32(s.size[v]), gain: own, hope: s.total})
		}
		if !l.extend(0, s.limit, s.base) {
			return false
		}
	}
	return true
}

// lister grows a cell group by group. A candidate can bring no more than its gain
// with the members, plus its heaviest shares of links to as many other candidates
// as there is room for. The best of those hopes bound the cell.
type lister struct {
	*cellSearch
	sorted  [][]link // see [cellSearch.shares]
	floor   float64
	found   func([]int32) bool
	members []int32
	levels  []level
	stamp   []int // marks the candidates in hand
	stamps  int
	best    []float64 // scratch
	work    int
}

// level is the scratch of one depth.
type level struct {
	candidates []candidate
	sums       []float64 // for each group, the sum of its heaviest 0, 1, … shares
}

type candidate struct {
	group, size int32
	gain        float64
	hope        float64 // for each of its machines
}

// extend lists the cells that add some of a level's candidates to the members. It returns false to stop.
func (l *lister) extend(depth, room int, profit float64) bool {
	here, next := &l.levels[depth], &l.levels[depth+1]
	need := l.floor - profit
	for pass := 0; pass < 3 && len(here.candidates) > 0; pass++ {
		before := len(here.candidates)
		l.refine(here, room)
		if here.candidates = l.sift(here.candidates, room, need); 4*len(here.candidates) > 3*before {
			break
		}
	}
	list := here.candidates
	for i := 1; i < len(list); i++ { // nearly in order already
		c, j := list[i], i
		for ; j > 0 && list[j-1].hope < c.hope; j-- {
			list[j] = list[j-1]
		}
		list[j] = c
	}
	for i, c := range list {
		if mostWith(list[i:], room) <= need {
			continue
		}
		if l.work++; l.work%256 == 0 && !l.q.Spend(256) {
			return false
		}
		left, value := room-int(c.size), profit+c.gain-l.q.Take(c.group)
		l.members = append(l.members, c.group)
		goOn := value <= l.floor || l.limit-left < l.minSize || l.found(l.members)
		if goOn && left > 0 {
			next.candidates = l.sift(l.follow(next.candidates[:0], c.group, list[i+1:], here.sums, room, left), left, l.floor-value)
			goOn = len(next.candidates) == 0 || l.extend(depth+1, left, value)
		}
		l.members = l.members[:len(l.members)-1]
		if l.q.Drop(c.group); !goOn {
			return false
		}
	}
	return true
}

// follow appends the candidates that can still join once a group has.
func (l *lister) follow(to []candidate, joined int32, rest []candidate, sums []float64, stride, room int) []candidate {
	weights, apart := l.dense[int(joined)*l.n:][:l.n], l.apart[joined]
	for _, c := range rest {
		if int(c.size) > room || len(apart) > 0 && slices.Contains(apart, c.group) {
			continue
		}
		c.gain += weights[c.group]
		if c.hope = c.gain + sums[int(c.group)*stride+room-int(c.size)]; c.size > 1 {
			c.hope /= float64(c.size)
		}
		to = append(to, c)
	}
	return to
}

// refine works out each candidate's hope from its links to the other candidates.
func (l *lister) refine(here *level, room int) {
	if len(here.sums) < l.n*room {
		here.sums = make([]float64, l.n*room)
	}
	l.stamps++
	for _, c := range here.candidates {
		l.stamp[c.group] = l.stamps
	}
	for i := range here.candidates {
		c := &here.candidates[i]
		sums := here.sums[int(c.group)*room:][:room-int(c.size)+1]
		sum, k := 0.0, 1
		for _, link := range l.sorted[c.group] {
			if k == len(sums) {
				break
			}
			if l.stamp[link.to] == l.stamps {
				sum += link.weight
				sums[k], k = sum, k+1
			}
		}
		for sums[0] = 0; k < len(sums); k++ {
			sums[k] = sum
		}
		c.hope = (c.gain + sum - l.q.SureToll(c.group)) / float64(c.size)
	}
}

// sift keeps the candidates that can be part of a cell which gains more than need.
func (l *lister) sift(list []candidate, room int, need float64) []candidate {
	// best holds the highest hopes of as many machines as there is room for, lowest first.
	best := slices.Grow(l.best[:0], room)[:room]
	clear(best)
	for _, c := range list {
		for n := c.size; n > 0 && c.hope > best[0]; n-- {
			k := 1
			for ; k < room && best[k] < c.hope; k++ {
				best[k-1] = best[k]
			}
			best[k-1] = c.hope
		}
	}
	l.best = best
	others := 0.0
	for _, hope := range best[1:] {
		others += hope
	}
	if others+best[0] <= need {
		return list[:0]
	}
	kept := list[:0]
	for _, c := range list {
		if c.hope+others > need {
			kept = append(kept, c)
		}
	}
	return kept
}

// mostWith bounds the gain of the cells that hold the first of a sorted list, and any of the rest.
func mostWith(list []candidate, room int) (sum float64) {
	for i, c := range list {
		if room <= 0 || i > 0 && c.hope <= 0 {
			break
		}
		sum, room = sum+c.hope*float64(min(room, int(c.size))), room-int(c.size)
	}
	return sum
}
