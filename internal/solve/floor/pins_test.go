package floor_test

import (
	"slices"
	"testing"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/floor"
	"github.com/cellwright/cellwright/testutil"
)

func pinAt(p design.Placement, x, y float64) solve.Pin {
	return solve.Pin{Machine: p.Machine, Cell: p.Cell, Placed: true, X: x, Y: y, Rotation: p.Rotation}
}

func TestTheSearchMakesRoomForAPinnedMachine(t *testing.T) {
	p, cells := hall(1)
	plan := run(t, ask(p, cells, ""), 20_000).Best
	mover := plan.Placements[slices.IndexFunc(plan.Placements, func(p design.Placement) bool { return p.Cell != "" })]
	mate := plan.Placements[slices.IndexFunc(plan.Placements, func(p design.Placement) bool {
		return p.Cell == mover.Cell && p != mover && p.DX >= mover.DX && p.DY >= mover.DY
	})]
	request := ask(p, &plan.Design, "")
	request.Params[solve.PinFlag.Name] = solve.FormatPins([]solve.Pin{pinAt(mover, mate.X, mate.Y)})

	// So short a search could not come near the plan if it began afresh.
	best := run(t, request, 300).Best
	isPinned := func(p design.Placement) bool { return p.Machine == mover.Machine && p.X == mate.X && p.Y == mate.Y }
	if !slices.ContainsFunc(best.Placements, isPinned) || best.Objective > 1.05*plan.Objective {
		t.Errorf("with %s pinned on %s, a plan of %v became one of %v: %+v", mover.Machine, mate.Machine, plan.Objective, best.Objective, best.Placements)
	}
	checkApart(t, best.Placements, 1, true)

	request.Params[solve.PinFlag.Name] = solve.FormatPins([]solve.Pin{pinAt(mover, mate.X, mate.Y), pinAt(mate, mate.X, mate.Y)})
	_, err := floor.Problem.Prepare(request)
	testutil.WantError(t, err, "the pinned and the fixed machines cannot keep the rules", "overlap")
}
