package cover

import "slices"

// step is the last of those that lead from the root to a node, which is nil at the root itself.
// Each takes some cells out of play: by prices, or else by a decision. No step is ever changed, so
// nodes share the beginnings of their paths, and what leads to no open node is forgotten by itself.
type step struct {
	before    *step
	narrowing *Prices
	decision  decision
}

// decision puts two items together or apart.
type decision struct {
	A, B     int32
	Together bool
}

// excludes reports whether a cell goes against the decision.
func (d decision) excludes(c Cell) bool {
	hasA := slices.Contains(c.Items, d.A)
	hasB := slices.Contains(c.Items, d.B)
	if d.Together {
		return hasA != hasB
	}
	return hasA && hasB
}

// leaf is a part of the tree that has not been divided. Between them the leaves, open and closed,
// hold every design that beats the incumbent.
type leaf struct {
	path      *step
	bound     float64      // the best so far, which may come from an ancestor
	boundBy   *Prices      // the prices that gave it
	warm      *warmStart   // nil at a root that is not yet begun, and at a closed leaf
	listed    *packedCells // what the first narrowing of its path leaves, if that was dear to list
	searching *progress    // of a long exhaustive search that is under way
}

// warmStart is what makes a master quick to solve again. No bound rests on it.
type warmStart struct {
	Cells   []Cell
	Cuts    []cut
	Penalty float64
}

// keepWarm notes a warm start for a checkpoint, unless the last is recent. The master must be solved.
func (n *node) keepWarm() {
	const worthKeeping = 50_000 // the work since the last time, of which a note then costs a small share
	spent := n.spent.Load()
	if n.Journal == nil || spent < n.spentWhenWarm+worthKeeping {
		return
	}
	n.spentWhenWarm = spent
	n.warm = n.newWarmStart()
	n.publish()
}

// newWarmStart has the master's cuts and its best cells.
func (n *node) newWarmStart() *warmStart {
	const cellsPerRow = 2 // besides those of the basis
	warm := &warmStart{Cuts: slices.Clone(n.cuts), Penalty: n.penalty}
	for k, c := range n.cells {
		if n.master.Basic(n.artificials + k) {
			warm.Cells = append(warm.Cells, c)
		}
	}
	idle := n.idleColumns()
	for _, column := range idle[:min(len(idle), cellsPerRow*n.master.Rows())] {
		warm.Cells = append(warm.Cells, n.cells[column.Index-n.artificials])
	}
	return warm
}
