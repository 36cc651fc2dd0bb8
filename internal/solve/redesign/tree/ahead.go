package tree

// An undecided type costs its relocations and purchases, and all its traffic with each decided
// type that shares no cell with it. Its machines must find room among those that already stand,
// but each undecided type is given that room to itself, so the least costs add up to a bound.
//
// To be in j cells besides its own, a type must move or buy j machines. What those cells save is
// at most the sum of the j greatest savings that one cell gives alone.

import (
	"math"
	"math/bits"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/redesign/shop"
)

type lookahead struct {
	*prover
	neighbours [][]shop.Neighbour
	savings    [mostCells + 1]float64 // by cell, and a last one of 0
}

// missed is a type's traffic with the decided types that are in none of some cells.
func (a *lookahead) missed(t int, cells cellSet, depth int) float64 {
	missed := 0.0
	for _, neighbour := range a.neighbours[t] {
		if a.depthOf[neighbour.Type] < depth && a.cellsOf[neighbour.Type]&cells == 0 {
			missed += neighbour.Weight
		}
	}
	return missed
}

// least is the bound for one type, where so many are decided.
func (a *lookahead) least(t, depth int) float64 {
	machine := &a.Types[t]
	if machine.Outside {
		return machine.Price * float64(machine.Least-machine.Owned)
	}
	a.work += a.opened + len(a.neighbours[t])
	var open, home cellSet
	staying := 0 // at most
	for cell := range a.opened {
		room := a.CellSize - a.Size(cell)
		if !a.HasGained(cell) {
			room = max(room, machine.UnchangedIn(cell))
		}
		if room <= 0 {
			continue
		}
		open |= 1 << cell
		if today := machine.TodayIn(cell); today > 0 {
			home |= 1 << cell
			staying += min(room, today)
		}
	}
	least := math.Inf(1)
	if home != 0 {
		least = a.leastFrom(t, depth, home, open&^home, machine.Owned-staying, machine.Owned-1)
	}
	if home == 0 || machine.Relocation*float64(machine.Owned) < least {
		least = min(least, a.leastFrom(t, depth, 0, open&^home, machine.Owned, machine.Owned))
	}
	return least
}

// leastFrom is the bound where a type keeps some cells, may go to others, and moves a number of its machines within a range.
func (a *lookahead) leastFrom(t, depth int, kept, others cellSet, moved, mostMoved int) float64 {
	machine := &a.Types[t]
	savings := a.savings[:a.opened+1]
	clear(savings)
	missed := 0.0
	for _, neighbour := range a.neighbours[t] {
		cells := a.cellsOf[neighbour.Type]
		if a.depthOf[neighbour.Type] >= depth || cells&kept != 0 {
			continue
		}
		missed += neighbour.Weight
		for rest := uint64(cells & others); rest != 0; rest &= rest - 1 {
			savings[bits.TrailingZeros64(rest)] += neighbour.Weight
		}
	}
	// Subtracting the savings may round in favour of the bound by this much.
	missed *= 1 - solve.RoundingTolerance

	relocation := machine.Relocation
	if machine.Today == nil {
		relocation = 0
	}
	bought := machine.Least - machine.Owned
	money := relocation*float64(moved) + machine.Price*float64(bought)
	least := money + missed
	for away := 1; missed > 0 && money < least; away++ {
		saving := slices.Max(savings)
		if saving == 0 {
			break
		}
		savings[slices.Index(savings, saving)] = 0
		missed = max(0, missed-saving)
		canMove, canBuy := moved < mostMoved, machine.Owned+bought < machine.Most
		switch {
		case away <= moved+bought:
		case canMove && (!canBuy || relocation <= machine.Price):
			moved++
			money += relocation
		case canBuy:
			bought++
			money += machine.Price
		default:
			return least
		}
		least = min(least, money+missed)
	}
	return least
}
