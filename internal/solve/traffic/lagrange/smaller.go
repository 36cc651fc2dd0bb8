package lagrange

// Deep in a rooted search there is little room left, and small sets keep far less traffic than their
// units cost. So a sweep also keeps, for each small room r, prices π_r ≤ π_(r+1) ≤ π under which no set
// of admitted units that fits in r has a profit. That makes the search's bound much tighter.
//
// When a unit has been given its price for one room, its price for the next smaller room starts well below
// that. While the rooted search finds a set with a profit, the set's units rise towards their prices for the
// larger room. That ends, because those prices will do, and they are taken whole if it would take too long.

import "math"

const (
	// largestSmallRoom limits the memory and the work that the prices of small rooms take.
	largestSmallRoom = 16

	// A unit's first price grows with the room to this power. Lower ones take longer to mend, and end no lower.
	smallPriceExponent = 0.75

	// extraRise is a share of the way that prices go beyond what one set calls for, since others are likely to follow.
	extraRise = 0.02

	// leastSmallSteps is allowed for a unit's price in one room, however cheap the unit is.
	leastSmallSteps = 10_000
)

// newSmallPrices has prices for each room from 0 up. Those of a room for one machine stay 0. A room that
// is nearly a whole cell has none, as they would cost more than they save.
func newSmallPrices(units, limit int) (prices [][]int64) {
	for room := 0; room <= min(largestSmallRoom, limit-2); room++ {
		prices = append(prices, make([]int64, units))
	}
	return prices
}

// priceSmallRooms follows the setting of a root's own price.
func (s *sweep) priceSmallRooms(root int32) {
	full := s.price
	larger, largerRoom := full, s.Limit
	steps := leastSmallSteps + s.stepsWorth(full[root])
	for room := len(s.smallPrices) - 1; room >= 2; room-- {
		s.price = s.smallPrices[room]
		s.price[root] = int64(float64(larger[root]) * math.Pow(float64(room)/float64(largerRoom), smallPriceExponent))
		if s.Size[root] <= room && !s.priceOut(root, room, larger, s.steps+steps) {
			copy(s.price, larger)
		}
		larger, largerRoom = s.price, room
	}
	s.price = full
}

// priceOut raises the prices in use until no set of the root that fits in a room has a profit. It
// reports whether it got there by the deadline.
func (s *sweep) priceOut(root int32, room int, larger []int64, deadline int64) bool {
	for s.search(root, room, 0, deadline-s.steps) {
		if len(s.bestCell) == 0 {
			return true
		}
		var headroom int64
		for _, v := range s.bestCell {
			headroom += larger[v] - s.price[v]
		}
		share := float64(s.best)/float64(headroom) + extraRise
		for _, v := range s.bestCell {
			rise := int64(math.Ceil(share * float64(larger[v]-s.price[v])))
			s.price[v] = min(larger[v], s.price[v]+rise)
		}
	}
	return false
}
