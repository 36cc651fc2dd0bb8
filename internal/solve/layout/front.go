package layout

// A search for all five objectives finds a front, and one member must be saved. Handling is
// what a plant pays for every day, so the saved member is drawn from the layouts whose handling
// is near the least, and if possible from those in which no cell runs backwards. Among them
// it is the one with the least imbalance,
//
//	max r(i) + Σ r(i) / 100 + 2 × backtracking,   r(i) = (value(i) − least(i)) / range(i),
//
// over the objectives i, with the least and the range taken over the whole front. The first two
// terms are the augmented Chebyshev distance to the ideal point. The last is there because
// no objective can tell a trip that goes with its cell's order from one that goes against it.

import (
	"cmp"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/solve"
)

const (
	// frontSize is the most members that a stored front has.
	frontSize = 100

	// The saved member's handling is at most this many times the least that was found. It takes the
	// last five points only to run forwards, since a longer search may find a slightly lower least.
	usualHandling = 1.10
	mostHandling  = 1.15

	// shortlistSize leaves enough layouts to choose from when the front's ranges change.
	shortlistSize = 30
)

// findings are the best layouts of a search so far.
type findings struct {
	front archive

	// forward holds the most balanced layouts that have no backward cell and at most
	// [mostHandling]. They are kept apart because a layout with more backtracking may cover them.
	forward archive
}

// balance is the scale on which a front's layouts are weighed.
type balance struct{ least, width vector }

func (f findings) balance() *balance {
	least, width := f.front.span(noticeableShare)
	return &balance{least: least, width: width}
}

func (b *balance) imbalance(s *score) float64 {
	const (
		tieBreak = 0.01
		// Ten points less of backtracking are worth a fifth of the range of the worst objective.
		backtrackingWeight = 2
	)
	worst, sum := 0.0, 0.0
	for i := range s.values {
		regret := (s.values[i] - b.least[i]) / b.width[i]
		worst = max(worst, regret)
		sum += regret
	}
	return worst + tieBreak*sum + backtrackingWeight*s.backtracking
}

// handlingWithin reports whether a layout has at most so many times the least handling.
func (b *balance) handlingWithin(times float64, s *score) bool {
	return s.values[handling] <= times*b.least[handling]
}

// with returns the findings after some more layouts, and whether those added anything.
func (f findings) with(layouts []scored, seeksFront bool) (findings, bool) {
	f.front = slices.Clone(f.front)
	changed := false
	for _, layout := range layouts {
		if f.front.add(layout) {
			changed = true
		}
	}
	if !seeksFront || len(f.front) == 0 {
		return f, changed
	}

	if len(f.front) > 4*frontSize {
		f.front = f.front.thinned(3 * frontSize) // well below the limit, so that it is seldom needed
	}

	before := f.forward
	f.forward = f.balance().mostBalancedForward(slices.Concat(before, layouts))
	return f, changed || !slices.EqualFunc(f.forward, before, sameScore)
}

// mostBalancedForward chooses the layouts of [findings.forward].
func (b *balance) mostBalancedForward(layouts archive) archive {
	forward := layouts.filter(func(layout *scored) bool {
		return layout.overflow == 0 && layout.backwardCells == 0 && b.handlingWithin(mostHandling, &layout.score)
	})
	slices.SortStableFunc(forward, func(p, q scored) int { return cmp.Compare(b.imbalance(&p.score), b.imbalance(&q.score)) })
	forward = slices.CompactFunc(forward, sameScore)
	// Those with the usual handling have places of their own, or slightly more balanced ones could crowd them out.
	usual := forward.filter(func(layout *scored) bool { return b.handlingWithin(usualHandling, &layout.score) })
	others := forward.filter(func(layout *scored) bool { return !b.handlingWithin(usualHandling, &layout.score) })
	return slices.Concat(usual[:min(len(usual), shortlistSize)], others[:min(len(others), shortlistSize)])
}

func sameScore(a, b scored) bool { return a.score == b.score }

// shortlist returns the layouts from which one is saved. It is never empty.
func (f findings) shortlist(b *balance) archive {
	// One that the layout of least handling dominates would push that out of the stored front.
	leastHandling := f.front[f.front.lowest(func(s *score) float64 { return s.values[handling] })]
	preferred := f.forward.filter(func(layout *scored) bool {
		return b.handlingWithin(usualHandling, &layout.score) && !dominates(&leastHandling.score, &layout.score)
	})
	if len(preferred) > 0 {
		return preferred
	}
	if len(f.forward) > 0 {
		return f.forward
	}
	return f.front.filter(func(layout *scored) bool { return b.handlingWithin(usualHandling, &layout.score) })
}

// saved returns the most balanced layout of the shortlist.
func (f findings) saved() scored {
	b := f.balance()
	shortlist := f.shortlist(b)
	return shortlist[shortlist.lowest(b.imbalance)]
}

// stored returns the front that is stored with the saved layout, by rising handling.
// A layout that covers the saved one, but runs less forwards, gives way to it, so that this is still a front.
func (f findings) stored(saved scored) archive {
	others := f.front.filter(func(member *scored) bool {
		return !covers(&member.values, &saved.values) && !covers(&saved.values, &member.values)
	})
	front := append(others.thinned(frontSize-1), saved)
	slices.SortStableFunc(front, func(p, q scored) int { return slices.Compare(p.values[:], q.values[:]) })
	return front
}

// incumbent holds the findings for all the threads of a search.
type incumbent struct {
	*solve.Incumbent[findings]
	seeksFront bool
}

// newIncumbent starts with the first arrangement, and with whatever the search goes on from.
func (in *instance) newIncumbent(search *solve.Search) incumbent {
	best := incumbent{
		Incumbent:  solve.NewIncumbent(nil, func(f findings) { in.offer(search, f) }),
		seeksFront: in.seeksFront,
	}
	s := in.newState(in.sought())
	starts := []scored{s.scored(in.first)}
	if start := search.Start(); start != nil {
		starts = append(starts, s.scored(in.genomeOf(start.Cells)))
		for _, member := range start.Front {
			starts = append(starts, s.scored(in.genomeOf(member.Cells)))
		}
	}
	best.submit(starts...)
	return best
}

func (i incumbent) submit(layouts ...scored) {
	i.Update(func(f findings, _ bool) (findings, bool) { return f.with(layouts, i.seeksFront) })
}

// offer hands the findings to the search as a design.
func (in *instance) offer(search *solve.Search, f findings) {
	if !in.seeksFront {
		best := f.front[0]
		search.Prefer(best.values[in.goal], func() design.Design { return in.designOf(best.genome) })
		return
	}
	saved := f.saved()
	search.Offer(saved.values[in.goal], func() design.Design {
		d := in.designOf(saved.genome)
		for _, member := range f.stored(saved) {
			d.Front = append(d.Front, design.Member{Cells: in.cellsOf(member.genome)})
		}
		return d
	})
}
