package traffic

import (
	"math"
	"slices"
	"sync"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/solve"
)

// board holds the best partition, for all the threads of a search to read and to improve.
type board struct {
	*instance
	*solve.Search
	g     *graph
	first []int32 // where a search starts until there is an incumbent

	mu     sync.Mutex
	cellOf []int32 // nil until one is feasible; never changed in place
	cut    float64
	moves  int
	floor  float64 // a proved limit on the cut
}

func newBoard(in *instance, s *solve.Search) *board {
	b := &board{instance: in, Search: s, g: in.graph(), cut: math.Inf(1)}
	if start := s.Start(); start != nil {
		b.submit(in.units.CellsOf(start.Design))
	}
	return b
}

// best returns the incumbent, whose cut is infinite if there is none.
func (b *board) best() (cellOf []int32, cut float64, moves int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.cellOf, b.cut, b.moves
}

// noise is the difference below which two cuts are equal.
func (g *graph) noise() float64 { return 1e-13 * g.total }

// submit takes a partition that keeps the rules and --max-cell-size, if it keeps the
// other limits too and is the best so far. Among equals that is the one that moves the fewest machines.
func (b *board) submit(cellOf []int32) {
	cut := b.g.cut(cellOf)
	if _, best, moves := b.best(); cut > best+b.g.noise() || cut >= best-b.g.noise() && moves == 0 {
		return
	}
	d, _ := b.units.Design(cellOf)
	_, moves := design.Match(b.reference, d)
	small := func(c design.Cell) bool { return len(c.Machines) < b.minSize }
	if b.maxMoves >= 0 && moves > b.maxMoves || b.maxCells > 0 && len(d.Cells) > b.maxCells || slices.ContainsFunc(d.Cells, small) {
		return
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	if cut < b.cut-b.g.noise() || cut <= b.cut+b.g.noise() && moves < b.moves {
		cellOf = slices.Clone(cellOf)
		b.cellOf, b.cut, b.moves = cellOf, cut, moves
		b.Prefer(b.g.fixed+cut, func() design.Design { return b.design(cellOf) })
	}
}

// prove records a lower limit on the cut of any design better than the incumbent.
func (b *board) prove(limit float64) {
	if limit -= 1e-12 * b.g.total; b.g.grain > 0 {
		limit = b.g.grain * math.Ceil(limit/b.g.grain-1e-9)
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.floor = max(b.floor, min(limit, b.cut))
	b.Bound(b.g.fixed + b.floor)
}

// closed reports whether the incumbent meets the bound.
func (b *board) closed() bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.cut <= b.floor+b.g.noise()
}

// forced settles a plant in which the rules leave no choice.
func (b *board) forced() (solve.Stop, bool) {
	if b.g.n > 1 && b.units.Pinned() < b.g.n && b.g.limit > 1 {
		return "", false
	}
	b.submit(b.g.alone())
	return b.verdict(true), true
}

// verdict ends a search that has or has not been exhaustive.
func (b *board) verdict(exhaustive bool) solve.Stop {
	switch _, cut, _ := b.best(); {
	case exhaustive && math.IsInf(cut, 1):
		return solve.Infeasible
	case exhaustive || b.closed():
		return solve.Proved
	default:
		return solve.Finished
	}
}
