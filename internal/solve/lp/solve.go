package lp

// A basis is one variable for each row. With the others on their bounds, A·x = 0 fixes the basic
// values, and y = c_B·B⁻¹ the duals. The basis is optimal when the values are within their bounds
// and no reduced cost c − y·A favours leaving a bound. The dual method restores the first condition
// and the primal method the second. Either may shift costs or bounds to get on, so a solve
// alternates between them, from the true data each time, until neither has anything to do
// (Koberstein, "The dual simplex method: techniques for a fast and stable implementation", 2005).

import "math"

// Status says how a solve ended.
type Status int

// The ends of a solve. Infeasible and Cutoff have been checked against the data.
const (
	Optimal    Status = iota
	Infeasible        // no point meets the rows and bounds
	Cutoff            // Bound has reached the cutoff
	Stopped           // by Spend, or by the limit on pivots
	Unstable          // rounding errors won; only Bound can be trusted
	unfinished        // the working state must be refreshed, and the solve goes on
)

const (
	// none is returned where no position or variable qualifies.
	none = -1

	// stallingPivots is the number of pivots without progress after which a vertex is perturbed.
	stallingPivots = 20

	// refreshInterval is the number of pivots after which updated values are computed afresh.
	refreshInterval = 200

	// A solve that needs more than these is cycling: a sound one takes a few rounds, and fewer
	// pivots than it has variables.
	mostRounds           = 100
	mostPivotsBase       = 1000
	mostPivotsByVariable = 50
)

// Solve minimises from the present basis.
func (s *Simplex) Solve() Status { return s.SolveWithin(Inf, math.MaxInt) }

// SolveWithin gives up once the optimum is proved to reach the cutoff, or after a number of pivots.
func (s *Simplex) SolveWithin(cutoff float64, pivots int) Status {
	cyclingAfter := mostPivotsBase + mostPivotsByVariable*len(s.vars)
	left := min(pivots, cyclingAfter)
	status := unfinished
	for round := 0; status == unfinished; round++ {
		s.unshift()
		s.refresh()
		switch {
		case round == mostRounds:
			status = Unstable
		case s.chooseLeaving() != none:
			status = s.dual(cutoff, &left)
		default:
			status = s.primal(&left)
		}
	}
	if status == Stopped {
		s.computeDuals()
		if left <= 0 && pivots > cyclingAfter {
			status = Unstable
		}
	}
	bound := s.Bound() // which also gives the duals the signs that [Simplex.Dual] promises
	if bound >= cutoff && status != Infeasible {
		return Cutoff
	}
	return status
}

// payForPivot takes one pivot from those that are left and from the budget, and reports whether both had it.
func (s *Simplex) payForPivot(left *int) bool {
	*left--
	return *left >= 0 && (s.Spend == nil || s.Spend(s.work))
}

// jitter returns a repeatable number in [1, 2).
func (s *Simplex) jitter() float64 { return 1 + s.rng.Float() }
