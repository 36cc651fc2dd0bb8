package lp

// Write the programme as min c·x subject to A·x = 0 and low ≤ x ≤ high, where x includes a logical
// variable for each row. For any multipliers y, every feasible x has c·x = (c − y·A)·x, so
//
//	L(y) = Σ_j min(d_j·low_j, d_j·high_j),  d = c − y·A,
//
// is a lower bound, however y was found. With c = 0, L(y) > 0 shows that no x is feasible, which is
// Farkas's lemma. Both are computed here from the original data (Neumaier and Shcherbina, "Safe
// bounds in linear and mixed-integer linear programming", 2004).
//
// A d_j is often a small difference of large products, so its error follows from the size of those
// products and not from its own: a sum of k of them is wrong by at most k·u·Σ|product|, where u is
// the unit roundoff. Each d_j is therefore taken as an interval, and L(y) at its worse end.

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Bound is a lower limit on the optimum that follows from the duals alone, and so
// holds however a solve ended.
func (s *Simplex) Bound() float64 { return s.lagrangian(s.duals, 1) }

// provesInfeasible tests a row of the inverse, times a sign, as a Farkas certificate.
func (s *Simplex) provesInfeasible(position int, sign float64) bool {
	ray := slices.Clone(s.inverse[position])
	floats.Scale(sign, ray)
	return s.lagrangian(ray, 0) > clearlyInfeasible
}

// lagrangian is L(y) for the costs times a weight, less all that rounding can have added.
// It first takes from y the signs that no bound allows.
func (s *Simplex) lagrangian(y []float64, weight float64) float64 {
	for i, v := range s.rows {
		if y[i] > 0 && s.vars[v].low == -Inf || y[i] < 0 && s.vars[v].high == Inf {
			y[i] = 0
		}
	}
	var sum, magnitudes float64
	for j := range s.vars {
		v := &s.vars[j]
		if v.low == 0 && v.high == 0 {
			continue
		}
		reduced, doubt := v.reducedCost(y, weight)
		if reduced == 0 && doubt == 0 {
			continue
		}
		least := min(reduced*v.low-doubt*math.Abs(v.low), reduced*v.high-doubt*math.Abs(v.high))
		if v.high == Inf || v.low == -Inf {
			least = v.leastWhenUnbounded(reduced, doubt)
		}
		if least != 0 {
			sum += least
			magnitudes += math.Abs(sum) + math.Abs(least) // each addition errs by a share of its result
		}
	}
	bound := sum - roundoff*magnitudes
	if math.IsNaN(bound) {
		return -Inf
	}
	return bound
}

// reducedCost returns weight·cost − y·terms, and the most by which rounding can have changed it.
func (v *variable) reducedCost(y []float64, weight float64) (reduced, doubt float64) {
	reduced = weight * v.cost
	magnitudes := math.Abs(reduced)
	for _, t := range v.terms {
		product := t.Value * y[t.Index]
		reduced -= product
		magnitudes += math.Abs(product)
	}
	return reduced, roundoff * float64(len(v.terms)+1) * magnitudes
}

// leastWhenUnbounded is the least of d·x for a variable that lacks a bound, for any d near the reduced cost.
func (v *variable) leastWhenUnbounded(reduced, doubt float64) float64 {
	switch {
	case reduced >= doubt && v.low > -Inf:
		return reduced*v.low - doubt*math.Abs(v.low)
	case reduced <= -doubt && v.high < Inf:
		return reduced*v.high - doubt*math.Abs(v.high)
	default:
		return -Inf
	}
}

// certainReducedCost is as much of a column's reduced cost as rounding cannot explain. Each unit
// that the column moves off its cheaper bound adds at least its size to [Simplex.Bound].
func (s *Simplex) certainReducedCost(column int) float64 {
	reduced, doubt := s.vars[s.columns[column]].reducedCost(s.duals, 1)
	return math.Copysign(max(0, math.Abs(reduced)-doubt), reduced)
}
