package lp

// The dual simplex method keeps the reduced costs on their right sides. Each pivot takes a basic
// variable that is outside its bounds to the bound that it breaks, and the objective can only rise.
// The leaving row is chosen by steepest edge (Forrest and Goldfarb, 1992), and the entering column
// by the two passes of Harris (1973). A row that no column can mend shows that nothing is feasible.

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// dual pivots until the values are within their bounds. It shifts whatever cost stands in the way.
func (s *Simplex) dual(cutoff float64, left *int) Status {
	objective := s.makeDualFeasible()
	stalled := 0
	for count := 1; ; count++ {
		position := s.chooseLeaving()
		if position == none {
			return unfinished
		}
		if !s.payForPivot(left) {
			return Stopped
		}
		leaving := s.basis[position]
		target, side := s.brokenBound(leaving)
		s.computePivotRow(position)
		entering := s.dualRatioTest(side)
		if entering == none {
			return s.checkInfeasible(position, side)
		}
		s.computePivotColumn(entering)
		if math.Abs(s.pivotColumn[position]) < smallestPivot/2 { // the row and the column disagree
			s.invert()
			return unfinished
		}
		if s.direction(entering)*s.reduced[entering] < 0 {
			s.shiftCost(entering, 0)
		}
		step := (s.x[leaving] - target) / s.pivotColumn[position]
		gain := step * s.reduced[entering]
		s.pivot(position, entering, step, target)

		objective += gain
		if objective >= cutoff {
			s.computeDuals()
			if s.Bound() >= cutoff {
				return Cutoff
			}
			cutoff = Inf // the shifted costs mislead, so wait for the end
		}
		stalled++
		if gain > s.costTolerance {
			stalled = 0
		} else if stalled == stallingPivots {
			s.perturbCosts()
			stalled = 0
		}
		if count%refreshInterval == 0 {
			s.refresh()
		}
	}
}

// makeDualFeasible shifts the costs whose reduced costs are on the wrong side, and returns the objective.
func (s *Simplex) makeDualFeasible() (objective float64) {
	for v := range s.vars {
		if s.position[v] == nonbasic && s.direction(v)*s.reduced[v] < 0 {
			s.shiftCost(v, 0)
		}
		objective += s.cost[v] * s.x[v]
	}
	return objective
}

// chooseLeaving returns the position whose violation is the steepest, or none.
func (s *Simplex) chooseLeaving() int {
	position, best := none, 0.0
	for p, v := range s.basis {
		violation := max(s.low[v]-s.x[v], s.x[v]-s.high[v])
		if violation > Feasibility {
			if s.norms[p] == 0 {
				s.norms[p] = floats.Dot(s.inverse[p], s.inverse[p])
			}
			if score := violation * violation / s.norms[p]; score > best {
				position, best = p, score
			}
		}
	}
	return position
}

// brokenBound returns the bound that a variable is beyond, with −1 if it is the lower and +1 if the upper.
func (s *Simplex) brokenBound(v int) (bound, side float64) {
	if s.x[v] < s.low[v] {
		return s.low[v], -1
	}
	return s.high[v], 1
}

// dualRatioTest returns the variable with the largest pivot among the nearly smallest ratios, or none.
func (s *Simplex) dualRatioTest(side float64) int {
	limit := Inf
	for _, t := range s.pivotRow {
		direction := s.direction(t.Index)
		if size := side * direction * t.Value; size > smallestPivot {
			if room := max(0, direction*s.reduced[t.Index]) + s.costTolerance; room < limit*size {
				limit = room / size
			}
		}
	}
	limit *= 1 + ratioRounding
	entering, largest := none, smallestPivot
	for _, t := range s.pivotRow {
		direction := s.direction(t.Index)
		size := side * direction * t.Value
		if size > largest && direction*s.reduced[t.Index] <= limit*size {
			entering, largest = t.Index, size
		}
	}
	return entering
}

// checkInfeasible decides what it means that no column can mend a row.
func (s *Simplex) checkInfeasible(position int, side float64) Status {
	switch {
	case s.provesInfeasible(position, side):
		return Infeasible
	case s.pivots == 0: // the inverse is as accurate as it can be
		return Unstable
	default:
		s.invert()
		return unfinished
	}
}

// shiftCost changes a cost so that the variable's reduced cost favours its bound by the margin.
func (s *Simplex) shiftCost(v int, margin float64) {
	wanted := s.direction(v) * margin
	s.cost[v] += wanted - s.reduced[v]
	s.reduced[v] = wanted
}

// perturbCosts breaks the ties between reduced costs that are all but zero.
func (s *Simplex) perturbCosts() {
	margin := costPerturbation * s.costTolerance
	for v := range s.vars {
		if s.position[v] == nonbasic && s.low[v] < s.high[v] && s.direction(v)*s.reduced[v] < margin {
			s.shiftCost(v, margin*s.jitter())
		}
	}
}
