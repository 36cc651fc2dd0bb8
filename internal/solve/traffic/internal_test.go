package traffic

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

func posed(t testing.TB, request solve.Request) (*instance, *solve.Search) {
	t.Helper()
	task, err := Problem.Prepare(request)
	testutil.Must(t, err)
	return task.Instance.(*instance), task.NewSearch(solve.Limits{}, solve.Progress{})
}

// Ghosh et al., section 3.4, where R(C2) is 10 and not the printed 8.
func TestThePapersBound(t *testing.T) {
	g := &graph{n: 6, limit: 3, size: []int{1, 2, 2, 1, 1, 2}, apart: make([][]int32, 6), links: make([][]link, 6)}
	for i, row := range [][]float64{{0, 4, 6, 0, 0, 8}, {4, 0, 4, 8, 10, 0}, {6, 4, 0, 2, 8, 0}, {0, 8, 2, 0, 12, 6}, {0, 10, 8, 12, 0, 14}, {8, 0, 0, 6, 14, 0}} {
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
	in, s := posed(t, solve.Request{Plant: plants.Blocks(rand.New(rand.NewPCG(1, 1)), 30, 4, 60, 0.2), Algorithm: "bdfs", Params: solve.Params{"max-cell-size": "10"}})
	search := &tree{board: newBoard(in, s), state: newState(in.graph()), upper: math.Inf(1)}
	if allocations := testing.AllocsPerRun(10, func() { search.stack, _ = search.expand(search.stack[:0], 0) }); allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func TestTheAnnealersSumsMatchAFullCount(t *testing.T) {
	for seed := range uint64(30) {
		rng := rand.New(rand.NewPCG(seed, 2))
		p := plants.Shop(rng, 20, 30, 5)
		plants.AddCells(rng, p, 4)
		in, s := posed(t, solve.Request{Plant: p, Algorithm: "search", Params: solve.Params{"max-cell-size": "6", "min-cell-size": "2"}})
		a := newAnnealer(newBoard(in, s), 0)
		if seed%2 == 0 {
			a.toward = nil
		}
		a.start(a.g.alone())
		a.calibrate()
		for range 2000 {
			a.step(a.hot)
		}
		cut, faults, used := a.cut, a.faults, a.used
		if a.start(slices.Clone(a.slotOf)); !testutil.Near(cut, a.cut) || faults != a.faults || used != a.used {
			t.Errorf("seed %d: cut %v, faults %d, cells %d; recounted %v, %d, %d", seed, cut, faults, used, a.cut, a.faults, a.used)
		}
	}
}

// The annealer finds the optimum of a small plant at once, which would hide a proof that closes too early.
func TestTheProofFindsTheOptimumUnaided(t *testing.T) {
	for seed := range uint64(testutil.Cases(40)) {
		rng := rand.New(rand.NewPCG(seed, 3))
		request := solve.Request{Plant: plants.Blocks(rng, 12+rng.IntN(5), 3, 25, 0.4), Algorithm: "bdfs", Params: solve.Params{"max-cell-size": strconv.Itoa(2 + rng.IntN(5))}}
		want, err := Problem.Solve(t.Context(), request, solve.Limits{Nodes: 1e9})
		testutil.Must(t, err)
		b := newBoard(posed(t, request))
		m := b.model(0, func(int) bool { return true })
		if m.Bound = func(kept float64) {
			if b.g.total-kept > want.Best.Objective {
				t.Errorf("seed %d: a bound of %v", seed, b.g.total-kept)
			}
		}; seed%2 == 0 {
			m.Pricer = testutil.Unlisted{Pricer: m.Pricer}
		}
		if !m.Solve() || b.cut != want.Best.Objective {
			t.Errorf("seed %d: ended at %v, and bdfs at %v", seed, b.cut, want.Best.Objective)
		}
	}
}
