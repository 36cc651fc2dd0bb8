package lp

import (
	"math"
	"slices"
)

// variable is a column, or the logical variable s of a row, written as a·x − s = 0.
type variable struct {
	terms     []Term
	cost      float64
	low, high float64
}

// Simplex is a linear programme with its basis. Rows, columns and bounds may
// change between solves. Its zero value is an empty programme.
type Simplex struct {
	// Spend is asked before each pivot, with a measure of its work, and may stop the solve.
	Spend func(work int) bool

	vars    []variable
	columns []int // the variable of each column
	rows    []int // the logical variable of each row

	basis   []int       // the variable at each position
	place   []int       // the position of each variable, or -1
	inverse [][]float64 // by position, then row
	x       []float64   // by variable
	pivots  int         // since the inverse was last rebuilt

	working
}

// working is what one solve derives. Its costs and bounds may be shifted, to get
// a start or to escape a degenerate vertex.
type working struct {
	cost, low, high []float64
	reduced         []float64
	duals           []float64
	norms           []float64 // of the inverse's rows; 0 if stale
	weights         []float64 // of Devex pricing
	pivotRow        []Term
	pivotColumn     []float64
	residual        []float64
	tolerance       float64 // on reduced costs
	work            int     // of one pivot
	noise           uint64
}

// NewSimplex returns the linear relaxation of a model.
func NewSimplex(m *Model) *Simplex {
	s := &Simplex{}
	for _, c := range m.Columns {
		s.AddColumn(c.Cost, c.Low, c.High, nil)
	}
	for _, row := range m.Rows {
		s.AddRow(row)
	}
	return s
}

// Clone returns an independent copy, with the same basis.
func (s *Simplex) Clone() *Simplex {
	c := &Simplex{Spend: s.Spend, vars: slices.Clone(s.vars), columns: slices.Clone(s.columns), rows: slices.Clone(s.rows)}
	for v := range c.vars {
		c.vars[v].terms = slices.Clip(c.vars[v].terms)
	}
	c.copyBasis(s)
	return c
}

// copyBasis takes the basis of a programme of the same shape.
func (s *Simplex) copyBasis(from *Simplex) {
	s.basis, s.place = append(s.basis[:0], from.basis...), append(s.place[:0], from.place...)
	s.x, s.pivots = append(s.x[:0], from.x...), from.pivots
	s.inverse = resize(s.inverse, len(from.inverse))
	for p, row := range from.inverse {
		s.inverse[p] = append(s.inverse[p][:0], row...)
	}
}

// Rows is the number of rows.
func (s *Simplex) Rows() int { return len(s.rows) }

func (s *Simplex) addVariable(v variable, x float64, place int) int {
	s.vars, s.x, s.place = append(s.vars, v), append(s.x, x), append(s.place, place)
	return len(s.vars) - 1
}

// AddColumn adds a column at its lower bound. It keeps the terms.
func (s *Simplex) AddColumn(cost, low, high float64, terms []Term) {
	s.columns = append(s.columns, s.addVariable(variable{slices.Clip(terms), cost, low, high}, low, -1))
}

// AddRow adds a row, whose logical variable joins the basis.
func (s *Simplex) AddRow(row Row) {
	i := len(s.rows)
	last := make([]float64, i+1)
	last[i] = -1
	for _, t := range row.Terms {
		v := s.columns[t.Index]
		s.vars[v].terms = append(s.vars[v].terms, Term{i, t.Value})
		if p := s.place[v]; p >= 0 {
			addScaled(last[:i], t.Value, s.inverse[p])
		}
	}
	for p := range s.inverse {
		s.inverse[p] = append(s.inverse[p], 0)
	}
	v := s.addVariable(variable{[]Term{{i, -1}}, 0, row.Low, row.High}, 0, i)
	s.rows, s.basis, s.inverse = append(s.rows, v), append(s.basis, v), append(s.inverse, last)
}

// Bounds returns a column's bounds.
func (s *Simplex) Bounds(column int) (low, high float64) {
	v := s.vars[s.columns[column]]
	return v.low, v.high
}

// SetBounds changes a column's bounds.
func (s *Simplex) SetBounds(column int, low, high float64) {
	v := &s.vars[s.columns[column]]
	v.low, v.high = low, high
}

// SetCost changes a column's cost.
func (s *Simplex) SetCost(column int, cost float64) { s.vars[s.columns[column]].cost = cost }

// Basic reports whether a column is in the basis.
func (s *Simplex) Basic(column int) bool { return s.place[s.columns[column]] >= 0 }

