package engine

// Random numbers are addressed, not drawn in turn: each is a hash of the seed, the
// replication, the part's name, the order's number and the step. So an order arrives at the
// same moment, and has the same luck at each step, in every design. These are the common
// random numbers that make a difference between two designs precise (Law, Simulation Modeling
// and Analysis, chapter 11). The hash is that of SplitMix64 (Steele, Lea and Flood, 2014).

import (
	"hash/fnv"

	"gonum.org/v1/gonum/stat/distuv"
)

// stream is an endless list of random numbers, each of which heads a stream of its own.
type stream uint64

// child returns the stream's nth entry.
func (s stream) child(n int) stream {
	x := uint64(s) + uint64(n+1)*0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return stream(x ^ x>>31)
}

// named returns the entry for a name, which does not depend on what other names there are.
func (s stream) named(name string) stream {
	hash := fnv.New64a()
	hash.Write([]byte(name))
	return (s ^ stream(hash.Sum64())).child(0)
}

// uniform returns the stream's nth entry as a number in [0, 1).
func (s stream) uniform(n int) float64 { return float64(int64(s.child(n)>>11)) / (1 << 53) }

const (
	// tableSlices is fine enough for interpolation to move the mean by less than 0.01%, and keeps a table in the first cache.
	tableSlices = 1024
	// tailSlices at the top of a table are too curved to interpolate.
	tailSlices = 16
	bodySlices = tableSlices - tailSlices
	tailShare  = float64(tailSlices) / tableSlices
)

// gamma is a gamma distribution of mean 1, sampled by inversion, so that one random number
// gives one time. The exact quantile takes microseconds, so it serves only the last draw in
// 4,096. The others are interpolated in two tables: one for the body, and a finer one for the tail.
type gamma struct {
	constant   bool
	exact      distuv.Gamma
	body, tail [bodySlices + 1]float64
}

// leastVariability is as good as constant, and the quantile function converges badly below it.
const leastVariability = 0.001

func newGamma(variability float64) *gamma {
	if variability < leastVariability {
		return &gamma{constant: true}
	}
	shape := 1 / (variability * variability)
	g := &gamma{exact: distuv.Gamma{Alpha: shape, Beta: shape}}
	for i := range g.body {
		share := float64(i) / tableSlices
		g.body[i] = g.exact.Quantile(share)
		g.tail[i] = g.exact.Quantile(1 - tailShare + tailShare*share)
	}
	// A narrow distribution has next to nothing near 0. Let the first slice have its true mean.
	meanOfFirst := tableSlices * g.lengthBiased().CDF(g.body[1])
	g.body[0] = max(0, 2*meanOfFirst-g.body[1])
	return g
}

// lengthBiased is the distribution of the interval in which a random moment falls.
func (g *gamma) lengthBiased() distuv.Gamma {
	return distuv.Gamma{Alpha: g.exact.Alpha + 1, Beta: g.exact.Beta}
}

// quantile returns the value below which a share of the distribution lies.
func (g *gamma) quantile(share float64) float64 {
	if g.constant {
		return 1
	}
	table := &g.body
	position := share * tableSlices
	if position >= bodySlices {
		table = &g.tail
		position = (position - bodySlices) / tailShare
	}
	if position >= bodySlices {
		return g.exact.Quantile(share)
	}
	slice := int(position)
	return table[slice] + (position-float64(slice))*(table[slice+1]-table[slice])
}

// residual is the time from a random moment to the next of a series of events with these
// gaps. A part's first order comes after it, so that the arrivals are steady from the start.
func (g *gamma) residual(luck stream) float64 {
	switch {
	case g.constant:
		return luck.uniform(0)
	case g.exact.Alpha == 1:
		return g.quantile(luck.uniform(0)) // the exponential distribution has no memory
	default:
		return luck.uniform(0) * g.lengthBiased().Quantile(luck.uniform(1))
	}
}
