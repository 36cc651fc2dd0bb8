package traffic

// The search space of Ghosh, Mahanti, Nagi and Nau (section 3.1), and their bound (section 3.2).
//
// A state has closed cells, one open cell that is growing, and open cells of one unit each. Only
// merges of open cells can still save traffic. Let R(C) be the most that the open cell C could
// save with its partners: a fractional knapsack of its room, filled with the other open cells by
// their traffic with C for each machine. Every saving is counted at both its ends, so no design
// below the state cuts less than
//
//	LB = the traffic between its cells − ½·Σ R(C).

import (
	"cmp"
	"slices"
)

// unplaced is the cell of a unit that is still alone.
const unplaced = -1

// state is a node of the search space. A decision is the unit that joins the growing cell, or [state.closing].
type state struct {
	*graph
	sorted  [][]link // each unit's links, the densest first
	cellOf  []int32  // the first unit of each one's cell
	members []int32  // all placed units, in order
	frames  []frame  // one for each decision, and one before them

	toward  []float64 // scratch: each unit's traffic with the growing cell
	densest []link    // scratch: the growing cell's best links
}

// frame is the growing cell after some decisions.
type frame struct {
	first, end int // in members
	load       int
	kept       float64 // the traffic inside all cells
}

func newState(g *graph) *state {
	s := &state{graph: g, sorted: make([][]link, g.n), cellOf: make([]int32, g.n), toward: make([]float64, g.n)}
	for v, links := range g.links {
		s.sorted[v] = slices.Clone(links)
		slices.SortStableFunc(s.sorted[v], func(a, b link) int {
			return cmp.Compare(b.weight/float64(g.size[b.to]), a.weight/float64(g.size[a.to]))
		})
	}
	s.reset()
	return s
}

// denser reports whether a link has more traffic than another, for each machine at its far end.
func (s *state) denser(a, b link) bool {
	return a.weight*float64(s.size[b.to]) > b.weight*float64(s.size[a.to])
}

// reset goes back to the root.
func (s *state) reset() {
	for v := range s.cellOf {
		s.cellOf[v] = unplaced
	}
	s.members = s.members[:0]
	s.frames = append(s.frames[:0], frame{})
	s.openNext(s.top(), 0)
}

func (s *state) top() *frame    { return &s.frames[len(s.frames)-1] }
func (s *state) closing() int32 { return int32(s.n) }
func (s *state) last() int32    { return s.members[len(s.members)-1] }
func (s *state) isGoal() bool   { return s.top().first == s.n }

// openNext closes the growing cell, and starts one with the first unit that is alone.
func (s *state) openNext(f *frame, from int32) {
	f.first = f.end
	f.load = s.limit // if no unit is left, there is no room to fill
	for v := from; v < int32(s.n); v++ {
		if s.cellOf[v] == unplaced {
			s.cellOf[v] = v
			s.members = append(s.members, v)
			f.end++
			f.load = s.size[v]
			return
		}
	}
}

func (s *state) allows(decision int32) bool {
	if decision == s.closing() {
		return true
	}
	f := s.top()
	if s.cellOf[decision] != unplaced || f.load+s.size[decision] > s.limit {
		return false
	}
	for _, other := range s.apart[decision] {
		if s.cellOf[other] == s.members[f.first] {
			return false
		}
	}
	return true
}

func (s *state) apply(decision int32) {
	f := *s.top()
	leader := s.members[f.first]
	if decision != s.closing() {
		for _, v := range s.members[f.first:] {
			f.kept += s.weight(decision, v)
		}
		s.cellOf[decision] = leader
		s.members = append(s.members, decision)
		f.end++
		f.load += s.size[decision]
	}
	if decision == s.closing() || f.load == s.limit {
		s.openNext(&f, leader+1)
	}
	s.frames = append(s.frames, f)
}

func (s *state) undo() {
	s.frames = s.frames[:len(s.frames)-1]
	for _, v := range s.members[s.top().end:] {
		s.cellOf[v] = unplaced
	}
	s.members = s.members[:s.top().end]
}

// bound is the paper's LB, with no allowance for rounding.
func (s *state) bound() float64 {
	f := s.top()
	room := s.limit - f.load
	clear(s.toward)
	for _, v := range s.members[f.first:] {
		s.addLinks(s.toward, v, +1)
	}
	savings := 0.0
	s.densest = s.densest[:0]
	for v, cell := range s.cellOf {
		if cell != unplaced {
			continue
		}
		withGrowing := 0.0
		if s.toward[v] > 0 && s.size[v] <= room {
			withGrowing = s.toward[v]
			s.rank(link{int32(v), withGrowing}, room)
		}
		savings += s.saving(s.sorted[v], s.limit-s.size[v], withGrowing, f.load)
	}
	savings += s.saving(s.densest, room, 0, 1)
	return s.total - f.kept - savings/2
}

// rank keeps the densest few links of the growing cell, in order.
func (s *state) rank(l link, keep int) {
	switch {
	case len(s.densest) < keep:
		s.densest = append(s.densest, l)
	case !s.denser(l, s.densest[keep-1]):
		return
	}
	i := len(s.densest) - 1
	for ; i > 0 && s.denser(l, s.densest[i-1]); i-- {
		s.densest[i] = s.densest[i-1]
	}
	s.densest[i] = l
}

// saving is the paper's R for a cell with some room. Its partners are the units that are alone,
// by these links, and one more cell of the given traffic and size.
func (s *state) saving(links []link, room int, traffic float64, size int) (saved float64) {
	largestPartner := room
	for _, l := range links {
		partnerSize := s.size[l.to]
		if s.cellOf[l.to] != unplaced || partnerSize > largestPartner {
			continue
		}
		if traffic*float64(partnerSize) > l.weight*float64(size) { // the further cell comes first
			if size >= room {
				break
			}
			saved += traffic
			room -= size
			traffic = 0
		}
		if partnerSize >= room {
			return saved + l.weight*float64(room)/float64(partnerSize)
		}
		saved += l.weight
		room -= partnerSize
	}
	return saved + traffic*float64(min(room, size))/float64(size)
}
