package layout

// The objectives, straight from their definitions (equations 3 to 7 of the paper). Distances
// are Manhattan distances, height included. With d(a, b) the way from one machine to another,
//
//	handling  = Σ over moves of trips × d
//	lost time = Σ over parts of trips × Σ over steps of (max T − T),  T = minutes + d to the next / speed
//	stability = Σ over machines of weight × height of the centre
//	closeness = Σ over graded pairs of the grade's weight × the direct distance between centres

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/solve"
)

// plan is a layout's placements, by the indices of its site.
type plan struct {
	*site
	centres []point        // by machine
	ranks   []int          // by machine: they rise along each cell's order
	areas   []*design.Area // by cell
}

// point is a place above the floor.
type point struct{ x, y, z float64 }

func onTheFloor(p design.Point) point { return point{x: p.X, y: p.Y} }

func (p point) distanceTo(q point) float64 {
	return math.Abs(p.x-q.x) + math.Abs(p.y-q.y) + math.Abs(p.z-q.z)
}

func (s *site) newPlan(placed design.Design) plan {
	p := plan{
		site:    s,
		centres: make([]point, len(s.machines)),
		ranks:   make([]int, len(s.machines)),
		areas:   make([]*design.Area, len(s.cellNames)),
	}
	for rank, at := range placed.Placements {
		m := s.index[at.Machine]
		p.centres[m] = point{at.X, at.Y, at.Z}
		p.ranks[m] = rank
	}
	for _, cell := range placed.Cells {
		p.areas[s.cellOf(cell)] = cell.Area
	}
	return p
}

// travel is d(a, b). Between cells it goes by way of the one's exit and the other's entry.
func (p plan) travel(a, b int32) float64 {
	from, to := p.machines[a].cell, p.machines[b].cell
	if from == to {
		return p.centres[a].distanceTo(p.centres[b])
	}
	exit, entry := onTheFloor(p.areas[from].Exit), onTheFloor(p.areas[to].Entry)
	return p.centres[a].distanceTo(exit) + exit.distanceTo(entry) + entry.distanceTo(p.centres[b])
}

func (p plan) handling() float64 {
	metres := 0.0
	for _, f := range p.flows {
		metres += f.weight * p.travel(f.a, f.b)
	}
	return metres
}

// backtracking is the share of the trips inside cells that go against their cell's order.
func (p plan) backtracking() float64 {
	inside, backwards := 0.0, 0.0
	for _, f := range p.flows {
		if p.machines[f.a].cell != p.machines[f.b].cell {
			continue
		}
		inside += f.weight
		if p.ranks[f.b] < p.ranks[f.a] {
			backwards += f.weight
		}
	}
	if inside == 0 {
		return 0
	}
	return backwards / inside
}

func (p plan) lostTime() float64 {
	lost, magnitude := 0.0, 0.0
	var times []float64
	for _, r := range p.routes {
		times = times[:0]
		for _, st := range r.stages {
			minutes := st.minutes
			for _, leg := range st.legs {
				minutes += leg.weight * p.travel(leg.a, leg.b) / p.speed
			}
			times = append(times, minutes)
		}
		slowest := slices.Max(times)
		for _, minutes := range times {
			lost += r.trips * (slowest - minutes)
			magnitude += r.trips * slowest
		}
	}
	return withoutResidue(lost, magnitude)
}

func (p plan) stability() float64 {
	moment := 0.0
	for m, centre := range p.centres {
		moment += p.machines[m].weight * centre.z
	}
	return moment
}

func (p plan) closeness() float64 {
	sum, magnitude := 0.0, 0.0
	add := func(weight float64, a, b point) {
		sum += weight * a.distanceTo(b)
		magnitude += math.Abs(weight) * a.distanceTo(b)
	}
	centreOf := func(area *design.Area) point {
		return point{x: (area.Min.X + area.Max.X) / 2, y: (area.Min.Y + area.Max.Y) / 2}
	}
	for _, grade := range p.machineGrades {
		add(grade.weight, p.centres[grade.a], p.centres[grade.b])
	}
	for _, grade := range p.cellGrades {
		add(grade.weight, centreOf(p.areas[grade.a]), centreOf(p.areas[grade.b]))
	}
	return withoutResidue(sum, magnitude)
}

// withoutResidue gives exactly 0 for a sum whose terms, of the given magnitude, cancel but for rounding.
func withoutResidue(sum, magnitude float64) float64 {
	if math.Abs(sum) <= solve.RoundingTolerance*magnitude {
		return 0
	}
	return sum
}
