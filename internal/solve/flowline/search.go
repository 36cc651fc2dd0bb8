package flowline

// Lines share no machine, so the cost is the sum of theirs, and so is its bound: a line's optimum
// where that is known, and otherwise its cost with machines in fractions.

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/solve"
)

// exactMethod improves on a line's best choice so far, which may be nil, and reports whether it ran to its end.
type exactMethod func(l line, best []option, spend func() bool) ([]option, bool)

// lineByLine starts every line greedily, and then gives each to the exact method if there is one.
// Families are formed so that each line has a choice within the limits.
func lineByLine(method exactMethod) func(*instance, *solve.Search) solve.Stop {
	return func(in *instance, s *solve.Search) solve.Stop {
		families := in.families()
		lines := make([]line, len(families))
		choices := make([][]option, len(families))
		costs := make([]float64, len(families))
		bounds := make([]float64, len(families))
		for k, f := range families {
			lines[k] = in.line(f)
			choices[k] = lines[k].greedy()
			costs[k] = lines[k].cost(choices[k])
			bounds[k] = lines[k].lowerBounds()[0]
		}
		offer := func() {
			chosen := slices.Clone(choices)
			s.Offer(floats.Sum(costs), func() design.Design { return in.design(chosen) })
		}
		offer()
		if method == nil {
			return solve.Finished
		}
		for k, l := range lines {
			s.Bound(floats.Sum(bounds) * (1 - solve.RoundingTolerance))
			choice, finished := method(l, choices[k], func() bool { return s.Spend(1) })
			if l.cost(choice) < costs[k] {
				choices[k] = choice
				costs[k] = l.cost(choice)
				offer()
			}
			if !finished {
				return solve.Finished
			}
			bounds[k] = costs[k]
		}
		return solve.Proved
	}
}

// design writes out the stations of each family's line.
func (in *instance) design(choices [][]option) design.Design {
	var d design.Design
	for k, f := range in.families() {
		var cell design.Cell
		for _, j := range f.jobs() {
			cell.Parts = append(cell.Parts, in.Jobs[j].Name)
		}
		at := empty
		for place, o := range choices[k] {
			if o.machine != at.machine {
				cell.Stations = append(cell.Stations, design.Station{Machine: in.Types[o.machine].Name})
			}
			at = at.then(o)
			station := &cell.Stations[len(cell.Stations)-1]
			station.Count = at.station
			station.Operations = append(station.Operations, in.names[f.sequence[place]])
		}
		d.Cells = append(d.Cells, cell)
	}
	design.NameCells(d, design.Design{})
	return d
}
