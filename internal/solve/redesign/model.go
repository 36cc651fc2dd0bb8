package redesign

// The integer programme has, for type t, cell c and step s:
//
//	n[t,c]      machines                     gone[t,c] ≥ today[t,c] − n[t,c]
//	x[s,t,c]    1 if the step is done there  bought[t] = Σ n[t,c] − owned[t]
//	trip[s,p]   ≥ (the step is in place p) − (the next step is in p)
//
// Each step is done once, where there is a machine, and in each scenario Σ need × x ≤ n. A switch for
// each cell says that it is in use, and one for each of today's large cells that it has gained a
// machine. The model is for other solvers: exact does not use it, so each checks the other.

import (
	"fmt"
	"io"
	"maps"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/solve/lp"
	"github.com/cellwright/cellwright/internal/solve/redesign/shop"
	"github.com/cellwright/cellwright/internal/solve/workload"
)

// mostModelColumns is about what a file of a few hundred megabytes holds, far beyond what any solver can prove.
const mostModelColumns = 1_000_000

type model struct {
	lp.Model
	*shop.Shop
	most     []int // by type, the machines that a good design can hold
	machines []int // by slot, the column of n
}

// Model implements [solve.Modeller].
func (in *instance) Model() (io.WriterTo, error) {
	m := &model{most: in.mostHeld()}
	cells := len(in.cells) + in.enoughNewCells(m.most)
	if float64(len(in.shop.Choices)+len(in.types))*float64(cells) > mostModelColumns {
		return nil, fault.New("a model of %d steps and %d cells is too large to write", in.steps, cells).
			Fix("give a lower --max-cells, or a smaller plant")
	}
	for _, link := range in.shop.Links {
		for _, t := range []int{link.A, link.B} {
			if m.most[t] > in.shop.Types[t].Least {
				return nil, fault.New("%s is in the from-to chart and can be bought, and a linear model cannot divide its trips", in.types[t].Name).
					Fix("give those trips as routings, or remove its price")
			}
		}
	}
	m.Shop = in.shop.WithCells(cells)
	m.Notes = []string{"n_T_C: machines of type T in cell C. x_S_T_C: step S is done there. Cell 0 is outside all cells."}
	for t, machine := range in.types {
		m.Notes = append(m.Notes, fmt.Sprintf("type %d is %q", t+1, machine.Name))
	}
	for cell, name := range in.cells {
		m.Notes = append(m.Notes, fmt.Sprintf("cell %d is %q", cell+1, name))
	}
	m.AddColumn(lp.Column{Name: "constant", Cost: m.Constant, Low: 1, High: 1})
	m.addMachines()
	m.addCells()
	m.addRules()
	m.addSteps()
	m.addLinks()
	return &m.Model, nil
}

// mostHeld limits each type's purchases by the budget and, where today's shop is an answer, by its cost.
func (in *instance) mostHeld() []int {
	spare := math.Inf(1)
	if in.todayIsAnswer() {
		spare = in.todayPlan.Objective - in.shop.Unavoidable()
	}
	most := make([]int, len(in.types))
	for t, machine := range in.shop.Types {
		limit := float64(machine.Most)
		if machine.Price > 0 {
			limit = min(limit, float64(machine.Least)+math.Ceil(min(spare, in.limits.Budget)/machine.Price))
		}
		if !machine.Outside {
			limit = min(limit, float64(machine.Owned+in.types[t].required)+float64(in.limits.CellsInUse)*float64(in.limits.CellSize))
		}
		most[t] = int(limit)
	}
	return most
}

// enoughNewCells is as many as some best design has. Unless a rule keeps types apart, two new cells
// that fit into one may as well be one, so all but one are more than half full.
func (in *instance) enoughNewCells(most []int) int {
	machines := 0
	for t, machine := range in.types {
		if !machine.shared {
			machines += most[t]
		}
	}
	if in.mostRivals() == 0 {
		machines = 1 + machines/(in.limits.CellSize/2+1)
	}
	return min(machines, in.limits.CellsInUse)
}

