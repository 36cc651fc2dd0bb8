package traffic

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/cover"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

// audited holds both ways to list to enumeration, under all the prices, cuts and decisions that a proof brings.
// It lists no pool, so that the proof must go on asking.
type audited struct {
	*pricer
	t     *testing.T
	depth float64 // how far below the proof's floor to look

	searchesLeft     int
	withCuts, joined int // the searches that had some
}

func (a *audited) Fork() cover.Pricer { return a }

func (a *audited) List(q *cover.Query, floor float64, found func([]int32) bool) bool {
	if floor <= 0 {
		return false
	}
	a.searchesLeft--
	a.withCuts += min(1, len(q.Triples()))
	a.joined += min(1, a.n-len(q.Groups))
	spend := q.Spend
	q.Spend = func(int) bool { return true } // the proof must not end its search during the audit
	for k := range a.knapsacks(q) {
		lower := floor - a.depth
		profits := map[string]float64{}
		k.enumerate(nil, 0, k.base, func(set []int32, profit float64) {
			if profit > lower-q.Noise {
				profits[fmt.Sprint(set)] = profit
			}
		})
		a.compare("the lister", k.listByUpperPlane, lower, profits, q.Noise)
		a.compare("the peeler", k.listByPeeling, lower, profits, q.Noise)
	}
	q.Spend = spend
	return a.pricer.List(q, floor, found)
}

func (a *audited) compare(way string, list func(float64, func([]int32) bool) bool, floor float64, profits map[string]float64, noise float64) {
	times := map[string]int{}
	list(floor, func(set []int32) bool {
		times[fmt.Sprint(slices.Sorted(slices.Values(set)))]++
		return true
	})
	for set, count := range times {
		if _, wanted := profits[set]; !wanted || count > 1 {
			a.t.Fatalf("%s reported %s %d times (wanted: %v)", way, set, count, wanted)
		}
	}
	for set, profit := range profits {
		if profit > floor+noise && times[set] == 0 {
			a.t.Fatalf("%s missed %s, whose profit %v is above %v", way, set, profit, floor)
		}
	}
}

// enumerate visits every cell that adds later groups to a rising set.
func (k *knapsack) enumerate(set []int32, load int, profit float64, visit func([]int32, float64)) {
	first := int32(0)
	if len(set) > 0 {
		first = set[len(set)-1] + 1
	}
	if len(set) > 0 && load >= k.minSize {
		visit(set, profit)
	}
	for v := first; int(v) < k.n; v++ {
		clashes := slices.ContainsFunc(k.apart[v], func(u int32) bool { return slices.Contains(set, u) })
		if clashes || load+k.size[v] > k.limit {
			continue
		}
		gain := k.own[v] - k.q.Take(v)
		for _, u := range set {
			gain += k.weight(u, v)
		}
		k.enumerate(append(set, v), load+k.size[v], profit+gain, visit)
		k.q.Drop(v)
	}
}

func TestBothWaysToListEqualEnumeration(t *testing.T) {
	withCuts, joined := 0, 0
	for seed := range uint64(testutil.Cases(30)) {
		rng := rand.New(rand.NewPCG(seed, 4))
		machines, cellSize := 14+rng.IntN(5), 3+rng.IntN(4)
		if seed%15 == 0 {
			machines, cellSize = groupsPerBlock+5, 4
		}
		p := plants.Blocks(rng, machines, 3, 30, 0.45)
		if seed%5 == 1 {
			p = plants.Shop(rng, machines, 60, 6)
		}
		plants.AddRules(rng, p, int(seed%4))
		params := solve.Params{"max-cell-size": strconv.Itoa(cellSize), "min-cell-size": strconv.Itoa(1 + rng.IntN(2))}
		if seed%7 == 3 {
			plants.AddCells(rng, p, 4)
			params["max-moves"] = "9"
		}
		task, err := Problem.Prepare(solve.Request{Plant: p, Algorithm: "exact", Params: params})
		if err != nil {
			continue // the rules clash
		}
		b := newBoard(task.Instance.(*instance), task.NewSearch(solve.Limits{}, solve.Progress{}))
		m := b.model(b.g, 0)
		a := &audited{pricer: m.Pricer.(*pricer), t: t, depth: b.g.total / math.Pow(float64(machines), 1.5), searchesLeft: 200 / machines}
		m.Pricer = a
		m.Spend = func(int) bool { return a.searchesLeft >= 0 }
		m.Solve()
		withCuts += a.withCuts
		joined += a.joined
	}
	if withCuts == 0 || joined == 0 {
		t.Errorf("%d searches had cuts, and %d had joined groups", withCuts, joined)
	}
}
