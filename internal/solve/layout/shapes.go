package layout

// This file settles what a design leaves open about each cell: its layers, the orientations
// that it may take, and one arrangement in which it fits the floor.

import (
	"cmp"
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
)

// form is a cell's shape, which is empty if any will do, and its number of layers.
type form struct {
	shape  string
	layers int
}

// formsOf gives each cell the form that the cells table states for its name, if it still has the
// same types. Shared machines do not count, as they stand elsewhere. A design's own layers come first.
func (in *instance) formsOf(cells []design.Cell) ([]form, error) {
	shared := design.SharedMachines(in.plant)
	seats := map[string][]plant.Seat{}
	for _, seat := range in.plant.Cells {
		if !slices.Contains(shared, seat.Machine) && in.plant.Machine(seat.Machine).Owned() > 0 {
			seats[seat.Cell] = append(seats[seat.Cell], seat)
		}
	}
	forms := make([]form, len(cells))
	for k, cell := range cells {
		if in.hasSameTypes(cell, seats[cell.Name]) {
			stated, err := statedForm(seats[cell.Name])
			if err != nil {
				return nil, err
			}
			forms[k] = stated
		}
		forms[k].layers = cmp.Or(cell.Layers, forms[k].layers, 1)
	}
	return forms, nil
}

func (in *instance) hasSameTypes(cell design.Cell, seats []plant.Seat) bool {
	held, seated := map[string]bool{}, map[string]bool{}
	for _, name := range cell.Machines {
		machine, _ := design.ParseMachine(name, in.types)
		held[machine.Type] = true
	}
	for _, seat := range seats {
		if seat.Count.Or(1) > 0 {
			seated[seat.Machine] = true
		}
	}
	return maps.Equal(held, seated)
}

// statedForm reads the rows of one cell, of which any may be blank.
func statedForm(seats []plant.Seat) (form, error) {
	var stated form
	for _, seat := range seats {
		layers := int(seat.Layers.Value)
		stated.shape = cmp.Or(stated.shape, seat.Shape)
		stated.layers = cmp.Or(stated.layers, layers)
		otherShape := seat.Shape != "" && seat.Shape != stated.shape
		otherLayers := layers != 0 && layers != stated.layers
		if otherShape || otherLayers {
			return form{}, fault.New("the rows of cell %s disagree on its shape or its layers", seat.Cell).Fix("make them agree in the cells table")
		}
	}
	return stated, nil
}

// orientations lists those of the form's shape, or all. The first is neither turned nor mirrored.
func (f form) orientations() []int {
	var indices []int
	for i, o := range design.Orientations {
		if f.shape == "" || o.Shape == f.shape {
			indices = append(indices, i)
		}
	}
	plain := slices.IndexFunc(indices, func(i int) bool {
		o := design.Orientations[i]
		return !o.Turned && !o.MirrorX && !o.MirrorY
	})
	indices[0], indices[plain] = indices[plain], indices[0]
	return indices
}

// firstFitting returns the first of a form's orientations in which a cell alone fits
// the floor, or else the plainest. It uses the boxes as scratch.
func (s *site) firstFitting(order []int32, f form, boxes []box) (orientation int, fits bool) {
	orientations := f.orientations()
	for _, i := range orientations {
		o := &design.Orientations[i]
		b := s.arrange(order, o.Shape, f.layers, boxes)
		if s.overflow(footprint(o, b.length+2*s.cellGap, b.width+2*s.cellGap), b.height) == 0 {
			return i, true
		}
	}
	return orientations[0], false
}

// findFirstLayout settles each cell's layers and orientations, and refuses a cell that cannot be made to fit.
func (in *instance) findFirstLayout() error {
	forms, err := in.formsOf(in.source.Cells)
	if err != nil {
		return err
	}
	boxes := make([]box, len(in.machines))
	for k, f := range forms {
		cell := &in.source.Cells[k]
		cell.Layers = f.layers
		order := in.orderOf(*cell)
		orientation, fits := in.reorderToFit(order, f, boxes)
		if !fits {
			shape := design.Orientations[orientation].Shape
			b := in.arrange(order, shape, f.layers, boxes)
			return fault.New("cell %s does not fit the floor: as a %s it takes about %.3g by %.3g m with its gaps, and is %.3g m high",
				cell.Name, shape, b.length+2*in.cellGap, b.width+2*in.cellGap, b.height).
				Fix("raise the floor's limits, lower the gaps, or give the cell another shape or other layers")
		}
		in.allowed = append(in.allowed, f.orientations())
		in.first.cellOrder = append(in.first.cellOrder, int32(k))
		in.first.machineOrder = append(in.first.machineOrder, order)
		in.first.orientation = append(in.first.orientation, orientation)
	}
	return nil
}

// reorderToFit changes a cell's order until it fits the floor, or it gives up. It first
// sorts by each dimension, since like sizes together make the smallest block.
func (s *site) reorderToFit(order []int32, f form, boxes []box) (orientation int, fits bool) {
	const attempts = 200 // few enough that a hopeless cell is refused at once
	sortKeys := []func(m int32) float64{
		func(m int32) float64 { return s.machines[m].size.length },
		func(m int32) float64 { return s.machines[m].size.width },
		func(m int32) float64 { return s.machines[m].size.height },
	}
	rng := rand.New(rand.NewPCG(1, 1)) // a question must be posed alike each time
	for attempt := range attempts {
		orientation, fits = s.firstFitting(order, f, boxes)
		switch {
		case fits:
			return orientation, true
		case attempt < len(sortKeys):
			key := sortKeys[attempt]
			slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(key(b), key(a)) })
		default:
			rng.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
		}
	}
	return orientation, false
}

// completed names each machine of a design, and fills in what its cells leave open: the
// layers from the cells table, and the plainest orientation that fits.
func (in *instance) completed(d design.Design) (design.Design, error) {
	d, err := in.nameEachMachine(d)
	if err != nil {
		return design.Design{}, err
	}
	s, err := in.newSite(d)
	if err != nil {
		return design.Design{}, err
	}
	forms, err := in.formsOf(d.Cells)
	if err != nil {
		return design.Design{}, err
	}
	boxes := make([]box, len(s.machines))
	for k, f := range forms {
		cell := &d.Cells[k]
		cell.Layers = f.layers
		if cell.Orientation == "" {
			orientation, _ := s.firstFitting(s.orderOf(*cell), f, boxes)
			cell.Orientation = design.Orientations[orientation].Code
		}
	}
	return d, nil
}
