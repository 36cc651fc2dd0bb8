package solve

import "math"

// The tolerances that evaluators, models and searches share. Each is a share of the quantity
// that it is applied to, so that no result depends on the units of the data. A margin must
// never be a share of something that can dwarf the objective, such as the total of all flows,
// unless it is then counted against the bound.
const (
	// RoundingTolerance is how far two sums of the same positive terms may differ when they are
	// added in different orders. A float64 has 16 digits, and long sums lose up to four of them.
	RoundingTolerance = 1e-12

	// ProofTolerance is what "optimal" means: no design is better by more than this share of the
	// objective. A search that cannot resolve so small a difference reports its bound, and no proof.
	ProofTolerance = 1e-9

	// AgreementTolerance is how far a search's own account of an objective may be from the
	// evaluator's. Searches add and subtract as they go, so it is far wider than one sum's rounding.
	AgreementTolerance = 1e-7

	// residueTolerance is what such an account may have left over where the true objective is
	// exactly zero. It is the one absolute tolerance, because zero has no scale.
	residueTolerance = 1e-9
)

// Near reports whether a and b differ by at most a share of the larger.
func Near(a, b, share float64) bool {
	if math.IsInf(a, 0) || math.IsInf(b, 0) {
		return a == b
	}
	return math.Abs(a-b) <= share*max(math.Abs(a), math.Abs(b))
}

// agree reports whether a search's value and the evaluator's are one objective, added up in two ways.
func agree(claimed, evaluated float64) bool {
	if claimed == 0 || evaluated == 0 {
		return math.Abs(claimed-evaluated) < residueTolerance
	}
	return Near(claimed, evaluated, AgreementTolerance)
}
