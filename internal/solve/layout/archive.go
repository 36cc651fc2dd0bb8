package layout

// One layout covers another if it is no worse in any objective. An archive is a set in which
// none covers another: a Pareto front. When it grows too large it is thinned greedily by the
// additive epsilon indicator: the next member to be kept is the one that those kept so far
// come least near to covering.

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
)

// score is how good a layout is.
type score struct {
	values        vector
	overflow      float64 // the metres by which it is off the floor
	backtracking  float64 // the share of the trips inside cells that go against their cell's order
	backwardCells int     // those in which more trips go against the cell's order than with it
}

// scored is a genome, never changed again, with its score.
type scored struct {
	genome
	score
}

// covers reports whether a is no worse than b in any objective, but for rounding.
func covers(a, b *vector) bool {
	for i := range a {
		if a[i] > b[i]+solve.RoundingTolerance*math.Abs(b[i]) {
			return false
		}
	}
	return true
}

// dominates puts a layout that fits the floor before one that does not.
func dominates(a, b *score) bool {
	if a.overflow != b.overflow {
		return a.overflow < b.overflow
	}
	return covers(&a.values, &b.values) && !covers(&b.values, &a.values)
}

// archive is a set of layouts of which none covers another. With one objective that is the best alone.
type archive []scored

// wants reports whether a layout would be added. Of two that are equal in
// every objective, the one with fewer backward cells is kept.
func (a archive) wants(candidate *score) bool {
	if candidate.overflow > 0 {
		return false
	}
	for i := range a {
		member := &a[i].score
		if !covers(&member.values, &candidate.values) {
			continue
		}
		winsTie := candidate.backwardCells < member.backwardCells && covers(&candidate.values, &member.values)
		if !winsTie {
			return false
		}
	}
	return true
}

// add takes in a layout if it is wanted, and reports whether it was.
func (a *archive) add(candidate scored) bool {
	if !a.wants(&candidate.score) {
		return false
	}
	*a = slices.DeleteFunc(*a, func(member scored) bool { return covers(&candidate.values, &member.values) })
	*a = append(*a, candidate)
	return true
}

// filter returns a new archive of the members that pass a test.
func (a archive) filter(keep func(member *scored) bool) archive {
	var kept archive
	for i := range a {
		if keep(&a[i]) {
			kept = append(kept, a[i])
		}
	}
	return kept
}

// lowest is the index of the first member with the lowest cost.
func (a archive) lowest(cost func(*score) float64) int {
	best, bestCost := 0, math.Inf(1)
	for i := range a {
		memberCost := cost(&a[i].score)
		if memberCost < bestCost {
			best = i
			bestCost = memberCost
		}
	}
	return best
}

// span returns each objective's least value, and its range. A range counts as at least a
// share of the least value, so that differences too small to matter are not blown up, and is never 0.
func (a archive) span(smallestShare float64) (least, width vector) {
	const smallestWidth = 1e-9 // for an objective that is 0 throughout; any positive number would do
	for i := range least {
		low, high := math.Inf(1), math.Inf(-1)
		for j := range a {
			low = min(low, a[j].values[i])
			high = max(high, a[j].values[i])
		}
		least[i] = low
		width[i] = max(high-low, smallestShare*math.Abs(low), smallestWidth)
	}
	return least, width
}

// The shares for [archive.span].
const (
	noticeableShare = 0.02                     // where objectives are weighed against each other
	measurableShare = solve.AgreementTolerance // where members are only told apart
)

// thinned returns so many members, among them the best in each objective.
func (a archive) thinned(size int) archive {
	if len(a) <= size {
		return slices.Clone(a)
	}
	const isKept = -1
	_, width := a.span(measurableShare)
	kept := make(archive, 0, size)
	missedBy := slices.Repeat([]float64{math.Inf(1)}, len(a)) // how far the kept members are from covering each
	keep := func(k int) {
		if missedBy[k] == isKept {
			return
		}
		kept = append(kept, a[k])
		missedBy[k] = isKept
		for j := range a {
			epsilon := 0.0
			for i := range width {
				epsilon = max(epsilon, (a[k].values[i]-a[j].values[i])/width[i])
			}
			missedBy[j] = min(missedBy[j], epsilon)
		}
	}
	for i := range width {
		keep(a.lowest(func(member *score) float64 { return member.values[i] }))
	}
	for len(kept) < size {
		keep(slices.Index(missedBy, slices.Max(missedBy)))
	}
	return kept
}
