package anneal

import (
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/redesign/shop"
)

// repair shifts machines until the holding keeps every limit and rule, which today's shop need not,
// and reports whether it does. It is a walk on the violation alone, and the routes stay as they are.
func (w *walker) repair(budget *solve.Budget, moves int) bool {
	// At this temperature about one move in thirty that breaks something more is taken.
	const temperature = 0.3
	violation := w.Violation()
	for i := 0; i < moves && violation > 0 && len(w.movable) > 0; i++ {
		if i%batch == 0 && !budget.Spend(batch) {
			break
		}
		w.Begin()
		w.proposeRepair()
		after := w.Violation()
		spends := w.Change > 0 && after >= violation
		if after > violation+temperature*w.rng.Exponential() || spends && w.chance(0.5) || w.returnsLast() {
			w.Undo()
			continue
		}
		violation = after
	}
	w.Begin()
	return violation == 0
}

func (w *walker) proposeRepair() {
	const mergeShare, pinShare, homeShare = 0.05, 0.2, 0.2
	t := w.anyType()
	draw := w.rng.Float()
	switch {
	case draw < mergeShare:
		w.dissolve(w.anyCell())
	case draw < mergeShare+homeShare:
		w.sendAnyHome()
	case draw < mergeShare+homeShare+pinShare && w.Types[t].Pin != shop.Nowhere:
		w.bring(t, w.Types[t].Pin)
	case draw < mergeShare+homeShare+pinShare && w.Types[t].Kept != nil:
		w.bring(t, w.cellThatLacks(t))
	default:
		w.bring(t, w.anyCell())
	}
	if w.chance(0.5) {
		w.accommodate()
	}
}

// cellThatLacks finds a cell that holds fewer of a type than are pinned there, or else draws any.
func (w *walker) cellThatLacks(t int) int {
	for cell, kept := range w.Types[t].Kept {
		if w.Count(t, cell) < kept {
			return cell
		}
	}
	return w.anyCell()
}

// dissolve shares out a cell's machines among those that have room, if too many cells are in use.
func (w *walker) dissolve(cell int) {
	if w.InUse() <= w.CellsInUse {
		return
	}
	first := w.rng.Below(w.Cells)
	for i := range w.Cells {
		to := (first + i) % w.Cells
		for to != cell && w.Size(cell) > 0 && w.Size(to) > 0 && w.Size(to) < w.CellSize {
			w.Shift(w.anyOf(w.TypesIn(cell)), cell, to)
		}
	}
}

// returnsLast reports whether the move gives back the only machine of a type, which some step may need.
func (w *walker) returnsLast() bool {
	for _, shift := range w.Shifts() {
		if w.Held(shift.Type) == 0 && len(w.Visitors[shift.Type]) > 0 {
			return true
		}
	}
	return false
}
