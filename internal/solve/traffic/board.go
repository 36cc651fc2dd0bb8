package traffic

import (
	"math"
	"slices"
	"sync"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/solve"
)

// solution is a partition of the units that keeps every rule and limit.
type solution struct {
	cellOf []int32
	cut    float64
	moves  int // the machines that leave their cell of the reference design
}

// beats reports whether a solution cuts less, or as much with fewer moves.
func (s solution) beats(other solution) bool {
	if solve.Near(s.cut, other.cut, solve.RoundingTolerance) {
		return s.moves < other.moves
	}
	return s.cut < other.cut
}

// mayImprove reports whether a lower limit on some cuts leaves room for one that counts as better than this.
func mayImprove(bound, cut float64) bool { return bound < cut*(1-solve.ProofTolerance) }

// board is what the threads of one search share: the problem, the incumbent and the bound.
type board struct {
	*instance
	*solve.Search
	g         *graph
	incumbent *solve.Incumbent[solution]
	first     []int32 // where a search starts until there is an incumbent

	mu             sync.Mutex
	lowerBound     float64 // on the cut
	certifiedBound float64 // the same, by the bounds that have a certificate
}

func newBoard(in *instance, s *solve.Search) *board {
	b := &board{instance: in, Search: s, g: in.graph()}
	b.incumbent = solve.NewIncumbent(solution.beats, func(best solution) {
		s.Prefer(b.g.fixed+best.cut, func() design.Design { return in.design(best.cellOf) })
	})
	if start := s.Start(); start != nil {
		b.submit(in.units.CellsOf(start.Design))
	}
	return b
}

// best returns the incumbent. If there is none, it has no cells and an infinite cut.
func (b *board) best() solution {
	best, found := b.incumbent.Best()
	if !found {
		best.cut = math.Inf(1)
	}
	return best
}

// submit takes a copy of a partition that keeps the rules and --max-cell-size, if it
// keeps the other limits too and is the best so far.
func (b *board) submit(cellOf []int32) {
	candidate := solution{cut: b.g.cut(cellOf)}
	if !b.incumbent.Wants(candidate) { // even if it moved nothing
		return
	}
	d, _ := b.units.Design(cellOf)
	_, candidate.moves = design.Match(b.reference, d)
	tooManyMoves := b.limitsMoves() && candidate.moves > b.maxMoves
	tooManyCells := b.maxCells > 0 && len(d.Cells) > b.maxCells
	tooSmall := slices.ContainsFunc(d.Cells, func(c design.Cell) bool { return len(c.Machines) < b.minSize })
	if tooManyMoves || tooManyCells || tooSmall {
		return
	}
	candidate.cellOf = slices.Clone(cellOf)
	b.incumbent.Submit(candidate)
}

// recordBound takes a true lower limit on the cut of any design better than the incumbent.
func (b *board) recordBound(limit float64) {
	limit = min(limit, b.best().cut)
	b.mu.Lock()
	defer b.mu.Unlock()
	b.lowerBound = max(b.lowerBound, limit)
	b.Bound(b.g.fixed + b.lowerBound)
}

// bound is the best lower limit on the cut so far.
func (b *board) bound() float64 {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.lowerBound
}

// closed reports whether the incumbent meets the bound.
func (b *board) closed() bool {
	cut := b.best().cut
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.Certifying() {
		return !mayImprove(b.certifiedBound, cut)
	}
	return !mayImprove(b.lowerBound, cut)
}

// hasChoice reports whether the rules and the size allow more than one partition.
func (b *board) hasChoice() bool { return b.g.n > 1 && b.units.Pinned() < b.g.n && b.g.limit > 1 }

// takeOnlyChoice settles a plant in which each unit must stand alone.
func (b *board) takeOnlyChoice() solve.Stop {
	b.submit(b.g.alone())
	switch {
	case b.best().cellOf != nil:
		b.Certify(b.g.onlyChoiceCertificate)
	case b.Certifying() && b.provable(): // it takes prices to show a checker which limit is broken
		b.proveOptimal(func(work int) bool { return b.Spend(int64(work)) })
	}
	return b.verdict(true)
}

// verdict ends a search that has or has not been exhaustive.
func (b *board) verdict(exhaustive bool) solve.Stop {
	_, found := b.incumbent.Best()
	switch {
	case exhaustive && !found:
		return solve.Infeasible
	case exhaustive || b.closed():
		return solve.Proved
	default:
		return solve.Finished
	}
}

// running is the goOn of a construction that costs no nodes.
func (b *board) running() bool { return !b.Stopped() }
