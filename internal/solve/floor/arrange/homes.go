package arrange

// Moves that put machines back where they stand today, for when moving costs money or is limited.

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/site"
)

// anyHome returns one of the homes of a machine's type other than its own, or None.
func (s *state) anyHome(i int32) int32 {
	homes := s.typeOf(i).homes
	if len(homes) == 0 {
		return None
	}
	h := s.anyOf(homes)
	if h == s.spots[i].Home {
		return None
	}
	return h
}

// goHome sends a machine to a home, and finds other places for whatever is then in its way or in its cell's.
func (s *state) goHome() bool {
	const mostEvicted = 4
	i := s.anyOf(s.movable)
	h := s.anyHome(i)
	if h == None {
		return false
	}
	s.waiting = s.waiting[:0]
	return s.claim(i, s.atHome(i, h), mostEvicted) && s.placeWaiting()
}

// claim sketches a machine onto a spot, and evicts those that crowd it or that its cell then encloses.
// It gives up on a fixed one, and when too many are waiting.
func (s *state) claim(i int32, spot Spot, mostWaiting int) bool {
	if s.obstacle(i, &spot) != nil {
		return false
	}
	s.lift(i)
	reach := spot.box.Grow(s.Gap)
	s.work += len(s.spots) / 3
	for j := range int32(len(s.spots)) {
		if !s.crowds(&spot, &reach, j) {
			continue
		}
		if s.isFixed(j) {
			return false
		}
		s.evict(j)
	}
	s.put(i, spot)
	s.locateOne(i)
	if g := s.Machines[i].group; s.isCell(g) {
		for j := s.intruder(g, s.rect(g)); j != None; j = s.intruder(g, s.rect(g)) {
			if s.isFixed(j) || len(s.waiting) >= mostWaiting {
				return false
			}
			s.evict(j)
		}
	}
	return len(s.waiting) <= mostWaiting
}

// gather forms one to three cells afresh, each around one of its machines' homes. Those that have a home
// near by stay at it, the others join them, and whatever else is in the way is moved.
func (s *state) gather() bool {
	const mostCells = 3
	cells := []int32{int32(s.rng.Below(s.Cells))}
	for range s.rng.Below(mostCells) {
		if other := s.anyOtherGroup(cells[0]); other != None && s.isCell(other) && !slices.Contains(cells, other) {
			cells = append(cells, other)
		}
	}
	for _, g := range cells {
		s.liftGroup(g)
	}
	s.waiting = s.waiting[:0]
	for _, g := range cells {
		if !s.gatherAtHome(g) {
			return false
		}
	}
	for _, g := range cells {
		for _, i := range s.groups[g].members {
			if s.isAbsent[i] && !slices.Contains(s.waiting, i) {
				s.waiting = append(s.waiting, i)
			}
		}
	}
	return s.placeWaiting()
}

// gatherAtHome sketches those of a lifted cell's machines that stay at home, starting from one that is dear to move.
func (s *state) gatherAtHome(g int32) bool {
	const (
		draws = 4
		// The cell keeps the homes within this many times its own side, and up to farthest times.
		nearest, farthest = 0.5, 3.0
	)
	members := s.groups[g].members
	first := int32(None)
	home := int32(None)
	for range draws {
		i := s.anyOf(members)
		h := s.anyHome(i)
		if h == None || s.isFixed(i) || !s.isVacant(h, i) {
			continue
		}
		if first == None || s.typeOf(i).RelocationCost > s.typeOf(first).RelocationCost && s.coin() {
			first = i
			home = h
		}
	}
	if first == None {
		return false
	}
	if !s.claim(first, s.atHome(first, home), len(members)) {
		return false
	}
	s.keepHomesNear(g, s.Homes[home].Centre, s.reachOf(g)*(nearest+s.rng.Float()*(farthest-nearest)))
	return true
}

// keepHomesNear sketches a group's absent machines onto the free homes within some distance of a point, the nearest first.
func (s *state) keepHomesNear(g int32, point site.Point, reach float64) {
	const skipShare = 0.15 // of the homes are passed over, which leaves them to other cells
	s.nearness = s.nearness[:0]
	for _, i := range s.groups[g].members {
		for _, h := range s.typeOf(i).homes {
			if distance := site.Manhattan(point, s.Homes[h].Centre); distance <= reach {
				s.nearness = append(s.nearness, slot{index: h, key: distance})
			}
		}
	}
	slices.SortFunc(s.nearness, byKey)
	for _, near := range s.nearness {
		if !s.chance(skipShare) {
			s.moveIn(g, near.index)
		}
	}
}

// moveIn sketches an absent machine of a group onto a home of its type, if it may stand there.
func (s *state) moveIn(g, h int32) {
	for _, i := range s.groups[g].members {
		if !s.isAbsent[i] || s.Machines[i].Type != s.Homes[h].Type {
			continue
		}
		if spot := s.atHome(i, h); s.isVacant(h, i) && s.fits(i, &spot) {
			s.put(i, spot)
			s.locateOne(i)
		}
		return
	}
}

// dropUnpaidMoves sends home every machine that can go there at no loss in the objective itself, however untidy
// that is, unless its cell would then be no one place.
func (s *state) dropUnpaidMoves() {
	objective := func(t totals) float64 { return t.travel + s.OutlayWeight*t.outlay }
	for _, i := range s.movable {
		for _, h := range s.typeOf(i).homes {
			if s.spots[i].Home != None || !s.isVacant(h, i) {
				continue
			}
			disorder := s.disorderAround(i)
			s.put(i, s.atHome(i, h))
			after, _, legal := s.appraise(math.Inf(1))
			if legal && objective(after)+max(0, s.disorderAround(i)-disorder) <= objective(s.totals) {
				s.commit(after)
			}
			s.undo()
		}
	}
}
