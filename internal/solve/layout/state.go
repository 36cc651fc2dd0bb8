package layout

// The searches score a layout incrementally. A move from machine a to machine b in another
// cell has the length
//
//	toExit(a) + |exit − entry| + toEntry(b),
//
// whose first and last terms, like every move inside a cell, are the same wherever the cell
// stands and however it is turned. So handling is
//
//	Σ over cells of inner(cell) + Σ over pairs of cells of trips × |exit − entry|,
//
// and inner(cell) is summed again only for a cell whose order or shape has changed. No sum is
// carried from one move to the next, so rounding errors do not build up.

import (
	"math"

	"github.com/cellwright/cellwright/internal/design"
)

// state is a genome with what is needed to score it again after a change. Each thread has its own.
type state struct {
	*instance
	genome
	sought objectiveSet

	// By machine.
	boxes             []box
	spots             []spot
	leaving, arriving []rate // of the flows to and from other cells

	// By cell.
	insides        []inside
	innerLinks     [][]link
	corners        []design.Point // these three are as of the last score
	entries, exits []design.Point

	outerLinks []link         // between cells
	rowPlaces  []design.Point // scratch, in the order of the cells

	// By flow.
	rates     []rate
	outerLink []int // its index in outerLinks, if it leaves its cell

	innerTrips float64 // of all the flows that stay in their cell
	lost       lostTimeModel
}

// spot is where a machine stands in the flow of its cell.
type spot struct {
	toEntry, toExit float64
	rank            float64 // its place in the cell's order
}

// inside is all that follows from one cell's order and shape.
type inside struct {
	block
	cost            rate    // of the moves in the cell, and of the ways to its exit and from its entry
	moment          float64 // Σ weight × height
	netForwardTrips float64 // those in the cell that go with its order, less those that go against it
}

func (in *inside) runsBackwards() bool { return in.netForwardTrips < 0 }

// rate is what one more metre adds to handling, and to the lost time of the light routes.
type rate struct{ trips, minutes float64 }

func (r *rate) add(other rate, times float64) {
	r.trips += times * other.trips
	r.minutes += times * other.minutes
}

// link is the flow from one machine to another, or from one cell to another.
type link struct {
	from, to int32
	rate
}

func (in *instance) newState(sought objectiveSet) *state {
	machines, cells := len(in.machines), len(in.cellNames)
	s := &state{
		instance:   in,
		sought:     sought,
		boxes:      make([]box, machines),
		spots:      make([]spot, machines),
		leaving:    make([]rate, machines),
		arriving:   make([]rate, machines),
		insides:    make([]inside, cells),
		innerLinks: make([][]link, cells),
		corners:    make([]design.Point, cells),
		entries:    make([]design.Point, cells),
		exits:      make([]design.Point, cells),
		rowPlaces:  make([]design.Point, cells),
		rates:      make([]rate, len(in.flows)),
		outerLink:  make([]int, len(in.flows)),
	}
	linkOf := map[[2]int32]int{}
	for i, f := range in.flows {
		from, to := in.machines[f.a].cell, in.machines[f.b].cell
		ends := [2]int32{from, to}
		if _, known := linkOf[ends]; !known && from != to {
			linkOf[ends] = len(s.outerLinks)
			s.outerLinks = append(s.outerLinks, link{from: from, to: to})
		}
		if from == to {
			s.innerTrips += f.weight
		}
		s.rates[i] = rate{trips: f.weight}
		s.outerLink[i] = linkOf[ends]
	}
	if sought[lostTime] {
		s.splitRoutes()
	}
	s.sumRates()
	return s
}

// sumRates sums the flows' rates by machine and by cell.
func (s *state) sumRates() {
	clear(s.leaving)
	clear(s.arriving)
	for k := range s.innerLinks {
		s.innerLinks[k] = s.innerLinks[k][:0]
	}
	for i := range s.outerLinks {
		s.outerLinks[i].rate = rate{}
	}
	for i, f := range s.flows {
		cell := s.machines[f.a].cell
		if cell == s.machines[f.b].cell {
			s.innerLinks[cell] = append(s.innerLinks[cell], link{f.a, f.b, s.rates[i]})
			continue
		}
		s.leaving[f.a].add(s.rates[i], 1)
		s.arriving[f.b].add(s.rates[i], 1)
		s.outerLinks[s.outerLink[i]].add(s.rates[i], 1)
	}
}

// load takes over a genome, after which the next score is exact.
func (s *state) load(g genome) {
	s.genome = g
	s.updateAll()
	s.findBottlenecks()
}

