package traffic

import (
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/solve"
)

// Evaluate implements [solve.Instance]. It works on names and routings, as no search does.
func (in *instance) Evaluate(d design.Design) (design.Solution, error) {
	if err := d.CheckPartition(in.plant, in.machines); err != nil {
		return design.Solution{}, err
	}
	for _, cell := range d.Cells {
		if err := design.CheckSize(cell.Name, "machines", len(cell.Machines), in.minSize, in.maxSize, "cell-size"); err != nil {
			return design.Solution{}, err
		}
	}
	if err := d.CheckCount(in.maxCells); err != nil {
		return design.Solution{}, err
	}
	if _, moved := design.Match(in.reference, d); in.maxMoves >= 0 && moved > in.maxMoves {
		return design.Solution{}, fault.New("%d machines move, and --max-moves is %d", moved, in.maxMoves).Fix("move fewer, or raise the limit")
	}
	if len(d.Cells) > 0 {
		var routed []string
		for _, routing := range in.plant.Routings {
			routed = append(routed, routing.Part)
		}
		if err := design.CheckOnce("part", routed, d.PartLists()...); err != nil {
			return design.Solution{}, err
		}
	}
	return in.score(d), nil
}

// Complete implements [solve.Completer]: shared machines may be left out, and so may parts.
func (in *instance) Complete(d design.Design) (design.Design, error) {
	d = d.WithShared(in.units.Shared)
	d.Cells = slices.DeleteFunc(slices.Clone(d.Cells), func(c design.Cell) bool { return len(c.Machines) == 0 })
	return in.withFamilies(d), nil
}

func carry(request solve.Request, d design.Design) (design.Solution, error) {
	in, err := newInstance(request)
	if err == nil {
		d, err = d.Adapt(in.plant, in.machines)
	}
	if err != nil {
		return design.Solution{}, err
	}
	d.Cells = slices.DeleteFunc(d.Cells, func(c design.Cell) bool { return len(c.Machines) == 0 })
	for i := range d.Cells {
		d.Cells[i].Parts = nil
	}
	return in.score(in.withFamilies(d)), nil
}

// withFamilies gives each routed part that has no cell the one with the greatest
//
//	λ·Σ b(i) over its machines + (1 − λ)·Σ (1 − b(i)) over all others,
//
// where b(i) is the part's visits to machine i, over the most that any part pays any
// machine (Harhalakis et al., equation 4). But for a constant, that is
// Σ b(i) − (1 − λ)·size. A tie goes to the cell with more visits.
func (in *instance) withFamilies(d design.Design) design.Design {
	if len(d.Cells) == 0 {
		return d
	}
	d.Cells = design.Listed(d.Cells)
	cellOf, placed := d.MachineCells(), d.PartCells()
	idle := 1 - in.params.Float("lambda")
	most, count := 1, map[string]int{}
	for _, routing := range in.plant.Routings {
		clear(count)
		for _, step := range routing.Steps {
			count[step.Machine]++
			most = max(most, count[step.Machine])
		}
	}
	smallest := 0
	for k, cell := range d.Cells {
		if len(cell.Machines) < len(d.Cells[smallest].Machines) {
			smallest = k
		}
	}
	visits := make([]int, len(d.Cells))
	merit := func(k int) float64 { return float64(visits[k])/float64(most) - idle*float64(len(d.Cells[k].Machines)) }
	var visited []int
	for _, product := range in.products() {
		if _, has := placed[product.Name]; has || len(product.Steps) == 0 {
			continue
		}
		for _, step := range product.Steps {
			if k, inCell := cellOf[step.Machine]; inCell {
				visits[k]++
				visited = append(visited, k)
			}
		}
		best := smallest
		for _, k := range visited {
			if lead := merit(k) - merit(best); lead > 1e-9 || lead > -1e-9 && visits[k] > visits[best] {
				best = k
			}
		}
		d.Cells[best].Parts = append(d.Cells[best].Parts, product.Name)
		for _, k := range visited {
			visits[k] = 0
		}
		visited = visited[:0]
	}
	return d
}

// score adds the three efficiencies of Harhalakis et al., section 5. A machine
// outside all cells counts as a cell of its own.
func (in *instance) score(d design.Design) design.Solution {
	cellOf, familyOf := d.MachineCells(), d.PartCells()
	for i, machine := range d.Shared {
		cellOf[machine] = len(d.Cells) + i
	}
	var steps, atHome, moves, crossings, strays, possibleStrays int
	lastVisitor := make([]int, len(d.Cells)+len(d.Shared))
	for r, routing := range in.plant.Routings {
		home, placed := familyOf[routing.Part]
		previous := -1
		for i, step := range routing.Steps {
			k := cellOf[step.Machine]
			if placed && k == home {
				atHome++
			}
			if i > 0 && k != previous {
				crossings++
			}
			if i > 0 && lastVisitor[k] != r+1 {
				strays++
			}
			previous, lastVisitor[k] = k, r+1
		}
		steps, moves = steps+len(routing.Steps), moves+len(routing.Steps)-1
		possibleStrays += min(len(routing.Steps), len(lastVisitor)) - 1
	}
	spared := func(actual, possible int) float64 { return 1 - float64(actual)/float64(max(1, possible)) }
	blocks := design.CountBlocks(in.plant, d)
	return design.Solution{
		Design: design.Design{Cells: d.Cells, Shared: d.Shared}, Objective: flow.Traffic(in.plant, d),
		Metrics: map[string]float64{
			"total_traffic":               flow.TotalTraffic(in.plant),
			"global_efficiency":           spared(steps-atHome, steps),
			"group_efficiency":            spared(strays, possibleStrays),
			"group_technology_efficiency": spared(crossings, moves),
			"efficacy":                    blocks.Efficacy(),
			"exceptional_elements":        float64(blocks.Exceptional),
			"voids":                       float64(blocks.Voids),
		},
	}
}
