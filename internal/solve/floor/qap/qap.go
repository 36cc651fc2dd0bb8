// Package qap anneals the quadratic assignment problem: give each of n items one of n places, to minimise
//
//	Σ i<j flow(i, j) × distance(place(i), place(j)) + Σ i cost(i, place(i)).
//
// It keeps a table of what each item would cost in each place if all the others stayed:
//
//	field(i, p) = cost(i, p) + Σ j flow(i, j) × distance(p, place(j)).
//
// Exchanging items a and b, which are in places p and q, then changes the objective by
//
//	field(a, q) − field(a, p) + field(b, p) − field(b, q) + 2 × flow(a, b) × distance(p, q),
//
// so a move is priced in constant time, and only one that is taken costs n² to bring the table up to date.
// Pairs are tried in turn and not at random, an idea from Connolly (1990).
package qap

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cellwright/cellwright/internal/solve"
)

// Problem has symmetric flows and distances.
type Problem struct {
	n                    int
	flow, distance, cost square
}

// square is a matrix by rows.
type square [][]float64

func newSquare(n int) square {
	return slices.Collect(slices.Chunk(make([]float64, n*n), n))
}

// NewProblem returns one of some size, in which all is 0.
func NewProblem(n int) *Problem {
	return &Problem{n: n, flow: newSquare(n), distance: newSquare(n), cost: newSquare(n)}
}

// SetFlow sets the flow between two items, both ways together.
func (p *Problem) SetFlow(a, b int, flow float64) {
	p.flow[a][b] = flow
	p.flow[b][a] = flow
}

// SetDistance sets the distance between two places.
func (p *Problem) SetDistance(a, b int, distance float64) {
	p.distance[a][b] = distance
	p.distance[b][a] = distance
}

// AddCost adds to what an item costs in a place, wherever the others are.
func (p *Problem) AddCost(item, place int, cost float64) { p.cost[item][place] += cost }

// walk is an assignment with its table.
type walk struct {
	*Problem
	rng    *solve.RNG
	places []int
	field  square
	change []float64 // scratch

	value, bestValue float64 // above the first assignment's
	best             []int

	a, b int // the pair to try next
	// debt is the work done beyond what the budget has been charged, in moves priced.
	debt int
}

// movesPerNode makes a node about half a microsecond.
const movesPerNode = 100

// Anneal searches for some nodes, and returns the place of each item in the best assignment that it saw.
func (p *Problem) Anneal(budget *solve.Budget, rng *solve.RNG, nodes int) []int {
	const (
		stages        = 100
		batch         = 200
		shortestStage = 20
	)
	w := p.newWalk(rng)
	hot, cold := w.temperatures()
	if rng.Below(2) == 0 {
		w.shuffle()
	}
	cooling := solve.Cooling{Hot: hot, Cold: cold, Stages: stages, Moves: nodes, Batch: batch, ShortestStage: shortestStage}
	cooling.Run(budget, solve.Walk{
		Try: func(stage solve.Stage, nodes int) { w.try(stage.Temperature, nodes) },
	})
	w.try(0, 1+2*p.n*p.n/movesPerNode)
	return w.best
}

func (p *Problem) newWalk(rng *solve.RNG) *walk {
	w := &walk{Problem: p, rng: rng, field: newSquare(p.n), change: make([]float64, p.n), b: 1}
	for i := range p.n {
		w.places = append(w.places, i)
		copy(w.field[i], p.cost[i])
		for j, flow := range p.flow[i] {
			if flow != 0 {
				floats.AddScaled(w.field[i], flow, p.distance[j])
			}
		}
	}
	w.best = slices.Clone(w.places)
	return w
}

// temperatures follow from what exchanges cost in the first assignment. Rounds start at different
// heats, so that some refine that assignment and others leave it far behind.
func (w *walk) temperatures() (hot, cold float64) {
	const (
		samples = 500
		// At the start, from this share of the exchanges is taken, up to some times as many.
		takenHot, mostTimes = 0.02, 8.0
		// coolingFactor leads from the lowest start to the last temperature.
		coolingFactor = 13.0
	)
	var costs []float64
	for range samples {
		if delta := math.Abs(w.delta(w.rng.Below(w.n), w.rng.Below(w.n))); delta > 0 {
			costs = append(costs, delta)
		}
	}
	draw := w.rng.Float()
	hot = solve.Temperature(costs, takenHot*math.Pow(mostTimes, draw*draw))
	return hot, solve.Temperature(costs, takenHot) / coolingFactor
}

// shuffle forgets the first assignment, but for being the best so far.
func (w *walk) shuffle() {
	for a := range w.n {
		b := w.rng.Below(a + 1)
		w.exchange(a, b, w.delta(a, b))
	}
}

func (w *walk) delta(a, b int) float64 {
	p := w.places[a]
	q := w.places[b]
	return w.field[a][q] - w.field[a][p] + w.field[b][p] - w.field[b][q] + 2*w.flow[a][b]*w.distance[p][q]
}

func (w *walk) try(temperature float64, nodes int) {
	w.debt -= nodes * movesPerNode
	for w.debt < 0 {
		w.debt++
		if delta := w.delta(w.a, w.b); delta < temperature*w.rng.Exponential() {
			w.exchange(w.a, w.b, delta)
		}
		w.b++
		if w.b == w.n {
			w.a = (w.a + 1) % (w.n - 1)
			w.b = w.a + 1
		}
	}
}

func (w *walk) exchange(a, b int, delta float64) {
	// A move is priced in about the time that this many entries of the table are brought up to date.
	const entriesPerMove = 16
	floats.SubTo(w.change, w.distance[w.places[b]], w.distance[w.places[a]])
	for i, toA := range w.flow[a] {
		if pull := toA - w.flow[b][i]; pull != 0 {
			floats.AddScaled(w.field[i], pull, w.change)
			w.debt += 1 + w.n/entriesPerMove
		}
	}
	w.debt += 1 + w.n/4
	w.places[a], w.places[b] = w.places[b], w.places[a]
	w.value += delta
	if w.value < w.bestValue {
		w.bestValue = w.value
		copy(w.best, w.places)
	}
}
