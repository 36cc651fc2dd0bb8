package arrange

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/site"
	"github.com/cellwright/cellwright/internal/solve"
)

// state is one thread's floor. Between moves, all that is placed keeps the rules, but some machines
// may not be placed yet, and the limits on moves and outlay may be exceeded.
//
// A move sketches its changes with [state.put] and [state.lift], which note the old spots in
// a journal. It then either commits them or undoes them.
type state struct {
	*Model
	rng solve.RNG
	// stopped tells the longer loops to give up.
	stopped func() bool
	// work counts distances and clearances measured. It stands in for the clock, so that a search can be repeated.
	work int

	spots   []Spot
	centres []site.Point // of the spots, and then of the docks
	holders []int32      // for each home, who is at it, or None
	rects   []site.Rect
	// stale lists the groups whose rects are out of date.
	stale []int32

	// These follow the committed spots.
	stands     []site.Stand // of the machines, and then of the docks
	lengths    []float64    // of each link; 0 while one of its ends is not placed
	untidiness []float64    // of each cell
	totals     totals

	journal  []entry
	isNoted  []bool
	isPriced []bool
	// isAbsent is true for a machine that is not placed, and has room for the docks.
	isAbsent []bool
	// urgency is what it counts for that a machine is not placed. It grows while that lasts.
	urgency []float64
	// limitPrice is the cost of being one machine over the limits on moves and outlay.
	limitPrice float64

	scratch
}

// totals are the sums that a move changes.
type totals struct {
	travel     float64 // Σ weight × distance
	untidiness float64
	moves      int
	outlay     float64 // on relocations
	absent     int
	urgency    float64
}

type entry struct {
	machine int32
	spot    Spot
	stand   site.Stand
}

func newState(m *Model, rng solve.RNG) *state {
	n := len(m.Machines)
	s := &state{
		Model:      m,
		rng:        rng,
		stopped:    func() bool { return false },
		spots:      slices.Repeat([]Spot{nowhere}, n),
		holders:    slices.Repeat([]int32{None}, len(m.Homes)),
		rects:      slices.Repeat([]site.Rect{site.Nothing}, len(m.groups)),
		stands:     append(make([]site.Stand, n), m.Docks...),
		lengths:    make([]float64, len(m.Links)),
		untidiness: make([]float64, m.Cells),
		isNoted:    make([]bool, n),
		isPriced:   make([]bool, n+len(m.Docks)),
		isAbsent:   append(slices.Repeat([]bool{true}, n), make([]bool, len(m.Docks))...),
		urgency:    make([]float64, n),
	}
	s.centres = make([]site.Point, n)
	for _, dock := range m.Docks {
		s.centres = append(s.centres, dock.Centre())
	}
	s.clear()
	return s
}

// clear takes every machine off the floor but the fixed ones.
func (s *state) clear() {
	spots := slices.Repeat([]Spot{nowhere}, len(s.spots))
	for i, machine := range s.Machines {
		if machine.FixedAt != None {
			spots[i] = s.atHome(int32(i), int32(machine.FixedAt))
		}
		if pin := machine.PinnedAt; pin != nil {
			dx, dy := s.extents(int32(i), pin.Turned)
			spots[i] = Spot{Centre: pin.Centre, Turned: pin.Turned, Home: None, box: site.Around(pin.Centre, dx, dy)}
		}
	}
	s.load(spots)
}

// load puts the machines on spots that are known to keep the rules.
func (s *state) load(spots []Spot) {
	for i := range spots {
		s.lift(int32(i))
		s.urgency[i] = s.area(int32(i))
	}
	for i, spot := range spots {
		s.put(int32(i), spot)
	}
	s.locate()
	s.commit(totals{})
	s.recount()
}

// recount adds the totals up afresh, which rids them of the rounding that moves leave.
func (s *state) recount() {
	s.totals = totals{}
	for l, link := range s.Links {
		s.totals.travel += link.Weight * s.lengths[l]
	}
	for _, untidiness := range s.untidiness {
		s.totals.untidiness += untidiness
	}
	for i := range s.spots {
		if s.isAbsent[i] {
			s.totals.absent++
			s.totals.urgency += s.urgency[i]
		}
	}
	s.totals.moves, s.totals.outlay = s.relocations()
	s.work += len(s.Links) / 4
}

// relocations counts the machines that have left home, and what that costs.
func (s *state) relocations() (moves int, outlay float64) {
	for _, t := range s.Types {
		away := t.Standing
		for _, h := range t.homes {
			if s.holders[h] != None {
				away--
			}
		}
		moves += away
		outlay += float64(away) * t.RelocationCost
	}
	return moves, outlay
}

