package grouping

import (
	"cmp"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/rules"
)

// Evaluate implements [solve.Instance].
func (in *instance) Evaluate(d design.Design) (design.Solution, error) {
	err := cmp.Or(
		d.CheckPartition(in.machines),
		design.CheckOnce("part", in.parts, d.PartLists()...),
		in.breaches(d).First(),
	)
	if err != nil {
		return design.Solution{}, err
	}
	return in.score(d), nil
}

// breaches holds a partition to the rules and the limits.
func (in *instance) breaches(d design.Design) design.Breaches {
	breaches := rules.Breaches(in.plant, d)
	breaches.Add(d.CheckCount(in.params.Int("max-cells")), "")
	for _, cell := range d.Cells {
		breaches.Add(design.CheckSize(cell.Name, "machines", len(cell.Machines), in.minCell, in.maxCell, "cell-size"), cell.Name)
		breaches.Add(design.CheckSize(cell.Name, "parts", len(cell.Parts), in.minFamily, in.maxFamily, "family-size"), cell.Name)
	}
	return breaches
}

// Sketcher implements [solve.Editable]. The families are formed anew for each change. Where none keep
// to their limits, they are formed without them, and the breaches say which are too large or too small.
func (in *instance) Sketcher(start design.Design) (solve.Sketcher, error) {
	unlimited := *in
	unlimited.limits = limits{minCell: 1, maxCell: len(in.machines), maxFamily: len(in.parts), maxCells: len(in.machines)}
	withFamilies := func(d design.Design) (design.Design, error) {
		if d.HasMachinesOf(start) {
			return start, nil
		}
		if completed, err := in.Complete(d); err == nil {
			return completed, nil
		}
		return unlimited.Complete(d)
	}
	return func(d design.Design) (solve.Sketch, error) {
		if err := d.CheckPartition(in.machines); err != nil {
			return solve.Sketch{}, err
		}
		d, err := withFamilies(d)
		if err != nil {
			return solve.Sketch{Breaches: design.Breaches{{Err: err}}}, nil
		}
		return solve.SketchOfCentres(flow.New(in.plant, d.WithOwnedCounts(in.plant)), in.score(d), in.breaches(d)), nil
	}, nil
}

// score adds the measures of Chandrasekharan and Rajagopalan: machine utilisation
// is the share of 1s inside the blocks, and grouping efficiency is the mean of that
// and the share of 0s outside them.
func (in *instance) score(d design.Design) design.Solution {
	d = design.Design{Cells: d.Cells, Shared: d.Shared}
	blocks := design.CountBlocks(in.plant, d)
	inside := blocks.Ones - blocks.Exceptional
	area := inside + blocks.Voids
	utilisation := float64(inside) / float64(max(1, area))
	onesOutside := float64(blocks.Exceptional) / float64(max(1, len(in.machines)*len(in.parts)-area))
	metrics := map[string]float64{
		"efficacy":                      blocks.Efficacy(),
		"efficiency":                    (utilisation + 1 - onesOutside) / 2,
		"machine_utilisation":           utilisation,
		"ones":                          float64(blocks.Ones),
		"exceptional_elements":          float64(blocks.Exceptional),
		"voids":                         float64(blocks.Voids),
		"parts_not_visiting_their_cell": float64(in.partsNotVisitingTheirCell(d)),
	}
	if len(in.plant.Routings) > 0 && in.plant.RequireMachines() == nil {
		metrics["inter_cell_traffic"] = flow.Traffic(in.plant, d)
		metrics["total_traffic"] = flow.TotalTraffic(in.plant)
	}
	objective := blocks.Efficacy()
	if !in.efficacy {
		objective = solve.Tidy(in.voidWeight*float64(blocks.Voids) + (1-in.voidWeight)*float64(blocks.Exceptional))
	}
	return design.Solution{Design: d, Objective: objective, Metrics: metrics}
}

// partsNotVisitingTheirCell counts those that have work in some cell, and none in their own. Both
// objectives can favour that, as a small cell makes few voids, and a family's limits can force it.
func (in *instance) partsNotVisitingTheirCell(d design.Design) (count int) {
	cellOf := d.MachineCells()
	familyOf := d.PartCells()
	visitsOwn := map[string]bool{}
	for one := range in.plant.Incidence() {
		if k, inCell := cellOf[one.Machine]; inCell {
			visitsOwn[one.Part] = visitsOwn[one.Part] || k == familyOf[one.Part]
		}
	}
	for _, visits := range visitsOwn {
		if !visits {
			count++
		}
	}
	return count
}

// Complete implements [solve.Completer]: the parts that a design leaves out get the best cells that the limits allow.
func (in *instance) Complete(d design.Design) (design.Design, error) {
	d = d.WithShared(design.SharedMachines(in.plant))
	d.Cells = design.Listed(d.Cells)
	placed := d.PartCells()
	var missing []string
	for _, part := range in.parts {
		if _, has := placed[part]; !has {
			missing = append(missing, part)
		}
	}
	if len(missing) == 0 {
		return d, nil
	}
	best := in.bestFamilies(in.roomFor(missing, d), tallyOf(design.CountBlocks(in.plant, d)))
	if best.familyOf == nil {
		return d, fault.New("%d parts cannot be shared among %d cells in families of %d to %d", len(in.parts), len(d.Cells), in.minFamily, in.maxFamily).
			Fix("change the cells, or --min-family-size and --max-family-size")
	}
	for part, k := range best.familyOf {
		for int(k) >= len(d.Cells) {
			d.Cells = append(d.Cells, design.Cell{})
		}
		d.Cells[k].Parts = append(d.Cells[k].Parts, missing[part])
	}
	design.NameCells(d, design.Design{})
	return d, nil
}

// roomFor poses the problem of adding some parts to the families of a design.
func (in *instance) roomFor(parts []string, d design.Design) *families {
	f := &families{parts: len(parts), stopped: func() bool { return false }}
	for _, cell := range d.Cells {
		f.add(len(cell.Machines), max(0, in.minFamily-len(cell.Parts)), max(0, in.maxFamily-len(cell.Parts)))
	}
	index := plant.Index(parts)
	cellOf := d.MachineCells()
	for one := range in.plant.Incidence() {
		k, inCell := cellOf[one.Machine]
		part, wanted := index[one.Part]
		if inCell && wanted {
			f.visits[k][part]++
		}
	}
	return f
}

// carry keeps the design's cells and families, and finds cells for new parts.
func carry(request solve.Request, d design.Design) (design.Solution, error) {
	in, err := newInstance(request)
	if err != nil {
		return design.Solution{}, err
	}
	d, err = d.Adapt(in.plant, in.machines)
	if err != nil {
		return design.Solution{}, err
	}
	known := plant.Index(in.parts)
	gone := func(part string) bool {
		_, has := known[part]
		return !has
	}
	for k, cell := range d.Cells {
		d.Cells[k].Parts = slices.DeleteFunc(slices.Clone(cell.Parts), gone)
	}
	d.Cells = slices.DeleteFunc(d.Cells, func(c design.Cell) bool { return len(c.Machines)+len(c.Parts) == 0 })
	if len(d.Cells) > 0 {
		in.minCell = 1 // so that no new cell is opened for parts
	}
	d, err = in.Complete(d)
	if err != nil {
		return design.Solution{}, err
	}
	return in.score(d), nil
}
