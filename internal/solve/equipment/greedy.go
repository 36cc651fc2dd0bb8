package equipment

// The greedy heuristic (GH, section 5.5.1) takes the parts in turn. A part's operations are rows,
// whose options are ranked by the linearised cost C = running + need × A + b, where A is the type's
// fixed cost and b the cost of the part's visit. Let f be the fractional part of an option's need.
//
// Theorem 5.2 combines two rows i and j that have the same first option. There is no loss in that if
// (1) f(i,1) + f(j,1) ≤ 1 and, for every other pair of options h and k, f(i,h) and f(j,k) are not both
// zero and C(i,1) + C(j,1) − b is at most (2) C(i,h) + C(j,k) with both at the lower of their fixed
// costs, where h and k are different types, or (3) C(i,h) + C(j,k) − b, where they are one type.
//
// Each row's first option then gives a match-solution, in which the other rows take that type too
// if they can. By theorem 5.1 a row l is sure to lose by its match h, and keeps its first option, if
// (1) C(l,h) − b > C(l,1), and (2) f(l,1) = 0 or (1 − f(l,h)) / (1 − f(l,1)) ≥ A(l,1) / A(l,h).
//
// The part takes the best of those solutions and of its first options, by their true cost.

import (
	"cmp"
	"math"
	"slices"
)

// row is some steps that go to one type, with the types that can do them all, ranked.
type row struct {
	steps   []int
	options []choice // the sums over those steps, with one visit
}

func (s *solver) greedyFamilies() *plan {
	return s.partByPart(func(p *plan, cell, job int) {
		rows := s.combinedRows(job)
		apply := func(match int) {
			for _, r := range rows {
				t := s.typeInMatch(r, match)
				for _, step := range r.steps {
					p.set(step, wholePiece(cell, s.choiceOf(step, t)))
				}
			}
		}
		best, least := none, p.try(func() { apply(none) })
		for _, r := range rows {
			if s.budget.Stopped() {
				break
			}
			match := r.options[0].Type
			if after := p.try(func() { apply(match) }); after.better(least) {
				best, least = match, after
			}
		}
		apply(best)
	})
}

// rankingCost is C.
func (in *instance) rankingCost(c choice) float64 { return in.linearCost(c) + c.visit }

// fraction is f.
func fraction(c choice) float64 { return c.Need - math.Floor(c.Need) }

func (in *instance) rankedRow(steps []int, options []choice) row {
	slices.SortStableFunc(options, func(a, b choice) int { return cmp.Compare(in.rankingCost(a), in.rankingCost(b)) })
	return row{steps: steps, options: options}
}

// combinedRows is steps 1 to 3 of the heuristic.
func (s *solver) combinedRows(job int) (rows []row) {
	for _, step := range s.stepsOf(job) {
		if s.budget.Stopped() {
			break
		}
		options := slices.DeleteFunc(slices.Clone(s.steps[step].choices), func(c choice) bool { return s.maxCount[c.Type] == 0 })
		next := s.rankedRow([]int{step}, options)
		if i := slices.IndexFunc(rows, func(r row) bool { return s.combineWithoutLoss(r, next) }); i != none {
			rows[i] = s.combined(rows[i], next)
		} else {
			rows = append(rows, next)
		}
	}
	return rows
}

func (in *instance) combined(a, b row) row {
	var options []choice
	for _, sum := range a.options {
		if other, can := b.optionOn(sum.Type); can {
			sum.Need += other.Need
			sum.Running += other.Running
			options = append(options, sum)
		}
	}
	return in.rankedRow(append(a.steps, b.steps...), options)
}

func (r row) optionOn(t int) (choice, bool) {
	if k := slices.IndexFunc(r.options, func(c choice) bool { return c.Type == t }); k != none {
		return r.options[k], true
	}
	return choice{}, false
}

// combineWithoutLoss is theorem 5.2.
func (in *instance) combineWithoutLoss(i, j row) bool {
	firstOfI, firstOfJ := i.options[0], j.options[0]
	if firstOfI.Type != firstOfJ.Type || fraction(firstOfI)+fraction(firstOfJ) > 1 {
		return false
	}
	together := in.pairCost(firstOfI, firstOfJ)
	for _, h := range i.options {
		for _, k := range j.options {
			bothFirst := h.Type == firstOfI.Type && k.Type == firstOfJ.Type
			if !bothFirst && (fraction(h)+fraction(k) == 0 || together > in.pairCost(h, k)) {
				return false
			}
		}
	}
	return true
}

// pairCost is the right side of condition (2) or (3), whichever applies.
func (in *instance) pairCost(h, k choice) float64 {
	fixedCost := min(in.fixedCost(h.Type), in.fixedCost(k.Type))
	cost := h.Running + k.Running + (h.Need+k.Need)*fixedCost + h.visit
	if h.Type != k.Type {
		cost += k.visit
	}
	return cost
}

// typeInMatch is the type that a row takes in the match-solution of a type, or with none its first.
func (in *instance) typeInMatch(r row, match int) int {
	first := r.options[0]
	if option, can := r.optionOn(match); can && !in.matchIsSureToLose(first, option) {
		return match
	}
	return first.Type
}

// matchIsSureToLose is theorem 5.1, with condition (2) multiplied out.
func (in *instance) matchIsSureToLose(first, match choice) bool {
	dearerWithoutItsVisit := in.rankingCost(match)-match.visit > in.rankingCost(first)
	idleCost := func(c choice) float64 { return (1 - fraction(c)) * in.fixedCost(c.Type) }
	noBetterFilled := fraction(first) == 0 || idleCost(match) >= idleCost(first)
	return dearerWithoutItsVisit && noBetterFilled
}
