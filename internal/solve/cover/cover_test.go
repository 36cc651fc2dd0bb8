package cover_test

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/cellwright/cellwright/internal/solve/cover"
)

const items, mostInCell = 9, 4

// table prices by looking at every subset. It never guesses, and charges the given work for each look.
type table struct {
	values [1 << items]float64
	work   int
}

func maskOf(set []int32) (mask int) {
	for _, item := range set {
		mask |= 1 << item
	}
	return mask
}

func (t *table) Cell(set []int32, _ []float64) (cover.Cell, bool) {
	return cover.Cell{Items: set, Value: t.values[maskOf(set)]}, len(set) <= mostInCell
}

func (*table) Guess(*cover.Query, [][]int32, int, func([]int32)) {}

func (t *table) List(q *cover.Query, floor float64, found func([]int32) bool) bool {
	for subset := 1; subset < 1<<len(q.Groups); subset++ {
		var groups []int32
		mask, price, allowed := 0, q.Fee, true
		for g := range int32(len(q.Groups)) {
			if subset>>g&1 == 1 {
				groups, mask, price = append(groups, g), mask|maskOf(q.Groups[g]), price+q.Price[g]+q.Take(g)
				allowed = allowed && maskOf(q.Apart[g])&subset == 0
			}
		}
		for _, g := range groups {
			q.Drop(g)
		}
		profitable := allowed && bits.OnesCount(uint(mask)) <= mostInCell && t.values[mask]-price > floor
		if !q.Spend(t.work) || profitable && !found(groups) {
			return false
		}
	}
	return true
}

// optimum is the best partition, by dynamic programming over subsets.
func (t *table) optimum() float64 {
	var best [1 << items]float64
	for set := 1; set < len(best); set++ {
		for cell := set; cell > 0; cell = (cell - 1) & set {
			if bits.OnesCount(uint(cell)) <= mostInCell {
				best[set] = max(best[set], t.values[cell]+best[set^cell])
			}
		}
	}
	return best[len(best)-1]
}

// Dear looks make every search a long one, which brings out the looser bounds that come first.
func TestProofsAndBoundsAgreeWithEnumeration(t *testing.T) {
	bounds := map[int]int{}
	for seed := range uint64(40) {
		for _, work := range []int{1, 1_000_000} {
			rng, p := rand.New(rand.NewPCG(seed, 0)), &table{work: work}
			for mask := range p.values {
				p.values[mask] = float64(rng.IntN(1 + 10*bits.OnesCount(uint(mask))))
			}
			incumbent, optimum := 0.0, p.optimum()
			m := cover.Model{
				Items: items, MinCells: 1, MaxCells: items, Pricer: p, Step: 1, Scale: 40 * items,
				Incumbent: func() float64 { return incumbent },
				Spend:     func(int) bool { return true },
				Accept: func(cells [][]int32) {
					value := 0.0
					for _, cell := range cells {
						value += p.values[maskOf(cell)]
					}
					incumbent = math.Max(incumbent, value)
				},
				Bound: func(bound float64) {
					if bounds[work]++; math.Max(bound, incumbent) < optimum {
						t.Errorf("seed %d: the bound %v is below the optimum %v", seed, bound, optimum)
					}
				},
			}
			if proved := m.Solve(); !proved || incumbent != optimum {
				t.Errorf("seed %d: got %v (proved: %v), want %v", seed, incumbent, proved, optimum)
			}
		}
	}
	if bounds[1_000_000] <= bounds[1] {
		t.Errorf("long searches gave %d bounds, and short ones %d; want more from the long ones", bounds[1_000_000], bounds[1])
	}
}