func term(column int, value float64) lp.Term { return lp.Term{Index: column, Value: value} }

func (m *model) addSwitch(format string, args ...any) int {
	return m.AddColumn(lp.Column{Name: fmt.Sprintf(format, args...), High: 1, Integer: true})
}

// cellsFor lists the cells in which a type may stand.
func (m *model) cellsFor(t int) []int {
	if m.Types[t].Outside {
		return []int{shop.Outside}
	}
	cells := make([]int, m.Cells)
	for cell := range cells {
		cells[cell] = cell
	}
	return cells
}

func (m *model) n(t, cell int) int { return m.machines[m.Slot(t, cell)] }

// mostIn is the upper bound of a slot's machines.
func (m *model) mostIn(t, cell int) float64 { return m.Columns[m.n(t, cell)].High }

func (m *model) addMachines() {
	m.machines = make([]int, m.Slots())
	var moves, outlay []lp.Term
	for t, machine := range m.Types {
		bought := m.AddColumn(lp.Column{
			Name: fmt.Sprintf("bought_%d", t+1),
			Cost: machine.Price,
			Low:  float64(machine.Least - machine.Owned),
			High: float64(m.most[t] - machine.Owned),
		})
		outlay = append(outlay, term(bought, machine.PriceOutlay))
		held := []lp.Term{term(bought, -1)}
		for _, cell := range m.cellsFor(t) {
			most := m.most[t]
			if cell != shop.Outside {
				most = min(most, max(m.CellSize, machine.UnchangedIn(cell)))
			}
			if machine.Pin != shop.Nowhere && machine.Pin != cell {
				most = 0
			}
			n := m.AddColumn(lp.Column{Name: fmt.Sprintf("n_%d_%d", t+1, cell+1), High: float64(most), Integer: true})
			if kept := machine.KeptIn(cell); kept > 0 {
				m.AddRow(float64(kept), lp.Inf, term(n, 1))
			}
			m.machines[m.Slot(t, cell)] = n
			held = append(held, term(n, 1))

			today := float64(machine.TodayIn(cell))
			if today == 0 {
				continue
			}
			column := lp.Column{Name: fmt.Sprintf("gone_%d_%d", t+1, cell+1), Cost: machine.Relocation, High: today}
			if machine.Fixed {
				column.High = 0
			}
			gone := m.AddColumn(column)
			m.AddRow(today, lp.Inf, term(gone, 1), term(n, 1))
			moves = append(moves, term(gone, 1))
			outlay = append(outlay, term(gone, machine.RelocationOutlay))
		}
		m.AddRow(float64(machine.Owned), float64(machine.Owned), held...)
	}
	if m.Moves < shop.Unlimited {
		m.AddRow(-lp.Inf, float64(m.Moves), moves...)
	}
	if m.HasBudget() {
		m.AddRow(-lp.Inf, m.Budget, outlay...)
	}
}

func (m *model) addCells() {
	var inUse []lp.Term
	for cell := range m.Cells {
		var size []lp.Term
		var unchanged, most float64
		for t := range m.Types {
			if !m.Types[t].Outside {
				size = append(size, term(m.n(t, cell), 1))
				unchanged += float64(m.Types[t].UnchangedIn(cell))
				most += m.mostIn(t, cell)
			}
		}
		limit := min(most, float64(m.CellSize))
		used := m.addSwitch("used_%d", cell+1)
		m.AddRow(-lp.Inf, 0, append(slices.Clip(size), term(used, -max(limit, unchanged)))...)
		if cell > m.Named {
			// New cells are alike, so they are used in order.
			m.AddRow(-lp.Inf, 0, term(used, 1), term(inUse[cell-1].Index, -1))
		}
		inUse = append(inUse, term(used, 1))
		if unchanged <= limit {
			continue
		}
		gained := m.addSwitch("gained_%d", cell+1)
		m.AddRow(-lp.Inf, unchanged, append(slices.Clip(size), term(gained, unchanged-limit))...)
		for t := range m.Types {
			if !m.Types[t].Outside {
				m.AddRow(-lp.Inf, float64(m.Types[t].UnchangedIn(cell)), term(m.n(t, cell), 1), term(gained, -limit))
			}
		}
	}
	if m.CellsInUse < m.Cells {
		m.AddRow(-lp.Inf, float64(m.CellsInUse), inUse...)
	}
}

