package arrange

// Drawing the machines that a move is to involve.

import (
	"math"

	"github.com/cellwright/cellwright/internal/site"
)

func (s *state) chance(share float64) bool { return s.rng.Float() < share }
func (s *state) coin() bool                { return s.rng.Below(2) == 0 }
func (s *state) anyOf(list []int32) int32  { return list[s.rng.Below(len(list))] }

// anyPlaced returns a machine that may move and is on the floor, or None if the one drawn is not.
func (s *state) anyPlaced() int32 {
	i := s.anyOf(s.movable)
	if s.isAbsent[i] {
		return None
	}
	return i
}

// anyPartner returns the other end of one of a machine's ties, the heavy ones more often, or None.
func (s *state) anyPartner(i int32) int32 {
	ties := s.Machines[i].ties
	if len(ties) == 0 {
		return None
	}
	draw := s.rng.Float()
	partner := ties[int(draw*draw*float64(len(ties)))].other
	if s.isAbsent[partner] {
		return None
	}
	return partner
}

// anyMates draws a placed machine, and then a mate for it.
func (s *state) anyMates() (machine, mate int32, found bool) {
	machine = s.anyPlaced()
	if machine == None {
		return None, None, false
	}
	mate = s.anyMate(machine)
	return machine, mate, mate != None
}

// anyMate returns another placed machine that could share a row with this one, or None. Among
// many it prefers those near by, because a long jump is seldom taken.
func (s *state) anyMate(i int32) int32 {
	const few = 8
	mates := s.mates(i)
	draws := 1
	if len(mates) > few {
		draws += s.rng.Below(len(mates) / 4)
	}
	mate := int32(None)
	nearest := math.Inf(1)
	for range draws {
		j := s.anyOf(mates)
		if distance := site.Manhattan(s.spots[i].Centre, s.spots[j].Centre); j != i && !s.isAbsent[j] && distance < nearest {
			mate = j
			nearest = distance
		}
	}
	s.work += draws
	return mate
}
