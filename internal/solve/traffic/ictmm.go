package traffic

// The inter-cell traffic minimisation method (Harhalakis, Nagi and Proth, 1990). From a cell for
// each unit, it merges the two cells A and B with the greatest
//
//	traffic(A, B) / (size(A) + size(B)),
//
// while any fit together. It then moves single units to the cell with which they have the most
// traffic, while that lowers the cut. It gives no bound.

import (
	"container/heap"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
)

func ictmm(in *instance, s *solve.Search) solve.Stop {
	b := newBoard(in, s)
	if !b.hasChoice() {
		return b.takeOnlyChoice()
	}
	b.submit(b.g.ictmm(func() bool { return s.Spend(1) }))
	return solve.Finished
}

// ictmm returns a partition that keeps the size and the rules, whenever goOn says no.
func (g *graph) ictmm(goOn func() bool) []int32 {
	p := g.newPartition()
	p.aggregate(anyPair, goOn)
	for moved := true; moved; {
		moved = false
		for v := range int32(g.n) {
			if !goOn() {
				return p.cellOf
			}
			if p.settle(v) {
				moved = true
			}
		}
	}
	return p.cellOf
}

func anyPair(_, _ int32) bool { return true }

// partition is a set of cells that grow and shrink within the rules.
type partition struct {
	*graph
	cellOf  []int32
	members [][]int32
	load    []int
	toward  []float64 // scratch, by cell, and all 0 between uses
}

func (g *graph) newPartition() *partition {
	p := &partition{graph: g, cellOf: g.alone(), load: slices.Clone(g.size), toward: make([]float64, g.n)}
	for v := range int32(g.n) {
		p.members = append(p.members, []int32{v})
	}
	return p
}

func (p *partition) move(v, to int32) {
	from := p.cellOf[v]
	p.members[from] = slices.DeleteFunc(p.members[from], func(u int32) bool { return u == v })
	p.members[to] = append(p.members[to], v)
	p.cellOf[v] = to
	p.load[from] -= p.size[v]
	p.load[to] += p.size[v]
}

// host is a cell that could take in some units.
type host struct {
	cell  int32 // or noCell
	score float64
}

// bestHost finds the other cell that has room for some units of one cell, and the best score by
// their traffic with it. Only the links that count are added up. It also returns their traffic
// with their own cell.
func (p *partition) bestHost(units []int32, counts func(a, b int32) bool, score func(cell int32, traffic float64) float64) (best host, atHome float64) {
	var near []int32
	load := 0
	for _, v := range units {
		load += p.size[v]
		for _, l := range p.links[v] {
			if !counts(v, l.to) {
				continue
			}
			cell := p.cellOf[l.to]
			if p.toward[cell] == 0 {
				near = append(near, cell)
			}
			p.toward[cell] += l.weight
		}
	}
	// A cell with no traffic scores 0 and is never chosen. That rules out their own, and those that they must avoid.
	own := p.cellOf[units[0]]
	atHome = p.toward[own]
	p.toward[own] = 0
	for _, v := range units {
		for _, u := range p.apart[v] {
			p.toward[p.cellOf[u]] = 0
		}
	}
	best.cell = noCell
	for _, cell := range near {
		candidate := host{cell, score(cell, p.toward[cell])}
		if candidate.score > best.score && p.load[cell]+load <= p.limit {
			best = candidate
		}
		p.toward[cell] = 0
	}
	return best, atHome
}

// aggregate merges the two cells with the most traffic for their joint size, while
// any fit. Only the traffic between units that may be joined counts.
func (p *partition) aggregate(mayJoin func(a, b int32) bool, goOn func() bool) {
	bestPartner := func(cell int32) host {
		if len(p.members[cell]) == 0 {
			return host{cell: noCell}
		}
		partner, _ := p.bestHost(p.members[cell], mayJoin, func(other int32, traffic float64) float64 {
			return traffic / float64(p.load[cell]+p.load[other])
		})
		return partner
	}
	// Entries are brought up to date only at the top. One may be too high, or too low only for a
	// partner whose own entry is right, so the best merge is never missed.
	var queue mergeQueue
	for cell := range int32(p.n) {
		queue = append(queue, host{cell, bestPartner(cell).score})
	}
	heap.Init(&queue)
	for len(queue) > 0 {
		cell := queue[0].cell
		partner := bestPartner(cell)
		if partner.cell == noCell {
			heap.Pop(&queue)
			continue
		}
		if partner.score >= queue[0].score {
			if !goOn() {
				return
			}
			for _, v := range slices.Clone(p.members[partner.cell]) {
				p.move(v, cell)
			}
			partner = bestPartner(cell)
		}
		queue[0].score = partner.score
		heap.Fix(&queue, 0)
	}
}

// settle moves a unit to the cell with which it has the most traffic, and reports whether it moved.
func (p *partition) settle(v int32) bool {
	best, atHome := p.bestHost([]int32{v}, anyPair, func(_ int32, traffic float64) float64 { return traffic })
	if best.cell == noCell || best.score <= atHome*(1+solve.RoundingTolerance) {
		return false
	}
	p.move(v, best.cell)
	return true
}

// mergeQueue is a heap of cells, by the score of their best merge. It implements [heap.Interface].
type mergeQueue []host

func (q mergeQueue) Len() int      { return len(q) }
func (q mergeQueue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *mergeQueue) Push(x any)   { *q = append(*q, x.(host)) }

func (q mergeQueue) Less(i, j int) bool {
	if q[i].score != q[j].score {
		return q[i].score > q[j].score
	}
	return q[i].cell < q[j].cell
}

func (q *mergeQueue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
