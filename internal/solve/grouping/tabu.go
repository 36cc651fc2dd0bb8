package grouping

import (
	"fmt"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/rules"
)

// The paper's parameters, in iterations without improvement.
const (
	gamma = 60        // to stop
	eta   = gamma / 2 // to diversify
	delta = gamma / 5 // to try splits as well

	tenure = 20 // of insertions and unions; that of exchanges is a third of the machines
)

// tabu is TS-ONE (Lozano et al., figure 2). It searches the machine cells, and
// scores each set of them with its best families.
type tabu struct {
	*scorer
	rng       solve.RNG
	cells     [][]int32
	iteration int
	// The three lists hold the iteration up to which a move is forbidden.
	exchanges  map[[2]int32]int
	insertions map[[2]int32]int // a unit, and one of the cell that it left
	unions     map[string]int

	record    tally // the best of this search
	hasRecord bool
	choice    *neighbour
	ties      int // with the choice, among which it is drawn by lot
}

type neighbour struct {
	cells [][]int32
	tally
	forbid func()
}

func tabuSearch(in *instance, s *solve.Search) solve.Stop {
	b := newBoard(in, s)
	t := &tabu{scorer: b.newScorer(), rng: s.RNG(0), exchanges: map[[2]int32]int{}, insertions: map[[2]int32]int{}, unions: map[string]int{}}
	if start, found := b.best(); found {
		t.cells = rules.Members(start.cellOf)
	} else {
		t.cells = b.treeCells(func() bool { return !s.Stopped() })
	}
	t.note(t.score(t.cells))
	for idle := 0; idle <= gamma && !s.Stopped(); t.iteration++ {
		t.choice = nil
		t.exchange()
		t.insert()
		t.unite()
		if idle > delta {
			t.split()
		}
		if idle++; t.choice != nil {
			t.cells = t.choice.cells
			if t.choice.forbid(); t.note(grouping{tally: t.choice.tally}, true) {
				idle = 0
			}
		}
		// Not at every iteration, as the search needs a few to use each new start.
		if idle > eta && idle%(delta/2) == 1 {
			if t.diversify(); t.note(t.score(t.cells)) {
				idle = 0
			}
		}
	}
	return solve.Finished
}

// note reports whether a grouping is the best of this search.
func (t *tabu) note(g grouping, feasible bool) bool {
	improves := feasible && (!t.hasRecord || t.better(g.tally, t.record))
	if improves {
		t.record, t.hasRecord = g.tally, true
	}
	return improves
}

// consider scores the neighbour in which cells a and b, which may be a new one, are replaced.
// A forbidden move is allowed if it beats the record.
func (t *tabu) consider(a, b int, first, second []int32, until int, forbid func()) {
	if len(first) > 0 && !t.allowed(first) || !t.allowed(second) || !t.Spend(1) {
		return
	}
	cells := append(slices.Clone(t.cells), nil)
	cells[a], cells[b] = first, second
	cells = slices.DeleteFunc(cells, func(units []int32) bool { return len(units) == 0 })
	g, ok := t.score(cells)
	switch {
	case !ok || until > t.iteration && !t.better(g.tally, t.record):
	case t.choice == nil || t.better(g.tally, t.choice.tally):
		t.choice, t.ties = &neighbour{cells, g.tally, forbid}, 1
	case !t.better(t.choice.tally, g.tally):
		if t.ties++; t.rng.Below(t.ties) == 0 {
			t.choice = &neighbour{cells, g.tally, forbid}
		}
	}
}

func replaced(units []int32, i int, with ...int32) []int32 {
	return slices.Concat(units[:i], with, units[i+1:])
}

func (t *tabu) exchange() {
	for a, first := range t.cells {
		for b, second := range t.cells[:a] {
			for i, u := range first {
				for j, v := range second {
					if pair := [2]int32{min(u, v), max(u, v)}; len(first)+len(second) > 2 && !t.Stopped() {
						t.consider(a, b, replaced(first, i, v), replaced(second, j, u), t.exchanges[pair],
							func() { t.exchanges[pair] = t.iteration + 1 + t.units.Count/3 })
					}
				}
			}
		}
	}
}

func (t *tabu) insert() {
	for a, source := range t.cells {
		for b, target := range t.cells {
			for i := 0; i < len(source) && a != b && len(source) > 1 && !t.Stopped(); i++ {
				unit, rest := source[i], replaced(source, i)
				t.consider(a, b, rest, append(slices.Clip(target), unit), t.insertions[[2]int32{unit, slices.Min(target)}],
					func() { t.insertions[[2]int32{unit, slices.Min(rest)}] = t.iteration + 1 + tenure })
			}
		}
	}
}

func (t *tabu) unite() {
	for a, first := range t.cells {
		for b, second := range t.cells[:a] {
			union := slices.Sorted(slices.Values(slices.Concat(first, second)))
			key := fmt.Sprint(union)
			t.consider(a, b, nil, union, t.unions[key], func() { t.unions[key] = t.iteration + 1 + tenure })
		}
	}
}

// split tries every way to halve each cell, or a sample of the ways for a large one.
func (t *tabu) split() {
	const largest = 12
	for a, units := range t.cells {
		for mask := 1; mask < 1<<(min(len(units), largest)-1) && len(t.cells) < t.maxCells && !t.Stopped(); mask++ {
			var halves [2][]int32
			for i, unit := range units {
				side := mask >> i & 1
				if len(units) > largest {
					side = t.rng.Below(2)
				}
				halves[side] = append(halves[side], unit)
			}
			if len(halves[0]) > 0 && len(halves[1]) > 0 {
				t.consider(a, len(t.cells), halves[0], halves[1], 0, func() {})
			}
		}
	}
}

// diversify keeps the order of the machines, and cuts it into a number of cells half way to the most there can be.
func (t *tabu) diversify() {
	order := slices.Concat(t.cells...)
	_, most := t.cellRange()
	cuts := []int{0, len(order)}
	for len(cuts) <= (len(t.cells)+min(most, len(order))+1)/2 {
		if cut := t.rng.Below(len(order)); !slices.Contains(cuts, cut) {
			cuts = append(cuts, cut)
		}
	}
	slices.Sort(cuts)
	t.cells = t.fit(cutAt(order, cuts))
}
