package solve_test

import (
	"context"
	"testing"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/testutil"
)

// counting is a problem whose objective is the number of cells.
type counting struct{}

func (counting) Terms() solve.Terms { return solve.Terms{Sense: solve.Minimise} }

func (counting) Evaluate(d design.Design) (design.Solution, error) {
	return design.Solution{Design: d, Objective: float64(len(d.Cells))}, nil
}

// offer claims an objective for a design of two cells.
func offer(s *solve.Search, claimed float64) {
	s.Offer(claimed, func() design.Design { return design.Design{Cells: make([]design.Cell, 2)} })
}

func run(ctx context.Context, limits solve.Limits, algorithm func(*solve.Search) solve.Stop) (solve.Result, error) {
	problem := &solve.Problem{
		Pose:       func(solve.Request) (solve.Instance, error) { return counting{}, nil },
		Algorithms: []solve.Algorithm{solve.NewAlgorithm("test", "", "", func(_ counting, s *solve.Search) solve.Stop { return algorithm(s) })},
	}
	return problem.Solve(ctx, solve.Request{Algorithm: "test"}, limits)
}

func TestAClaimThatTheEvaluatorContradictsIsAnError(t *testing.T) {
	for want, algorithm := range map[string]func(*solve.Search) solve.Stop{
		"claimed 1 for a design that scores 2": func(s *solve.Search) solve.Stop { offer(s, 1); return solve.Finished },
		"better than the claimed bound":        func(s *solve.Search) solve.Stop { offer(s, 2); s.Bound(3); return solve.Finished },
		`ended "proved"`:                       func(*solve.Search) solve.Stop { return solve.Proved },
		`ended "infeasible"`:                   func(s *solve.Search) solve.Stop { offer(s, 2); return solve.Infeasible },
	} {
		_, err := run(t.Context(), solve.Limits{}, algorithm)
		testutil.WantError(t, err, want)
	}
}

func TestASearchEndsForTheReasonThatStoppedIt(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	endless := func(s *solve.Search) solve.Stop {
		offer(s, 2)
		solve.Repeat(func() bool { return s.Spend(1) })
		return solve.Finished
	}
	for want, limits := range map[solve.Stop]solve.Limits{solve.NodeLimit: {Nodes: 5}, solve.TimeLimit: {Time: 1}, solve.Cancelled: {}} {
		ctx := t.Context()
		if want == solve.Cancelled {
			ctx = cancelled
		}
		r, err := run(ctx, limits, endless)
		if err != nil || r.Stop != want || r.Optimal() || r.Best.Objective != 2 {
			t.Errorf("ended %s (%v), want %s", r.Stop, err, want)
		}
	}
}

func TestADesignThatMeetsItsBoundIsProvedUnlessItsCertificateWasInterrupted(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	meets := func(s *solve.Search) solve.Stop {
		offer(s, 2)
		s.Bound(2)
		return solve.Finished
	}
	for certify, want := range map[bool]solve.Stop{false: solve.Proved, true: solve.Cancelled} {
		r, err := run(cancelled, solve.Limits{Certify: certify}, meets)
		if err != nil || r.Stop != want {
			t.Errorf("ended %s (%v), want %s", r.Stop, err, want)
		}
	}
}

// scaled is a problem whose every design scores one value.
type scaled float64

func (scaled) Terms() solve.Terms { return solve.Terms{Sense: solve.Minimise} }

func (value scaled) Evaluate(d design.Design) (design.Solution, error) {
	return design.Solution{Design: d, Objective: float64(value)}, nil
}

func TestAFalseBoundIsCaughtHoweverSmallTheObjective(t *testing.T) {
	for _, objective := range []float64{1e-12, 1, 1e13} {
		overclaim := func(_ scaled, s *solve.Search) solve.Stop {
			offer(s, objective)
			s.Bound(1.001 * objective)
			return solve.Finished
		}
		problem := &solve.Problem{
			Pose:       func(solve.Request) (solve.Instance, error) { return scaled(objective), nil },
			Algorithms: []solve.Algorithm{solve.NewAlgorithm("test", "", "", overclaim)},
		}
		_, err := problem.Solve(t.Context(), solve.Request{Algorithm: "test"}, solve.Limits{})
		testutil.WantError(t, err, "better than the claimed bound")
	}
}
