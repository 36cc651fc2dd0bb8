package tree

// Give each slot and scenario a price λ ≥ 0 for a machine's worth of load. For any such prices,
//
//	Σ strands (its cheapest route, paying λ × need at each step) − Σ slots λ × count
//
// is at most the cost of any routes that fit, because those pay no more than is subtracted (Fisher,
// 1981). A step that an undecided type can do costs its cheapest choice, and cuts its strand at no
// charge. A node inherits its parent's prices, and improves them by a few subgradient steps of
// Polyak's length.

import (
	"math"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/redesign/shop"
	"github.com/cellwright/cellwright/internal/solve/workload"
)

const (
	innerSteps = 4  // of the subgradient method, at a node with children
	leafSteps  = 25 // at a leaf, where the alternative is an integer programme
	// overshoot aims the steps beyond the cutoff, as they would otherwise only approach it.
	overshoot = 1.5
)

type routes struct {
	*shop.Shop
	needs  []float64 // the shop's, as a proof must count them
	peaks  []float64 // by choice
	levels []level   // by depth

	stocks   []shop.Stock // of the decided types, in order
	stocksOf [][2]int     // by type, a range of them

	slack []float64 // by stock and scenario: load less machines
	trial []float64
	nodes []node
}

// level is what one depth of the tree needs.
type level struct {
	segments []shop.Strand // the runs of steps whose types are all decided
	rest     float64       // the least cost of all other steps
	stocks   int
	prices   []float64 // by stock and scenario
}

// node is a step's choice in one stock, on the way of a shortest path.
type node struct {
	cost          float64
	choice, stock int
	place         int
	previous      int
}

func newRoutes(s *shop.Shop, depthOf []int) *routes {
	r := &routes{Shop: s, levels: make([]level, len(s.Types)+1), stocksOf: make([][2]int, len(s.Types))}
	for _, need := range s.Needs {
		r.needs = append(r.needs, workload.Relaxed(need))
	}
	decidedAt := make([]int, len(s.Steps))
	for step := range s.Steps {
		for _, choice := range s.ChoicesOf(step) {
			r.peaks = append(r.peaks, workload.Relaxed(s.PeakNeed(len(r.peaks))))
			decidedAt[step] = max(decidedAt[step], depthOf[choice.Type]+1)
		}
	}
	for depth := range r.levels {
		for _, strand := range s.Strands {
			r.levels[depth].cut(s, strand, func(step int) bool { return decidedAt[step] <= depth })
		}
	}
	return r
}

// cut adds a strand's decided runs. A lone step that has no choice says nothing, and is left out.
func (l *level) cut(s *shop.Shop, strand shop.Strand, decided func(step int) bool) {
	for first := strand.First; first < strand.End; {
		run := shop.Strand{First: first, End: first + 1, Weight: strand.Weight}
		for decided(first) && run.End < strand.End && decided(run.End) {
			run.End++
		}
		if decided(first) && !s.IsFiller(run) {
			l.segments = append(l.segments, run)
		} else {
			l.rest += s.CheapestChoice(first)
		}
		first = run.End
	}
}

// push adds the machines of the type that is decided at a depth, at a price of 0.
func (r *routes) push(holding *shop.Holding, t, depth int) {
	parent, child := &r.levels[depth], &r.levels[depth+1]
	r.stocks = r.stocks[:parent.stocks]
	child.prices = append(child.prices[:0], parent.prices...)
	for _, cell := range holding.Where(t) {
		r.stocks = append(r.stocks, shop.Stock{Type: t, Cell: cell, Count: holding.Count(t, cell)})
		for range r.Scenarios {
			child.prices = append(child.prices, 0)
		}
	}
	child.stocks = len(r.stocks)
	r.stocksOf[t] = [2]int{parent.stocks, child.stocks}
}

