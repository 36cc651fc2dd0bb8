package traffic

// Pricing asks for a set S of groups, within the size of a cell, with the greatest profit
//
//	base + Σ own(v) over S + Σ weight(u, v) over the pairs of S − what the cuts charge,
//
// where own(v) is the traffic inside a group less its price. That is a quadratic knapsack problem.
// Where moves matter there is one such problem for each cell of the reference design that S may
// claim, and one for no claim. walker.go guesses at them, and lister.go or peeler.go solves them exactly.

import (
	"iter"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/cover"
	"github.com/cellwright/cellwright/internal/solve/lp"
)

// noClaim is the claim of a cell that stands for none of the reference design.
const noClaim = -1

// pricer finds the cells that are worth more than their price. It implements [cover.Pricer].
type pricer struct {
	*graph
	minSize int
	homes   [][]home
	claims  int     // the cells of the reference design, if moves matter; also the side row of machines that stay
	bonus   float64 // for each machine that stays
	peels   bool    // whether peeling is the more likely to be quick
	rng     solve.RNG

	groups [][]int32 // of the last query
	joined *graph    // whose units are those groups
}

// Fork implements [cover.Pricer].
func (p *pricer) Fork() cover.Pricer { return new(*p) }

// Cell implements [cover.Pricer].
func (p *pricer) Cell(units []int32, side []float64) (cover.Cell, bool) {
	load := 0
	for _, v := range units {
		load += p.size[v]
		if slices.ContainsFunc(p.apart[v], func(u int32) bool { return slices.Contains(units, u) }) {
			return cover.Cell{}, false
		}
	}
	c := cover.Cell{Items: units, Value: p.inside(units)}
	bestGain, bestStaying := 0.0, 0.0
	for claim := range p.claims {
		staying := p.staying(units, claim)
		gain := staying*p.stayWorth(side) - side[claim]
		if staying > 0 && gain >= bestGain {
			bestGain, bestStaying = gain, staying
			c.Side = []lp.Term{{Index: claim, Value: 1}, {Index: p.claims, Value: staying}}
		}
	}
	c.Value += p.bonus * bestStaying
	return c, load >= p.minSize && load <= p.limit
}

// stayWorth is the profit from one machine that stays.
func (p *pricer) stayWorth(side []float64) float64 { return p.bonus - side[p.claims] }

// staying counts the machines of some units that stand in a cell of the reference design.
func (p *pricer) staying(units []int32, claim int) float64 {
	machines := 0
	for _, v := range units {
		for _, home := range p.homes[v] {
			if int(home.cell) == claim {
				machines += home.machines
			}
		}
	}
	return float64(machines)
}

// List implements [cover.Pricer].
func (p *pricer) List(q *cover.Query, floor float64, found func([]int32) bool) bool {
	return p.list(p.peels, q, floor, found)
}

// ListOtherwise implements [cover.Versatile].
func (p *pricer) ListOtherwise(q *cover.Query, floor float64, found func([]int32) bool) bool {
	return p.list(!p.peels, q, floor, found)
}

func (p *pricer) list(byPeeling bool, q *cover.Query, floor float64, found func([]int32) bool) bool {
	for k := range p.knapsacks(q) {
		list := k.listByUpperPlane
		if byPeeling {
			list = k.listByPeeling
		}
		if !list(floor-q.Noise, found) {
			return false
		}
	}
	return true
}

// knapsack is the pricing problem for one claim, on the graph of the groups.
type knapsack struct {
	*graph
	q       *cover.Query
	minSize int
	apart   [][]int32 // by the rules and by branching
	own     []float64 // what each group brings to any cell
	base    float64   // the profit of the empty set
}

// knapsacks yields the pricing problems that together cover all cells.
func (p *pricer) knapsacks(q *cover.Query) iter.Seq[*knapsack] {
	sameGroups := len(q.Groups) == len(p.groups) && &q.Groups[0] == &p.groups[0]
	if !sameGroups {
		p.groups = q.Groups
		p.joined = p.contract(q.Groups)
	}
	unclaimed := knapsack{graph: p.joined, q: q, minSize: p.minSize, base: -q.Fee}
	for k, units := range q.Groups {
		unclaimed.apart = append(unclaimed.apart, slices.Concat(p.joined.apart[k], q.Apart[k]))
		unclaimed.own = append(unclaimed.own, p.inside(units)-q.Price[k])
	}
	claims := 0
	if p.claims > 0 && p.stayWorth(q.Side) > 0 { // otherwise no claim pays
		claims = p.claims
	}
	return func(yield func(*knapsack) bool) {
		for claim := noClaim; claim < claims; claim++ {
			if !yield(p.withClaim(unclaimed, claim)) {
				return
			}
		}
	}
}

func (p *pricer) withClaim(k knapsack, claim int) *knapsack {
	if claim == noClaim {
		return &k
	}
	k.base -= k.q.Side[claim]
	k.own = slices.Clone(k.own)
	for group, units := range k.q.Groups {
		k.own[group] += p.staying(units, claim) * p.stayWorth(k.q.Side)
	}
	return &k
}

// contract makes the graph whose units are groups of this one's.
func (g *graph) contract(groups [][]int32) *graph {
	n := len(groups)
	joined := &graph{n: n, limit: g.limit, size: make([]int, n), apart: make([][]int32, n), links: make([][]link, n)}
	groupOf := make([]int32, g.n)
	for k, units := range groups {
		for _, v := range units {
			groupOf[v] = int32(k)
		}
	}
	for v, k := range groupOf {
		joined.size[k] += g.size[v]
		for _, u := range g.apart[v] {
			joined.apart[k] = append(joined.apart[k], groupOf[u])
		}
		for _, l := range g.links[v] {
			if groupOf[l.to] != k {
				joined.links[k] = append(joined.links[k], link{groupOf[l.to], l.weight})
			}
		}
	}
	joined.finish()
	return joined
}
