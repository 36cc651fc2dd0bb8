package lp_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
	gonum "gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/lp"
	"github.com/cellwright/cellwright/testutil"
)

// margin is well above the solver's tolerances, and far below any true difference in these models.
const margin = 1e-7

// randomModel has small whole coefficients, and so many degenerate vertices.
func randomModel(rng *rand.Rand, columns, rows int) *lp.Model {
	m := &lp.Model{}
	point := make([]float64, columns)
	for j := range point {
		low := float64(rng.IntN(3) - 1)
		point[j] = low + float64(rng.IntN(2))
		m.AddColumn(lp.Column{
			Name:    fmt.Sprint("x", j),
			Cost:    float64(rng.IntN(19) - 9),
			Low:     low,
			High:    low + 3,
			Integer: rng.IntN(3) > 0,
		})
	}
	for range rows {
		var row lp.Row
		for j := range point {
			if rng.IntN(2) == 0 {
				row.Terms = append(row.Terms, lp.Term{Index: j, Value: float64(rng.IntN(9) - 3)})
			}
		}
		at := row.Activity(point)
		if rng.IntN(12) == 0 {
			at += 7 // which often leaves nothing feasible
		}
		row.Low = -lp.Inf
		if rng.IntN(2) == 0 {
			row.Low = at - float64(rng.IntN(2))
		}
		row.High = at + float64(rng.IntN(2))
		m.Rows = append(m.Rows, row)
	}
	return m
}

// checkOptimal holds a solution to the rows, and its cost to the dual bound.
func checkOptimal(t *testing.T, name string, m *lp.Model, s *lp.Simplex) {
	t.Helper()
	x := s.Values(nil)
	for i, row := range m.Rows {
		if at := row.Activity(x); at < row.Low-margin || at > row.High+margin {
			t.Fatalf("%s: row %d is at %v, outside %v to %v", name, i, at, row.Low, row.High)
		}
	}
	for j, c := range m.Columns {
		if x[j] < c.Low-margin || x[j] > c.High+margin {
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
			want := cold.Solve()
			if status != want || status != lp.Optimal && status != lp.Infeasible {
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
				column := m.AddColumn(lp.Column{Cost: -5, High: 2})
				m.Rows[0].Terms = append(m.Rows[0].Terms, lp.Term{Index: column, Value: 1})
				warm.AddColumn(-5, 0, 2, []lp.Term{{Index: 0, Value: 1}})
			default:
				idle := make([]bool, len(m.Rows))
				for i := 1; i < len(idle); i++ {
					idle[i] = !warm.Binding(i)
				}
				warm.Remove(nil, idle)
				m.Rows = lp.Without(m.Rows, idle)
			}
		}
	}
}

func TestAgreesWithGonum(t *testing.T) {
	for seed := range uint64(100) {
		rng := rand.New(rand.NewPCG(seed, 1))
		n, rows := 2+rng.IntN(6), 1+rng.IntN(5)
		m := &lp.Model{}
		a := mat.NewDense(rows, n+rows, nil)
		costs := make([]float64, n+rows)
		sides := make([]float64, rows)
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
		s := lp.NewSimplex(m)
		status := s.Solve()
		if status != lp.Optimal || !testutil.Near(s.Objective(), want) {
			t.Errorf("seed %d: got %v, and gonum %v", seed, s.Objective(), want)
		}
	}
}

func TestAStoppedSolveKeepsAValidBound(t *testing.T) {
	for seed := range uint64(100) {
		m := randomModel(rand.New(rand.NewPCG(seed, 2)), 30, 20)
		whole, cut := lp.NewSimplex(m), lp.NewSimplex(m)
		pivots := int(seed % 20)
		cut.Spend = func(int) bool {
			pivots--
			return pivots >= 0
		}
		cut.Solve()
		status := whole.Solve()
		if status == lp.Optimal && cut.Bound() > whole.Objective()+margin {
			t.Errorf("seed %d: bound %v above the optimum %v", seed, cut.Bound(), whole.Objective())
		}
	}
}

