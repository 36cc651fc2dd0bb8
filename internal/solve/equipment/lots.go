package equipment

// A lot is some pieces of one type that stay together. Two lots are tied by what the moves between
// them cost if they stand in different cells, which is exact for whole steps. For split steps it
// takes the product of the shares, and it leaves out visits, so a result is costed again as a plan.
//
// Given the cells of all other lots, sharing a type's lots between two cells is a knapsack problem.
// Each lot goes to the cell that it is more tied to. If that overloads one of them, the lots that
// lose the least for each machine-hour change sides, which is optimal but for the last one.

import (
	"cmp"
	"slices"

	"github.com/cellwright/cellwright/internal/solve/workload"
)

type lot struct {
	t    int
	need float64
	ties []tie
}

type tie struct {
	to   int32
	cost float64
}

// counts are the machines of one type in the two cells of a move.
type counts struct{ source, target int }

// relocation is a lot's change of cell.
type relocation struct{ lot, from, to int32 }

// lotGraph is the lots of a plan, with their cells and the machines that those take.
type lotGraph struct {
	*instance
	origin    *plan
	divisible bool // whether a slot has several lots

	lots      []lot
	lotsAt    [][]int32 // of each step's pieces
	lotsOf    [][]int32 // by type
	usedTypes []int

	cellOf  []int32 // by lot
	slots   slotTable
	inCell  []int   // machines
	ofType  []int   // machines
	typesIn [][]int // by cell

	prepared   []relocation
	applied    []relocation
	candidates []candidate // scratch
	lotsSeen   int         // a measure of the work done
}

// newLotGraph makes a lot of each part's visit to a slot, or else of each slot.
func newLotGraph(p *plan, byVisit bool) *lotGraph {
	g := &lotGraph{
		instance:  p.instance,
		origin:    p,
		divisible: byVisit,
		lotsAt:    make([][]int32, len(p.steps)),
		lotsOf:    make([][]int32, len(p.Types)),
		slots:     newSlotTable(p.cells, len(p.Types)),
		inCell:    make([]int, p.cells),
		ofType:    make([]int, len(p.Types)),
		typesIn:   make([][]int, p.cells),
	}
	g.formLots()
	g.tieLots()
	for t, slots := range g.given {
		for _, given := range slots {
			at := place{given.cell, t}
			g.slots.open(at).fewest = given.fewest
			g.load(at, 0, 0)
		}
	}
	for i, l := range g.lots {
		g.load(place{int(g.cellOf[i]), l.t}, l.need, +1)
	}
	return g
}

func (g *lotGraph) formLots() {
	type key struct {
		place
		job int
	}
	index := map[key]int32{}
	for s, pieces := range g.origin.pieces {
		for _, x := range pieces {
			k := key{place: g.origin.placeOf(s, x)}
			if g.divisible {
				k.job = g.steps[s].job
			}
			i, known := index[k]
			if !known {
				i = g.addLot(k.place)
				index[k] = i
			}
			g.lots[i].need += x.share * g.steps[s].choices[x.choice].Need
			g.lotsAt[s] = append(g.lotsAt[s], i)
		}
	}
}

func (g *lotGraph) addLot(at place) int32 {
	i := int32(len(g.lots))
	if len(g.lotsOf[at.t]) == 0 {
		g.usedTypes = append(g.usedTypes, at.t)
	}
	g.lots = append(g.lots, lot{t: at.t})
	g.lotsOf[at.t] = append(g.lotsOf[at.t], i)
	g.cellOf = append(g.cellOf, int32(at.cell))
	return i
}

// tieLots leaves out the ties within a type, so that the lots of one type do not depend on each other.
func (g *lotGraph) tieLots() {
	for s, st := range g.steps {
		if st.moveCost == 0 {
			continue
		}
		for i, here := range g.lotsAt[s] {
			for j, before := range g.lotsAt[s-1] {
				if g.lots[here].t != g.lots[before].t {
					cost := st.moveCost * g.origin.pieces[s][i].share * g.origin.pieces[s-1][j].share
					g.lots[here].ties = append(g.lots[here].ties, tie{before, cost})
					g.lots[before].ties = append(g.lots[before].ties, tie{here, cost})
				}
			}
		}
	}
	for i := range g.lots {
		g.lots[i].ties = summed(g.lots[i].ties)
	}
}

// summed adds up the ties to each lot.
func summed(ties []tie) []tie {
	slices.SortFunc(ties, func(a, b tie) int { return cmp.Compare(a.to, b.to) })
	sums := ties[:0]
	for _, next := range ties {
		if last := len(sums) - 1; last >= 0 && sums[last].to == next.to {
			sums[last].cost += next.cost
		} else {
			sums = append(sums, next)
		}
	}
	return sums
}

// sampleTies returns the costs of enough ties to set a temperature by.
func (g *lotGraph) sampleTies() (costs []float64) {
	const enoughLots = 500
	for i := 0; i < len(g.lots); i += 1 + len(g.lots)/enoughLots {
		for _, t := range g.lots[i].ties {
			costs = append(costs, t.cost)
		}
	}
	return costs
}

// plan gives each piece of the original plan the cell of its lot.
func (g *lotGraph) plan() *plan {
	p := g.newPlan()
	for s, pieces := range g.origin.pieces {
		for i, x := range pieces {
			x.cell = g.cellOf[g.lotsAt[s][i]]
			p.pieces[s] = withPiece(p.pieces[s], x)
		}
	}
	p.recompute(0)
	return p
}

// machinesFor is the count of a slot if it had so many lots with so much work.
func machinesFor(at *slot, need float64, lots int) int {
	if lots == 0 {
		return at.fewest
	}
	return max(at.fewest, workload.Machines(need))
}

