package grouping

import (
	"math"
	"slices"
)

// tally is all of a grouping that the objectives depend on.
type tally struct{ inside, area int }

// value is inside − q·area.
func (t tally) value(q float64) float64 { return float64(t.inside) - q*float64(t.area) }

// weight is the q at which the search should value designs, given the best so far.
func (in *instance) weight(best tally) float64 {
	if in.efficacy {
		return float64(best.inside) / float64(in.ones+best.area)
	}
	return in.voidWeight
}

// better reports whether a beats b.
func (in *instance) better(a, b tally) bool {
	if in.efficacy {
		return a.inside*(in.ones+b.area) > b.inside*(in.ones+a.area)
	}
	return tally{a.inside - b.inside, a.area - b.area}.value(in.voidWeight) > 1e-11
}

func (in *instance) objective(t tally) float64 {
	voids := float64(t.area - t.inside)
	if in.efficacy {
		return float64(t.inside) / (float64(in.ones) + voids)
	}
	return in.voidWeight*voids + (1-in.voidWeight)*float64(in.ones-t.inside)
}

// families is the problem of giving parts to fixed machine cells (Lozano et al., equations 6 to 8).
type families struct {
	parts       int
	visits      [][]int32 // by cell and part
	size        []int     // machines of each cell
	least, most []int     // parts of each cell
	stopped     func() bool
}

// add appends a cell that no part visits yet.
func (f *families) add(machines, least, most int) {
	k := len(f.size)
	if k == len(f.visits) {
		f.visits = append(f.visits, make([]int32, f.parts))
	}
	clear(f.visits[k])
	f.size, f.least, f.most = append(f.size, machines), append(f.least, least), append(f.most, most)
}

func (f *families) truncate(cells int) {
	f.size, f.least, f.most = f.size[:cells], f.least[:cells], f.most[:cells]
}

// bestFamilies assigns the parts optimally, counting in some that are placed
// already. Where cells may lack machines, it opens such cells after the others.
func (in *instance) bestFamilies(f *families, fixed tally) (familyOf []int32, best tally, found bool) {
	cells := len(f.size)
	try := func(least, most int) {
		f.truncate(cells)
		f.add(0, least, most)
		// Dinkelbach's iteration; the weighted objective is done after one pass.
		for q, again := in.weight(tally{in.ones / 2, in.ones / 2}), true; again; q = in.weight(best) {
			assigned, t, ok := f.assign(q)
			t = tally{t.inside + fixed.inside, t.area + fixed.area}
			improved := ok && (!found || in.better(t, best))
			if improved {
				familyOf, best, found = assigned, t, true
			}
			again = ok && in.efficacy && (improved || q != in.weight(best)) && !f.stopped()
		}
	}
	spare := 0
	if in.minCell == 0 {
		spare = max(0, min(in.maxCells-cells, ceilDiv(f.parts, in.maxFamily)))
	}
	if in.minFamily <= 1 {
		try(0, spare*in.maxFamily)
	}
	for r := 0; r <= spare && in.minFamily > 1 && (!found || !f.stopped()); r++ {
		try(r*in.minFamily, r*in.maxFamily)
	}
	f.truncate(cells)
	bare, next := 0, 0
	for _, k := range familyOf {
		if int(k) == cells {
			bare++
		}
	}
	for part, k := range familyOf {
		if int(k) == cells { // shared out evenly among as few cells as hold them
			familyOf[part], next = int32(cells+next%ceilDiv(bare, in.maxFamily)), next+1
		}
	}
	return familyOf, best, found
}

// assign maximises inside − q·area. It gives each part its best cell, and then
// mends the family sizes as a minimum-cost flow, by successive shortest paths
// between cells. Once stopped it mends them in any way.
func (f *families) assign(q float64) (familyOf []int32, t tally, ok bool) {
	cells, least, most := len(f.size), 0, 0
	for k := range cells {
		least, most = least+f.least[k], most+f.most[k]
	}
	if f.parts < least || f.parts > most {
		return nil, t, false
	}
	familyOf = make([]int32, f.parts)
	gains := slices.Repeat([]float64{math.Inf(-1)}, f.parts)
	for k := range cells {
		for part, visits := range f.visits[k][:f.parts*min(1, f.most[k])] {
			if gain := float64(visits) - q*float64(f.size[k]); gain > gains[part] {
				familyOf[part], gains[part] = int32(k), gain
			}
		}
	}
	newFlow(f, q, familyOf).balance()
	for part, k := range familyOf {
		t.inside, t.area = t.inside+int(f.visits[k][part]), t.area+f.size[k]
	}
	return familyOf, t, true
}

