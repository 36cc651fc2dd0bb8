package lagrange

import (
	"math"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

func unlimited(int) bool { return true }

// weightings draw the traffic of a link. Small whole numbers make many ties, which the dominance rules must survive.
var weightings = []func(*rand.Rand) float64{
	func(*rand.Rand) float64 { return 1 },
	func(rng *rand.Rand) float64 { return float64(1 + rng.IntN(4)) },
	func(rng *rand.Rand) float64 { return math.Ceil(math.Pow(10, 4*rng.Float64())) },
	func(rng *rand.Rand) float64 { return (1 + plants.AnyCost(rng)) / 3 },
}

// randomGraph has up to 12 units. The first is a hub. Some graphs have units of several machines, and rules.
func randomGraph(rng *rand.Rand) *Graph {
	n := 4 + rng.IntN(9)
	g := &Graph{Limit: 2 + rng.IntN(8), Size: slices.Repeat([]int{1}, n), Apart: make([][]int32, n), Links: make([][]Link, n)}
	weight := weightings[rng.IntN(len(weightings))]
	density := 0.15 + 0.6*rng.Float64()
	hasRules := rng.IntN(2) == 0
	for v := range int32(n) {
		if hasRules && rng.IntN(4) == 0 {
			g.Size[v] = 1 + rng.IntN(min(3, g.Limit))
		}
		for u := range v {
			if u == 0 && v%4 != 0 || rng.Float64() < density {
				w := weight(rng)
				g.Links[v] = append(g.Links[v], Link{To: u, Weight: w})
				g.Links[u] = append(g.Links[u], Link{To: v, Weight: w})
			}
			if hasRules && rng.IntN(15) == 0 {
				g.Apart[v] = append(g.Apart[v], u)
				g.Apart[u] = append(g.Apart[u], v)
			}
		}
	}
	return g
}

func unitsOf(set uint) (units []int32) {
	for ; set != 0; set &= set - 1 {
		units = append(units, int32(bits.TrailingZeros(set)))
	}
	return units
}

func fits(g *Graph, units []int32) bool {
	load := 0
	for _, v := range units {
		load += g.Size[v]
		if slices.ContainsFunc(g.Apart[v], func(u int32) bool { return slices.Contains(units, u) }) {
			return false
		}
	}
	return load <= g.Limit
}

func weightsInside(g *Graph, units []int32) (weights []float64) {
	for _, v := range units {
		for _, l := range g.Links[v] {
			if l.To < v && slices.Contains(units, l.To) {
				weights = append(weights, l.Weight)
			}
		}
	}
	return weights
}

// bestPartition goes through all subsets.
func bestPartition(g *Graph) (cells [][]int32) {
	sets := uint(1) << len(g.Size)
	inside := slices.Repeat([]float64{math.Inf(-1)}, int(sets))
	for set := range sets {
		if units := unitsOf(set); fits(g, units) {
			inside[set] = 0
			for _, weight := range weightsInside(g, units) {
				inside[set] += weight
			}
		}
	}
	most := make([]float64, sets)
	firstCell := make([]uint, sets)
	for set := uint(1); set < sets; set++ {
		most[set] = math.Inf(-1)
		for cell := set; cell != 0; cell = (cell - 1) & set {
			if kept := inside[cell] + most[set&^cell]; kept > most[set] {
				most[set], firstCell[set] = kept, cell
			}
		}
	}
	for set := sets - 1; set != 0; set &^= firstCell[set] {
		cells = append(cells, unitsOf(firstCell[set]))
	}
	return cells
}

// exactlyKept has no rounding error.
func exactlyKept(g *Graph, cells ...[]int32) *big.Rat {
	sum := new(big.Rat)
	for _, cell := range cells {
		for _, weight := range weightsInside(g, cell) {
			sum.Add(sum, new(big.Rat).SetFloat64(weight))
		}
	}
	return sum
}

// randomPrices are whole shares of each unit's traffic, from far too low to too high.
func randomPrices(rng *rand.Rand, g *Graph) []float64 {
	level := rng.Float64()
	price := make([]float64, len(g.Size))
	for v, links := range g.Links {
		for _, l := range links {
			price[v] += l.Weight
		}
		price[v] = math.Floor(price[v] * level * rng.Float64())
	}
	return price
}

func TestASweepRaisesEachPriceByJustTheGreatestProfit(t *testing.T) {
	for seed := range uint64(testutil.Cases(1500)) {
		rng := rand.New(rand.NewPCG(seed, 0))
		g := randomGraph(rng)
		price := randomPrices(rng, g)
		exhaustive := seed%3 != 0
		effort := 1e40
		if !exhaustive {
			effort = 300 * rng.Float64() / (1 + slices.Max(price))
		}
		s := newSweep(newPool(g, price, &meter{spend: unlimited}), effort)
		before := slices.Clone(s.price)
		s.run()

		breaksEven := make([]bool, len(price)) // by the unit of the cell that was admitted last
		for set := uint(1); set < 1<<len(price); set++ {
			units := unitsOf(set)
			if !fits(g, units) {
				continue
			}
			var profit int64
			for _, weight := range weightsInside(g, units) {
				profit += s.whole(weight)
			}
			last := units[0]
			for _, v := range units {
				profit -= s.price[v]
				if before[v] >= before[last] {
					last = v
				}
			}
			if profit > 0 {
				t.Fatalf("seed %d: the cell %v is left with a profit of %d", seed, units, profit)
			}
			breaksEven[last] = breaksEven[last] || profit == 0
		}
		for v := range price {
			if exhaustive && s.price[v] != before[v] && !breaksEven[v] {
				t.Errorf("seed %d: the price of unit %d rose by more than any cell called for", seed, v)
			}
		}
	}
}

func alone(g *Graph) (cells [][]int32) {
	for v := range int32(len(g.Size)) {
		cells = append(cells, []int32{v})
	}
	return cells
}

func checkPartition(t *testing.T, seed uint64, g *Graph, cells [][]int32) {
	t.Helper()
	units := slices.Sorted(slices.Values(slices.Concat(cells...)))
	misfit := slices.ContainsFunc(cells, func(cell []int32) bool { return !fits(g, cell) })
	if misfit || !slices.Equal(units, slices.Concat(alone(g)...)) {
		t.Fatalf("seed %d: %v is no allowed partition", seed, cells)
	}
}

func TestBoundsAndDivesEncloseTheBestPartitionClosely(t *testing.T) {
	const rounds = 40
	cases := testutil.Cases(200)
	tightBounds, bestDives := 0, 0
	for seed := range uint64(cases) {
		g := randomGraph(rand.New(rand.NewPCG(seed, 1)))
		optimum := exactlyKept(g, bestPartition(g)...)
		rng := solve.RNG(seed)
		r := New(g, alone(g), &rng, unlimited)
		bound := math.Inf(1)
		for round := range rounds + 1 {
			r.Improve(float64(round) / rounds)
			kept, _ := r.Bound()
			bound = min(bound, kept)
		}
		if new(big.Rat).SetFloat64(bound).Cmp(optimum) < 0 {
			t.Errorf("seed %d: the bound is %v, but a partition keeps %v", seed, bound, optimum)
		}
		if best, _ := optimum.Float64(); bound <= 1.02*best {
			tightBounds++
		}
		snapshot := r.Snapshot()
		cells := snapshot.Dive(&rng, unlimited)
		checkPartition(t, seed, g, cells)
		checkPartition(t, seed, g, snapshot.Redesign(cells, len(g.Size)/2, &rng, unlimited))
		if exactlyKept(g, cells...).Cmp(optimum) == 0 {
			bestDives++
		}
	}
	if tightBounds < cases*2/3 || bestDives < cases*2/3 {
		t.Errorf("of %d cases, only %d bounds are tight, and %d dives the best", cases, tightBounds, bestDives)
	}
}