// load changes a slot's work and its number of lots.
func (g *lotGraph) load(at place, need float64, lots int) {
	loaded := g.slots.open(at)
	loaded.load += need
	loaded.pieces += lots
	before := loaded.count
	loaded.count = machinesFor(loaded, loaded.load, loaded.pieces)
	g.inCell[at.cell] += loaded.count - before
	g.ofType[at.t] += loaded.count - before
	switch {
	case before == 0:
		g.typesIn[at.cell] = append(g.typesIn[at.cell], at.t)
	case loaded.count == 0:
		i := slices.Index(g.typesIn[at.cell], at.t)
		g.typesIn[at.cell] = slices.Delete(g.typesIn[at.cell], i, i+1)
		loaded.load = 0
		g.slots.release(at, loaded)
	}
}

func (g *lotGraph) relocate(lot, from, to int32) {
	l := &g.lots[lot]
	g.load(place{int(from), l.t}, -l.need, -1)
	g.load(place{int(to), l.t}, l.need, +1)
	g.cellOf[lot] = to
}

// apply makes the prepared relocations.
func (g *lotGraph) apply() {
	for _, r := range g.prepared {
		g.relocate(r.lot, r.from, r.to)
	}
	g.applied = append(g.applied, g.prepared...)
}

func (g *lotGraph) undo() {
	for _, r := range slices.Backward(g.applied) {
		g.relocate(r.lot, r.to, r.from)
	}
}

func (g *lotGraph) commit() { g.applied = g.applied[:0] }

// withinLimits looks at the cells that have gained since the last commit.
func (g *lotGraph) withinLimits() bool {
	return !slices.ContainsFunc(g.applied, func(r relocation) bool { return g.inCell[r.to] > g.maxSize })
}

// The sides of a move.
const (
	sourceSide = 0
	targetSide = 1
)

// candidate is a lot in one of the two cells of a move.
type candidate struct {
	lot       int32
	was, side int8
	gain      float64 // of standing on the target's side, over the source's
	need      float64
	regret    float64 // for each machine of work, if it must leave the side that it prefers
}

// prepare works out which lots would change sides if two slots of a type had at most the given
// counts. It returns the rise in cost, and whether the work fits.
func (g *lotGraph) prepare(from place, to int, most counts) (rise float64, possible bool) {
	cells := [2]int32{sourceSide: int32(from.cell), targetSide: int32(to)}
	loads := g.takeSides(from.t, cells, most.source == 0)
	capacities := [2]float64{sourceSide: float64(most.source), targetSide: float64(most.target)}
	for side := range loads {
		if loads[side] > capacities[side]*(1+workload.Overload) {
			possible = g.relieve(int8(side), &loads, capacities)
			if !possible {
				return 0, false
			}
		}
	}
	g.prepared = g.prepared[:0]
	var lots [2]int
	for i := range g.candidates {
		c := &g.candidates[i]
		lots[c.side]++
		if c.side != c.was {
			g.prepared = append(g.prepared, relocation{c.lot, cells[c.was], cells[c.side]})
			rise -= float64(c.side-c.was) * c.gain
		}
	}
	for side, cell := range cells {
		at := g.slots.get(place{int(cell), from.t})
		added := machinesFor(at, loads[side], lots[side]) - at.count
		opened := min(1, g.inCell[cell]+added) - min(1, g.inCell[cell])
		rise += float64(added)*g.fixedCost(from.t) + float64(opened)*g.cellCost
	}
	return rise, len(g.prepared) > 0
}

// takeSides lists a type's lots in two cells, each on the side that it prefers, and returns the loads of the sides.
func (g *lotGraph) takeSides(t int, cells [2]int32, allLeave bool) (loads [2]float64) {
	g.candidates = g.candidates[:0]
	g.lotsSeen += len(g.lotsOf[t])
	for _, i := range g.lotsOf[t] {
		c := candidate{lot: i}
		switch g.cellOf[i] {
		case cells[sourceSide]:
			c.was = sourceSide
		case cells[targetSide]:
			c.was = targetSide
		default:
			continue
		}
		c.need = g.lots[i].need
		for _, tied := range g.lots[i].ties {
			switch g.cellOf[tied.to] {
			case cells[sourceSide]:
				c.gain -= tied.cost
			case cells[targetSide]:
				c.gain += tied.cost
			}
		}
		switch {
		case allLeave || c.gain > 0:
			c.side = targetSide
		case c.gain < 0:
			c.side = sourceSide
		default:
			c.side = c.was
		}
		loads[c.side] += c.need
		g.candidates = append(g.candidates, c)
	}
	return loads
}

// relieve sends the lots of least regret from an overloaded side to the other, and reports whether that was enough.
func (g *lotGraph) relieve(side int8, loads *[2]float64, capacities [2]float64) bool {
	other := 1 - side
	if loads[side]+loads[other] > capacities[side]+capacities[other] {
		return false
	}
	movable := 0 // these come first
	for i := range g.candidates {
		if c := &g.candidates[i]; c.side == side && c.need > 0 {
			c.regret = max(c.gain, -c.gain) / c.need
			g.candidates[movable], g.candidates[i] = g.candidates[i], g.candidates[movable]
			movable++
		}
	}
	slices.SortFunc(g.candidates[:movable], func(a, b candidate) int { return cmp.Compare(a.regret, b.regret) })
	g.lotsSeen += movable
	for i := 0; i < movable && loads[side] > capacities[side]; i++ {
		if c := &g.candidates[i]; loads[other]+c.need <= capacities[other] {
			c.side = other
			loads[side] -= c.need
			loads[other] += c.need
		}
	}
	return loads[side] <= capacities[side]
}