// outcome is what branch and cut makes of a model, with no incumbent but its own.
type outcome struct {
	proved      bool
	best, bound float64
}

func branchAndCut(m *lp.Model) outcome {
	o := outcome{best: lp.Inf, bound: -lp.Inf}
	b := lp.Brancher{
		Model:     m,
		Incumbent: func() float64 { return o.best },
		Bound:     func(bound float64) { o.bound = max(o.bound, bound) },
		Accept: func(x []float64) {
			for j, c := range m.Columns {
				if c.Integer && math.Abs(x[j]-math.Round(x[j])) > margin {
					panic("a fractional solution was accepted")
				}
			}
			o.best = min(o.best, costOf(m, x))
		},
	}
	o.proved = b.Solve()
	o.bound = max(o.bound, b.LowerBound())
	return o
}

// costOf takes the integer columns at their whole values.
func costOf(m *lp.Model, x []float64) (cost float64) {
	for j, c := range m.Columns {
		if c.Integer {
			cost += c.Cost * math.Round(x[j])
		} else {
			cost += c.Cost * x[j]
		}
	}
	return cost
}

func TestBranchAndCutAgreesWithCBC(t *testing.T) {
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 3))
		m := randomModel(rng, 4+rng.IntN(14), 2+rng.IntN(8))
		got := branchAndCut(m)
		want, feasible := testutil.CBC(t, m)
		switch {
		case !got.proved, feasible != (got.best < lp.Inf), feasible != (got.bound < lp.Inf):
			t.Errorf("seed %d: %+v, and CBC finds it feasible: %v", seed, got, feasible)
		case feasible && !(testutil.Near(got.best, want) && testutil.Near(got.bound, want)):
			t.Errorf("seed %d: %+v, and CBC has %v", seed, got, want)
		}
	}
}

// enumerate returns the least cost of a model whose columns are all integer, given the first few.
func enumerate(m *lp.Model, x []float64) float64 {
	if len(x) == len(m.Columns) {
		for _, row := range m.Rows {
			if at := row.Activity(x); at < row.Low || at > row.High {
				return lp.Inf
			}
		}
		return costOf(m, x)
	}
	best := lp.Inf
	for value := m.Columns[len(x)].Low; value <= m.Columns[len(x)].High; value++ {
		best = min(best, enumerate(m, append(x, value)))
	}
	return best
}

func TestProofsHoldUnderHugeAndTinyCosts(t *testing.T) {
	cases, proofs := testutil.Cases(600), 0
	for seed := range uint64(cases) {
		rng := rand.New(rand.NewPCG(seed, 4))
		m := randomModel(rng, 3+rng.IntN(4), 1+rng.IntN(4))
		for j := range m.Columns {
			m.Columns[j].Integer = true
			m.Columns[j].Cost *= math.Pow10(rng.IntN(17) - 4)
		}
		got, want := branchAndCut(m), enumerate(m, nil)
		if got.bound > want && !solve.Near(got.bound, want, solve.RoundingTolerance) {
			t.Errorf("seed %d: the bound %v is above the optimum %v", seed, got.bound, want)
		}
		if got.proved {
			proofs++
			if !solve.Near(got.best, want, 2*lp.Tolerance) {
				t.Errorf("seed %d: it proves %v, and the optimum is %v", seed, got.best, want)
			}
		}
	}
	if proofs < cases*3/4 {
		t.Errorf("only %d of %d were proved", proofs, cases)
	}
}

func TestAnIncumbentDoesNotHideThatTheModelHasNoSolution(t *testing.T) {
	m := &lp.Model{}
	x := m.AddColumn(lp.Column{Cost: 1, High: 3, Integer: true})
	m.AddRow(1, 1, lp.Term{Index: x, Value: 2})
	b := lp.Brancher{Model: m, Incumbent: func() float64 { return 100 }, Accept: func([]float64) {}}
	b.Solve()
	if b.LowerBound() != lp.Inf {
		t.Errorf("the bound is %v, and no whole number is a half", b.LowerBound())
	}
}
