package tree

// With the machines in place, each strand takes one of its routes, within capacity. Under the
// leaf's prices, a plan costs at least the leaf's bound plus what each of its routes pays beyond
// its strand's cheapest. So a better plan uses only routes whose surplus is less than the gap to
// the cutoff. These are listed, and an integer programme chooses among them.

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/lp"
	"github.com/cellwright/cellwright/internal/solve/redesign/anneal"
	"github.com/cellwright/cellwright/internal/solve/redesign/shop"
)

// The simplex method keeps a dense inverse, and cannot cope with more.
const (
	mostRoutes = 20_000
	mostRows   = 1_000
)

// route is one way for a strand, as the nodes of its steps.
type route struct {
	strand int
	stops  []node
	cost   float64
}

// assign finds the best routes for the machines as they stand, which with the constant cost so much.
func (p *prover) assign(certain float64) {
	if math.IsInf(p.cutoff, 1) && p.plan.Load(p.Stocks(), nil) < 0 && p.plan.Settle() {
		p.submit()
	}
	r := p.routes
	prices := r.levels[len(p.order)].prices
	paid := 0.0
	for _, strand := range p.Strands {
		last := r.shortestPaths(strand, prices)
		if last < 0 {
			return
		}
		paid += r.nodes[last].cost
	}
	gap := p.cutoff - certain - r.lessWorth(paid, prices)
	if gap <= 0 {
		return
	}
	lister := routeLister{routes: r, prices: prices}
	for k := range p.Strands {
		lister.list(k, gap)
	}
	if !p.pay(lister.work) {
		return
	}
	if len(lister.found) > mostRoutes || !p.choose(lister.found, certain) {
		p.incomplete = true
	}
}

// submit offers the plan, if it is allowed.
func (p *prover) submit() {
	if !p.plan.Fits() || p.plan.Violation() > 0 {
		return
	}
	if solution := p.plan.Solution(); p.incumbent.Wants(solution) {
		p.incumbent.Submit(anneal.Tidy(p.plan, solution))
		p.updateCutoff()
	}
}

// routeLister walks back from a strand's last step, guided by the cheapest way to each node.
type routeLister struct {
	*routes
	prices []float64
	found  []route
	work   int

	strand int
	most   float64 // that a route may pay
	stops  []node
}

func (l *routeLister) list(strand int, gap float64) {
	last := l.shortestPaths(l.Strands[strand], l.prices)
	l.strand = strand
	l.most = (l.nodes[last].cost + gap) * (1 + solve.RoundingTolerance)
	l.stops = make([]node, l.Strands[strand].End-l.Strands[strand].First)
	l.extend(len(l.stops)-1, 0, 0)
}

// extend tries each node for one stop, where the later stops pay and cost so much.
func (l *routeLister) extend(stop int, paid, cost float64) {
	if stop < 0 {
		l.found = append(l.found, route{strand: l.strand, stops: slices.Clone(l.stops), cost: cost})
		return
	}
	strand := l.Strands[l.strand]
	step := l.Steps[strand.First+stop]
	l.work += len(l.nodes)
	for _, n := range l.nodes {
		if n.choice < step.First || n.choice >= step.End || len(l.found) > mostRoutes {
			continue
		}
		trip := 0.0
		if stop+1 < len(l.stops) && l.stops[stop+1].place != n.place {
			trip = strand.Weight
		}
		if n.cost+trip+paid <= l.most {
			l.stops[stop] = n
			l.extend(stop-1, paid+trip+l.toll(n.choice, n.stock, l.prices), cost+trip+l.Choices[n.choice].Cost)
		}
	}
}

// choose reports whether it has found the best choice of routes, or shown that none beats the cutoff.
func (p *prover) choose(routes []route, certain float64) bool {
	m := newChoice(p.routes, routes)
	if m.overloaded {
		return true
	}
	if len(m.Rows) > mostRows {
		return false
	}
	base := certain + m.base
	accept := func(x []float64) {
		p.plan.Load(p.Stocks(), m.picks(x))
		p.submit()
	}
	if len(m.Columns) == 0 {
		accept(nil)
		return base >= p.cutoff
	}
	brancher := lp.Brancher{
		Model:     &m.Model,
		Incumbent: func() float64 { return p.cutoff - base },
		Accept:    accept,
		Spend: func(work int) bool {
			const flopsPerWork = 20
			return p.pay(1 + work/flopsPerWork)
		},
	}
	return base >= p.cutoff || brancher.Solve()
}

// choice is the integer programme: a column for each route of a strand that has several, a row
// that takes one of them, and a row for each stock and scenario that they could overload.
type choice struct {
	lp.Model
	*routes
	settled    []route // of the strands that have one
	columns    []route
	base       float64 // the cost of each strand's cheapest route, which the columns' costs leave out
	overloaded bool    // by the settled routes alone
}

func newChoice(r *routes, routes []route) *choice {
	c := &choice{routes: r}
	room := make([]float64, len(r.stocks)*r.Scenarios)
	for i := range room {
		room[i] = float64(r.stocks[i/r.Scenarios].Count)
	}
	terms := make([][]lp.Term, len(room))
	greatest := make([]float64, len(room)) // the load that the columns can add
	for len(routes) > 0 {
		count := 1
		cheapest := routes[0].cost
		for count < len(routes) && routes[count].strand == routes[0].strand {
			cheapest = min(cheapest, routes[count].cost)
			count++
		}
		c.base += cheapest
		if count == 1 {
			c.settled = append(c.settled, routes[0])
			for i, load := range c.loads(routes[0]) {
				room[i] -= load
			}
		} else {
			c.addStrand(routes[:count], cheapest, terms, greatest)
		}
		routes = routes[count:]
	}
	for i := range room {
		c.overloaded = c.overloaded || room[i] < 0
		if greatest[i] > room[i] {
			c.AddRow(-lp.Inf, room[i], terms[i]...)
		}
	}
	return c
}

func (c *choice) addStrand(routes []route, cheapest float64, terms [][]lp.Term, greatest []float64) {
	var one []lp.Term
	most := make([]float64, len(greatest))
	for _, way := range routes {
		column := c.AddColumn(lp.Column{Cost: way.cost - cheapest, High: 1, Integer: true})
		c.columns = append(c.columns, way)
		one = append(one, lp.Term{Index: column, Value: 1})
		for i, load := range c.loads(way) {
			if load > 0 {
				terms[i] = append(terms[i], lp.Term{Index: column, Value: load})
				most[i] = max(most[i], load)
			}
		}
	}
	c.AddRow(1, 1, one...)
	for i := range greatest {
		greatest[i] += most[i]
	}
}

// loads is what a route takes, by stock and scenario.
func (c *choice) loads(way route) []float64 {
	loads := make([]float64, len(c.stocks)*c.Scenarios)
	for _, stop := range way.stops {
		for scenario, need := range c.need(stop.choice) {
			loads[stop.stock*c.Scenarios+scenario] += need
		}
	}
	return loads
}

// picks reads an integer solution.
func (c *choice) picks(x []float64) []shop.Pick {
	picks := slices.Repeat([]shop.Pick{shop.Unpicked}, len(c.Steps))
	take := func(way route) {
		for i, stop := range way.stops {
			picks[c.Strands[way.strand].First+i] = shop.Pick{Choice: int32(stop.choice), Cell: int32(c.stocks[stop.stock].Cell)}
		}
	}
	for _, way := range c.settled {
		take(way)
	}
	for column, way := range c.columns {
		if math.Round(x[column]) == 1 {
			take(way)
		}
	}
	return picks
}
