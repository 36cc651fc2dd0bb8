// Package proof checks that a design is optimal, or that there is none, from a certificate. It shares
// no code with any solver and believes nothing that the certificate says: any certificate that
// passes is a proof. docs/proofs.md defines the format and the checks.
//
// The argument has three parts, which are best read in this order.
//
//  1. shop.go turns the rules into units of machines, and holds the design to the rules and limits.
//     traffic.go or grouping.go scores it in exact fractions.
//  2. weights.go restates "better than this design" in whole numbers. Each cell then has a value, a
//     design is worth the sum of its cells' values, and a better design would be worth some needed value.
//  3. tree.go shows that no design is worth that much. Each leaf of the certificate's tree has prices
//     under which the needed value is out of reach, unless some cell has a profit above a ceiling.
//     search.go, with the bounds in the files *_search.go, looks for such a cell.
//
// No decision rests on floating point. The search uses int64, on numbers whose sizes are checked
// beforehand so that no sum overflows: see [magnitude].
package proof

import (
	"context"
	"errors"
	"fmt"
	"math/big"
)

// MostMachines keeps the checker's tables of pairs to some tens of megabytes.
const MostMachines = 2000

// Verdict is the result of a check.
type Verdict struct {
	Verified bool
	Reason   string // why not

	// The rest is set if a design is verified.
	Objective *big.Rat // its exact score
	Bound     *big.Rat // no design has a better score; it is within a billionth of Objective
}

// Exact reports whether no design is better by any amount at all.
func (v Verdict) Exact() bool {
	return v.Verified && (v.Objective == nil || v.Bound.Cmp(v.Objective) == 0)
}

// problem is what differs between traffic and grouping.
type problem interface {
	// score holds a design to the problem's own limits, and works out what it costs.
	score(design []Cell) (score, error)
	// weigh takes the certificate's weights. The score is that of the design, or zero if there is none.
	weigh(c *Certificate, s score) (weighting, error)

	// mostCells limits the cells that have machines, in a design with at least so many that have none.
	mostCells(residual int) int
	// sideWorth checks the prices of a step that are the problem's own, and returns the most that a design can pay of them.
	sideWorth(step *Step, residual span, size *magnitude) (int64, error)
	// newPricer returns a pricer for one thread.
	newPricer() pricer
}

// Check checks a file on some threads. Its only error is that of a context that ended first.
func Check(ctx context.Context, f *File, threads int) (Verdict, error) {
	verdict, refusal := check(ctx, f, max(1, threads))
	if refusal == nil {
		return verdict, nil
	}
	if ctx.Err() != nil {
		return Verdict{}, ctx.Err()
	}
	return Verdict{Reason: refusal.Error()}, nil
}

func check(ctx context.Context, f *File, threads int) (Verdict, error) {
	s, err := newShop(f)
	if err != nil {
		return Verdict{}, err
	}
	p, err := pose(ctx, f, s)
	if err != nil {
		return Verdict{}, err
	}
	t := &tree{shop: s, problem: p, steps: f.Certificate.Steps, threads: threads}
	if f.Objective == nil {
		return checkNoDesign(ctx, f, t)
	}
	return checkOptimum(ctx, f, t)
}

func pose(ctx context.Context, f *File, s *shop) (problem, error) {
	switch f.Goal {
	case Traffic:
		return newTraffic(ctx, f, s)
	case Weighted, Efficacy:
		return newGrouping(f, s)
	default:
		return nil, fmt.Errorf("the goal %.40q is none of %s, %s and %s", f.Goal, Traffic, Weighted, Efficacy)
	}
}

// checkNoDesign checks the claim that no design keeps the rules and limits: none is worth even the least that one could be.
func checkNoDesign(ctx context.Context, f *File, t *tree) (Verdict, error) {
	if len(f.Design) > 0 {
		return Verdict{}, errors.New("the file has a design, and claims no objective for it")
	}
	weights, err := t.problem.weigh(&f.Certificate, score{})
	if err != nil {
		return Verdict{}, err
	}
	t.needed = weights.bestValue - weights.highestCost
	return Verdict{Verified: true}, t.check(ctx)
}

func checkOptimum(ctx context.Context, f *File, t *tree) (Verdict, error) {
	if err := t.shop.checkDesign(f.Design); err != nil {
		return Verdict{}, err
	}
	scored, err := t.problem.score(f.Design)
	if err != nil {
		return Verdict{}, err
	}
	if err := scored.checkClaim(*f.Objective); err != nil {
		return Verdict{}, err
	}
	verdict := Verdict{Verified: true, Objective: scored.objective}
	if scored.avoidable().Sign() <= 0 { // no design costs less than the fixed cost, so nothing is left to show
		verdict.Bound = scored.boundAt(scored.fixed)
		return verdict, nil
	}
	weights, err := t.problem.weigh(&f.Certificate, scored)
	if err != nil {
		return Verdict{}, err
	}
	needed, leastCost, err := weights.needed(scored)
	if err != nil {
		return Verdict{}, err
	}
	t.needed = needed
	verdict.Bound = scored.boundAt(leastCost)
	return verdict, t.check(ctx)
}
