package traffic

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/solve"
)

// annealer is one thread of the local search. It moves and swaps units among
// slots, of which the first stand for the cells of the reference design.
//
// A broken rule or limit costs a penalty, so that it can pass through designs that
// are not allowed; only those without any are submitted.
type annealer struct {
	*board
	rng   solve.RNG
	homes [][]link // for each unit, how many of its machines each reference cell has
	plain bool     // size is the only limit, and there is no reference

	slotOf  []int32
	members [][]int32
	place   []int32     // of each unit among its slot's members
	load    []int       // by slot
	toward  [][]float64 // by slot and unit; nil for a large plant, or a slot not yet used

	cut                float64
	faults, used, away int // broken sizes and rules; slots in use; machines moved
	penalty, nudge     float64

	record            []int32 // the best allowed design of this round
	recordCut         float64
	unsent            bool
	molten, hot, cold float64
	rounds, steps     int
}

func newAnnealer(b *board, stream int) *annealer {
	g, slots := b.g, b.g.n+len(b.reference.Cells)
	a := &annealer{
		board: b, rng: b.RNG(stream), homes: b.homes(), slotOf: make([]int32, g.n), place: make([]int32, g.n),
		members: make([][]int32, slots), load: make([]int, slots), nudge: g.nudge(b.units.Count),
	}
	a.plain = len(b.reference.Cells) == 0 && b.minSize == 1 && b.maxCells == 0 && b.units.Count == g.n &&
		!slices.ContainsFunc(g.apart, func(others []int32) bool { return len(others) > 0 })
	const largestTable = 8_000_000
	if g.n*min(g.n, 3*b.units.Count/g.limit) <= largestTable {
		a.toward = make([][]float64, slots)
	}
	return a
}

// nudge is a cost of moving a machine that decides only between equal designs.
func (g *graph) nudge(machines int) float64 {
	if g.grain > 0 {
		return g.grain / float64(machines+1)
	}
	return (1e-7*g.total + 1e-100) / float64(machines+1)
}

func (in *instance) homes() [][]link {
	homes := make([][]link, len(in.units.Machines))
	for cell, c := range in.reference.Cells {
		for _, machine := range c.Machines {
			if v, inCell := in.units.Of(machine); !inCell {
				continue
			} else if last := len(homes[v]) - 1; last >= 0 && homes[v][last].to == int32(cell) {
				homes[v][last].weight++
			} else {
				homes[v] = append(homes[v], link{int32(cell), 1})
			}
		}
	}
	return homes
}

// strays counts the machines of a unit that have moved, if it is in this slot.
func (a *annealer) strays(v, slot int32) (count int) {
	for _, home := range a.homes[v] {
		if home.to != slot {
			count += int(home.weight)
		}
	}
	return count
}

// start puts a partition in the slots, each cell in that of its match in the reference.
func (a *annealer) start(cellOf []int32) {
	d, numbers := a.units.Design(cellOf)
	match, _ := design.Match(a.reference, d)
	slotOf, next := map[int32]int32{}, int32(len(a.reference.Cells))
	for i, number := range numbers {
		if slotOf[number] = int32(match[i]); match[i] < 0 {
			slotOf[number], next = next, next+1
		}
	}
	for slot := range a.members {
		if a.members[slot], a.load[slot] = a.members[slot][:0], 0; a.toward != nil {
			clear(a.toward[slot])
		}
	}
	for v := range a.slotOf {
		a.slotOf[v] = -1
	}
	a.faults, a.used, a.away = 0, 0, 0
	for v, number := range cellOf {
		a.count(int32(v), slotOf[number], 1)
		a.enter(int32(v), slotOf[number])
	}
	a.cut, a.recordCut = a.g.cut(a.slotOf), math.Inf(1)
	a.note()
}

// count adds a unit to the tallies of a slot, or with sign -1 takes it out.
func (a *annealer) count(v, slot int32, sign int) {
	a.tally(slot, -1)
	a.load[slot] += sign * a.g.size[v]
	a.tally(slot, 1)
	a.away += sign * a.strays(v, slot)
	for _, u := range a.g.apart[v] {
		if a.slotOf[u] == slot {
			a.faults += sign
		}
	}
	if a.slotOf[v] = slot; sign < 0 {
		a.slotOf[v] = -1
	}
}

func (a *annealer) tally(slot int32, sign int) {
	if load := a.load[slot]; load > 0 {
		a.used += sign
		a.faults += sign * (max(0, load-a.g.limit) + min(load, max(0, a.minSize-load)))
	}
}

// violations is 0 for an allowed design.
func (a *annealer) violations() int {
	count := a.faults
	if a.maxCells > 0 {
		count += max(0, a.used-a.maxCells)
	}
	if a.maxMoves >= 0 {
		count += max(0, a.away-a.maxMoves)
	}
	return count
}

func (a *annealer) enter(v, slot int32) {
	a.place[v], a.members[slot] = int32(len(a.members[slot])), append(a.members[slot], v)
	if a.toward == nil {
		return
	}
	if a.toward[slot] == nil {
		a.toward[slot] = make([]float64, a.g.n)
	}
	toward := a.toward[slot]
	for _, l := range a.g.links[v] {
		toward[l.to] += l.weight
	}
}

