package cover

import (
	"math"

	"github.com/cellwright/cellwright/internal/solve/lp"
)

// prices are duals of the master, laid out as its rows are: the items, the number
// of cells, the side rows, and the cuts.
type prices []float64

func (s *solver) countRow() int  { return s.Items }
func (s *solver) firstSide() int { return s.Items + 1 }
func (s *solver) firstCut() int  { return s.Items + 1 + len(s.Side) }

func (s *solver) sidePrices(y prices) []float64 { return y[s.firstSide():s.firstCut()] }

// limits returns the range of a row of the master.
func (s *solver) limits(row int) Range {
	switch {
	case row < s.Items:
		return Range{1, 1}
	case row == s.countRow():
		return Range{float64(s.MinCells), float64(s.MaxCells)}
	case row < s.firstCut():
		return s.Side[row-s.firstSide()]
	default:
		return Range{-lp.Inf, 1}
	}
}

// worth is the most that the rows can be worth at these prices. It is infinite if a price has
// the sign of a limit that is absent, so no wrong sign can give a false bound.
func (s *solver) worth(y prices) float64 {
	sum := 0.0
	for row, price := range y {
		switch {
		case price > 0:
			sum += price * s.limits(row).High
		case price < 0:
			sum += price * s.limits(row).Low
		}
	}
	return sum
}

// magnitude is the size of the terms in any sum of values and prices, before they cancel.
// Rounding errors are in proportion to it, and not to the result.
func (s *solver) magnitude(y prices) float64 {
	sum := s.Scale
	for row, price := range y {
		activity := s.limits(row).High
		if activity == lp.Inf {
			activity = float64(s.Items)
		}
		sum += math.Abs(price) * max(1, activity)
	}
	return sum
}

// noise is the rounding error to allow for in one cell's profit.
func (s *solver) noise(y prices) float64 { return profitError * s.magnitude(y) }

// lagrangianBound limits the value of every design, if no cell has more than the given profit.
func (s *solver) lagrangianBound(y prices, greatestProfit float64) float64 {
	return s.worth(y) + float64(s.MaxCells)*greatestProfit + boundError*s.magnitude(y)
}

// profit is a cell's value less its price. Where that cannot exceed the floor, it
// returns some value that does not.
func (n *node) profit(c Cell, y prices, floor float64) float64 {
	profit := c.Value - y[n.countRow()]
	for _, item := range c.Items {
		profit -= y[item]
	}
	for _, t := range c.Side {
		profit -= t.Value * y[n.firstSide()+t.Index]
	}
	if profit > floor {
		cutDuals := y[n.firstCut():]
		n.eachCut(c.Items, func(k int32) { profit -= cutDuals[k] })
	}
	return profit
}

// fingerprint tells sets of items apart, but for a chance of 2⁻¹²⁸. It is two independent hashes.
func fingerprint(items []int32) (hashes [2]uint64) {
	for _, item := range items {
		hashes[0] = scramble((hashes[0] + uint64(item) + 1) * 0x9e3779b97f4a7c15)
		hashes[1] = scramble((hashes[1] + uint64(item) + 1) * 0xd1342543de82ef95)
	}
	return hashes
}

func scramble(x uint64) uint64 {
	x = (x ^ x>>31) * 0xbf58476d1ce4e5b9
	return x ^ x>>29
}
