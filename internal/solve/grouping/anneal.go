package grouping

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/rules"
)

// annealer is one thread of the local search. Its vertices are the units and then
// the parts, and it moves them among slots. A broken rule or limit costs a penalty.
type annealer struct {
	*scorer
	rng    solve.RNG
	units  int32
	links  [][]link // by vertex
	weight []int    // machines of a unit, and 1 for a part

	slotOf []int32
	toward [][]int32 // by slot and vertex: the 1s that they share
	loads  [][2]int  // by slot: machines and parts
	tally
	faults, used int
	q, penalty   float64

	record      []int32
	recordTally tally
	rounds      int
}

func newAnnealer(b *board, stream int) *annealer {
	a := &annealer{scorer: b.newScorer(), rng: b.RNG(stream), units: int32(len(b.m.size))}
	for _, parts := range b.m.parts {
		shifted := slices.Clone(parts)
		for i := range shifted {
			shifted[i].to += a.units
		}
		a.links = append(a.links, shifted)
	}
	a.links = append(a.links, b.m.visits...)
	a.weight = append(slices.Clone(b.m.size), slices.Repeat([]int{1}, len(b.parts))...)
	return a
}

func (a *annealer) side(v int32) int {
	if v < a.units {
		return 0
	}
	return 1
}

// start puts the vertices in a number of slots.
func (a *annealer) start(slotOf []int32, slots int) {
	for len(a.toward) < slots {
		a.toward = append(a.toward, make([]int32, len(a.links)))
	}
	for _, toward := range a.toward[:slots] {
		clear(toward)
	}
	a.loads, a.slotOf = make([][2]int, slots), slices.Repeat([]int32{-1}, len(slotOf))
	a.tally, a.faults, a.used, a.record = tally{}, 0, 0, a.record[:0]
	for v, slot := range slotOf {
		a.count(int32(v), slot, 1)
		a.link(int32(v), slot, 1)
	}
}

// count adds a vertex to the sizes and faults of a slot, or with sign -1 takes it out.
func (a *annealer) count(v, slot int32, sign int) {
	load := &a.loads[slot]
	a.judge(*load, -1)
	a.area += sign * a.weight[v] * load[1-a.side(v)]
	load[a.side(v)] += sign * a.weight[v]
	a.judge(*load, 1)
	if v < a.units {
		for _, other := range a.scorer.units.Apart[v] {
			if a.slotOf[other] == slot {
				a.faults += sign
			}
		}
	}
	if a.slotOf[v] = slot; sign < 0 {
		a.slotOf[v] = -1
	}
}

func (a *annealer) judge(load [2]int, sign int) {
	if load != [2]int{} {
		lacking := max(0, a.minCell-load[0]) + max(0, a.minFamily-load[1])
		a.used += sign
		a.faults += sign * (min(lacking, load[0]+load[1]) + max(0, load[0]-a.maxCell) + max(0, load[1]-a.maxFamily))
	}
}

func (a *annealer) link(v, slot, sign int32) {
	toward := a.toward[slot]
	a.inside += int(sign * toward[v])
	for _, l := range a.links[v] {
		toward[l.to] += sign * l.count
	}
}

func (a *annealer) violations() int { return a.faults + max(0, a.used-a.maxCells) }

// gain is that of moving one vertex alone.
func (a *annealer) gain(v, from, to int32) float64 {
	other := 1 - a.side(v)
	return float64(a.toward[to][v]-a.toward[from][v]) - a.q*float64(a.weight[v]*(a.loads[to][other]-a.loads[from][other]))
}

// shift is the move of one vertex.
type shift struct{ v, from, to int32 }