func (a *annealer) leave(v, slot int32) {
	list := a.members[slot]
	last := list[len(list)-1]
	list[a.place[v]], a.place[last], a.members[slot] = last, a.place[v], list[:len(list)-1]
	if a.toward != nil {
		toward := a.toward[slot]
		for _, l := range a.g.links[v] {
			toward[l.to] -= l.weight
		}
	}
}

// rise is what the cut gains if a unit alone changes its slot.
func (a *annealer) rise(v, from, to int32) (rise float64) {
	switch {
	case a.toward == nil:
		for _, l := range a.g.links[v] {
			if slot := a.slotOf[l.to]; slot == from {
				rise += l.weight
			} else if slot == to {
				rise -= l.weight
			}
		}
		return rise
	case a.toward[to] == nil:
		return a.toward[from][v]
	default:
		return a.toward[from][v] - a.toward[to][v]
	}
}

// propose picks a unit, a slot for it, and a unit to come back the other way or -1.
func (a *annealer) propose() (v, to, other int32, rise float64) {
	v, other = int32(a.rng.Below(a.g.n)), -1
	roll := a.rng.Below(256)
	switch links := a.g.links[v]; {
	case roll < 2:
		to = int32(max(0, slices.Index(a.load[len(a.reference.Cells):], 0)) + len(a.reference.Cells))
	case roll < 40 && !a.plain && len(a.homes[v]) > 0:
		to = a.homes[v][0].to
	case roll < 56 || len(links) == 0:
		to = a.slotOf[a.rng.Below(a.g.n)]
	default:
		to = a.slotOf[links[a.rng.Below(len(links))].to]
	}
	from := a.slotOf[v]
	if to == from {
		return v, from, -1, 0
	}
	rise = a.rise(v, from, to)
	full := a.load[to]+a.g.size[v] > a.g.limit
	if a.load[to] > 0 && (full && (a.plain || roll%8 != 0) || !full && roll%4 == 0) {
		other = a.members[to][a.rng.Below(len(a.members[to]))]
		rise += a.rise(other, to, from) + 2*a.g.weight(v, other)
	}
	return v, to, other, rise
}

// step tries one change.
func (a *annealer) step(temperature float64) {
	v, to, other, rise := a.propose()
	from, allowed := a.slotOf[v], temperature*a.rng.Exponential()
	if to == from || rise > allowed+a.nudge && (a.plain || a.violations() == 0) {
		return
	}
	shift := func(from, to int32) {
		a.count(v, from, -1)
		if other >= 0 {
			a.count(other, to, -1)
			a.count(other, from, 1)
		}
		a.count(v, to, 1)
	}
	violations, away := a.violations(), a.away
	if shift(from, to); rise+a.penalty*float64(a.violations()-violations)+a.nudge*float64(a.away-away) > allowed {
		shift(to, from)
		return
	}
	if a.leave(v, from); other >= 0 {
		a.leave(other, to)
		a.enter(other, from)
	}
	a.enter(v, to)
	a.cut += rise
	a.note()
}

func (a *annealer) note() {
	if cost := a.cut + a.nudge*float64(a.away); cost < a.recordCut-a.nudge/2 && a.violations() == 0 {
		a.record, a.recordCut, a.unsent = append(a.record[:0], a.slotOf...), cost, true
	}
}

// calibrate sets the range of temperatures by the costs of changes to the present design.
func (a *annealer) calibrate() {
	var costs []float64
	for range 4000 {
		if _, _, _, rise := a.propose(); rise > a.g.noise() {
			costs = append(costs, rise)
		}
	}
	a.hot, a.cold = solve.Temperature(costs, 0.008), solve.Temperature(costs, 0.00005)
	a.molten = solve.Temperature(costs, 0.12)
	a.penalty = 4 * solve.Temperature(costs, 0.2)
}

// cool anneals for a number of steps, and reports whether the budget allows more.
func (a *annealer) cool(from float64, steps int) bool {
	const stages, batch = 100, 1024
	base := a.penalty
	defer func() { a.penalty = base }()
	for stage := range stages {
		temperature := from * math.Pow(a.cold/from, float64(stage)/(stages-10))
		strayed := 0
		for left := steps/stages + 1; left > 0; left -= batch {
			if !a.Spend(int64(min(left, batch))) {
				a.send()
				return false
			}
			for range min(left, batch) {
				a.step(temperature)
			}
			strayed += 2*min(1, a.violations()) - 1
		}
		// The penalty follows what keeps the design allowed about half of the time.
		if a.penalty *= 0.95; strayed > 0 {
			a.penalty *= 1.4
		}
		a.send()
	}
	return !a.closed()
}

func (a *annealer) send() {
	if _, best, _ := a.best(); a.unsent && a.recordCut <= best+a.nudge*float64(a.units.Count+1) {
		a.submit(a.record)
	}
	a.unsent = false
}
