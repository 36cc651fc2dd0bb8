package grouping

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

func randomBoard(t *testing.T, seed uint64) *board {
	t.Helper()
	rng := rand.New(rand.NewPCG(seed, 1))
	params := solve.Params{
		"objective": []string{"weighted", "efficacy"}[seed%2], "max-cell-size": strconv.Itoa(3 + rng.IntN(4)),
		"min-cell-size": strconv.Itoa(rng.IntN(3)), "min-family-size": strconv.Itoa(rng.IntN(3)), "max-family-size": strconv.Itoa(5 + rng.IntN(6)),
	}
	task, err := Problem.Prepare(solve.Request{Plant: plants.Blocks(rng, 7, 2, 11, 0.4), Algorithm: "auto", Params: params})
	testutil.Must(t, err)
	return newBoard(task.Instance.(*instance), task.NewSearch(solve.Limits{}, solve.Progress{}))
}

// The annealer finds the optimum of a small matrix at once, which would hide a proof that closes too early.
func TestTheProofFindsTheOptimumUnaided(t *testing.T) {
	for seed := range uint64(testutil.Cases(40)) {
		all, b := randomBoard(t, seed), randomBoard(t, seed)
		scorer := all.newScorer()
		for cellOf, count := range plants.Partitions(len(all.m.size)) {
			cells := make([][]int32, count)
			for unit, k := range cellOf {
				cells[k] = append(cells[k], int32(unit))
			}
			scorer.score(cells)
		}
		if !b.proveOptimal(func(int) bool { return true }) || b.better(all.leader.tally, b.leader.tally) {
			t.Errorf("seed %d: ended at %v, and enumeration at %v", seed, b.leader.tally, all.leader.tally)
		}
	}
}

func TestTheAnnealersGainsMatchAFullCount(t *testing.T) {
	for seed := range uint64(20) {
		a := newAnnealer(randomBoard(t, seed), 0)
		a.round()
		for range 300 {
			a.step(1)
			before, slots := a.value(a.q), slices.Clone(a.slotOf)
			moves, count, gain := a.propose()
			for _, m := range moves[:count] {
				slots[m.v] = m.to
			}
			if a.start(slots, len(a.loads)); count > 0 && !testutil.Near(a.value(a.q)-before, gain) {
				t.Fatalf("seed %d: %v gains %v, not %v", seed, moves[:count], a.value(a.q)-before, gain)
			}
		}
	}
}
