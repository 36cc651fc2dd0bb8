package cover_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cellwright/cellwright/internal/solve/cover"
	"github.com/cellwright/cellwright/testutil"
)

const tightScale = 40 * items

func branches(node *cover.Proof) int {
	if node.Branch == nil {
		return 0
	}
	return 1 + branches(node.Branch.Together) + branches(node.Branch.Apart)
}

func TestAProofThatIsInterruptedAgainAndAgainEqualsEnumeration(t *testing.T) {
	branched := 0
	for seed := range uint64(testutil.Cases(32)) {
		rng := rand.New(rand.NewPCG(seed, 2))
		p := tightTable(seed)
		optimum := p.optimum()
		a := attempt{scale: tightScale, unlisted: seed%2 == 0}
		if seed%4 == 1 {
			p.work = 0 // or the root's listing would take nearly every interruption
		}
		whole := a.solve(p)
		for tries := 1; !a.after.proved; tries++ {
			a.helpers = rng.IntN(2) * 2
			a.killed = rng.IntN(2) == 0
			a.budget = 1 + rng.IntN(tries*whole.work/4)
			a.after = a.solve(p)
			a.after.checkClaims(t, seed, optimum)
		}
		if !p.confirms(a.after.tree, p.allCells(), optimum) {
			t.Errorf("seed %d: the recorded tree is no proof", seed)
		}
		branched += min(1, branches(a.after.tree))
	}
	if branched == 0 {
		t.Error("no proof branched")
	}
}

func TestOneThreadAlwaysDoesTheSame(t *testing.T) {
	for seed := range uint64(4) {
		a := attempt{scale: tightScale, unlisted: seed%2 == 0}
		first, second := a.solve(tightTable(seed)), a.solve(tightTable(seed))
		if first.work != second.work || !slices.Equal(first.checkpoint, second.checkpoint) {
			t.Errorf("seed %d: two solves differ, after %d and %d units of work", seed, first.work, second.work)
		}
	}
}

func TestAResumedProofDoesNotStartAgain(t *testing.T) {
	whole, rest := 0, 0
	for seed := range uint64(8) {
		a := attempt{scale: tightScale, unlisted: seed%2 == 0}
		work := a.solve(tightTable(seed)).work
		a.budget = work * 3 / 4
		a.after = a.solve(tightTable(seed))
		a.budget = 0
		whole += work
		rest += a.solve(tightTable(seed)).work
	}
	if rest > whole/2 {
		t.Errorf("the last quarters of proofs of %d units of work took %d", whole, rest)
	}
}

// The checkpoint of a finished proof has no open node, so to trust it wrongly is to claim a proof at once.
func TestOnlyAWholeCheckpointOfTheSameQuestionAndNoBetterDesignIsTrusted(t *testing.T) {
	p := tightTable(1)
	done := attempt{scale: tightScale}.solve(p)
	resumed := func(p *table, after outcome) outcome { return attempt{scale: tightScale, after: after}.solve(p) }
	if o := resumed(p, done); !o.proved || o.work > 0 || !p.confirms(o.tree, p.allCells(), o.incumbent) {
		t.Errorf("a finished proof took %d more units of work, and was proved: %v", o.work, o.proved)
	}

	worse := outcome{checkpoint: done.checkpoint, incumbent: done.incumbent - 1}
	if o := resumed(p, worse); !o.proved || o.incumbent != p.optimum() {
		t.Errorf("from a worse design it came to %v, and the optimum is %v", o.incumbent, p.optimum())
	}

	other := tightTable(1)
	other.values[0b1111] += 100
	if o := resumed(other, done); !o.proved || o.incumbent != other.optimum() {
		t.Errorf("for another question it came to %v, and the optimum is %v", o.incumbent, other.optimum())
	}

	unrecorded := attempt{scale: tightScale, unrecorded: true}.solve(p)
	if o := resumed(p, unrecorded); !o.proved || !p.confirms(o.tree, p.allCells(), o.incumbent) {
		t.Error("after a solve that recorded nothing, the recorded tree is no proof")
	}

	for place := 0; place < len(done.checkpoint); place += 1 + place/8 {
		flipped := slices.Clone(done.checkpoint)
		flipped[place] ^= 1
		for _, damaged := range [][]byte{flipped, done.checkpoint[:place]} {
			a := attempt{scale: tightScale, budget: 1, after: outcome{checkpoint: damaged, incumbent: done.incumbent}}
			if a.solve(p).proved {
				t.Errorf("a checkpoint that is damaged at byte %d was trusted", place)
			}
		}
	}
}

// Each piece is a quarter of one search, so the proof ends only if a search goes on where it was stopped.
func TestASearchThatIsLongerThanAnyBudgetComesToAnEnd(t *testing.T) {
	for seed := range uint64(4) {
		p := tightTable(seed)
		a := attempt{scale: tightScale}
		whole := a.solve(p)
		a.budget = p.work << items / 4
		a.helpers = int(seed % 2)
		for work := 0; !a.after.proved; work += a.after.work {
			if work > 2*whole.work {
				t.Fatalf("seed %d: no proof after twice the work of a whole one", seed)
			}
			a.after = a.solve(p)
			a.after.checkClaims(t, seed, whole.incumbent)
		}
		if !p.confirms(a.after.tree, p.allCells(), p.optimum()) {
			t.Errorf("seed %d: the recorded tree is no proof", seed)
		}
	}
}
