package floor

// From the search's plans to designs, and back.

import (
	"cmp"
	"maps"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/flow"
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
// It gives no spot to a seat that is held.
func (t *task) spots(d design.Design) []arrange.Spot {
	if !hasPositions(d) || !maps.Equal(placesOf(holdingsOf(d.Placements)), placesOf(t.standing(t.source))) {
		return nil
	}
	left := map[flow.Place][]design.Placement{}
	for _, p := range d.Placements {
		place := flow.Place{Machine: p.Machine, Cell: p.Cell}
		left[place] = append(left[place], p)
	}
	spots := make([]arrange.Spot, len(t.seats))
	// A seat that is held takes the nearest of its kind, which is itself if the design keeps the pins.
	for i, seat := range t.seats {
		if held, isHeld := t.heldPlacement(i); isHeld {
			distance := func(p design.Placement) float64 { return site.Manhattan(centreOf(p), centreOf(held)) }
			slices.SortStableFunc(left[seat], func(a, b design.Placement) int { return cmp.Compare(distance(a), distance(b)) })
			left[seat] = left[seat][1:]
		}
	}
	for i, seat := range t.seats {
		if !t.model.Machines[i].IsHeld() {
			spots[i] = arrange.Spot{Centre: centreOf(left[seat][0]), Turned: site.IsTurned(left[seat][0].Rotation)}
			left[seat] = left[seat][1:]
		}
	}
	return spots
}

func centreOf(p design.Placement) site.Point { return site.Point{X: p.X, Y: p.Y} }
