package lp

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cellwright/cellwright/internal/solve"
)

// nonbasic is the position of a variable that is not in the basis.
const nonbasic = -1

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

	basis    []int       // the variable at each position
	position []int       // of each variable, or nonbasic
	inverse  [][]float64 // by position, then row
	x        []float64   // by variable
	pivots   int         // since the inverse was last rebuilt

	working
}

// working is what one solve derives. Its costs and bounds may be shifted, to get
// a start or to escape a degenerate vertex.
type working struct {
	cost, low, high []float64
	reduced         []float64
	duals           []float64
	norms           []float64 // of the inverse's rows, squared; 0 if stale
	weights         []float64 // of Devex pricing
	pivotRow        []Term
	pivotColumn     []float64
	residual        []float64
	costTolerance   float64 // on reduced costs
	work            int     // of one pivot
	rng             solve.RNG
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
	c := &Simplex{
		Spend:   s.Spend,
		vars:    slices.Clone(s.vars),
		columns: slices.Clone(s.columns),
		rows:    slices.Clone(s.rows),
	}
	for v := range c.vars {
		c.vars[v].terms = slices.Clip(c.vars[v].terms) // shared until either adds a row
	}
	c.copyBasis(s)
	return c
}

// copyBasis takes the basis of a programme of the same shape.
func (s *Simplex) copyBasis(from *Simplex) {
	s.basis = append(s.basis[:0], from.basis...)
	s.position = append(s.position[:0], from.position...)
	s.x = append(s.x[:0], from.x...)
	s.pivots = from.pivots
	s.inverse = resize(s.inverse, len(from.inverse))
	for p, row := range from.inverse {
		s.inverse[p] = append(s.inverse[p][:0], row...)
	}
}

// Rows is the number of rows.
func (s *Simplex) Rows() int { return len(s.rows) }

func (s *Simplex) addVariable(v variable, x float64, position int) int {
	s.vars = append(s.vars, v)
	s.x = append(s.x, x)
	s.position = append(s.position, position)
	return len(s.vars) - 1
}

// AddColumn adds a column at its lower bound. It keeps the terms.
func (s *Simplex) AddColumn(cost, low, high float64, terms []Term) {
	column := variable{terms: slices.Clip(terms), cost: cost, low: low, high: high}
	s.columns = append(s.columns, s.addVariable(column, low, nonbasic))
}

// AddRow adds a row, whose logical variable joins the basis.
func (s *Simplex) AddRow(row Row) {
	i := len(s.rows)
	inverseRow := make([]float64, i+1)
	inverseRow[i] = -1
	for _, t := range row.Terms {
		v := s.columns[t.Index]
		s.vars[v].terms = append(s.vars[v].terms, Term{i, t.Value})
		if p := s.position[v]; p != nonbasic {
			floats.AddScaled(inverseRow[:i], t.Value, s.inverse[p])
		}
	}
	for p := range s.inverse {
		s.inverse[p] = append(s.inverse[p], 0)
	}
	logical := s.addVariable(variable{terms: []Term{{i, -1}}, low: row.Low, high: row.High}, 0, i)
	s.rows = append(s.rows, logical)
	s.basis = append(s.basis, logical)
	s.inverse = append(s.inverse, inverseRow)
}

// Bounds returns a column's bounds.
func (s *Simplex) Bounds(column int) (low, high float64) {
	v := &s.vars[s.columns[column]]
	return v.low, v.high
}

// SetBounds changes a column's bounds.
func (s *Simplex) SetBounds(column int, low, high float64) {
	v := &s.vars[s.columns[column]]
	v.low, v.high = low, high
}

// SetRowBounds changes a row's bounds. A side that was finite must stay so.
func (s *Simplex) SetRowBounds(row int, low, high float64) {
	v := &s.vars[s.rows[row]]
	v.low, v.high = low, high
}

// SetCost changes a column's cost.
func (s *Simplex) SetCost(column int, cost float64) { s.vars[s.columns[column]].cost = cost }

// Basic reports whether a column is in the basis.
func (s *Simplex) Basic(column int) bool { return s.position[s.columns[column]] != nonbasic }

// Binding reports whether a row's logical variable is out of the basis.
func (s *Simplex) Binding(row int) bool { return s.position[s.rows[row]] == nonbasic }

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
	v := &s.vars[s.columns[column]]
	return v.cost - dot(v.terms, s.duals)
}

func dot(terms []Term, dense []float64) float64 {
	sum := 0.0
	for _, t := range terms {
		sum += t.Value * dense[t.Index]
	}
	return sum
}

func resize[T any](list []T, n int) []T {
	return slices.Grow(list[:0], n)[:n]
}
