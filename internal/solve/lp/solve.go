package lp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Status says how a solve ended.
type Status int

// The ends of a solve. Infeasible and Cutoff have been checked against the data.
const (
	Optimal    Status = iota
	Infeasible        // no point meets the rows and bounds
	Cutoff            // Bound has reached the cutoff
	Stopped           // by Spend, or by the limit on pivots
	Unstable          // rounding errors won; only Bound can be trusted
	again             // the working state must be refreshed
)

// stall is the number of pivots without progress after which a vertex is perturbed.
const stall = 20

// Solve minimises from the present basis.
func (s *Simplex) Solve() Status { return s.SolveWithin(Inf, math.MaxInt) }

// SolveWithin gives up once the optimum is proved to reach the cutoff, or after a number of pivots.
func (s *Simplex) SolveWithin(cutoff float64, pivots int) Status {
	allowed := 1000 + 50*len(s.vars)
	left := min(pivots, allowed)
	status := again
	for round := 0; status == again; round++ {
		s.unshift()
		s.refresh()
		switch {
		case round == 100:
			status = Unstable
		case s.mostInfeasible() >= 0:
			status = s.dual(cutoff, &left)
		case s.bestEntering(true) >= 0:
			status = s.primal(&left)
		default:
			status = Optimal
		}
	}
	if status == Stopped {
		if s.computeDuals(); left <= 0 && pivots > allowed {
			status = Unstable
		}
	}
	if s.Bound() >= cutoff && status != Infeasible { // Bound also mends the signs of the duals
		return Cutoff
	}
	return status
}

func (s *Simplex) mayPivot(left *int) bool {
	*left--
	return *left >= 0 && (s.Spend == nil || s.Spend(s.work))
}

// mostInfeasible chooses the leaving position by exact dual steepest edge, or -1.
func (s *Simplex) mostInfeasible() int {
	position, best := -1, 0.0
	for p, v := range s.basis {
		if excess := max(s.low[v]-s.x[v], s.x[v]-s.high[v]); excess > primalTolerance {
			if s.norms[p] == 0 {
				s.norms[p] = floats.Dot(s.inverse[p], s.inverse[p])
			}
			if score := excess * excess / s.norms[p]; score > best {
				position, best = p, score
			}
		}
	}
	return position
}

// dual pivots until the values are within their bounds. It shifts whatever cost stands in the way.
func (s *Simplex) dual(cutoff float64, left *int) Status {
	objective := 0.0
	for v := range s.vars {
		if s.place[v] < 0 && s.direction(v)*s.reduced[v] < 0 {
			s.shiftCost(v, 0)
		}
		objective += s.cost[v] * s.x[v]
	}
	for idle, count := 0, 1; ; count++ {
		position := s.mostInfeasible()
		if position < 0 {
			return again
		}
		if !s.mayPivot(left) {
			return Stopped
		}
		leaving := s.basis[position]
		target, side := s.high[leaving], 1.0
		if s.x[leaving] < s.low[leaving] {
			target, side = s.low[leaving], -1
		}
		s.computePivotRow(position)
		entering := s.dualRatio(side)
		if entering < 0 {
			return s.checkInfeasible(position, side)
		}
		if s.transform(entering); math.Abs(s.pivotColumn[position]) < smallestPivot/2 {
			s.invert()
			return again
		}
		if s.direction(entering)*s.reduced[entering] < 0 {
			s.shiftCost(entering, 0)
		}
		step := (s.x[leaving] - target) / s.pivotColumn[position]
		gain := step * s.reduced[entering]
		s.pivot(position, entering, step, target)
		if objective += gain; objective >= cutoff {
			if s.computeDuals(); s.Bound() >= cutoff {
				return Cutoff
			}
			cutoff = Inf
		}
		if idle++; gain > s.tolerance {
			idle = 0
		} else if idle == stall {
			s.perturbCosts()
			idle = 0
		}
		if count%200 == 0 {
			s.refresh()
		}
	}
}

// shiftCost changes a cost so that the variable's reduced cost favours its bound by the margin.
func (s *Simplex) shiftCost(v int, margin float64) {
	wanted := s.direction(v) * margin
	s.cost[v] += wanted - s.reduced[v]
	s.reduced[v] = wanted
}

func (s *Simplex) perturbCosts() {
	margin := 1e4 * max(s.tolerance, 1e-100)
	for v := range s.vars {
		if s.place[v] < 0 && s.low[v] < s.high[v] && s.direction(v)*s.reduced[v] < margin {
			s.shiftCost(v, margin*s.jitter())
		}
	}
}

