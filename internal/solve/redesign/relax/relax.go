// Package relax bounds the cost of a redesign from below, at any size, by a Lagrangian relaxation
// in which each cell is chosen on its own.
//
// A part makes no trip along a run of its steps only if some cell holds all the types of that run.
// So charge each run a toll u ≥ 0 for being kept together, and pay the same toll to every cell that
// holds its types. Charge each cell a rent σ ≥ 0 for each machine, and pay the shop that rent for
// each machine it has. No design pays more in all than it did, so every design costs at least
//
//	Σ routes (the cheapest way to cut it into runs, at a trip a cut, paying the tolls inside each run)
//	+ Σ types (the cost of relocating all, less their rent, and the cheapest purchases net of rent)
//	− Σ cells (the greatest profit: tolls, plus relocations spared in today's cell, less rent)
//
// for any tolls and rents. The budget and the limit on moves are priced in likewise. Hours are
// left out, and so are all rules but fixed, which can only lower the bound.
//
// At the best prices this equals the linear relaxation with a column for every possible cell
// (Geoffrion, 1974). The plain relaxation is far weaker, as it may put a sliver of every machine in
// every cell. prices.go looks for good prices, cells.go for the most profitable cell, and groups.go
// divides a shop that has too many types for that.
package relax

import (
	"fmt"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve/redesign/shop"
)

// longestRun is the most steps of a run that has a toll of its own. Longer runs pay the tolls of those inside them.
const longestRun = 5

// relaxation is a group of a shop's types as the bound sees it. Its value is what they add to the
// cost that no plan avoids.
type relaxation struct {
	*shop.Shop
	routes   []route
	runs     []run
	sets     [][]int // the distinct sets of types that runs need
	kinds    []kind
	stake    []float64 // by type: its traffic, for each machine
	group    []int     // of types that stand in cells
	included []bool    // by type
}

// route is all the strands that go through the same types.
type route struct {
	weight float64
	steps  int
	runs   []int // by last step and then length less 2: an index of relaxation.runs, or -1
}

type run struct {
	set    int
	weight float64 // of its route
}

// kind is a kind of cell: one of today's, or a new one.
type kind struct {
	cell   int // or shop.Nowhere
	number int // of such cells, at most
}

// newRelaxation is given a shop whose like strands are merged, and how much more than the
// unavoidable a plan may cost.
func newRelaxation(s *shop.Shop, neighbours [][]shop.Neighbour, group []int, spare float64) *relaxation {
	r := &relaxation{Shop: s, group: group, stake: make([]float64, len(s.Types)), included: make([]bool, len(s.Types))}
	for _, t := range group {
		r.included[t] = true
	}
	setIndex := map[string]int{}
	for _, strand := range s.Strands {
		var types []int
		for step := strand.First; step < strand.End; step++ {
			t, sole := s.SoleType(step)
			switch {
			case !sole:
				types = append(types, anyType)
			case r.included[t]:
				types = append(types, t)
			default:
				r.addRoute(types, strand.Weight, setIndex)
				types = nil
			}
		}
		r.addRoute(types, strand.Weight, setIndex)
	}
	for _, link := range s.Links {
		if r.included[link.A] && r.included[link.B] {
			r.addRoute([]int{link.A, link.B}, link.Weight, setIndex)
		}
	}
	for _, t := range group {
		for _, neighbour := range neighbours[t] {
			r.stake[t] += neighbour.Weight / float64(max(1, s.Types[t].Least))
		}
	}
	for cell := range s.Named {
		if slices.ContainsFunc(group, func(t int) bool { return s.Types[t].UnchangedIn(cell) > 0 }) {
			r.kinds = append(r.kinds, kind{cell: cell, number: 1})
		}
	}
	r.kinds = append(r.kinds, kind{cell: shop.Nowhere, number: r.mostNewCells(spare)})
	return r
}

// anyType stands for a step with a choice, which the bound lets be done anywhere.
const anyType = -1

func (r *relaxation) addRoute(types []int, weight float64, setIndex map[string]int) {
	way := route{weight: weight, steps: len(types), runs: slices.Repeat([]int{-1}, len(types)*(longestRun-1))}
	runsBefore := len(r.runs)
	for last := range types {
		for first := last - 1; first >= 0 && last-first < longestRun; first-- {
			if types[first] == anyType || types[last] == anyType {
				continue
			}
			set := slices.DeleteFunc(slices.Clone(types[first:last+1]), func(t int) bool { return t == anyType })
			slices.Sort(set)
			set = slices.Compact(set)
			if len(set) < 2 {
				continue
			}
			key := fmt.Sprint(set)
			if _, known := setIndex[key]; !known {
				setIndex[key] = len(r.sets)
				r.sets = append(r.sets, set)
			}
			way.runs[last*(longestRun-1)+last-first-1] = len(r.runs)
			r.runs = append(r.runs, run{set: setIndex[key], weight: weight})
		}
	}
	if len(r.runs) > runsBefore {
		r.routes = append(r.routes, way)
	}
}

