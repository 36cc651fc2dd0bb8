package equipment

// The integer programme is the dissertation's 3.8 to 3.14, with the visits of its IP2. For a step s,
// a part p, a cell c and a type t, x(s,c,t) is a share, n(c,t) a count, z(c) an open cell, w(p,c,t) the
// share that visits, and v(s,c) the share that enters the cell:
//
//	min  Σ running·x + Σ fixed·n + Σ cell·z + Σ visit·w + Σ move·v
//	     Σ_c,t x(s,c,t) = 1                         each step is done
//	     Σ_s need(s,t)·x(s,c,t) ≤ n(c,t)            its machines have the hours
//	     x(s,c,t) ≤ n(c,t)                          and there is at least one
//	     Σ_c n(c,t) ≤ max_count(t)
//	     Σ_t n(c,t) ≤ size·z(c)
//	     x(s,c,t) ≤ w(p,c,t)                        for the steps of p
//	     Σ_t x(s,c,t) − Σ_t x(s−1,c,t) ≤ v(s,c)
//
// Needs are those of [workload.Relaxed], so the model holds every design that the evaluator accepts.

import (
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/lp"
	"github.com/cellwright/cellwright/internal/solve/workload"
)

// Counts are branched on before shares, and cells before counts, since each decides much of the next.
const (
	countPriority = 1
	cellPriority  = 2
)

type model struct {
	lp.Model
	*instance
	cells  int
	lazy   []lp.Row    // rows that are many and seldom bind; each has an upper limit of 0
	shares [][]int     // the columns x, by step, then cell × choices + choice
	slots  []modelSlot // by cell × types + type
}

type modelSlot struct {
	place
	count    int       // the column n
	capacity int       // the row
	loads    []lp.Term // the columns x, with their relaxed needs
}

func term(index int, value float64) lp.Term { return lp.Term{Index: index, Value: value} }

// Model implements [solve.Modeller].
func (in *instance) Model() (io.WriterTo, error) {
	const mostCellsWritten, mostSharesWritten = 100, 2_000_000
	cells := in.enoughCells(math.Inf(1))
	if in.maxSize == unlimited && in.maxCells < unlimited {
		cells = in.maxCells
	}
	if cells > mostCellsWritten || cells*in.choiceCount() > mostSharesWritten {
		return nil, fault.New("a model of %d cells would be too large", cells).Fix("give a lower --max-cells")
	}
	m := in.newModel(cells, false)
	for t, machine := range in.Types {
		m.Notes = append(m.Notes, fmt.Sprintf("type %d is %+.60q", t, machine.Name))
	}
	m.Notes = append(m.Notes, "n_CELL_TYPE counts machines; x_STEP_CELL_TYPE is a share, with the steps in the order of parts")
	m.Rows = append(m.Rows, m.lazy...)
	return &m.Model, nil
}

// enoughCells is a number of cells with which some best design can do, given the cost of a known
// one. Two cells that fit into one can be joined at no loss, so any two hold more than one may.
func (in *instance) enoughCells(cost float64) int {
	if in.maxSize == unlimited {
		return 1
	}
	funds := in.fundsBeyondRunning(cost)
	cells := min(float64(in.maxCells), 2*in.mostMachines(funds)/float64(in.maxSize+1)+1)
	if in.cellCost > 0 {
		cells = min(cells, funds/in.cellCost+1)
	}
	if in.whole {
		cells = min(cells, float64(len(in.steps)))
	}
	return max(1, int(cells))
}

// fundsBeyondRunning is the most that a design within a cost can spend on machines and cells.
func (in *instance) fundsBeyondRunning(cost float64) float64 {
	running := 0.0
	for _, st := range in.steps {
		least := math.Inf(1)
		for _, c := range st.choices {
			least = min(least, c.Running)
		}
		running += least
	}
	return cost*(1+solve.ProofTolerance) - running // the margin outweighs the rounding of both
}

