package traffic

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/rules"
)

// density is the method of Harhalakis, Hilger, Nagi and Proth. Two machines are
// neighbours if 1/(1 + t) ≤ η, where t is their traffic as a share of all parts'
// weight. A machine's density is its neighbours and itself, and the cells are the
// connected regions of density above h.
//
// Parameters that are not given are tried over their useful range. With a size
// limit the least traffic wins; without one that would be a single cell, so the
// greatest modularity does.
func density(in *instance, s *solve.Search) solve.Stop {
	b := newBoard(in, s)
	if stop, settled := b.forced(); settled {
		return stop
	}
	g := b.g
	chosen, best := g.alone(), math.Inf(-1)
	defer func() { b.submit(chosen) }()
	for _, least := range in.thresholds() {
		densities := make([]int, g.n)
		for v, links := range g.links {
			densities[v] = 1
			for _, l := range links {
				if l.weight >= least {
					densities[v]++
				}
			}
		}
		levels := spread(append(slices.Clone(densities), 0), 8)
		if in.params.Has("min-density") {
			levels = []int{in.params.Int("min-density")}
		}
		for _, h := range levels {
			if !s.Spend(1) {
				return solve.Finished
			}
			cellOf := g.cellsOfRegions(g.regions(least, densities, h), in.maxSize > 0, s.Stopped)
			merit := -g.cut(cellOf)
			if in.maxSize == 0 {
				merit = g.modularity(cellOf)
			}
			if merit > best {
				chosen, best = cellOf, merit
			}
		}
	}
	return solve.Finished
}

// thresholds are the values of η to try, each as the least traffic between neighbours.
func (in *instance) thresholds() []float64 {
	if !in.params.Has("eta") {
		var weights []float64
		for _, links := range in.graph().links {
			for _, l := range links {
				weights = append(weights, l.weight)
			}
		}
		// Only the heaviest few links of each machine can leave more than one region.
		slices.Sort(weights)
		return append(spread(weights[max(0, len(weights)-10*in.graph().n):], 32), math.Inf(1))
	}
	all := 0.0
	for _, product := range in.products() {
		if len(product.Steps) > 0 {
			all += product.Weight()
		}
	}
	for _, flow := range in.plant.Flows {
		all += flow.Trips
	}
	return []float64{(1/in.params.Float("eta") - 1) * all * (1 - 1e-12)}
}

// spread picks up to n different values, evenly by rank.
func spread[T int | float64](values []T, n int) []T {
	slices.Sort(values)
	if values = slices.Compact(values); len(values) <= n {
		return values
	}
	picked := make([]T, n)
	for i := range picked {
		picked[i] = values[i*(len(values)-1)/(n-1)]
	}
	return picked
}

// regions numbers the connected regions of density above h, and gives the unclassified units -1.
func (g *graph) regions(least float64, densities []int, h int) []int32 {
	region := slices.Repeat([]int32{-1}, g.n)
	for seed := range int32(g.n) {
		if region[seed] >= 0 || densities[seed] <= h {
			continue
		}
		region[seed] = seed
		for edge := []int32{seed}; len(edge) > 0; edge = edge[1:] {
			for _, l := range g.links[edge[0]] {
				if l.weight >= least && densities[l.to] > h && region[l.to] < 0 {
					region[l.to], edge = seed, append(edge, l.to)
				}
			}
		}
	}
	return region
}

// cellsOfRegions makes a cell of each region, and one of the unclassified units.
// A region that is too large or breaks a rule is split by aggregation. With place,
// each unclassified unit instead joins the cell with which it has the most traffic.
func (g *graph) cellsOfRegions(region []int32, place bool, stopped func() bool) []int32 {
	p := g.newPartition()
	for _, units := range rules.Members(region) {
		load, clash := 0, false
		for _, v := range units {
			load += g.size[v]
			clash = clash || slices.ContainsFunc(g.apart[v], func(u int32) bool { return region[u] == region[v] })
		}
		for i := 1; i < len(units) && load <= g.limit && !clash && (!place || region[units[0]] >= 0); i++ {
			p.move(units[i], units[0])
		}
	}
	p.aggregate(func(a, b int32) bool { return region[a] == region[b] && (!place || region[a] >= 0) }, func() bool { return !stopped() })
	for v, r := range region {
		if r < 0 && place {
			p.settle(int32(v))
		}
	}
	return p.cellOf
}

// modularity is the share of the traffic that stays inside, less the share that would by chance.
func (g *graph) modularity(cellOf []int32) float64 {
	if g.total == 0 {
		return 0
	}
	volume := make([]float64, g.n)
	for v, links := range g.links {
		for _, l := range links {
			volume[cellOf[v]] += l.weight / (2 * g.total)
		}
	}
	q := 1 - g.cut(cellOf)/g.total
	for _, share := range volume {
		q -= share * share
	}
	return q
}
