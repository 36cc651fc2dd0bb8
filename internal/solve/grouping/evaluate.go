package grouping

import (
	"cmp"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
)

// Evaluate implements [solve.Instance].
func (in *instance) Evaluate(d design.Design) (design.Solution, error) {
	err := cmp.Or(d.CheckPartition(in.plant, in.machines), design.CheckOnce("part", in.parts, d.PartLists()...), d.CheckCount(in.params.Int("max-cells")))
	for _, cell := range d.Cells {
		err = cmp.Or(err,
			design.CheckSize(cell.Name, "machines", len(cell.Machines), in.minCell, in.maxCell, "cell-size"),
			design.CheckSize(cell.Name, "parts", len(cell.Parts), in.minFamily, in.maxFamily, "family-size"))
	}
	if err != nil {
		return design.Solution{}, err
	}
	return in.score(d), nil
}

// score adds the measures of Chandrasekharan and Rajagopalan: machine utilisation
// is the share of 1s inside the blocks, and grouping efficiency is the mean of that
// and the share of 0s outside them.
func (in *instance) score(d design.Design) design.Solution {
	blocks := design.CountBlocks(in.plant, d)
	inside := blocks.Ones - blocks.Exceptional
	utilisation := float64(inside) / float64(max(1, inside+blocks.Voids))
	outside := len(in.machines)*len(in.parts) - inside - blocks.Voids
	s := design.Solution{Design: design.Design{Cells: d.Cells, Shared: d.Shared}, Metrics: map[string]float64{
		"efficacy": blocks.Efficacy(), "machine_utilisation": utilisation,
		"efficiency":           (utilisation + 1 - float64(blocks.Exceptional)/float64(max(1, outside))) / 2,
		"exceptional_elements": float64(blocks.Exceptional), "voids": float64(blocks.Voids), "ones": float64(blocks.Ones),
	}}
	if len(in.plant.Routings) > 0 && in.plant.RequireMachines() == nil {
		s.Metrics["inter_cell_traffic"], s.Metrics["total_traffic"] = flow.Traffic(in.plant, d), flow.TotalTraffic(in.plant)
	}
	if s.Objective = blocks.Efficacy(); !in.efficacy {
		s.Objective = solve.Tidy(in.voidWeight*float64(blocks.Voids) + (1-in.voidWeight)*float64(blocks.Exceptional))
	}
	return s
}

// Complete implements [solve.Completer]: the parts that a design leaves out get the best cells that the limits allow.
func (in *instance) Complete(d design.Design) (design.Design, error) {
	d = d.WithShared(design.SharedMachines(in.plant))
	d.Cells = design.Listed(d.Cells)
	placed, cellOf := d.PartCells(), d.MachineCells()
	missing := slices.DeleteFunc(slices.Clone(in.parts), func(part string) bool { _, has := placed[part]; return has })
	if len(missing) == 0 {
		return d, nil
	}
	index, f := plant.Index(missing), &families{parts: len(missing), stopped: func() bool { return false }}
	for _, cell := range d.Cells {
		f.add(len(cell.Machines), max(0, in.minFamily-len(cell.Parts)), max(0, in.maxFamily-len(cell.Parts)))
	}
	for one := range in.plant.Incidence() {
		k, inCell := cellOf[one.Machine]
		if part, open := index[one.Part]; open && inCell {
			f.visits[k][part]++
		}
	}
	given := design.CountBlocks(in.plant, d)
	fixed := tally{given.Ones - given.Exceptional, given.Ones - given.Exceptional + given.Voids}
	familyOf, _, ok := in.bestFamilies(f, fixed)
	if !ok {
		return d, fault.New("%d parts cannot be shared among %d cells in families of %d to %d", len(in.parts), len(d.Cells), in.minFamily, in.maxFamily).
			Fix("change the cells, or --min-family-size and --max-family-size")
	}
	for part, k := range familyOf {
		for int(k) >= len(d.Cells) {
			d.Cells = append(d.Cells, design.Cell{})
		}
		d.Cells[k].Parts = append(d.Cells[k].Parts, missing[part])
	}
	design.NameCells(d, design.Design{})
	return d, nil
}

func carry(request solve.Request, d design.Design) (design.Solution, error) {
	in, err := newInstance(request)
	if err == nil {
		d, err = d.Adapt(in.plant, in.machines)
	}
	if err != nil {
		return design.Solution{}, err
	}
	known := plant.Index(in.parts)
	for i, cell := range d.Cells {
		d.Cells[i].Parts = slices.DeleteFunc(slices.Clone(cell.Parts), func(part string) bool { _, has := known[part]; return !has })
	}
	d.Cells = slices.DeleteFunc(d.Cells, func(c design.Cell) bool { return len(c.Machines)+len(c.Parts) == 0 })
	in.minCell = min(1, len(d.Cells)) // no new cell is opened for parts, if there is any
	if d, err = in.Complete(d); err != nil {
		return design.Solution{}, err
	}
	return in.score(d), nil
}
