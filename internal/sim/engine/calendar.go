package engine

import "math"

// calendar holds at most one time for each of its slots, and knows the earliest.
//
// It is a tournament tree (Knuth, The Art of Computer Programming, 5.4.1): the slots are the
// leaves, and each other node holds the lesser of its children. Times that are not negative
// are ordered as their bits are, so a node is one integer: a time, whose last few bits give
// way to the slot's number. A change then costs one integer minimum for each level, and has
// none of the unpredictable branches of a heap. The exact times are kept beside the tree.
type calendar struct {
	nodes []uint64 // the root is at 1, and the leaves are the second half
	times []float64
}

var never = math.Inf(1)

// newCalendar makes a calendar with no events, and at least so many slots.
func newCalendar(slots int) calendar {
	size := 2
	for size < slots {
		size *= 2
	}
	c := calendar{nodes: make([]uint64, 2*size), times: make([]float64, size)}
	for node := range c.nodes {
		c.nodes[node] = math.Float64bits(never)
	}
	for slot := range c.times {
		c.times[slot] = never
	}
	return c
}

func (c *calendar) slots() int { return len(c.times) }

// double makes room for as many slots again.
func (c *calendar) double() {
	larger := newCalendar(2 * c.slots())
	for slot, time := range c.times {
		larger.set(slot, time)
	}
	*c = larger
}

// set replaces a slot's time.
func (c *calendar) set(slot int, time float64) {
	c.times[slot] = time
	nodes := c.nodes
	slotBits := uint64(len(c.times) - 1)
	least := math.Float64bits(time)&^slotBits | uint64(slot)
	for node := len(c.times) + slot; node > 1; node >>= 1 {
		nodes[node] = least
		least = min(least, nodes[node^1])
	}
	nodes[1] = least
}

// earliest returns the next event, whose time is never if there is none.
func (c *calendar) earliest() (slot int, time float64) {
	slot = int(c.nodes[1]) & (len(c.times) - 1)
	return slot, c.times[slot]
}
