package grouping

import (
	"cmp"
	"slices"

	"github.com/cellwright/cellwright/internal/solve/cover"
)

// List implements [cover.Pricer], by branch and bound for each size of cell in turn.
func (p *pricer) List(q *cover.Query, floor float64, found func([]int32) bool) bool {
	l := &lister{block: p.newBlock(q), floor: floor - 1e-11, found: found, slopes: make([]float64, len(p.parts))}
	for l.target = max(1, p.minCell); l.target <= min(p.maxCell, p.units.Count); l.target++ {
		l.stack = l.stack[:0]
		for group := range int32(len(q.Groups)) {
			l.stack = append(l.stack, candidate{group: group})
		}
		if !l.extend(0, len(l.stack)) {
			return false
		}
	}
	return true
}

// lister grows a block to a target size. What a part brings is convex in its
// further visits, so it lies below the chord from none to the most that are
// possible. The chords' slopes give each candidate a hope, and the best hopes a bound.
type lister struct {
	*block
	target int
	floor  float64
	found  func([]int32) bool
	stack  []candidate // the lists of all depths
	slopes []float64   // scratch, by part
	work   int
}

type candidate struct {
	group int32
	hope  float64 // for each of its machines
}

// extend lists the blocks that fill up the members from stack[first:end]. It returns false to stop.
func (l *lister) extend(first, end int) bool {
	if l.work += 4; l.work%256 == 0 && !l.query.Spend(256) {
		return false
	}
	room, base := l.target-l.filled, len(l.stack)
	if room == 0 {
		return l.profit() <= l.floor || l.found(l.members)
	}
	for _, c := range l.stack[first:end] {
		if l.blocked[c.group] == 0 && l.size[c.group] <= room {
			l.stack = append(l.stack, c)
		}
	}
	top, goOn := len(l.stack), true
	// Each group that is done with lowers the chords of the rest.
	for i := base; goOn && i < top && l.bound(l.stack[i:top], room) > l.floor; i++ {
		group := l.stack[i].group
		l.change(group, 1)
		goOn = l.extend(i+1, top)
		l.change(group, -1)
	}
	l.stack = l.stack[:base]
	return goOn
}

// bound sorts the candidates by falling hope, and limits the profit of any block that they complete.
func (l *lister) bound(candidates []candidate, room int) float64 {
	slopes := l.slopes
	clear(slopes)
	for _, c := range candidates {
		for _, link := range l.links[c.group] {
			slopes[link.to] += float64(link.count)
		}
	}
	sum, cost := -l.price, l.q*float64(l.target)
	for part, visits := range slopes {
		now, reach := l.margins[part]-cost, min(visits, float64(room))
		switch {
		case now >= 0:
			sum, slopes[part] = sum+now, 1
		case now+reach > 0:
			slopes[part] = (now + reach) / reach
		default:
			slopes[part] = 0
		}
	}
	for i, c := range candidates {
		hope := -l.query.Price[c.group] - l.query.SureToll(c.group)
		for _, link := range l.links[c.group] {
			hope += slopes[link.to] * float64(link.count)
		}
		candidates[i].hope = hope / float64(l.size[c.group])
	}
	slices.SortFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.hope, a.hope) })
	for _, c := range candidates {
		machines := min(room, l.size[c.group])
		if sum, room = sum+c.hope*float64(machines), room-machines; room == 0 {
			return sum
		}
	}
	return l.floor
}
