// Package tree proves a redesign optimal, by branch and bound on the machines.
//
// The tree decides one type at a time: how many of it stand in each cell. New cells are alike, so
// they are opened in order. A node's bound is the sum of three parts that share no cost:
//
//   - the relocations, purchases and links of the decided types;
//   - the routes through the decided types, with capacity priced in (routes.go);
//   - for each undecided type, the least that it can cost in money and in trips to and from the
//     decided ones (ahead.go).
//
// At a leaf all machines stand, and an integer programme gives the steps to them (leaf.go).
package tree

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/redesign/shop"
)

// mostCells is the bits of a cellSet. A shop that can use more is far too large for a proof.
const mostCells = 64

// cellSet has a bit for each cell.
type cellSet uint64

// prover is the state of one depth-first search.
type prover struct {
	*shop.Holding
	incumbent *solve.Incumbent[*shop.Solution]
	spend     func(work int) bool

	order   []int // of the types
	depthOf []int // by type
	opened  int   // cells: the named ones, and the new ones in use
	cellsOf []cellSet

	routes *routes
	ahead  *lookahead
	plan   *shop.Plan

	cutoff     float64 // a node whose bound reaches this holds nothing better than the incumbent
	work       int     // not yet paid for
	stopped    bool
	incomplete bool // some node was neither searched nor cut off
}

// spent is what the decided types come to.
type spent struct {
	cost, outlay float64
	relocated    int
}

// Prove searches for a plan that is better than the incumbent, and submits what it finds. It reports
// whether it has shown that there is no other. It pays for its work with spend, and stops when that says no.
func Prove(s *shop.Shop, incumbent *solve.Incumbent[*shop.Solution], spend func(work int) bool) bool {
	if s.Named >= mostCells {
		return false
	}
	s = s.WithCells(min(mostCells, s.Named+s.CellsInUse))
	p := &prover{
		Holding:   shop.NewHolding(s, nil),
		incumbent: incumbent,
		spend:     spend,
		opened:    s.Named,
		cellsOf:   make([]cellSet, len(s.Types)),
		plan:      shop.NewPlan(s),
	}
	neighbours := s.Neighbours()
	p.chooseOrder(neighbours)
	p.routes = newRoutes(s, p.depthOf)
	p.ahead = &lookahead{prover: p, neighbours: neighbours}
	p.updateCutoff()
	p.visit(0, spent{})
	return !p.stopped && !p.incomplete
}

// chooseOrder begins with the types outside, and goes on with the one that has most traffic, counting
// that with the decided types double. Trips are then charged as early as possible.
func (p *prover) chooseOrder(neighbours [][]shop.Neighbour) {
	priority := make([]float64, len(p.Types))
	for t, list := range neighbours {
		for _, neighbour := range list {
			priority[t] += neighbour.Weight
		}
		if p.Types[t].Outside {
			priority[t] = math.Inf(1)
		}
	}
	p.depthOf = make([]int, len(p.Types))
	for depth := range p.Types {
		t := slices.Index(priority, slices.Max(priority))
		p.order = append(p.order, t)
		p.depthOf[t] = depth
		priority[t] = math.Inf(-1)
		for _, neighbour := range neighbours[t] {
			priority[neighbour.Type] += neighbour.Weight
		}
	}
}

func (p *prover) updateCutoff() {
	p.cutoff = math.Inf(1)
	if best, found := p.incumbent.Best(); found {
		// Half the tolerance is left for the rounding of the bounds.
		p.cutoff = best.Objective * (1 - solve.ProofTolerance/2)
	}
}

// pay counts some work, and reports whether the search may go on.
func (p *prover) pay(work int) bool {
	// A node of the budget is about as much work as a move of the annealer.
	const workPerNode, batch = 100, 64
	p.work += work
	if p.work >= workPerNode*batch && !p.stopped {
		p.stopped = !p.spend(p.work / workPerNode)
		p.work = 0
		p.updateCutoff()
	}
	return !p.stopped
}

// visit bounds the node at which so many types are decided, and searches below it.
func (p *prover) visit(depth int, sofar spent) {
	certain := p.Constant + sofar.cost
	next, later := 0.0, 0.0
	for i, t := range p.order[depth:] {
		if i == 0 {
			next = p.ahead.least(t, depth)
		} else {
			later += p.ahead.least(t, depth)
		}
	}
	if certain+next+later >= p.cutoff {
		return
	}
	routing, work := p.routes.bound(depth, p.cutoff-certain-next-later)
	if !p.pay(work) || certain+routing+next+later >= p.cutoff {
		return
	}
	if depth == len(p.order) {
		p.assign(certain)
		return
	}
	b := branching{prover: p, depth: depth, machineType: p.order[depth], sofar: sofar, others: certain + routing + later}
	b.machine = &p.Types[b.machineType]
	if b.machine.Outside {
		b.stockOutside()
	} else {
		b.stockCell(0, 0)
	}
}

