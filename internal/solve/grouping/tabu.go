package grouping

// TS-ONE, the one-step tabu search of Lozano et al. (figure 2). It searches the machine cells, and
// scores each set of them with its best families. An iteration takes the best neighbour that is not
// forbidden, even a worse one: an exchange of two machines, an insertion of one, a union of two
// cells or, after a while without improvement, a split. It gives no bound.

import (
	"fmt"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/rules"
)

// The paper's parameters, in iterations.
const (
	idleToStop      = 60             // γ, without improvement
	idleToDiversify = idleToStop / 2 // η
	idleToSplit     = idleToStop / 5 // δ

	tenure                = 20 // of insertions and unions
	machinesPerTenureStep = 3  // that of exchanges is a third of the machines
)

// Where the paper leaves it open.
const (
	// The search needs a few iterations to use each new start.
	diversifyEvery = 6

	// The splits of a larger cell are too many, and are sampled.
	largestSplitInFull = 12
)

// tabu is the state of the search.
type tabu struct {
	*scorer
	rng       solve.RNG
	cells     [][]int32
	iteration int

	// The three lists hold the iteration from which a move is allowed again.
	exchanges  map[[2]int32]int
	insertions map[[2]int32]int // a unit, and the first of the cell that it left
	unions     map[string]int

	record    tally // the best of this search
	hasRecord bool

	choice *neighbour // the best of this iteration so far
	ties   int        // with the choice, among which it is drawn by lot
}

// change replaces cells a and b, of which b may be a new one and the first replacement empty.
type change struct {
	a, b           int
	first, second  []int32
	forbiddenUntil int
	forbid         func() // makes its entry in a tabu list
}

type neighbour struct {
	cells [][]int32
	tally
	forbid func()
}

func tabuSearch(in *instance, s *solve.Search) solve.Stop {
	b := newBoard(in, s)
	t := &tabu{
		scorer:     b.newScorer(),
		rng:        s.RNG(0),
		exchanges:  map[[2]int32]int{},
		insertions: map[[2]int32]int{},
		unions:     map[string]int{},
	}
	if start, found := b.incumbent.Best(); found {
		t.restart(rules.Members(start.cellOf))
	} else {
		t.restart(b.treeCells(b.running))
	}
	for idle := 0; idle <= idleToStop && !s.Stopped(); t.iteration++ {
		improved := t.step(idle > idleToSplit)
		idle++
		if !improved && idle > idleToDiversify && idle%diversifyEvery == 1 {
			improved = t.restart(t.diversified())
		}
		if improved {
			idle = 0
		}
	}
	return solve.Finished
}

// restart goes on from some cells, and reports whether they are a new record.
func (t *tabu) restart(cells [][]int32) bool {
	t.cells = cells
	g, feasible := t.score(cells)
	return feasible && t.keepIfBest(g.tally)
}

// step moves to the best neighbour, and reports whether that is a new record.
func (t *tabu) step(withSplits bool) bool {
	t.choice = nil
	t.tryExchanges()
	t.tryInsertions()
	t.tryUnions()
	if withSplits {
		t.trySplits()
	}
	if t.choice == nil {
		return false
	}
	t.cells = t.choice.cells
	t.choice.forbid()
	return t.keepIfBest(t.choice.tally)
}

func (t *tabu) keepIfBest(candidate tally) bool {
	if t.hasRecord && !t.better(candidate, t.record) {
		return false
	}
	t.record = candidate
	t.hasRecord = true
	return true
}

// consider scores a neighbour. A forbidden one is allowed if it beats the record.
func (t *tabu) consider(c change) {
	if len(c.first) > 0 && !t.allowed(c.first) || !t.allowed(c.second) {
		return
	}
	if !t.Spend(1) {
		return
	}
	cells := append(slices.Clone(t.cells), nil)
	cells[c.a], cells[c.b] = c.first, c.second
	cells = slices.DeleteFunc(cells, func(units []int32) bool { return len(units) == 0 })
	g, feasible := t.score(cells)
	forbidden := c.forbiddenUntil > t.iteration && !t.better(g.tally, t.record)
	switch {
	case !feasible || forbidden:
	case t.choice == nil || t.better(g.tally, t.choice.tally):
		t.choice = &neighbour{cells, g.tally, c.forbid}
		t.ties = 1
	case !t.better(t.choice.tally, g.tally):
		t.ties++
		if t.rng.Below(t.ties) == 0 {
			t.choice = &neighbour{cells, g.tally, c.forbid}
		}
	}
}

