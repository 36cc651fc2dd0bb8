package layout

// The evaluator shares the geometry with the searches, since that defines a layout. So it also
// checks the boxes that come of it, and takes every objective from those boxes alone.

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/solve"
)

// Evaluate implements [solve.Instance].
func (in *instance) Evaluate(d design.Design) (design.Solution, error) {
	if err := d.CheckNames(); err != nil {
		return design.Solution{}, err
	}
	s, err := in.siteOf(d)
	if err != nil {
		return design.Solution{}, err
	}
	solution, err := s.evaluate(d.Cells)
	if err != nil {
		return design.Solution{}, err
	}
	if err := s.checkGaps(solution.Placements); err != nil {
		return design.Solution{}, err
	}
	solution.Objective = solution.Objectives[objectiveNames[in.goal]]
	solution.Assignments = d.Assignments
	for _, member := range d.Front {
		other, err := s.evaluate(member.Cells)
		if err != nil {
			return design.Solution{}, err
		}
		solution.Front = append(solution.Front, design.Member{Objectives: other.Objectives, Cells: member.Cells})
	}
	return solution, nil
}

// Complete implements [solve.Completer].
func (in *instance) Complete(d design.Design) (design.Design, error) {
	if err := in.checkHandMade(d); err != nil {
		return design.Design{}, err
	}
	completed, err := in.completed(d)
	completed.Front = d.Front
	return completed, err
}

// carry refuses a design that is no layout: cells without an order on the floor have no distances.
func carry(request solve.Request, d design.Design) (design.Solution, error) {
	if len(d.Cells) == 0 || d.Cells[0].Orientation == "" {
		return design.Solution{}, fault.New("the design does not say where its cells stand")
	}
	in := newInstance(request)
	completed, err := in.completed(d)
	if err != nil {
		return design.Solution{}, err
	}
	return in.Evaluate(completed)
}

// siteOf holds a search's layout to the shapes and layers that it was given.
func (in *instance) siteOf(d design.Design) (*site, error) {
	if in.site == nil {
		return in.newSite(d)
	}
	for _, cell := range d.Cells {
		k := slices.Index(in.cellNames, cell.Name)
		if k < 0 || cell.Layers != in.source.Cells[k].Layers || !slices.Contains(in.allowed[k], design.OrientationIndex(cell.Orientation)) {
			return nil, fault.New("cell %s is not of the shape or the layers that were asked for", cell.Name)
		}
	}
	return in.site, nil
}

// checkCells requires each machine once, in its own cell, and an orientation for each cell.
func (s *site) checkCells(cells []design.Cell) error {
	seen := make([]bool, len(s.machines))
	count := 0
	for _, cell := range cells {
		for _, name := range cell.Machines {
			m, known := s.index[name]
			if !known || seen[m] || s.cellNames[s.machines[m].cell] != cell.Name {
				return fault.New("%s does not belong in cell %s", name, cell.Name)
			}
			seen[m] = true
			count++
		}
		if design.OrientationIndex(cell.Orientation) < 0 || cell.Layers < 1 || len(cell.Machines) == 0 {
			return fault.New("cell %s has no machines, or no orientation %q", cell.Name, cell.Orientation).
				Fix("give z0 to z3 for a line, u0 to u7 for a U, or h0 to h7 for a ring")
		}
	}
	if count != len(s.machines) {
		return fault.New("the layout has %d of the %d machines", count, len(s.machines))
	}
	return nil
}

// evaluate places cells, and scores them.
func (s *site) evaluate(cells []design.Cell) (design.Solution, error) {
	if err := s.checkCells(cells); err != nil {
		return design.Solution{}, err
	}
	placed, whole, err := s.placeCells(cells)
	if err != nil {
		return design.Solution{}, err
	}
	plan := s.newPlan(placed)
	return design.Solution{
		Design: placed,
		Objectives: map[string]float64{
			objectiveNames[handling]:  solve.Tidy(plan.handling()),
			objectiveNames[space]:     solve.Tidy(whole.width * whole.length * whole.height),
			objectiveNames[lostTime]:  solve.Tidy(plan.lostTime()),
			objectiveNames[stability]: solve.Tidy(plan.stability()),
			objectiveNames[closeness]: solve.Tidy(plan.closeness()),
		},
		Metrics: map[string]float64{
			"backtracking": solve.Tidy(plan.backtracking()),
			"floor_width":  solve.Tidy(whole.width),
			"floor_length": solve.Tidy(whole.length),
			"floor_height": solve.Tidy(whole.height),
		},
	}, nil
}

