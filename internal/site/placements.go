package site

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
)

// The size, in metres, of a machine that states none.
const (
	DefaultLength = 2.0
	DefaultWidth  = 1.5
	DefaultHeight = 2.0
)

// Size is the length and the width of a machine. One that is not stated, or is 0, is the default.
func Size(m plant.Machine) (length, width float64) {
	return cmp.Or(m.Length.Value, DefaultLength), cmp.Or(m.Width.Value, DefaultWidth)
}

// IsTurned reports whether a machine's length lies along y at a rotation.
func IsTurned(rotation int) bool { return rotation%180 != 0 }

// Place stands one machine on the floor, with the extents that follow from its size and its rotation.
func Place(m plant.Machine, number int, cell string, centre Point, rotation int) design.Placement {
	dx, dy := Size(m)
	if IsTurned(rotation) {
		dx, dy = dy, dx
	}
	height := m.Height.Or(DefaultHeight)
	return design.Placement{
		Machine: m.Name, Copy: number, Cell: cell, Rotation: rotation, Layer: 1,
		X: centre.X, Y: centre.Y, Z: height / 2,
		DX: dx, DY: dy, DZ: height,
	}
}

// SamePlace reports whether two placements have one position and one rotation.
func SamePlace(a, b design.Placement) bool {
	return a.Rotation == b.Rotation && math.Abs(a.X-b.X) <= Tolerance && math.Abs(a.Y-b.Y) <= Tolerance
}

// SortPlacements puts placements in the natural order of their machines, and then by copy.
func SortPlacements(placements []design.Placement) {
	slices.SortFunc(placements, func(a, b design.Placement) int {
		return cmp.Or(plant.CompareNames(a.Machine, b.Machine), cmp.Compare(a.Copy, b.Copy))
	})
}

// Today returns the machines of the positions table, each with its cell in today's shop.
// Docks and subcontractors take no floor, and are left out.
func Today(p *plant.Plant) []design.Placement {
	floorless := design.Floorless(p)
	var placements []design.Placement
	for _, position := range p.Positions {
		if !slices.Contains(floorless, position.Machine) {
			rotation := int(math.Round(position.Rotation.Value)) % 360
			centre := Point{X: position.X, Y: position.Y}
			placements = append(placements, Place(p.Machine(position.Machine), position.Copy, position.Cell, centre, rotation))
		}
	}
	SortPlacements(placements)
	if today, known := design.Today(p); known {
		Seat(placements, today.Holdings(p))
	}
	for _, shared := range design.SharedMachines(p) {
		for i := range placements {
			if placements[i].Machine == shared {
				placements[i].Cell = ""
			}
		}
	}
	return placements
}

// Seat gives each placement a cell that holds its type. A machine keeps the cell that it names
// while that has room, and the others go to the nearest cells that have. One for which
// no room is left joins its type's first cell, and a type with no holding is in no cell.
func Seat(placements []design.Placement, holdings []design.Holding) {
	vacancies := map[string][]design.Holding{}
	for _, holding := range holdings {
		vacancies[holding.Type] = append(vacancies[holding.Type], holding)
	}
	var waiting []*design.Placement
	extents := map[string]Rect{}
	for i := range placements {
		placement := &placements[i]
		choices := vacancies[placement.Machine]
		if len(choices) == 1 {
			placement.Cell = choices[0].Cell
		}
		chosen := slices.IndexFunc(choices, func(h design.Holding) bool { return h.Cell == placement.Cell && h.Count > 0 })
		if chosen < 0 {
			waiting = append(waiting, placement)
			continue
		}
		choices[chosen].Count--
		extents[placement.Cell] = cmp.Or(extents[placement.Cell], Nothing).Union(Footprint(*placement))
	}
	seatNearest(waiting, vacancies, extents)
}

func seatNearest(waiting []*design.Placement, vacancies map[string][]design.Holding, extents map[string]Rect) {
	type offer struct {
		placement *design.Placement
		vacancy   *design.Holding
		distance  float64
	}
	var offers []offer
	for _, placement := range waiting {
		placement.Cell = ""
		choices := vacancies[placement.Machine]
		for k := range choices {
			distance := math.Inf(1)
			if extent, known := extents[choices[k].Cell]; known {
				distance = Manhattan(extent.Centre(), Point{X: placement.X, Y: placement.Y})
			}
			offers = append(offers, offer{placement: placement, vacancy: &choices[k], distance: distance})
			placement.Cell = choices[0].Cell
		}
	}
	slices.SortStableFunc(offers, func(a, b offer) int { return cmp.Compare(a.distance, b.distance) })
	seated := map[*design.Placement]bool{}
	for _, o := range offers {
		if !seated[o.placement] && o.vacancy.Count > 0 {
			seated[o.placement] = true
			o.placement.Cell = o.vacancy.Cell
			o.vacancy.Count--
		}
	}
}

// CellRects returns the rectangle around the machines of each cell.
func CellRects(placements []design.Placement) map[string]Rect {
	rects := map[string]Rect{}
	for _, placement := range placements {
		if placement.Cell != "" {
			rects[placement.Cell] = cmp.Or(rects[placement.Cell], Nothing).Union(Footprint(placement))
		}
	}
	return rects
}
