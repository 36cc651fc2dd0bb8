package site

// Shortest paths along x and y among rectangles.
//
// Call a corner a point around which three quarters of the plane are open. If the rectangle between
// two points is open, their distance is |Δx| + |Δy|. If it is not, any shortest path can be pushed
// sideways, at no cost in length, until it touches a corner. By induction some shortest path is a chain
//
//	p, v₁, …, vₖ, q
//
// of corners in which each two neighbours have an open rectangle between them. So
//
//	d(p, q) = min over v in sight of p, u in sight of q of |p − v| + D(v, u) + |u − q|,
//
// where D is the distance in the graph that joins corners in sight of each other. What is in sight
// is the same for all points of a tile of the grid, and a corner behind another can be left out. Both
// those lists and the rows of D are worked out when they are first needed.

import (
	"container/heap"
	"math"
	"slices"
	"sync/atomic"
)

// space is an open area in which things move. It is safe for concurrent use.
type space struct {
	*grid
	pieces  []Rect // cover the open tiles
	runs    []runs // of each tile
	roomOf  []int32
	rooms   int
	corners []corner

	sights    []atomic.Pointer[[]int32]   // for each tile, the corners that a shortest path may turn first
	distances []atomic.Pointer[[]float64] // the rows of D
}

type corner struct {
	Point
	column, row int
	neighbours  []int32 // the corners in sight
}

// runs are the first and last tiles that can be reached from one in a straight line.
type runs struct{ west, east, south, north int32 }

// spot is a point of a space, with the open tile that it is in or on the edge of.
type spot struct {
	Point
	column, row int32
	runs
}

func newSpace(g *grid) *space {
	s := &space{grid: g}
	s.pieces = g.merge(func(tile int) bool { return g.open[tile] })
	s.roomOf, s.rooms = g.rooms()
	s.findRuns()
	for row := 1; row < g.rows; row++ {
		for column := 1; column < g.columns; column++ {
			if g.openAround(column, row) == 3 {
				s.corners = append(s.corners, corner{Point: Point{X: g.xs[column], Y: g.ys[row]}, column: column, row: row})
			}
		}
	}
	s.sights = make([]atomic.Pointer[[]int32], len(g.open))
	s.distances = make([]atomic.Pointer[[]float64], len(s.corners))
	return s
}

func (s *space) findRuns() {
	s.runs = make([]runs, len(s.open))
	for tile := range s.runs {
		column := tile % s.columns
		row := tile / s.columns
		s.runs[tile] = runs{west: int32(column), east: int32(column), south: int32(row), north: int32(row)}
		if s.isOpen(column-1, row) {
			s.runs[tile].west = s.runs[tile-1].west
		}
		if s.isOpen(column, row-1) {
			s.runs[tile].south = s.runs[tile-s.columns].south
		}
	}
	for tile := len(s.runs) - 1; tile >= 0; tile-- {
		column := tile % s.columns
		row := tile / s.columns
		if s.isOpen(column+1, row) {
			s.runs[tile].east = s.runs[tile+1].east
		}
		if s.isOpen(column, row+1) {
			s.runs[tile].north = s.runs[tile+s.columns].north
		}
	}
}

// joinCorners builds the graph of the corners. It takes time in the square of their number.
func (s *space) joinCorners() {
	for i := range s.corners {
		a := &s.corners[i]
		for j := range i {
			b := &s.corners[j] // no further north than a
			if s.isClear(min(a.column, b.column), b.row, max(a.column, b.column), a.row) {
				a.neighbours = append(a.neighbours, int32(j))
				b.neighbours = append(b.neighbours, int32(i))
			}
		}
	}
}

// locate finds a point's tile, and reports whether the point is in the space.
func (s *space) locate(p Point) (spot, bool) {
	west, east := s.xs.bracket(p.X)
	south, north := s.ys.bracket(p.Y)
	for column := east - 1; column <= west; column++ {
		for row := north - 1; row <= south; row++ {
			if s.isOpen(column, row) {
				return spot{Point: p, column: int32(column), row: int32(row), runs: s.runs[s.tile(column, row)]}, true
			}
		}
	}
	return spot{}, false
}

// nearest returns the point of the space that is nearest to one outside it. Of
// several it takes the one furthest west, and then furthest south.
func (s *space) nearest(p Point) spot {
	best := s.pieces[0].Nearest(p)
	for _, piece := range s.pieces[1:] {
		other := piece.Nearest(p)
		longer := Manhattan(p, other) - Manhattan(p, best)
		winsTie := other.X < best.X || other.X == best.X && other.Y < best.Y
		if longer < -Tolerance || longer <= Tolerance && winsTie {
			best = other
		}
	}
	found, _ := s.locate(best)
	return found
}

