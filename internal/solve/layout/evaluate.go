package layout

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
)

// Evaluate implements [solve.Instance]. It shares the geometry with the searches,
// since that defines a layout. So it also checks the boxes that come of it, and
// takes every objective from those boxes alone.
func (in *instance) Evaluate(d design.Design) (design.Solution, error) {
	if err := d.CheckNames(); err != nil {
		return design.Solution{}, err
	}
	s, err := in.siteOf(d)
	if err != nil {
		return design.Solution{}, err
	}
	solution, err := s.evaluate(d.Cells)
	if err = cmp.Or(err, s.checkGaps(solution.Placements)); err != nil {
		return design.Solution{}, err
	}
	solution.Objective, solution.Assignments = solution.Objectives[objectiveNames[in.goal]], d.Assignments
	for _, member := range d.Front {
		scored, err := s.evaluate(member.Cells)
		if err != nil {
			return design.Solution{}, err
		}
		solution.Front = append(solution.Front, design.Member{Objectives: scored.Objectives, Cells: member.Cells})
	}
	return solution, nil
}

// siteOf holds a search's layout to the shapes and layers that it was given.
func (in *instance) siteOf(d design.Design) (*site, error) {
	if in.site == nil {
		return newSite(in.plant, in.params, d)
	}
	for _, cell := range d.Cells {
		k := slices.Index(in.cellNames, cell.Name)
		if k < 0 || cell.Layers != in.source.Cells[k].Layers || !slices.Contains(in.allowed[k], orientationIndex(cell.Orientation)) {
			return nil, fault.New("cell %s is not of the shape or the layers that were asked for", cell.Name)
		}
	}
	return in.site, nil
}

func orientationIndex(name string) int {
	return slices.IndexFunc(orientations, func(o orientation) bool { return o.name == name })
}

// evaluate places cells, and scores them.
func (s *site) evaluate(cells []design.Cell) (design.Solution, error) {
	solution := design.Solution{Design: design.Design{Cells: slices.Clone(cells)}}
	boxes, blocks, corners := make([]box, len(s.machines)), make([]block, len(cells)), make([]design.Point, len(cells))
	for k, cell := range cells {
		var order []int32
		for _, name := range cell.Machines {
			m, known := s.index[name]
			if order = append(order, m); !known || s.cellNames[s.machines[m].cell] != cell.Name || slices.Index(order, m) < len(order)-1 {
				return solution, fault.New("%s does not belong in cell %s", name, cell.Name)
			}
		}
		i := orientationIndex(cell.Orientation)
		if i < 0 || cell.Layers < 1 || len(order) == 0 {
			return solution, fault.New("cell %s has no machines, or no orientation %q", cell.Name, cell.Orientation).Fix("give z0 to z3 for a line, u0 to u7 for a U, or h0 to h7 for a ring")
		}
		blocks[k] = s.arrange(order, orientations[i].shape, cell.Layers, boxes)
		corners[k] = orientations[i].extent(&blocks[k])
	}
	whole, height := s.fillRows(corners), 0.0
	for k := range cells {
		cell, b := &solution.Cells[k], &blocks[k]
		o := &orientations[orientationIndex(cell.Orientation)]
		at := func(x, y float64) design.Point {
			p := o.onFloor(b, corners[k], x, y)
			return design.Point{X: solve.Tidy(p.X), Y: solve.Tidy(p.Y)}
		}
		extent := o.extent(b)
		cell.Area = &design.Area{Min: corners[k], Max: design.Point{X: corners[k].X + extent.X, Y: corners[k].Y + extent.Y}, Entry: at(b.entry.X, b.entry.Y), Exit: at(b.exit.X, b.exit.Y)}
		if height = max(height, b.height); s.overflow(cell.Area.Max.X+s.cellGap, cell.Area.Max.Y+s.cellGap, b.height) > 1e-7 {
			return solution, fault.New("cell %s reaches %.4g m across, %.4g m along and %.4g m up, which is off the floor", cell.Name, cell.Area.Max.X+s.cellGap, cell.Area.Max.Y+s.cellGap, b.height).
				Fix("turn it, or raise the floor's limits")
		}
		for _, name := range cell.Machines {
			m := boxes[s.index[name]]
			centre, size := at(m.x, m.y), o.extent(&block{length: m.dx, width: m.dy})
			solution.Placements = append(solution.Placements, design.Placement{
				Machine: name, Cell: cell.Name, Layer: m.layer, X: centre.X, Y: centre.Y, Z: solve.Tidy(m.z), DX: size.X, DY: size.Y, DZ: m.dz,
			})
		}
	}
	if len(solution.Placements) != len(s.machines) {
		return solution, fault.New("the layout has %d of the %d machines", len(solution.Placements), len(s.machines))
	}
	solution.Metrics = map[string]float64{"floor_width": solve.Tidy(whole.X), "floor_length": solve.Tidy(whole.Y), "floor_height": solve.Tidy(height)}
	solution.Objectives = s.objectives(solution, whole.X*whole.Y*height)
	return solution, nil
}

