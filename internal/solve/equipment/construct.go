package equipment

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve/lp"
	"github.com/cellwright/cellwright/internal/solve/workload"
)

// families are those of section 5.1: single linkage on the operations that two
// parts share, over the smaller set. Each family is a cell. A plant too large to
// compare all pairs is dealt out in turn.
func (b *board) families() [][]int {
	const mostJobs = 3000
	families := make([][]int, b.cells)
	if b.cells == 1 || len(b.Jobs) > mostJobs {
		for j := range b.Jobs {
			families[j%b.cells] = append(families[j%b.cells], j)
		}
		return families
	}
	symbols, sets := map[string]int{}, make([][]int, len(b.Jobs))
	for j, job := range b.Jobs {
		for _, step := range job.Steps {
			name := cmp.Or(step.Operation, step.Machine)
			symbols[name] = cmp.Or(symbols[name], len(symbols)+1)
			sets[j] = append(sets[j], symbols[name])
		}
		slices.Sort(sets[j])
		sets[j] = slices.Compact(sets[j])
	}
	similarity := func(i, j int) float64 {
		common := 0
		for _, symbol := range sets[i] {
			if slices.Contains(sets[j], symbol) {
				common++
			}
		}
		return float64(common) / float64(min(len(sets[i]), len(sets[j])))
	}
	index := map[int]int{}
	for j, cluster := range workload.Linkage(len(sets), similarity, b.similarity, b.cells, func(int, int) {}) {
		if cluster == j {
			index[j] = len(index)
		}
		families[index[cluster]] = append(families[index[cluster]], j)
	}
	return families
}

func (in *instance) stepsOf(jobs ...int) (steps []int) {
	for _, j := range jobs {
		for s := in.first[j]; s < in.first[j+1]; s++ {
			steps = append(steps, s)
		}
	}
	return steps
}

func (b *board) transportFamilies() *plan {
	p := b.newPlan()
	for cell, jobs := range b.families() {
		b.transport(p, cell, b.stepsOf(jobs...))
	}
	return p
}

// transport assigns some open steps to a cell by the transportation model of
// section 5.3: at their linear costs, within the machines that are still to be had.
func (b *board) transport(p *plan, cell int, steps []int) {
	room := make([]float64, len(b.Types))
	for t := range room {
		room[t] = max(0, float64(b.maxCount[t]-p.held[b.cells+t])) + p.spare(cell, t)
	}
	left := slices.Clone(room)
	for _, s := range steps {
		c := b.steps[s].choices[b.cheapest(s)]
		left[c.Type] -= c.Need
	}
	const mostRows = 600
	if slices.Min(left) < 0 && len(steps) <= mostRows && b.solveTransport(p, cell, steps, room) {
		return
	}
	for _, s := range steps { // the cheapest type that has room, which is optimal if they all have
		best, choices := b.cheapest(s), b.steps[s].choices
		for k, c := range choices {
			if c.Need <= room[c.Type] && (choices[best].Need > room[choices[best].Type] || b.linear(c) < b.linear(choices[best])) {
				best = k
			}
		}
		room[choices[best].Type] -= choices[best].Need
		p.set(s, piece{int32(cell), int32(best), 1})
	}
}

func (b *board) solveTransport(p *plan, cell int, steps []int, room []float64) bool {
	model := &lp.Simplex{Spend: func(int) bool { return !b.stopped() }}
	for _, machines := range room {
		model.AddRow(lp.Row{Low: -lp.Inf, High: machines})
	}
	for range steps {
		model.AddRow(lp.Row{Low: 1, High: 1})
	}
	for i, s := range steps {
		for _, c := range b.steps[s].choices {
			model.AddColumn(b.linear(c), 0, 1, []lp.Term{{Index: c.Type, Value: c.Need}, {Index: len(room) + i, Value: 1}})
		}
	}
	if model.Solve() != lp.Optimal {
		return false
	}
	column := 0
	for _, s := range steps {
		var pieces []piece
		for k := range b.steps[s].choices {
			pieces, column = append(pieces, piece{int32(cell), int32(k), model.Value(column)}), column+1
		}
		p.set(s, b.cleaned(pieces)...)
	}
	return true
}

// cleaned makes the shares of a relaxation sum to 1 without crumbs, and under --whole-steps keeps the largest.
func (in *instance) cleaned(pieces []piece) []piece {
	if in.whole {
		largest := slices.MaxFunc(pieces, func(a, b piece) int { return cmp.Compare(a.share, b.share) })
		return []piece{{largest.cell, largest.choice, 1}}
	}
	pieces = slices.DeleteFunc(pieces, func(x piece) bool { return x.share < 1e-8 })
	sum := 0.0
	for _, x := range pieces {
		sum += x.share
	}
	for i := range pieces {
		pieces[i].share /= sum
	}
	return pieces
}

// burden orders plans: first by how far they break the limits, and then by cost.
type burden struct {
	excess int
	cost   float64
}

func (p *plan) burden() burden { return burden{p.excess, p.cost} }

func (a burden) less(b burden) bool {
	return cmp.Or(a.excess-b.excess, cmp.Compare(a.cost, b.cost)) < 0
}

var heaviest = burden{excess: math.MaxInt / 2}

