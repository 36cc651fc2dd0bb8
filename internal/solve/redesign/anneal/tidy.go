package anneal

import (
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/redesign/shop"
)

// Tidy chooses, among the plans that cost no more than a solution, one that an engineer would
// accept: nothing is moved or bought for no gain, today's names are on the cells that most resemble
// them, a spare machine stands with its like, no cell is opened for nothing, and each part keeps to
// as few cells as it can. It works in the given plan.
func Tidy(plan *shop.Plan, solution *shop.Solution) *shop.Solution {
	w := &walker{Plan: plan}
	return w.tidy(solution, func() bool { return false })
}

func (w *walker) tidy(solution *shop.Solution, stopped func() bool) *shop.Solution {
	w.Load(solution.Holding, solution.Picks)
	if !w.Settle() {
		return solution
	}
	t := tidier{Plan: w.Plan, noise: solve.RoundingTolerance / 100 * solution.Objective}
	const mostPasses = 5
	for range mostPasses {
		t.changed = false
		t.exchangeCells(stopped)
		for _, stock := range t.Stocks() {
			if stopped() {
				break
			}
			t.takeBack(stock.Type, stock.Cell)
			t.rejoin(stock.Type, stock.Cell)
		}
		t.mergeCells(stopped)
		if !t.changed {
			break
		}
	}
	w.Gather()
	tidied := w.Solution()
	if !w.Fits() || shop.Better(solution, tidied) {
		return solution
	}
	return tidied
}

type tidier struct {
	*shop.Plan
	noise   float64 // a change in cost so small is none
	changed bool
}

// keep lets the routes follow some shifts, and takes all back unless the plan is allowed and no dearer.
func (t *tidier) keep() bool {
	if t.Violation() > 0 || !t.Follow(t.noise) || !t.Fits() {
		t.Undo()
		return false
	}
	t.changed = true
	return true
}

func (t *tidier) exchangeCells(stopped func() bool) {
	for a := 0; a < t.Named && !stopped(); a++ {
		triedEmpty := false
		for b := a + 1; b < t.Cells; b++ {
			if b >= t.Named && t.Size(b) == 0 {
				if triedEmpty {
					continue
				}
				triedEmpty = true
			}
			relocated := t.Relocated()
			t.Begin()
			t.ExchangeMachines(a, b)
			gains := t.Change < -t.noise || t.Change <= t.noise && t.Relocated() < relocated
			if !gains || t.Violation() > 0 {
				t.Undo()
				continue
			}
			t.ExchangeRoutes(a, b)
			t.changed = true
		}
	}
}

// takeBack undoes a purchase or a relocation into a slot, if that costs nothing.
func (t *tidier) takeBack(machineType, cell int) {
	machine := &t.Types[machineType]
	if t.Count(machineType, cell) <= machine.TodayIn(cell) {
		return
	}
	if t.Held(machineType) > machine.Least {
		t.Begin()
		t.Shift(machineType, cell, shop.Market)
		if t.keep() {
			return
		}
	}
	for home, today := range machine.Today {
		if t.Count(machineType, home) < today && t.sendHome(machineType, cell, home) {
			return
		}
	}
}

// sendHome tries the shift alone, and then in exchange for each machine that has come to the home cell.
func (t *tidier) sendHome(machineType, from, home int) bool {
	t.Begin()
	t.Shift(machineType, from, home)
	if t.keep() {
		return true
	}
	for _, other := range slices.Sorted(slices.Values(t.TypesIn(home))) {
		if other == machineType || t.Count(other, home) <= t.Types[other].TodayIn(home) {
			continue
		}
		t.Begin()
		t.Shift(machineType, from, home)
		t.Shift(other, home, from)
		if t.keep() {
			return true
		}
	}
	return false
}

// rejoin sends a machine that is away from home, and alone of its type, to where others of it
// stand, if that costs nothing. The type is then divided among fewer cells.
func (t *tidier) rejoin(machineType, cell int) {
	if t.Count(machineType, cell) != 1 || t.Types[machineType].TodayIn(cell) > 0 {
		return
	}
	for _, to := range slices.Sorted(slices.Values(t.Where(machineType))) {
		if to == cell {
			continue
		}
		t.Begin()
		t.Shift(machineType, cell, to)
		if t.keep() {
			return
		}
	}
}

// mergeCells empties each cell that keeps none of today's machines into another, if that costs nothing.
func (t *tidier) mergeCells(stopped func() bool) {
	for from := t.Cells - 1; from >= 0 && !stopped(); from-- {
		isHome := func(machineType int) bool { return t.Types[machineType].TodayIn(from) > 0 }
		if slices.ContainsFunc(t.TypesIn(from), isHome) {
			continue
		}
		for to := 0; to < t.Cells && t.Size(from) > 0; to++ {
			if to == from || t.Size(to) == 0 || t.Size(from)+t.Size(to) > t.CellSize {
				continue
			}
			t.Begin()
			for t.Size(from) > 0 {
				t.Shift(t.TypesIn(from)[0], from, to)
			}
			t.keep()
		}
	}
}
