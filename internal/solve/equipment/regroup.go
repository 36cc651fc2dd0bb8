package equipment

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
)

// regrouped keeps the work of each slot together, and anneals the slots' cells for the
// least cost of moves. In a plant whose steps have few options, that is most of the problem.
func (b *board) regrouped(p *plan) *plan {
	const stages, triesForEach = 40, 150
	if b.moveCost == 0 || p.excess > 0 {
		return p
	}
	g, rng := newSlotGraph(p), b.rng(-1)
	var weights []float64
	for _, ties := range g.ties {
		for _, tie := range ties {
			weights = append(weights, tie.cost)
		}
	}
	if len(weights) == 0 {
		return p
	}
	hot, cold := 3*solve.Temperature(weights, 0.5), solve.Temperature(weights, 0.01)
	for stage := 0; stage < stages && b.spend(triesForEach*len(g.size)/8); stage++ {
		temperature := hot * math.Pow(cold/hot, float64(stage)/(stages-1))
		for range triesForEach * len(g.size) {
			g.try(&rng, b.maxSize, temperature*rng.Exponential())
		}
	}
	fresh := b.newPlan()
	for s, pieces := range p.pieces {
		var moved []piece
		for _, x := range pieces {
			moved = joined(moved, piece{int32(g.cell[g.nodeOf(s, x)]), x.choice, x.share})
		}
		fresh.replace(s, moved)
	}
	return fresh
}

// slotGraph has a node for each slot that a plan uses.
type slotGraph struct {
	plan       *plan
	node       map[int]int // by slot
	size, cell []int
	ties       [][]tie
	held       []int // by cell
}

// tie is what it costs if two nodes stand in different cells.
type tie struct {
	to   int
	cost float64
}

func newSlotGraph(p *plan) *slotGraph {
	g := &slotGraph{plan: p, node: map[int]int{}, held: slices.Clone(p.held[:p.cells])}
	for slot, count := range p.count {
		if count > 0 {
			g.node[slot], g.size, g.cell = len(g.size), append(g.size, count), append(g.cell, slot/len(p.Types))
		}
	}
	g.ties = make([][]tie, len(g.size))
	for s, st := range p.steps {
		for _, x := range p.pieces[s] {
			for i := 0; st.toll > 0 && i < len(p.pieces[s-1]); i++ {
				before := p.pieces[s-1][i]
				u, v := g.nodeOf(s-1, before), g.nodeOf(s, x)
				g.tie(u, v, st.toll*before.share*x.share)
				g.tie(v, u, st.toll*before.share*x.share)
			}
		}
	}
	return g
}

func (g *slotGraph) nodeOf(s int, x piece) int {
	return g.node[g.plan.slot(int(x.cell), g.plan.typeOf(s, x))]
}

func (g *slotGraph) tie(from, to int, cost float64) {
	if i := slices.IndexFunc(g.ties[from], func(t tie) bool { return t.to == to }); i >= 0 {
		g.ties[from][i].cost += cost
	} else if from != to {
		g.ties[from] = append(g.ties[from], tie{to, cost})
	}
}

// try sends a node to a neighbour's cell, in exchange for another if that is full,
// and takes it back if it costs more than is allowed.
func (g *slotGraph) try(rng *solve.RNG, limit int, allowed float64) {
	v := rng.Below(len(g.size))
	if len(g.ties[v]) == 0 {
		return
	}
	near := g.ties[v][rng.Below(len(g.ties[v]))].to
	from, to := g.cell[v], g.cell[near]
	if rng.Below(20) == 0 {
		to = rng.Below(len(g.held))
	}
	rise, other := g.move(v, to), v
	for range 2 * len(g.held) {
		if u := rng.Below(len(g.size)); g.held[to] <= limit {
			break
		} else if g.cell[u] == to && u != v {
			rise, other = rise+g.move(u, from), u
			break
		}
	}
	if rise > allowed || max(g.held[from], g.held[to]) > limit {
		g.move(other, to)
		g.move(v, from)
	}
}

// move returns the rise in cost.
func (g *slotGraph) move(v, to int) (rise float64) {
	from := g.cell[v]
	for _, t := range g.ties[v] {
		if g.cell[t.to] == from {
			rise += t.cost
		}
		if g.cell[t.to] == to {
			rise -= t.cost
		}
	}
	g.cell[v] = to
	g.held[from] -= g.size[v]
	g.held[to] += g.size[v]
	return rise
}