// after is the first iteration at which a move that is forbidden now is allowed again.
func (t *tabu) after(tenure int) int { return t.iteration + 1 + tenure }

// replaced is a copy of some units, with others in the place of one.
func replaced(units []int32, i int, with ...int32) []int32 {
	return slices.Concat(units[:i], with, units[i+1:])
}

func (t *tabu) tryExchanges() {
	for a := range t.cells {
		for b := range a {
			if len(t.cells[a])+len(t.cells[b]) > 2 { // two single units would only trade names
				t.tryExchangesBetween(a, b)
			}
		}
	}
}

func (t *tabu) tryExchangesBetween(a, b int) {
	for i, u := range t.cells[a] {
		for j, v := range t.cells[b] {
			if t.Stopped() {
				return
			}
			key := [2]int32{min(u, v), max(u, v)}
			t.consider(change{
				a: a, first: replaced(t.cells[a], i, v),
				b: b, second: replaced(t.cells[b], j, u),
				forbiddenUntil: t.exchanges[key],
				forbid:         func() { t.exchanges[key] = t.after(t.units.Count / machinesPerTenureStep) },
			})
		}
	}
}

func (t *tabu) tryInsertions() {
	for a, source := range t.cells {
		for b, target := range t.cells {
			if a == b || len(source) == 1 { // to empty a cell is a union
				continue
			}
			for i, unit := range source {
				if t.Stopped() {
					return
				}
				rest := replaced(source, i)
				t.consider(change{
					a: a, first: rest,
					b: b, second: append(slices.Clip(target), unit),
					forbiddenUntil: t.insertions[[2]int32{unit, slices.Min(target)}],
					forbid:         func() { t.insertions[[2]int32{unit, slices.Min(rest)}] = t.after(tenure) },
				})
			}
		}
	}
}

func (t *tabu) tryUnions() {
	for a, first := range t.cells {
		for b, second := range t.cells[:a] {
			union := slices.Concat(first, second)
			slices.Sort(union)
			key := fmt.Sprint(union)
			t.consider(change{
				a: a,
				b: b, second: union,
				forbiddenUntil: t.unions[key],
				forbid:         func() { t.unions[key] = t.after(tenure) },
			})
		}
	}
}

// trySplits tries every way to part each cell in two, or as many random ways for a large one.
func (t *tabu) trySplits() {
	if len(t.cells) >= t.maxCells {
		return
	}
	for a, units := range t.cells {
		ways := 1 << (min(len(units), largestSplitInFull) - 1)
		for mask := 1; mask < ways && !t.Stopped(); mask++ {
			var sides [2][]int32
			for i, unit := range units {
				side := mask >> i & 1
				if len(units) > largestSplitInFull {
					side = t.rng.Below(2)
				}
				sides[side] = append(sides[side], unit)
			}
			if len(sides[0]) > 0 && len(sides[1]) > 0 {
				t.consider(change{a: a, first: sides[0], b: len(t.cells), second: sides[1], forbid: func() {}})
			}
		}
	}
}

// diversified keeps the order of the units, and cuts it at random into a number of cells half way to the most there can be.
func (t *tabu) diversified() [][]int32 {
	order := slices.Concat(t.cells...)
	_, most := t.cellRange()
	cells := min(len(order), (len(t.cells)+min(most, len(order))+1)/2)
	cuts := []int{0, len(order)}
	for len(cuts) <= cells {
		if cut := t.rng.Below(len(order)); !slices.Contains(cuts, cut) {
			cuts = append(cuts, cut)
		}
	}
	slices.Sort(cuts)
	return t.repair(cutAt(order, cuts), nil)
}
