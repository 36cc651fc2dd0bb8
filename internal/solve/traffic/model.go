package traffic

import (
	"fmt"
	"io"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve/lp"
)

// Model implements [solve.Modeller]. It is the textbook model, built from the
// tables and sharing nothing with exact: s_i_j is 1 where machines i and j are separated.
func (in *instance) Model() (io.WriterTo, error) {
	const mostMachines = 150
	n := len(in.machines)
	if n > mostMachines {
		return nil, fault.New("the model of %d machines would have %d million rows", n, n*n*n/2_000_000).Fix("export plants of up to %d machines", mostMachines)
	}
	m := &pairModel{instance: in, index: plant.Index(in.machines)}
	for i, machine := range in.machines {
		m.Notes = append(m.Notes, fmt.Sprintf("machine %d is %+.60q", i, machine))
		for j := range i {
			m.AddColumn(lp.Column{Name: fmt.Sprintf("s_%d_%d", j, i), High: 1, Integer: true})
		}
	}
	for move := range flow.Routed(in.plant).Moves() {
		m.Columns[m.pair(m.index[move.From.Machine], m.index[move.To.Machine], 0).Index].Cost += move.Traffic
	}
	for i := range n {
		for j := range i {
			for k := range n {
				if k != i && k != j {
					m.AddRow(-lp.Inf, 0, m.pair(i, j, 1), m.pair(i, k, -1), m.pair(j, k, -1))
				}
			}
		}
	}
	m.addRules()
	m.addSizes()
	if in.maxMoves >= 0 {
		m.addMoves()
	}
	return &m.Model, nil
}

type pairModel struct {
	lp.Model
	instance *instance
	index    map[string]int
}

func (m *pairModel) pair(i, j int, coefficient float64) lp.Term {
	i, j = max(i, j), min(i, j)
	return lp.Term{Index: i*(i-1)/2 + j, Value: coefficient}
}

func (m *pairModel) addRules() {
	require := func(a, b string, separated float64) {
		if a != b {
			m.AddRow(separated, separated, m.pair(m.index[a], m.index[b], 1))
		}
	}
	for _, rule := range m.instance.plant.Rules {
		switch rule.Kind {
		case plant.Together:
			require(rule.A, rule.B, 0)
		case plant.Apart:
			require(rule.A, rule.B, 1)
		case plant.Shared:
			for _, other := range m.instance.machines {
				require(rule.A, other, 1)
			}
		case plant.Pin:
			for _, other := range m.instance.plant.Rules {
				if other.Kind == plant.Pin && other.B == rule.B {
					require(rule.A, other.A, 0)
				} else if other.Kind == plant.Pin {
					require(rule.A, other.A, 1)
				}
			}
		}
	}
}

// addSizes counts cells by f_i, which is 1 where i is the first machine of its cell.
func (m *pairModel) addSizes() {
	in, n := m.instance, len(m.index)
	var firsts []lp.Term
	for i, machine := range in.machines {
		if _, inCell := in.units.Of(machine); !inCell {
			continue
		}
		var others []lp.Term
		for j := range n {
			if j != i {
				others = append(others, m.pair(i, j, 1))
			}
		}
		m.AddRow(float64(n-in.limit()), float64(n-in.minSize), others...)
		if in.maxCells > 0 {
			first := m.AddColumn(lp.Column{Name: fmt.Sprint("f_", i), High: 1})
			m.AddRow(-lp.Inf, float64(i-1), append(others[:i:i], lp.Term{Index: first, Value: -1})...)
			firsts = append(firsts, lp.Term{Index: first, Value: 1})
		}
	}
	if in.maxCells > 0 {
		m.AddRow(-lp.Inf, float64(in.maxCells), firsts...)
	}
}

// addMoves has k_i be 1 where machine i stays. Two that stay are together just if they were.
func (m *pairModel) addMoves() {
	was := m.instance.reference.MachineCells()
	var stays []lp.Term
	var machines []string
	for i, machine := range m.instance.machines {
		_, inCell := m.instance.units.Of(machine)
		if _, known := was[machine]; !known || !inCell {
			continue
		}
		stay := lp.Term{Index: m.AddColumn(lp.Column{Name: fmt.Sprint("k_", i), High: 1, Integer: true}), Value: 1}
		for k, other := range machines {
			if was[other] == was[machine] {
				m.AddRow(-lp.Inf, 2, stay, stays[k], m.pair(i, m.index[other], 1))
			} else {
				m.AddRow(-lp.Inf, 1, stay, stays[k], m.pair(i, m.index[other], -1))
			}
		}
		stays, machines = append(stays, stay), append(machines, machine)
	}
	m.AddRow(float64(len(stays)-m.instance.maxMoves), lp.Inf, stays...)
}