// transport has a node for each cell, and a hub to which each cell sends a quota of parts within its limits.
type transport struct {
	*families
	q        float64
	familyOf []int32
	members  [][]int32
	quota    []int
	excess   []int        // by node; the hub is last
	cheapest [][]transfer // from each cell to each other; nil if stale
}

type transfer struct {
	part int32
	loss float64
}

func newFlow(f *families, q float64, familyOf []int32) *transport {
	cells := len(f.size)
	w := &transport{families: f, q: q, familyOf: familyOf, quota: make([]int, cells), excess: make([]int, cells+1)}
	for _, k := range familyOf {
		w.excess[k]++
	}
	for k := range cells {
		w.quota[k] = min(max(w.excess[k], f.least[k]), f.most[k])
		w.excess[k] -= w.quota[k]
		w.excess[cells] -= w.excess[k]
	}
	return w
}

func (w *transport) balance() {
	hub := len(w.quota)
	for source := 0; source <= hub; source++ {
		for w.excess[source] > 0 {
			if w.members == nil {
				w.members, w.cheapest = make([][]int32, hub), make([][]transfer, hub)
				for part, k := range w.familyOf {
					w.members[k] = append(w.members[k], int32(part))
				}
			}
			if w.stopped() {
				w.balanceAnyhow()
				return
			}
			to, via := w.shortestPath(source)
			w.excess[source], w.excess[to] = w.excess[source]-1, w.excess[to]+1
			for ; to != source; to = via[to] {
				switch from := via[to]; {
				case to == hub:
					w.quota[from]++
				case from == hub:
					w.quota[to]--
				default:
					w.move(w.cheapest[from][to].part, to)
				}
			}
		}
	}
}

func (w *transport) move(part int32, to int) {
	from := w.familyOf[part]
	i, last := slices.Index(w.members[from], part), len(w.members[from])-1
	w.members[from][i] = w.members[from][last]
	w.members[from], w.members[to], w.familyOf[part] = w.members[from][:last], append(w.members[to], part), int32(to)
	w.cheapest[from], w.cheapest[to] = nil, nil
}

// cost is that of the arc between two nodes, and infinite if there is none.
func (w *transport) cost(from, to int) float64 {
	hub := len(w.quota)
	switch {
	case from == to:
	case to == hub && w.quota[from] < w.most[from], from == hub && w.quota[to] > w.least[to]:
		return 0
	case to != hub && from != hub && w.most[to] > 0:
		if w.cheapest[from] == nil {
			w.cheapest[from] = slices.Repeat([]transfer{{loss: math.Inf(1)}}, hub)
			for k := range hub {
				for _, part := range w.members[from] {
					loss := float64(w.visits[from][part]-w.visits[k][part]) - w.q*float64(w.size[from]-w.size[k])
					if loss < w.cheapest[from][k].loss {
						w.cheapest[from][k] = transfer{part, loss}
					}
				}
			}
		}
		return w.cheapest[from][to].loss
	}
	return math.Inf(1)
}

// shortestPath is Bellman and Ford's, to the nearest node that lacks a part.
func (w *transport) shortestPath(source int) (sink int, via []int) {
	nodes := len(w.excess)
	distance, waiting := slices.Repeat([]float64{math.Inf(1)}, nodes), make([]bool, nodes)
	distance[source], via = 0, make([]int, nodes)
	for queue := []int{source}; len(queue) > 0; queue = queue[1:] {
		from := queue[0]
		waiting[from] = false
		for to := range nodes {
			if d := distance[from] + w.cost(from, to); d < distance[to]-1e-11 {
				if distance[to], via[to] = d, from; !waiting[to] {
					queue, waiting[to] = append(queue, to), true
				}
			}
		}
	}
	sink = -1
	for node, excess := range w.excess {
		if excess < 0 && (sink < 0 || distance[node] < distance[sink]) {
			sink = node
		}
	}
	return sink, via
}

func (w *transport) balanceAnyhow() {
	// First the cells that are too full give to any with room, then those that are too empty take from any that can spare.
	for _, limit := range [][]int{w.most, w.least} {
		to := 0
		for from := range w.members {
			for len(w.members[from]) > limit[from] {
				for to < len(limit) && len(w.members[to]) >= limit[to] {
					to++
				}
				if to == len(limit) {
					break
				}
				w.move(w.members[from][0], to)
			}
		}
	}
}
