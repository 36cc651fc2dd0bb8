package traffic

// Block depth-first search (Ghosh, Mahanti, Nagi and Nau, section 3.5), on the states of state.go.
//
// The forward phase goes down level by level, and expands the nodes of least bound that the memory
// and the time allow. The backward phase then searches depth first from each node that was left,
// the deepest level first. A node is dropped only if its bound, less any rounding error, shows that
// it cannot improve on the incumbent. So a search that ends is a proof, and at any time the least
// bound of the nodes that are left limits every better design.

import (
	"cmp"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
)

// assumedRate is the paper's r, in nodes a second times units, as a node's cost grows with the
// units. A rate that is assumed, and not measured, keeps runs repeatable.
const assumedRate = 3e7

const noParent = -1

func bdfs(in *instance, s *solve.Search) solve.Stop {
	b := newBoard(in, s)
	if !b.hasChoice() {
		return b.takeOnlyChoice()
	}
	b.submit(b.g.ictmm(b.running))
	return newTree(b).search()
}

// tree is the search: the paper's list L, level after level, and one state that is moved about.
type tree struct {
	*board
	state  *state
	list   []node
	levels []int   // where each begins in the list, and where the last ends
	stack  []node  // the successors on the depth-first path
	path   []int32 // scratch
	upper  float64 // the incumbent's cut
	spent  bool    // the budget has run out
}

// node is stored as the one decision that makes it from its parent.
type node struct {
	parent   int32
	decision int32
	bound    float64
	expanded bool
}

func byBound(a, b node) int {
	return cmp.Or(cmp.Compare(a.bound, b.bound), cmp.Compare(a.parent, b.parent), cmp.Compare(a.decision, b.decision))
}

func newTree(b *board) *tree {
	upper := b.best().cut
	root := newState(b.g.cappedFor(upper))
	return &tree{board: b, state: root, upper: upper, list: []node{{parent: noParent, bound: root.bound()}}, levels: []int{0, 1}}
}

func (t *tree) search() solve.Stop {
	t.recordOpenBound()
	t.forward(t.params.Int("memory-nodes"))
	for level := len(t.levels) - 2; level >= 0 && !t.spent; level-- {
		t.backtrack(t.levels[level], t.levels[level+1])
	}
	if !t.spent {
		return solve.Proved
	}
	t.recordOpenBound()
	return solve.Finished
}

func (t *tree) promising(bound float64) bool { return mayImprove(t.state.safeBound(bound), t.upper) }

// visit brings the state to a stored node.
func (t *tree) visit(index int) {
	t.path = t.path[:0]
	for i := int32(index); t.list[i].parent != noParent; i = t.list[i].parent {
		t.path = append(t.path, t.list[i].decision)
	}
	t.state.reset()
	for _, decision := range slices.Backward(t.path) {
		t.state.apply(decision)
	}
}

// expand appends the state's promising successors, and returns how many it generated.
func (t *tree) expand(to []node, parent int) (longer []node, generated int) {
	s := t.state
	for decision := s.last() + 1; decision <= s.closing(); decision++ {
		if !s.allows(decision) {
			continue
		}
		if !t.Spend(1) {
			t.spent = true
			break
		}
		generated++
		s.apply(decision)
		if bound := s.bound(); t.promising(bound) {
			to = append(to, node{parent: int32(parent), decision: decision, bound: bound})
		}
		s.undo()
	}
	return to, generated
}

// submitGoal offers the state, in which every unit is placed.
func (t *tree) submitGoal() {
	t.submit(t.state.cellOf)
	t.upper = t.best().cut
}

// forward goes down level by level, and gives each an equal share of the memory and the time that are left.
func (t *tree) forward(memory int) {
	nodesLeft := float64(t.Limits().Nodes) // the paper's r·T
	if nodesLeft == 0 {
		nodesLeft = t.Limits().Time.Seconds() * assumedRate / float64(t.g.n)
	}
	for first, levelsLeft := 0, t.g.n; first < len(t.list); levelsLeft-- {
		quota := min(float64(memory-len(t.list)), nodesLeft) / float64(max(1, levelsLeft))
		end := len(t.list)
		generated, reachedGoal := t.expandLevel(first, quota, memory)
		slices.SortFunc(t.list[end:], byBound)
		t.levels = append(t.levels, len(t.list))
		if reachedGoal {
			return
		}
		nodesLeft -= float64(generated)
		first = end
	}
}

// expandLevel expands the nodes of the last level in order, until it has generated its quota or meets a goal.
func (t *tree) expandLevel(first int, quota float64, memory int) (generated int, reachedGoal bool) {
	for i, end := first, len(t.list); i < end && float64(generated) < quota; i++ {
		t.visit(i)
		if t.state.isGoal() {
			t.submitGoal()
			t.list[i].expanded = true
			return generated, true
		}
		longer, count := t.expand(t.list, i)
		if t.spent || len(longer) > memory {
			break
		}
		t.list = longer
		t.list[i].expanded = true
		generated += count
	}
	return generated, false
}

// backtrack searches depth first from each unexpanded node of one level.
func (t *tree) backtrack(first, end int) {
	for i := first; i < end; i++ {
		if !t.list[i].expanded && t.promising(t.list[i].bound) {
			t.visit(i)
			t.dive()
		}
		if t.spent {
			return
		}
		t.list[i].expanded = true
	}
	t.recordOpenBound()
}

func (t *tree) dive() {
	if t.state.isGoal() {
		t.submitGoal()
		return
	}
	base := len(t.stack)
	t.stack, _ = t.expand(t.stack, noParent)
	slices.SortFunc(t.stack[base:], byBound)
	for i, end := base, len(t.stack); i < end && !t.spent && t.promising(t.stack[i].bound); i++ {
		t.state.apply(t.stack[i].decision)
		t.dive()
		t.state.undo()
	}
	t.stack = t.stack[:base]
}

// recordOpenBound reports the least bound of the nodes that are not done with.
func (t *tree) recordOpenBound() {
	least := t.upper
	for _, open := range t.list {
		if !open.expanded {
			least = min(least, t.state.safeBound(open.bound))
		}
	}
	t.recordBound(least)
}