func (s *site) objectives(solution design.Solution, volume float64) map[string]float64 {
	places, areas := make([][3]float64, len(s.machines)), make([]*design.Area, len(s.cellNames))
	v := vector{space: volume}
	for _, p := range solution.Placements {
		places[s.index[p.Machine]] = [3]float64{p.X, p.Y, p.Z}
		v[stability] += s.machines[s.index[p.Machine]].weight * p.Z
	}
	for _, cell := range solution.Cells {
		areas[s.machines[s.index[cell.Machines[0]]].cell] = cell.Area
	}
	manhattan := func(a, b [3]float64) float64 { return math.Abs(a[0]-b[0]) + math.Abs(a[1]-b[1]) + math.Abs(a[2]-b[2]) }
	travel := func(leg pair) float64 {
		from, to := areas[s.machines[leg.a].cell], areas[s.machines[leg.b].cell]
		if from == to {
			return leg.weight * manhattan(places[leg.a], places[leg.b])
		}
		exit, entry := [3]float64{from.Exit.X, from.Exit.Y}, [3]float64{to.Entry.X, to.Entry.Y}
		return leg.weight * (manhattan(places[leg.a], exit) + manhattan(exit, entry) + manhattan(entry, places[leg.b]))
	}
	for _, flow := range s.flows {
		v[handling] += travel(flow)
	}
	var times []float64
	for _, r := range s.routes {
		times = times[:0]
		for i, st := range r.stages {
			times = append(times, st.minutes)
			for _, leg := range st.legs {
				times[i] += travel(leg) / s.speed
			}
		}
		slowest := slices.Max(times)
		for _, minutes := range times {
			v[lostTime] += r.trips * (slowest - minutes)
		}
	}
	for _, p := range s.near {
		v[closeness] += p.weight * manhattan(places[p.a], places[p.b])
	}
	centre := func(a *design.Area) [3]float64 { return [3]float64{(a.Min.X + a.Max.X) / 2, (a.Min.Y + a.Max.Y) / 2} }
	for _, p := range s.nearCells {
		v[closeness] += p.weight * manhattan(centre(areas[p.a]), centre(areas[p.b]))
	}
	named := map[string]float64{}
	for i, name := range objectiveNames {
		named[name] = solve.Tidy(v[i])
	}
	return named
}

// checkGaps refuses two machines that are nearer than their gap in every direction.
func (s *site) checkGaps(placements []design.Placement) error {
	for i, a := range placements {
		for _, b := range placements[:i] {
			gap := 2 * s.cellGap
			if a.Cell == b.Cell {
				gap = s.machineGap
			}
			if max(math.Abs(a.X-b.X)-(a.DX+b.DX)/2, math.Abs(a.Y-b.Y)-(a.DY+b.DY)/2, math.Abs(a.Z-b.Z)-(a.DZ+b.DZ)/2) < gap-1e-6*(1+a.X+a.Y) {
				return fault.New("%s and %s stand less than %v m apart", a.Machine, b.Machine, gap)
			}
		}
	}
	return nil
}

// Complete implements [solve.Completer]. What a cell leaves open comes from the
// cells table, and it takes the plainest orientation that fits.
func (in *instance) Complete(d design.Design) (design.Design, error) {
	cells, err := in.singleMachines(d)
	if err != nil {
		return d, err
	}
	known, mentioned := plant.Index(in.plant.MachineNames()), map[string]bool{}
	for _, name := range slices.Concat(d.MachineLists()...) {
		machineType, exists := typeOf(name, known)
		if mentioned[machineType] = true; !exists {
			return d, fault.New("the plant has no machine %s", name).Fix("correct the name, or remove its row")
		}
	}
	var missing []string
	for name := range known {
		if !mentioned[name] && len(d.Assignments) == 0 && !slices.Contains(in.plant.Rules, plant.Rule{Kind: plant.Shared, A: name}) {
			missing = append(missing, name)
		}
	}
	if slices.SortFunc(missing, plant.CompareNames); len(missing) > 0 {
		return d, fault.New("a machine is in no cell: %s", fault.List(missing)).Fix("give each a row with its cell")
	}
	cells.Front = d.Front
	return in.orient(cells)
}

func (in *instance) orient(d design.Design) (design.Design, error) {
	s, err := newSite(in.plant, in.params, d)
	if err != nil {
		return d, err
	}
	boxes := make([]box, len(s.machines))
	for k := range d.Cells {
		cell := &d.Cells[k]
		shape, layers, err := in.stated(*cell)
		if err != nil {
			return d, err
		}
		if cell.Layers = cmp.Or(cell.Layers, layers); cell.Orientation == "" {
			var order []int32
			for _, name := range cell.Machines {
				order = append(order, s.index[name])
			}
			i, _ := s.fitting(order, orientationsOf(shape), cell.Layers, boxes)
			cell.Orientation = orientations[i].name
		}
	}
	return d, nil
}

// carry refuses a design that is no layout: cells without an order on the floor have no distances.
func carry(request solve.Request, d design.Design) (design.Solution, error) {
	if len(d.Cells) == 0 || d.Cells[0].Orientation == "" {
		return design.Solution{}, fault.New("the design does not say where its cells stand")
	}
	in := newInstance(request)
	d, err := in.singleMachines(d)
	if err == nil {
		d, err = in.orient(d)
	}
	if err != nil {
		return design.Solution{}, err
	}
	return in.Evaluate(d)
}
