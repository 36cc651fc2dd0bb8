package workload

import (
	"cmp"
	"slices"
)

// merge joins the cluster that holds A to the one that holds B.
type merge struct {
	A, B       int
	Similarity float64
}

// Linkage clusters n things by single linkage: it merges the most similar first,
// while they reach the threshold or there are more than most clusters. A most of 0
// means any number. It calls merged with the two clusters' lowest members, of
// which the first goes on standing for both, and returns each thing's cluster.
func Linkage(n int, similarity func(a, b int) float64, threshold float64, most int, merged func(a, b int)) []int {
	// The merges of single linkage are the arcs of a maximum spanning tree, here by Prim.
	waiting := make([]merge, 0, n)
	for b := 1; b < n; b++ {
		waiting = append(waiting, merge{B: b, Similarity: -1})
	}
	var tree []merge
	for newest := 0; len(waiting) > 0; {
		best := 0
		for i := range waiting {
			if s := similarity(newest, waiting[i].B); s > waiting[i].Similarity {
				waiting[i].A, waiting[i].Similarity = newest, s
			}
			if waiting[i].Similarity > waiting[best].Similarity {
				best = i
			}
		}
		newest, tree = waiting[best].B, append(tree, waiting[best])
		waiting = slices.Delete(waiting, best, best+1)
	}
	slices.SortStableFunc(tree, func(x, y merge) int { return cmp.Compare(y.Similarity, x.Similarity) })
	cluster := make([]int, n)
	for i := range cluster {
		cluster[i] = i
	}
	find := func(i int) int {
		for ; cluster[i] != i; i = cluster[i] {
			cluster[i] = cluster[cluster[i]]
		}
		return i
	}
	for done, m := range tree {
		if m.Similarity < threshold-1e-12 && (most == 0 || n-done <= most) {
			break
		}
		a, b := min(find(m.A), find(m.B)), max(find(m.A), find(m.B))
		cluster[b] = a
		merged(a, b)
	}
	for i := range cluster {
		cluster[i] = find(i)
	}
	return cluster
}