// mostMachines is the most that a design with no idle machine can have for the funds.
func (in *instance) mostMachines(funds float64) float64 {
	needs := make([]float64, len(in.Types))
	for _, st := range in.steps {
		for _, c := range st.choices {
			needs[c.Type] += c.Need
		}
	}
	machines, cheapest := 0.0, math.Inf(1)
	for t := range in.Types {
		// Without a max_count nothing limits how thinly a type is spread, unless steps are whole.
		most := float64(in.maxCount[t])
		if in.whole {
			most = min(most, needs[t]+float64(len(in.steps)))
		}
		machines += most
		cheapest = min(cheapest, in.fixedCost(t))
	}
	if cheapest > 0 {
		return min(machines, funds/cheapest+1)
	}
	return machines
}

// newModel has the given number of cells. A pooled one instead has one cell that
// stands for all, which relaxes the problem: it pays for as many as its machines fill.
func (in *instance) newModel(cells int, pooled bool) *model {
	m := &model{instance: in, cells: cells}
	for cell := range cells {
		for t := range in.Types {
			m.slots = append(m.slots, modelSlot{place: place{cell, t}})
		}
	}
	for s := range in.steps {
		m.addShares(s)
	}
	for i := range m.slots {
		m.addCount(&m.slots[i], pooled)
	}
	m.addMaxCounts()
	m.addCells(pooled)
	for job := range in.Jobs {
		m.addVisits(job)
	}
	for s := range in.steps {
		m.addMoves(s)
	}
	return m
}

func (m *model) slotsIn(cell int) []modelSlot { return m.slots[cell*len(m.Types):][:len(m.Types)] }

// sharesIn is a step's columns in a cell, by choice.
func (m *model) sharesIn(s, cell int) []int {
	choices := len(m.steps[s].choices)
	return m.shares[s][cell*choices:][:choices]
}

// addLazy adds Σ terms ≤ 0, for when it is needed.
func (m *model) addLazy(terms ...lp.Term) {
	m.lazy = append(m.lazy, lp.Row{Low: -lp.Inf, Terms: terms})
}

func (m *model) addShares(s int) {
	var columns []int
	var all []lp.Term
	for cell := range m.cells {
		for _, c := range m.steps[s].choices {
			x := m.AddColumn(lp.Column{Name: fmt.Sprintf("x_%d_%d_%d", s, cell, c.Type), Cost: c.Running, High: 1, Integer: m.whole})
			columns = append(columns, x)
			all = append(all, term(x, 1))
			loaded := &m.slotsIn(cell)[c.Type]
			loaded.loads = append(loaded.loads, term(x, workload.Relaxed(c.Need)))
		}
	}
	m.shares = append(m.shares, columns)
	m.AddRow(1, 1, all...)
}

func (m *model) addCount(at *modelSlot, pooled bool) {
	allWork := 0.0
	for _, load := range at.loads {
		allWork += load.Value
	}
	fewest, most := 0, min(m.maxCount[at.t], max(1, int(math.Ceil(allWork))))
	if !pooled {
		most = min(most, m.maxSize)
	}
	if m.given != nil {
		givenFewest, givenMost := m.givenCounts(at.cell, at.t)
		fewest = givenFewest
		most = max(fewest, min(most, givenMost))
	}
	at.count = m.AddColumn(lp.Column{
		Name:     fmt.Sprintf("n_%d_%d", at.cell, at.t),
		Cost:     m.fixedCost(at.t),
		Low:      float64(fewest),
		High:     float64(most),
		Integer:  true,
		Priority: countPriority,
	})
	at.capacity = len(m.Rows)
	m.AddRow(-lp.Inf, 0, append(slices.Clone(at.loads), term(at.count, -1))...)
	for _, load := range at.loads {
		if load.Value < 1 { // otherwise the capacity implies it
			m.addLazy(term(load.Index, 1), term(at.count, -1))
		}
	}
}

