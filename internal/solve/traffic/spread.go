package traffic

import (
	"math"
	"slices"
)

// looksPerWorkUnit is how many pairs can be valued for one unit of work.
const looksPerWorkUnit = 16

// pairValues is a pricing problem for cells of a fixed number of groups, in the whole numbers that peeler.go works with.
type pairValues struct {
	count   int
	rows    []lanes // for each group, the value of its pair with each other, plus raise
	raise   int64   // makes every value at least 0, as lanes need
	triples [][]refund
	bars    []groupSet // for each group, itself and those that must be apart from it
}

// refund is what a cut gives back to a cell that holds a group and two more. It is listed with those in both orders.
type refund struct {
	second, third int32
	refund        int64
}

// spread turns the profit above the floor, of a cell of count groups, into values of pairs and refunds of triples.
func (k *knapsack) spread(count int, floor float64) *pairValues {
	values := slices.Clone(k.dense)
	triples := k.q.Triples()
	for _, t := range triples {
		for _, v := range t.Groups {
			for _, u := range t.Groups {
				values[int(v)*k.n+int(u)] -= t.Price
			}
		}
	}
	// Each member bears its own gain, and an equal share of the base and the floor.
	shares := make([]float64, k.n)
	for v, own := range k.own {
		shares[v] = (own - k.q.CutCharge(int32(v)) + (k.base-floor)/float64(count)) / float64(count-1)
	}
	lowest, highest := 0.0, 0.0
	for v := range k.n {
		for u := range v {
			value := values[v*k.n+u] + shares[v] + shares[u] + k.q.Noise
			values[v*k.n+u] = value
			lowest = min(lowest, value)
			highest = max(highest, value)
		}
	}

	// A lane must hold a sum of count − 1 values. The raise and the rounding each add less than 1 to a value.
	const roundingRoom = 3
	span := highest - lowest
	for _, t := range triples {
		span = max(span, t.Price)
	}
	unit := max(span, k.q.Noise) / float64(laneLimit/(count-1)-roundingRoom)
	p := &pairValues{count: count, raise: int64(math.Ceil(-lowest / unit)), triples: make([][]refund, k.n)}
	for v := range int32(k.n) {
		p.rows = append(p.rows, newLanes(k.n))
		for u := range v {
			value := int64(math.Ceil(values[int(v)*k.n+int(u)]/unit)) + p.raise
			p.rows[v].add(u, value)
			p.rows[u].add(v, value)
		}
		p.bars = append(p.bars, newGroupSet(k.n))
		p.bars[v].add(v)
		for _, u := range k.apart[v] {
			p.bars[v].add(u)
		}
	}
	for _, t := range triples {
		amount := int64(math.Ceil(2 * t.Price / unit))
		for i, v := range t.Groups {
			a, b := t.Groups[(i+1)%triple], t.Groups[(i+2)%triple]
			p.triples[v] = append(p.triples[v], refund{a, b, amount}, refund{b, a, amount})
		}
	}
	return p
}
