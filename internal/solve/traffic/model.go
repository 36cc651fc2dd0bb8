package traffic

// The textbook model, for other solvers to check a proof with (Grötschel and Wakabayashi, 1989). It
// is built from the tables, and shares nothing with exact.go. With s(i, j) = 1 where machines i and
// j are separated, it is
//
//	minimise Σ traffic(i, j)·s(i, j), so that s(i, j) ≤ s(i, k) + s(j, k) for every k,
//
// which makes being together transitive. A machine's cell then has n − Σ s(i, j) machines.

import (
	"fmt"
	"io"
	"slices"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve/lp"
	"github.com/cellwright/cellwright/internal/solve/rules"
)

// mostModelled keeps the model below two million rows, since it has about n³/2.
const mostModelled = 150

// The values of s(i, j).
const together, separated = 0, 1

// Model implements [solve.Modeller].
func (in *instance) Model() (io.WriterTo, error) {
	n := len(in.machines)
	if n > mostModelled {
		return nil, fault.New("the model of %d machines would have %d million rows", n, n*n*n/2_000_000).
			Fix("export plants of up to %d machines", mostModelled)
	}
	m := &pairModel{instance: in, index: plant.Index(in.machines)}
	m.addPairs()
	m.addTriangles()
	m.addRules()
	m.addSizes()
	if in.limitsMoves() {
		m.addMoves()
	}
	return &m.Model, nil
}

type pairModel struct {
	lp.Model
	instance *instance
	index    map[string]int
}

// pair is a term in s(i, j).
func (m *pairModel) pair(i, j int, coefficient float64) lp.Term {
	later, earlier := max(i, j), min(i, j)
	return lp.Term{Index: later*(later-1)/2 + earlier, Value: coefficient}
}

func (m *pairModel) addPairs() {
	for i, machine := range m.instance.machines {
		m.Notes = append(m.Notes, fmt.Sprintf("machine %d is %+.60q", i, machine))
		for j := range i {
			m.AddColumn(lp.Column{Name: fmt.Sprintf("s_%d_%d", j, i), High: 1, Integer: true})
		}
	}
	for move := range flow.Routed(m.instance.plant).Moves() {
		cost := m.pair(m.index[move.From.Machine], m.index[move.To.Machine], move.Traffic)
		m.Columns[cost.Index].Cost += cost.Value
	}
}

func (m *pairModel) addTriangles() {
	n := len(m.index)
	for i := range n {
		for j := range i {
			for k := range n {
				if k != i && k != j {
					m.AddRow(-lp.Inf, 0, m.pair(i, j, 1), m.pair(i, k, -1), m.pair(j, k, -1))
				}
			}
		}
	}
}

func (m *pairModel) require(a, b string, value float64) {
	if a != b {
		m.AddRow(value, value, m.pair(m.index[a], m.index[b], 1))
	}
}

func (m *pairModel) addRules() {
	var pins []plant.Rule
	for _, rule := range rules.OnCells(m.instance.plant) {
		switch rule.Kind {
		case plant.Together:
			m.require(rule.A, rule.B, together)
		case plant.Apart:
			m.require(rule.A, rule.B, separated)
		case plant.Shared:
			for _, other := range m.instance.machines {
				m.require(rule.A, other, separated)
			}
		case plant.Pin:
			pins = append(pins, rule)
		}
	}
	for i, pin := range pins {
		for _, other := range pins[:i] {
			if pin.B == other.B {
				m.require(pin.A, other.A, together)
			} else {
				m.require(pin.A, other.A, separated)
			}
		}
	}
}

// addSizes limits each machine's cell. It counts cells by f(i), which must be 1 where machine i is
// separated from all before it, and so is the first of its cell.
func (m *pairModel) addSizes() {
	in := m.instance
	n := len(m.index)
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
			earlier := slices.Clone(others[:i])
			m.AddRow(-lp.Inf, float64(i-1), append(earlier, lp.Term{Index: first, Value: -1})...)
			firsts = append(firsts, lp.Term{Index: first, Value: 1})
		}
	}
	if in.maxCells > 0 {
		m.AddRow(-lp.Inf, float64(in.maxCells), firsts...)
	}
}

// addMoves has k(i) be 1 where machine i stays. Two that stay are together just if they were.
func (m *pairModel) addMoves() {
	formerCell := m.instance.reference.MachineCells()
	var stays []lp.Term
	var seated []string
	for i, machine := range m.instance.machines {
		_, inCell := m.instance.units.Of(machine)
		_, wasInCell := formerCell[machine]
		if !inCell || !wasInCell {
			continue
		}
		column := m.AddColumn(lp.Column{Name: fmt.Sprint("k_", i), High: 1, Integer: true})
		stay := lp.Term{Index: column, Value: 1}
		for k, other := range seated {
			if formerCell[other] == formerCell[machine] {
				m.AddRow(-lp.Inf, 2, stay, stays[k], m.pair(i, m.index[other], 1))
			} else {
				m.AddRow(-lp.Inf, 1, stay, stays[k], m.pair(i, m.index[other], -1))
			}
		}
		stays = append(stays, stay)
		seated = append(seated, machine)
	}
	m.AddRow(float64(len(stays)-m.instance.maxMoves), lp.Inf, stays...)
}