func (m *model) addMaxCounts() {
	for t, most := range m.maxCount {
		if most == unlimited || m.cells == 1 {
			continue
		}
		var all []lp.Term
		for cell := range m.cells {
			all = append(all, term(m.slotsIn(cell)[t].count, 1))
		}
		m.AddRow(-lp.Inf, float64(most), all...)
	}
}

// addCells limits and pays for the cells. Unless they are given, they come
// in order of size, which spares the search the same design under other numbers.
func (m *model) addCells(pooled bool) {
	for cell := range m.cells {
		most := 0.0
		for _, at := range m.slotsIn(cell) {
			most += m.Columns[at.count].High
		}
		open := lp.Column{Name: fmt.Sprint("z_", cell), Cost: m.cellCost, High: 1, Integer: true, Priority: cellPriority}
		if cell == 0 || m.cellCost == 0 {
			open.Low = 1
		}
		if pooled {
			open.High = max(1, min(float64(m.maxCells), math.Ceil(most/float64(m.maxSize))))
		}
		z := m.AddColumn(open)
		m.AddRow(-lp.Inf, 0, append(m.size(cell, 1), term(z, -min(most, float64(m.maxSize))))...)
		if cell > 0 && m.given == nil {
			m.AddRow(0, lp.Inf, append(m.size(cell, -1), m.size(cell-1, 1)...)...)
		}
	}
}

// size is a cell's machines, times a sign.
func (m *model) size(cell int, sign float64) (terms []lp.Term) {
	for _, at := range m.slotsIn(cell) {
		terms = append(terms, term(at.count, sign))
	}
	return terms
}

// addVisits charges a visit to the share itself where only one of the part's steps can use the type.
func (m *model) addVisits(job int) {
	if !m.hasVisits[job] {
		return
	}
	type use struct{ step, choice int }
	uses := map[int][]use{}
	var types []int
	for _, s := range m.stepsOf(job) {
		for k, c := range m.steps[s].choices {
			if c.visit > 0 {
				types = append(types, c.Type)
				uses[c.Type] = append(uses[c.Type], use{s, k})
			}
		}
	}
	slices.Sort(types)
	types = slices.Compact(types)
	for cell := range m.cells {
		for _, t := range types {
			first := uses[t][0]
			cost := m.steps[first.step].choices[first.choice].visit
			if len(uses[t]) == 1 {
				m.Columns[m.sharesIn(first.step, cell)[first.choice]].Cost += cost
				continue
			}
			w := m.AddColumn(lp.Column{Name: fmt.Sprintf("w_%d_%d_%d", job, cell, t), Cost: cost, High: 1})
			for _, u := range uses[t] {
				m.addLazy(term(m.sharesIn(u.step, cell)[u.choice], 1), term(w, -1))
			}
		}
	}
}

func (m *model) addMoves(s int) {
	if m.cells == 1 || m.steps[s].moveCost == 0 {
		return
	}
	for cell := range m.cells {
		v := m.AddColumn(lp.Column{Name: fmt.Sprintf("v_%d_%d", s, cell), Cost: m.steps[s].moveCost, High: 1})
		terms := []lp.Term{term(v, -1)}
		for _, x := range m.sharesIn(s, cell) {
			terms = append(terms, term(x, 1))
		}
		for _, x := range m.sharesIn(s-1, cell) {
			terms = append(terms, term(x, -1))
		}
		m.addLazy(terms...)
	}
}

// plan reads the shares of a solution, and buys the machines that they need.
func (m *model) plan(x []float64, in *instance) *plan {
	p := in.newPlan()
	var pieces []piece
	for s := range m.steps {
		pieces = pieces[:0]
		for cell := range m.cells {
			for k, column := range m.sharesIn(s, cell) {
				if x[column] > 0 {
					pieces = append(pieces, piece{int32(cell), int32(k), x[column]})
				}
			}
		}
		p.pieces[s] = append(p.pieces[s], m.cleaned(pieces)...)
	}
	p.recompute(0)
	return p
}

func (m *model) costOf(x []float64) (cost float64) {
	for j, c := range m.Columns {
		cost += c.Cost * x[j]
	}
	return cost
}
