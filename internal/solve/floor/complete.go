package floor

import (
	"cmp"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/site"
	"github.com/cellwright/cellwright/internal/solve"
)

// hasPositions reports whether a design's placements are in a building. A layout's are on an empty plane.
func hasPositions(d design.Design) bool { return len(d.Placements) > 0 && d.Placements[0].Copy > 0 }

// carry scores a design where it stands. A machine that it does not place stands where it does
// today, so today's shop is scored by a design that holds only today's cells, or nothing at all.
func carry(request solve.Request, d design.Design) (design.Solution, error) {
	request.From = &d
	in, err := newInstance(request)
	if err != nil {
		return design.Solution{}, err
	}
	if in.isToday(d) && in.todayTally() != nil {
		return in.score(in.todayTally()), nil
	}
	carried := in.source()
	var unplaced []string
	carried.Placements, unplaced = in.seat(carried, in.positionsOf(d))
	if len(unplaced) > 0 {
		return design.Solution{}, fault.New("these machines have no position: %s", fault.List(unplaced)).
			Fix("add them to the positions table, or solve the floor again")
	}
	counted, err := in.count(carried)
	if err != nil {
		return design.Solution{}, err
	}
	return in.score(counted), nil
}

func (in *instance) positionsOf(d design.Design) []design.Placement {
	if !hasPositions(d) {
		return nil
	}
	return d.Placements
}

// seat finds a position for each machine of a design's cells: among some placements, or else today's.
// It also names the machines that have neither.
func (in *instance) seat(d design.Design, positions []design.Placement) (placements []design.Placement, unplaced []string) {
	holdings := in.standing(d)
	wanted := map[string]int{}
	for _, holding := range holdings {
		wanted[holding.Type] += holding.Count
	}
	placed := map[design.Machine]bool{}
	for _, placement := range slices.Concat(positions, in.today) {
		if wanted[placement.Machine] > 0 && !placed[placement.Which()] {
			wanted[placement.Machine]--
			placed[placement.Which()] = true
			placements = append(placements, placement)
		}
	}
	for _, machine := range in.types {
		for number := 1; wanted[machine] > 0; number++ {
			missing := design.Placement{Machine: machine, Copy: number}
			if !placed[missing.Which()] {
				unplaced = append(unplaced, in.label(missing))
				wanted[machine]--
			}
		}
	}
	site.Seat(placements, holdings)
	return placements, unplaced
}

// Complete implements [solve.Completer], for a design whose placements need hold no more than the
// columns of the positions table. A machine that is left out stays where it is in the --from design,
// or else today. A placement with no cell gets one of the design's cells or, if that has none, of --from or today.
func (in *instance) Complete(d design.Design) (design.Design, error) {
	given, err := in.readPlacements(d.Placements)
	if err != nil {
		return design.Design{}, err
	}
	base := in.source()
	if len(d.Cells) > 0 {
		if len(d.Assignments) == 0 {
			d.Assignments = base.Assignments
		}
		base = in.adapt(d)
	}
	var earlier []design.Placement
	if in.from != nil {
		earlier = in.positionsOf(*in.from)
	}
	placements, unplaced := in.seat(base, slices.Concat(in.withCells(given, earlier), earlier))
	if len(unplaced) > 0 {
		return design.Design{}, fault.New("these machines have no position: %s", fault.List(unplaced)).Fix("give each a row with its machine, copy, x and y")
	}
	placements = in.overrule(placements, given, base)
	holdings := holdingsOf(placements)
	completed := in.assemble(holdings, in.redirect(base, holdings), base)
	completed.Placements = placements
	return completed, nil
}

// readPlacements checks the names of hand-made placements, and drops those of docks and subcontractors.
func (in *instance) readPlacements(placements []design.Placement) ([]design.Placement, error) {
	known := plant.Index(in.types)
	seen := map[design.Machine]bool{}
	var read []design.Placement
	var unknown []string
	for _, placement := range placements {
		if in.isFloorless(placement.Machine) {
			continue
		}
		machine, exists := design.ParseMachine(placement.Machine, known)
		if !exists {
			unknown = append(unknown, placement.Machine)
			continue
		}
		placement.Machine = machine.Type
		placement.Copy = cmp.Or(machine.Copy, placement.Copy, 1)
		if seen[placement.Which()] {
			return nil, fault.New("%s is placed twice", in.label(placement)).Fix("keep one row for it, or number the copies from 1")
		}
		seen[placement.Which()] = true
		read = append(read, placement)
	}
	if len(unknown) > 0 {
		return nil, fault.New("the plant has no such machine: %s", fault.List(unknown)).Fix("correct the names, or remove their rows")
	}
	return read, nil
}

// withCells gives each placement that names no cell the one that its machine had earlier or, if it has
// not moved, today. The others are left to join the nearest cell that holds their type.
func (in *instance) withCells(placements, earlier []design.Placement) []design.Placement {
	cells := map[design.Machine]string{}
	for _, placement := range earlier {
		cells[placement.Which()] = placement.Cell
	}
	placements = slices.Clone(placements)
	for i, placement := range placements {
		placements[i].Cell = cmp.Or(placement.Cell, cells[placement.Which()])
		if placements[i].Cell == "" && in.isUnmoved(placement) {
			placements[i].Cell = in.homes[placement.Which()].Cell
		}
	}
	return placements
}

// overrule lets the given placements have their say over those that were seated in a design's
// cells: a cell that is named counts, and a copy that the design lacks is added.
func (in *instance) overrule(seated, given []design.Placement, base design.Design) []design.Placement {
	holdings := in.standing(base)
	for _, placement := range given {
		i := slices.IndexFunc(seated, func(p design.Placement) bool { return p.Which() == placement.Which() })
		switch {
		case i < 0:
			placement.Cell = cmp.Or(placement.Cell, fullestCell(holdings, placement.Machine))
			seated = append(seated, placement)
		case placement.Cell != "":
			seated[i].Cell = placement.Cell
		}
	}
	return seated
}
