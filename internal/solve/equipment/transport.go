package equipment

// The transportation model (section 5.3) lets machines come in fractions. It gives each step to
// types at their linear costs c = running + need × fixed_cost, within the machines that can be had:
//
//	min Σ c(s,t)·x(s,t)   with   Σ_t x(s,t) = 1,   Σ_s need(s,t)·x(s,t) ≤ available(t).
//
// The counts are then rounded up. Visit costs play no part in it.

import (
	"slices"

	"github.com/cellwright/cellwright/internal/solve/lp"
)

// mostTransportRows is the size up to which the model is solved exactly; beyond it, greedily.
const mostTransportRows = 700

func (s *solver) transportFamilies() *plan {
	p := s.newPlan()
	for cell, jobs := range s.families() {
		s.transport(p, cell, s.stepsOf(jobs...))
	}
	return p
}

// transport assigns some open steps to a cell.
func (s *solver) transport(p *plan, cell int, steps []int) {
	available := func(t int) float64 {
		return max(0, float64(s.maxCount[t]-p.ofType[t].count)) + p.spare(place{cell, t})
	}
	// Each step's cheapest type is optimal if they all have room.
	before := p.checkpoint()
	enough := true
	for _, step := range steps {
		k := s.cheapest(step)
		if c := s.steps[step].choices[k]; c.Need > available(c.Type) {
			enough = false
			break
		}
		p.set(step, wholePiece(cell, k))
	}
	if enough {
		return
	}
	p.rollBack(before)
	if pieces, solved := s.solveTransport(cell, steps, available); solved {
		for i, step := range steps {
			p.set(step, pieces[i]...)
		}
		return
	}
	for _, step := range steps {
		choices := s.steps[step].choices
		hasRoom := func(k int) bool { return choices[k].Need <= available(choices[k].Type) }
		best := s.cheapest(step)
		for k, c := range choices {
			if hasRoom(k) && (!hasRoom(best) || s.linearCost(c) < s.linearCost(choices[best])) {
				best = k
			}
		}
		p.set(step, wholePiece(cell, best))
	}
}

// solveTransport returns each step's pieces, unless the model is too large or has no solution.
func (s *solver) solveTransport(cell int, steps []int, available func(t int) float64) (pieces [][]piece, solved bool) {
	var limited []int // the types that get a row
	for _, step := range steps {
		for _, c := range s.steps[step].choices {
			if s.maxCount[c.Type] < unlimited {
				limited = append(limited, c.Type)
			}
		}
	}
	slices.Sort(limited)
	limited = slices.Compact(limited)
	if len(limited)+len(steps) > mostTransportRows || s.budget.Stopped() {
		return nil, false
	}
	model := &lp.Simplex{Spend: func(int) bool { return !s.budget.Stopped() }}
	for _, t := range limited {
		model.AddRow(lp.Row{Low: -lp.Inf, High: available(t)})
	}
	for range steps {
		model.AddRow(lp.Row{Low: 1, High: 1})
	}
	for i, step := range steps {
		for _, c := range s.steps[step].choices {
			terms := []lp.Term{term(len(limited)+i, 1)}
			if row, isLimited := slices.BinarySearch(limited, c.Type); isLimited {
				terms = append(terms, term(row, c.Need))
			}
			model.AddColumn(s.linearCost(c), 0, 1, terms)
		}
	}
	status := model.Solve()
	if status != lp.Optimal {
		return nil, false
	}
	column := 0
	for _, step := range steps {
		var shares []piece
		for k := range s.steps[step].choices {
			shares = append(shares, piece{int32(cell), int32(k), model.Value(column)})
			column++
		}
		pieces = append(pieces, s.cleaned(shares))
	}
	return pieces, true
}
