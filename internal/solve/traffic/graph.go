package traffic

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/solve"
)

// largestDense is the most units whose traffic is also kept as a matrix, which then takes 18 MB.
const largestDense = 1500

// graph is the traffic between units, which every algorithm works on. It is never changed once finished.
type graph struct {
	n     int       // units
	limit int       // most machines in a cell
	size  []int     // machines of each unit
	apart [][]int32 // for each unit, those that may not share its cell
	links [][]link  // of each unit, by rising unit
	dense []float64 // the same as a matrix, or nil if that would be large

	total              float64 // the traffic between units
	fixed              float64 // and that to and from shared machines
	lightest, heaviest float64 // of the links; 0 if there are none
	grain              float64 // see [solve.Grain]
}

// link is the traffic with another unit, in both directions.
type link struct {
	to     int32
	weight float64
}

func (in *instance) buildGraph() *graph {
	n := len(in.units.Machines)
	g := &graph{n: n, limit: in.limit(), apart: in.units.Apart, links: make([][]link, n)}
	for _, machines := range in.units.Machines {
		g.size = append(g.size, len(machines))
	}
	for move := range flow.Routed(in.plant).Moves() {
		a, inCell := in.units.Of(move.From.Machine)
		b, alsoInCell := in.units.Of(move.To.Machine)
		switch {
		case !inCell || !alsoInCell:
			g.fixed += move.Traffic
		case a != b && move.Traffic > 0:
			g.links[a] = append(g.links[a], link{b, move.Traffic})
			g.links[b] = append(g.links[b], link{a, move.Traffic})
		}
	}
	g.finish()
	return g
}

// finish sums parallel links, and derives the rest.
func (g *graph) finish() {
	if g.n <= largestDense {
		g.dense = make([]float64, g.n*g.n)
	}
	var weights []float64
	sums := make([]float64, g.n)
	for v := range g.links {
		g.links[v] = mergeParallel(g.links[v], sums)
		for _, l := range g.links[v] {
			if g.dense != nil {
				g.dense[v*g.n+int(l.to)] = l.weight
			}
			if int(l.to) > v {
				weights = append(weights, l.weight)
			}
		}
	}
	if len(weights) > 0 {
		g.total = floats.SumCompensated(weights)
		g.lightest = slices.Min(weights)
		g.heaviest = slices.Max(weights)
		g.grain = solve.Grain(weights)
	}
}

// mergeParallel leaves one link to each unit, in rising order. sums is scratch, and all 0 before and after.
func mergeParallel(links []link, sums []float64) (merged []link) {
	for _, l := range links {
		if sums[l.to] == 0 {
			merged = append(merged, link{to: l.to})
		}
		sums[l.to] += l.weight
	}
	slices.SortFunc(merged, func(a, b link) int { return cmp.Compare(a.to, b.to) })
	for i, l := range merged {
		merged[i].weight = sums[l.to]
		sums[l.to] = 0
	}
	return merged
}

// A link is capped at twice the cut in hand, once some link is more than four times that cut.
// The distance between the two keeps a slightly better cut from calling for a new graph.
const cappedWeight, swampingWeight = 2, 4

// swamps reports whether a link is so heavy beside a cut that sums which hold it lose the cut's digits.
func (g *graph) swamps(cut float64) bool { return g.heaviest > swampingWeight*max(cut, g.lightest) }

// cappedFor returns a graph on which to look for a partition that cuts no more than one in hand.
//
// Such a partition cuts no link that is heavier than that cut, so it does not matter how much
// heavier the link is. On the capped graph those partitions have their true cuts, the others still
// cut more, and none cuts more than it truly does. So optima are the same and bounds are valid,
// while one huge flow no longer sets the scale of the rounding errors.
func (g *graph) cappedFor(cut float64) *graph {
	if !g.swamps(cut) {
		return g
	}
	most := cappedWeight * max(cut, g.lightest)
	capped := &graph{n: g.n, limit: g.limit, size: g.size, apart: g.apart, fixed: g.fixed, links: make([][]link, g.n)}
	for v, links := range g.links {
		for _, l := range links {
			capped.links[v] = append(capped.links[v], link{l.to, min(l.weight, most)})
		}
	}
	capped.finish()
	return capped
}

// safeBound makes a true lower limit on the cut from one that was computed as the total less the
// traffic kept inside cells. That difference may be wrong by a share of the total, however small
// it is itself. What is left after allowing for this is rounded up to the grain.
func (g *graph) safeBound(computed float64) float64 {
	bound := computed - 2*solve.RoundingTolerance*g.total // once for the sums, and once for the grain
	if g.grain > 0 {
		return g.grain * math.Ceil(bound/g.grain)
	}
	return bound
}

func (g *graph) weight(a, b int32) float64 {
	if g.dense != nil {
		return g.dense[int(a)*g.n+int(b)]
	}
	i, linked := slices.BinarySearchFunc(g.links[a], b, func(l link, b int32) int { return cmp.Compare(l.to, b) })
	if !linked {
		return 0
	}
	return g.links[a][i].weight
}

// addLinks adds a unit's traffic with each other to their sums, or with sign -1 takes it off.
func (g *graph) addLinks(sums []float64, v int32, sign float64) {
	const vectorSpeedUp = 3 // of a row of the matrix over a list of links, for each entry
	if g.dense != nil && vectorSpeedUp*len(g.links[v]) > g.n {
		floats.AddScaled(sums, sign, g.dense[int(v)*g.n:][:g.n])
		return
	}
	for _, l := range g.links[v] {
		sums[l.to] += sign * l.weight
	}
}

// inside is the traffic among some units.
func (g *graph) inside(units []int32) (sum float64) {
	for i, v := range units {
		for _, u := range units[:i] {
			sum += g.weight(v, u)
		}
	}
	return sum
}

// cut is the traffic between the cells of a partition of the units. Its terms are all
// positive, so its rounding error is a share of itself.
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

// alone is the partition with a cell for each unit.
func (g *graph) alone() []int32 {
	cellOf := make([]int32, g.n)
	for v := range cellOf {
		cellOf[v] = int32(v)
	}
	return cellOf
}

// partition gives each unit the number of its cell.
func (g *graph) partition(cells [][]int32) (cellOf []int32) {
	cellOf = make([]int32, g.n)
	for cell, units := range cells {
		for _, v := range units {
			cellOf[v] = int32(cell)
		}
	}
	return cellOf
}
