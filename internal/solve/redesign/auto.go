package redesign

import (
	"math"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/redesign/anneal"
	"github.com/cellwright/cellwright/internal/solve/redesign/relax"
	"github.com/cellwright/cellwright/internal/solve/redesign/shop"
	"github.com/cellwright/cellwright/internal/solve/redesign/tree"
)

// run is one search of an instance.
type run struct {
	*instance
	search    *solve.Search
	incumbent *solve.Incumbent[*shop.Solution]
	roomy     *shop.Shop // with the new cells that the annealers may use

	pinnedStart []shop.Stock // nil unless the annealers are to begin there
}

// newRun offers today's shop, where that is an answer, and takes up the design to start from.
func newRun(in *instance, search *solve.Search) *run {
	r := &run{instance: in, search: search}
	r.incumbent = solve.NewIncumbent(shop.Better, func(best *shop.Solution) {
		search.Prefer(best.Objective, func() design.Design { return in.design(best) })
	})
	cells := len(in.cells) + in.newCells()
	if in.todayIsAnswer() {
		r.incumbent.Submit(in.todayPlan)
	}
	if start := search.Start(); start != nil {
		n := in.number(start.Holdings(in.plant), start.Assignments)
		cells = max(cells, len(n.cells))
		plan := shop.NewPlan(in.shop.WithCells(cells))
		plan.Load(n.stocks, n.picks)
		r.incumbent.Submit(plan.Solution())
	}
	r.pinnedStart = in.pinnedStart(search.Start())
	for _, stock := range r.pinnedStart {
		cells = max(cells, stock.Cell+1)
	}
	r.roomy = in.shop.WithCells(cells)
	search.Bound(in.shop.Unavoidable() * (1 - solve.RoundingTolerance))
	return r
}

// newCells is how many an annealer may open. Twice those that the machines fill leaves room to build
// new ones beside the old.
func (in *instance) newCells() int {
	const spare = 2
	filled := ceilDiv(in.today.machinesInCells(), in.limits.CellSize)
	return min(in.limits.CellsInUse, spare*filled+spare+in.mostRivals())
}

// todayIsAnswer reports whether today's shop keeps the rules and limits.
func (in *instance) todayIsAnswer() bool {
	return in.hasToday && !in.todayIsOverloaded && shop.NewHolding(in.shop, in.todayPlan.Holding).Violation() == 0
}

// mostRivals is the most types that any one must stay apart from.
func (in *instance) mostRivals() int {
	most := 0
	for _, machine := range in.shop.Types {
		most = max(most, len(machine.Apart))
	}
	return most
}

// firstHolding is today's or, with no cells table, the machines in rows as long as a cell allows.
func (r *run) firstHolding() []shop.Stock {
	if r.pinnedStart != nil {
		return r.pinnedStart
	}
	if r.hasToday {
		return r.todayPlan.Holding
	}
	var stocks []shop.Stock
	seated := 0
	for _, stock := range r.todayPlan.Holding {
		if r.types[stock.Type].shared {
			stocks = append(stocks, stock)
			continue
		}
		for range stock.Count {
			cell := min(r.roomy.Named+seated/r.limits.CellSize, r.roomy.Cells-1)
			stocks = append(stocks, shop.Stock{Type: stock.Type, Cell: cell, Count: 1})
			seated++
		}
	}
	return stocks
}

// settled reports whether the incumbent costs no more than every design must.
func (r *run) settled() bool {
	best, found := r.incumbent.Best()
	return found && best.Objective*(1-solve.ProofTolerance) <= r.shop.Unavoidable()
}

// How far the tree is tried.
const (
	// provableMachines is about the largest shop whose tree can be searched whole. The annealers are
	// done with such a shop in a second or so, so the time is better spent on the proof.
	provableMachines = 30
	// trialNodes is what auto gives the tree of a larger shop. A tight limit on moves or money may make it enough.
	trialNodes = 500_000
	// The tree keeps a list of the steps for each type, so their product is limited.
	mostForTrial = 1_000_000
	mostForTree  = 20_000_000
)

func auto(in *instance, search *solve.Search) solve.Stop {
	nodes := math.MaxInt
	switch {
	case in.shop.MachinesInCells() <= provableMachines:
	case in.steps*len(in.types) <= mostForTrial:
		nodes = trialNodes
	default:
		nodes = 0
	}
	return newRun(in, search).portfolio(nodes).Run(search)
}

func exact(in *instance, search *solve.Search) solve.Stop {
	portfolio := newRun(in, search).portfolio(math.MaxInt)
	portfolio.MovesPerStep = 0 // a single thread leaves the annealer for the proof
	return portfolio.Run(search)
}

// portfolio anneals on all threads but the first, which begins with the bound and so many nodes of the tree.
func (r *run) portfolio(treeNodes int) solve.Portfolio[*anneal.Annealer] {
	team := anneal.NewTeam(r.roomy, r.firstHolding(), &r.search.Budget, r.incumbent)
	// The tree of a small shop is soon searched, if it has a good design to prune with. A large
	// shop's bound needs none, and should come early.
	warmUp := 1
	if r.shop.MachinesInCells() <= provableMachines {
		warmUp = 3
	}
	return solve.Portfolio[*anneal.Annealer]{
		NewHeuristic: team.NewAnnealer,
		Settled:      r.settled,
		WarmUpRounds: warmUp,
		MovesPerStep: 1,
		Prove: func(_ *anneal.Annealer, spend func(work int) bool) solve.Stop {
			r.bound(spend)
			return r.prove(treeNodes, spend)
		},
	}
}

func (r *run) bound(spend func(work int) bool) {
	incumbent := math.Inf(1)
	if best, found := r.incumbent.Best(); found {
		incumbent = best.Objective
	}
	relax.Bound(r.shop, relax.LargestGroup, incumbent, spend, r.search.Bound)
}

func (r *run) prove(nodes int, spend func(work int) bool) solve.Stop {
	if nodes == 0 || r.steps*len(r.types) > mostForTree || r.search.Stopped() {
		return solve.Finished
	}
	complete := tree.Prove(r.shop, r.incumbent, func(work int) bool {
		nodes -= work
		return spend(work) && nodes > 0
	})
	_, found := r.incumbent.Best()
	switch {
	case !complete:
		return solve.Finished
	case found:
		return solve.Proved
	default:
		return solve.Infeasible
	}
}
