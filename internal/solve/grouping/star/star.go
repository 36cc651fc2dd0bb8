// Package star limits the value inside − q·area of every grouping of a matrix, however large.
//
// A part that visits k of the s machines of its cell is worth k − q·s. Give it any price μ ≥ 0, and let
// t = μ + q·s. Since a part is in one cell, a grouping is worth at most
//
//	Σ μ + Σ max(0, k − t), where the second sum is over all parts and all cells.
//
// Now choose α, β ≥ 0 for each part and each s, so that max(0, k − t) ≤ β·k + α·k(k − 1)/2 for every
// k that the part can have. That credits β to each of its machines in the cell, and α to each pair of
// them. A machine's star is its own credits and half of those of its s − 1 best pairs. The second sum is
// at most the sum over the machines of their greatest star of any size.
//
// Two more kinds of multiplier tighten that, and cancel in any grouping:
//
//   - A machine takes a shift λ ≥ 0 from each of its partners, for each size. Without it, every machine
//     would choose the few that most parts visit.
//   - Each cell pays a fee φ ≥ 0, shared among its machines, and the bound pays it back for the most cells.
//
// Large sizes are taken in bands, with the least t and the most partners of any size in the band. The
// bound holds for any multipliers, and all the more under rules and limits that it does not know.
// descent.go looks for good ones. Stars are to this problem what the bound of Gilmore and Lawler (1962,
// 1963) is to quadratic assignment.
package star

import "math"

// roundingError is the share of the size of its terms by which a computed bound is raised. A float64
// has 16 digits, and even a sum of ten million terms keeps nine of them.
const roundingError = 1e-8

// Matrix is the incidence, and the limits that the bound knows.
type Matrix struct {
	Machines         int
	Visits           [][]int32 // the machines of each part, each once
	MinCell, MaxCell int       // machines
	MaxCells         int       // that have a machine
}

// band is some sizes of a cell.
type band struct{ least, most int }

// Relaxation is the multipliers, and the scratch to evaluate them. Only one thread may use it at a time.
type Relaxation struct {
	Matrix
	partsOf [][]int32
	ones    int
	bands   []band
	q       float64

	prices []multiplier   // by part
	shifts [][]multiplier // by band and machine
	fee    multiplier

	pairs    []float64 // the credits of the machine in hand with each other one; all 0 between stars
	met      []int32   // those that are not 0
	partners []partner
	chosen   []bool
	steps    int
}

// partner is another machine of a star, with what it brings.
type partner struct {
	machine int32
	gain    float64
}

// New starts with prices that are about right for a weight q. It has no bands yet: see [Relaxation.Divide].
func New(m Matrix, q float64) *Relaxation {
	r := &Relaxation{
		Matrix:  m,
		partsOf: make([][]int32, m.Machines),
		prices:  make([]multiplier, len(m.Visits)),
		pairs:   make([]float64, m.Machines),
		chosen:  make([]bool, m.Machines),
	}
	const firstPrice = 1.0 / 3 // of the most that a part can be worth
	for part, machines := range m.Visits {
		for _, machine := range machines {
			r.partsOf[machine] = append(r.partsOf[machine], int32(part))
		}
		r.ones += len(machines)
		r.prices[part].value = firstPrice * (1 - q) * float64(min(len(machines), m.MaxCell))
	}
	return r
}

// Divide puts the sizes in bands, each of which starts a factor above the last. Narrow bands give a tighter
// bound, and take longer. Sizes at which voids outweigh all of any part's visits make one band.
func (r *Relaxation) Divide(factor, q float64) {
	longest := 0
	for _, machines := range r.Visits {
		longest = max(longest, len(machines))
	}
	former, formerShifts := r.bands, r.shifts
	r.bands, r.shifts = nil, nil
	for least := max(1, r.MinCell); least <= r.MaxCell; {
		most := min(r.MaxCell, max(least, int(factor*float64(least))-1))
		if q*float64(least) > float64(longest) {
			most = r.MaxCell
		}
		shifts := make([]multiplier, r.Machines)
		for j, b := range former {
			if b.least <= least && least <= b.most {
				copy(shifts, formerShifts[j])
			}
		}
		r.bands = append(r.bands, band{least, most})
		r.shifts = append(r.shifts, shifts)
		least = most + 1
	}
}

