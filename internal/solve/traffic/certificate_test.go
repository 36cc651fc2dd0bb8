package traffic_test

import (
	"math"
	"testing"

	"github.com/cellwright/cellwright/internal/proof"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/traffic"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

// certify returns nil for a trial that is refused, or that ends with no proof.
func (c trial) certify(t *testing.T, problem *solve.Problem, algorithm string, threads int) *proof.File {
	t.Helper()
	task, err := problem.Prepare(solve.Request{Plant: c.plant, Algorithm: algorithm, Params: c.params})
	if err != nil {
		return nil
	}
	return testutil.Certify(t, task, ample(threads))
}

// isTrue holds a file's claim to enumeration.
func (c trial) isTrue(f *proof.File) bool {
	if f.Objective == nil {
		return math.IsInf(c.optimum, 1)
	}
	return solve.Near(*f.Objective, c.optimum, 2*solve.ProofTolerance)
}

func TestEveryProofIsVerified(t *testing.T) {
	weightings := []weighting{unitWeight, wholeWeight, realWeight, plants.AnyCost, tinyOrHuge, tinyThirdsOrHuge, plants.TypedThird}
	infeasible, branches := 0, 0
	for seed := range uint64(testutil.Cases(200)) {
		newCase := chartTrial
		if seed%2 == 0 {
			newCase = routedTrial
		}
		c := newCase(seed, weightings[seed%7], seed%3 != 0)
		files := map[string]*proof.File{
			"auto":      c.certify(t, traffic.Problem, "auto", 1+int(seed%4)/3),
			"unaided":   c.certify(t, traffic.Unaided, "exact", 1),
			"branching": c.certify(t, traffic.Unaided, "auto", 1),
		}
		if files["auto"] == nil && !math.IsInf(c.optimum, 1) {
			t.Errorf("seed %d: there is no proof of %v", seed, c.optimum)
		}
		for way, f := range files {
			if f == nil {
				continue
			}
			if verdict := testutil.Verify(t, f); !verdict.Verified || !c.isTrue(f) {
				t.Errorf("seed %d, %s, %v, optimum %v: %+v", seed, way, c.params, c.optimum, verdict)
			}
			if f.Objective == nil {
				infeasible++
			}
			for _, step := range f.Certificate.Steps {
				if step.Do == proof.Pair {
					branches++
				}
			}
		}
	}
	if infeasible == 0 || branches == 0 {
		t.Errorf("the trials met %d plants with no design, and %d branches", infeasible, branches)
	}
}

func TestAFaultInThePricingIsNeverVerified(t *testing.T) {
	for fault, spoil := range testutil.PricingFaults {
		problem := traffic.WithPricing(spoil)
		falseClaims := 0
		for seed := range uint64(testutil.Cases(60)) {
			c := routedTrial(seed, ordinaryWeights[seed%3], seed%2 == 0)
			f := c.certify(t, problem, "exact", 1)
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
