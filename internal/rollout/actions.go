package rollout

import (
	"slices"

	"github.com/cellwright/cellwright/internal/design"
)

// action moves or buys one machine.
type action struct {
	machine  string
	from, to string
	purchase bool
	effort
}

// actionsOf lists all that a design does to today's shop.
func actionsOf(target *design.Solution) []action {
	var actions []action
	for _, r := range target.Relocations {
		one := action{machine: r.Machine, from: r.From, to: r.To, effort: effort{cost: r.Cost / float64(r.Count), moves: 1}}
		actions = append(actions, slices.Repeat([]action{one}, r.Count)...)
	}
	for _, p := range target.Purchases {
		one := action{machine: p.Machine, to: p.Cell, purchase: true, effort: effort{cost: p.Cost / float64(p.Count)}}
		actions = append(actions, slices.Repeat([]action{one}, p.Count)...)
	}
	return actions
}

// holdingsAfter undoes, in a design's holdings, the actions that are not done.
func holdingsAfter(target []design.Holding, actions []action, done []bool) []design.Holding {
	holdings := slices.Clone(target)
	add := func(machine, cell string, count int) {
		i := slices.IndexFunc(holdings, func(h design.Holding) bool { return h.Type == machine && h.Cell == cell })
		if i < 0 {
			holdings = append(holdings, design.Holding{Type: machine, Cell: cell, Count: count})
			return
		}
		holdings[i].Count += count
	}
	for i, a := range actions {
		if done[i] {
			continue
		}
		add(a.machine, a.to, -1)
		if !a.purchase {
			add(a.machine, a.from, 1)
		}
	}
	return slices.DeleteFunc(holdings, func(h design.Holding) bool { return h.Count == 0 })
}

// record adds an action to a phase, and joins it to its like.
func (p *Phase) record(a action) {
	p.Outlay += a.cost
	if a.purchase {
		last := len(p.Purchases) - 1
		if last < 0 || p.Purchases[last].Machine != a.machine || p.Purchases[last].Cell != a.to {
			p.Purchases = append(p.Purchases, design.Purchase{Machine: a.machine, Cell: a.to})
			last++
		}
		p.Purchases[last].Count++
		p.Purchases[last].Cost += a.cost
		return
	}
	last := len(p.Relocations) - 1
	if last < 0 || p.Relocations[last].Machine != a.machine || p.Relocations[last].From != a.from || p.Relocations[last].To != a.to {
		p.Relocations = append(p.Relocations, design.Relocation{Machine: a.machine, From: a.from, To: a.to})
		last++
	}
	p.Relocations[last].Count++
	p.Relocations[last].Cost += a.cost
}
