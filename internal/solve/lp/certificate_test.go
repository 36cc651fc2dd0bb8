package lp

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

// exactLagrangian computes L(y) in rational numbers, for a programme with finite bounds.
func exactLagrangian(s *Simplex, y []float64, weight float64) *big.Rat {
	exactly := func(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }
	sum := new(big.Rat)
	for _, v := range s.vars {
		reduced := exactly(weight * v.cost)
		for _, t := range v.terms {
			reduced.Sub(reduced, new(big.Rat).Mul(exactly(t.Value), exactly(y[t.Index])))
		}
		cheaper := v.low
		if reduced.Sign() < 0 {
			cheaper = v.high
		}
		sum.Add(sum, reduced.Mul(reduced, exactly(cheaper)))
	}
	return sum
}

// The rows are multiples of one another and the multipliers are huge and sum them to nothing,
// so all that is left of each reduced cost is its rounding error.
func TestCancellationNeverRaisesACertificate(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 0))
		s := &Simplex{}
		factors := []float64{rng.Float64(), rng.Float64(), rng.Float64()}
		for range factors {
			s.AddRow(Row{})
		}
		for range 1 + rng.IntN(3) {
			size := rng.Float64()
			var terms []Term
			for i, factor := range factors {
				terms = append(terms, Term{i, factor * size})
			}
			s.AddColumn(rng.Float64(), 1, 2, terms)
		}
		huge := math.Pow10(6 + rng.IntN(10))
		y := []float64{huge / factors[0], huge / factors[1], -2 * huge / factors[2]}
		for _, weight := range []float64{0, 1} {
			got := s.lagrangian(y, weight)
			if want := exactLagrangian(s, y, weight); new(big.Rat).SetFloat64(got).Cmp(want) > 0 {
				t.Fatalf("seed %d, weight %v: the certificate is %v, and in truth %s", seed, weight, got, want.FloatString(20))
			}
		}
	}
}