// scored loads a genome, which must not be changed afterwards, and scores it.
func (s *state) scored(g genome) scored {
	s.load(g)
	return scored{genome: g, score: s.score()}
}

func (s *state) updateAll() {
	for k := range s.machineOrder {
		s.update(int32(k))
	}
}

func (s *state) orientationOf(cell int32) *design.Orientation {
	return &design.Orientations[s.orientation[cell]]
}

// update follows a change to a cell's order or shape.
func (s *state) update(cell int32) {
	order := s.machineOrder[cell]
	b := s.arrange(order, s.orientationOf(cell).Shape, s.source.Cells[cell].Layers, s.boxes)
	var cost rate
	moment := 0.0
	for rank, m := range order {
		at := &s.boxes[m]
		below := design.Point{X: at.x, Y: at.y}
		here := spot{
			toEntry: manhattan(below, b.entry) + at.z,
			toExit:  manhattan(below, b.exit) + at.z,
			rank:    float64(rank),
		}
		s.spots[m] = here
		cost.add(s.leaving[m], here.toExit)
		cost.add(s.arriving[m], here.toEntry)
		moment += s.machines[m].weight * at.z
	}
	netForwardTrips := 0.0
	for _, l := range s.innerLinks[cell] {
		cost.add(l.rate, s.within(l.from, l.to))
		netForwardTrips += math.Copysign(l.trips, s.spots[l.to].rank-s.spots[l.from].rank)
	}
	s.insides[cell] = inside{block: b, cost: cost, moment: moment, netForwardTrips: netForwardTrips}
}

// within is the distance between two machines of one cell.
func (s *state) within(a, b int32) float64 {
	p, q := &s.boxes[a], &s.boxes[b]
	return math.Abs(p.x-q.x) + math.Abs(p.y-q.y) + math.Abs(p.z-q.z)
}

// score places the cells and sums the objectives that are sought; the others are 0.
// Where there are light routes, lost time is exact only straight after [state.findBottlenecks].
func (s *state) score() score {
	var result score
	var cost rate
	var height, moment, netForwardTrips float64
	for i, cell := range s.cellOrder {
		in := &s.insides[cell]
		s.rowPlaces[i] = footprint(s.orientationOf(cell), in.length, in.width)
		height = max(height, in.height)
		cost.add(in.cost, 1)
		moment += in.moment
		netForwardTrips += in.netForwardTrips
		if in.runsBackwards() {
			result.backwardCells++
		}
	}
	whole := s.fillRows(s.rowPlaces)
	for i, cell := range s.cellOrder {
		b, o, corner := &s.insides[cell].block, s.orientationOf(cell), s.rowPlaces[i]
		s.corners[cell] = corner
		s.entries[cell] = b.onFloor(o, corner, b.entry.X, b.entry.Y)
		s.exits[cell] = b.onFloor(o, corner, b.exit.X, b.exit.Y)
	}
	for _, l := range s.outerLinks {
		cost.add(l.rate, manhattan(s.exits[l.from], s.entries[l.to]))
	}

	result.overflow = s.overflow(whole, height)
	if s.innerTrips > 0 {
		result.backtracking = (1 - netForwardTrips/s.innerTrips) / 2
	}
	if s.sought[handling] {
		result.values[handling] = cost.trips
	}
	if s.sought[space] {
		result.values[space] = whole.X * whole.Y * height
	}
	if s.sought[lostTime] {
		result.values[lostTime] = s.lostTimeBesidesRates() + cost.minutes
	}
	if s.sought[stability] {
		result.values[stability] = moment
	}
	if s.sought[closeness] {
		result.values[closeness] = s.closeness()
	}
	return result
}

// place maps a point of a cell's frame to the floor.
func (s *state) place(cell int32, x, y float64) design.Point {
	return s.insides[cell].onFloor(s.orientationOf(cell), s.corners[cell], x, y)
}

func (s *state) closeness() float64 {
	sum := 0.0
	for _, grade := range s.machineGrades {
		a, b := &s.boxes[grade.a], &s.boxes[grade.b]
		placeA := s.place(s.machines[grade.a].cell, a.x, a.y)
		placeB := s.place(s.machines[grade.b].cell, b.x, b.y)
		sum += grade.weight * (manhattan(placeA, placeB) + math.Abs(a.z-b.z))
	}
	for _, grade := range s.cellGrades {
		a, b := &s.insides[grade.a], &s.insides[grade.b]
		centreA := s.place(grade.a, a.length/2, a.width/2)
		centreB := s.place(grade.b, b.length/2, b.width/2)
		sum += grade.weight * manhattan(centreA, centreB)
	}
	return sum
}
