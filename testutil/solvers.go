package testutil

import (
	"os"
	"strconv"

	"github.com/cellwright/cellwright/internal/solve/cover"
)

// Cases is how many random cases a property test runs: the usual number, times CELLWRIGHT_TEST_DEPTH if that is set.
func Cases(usual int) int {
	depth, _ := strconv.Atoi(os.Getenv("CELLWRIGHT_TEST_DEPTH"))
	return usual * max(1, depth)
}

// Unlisted is a pricer that makes no guesses and lists no pool, as on a plant too
// large for one, so that a small test reaches branching and exhaustive pricing.
type Unlisted struct{ cover.Pricer }

// Fork implements [cover.Pricer].
func (u Unlisted) Fork() cover.Pricer { return Unlisted{u.Pricer.Fork()} }

// Guess implements [cover.Pricer].
func (Unlisted) Guess(*cover.Query, [][]int32, int, func([]int32)) {}

// List implements [cover.Pricer].
func (u Unlisted) List(q *cover.Query, floor float64, found func([]int32) bool) bool {
	return floor > 0 && u.Pricer.List(q, floor, found)
}
