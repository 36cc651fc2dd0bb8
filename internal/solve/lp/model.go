// Package lp solves small linear and integer programmes: a bounded simplex method
// that starts from its last basis, and branch and bound on top of it.
//
// It keeps the basis inverse dense, which suits the many quick re-solves of a
// few hundred rows that the exact methods need. No proof rests on its pivoting
// being accurate: [Simplex.Bound] and every claim of infeasibility are checked
// against the original data, with an allowance for the rounding of that check.
//
// A [Model] states a programme, a [Simplex] solves its relaxation, and a [Brancher]
// finds its best whole solution. The file certificate.go says why their bounds hold.
package lp

import "math"

// Inf stands for a bound that is absent.
var Inf = math.Inf(1)

// Term is a coefficient, by the index of its column in a row or of its row in a column.
type Term struct {
	Index int
	Value float64
}

// Row is the constraint Low ≤ Σ terms ≤ High.
type Row struct {
	Low, High float64
	Terms     []Term
}

// Column is a variable. Its bounds are finite.
type Column struct {
	Name      string // for MPS; no spaces
	Cost      float64
	Low, High float64
	Integer   bool
	Priority  int // a fractional column of a higher one is branched on first
}

// Model is an integer programme that minimises its cost.
type Model struct {
	Columns []Column
	Rows    []Row
	Notes   []string // comments for MPS
}

// AddColumn returns the new column's index.
func (m *Model) AddColumn(c Column) int {
	m.Columns = append(m.Columns, c)
	return len(m.Columns) - 1
}

// AddRow adds low ≤ Σ terms ≤ high.
func (m *Model) AddRow(low, high float64, terms ...Term) {
	m.Rows = append(m.Rows, Row{Low: low, High: high, Terms: terms})
}

// Activity is the row's value at x.
func (r Row) Activity(x []float64) float64 {
	sum := 0.0
	for _, t := range r.Terms {
		sum += t.Value * x[t.Index]
	}
	return sum
}
