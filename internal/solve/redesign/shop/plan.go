package shop

import (
	"math"
	"slices"
)

// Plan is a holding with every strand routed, which a search changes in place. It may overload
// slots, at a price: a slot's excess is its worst load less its machines, and costs
// Penalty × (excess + Surcharge) while it is positive.
//
// Changes are made between [Plan.Begin] and either the next Begin or [Plan.Undo].
type Plan struct {
	*Holding

	// Change is what the cost, with the penalties, has gained since [Plan.Begin].
	Change float64

	picks  []Pick
	slots  []int32   // of the picks
	cost   []float64 // by strand
	lifted []bool    // by strand: its steps are on no machine

	load       []float64 // by slot and then scenario
	excess     []float64 // by slot, with the surcharge
	overloaded int       // slots
	penalty    []float64 // by type
	surcharge  []float64 // by type
	markup     []float64 // by slot, on the penalty; nil outside [Plan.Settle]

	masks []uint64 // by group, a bit for each cell that can do its steps

	journal
	router
}

// NewPlan returns a plan with no machines, for [Plan.Load].
func NewPlan(s *Shop) *Plan {
	p := &Plan{
		Holding:   NewHolding(s, nil),
		picks:     slices.Repeat([]Pick{Unpicked}, len(s.Steps)),
		slots:     make([]int32, len(s.Steps)),
		cost:      make([]float64, len(s.Strands)),
		lifted:    make([]bool, len(s.Strands)),
		load:      make([]float64, s.Slots()*s.Scenarios),
		excess:    make([]float64, s.Slots()),
		penalty:   slices.Clone(s.Pressure),
		surcharge: make([]float64, len(s.Types)),
		masks:     make([]uint64, len(s.members)),
	}
	p.seen = make([]bool, len(s.Strands))
	p.vacated = make([]bool, s.Slots())
	p.preferred = Nowhere
	return p
}

// Load replaces the machines and the routes. A strand keeps the given picks where all its steps
// have one on a machine that is there, and is otherwise routed. picks may be nil. Load returns
// the first step that no machine can do, after which the plan must be loaded again, or else -1.
func (p *Plan) Load(stocks []Stock, picks []Pick) (stranded int) {
	p.Restock(stocks)
	for t := range p.Types {
		p.updateMasks(t)
	}
	for step, group := range p.groupOf {
		if p.masks[group] == 0 {
			return step
		}
	}
	clear(p.load)
	clear(p.excess)
	p.overloaded = 0
	var unrouted []int32
	for k, strand := range p.Strands {
		p.lifted[k] = true
		if picks != nil && p.arePossible(picks[strand.First:strand.End]) {
			copy(p.picks[strand.First:], picks[strand.First:strand.End])
			p.place(k)
		} else {
			unrouted = append(unrouted, int32(k))
		}
	}
	p.sortByRank(unrouted)
	for _, k := range unrouted {
		p.route(int(k))
		p.place(int(k))
	}
	p.Begin()
	return -1
}

func (p *Plan) arePossible(picks []Pick) bool {
	for _, pick := range picks {
		if pick == Unpicked || p.count[p.slotOf(pick)] == 0 {
			return false
		}
	}
	return true
}

func (p *Plan) sortByRank(strands []int32) {
	slices.SortFunc(strands, func(a, b int32) int { return int(p.Rank[a] - p.Rank[b]) })
}

// Refresh adds the loads up anew, which clears the rounding that changes leave behind.
func (p *Plan) Refresh() { p.Load(p.Stocks(), p.picks) }

// Pick says where a step is done.
func (p *Plan) Pick(step int) Pick { return p.picks[step] }

// TypeOf is the type that a pick uses.
func (s *Shop) TypeOf(pick Pick) int { return s.Choices[pick.Choice].Type }

// PlaceOf is the [Place] of a pick.
func (s *Shop) PlaceOf(pick Pick) int { return Place(s.TypeOf(pick), int(pick.Cell)) }

func (s *Shop) slotOf(pick Pick) int { return s.Slot(s.TypeOf(pick), int(pick.Cell)) }

// Objective is the plan's cost without penalties, added up anew.
func (p *Plan) Objective() float64 {
	objective := p.Constant + p.LinkCost(p.Links)
	for t := range p.Types {
		objective += p.CostOf(t)
	}
	for _, cost := range p.cost {
		objective += cost
	}
	return objective
}

// Solution copies the plan.
func (p *Plan) Solution() *Solution {
	solution := &Solution{
		Holding:   p.Stocks(),
		Picks:     slices.Clone(p.picks),
		Objective: p.Objective(),
		Relocated: p.relocated,
	}
	for t := range p.Types {
		solution.Bought += p.BoughtOf(t)
	}
	return solution
}

// Fits reports whether no slot is overloaded.
func (p *Plan) Fits() bool { return p.overloaded == 0 }

// Peak is a slot's load in its worst scenario, in machines.
func (p *Plan) Peak(t, cell int) float64 { return slices.Max(p.loadOf(p.Slot(t, cell))) }

