package lp

// The inverse of the basis is kept as a dense matrix, and each pivot updates it by one step of
// Gauss-Jordan elimination. Errors gather with the updates, so they are measured, by the reduced
// costs of the basic variables, which should be zero, and the inverse is rebuilt when they show.

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// mostUpdates is the number of pivots after which the inverse is rebuilt even if no error shows.
const mostUpdates = 3000

// computePivotColumn sets pivotColumn to the inverse times a variable's column.
func (s *Simplex) computePivotColumn(v int) {
	terms := s.vars[v].terms
	for p, row := range s.inverse {
		s.pivotColumn[p] = dot(terms, row)
	}
}

// computePivotRow lists the entries of one row of the tableau, for the variables that can move.
func (s *Simplex) computePivotRow(position int) {
	s.pivotRow = s.pivotRow[:0]
	row := s.inverse[position]
	// Slices of a known length spare this loop, the hottest of all, its bounds checks.
	n := len(s.vars)
	positions, low, high := s.position[:n], s.low[:n], s.high[:n]
	for v := range s.vars {
		if positions[v] < 0 && low[v] < high[v] {
			if entry := dot(s.vars[v].terms, row); entry > negligible || entry < -negligible {
				s.pivotRow = append(s.pivotRow, Term{v, entry})
			}
		}
	}
}

// pivot moves the entering variable by step, until the leaving one is at the
// given value, and exchanges the two. pivotRow and pivotColumn must be theirs.
func (s *Simplex) pivot(position, entering int, step, leavesAt float64) {
	leaving := s.basis[position]
	s.move(entering, step)
	s.x[leaving] = leavesAt
	dualStep := s.reduced[entering] / s.pivotColumn[position]
	for _, t := range s.pivotRow {
		s.reduced[t.Index] -= dualStep * t.Value
	}
	s.reduced[entering] = 0
	s.reduced[leaving] = -dualStep
	s.exchange(position, entering)
}

// move changes the variable of the pivot column, and the basic ones with it.
func (s *Simplex) move(entering int, step float64) {
	s.x[entering] += step
	for p, v := range s.basis {
		s.x[v] -= step * s.pivotColumn[p]
	}
}

// exchange puts the variable of the pivot column at a position of the basis.
func (s *Simplex) exchange(position, v int) {
	pivotRow := s.inverse[position]
	floats.Scale(1/s.pivotColumn[position], pivotRow)
	s.norms[position] = 0
	for p, factor := range s.pivotColumn {
		if p != position && math.Abs(factor) > negligible {
			floats.AddScaled(s.inverse[p], -factor, pivotRow)
			s.norms[p] = 0
		}
	}
	s.position[s.basis[position]] = nonbasic
	s.position[v] = position
	s.basis[position] = v
	s.pivots++
}

// invert rebuilds the inverse from the logical basis, the sparsest columns first.
// A column that has become dependent on the others stays out.
func (s *Simplex) invert() {
	vacant := make([]bool, len(s.rows)) // the positions whose logical variables are to leave
	for i, v := range s.rows {
		vacant[i] = s.position[v] == nonbasic
	}
	var basic []int
	for _, v := range s.columns {
		if s.position[v] != nonbasic {
			basic = append(basic, v)
			s.position[v] = nonbasic
		}
	}
	slices.SortStableFunc(basic, func(a, b int) int { return len(s.vars[a].terms) - len(s.vars[b].terms) })
	for i, v := range s.rows {
		clear(s.inverse[i])
		s.inverse[i][i] = -1
		s.basis[i] = v
		s.position[v] = i
	}
	for _, v := range basic {
		s.computePivotColumn(v)
		position, largest := none, smallestPivot
		for p, entry := range s.pivotColumn {
			if vacant[p] && math.Abs(entry) > largest {
				position, largest = p, math.Abs(entry)
			}
		}
		if position != none {
			s.exchange(position, v)
			vacant[position] = false
		}
	}
	clear(s.norms)
	s.pivots = 0
}

// unshift sets the working costs and bounds to the true ones, and measures the programme.
func (s *Simplex) unshift() {
	s.resizeWorking()
	largestCost := 0.0
	// A pivot updates about a quarter of the inverse, and prices each variable that can move.
	s.work = len(s.rows) * len(s.rows) / 4
	for j := range s.vars {
		v := &s.vars[j]
		s.cost[j] = v.cost
		s.low[j], s.high[j] = v.low, v.high
		if v.low < v.high {
			s.work += 2 + len(v.terms)
			if math.Abs(v.cost) > largestCost {
				largestCost = math.Abs(v.cost)
			}
		}
	}
	s.costTolerance = max(optimality*largestCost, smallestCostTolerance)
}

func (s *Simplex) resizeWorking() {
	for _, byVariable := range []*[]float64{&s.cost, &s.low, &s.high, &s.reduced, &s.weights} {
		*byVariable = resize(*byVariable, len(s.vars))
	}
	for _, byRow := range []*[]float64{&s.duals, &s.norms, &s.pivotColumn, &s.residual} {
		*byRow = resize(*byRow, len(s.rows))
	}
	clear(s.norms)
}

// refresh recomputes all that pivots update, and first the inverse if it has drifted.
func (s *Simplex) refresh() {
	drift := s.computeDuals()
	if s.pivots > 0 && (drift > s.costTolerance || s.pivots > mostUpdates) {
		s.invert()
		s.computeDuals()
	}
	s.computeValues()
}

// computeValues puts each variable outside the basis on its nearer bound, and solves for the rest.
func (s *Simplex) computeValues() {
	clear(s.residual)
	for v, x := range s.x {
		if s.position[v] == nonbasic && x != s.low[v] {
			s.x[v] = s.low[v]
			if x-s.low[v] > s.high[v]-x {
				s.x[v] = s.high[v]
			}
		}
		if s.x[v] != 0 {
			for _, t := range s.vars[v].terms {
				s.residual[t.Index] -= t.Value * s.x[v]
			}
		}
	}
	// Correcting the old values, and not replacing them, refines them with each call.
	for p, v := range s.basis {
		s.x[v] += floats.Dot(s.inverse[p], s.residual)
	}
}

// computeDuals solves for the duals and the reduced costs, and returns their error.
func (s *Simplex) computeDuals() (drift float64) {
	clear(s.duals)
	for p, v := range s.basis {
		if s.cost[v] != 0 {
			floats.AddScaled(s.duals, s.cost[v], s.inverse[p])
		}
	}
	for v := range s.vars {
		s.reduced[v] = 0
		switch {
		case s.position[v] != nonbasic:
			drift = max(drift, math.Abs(s.cost[v]-dot(s.vars[v].terms, s.duals)))
		case s.low[v] < s.high[v]:
			s.reduced[v] = s.cost[v] - dot(s.vars[v].terms, s.duals)
		}
	}
	return drift
}

// direction is +1 for a variable that rests on its lower bound, and −1 on its upper.
func (s *Simplex) direction(v int) float64 {
	if s.x[v] <= s.low[v] {
		return 1
	}
	return -1
}
