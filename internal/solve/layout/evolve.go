package layout

// Both population methods start from random layouts, give each generation as many offspring
// as it has members, and keep the best half of the two together by reference-point sorting.
// They differ in how an offspring is made. NSGA-III (Deb and Jain, 2014) crosses two parents
// and mutates the child. RNS-FOA (sections 4.2 and 4.3 of the paper) lets each fruit fly search
// near itself "by smell", and then fly "by sight" towards one of the best, or at random.
// Neither gives a bound.

import (
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
)

// evolution is what the two population methods share.
type evolution struct {
	*instance
	search     *solve.Search
	state      *state
	rng        solve.RNG
	population []scored // best first
}

// evolve runs generations until the budget is spent. offspring is told the rank of the member whose turn it is.
func evolve(in *instance, search *solve.Search, offspring func(e *evolution, rank int) genome) solve.Stop {
	const generationsBetweenSubmissions = 20 // submitting costs about as much as a generation
	size := in.params.Int("population")
	points := referencePoints(size)
	best := in.newIncumbent(search)
	e := &evolution{instance: in, search: search, state: in.newState(in.sought()), rng: search.RNG(0)}
	if search.Start() != nil {
		known, _ := best.Best()
		e.population = slices.Clone(known.front)
	}
	for generation := 0; !search.Stopped(); generation++ {
		var young []scored
		for rank := range size {
			if !search.Spend(1) {
				break
			}
			if generation == 0 {
				young = append(young, e.state.scored(e.randomLayout()))
			} else {
				young = append(young, e.state.scored(offspring(e, rank)))
			}
		}
		e.population = survivors(append(e.population, young...), size, points, &e.rng)
		if generation%generationsBetweenSubmissions == 0 {
			best.submit(e.population...)
		}
	}
	best.submit(e.population...)
	return solve.Finished
}

// shuffle is Fisher and Yates's.
func (e *evolution) shuffle(list []int32) {
	for i := range list {
		j := e.rng.Below(i + 1)
		list[i], list[j] = list[j], list[i]
	}
}

func (e *evolution) reorient(g genome, cell int32) {
	g.orientation[cell] = e.randomOrientation(&e.rng, cell)
}

func (e *evolution) randomLayout() genome {
	g := e.first.clone()
	e.shuffle(g.cellOrder)
	for _, cell := range g.cellOrder {
		e.shuffle(g.machineOrder[cell])
		e.reorient(g, cell)
	}
	return g
}

// randomMember draws from so many of the population's best.
func (e *evolution) randomMember(among int) genome { return e.population[e.rng.Below(among)].genome }

// exchange swaps two machines of a cell or, one time in three, two cells, which take
// their orientations along. Drawing the same place twice turns a cell instead.
func (e *evolution) exchange(g genome) {
	cell := e.randomCell(&e.rng)
	list := g.machineOrder[cell]
	if e.rng.Below(3) == 0 {
		list = g.cellOrder
	}
	i, j := e.rng.Below(len(list)), e.rng.Below(len(list))
	if i == j {
		e.reorient(g, cell)
		return
	}
	list[i], list[j] = list[j], list[i]
}

// imitate copies a stretch of a model's genes into the same places of g, by swaps that keep g whole.
// The genes are the machines, cell after cell, and each brings its cell's place and orientation.
func (e *evolution) imitate(g, model genome, length int) {
	first := e.rng.Below(len(e.machines))
	gene := 0
	for place, cell := range model.cellOrder {
		for rank, m := range model.machineOrder[cell] {
			if first <= gene && gene < first+length {
				swapInto(g.cellOrder, place, cell)
				swapInto(g.machineOrder[cell], rank, m)
				g.orientation[cell] = model.orientation[cell]
			}
			gene++
		}
	}
}

// swapInto brings an element of a list to a place, in exchange for the one that is there.
func swapInto(list []int32, place int, element int32) {
	list[slices.Index(list, element)] = list[place]
	list[place] = element
}

func nsga3(in *instance, search *solve.Search) solve.Stop {
	return evolve(in, search, (*evolution).crossAndMutate)
}

// crossAndMutate crosses two random parents nine times in ten, and mutates the child by an exchange.
func (e *evolution) crossAndMutate(int) genome {
	child := e.randomMember(len(e.population)).clone()
	if e.rng.Below(10) < 9 {
		e.imitate(child, e.randomMember(len(e.population)), 1+e.rng.Below(len(e.machines)))
	}
	e.exchange(child)
	return child
}

func fruitFlies(in *instance, search *solve.Search) solve.Stop {
	return evolve(in, search, func(e *evolution, rank int) genome {
		e.searchBySmell(&e.population[rank])
		return e.flyBySight(rank)
	})
}

// radius is one of the paper's adaptive radii, in genes. It gives no formula for them. Here each
// starts at a share of the machines above its least, and shrinks evenly as the budget is used.
type radius struct {
	share float64
	least int
}

var (
	smellRadius   = radius{share: 0.1, least: 1}  // SR: the most exchanges
	inducedRadius = radius{share: 0.25, least: 2} // FR1: the genes that are copied
	randomRadius  = radius{share: 0.1, least: 3}  // FR2: the genes that are shuffled
)

func (e *evolution) genesIn(r radius) int {
	return r.least + int(r.share*float64(len(e.machines))*(1-e.search.Used()))
}

// searchBySmell makes some exchanges, which the fly keeps if they are better.
func (e *evolution) searchBySmell(fly *scored) {
	if !e.search.Spend(1) {
		return
	}
	nearby := fly.clone()
	for range 1 + e.rng.Below(e.genesIn(smellRadius)) {
		e.exchange(nearby)
	}
	smelt := e.state.scored(nearby)
	if dominates(&smelt.score, &fly.score) {
		*fly = smelt
	}
}

// flyBySight follows one of the best fifth, the likelier the better the fly's own
// rank, and otherwise shuffles a stretch of one cell.
func (e *evolution) flyBySight(rank int) genome {
	flown := e.population[rank].clone()
	if e.rng.Below(len(e.population)) >= rank {
		e.imitate(flown, e.randomMember(1+len(e.population)/5), e.genesIn(inducedRadius))
		return flown
	}
	cell := e.randomCell(&e.rng)
	list := flown.machineOrder[cell]
	first := e.rng.Below(len(list))
	end := first + e.genesIn(randomRadius)
	e.shuffle(list[first:min(end, len(list))])
	if end > len(list) { // the stretch reaches the gene of the cell's orientation
		e.reorient(flown, cell)
	}
	return flown
}