func (s *space) room(p *spot) int { return int(s.roomOf[s.tile(int(p.column), int(p.row))]) }

// leadsTo reports whether a path can go along x from p, and then along y to q.
func (p *spot) leadsTo(q *spot) bool {
	return p.west <= q.column && q.column <= p.east && q.south <= p.row && p.row <= q.north
}

// distance is the length of a shortest path, and infinite if there is none.
func (s *space) distance(p, q *spot) float64 {
	if p.leadsTo(q) || q.leadsTo(p) {
		return Manhattan(p.Point, q.Point)
	}
	length, _, _ := s.detour(p, q)
	return length
}

// detour finds the shortest path that turns a corner, with the first and the last that it turns.
func (s *space) detour(p, q *spot) (length float64, first, last int32) {
	length = math.Inf(1)
	starts := s.inSight(p)
	for _, u := range s.inSight(q) {
		toU := s.distancesTo(u)
		lastLeg := Manhattan(s.corners[u].Point, q.Point)
		for _, v := range starts {
			total := Manhattan(p.Point, s.corners[v].Point) + toU[v] + lastLeg
			if total < length {
				length = total
				first = v
				last = u
			}
		}
	}
	return length, first, last
}

// inSight lists the corners that have an open rectangle between them and a spot's tile, and no other corner in it.
func (s *space) inSight(p *spot) []int32 {
	column := int(p.column)
	row := int(p.row)
	cached := &s.sights[s.tile(column, row)]
	if known := cached.Load(); known != nil {
		return *known
	}
	var visible []int32
	for i := range s.corners {
		c := &s.corners[i]
		if s.isClear(min(column, c.column), min(row, c.row), max(column+1, c.column), max(row+1, c.row)) {
			visible = append(visible, int32(i))
		}
	}
	middle := Point{X: (s.xs[column] + s.xs[column+1]) / 2, Y: (s.ys[row] + s.ys[row+1]) / 2}
	var nearest []int32
	for _, i := range visible {
		view := Between(middle, s.corners[i].Point)
		hides := func(j int32) bool { return j != i && view.Nearest(s.corners[j].Point) == s.corners[j].Point }
		if !slices.ContainsFunc(visible, hides) {
			nearest = append(nearest, i)
		}
	}
	cached.Store(&nearest)
	return nearest
}

func (s *space) distancesTo(target int32) []float64 {
	if known := s.distances[target].Load(); known != nil {
		return *known
	}
	distances := slices.Repeat([]float64{math.Inf(1)}, len(s.corners))
	distances[target] = 0
	s.spread(distances)
	s.distances[target].Store(&distances)
	return distances
}

// spread lowers each corner's distance to the least that any other offers, by Dijkstra's algorithm.
// It returns the corners that can be reached, the nearest first.
func (s *space) spread(distances []float64) (order []int32) {
	var queue cornerQueue
	for i, distance := range distances {
		if !math.IsInf(distance, 1) {
			heap.Push(&queue, queued{corner: int32(i), distance: distance})
		}
	}
	for len(queue) > 0 {
		next := heap.Pop(&queue).(queued)
		if next.distance > distances[next.corner] {
			continue
		}
		order = append(order, next.corner)
		from := &s.corners[next.corner]
		for _, to := range from.neighbours {
			distance := next.distance + Manhattan(from.Point, s.corners[to].Point)
			if distance < distances[to] {
				distances[to] = distance
				heap.Push(&queue, queued{corner: to, distance: distance})
			}
		}
	}
	return order
}

// appendPath adds a shortest path from p to q, which must be in one room, to a path that ends at p.
func (s *space) appendPath(path Path, p, q *spot) Path {
	switch {
	case p.leadsTo(q):
		return path.to(q.Point)
	case q.leadsTo(p):
		return path.to(Point{X: p.X, Y: q.Y}).to(q.Point)
	}
	_, at, last := s.detour(p, q)
	toLast := s.distancesTo(last)
	path = path.onTo(s.corners[at].Point)
	for at != last {
		from := &s.corners[at]
		shortest := math.Inf(1)
		for _, next := range from.neighbours {
			length := Manhattan(from.Point, s.corners[next].Point) + toLast[next]
			if length < shortest {
				shortest = length
				at = next
			}
		}
		path = path.onTo(s.corners[at].Point)
	}
	return path.onTo(q.Point)
}

type queued struct {
	corner   int32
	distance float64
}

// cornerQueue implements [heap.Interface].
type cornerQueue []queued

func (q cornerQueue) Len() int           { return len(q) }
func (q cornerQueue) Less(i, j int) bool { return q[i].distance < q[j].distance }
func (q cornerQueue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *cornerQueue) Push(item any)     { *q = append(*q, item.(queued)) }
func (q *cornerQueue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