// Bound returns a limit on the value of every grouping, and notes its slopes for [Relaxation.Descend].
// It pays for its work with spend, and gives up if that says no.
func (r *Relaxation) Bound(q float64, spend func(nodes int) bool) (value float64, complete bool) {
	const stepsPerNode = 32 // which take about as long as an annealer's move
	r.q = q
	r.fee.slope = float64(r.MaxCells)
	value = r.fee.value * float64(r.MaxCells)
	for part := range r.prices {
		r.prices[part].slope = 1
		value += r.prices[part].value
	}
	magnitude := 2*value + r.fee.value*float64(r.Machines) + float64(r.ones)
	for machine := range int32(r.Machines) {
		greatest, bestBand := math.Inf(-1), 0
		for j := range r.bands {
			if star := r.star(machine, j); star > greatest {
				greatest, bestBand = star, j
			}
		}
		value += greatest
		magnitude += math.Abs(greatest)
		r.noteSlopes(machine, bestBand)
		if !spend(1 + r.steps/stepsPerNode) {
			return 0, false
		}
		r.steps = 0
	}
	return value + roundingError*magnitude, true
}

// credit is a part's β and α in some band, with their slopes in its price.
type credit struct {
	single, pair           float64
	singleSlope, pairSlope float64
}

// creditOf is the least that covers max(0, k − t). Below t = 1 that is exact for one machine and for two.
// From there on β is 0, and (k − t) / (k(k − 1)/2) rises up to k = ⌊2t⌋ and falls afterwards.
func (r *Relaxation) creditOf(part int32, b band) credit {
	t := r.prices[part].value + r.q*float64(b.least)
	most := float64(min(len(r.Visits[part]), b.most))
	switch {
	case t < 1:
		return credit{single: 1 - t, singleSlope: -1, pair: t, pairSlope: 1}
	case most <= t:
		return credit{}
	default:
		k := min(most, math.Floor(2*t))
		perPair := 2 / (k * (k - 1))
		return credit{pair: (k - t) * perPair, pairSlope: -perPair}
	}
}

// star is that of a machine in a band. It leaves the partners in r.partners.
func (r *Relaxation) star(machine int32, j int) (star float64) {
	b := r.bands[j]
	for _, part := range r.partsOf[machine] {
		c := r.creditOf(part, b)
		star += c.single
		if c.pair == 0 {
			continue
		}
		for _, other := range r.Visits[part] {
			if r.pairs[other] == 0 {
				r.met = append(r.met, other)
			}
			r.pairs[other] += c.pair
		}
		r.steps += len(r.Visits[part])
	}
	const stepsPerCredit, stepsPerPartner = 2, 4
	r.steps += stepsPerCredit*len(r.partsOf[machine]) + stepsPerPartner*len(r.met)

	places := b.most - 1
	r.partners = r.partners[:0]
	for _, other := range r.met {
		gain := r.pairs[other]/2 - r.shifts[j][other].value
		r.pairs[other] = 0
		if other != machine && gain > 0 {
			r.partners = append(r.partners, partner{other, gain})
		}
	}
	r.met = r.met[:0]
	r.partners = keepBest(r.partners, places)
	for _, p := range r.partners {
		star += p.gain
	}
	return star + float64(places)*r.shifts[j][machine].value - r.fee.value/float64(b.most)
}

// keepBest cuts a list down to those with the greatest gains, in no order. It is Hoare's selection (1961).
func keepBest(partners []partner, count int) []partner {
	if len(partners) <= count {
		return partners
	}
	for low, high := 0, len(partners)-1; low < high; {
		pivot := partners[count].gain
		i, j := low, high
		for i <= j {
			for partners[i].gain > pivot {
				i++
			}
			for partners[j].gain < pivot {
				j--
			}
			if i <= j {
				partners[i], partners[j] = partners[j], partners[i]
				i++
				j--
			}
		}
		if j < count {
			low = i
		}
		if count < i {
			high = j
		}
	}
	return partners[:count]
}