// Binding reports whether a row's logical variable is out of the basis.
func (s *Simplex) Binding(row int) bool { return s.place[s.rows[row]] < 0 }

// Remove deletes the marked columns, which must not be [Simplex.Basic], and the
// marked rows, which must not be [Simplex.Binding]. The rest keep their order.
// Either list of marks may be nil.
func (s *Simplex) Remove(columns, rows []bool) {
	gone, gonePlaces := make([]bool, len(s.vars)), make([]bool, len(s.basis))
	for j, marked := range columns {
		gone[s.columns[j]] = marked
	}
	for i, marked := range rows {
		if gone[s.rows[i]] = marked; marked {
			gonePlaces[s.place[s.rows[i]]] = true
		}
	}
	s.columns, s.rows, s.basis = Without(s.columns, columns), Without(s.rows, rows), Without(s.basis, gonePlaces)
	s.vars, s.x = Without(s.vars, gone), Without(s.x, gone)
	newVariable := renumbering(gone)
	for _, list := range [][]int{s.columns, s.rows, s.basis} {
		for k, v := range list {
			list[k] = newVariable[v]
		}
	}
	s.place = slices.Repeat([]int{-1}, len(s.vars))
	for p, v := range s.basis {
		s.place[v] = p
	}
	if !slices.Contains(rows, true) {
		return
	}
	s.inverse = Without(s.inverse, gonePlaces)
	for p := range s.inverse {
		s.inverse[p] = Without(s.inverse[p], rows)
	}
	newRow := renumbering(rows)
	for v := range s.vars {
		terms := make([]Term, 0, len(s.vars[v].terms)) // a clone may share the old ones
		for _, t := range s.vars[v].terms {
			if !rows[t.Index] {
				terms = append(terms, Term{newRow[t.Index], t.Value})
			}
		}
		s.vars[v].terms = terms
	}
}

// Without removes the marked elements in place, as [Simplex.Remove] does.
func Without[T any](list []T, marked []bool) []T {
	kept := list[:0]
	for k, element := range list {
		if marked == nil || !marked[k] {
			kept = append(kept, element)
		}
	}
	clear(list[len(kept):])
	return kept
}

func renumbering(gone []bool) []int {
	index, next := make([]int, len(gone)), 0
	for k := range gone {
		if index[k] = next; !gone[k] {
			next++
		}
	}
	return index
}

func resize[T any](list []T, n int) []T {
	return slices.Grow(list[:0], n)[:n]
}

// Value is a column's value after a solve.
func (s *Simplex) Value(column int) float64 { return s.x[s.columns[column]] }

// Values appends the values of all columns.
func (s *Simplex) Values(to []float64) []float64 {
	for _, v := range s.columns {
		to = append(to, s.x[v])
	}
	return to
}

// Objective is the cost of the present values.
func (s *Simplex) Objective() float64 {
	sum := 0.0
	for _, v := range s.columns {
		sum += s.vars[v].cost * s.x[v]
	}
	return sum
}

// Dual is a row's dual value after a solve: at most 0 for a row with no Low, and
// at least 0 for one with no High.
func (s *Simplex) Dual(row int) float64 { return s.duals[row] }

// ReducedCost is a column's cost less what [Simplex.Dual] charges for its terms.
func (s *Simplex) ReducedCost(column int) float64 {
	v := s.vars[s.columns[column]]
	return v.cost - dot(v.terms, s.duals)
}

// Bound is a lower limit on the optimum that follows from the duals alone, and so
// holds however a solve ended (Neumaier and Shcherbina, 2004).
func (s *Simplex) Bound() float64 { return s.lagrangian(s.duals, 1) }

// lagrangian is the least value of (weight·c − y·A)·x within the bounds, less what
// rounding can have added. It first takes from y the signs that no bound allows.
func (s *Simplex) lagrangian(y []float64, weight float64) float64 {
	for i, v := range s.rows {
		if y[i] > 0 && s.vars[v].low == -Inf || y[i] < 0 && s.vars[v].high == Inf {
			y[i] = 0
		}
	}
	sum, size := 0.0, 0.0
	for _, v := range s.vars {
		reduced, at := weight*v.cost-dot(v.terms, y), v.low
		if reduced < 0 {
			at = v.high
		}
		if reduced != 0 && at != 0 {
			sum, size = sum+reduced*at, size+(math.Abs(reduced)+math.Abs(weight*v.cost))*math.Abs(at)
		}
	}
	return sum - 1e-13*size
}

func dot(terms []Term, dense []float64) float64 {
	sum := 0.0
	for _, t := range terms {
		sum += t.Value * dense[t.Index]
	}
	return sum
}
