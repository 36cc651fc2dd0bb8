package shop

import "slices"

// Shift is the passage of one machine between two cells, either of which may be the [Market].
type Shift struct{ Type, From, To int }

// journal holds what is needed to take a change back.
type journal struct {
	shifts     []Shift
	assessed   bool    // whether the slots' excesses know of the shifts
	saved      []int32 // the strands that were lifted
	savedPicks []Pick

	shifted    []int // types
	candidates []int32
	seen       []bool // by strand; false between calls
	vacated    []bool // by slot; false between calls
}

// Begin keeps what has been changed so far, and starts a new change.
func (p *Plan) Begin() {
	p.Change = 0
	p.shifts = p.shifts[:0]
	p.assessed = false
	p.saved = p.saved[:0]
	p.savedPicks = p.savedPicks[:0]
}

// Shift moves, buys or returns a machine. The routes are stale until [Plan.Follow].
func (p *Plan) Shift(t, from, to int) {
	p.shifts = append(p.shifts, Shift{t, from, to})
	before := p.CostOf(t) + p.LinkCost(p.LinksOf[t])
	p.move(t, from, to)
	p.Change += p.CostOf(t) + p.LinkCost(p.LinksOf[t]) - before
}

// Shifts lists those since [Plan.Begin].
func (p *Plan) Shifts() []Shift { return p.shifts }

func (p *Plan) move(t, from, to int) {
	if from != Market {
		p.Add(t, from, -1)
	}
	if to != Market {
		p.Add(t, to, 1)
	}
	p.updateMasks(t)
}

// Undo takes back all since [Plan.Begin].
func (p *Plan) Undo() {
	for _, shift := range slices.Backward(p.shifts) {
		p.move(shift.Type, shift.To, shift.From)
	}
	for _, k := range p.saved {
		if !p.lifted[k] {
			p.lift(int(k))
		}
	}
	picks := p.savedPicks
	for _, k := range p.saved {
		strand := &p.Strands[k]
		picks = picks[copy(p.picks[strand.First:strand.End], picks):]
		p.place(int(k))
	}
	if p.assessed {
		p.assessShifts()
	}
	p.Begin()
}

func (p *Plan) assessShifts() {
	p.assessed = true
	for _, shift := range p.shifts {
		if shift.From != Market {
			p.assess(shift.Type, p.Slot(shift.Type, shift.From))
		}
		if shift.To != Market {
			p.assess(shift.Type, p.Slot(shift.Type, shift.To))
		}
	}
}

// Follow routes again the strands that the shifts concern, and reports whether the whole change
// costs at most the limit. If it does not, the change must be undone.
//
// Most shifts are bad, and are refused without routing: the strands' floors show that even with
// no limit on hours they would cost too much.
func (p *Plan) Follow(limit float64) bool {
	hoped := p.Change - p.markVacated()
	p.candidates = p.candidates[:0]
	p.shifted = p.shifted[:0]
	for _, shift := range p.shifts {
		if !slices.Contains(p.shifted, shift.Type) {
			p.shifted = append(p.shifted, shift.Type)
		}
	}
	for _, t := range p.shifted {
		hoped += p.collectCostly(t)
	}
	for _, t := range p.shifted {
		hoped += p.collectDisplaced(t, limit-hoped)
	}
	for _, k := range p.candidates {
		p.seen[k] = false
	}
	p.clearVacated()
	if hoped > limit {
		return false
	}
	p.sortByRank(p.candidates)
	p.assessShifts()
	return p.Reroute(p.candidates, limit)
}

// markVacated marks the slots of the shifted types that cannot keep all their work, and returns
// the penalties that those types paid.
func (p *Plan) markVacated() (penalties float64) {
	mark := func(t, slot int) {
		if !p.vacated[slot] {
			p.vacated[slot] = true
			penalties += p.penalty[t] * p.excess[slot]
		}
	}
	for _, shift := range p.shifts {
		t := shift.Type
		for _, cell := range p.where[t] {
			if p.excess[p.Slot(t, cell)] > 0 {
				mark(t, p.Slot(t, cell))
			}
		}
		if shift.From == Market {
			continue
		}
		left := p.Count(t, shift.From)
		if left == 0 || p.Peak(t, shift.From) > float64(left)*SearchRoom {
			mark(t, p.Slot(t, shift.From))
		}
	}
	return penalties
}

func (p *Plan) clearVacated() {
	for _, shift := range p.shifts {
		for _, cell := range p.where[shift.Type] {
			p.vacated[p.Slot(shift.Type, cell)] = false
		}
		if shift.From != Market {
			p.vacated[p.Slot(shift.Type, shift.From)] = false
		}
	}
}

