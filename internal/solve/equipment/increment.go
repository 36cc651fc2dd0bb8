package equipment

// The minimum increment heuristic (MIH, section 5.5.2) takes the parts in turn. Of a part's open
// operations it fixes next the one whose best type adds the least to the cost so far, in which
// machines are whole and a type is visited once.

import "slices"

func (s *solver) incrementFamilies() *plan {
	return s.partByPart(func(p *plan, cell, job int) {
		open := s.stepsOf(job)
		for len(open) > 0 {
			next, least := none, worstScore
			var best piece
			for i, step := range open {
				if s.budget.Stopped() {
					return
				}
				if x, after := p.bestChoice(step, cell); after.better(least) {
					next, best, least = i, x, after
				}
			}
			p.set(open[next], best)
			open = slices.Delete(open, next, next+1)
		}
	})
}
