package traffic

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

func posedBoard(t testing.TB, request solve.Request) *board {
	t.Helper()
	task, err := Problem.Prepare(request)
	testutil.Must(t, err)
	return newBoard(task.Instance.(*instance), task.NewSearch(solve.Limits{}, solve.Progress{}))
}

// Ghosh et al., section 3.4, where R(C2) is 10 and not the printed 8.
func TestThePapersBound(t *testing.T) {
	weights := [][]float64{
		{0, 4, 6, 0, 0, 8},
		{4, 0, 4, 8, 10, 0},
		{6, 4, 0, 2, 8, 0},
		{0, 8, 2, 0, 12, 6},
		{0, 10, 8, 12, 0, 14},
		{8, 0, 0, 6, 14, 0},
	}
	g := &graph{n: 6, limit: 3, size: []int{1, 2, 2, 1, 1, 2}, apart: make([][]int32, 6), links: make([][]link, 6)}
	for i, row := range weights {
		for j, weight := range row {
			if weight > 0 {
				g.links[i] = append(g.links[i], link{int32(j), weight})
			}
		}
	}
	g.finish()
	if got := newState(g).bound(); got != 44.5 {
		t.Errorf("the bound is %v, want 44.5", got)
	}
}

func TestGeneratingANodeAllocatesNothing(t *testing.T) {
	p := plants.Blocks(rand.New(rand.NewPCG(1, 1)), 30, 4, 60, 0.2)
	search := newTree(posedBoard(t, solve.Request{Plant: p, Algorithm: "bdfs", Params: solve.Params{"max-cell-size": "10"}}))
	allocations := testing.AllocsPerRun(10, func() { search.stack, _ = search.expand(search.stack[:0], 0) })
	if allocations > 0 || len(search.stack) == 0 {
		t.Errorf("%v allocations for %d nodes", allocations, len(search.stack))
	}
}

func TestTheAnnealersSumsMatchAFullCount(t *testing.T) {
	for seed := range uint64(30) {
		rng := rand.New(rand.NewPCG(seed, 2))
		p := plants.Shop(rng, 20, 30, 5)
		plants.AddCells(rng, p, 4)
		b := posedBoard(t, solve.Request{Plant: p, Algorithm: "search", Params: solve.Params{"max-cell-size": "6", "min-cell-size": "2"}})
		a := newAnnealer(b, 0)
		if seed%2 == 0 {
			a.toward = nil // as in a large plant
		}
		a.start(solution{cellOf: b.g.alone(), cut: b.g.total})
		a.calibrate()
		for range 2000 {
			a.step(a.hot)
		}
		recounted := newAnnealer(b, 0)
		recounted.start(solution{cellOf: slices.Clone(a.slotOf), cut: b.g.total})
		if !testutil.Near(a.cut, recounted.cut) || a.faults != recounted.faults || a.used != recounted.used {
			t.Errorf("seed %d: cut %v, faults %d, cells %d; recounted %v, %d, %d",
				seed, a.cut, a.faults, a.used, recounted.cut, recounted.faults, recounted.used)
		}
	}
}