// collectCostly looks at the visitors of a type that could cost less in some other shop, and adds
// those to the candidates whose cost is not their floor, or that use a vacated slot. It returns
// the least that their costs can change by.
func (p *Plan) collectCostly(t int) (change float64) {
	for _, k := range p.Visitors[t] {
		if p.cost[k] == p.leastCost[k] || p.seen[k] {
			continue
		}
		floor := p.floor(int(k))
		if floor != p.cost[k] || p.usesVacated(int(k)) {
			p.seen[k] = true
			p.candidates = append(p.candidates, k)
			change += floor - p.cost[k]
		}
	}
	return change
}

// collectDisplaced does the same for the other visitors. They can only lose, so it stops once the change is above a limit.
func (p *Plan) collectDisplaced(t int, limit float64) (change float64) {
	for _, k := range p.Visitors[t] {
		if change > limit {
			break
		}
		if p.cost[k] == p.leastCost[k] && !p.seen[k] && p.usesVacated(int(k)) {
			p.seen[k] = true
			p.candidates = append(p.candidates, k)
			change += p.floor(int(k)) - p.cost[k]
		}
	}
	return change
}

func (p *Plan) usesVacated(k int) bool {
	for _, slot := range p.slots[p.Strands[k].First:p.Strands[k].End] {
		if p.vacated[slot] {
			return true
		}
	}
	return false
}

// Uses reports whether a strand has a step in a slot.
func (p *Plan) Uses(k int32, t, cell int) bool {
	return slices.Contains(p.slots[p.Strands[k].First:p.Strands[k].End], int32(p.Slot(t, cell)))
}

// Detoured reports whether a strand costs more than it would with no limit on hours.
func (p *Plan) Detoured(k int32) bool {
	return p.cost[k] > p.floor(int(k))+tieBreak*p.Strands[k].Weight
}

// save lifts a strand, and remembers its picks. A change may save a strand only once.
func (p *Plan) save(k int32) {
	p.saved = append(p.saved, k)
	p.savedPicks = append(p.savedPicks, p.picks[p.Strands[k].First:p.Strands[k].End]...)
	p.lift(int(k))
}

// Reroute lifts the strands and routes them again in the given order. It reports whether the whole
// change costs at most the limit, and stops as soon as it cannot. The change must then be undone.
func (p *Plan) Reroute(strands []int32, limit float64) bool {
	toCome := 0.0
	for _, k := range strands {
		p.save(k)
		toCome += p.floor(int(k))
	}
	for _, k := range strands {
		if p.Change+toCome > limit {
			return false
		}
		toCome -= p.floor(int(k))
		p.route(int(k))
		p.place(int(k))
	}
	return p.Change <= limit
}

// ExchangeMachines shifts all machines of each of two cells to the other. If the change is to be
// kept, [Plan.ExchangeRoutes] must follow, which leaves its cost as it is.
func (p *Plan) ExchangeMachines(a, b int) {
	p.shifted = append(append(p.shifted[:0], p.types[a]...), p.types[b]...)
	slices.Sort(p.shifted)
	for _, t := range slices.Compact(p.shifted) {
		surplus := p.Count(t, a) - p.Count(t, b)
		for range surplus {
			p.Shift(t, a, b)
		}
		for range -surplus {
			p.Shift(t, b, a)
		}
	}
}

// ExchangeRoutes lets the steps follow [Plan.ExchangeMachines]. It cannot be undone.
func (p *Plan) ExchangeRoutes(a, b int) {
	for step, pick := range p.picks {
		switch int(pick.Cell) {
		case a:
			p.picks[step].Cell = int32(b)
		case b:
			p.picks[step].Cell = int32(a)
		default:
			continue
		}
		p.slots[step] = int32(p.slotOf(p.picks[step]))
	}
	for t := range p.Types {
		first, second := p.Slot(t, a), p.Slot(t, b)
		p.excess[first], p.excess[second] = p.excess[second], p.excess[first]
		firstLoads, secondLoads := p.loadOf(first), p.loadOf(second)
		for scenario := range firstLoads {
			firstLoads[scenario], secondLoads[scenario] = secondLoads[scenario], firstLoads[scenario]
		}
	}
}

// AnyDetoured reports whether some strand is [Plan.Detoured]. If none is, no routes cost less.
func (p *Plan) AnyDetoured() bool {
	for k := range int32(len(p.Strands)) {
		if p.Detoured(k) {
			return true
		}
	}
	return false
}
