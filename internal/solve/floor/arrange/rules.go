package arrange

import "github.com/cellwright/cellwright/internal/site"

// isLegal reports whether the sketch keeps every rule. Moves may propose anything, for this alone decides.
func (s *state) isLegal() bool { return s.isOnFloor() && s.isUncrowded() }

// isOnFloor checks the sketched machines against all that never moves.
func (s *state) isOnFloor() bool {
	for k := range s.journal {
		i := s.journal[k].machine
		if s.isFixed(i) || !s.isAbsent[i] && s.obstacle(i, &s.spots[i]) != nil {
			return false
		}
	}
	return true
}

// isUncrowded checks the sketched machines against the others, and their cells' rectangles too.
func (s *state) isUncrowded() bool {
	for k := range s.journal {
		i := s.journal[k].machine
		if s.isAbsent[i] {
			continue
		}
		if _, blocked := s.neighbour(i, &s.spots[i]); blocked {
			return false
		}
	}
	for _, g := range s.touchedCells() {
		if s.intruder(g, s.rect(g)) != None {
			return false
		}
	}
	return true
}

// blocker returns a rectangle that keeps a machine from a spot, and whether there is one. The machine's
// box must clear the rectangle, which includes any gap. What its own cell would enclose is not looked at.
func (s *state) blocker(i int32, spot *Spot) (site.Rect, bool) {
	if obstacle := s.obstacle(i, spot); obstacle != nil {
		return *obstacle, true
	}
	return s.neighbour(i, spot)
}

// fits reports whether a machine may be added on a spot.
func (s *state) fits(i int32, spot *Spot) bool {
	if _, blocked := s.blocker(i, spot); blocked {
		return false
	}
	g := s.Machines[i].group
	if !s.isCell(g) {
		return true
	}
	grown := s.rect(g).Union(spot.box)
	return grown == s.rects[g] || s.isAsToday(i, spot) || s.intruder(g, grown) == None
}

func (s *state) obstacle(i int32, spot *Spot) *site.Rect {
	keepOut := s.Machines[i].KeepOut
	s.work += 4 + len(keepOut)
	for k := range keepOut {
		if hits(&spot.box, &keepOut[k]) {
			return &keepOut[k]
		}
	}
	if spot.Home != None {
		return nil
	}
	return s.obstacles.blocker(&spot.box)
}

// neighbour is [state.blocker] for the other machines and their cells.
func (s *state) neighbour(i int32, spot *Spot) (site.Rect, bool) {
	s.refresh()
	reach := spot.box.Grow(s.Gap)
	own := s.Machines[i].group
	s.work += 2 + len(s.rects)/3
	for k := range s.rects {
		if !hits(&reach, &s.rects[k]) {
			continue
		}
		g := int32(k)
		if g != own && s.isCell(g) && hits(&spot.box, &s.rects[g]) && !s.mayIntrude(i, spot, g) {
			return s.rects[g], true
		}
		for _, j := range s.groups[g].members {
			if j != i && s.crowds(spot, &reach, j) {
				return s.spots[j].box.Grow(s.Gap), true
			}
		}
		s.work += len(s.groups[g].members) / 2
	}
	reach = spot.box.Grow(s.KeepApart)
	for _, j := range s.Machines[i].Apart {
		if hits(&reach, &s.spots[j].box) {
			return s.spots[j].box.Grow(s.KeepApart), true
		}
	}
	return site.Nothing, false
}

// crowds reports whether a machine is within a spot's reach, which is its box with the gap. Two that are at home never crowd.
func (s *state) crowds(spot *Spot, reach *site.Rect, j int32) bool {
	other := &s.spots[j]
	return hits(reach, &other.box) && (spot.Home == None || other.Home == None || spot.Home == other.Home)
}

// intruder returns a machine that may not be in a cell's rectangle and is, or None.
func (s *state) intruder(cell int32, rect site.Rect) int32 {
	s.refresh()
	s.work += 2 + len(s.rects)/3
	for g := range s.rects {
		if !hits(&rect, &s.rects[g]) || int32(g) == cell {
			continue
		}
		for _, j := range s.groups[g].members {
			if hits(&rect, &s.spots[j].box) && !s.mayIntrude(j, &s.spots[j], cell) {
				return j
			}
		}
	}
	return None
}

// isAsToday reports whether a machine on a spot has today's place and today's cell.
func (s *state) isAsToday(i int32, spot *Spot) bool {
	return spot.Home != None && s.Homes[spot.Home].Cell == s.Machines[i].Cell
}

// mayIntrude reports whether a machine already reaches in among a cell's machines as all of them stand today.
func (s *state) mayIntrude(i int32, spot *Spot, cell int32) bool {
	return s.isAsToday(i, spot) && spot.box.Overlaps(s.rectAsToday(cell))
}

func (s *state) rectAsToday(cell int32) site.Rect {
	rect := site.Nothing
	for _, j := range s.groups[cell].members {
		if s.isAsToday(j, &s.spots[j]) {
			rect = rect.Union(s.spots[j].box)
		}
	}
	s.work += len(s.groups[cell].members)
	return rect
}
