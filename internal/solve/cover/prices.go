package cover

import (
	"slices"

	"github.com/cellwright/cellwright/internal/solve/lp"
)

// cut says that at most one chosen cell holds two or more of three items.
type cut [3]int32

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

// worth is the most that the rows can be worth at these prices. A design's value
// is at most that, plus the profits of its cells.
func (s *solver) worth(y prices) float64 {
	sum := 0.0
	for row, price := range y {
		if limits := s.limits(row); price > 0 {
			sum += price * limits.High
		} else if price < 0 {
			sum += price * limits.Low
		}
	}
	return sum
}

// Query is a pricing problem. Branching has joined some items, so it speaks of groups of them.
type Query struct {
	Groups [][]int32 // the items of each
	Apart  [][]int32 // for each group, those that may not share its cell
	Price  []float64 // of each group
	Fee    float64   // of a cell
	Side   []float64 // the price of each side row
	// Spend is [Model.Spend].
	Spend func(work int) bool

	cutsOf [][]membership
	charge []float64 // of each cut
	held   []int8    // the items of each cut that the set in hand holds
}

type membership struct {
	cut   int32
	items int8
}

// Toll is what the cuts would charge for adding a group to the set in hand.
func (q *Query) Toll(group int32) (toll float64) {
	for _, m := range q.cutsOf[group] {
		if held := q.held[m.cut]; held < 2 && held+m.items >= 2 {
			toll += q.charge[m.cut]
		}
	}
	return toll
}

// SureToll is the share of [Query.Toll] that holds whichever other groups join too.
func (q *Query) SureToll(group int32) (toll float64) {
	for _, m := range q.cutsOf[group] {
		if q.held[m.cut] == 1 {
			toll += q.charge[m.cut] * float64(m.items) / 2
		}
	}
	return toll
}

// HasCuts reports whether any toll can be more than 0.
func (q *Query) HasCuts() bool { return len(q.charge) > 0 }

// Take adds a group to the set in hand, and returns its toll.
func (q *Query) Take(group int32) float64 {
	toll := q.Toll(group)
	for _, m := range q.cutsOf[group] {
		q.held[m.cut] += m.items
	}
	return toll
}

// Drop undoes [Query.Take], and returns the toll that is saved.
func (q *Query) Drop(group int32) float64 {
	for _, m := range q.cutsOf[group] {
		q.held[m.cut] -= m.items
	}
	return q.Toll(group)
}

// query poses the node's pricing problem.
func (n *node) query(y prices) *Query {
	q := &Query{
		Groups: n.groups, Apart: make([][]int32, len(n.groups)), Price: make([]float64, len(n.groups)),
		Fee: y[n.countRow()], Side: n.sidePrices(y), Spend: n.spend, cutsOf: make([][]membership, len(n.groups)),
	}
	for item, group := range n.groupOf {
		q.Price[group] += y[item]
	}
	for _, pair := range n.apart {
		a, b := n.groupOf[pair[0]], n.groupOf[pair[1]]
		q.Apart[a], q.Apart[b] = append(q.Apart[a], b), append(q.Apart[b], a)
	}
	for k, c := range n.cuts {
		if y[n.firstCut()+k] <= 0 {
			continue
		}
		index := int32(len(q.charge))
		q.charge = append(q.charge, y[n.firstCut()+k])
		for _, item := range c {
			list := &q.cutsOf[n.groupOf[item]]
			if last := len(*list) - 1; last >= 0 && (*list)[last].cut == index {
				(*list)[last].items++
			} else {
				*list = append(*list, membership{index, 1})
			}
		}
	}
	q.held = make([]int8, len(q.charge))
	return q
}

// items lists the items of some groups, in rising order.
func (q *Query) items(groups []int32) []int32 {
	items := make([]int32, 0, len(groups))
	for _, group := range groups {
		items = append(items, q.Groups[group]...)
	}
	slices.Sort(items)
	return items
}

// eachCut calls visit for the cuts that a set of items counts in.
func (n *node) eachCut(items []int32, visit func(cut int32)) {
	for _, item := range items {
		for _, k := range n.cutsOf[item] {
			if n.held[k]++; n.held[k] == 2 {
				visit(k)
			}
		}
	}
	for _, item := range items {
		for _, k := range n.cutsOf[item] {
			n.held[k] = 0
		}
	}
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
		charges := y[n.firstCut():]
		n.eachCut(c.Items, func(k int32) { profit -= charges[k] })
	}
	return profit
}

// fingerprint tells sets of items apart, but for a chance of 2⁻¹²⁸.
func fingerprint(items []int32) (f [2]uint64) {
	for _, item := range items {
		for k := range f {
			x := (f[k] + uint64(item) + 1) * [...]uint64{0x9e3779b97f4a7c15, 0xd1342543de82ef95}[k]
			x = (x ^ x>>31) * 0xbf58476d1ce4e5b9
			f[k] = x ^ x>>29
		}
	}
	return f
}
