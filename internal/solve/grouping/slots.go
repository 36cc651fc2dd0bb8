package grouping

import "slices"

// The two sides of the matrix.
const (
	machineSide = 0
	partSide    = 1
)

// nowhere is the slot of a vertex that is between two.
const nowhere = -1

// load is what a slot has of each side: machines, and parts.
type load [2]int

// slots is a grouping that is quick to change, and may break rules and limits. Its vertices are
// the units and then the parts, and a slot is a place for a cell.
//
// A change has two halves, so that a move can be judged by the first, which is cheap:
// [slots.count] keeps the sizes and the faults, and [slots.connect] keeps the 1s.
type slots struct {
	limits
	units  int32     // the vertices below this are units
	apart  [][]int32 // by unit
	links  [][]link  // by vertex
	weight []int     // the machines of a unit, and 1 for a part

	slotOf []int32
	loads  []load
	toward [][]int32 // by slot and vertex: the 1s that they share
	tally
	faults int // machines and parts too many or too few in slots, and pairs that should be apart
	used   int // slots that are not empty
}

func newSlots(b *board) slots {
	s := slots{limits: b.limits, units: int32(len(b.m.size)), apart: b.units.Apart}
	for _, parts := range b.m.parts {
		toVertices := slices.Clone(parts)
		for i := range toVertices {
			toVertices[i].to += s.units
		}
		s.links = append(s.links, toVertices)
	}
	s.links = append(s.links, b.m.visits...)
	s.weight = slices.Concat(b.m.size, slices.Repeat([]int{1}, len(b.parts)))
	return s
}

// sides returns that of a vertex, and the other.
func (s *slots) sides(v int32) (own, other int) {
	if v < s.units {
		return machineSide, partSide
	}
	return partSide, machineSide
}

// fill puts the vertices in a number of slots.
func (s *slots) fill(slotOf []int32, count int) {
	for len(s.toward) < count {
		s.toward = append(s.toward, make([]int32, len(s.links)))
	}
	for _, toward := range s.toward[:count] {
		clear(toward)
	}
	s.loads = make([]load, count)
	s.slotOf = slices.Repeat([]int32{nowhere}, len(slotOf))
	s.tally = tally{}
	s.faults, s.used = 0, 0
	for v, slot := range slotOf {
		s.count(int32(v), slot, +1)
		s.connect(int32(v), slot, +1)
	}
}

// count adds a vertex to the sizes and faults of a slot, or with sign -1 takes it out.
func (s *slots) count(v, slot int32, sign int) {
	own, other := s.sides(v)
	held := &s.loads[slot]
	s.countSize(held, -1)
	s.area += sign * s.weight[v] * held[other]
	held[own] += sign * s.weight[v]
	s.countSize(held, +1)
	if own == machineSide {
		for _, u := range s.apart[v] {
			if s.slotOf[u] == slot {
				s.faults += sign
			}
		}
	}
	if sign > 0 {
		s.slotOf[v] = slot
	} else {
		s.slotOf[v] = nowhere
	}
}

func (s *slots) countSize(held *load, sign int) {
	machines, parts := held[machineSide], held[partSide]
	if machines+parts == 0 {
		return
	}
	excess := max(0, machines-s.maxCell) + max(0, parts-s.maxFamily)
	lacking := max(0, s.minCell-machines) + max(0, s.minFamily-parts)
	s.used += sign
	s.faults += sign * (excess + min(lacking, machines+parts)) // a small cell can be filled, or emptied
}

// connect adds a vertex's 1s to a slot, or with sign -1 takes them out.
func (s *slots) connect(v, slot, sign int32) {
	toward := s.toward[slot]
	s.inside += int(sign * toward[v])
	for _, l := range s.links[v] {
		toward[l.to] += sign * l.count
	}
}

// violations is 0 for an allowed design.
func (s *slots) violations() int { return s.faults + max(0, s.used-s.maxCells) }
