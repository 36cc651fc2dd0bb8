package equipment

import (
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
)

// schedule is the dissertation's annealing (sections 5.5.3 and 6.1): the control
// parameter falls by a factor until it is below 0.1, with a neighbour for each step
// at each value. A neighbour that breaks the limits further is never taken.
func (b *board) schedule(p *plan, rng *solve.RNG, control, factor float64, neighbour func(*plan)) solve.Stop {
	p.commit()
	for ; control >= 0.1 && !b.stopped(); control *= factor {
		for i := 0; i < max(len(b.steps), 50) && b.spend(1); i++ {
			before := p.burden()
			neighbour(p)
			if before.cost += control * rng.Exponential(); before.less(p.burden()) {
				p.undo(0)
			}
			if p.commit(); len(b.steps) <= 500 {
				b.submit(p)
			}
		}
		b.submit(p)
	}
	b.submitRepaired(p)
	return solve.Finished
}

// annealOptions is SAH: one operation gets another machine type. It starts hot enough to take most neighbours.
func annealOptions(in *instance, s *solve.Search) solve.Stop {
	b, rng := in.newBoard(s), s.RNG(0)
	p := b.incrementFamilies()
	if other := b.greedyFamilies(); other.burden().less(p.burden()) {
		p = other
	}
	b.submit(p)
	neighbour := func(p *plan) {
		step := rng.Below(len(in.steps))
		p.set(step, piece{p.pieces[step][0].cell, int32(rng.Below(len(in.steps[step].choices))), 1})
	}
	var rises []float64
	for range 200 {
		if rise := p.try(func() { neighbour(p) }).cost - p.cost; rise > 1e-9*p.cost {
			rises = append(rises, rise)
		}
	}
	return b.schedule(p, &rng, solve.Temperature(rises, 0.8), 0.993, neighbour)
}

// The schedule of section 6.1.
const firstControl, cooling = 3000, 0.995

// annealCells starts at random, and gives one operation another cell and machine type.
func annealCells(in *instance, s *solve.Search) solve.Stop {
	b, rng, p := in.newBoard(s), s.RNG(0), in.newPlan()
	scatter := func(step int) {
		p.set(step, piece{int32(rng.Below(in.cells)), int32(rng.Below(len(in.steps[step].choices))), 1})
	}
	for step := range in.steps {
		scatter(step)
	}
	return b.schedule(p, &rng, firstControl, cooling, func(*plan) { scatter(rng.Below(len(in.steps))) })
}

// annealWithTransport is MSA: one operation gets another cell, and the transportation model then equips both.
func annealWithTransport(in *instance, s *solve.Search) solve.Stop {
	b, rng, p := in.newBoard(s), s.RNG(0), in.newPlan()
	members := make([][]int, in.cells)
	for step := range in.steps {
		cell := rng.Below(in.cells)
		members[cell] = append(members[cell], step)
	}
	for cell, steps := range members {
		b.transport(p, cell, steps)
	}
	if in.cells == 1 {
		b.submitRepaired(p)
		return solve.Finished
	}
	return b.schedule(p, &rng, firstControl, cooling, func(*plan) {
		moved := rng.Below(len(in.steps))
		source := int(p.pieces[moved][0].cell)
		cells := []int{source, (source + 1 + rng.Below(in.cells-1)) % in.cells}
		steps := [2][]int{nil, {moved}}
		for step, pieces := range p.pieces {
			if i := slices.Index(cells, int(pieces[0].cell)); i >= 0 {
				if p.set(step); step != moved {
					steps[i] = append(steps[i], step)
				}
			}
		}
		b.transport(p, cells[0], steps[0])
		b.transport(p, cells[1], steps[1])
	})
}