// Overloaded reports whether some slot of a type is.
func (p *Plan) Overloaded(t int) bool {
	for _, cell := range p.where[t] {
		if p.excess[p.Slot(t, cell)] > 0 {
			return true
		}
	}
	return false
}

// SetPenalty prices the overloads of a type: so much for each machine's worth, and each
// overloaded slot as if its excess were greater by the surcharge.
func (p *Plan) SetPenalty(t int, penalty, surcharge float64) {
	p.penalty[t] = penalty
	p.surcharge[t] = surcharge
	for _, cell := range p.where[t] {
		p.assess(t, p.Slot(t, cell))
	}
}

func (p *Plan) loadOf(slot int) []float64 { return p.load[slot*p.Scenarios : (slot+1)*p.Scenarios] }

func (p *Plan) penaltyAt(t, slot int) float64 {
	if p.markup != nil {
		return p.penalty[t] * p.markup[slot]
	}
	return p.penalty[t]
}

// assess brings a slot's excess up to date with its load and its machines.
func (p *Plan) assess(t, slot int) {
	peak := 0.0
	for _, load := range p.loadOf(slot) {
		if load > peak {
			peak = load
		}
	}
	p.setExcess(t, slot, peak)
}

func (p *Plan) setExcess(t, slot int, peak float64) {
	before := p.excess[slot]
	excess := peak - float64(p.count[slot])*SearchRoom
	if p.count[slot] == 0 {
		// Its work is about to leave, and what then remains of its load is only rounding.
		excess = 0
	}
	if excess <= 0 && before == 0 {
		return
	}
	if before > 0 {
		p.overloaded--
	}
	if excess > 0 {
		p.overloaded++
		excess += p.surcharge[t]
	} else {
		excess = 0
	}
	p.excess[slot] = excess
	p.Change += p.penaltyAt(t, slot) * (excess - before)
}

// place puts a lifted strand on the machines that its picks name.
func (p *Plan) place(k int) {
	strand := &p.Strands[k]
	cost := 0.0
	previous := 0
	for step := strand.First; step < strand.End; step++ {
		pick := p.picks[step]
		choice := &p.Choices[pick.Choice]
		place := Place(choice.Type, int(pick.Cell))
		cost += choice.Cost
		if step > strand.First && place != previous {
			cost += strand.Weight
		}
		previous = place
		p.slots[step] = int32(p.Slot(choice.Type, int(pick.Cell)))
		p.addLoad(choice.Type, pick, 1)
	}
	p.cost[k] = cost
	p.lifted[k] = false
	p.Change += cost
}

// lift takes a strand off its machines.
func (p *Plan) lift(k int) {
	strand := &p.Strands[k]
	for _, pick := range p.picks[strand.First:strand.End] {
		p.addLoad(p.TypeOf(pick), pick, -1)
	}
	p.lifted[k] = true
	p.Change -= p.cost[k]
}

func (p *Plan) addLoad(t int, pick Pick, sign float64) {
	slot := p.Slot(t, int(pick.Cell))
	loads := p.loadOf(slot)
	peak := 0.0
	for scenario, need := range p.Need(int(pick.Choice)) {
		loads[scenario] += sign * need
		if loads[scenario] > peak {
			peak = loads[scenario]
		}
	}
	p.setExcess(t, slot, peak)
}

// cellBits is how many cells have a bit of their own in a mask. Further cells share those bits,
// and all places outside share the last one, which can only make [Plan.floor] lower.
const cellBits = 63

func (p *Plan) updateMasks(t int) {
	mask := uint64(0)
	for _, cell := range p.where[t] {
		if cell == Outside {
			mask |= 1 << cellBits
		} else {
			mask |= 1 << (cell % cellBits)
		}
	}
	p.masks[t] = mask
	for _, group := range p.groupsOf[t][1:] {
		p.masks[group] = 0
		for _, member := range p.members[group] {
			p.masks[group] |= p.masks[member]
		}
	}
}

// floor is the least that a strand can cost whatever the loads, and infinite if a step has no
// machine. Staying in a cell for as long as possible makes the fewest trips.
func (p *Plan) floor(k int) float64 {
	strand := &p.Strands[k]
	trips := 0
	common := ^uint64(0)
	masks := p.masks
	for _, group := range p.groupOf[strand.First:strand.End] {
		mask := masks[group]
		if mask == 0 {
			return math.Inf(1)
		}
		// The two tests are kept apart so that neither compiles to a jump, which could not be predicted.
		shared := common & mask
		if shared == 0 {
			trips++
		}
		common = shared
		if shared == 0 {
			common = mask
		}
	}
	return p.leastCost[k] + strand.Weight*float64(trips)
}

// HasAlternative reports whether a type's work can be done in more than one slot.
func (p *Plan) HasAlternative(t int) bool { return len(p.where[t]) > 1 || p.HasOptions(t) }