// mostNewCells is enough for every design that costs less than the incumbent. In the relaxation, two
// new cells that fit into one may as well be one, so all but one are more than half full.
func (r *relaxation) mostNewCells(spare float64) int {
	machines, possible, affordable := 0.0, 0.0, 0.0
	for _, t := range r.group {
		machine := &r.Types[t]
		machines += float64(machine.Least)
		if machine.Most > machine.Least {
			possible += float64(machine.Most - machine.Least)
			if machine.Price == 0 {
				affordable = math.Inf(1)
			} else {
				affordable = max(affordable, math.Ceil(spare/machine.Price))
			}
		}
	}
	machines += min(possible, affordable)
	return int(min(float64(r.CellsInUse), 1+machines/float64(r.CellSize/2+1)))
}

// prices are the multipliers.
type prices struct {
	tolls  []float64 // by run
	rents  []float64 // by type
	outlay float64   // for each unit of money that is spent
	move   float64   // for each relocation
}

// relocation is what moving one machine of a type costs at some prices. A fixed machine does not
// move, so any cost is valid for it, and it is given one that nothing outweighs.
func (r *relaxation) relocation(t int, p *prices) float64 {
	machine := &r.Types[t]
	if machine.Today == nil {
		return 0
	}
	cost := machine.Relocation + p.outlay*machine.RelocationOutlay + p.move
	if machine.Fixed {
		cost += r.stake[t] * float64(machine.Least)
	}
	return cost
}

// price is likewise that of buying one.
func (r *relaxation) price(t int, p *prices) float64 {
	return r.Types[t].Price + p.outlay*r.Types[t].PriceOutlay
}

// shopValue is the bound without the routes and the cells. size is the sum of its terms' magnitudes.
func (r *relaxation) shopValue(p *prices) (value, size float64) {
	var gains, losses float64
	for _, t := range r.group {
		machine := &r.Types[t]
		gains += p.outlay * machine.PriceOutlay * float64(machine.Least-machine.Owned)
		gains += r.relocation(t, p) * float64(machine.Owned)
		losses += p.rents[t] * float64(machine.Least)
		losses += max(0, p.rents[t]-r.price(t, p)) * float64(machine.Most-machine.Least)
	}
	if r.HasBudget() {
		losses += p.outlay * r.Budget
	}
	losses += p.move * float64(r.Moves)
	return gains - losses, gains + losses
}

// cutter cuts routes into runs.
type cutter struct {
	least  []float64 // by the number of steps
	start  []int     // of the last run, likewise
	inside []float64 // by first step: the tolls inside the run from there to the present step
}

// cut finds the cheapest way for a route. If kept is not nil, it marks the runs that stay together.
func (c *cutter) cut(way *route, tolls []float64, kept []bool) float64 {
	c.least = append(c.least[:0], -way.weight) // the first run follows no cut
	c.start = append(c.start[:0], 0)
	c.inside = c.inside[:0]
	for last := range way.steps {
		c.inside = append(c.inside, 0)
		runs := way.runs[last*(longestRun-1):]
		least, start := math.Inf(1), last
		ending := 0.0 // the tolls of the runs that end here, and begin no earlier than first
		for first := last; first >= 0; first-- {
			if length := last - first; length >= 1 && length < longestRun && runs[length-1] >= 0 {
				ending += tolls[runs[length-1]]
			}
			c.inside[first] += ending
			if cost := c.least[first] + way.weight + c.inside[first]; cost < least {
				least = cost
				start = first
			}
		}
		c.least = append(c.least, least)
		c.start = append(c.start, start)
	}
	for end := way.steps; end > 0 && kept != nil; end = c.start[end] {
		for last := c.start[end] + 1; last < end; last++ {
			for length := 1; length < longestRun && length <= last-c.start[end]; length++ {
				if index := way.runs[last*(longestRun-1)+length-1]; index >= 0 {
					kept[index] = true
				}
			}
		}
	}
	return c.least[way.steps]
}
