package star

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

func unlimited(int) bool { return true }

// randomMatrix has two blocks, with much or little noise, and limits that may bind.
func randomMatrix(rng *rand.Rand) Matrix {
	machines := 3 + rng.IntN(5)
	m := Matrix{Machines: machines, MinCell: rng.IntN(3), MaxCell: 2 + rng.IntN(machines-1), MaxCells: 2 + rng.IntN(machines-1)}
	noise := 0.5 * rng.Float64()
	for part := range 1 + rng.IntN(12) {
		var visits []int32
		for machine := range machines {
			if (machine%2 == part%2) != (rng.Float64() < noise) {
				visits = append(visits, int32(machine))
			}
		}
		m.Visits = append(m.Visits, visits)
	}
	return m
}

// greatestValue gives each part its best cell, or none, in every partition of the machines that keeps the limits.
func greatestValue(m Matrix, q float64) float64 {
	greatest := math.Inf(-1)
	for cellOf, cells := range plants.Partitions(m.Machines) {
		sizes := make([]int, cells)
		for _, cell := range cellOf {
			sizes[cell]++
		}
		if cells > m.MaxCells || slices.Min(sizes) < m.MinCell || slices.Max(sizes) > m.MaxCell {
			continue
		}
		value := 0.0
		for _, machines := range m.Visits {
			worth := make([]float64, cells)
			for cell, size := range sizes {
				worth[cell] = -q * float64(size)
			}
			for _, machine := range machines {
				worth[cellOf[machine]]++
			}
			value += max(0, slices.Max(worth))
		}
		greatest = max(greatest, value)
	}
	return greatest
}

func TestNoMultipliersBringABoundBelowEnumeration(t *testing.T) {
	const rounds = 120
	cases := testutil.Cases(300)
	tight := 0
	for seed := range uint64(cases) {
		rng := rand.New(rand.NewPCG(seed, 0))
		m := randomMatrix(rng)
		q := []float64{0, 0.1, 0.3, 0.5, rng.Float64(), 1}[seed%6]
		optimum := greatestValue(m, q)
		r := New(m, q)
		least := math.Inf(1)
		for round := range rounds {
			if round%(rounds/2) == 0 {
				r.Divide(1+2*rng.Float64()*rng.Float64(), q)
			}
			bound, _ := r.Bound(q, unlimited)
			least = min(least, bound)
			r.Descend(0.3 * math.Pow(0.95, float64(round)))
		}
		if least < optimum {
			t.Errorf("seed %d: the bound is %v, but a grouping is worth %v", seed, least, optimum)
		}
		if least < 1.05*optimum {
			tight++
		}
	}
	if tight < cases/3 {
		t.Errorf("only %d of %d bounds are within 5%%", tight, cases)
	}
}

func TestACreditCoversEveryCountAndMeetsOne(t *testing.T) {
	const visits, noise = 9, 1e-12
	r := New(Matrix{Machines: visits, Visits: [][]int32{{0, 1, 2, 3, 4, 5, 6, 7, 8}}}, 0)
	for size := 1; size <= visits+1; size++ {
		for price := 0.0; price < visits+1; price += 0.1 {
			r.prices[0].value = price
			c := r.creditOf(0, band{size, size})
			leastExcess := math.Inf(1)
			for k := 1.0; k <= float64(min(size, visits)); k++ {
				leastExcess = min(leastExcess, c.single*k+c.pair*k*(k-1)/2-max(0, k-price))
			}
			if math.Abs(leastExcess) > noise {
				t.Errorf("size %d, price %v: the credit is %v from the nearest count", size, price, leastExcess)
			}
		}
	}
}

func TestSelectionAgreesWithSorting(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range testutil.Cases(500) {
		var partners []partner
		var gains []float64
		for range rng.IntN(30) {
			gain := float64(rng.IntN(12))
			partners = append(partners, partner{gain: gain})
			gains = append(gains, gain)
		}
		count := rng.IntN(len(gains) + 1)
		var kept []float64
		for _, p := range keepBest(partners, count) {
			kept = append(kept, p.gain)
		}
		slices.Sort(kept)
		slices.Sort(gains)
		if !slices.Equal(kept, gains[len(gains)-count:]) {
			t.Fatalf("the best %d of %v are not %v", count, gains, kept)
		}
	}
}
