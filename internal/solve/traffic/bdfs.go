package traffic

import (
	"cmp"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
)

// bdfs is the block depth-first search of Ghosh, Mahanti, Nagi and Nau, section 3.5.
func bdfs(in *instance, s *solve.Search) solve.Stop {
	b := newBoard(in, s)
	if stop, settled := b.forced(); settled {
		return stop
	}
	b.submit(b.g.ictmm(func() bool { return !s.Stopped() }))
	t := &tree{board: b, state: newState(b.g)}
	_, t.upper, _ = b.best()
	t.list, t.levels = []stored{{parent: -1, bound: t.state.bound()}}, []int{0, 1}
	b.prove(t.list[0].bound)
	t.forward(in.params.Int("memory-nodes"))
	for level := len(t.levels) - 2; level >= 0 && !t.spent; level-- {
		t.backtrack(t.levels[level], t.levels[level+1])
	}
	if !t.spent {
		return solve.Proved
	}
	t.proveOpen()
	return solve.Finished
}

// tree is the search: the paper's list L, level after level, and one state that is moved about.
type tree struct {
	*board
	state  *state
	list   []stored
	levels []int    // where each begins in the list, and where the last ends
	stack  []stored // the successors on the depth-first path
	path   []int32
	upper  float64
	spent  bool
}

// stored is a node, as the one decision that makes it from its parent.
type stored struct {
	parent   int32
	decision int32
	bound    float64
	expanded bool
}

func byBound(a, b stored) int {
	return cmp.Or(cmp.Compare(a.bound, b.bound), cmp.Compare(a.parent, b.parent), cmp.Compare(a.decision, b.decision))
}

func (t *tree) promising(bound float64) bool { return bound < t.upper-t.g.noise() }

// visit brings the state to a stored node.
func (t *tree) visit(index int) {
	t.path = t.path[:0]
	for i := int32(index); t.list[i].parent >= 0; i = t.list[i].parent {
		t.path = append(t.path, t.list[i].decision)
	}
	t.state.reset()
	for _, decision := range slices.Backward(t.path) {
		t.state.apply(decision)
	}
}

// expand appends the state's promising successors, and returns how many it generated.
func (t *tree) expand(to []stored, parent int) ([]stored, int) {
	s, generated := t.state, 0
	for decision := s.last() + 1; decision <= s.closing(); decision++ {
		if !s.allows(decision) {
			continue
		}
		if t.spent = t.spent || !t.Spend(1); t.spent {
			break
		}
		generated++
		s.apply(decision)
		if bound := s.bound(); t.promising(bound) {
			to = append(to, stored{parent: int32(parent), decision: decision, bound: bound})
		}
		s.undo()
	}
	return to, generated
}

// reachGoal makes the state the incumbent if it is a goal.
func (t *tree) reachGoal() bool {
	if !t.state.isGoal() {
		return false
	}
	t.submit(t.state.cellOf)
	_, t.upper, _ = t.best()
	return true
}

// forward goes down level by level, and gives each an equal share of the memory and the time that are left.
func (t *tree) forward(memory int) {
	// The paper's r·T. A rate that is assumed, and not measured, keeps runs repeatable.
	nodes := float64(t.Limits().Nodes)
	if nodes == 0 {
		nodes = t.Limits().Time.Seconds() * 3e7 / float64(t.g.n)
	}
	for levels, first := t.g.n, 0; first < len(t.list); levels-- {
		quota := min(float64(memory-len(t.list)), nodes) / float64(max(1, levels))
		end, generated := len(t.list), 0
		for i := first; i < end && float64(generated) < quota; i++ {
			if t.visit(i); t.reachGoal() {
				t.list[i].expanded, nodes = true, 0
				break
			}
			longer, count := t.expand(t.list, i)
			if t.spent || len(longer) > memory {
				break
			}
			t.list, generated = longer, generated+count
			t.list[i].expanded = true
		}
		slices.SortFunc(t.list[end:], byBound)
		first, nodes, t.levels = end, nodes-float64(generated), append(t.levels, len(t.list))
	}
}

// backtrack searches depth first from each unexpanded node of one level.
func (t *tree) backtrack(first, end int) {
	for i := first; i < end && !t.spent; i++ {
		if !t.list[i].expanded && t.promising(t.list[i].bound) {
			t.visit(i)
			t.dive()
		}
		t.list[i].expanded = t.list[i].expanded || !t.spent
	}
	t.proveOpen()
}

func (t *tree) dive() {
	if t.reachGoal() {
		return
	}
	base := len(t.stack)
	t.stack, _ = t.expand(t.stack, 0)
	slices.SortFunc(t.stack[base:], byBound)
	for i, end := base, len(t.stack); i < end && !t.spent && t.promising(t.stack[i].bound); i++ {
		t.state.apply(t.stack[i].decision)
		t.dive()
		t.state.undo()
	}
	t.stack = t.stack[:base]
}

// proveOpen reports the least bound of the nodes that are not done with.
func (t *tree) proveOpen() {
	least := t.upper
	for _, node := range t.list {
		if !node.expanded {
			least = min(least, node.bound)
		}
	}
	t.prove(least)
}
