package workload

// Single linkage merges the two clusters that hold the most similar pair, again and again. Its
// merges are the arcs of a maximum spanning tree, the heaviest first (Gower and Ross, 1969), and
// Prim's method finds that tree with one look at each pair and no table of them.

import (
	"cmp"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
)

// arc joins the cluster that holds a to the one that holds b.
type arc struct {
	a, b       int
	similarity float64
}

// Linkage clusters n things by single linkage: it merges the most similar first,
// while they reach the threshold or there are more than most clusters. A most of 0
// means any number. It calls merged with the two clusters' lowest members, of
// which the first goes on standing for both, and returns each thing's cluster.
func Linkage(n int, similarity func(a, b int) float64, threshold float64, most int, merged func(a, b int)) []int {
	cluster := make([]int, n)
	for i := range cluster {
		cluster[i] = i
	}
	find := func(i int) int {
		for cluster[i] != i {
			cluster[i] = cluster[cluster[i]]
			i = cluster[i]
		}
		return i
	}
	for merges, next := range maximumSpanningTree(n, similarity) {
		similar := next.similarity >= threshold-solve.RoundingTolerance
		tooMany := most > 0 && n-merges > most
		if !similar && !tooMany {
			break
		}
		a, b := find(next.a), find(next.b)
		cluster[max(a, b)] = min(a, b)
		merged(min(a, b), max(a, b))
	}
	for i := range cluster {
		cluster[i] = find(i)
	}
	return cluster
}

// maximumSpanningTree returns the arcs, the most similar first.
func maximumSpanningTree(n int, similarity func(a, b int) float64) (tree []arc) {
	outside := make([]arc, 0, n) // the best arc so far to each thing that is not yet in the tree
	for b := 1; b < n; b++ {
		outside = append(outside, arc{b: b, similarity: -1})
	}
	newest := 0
	for len(outside) > 0 {
		best := 0
		for i := range outside {
			if s := similarity(newest, outside[i].b); s > outside[i].similarity {
				outside[i].a = newest
				outside[i].similarity = s
			}
			if outside[i].similarity > outside[best].similarity {
				best = i
			}
		}
		newest = outside[best].b
		tree = append(tree, outside[best])
		outside = slices.Delete(outside, best, best+1)
	}
	slices.SortStableFunc(tree, func(x, y arc) int { return cmp.Compare(y.similarity, x.similarity) })
	return tree
}
