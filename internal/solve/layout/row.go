package layout

// The single-row problem orders machines along one line for the least Σ trips × distance.
// With length(m) including one gap, the distance between two centres is half of each one's
// length, plus the lengths of all that stand between them. The halves are the same in every
// order, and so are the differences in height. What is left is
//
//	Σ over machines m of length(m) × the trips that pass over m.
//
// If S is the set of m and all before it, those are the trips between S − m and the machines
// outside S, whatever the order on either side. So the least cost of putting S first is
//
//	cost(S) = min over m in S of cost(S − m) + length(m) × trips(S − m, outside S),
//
// and since every order is a chain of such sets, cost(all) is the optimum. This is the dynamic
// programme of Karp and Held (1967). It takes n × 2ⁿ steps, and uses no incumbent or bound.
//
// Rounding: trips(S − m, outside S) is found by subtracting from the trips that leave S, so
// its error is about 10⁻¹⁶ of those. Each of those trips also travels half of two machines'
// lengths in every order, so the error is that small a share of the objective too, times the
// ratio of the longest machine to the shortest. That is far inside [solve.ProofTolerance].

import (
	"math"
	"math/bits"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
)

const (
	longestRow       = 2000 // whose matrix of trips takes 32 MB
	longestProvedRow = 24   // whose table of sets takes 150 MB

	// roundsBeforeProof give a good layout to a search whose budget ends before the proof does.
	roundsBeforeProof = 12
)

// isSingleRow reports whether this is the classic single-row problem: the least handling in one line on one layer.
func (in *instance) isSingleRow() bool {
	if in.seeksFront || in.goal != handling || len(in.cellNames) > 1 || len(in.machines) > longestRow {
		return false
	}
	isNoLine := func(i int) bool { return design.Orientations[i].Shape != plant.Line }
	return in.source.Cells[0].Layers == 1 && !slices.ContainsFunc(in.allowed[0], isNoLine)
}

// row is a single-row problem.
type row struct {
	lengths []float64   // with a gap each
	trips   [][]float64 // in both directions together
}

func (in *instance) newRow() row {
	n := len(in.machines)
	r := row{lengths: make([]float64, n), trips: make([][]float64, n)}
	for m := range n {
		r.lengths[m] = in.machines[m].size.length + in.machineGap
		r.trips[m] = make([]float64, n)
	}
	for _, f := range in.flows {
		r.trips[f.a][f.b] += f.weight
		r.trips[f.b][f.a] += f.weight
	}
	return r
}

// singleRow anneals, and proves a row that is short enough.
func (in *instance) singleRow(search *solve.Search, best incumbent) solve.Portfolio[*rowAnnealer] {
	r := in.newRow()
	provable := len(r.lengths) <= longestProvedRow
	portfolio := solve.Portfolio[*rowAnnealer]{
		NewHeuristic: func(thread int) *rowAnnealer {
			a := r.newAnnealer(&search.Budget, search.RNG(thread), in.rowSubmitter(best))
			if provable { // the rest of the budget is the proof's
				a.mostRounds = roundsBeforeProof
			}
			return a
		},
		WarmUpRounds: roundsBeforeProof,
	}
	if !provable {
		return portfolio
	}
	portfolio.Prove = func(a *rowAnnealer, spend func(int) bool) solve.Stop {
		order, finished := r.optimalOrder(spend)
		if !finished {
			return solve.Finished
		}
		a.submit(order)
		return solve.Proved
	}
	return portfolio
}

// rowSubmitter returns one thread's way to submit an order. Its reverse costs the
// same, so whichever of the two runs forwards is submitted.
func (in *instance) rowSubmitter(best incumbent) func(order []int32) {
	s := in.newState(in.sought())
	return func(order []int32) {
		g := in.first.clone()
		copy(g.machineOrder[0], order)
		layout := s.scored(g)
		if layout.backwardCells > 0 {
			slices.Reverse(g.machineOrder[0])
			layout = s.scored(g)
		}
		best.submit(layout)
	}
}

// optimalOrder runs the dynamic programme, at one node a set. A set has a bit for each machine.
func (r row) optimalOrder(spend func(work int) bool) (order []int32, finished bool) {
	const setsInBatch = 1024
	n := len(r.lengths)
	tripsOf := make([]subsetSums, n)
	for m := range n {
		tripsOf[m] = newSubsetSums(r.trips[m])
	}
	all := uint(1)<<n - 1
	cost := make([]float64, all+1)
	last := make([]uint8, all+1) // the machine at the end of each set's best order
	var tripsOutside [longestProvedRow]float64
	for set := uint(1); set <= all; set++ {
		if set%setsInBatch == 0 && !spend(setsInBatch) {
			return nil, false
		}
		leaving := 0.0
		for rest := set; rest != 0; rest &= rest - 1 {
			m := bits.TrailingZeros(rest)
			tripsOutside[m] = tripsOf[m].sum(all &^ set)
			leaving += tripsOutside[m]
		}
		cost[set] = math.Inf(1)
		for rest := set; rest != 0; rest &= rest - 1 {
			m := bits.TrailingZeros(rest)
			passing := leaving - tripsOutside[m]
			withLast := cost[set&^(1<<m)] + r.lengths[m]*passing
			if withLast < cost[set] {
				cost[set] = withLast
				last[set] = uint8(m)
			}
		}
	}
	order = make([]int32, n)
	set := all
	for i := n - 1; i >= 0; i-- {
		order[i] = int32(last[set])
		set &^= 1 << last[set]
	}
	return order, true
}

// subsetSums gives the sum of any subset of some values, from a table for each half of them.
type subsetSums struct {
	low, high []float64
	lowBits   uint
}

func newSubsetSums(values []float64) subsetSums {
	table := func(values []float64) []float64 {
		sums := make([]float64, 1<<len(values))
		for set := uint(1); set < uint(len(sums)); set++ {
			withoutFirst := set & (set - 1)
			sums[set] = sums[withoutFirst] + values[bits.TrailingZeros(set)]
		}
		return sums
	}
	half := len(values) / 2
	return subsetSums{low: table(values[:half]), high: table(values[half:]), lowBits: uint(half)}
}

func (s *subsetSums) sum(set uint) float64 {
	return s.low[set&uint(len(s.low)-1)] + s.high[set>>s.lowBits]
}