// plan copies the spots, which must all be placed.
func (s *state) plan() Plan {
	_, outlay := s.relocations()
	return Plan{Spots: slices.Clone(s.spots), Objective: s.Base + s.totals.travel + s.OutlayWeight*outlay}
}

func (s *state) atHome(i, h int32) Spot {
	home := &s.Homes[h]
	dx, dy := s.extents(i, home.Turned)
	return Spot{Centre: home.Centre, Turned: home.Turned, Home: h, box: site.Around(home.Centre, dx, dy)}
}

// spotAt returns the spot on which a machine covers a box of its own size, turned or not.
func (s *state) spotAt(i int32, box site.Rect) Spot {
	t := s.typeOf(i)
	centre := box.Centre()
	turned := math.Abs(box.DX()-t.Length) > math.Abs(box.DX()-t.Width)
	for _, h := range t.homes {
		home := &s.Homes[h]
		isHere := site.Manhattan(home.Centre, centre) <= 4*site.Tolerance && (home.Turned == turned || t.Length == t.Width)
		if isHere && s.isVacant(h, i) {
			return s.atHome(i, h)
		}
	}
	centre = site.Point{X: tidy(centre.X), Y: tidy(centre.Y)}
	dx, dy := s.extents(i, turned)
	return Spot{Centre: centre, Turned: turned, Home: None, box: site.Around(centre, dx, dy)}
}

// isVacant reports whether a home is there for a machine to take.
func (s *state) isVacant(h, i int32) bool {
	return s.holders[h] == None || s.holders[h] == i
}

// put sketches a machine onto a spot, whether or not it may stand there.
func (s *state) put(i int32, spot Spot) {
	if !s.isNoted[i] {
		s.isNoted[i] = true
		s.journal = append(s.journal, entry{machine: i, spot: s.spots[i], stand: s.stands[i]})
	}
	s.set(i, spot)
}

func (s *state) putAt(i int32, box site.Rect) { s.put(i, s.spotAt(i, box)) }
func (s *state) lift(i int32)                 { s.put(i, nowhere) }

func (s *state) set(i int32, spot Spot) {
	if h := s.spots[i].Home; h != None && s.holders[h] == i {
		s.holders[h] = None
	}
	if spot.Home != None {
		s.holders[spot.Home] = i
	}
	s.spots[i] = spot
	s.centres[i] = spot.Centre
	s.isAbsent[i] = !spot.isPlaced()
	g := s.Machines[i].group
	switch {
	case !s.isCell(g):
		s.rects[g] = spot.box
	case !slices.Contains(s.stale, g):
		s.stale = append(s.stale, g)
	}
	s.work += 2
}

// refresh brings the cells' rectangles up to date.
func (s *state) refresh() {
	for _, g := range s.stale {
		rect := site.Nothing
		for _, i := range s.groups[g].members {
			rect = rect.Union(s.spots[i].box)
		}
		s.rects[g] = rect
		s.work += len(s.groups[g].members)
	}
	s.stale = s.stale[:0]
}

// rect returns the rectangle around a group.
func (s *state) rect(g int32) site.Rect {
	s.refresh()
	return s.rects[g]
}

// undo takes back all that has been sketched.
func (s *state) undo() {
	for k := range s.journal {
		e := &s.journal[k]
		s.set(e.machine, e.spot)
		s.stands[e.machine] = e.stand
		s.isNoted[e.machine] = false
	}
	s.journal = s.journal[:0]
}

// prune forgets the machines that are sketched where they were.
func (s *state) prune() {
	kept := s.journal[:0]
	for k := range s.journal {
		e := &s.journal[k]
		if s.spots[e.machine] == e.spot {
			s.isNoted[e.machine] = false
			s.stands[e.machine] = e.stand
		} else {
			kept = append(kept, *e)
		}
	}
	s.journal = kept
}

// locate finds the stands of the sketched machines.
func (s *state) locate() {
	for k := range s.journal {
		s.locateOne(s.journal[k].machine)
	}
}

// standWork is about what finding a stand takes, in distances measured.
const standWork = 20

func (s *state) locateOne(i int32) {
	if !s.isAbsent[i] {
		s.stands[i] = s.Building.Stand(s.spots[i].Centre)
		s.work += standWork
	}
}

// scratch holds slices that moves use again, so that they need not allocate.
type scratch struct {
	touched  []int32
	row      []slot
	waiting  []int32
	queue    []queued
	anchors  []site.Rect
	boxes    []site.Rect
	nearness []slot
}
