package lp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	primalTolerance = 1e-9
	smallestPivot   = 1e-7
	negligible      = 1e-13
)

func addScaled(to []float64, factor float64, from []float64) { floats.AddScaled(to, factor, from) }

// transform sets pivotColumn to the inverse times a variable's column.
func (s *Simplex) transform(v int) {
	terms := s.vars[v].terms
	for p, row := range s.inverse {
		s.pivotColumn[p] = dot(terms, row)
	}
}

// exchange puts the variable that was last transformed at a position of the basis.
func (s *Simplex) exchange(position, v int) {
	pivotRow := s.inverse[position]
	floats.Scale(1/s.pivotColumn[position], pivotRow)
	s.norms[position] = 0
	for p, factor := range s.pivotColumn {
		if p != position && math.Abs(factor) > negligible {
			addScaled(s.inverse[p], -factor, pivotRow)
			s.norms[p] = 0
		}
	}
	s.place[s.basis[position]], s.place[v], s.basis[position] = -1, position, v
	s.pivots++
}

// invert rebuilds the inverse from the logical basis. A column that has become
// dependent on the others stays out.
func (s *Simplex) invert() {
	free := make([]bool, len(s.rows))
	for i, v := range s.rows {
		free[i] = s.place[v] < 0
	}
	var wanted []int
	for _, v := range s.columns {
		if s.place[v] >= 0 {
			wanted, s.place[v] = append(wanted, v), -1
		}
	}
	slices.SortStableFunc(wanted, func(a, b int) int { return len(s.vars[a].terms) - len(s.vars[b].terms) })
	for i, v := range s.rows {
		clear(s.inverse[i])
		s.inverse[i][i], s.basis[i], s.place[v] = -1, v, i
	}
	for _, v := range wanted {
		s.transform(v)
		position, size := -1, smallestPivot
		for p, value := range s.pivotColumn {
			if free[p] && math.Abs(value) > size {
				position, size = p, math.Abs(value)
			}
		}
		if position >= 0 {
			s.exchange(position, v)
			free[position] = false
		}
	}
	clear(s.norms)
	s.pivots = 0
}

// unshift sets the working costs and bounds to the true ones.
func (s *Simplex) unshift() {
	n, m := len(s.vars), len(s.rows)
	s.cost, s.low, s.high = resize(s.cost, n), resize(s.low, n), resize(s.high, n)
	s.reduced, s.weights = resize(s.reduced, n), resize(s.weights, n)
	s.duals, s.norms = resize(s.duals, m), resize(s.norms, m)
	s.pivotColumn, s.residual = resize(s.pivotColumn, m), resize(s.residual, m)
	clear(s.norms)
	largest := 0.0
	s.work = m * m / 4
	for v := range s.vars {
		each := &s.vars[v]
		s.cost[v], s.low[v], s.high[v] = each.cost, each.low, each.high
		if each.low < each.high {
			s.work += 2 + len(each.terms)
			if math.Abs(each.cost) > largest {
				largest = math.Abs(each.cost)
			}
		}
	}
	s.tolerance = 1e-11*largest + 1e-300
}

// computeValues puts each variable outside the basis on its nearer bound, and solves for the rest.
func (s *Simplex) computeValues() {
	clear(s.residual)
	for v, x := range s.x {
		if s.place[v] < 0 && x != s.low[v] {
			if s.x[v] = s.low[v]; x-s.low[v] > s.high[v]-x {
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
func (s *Simplex) computeDuals() (worst float64) {
	clear(s.duals)
	for p, v := range s.basis {
		if s.cost[v] != 0 {
			addScaled(s.duals, s.cost[v], s.inverse[p])
		}
	}
	for v := range s.vars {
		switch s.reduced[v] = 0; {
		case s.place[v] >= 0:
			worst = max(worst, math.Abs(s.cost[v]-dot(s.vars[v].terms, s.duals)))
		case s.low[v] < s.high[v]:
			s.reduced[v] = s.cost[v] - dot(s.vars[v].terms, s.duals)
		}
	}
	return worst
}

// refresh recomputes all that pivots update, and first the inverse if it has drifted.
func (s *Simplex) refresh() {
	if drift := s.computeDuals(); s.pivots > 0 && (drift > s.tolerance || s.pivots > 3000) {
		s.invert()
		s.computeDuals()
	}
	s.computeValues()
}

// computePivotRow lists the entries of one row of the tableau, for the variables that can move.
func (s *Simplex) computePivotRow(position int) {
	s.pivotRow = s.pivotRow[:0]
	row, place, low, high := s.inverse[position], s.place[:len(s.vars)], s.low[:len(s.vars)], s.high[:len(s.vars)]
	for v := range s.vars {
		if place[v] < 0 && low[v] < high[v] {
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
	s.reduced[entering], s.reduced[leaving] = 0, -dualStep
	s.exchange(position, entering)
}

func (s *Simplex) move(entering int, step float64) {
	s.x[entering] += step
	for p, v := range s.basis {
		s.x[v] -= step * s.pivotColumn[p]
	}
}

// direction is +1 for a variable that rests on its lower bound, and −1 on its upper.
func (s *Simplex) direction(v int) float64 {
	if s.x[v] <= s.low[v] {
		return 1
	}
	return -1
}

// jitter returns a repeatable number in [1, 2).
func (s *Simplex) jitter() float64 {
	s.noise = s.noise*6364136223846793005 + 1442695040888963407
	return 1 + float64(s.noise>>11)/(1<<53)
}