// try returns the burden of a change, and takes it back.
func (p *plan) try(change func()) burden {
	keep := len(p.journal)
	change()
	after := p.burden()
	p.undo(keep)
	return after
}

// bestChoice returns the piece for a whole step in a cell that adds the least.
func (p *plan) bestChoice(s, cell int) (best piece, least burden) {
	least = heaviest
	for k := range p.steps[s].choices {
		x := piece{int32(cell), int32(k), 1}
		if after := p.try(func() { p.set(s, x) }); after.less(least) {
			best, least = x, after
		}
	}
	return best, least
}

func (p *plan) placeAnywhere(s int) {
	best, least := p.bestChoice(s, 0)
	for cell := 1; cell < p.cells; cell++ {
		if x, after := p.bestChoice(s, cell); after.less(least) {
			best, least = x, after
		}
	}
	p.replace(s, []piece{best})
}

// spread is our own start: the transportation heuristic, with the parts dealt in
// turn to as few cells as should hold them.
func (b *board) spread() *plan {
	p, need := b.newPlan(), 0.0
	for s, st := range b.steps {
		need += st.choices[b.cheapest(s)].Need
	}
	cells := min(b.cells, 1+int(1.2*need/float64(b.maxSize)))
	for cell := range cells {
		var jobs []int
		for j := cell; j < len(b.Jobs); j += cells {
			jobs = append(jobs, j)
		}
		b.transport(p, cell, b.stepsOf(jobs...))
	}
	p.commit()
	return p
}

// pooled puts all the work in one cell, where it takes the fewest machines.
func (b *board) pooled() *plan {
	p, steps := b.newPlan(), make([]int, len(b.steps))
	for s := range steps {
		steps[s] = s
	}
	b.transport(p, 0, steps)
	p.commit()
	return p
}

// partByPart builds a plan on the families. Once the search is stopped, the parts that are left take their cheapest types.
func (b *board) partByPart(assign func(p *plan, cell, job int)) *plan {
	p := b.newPlan()
	for cell, jobs := range b.families() {
		for _, j := range jobs {
			if b.stopped() {
				b.transport(p, cell, b.stepsOf(j))
			} else {
				assign(p, cell, j)
			}
			p.commit()
		}
	}
	return p
}

// incrementFamilies is MIH (section 5.5.2): it fixes next the operation that adds the least.
func (b *board) incrementFamilies() *plan {
	return b.partByPart(func(p *plan, cell, job int) {
		for open := b.stepsOf(job); len(open) > 0; {
			next, best, least := 0, piece{}, heaviest
			for i, s := range open {
				if x, after := p.bestChoice(s, cell); after.less(least) {
					next, best, least = i, x, after
				}
			}
			p.set(open[next], best)
			open = slices.Delete(open, next, next+1)
		}
	})
}

// greedyFamilies is GH (section 5.5.1). It compares a part's first-column solution
// with one match-solution for each first option, in which another row takes that
// type too if it is the cheaper once the visit is saved (theorem 5.1).
func (b *board) greedyFamilies() *plan {
	return b.partByPart(func(p *plan, cell, job int) {
		rows := b.rankedRows(job)
		apply := func(shared int) {
			for _, row := range rows {
				t := row.first
				if match := b.rowCost(job, row.steps, shared); match-b.visit(job, max(0, shared)) < b.rowCost(job, row.steps, t) {
					t = shared
				}
				for _, s := range row.steps {
					p.set(s, piece{int32(cell), int32(b.choiceOf(s, t)), 1})
				}
			}
		}
		best, least := -1, p.try(func() { apply(-1) })
		for _, row := range rows {
			if after := p.try(func() { apply(row.first) }); after.less(least) {
				best, least = row.first, after
			}
		}
		apply(best)
	})
}

// row is a row of GH's matrix: some steps, and their best type.
type row struct {
	steps    []int
	first    int
	fraction float64
}

// rankedRows combines the operations with the same first option whose last machines fit into one (theorem 5.2).
func (in *instance) rankedRows(job int) (rows []row) {
	for _, s := range in.stepsOf(job) {
		first := slices.MinFunc(in.steps[s].choices, func(a, b workload.Choice) int {
			return cmp.Compare(in.rowCost(job, []int{s}, a.Type), in.rowCost(job, []int{s}, b.Type))
		})
		_, fraction := math.Modf(first.Need)
		if i := slices.IndexFunc(rows, func(r row) bool { return r.first == first.Type && r.fraction+fraction <= 1 }); i >= 0 {
			rows[i].steps, rows[i].fraction = append(rows[i].steps, s), rows[i].fraction+fraction
		} else {
			rows = append(rows, row{[]int{s}, first.Type, fraction})
		}
	}
	return rows
}

// rowCost is the linearised cost of some steps on a type, with one visit. It is infinite if the type cannot do them.
func (in *instance) rowCost(job int, steps []int, t int) (cost float64) {
	for _, s := range steps {
		k := in.choiceOf(s, t)
		if k < 0 || in.maxCount[t] == 0 {
			return math.Inf(1)
		}
		cost += in.linear(in.steps[s].choices[k])
	}
	return cost + in.visit(job, t)
}

// choiceOf is -1 if the type cannot do the step.
func (in *instance) choiceOf(s, t int) int {
	for k, c := range in.steps[s].choices {
		if c.Type == t {
			return k
		}
	}
	return -1
}
