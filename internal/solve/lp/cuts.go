package lp

import "math"

const (
	// A fractional solution gets so many rounds of cuts before it is branched on. The root's cuts
	// serve every node, so they are worth far more rounds.
	rootCutRounds = 200
	nodeCutRounds = 2

	// endlessCutRounds is where a whole solution that is cut off again and again is given up on.
	endlessCutRounds = 3000

	// A cut that has not been binding for oldCut solves is dropped, once there are dropBatch such
	// cuts: a removal copies the whole inverse.
	oldCut    = 4
	dropBatch = 15
)

// solveWithCuts raises n.bound, and leaves the solution in b.x.
func (b *Brancher) solveWithCuts(n *node) Status {
	b.dropOldCuts()
	rounds := nodeCutRounds
	if n.parent == nil {
		rounds = rootCutRounds
	}
	for round := range endlessCutRounds {
		status := b.relaxation.SolveWithin(b.cutoff(), math.MaxInt)
		if status != Infeasible {
			n.bound = max(n.bound, b.relaxation.Bound())
		}
		if status != Optimal {
			return status
		}
		b.x = b.relaxation.Values(b.x[:0])
		if b.Separate == nil || round >= rounds && len(b.fractional()) > 0 {
			return Optimal
		}
		rows := b.Separate(b.x)
		if len(rows) == 0 {
			return Optimal
		}
		if n.parent == nil {
			b.report(n.bound)
			b.dropOldCuts()
		}
		for _, row := range rows {
			b.relaxation.AddRow(row)
			b.cutAges = append(b.cutAges, 0)
		}
	}
	return Unstable
}

func (b *Brancher) dropOldCuts() {
	firstCut := len(b.Model.Rows)
	old := make([]bool, b.relaxation.Rows())
	count := 0
	for k := range b.cutAges {
		b.cutAges[k]++
		if b.relaxation.Binding(firstCut + k) {
			b.cutAges[k] = 0
		} else if b.cutAges[k] > oldCut {
			old[firstCut+k] = true
			count++
		}
	}
	if count >= dropBatch {
		b.relaxation.Remove(nil, old)
		b.cutAges = Without(b.cutAges, old[firstCut:])
	}
}
