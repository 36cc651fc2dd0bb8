package traffic

// Parts join cells once the machines have, and do not change the traffic. By default a part joins
// the cell that does the most of its steps, which gives the greatest global efficiency.
//
// With a λ it joins the cell with the greatest
//
//	λ·Σ b(i) over its machines + (1 − λ)·Σ (1 − b(i)) over all others,
//
// where b(i) is the part's visits to machine i, over the most that any part pays any machine
// (Harhalakis, Hilger, Nagi and Proth, equation 4). But for a constant, that is
// Σ b(i) − (1 − λ)·size. One long re-entrant route makes every b small, and the smallest cell then
// wins even parts that never visit it. That is why this rule is not the default.

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/solve"
)

// noCell is the family of a part that belongs to none.
const noCell = -1

// work is what one cell does of one part's route.
type work struct {
	cell    int
	size    int // of the cell
	steps   int
	minutes float64 // of running time, for a unit
}

// withFamilies gives a cell to each routed part that has none.
func (in *instance) withFamilies(d design.Design) design.Design {
	if len(d.Cells) == 0 {
		return d
	}
	d.Cells = design.Listed(d.Cells)
	cellOf := d.MachineCells()
	placed := d.PartCells()
	choose := mostWork
	if in.params.Has("lambda") {
		choose = in.equationFour(d)
	}
	var visited []work
	for route := range flow.Routed(in.plant).Routes() {
		if _, has := placed[route.Name]; has {
			continue
		}
		visited = appendWork(visited[:0], route, d.Cells, cellOf)
		if k := choose(visited); k != noCell {
			d.Cells[k].Parts = append(d.Cells[k].Parts, route.Name)
		}
	}
	return d
}

// appendWork lists the cells that a route visits, in the order of its first visits.
func appendWork(visited []work, route flow.Route, cells []design.Cell, cellOf map[string]int) []work {
	for _, step := range route.Steps {
		k, inCell := cellOf[step.Machine]
		if !inCell {
			continue
		}
		i := slices.IndexFunc(visited, func(w work) bool { return w.cell == k })
		if i < 0 {
			i = len(visited)
			visited = append(visited, work{cell: k, size: len(cells[k].Machines)})
		}
		visited[i].steps++
		visited[i].minutes += step.Stops[0].RunMinutes
	}
	return visited
}

// mostWork chooses by steps, then by running time, then for the fewest idle machines, and
// then the cell that comes first in the route.
func mostWork(visited []work) int {
	if len(visited) == 0 {
		return noCell
	}
	return slices.MaxFunc(visited, func(a, b work) int {
		return cmp.Or(cmp.Compare(a.steps, b.steps), cmp.Compare(a.minutes, b.minutes), cmp.Compare(b.size, a.size))
	}).cell
}

// equationFour returns the paper's rule for a design. A tie goes to the cell with more visits.
func (in *instance) equationFour(d design.Design) func(visited []work) int {
	idleWeight := 1 - in.params.Float("lambda")
	mostVisits := float64(in.mostVisits())
	merit := func(w work) float64 { return float64(w.steps)/mostVisits - idleWeight*float64(w.size) }

	// Of the cells that a part does not visit, only the smallest can win.
	smallest := work{size: math.MaxInt}
	for k, cell := range d.Cells {
		if len(cell.Machines) < smallest.size {
			smallest = work{cell: k, size: len(cell.Machines)}
		}
	}
	tie := solve.RoundingTolerance * float64(len(in.machines)) // a merit's terms are about a cell's size
	return func(visited []work) int {
		best := smallest
		for _, w := range visited {
			lead := merit(w) - merit(best)
			if lead > tie || lead > -tie && w.steps > best.steps {
				best = w
			}
		}
		return best.cell
	}
}

// mostVisits is the most steps that any part has on any one machine.
func (in *instance) mostVisits() int {
	most := 1
	visits := map[string]int{}
	for _, routing := range in.plant.Routings {
		clear(visits)
		for _, step := range routing.Steps {
			visits[step.Machine]++
			most = max(most, visits[step.Machine])
		}
	}
	return most
}
