package grouping

// Family sizes are repaired as a minimum-cost flow, by successive shortest paths (Ahuja, Magnanti
// and Orlin, 1993, section 9.7). The nodes are the cells, and a hub to which each cell sends a
// quota of parts within its limits. An arc between cells costs the least loss of moving a part.
//
// Each part starts in its best cell, so no cycle has a negative cost. Sending one excess part at
// a time along a shortest path keeps that true, and so the result is optimal.

import (
	"math"
	"slices"
)

// shorterPath is the least saving that counts. The costs are small whole numbers less multiples
// of q, and without it their rounding errors could make a cycle of no cost look negative.
const shorterPath = 1e-11

// transport is the flow problem, with the assignment in hand.
type transport struct {
	*families
	q        float64
	familyOf []int32
	hub      int          // the node after the cells
	quota    []int        // by cell
	excess   []int        // by node: the parts that it has beyond what it sends on
	members  [][]int32    // by cell
	cheapest [][]transfer // from each cell to each other; nil if stale
}

type transfer struct {
	part int32
	loss float64
}

func newTransport(f *families, q float64, familyOf []int32) *transport {
	cells := len(f.size)
	t := &transport{families: f, q: q, familyOf: familyOf, hub: cells, quota: make([]int, cells), excess: make([]int, cells+1)}
	for _, k := range familyOf {
		t.excess[k]++
	}
	for k := range cells {
		t.quota[k] = min(max(t.excess[k], f.least[k]), f.most[k])
		t.excess[k] -= t.quota[k]
		t.excess[t.hub] -= t.excess[k]
	}
	return t
}

// balance brings every family within its limits. Once the search is stopped it does so in any way.
func (t *transport) balance() {
	if slices.Max(t.excess) == 0 {
		return
	}
	t.members = make([][]int32, t.hub)
	t.cheapest = make([][]transfer, t.hub)
	for part, k := range t.familyOf {
		t.members[k] = append(t.members[k], int32(part))
	}
	for source := range t.excess {
		for t.excess[source] > 0 {
			if t.stopped() {
				t.levelTo(t.most)
				t.levelTo(t.least)
				return
			}
			t.augment(source)
		}
	}
}

// augment sends one part's worth of excess from a node to the nearest that lacks one.
func (t *transport) augment(source int) {
	sink, via := t.shortestPath(source)
	t.excess[source]--
	t.excess[sink]++
	for to := sink; to != source; to = via[to] {
		from := via[to]
		switch {
		case to == t.hub:
			t.quota[from]++
		case from == t.hub:
			t.quota[to]--
		default:
			t.move(t.cheapest[from][to].part, to)
		}
	}
}

func (t *transport) move(part int32, to int) {
	from := t.familyOf[part]
	members := t.members[from]
	last := len(members) - 1
	members[slices.Index(members, part)] = members[last]
	t.members[from] = members[:last]
	t.members[to] = append(t.members[to], part)
	t.familyOf[part] = int32(to)
	t.cheapest[from] = nil
	t.cheapest[to] = nil
}

// cost is that of the arc between two nodes, and infinite if there is none.
func (t *transport) cost(from, to int) float64 {
	switch {
	case from == to:
	case to == t.hub:
		if t.quota[from] < t.most[from] {
			return 0
		}
	case from == t.hub:
		if t.quota[to] > t.least[to] {
			return 0
		}
	case t.most[to] > 0:
		if t.cheapest[from] == nil {
			t.cheapest[from] = t.cheapestTransfers(from)
		}
		return t.cheapest[from][to].loss
	}
	return math.Inf(1)
}

// cheapestTransfers finds, for each cell, the part of one cell that loses the least by going there.
func (t *transport) cheapestTransfers(from int) []transfer {
	transfers := slices.Repeat([]transfer{{loss: math.Inf(1)}}, t.hub)
	for to := range transfers {
		areaSaved := t.q * float64(t.size[from]-t.size[to])
		for _, part := range t.members[from] {
			loss := float64(t.visits[from][part]-t.visits[to][part]) - areaSaved
			if loss < transfers[to].loss {
				transfers[to] = transfer{part, loss}
			}
		}
	}
	return transfers
}

// shortestPath is Bellman and Ford's, to the nearest node that lacks a part.
func (t *transport) shortestPath(source int) (sink int, via []int) {
	nodes := len(t.excess)
	distance := slices.Repeat([]float64{math.Inf(1)}, nodes)
	distance[source] = 0
	via = make([]int, nodes)
	queued := make([]bool, nodes)
	for queue := []int{source}; len(queue) > 0; queue = queue[1:] {
		from := queue[0]
		queued[from] = false
		for to := range nodes {
			length := distance[from] + t.cost(from, to)
			if length >= distance[to]-shorterPath {
				continue
			}
			distance[to] = length
			via[to] = from
			if !queued[to] {
				queued[to] = true
				queue = append(queue, to)
			}
		}
	}
	sink = -1
	for node, excess := range t.excess {
		if excess < 0 && (sink < 0 || distance[node] < distance[sink]) {
			sink = node
		}
	}
	return sink, via
}

// levelTo moves any parts from the cells above a limit to those below it, while there are both.
func (t *transport) levelTo(limit []int) {
	from, to := 0, 0
	for from < len(limit) && to < len(limit) {
		switch {
		case len(t.members[from]) <= limit[from]:
			from++
		case len(t.members[to]) >= limit[to]:
			to++
		default:
			t.move(t.members[from][0], to)
		}
	}
}
