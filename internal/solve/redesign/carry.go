package redesign

import (
	"maps"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/solve"
)

// carry keeps the design's assignments if they still fit, and otherwise finds new ones on its machines.
func carry(request solve.Request, d design.Design) (design.Solution, error) {
	in, err := newInstance(request)
	if err != nil {
		return design.Solution{}, err
	}
	holdings, err := in.holdingsOf(d)
	if err != nil {
		return design.Solution{}, err
	}
	holdings = in.adapt(holdings)
	if len(d.Assignments) == 0 {
		holdings = in.withRequired(holdings)
		if in.isToday(holdings) { // which has a score even where it is overloaded
			return in.score(in.today), nil
		}
	}
	counted, err := in.assignAndCount(holdings, d.Assignments, true)
	if err != nil && len(d.Assignments) > 0 {
		counted, err = in.assignAndCount(holdings, d.Assignments, false)
	}
	if err != nil {
		return design.Solution{}, err
	}
	return in.score(counted), nil
}

func (in *instance) assignAndCount(holdings []design.Holding, assignments []design.Assignment, keep bool) (*tally, error) {
	d, err := in.assign(holdings, assignments, keep)
	if err != nil {
		return nil, err
	}
	return in.count(d)
}

// adapt brings an old design's machines into line with what the shop owns now. Types that are gone
// are dropped, and so are machines that are neither owned nor for sale. Shared types leave their
// cells. Owned machines that the design lacks stay where they stand today.
func (in *instance) adapt(old []design.Holding) []design.Holding {
	byType := make([][]design.Holding, len(in.types))
	for _, holding := range old {
		t, known := in.typeIndex[holding.Type]
		if !known {
			continue
		}
		if in.types[t].shared {
			holding.Cell = ""
		} else if holding.Cell == "" {
			continue
		}
		byType[t] = append(byType[t], holding)
	}
	var holdings []design.Holding
	for t := range in.types {
		holdings = append(holdings, in.types[t].adapt(byType[t])...)
	}
	return design.FromHoldings(holdings).Holdings(in.plant)
}

func (m *machineType) adapt(holdings []design.Holding) []design.Holding {
	missing := m.Owned() - totalsOf(holdings)[m.Name]
	for ; missing < 0 && !m.Price.Stated; missing++ {
		holdings[largest(holdings, m.Name)].Count--
	}
	for _, cell := range slices.Sorted(maps.Keys(m.seats)) {
		count := min(missing, m.seats[cell]-countIn(holdings, m.Name, cell))
		if count > 0 {
			holdings = append(holdings, design.Holding{Type: m.Name, Cell: cell, Count: count})
			missing -= count
		}
	}
	switch {
	case missing <= 0:
	case len(holdings) > 0:
		holdings[largest(holdings, m.Name)].Count += missing
	case m.shared:
		holdings = append(holdings, design.Holding{Type: m.Name, Count: missing})
	default:
		holdings = append(holdings, design.Holding{Type: m.Name, Cell: m.Name, Count: missing})
	}
	return holdings
}
