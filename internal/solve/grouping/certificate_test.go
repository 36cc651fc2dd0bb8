package grouping_test

import (
	"math"
	"testing"

	"github.com/cellwright/cellwright/internal/proof"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/grouping"
	"github.com/cellwright/cellwright/testutil"
)

// certify returns nil for a trial that is refused, or that ends with no proof.
func (c trial) certify(t *testing.T, problem *solve.Problem) *proof.File {
	t.Helper()
	task, err := problem.Prepare(solve.Request{Plant: c.plant, Algorithm: "auto", Params: c.params})
	if err != nil {
		return nil
	}
	return testutil.Certify(t, task, solve.Limits{Nodes: 1e8, Seed: c.seed})
}

// isTrue holds a file's claim to enumeration.
func (c trial) isTrue(f *proof.File) bool {
	if f.Objective == nil {
		return math.IsInf(c.optimum, 1)
	}
	return solve.Near(c.cost(*f.Objective), c.optimum, 2*solve.ProofTolerance)
}

func TestEveryProofIsVerified(t *testing.T) {
	steps := map[string]int{}
	for seed := range uint64(testutil.Cases(300)) {
		c := ordinaryTrial(seed)
		for _, problem := range []*solve.Problem{grouping.Problem, grouping.Unaided} {
			f := c.certify(t, problem)
			if f == nil {
				if !math.IsInf(c.optimum, 1) {
					t.Errorf("seed %d: there is no proof of %v", seed, c.optimum)
				}
				continue
			}
			if verdict := testutil.Verify(t, f); !verdict.Verified || !c.isTrue(f) {
				t.Errorf("seed %d, %v, optimum %v: %+v", seed, c.params, c.optimum, verdict)
			}
			for _, step := range f.Certificate.Steps {
				steps[step.Do]++
			}
		}
	}
	if steps[proof.Residual] == 0 || steps[proof.Narrow] == 0 {
		t.Errorf("the trials met only these steps: %v", steps)
	}
}

func TestAFaultInThePricingIsNeverVerified(t *testing.T) {
	for fault, spoil := range testutil.PricingFaults {
		problem := grouping.WithPricing(spoil)
		falseClaims := 0
		for seed := range uint64(testutil.Cases(200)) {
			c := ordinaryTrial(seed)
			f := c.certify(t, problem)
			if f == nil || c.isTrue(f) {
				continue
			}
			falseClaims++
			if testutil.Verify(t, f).Verified {
				t.Errorf("a pricer that %s, seed %d: a false claim is verified", fault, seed)
			}
		}
		if falseClaims == 0 {
			t.Errorf("a pricer that %s made no false claim, so nothing was tested", fault)
		}
	}
}
