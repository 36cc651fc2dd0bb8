package cover

import "slices"

// Query is a pricing problem. Branching has joined some items, so it speaks of groups of them.
//
// A cut charges its dual to any cell that holds two of its three items. The query follows the
// set of groups that the pricer has in hand, through [Query.Take] and [Query.Drop], to say what
// the cuts charge for one more.
type Query struct {
	Groups [][]int32 // the items of each
	Apart  [][]int32 // for each group, those that may not share its cell
	Price  []float64 // of each group
	Fee    float64   // the price of being a cell
	Side   []float64 // the price of each side row
	Noise  float64   // the rounding error to allow for in a profit
	// Spend is [Model.Spend].
	Spend func(work int) bool

	cutsOf   [][]membership // by group
	cutDuals []float64      // of the cuts that have a positive one
	held     []int8         // how many items of each such cut the set in hand holds

	share *share // of an exhaustive search
}

// Claim reports whether this thread is to search a subtree, which the set at its root names. Every
// thread must ask about the same subtrees in the same order, whichever of them it has searched.
func (q *Query) Claim(groups []int32) bool { return q.share.claim(groups) }

// Triple is a cut whose items are in three groups. It charges a cell that holds two or all of them.
type Triple struct {
	Groups [3]int32
	Price  float64
}

// Triples returns the cuts whose items are in three groups. Each other cut charges just the cells
// with one certain group, and so is in that group's [Query.CutCharge] while nothing is in hand.
func (q *Query) Triples() (triples []Triple) {
	groupsOf := make([][]int32, len(q.cutDuals))
	for group, memberships := range q.cutsOf {
		for _, m := range memberships {
			groupsOf[m.cut] = append(groupsOf[m.cut], int32(group))
		}
	}
	for k, groups := range groupsOf {
		if len(groups) == len(cut{}) {
			triples = append(triples, Triple{Groups: [3]int32(groups), Price: q.cutDuals[k]})
		}
	}
	return triples
}

// membership says how many of a cut's items a group has.
type membership struct {
	cut   int32
	items int8
}

// CutCharge is what the cuts would charge for adding a group to the set in hand.
func (q *Query) CutCharge(group int32) (charge float64) {
	for _, m := range q.cutsOf[group] {
		held := q.held[m.cut]
		if held < 2 && held+m.items >= 2 {
			charge += q.cutDuals[m.cut]
		}
	}
	return charge
}

// LeastCutCharge is the share of [Query.CutCharge] that holds whichever other groups join too.
// A cut with one item in hand has two outside and charges once, so each of them bears half.
func (q *Query) LeastCutCharge(group int32) (charge float64) {
	for _, m := range q.cutsOf[group] {
		if q.held[m.cut] == 1 {
			charge += q.cutDuals[m.cut] * float64(m.items) / 2
		}
	}
	return charge
}

// Take adds a group to the set in hand, and returns what the cuts charge for it.
func (q *Query) Take(group int32) float64 {
	charge := q.CutCharge(group)
	for _, m := range q.cutsOf[group] {
		q.held[m.cut] += m.items
	}
	return charge
}

// Drop undoes [Query.Take], and returns the charge that is saved.
func (q *Query) Drop(group int32) float64 {
	for _, m := range q.cutsOf[group] {
		q.held[m.cut] -= m.items
	}
	return q.CutCharge(group)
}

// query poses the node's pricing problem.
func (n *node) query(y prices) *Query {
	q := &Query{
		Groups: n.groups,
		Apart:  make([][]int32, len(n.groups)),
		Price:  make([]float64, len(n.groups)),
		Fee:    y[n.countRow()],
		Side:   n.sidePrices(y),
		Noise:  n.noise(y),
		Spend:  n.spend,
		cutsOf: make([][]membership, len(n.groups)),
	}
	for item, group := range n.groupOf {
		q.Price[group] += y[item]
	}
	for _, items := range n.apart {
		a, b := n.groupOf[items[0]], n.groupOf[items[1]]
		q.Apart[a] = append(q.Apart[a], b)
		q.Apart[b] = append(q.Apart[b], a)
	}
	for k, c := range n.cuts {
		if dual := y[n.firstCut()+k]; dual > 0 {
			q.addCut(c, dual, n.groupOf)
		}
	}
	q.held = make([]int8, len(q.cutDuals))
	return q
}

func (q *Query) addCut(c cut, dual float64, groupOf []int32) {
	index := int32(len(q.cutDuals))
	q.cutDuals = append(q.cutDuals, dual)
	for _, item := range c {
		group := groupOf[item]
		last := len(q.cutsOf[group]) - 1
		if last >= 0 && q.cutsOf[group][last].cut == index {
			q.cutsOf[group][last].items++
		} else {
			q.cutsOf[group] = append(q.cutsOf[group], membership{cut: index, items: 1})
		}
	}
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
