package traffic

import (
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/rules"
)

// Evaluate implements [solve.Instance]. It works on names and routings, as no search does.
func (in *instance) Evaluate(d design.Design) (design.Solution, error) {
	if err := rules.Check(in.plant, in.machines, d); err != nil {
		return design.Solution{}, err
	}
	if err := in.checkLimits(d); err != nil {
		return design.Solution{}, err
	}
	if err := in.checkParts(d); err != nil {
		return design.Solution{}, err
	}
	return in.score(d), nil
}

func (in *instance) checkLimits(d design.Design) error {
	for _, cell := range d.Cells {
		if err := design.CheckSize(cell.Name, "machines", len(cell.Machines), in.minSize, in.maxSize, "cell-size"); err != nil {
			return err
		}
	}
	if err := d.CheckCount(in.maxCells); err != nil {
		return err
	}
	if !in.limitsMoves() {
		return nil
	}
	if _, moved := design.Match(in.reference, d); moved > in.maxMoves {
		return fault.New("%d machines move, and --max-moves is %d", moved, in.maxMoves).Fix("move fewer, or raise the limit")
	}
	return nil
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
