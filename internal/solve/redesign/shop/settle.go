package shop

// Routing within capacity is a generalised assignment problem. It is solved here by negotiation
// (McMurchie and Ebeling, 1995): an overload is cheap at first, and grows dearer in each slot for
// as long as it lasts there. The strands that lose least by leaving are the first to go, and they
// may in turn displace others that lose still less.

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
)

const (
	openingMarkup = 0.02 // of a type's pressure: hardly any strand leaves for so little
	gentleRise    = 1.3  // a sweep, while the order in which strands leave still matters
	steepRise     = 3    // afterwards, when only fitting does
	gentleSweeps  = 30   // by which an overload costs fifty times the pressure
	mostSweeps    = 200
	mostPasses    = 4 // of improvement; later ones find next to nothing
)

// Settle routes strands again until no slot is overloaded, then takes what savings are left, and
// reports whether the plan fits. It is deterministic, and leaves the penalties at [Plan.Forbid].
func (p *Plan) Settle() bool {
	if !p.Fits() {
		p.negotiate()
	}
	p.Forbid()
	if p.Fits() {
		p.improve()
	}
	p.Refresh()
	return p.Fits()
}

// Forbid makes any overload cost more than a route can save.
func (p *Plan) Forbid() {
	dearest := 0.0
	for _, strand := range p.Strands {
		stake := 0.0
		for step := strand.First; step < strand.End; step++ {
			stake += p.stake(strand, step)
		}
		dearest = max(dearest, stake)
	}
	for t := range p.Types {
		p.SetPenalty(t, max(2*dearest, p.Pressure[t]), 1)
	}
}

func (p *Plan) negotiate() {
	p.markup = slices.Repeat([]float64{openingMarkup}, p.Slots())
	for t := range p.Types {
		p.SetPenalty(t, p.Pressure[t], 0)
	}
	rng := solve.RNG(1)
	for sweep := 0; sweep < mostSweeps && !p.Fits(); sweep++ {
		for t := range p.Types {
			for _, cell := range p.where[t] {
				slot := p.Slot(t, cell)
				if p.excess[slot] == 0 {
					continue
				}
				if sweep < gentleSweeps {
					p.relieve(t, cell, 0)
					p.markup[slot] *= gentleRise
				} else {
					// Starting anywhere in the list breaks the cycles of a tight packing.
					p.relieve(t, cell, rng.Below(len(p.Visitors[t])))
					p.markup[slot] *= steepRise
				}
			}
		}
	}
	p.markup = nil
}

// relieve routes again the strands of an overloaded slot until it fits, those first that have
// least to lose, after skipping some.
func (p *Plan) relieve(t, cell, skip int) {
	visitors := p.Visitors[t]
	slot := p.Slot(t, cell)
	for i := 0; i < len(visitors) && p.excess[slot] > 0; i++ {
		k := visitors[len(visitors)-1-(i+skip)%len(visitors)]
		if p.Uses(k, t, cell) {
			p.lift(int(k))
			p.route(int(k))
			p.place(int(k))
		}
	}
}

// improve gives each detoured strand a cheaper route if there is room for it.
func (p *Plan) improve() {
	for range mostPasses {
		improved := false
		for k := range int32(len(p.Strands)) {
			if p.Detoured(k) && p.tryRoutes([]int32{k}, p.routeCost([]int32{k})*(1-solve.RoundingTolerance)) {
				improved = true
			}
		}
		if !improved {
			return
		}
	}
}

// tryRoutes routes strands again, and keeps the result if it fits and they cost at most so much.
func (p *Plan) tryRoutes(strands []int32, most float64) bool {
	p.Begin()
	p.Reroute(strands, math.Inf(1))
	if p.Fits() && p.routeCost(strands) <= most {
		return true
	}
	p.Undo()
	return false
}

func (p *Plan) routeCost(strands []int32) float64 {
	cost := 0.0
	for _, k := range strands {
		cost += p.cost[k]
	}
	return cost
}