// dualRatio is Harris's two-pass test: the largest pivot among the nearly smallest ratios.
func (s *Simplex) dualRatio(side float64) int {
	limit := Inf
	for _, t := range s.pivotRow {
		direction := s.direction(t.Index)
		if size := side * direction * t.Value; size > smallestPivot {
			if slack := max(0, direction*s.reduced[t.Index]) + s.tolerance; slack < limit*size {
				limit = slack / size
			}
		}
	}
	entering, largest := -1, smallestPivot
	for _, t := range s.pivotRow {
		direction := s.direction(t.Index)
		if size := side * direction * t.Value; size > largest && direction*s.reduced[t.Index] <= limit*size*(1+1e-12) {
			entering, largest = t.Index, size
		}
	}
	return entering
}

// checkInfeasible tests a row of the inverse as a Farkas certificate.
func (s *Simplex) checkInfeasible(position int, side float64) Status {
	ray := slices.Clone(s.inverse[position])
	floats.Scale(side, ray)
	switch {
	case s.lagrangian(ray, 0) > primalTolerance/10:
		return Infeasible
	case s.pivots == 0:
		return Unstable
	default:
		s.invert()
		return again
	}
}

// bestEntering chooses by Devex weights, which it may first reset, or returns -1.
func (s *Simplex) bestEntering(reset bool) int {
	entering, best := -1, 0.0
	for v, reduced := range s.reduced {
		if reset {
			s.weights[v] = 1
		}
		if reduced < -s.tolerance && s.x[v] < s.high[v] || reduced > s.tolerance && s.x[v] > s.low[v] {
			if score := reduced * reduced / s.weights[v]; score > best && s.place[v] < 0 {
				entering, best = v, score
			}
		}
	}
	return entering
}

// primal pivots from feasible values until no reduced cost is of use.
func (s *Simplex) primal(left *int) Status {
	for idle, count := 0, 1; ; count++ {
		entering := s.bestEntering(count%500 == 0)
		if entering < 0 {
			return again
		}
		if !s.mayPivot(left) {
			return Stopped
		}
		s.transform(entering)
		direction := s.direction(entering)
		position, step, target := s.primalRatio(direction)
		if width := s.high[entering] - s.low[entering]; width <= step {
			if width == Inf {
				return Unstable
			}
			s.move(entering, direction*width)
			if s.x[entering] = s.low[entering]; direction > 0 {
				s.x[entering] = s.high[entering]
			}
			continue
		}
		s.computePivotRow(position)
		weight := s.weights[entering] / (s.pivotColumn[position] * s.pivotColumn[position])
		for _, t := range s.pivotRow {
			if w := t.Value * t.Value * weight; w > s.weights[t.Index] {
				s.weights[t.Index] = w
			}
		}
		s.weights[s.basis[position]] = max(1, weight)
		s.pivot(position, entering, direction*step, target)
		if idle++; step > primalTolerance {
			idle = 0
		} else if idle == stall {
			s.perturbBounds()
			idle = 0
		}
		if count%200 == 0 {
			s.refresh()
		}
	}
}

func (s *Simplex) perturbBounds() {
	const margin = 1e-6
	for _, v := range s.basis {
		if s.x[v] < s.low[v]+margin {
			s.low[v] = s.x[v] - margin*s.jitter()
		}
		if s.x[v] > s.high[v]-margin {
			s.high[v] = s.x[v] + margin*s.jitter()
		}
	}
}

// primalRatio is Harris's test for the leaving position. The step is Inf if nothing blocks.
func (s *Simplex) primalRatio(direction float64) (position int, step, target float64) {
	room := func(p int) (distance, bound float64) {
		v := s.basis[p]
		if direction*s.pivotColumn[p] > 0 {
			return max(0, s.x[v]-s.low[v]), s.low[v]
		}
		return max(0, s.high[v]-s.x[v]), s.high[v]
	}
	limit := Inf
	for p, entry := range s.pivotColumn {
		if size := math.Abs(entry); size > smallestPivot {
			distance, _ := room(p)
			limit = min(limit, (distance+primalTolerance/2)/size)
		}
	}
	position, step = -1, Inf
	largest := smallestPivot
	for p, entry := range s.pivotColumn {
		if size := math.Abs(entry); size > largest {
			if distance, bound := room(p); distance/size <= limit {
				position, step, target, largest = p, distance/size, bound, size
			}
		}
	}
	return position, step, target
}
