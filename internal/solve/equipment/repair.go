package equipment

import "slices"

// repair brings a plan within the limits, if it can. Where merging slots is not enough, it
// anneals under a rising penalty, and stops at the first plan that keeps them.
func (a *annealer) repair(p *plan) {
	const stages = 60
	a.p = a.merged(p)
	if a.p.excess == 0 || a.large() && a.best() != nil {
		a.submit(a.p)
		return
	}
	hot, _ := a.calibrate()
	for stage := 0; stage < stages && a.stage(hot/4, []float64{1, 0.5, 0.2}[stage%3], 20*len(p.pieces)+500, func() bool { return a.p.excess == 0 }); stage++ {
		if a.submit(a.merged(a.p)); a.large() && a.best() != nil {
			return
		}
		a.penalty *= 1.3
		if stage%3 == 2 {
			hot = max(hot, a.penalty/50)
		}
	}
	a.submit(a.p)
}

// merged is a copy of a plan in which whole slots have gone to other cells, for as long as that
// lessens the excess. It costs moves, but a slot of many steps is one that annealing cannot empty.
func (b *board) merged(start *plan) *plan {
	p, types := start.rebuilt(0), len(b.Types)
	for before := p.excess + 1; p.excess > 0 && p.excess < before; {
		before = p.excess
		users := p.usersBySlot(nil)
		for slot, steps := range users {
			cell, t := slot/types, slot%types
			if len(steps) == 0 || p.held[cell] <= p.maxSize && p.held[p.cells+t] <= p.maxCount[t] {
				continue
			}
			if !b.spend(p.cells * len(steps)) {
				return p
			}
			best, least := cell, p.burden()
			for to := range p.cells {
				if after := p.try(func() { p.relocate(steps, slot, to) }); after.excess < p.excess && after.less(least) {
					best, least = to, after
				}
			}
			if best != cell {
				p.relocate(steps, slot, best)
				p.commit()
				users[p.slot(best, t)], users[slot] = append(users[p.slot(best, t)], steps...), nil
			}
		}
	}
	return p
}

// relocate gives what some steps do in a slot to the same type in another cell.
func (p *plan) relocate(steps []int32, slot, cell int) {
	for _, s := range steps {
		pieces := p.pieces[s]
		if from := slices.IndexFunc(pieces, func(x piece) bool { return p.slot(int(x.cell), p.typeOf(int(s), x)) == slot }); from >= 0 {
			p.transfer(int(s), from, piece{int32(cell), pieces[from].choice, pieces[from].share})
		}
	}
}

// usersBySlot lists the steps that have a piece in each slot, in the memory of an earlier list.
func (p *plan) usersBySlot(users [][]int32) [][]int32 {
	if users == nil {
		users = make([][]int32, len(p.load))
	}
	for slot := range users {
		users[slot] = users[slot][:0]
	}
	for s, pieces := range p.pieces {
		for _, x := range pieces {
			slot := p.slot(int(x.cell), p.typeOf(s, x))
			users[slot] = append(users[slot], int32(s))
		}
	}
	return users
}
