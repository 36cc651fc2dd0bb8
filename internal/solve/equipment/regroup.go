package equipment

// Where steps have few options, the problem is which machines share a cell. A machine may do
// hundreds of steps, so moving them one at a time never moves it. Regrouping keeps every piece on
// its type, and anneals over the machines: it takes one machine of a type, or all of them, from one
// cell to another, makes room there by sending others away, and gives the work of those types to the
// two cells afresh (see lots.go). Every state keeps the limits.
//
// It runs twice. First each slot's work is one lot, which is quick and finds the cells. Then each
// part's visit to a slot is a lot, so that a type can be divided among the cells that need it.

import "github.com/cellwright/cellwright/internal/solve"

const (
	regroupingStages = 40
	regroupingBatch  = 16

	// Moves in a round of the least effort, for each slot.
	movesPerWholeSlot   = 4000
	movesPerDividedSlot = 400

	// The temperatures at which these shares of the ties between slots would be cut.
	meltingAcceptance  = 0.75
	dividingAcceptance = 0.7
	freezingAcceptance = 0.05

	// lotsPerNode makes a node about as much work as one of the other annealers' moves.
	lotsPerNode = 16
)

// canRegroup reports whether it matters which machines share a cell.
func (in *instance) canRegroup() bool { return in.moveCost > 0 && in.cells > 1 }

// regrouped anneals the cells of a plan's machines, for a multiple of the least effort. Unless it is
// to start afresh, it goes straight to dividing types. It leaves the plan as it is, and may return it.
func (s *solver) regrouped(p *plan, rng *solve.RNG, effort int, afresh bool) *plan {
	if !s.canRegroup() || p.excess > 0 || s.budget.Stopped() {
		return p
	}
	bySlot := newLotGraph(p, false)
	ties := bySlot.sampleTies()
	if len(ties) == 0 {
		return p
	}
	slots := len(bySlot.lots)
	cold := solve.Temperature(ties, freezingAcceptance)
	if afresh {
		s.annealLots(bySlot, rng, solve.Temperature(ties, meltingAcceptance), cold, effort*movesPerWholeSlot*slots)
		p = bySlot.plan()
		s.submit(p)
	}
	if s.budget.Stopped() || p.excess > 0 {
		return p
	}
	byVisit := newLotGraph(p, true)
	s.annealLots(byVisit, rng, solve.Temperature(ties, dividingAcceptance), cold, effort*movesPerDividedSlot*slots)
	return byVisit.plan()
}

func (s *solver) annealLots(g *lotGraph, rng *solve.RNG, hot, cold float64, moves int) {
	cooling := solve.Cooling{
		Hot:           hot,
		Cold:          cold,
		Stages:        regroupingStages,
		Moves:         moves,
		Batch:         regroupingBatch,
		ShortestStage: regroupingBatch,
	}
	cooling.Run(s.budget, solve.Walk{Try: func(stage solve.Stage, moves int) {
		for i := 0; i < moves && !s.budget.Stopped(); i++ {
			g.tryMove(rng, stage.Temperature*rng.Exponential())
		}
		s.spend(g.lotsSeen / lotsPerNode)
		g.lotsSeen = 0
	}})
}

// tryMove sends machines to another cell, and takes that back if it costs more than is allowed.
func (g *lotGraph) tryMove(rng *solve.RNG, allowed float64) {
	const mostEvictions = 3
	t := g.usedTypes[rng.Below(len(g.usedTypes))]
	lot := g.lotsOf[t][rng.Below(len(g.lotsOf[t]))]
	from := place{int(g.cellOf[lot]), t}
	to := g.someDestination(rng, lot)
	if to == from.cell {
		return
	}
	// An exchange that pays has a half that pays, and may begin with that half.
	rise, possible := g.prepare(from, to, g.someCounts(rng, from, to))
	if !possible || rise > allowed {
		return
	}
	g.apply()
	for range mostEvictions {
		if g.inCell[to] <= g.maxSize {
			break
		}
		rise += g.evict(rng, to, from)
	}
	if rise > allowed || !g.withinLimits() {
		g.undo()
	}
	g.commit()
}

// someDestination is mostly the cell of a lot that is tied to this one, and otherwise any.
func (g *lotGraph) someDestination(rng *solve.RNG, lot int32) int {
	const anyCellOnceIn = 10
	t := g.lots[lot].t
	if g.given != nil {
		return g.given[t][rng.Below(len(g.given[t]))].cell
	}
	ties := g.lots[lot].ties
	if len(ties) == 0 || rng.Below(anyCellOnceIn) == 0 {
		return rng.Below(g.cells)
	}
	return int(g.cellOf[ties[rng.Below(len(ties))].to])
}

// someCounts chooses the most machines that two slots of a type may have after a move. All of the
// first slot's machines go, or one does, or the second gets a new one, or only their work is shared anew.
func (g *lotGraph) someCounts(rng *solve.RNG, from place, to int) counts {
	now := counts{g.slots.get(from).count, g.slots.get(place{to, from.t}).count}
	if g.given != nil {
		return now
	}
	all := counts{0, now.source + now.target}
	if !g.divisible {
		return all
	}
	switch rng.Below(6) {
	case 0, 1:
		return all
	case 2:
		if now.target > 0 {
			return now
		}
	case 3:
		if g.ofType[from.t] < g.maxCount[from.t] {
			return counts{now.source, now.target + 1}
		}
	}
	return counts{now.source - 1, now.target + 1}
}

// evict sends some machines out of a crowded cell, in exchange for those that came
// or to a cell that they are tied to. It returns the rise in cost.
func (g *lotGraph) evict(rng *solve.RNG, crowded int, arrivedFrom place) float64 {
	t := g.typesIn[crowded][rng.Below(len(g.typesIn[crowded]))]
	if t == arrivedFrom.t {
		return 0
	}
	from := place{crowded, t}
	to := g.someDestination(rng, g.lotsOf[t][rng.Below(len(g.lotsOf[t]))])
	if to == crowded || g.inCell[to] >= g.maxSize {
		to = arrivedFrom.cell
	}
	leaving := g.slots.get(from).count
	if g.divisible && rng.Below(2) == 0 {
		leaving = min(leaving, g.inCell[crowded]-g.maxSize)
	}
	rise, possible := g.prepare(from, to, counts{g.slots.get(from).count - leaving, g.slots.get(place{to, t}).count + leaving})
	if !possible {
		return 0
	}
	g.apply()
	return rise
}

// reshare improves the incumbent where the machines are given, by sharing each type's work anew among its cells.
func (s *solver) reshare() {
	if !s.canRegroup() {
		return
	}
	g := newLotGraph(s.best(), true)
	rng := s.budget.RNG(0)
	s.annealLots(g, &rng, 0, 0, movesPerDividedSlot*len(g.usedTypes))
	s.submit(g.plan())
}
