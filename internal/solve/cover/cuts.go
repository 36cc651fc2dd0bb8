package cover

// Subset-row cuts on three items (Jepsen, Petersen, Spoorendonk and Pisinger, 2008):
//
//	Σ x(c) over the cells that hold at least two of the items ≤ 1.
//
// Two such cells would have an item in common, so every partition keeps the cut, whichever
// three are chosen. With s(a, b) for the share of a cell that items have in common, its left
// side is s(a, b) + s(a, c) + s(b, c) − 2·s(a, b, c).

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/cellwright/cellwright/internal/solve/lp"
)

const (
	// leastViolation passes over cuts that would barely move the master.
	leastViolation = 0.02

	// One round adds this many cuts at most, spread over the items.
	cutsPerRound = 40
	cutsPerItem  = 2

	// Binding cuts slow the pricer and enlarge the basis, so no more are added beyond
	// cutsPerItem for each item and spareCuts more, or beyond mostCuts.
	spareCuts = 60
	mostCuts  = 400
)

// cut says that at most one chosen cell holds two or more of three items.
type cut [3]int32

// counts reports whether a cell, given by its rising items, is on the cut's left side.
func (c cut) counts(items []int32) bool {
	held := 0
	for _, item := range c {
		if _, has := slices.BinarySearch(items, item); has {
			held++
		}
	}
	return held >= 2
}

// eachCut calls visit for the cuts that a set of items counts in.
func (n *node) eachCut(items []int32, visit func(cut int32)) {
	for _, item := range items {
		for _, k := range n.cutsOf[item] {
			n.held[k]++
			if n.held[k] == 2 {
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

// addCuts replaces the cuts that no longer bind by the most violated ones, and
// reports whether there were any.
func (n *node) addCuts() bool {
	binding := 0
	idle := make([]bool, n.master.Rows())
	for row := n.firstCut(); row < len(idle); row++ {
		if n.master.Binding(row) {
			binding++
		} else {
			idle[row] = true
		}
	}
	if binding > min(cutsPerItem*n.Items+spareCuts, mostCuts) {
		return false
	}
	found := n.separate()
	if len(found) == 0 {
		return false
	}
	n.master.Remove(nil, idle)
	n.cuts = lp.Without(n.cuts, idle[n.firstCut():])
	for _, c := range found {
		n.addCut(c)
	}
	n.indexCuts()
	// The last proof's prices no longer fit the rows. It is emptied, and not nil, if there was one.
	n.proof = n.proof[:0:0]
	return true
}

func (n *node) addCut(c cut) {
	row := lp.Row{Low: -lp.Inf, High: 1}
	for k, cell := range n.cells {
		if c.counts(cell.Items) {
			row.Terms = append(row.Terms, lp.Term{Index: n.artificials + k, Value: 1})
		}
	}
	n.master.AddRow(row)
	n.cuts = append(n.cuts, c)
}

func (n *node) indexCuts() {
	n.cutsOf = make([][]int32, n.Items)
	n.held = make([]int8, len(n.cuts))
	for k, c := range n.cuts {
		for _, item := range c {
			n.cutsOf[item] = append(n.cutsOf[item], int32(k))
		}
	}
}

// commonShare returns a function for how much of a cell three items share.
func (n *node) commonShare() func(a, b, c int) float64 {
	var shares []float64
	within := make([][]uint64, n.Items) // the chosen cells that hold each item, as bits
	for item := range within {
		within[item] = make([]uint64, n.master.Rows()/64+1)
	}
	for c, share := range n.chosen {
		for _, item := range c.Items {
			within[item][len(shares)/64] |= 1 << (len(shares) % 64)
		}
		shares = append(shares, share)
	}
	return func(a, b, c int) (share float64) {
		for word := range within[a] {
			for all := within[a][word] & within[b][word] & within[c][word]; all != 0; all &= all - 1 {
				share += shares[64*word+bits.TrailingZeros64(all)]
			}
		}
		return share
	}
}

// violation is a cut with the excess of its left side.
type violation struct {
	cut
	excess float64
}

// separate chooses among the violated cuts, the most violated first.
func (n *node) separate() []cut {
	violated := n.violations()
	slices.SortStableFunc(violated, func(p, q violation) int { return cmp.Compare(q.excess, p.excess) })
	var cuts []cut
	uses := make([]int, n.Items)
	for _, v := range violated {
		if len(cuts) == cutsPerRound {
			break
		}
		if max(uses[v.cut[0]], uses[v.cut[1]], uses[v.cut[2]]) >= cutsPerItem {
			continue
		}
		cuts = append(cuts, v.cut)
		for _, item := range v.cut {
			uses[item]++
		}
	}
	return cuts
}

// violations tries every triple in which one item shares cells with both others.
func (n *node) violations() (violated []violation) {
	shared := n.sharing()
	common := n.commonShare()
	for a := range n.Items {
		var near []int
		for b, share := range shared[a*n.Items:][:n.Items] {
			if b != a && isFractional(share) {
				near = append(near, b)
			}
		}
		for i, b := range near {
			for _, c := range near[:i] {
				// A triple in which all three pairs share is met from each item, and taken from its first.
				repeated := shared[b*n.Items+c] > integrality && a > c
				excess := shared[a*n.Items+b] + shared[a*n.Items+c] + shared[b*n.Items+c] - 1
				if repeated || excess < leastViolation {
					continue
				}
				excess -= 2 * common(a, b, c)
				if excess >= leastViolation {
					violated = append(violated, violation{cut{int32(a), int32(b), int32(c)}, excess})
				}
			}
		}
	}
	return violated
}
