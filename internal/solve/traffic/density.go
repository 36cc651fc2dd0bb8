package traffic

// Density clustering (Harhalakis, Hilger, Nagi and Proth). Two machines are neighbours if
//
//	1 / (1 + t) ≤ η,
//
// where t is their traffic as a share of all parts' weight. A machine's density is its neighbours
// and itself, and the cells are the connected regions of density above h. It gives no bound.
//
// Parameters that are not given are tried over their useful range. With a size limit the least
// traffic wins. Without one that would be a single cell, so the greatest modularity does.

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/rules"
)

const (
	// How many values of η and of h are tried.
	etaTrials     = 32
	densityTrials = 8

	// Only the heaviest few links of each machine can leave more than one region.
	usefulLinksPerUnit = 10

	// unclassified is the region of a unit whose density is too low.
	unclassified = -1
)

func density(in *instance, s *solve.Search) solve.Stop {
	b := newBoard(in, s)
	if !b.hasChoice() {
		return b.takeOnlyChoice()
	}
	b.submit(b.bestClustering())
	return solve.Finished
}

// bestClustering tries the pairs of parameters for as long as the budget lasts.
func (b *board) bestClustering() []int32 {
	g := b.g
	limited := b.maxSize > 0
	best := g.alone()
	bestMerit := math.Inf(-1)
	for _, threshold := range b.thresholds() {
		densities := g.densities(threshold)
		for _, h := range b.densityLevels(densities) {
			if !b.Spend(1) {
				return best
			}
			cellOf := g.cellsOfRegions(g.regions(threshold, densities, h), limited, b.running)
			merit := -g.cut(cellOf)
			if !limited {
				merit = g.modularity(cellOf)
			}
			if merit > bestMerit {
				best, bestMerit = cellOf, merit
			}
		}
	}
	return best
}

// thresholds are the values of η to try, each as the least traffic between neighbours.
func (b *board) thresholds() []float64 {
	if b.params.Has("eta") {
		threshold := (1/b.params.Float("eta") - 1) * b.totalWeight()
		return []float64{threshold * (1 - solve.RoundingTolerance)} // a pair just at η are neighbours
	}
	var weights []float64
	for _, links := range b.g.links {
		for _, l := range links {
			weights = append(weights, l.weight)
		}
	}
	slices.Sort(weights)
	useful := weights[max(0, len(weights)-usefulLinksPerUnit*b.g.n):]
	return append(spread(useful, etaTrials), math.Inf(1))
}

// totalWeight is that of all routed parts, and of the from-to chart.
func (in *instance) totalWeight() (total float64) {
	for product := range in.plant.EachProduct() {
		if len(product.Steps) > 0 {
			total += product.Weight()
		}
	}
	for _, entry := range in.plant.Flows {
		total += entry.Trips
	}
	return total
}

// densityLevels are the values of h to try.
func (in *instance) densityLevels(densities []int) []int {
	if in.params.Has("min-density") {
		return []int{in.params.Int("min-density")}
	}
	return spread(append(slices.Clone(densities), 0), densityTrials)
}

// spread picks up to n different values, evenly by rank.
func spread[T int | float64](values []T, n int) []T {
	slices.Sort(values)
	values = slices.Compact(values)
	if len(values) <= n {
		return values
	}
	picked := make([]T, n)
	for i := range picked {
		picked[i] = values[i*(len(values)-1)/(n-1)]
	}
	return picked
}

func (g *graph) densities(threshold float64) []int {
	densities := make([]int, g.n)
	for v, links := range g.links {
		densities[v] = 1
		for _, l := range links {
			if l.weight >= threshold {
				densities[v]++
			}
		}
	}
	return densities
}

// regions numbers the connected regions of density above h, by breadth-first search.
func (g *graph) regions(threshold float64, densities []int, h int) []int32 {
	region := slices.Repeat([]int32{unclassified}, g.n)
	for seed := range int32(g.n) {
		if region[seed] != unclassified || densities[seed] <= h {
			continue
		}
		region[seed] = seed
		for queue := []int32{seed}; len(queue) > 0; queue = queue[1:] {
			for _, l := range g.links[queue[0]] {
				if l.weight >= threshold && densities[l.to] > h && region[l.to] == unclassified {
					region[l.to] = seed
					queue = append(queue, l.to)
				}
			}
		}
	}
	return region
}

// cellsOfRegions makes a cell of each region, and one of the unclassified units. A region that is
// too large or breaks a rule is split by aggregation. With disperse, each unclassified unit
// instead joins the cell with which it has the most traffic, as the paper's section 7 proposes.
func (g *graph) cellsOfRegions(region []int32, disperse bool, goOn func() bool) []int32 {
	dispersed := func(v int32) bool { return disperse && region[v] == unclassified }
	p := g.newPartition()
	for _, units := range rules.Members(region) {
		if dispersed(units[0]) || !g.fitsInCell(units, region) {
			continue
		}
		for _, v := range units[1:] {
			p.move(v, units[0])
		}
	}
	p.aggregate(func(a, b int32) bool { return region[a] == region[b] && !dispersed(a) }, goOn)
	for v := range int32(g.n) {
		if dispersed(v) {
			p.settle(v)
		}
	}
	return p.cellOf
}

// fitsInCell reports whether the units of one region keep the size and the rules.
func (g *graph) fitsInCell(units, region []int32) bool {
	load := 0
	for _, v := range units {
		load += g.size[v]
		if slices.ContainsFunc(g.apart[v], func(u int32) bool { return region[u] == region[v] }) {
			return false
		}
	}
	return load <= g.limit
}

// modularity is the share of the traffic that stays inside, less the share that would by chance (Newman and Girvan, 2004).
func (g *graph) modularity(cellOf []int32) float64 {
	if g.total == 0 {
		return 0
	}
	volume := make([]float64, g.n) // each cell's share of the ends of all traffic
	for v, links := range g.links {
		for _, l := range links {
			volume[cellOf[v]] += l.weight / (2 * g.total)
		}
	}
	modularity := 1 - g.cut(cellOf)/g.total
	for _, share := range volume {
		modularity -= share * share
	}
	return modularity
}
