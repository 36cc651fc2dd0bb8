package traffic

// A round of annealing on a large plant betters some cells and worsens others, so it seldom gains as a
// whole. Melting a few neighbouring cells at a time, and undoing what turns out worse, keeps every gain.
// It proves nothing.

import (
	"math"
	"slices"
)

const (
	// A region has from so many cells, up to so many, and each of its units gets this many moves.
	fewestRegionCells, mostRegionCells = 3, 16
	regionMovesPerUnit                 = 400

	// A region grows by the heaviest of so many links, drawn by lot.
	linksPerDraw = 4

	// regionsPerRound keeps a round about as long as one of the whole plant.
	regionsPerRound = 25
)

// annealRegions goes on from the incumbent, and returns the moves that it has tried.
func (a *annealer) annealRegions() (moves int) {
	best := a.board.best()
	if best.cellOf == nil {
		return 0
	}
	a.start(best)
	defer a.restless.reset()
	for range regionsPerRound {
		units := a.drawRegion()
		cutBefore, violationsBefore := a.cut, a.violations()
		var slotsBefore []int32
		for _, v := range units {
			slotsBefore = append(slotsBefore, a.slotOf[v])
		}
		a.restless.confine(units)
		moves += regionMovesPerUnit * len(units)
		if !a.cool(a.hot*math.Pow(a.molten/a.hot, a.rng.Float()), regionMovesPerUnit*len(units)) {
			break
		}
		if a.cut > cutBefore || a.violations() > violationsBefore {
			for i, v := range units {
				a.transfer(v, slotsBefore[i])
			}
			a.cut = cutBefore
		}
	}
	return moves
}

// drawRegion returns the units of some cells that have traffic with each other, where there are such.
func (a *annealer) drawRegion() (units []int32) {
	cells := fewestRegionCells + a.rng.Below(mostRegionCells-fewestRegionCells+1)
	var region []int32
	for range cells {
		next := link{to: int32(a.rng.Below(a.g.n))}
		for range min(len(units), linksPerDraw) {
			links := a.g.links[units[a.rng.Below(len(units))]]
			if len(links) == 0 {
				continue
			}
			if l := links[a.rng.Below(len(links))]; l.weight > next.weight && !slices.Contains(region, a.slotOf[l.to]) {
				next = l
			}
		}
		if slot := a.slotOf[next.to]; !slices.Contains(region, slot) {
			region = append(region, slot)
			units = append(units, a.members[slot]...)
		}
	}
	return units
}
