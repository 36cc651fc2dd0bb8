// Package lagrange limits the traffic that cells can keep inside, on plants too large for the
// simplex method, and finds good cells on the way.
//
// Give each unit v a price π(v) ≥ 0, and let the profit of a set S of units be
//
//	profit(S) = Σ weight(u, v) over the pairs of S − Σ π(v) over S.
//
// If no set that fits in a cell has a positive profit, no partition keeps more than Σ π(v) inside
// its cells, since each unit is in one of them. That is the dual of the set-packing relaxation
// (Mehrotra and Trick, 1998). It knows the size of a cell and the rules, and holds all the more
// under any further limit.
//
// The work has two halves, and only the second needs to be right:
//
//   - pool.go fits prices to the cells that are known, and walker.go looks for more such cells.
//   - sweep.go raises any prices until no set has a profit, by the exhaustive search of rooted.go and
//     smaller.go. They work in whole numbers, so rounding cannot make a bound false.
//
// dive.go turns the prices into designs.
package lagrange

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cellwright/cellwright/internal/solve"
)

// Graph is the traffic between units, which are machines that the rules join.
type Graph struct {
	Limit int       // most machines in a cell
	Size  []int     // machines of each unit
	Apart [][]int32 // for each unit, those that may not share its cell
	Links [][]Link  // of each unit, with one to each neighbour
}

// Link is the traffic with another unit, which is positive.
type Link struct {
	To     int32
	Weight float64
}

// allows reports whether some units may share a cell.
func (g *Graph) allows(units []int32) bool {
	load := 0
	for _, v := range units {
		load += g.Size[v]
		if slices.ContainsFunc(g.Apart[v], func(u int32) bool { return slices.Contains(units, u) }) {
			return false
		}
	}
	return load <= g.Limit
}

// total is the traffic between all units.
func (g *Graph) total() (sum float64) {
	for _, links := range g.Links {
		for _, l := range links {
			sum += l.Weight / 2
		}
	}
	return sum
}

// keptShares gives each unit half of every link of its own that some cells keep inside.
func (g *Graph) keptShares(cells [][]int32) []float64 {
	shares := make([]float64, len(g.Size))
	inCell := make([]bool, len(g.Size))
	for _, cell := range cells {
		for _, v := range cell {
			inCell[v] = true
		}
		for _, v := range cell {
			for _, l := range g.Links[v] {
				if inCell[l.To] {
					shares[v] += l.Weight / 2
				}
			}
		}
		for _, v := range cell {
			inCell[v] = false
		}
	}
	return shares
}

const (
	// The first temperature is a share of the mean price. The last is a share of the cut for each
	// cell, and costs the bound about three times that share.
	firstTemperature = 0.3
	lastTemperature  = 0.0002

	// passesPerRound is how often the prices are fitted between two searches for cells.
	passesPerRound = 20
)

// Relaxation is the search for good prices. Only one thread may use it at a time.
type Relaxation struct {
	*pool
	walker    *walker
	hot, cold float64

	effort     float64 // see [Relaxation.Bound]
	sweptSteps int64   // the part of all steps that went to bounds
}

// New starts from the cells of a design, on a graph that has some links. The relaxation pays for its
// work with spend, and once that says no, every method returns soon.
func New(g *Graph, cells [][]int32, rng *solve.RNG, spend func(nodes int) bool) *Relaxation {
	r := newRelaxation(g, g.keptShares(cells), rng, &meter{spend: spend})
	r.AddCells(cells)
	units := float64(len(g.Size))
	total := g.total()
	// A design that keeps or cuts next to nothing must not make the temperatures 0.
	const leastShare = 1e-6
	kept := max(floats.Sum(r.price), total/units)
	cut := max(total-kept, leastShare*total)
	r.hot = firstTemperature * kept / units
	r.cold = min(r.hot, lastTemperature*cut/math.Ceil(units/float64(g.Limit)))
	r.temperature = r.hot
	return r
}

func newRelaxation(g *Graph, price []float64, rng *solve.RNG, m *meter) *Relaxation {
	p := newPool(g, price, m)
	return &Relaxation{pool: p, walker: newWalker(p, rng)}
}

// AddCells puts those of a partition in the pool, unless they break a rule or are too large.
func (r *Relaxation) AddCells(cells [][]int32) {
	shares := r.keptShares(cells)
	for _, cell := range cells {
		kept := 0.0
		for _, v := range cell {
			kept += shares[v]
		}
		if r.allows(cell) {
			r.add(cell, kept)
		}
	}
}

// Improve works on the prices for one round, and reports whether the budget lasted. The temperature
// goes with the progress, from the first at 0 to the last at 1, and lower still beyond that.
func (r *Relaxation) Improve(progress float64) bool {
	r.temperature = r.hot * math.Pow(r.cold/r.hot, progress)
	r.round()
	return r.running()
}

// round looks for cells, and fits the prices to them.
func (r *Relaxation) round() {
	r.walker.explore()
	r.fit(passesPerRound)
	r.dropUnlikely()
}

// Snapshot is the state of a relaxation at one time. It never changes, so threads may share it.
type Snapshot struct {
	graph       *Graph
	price       []float64
	temperature float64
	columns     []column
	share       []float64
	columnsOf   [][]int32
}

// Snapshot copies the prices and the pool.
func (r *Relaxation) Snapshot() *Snapshot {
	r.fit(0)
	s := &Snapshot{graph: r.Graph, price: slices.Clone(r.price), temperature: r.temperature, columns: slices.Clone(r.columns), share: slices.Clone(r.share)}
	for _, columns := range r.columnsOf {
		s.columnsOf = append(s.columnsOf, slices.Clone(columns))
	}
	return s
}

const (
	// A step is about one pass of an inner loop, and so many take about as long as an annealer's move.
	stepsPerNode = 32

	// nodesPerPayment keeps threads from contending for the budget.
	nodesPerPayment = 1024
)

// meter counts work, and pays for it in batches.
type meter struct {
	spend       func(nodes int) bool
	steps, paid int64
	stopped     bool
}

func (m *meter) count(steps int) { m.steps += int64(steps) }

// running pays for the work so far, once there is enough, and reports whether more may be done.
func (m *meter) running() bool {
	if !m.stopped && m.steps-m.paid >= nodesPerPayment*stepsPerNode {
		m.stopped = !m.spend(int((m.steps - m.paid) / stepsPerNode))
		m.paid = m.steps
	}
	return !m.stopped
}
