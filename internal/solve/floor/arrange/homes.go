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
		if s.crowds(&spot, &reach, j) && !s.evict(j) {
			return false
		}
	}
	s.put(i, spot)
	s.locateOne(i)
	if g := s.Machines[i].group; s.isCell(g) {
		for j := s.intruder(g, s.rect(g)); j != None; j = s.intruder(g, s.rect(g)) {
			if !s.evict(j) || len(s.waiting) > mostWaiting {
				return false
			}
		}
	}
	return len(s.waiting) <= mostWaiting
}

// gather forms a cell afresh around one of its machines' homes. Those that have a home near by stay
// at it, the others join them, and whatever is in the way is moved.
func (s *state) gather() bool {
	g := int32(s.rng.Below(s.Cells))
	members := s.groups[g].members
	first := s.anyOf(members)
	h := s.anyHome(first)
	if h == None || s.isFixed(first) {
		return false
	}
	s.liftGroup(g)
	s.waiting = s.waiting[:0]
	if !s.claim(first, s.atHome(first, h), len(members)) {
		return false
	}
	s.keepHomesNear(g, s.Homes[h].Centre, s.reachOf(g)*(0.5+s.rng.Float()))
	for _, i := range members {
		if s.isAbsent[i] && !slices.Contains(s.waiting, i) {
			s.waiting = append(s.waiting, i)
		}
	}
	return s.placeWaiting()
}

// keepHomesNear sketches a group's absent machines onto the free homes within some distance of a point, the nearest first.
func (s *state) keepHomesNear(g int32, point site.Point, reach float64) {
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
		s.moveIn(g, near.index)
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

// dropUnpaidMoves sends home every machine that can go there at no loss in the objective itself, however untidy that is.
func (s *state) dropUnpaidMoves() {
	objective := func(t totals) float64 { return t.travel + s.OutlayWeight*t.outlay }
	for _, i := range s.movable {
		for _, h := range s.typeOf(i).homes {
			if s.spots[i].Home != None || !s.isVacant(h, i) {
				continue
			}
			s.put(i, s.atHome(i, h))
			after, _, legal := s.appraise(math.Inf(1))
			if legal && objective(after) <= objective(s.totals) {
				s.commit(after)
			}
			s.undo()
		}
	}
}
