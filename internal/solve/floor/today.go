package floor

import (
	"maps"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/redesign"
)

// todayCells returns the cells table as a design or, if there is none, the cells of the positions table.
func (in *instance) todayCells() design.Design {
	if today, known := design.Today(in.plant); known {
		return in.adapt(today)
	}
	return in.adapt(design.FromHoldings(holdingsOf(in.today)))
}

// findTodayWork has the redesign problem say how today's shop shares out its work, and what it must buy to do it.
func (in *instance) findTodayWork() *design.Solution {
	given := solve.Params{}
	for _, flag := range redesign.Problem.Flags {
		if flag.Scores && in.params.Has(flag.Name) {
			given[flag.Name] = in.params[flag.Name]
		}
	}
	task, err := redesign.Problem.Prepare(solve.Request{Plant: in.plant, Params: given})
	if err != nil {
		return nil
	}
	return new(redesign.Today(task))
}

// findTodayShop returns what every plan is set against. Where the tables leave open which machine
// does a step, it is given the best one that a short search finds, so that no saving is overstated.
func (in *instance) findTodayShop() design.Design {
	d := in.todayCells()
	leavesChoices := !d.IsPartition() || len(in.plant.Options) > 0
	if leavesChoices && in.todayWork() != nil {
		d.Assignments = in.redirect(in.todayWork().Design, in.standing(d))
		d = in.adapt(d)
	}
	return d
}

// todayOutlay is the price of those of some purchases that today's shop would have to make as well.
func (in *instance) todayOutlay(purchases []design.Purchase) float64 {
	if len(purchases) == 0 || in.todayWork() == nil {
		return 0
	}
	needed := map[string]int{}
	for _, purchase := range in.todayWork().Purchases {
		needed[purchase.Machine] += purchase.Count
	}
	outlay := 0.0
	for _, purchase := range purchases {
		count := min(purchase.Count, needed[purchase.Machine])
		needed[purchase.Machine] -= count
		outlay += float64(count) * in.plant.Machine(purchase.Machine).Price.Value
	}
	return outlay
}

// isToday reports whether a design says no more than today's shop does.
func (in *instance) isToday(d design.Design) bool {
	switch {
	case len(d.Assignments) > 0 || hasPositions(d):
		return false
	case len(d.Cells) == 0:
		return true
	default:
		return maps.Equal(placesOf(in.standing(in.adapt(d))), placesOf(in.standing(in.todayShop())))
	}
}

// countToday measures today's shop. It returns nil if some machine has no position, or no path.
func (in *instance) countToday() *tally {
	if len(in.today) == 0 {
		return nil
	}
	d := in.todayShop()
	var unplaced []string
	d.Placements, unplaced = in.seat(d, nil)
	if len(unplaced) > 0 {
		return nil
	}
	counted, err := in.count(d)
	if err != nil {
		return nil
	}
	return counted
}
