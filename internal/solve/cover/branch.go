package cover

// Branching after Ryan and Foster (1981). In every design two items either share a cell or do
// not, so the two children of a node miss nothing. If no pair is shared fractionally, the
// master's solution is a partition. Both decisions are easy for a pricer to keep: joined items
// become one group, and separated ones exclude each other.

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve/lp"
)

const (
	// Strong branching tries this many pairs, with this many pivots for each child.
	branchTrials = 8
	branchPivots = 60

	// preferredSharing is a little above a half, since joining a pair decides more than separating it.
	preferredSharing = 0.6
)

// descend makes the node one of its own children. The work of that waits until a thread takes it up.
func (n *node) descend(d decision) {
	n.path = &step{before: n.path, decision: d}
	n.pending = &d
	n.searching = nil
}

// decide puts two items together or apart in all that follows.
func (n *node) decide(d decision) {
	n.depth++
	if d.Together {
		n.join(n.groupOf[d.A], n.groupOf[d.B])
	} else {
		n.apart = append(n.apart, [2]int32{d.A, d.B})
	}
	n.narrow(d.excludes)
}

// join merges two groups. It makes new slices, because other nodes share the old ones.
func (n *node) join(kept, gone int32) {
	groups := slices.Clone(n.groups)
	groups[kept] = slices.Concat(groups[kept], groups[gone])
	n.groups = slices.Delete(groups, int(gone), int(gone)+1)
	n.groupOf = make([]int32, n.Items)
	for group, items := range n.groups {
		for _, item := range items {
			n.groupOf[item] = int32(group)
		}
	}
}

// sharing is how much of a cell each two items share, at [a*Items+b].
func (n *node) sharing() []float64 {
	shared := make([]float64, n.Items*n.Items)
	for c, share := range n.chosen {
		for _, a := range c.Items {
			for _, b := range c.Items {
				shared[int(a)*n.Items+int(b)] += share
			}
		}
	}
	return shared
}

// pair is two items on which a node could branch.
type pair struct {
	a, b     int32
	distance float64 // of their sharing from the preferred one
}

// undecidedPairs has one item of each two groups that are shared fractionally, the most undecided first.
func (n *node) undecidedPairs() []pair {
	shared := n.sharing()
	var pairs []pair
	for i, first := range n.groups {
		for _, second := range n.groups[:i] {
			share := shared[int(first[0])*n.Items+int(second[0])]
			if isFractional(share) {
				pairs = append(pairs, pair{first[0], second[0], math.Abs(share - preferredSharing)})
			}
		}
	}
	slices.SortStableFunc(pairs, func(p, q pair) int { return cmp.Compare(p.distance, q.distance) })
	return pairs
}

// choosePair finds two items to branch on. It tries the most undecided pairs on
// the master as it stands, and takes the one that costs it the most on both sides.
func (n *node) choosePair() (chosen pair, fractional bool) {
	tried := map[int32]bool{}
	best := 0.0
	for _, p := range n.undecidedPairs() {
		if tried[p.a] || tried[p.b] || len(tried) == 2*branchTrials {
			continue
		}
		tried[p.a] = true
		tried[p.b] = true
		score := n.trialLoss(p, true) * n.trialLoss(p, false)
		if !fractional || score > best {
			chosen = p
			best = score
			fractional = true
		}
	}
	return chosen, fractional
}

// trialLoss estimates what a decision takes off the master's value. It is never 0, so that the
// other side still counts in a product, and a loss far beyond the gap earns nothing more.
func (n *node) trialLoss(p pair, together bool) float64 {
	trial := *n
	trial.master = n.master.Clone()
	trial.ban(decision{A: p.a, B: p.b, Together: together}.excludes)
	trial.master.SolveWithin(lp.Inf, branchPivots)
	loss := n.value() - trial.value()
	gap := n.value() - n.target()
	least := n.leastUsefulProfit()
	return min(max(loss, least), 2*gap+least)
}
