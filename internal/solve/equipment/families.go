package equipment

// The methods of chapter 5 first group the parts, and then equip each family as a cell of its own.
// Two parts are as similar as the operations that they share, over the smaller of their sets, and
// families form by single linkage (section 5.1).

import (
	"cmp"
	"slices"

	"github.com/cellwright/cellwright/internal/solve/workload"
)

// mostJobsToCompare is the size up to which all pairs of parts are compared; beyond it they are dealt out in turn.
const mostJobsToCompare = 3000

// families returns the jobs of each cell.
func (s *solver) families() [][]int {
	families := make([][]int, s.cells)
	if s.cells == 1 || len(s.Jobs) > mostJobsToCompare {
		for j := range s.Jobs {
			families[j%s.cells] = append(families[j%s.cells], j)
		}
		return families
	}
	sets := s.operationSets()
	similarity := func(a, b int) float64 {
		if s.budget.Stopped() {
			return 0
		}
		return float64(countCommon(sets[a], sets[b])) / float64(min(len(sets[a]), len(sets[b])))
	}
	cellOf := map[int]int{} // by the cluster's first job
	for j, cluster := range workload.Linkage(len(sets), similarity, s.similarity, s.cells, func(int, int) {}) {
		if cluster == j {
			cellOf[j] = len(cellOf)
		}
		families[cellOf[cluster]] = append(families[cellOf[cluster]], j)
	}
	return families
}

// operationSets numbers the operations, and lists each job's in order.
func (in *instance) operationSets() [][]int {
	numbers := map[string]int{}
	sets := make([][]int, len(in.Jobs))
	for j, job := range in.Jobs {
		for _, step := range job.Steps {
			name := cmp.Or(step.Operation, step.Machine)
			if _, known := numbers[name]; !known {
				numbers[name] = len(numbers)
			}
			sets[j] = append(sets[j], numbers[name])
		}
		slices.Sort(sets[j])
		sets[j] = slices.Compact(sets[j])
	}
	return sets
}

// countCommon counts the elements that two sorted sets share.
func countCommon(a, b []int) (common int) {
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0] < b[0]:
			a = a[1:]
		case b[0] < a[0]:
			b = b[1:]
		default:
			common++
			a, b = a[1:], b[1:]
		}
	}
	return common
}

// partByPart builds a plan on the families. assign may leave steps open once the search is
// stopped, and those take their cheapest types.
func (s *solver) partByPart(assign func(p *plan, cell, job int)) *plan {
	p := s.newPlan()
	for cell, jobs := range s.families() {
		for _, j := range jobs {
			if !s.budget.Stopped() {
				assign(p, cell, j)
			}
			open := slices.DeleteFunc(s.stepsOf(j), func(step int) bool { return len(p.pieces[step]) > 0 })
			s.transport(p, cell, open)
			p.commit()
		}
	}
	return p
}
