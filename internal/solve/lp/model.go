// Package lp solves small linear and integer programmes: a bounded simplex method
// that starts from its last basis, and branch and bound on top of it.
//
// It keeps the basis inverse dense, which suits the many quick re-solves of a
// few hundred rows that the exact methods need. No proof rests on its pivoting
// being accurate: [Simplex.Bound] and every claim of infeasibility are checked
// against the original data.
package lp

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"strconv"
)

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
	m.Rows = append(m.Rows, Row{low, high, terms})
}

// Activity is the row's value at x.
func (r Row) Activity(x []float64) float64 {
	sum := 0.0
	for _, t := range r.Terms {
		sum += t.Value * x[t.Index]
	}
	return sum
}

// WriteTo writes the model in free MPS.
func (m *Model) WriteTo(w io.Writer) (int64, error) {
	out := new(bytes.Buffer)
	for _, note := range m.Notes {
		fmt.Fprintf(out, "* %s\n", note)
	}
	fmt.Fprint(out, "NAME cellwright FREE\nROWS\n N cost\n")
	columns := make([][]Term, len(m.Columns))
	for i, row := range m.Rows {
		kind := "L"
		if row.Low == row.High {
			kind = "E"
		} else if row.High == Inf {
			kind = "G"
		}
		fmt.Fprintf(out, " %s r%d\n", kind, i)
		for _, t := range row.Terms {
			columns[t.Index] = append(columns[t.Index], Term{i, t.Value})
		}
	}
	fmt.Fprintln(out, "COLUMNS")
	for j, c := range m.Columns {
		if c.Integer {
			fmt.Fprintln(out, " m 'MARKER' 'INTORG'")
		}
		fmt.Fprintf(out, " %s cost %s\n", c.Name, exact(c.Cost))
		for _, t := range columns[j] {
			fmt.Fprintf(out, " %s r%d %s\n", c.Name, t.Index, exact(t.Value))
		}
		if c.Integer {
			fmt.Fprintln(out, " m 'MARKER' 'INTEND'")
		}
	}
	m.writeLimits(out)
	return out.WriteTo(w)
}

func (m *Model) writeLimits(out io.Writer) {
	fmt.Fprintln(out, "RHS")
	for i, row := range m.Rows {
		side := row.High
		if side == Inf {
			side = row.Low
		}
		fmt.Fprintf(out, " rhs r%d %s\n", i, exact(side))
	}
	fmt.Fprintln(out, "RANGES")
	for i, row := range m.Rows {
		if width := row.High - row.Low; width > 0 && width < Inf {
			fmt.Fprintf(out, " range r%d %s\n", i, exact(width))
		}
	}
	fmt.Fprintln(out, "BOUNDS")
	for _, c := range m.Columns {
		fmt.Fprintf(out, " LO bound %s %s\n UP bound %[1]s %[3]s\n", c.Name, exact(c.Low), exact(c.High))
	}
	fmt.Fprintln(out, "ENDATA")
}

func exact(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }
