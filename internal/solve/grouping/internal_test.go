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
		"objective":       []string{"weighted", "efficacy"}[seed%2],
		"max-cell-size":   strconv.Itoa(3 + rng.IntN(4)),
		"min-cell-size":   strconv.Itoa(rng.IntN(3)),
		"min-family-size": strconv.Itoa(rng.IntN(3)),
		"max-family-size": strconv.Itoa(5 + rng.IntN(6)),
	}
	task, err := Problem.Prepare(solve.Request{Plant: plants.Blocks(rng, 7, 2, 11, 0.4), Algorithm: "auto", Params: params})
	testutil.Must(t, err)
	return newBoard(task.Instance.(*instance), task.NewSearch(solve.Limits{}, solve.Progress{}))
}

// These matrices are too large to enumerate with their parts, so each partition of the machines gets its best families.
func TestTheUnaidedProofBeatsEveryPartitionOfTheMachines(t *testing.T) {
	for seed := range uint64(testutil.Cases(40)) {
		enumerated := randomBoard(t, seed).newScorer()
		for cellOf, count := range plants.Partitions(len(enumerated.m.size)) {
			cells := make([][]int32, count)
			for unit, k := range cellOf {
				cells[k] = append(cells[k], int32(unit))
			}
			enumerated.score(cells)
		}
		want, _ := enumerated.incumbent.Best()

		b := randomBoard(t, seed)
		stop := b.prove(func(int) bool { return true })
		got, _ := b.incumbent.Best()
		if stop != solve.Proved || b.better(want.tally, got.tally) {
			t.Errorf("seed %d: ended %s at %v, and enumeration at %v", seed, stop, got.tally, want.tally)
		}
	}
}

func TestTheAnnealersGainsMatchAFullCount(t *testing.T) {
	for seed := range uint64(20) {
		a := newAnnealer(randomBoard(t, seed), 0)
		a.Round()
		for range 300 {
			a.step(1)
			before := a.value(a.q)
			var m move
			gain := a.propose(&m)
			slotOf := slices.Clone(a.slotOf)
			for _, s := range m.shifts[:m.count] {
				slotOf[s.v] = s.to
			}
			a.fill(slotOf, len(a.loads))
			if recounted := a.value(a.q) - before; !testutil.Near(recounted, gain) {
				t.Fatalf("seed %d: %v gains %v, not %v", seed, m, recounted, gain)
			}
		}
	}
}
