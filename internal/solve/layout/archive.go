package layout

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/solve"
)

// frontSize is the most members that a stored front has.
const frontSize = 100

// scored is a genome, never changed again, with its objectives.
type scored struct {
	genome
	values   vector
	overflow float64
}

// covers reports whether a is no worse than b in any objective, but for rounding.
func covers(a, b *vector) bool {
	for i := range a {
		if a[i] > b[i]+1e-10*math.Abs(b[i]) {
			return false
		}
	}
	return true
}

// archive is a set of layouts of which none covers another. With one objective that is the best alone.
type archive []scored

func (a archive) wants(v *vector) bool {
	for i := range a {
		if covers(&a[i].values, v) {
			return false
		}
	}
	return true
}

func (a *archive) add(member scored) bool {
	if member.overflow > 0 || !a.wants(&member.values) {
		return false
	}
	*a = append(slices.DeleteFunc(*a, func(other scored) bool { return covers(&member.values, &other.values) }), member)
	return true
}

// span returns each objective's least value, and its range, which is never 0.
func (a archive) span() (least, width vector) {
	for i := range least {
		low, high := math.Inf(1), math.Inf(-1)
		for _, member := range a {
			low, high = min(low, member.values[i]), max(high, member.values[i])
		}
		least[i], width[i] = low, max(high-low, 1e-6*math.Abs(low), 1e-100)
	}
	return least, width
}

// balanced is the member whose worst objective is best, with each scaled to its range in the front.
func (a archive) balanced() int {
	least, width := a.span()
	regret := func(member scored) (worst float64) {
		sum := 0.0
		for i, value := range member.values {
			worst, sum = max(worst, (value-least[i])/width[i]), sum+(value-least[i])/width[i]
		}
		return worst + sum/100
	}
	best := 0
	for i, member := range a {
		if regret(member) < regret(a[best]) {
			best = i
		}
	}
	return best
}

// thinned keeps the balanced member and each objective's best, and then adds the
// member that the kept ones come least near to covering, until there are enough.
func (a archive) thinned(size int) archive {
	if len(a) <= size {
		return slices.Clone(a)
	}
	_, width := a.span()
	var kept archive
	missed := slices.Repeat([]float64{math.Inf(1)}, len(a))
	keep := func(k int) {
		if missed[k] < 0 {
			return
		}
		kept, missed[k] = append(kept, a[k]), -1
		for j := range a {
			by := 0.0
			for i := range width {
				by = max(by, (a[k].values[i]-a[j].values[i])/width[i])
			}
			missed[j] = min(missed[j], by)
		}
	}
	keep(a.balanced())
	for i := range width {
		best := slices.MinFunc(a, func(p, q scored) int { return cmp.Compare(p.values[i], q.values[i]) })
		keep(slices.IndexFunc(a, func(p scored) bool { return p.values == best.values }))
	}
	for len(kept) < size {
		keep(slices.Index(missed, slices.Max(missed)))
	}
	return kept
}

// board holds the best layouts, for all the threads of a search.
type board struct {
	*instance
	*solve.Search

	mu   sync.Mutex
	best archive
}

// newBoard starts with the first arrangement, and with whatever the search goes on from.
func newBoard(in *instance, s *solve.Search) *board {
	b, st := &board{instance: in, Search: s}, in.newState()
	starts := []genome{in.first}
	if start := s.Start(); start != nil {
		starts = append(starts, in.genomeOf(start.Cells))
		for _, member := range start.Front {
			starts = append(starts, in.genomeOf(member.Cells))
		}
	}
	var all []scored
	for _, g := range starts {
		all = append(all, st.scored(g))
	}
	b.submit(all)
	return b
}

func (s *state) scored(g genome) scored {
	s.load(g)
	values, overflow := s.score()
	return scored{g, values, overflow}
}

func (b *board) snapshot() archive {
	b.mu.Lock()
	defer b.mu.Unlock()
	return slices.Clone(b.best)
}

func (b *board) submit(layouts []scored) {
	b.mu.Lock()
	defer b.mu.Unlock()
	changed := false
	for _, member := range layouts {
		changed = b.best.add(member) || changed
	}
	if !changed {
		return
	}
	if len(b.best) > 4*frontSize {
		b.best = b.best.thinned(3 * frontSize)
	}
	front := b.best.thinned(frontSize)
	slices.SortStableFunc(front, func(p, q scored) int { return slices.Compare(p.values[:], q.values[:]) })
	chosen := front[front.balanced()]
	b.Offer(chosen.values[b.goal], func() design.Design {
		d := design.Design{Cells: b.cells(chosen.genome, true), Assignments: b.source.Assignments}
		for i := 0; b.front && i < len(front); i++ {
			d.Front = append(d.Front, design.Member{Cells: b.cells(front[i].genome, false)})
		}
		return d
	})
}