// bound returns a lower limit on the cost of all routes, which it tries to raise to a target, and
// the work that this took. It leaves the prices of that limit in the level.
func (r *routes) bound(depth int, target float64) (best float64, work int) {
	l := &r.levels[depth]
	steps := innerSteps
	if depth == len(r.Types) {
		steps = leafSteps
	}
	r.trial = append(r.trial[:0], l.prices...)
	length := overshoot
	for step := 0; ; step++ {
		value, nodes := r.evaluate(l, r.trial)
		work += nodes
		if value > best {
			best = value
			copy(l.prices, r.trial)
		} else {
			length /= 2
		}
		if best >= target || step == steps || math.IsInf(target, 1) || !r.move(length*(target-value)) {
			return best, work
		}
	}
}

// move changes the trial prices so that the bound would rise by some amount if it were linear. It
// reports false if no change can raise it.
func (r *routes) move(rise float64) bool {
	norm := 0.0
	for i, slack := range r.slack {
		if slack > 0 || r.trial[i] > 0 {
			norm += slack * slack
		}
	}
	if norm < workload.Overload {
		return false
	}
	for i, slack := range r.slack {
		r.trial[i] = max(0, r.trial[i]+rise*slack/norm)
	}
	return true
}

// evaluate gives the bound at some prices, and sets the slacks of its routes.
func (r *routes) evaluate(l *level, prices []float64) (value float64, work int) {
	r.slack = r.slack[:0]
	for _, stock := range r.stocks[:l.stocks] {
		for range r.Scenarios {
			r.slack = append(r.slack, -float64(stock.Count))
		}
	}
	value = l.rest
	for _, segment := range l.segments {
		last := r.shortestPaths(segment, prices)
		work += len(r.nodes)
		if last < 0 {
			return math.Inf(1), work
		}
		value += r.nodes[last].cost
		for i := last; i >= 0; i = r.nodes[i].previous {
			slack := r.slack[r.nodes[i].stock*r.Scenarios:]
			for scenario, need := range r.need(r.nodes[i].choice) {
				slack[scenario] += need
			}
		}
	}
	return r.lessWorth(value, prices), work
}

// lessWorth takes what the machines are worth at some prices from what the routes pay, and with it
// all that the two can have gained by rounding.
func (r *routes) lessWorth(paid float64, prices []float64) float64 {
	worth := 0.0
	for i, price := range prices {
		worth += price * float64(r.stocks[i/r.Scenarios].Count)
	}
	return paid - worth*(1+2*solve.RoundingTolerance)
}

func (r *routes) need(choice int) []float64 {
	return r.needs[choice*r.Scenarios : (choice+1)*r.Scenarios]
}

// toll is what a choice pays in a stock.
func (r *routes) toll(choice, stock int, prices []float64) float64 {
	toll := r.Choices[choice].Cost
	for scenario, need := range r.need(choice) {
		toll += need * prices[stock*r.Scenarios+scenario]
	}
	return toll
}

// shortestPaths finds the cheapest way to each node of a segment, step after step. It returns the
// best node of the last step, or -1 if some step is too large for every stock.
func (r *routes) shortestPaths(segment shop.Strand, prices []float64) (best int) {
	r.nodes = r.nodes[:0]
	layer := 0
	best = -1
	for step := segment.First; step < segment.End; step++ {
		end := len(r.nodes)
		next := -1
		for choice := r.Steps[step].First; choice < r.Steps[step].End; choice++ {
			t := r.Choices[choice].Type
			for stock := r.stocksOf[t][0]; stock < r.stocksOf[t][1]; stock++ {
				if r.peaks[choice] > float64(r.stocks[stock].Count) {
					continue
				}
				n := node{choice: choice, stock: stock, place: shop.Place(t, r.stocks[stock].Cell), previous: best}
				if best >= 0 {
					n.cost = r.nodes[best].cost + segment.Weight
				}
				for i := layer; i < end; i++ {
					if r.nodes[i].place == n.place && r.nodes[i].cost < n.cost {
						n.cost = r.nodes[i].cost
						n.previous = i
					}
				}
				n.cost += r.toll(choice, stock, prices)
				if next < 0 || n.cost < r.nodes[next].cost {
					next = len(r.nodes)
				}
				r.nodes = append(r.nodes, n)
			}
		}
		if next < 0 {
			return -1
		}
		layer = end
		best = next
	}
	return best
}