// placeCells gives each cell its area and each machine its placement, and returns the size of the whole.
func (s *site) placeCells(cells []design.Cell) (design.Design, size, error) {
	boxes := make([]box, len(s.machines))
	blocks := make([]block, len(cells))
	corners := make([]design.Point, len(cells))
	orientationOf := func(k int) *design.Orientation {
		return &design.Orientations[design.OrientationIndex(cells[k].Orientation)]
	}
	for k, cell := range cells {
		o := orientationOf(k)
		blocks[k] = s.arrange(s.orderOf(cell), o.Shape, cell.Layers, boxes)
		corners[k] = footprint(o, blocks[k].length, blocks[k].width)
	}
	rows := s.fillRows(corners)
	whole := size{width: rows.X, length: rows.Y}

	placed := design.Design{Cells: slices.Clone(cells)}
	for k, cell := range cells {
		b, o, corner := &blocks[k], orientationOf(k), corners[k]
		onFloor := func(x, y float64) design.Point {
			p := b.onFloor(o, corner, x, y)
			return design.Point{X: solve.Tidy(p.X), Y: solve.Tidy(p.Y)}
		}
		extent := footprint(o, b.length, b.width)
		area := &design.Area{
			Min:   corner,
			Max:   design.Point{X: corner.X + extent.X, Y: corner.Y + extent.Y},
			Entry: onFloor(b.entry.X, b.entry.Y),
			Exit:  onFloor(b.exit.X, b.exit.Y),
		}
		if err := s.checkOnFloor(cell.Name, area, b.height); err != nil {
			return design.Design{}, size{}, err
		}
		placed.Cells[k].Area = area
		whole.height = max(whole.height, b.height)
		for _, name := range cell.Machines {
			m := boxes[s.index[name]]
			centre, extent := onFloor(m.x, m.y), footprint(o, m.dx, m.dy)
			placed.Placements = append(placed.Placements, design.Placement{
				Machine: name, Cell: cell.Name, Layer: m.layer,
				X: centre.X, Y: centre.Y, Z: solve.Tidy(m.z),
				DX: extent.X, DY: extent.Y, DZ: m.dz,
			})
		}
	}
	return placed, whole, nil
}

// lengthTolerance is the metres by which the evaluator lets a place differ from where a
// search has it, since the two add up the same lengths in different orders.
const lengthTolerance = 1e-7

func (s *site) checkOnFloor(cell string, area *design.Area, height float64) error {
	reach := design.Point{X: area.Max.X + s.cellGap, Y: area.Max.Y + s.cellGap}
	if s.overflow(reach, height) > lengthTolerance {
		return fault.New("cell %s reaches %.4g m across, %.4g m along and %.4g m up, which is off the floor", cell, reach.X, reach.Y, height).
			Fix("turn it, or raise the floor's limits")
	}
	return nil
}

// checkGaps refuses two machines that are nearer than their gap in every direction.
func (s *site) checkGaps(placements []design.Placement) error {
	for i := range placements {
		a := &placements[i]
		// Places are rounded to so many digits, so those far from the origin are less exact.
		tolerance := lengthTolerance * (1 + a.X + a.Y + a.Z)
		for j := range i {
			b := &placements[j]
			gap := 2 * s.cellGap
			if a.Cell == b.Cell {
				gap = s.machineGap
			}
			alongX := math.Abs(a.X-b.X) - (a.DX+b.DX)/2
			alongY := math.Abs(a.Y-b.Y) - (a.DY+b.DY)/2
			alongZ := math.Abs(a.Z-b.Z) - (a.DZ+b.DZ)/2
			if max(alongX, alongY, alongZ) < gap-tolerance {
				return fault.New("%s and %s stand less than %v m apart", a.Machine, b.Machine, gap)
			}
		}
	}
	return nil
}
