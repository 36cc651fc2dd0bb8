package grouping

// The maximum spanning tree heuristic, from the appendix of Lozano et al. The similarity of two
// machines is Jaccard's less q (their equation 10):
//
//	s(i, j) = parts that visit both / parts that visit either − q.
//
// It seeks the greatest sum of similarities within cells. From a maximum spanning tree it deletes
// the arc that most raises that sum, while one does or a cell is too large. It gives no bound.
//
// The paper has no limit on the number of cells. Where the tree leaves too many, the machines of
// the smallest go to the cells to which they are most similar.

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/rules"
)

// noParent marks the root of a tree.
const noParent = -1

func spanningTree(in *instance, s *solve.Search) solve.Stop {
	b := newBoard(in, s)
	b.newScorer().score(b.treeCells(func() bool { return s.Spend(1) }))
	return solve.Finished
}

// forest is what is left of the spanning tree. Each of its trees is a cell.
type forest struct {
	*board
	similarity [][]float64
	parent     []int
	order      []int // each unit comes after its parent
	cellOf     []int32
}

// arc joins a unit to its parent.
type arc struct {
	unit      int
	loss      float64 // the similarity between the two cells that deleting it makes
	oversized bool    // its cell must be split
}

// before reports whether one arc should be deleted rather than another.
func (a arc) before(other arc) bool {
	if a.oversized != other.oversized {
		return a.oversized
	}
	return a.loss < other.loss
}

// treeCells deletes arcs for as long as goOn allows, and repairs the result.
func (b *board) treeCells(goOn func() bool) [][]int32 {
	f := &forest{board: b, similarity: b.similarities(), cellOf: make([]int32, len(b.m.size))}
	f.parent, f.order = maximumTree(f.similarity)
	fewest, most := b.cellRange()
	for cells := 1; goOn(); cells++ {
		best, found := f.bestArc()
		needed := best.oversized || cells < fewest
		pays := best.loss < 0 && cells < most
		if !found || !needed && !pays {
			break
		}
		f.delete(best, int32(cells))
	}
	return b.repair(rules.Members(f.cellOf), f.similarity)
}

// delete makes a new cell of all that hangs from an arc.
func (f *forest) delete(a arc, newCell int32) {
	f.parent[a.unit] = noParent
	f.cellOf[a.unit] = newCell
	for _, v := range f.order {
		if f.parent[v] != noParent {
			f.cellOf[v] = f.cellOf[f.parent[v]]
		}
	}
}

// similarities is the table of s(i, j). For efficacy, whose q is not known yet, it is that of a middling design.
func (b *board) similarities() [][]float64 {
	q := b.weight(tally{inside: b.ones / 2, area: b.ones})
	similarity := make([][]float64, len(b.m.size))
	for v := range similarity {
		row := make([]float64, len(similarity))
		for _, part := range b.m.parts[v] {
			for _, other := range b.m.visits[part.to] {
				row[other.to]++
			}
		}
		for u, both := range row {
			either := float64(len(b.m.parts[v])+len(b.m.parts[u])) - both
			row[u] = both/max(1, either) - q
		}
		row[v] = 0
		similarity[v] = row
	}
	return similarity
}

// maximumTree is Prim's. Each vertex comes after its parent in the order.
func maximumTree(weight [][]float64) (parent, order []int) {
	parent = slices.Repeat([]int{noParent}, len(weight))
	heaviest := slices.Repeat([]float64{math.Inf(-1)}, len(weight)) // of each vertex's arcs to the tree
	joined := make([]bool, len(weight))
	for v := 0; v >= 0; {
		order = append(order, v)
		joined[v] = true
		next := -1
		for u, w := range weight[v] {
			if joined[u] {
				continue
			}
			if w > heaviest[u] {
				heaviest[u] = w
				parent[u] = v
			}
			if next < 0 || heaviest[u] > heaviest[next] {
				next = u
			}
		}
		v = next
	}
	return parent, order
}

// subtree is some units of one cell, with their similarity to the rest of it.
type subtree struct {
	units   []int32
	outward float64
}

// absorb adds other units of the cell. What lay between the two was outward for both, and now is for neither.
func (f *forest) absorb(into *subtree, other subtree) {
	outward := other.outward
	for _, x := range into.units {
		for _, y := range other.units {
			outward -= 2 * f.similarity[x][y]
		}
	}
	into.units = append(into.units, other.units...)
	into.outward += outward
}

// bestArc works up from the leaves. It passes over arcs whose deletion would leave a cell too small.
func (f *forest) bestArc() (best arc, found bool) {
	cells := map[int32][]int32{}
	for v, k := range f.cellOf {
		cells[k] = append(cells[k], int32(v))
	}
	below := make([]subtree, len(f.order))
	for _, v := range slices.Backward(f.order) {
		cell := cells[f.cellOf[v]]
		alone := subtree{units: []int32{int32(v)}}
		for _, u := range cell {
			alone.outward += f.similarity[v][u]
		}
		f.absorb(&below[v], alone)
		if f.parent[v] == noParent {
			continue
		}
		f.absorb(&below[f.parent[v]], below[v])
		whole := f.m.load(cell)
		hanging := f.m.load(below[v].units)
		candidate := arc{unit: v, loss: below[v].outward, oversized: whole > f.maxCell}
		if min(hanging, whole-hanging) >= f.minCell && (!found || candidate.before(best)) {
			best, found = candidate, true
		}
	}
	return best, found
}