func (m *model) addRules() {
	for cell := range m.Cells {
		present := make([]int, len(m.Types))
		for t, machine := range m.Types {
			if len(machine.Apart)+len(machine.Together) == 0 {
				continue
			}
			present[t] = m.addSwitch("has_%d_%d", t+1, cell+1)
			m.AddRow(-lp.Inf, 0, term(m.n(t, cell), 1), term(present[t], -m.mostIn(t, cell)))
			m.AddRow(0, lp.Inf, term(m.n(t, cell), 1), term(present[t], -1))
			for _, rival := range machine.Apart {
				if rival < t {
					m.AddRow(-lp.Inf, 1, term(present[t], 1), term(present[rival], 1))
				}
			}
			for _, partner := range machine.Together {
				if partner < t {
					m.AddRow(0, 0, term(present[t], 1), term(present[partner], -1))
				}
			}
		}
	}
}

func (m *model) addSteps() {
	loads := make([][]lp.Term, m.Slots()*m.Scenarios)
	for _, strand := range m.Strands {
		var before map[int][]int
		for step := strand.First; step < strand.End; step++ {
			here := m.addStep(step, loads)
			for _, place := range slices.Sorted(maps.Keys(before)) {
				trip := m.AddColumn(lp.Column{Name: fmt.Sprintf("trip_%d_%d", step, place+1), Cost: strand.Weight, High: 1})
				terms := []lp.Term{term(trip, 1)}
				for _, x := range before[place] {
					terms = append(terms, term(x, -1))
				}
				for _, x := range here[place] {
					terms = append(terms, term(x, 1))
				}
				m.AddRow(0, lp.Inf, terms...)
			}
			before = here
		}
	}
	for i, terms := range loads {
		if len(terms) > 0 {
			m.AddRow(-lp.Inf, 0, append(terms, term(m.machines[i/m.Scenarios], -1))...)
		}
	}
}

// addStep returns the step's columns by place, and adds them to the loads by slot and scenario.
func (m *model) addStep(step int, loads [][]lp.Term) map[int][]int {
	byPlace := map[int][]int{}
	var once []lp.Term
	for choice := m.Steps[step].First; choice < m.Steps[step].End; choice++ {
		t := m.Choices[choice].Type
		for _, cell := range m.cellsFor(t) {
			x := m.addSwitch("x_%d_%d_%d", step+1, t+1, cell+1)
			m.Columns[x].Cost = m.Choices[choice].Cost
			m.AddRow(-lp.Inf, 0, term(x, 1), term(m.n(t, cell), -1))
			once = append(once, term(x, 1))
			place := shop.Place(t, cell)
			byPlace[place] = append(byPlace[place], x)
			for scenario, need := range m.Need(choice) {
				if need > 0 {
					i := m.Slot(t, cell)*m.Scenarios + scenario
					loads[i] = append(loads[i], term(x, workload.Relaxed(need)))
				}
			}
		}
	}
	m.AddRow(1, 1, once...)
	return byPlace
}

// addLinks charges, in each cell, the share of a link's first type that exceeds that of its second.
func (m *model) addLinks() {
	for i, link := range m.Links {
		a, b := m.Types[link.A].Least, m.Types[link.B].Least
		if a == 0 || b == 0 {
			m.Columns[0].Cost += link.Weight
			continue
		}
		for cell := range m.Cells {
			crossing := m.AddColumn(lp.Column{Name: fmt.Sprintf("flow_%d_%d", i+1, cell+1), Cost: link.Weight, High: 1})
			m.AddRow(0, lp.Inf, term(crossing, 1), term(m.n(link.A, cell), -1/float64(a)), term(m.n(link.B, cell), 1/float64(b)))
		}
	}
}
