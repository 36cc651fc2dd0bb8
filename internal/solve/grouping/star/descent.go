package star

// The multipliers follow the bound's subgradient. Their slopes differ by orders of magnitude, so each
// one's running mean is divided by its running size, as in Adam (Kingma and Ba, 2015). A step is then
// a share of the scale that the multiplier is known to have. No bound rests on this.

import "math"

// The shares of the running mean and of the running square that outlast a step.
const meanMemory, squareMemory = 0.7, 0.95

// multiplier is never negative.
type multiplier struct {
	value        float64
	slope        float64 // of the last bound
	mean, square float64 // of the slopes
}

func (m *multiplier) descend(step float64) {
	m.mean = meanMemory*m.mean + (1-meanMemory)*m.slope
	m.square = squareMemory*m.square + (1-squareMemory)*m.slope*m.slope
	m.slope = 0
	if m.square > 0 {
		m.value = max(0, m.value-step*m.mean/math.Sqrt(m.square))
	}
}

// noteSlopes adds those of a machine's star in a band.
func (r *Relaxation) noteSlopes(machine int32, j int) {
	b := r.bands[j]
	r.star(machine, j)
	r.fee.slope -= 1 / float64(b.most)
	r.shifts[j][machine].slope += float64(b.most - 1)
	for _, p := range r.partners {
		r.shifts[j][p.machine].slope--
		r.chosen[p.machine] = true
	}
	for _, part := range r.partsOf[machine] {
		pairs := 0.0
		for _, other := range r.Visits[part] {
			if r.chosen[other] {
				pairs++
			}
		}
		c := r.creditOf(part, b)
		r.prices[part].slope += c.singleSlope + c.pairSlope*pairs/2
	}
	for _, p := range r.partners {
		r.chosen[p.machine] = false
	}
}

// Descend moves each multiplier against the slopes of the last bound, by about a share of its scale. That
// is half a part's visits for its price, a machine's mean visits for the fee, and half of those for each partner for a shift.
func (r *Relaxation) Descend(share float64) {
	for part, machines := range r.Visits {
		r.prices[part].descend(share * float64(min(len(machines), r.MaxCell)) / 2)
	}
	meanVisits := float64(r.ones) / float64(r.Machines)
	r.fee.descend(share * meanVisits)
	for j, b := range r.bands {
		for machine := range r.shifts[j] {
			r.shifts[j][machine].descend(share * meanVisits / float64(2*b.most))
		}
	}
}
