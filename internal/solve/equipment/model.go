package equipment

import (
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/solve/lp"
	"github.com/cellwright/cellwright/internal/solve/workload"
)

// model is the integer programme: the dissertation's 3.8 to 3.14, with the visits of its IP2.
type model struct {
	lp.Model
	*instance
	cells    int
	lazy     []lp.Row // rows that are many and mostly slack
	shares   [][]int  // by step, then cell × choices + choice
	machines []int    // by slot
	terms    [][]load // by slot
}

// load is a share's column, and the machines that all of it would take.
type load struct {
	column int
	need   float64
}

func term(column int, value float64) lp.Term { return lp.Term{Index: column, Value: value} }

// Model implements [solve.Modeller].
func (in *instance) Model() (io.WriterTo, error) {
	cells := in.enoughCells(math.Inf(1))
	if in.maxSize == unlimited && in.maxCells < unlimited {
		cells = in.maxCells
	}
	const mostCells, mostShares = 100, 2_000_000
	if cells > mostCells || cells*in.choiceCount() > mostShares {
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

func (in *instance) choiceCount() (count int) {
	for _, st := range in.steps {
		count += len(st.choices)
	}
	return count
}

// enoughCells is a number of cells with which some best design can do, given the
// cost of a known one. Two cells that fit into one can be joined at no loss.
func (in *instance) enoughCells(cost float64) int {
	needs, cheapest, machines := make([]float64, len(in.Types)), math.Inf(1), 0.0
	for _, st := range in.steps {
		running := math.Inf(1)
		for _, c := range st.choices {
			needs[c.Type], running = needs[c.Type]+c.Need, min(running, c.Running)
		}
		cost -= running
	}
	for t := range in.Types {
		// Without a max_count nothing limits how thinly a type is spread, unless steps are whole.
		most := float64(in.maxCount[t])
		if in.whole {
			most = min(most, needs[t]+float64(len(in.steps)))
		}
		machines, cheapest = machines+most, min(cheapest, in.fixedCost(t))
	}
	if cheapest > 0 {
		machines = min(machines, cost/cheapest+1)
	}
	cells := min(float64(in.maxCells), 2*machines/float64(in.maxSize+1)+1)
	if in.cellCost > 0 {
		cells = min(cells, cost/in.cellCost+1)
	}
	if in.whole {
		cells = min(cells, float64(len(in.steps)))
	}
	if in.maxSize == unlimited {
		return 1
	}
	return max(1, int(cells))
}

// newModel has the given number of cells. A pooled one instead has one cell that
// stands for all, which relaxes the problem: it pays for as many as its machines fill.
func (in *instance) newModel(cells int, pooled bool) *model {
	m := &model{instance: in, cells: cells, terms: make([][]load, cells*len(in.Types))}
	for s, st := range in.steps {
		var all []lp.Term
		m.shares = append(m.shares, nil)
		for cell := range cells {
			for _, c := range st.choices {
				x := m.AddColumn(lp.Column{Name: fmt.Sprintf("x_%d_%d_%d", s, cell, c.Type), Cost: c.Running, High: 1, Integer: in.whole})
				slot := cell*len(in.Types) + c.Type
				m.shares[s], all, m.terms[slot] = append(m.shares[s], x), append(all, term(x, 1)), append(m.terms[slot], load{x, c.Need})
			}
		}
		m.AddRow(1, 1, all...)
	}
	m.addMachines(pooled)
	m.addCells(pooled)
	for job := range in.Jobs {
		for cell := range cells {
			m.addVisits(job, cell)
		}
	}
	m.addMoves()
	return m
}

func (m *model) addMachines(pooled bool) {
	types := len(m.Types)
	for slot, loads := range m.terms {
		t, total := slot%types, 0.0
		capacity := make([]lp.Term, 0, len(loads)+1)
		for _, l := range loads {
			capacity, total = append(capacity, term(l.column, l.need)), total+l.need
		}
		column := lp.Column{Name: fmt.Sprintf("n_%d_%d", slot/types, t), Cost: m.fixedCost(t), Integer: true, Priority: 1}
		if column.High = float64(min(m.maxCount[t], workload.Machines(total))); !pooled {
			column.High = min(column.High, float64(m.maxSize))
		}
		if m.floor != nil {
			column.Low = float64(m.floor[slot])
			column.High = max(column.Low, min(column.High, float64(m.ceiling[slot])))
		}
		n := m.AddColumn(column)
		m.machines = append(m.machines, n)
		m.AddRow(-lp.Inf, 0, append(capacity, term(n, -1))...)
		for _, l := range loads {
			if l.need < 1 {
				m.lazy = append(m.lazy, lp.Row{Low: -lp.Inf, Terms: []lp.Term{term(l.column, 1), term(n, -1)}})
			}
		}
	}
	for t := 0; t < types && m.cells > 1; t++ {
		var all []lp.Term
		for cell := range m.cells {
			all = append(all, term(m.machines[cell*types+t], 1))
		}
		if m.maxCount[t] < unlimited {
			m.AddRow(-lp.Inf, float64(m.maxCount[t]), all...)
		}
	}
}

// addCells limits and pays for the cells. Unless they are given, they come in order of size.
func (m *model) addCells(pooled bool) {
	var previous []lp.Term
	for cell := range m.cells {
		open := lp.Column{Name: fmt.Sprint("z_", cell), Cost: m.cellCost, High: 1, Integer: true, Priority: 2}
		if cell == 0 || m.cellCost == 0 {
			open.Low = 1
		}
		var held, order []lp.Term
		most := 0.0
		for _, n := range m.machines[cell*len(m.Types):][:len(m.Types)] {
			held, order, most = append(held, term(n, 1)), append(order, term(n, -1)), most+m.Columns[n].High
		}
		if pooled {
			open.High = max(1, min(float64(m.maxCells), math.Ceil(most/float64(m.maxSize))))
		}
		m.AddRow(-lp.Inf, 0, append(slices.Clone(held), term(m.AddColumn(open), -min(most, float64(m.maxSize))))...)
		if previous != nil && m.floor == nil {
			m.AddRow(0, lp.Inf, append(order, previous...)...)
		}
		previous = held
	}
}

func (m *model) addVisits(job, cell int) {
	for t, cost := range m.visitCost[job] {
		var shares []int
		for _, s := range m.stepsOf(job) {
			if k := m.choiceOf(s, t); k >= 0 {
				shares = append(shares, m.shares[s][cell*len(m.steps[s].choices)+k])
			}
		}
		if len(shares) == 1 {
			m.Columns[shares[0]].Cost += cost
		} else if len(shares) > 1 && cost > 0 {
			w := m.AddColumn(lp.Column{Name: fmt.Sprintf("w_%d_%d_%d", job, cell, t), Cost: cost, High: 1})
			for _, x := range shares {
				m.lazy = append(m.lazy, lp.Row{Low: -lp.Inf, Terms: []lp.Term{term(x, 1), term(w, -1)}})
			}
		}
	}
}

func (m *model) addMoves() {
	for s, st := range m.steps {
		for cell := 0; cell < m.cells && m.cells > 1 && st.toll > 0; cell++ {
			terms := []lp.Term{term(m.AddColumn(lp.Column{Name: fmt.Sprintf("v_%d_%d", s, cell), Cost: st.toll, High: 1}), -1)}
			for back, sign := range []float64{1, -1} {
				choices := len(m.steps[s-back].choices)
				for _, x := range m.shares[s-back][cell*choices:][:choices] {
					terms = append(terms, term(x, sign))
				}
			}
			m.lazy = append(m.lazy, lp.Row{Low: -lp.Inf, Terms: terms})
		}
	}
}
