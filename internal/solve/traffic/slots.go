package traffic

import (
	"slices"

	"github.com/cellwright/cellwright/internal/design"
)

const (
	// nowhere is the slot of a unit that is between two.
	nowhere = -1

	// largestTable is the most entries, of 8 bytes, that a thread keeps on each unit's traffic with each slot.
	largestTable = 8_000_000

	// Annealing has up to about this many times the fewest possible cells in use.
	slotsInUse = 3
)

// slots is a partition that is quick to change. A slot is a place for a cell, and the first ones
// stand for the cells of the reference design. The partition may break rules and limits.
//
// A change has two halves, so that a move can be judged by the first, which is cheap:
// [slots.count] keeps the tallies, and [slots.enter] and [slots.leave] keep the members and the traffic.
type slots struct {
	in    *instance
	g     *graph
	homes [][]home

	slotOf []int32
	load   []int // machines, by slot
	faults int   // machines too many or too few in slots, and pairs that should be apart
	used   int   // slots with a machine
	away   int   // machines outside their slot of the reference design

	members [][]int32
	place   []int32     // of each unit among its slot's members
	toward  [][]float64 // traffic by slot and unit; nil for a large plant, or for a slot not yet used
}

func newSlots(in *instance, g *graph) slots {
	count := g.n + len(in.reference.Cells)
	s := slots{
		in:      in,
		g:       g,
		homes:   in.homes(),
		slotOf:  make([]int32, g.n),
		load:    make([]int, count),
		members: make([][]int32, count),
		place:   make([]int32, g.n),
	}
	if g.n*min(g.n, slotsInUse*in.units.Count/g.limit) <= largestTable {
		s.toward = make([][]float64, count)
	}
	return s
}

// fill puts a partition in the slots, each cell in that of its match in the reference.
func (s *slots) fill(cellOf []int32) {
	d, numbers := s.in.units.Design(cellOf)
	match, _ := design.Match(s.in.reference, d)
	slotOfCell := map[int32]int32{}
	unused := int32(len(s.in.reference.Cells))
	for i, number := range numbers {
		if match[i] >= 0 {
			slotOfCell[number] = int32(match[i])
		} else {
			slotOfCell[number] = unused
			unused++
		}
	}
	s.empty()
	for v, number := range cellOf {
		s.count(int32(v), slotOfCell[number], +1)
		s.enter(int32(v), slotOfCell[number])
	}
}

func (s *slots) empty() {
	for slot := range s.members {
		s.members[slot] = s.members[slot][:0]
	}
	for _, toward := range s.toward {
		clear(toward)
	}
	for v := range s.slotOf {
		s.slotOf[v] = nowhere
	}
	clear(s.load)
	s.faults, s.used, s.away = 0, 0, 0
}

// emptySlot is one that stands for no cell of the reference design, and has no machine if there is such a one.
func (s *slots) emptySlot() int32 {
	first := len(s.in.reference.Cells)
	return int32(first + max(0, slices.Index(s.load[first:], 0)))
}

// count adds a unit to the tallies of a slot, or with sign -1 takes it out.
func (s *slots) count(v, slot int32, sign int) {
	s.countSize(slot, -1)
	s.load[slot] += sign * s.g.size[v]
	s.countSize(slot, +1)
	for _, home := range s.homes[v] {
		if home.cell != slot {
			s.away += sign * home.machines
		}
	}
	for _, u := range s.g.apart[v] {
		if s.slotOf[u] == slot {
			s.faults += sign
		}
	}
	if sign > 0 {
		s.slotOf[v] = slot
	} else {
		s.slotOf[v] = nowhere
	}
}

func (s *slots) countSize(slot int32, sign int) {
	load := s.load[slot]
	if load == 0 {
		return
	}
	excess := max(0, load-s.g.limit)
	shortfall := min(load, max(0, s.in.minSize-load)) // a small cell can be filled, or emptied
	s.used += sign
	s.faults += sign * (excess + shortfall)
}

// violations is 0 for an allowed design.
func (s *slots) violations() int {
	count := s.faults
	if s.in.maxCells > 0 {
		count += max(0, s.used-s.in.maxCells)
	}
	if s.in.limitsMoves() {
		count += max(0, s.away-s.in.maxMoves)
	}
	return count
}

func (s *slots) enter(v, slot int32) {
	s.place[v] = int32(len(s.members[slot]))
	s.members[slot] = append(s.members[slot], v)
	if s.toward == nil {
		return
	}
	if s.toward[slot] == nil {
		s.toward[slot] = make([]float64, s.g.n)
	}
	s.g.addLinks(s.toward[slot], v, +1)
}

func (s *slots) leave(v, slot int32) {
	members := s.members[slot]
	last := members[len(members)-1]
	members[s.place[v]] = last
	s.place[last] = s.place[v]
	s.members[slot] = members[:len(members)-1]
	if s.toward != nil {
		s.g.addLinks(s.toward[slot], v, -1)
	}
}

// rise is what the cut gains if a unit alone changes its slot.
func (s *slots) rise(v, from, to int32) (rise float64) {
	switch {
	case s.toward == nil:
		for _, l := range s.g.links[v] {
			switch s.slotOf[l.to] {
			case from:
				rise += l.weight
			case to:
				rise -= l.weight
			}
		}
		return rise
	case s.toward[to] == nil:
		return s.toward[from][v]
	default:
		return s.toward[from][v] - s.toward[to][v]
	}
}
