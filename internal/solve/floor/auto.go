package floor

import (
	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/floor/arrange"
)

func auto(in *instance, s *solve.Search) solve.Stop {
	t := in.task
	var start []arrange.Spot
	if earlier := s.Start(); earlier != nil {
		start = t.spots(earlier.Design)
	} else if len(in.pins) > 0 && in.from != nil {
		start = t.spots(*in.from) // which the pins have upset only here and there
	}
	offer := func(plan arrange.Plan) {
		s.Offer(plan.Objective, func() design.Design { return t.design(plan) })
	}
	bound, margin := t.model.Bound()
	s.Bound(bound - margin)
	settled := func() bool {
		best, found := s.Best()
		return found && best <= bound*(1+solve.ProofTolerance)
	}
	return t.model.Search(s, start, offer, settled)
}
