package shop

// Repair is for routes that were good before a few machines moved, and for someone who is waiting. Where Settle
// negotiates over many sweeps, it asks each strand of an overloaded slot once what leaving would cost it, and
// sends those away that lose least for each hour that they free. This is the regret rule for the generalised
// assignment problem (Martello and Toth, 1981), applied to the overloaded slots alone.

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
)

const (
	// prohibitiveMarkup makes even a sliver of overload dearer than any detour.
	prohibitiveMarkup = 1e6
	// repairRounds is how often the slots are gone through. A strand that leaves one may make room in another.
	repairRounds = 3
)

// Repair removes the overloads if it can, takes what savings are then left, and reports whether the plan fits.
// It is deterministic.
func (p *Plan) Repair() bool {
	p.Forbid()
	p.markup = slices.Repeat([]float64{prohibitiveMarkup}, p.Slots())
	for round := 0; round < repairRounds && !p.Fits(); round++ {
		for t := range p.Types {
			for _, cell := range p.where[t] {
				if p.excess[p.Slot(t, cell)] > 0 && p.HasAlternative(t) {
					p.evict(t, cell)
				}
			}
		}
	}
	p.markup = nil
	if p.Fits() {
		p.improve()
	}
	return p.Fits()
}

// evict routes the strands of an overloaded slot again until it fits, by the least regret.
func (p *Plan) evict(t, cell int) {
	type leaver struct {
		strand int32
		regret float64 // for each machine's worth of load that it frees
	}
	var leavers []leaver
	for _, k := range p.Visitors[t] {
		if !p.Uses(k, t, cell) {
			continue
		}
		cost, load := p.cost[k], p.Peak(t, cell)
		p.Begin()
		p.Reroute([]int32{k}, math.Inf(1))
		if freed := load - p.Peak(t, cell); freed > solve.RoundingTolerance*load {
			leavers = append(leavers, leaver{strand: k, regret: (p.cost[k] - cost) / freed})
		}
		p.Undo()
	}
	slices.SortStableFunc(leavers, func(a, b leaver) int { return cmp.Compare(a.regret, b.regret) })
	for _, next := range leavers {
		if p.excess[p.Slot(t, cell)] == 0 {
			return
		}
		p.Begin()
		p.Reroute([]int32{next.strand}, math.Inf(1))
	}
}
