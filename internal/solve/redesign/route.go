package redesign

import (
	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/solve"
)

// Today returns today's shop, scored, with any machines that it must buy. With no cells table, each
// work centre is a cell. The task must be one of [Problem].
func Today(task *solve.Task) design.Solution {
	in := task.Instance.(*instance)
	return task.Problem.Describe(task.Request.Params, in.score(in.today))
}

// Route gives the steps to any holding of machines, within capacity, and scores the result. It
// holds the machines to no rule and no limit of the flags, so it serves the shops on the way to a
// design. The task must be one of [Problem].
//
// Every owned machine must be held, but shared types may be left out. The search starts from
// whichever of the assignments the machines can serve, is short, and always gives the same result.
// Where the work does not fit, the error is a [*Misfit].
func Route(task *solve.Task, holdings []design.Holding, start []design.Assignment) (design.Solution, error) {
	in := task.Instance.(*instance)
	holdings = design.FromHoldings(in.withShared(holdings)).Holdings(in.plant)
	for _, holding := range holdings {
		if err := in.checkHolding(holding); err != nil {
			return design.Solution{}, err
		}
	}
	if in.isToday(holdings) {
		return Today(task), nil
	}
	d, err := in.route(in.number(holdings, start), quickSearch)
	if err != nil {
		return design.Solution{}, err
	}
	counted, err := in.count(d)
	if err != nil {
		return design.Solution{}, err
	}
	return task.Problem.Describe(task.Request.Params, in.score(counted)), nil
}