// propose picks a move, which may take a neighbour along, or swap with one of the same side.
func (a *annealer) propose() (moves [2]shift, count int, gain float64) {
	roll := a.rng.Below(64)
	v := int32(a.rng.Below(len(a.links)))
	if roll%8 == 0 {
		v = int32(a.rng.Below(int(a.units)))
	}
	from, to, links := a.slotOf[v], int32(a.rng.Below(len(a.loads))), a.links[v]
	var near link
	if len(links) > 0 {
		if near = links[a.rng.Below(len(links))]; roll < 32 {
			to = a.slotOf[near.to]
		}
	}
	moves[0], gain = shift{v, from, to}, a.gain(v, from, to)
	switch {
	case roll >= 54 && len(links) > 0 && a.slotOf[near.to] != to:
		u, was := near.to, a.slotOf[near.to]
		// Each gain alone misses that they now meet, and counts as lost what they keep.
		mutual := float64(near.count) - a.q*float64(a.weight[v]*a.weight[u])
		if gain += a.gain(u, was, to) + mutual; was == from {
			gain += mutual
		}
		moves[1], count = shift{u, was, to}, 2
	case roll >= 46 && roll < 54:
		u := int32(a.rng.Below(int(a.units)))
		if v >= a.units {
			u = a.units + int32(a.rng.Below(len(a.parts)))
		}
		to = a.slotOf[u]
		moves, count, gain = [2]shift{{v, from, to}, {u, to, from}}, 2, a.gain(v, from, to)+a.gain(u, to, from)
	default:
		count = 1
	}
	if from == to {
		count = 0
	}
	return moves, count, gain
}

func (a *annealer) step(temperature float64) {
	moves, count, gain := a.propose()
	slack, before := gain+temperature*a.rng.Exponential(), a.violations()
	if count == 0 || slack+a.penalty*float64(min(before, 4)) < 0 {
		return
	}
	for _, m := range moves[:count] {
		a.count(m.v, m.from, -1)
		a.count(m.v, m.to, 1)
	}
	taken := slack >= a.penalty*float64(a.violations()-before)
	for _, m := range moves[:count] {
		if taken {
			a.link(m.v, m.from, -1)
			a.link(m.v, m.to, 1)
		} else {
			a.count(m.v, m.to, -1)
			a.count(m.v, m.from, 1)
		}
	}
	if taken && a.violations() == 0 && (len(a.record) == 0 || a.better(a.tally, a.recordTally)) {
		a.record, a.recordTally = append(a.record[:0], a.slotOf[:a.units]...), a.tally
	}
}

// length is the number of steps of the next round. It doubles every so often.
func (a *annealer) length() int {
	const longest = 9
	return 150 * len(a.links) << min(a.rounds/12, longest)
}

// round anneals once, from the incumbent or from random cells, and reports whether the budget allows another.
func (a *annealer) round() bool {
	best, found := a.best()
	fewest, most := a.cellRange()
	slotOf := slices.Concat(best.cellOf, best.familyOf)
	slots, hot := fewest+a.rng.Below(max(1, min(most, int(a.units)/2+2)-fewest+1)), 0.45
	if a.rounds++; found && a.rounds%3 > 0 {
		slots = int(slices.Max(slotOf)) + 1 + a.rng.Below(2)
	}
	if found && a.rounds%3 == 1 {
		hot = 0.12 + 0.2*a.rng.Float()
	} else {
		slotOf = make([]int32, len(a.links))
		for v := range slotOf {
			slotOf[v] = int32(a.rng.Below(slots))
		}
	}
	a.start(slotOf, slots)
	a.q, a.penalty = a.instance.weight(best.tally), 0.2+a.rng.Float()
	going := a.cool(hot, a.length())
	if len(a.record) > 0 {
		a.score(rules.Members(a.record))
	}
	if going {
		a.score(a.fit(rules.Members(a.slotOf[:a.units])))
	}
	return going
}

func (a *annealer) cool(hot float64, steps int) bool {
	const stages, batch, cold = 50, 1024, 0.05
	for stage := range stages {
		temperature := hot * math.Pow(cold/hot, float64(stage)/(stages-1))
		for left := steps / stages; left > 0; left -= batch {
			if !a.Spend(int64(min(left, batch))) {
				return false
			}
			for range min(left, batch) {
				a.step(temperature)
			}
		}
		if a.violations() > 0 {
			a.penalty *= 1.08
		}
	}
	return true
}
