package arrange

// Finding a place for a machine that is off the floor, and the moves that lift a few and place them again.

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/site"
)

// candidate is the best spot so far for one machine.
type candidate struct {
	spot Spot
	cost float64
}

// place sketches a machine that is off the floor onto the best of a few spots: its homes, and
// beside its mates or partners. It reports whether any was free.
func (s *state) place(i int32) bool {
	const tries = 24
	best := candidate{cost: math.Inf(1)}
	for _, h := range s.typeOf(i).homes {
		if s.isVacant(h, i) {
			s.consider(i, s.atHome(i, h), &best)
		}
	}
	anchors := s.anchorsFor(i)
	for try := 0; try < tries && len(anchors) > 0; try++ {
		spot := s.spotAt(i, s.anyBeside(i, anchors[s.rng.Below(len(anchors))]))
		if obstacle := s.obstacle(i, &spot); obstacle != nil && obstacle != &everywhere {
			spot = s.spotAt(i, s.nudged(spot.box, *obstacle))
		}
		s.consider(i, spot, &best)
	}
	return s.take(i, best)
}

func (s *state) take(i int32, best candidate) bool {
	if math.IsInf(best.cost, 1) {
		return false
	}
	s.put(i, best.spot)
	s.locateOne(i)
	return true
}

// anchorsFor lists what a machine would like to stand beside: its cell's machines, or else some partners and others.
func (s *state) anchorsFor(i int32) []site.Rect {
	const draws = 8
	s.anchors = s.anchors[:0]
	if s.Machines[i].Cell != None {
		for _, j := range s.mates(i) {
			if !s.isAbsent[j] {
				s.anchors = append(s.anchors, s.spots[j].box)
			}
		}
	}
	if len(s.anchors) > 0 {
		return s.anchors
	}
	for range draws {
		j := s.anyPartner(i)
		if j == None || s.coin() {
			j = int32(s.rng.Below(len(s.spots)))
		}
		if !s.isAbsent[j] {
			s.anchors = append(s.anchors, s.anchorOf(j))
		}
	}
	return s.anchors
}

// nudged moves a box just clear of an obstacle, the shortest way.
func (s *state) nudged(box, obstacle site.Rect) site.Rect {
	dx := shorter(obstacle.X2-box.X1, obstacle.X1-box.X2)
	dy := shorter(obstacle.Y2-box.Y1, obstacle.Y1-box.Y2)
	if math.Abs(dx) < math.Abs(dy) {
		return shifted(box, dx, 0)
	}
	return shifted(box, 0, dy)
}

func shorter(a, b float64) float64 {
	if math.Abs(a) < math.Abs(b) {
		return a
	}
	return b
}

func (s *state) consider(i int32, spot Spot, best *candidate) {
	if !s.fits(i, &spot) {
		return
	}
	if cost := s.estimate(i, &spot); cost < best.cost {
		*best = candidate{spot: spot, cost: cost}
	}
}

// estimate is about what a spot would cost a machine, from its heaviest ties and its way to the aisle.
func (s *state) estimate(i int32, spot *Spot) float64 {
	const mostTies = 16
	machine := &s.Machines[i]
	stand := s.Building.Stand(spot.Centre)
	cost := 0.0
	unmeasured := machine.aisleWeight
	ties := machine.ties[:min(len(machine.ties), mostTies)]
	for k := range ties {
		if t := &ties[k]; !s.isAbsent[t.other] {
			cost += t.weight * s.distance(&stand, t)
			if t.byAisle {
				unmeasured -= t.weight
			}
		}
	}
	s.work += standWork + len(ties)
	if _, depth, found := stand.Gate(); found {
		cost += unmeasured * depth
	}
	if machine.Cell != None {
		grown := s.rect(machine.group).Union(spot.box)
		cost += sprawlCharge * s.meanWeight * (grown.DX() + grown.DY())
		if s.isSplit(&grown) {
			cost += s.splitChargeOf(machine.group)
		}
	}
	if spot.Home != None {
		cost -= s.OutlayWeight*s.typeOf(i).RelocationCost + s.limitPrice
	}
	return cost
}

// firstFit slides a box forwards in a frame, past whatever blocks it, until the machine may stand there or
// the box passes some x. It also returns the lowest y at which one of the things in its way ends.
func (s *state) firstFit(i int32, f frame, box site.Rect, end float64) (spot Spot, found bool, clearAbove float64) {
	clearAbove = math.Inf(1)
	for box.X2 <= end+slack {
		spot = s.spotAt(i, f.out(box))
		blocker, blocked := s.blocker(i, &spot)
		if !blocked {
			return spot, true, clearAbove
		}
		inFrame := f.in(blocker)
		clearAbove = min(clearAbove, inFrame.Y2)
		box = shifted(box, max(inFrame.X2-box.X1, site.Tolerance), 0)
	}
	return nowhere, false, clearAbove
}

// placeWaiting places the waiting machines in a random order, and reports whether all found room.
func (s *state) placeWaiting() bool {
	s.shuffle(s.waiting)
	for _, i := range s.waiting {
		if !s.place(i) {
			return false
		}
	}
	return true
}

func (s *state) shuffle(list []int32) {
	for k := len(list) - 1; k > 0; k-- {
		other := s.rng.Below(k + 1)
		list[k], list[other] = list[other], list[k]
	}
}

// evict lifts a machine to wait for a new place.
func (s *state) evict(i int32) {
	s.lift(i)
	s.waiting = append(s.waiting, i)
}

// nearest lists some placed machines, those nearest to a point first.
func (s *state) nearest(among []int32, point site.Point, count int) []slot {
	s.nearness = s.nearness[:0]
	for _, j := range among {
		if s.isAbsent[j] || s.isFixed(j) {
			continue
		}
		near := slot{index: j, key: site.Manhattan(point, s.spots[j].Centre)}
		at, _ := slices.BinarySearchFunc(s.nearness, near, byKey)
		s.nearness = slices.Insert(s.nearness, at, near)
		s.nearness = s.nearness[:min(count, len(s.nearness))]
	}
	s.work += 2 * len(among)
	return s.nearness
}

// reseat lifts a few neighbours and places them again, one by one.
func (s *state) reseat() bool {
	const most = 4
	i := s.anyPlaced()
	if i == None {
		return false
	}
	s.waiting = s.waiting[:0]
	for _, near := range s.nearest(s.mates(i), s.spots[i].Centre, 1+s.rng.Below(most)) {
		s.evict(near.index)
	}
	return s.placeWaiting()
}

// mend lifts the sketched machines that may not stand where they are, such as on a column, and places them again.
func (s *state) mend() bool {
	const most = 4
	s.waiting = s.waiting[:0]
	for k := range s.journal {
		i := s.journal[k].machine
		if s.isAbsent[i] {
			continue
		}
		if _, blocked := s.blocker(i, &s.spots[i]); !blocked {
			continue
		}
		if s.isFixed(i) || len(s.waiting) == most {
			return false
		}
		s.evict(i)
	}
	if len(s.waiting) > 0 {
		s.locate()
	}
	return s.placeWaiting()
}
