package equipment

import (
	"cmp"
	"slices"

	"github.com/cellwright/cellwright/internal/solve/lp"
	"github.com/cellwright/cellwright/internal/solve/workload"
)

// likelihoods says how likely a step is to get each of its types: one less the
// type's share of the work-load costs (section 6.2). A lone option is certain.
func (in *instance) likelihoods(s int) (terms []lp.Term) {
	choices, sum := in.steps[s].choices, 0.0
	for _, c := range choices {
		sum += in.linear(c)
	}
	for _, c := range choices {
		likelihood := 1.0
		if len(choices) > 1 && sum > 0 {
			likelihood -= in.linear(c) / sum
		}
		terms = append(terms, lp.Term{Index: c.Type, Value: likelihood})
	}
	slices.SortFunc(terms, func(a, b lp.Term) int { return a.Index - b.Index })
	return terms
}

// operationSimilarity is equation 6.4, on likelihoods sorted by type.
func operationSimilarity(p, q []lp.Term) float64 {
	var common, all float64
	for len(p)+len(q) > 0 {
		var x, y float64
		switch {
		case len(q) == 0 || len(p) > 0 && p[0].Index < q[0].Index:
			x, p = p[0].Value, p[1:]
		case len(p) == 0 || q[0].Index < p[0].Index:
			y, q = q[0].Value, q[1:]
		default:
			x, y, p, q = p[0].Value, q[0].Value, p[1:], q[1:]
		}
		common, all = common+x*y, all+max(x*x, y*y)
	}
	return common / max(all, 1e-300)
}

// partSimilarity is equation 6.5: the mean, over one part's operations, of the
// similarity to the other's most similar one, for the part that gives the greater.
func partSimilarity(a, b [][]lp.Term) float64 {
	var sumA, sumB float64
	bestOfB := make([]float64, len(b))
	for _, p := range a {
		best := 0.0
		for j, q := range b {
			s := operationSimilarity(p, q)
			best, bestOfB[j] = max(best, s), max(bestOfB[j], s)
		}
		sumA += best
	}
	for _, best := range bestOfB {
		sumB += best
	}
	return max(sumA/float64(len(a)), sumB/float64(len(b)))
}

type similarPair struct {
	a, b       int32
	similarity float64
}

// similarPairs lists the pairs of parts that reach the threshold, the most similar first.
func (b *board) similarPairs() (pairs []similarPair) {
	const mostPairs = 2_000_000
	profiles := make([][][]lp.Term, len(b.Jobs))
	for s, st := range b.steps {
		profiles[st.job] = append(profiles[st.job], b.likelihoods(s))
	}
	for i := range profiles {
		for j := 0; j < i && len(pairs) < mostPairs && !b.stopped(); j++ {
			if s := partSimilarity(profiles[j], profiles[i]); s >= b.similarity {
				pairs = append(pairs, similarPair{int32(j), int32(i), s})
			}
		}
	}
	slices.SortStableFunc(pairs, func(x, y similarPair) int { return cmp.Compare(y.similarity, x.similarity) })
	return pairs
}

// progress is the state of the progressive heuristic.
type progress struct {
	*board
	p      *plan
	cellOf []int // by job; -1 while it has none
	opened int
}

// progressive is the heuristic of section 6.3: similar parts open and join cells,
// the others are merged into spare capacity if that costs less than a cell, and the
// rest are packed into cells of their own.
func (b *board) progressive() *plan {
	g := &progress{board: b, p: b.newPlan(), cellOf: slices.Repeat([]int{-1}, len(b.Jobs))}
	for _, pair := range b.similarPairs() {
		i, j := int(pair.a), int(pair.b)
		if g.cellOf[i] < 0 {
			i, j = j, i
		}
		if g.cellOf[i] < 0 {
			g.open(i)
		}
		if g.cellOf[i] >= 0 && g.cellOf[j] < 0 && !g.join(j, g.cellOf[i]) {
			g.open(j)
		}
	}
	var exceptional []int
	for job, cell := range g.cellOf {
		if cell < 0 && (b.stopped() || !g.merge(b.stepsOf(job), g.opened)) {
			exceptional = append(exceptional, job)
		}
	}
	g.pack(exceptional)
	return g.p
}

