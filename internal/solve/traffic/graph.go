package traffic

import (
	"cmp"
	"slices"

	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/solve"
)

// graph is the traffic between units, which every algorithm works on.
type graph struct {
	n     int
	limit int
	size  []int
	apart [][]int32
	links [][]link  // by rising unit
	dense []float64 // the same as a matrix, unless it would be large
	total float64   // between units
	fixed float64   // to and from shared machines
	grain float64   // see [solve.Grain]
}

type link struct {
	to     int32
	weight float64
}

func (in *instance) buildGraph() *graph {
	g := &graph{n: len(in.units.Machines), limit: in.limit(), apart: in.units.Apart}
	g.links = make([][]link, g.n)
	for _, machines := range in.units.Machines {
		g.size = append(g.size, len(machines))
	}
	for move := range flow.Routed(in.plant).Moves() {
		a, inCell := in.units.Of(move.From.Machine)
		switch b, alsoInCell := in.units.Of(move.To.Machine); {
		case !inCell || !alsoInCell:
			g.fixed += move.Traffic
		case a != b && move.Traffic > 0:
			g.links[a], g.links[b] = append(g.links[a], link{b, move.Traffic}), append(g.links[b], link{a, move.Traffic})
		}
	}
	g.finish()
	return g
}

// finish sums parallel links, and derives the rest.
func (g *graph) finish() {
	const largestDense = 1500
	if g.n <= largestDense {
		g.dense = make([]float64, g.n*g.n)
	}
	var weights []float64
	sums := make([]float64, g.n)
	for v, links := range g.links {
		var merged []link
		for _, l := range links {
			if sums[l.to] == 0 {
				merged = append(merged, link{to: l.to})
			}
			sums[l.to] += l.weight
		}
		slices.SortFunc(merged, func(a, b link) int { return cmp.Compare(a.to, b.to) })
		for i, l := range merged {
			merged[i].weight, sums[l.to] = sums[l.to], 0
			if g.dense != nil {
				g.dense[v*g.n+int(l.to)] = merged[i].weight
			}
			if int(l.to) > v {
				g.total, weights = g.total+merged[i].weight, append(weights, merged[i].weight)
			}
		}
		g.links[v] = merged
	}
	g.grain = solve.Grain(weights)
}

func (g *graph) weight(a, b int32) float64 {
	if g.dense != nil {
		return g.dense[int(a)*g.n+int(b)]
	}
	if i, linked := slices.BinarySearchFunc(g.links[a], b, func(l link, b int32) int { return cmp.Compare(l.to, b) }); linked {
		return g.links[a][i].weight
	}
	return 0
}

// cut is the traffic between the cells of a partition of the units.
func (g *graph) cut(cellOf []int32) (sum float64) {
	for v, links := range g.links {
		for _, l := range links {
			if int(l.to) > v && cellOf[l.to] != cellOf[v] {
				sum += l.weight
			}
		}
	}
	return sum
}

// heaviestFirst returns each unit's links by falling weight per machine at the far end.
func (g *graph) heaviestFirst() [][]link {
	sorted := make([][]link, g.n)
	for v, links := range g.links {
		sorted[v] = slices.Clone(links)
		slices.SortStableFunc(sorted[v], func(a, b link) int {
			return cmp.Compare(b.weight/float64(g.size[b.to]), a.weight/float64(g.size[a.to]))
		})
	}
	return sorted
}

// alone is the partition with a cell for each unit.
func (g *graph) alone() []int32 {
	cellOf := make([]int32, g.n)
	for v := range cellOf {
		cellOf[v] = int32(v)
	}
	return cellOf
}

// degreeBound is a lower limit on the cut that costs little at any size. A unit
// keeps at most as many links inside as its cell has further places, so for any
// tolls t ≥ 0 the traffic that is kept is at most
//
//	Σ places(v)·t(v) + Σ max(0, weight(u, v) − t(u) − t(v)).
//
// The tolls come from damped coordinate descent.
func (g *graph) degreeBound(stopped func() bool) float64 {
	tolls := make([]float64, g.n)
	var gains []float64
	best := g.total
	for sweep := 0; sweep < 12 && !stopped(); sweep++ {
		kept := 0.0
		for v, links := range g.links {
			gains = gains[:0]
			for _, l := range links {
				if l.weight > tolls[l.to] && g.size[v]+g.size[l.to] <= g.limit {
					gains = append(gains, tolls[l.to]-l.weight)
				}
			}
			wanted, places := 0.0, g.limit-g.size[v]
			if len(gains) > places && places > 0 {
				slices.Sort(gains)
				wanted = -(gains[places-1] + gains[places]) / 2
			}
			tolls[v] += (wanted - tolls[v]) * min(1, 0.4+0.1*float64(sweep))
			kept += float64(places) * tolls[v]
			for _, l := range links {
				if int(l.to) < v && g.size[v]+g.size[l.to] <= g.limit {
					kept += max(0, l.weight-tolls[v]-tolls[l.to])
				}
			}
		}
		best = min(best, kept)
	}
	return g.total - best
}
