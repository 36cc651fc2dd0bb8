package lp

// The primal simplex method keeps the values within their bounds. Each pivot moves a variable
// whose reduced cost favours it until something reaches a bound, and the objective can only fall.
// The entering column is chosen by Devex weights, and the leaving row in two passes (Harris, 1973).

import "math"

// devexResetInterval is the number of pivots after which the weights have grown too far from the true norms.
const devexResetInterval = 500

// primal pivots from feasible values until no reduced cost is of use. The basis is known to be
// optimal only if that takes no pivot, since pivots may shift the bounds.
func (s *Simplex) primal(left *int) Status {
	stalled := 0
	for count := 0; ; count++ {
		if count%devexResetInterval == 0 {
			s.resetWeights()
		}
		entering := s.chooseEntering()
		switch {
		case entering == none && count == 0:
			return Optimal
		case entering == none:
			return unfinished
		}
		if !s.payForPivot(left) {
			return Stopped
		}
		s.computePivotColumn(entering)
		direction := s.direction(entering)
		position, step, target := s.primalRatioTest(direction)
		if width := s.high[entering] - s.low[entering]; width <= step {
			if width == Inf {
				return Unstable
			}
			s.flipBound(entering)
			continue
		}
		s.computePivotRow(position)
		s.updateWeights(position, entering)
		s.pivot(position, entering, direction*step, target)

		stalled++
		if step > Feasibility {
			stalled = 0
		} else if stalled == stallingPivots {
			s.perturbBounds()
			stalled = 0
		}
		if (count+1)%refreshInterval == 0 {
			s.refresh()
		}
	}
}

func (s *Simplex) resetWeights() {
	for v := range s.weights {
		s.weights[v] = 1
	}
}

// chooseEntering returns the variable whose weighted reduced cost promises the most, or none.
func (s *Simplex) chooseEntering() int {
	entering, best := none, 0.0
	for v, reduced := range s.reduced {
		if reduced < -s.costTolerance && s.x[v] < s.high[v] || reduced > s.costTolerance && s.x[v] > s.low[v] {
			if score := reduced * reduced / s.weights[v]; score > best && s.position[v] == nonbasic {
				entering, best = v, score
			}
		}
	}
	return entering
}

func (s *Simplex) updateWeights(position, entering int) {
	pivot := s.pivotColumn[position]
	weight := s.weights[entering] / (pivot * pivot)
	for _, t := range s.pivotRow {
		if w := t.Value * t.Value * weight; w > s.weights[t.Index] {
			s.weights[t.Index] = w
		}
	}
	s.weights[s.basis[position]] = max(1, weight)
}

// flipBound takes the variable of the pivot column to its other bound, and leaves the basis as it is.
func (s *Simplex) flipBound(v int) {
	other := s.low[v]
	if s.direction(v) > 0 {
		other = s.high[v]
	}
	s.move(v, other-s.x[v])
	s.x[v] = other
}

// primalRatioTest returns the position with the largest pivot among those that block nearly first,
// and the bound at which it leaves. The step is Inf if nothing blocks.
func (s *Simplex) primalRatioTest(direction float64) (position int, step, target float64) {
	limit := Inf
	for p, entry := range s.pivotColumn {
		if size := math.Abs(entry); size > smallestPivot {
			distance, _ := s.boundAhead(p, direction)
			limit = min(limit, (distance+Feasibility/2)/size)
		}
	}
	position, step = none, Inf
	largest := smallestPivot
	for p, entry := range s.pivotColumn {
		if size := math.Abs(entry); size > largest {
			if distance, bound := s.boundAhead(p, direction); distance/size <= limit {
				position, largest = p, size
				step = distance / size
				target = bound
			}
		}
	}
	return position, step, target
}

// boundAhead returns the bound that a basic variable nears as the entering one moves, and how far off it is.
func (s *Simplex) boundAhead(position int, direction float64) (distance, bound float64) {
	v := s.basis[position]
	if direction*s.pivotColumn[position] > 0 {
		return max(0, s.x[v]-s.low[v]), s.low[v]
	}
	return max(0, s.high[v]-s.x[v]), s.high[v]
}

// perturbBounds gives room to the basic variables that sit on a bound.
func (s *Simplex) perturbBounds() {
	for _, v := range s.basis {
		if s.x[v] < s.low[v]+boundPerturbation {
			s.low[v] = s.x[v] - boundPerturbation*s.jitter()
		}
		if s.x[v] > s.high[v]-boundPerturbation {
			s.high[v] = s.x[v] + boundPerturbation*s.jitter()
		}
	}
}
