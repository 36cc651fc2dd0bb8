package traffic

import (
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/rules"
)

// Evaluate implements [solve.Instance]. It works on names and routings, as no search does.
func (in *instance) Evaluate(d design.Design) (design.Solution, error) {
	if err := d.CheckPartition(in.machines); err != nil {
		return design.Solution{}, err
	}
	if err := in.breaches(d).First(); err != nil {
		return design.Solution{}, err
	}
	if err := in.checkParts(d); err != nil {
		return design.Solution{}, err
	}
	return in.score(d), nil
}

// breaches holds a partition to the rules and the limits.
func (in *instance) breaches(d design.Design) design.Breaches {
	breaches := rules.Breaches(in.plant, d)
	for _, cell := range d.Cells {
		breaches.Add(design.CheckSize(cell.Name, "machines", len(cell.Machines), in.minSize, in.maxSize, "cell-size"), cell.Name)
	}
	breaches.Add(d.CheckCount(in.maxCells), "")
	if !in.limitsMoves() {
		return breaches
	}
	if _, moved := design.Match(in.reference, d); moved > in.maxMoves {
		breaches.Add(fault.New("%d machines move, and --max-moves is %d", moved, in.maxMoves).Fix("move fewer, or raise the limit"), "")
	}
	return breaches
}

// Sketcher implements [solve.Editable]. The families are formed anew for each change.
func (in *instance) Sketcher(start design.Design) (solve.Sketcher, error) {
	return func(d design.Design) (solve.Sketch, error) {
		if err := d.CheckPartition(in.machines); err != nil {
			return solve.Sketch{}, err
		}
		if d.HasMachinesOf(start) {
			d = start
		} else {
			d = in.withFamilies(d)
		}
		return solve.SketchOfCentres(flow.New(in.plant, d.WithOwnedCounts(in.plant)), in.score(d), in.breaches(d)), nil
	}, nil
}

// checkParts wants each routed part in one cell. One that visits only shared machines may be in none.
func (in *instance) checkParts(d design.Design) error {
	cellOf := d.MachineCells()
	placed := d.PartCells()
	inCell := func(step plant.Step) bool {
		_, has := cellOf[step.Machine]
		return has
	}
	var expected []string
	for _, routing := range in.plant.Routings {
		if _, has := placed[routing.Part]; has || slices.ContainsFunc(routing.Steps, inCell) {
			expected = append(expected, routing.Part)
		}
	}
	return design.CheckOnce("part", expected, d.PartLists()...)
}

// Complete implements [solve.Completer]: shared machines may be left out, and so may parts.
func (in *instance) Complete(d design.Design) (design.Design, error) {
	return in.withFamilies(withoutEmptyCells(d.WithShared(in.units.Shared))), nil
}

func withoutEmptyCells(d design.Design) design.Design {
	d.Cells = slices.DeleteFunc(slices.Clone(d.Cells), func(c design.Cell) bool { return len(c.Machines) == 0 })
	return d
}

// carry keeps the design's cells, and forms the families anew from the plant's routings.
func carry(request solve.Request, d design.Design) (design.Solution, error) {
	in, err := newInstance(request)
	if err != nil {
		return design.Solution{}, err
	}
	d, err = d.Adapt(in.plant, in.machines)
	if err != nil {
		return design.Solution{}, err
	}
	d = withoutEmptyCells(d)
	for k := range d.Cells {
		d.Cells[k].Parts = nil
	}
	return in.score(in.withFamilies(d)), nil
}
