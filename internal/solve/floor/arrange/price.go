package arrange

// Pricing a sketch from the ties of the machines that it moves.

import (
	"slices"

	"github.com/cellwright/cellwright/internal/site"
)

// distance is the length of one of a machine's ties, if it had some stand.
func (s *state) distance(from *site.Stand, t *tie) float64 {
	if t.byAisle {
		return s.Building.ByAisle(from, &s.stands[t.other])
	}
	return s.Building.Direct(from, &s.stands[t.other])
}

// length is that of one of a machine's ties as things are sketched.
func (s *state) length(i int32, t *tie) float64 {
	if s.isAbsent[i] || s.isAbsent[t.other] {
		return 0
	}
	return s.distance(&s.stands[i], t)
}

// price returns the totals as they would be after the sketch, whose stands must be located.
func (s *state) price() totals {
	after := s.totals
	for k := range s.journal {
		e := &s.journal[k]
		after.count(s, e.machine, &e.spot, -1)
		after.count(s, e.machine, &s.spots[e.machine], +1)
	}
	isPlain := s.isPlain && s.totals.absent+after.absent == 0
	for k := range s.journal {
		i := s.journal[k].machine
		if isPlain {
			after.travel += s.plainTravelChange(i)
		} else {
			after.travel += s.travelChange(i)
		}
		s.isPriced[i] = true
	}
	for k := range s.journal {
		s.isPriced[s.journal[k].machine] = false
	}
	for _, g := range s.touchedCells() {
		after.untidiness += s.untidinessOf(g) - s.untidiness[g]
	}
	return after
}

// travelChange is what a machine's ties would cost more, but for those to machines that have been priced.
func (s *state) travelChange(i int32) float64 {
	change := 0.0
	ties := s.Machines[i].ties
	for k := range ties {
		if t := &ties[k]; !s.isPriced[t.other] {
			change += t.weight * (s.length(i, t) - s.lengths[t.link])
		}
	}
	s.work += len(ties)
	return change
}

// plainTravelChange is [state.travelChange] where every distance is along x and y alone, and all machines are placed.
func (s *state) plainTravelChange(i int32) float64 {
	change := 0.0
	centre := s.centres[i]
	ties := s.Machines[i].ties
	for k := range ties {
		if t := &ties[k]; !s.isPriced[t.other] {
			change += t.weight * (site.Manhattan(centre, s.centres[t.other]) - s.lengths[t.link])
		}
	}
	s.work += len(ties) / 3
	return change
}

// count adds what a machine's spot contributes to the totals, or with a sign of −1 takes it away.
func (t *totals) count(s *state, i int32, spot *Spot, sign int) {
	switch {
	case spot.Home != None:
		t.moves -= sign
		t.outlay -= float64(sign) * s.typeOf(i).RelocationCost
	case !spot.isPlaced():
		t.absent += sign
		t.urgency += float64(sign) * s.urgency[i]
	}
}

// touchedCells lists the cells that have a sketched machine. The list is good until the next call.
func (s *state) touchedCells() []int32 {
	s.touched = s.touched[:0]
	for k := range s.journal {
		if g := s.Machines[s.journal[k].machine].group; s.isCell(g) && !slices.Contains(s.touched, g) {
			s.touched = append(s.touched, g)
		}
	}
	return s.touched
}

// commit makes the sketch the state, given what [state.price] returned.
func (s *state) commit(after totals) {
	for _, g := range s.touchedCells() {
		s.untidiness[g] = s.untidinessOf(g)
	}
	for k := range s.journal {
		i := s.journal[k].machine
		ties := s.Machines[i].ties
		for t := range ties {
			s.lengths[ties[t].link] = s.length(i, &ties[t])
		}
		s.work += len(ties)
		s.isNoted[i] = false
	}
	s.journal = s.journal[:0]
	s.totals = after
}
