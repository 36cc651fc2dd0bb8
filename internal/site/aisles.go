package site

// A move between cells goes to the nearest point of an aisle, which is called a gate here, then along
// the aisles, and on from the gate of its end. Nearest means by the shortest path.
//
// The last leg of that path crosses an open rectangle (see space.go), so it ends at the point of some
// piece of aisle that is nearest to where the leg starts: the machine itself, or a corner. One run
// of Dijkstra's algorithm finds the gates of all the corners.

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/plant"
)

// access is the way from a point to the aisles.
type access struct {
	depth float64 // the distance to a gate; infinite if no aisle can be reached
	gate  spot    // in the aisles
	ties  []spot  // other gates that are as near
}

// newAisles returns the part of the aisles that is on the floor and outside some shut rectangles, or nil if there is none.
func (b *Building) newAisles(shut []Rect) *space {
	var aisles []Rect
	for _, aisle := range b.Rects(plant.Aisle) {
		if aisle.Overlaps(b.Bounds) {
			low := b.Bounds.Nearest(Point{X: aisle.X1, Y: aisle.Y1})
			high := b.Bounds.Nearest(Point{X: aisle.X2, Y: aisle.Y2})
			aisles = append(aisles, Between(low, high))
		}
	}
	shut = slices.DeleteFunc(shut, func(r Rect) bool { return !slices.ContainsFunc(aisles, r.Overlaps) })
	s := newSpace(newGrid(aisles, shut))
	if len(s.pieces) == 0 {
		return nil
	}
	return s
}

// Aisles returns the rectangles of the aisles, if moves between cells have any to use.
func (b *Building) Aisles() []Rect {
	if b.aisles == nil {
		return nil
	}
	return b.Rects(plant.Aisle)
}

// AislesJoin reports whether every aisle can be reached from every other without leaving them.
func (b *Building) AislesJoin() bool { return b.aisles == nil || b.aisles.rooms == 1 }

func (b *Building) findExits() {
	if b.aisles == nil {
		return
	}
	corners := b.floor.corners
	b.exits = make([]access, len(corners))
	depths := make([]float64, len(corners))
	for i := range corners {
		b.exits[i] = b.directAccess(corners[i].Point)
		depths[i] = b.exits[i].depth
	}
	for _, i := range b.floor.spread(depths) {
		for _, j := range corners[i].neighbours {
			b.exits[i].offerVia(Manhattan(corners[i].Point, corners[j].Point), &b.exits[j])
		}
	}
}

// directAccess finds the nearest gates that have an open rectangle between them and p.
func (b *Building) directAccess(p Point) access {
	best := access{depth: math.Inf(1)}
	for _, piece := range b.aisles.pieces {
		point := piece.Nearest(p)
		depth := Manhattan(p, point)
		if depth <= best.depth+Tolerance && b.floor.holds(Between(p, point)) && !b.floor.isPinch(point) {
			gate, _ := b.aisles.locate(point)
			best.offer(depth, &gate)
		}
	}
	return best
}

func (b *Building) accessFrom(p *spot) access {
	best := b.directAccess(p.Point)
	for _, v := range b.floor.inSight(p) {
		best.offerVia(Manhattan(p.Point, b.floor.corners[v].Point), &b.exits[v])
	}
	return best
}

// offerVia considers the gates of a point that is some way off.
func (a *access) offerVia(way float64, other *access) {
	depth := way + other.depth
	if depth > a.depth+Tolerance || math.IsInf(depth, 1) {
		return
	}
	a.offer(depth, &other.gate)
	for i := range other.ties {
		a.offer(depth, &other.ties[i])
	}
}

// offer considers a gate that is no further than the best so far.
func (a *access) offer(depth float64, gate *spot) {
	if depth < a.depth-Tolerance {
		*a = access{depth: depth, gate: *gate}
		return
	}
	same := func(known spot) bool { return Manhattan(known.Point, gate.Point) <= Tolerance }
	if !same(a.gate) && !slices.ContainsFunc(a.ties, same) {
		a.ties = append(a.ties, *gate)
	}
}

// betweenGates is the distance along the aisles. Where they do not join the gates, it is the distance over the floor.
func (b *Building) betweenGates(from, to *spot) float64 {
	if b.aisles.room(from) == b.aisles.room(to) {
		return b.aisles.distance(from, to)
	}
	return b.floor.distance(b.onFloor(from), b.onFloor(to))
}

func (b *Building) onFloor(gate *spot) *spot {
	found, _ := b.floor.locate(gate.Point)
	return &found
}

// bestGates chooses, among gates that are equally near, the two that make a move shortest.
func (b *Building) bestGates(from, to *access) (entry, exit *spot, length float64) {
	length = math.Inf(1)
	for i := range 1 + len(from.ties) {
		for j := range 1 + len(to.ties) {
			way := b.betweenGates(from.nthGate(i), to.nthGate(j))
			if way < length {
				entry = from.nthGate(i)
				exit = to.nthGate(j)
				length = way
			}
		}
	}
	return entry, exit, length
}

func (a *access) nthGate(n int) *spot {
	if n == 0 {
		return &a.gate
	}
	return &a.ties[n-1]
}
