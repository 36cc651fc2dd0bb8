package grouping_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/grouping"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

func TestAProofInPiecesEqualsEnumeration(t *testing.T) {
	for seed := range uint64(testutil.Cases(80)) {
		c := ordinaryTrial(seed)
		task, err := grouping.Helped.Prepare(solve.Request{Plant: c.plant, Algorithm: "auto", Params: c.params})
		if err != nil {
			continue // the rules or the limits clash
		}
		f, results := testutil.CertifyInPieces(t, task, rand.New(rand.NewPCG(seed, 5)), 50)
		if f == nil || !testutil.Verify(t, f).Verified {
			t.Fatalf("seed %d: %d pieces gave no proof", seed, len(results))
		}
		cost := math.Inf(1)
		if f.Objective != nil {
			cost = c.cost(*f.Objective)
		}
		if !solve.Near(cost, c.optimum, 2*solve.ProofTolerance) {
			t.Errorf("seed %d: proved %v, and the optimum is %v", seed, cost, c.optimum)
		}
	}
}

// These matrices are large enough for threads to share a search.
func TestTheCheckerConfirmsALargerProofThatIsSharedAndInterrupted(t *testing.T) {
	for seed := range uint64(testutil.Cases(2)) {
		rng := rand.New(rand.NewPCG(seed, 6))
		p := plants.Blocks(rng, 17, 3, 22, 0.2)
		params := solve.Params{"objective": "weighted", "void-weight": "0.3"}
		if seed%2 == 1 {
			params = solve.Params{"objective": "efficacy"}
		}
		task, err := grouping.Helped.Prepare(solve.Request{Plant: p, Algorithm: "auto", Params: params})
		testutil.Must(t, err)
		f, results := testutil.CertifyInPieces(t, task, rng, 40_000)
		if f == nil || !testutil.Verify(t, f).Verified {
			t.Errorf("seed %d: %d pieces gave no true proof", seed, len(results))
		}
	}
}
