package layout

// An objective often cannot tell a cell from its mirror image, in which the parts run from the
// exit to the entry, and no small move leads from one to the other. So each round that
// minimises ends by trying the reverse of every cell that runs backwards.

import (
	"math"
	"slices"
)

// finishMinimising scores the round's best layout in full, and adds its forward twin.
func (a *annealer) finishMinimising() {
	if len(a.found) == 0 {
		return
	}
	best := a.found[0]
	a.found = archive{a.fullState.scored(best.genome)}
	// Turning more cells than this could keep a search that has been stopped waiting for a second.
	const mostTurnedWhenStopped = 100
	if best.backwardCells == 0 || a.search.Stopped() && best.backwardCells > mostTurnedWhenStopped {
		return
	}
	a.load(best.clone())
	for _, cell := range a.cellOrder {
		if a.insides[cell].runsBackwards() {
			a.turnForwards(cell)
		}
	}
	a.found = append(a.found, a.fullState.scored(a.clone()))
}

// turnForwards reverses a cell's order, and gives it the orientation that then serves best.
// Where only the goal is sought, it leaves the cell as it was unless that costs nothing.
func (a *annealer) turnForwards(cell int32) {
	before, oldOrientation := a.score(), a.orientation[cell]
	slices.Reverse(a.machineOrder[cell])
	best, bestOrientation := score{overflow: math.Inf(1)}, oldOrientation
	for _, orientation := range a.allowed[cell] {
		a.orientation[cell] = orientation
		a.update(cell)
		turned := a.score()
		if dominates(&turned, &best) {
			best = turned
			bestOrientation = orientation
		}
	}
	a.orientation[cell] = bestOrientation
	if best.overflow > 0 || !a.seeksFront && dominates(&before, &best) {
		slices.Reverse(a.machineOrder[cell])
		a.orientation[cell] = oldOrientation
	}
	a.update(cell)
}
