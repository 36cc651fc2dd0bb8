package redesign

import (
	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/redesign/anneal"
	"github.com/cellwright/cellwright/internal/solve/redesign/shop"
)

// run is one search of an instance.
type run struct {
	*instance
	search    *solve.Search
	incumbent *solve.Incumbent[*shop.Solution]
	roomy     *shop.Shop // with the new cells that the annealers may use
}

// newRun offers today's shop, where that is an answer, and takes up the design to start from.
func newRun(in *instance, search *solve.Search) *run {
	r := &run{instance: in, search: search}
	r.incumbent = solve.NewIncumbent(shop.Better, func(best *shop.Solution) {
		search.Prefer(best.Objective, func() design.Design { return in.design(best) })
	})
	// Twice the cells that the machines fill leaves room to build new ones beside the old.
	const spare = 2
	machines := in.today.machinesInCells()
	fresh := min(in.limits.CellsInUse, spare*ceilDiv(machines, in.limits.CellSize)+spare+in.apartRules())
	cells := len(in.cells) + fresh
	if in.hasToday && shop.NewHolding(in.shop, in.todayPlan.Holding).Violation() == 0 {
		r.incumbent.Submit(in.todayPlan)
	}
	if start := search.Start(); start != nil {
		n := in.number(start.Holdings(in.plant), start.Assignments)
		cells = max(cells, len(n.cells))
		plan := shop.NewPlan(in.shop.WithCells(cells))
		plan.Load(n.stocks, n.picks)
		r.incumbent.Submit(plan.Solution())
	}
	r.roomy = in.shop.WithCells(cells)
	search.Bound(in.shop.Unavoidable() * (1 - solve.RoundingTolerance))
	return r
}

func (in *instance) apartRules() int {
	most := 0
	for _, machine := range in.shop.Types {
		most = max(most, len(machine.Apart))
	}
	return most
}

// firstHolding is today's or, with no cells table, the machines in rows as long as a cell allows.
func (r *run) firstHolding() []shop.Stock {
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

func auto(in *instance, search *solve.Search) solve.Stop {
	r := newRun(in, search)
	team := anneal.NewTeam(r.roomy, r.firstHolding(), &search.Budget, r.incumbent)
	return solve.Portfolio[*anneal.Annealer]{NewHeuristic: team.NewAnnealer, Settled: r.settled}.Run(search)
}
