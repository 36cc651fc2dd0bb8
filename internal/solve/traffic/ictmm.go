package traffic

import (
	"container/heap"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
)

// ictmm is the inter-cell traffic minimisation method of Harhalakis, Nagi and Proth (1990).
func ictmm(in *instance, s *solve.Search) solve.Stop {
	b := newBoard(in, s)
	if stop, settled := b.forced(); settled {
		return stop
	}
	b.submit(b.g.ictmm(func() bool { return s.Spend(1) }))
	return solve.Finished
}

// ictmm returns a feasible partition whenever goOn says no.
func (g *graph) ictmm(goOn func() bool) []int32 {
	p := g.newPartition()
	p.aggregate(func(_, _ int32) bool { return true }, goOn)
	for moved := true; moved; {
		moved = false
		for v := range int32(g.n) {
			if !goOn() {
				return p.cellOf
			}
			moved = p.settle(v) || moved
		}
	}
	return p.cellOf
}

// partition is a set of cells that grow and shrink within the rules.
type partition struct {
	*graph
	cellOf  []int32
	members [][]int32
	load    []int
	toward  []float64 // scratch, by cell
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
	p.members[to], p.cellOf[v] = append(p.members[to], v), to
	p.load[from] -= p.size[v]
	p.load[to] += p.size[v]
}

// bestHost finds the other cell with room for some units, which share a cell, and
// the best score by their traffic with it. It also returns their traffic with their own.
func (p *partition) bestHost(units []int32, may func(a, b int32) bool, score func(cell int32, traffic float64) float64) (host int32, best, inside float64) {
	var near []int32
	load := 0
	for _, v := range units {
		load += p.size[v]
		for _, l := range p.links[v] {
			if cell := p.cellOf[l.to]; may(v, l.to) {
				if p.toward[cell] == 0 {
					near = append(near, cell)
				}
				p.toward[cell] += l.weight
			}
		}
	}
	own := p.cellOf[units[0]]
	inside, p.toward[own] = p.toward[own], 0
	for _, v := range units {
		for _, u := range p.apart[v] {
			p.toward[p.cellOf[u]] = 0
		}
	}
	host = -1
	for _, cell := range near {
		if value := score(cell, p.toward[cell]); value > best && p.load[cell]+load <= p.limit {
			host, best = cell, value
		}
		p.toward[cell] = 0
	}
	return host, best, inside
}

// aggregate merges the two cells with the most traffic for their joint size, while
// any fit. Only the traffic between units that may be joined counts.
func (p *partition) aggregate(may func(a, b int32) bool, goOn func() bool) {
	partner := func(cell int32) (int32, float64) {
		if len(p.members[cell]) == 0 {
			return -1, 0
		}
		host, score, _ := p.bestHost(p.members[cell], may, func(other int32, traffic float64) float64 {
			return traffic / float64(p.load[cell]+p.load[other])
		})
		return host, score
	}
	// A cell's entry may be too high, or too low only for a partner whose own entry is right.
	var queue merges
	for cell := range int32(p.n) {
		_, score := partner(cell)
		queue = append(queue, link{cell, score})
	}
	heap.Init(&queue)
	for len(queue) > 0 {
		cell := queue[0].to
		host, score := partner(cell)
		if host < 0 {
			heap.Pop(&queue)
			continue
		}
		if score >= queue[0].weight {
			if !goOn() {
				return
			}
			for _, v := range slices.Clone(p.members[host]) {
				p.move(v, cell)
			}
			_, score = partner(cell)
		}
		queue[0].weight = score
		heap.Fix(&queue, 0)
	}
}

// settle moves a unit to the cell with which it has the most traffic, and reports whether it moved.
func (p *partition) settle(v int32) bool {
	host, traffic, inside := p.bestHost([]int32{v}, func(_, _ int32) bool { return true }, func(_ int32, traffic float64) float64 { return traffic })
	if host < 0 || traffic <= inside+p.noise() {
		return false
	}
	p.move(v, host)
	return true
}

// merges is a heap of cells, by the score of their best merge.
type merges []link

func (m merges) Len() int { return len(m) }
func (m merges) Less(i, j int) bool {
	return m[i].weight > m[j].weight || m[i].weight == m[j].weight && m[i].to < m[j].to
}
func (m merges) Swap(i, j int) { m[i], m[j] = m[j], m[i] }
func (m *merges) Push(x any)   { *m = append(*m, x.(link)) }

func (m *merges) Pop() any {
	*m = (*m)[:len(*m)-1]
	return nil
}
