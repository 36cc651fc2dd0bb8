package floor

// From the search's plans to designs, and back.

import (
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/site"
	"github.com/cellwright/cellwright/internal/solve/floor/arrange"
)

// design names a plan. A machine at a home is that home's copy. The others take the copies that are
// left: first those of their own cell, then those that stand elsewhere, and last those to be bought.
func (t *task) design(plan arrange.Plan) design.Design {
	placements := make([]design.Placement, len(t.seats))
	used := map[design.Machine]bool{}
	for i, spot := range plan.Spots {
		seat := t.seats[i]
		placements[i] = design.Placement{Machine: seat.Machine, Cell: seat.Cell, X: spot.Centre.X, Y: spot.Centre.Y}
		if spot.Turned {
			placements[i].Rotation = 90
		}
		if spot.Home != arrange.None {
			home := t.homePlacements[spot.Home]
			placements[i].Copy = home.Copy
			placements[i].Rotation = home.Rotation
			used[home.Which()] = true
		}
	}
	for _, sameCell := range []bool{true, false} {
		for _, home := range t.homePlacements {
			heir := slices.IndexFunc(placements, func(p design.Placement) bool {
				return p.Copy == 0 && p.Machine == home.Machine && (p.Cell == home.Cell || !sameCell)
			})
			if heir >= 0 && !used[home.Which()] {
				placements[heir].Copy = home.Copy
				used[home.Which()] = true
			}
		}
	}
	for i := range placements {
		for number := 1; placements[i].Copy == 0; number++ {
			if machine := (design.Machine{Type: placements[i].Machine, Copy: number}); !used[machine] {
				placements[i].Copy = number
				used[machine] = true
			}
		}
	}
	d := t.source
	d.Placements = placements
	return d
}

// spots undoes [task.design], for a design with the task's cells. It returns nil for any other.
func (t *task) spots(d design.Design) []arrange.Spot {
	if len(d.Placements) != len(t.seats) {
		return nil
	}
	left := slices.Clone(d.Placements)
	spots := make([]arrange.Spot, len(t.seats))
	// The seats that are held choose first, for only one placement suits each.
	for _, heldOnes := range []bool{true, false} {
		for i, seat := range t.seats {
			held, isHeld := t.heldPlacement(i)
			if isHeld != heldOnes {
				continue
			}
			k := slices.IndexFunc(left, func(p design.Placement) bool {
				return p.Machine == seat.Machine && p.Cell == seat.Cell && (!isHeld || coversSameFloor(p, held))
			})
			if k < 0 {
				return nil
			}
			spots[i] = arrange.Spot{Centre: site.Point{X: left[k].X, Y: left[k].Y}, Turned: site.IsTurned(left[k].Rotation)}
			left = slices.Delete(left, k, k+1)
		}
	}
	return spots
}
