package cover_test

import (
	"testing"

	"github.com/cellwright/cellwright/internal/solve/cover"
)

// twoWays prices by either of two tables of the same values.
type twoWays struct {
	*table
	second *table
}

func (w twoWays) Fork() cover.Pricer { return w }

func (w twoWays) ListOtherwise(q *cover.Query, floor float64, found func([]int32) bool) bool {
	return w.second.List(q, floor, found)
}

func TestTheQuickerWayToSearchWinsWhicheverComesFirst(t *testing.T) {
	for seed := range uint64(6) {
		quick, slow := tightTable(seed), tightTable(seed)
		quick.work = 1
		slow.work = 100_000
		oneSlowSearch := slow.work << items
		for name, ways := range map[string]twoWays{"first": {quick, slow}, "second": {slow, quick}} {
			o := attempt{scale: tightScale, pricer: ways, helpers: int(seed % 3)}.solve(quick)
			o.checkClaims(t, seed, quick.optimum())
			if !o.proved || !quick.confirms(o.tree, quick.allCells(), o.incumbent) {
				t.Errorf("seed %d: there is no proof with the quick way %s", seed, name)
			}
			if alone := seed%3 == 0; alone && o.work > oneSlowSearch/10 {
				t.Errorf("seed %d: %d units of work with the quick way %s", seed, o.work, name)
			}
		}
	}
}

func TestAResumedProofListsItsPoolInTheWayThatWon(t *testing.T) {
	quick, slow := tightTable(0), tightTable(0)
	quick.work = 1
	slow.work = 100_000
	a := attempt{scale: tightScale, pricer: twoWays{slow, quick}}
	a.budget = a.solve(quick).work - 100
	a.after = a.solve(quick)
	a.budget = 0
	rest := a.solve(quick)
	if a.after.proved || !rest.proved || rest.work >= slow.work {
		t.Errorf("the rest of the proof took %d units of work (proved before: %v, and after: %v)", rest.work, a.after.proved, rest.proved)
	}
}

// Listing the pool is the last long search of these proofs, so some of the windfalls come during it.
func TestABetterDesignInTheMiddleOfADearListingLeavesATrueProof(t *testing.T) {
	for seed := range uint64(3) {
		p := tightTable(seed)
		p.work = 2000
		optimum := p.optimum()
		a := attempt{scale: tightScale, after: outcome{incumbent: optimum - 10}, helpers: int(seed % 2), windfall: optimum}
		whole := a.solve(p).work
		for a.windfallAfter = whole; a.windfallAfter > whole/2; a.windfallAfter -= whole / 12 {
			o := a.solve(p)
			o.checkClaims(t, seed, optimum)
			if !o.proved || !p.confirms(o.tree, p.allCells(), optimum) {
				t.Errorf("seed %d: no proof with a windfall after %d units of work", seed, a.windfallAfter)
			}
		}
	}
}