// open starts a cell with a part, if there may be another cell.
func (g *progress) open(job int) {
	if g.opened < g.cells {
		g.transport(g.p, g.opened, g.stepsOf(job))
		g.cellOf[job], g.opened = g.opened, g.opened+1
		g.p.commit()
	}
}

// join is section 6.3.1.
func (g *progress) join(job, cell int) bool {
	if g.transport(g.p, cell, g.stepsOf(job)); g.p.held[cell] > g.maxSize {
		g.p.undo(0)
		return false
	}
	g.cellOf[job] = cell
	g.p.commit()
	return true
}

// merge is section 6.3.2. It fills the spare capacity of the first few cells, the
// largest first, and gives up if that is not enough or the moves cost more than a cell.
func (g *progress) merge(steps []int, cells int) bool {
	tolls := 0.0
	for _, s := range steps {
		for left := 1.0; left > 1e-9; {
			best := g.largestSpare(s, cells)
			if best.share < 1e-6 || g.whole && best.share < 1 {
				g.p.undo(0)
				return false
			}
			best.share = min(best.share, left)
			g.p.set(s, joined(slices.Clone(g.p.pieces[s]), best)...)
			left -= best.share
		}
		tolls += g.p.tollInto(s)
	}
	if tolls > g.cellCost {
		g.p.undo(0)
		return false
	}
	g.p.commit()
	return true
}

// largestSpare returns the slot with the most idle capacity for a step, and the share that fits there.
func (g *progress) largestSpare(s, cells int) (best piece) {
	most := 0.0
	for cell := range cells {
		for k, c := range g.steps[s].choices {
			if spare := g.p.spare(cell, c.Type); spare > most {
				best, most = piece{int32(cell), int32(k), min(1, spare/max(c.Need, 1e-300))}, spare
			}
		}
	}
	return best
}

// pack is the modified bin packing of section 6.4, with machines for space. Where
// no further cell may open, a bin joins the emptiest cell.
func (g *progress) pack(jobs []int) {
	sizes, total := make([]int, len(jobs)), 0
	for i, job := range jobs {
		needs := map[int]float64{}
		for _, s := range g.stepsOf(job) {
			c := g.steps[s].choices[g.cheapest(s)]
			needs[c.Type] += c.Need
		}
		for _, need := range needs {
			sizes[i] += workload.Machines(need)
		}
		total += sizes[i]
	}
	bins, slack := firstFitDecreasing(sizes, g.maxSize)
	emptiest := -1
	if len(bins) > (total+g.maxSize-1)/g.maxSize {
		emptiest = slices.Index(slack, slices.Max(slack))
		bins = append(slices.Delete(slices.Clone(bins), emptiest, emptiest+1), bins[emptiest])
	}
	for k, bin := range bins {
		var steps []int
		for _, i := range bin {
			steps = append(steps, g.stepsOf(jobs[i])...)
		}
		if emptiest >= 0 && k == len(bins)-1 && g.merge(steps, g.opened) {
			continue
		}
		held := g.p.held[:min(g.opened+1, g.cells)]
		cell := slices.Index(held, slices.Min(held))
		g.transport(g.p, cell, steps)
		g.opened = max(g.opened, cell+1)
		g.p.commit()
	}
}

// firstFitDecreasing returns the indices in each bin, and the room that is left there.
func firstFitDecreasing(sizes []int, capacity int) (bins [][]int, slack []int) {
	order := make([]int, len(sizes))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return sizes[b] - sizes[a] })
	for _, i := range order {
		k := slices.IndexFunc(slack, func(room int) bool { return room >= sizes[i] })
		if k < 0 {
			k, bins, slack = len(bins), append(bins, nil), append(slack, capacity)
		}
		bins[k], slack[k] = append(bins[k], i), slack[k]-sizes[i]
	}
	return bins, slack
}
