package grouping

// The lister solves the pricing problem (see pricer.go) by branch and bound, for each size of cell
// in turn, and reports every block whose profit is above a floor.
//
// With the size fixed, a part brings max(0, margin − q·size + x) for x further visits. That is
// convex in x, so it lies below the chord from none to the most that are possible. The chords are
// linear, and their slopes give each candidate group an upper bound on what it brings. The best
// of those, for as many machines as there is room for, limit the block's profit. The limits of a
// family can only lower it, and are left out.

import (
	"cmp"
	"slices"

	"github.com/cellwright/cellwright/internal/solve/cover"
)

const (
	// A node costs this many units of work, which are paid for in batches.
	listerNodeWork = 4
	listerBatch    = 256

	// Threads share a search by its sets of this many groups, each with all that grows from it.
	sharedDepth = 2

	// marginDrift allows for the rounding errors that the margins and the price gather as groups
	// come and go, millions of times. Their unit is a 1 of the matrix.
	marginDrift = 1e-11
)

// List implements [cover.Pricer].
func (p *pricer) List(q *cover.Query, floor float64, found func([]int32) bool) bool {
	l := &lister{block: p.newBlock(q), floor: floor - max(q.Noise, marginDrift), found: found, slopes: make([]float64, len(p.parts))}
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

// lister grows a block to a target size.
type lister struct {
	*block
	target int
	floor  float64
	found  func([]int32) bool
	stack  []candidate            // the lists of all depths
	slopes []float64              // scratch, by part
	saved  [sharedDepth][]float64 // the margins at each depth, until it is shared out
	work   int
}

type candidate struct {
	group      int32
	upperBound float64 // on what it brings, for each of its machines
}

// extend lists the blocks that fill up the members from stack[first:end]. It returns false to stop.
func (l *lister) extend(first, end int) bool {
	l.work += listerNodeWork
	if l.work%listerBatch == 0 && !l.query.Spend(listerBatch) {
		return false
	}
	room := l.target - l.filled
	if room == 0 {
		if l.profit() > l.floor {
			return l.found(l.members)
		}
		return true
	}
	base := len(l.stack)
	for _, c := range l.stack[first:end] {
		if l.blocked[c.group] == 0 && l.size[c.group] <= room {
			l.stack = append(l.stack, c)
		}
	}
	top := len(l.stack)
	goOn := true
	for i := base; goOn && i < top; i++ {
		// Each group that is done with lowers the chords of the rest, so they are ranked anew.
		if l.rankAndBound(l.stack[i:top], room) <= l.floor {
			break
		}
		if len(l.members) < sharedDepth {
			goOn = l.shareOut(i, top, room)
			continue
		}
		group := l.stack[i].group
		l.take(group)
		goOn = l.extend(i+1, top)
		l.drop(group)
	}
	l.stack = l.stack[:base]
	return goOn
}

// shareOut adds stack[first] to the members and goes on with the rest, unless another thread does.
// It puts the margins and the price back exactly, or the threads' rounding errors would differ, and
// with them the order of the candidates.
func (l *lister) shareOut(first, end, room int) bool {
	group := l.stack[first].group
	depth := len(l.members)
	l.saved[depth] = append(l.saved[depth][:0], l.margins...)
	price := l.price
	l.take(group)
	goOn := true
	isSubtree := len(l.members) == sharedDepth || l.size[group] == room
	if !isSubtree || l.query.Claim(l.members) {
		goOn = l.extend(first+1, end)
	}
	l.drop(group)
	copy(l.margins, l.saved[depth])
	l.price = price
	return goOn
}

// rankAndBound sorts the candidates by falling upper bound, and limits the profit of any block that they complete.
func (l *lister) rankAndBound(candidates []candidate, room int) float64 {
	bound := l.setChords(candidates, room) - l.price
	slopes := l.slopes
	for i, c := range candidates {
		brings := -l.query.Price[c.group] - l.query.LeastCutCharge(c.group)
		for _, visit := range l.links[c.group] {
			brings += slopes[visit.to] * float64(visit.count)
		}
		candidates[i].upperBound = brings / float64(l.size[c.group])
	}
	slices.SortFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.upperBound, a.upperBound) })
	for _, c := range candidates {
		machines := min(room, l.size[c.group])
		bound += c.upperBound * float64(machines)
		room -= machines
		if room == 0 {
			return bound
		}
	}
	return l.floor // they are too few to fill it
}

// setChords sets the slope of each part's chord, and returns what the parts bring with no further visit.
func (l *lister) setChords(candidates []candidate, room int) (sum float64) {
	slopes := l.slopes // which first counts each part's visits to the candidates
	clear(slopes)
	for _, c := range candidates {
		for _, visit := range l.links[c.group] {
			slopes[visit.to] += float64(visit.count)
		}
	}
	cost := l.q * float64(l.target)
	for part, visits := range slopes {
		gain := l.margins[part] - cost
		further := min(visits, float64(room))
		switch {
		case gain >= 0:
			sum += gain
			slopes[part] = 1
		case gain+further > 0:
			slopes[part] = (gain + further) / further
		default:
			slopes[part] = 0
		}
	}
	return sum
}
