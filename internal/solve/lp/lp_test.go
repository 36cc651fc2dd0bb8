package lp_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
	gonum "gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/cellwright/cellwright/internal/solve/lp"
	"github.com/cellwright/cellwright/testutil"
)

// randomModel has small whole coefficients, and so many degenerate vertices.
func randomModel(rng *rand.Rand, columns, rows int) *lp.Model {
	m := &lp.Model{}
	point := make([]float64, columns)
	for j := range point {
		low := float64(rng.IntN(3) - 1)
		point[j] = low + float64(rng.IntN(2))
		m.AddColumn(lp.Column{Name: fmt.Sprint("x", j), Cost: float64(rng.IntN(19) - 9), Low: low, High: low + 3, Integer: rng.IntN(3) > 0})
	}
	for range rows {
		var row lp.Row
		for j := range point {
			if rng.IntN(2) == 0 {
				row.Terms = append(row.Terms, lp.Term{Index: j, Value: float64(rng.IntN(9) - 3)})
			}
		}
		at := row.Activity(point) + float64(rng.IntN(12)/11*7)
		row.Low, row.High = at-[]float64{0, 1, lp.Inf, lp.Inf}[rng.IntN(4)], at+float64(rng.IntN(2))
		m.Rows = append(m.Rows, row)
	}
	return m
}

// checkOptimal holds a solution to the rows, and its cost to the dual bound.
func checkOptimal(t *testing.T, name string, m *lp.Model, s *lp.Simplex) {
	t.Helper()
	x := s.Values(nil)
	for i, row := range m.Rows {
		if at := row.Activity(x); at < row.Low-1e-7 || at > row.High+1e-7 {
			t.Fatalf("%s: row %d is at %v, outside %v to %v", name, i, at, row.Low, row.High)
		}
	}
	for j, c := range m.Columns {
		if x[j] < c.Low-1e-7 || x[j] > c.High+1e-7 {
			t.Fatalf("%s: column %d is at %v", name, j, x[j])
		}
	}
	if !testutil.Near(s.Objective(), s.Bound()) {
		t.Fatalf("%s: the objective is %v and the dual bound %v", name, s.Objective(), s.Bound())
	}
}

func TestWarmStartsAgreeWithColdOnesAndWithDuality(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 0))
		m := randomModel(rng, 2+rng.IntN(40), 1+rng.IntN(25))
		warm := lp.NewSimplex(m)
		for change := range 8 {
			name := fmt.Sprintf("seed %d, change %d", seed, change)
			cold := lp.NewSimplex(m)
			status := warm.Solve()
			if want := cold.Solve(); status != want || status != lp.Optimal && status != lp.Infeasible {
				t.Fatalf("%s: warm ends %v and cold %v", name, status, want)
			}
			if status == lp.Optimal {
				checkOptimal(t, name, m, warm)
				checkOptimal(t, name, m, cold)
			}
			warm = warm.Clone()
			switch j := rng.IntN(len(m.Columns)); rng.IntN(4) {
			case 0:
				m.Columns[j].High = m.Columns[j].Low + float64(rng.IntN(4))
				warm.SetBounds(j, m.Columns[j].Low, m.Columns[j].High)
			case 1:
				m.AddRow(-lp.Inf, 2, lp.Term{Index: j, Value: 2}, lp.Term{Index: (j + 1) % len(m.Columns), Value: 1})
				warm.AddRow(m.Rows[len(m.Rows)-1])
			case 2:
				m.Rows[0].Terms = append(m.Rows[0].Terms, lp.Term{Index: m.AddColumn(lp.Column{Cost: -5, High: 2}), Value: 1})
				warm.AddColumn(-5, 0, 2, []lp.Term{{Index: 0, Value: 1}})
			default:
				slack := make([]bool, len(m.Rows))
				for i := 1; i < len(slack); i++ {
					slack[i] = !warm.Binding(i)
				}
				warm.Remove(nil, slack)
				m.Rows = lp.Without(m.Rows, slack)
			}
		}
	}
}

func TestAgreesWithGonum(t *testing.T) {
	for seed := range uint64(100) {
		rng := rand.New(rand.NewPCG(seed, 1))
		n, rows := 2+rng.IntN(6), 1+rng.IntN(5)
		m, a := &lp.Model{}, mat.NewDense(rows, n+rows, nil)
		costs, sides := make([]float64, n+rows), make([]float64, rows)
		for j := range n {
			costs[j] = rng.Float64() - 0.8
			m.AddColumn(lp.Column{Cost: costs[j], High: 1000})
		}
		for i := range rows {
			var terms []lp.Term
			for j := range n {
				a.Set(i, j, 0.1+rng.Float64())
				terms = append(terms, lp.Term{Index: j, Value: a.At(i, j)})
			}
			sides[i] = 1 + rng.Float64()
			a.Set(i, n+i, 1)
			m.AddRow(-lp.Inf, sides[i], terms...)
		}
		want, _, err := gonum.Simplex(costs, a, sides, 0, nil)
		testutil.Must(t, err)
		if s := lp.NewSimplex(m); s.Solve() != lp.Optimal || !testutil.Near(s.Objective(), want) {
			t.Errorf("seed %d: got %v, and gonum %v", seed, s.Objective(), want)
		}
	}
}

func TestAStoppedSolveKeepsAValidBound(t *testing.T) {
	for seed := range uint64(100) {
		m := randomModel(rand.New(rand.NewPCG(seed, 2)), 30, 20)
		whole, cut := lp.NewSimplex(m), lp.NewSimplex(m)
		pivots := seed % 20
		cut.Spend = func(int) bool { pivots--; return pivots < 20 }
		if cut.Solve(); whole.Solve() == lp.Optimal && cut.Bound() > whole.Objective()+1e-9 {
			t.Errorf("seed %d: bound %v above the optimum %v", seed, cut.Bound(), whole.Objective())
		}
	}
}

func TestBranchAndBoundAgreesWithCBC(t *testing.T) {
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 3))
		m := randomModel(rng, 4+rng.IntN(14), 2+rng.IntN(8))
		best, bound := lp.Inf, -lp.Inf
		b := lp.Brancher{
			Model: m, Incumbent: func() float64 { return best }, Bound: func(limit float64) { bound = max(bound, limit) },
			Accept: func(x []float64) {
				cost := 0.0
				for j, c := range m.Columns {
					cost += c.Cost * x[j]
				}
				best = min(best, cost)
			},
		}
		proved := b.Solve()
		want, feasible := testutil.CBC(t, m)
		if !proved || feasible != (best < lp.Inf) || feasible && (!testutil.Near(best, want) || bound > want+1e-6) {
			t.Errorf("seed %d: proved %v, best %v, bound %v; CBC has %v, feasible %v", seed, proved, best, bound, want, feasible)
		}
	}
}
