package grouping

// Simulated annealing on machines and parts alike. It maximises
//
//	inside − q·area − penalty·violations,
//
// so it can pass through designs that are not allowed. The machine cells that a round finds are
// then given their best families exactly. Annealing proves nothing.

import (
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/rules"
)

// The kind of a move, by a roll of 64. The rolls in between send one vertex to any slot.
const (
	rolls             = 64
	rollsForNeighbour = 32 // below this, one vertex goes to the slot of a neighbour
	rollsForSwap      = 46 // from this, two vertices of one side change places
	rollsForPair      = 54 // from this, a vertex takes a neighbour along

	// Parts may far outnumber units, so one move in so many is sure to be of a unit.
	unitMoveEvery = 8
)

// Temperatures and penalties are in 1s of the matrix, so they need no calibration.
const (
	hotTemperature              = 0.45 // for random cells
	warmTemperature, warmSpread = 0.12, 0.2
	coldTemperature             = 0.05

	leastPenalty  = 0.2  // a round starts with this, and up to 1 more
	penaltyGrowth = 1.08 // after each stage that ends on a violation

	// One move of up to two vertices seldom removes more violations than this.
	mostViolationsRemoved = 4
)

// The schedule of a round, and of the rounds.
const (
	coolingStages = 50
	coolingBatch  = 1024

	movesPerVertex    = 150 // in the first rounds
	roundsPerDoubling = 12
	mostDoublings     = 9
)

// The kinds of round, which take turns.
const (
	randomCells      = iota // any number of them
	warmedIncumbent         // perhaps with a spare slot
	cellsAsIncumbent        // random ones, as many as it has or one more
	kindsOfRound
)

// annealer is one thread of the local search. It implements [solve.Heuristic].
type annealer struct {
	slots
	scorer     *scorer
	rng        solve.RNG
	q, penalty float64
	rounds     int

	record      []int32 // the units' slots in the best allowed design of this round, if there was one
	recordTally tally
}

func newAnnealer(b *board, stream int) *annealer {
	return &annealer{slots: newSlots(b), scorer: b.newScorer(), rng: b.RNG(stream)}
}

// RoundLength implements [solve.Heuristic].
func (a *annealer) RoundLength() int {
	return movesPerVertex * len(a.links) << min(a.rounds/roundsPerDoubling, mostDoublings)
}

// Round implements [solve.Heuristic].
func (a *annealer) Round() bool {
	a.rounds++
	best, found := a.scorer.incumbent.Best()
	kind := randomCells
	if found {
		kind = a.rounds % kindsOfRound
	}
	hot := a.start(kind, best)
	a.q = a.scorer.weight(best.tally)
	a.penalty = leastPenalty + a.rng.Float()
	a.record = a.record[:0]

	lasted := a.cool(hot)
	if len(a.record) > 0 {
		a.scorer.score(rules.Members(a.record))
	}
	if lasted {
		a.scorer.score(a.scorer.repair(rules.Members(a.slotOf[:a.units]), nil))
	}
	return lasted
}

// start fills the slots for a kind of round, and returns its first temperature.
func (a *annealer) start(kind int, best grouping) (temperature float64) {
	fewest, most := a.scorer.cellRange()
	most = max(fewest, min(most, int(a.units)/2+2)) // good designs seldom have cells of fewer than two units
	count := fewest + a.rng.Below(most-fewest+1)
	incumbent := slices.Concat(best.cellOf, best.familyOf)
	if kind != randomCells {
		count = int(slices.Max(incumbent)) + 1 + a.rng.Below(2)
	}
	if kind == warmedIncumbent {
		a.fill(incumbent, count)
		return warmTemperature + warmSpread*a.rng.Float()
	}
	slotOf := make([]int32, len(a.links))
	for v := range slotOf {
		slotOf[v] = int32(a.rng.Below(count))
	}
	a.fill(slotOf, count)
	return hotTemperature
}

