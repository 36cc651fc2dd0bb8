package traffic

// The degree bound costs little at any size. A unit keeps at most as many links inside its cell
// as the cell has further places. Relax that limit with a multiplier t(v) ≥ 0 for each unit, and
// the traffic that any partition keeps inside is at most
//
//	Σ places(v)·t(v) + Σ max(0, weight(u, v) − t(u) − t(v)),
//
// where the second sum is over the pairs that fit in one cell. That holds for any multipliers.
// Good ones come from damped coordinate descent.

import "slices"

const (
	degreeSweeps = 12

	// Early sweeps move a multiplier only part of the way, or neighbours would overshoot each other.
	firstDegreeStep  = 0.4
	degreeStepGrowth = 0.1
)

// degreeBound is a lower limit on the cut of every partition, with the multipliers that give it.
func (g *graph) degreeBound(stopped func() bool) (bound float64, best []float64) {
	multipliers := make([]float64, g.n)
	best = make([]float64, g.n)
	var gains []float64
	leastKept := g.total
	for sweep := 0; sweep < degreeSweeps && !stopped(); sweep++ {
		step := min(1, firstDegreeStep+degreeStepGrowth*float64(sweep))
		kept := 0.0
		for v, links := range g.links {
			places := g.limit - g.size[v]
			gains = gains[:0]
			for _, l := range links {
				if l.weight > multipliers[l.to] && g.size[l.to] <= places {
					gains = append(gains, l.weight-multipliers[l.to])
				}
			}
			multipliers[v] += step * (bestMultiplier(gains, places) - multipliers[v])
			kept += float64(places) * multipliers[v]
			// Both ends of a link to an earlier unit now have this sweep's multipliers.
			for _, l := range links {
				if int(l.to) < v && g.size[l.to] <= places {
					kept += max(0, l.weight-multipliers[v]-multipliers[l.to])
				}
			}
		}
		if kept < leastKept {
			leastKept = kept
			copy(best, multipliers)
		}
	}
	return g.safeBound(g.total - leastKept), best
}

// bestMultiplier lies between the last gain that has a place and the first that has none. It sorts the gains.
func bestMultiplier(gains []float64, places int) float64 {
	if places == 0 || len(gains) <= places {
		return 0
	}
	slices.Sort(gains)
	lastPlaced := len(gains) - places
	return (gains[lastPlaced] + gains[lastPlaced-1]) / 2
}
