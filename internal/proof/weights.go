package proof

// From exact costs to whole numbers.
//
// A design's cost is a fixed cost, plus a price for each thing that it incurs: a link that it cuts, a
// void, an exceptional element. The certificate gives each such thing a whole weight in place of
// its price. Let the rate be the least ratio of a price to its weight. Then every design has
//
//	cost ≥ fixed + rate × its weighted cost,
//
// whatever the weights are. So a lower limit on the weighted cost gives one on the true cost, and
// weights that were rounded badly can make a proof fail, but never make a false one pass.
// Every weighted cost is a multiple of the weights' greatest common divisor, the step.

import (
	"errors"
	"fmt"
	"math/big"
)

var (
	// tolerance is what "optimal" means: no design costs less by more than this share.
	tolerance = big.NewRat(1, 1e9)

	// claimTolerance is how far the claimed objective, which was added up in floating point, may be from the exact one.
	claimTolerance = big.NewRat(1, 1e10)
)

// score is what a design costs.
type score struct {
	objective *big.Rat
	cost      *big.Rat // the objective, unless that is a ratio
	fixed     *big.Rat // the part of the cost that every design has
	isRatio   bool     // the objective is an efficacy: a design is better just if it costs less, by however little
}

func (s score) checkClaim(claimed float64) error {
	exact := decimal(claimed)
	if exact == nil || !atMost(new(big.Rat).Abs(minus(exact, s.objective)), product(claimTolerance, s.objective)) {
		scored, _ := s.objective.Float64()
		return fmt.Errorf("the objective is given as %v, and the design scores %v", claimed, scored)
	}
	return nil
}

// avoidable is how much more than the fixed cost every design must be shown to cost.
func (s score) avoidable() *big.Rat {
	if s.isRatio {
		return minus(s.cost, s.fixed)
	}
	return minus(product(s.cost, minus(whole(1), tolerance)), s.fixed)
}

// boundAt is the best objective that is left possible once no design costs less than so much.
func (s score) boundAt(leastCost *big.Rat) *big.Rat {
	if atMost(s.cost, leastCost) {
		return s.objective
	}
	return leastCost
}

// weighting sums up a certificate's weights. A design's value is bestValue less its weighted cost.
type weighting struct {
	rate        *big.Rat // nil while no weight is positive
	step        int64
	bestValue   int64
	highestCost int64 // no weighted cost is above it
}

// add takes one weight, with the price that it stands for.
func (w *weighting) add(price *big.Rat, weight int64) error {
	if weight < 0 {
		return errors.New("a weight is negative")
	}
	if weight == 0 {
		return nil
	}
	w.step = gcd(w.step, weight)
	if ratio := quotient(price, whole(weight)); w.rate == nil || atMost(ratio, w.rate) {
		w.rate = ratio
	}
	return nil
}

// needed returns a value, and the least that any design costs if none is worth as much as that.
func (w *weighting) needed(s score) (value int64, leastCost *big.Rat, err error) {
	errMisfit := errors.New("the certificate's weights do not fit the data")
	if w.rate == nil || w.rate.Sign() == 0 {
		return 0, nil, errMisfit
	}
	step := whole(w.step)
	leastWeighted := product(step, roundUp(quotient(s.avoidable(), product(w.rate, step))))
	if !atMost(leastWeighted, whole(w.highestCost)) {
		return 0, nil, errMisfit
	}
	return w.bestValue - leastWeighted.Num().Int64() + w.step, plus(s.fixed, product(w.rate, leastWeighted)), nil
}
