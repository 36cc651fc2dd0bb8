package workload

// One rule says whether work fits its machines, for searches, evaluators and models alike:
//
//	need ≤ count × (1 + Overload),  where need = hours / capacity_hours.
//
// It is in proportion to the count, so two loads that fit apart also fit when they are pooled.
//
// The three add up a load in different orders, so their sums may differ in the last digits. Each
// therefore allows one more unit of rounding than the one before. Whatever a search builds, the
// evaluator accepts; and whatever the evaluator accepts, the model holds, so that its bounds are true.

import (
	"math"

	"github.com/cellwright/cellwright/internal/solve"
)

// Overload is the share by which a load may exceed its capacity. It forgives a time that was rounded
// as it was typed: 1.666667 minutes is this much longer than the hundred seconds that were meant.
const Overload = 2e-7

// The most work that one machine may be given, in machines.
const (
	searchLimit    = 1 + Overload + solve.RoundingTolerance
	evaluatorLimit = searchLimit + solve.RoundingTolerance
	modelLimit     = evaluatorLimit + solve.RoundingTolerance
)

// MostMachines is the largest count of one type. More work than that is refused.
const MostMachines = 1e9

// Machines is how many a search buys for a load. Whatever is done at all takes one.
func Machines(need float64) int {
	if need <= searchLimit {
		return 1
	}
	return int(math.Ceil(min(need, MostMachines) * (1 / searchLimit)))
}

// Fits is the evaluators' test of a load against a count of machines.
func Fits(need float64, count int) bool { return need <= float64(count)*evaluatorLimit }

// Relaxed is a need as models and bounds must count it: every load that fits has Relaxed(need) ≤ count.
func Relaxed(need float64) float64 { return need / modelLimit }
