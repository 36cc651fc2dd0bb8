package traffic_test

import (
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/traffic"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

func TestAProofInPiecesEqualsEnumeration(t *testing.T) {
	for seed := range uint64(testutil.Cases(60)) {
		c := routedTrial(seed, ordinaryWeights[seed%3], seed%2 == 0)
		task, err := traffic.Helped.Prepare(solve.Request{Plant: c.plant, Algorithm: "exact", Params: c.params})
		if err != nil {
			continue // the rules clash
		}
		f, results := testutil.CertifyInPieces(t, task, rand.New(rand.NewPCG(seed, 5)), 300)
		if f == nil || !c.isTrue(f) || !testutil.Verify(t, f).Verified {
			t.Errorf("seed %d: %d pieces gave no true proof of %v", seed, len(results), c.optimum)
		}
		for _, result := range results {
			if result.Bound != nil && *result.Bound > c.optimum*(1+2*solve.ProofTolerance) {
				t.Errorf("seed %d: the bound %v is above the optimum %v", seed, *result.Bound, c.optimum)
			}
		}
	}
}

// These plants are large enough for threads to share a search, by peeling and by the upper plane, and for a tree.
func TestTheCheckerConfirmsALargerProofThatIsSharedAndInterrupted(t *testing.T) {
	shapes := []struct{ machines, blocks, cellSize int }{{50, 6, 10}, {39, 4, 13}, {60, 14, 5}}
	for seed := range uint64(testutil.Cases(len(shapes))) {
		rng := rand.New(rand.NewPCG(seed, 6))
		shape := shapes[int(seed)%len(shapes)]
		p := plants.Blocks(rng, shape.machines, shape.blocks, 100, 0.3)
		params := solve.Params{"max-cell-size": strconv.Itoa(shape.cellSize)}
		task, err := traffic.Problem.Prepare(solve.Request{Plant: p, Algorithm: "exact", Params: params})
		testutil.Must(t, err)
		f, results := testutil.CertifyInPieces(t, task, rng, 200_000)
		if f == nil || !testutil.Verify(t, f).Verified {
			t.Errorf("seed %d: %d pieces gave no true proof", seed, len(results))
		}
	}
}
