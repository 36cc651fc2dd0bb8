package layout

import (
	"math"
	"math/bits"
	"slices"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
)

// isSingleRow reports whether this is the classic single-row problem: the least handling in one line on one layer.
func (in *instance) isSingleRow() bool {
	other := func(i int) bool { return orientations[i].shape != plant.Line }
	const longest = 2000
	return !in.front && in.goal == handling && len(in.allowed) == 1 && in.source.Cells[0].Layers == 1 &&
		!slices.ContainsFunc(in.allowed[0], other) && len(in.machines) <= longest
}

// row is that problem. Heights add the same to every order, and so are left out.
type row struct {
	lengths []float64 // with a gap each
	trips   [][]float64
}

func (b *board) newRow() row {
	n := len(b.machines)
	r := row{trips: make([][]float64, n)}
	for m, machine := range b.machines {
		r.lengths, r.trips[m] = append(r.lengths, machine.size[0]+b.machineGap), make([]float64, n)
	}
	for _, flow := range b.flows {
		r.trips[flow.a][flow.b] += flow.weight
		r.trips[flow.b][flow.a] += flow.weight
	}
	return r
}

func (b *board) singleRow() solve.Stop {
	const largestProved = 24
	r := b.newRow()
	submitter := func() func(order []int32) {
		st := b.newState()
		return func(order []int32) {
			b.submit([]scored{st.scored(genome{b.first.order, [][]int32{slices.Clone(order)}, b.first.turns})})
		}
	}
	if len(r.lengths) > largestProved {
		b.Parallel(b.Threads(), func(thread int) { r.anneal(b.Search, b.RNG(thread), math.MaxInt, submitter()) })
		return solve.Finished
	}
	submit := submitter()
	r.anneal(b.Search, b.RNG(0), 12, submit)
	order := r.optimal(b.Search)
	if order == nil {
		return solve.Finished
	}
	submit(order)
	return solve.Proved
}

// optimal is dynamic programming over the sets that can stand first (Karp and Held,
// 1967): a machine's length is travelled by all trips that pass it, and half of it by its own.
func (r row) optimal(s *solve.Search) []int32 {
	n := len(r.lengths)
	// toward[m] gives a machine's trips with a set, as the sum for its two halves.
	half := n / 2
	toward := make([][2][]float64, n)
	for m := range toward {
		for side, members := range [][]float64{r.trips[m][:half], r.trips[m][half:]} {
			sums := make([]float64, 1<<len(members))
			for set := 1; set < len(sums); set++ {
				sums[set] = sums[set&(set-1)] + members[bits.TrailingZeros(uint(set))]
			}
			toward[m][side] = sums
		}
	}
	with := func(m, set int) float64 { return toward[m][0][set&(1<<half-1)] + toward[m][1][set>>half] }
	all := 1<<n - 1
	cost, last := make([]float64, all+1), make([]uint8, all+1)
	for set := 1; set <= all; set++ {
		if set%1024 == 0 && !s.Spend(1024) {
			return nil
		}
		cut := 0.0
		for rest := set; rest != 0; rest &= rest - 1 {
			cut += with(bits.TrailingZeros(uint(rest)), all&^set)
		}
		cost[set] = math.Inf(1)
		for rest := set; rest != 0; rest &= rest - 1 {
			m := bits.TrailingZeros(uint(rest))
			if c := cost[set&^(1<<m)] + r.lengths[m]*(cut-with(m, all&^set)); c < cost[set] {
				cost[set], last[set] = c, uint8(m)
			}
		}
	}
	order := make([]int32, n)
	for set, i := all, n-1; i >= 0; i-- {
		order[i] = int32(last[set])
		set &^= 1 << last[set]
	}
	return order
}

// anneal takes a machine out and puts it back at a place drawn by the cost of each.
// Those costs come from a chain of swaps with its neighbour, each in constant time.
func (r row) anneal(s *solve.Search, rng solve.RNG, rounds int, submit func([]int32)) {
	n := len(r.lengths)
	order, pull := make([]int32, n), make([]float64, n) // pull is a machine's trips to the left, less those to the right
	scale := 0.0
	for m := range order {
		order[m] = int32(m)
		for other, trips := range r.trips[m] {
			pull[m] += trips * float64(max(-1, min(1, m-other)))
			scale += trips * r.lengths[m] / float64(n)
		}
	}
	rises, cost, best := make([]float64, n), 0.0, math.Inf(1)
	for round := range rounds {
		const stages = 40
		steps, hot := n*(1+min(round/4, 50)), scale*(0.1+3*rng.Float())
		for stage := range stages {
			temperature := hot * math.Pow(0.001, float64(stage)/stages)
			for range steps {
				if !s.Spend(1) {
					submit(order)
					return
				}
				from := rng.Below(n)
				r.insertions(order, pull, from, rises)
				to, least := from, math.Inf(1)
				for i, rise := range rises {
					if felt := rise - temperature*rng.Exponential(); felt < least {
						to, least = i, felt
					}
				}
				r.insert(order, pull, from, to)
				cost += rises[to]
			}
		}
		if cost < best {
			best = cost
			submit(order)
		}
	}
}

// insertions gives the rise in cost for moving one machine to each place.
func (r row) insertions(order []int32, pull []float64, from int, rises []float64) {
	m := order[from]
	rises[from] = 0
	for _, side := range [2]int{1, -1} {
		own, sign := pull[m], float64(side)
		for i := from + side; i >= 0 && i < len(order); i += side {
			other := order[i]
			trips := r.trips[m][other]
			rises[i] = rises[i-side] + r.lengths[other]*(sign*own+trips) - r.lengths[m]*(sign*pull[other]-trips)
			own += 2 * sign * trips
		}
	}
}

func (r row) insert(order []int32, pull []float64, from, to int) {
	m, sign := order[from], math.Copysign(2, float64(to-from))
	for _, other := range order[min(from, to) : max(from, to)+1] {
		pull[m] += sign * r.trips[m][other]
		pull[other] -= sign * r.trips[m][other]
	}
	moveTo(order, from, to)
}
