package cover

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/cellwright/cellwright/internal/solve/lp"
)

// addCuts replaces the cuts that no longer bind by the most violated ones, and
// reports whether there were any.
func (n *node) addCuts() bool {
	binding := 0
	idle := make([]bool, n.master.Rows())
	for k := range n.cuts {
		if idle[n.firstCut()+k] = !n.master.Binding(n.firstCut() + k); !idle[n.firstCut()+k] {
			binding++
		}
	}
	if binding > min(2*n.Items+60, 400) {
		return false
	}
	found := n.separate()
	if len(found) == 0 {
		return false
	}
	n.master.Remove(nil, idle)
	n.cuts = lp.Without(n.cuts, idle[n.firstCut():])
	for _, c := range found {
		row := lp.Row{Low: -lp.Inf, High: 1}
		for k, cell := range n.cells {
			held := 0
			for _, item := range c {
				if _, has := slices.BinarySearch(cell.Items, item); has {
					held++
				}
			}
			if held >= 2 {
				row.Terms = append(row.Terms, lp.Term{Index: n.artificials + k, Value: 1})
			}
		}
		n.master.AddRow(row)
		n.cuts = append(n.cuts, c)
	}
	n.cutsOf, n.held, n.proof = make([][]int32, n.Items), make([]int8, len(n.cuts)), n.proof[:0:0]
	for k, c := range n.cuts {
		for _, item := range c {
			n.cutsOf[item] = append(n.cutsOf[item], int32(k))
		}
	}
	return true
}

// commonShare returns how much of a cell three items share.
func (n *node) commonShare() func(a, b, c int) float64 {
	var shares []float64
	within := make([][]uint64, n.Items) // the chosen cells that hold each item, as bits
	for item := range within {
		within[item] = make([]uint64, n.master.Rows()/64+1)
	}
	for c, x := range n.chosen {
		for _, item := range c.Items {
			within[item][len(shares)/64] |= 1 << (len(shares) % 64)
		}
		shares = append(shares, x)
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

// separate tries every triple in which one item shares cells with both others.
func (n *node) separate() []cut {
	const least = 0.02
	type candidate struct {
		cut
		excess float64
	}
	var violated []candidate
	shared, common := n.sharing(), n.commonShare()
	for a := range n.Items {
		var near []int
		for b, x := range shared[a*n.Items:][:n.Items] {
			if b != a && x > fraction && x < 1-fraction {
				near = append(near, b)
			}
		}
		for i, b := range near {
			for _, c := range near[:i] {
				excess := shared[a*n.Items+b] + shared[a*n.Items+c] + shared[b*n.Items+c] - 1
				if excess < least || shared[b*n.Items+c] > fraction && a > c { // such a triple is met from its first item
					continue
				}
				if excess -= 2 * common(a, b, c); excess >= least {
					violated = append(violated, candidate{cut{int32(a), int32(b), int32(c)}, excess})
				}
			}
		}
	}
	slices.SortStableFunc(violated, func(p, q candidate) int { return cmp.Compare(q.excess, p.excess) })
	const perItem = 2
	var cuts []cut
	uses := make([]int, n.Items)
	for _, v := range violated {
		if max(uses[v.cut[0]], uses[v.cut[1]], uses[v.cut[2]]) < perItem && len(cuts) < 40 {
			cuts = append(cuts, v.cut)
			for _, item := range v.cut {
				uses[item]++
			}
		}
	}
	return cuts
}
