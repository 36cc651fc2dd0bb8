package equipment

// The residual capacity inequality (Magnanti, Mirchandani and Vachani, 1993) holds for any set S of
// the steps that a slot can do. If they need H machines in all, of which the last is filled to r, then
// each machine short of ⌈H⌉ leaves at least r of their work undone:
//
//	Σ_S need·x ≤ H − r·(⌈H⌉ − n).
//
// The most violated S is the steps whose share is above the fraction of n (Atamtürk and Rajan, 2002).

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/lp"
)

const (
	// mostLazyRows at a time keeps the dense inverse small.
	mostLazyRows = 60

	// A cut that gains less than usefulCut, in machines, is not worth its row, and one
	// whose r is below smallestResidue would make for tiny pivots.
	usefulCut       = 1e-4
	smallestResidue = 1e-3
)

// separate returns the most violated of the lazy rows, and each slot's residual capacity cut.
func (m *model) separate(x []float64) (rows []lp.Row) {
	for _, row := range m.lazy {
		if row.Activity(x) > crumb {
			rows = append(rows, row)
		}
	}
	if len(rows) > mostLazyRows {
		slices.SortStableFunc(rows, func(a, b lp.Row) int { return cmp.Compare(b.Activity(x), a.Activity(x)) })
		rows = rows[:mostLazyRows]
	}
	for _, at := range m.slots {
		if row, violated := residualCut(at, x); violated {
			rows = append(rows, row)
		}
	}
	return rows
}

func residualCut(at modelSlot, x []float64) (row lp.Row, violated bool) {
	_, lastMachine := math.Modf(x[at.count])
	if lastMachine < usefulCut || lastMachine > 1-usefulCut {
		return row, false
	}
	need := 0.0
	for _, load := range at.loads {
		if x[load.Index] > lastMachine {
			row.Terms = append(row.Terms, load)
			need += load.Value
		}
	}
	machines := math.Ceil(need)
	residue := need - (machines - 1)
	row.Terms = append(row.Terms, term(at.count, -residue))
	row.Low = -lp.Inf
	row.High = need - residue*machines + solve.RoundingTolerance*machines
	return row, residue > smallestResidue && row.Activity(x) > row.High+usefulCut
}