// branching lists the ways to stock one type.
type branching struct {
	*prover
	depth       int
	machineType int
	machine     *shop.Type
	sofar       spent
	others      float64 // a bound on all but this type's money and its trips with the decided types
}

func (b *branching) stockOutside() {
	t := b.machineType
	most := b.machine.Most
	if !b.HasOptions(t) {
		most = b.machine.Least
	}
	for count := b.machine.Least; count <= most && b.affords(0, count) && b.pay(1); count++ {
		b.Add(t, shop.Outside, count)
		b.descend()
		b.Add(t, shop.Outside, -count)
	}
}

// affords reports whether so many relocations, and so many machines in all, leave room for a better plan.
func (b *branching) affords(relocated, held int) bool {
	bought := float64(max(held, b.machine.Least) - b.machine.Owned)
	cost := b.machine.Relocation*float64(relocated) + b.machine.Price*bought
	outlay := b.machine.RelocationOutlay*float64(relocated) + b.machine.PriceOutlay*bought
	// The budget is widened, as the evaluator may add the same sums in another order.
	return b.others+cost < b.cutoff &&
		b.sofar.relocated+relocated <= b.Moves &&
		shop.WithinBudget(b.sofar.outlay+outlay, b.Budget*(1+solve.RoundingTolerance))
}

// stockCell tries each count in one cell, and goes on to the next. So many have left the earlier cells.
func (b *branching) stockCell(cell, relocated int) {
	t := b.machineType
	if cell == b.opened {
		b.stockNewCells(shop.Unlimited)
		return
	}
	today := b.machine.TodayIn(cell)
	least, most := b.rangeIn(cell)
	for count := least; count <= most && b.pay(1); count++ {
		gone := relocated + max(0, today-count)
		if !b.affords(gone, b.Held(t)+count) {
			if count >= today {
				return
			}
			continue
		}
		b.Add(t, cell, count)
		fits := b.Oversize(cell) == 0 && b.InUse() <= b.CellsInUse
		if fits {
			b.stockCell(cell+1, gone)
		}
		b.Add(t, cell, -count)
		if !fits {
			return
		}
	}
}

// rangeIn gives the counts that the rules allow in a cell, given the decided types.
func (b *branching) rangeIn(cell int) (least, most int) {
	most = b.machine.Most - b.Held(b.machineType)
	least = b.machine.KeptIn(cell)
	if b.machine.Fixed {
		least = max(least, b.machine.TodayIn(cell))
	}
	if b.machine.Pin != shop.Nowhere && b.machine.Pin != cell {
		most = 0
	}
	for _, rival := range b.machine.Apart {
		if b.Count(rival, cell) > 0 {
			most = 0
		}
	}
	for _, partner := range b.machine.Together {
		switch {
		case b.depthOf[partner] > b.depth:
		case b.Count(partner, cell) > 0:
			least = max(least, 1)
		default:
			most = 0
		}
	}
	return least, most
}

// stockNewCells ends the type's stocking, or opens another cell with at most so many machines.
func (b *branching) stockNewCells(largest int) {
	t := b.machineType
	if b.Held(t) >= b.machine.Least {
		b.descend()
	}
	canOpen := b.InUse() < b.CellsInUse && b.Held(t) < b.machine.Most && b.affords(b.RelocatedOf(t), b.Held(t)+1)
	if !canOpen {
		return
	}
	cell := b.opened
	if cell == b.Cells {
		b.incomplete = true
		return
	}
	_, most := b.rangeIn(cell)
	b.opened++
	for count := 1; count <= min(most, largest, b.CellSize) && b.affords(b.RelocatedOf(t), b.Held(t)+count) && b.pay(1); count++ {
		b.Add(t, cell, count)
		b.stockNewCells(count)
		b.Add(t, cell, -count)
	}
	b.opened--
}

// descend visits the child in which the type stands as it does now.
func (b *branching) descend() {
	t := b.machineType
	cells := cellSet(0)
	for _, cell := range b.Where(t) {
		if cell != shop.Outside {
			cells |= 1 << cell
		}
	}
	b.cellsOf[t] = cells
	if b.others+b.CostOf(t)+b.ahead.missed(t, cells, b.depth) >= b.cutoff {
		return
	}
	next := spent{
		cost:      b.sofar.cost + b.CostOf(t),
		outlay:    b.sofar.outlay + b.OutlayOf(t),
		relocated: b.sofar.relocated + b.RelocatedOf(t),
	}
	for i, link := range b.LinksOf[t] {
		if max(b.depthOf[link.A], b.depthOf[link.B]) == b.depth {
			next.cost += b.LinkCost(b.LinksOf[t][i : i+1])
		}
	}
	b.routes.push(b.Holding, t, b.depth)
	b.visit(b.depth+1, next)
}
