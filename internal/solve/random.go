package solve

import (
	"math"
	"math/bits"
)

// Dice are quick random numbers for the inner loops of annealers: SplitMix64,
// which the compiler inlines.
type Dice uint64

// Dice returns those of one stream of the run's seed.
func (s *Search) Dice(stream int) Dice { return Dice(s.Rand(stream).Uint64()) }

func (d *Dice) next() uint64 {
	*d += 0x9e3779b97f4a7c15
	x := uint64(*d)
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	return (x ^ x>>27) * 0x94d049bb133111eb
}

// Below returns a number from 0 to n−1.
func (d *Dice) Below(n int) int {
	high, _ := bits.Mul64(d.next(), uint64(n))
	return int(high)
}

// Float returns a number in [0, 1).
func (d *Dice) Float() float64 { return float64(d.next()>>11) / (1 << 53) }

// Exponential has mean 1. An annealer takes a move that costs less than its temperature times this.
func (d *Dice) Exponential() float64 { return exponentials[d.next()>>52] }

var exponentials = func() (table [4096]float64) {
	for i := range table {
		table[i] = -math.Log((float64(i) + 0.5) / float64(len(table)))
	}
	return table
}()

// Temperature is that at which an annealer takes the given share of moves with these positive costs.
func Temperature(costs []float64, share float64) float64 {
	if len(costs) == 0 {
		return 1
	}
	low, high := math.Inf(1), 0.0
	for _, cost := range costs {
		low, high = min(low, cost/50), max(high, cost*50)
	}
	for range 24 {
		middle, taken := math.Sqrt(low*high), 0.0
		for _, cost := range costs {
			taken += math.Exp(-cost / middle)
		}
		if taken < share*float64(len(costs)) {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}
