package grouping

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/rules"
)

// spanningTree is the heuristic in the appendix of Lozano et al.
func spanningTree(in *instance, s *solve.Search) solve.Stop {
	b := newBoard(in, s)
	b.newScorer().score(b.treeCells(func() bool { return s.Spend(1) }))
	return solve.Finished
}

// treeCells starts from a maximum spanning tree of the similarities, and deletes
// the arc that most raises the similarity within cells, while one does or a cell
// is too large.
func (b *board) treeCells(goOn func() bool) [][]int32 {
	similar := b.similarities()
	parent, order := maximumTree(similar)
	cellOf := make([]int32, len(order))
	fewest, most := b.cellRange()
	for cells := 1; cells < most && goOn(); cells++ {
		arc, loss, forced := b.bestArc(similar, parent, order, cellOf)
		if arc < 0 || loss >= 0 && !forced && cells >= fewest {
			break
		}
		parent[arc], cellOf[arc] = -1, int32(cells)
		for _, v := range order {
			if parent[v] >= 0 {
				cellOf[v] = cellOf[parent[v]]
			}
		}
	}
	return b.fit(rules.Members(cellOf))
}

// similarities are Jaccard's less q (equation 10). For efficacy, whose q is not known yet, it is taken as a quarter.
func (b *board) similarities() [][]float64 {
	n, q := len(b.m.size), b.weight(tally{b.ones / 2, b.ones})
	similar := make([][]float64, n)
	for v := range similar {
		similar[v] = make([]float64, n)
		for _, part := range b.m.parts[v] {
			for _, other := range b.m.visits[part.to] {
				similar[v][other.to]++
			}
		}
		for u, both := range similar[v] {
			similar[v][u] = both/max(1, float64(len(b.m.parts[v])+len(b.m.parts[u]))-both) - q
		}
		similar[v][v] = 0
	}
	return similar
}

// maximumTree is Prim's. Each vertex comes after its parent in the order.
func maximumTree(weight [][]float64) (parent, order []int) {
	parent = slices.Repeat([]int{-1}, len(weight))
	best, joined := slices.Repeat([]float64{math.Inf(-1)}, len(weight)), make([]bool, len(weight))
	for v := 0; v >= 0; {
		order, joined[v] = append(order, v), true
		next := -1
		for u, w := range weight[v] {
			if joined[u] {
				continue
			}
			if w > best[u] {
				best[u], parent[u] = w, v
			}
			if next < 0 || best[u] > best[next] {
				next = u
			}
		}
		v = next
	}
	return parent, order
}

// bestArc returns the vertex whose arc to its parent separates the least similarity,
// and whether that is in a cell that must be split, which comes first.
func (b *board) bestArc(similar [][]float64, parent, order []int, cellOf []int32) (arc int, least float64, forced bool) {
	cells := map[int32][]int32{}
	for v, k := range cellOf {
		cells[k] = append(cells[k], int32(v))
	}
	below, cut := make([][]int32, len(order)), make([]float64, len(order))
	arc = -1
	for _, v := range slices.Backward(order) {
		// The cut of a union is the two cuts, less twice what lies between them.
		join := func(into int, units []int32, theirs float64) {
			for _, x := range below[into] {
				for _, y := range units {
					theirs -= 2 * similar[x][y]
				}
			}
			below[into], cut[into] = append(below[into], units...), cut[into]+theirs
		}
		cell, own := cells[cellOf[v]], 0.0
		for _, u := range cell {
			own += similar[v][u]
		}
		if join(v, []int32{int32(v)}, own); parent[v] < 0 {
			continue
		}
		join(parent[v], below[v], cut[v])
		whole, part := b.load(cell), b.load(below[v])
		must := whole > b.maxCell
		if min(part, whole-part) >= b.minCell && (arc < 0 || must && !forced || must == forced && cut[v] < least) {
			arc, least, forced = v, cut[v], must
		}
	}
	return arc, least, forced
}
