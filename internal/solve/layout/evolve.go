package layout

import (
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
)

// evolution is what the two population methods share.
type evolution struct {
	*board
	state      *state
	rng        solve.RNG
	population []scored // best first
}

// evolve starts from random layouts, and keeps the best of each generation and its offspring.
func evolve(in *instance, s *solve.Search, offspring func(e *evolution, rank int) genome) solve.Stop {
	size := in.params.Int("population")
	e, points := &evolution{board: newBoard(in, s), state: in.newState(), rng: s.RNG(0)}, referencePoints(size)
	if s.Start() != nil {
		e.population = e.snapshot()
	}
	for generation := 0; !s.Stopped(); generation++ {
		var young []scored
		for rank := 0; rank < size && s.Spend(1); rank++ {
			if generation == 0 {
				young = append(young, e.state.scored(e.random()))
			} else {
				young = append(young, e.state.scored(offspring(e, rank)))
			}
		}
		if e.population = survivors(append(e.population, young...), size, points, &e.rng); generation%20 == 0 {
			e.submit(e.population)
		}
	}
	e.submit(e.population)
	return solve.Finished
}

func (e *evolution) scramble(list []int32) {
	for i := range list {
		j := e.rng.Below(i + 1)
		list[i], list[j] = list[j], list[i]
	}
}

func (e *evolution) turn(g genome, cell int32) {
	g.turns[cell] = e.allowed[cell][e.rng.Below(len(e.allowed[cell]))]
}

func (e *evolution) random() genome {
	g := e.first.clone()
	e.scramble(g.order)
	for _, cell := range g.order {
		e.scramble(g.machines[cell])
		e.turn(g, cell)
	}
	return g
}

// exchange swaps two machines of a cell, or two cells, which take their orientations
// along. The same locus twice turns a cell.
func (e *evolution) exchange(g genome) {
	a := e.machines[e.rng.Below(len(e.machines))].cell
	list := g.machines[a]
	if e.rng.Below(3) == 0 {
		list = g.order
	}
	i, j := e.rng.Below(len(list)), e.rng.Below(len(list))
	if list[i], list[j] = list[j], list[i]; i == j {
		e.turn(g, a)
	}
}

// imitate copies consecutive genes of a model into the same places of g, by swaps that keep g whole.
func (e *evolution) imitate(g, model genome, length int) {
	skip := e.rng.Below(len(e.machines))
	for place, cell := range model.order {
		for i, m := range model.machines[cell] {
			if skip--; skip >= 0 || skip < -length {
				continue
			}
			at, list := slices.Index(g.order, cell), g.machines[cell]
			g.order[at], g.order[place], g.turns[cell] = g.order[place], cell, model.turns[cell]
			list[slices.Index(list, m)] = list[i]
			list[i] = m
		}
	}
}

// nsga3 crosses two random parents by a stretch of genes, and mutates the child by an exchange.
func nsga3(in *instance, s *solve.Search) solve.Stop {
	return evolve(in, s, func(e *evolution, _ int) genome {
		child := e.population[e.rng.Below(len(e.population))].clone()
		if e.rng.Below(10) < 9 {
			e.imitate(child, e.population[e.rng.Below(len(e.population))].genome, 1+e.rng.Below(len(in.machines)))
		}
		e.exchange(child)
		return child
	})
}

// fruitFlies is RNS-FOA (sections 4.2 and 4.3). The paper gives no formula for its
// adaptive radii; here they shrink evenly as the budget is used.
func fruitFlies(in *instance, s *solve.Search) solve.Stop {
	return evolve(in, s, func(e *evolution, rank int) genome {
		radius := func(share float64, least int) int { return least + int(share*float64(len(in.machines))*(1-s.Used())) }
		// By smell: SR exchanges, which the fly keeps if they are better.
		fly := &e.population[rank]
		near := fly.clone()
		for range 1 + e.rng.Below(radius(0.1, 1)) {
			e.exchange(near)
		}
		if smelt := e.state.scored(near); s.Spend(1) && dominates(&smelt, fly) {
			*fly = smelt
		}
		// By sight: the better its rank, the likelier it follows one of the best for FR1 genes, and otherwise it reorders FR2.
		flown := fly.clone()
		if e.rng.Below(len(e.population)) >= rank {
			e.imitate(flown, e.population[e.rng.Below(1+len(e.population)/5)].genome, radius(0.25, 2))
			return flown
		}
		cell := in.machines[e.rng.Below(len(in.machines))].cell
		list := flown.machines[cell]
		first := e.rng.Below(len(list))
		e.scramble(list[first:min(len(list), first+radius(0.1, 3))])
		if first+radius(0.1, 3) > len(list) { // it reaches over the cell's end
			e.turn(flown, cell)
		}
		return flown
	})
}
