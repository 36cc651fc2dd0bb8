package equipment

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/lp"
)

// prove bounds the cost, first with all cells pooled and then with each its own, as far as the models' size allows.
func (b *board) prove() solve.Stop {
	b.search.Bound(b.linearBound())
	proved := false
	if b.enoughCells(b.cost()) > 1 {
		proved = b.boundPooled()
	}
	switch {
	case !proved && !b.branch(b.enoughCells(b.cost())):
		return solve.Finished
	case math.IsInf(b.cost(), 1):
		return solve.Infeasible
	default:
		return solve.Proved
	}
}

// fits reports whether the simplex method's dense inverse can cope.
func (b *board) fits(cells int) bool {
	const mostRows, mostShares = 1200, 60_000
	return cells <= mostRows && len(b.steps)+cells*(len(b.Types)+2) <= mostRows && cells*b.choiceCount() <= mostShares
}

func (b *board) spendOnPivot(work int) bool {
	if work = 1 + work/1000; b.between != nil {
		b.between(work)
	}
	return b.spend(work)
}

// boundPooled gives the relaxation a little work, and reports whether it shows that nothing beats the incumbent.
func (b *board) boundPooled() bool {
	if !b.fits(1) {
		return false
	}
	m, relaxed, allowed := b.newModel(1, true), math.Inf(1), 3_000_000
	brancher := lp.Brancher{
		Model: &m.Model, Separate: m.separate, Incumbent: func() float64 { return min(relaxed, b.cost()) },
		Bound: func(bound float64) { b.search.Bound(bound) },
		Spend: func(work int) bool { allowed -= 1 + work/1000; return b.spendOnPivot(work) && allowed > 0 },
		Accept: func(x []float64) {
			cost := 0.0
			for j, c := range m.Columns {
				cost += c.Cost * x[j]
			}
			relaxed = min(relaxed, cost)
			b.submit(m.plan(x, b.instance))
		},
	}
	if !brancher.Solve() {
		return false
	}
	b.search.Bound(min(relaxed, b.cost()) * (1 - 2*lp.Tolerance))
	return relaxed >= b.cost()*(1-lp.Tolerance)
}

// branch reports whether it has shown that nothing with so many cells beats the incumbent.
func (b *board) branch(cells int) bool {
	if !b.fits(cells) {
		return false
	}
	m, wide := b.newModel(cells, false), *b.instance
	wide.cells = max(cells, b.cells)
	accept := func(x []float64) {
		if p := m.plan(x, &wide); wide.cells == b.cells {
			b.submit(p)
		} else if p.excess == 0 { // of more cells than the annealers have
			b.search.Offer(p.cost, p.design)
		}
	}
	brancher := lp.Brancher{Model: &m.Model, Separate: m.separate, Incumbent: b.cost, Accept: accept, Round: accept, Spend: b.spendOnPivot}
	if b.search != nil {
		brancher.Bound = b.search.Bound
	}
	return brancher.Solve()
}

// plan reads the shares of a solution, and buys the machines that they need.
func (m *model) plan(x []float64, in *instance) *plan {
	p := in.newPlan()
	var pieces []piece
	for s, columns := range m.shares {
		pieces = pieces[:0]
		for i, column := range columns {
			if choices := len(m.steps[s].choices); x[column] > 0 {
				pieces = append(pieces, piece{int32(i / choices), int32(i % choices), x[column]})
			}
		}
		p.replace(s, m.cleaned(pieces))
	}
	return p
}

// separate returns the most violated of the lazy rows, and each slot's residual capacity cut.
func (m *model) separate(x []float64) (rows []lp.Row) {
	const most = 60
	for _, row := range m.lazy {
		if row.Activity(x) > 1e-8 {
			rows = append(rows, row)
		}
	}
	if len(rows) > most {
		slices.SortStableFunc(rows, func(a, b lp.Row) int { return cmp.Compare(b.Activity(x), a.Activity(x)) })
		rows = rows[:most]
	}
	for slot, n := range m.machines {
		if row, violated := residualCut(m.terms[slot], n, x); violated {
			rows = append(rows, row)
		}
	}
	return rows
}

// residualCut is the inequality of Magnanti, Mirchandani and Vachani (1993): if some
// steps need H machines, of which the last is filled to r, then each machine short of
// ⌈H⌉ leaves at least r of them undone. The steps to take are those whose share is
// above the fraction of n (Atamtürk and Rajan, 2002).
func residualCut(loads []load, n int, x []float64) (lp.Row, bool) {
	_, fraction := math.Modf(x[n])
	if fraction < 1e-4 || fraction > 1-1e-4 {
		return lp.Row{}, false
	}
	row, total := lp.Row{Low: -lp.Inf}, 0.0
	for _, l := range loads {
		if x[l.column] > fraction {
			row.Terms, total = append(row.Terms, term(l.column, l.need)), total+l.need
		}
	}
	machines := math.Ceil(total)
	rest := total - (machines - 1)
	row.Terms, row.High = append(row.Terms, term(n, -rest)), total-rest*machines+1e-12
	return row, rest > 1e-3 && row.Activity(x) > row.High+1e-4
}
