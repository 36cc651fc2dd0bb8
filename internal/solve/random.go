package solve

import (
	"math"
	"math/bits"
	"math/rand/v2"
)

// RNG is a random number generator for the inner loops of annealers. It is SplitMix64
// (Steele, Lea and Flood, 2014), which is small enough for the compiler to inline.
// Each thread needs its own.
type RNG uint64

// Rand returns a general generator for one stream of the run's seed.
func (b *Budget) Rand(stream int) *rand.Rand {
	return rand.New(rand.NewPCG(b.limits.Seed, uint64(stream)))
}

// RNG returns a quick generator for one stream of the run's seed.
func (b *Budget) RNG(stream int) RNG { return RNG(b.Rand(stream).Uint64()) }

func (r *RNG) next() uint64 {
	*r += 0x9e3779b97f4a7c15
	x := uint64(*r)
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	return (x ^ x>>27) * 0x94d049bb133111eb
}

// Below returns a number from 0 to n−1.
func (r *RNG) Below(n int) int {
	high, _ := bits.Mul64(r.next(), uint64(n))
	return int(high)
}

// Float returns a number in [0, 1).
func (r *RNG) Float() float64 { return float64(r.next()>>11) / (1 << 53) }

// Exponential returns an exponential variate of mean 1. An annealer takes a move that costs
// less than its temperature times this, which is Metropolis's rule without a call to exp.
func (r *RNG) Exponential() float64 { return exponentials[r.next()>>(64-exponentialBits)] }

// exponentialBits sizes the table of quantiles so that it stays in the processor's first cache.
const exponentialBits = 12

var exponentials = func() (quantiles [1 << exponentialBits]float64) {
	for i := range quantiles {
		quantiles[i] = -math.Log((float64(i) + 0.5) / float64(len(quantiles)))
	}
	return quantiles
}()