// cool anneals from a temperature, and reports whether the budget lasted.
func (a *annealer) cool(hot float64) bool {
	cooling := solve.Cooling{Hot: hot, Cold: coldTemperature, Stages: coolingStages, Moves: a.RoundLength(), Batch: coolingBatch}
	return cooling.Run(&a.scorer.Budget, solve.Walk{
		Try: func(stage solve.Stage, moves int) {
			for range moves {
				a.step(stage.Temperature)
			}
		},
		End: func(solve.Stage) {
			if a.violations() > 0 {
				a.penalty *= penaltyGrowth
			}
		},
	})
}

// shift sends one vertex to another slot.
type shift struct{ v, from, to int32 }

// move is up to two shifts.
type move struct {
	shifts [2]shift
	count  int
}

// gain is the value that a shift adds on its own.
func (a *annealer) gain(s shift) float64 {
	_, other := a.sides(s.v)
	ones := a.toward[s.to][s.v] - a.toward[s.from][s.v]
	area := a.weight[s.v] * (a.loads[s.to][other] - a.loads[s.from][other])
	return float64(ones) - a.q*float64(area)
}

// propose draws a move, which may have no shifts, and returns the value that it adds.
func (a *annealer) propose(m *move) (gain float64) {
	roll := a.rng.Below(rolls)
	v := int32(a.rng.Below(len(a.links)))
	if roll%unitMoveEvery == 0 {
		v = int32(a.rng.Below(int(a.units)))
	}
	first := shift{v: v, from: a.slotOf[v], to: int32(a.rng.Below(len(a.loads)))}
	links := a.links[v]
	var neighbour link
	if len(links) > 0 {
		neighbour = links[a.rng.Below(len(links))]
		if roll < rollsForNeighbour {
			first.to = a.slotOf[neighbour.to]
		}
	}
	m.count = 1
	switch {
	case roll >= rollsForPair && len(links) > 0 && a.slotOf[neighbour.to] != first.to:
		second := shift{v: neighbour.to, from: a.slotOf[neighbour.to], to: first.to}
		// Each gain alone misses that they now meet, and counts as lost what they keep.
		mutual := float64(neighbour.count) - a.q*float64(a.weight[v]*a.weight[second.v])
		gain = a.gain(second) + mutual
		if second.from == first.from {
			gain += mutual
		}
		m.shifts[1] = second
		m.count = 2
	case roll >= rollsForSwap && roll < rollsForPair:
		u := a.anyOfSameSide(v)
		first.to = a.slotOf[u]
		m.shifts[1] = shift{v: u, from: first.to, to: first.from}
		m.count = 2
		gain = a.gain(m.shifts[1])
	}
	if first.from == first.to {
		m.count = 0
		return 0
	}
	m.shifts[0] = first
	return gain + a.gain(first)
}

func (a *annealer) anyOfSameSide(v int32) int32 {
	if v < a.units {
		return int32(a.rng.Below(int(a.units)))
	}
	return a.units + int32(a.rng.Below(len(a.links)-int(a.units)))
}

// step tries one move.
func (a *annealer) step(temperature float64) {
	var m move
	gain := a.propose(&m)
	if m.count == 0 {
		return
	}
	allowance := gain + temperature*a.rng.Exponential() // for any rise in the penalties
	before := a.violations()
	if allowance+a.penalty*float64(min(before, mostViolationsRemoved)) < 0 {
		return
	}
	shifts := m.shifts[:m.count]
	for _, s := range shifts {
		a.count(s.v, s.from, -1)
		a.count(s.v, s.to, +1)
	}
	if allowance < a.penalty*float64(a.violations()-before) {
		for _, s := range shifts {
			a.count(s.v, s.to, -1)
			a.count(s.v, s.from, +1)
		}
		return
	}
	for _, s := range shifts {
		a.connect(s.v, s.from, -1)
		a.connect(s.v, s.to, +1)
	}
	if a.violations() == 0 && (len(a.record) == 0 || a.scorer.better(a.tally, a.recordTally)) {
		a.record = append(a.record[:0], a.slotOf[:a.units]...)
		a.recordTally = a.tally
	}
}
