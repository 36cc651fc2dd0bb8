package traffic

// state is a node of the paper's search space (section 3.1): closed cells, one
// open cell that is growing, and open cells of one unit each. A decision is the
// unit that joins the growing cell, or [state.closing].
type state struct {
	*graph
	sorted  [][]link
	cellOf  []int32 // the first unit of each one's cell, or -1 if it is still alone
	members []int32 // all placed units, in order
	frames  []frame
	toward  []float64 // scratch: traffic with the growing cell
	best    []link    // scratch
}

// frame is the growing cell after some decisions.
type frame struct {
	first, end int // in members
	load       int
	kept       float64 // the traffic inside all cells
}

func newState(g *graph) *state {
	s := &state{graph: g, sorted: g.heaviestFirst(), cellOf: make([]int32, g.n), toward: make([]float64, g.n)}
	s.reset()
	return s
}

func (s *state) reset() {
	for v := range s.cellOf {
		s.cellOf[v] = -1
	}
	s.members, s.frames = s.members[:0], append(s.frames[:0], frame{})
	s.openNext(s.top(), 0)
}

func (s *state) top() *frame    { return &s.frames[len(s.frames)-1] }
func (s *state) closing() int32 { return int32(s.n) }
func (s *state) last() int32    { return s.members[len(s.members)-1] }
func (s *state) isGoal() bool   { return s.top().first == s.n }

// openNext closes the growing cell, and starts one with the first unit that is alone.
func (s *state) openNext(f *frame, from int32) {
	f.first, f.load = f.end, s.limit
	for v := from; v < int32(s.n); v++ {
		if s.cellOf[v] < 0 {
			s.cellOf[v], s.members = v, append(s.members, v)
			f.end, f.load = f.end+1, s.size[v]
			return
		}
	}
}

func (s *state) allows(decision int32) bool {
	if decision == s.closing() {
		return true
	}
	f := s.top()
	if s.cellOf[decision] >= 0 || f.load+s.size[decision] > s.limit {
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
		s.cellOf[decision], s.members = leader, append(s.members, decision)
		f.end, f.load = f.end+1, f.load+s.size[decision]
	}
	if decision == s.closing() || f.load == s.limit {
		s.openNext(&f, leader+1)
	}
	s.frames = append(s.frames, f)
}

func (s *state) undo() {
	s.frames = s.frames[:len(s.frames)-1]
	for _, v := range s.members[s.top().end:] {
		s.cellOf[v] = -1
	}
	s.members = s.members[:s.top().end]
}

// bound is the paper's LB (section 3.2): the traffic between the cells, less half
// the sum of R, the most that each open cell could save by merging.
func (s *state) bound() float64 {
	f := s.top()
	clear(s.toward)
	for _, v := range s.members[f.first:] {
		for _, l := range s.links[v] {
			s.toward[l.to] += l.weight
		}
	}
	savings := 0.0
	s.best = s.best[:0]
	for v, cell := range s.cellOf {
		if cell >= 0 {
			continue
		}
		growing := 0.0
		if s.toward[v] > 0 && f.load+s.size[v] <= s.limit {
			growing = s.toward[v]
			s.rank(link{int32(v), growing}, s.limit-f.load)
		}
		savings += s.saving(s.sorted[v], s.limit-s.size[v], growing, f.load)
	}
	savings += s.saving(s.best, s.limit-f.load, 0, 1)
	return s.total - f.kept - savings/2
}

// rank keeps the best few links of the growing cell in the order of [graph.heaviestFirst].
func (s *state) rank(l link, keep int) {
	if len(s.best) < keep {
		s.best = append(s.best, l)
	} else if last := s.best[keep-1]; l.weight*float64(s.size[last.to]) <= last.weight*float64(s.size[l.to]) {
		return
	}
	i := len(s.best) - 1
	for ; i > 0 && l.weight*float64(s.size[s.best[i-1].to]) > s.best[i-1].weight*float64(s.size[l.to]); i-- {
		s.best[i] = s.best[i-1]
	}
	s.best[i] = l
}

// saving is the paper's R: a fractional knapsack of a cell's room, filled with the
// units that are alone and with one more cell of the given traffic and size.
func (s *state) saving(links []link, room int, traffic float64, size int) (saved float64) {
	fits := room
	for _, l := range links {
		if s.cellOf[l.to] >= 0 || s.size[l.to] > fits {
			continue
		}
		if traffic*float64(s.size[l.to]) > l.weight*float64(size) {
			if size >= room {
				break
			}
			saved, room, traffic = saved+traffic, room-size, 0
		}
		if s.size[l.to] >= room {
			return saved + l.weight*float64(room)/float64(s.size[l.to])
		}
		saved, room = saved+l.weight, room-s.size[l.to]
	}
	return saved + traffic*float64(min(room, size))/float64(size)
}
