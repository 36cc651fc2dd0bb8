package redesign

import (
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/solve/redesign/anneal"
	"github.com/cellwright/cellwright/internal/solve/redesign/shop"
)

// route finds the assignments. If it finds none that fit, it returns some that do not, whose
// overload the evaluator then names.
func (in *instance) route(n numbered, moves int) (design.Design, error) {
	plan := shop.NewPlan(in.shop.WithCells(len(n.cells)))
	if step := plan.Load(n.stocks, n.picks); step >= 0 {
		return design.Design{}, &Misfit{Machine: in.types[in.shop.ChoicesOf(step)[0].Type].Name}
	}
	anneal.Route(plan, moves)
	return in.name(plan.Solution(), n.cellName), nil
}

func (in *instance) isToday(holdings []design.Holding) bool {
	differs := func(h design.Holding) bool { return in.today.held[in.typeIndex[h.Type]][h.Cell] != h.Count }
	return len(holdings) == len(in.today.holdings) && !slices.ContainsFunc(holdings, differs)
}

// withShared adds the shared types that are not held, as today's shop has them.
func (in *instance) withShared(holdings []design.Holding) []design.Holding {
	holdings = slices.Clone(holdings)
	for _, today := range in.today.holdings {
		if today.Cell == "" && !slices.ContainsFunc(holdings, func(h design.Holding) bool { return h.Type == today.Type }) {
			holdings = append(holdings, today)
		}
	}
	return holdings
}

// Complete implements [solve.Completer]. Shared machines may be left out, and so may the count of a
// type in one of its cells, which then holds the rest of those owned. Unless the design gives every
// step to a machine that it has, a short search assigns them.
func (in *instance) Complete(d design.Design) (design.Design, error) {
	holdings, err := in.holdingsOf(d)
	if err != nil {
		return d, err
	}
	holdings = in.withShared(holdings)
	for _, holding := range holdings {
		if err := in.checkHolding(holding); err != nil {
			return d, err
		}
	}
	if len(d.Assignments) == 0 {
		holdings = in.withRequired(holdings)
	}
	if err := in.countMachines(&tally{holdings: holdings}); err != nil {
		return d, err
	}
	for _, a := range d.Assignments {
		if err := in.checkStep(a); err != nil {
			return d, err
		}
	}
	return in.assign(holdings, d.Assignments, true)
}

// assign makes a design of some holdings. If the assignments are complete, and are to be kept, it keeps them.
func (in *instance) assign(holdings []design.Holding, assignments []design.Assignment, keep bool) (design.Design, error) {
	n := in.number(holdings, assignments)
	switch {
	case keep && n.complete && len(assignments) > 0:
		return in.name(&shop.Solution{Holding: n.stocks, Picks: n.picks}, n.cellName), nil
	case in.isToday(holdings):
		return in.today.design, nil
	default:
		return in.route(n, shortSearch)
	}
}

// holdingsOf reads a design whose cells may lack names, and whose machines may lack counts.
func (in *instance) holdingsOf(d design.Design) ([]design.Holding, error) {
	d.Cells = slices.DeleteFunc(slices.Clone(d.Cells), func(c design.Cell) bool { return len(c.Machines) == 0 })
	in.nameNewCells(d)
	if err := d.CheckNames(); err != nil {
		return nil, err
	}
	uncounted := map[design.Holding]bool{}
	note := func(cell string, names []string, counts map[string]int) {
		for _, name := range names {
			if _, stated := counts[name]; !stated {
				uncounted[design.Holding{Type: name, Cell: cell}] = true
			}
		}
	}
	for _, cell := range d.Cells {
		note(cell.Name, cell.Machines, cell.Equipment)
	}
	note("", d.Shared, d.SharedEquipment)

	holdings := d.Holdings(in.plant)
	totals := totalsOf(holdings)
	open := map[string][]int{}
	for i, holding := range holdings {
		if uncounted[design.Holding{Type: holding.Type, Cell: holding.Cell}] {
			open[holding.Type] = append(open[holding.Type], i)
		}
	}
	for name, rows := range open {
		if len(rows) == 1 {
			holdings[rows[0]].Count += max(0, in.plant.Machine(name).Owned()-totals[name])
		}
	}
	return slices.DeleteFunc(holdings, func(h design.Holding) bool { return h.Count == 0 }), nil
}

func totalsOf(holdings []design.Holding) map[string]int {
	totals := map[string]int{}
	for _, holding := range holdings {
		totals[holding.Type] += holding.Count
	}
	return totals
}

// largest finds the holding with most machines of a type, or returns -1.
func largest(holdings []design.Holding, name string) int {
	found := -1
	for i, holding := range holdings {
		if holding.Type == name && (found < 0 || holding.Count > holdings[found].Count) {
			found = i
		}
	}
	return found
}

// withRequired adds what today's shop must buy to a design that places just the machines owned.
func (in *instance) withRequired(holdings []design.Holding) []design.Holding {
	totals := totalsOf(holdings)
	for _, machine := range in.types {
		if machine.required > machine.forced && in.buysAny(totals) {
			// The design has made its own choice among the options.
			continue
		}
		if machine.required == 0 || totals[machine.Name] != machine.Owned() {
			continue
		}
		purchase := design.Holding{Type: machine.Name, Cell: machine.mainCell(), Count: machine.required}
		most := largest(holdings, machine.Name)
		switch {
		case most >= 0 && holdings[most].Count > countIn(holdings, machine.Name, purchase.Cell):
			purchase.Cell = holdings[most].Cell
		case !in.hasToday && !machine.shared:
			purchase.Cell = machine.Name
		}
		holdings = append(holdings, purchase)
	}
	return design.FromHoldings(holdings).Holdings(in.plant)
}

func (in *instance) buysAny(totals map[string]int) bool {
	return slices.ContainsFunc(in.types, func(m machineType) bool { return totals[m.Name] > m.Owned()+m.forced })
}

func countIn(holdings []design.Holding, name, cell string) int {
	for _, holding := range holdings {
		if holding.Type == name && holding.Cell == cell {
			return holding.Count
		}
	}
	return 0
}
