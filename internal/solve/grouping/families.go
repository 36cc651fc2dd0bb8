package grouping

// With the machine cells fixed, giving the parts their cells is a transportation problem
// (Lozano et al., equations 6 to 8): a part gains visits − q·size in a cell, and each cell takes a
// limited number of parts. transport.go solves it exactly. For efficacy, Dinkelbach's iteration
// (1967) solves it again at the ratio of each better result, until there is none.

import (
	"math"
	"slices"
)

// visitWorth is a hair above 1. Between equal gains it prefers the cell that a part visits more,
// so that no tie puts a part where it has no work. It is above the rounding error of a gain.
const visitWorth = 1 + 1e-13

// families is the problem of giving parts to fixed machine cells.
type families struct {
	parts       int
	visits      [][]int32 // by cell and part; it may have spare rows
	size        []int     // machines of each cell
	least, most []int     // parts of each cell
	stopped     func() bool
}

// assignment gives each part a cell. It has no familyOf if there is no way to.
type assignment struct {
	familyOf []int32
	tally
}

// add appends a cell that no part visits yet.
func (f *families) add(machines, least, most int) {
	k := len(f.size)
	if k == len(f.visits) {
		f.visits = append(f.visits, make([]int32, f.parts))
	}
	clear(f.visits[k])
	f.size = append(f.size, machines)
	f.least = append(f.least, least)
	f.most = append(f.most, most)
}

func (f *families) truncate(cells int) {
	f.size = f.size[:cells]
	f.least = f.least[:cells]
	f.most = f.most[:cells]
}

// bestFamilies assigns the parts optimally, counting in the tally of some that are placed already.
//
// Where the limits allow residual cells, which have no machines, one further cell stands for them
// all. Its parts are then shared out among new cells, numbered after the others.
func (in *instance) bestFamilies(f *families, placed tally) (best assignment) {
	cells := len(f.size)
	tryResidual := func(leastParts, mostParts int) {
		f.add(0, leastParts, mostParts)
		best = in.improve(f, placed, best)
		f.truncate(cells)
	}
	mostResidual := 0
	if in.minCell == 0 {
		mostResidual = max(0, min(in.maxCells-cells, ceilDiv(f.parts, in.maxFamily)))
	}
	if in.minFamily <= 1 {
		tryResidual(0, mostResidual*in.maxFamily)
	} else {
		// Not every number of parts can be shared out, so each number of cells is tried.
		for residual := 0; residual <= mostResidual && (best.familyOf == nil || !f.stopped()); residual++ {
			tryResidual(residual*in.minFamily, residual*in.maxFamily)
		}
	}
	in.shareOutResidual(best.familyOf, int32(cells))
	return best
}

// improve returns the best assignment to these cells, or the one in hand if that is as good.
func (in *instance) improve(f *families, placed tally, best assignment) assignment {
	q := in.weight(tally{inside: in.ones / 2, area: in.ones / 2}) // for efficacy any start will do
	for {
		candidate := f.assign(q)
		if candidate.familyOf == nil {
			return best
		}
		candidate.inside += placed.inside
		candidate.area += placed.area
		improved := best.familyOf == nil || in.better(candidate.tally, best.tally)
		if improved {
			best = candidate
		}
		converged := !improved && q == in.weight(best.tally)
		if !in.efficacy || converged || f.stopped() {
			return best
		}
		q = in.weight(best.tally)
	}
}

// shareOutResidual deals the parts of one cell evenly to as few cells as hold them, from that number on.
func (in *instance) shareOutResidual(familyOf []int32, residual int32) {
	parts := 0
	for _, k := range familyOf {
		if k == residual {
			parts++
		}
	}
	dealt := 0
	for part, k := range familyOf {
		if k == residual {
			familyOf[part] += int32(dealt % ceilDiv(parts, in.maxFamily))
			dealt++
		}
	}
}

// assign maximises inside − q·area. It gives each part its best cell, and then repairs the sizes of the families.
func (f *families) assign(q float64) (a assignment) {
	least, most := 0, 0
	for k := range f.size {
		least += f.least[k]
		most += f.most[k]
	}
	if f.parts < least || f.parts > most {
		return a
	}
	familyOf := make([]int32, f.parts)
	gains := slices.Repeat([]float64{math.Inf(-1)}, f.parts)
	for k, size := range f.size {
		if f.most[k] == 0 {
			continue
		}
		cost := q * float64(size)
		for part, visits := range f.visits[k] {
			if gain := visitWorth*float64(visits) - cost; gain > gains[part] {
				familyOf[part] = int32(k)
				gains[part] = gain
			}
		}
	}
	newTransport(f, q, familyOf).balance()
	a.familyOf = familyOf
	for part, k := range familyOf {
		a.inside += int(f.visits[k][part])
		a.area += f.size[k]
	}
	return a
}
