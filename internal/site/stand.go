package site

import (
	"math"
	"slices"
)

// Stand is a point from which moves start, with all that makes its distances quick to measure.
type Stand struct {
	floor spot
	// lead is the way from the centre to the nearest open floor. It is 0 but for a dock that is
	// drawn outside, or a machine that stands today with its centre in a wall.
	lead float64
	access
	hasAisle bool
	centre   Point
}

// Stand prepares a point.
func (b *Building) Stand(centre Point) Stand {
	s := Stand{centre: centre}
	var onFloor bool
	s.floor, onFloor = b.floor.locate(centre)
	if !onFloor {
		s.floor = b.floor.nearest(centre)
		s.lead = Manhattan(centre, s.floor.Point)
	}
	if b.aisles != nil {
		s.access = b.accessFrom(&s.floor)
		s.depth += s.lead
		s.hasAisle = !math.IsInf(s.depth, 1)
	}
	return s
}

// Centre is the point itself.
func (s *Stand) Centre() Point { return s.centre }

// Gate returns the nearest point of an aisle, how far it is, and whether there is one.
func (s *Stand) Gate() (gate Point, depth float64, found bool) {
	return s.gate.Point, s.depth, s.hasAisle
}

// IsPlain reports whether the floor is one rectangle with no walls or aisles, and holds some points.
// Every distance among them and any others on the floor is then [Manhattan].
func (b *Building) IsPlain(points []Point) bool {
	isOff := func(p Point) bool { return !b.floor.pieces[0].Contains(Between(p, p)) }
	return b.aisles == nil && len(b.floor.pieces) == 1 && !slices.ContainsFunc(points, isOff)
}

// Direct is the length of the shortest path between two stands. It is infinite if they are in different rooms.
func (b *Building) Direct(from, to *Stand) float64 {
	if from.floor.leadsTo(&to.floor) {
		return from.lead + Manhattan(from.floor.Point, to.floor.Point) + to.lead
	}
	return from.lead + b.floor.distance(&from.floor, &to.floor) + to.lead
}

// ByAisle is the length of a move between cells. With no aisle to use, it is the shortest path's.
func (b *Building) ByAisle(from, to *Stand) float64 {
	if !from.hasAisle || !to.hasAisle {
		return b.Direct(from, to)
	}
	if from.ties == nil && to.ties == nil && from.gate.leadsTo(&to.gate) {
		return from.depth + Manhattan(from.gate.Point, to.gate.Point) + to.depth
	}
	_, _, length := b.bestGates(&from.access, &to.access)
	return from.depth + length + to.depth
}

// Path returns the way of a move, whose length is [Building.ByAisle] or [Building.Direct].
// It is nil if the stands are in different rooms.
func (b *Building) Path(from, to *Stand, byAisle bool) Path {
	if b.RoomOf(from) != b.RoomOf(to) {
		return nil
	}
	path := Path{from.centre}.to(from.floor.Point)
	if !byAisle || !from.hasAisle {
		return b.floor.appendPath(path, &from.floor, &to.floor).to(to.centre)
	}
	entry, exit, _ := b.bestGates(&from.access, &to.access)
	path = b.floor.appendPath(path, &from.floor, b.onFloor(entry))
	if b.aisles.room(entry) == b.aisles.room(exit) {
		path = b.aisles.appendPath(path, entry, exit)
	} else {
		path = b.floor.appendPath(path, b.onFloor(entry), b.onFloor(exit))
	}
	return b.floor.appendPath(path, b.onFloor(exit), &to.floor).to(to.centre)
}
