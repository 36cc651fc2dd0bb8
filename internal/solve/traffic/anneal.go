package traffic

// Simulated annealing on moves of one unit and swaps of two. Its energy is
//
//	cut + penalty·violations + moveCost·(machines moved).
//
// The penalty lets it pass through designs that are not allowed, and only those with no violation
// are submitted. The cost of moving is so small that it decides only between equal cuts.
// A large plant draws its moves as restless.go says. Annealing proves nothing.

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
)

// Where a unit is sent, by a roll of 256. The rest of the rolls send it to a neighbour's slot.
const (
	rolls          = 256
	rollsForEmpty  = 2
	rollsForHome   = 40 // up to here: back to its cell of the reference design
	rollsForRandom = 56 // up to here: to the slot of any unit

	overfillEvery = 8 // of moves to a full slot, one in so many is not made a swap
	swapEvery     = 4 // of moves to a slot with room, one in so many is
)

// Temperatures, as the shares of the incumbent's uphill moves that they would take.
const (
	calibrationMoves = 4000
	moltenShare      = 0.12 // loses all trace of the incumbent
	hotShare         = 0.008
	coldShare        = 0.00005

	// At first a violation costs a few times the temperature at which a fifth of the moves are taken.
	penaltyShare, penaltyFactor = 0.2, 4
)

// The schedule of a round, and of the rounds.
const (
	coolingStages = 100
	coolingBatch  = 1024
	overcooling   = 1.1 // the last tenth of the stages is below cold, to reach a local optimum
	leastWarmth   = 0.4 // a round that only warms the incumbent starts at least this far from cold to hot

	// The penalty follows what keeps the design allowed most of the time.
	penaltyDecay  = 0.95
	penaltyGrowth = 1.33

	// The first rounds try this many moves for each pair of units, up to a limit for each unit.
	movesPerPair, mostMovesPerUnit = 4, 400
	leastMovesPerUnit              = 50
	roundsPerDoubling              = 4
	mostDoublings                  = 14

	// A round that the budget would cut short is of no use, so none takes more than this share of what is left.
	shareOfMovesLeft = 0.7
)

// noPartner is the other unit of a move that is not a swap.
const noPartner = -1

// annealer is one thread of the local search. It implements [solve.Heuristic].
type annealer struct {
	slots
	board    *board
	rng      solve.RNG
	restless restless
	sizeOnly bool // size is the only limit and there is no reference, so it never leaves the allowed designs

	cut               float64
	penalty, moveCost float64
	molten, hot, cold float64

	record        []int32 // the best allowed design of this round
	recordEnergy  float64
	recordIsNew   bool
	rounds, tried int
}

func newAnnealer(b *board, stream int) *annealer {
	hasApart := slices.ContainsFunc(b.g.apart, func(others []int32) bool { return len(others) > 0 })
	hasRules := hasApart || b.units.Count > b.g.n
	return &annealer{
		slots:    newSlots(b.instance, b.g),
		board:    b,
		rng:      b.RNG(stream),
		restless: newRestless(b.g.n),
		sizeOnly: !hasRules && len(b.reference.Cells) == 0 && b.minSize == 1 && b.maxCells == 0,
	}
}

// RoundLength implements [solve.Heuristic].
func (a *annealer) RoundLength() int {
	first := a.g.n * min(movesPerPair*a.g.n, mostMovesPerUnit)
	return first << min(a.rounds/roundsPerDoubling, mostDoublings)
}

// Round implements [solve.Heuristic]. Every other round melts the incumbent, which takes more heat
// the clearer a plant's cells are. The rest only warm it.
func (a *annealer) Round() bool {
	best := a.board.best()
	if best.cellOf == nil {
		best.cellOf = a.board.first
	}
	rescaled := a.g.swamps(best.cut)
	a.start(best)
	if rescaled || a.rounds%roundsPerDoubling == 0 {
		a.calibrate()
	}
	affordable := int(shareOfMovesLeft * float64(a.board.MovesLeft(a.tried)))
	moves := min(a.RoundLength(), max(affordable, leastMovesPerUnit*a.g.n))
	a.rounds++
	a.tried += moves

	heat := a.rng.Float()
	temperature := a.hot * math.Pow(a.molten/a.hot, heat)
	if a.rounds%2 == 0 {
		temperature = a.cold + (a.hot-a.cold)*(leastWarmth+(1-leastWarmth)*heat)
	}
	return a.cool(temperature, moves) && !a.board.closed()
}

// start goes on from a partition. Its cut is infinite if it is not an allowed one.
func (a *annealer) start(from solution) {
	a.g = a.g.cappedFor(from.cut)
	a.fill(from.cellOf)
	a.cut = a.g.cut(a.slotOf)
	// All the machines together cost less to move than the least difference of cuts that matters.
	difference := a.g.grain
	if difference == 0 {
		difference = solve.AgreementTolerance * max(a.cut, a.g.lightest)
	}
	if a.g.total == 0 {
		difference = 1
	}
	a.moveCost = difference / float64(a.in.units.Count+1)
	a.recordEnergy = math.Inf(1)
	a.keepIfBest()
}

// calibrate sets the range of temperatures by the costs of changes to the present design.
func (a *annealer) calibrate() {
	a.restless.reset()
	var rises []float64
	noise := solve.RoundingTolerance * a.g.heaviest
	for range calibrationMoves {
		if m := a.propose(); m.rise > noise {
			rises = append(rises, m.rise)
		}
	}
	a.molten = solve.Temperature(rises, moltenShare)
	a.hot = solve.Temperature(rises, hotShare)
	a.cold = solve.Temperature(rises, coldShare)
	a.penalty = penaltyFactor * solve.Temperature(rises, penaltyShare)
}

// cool anneals from a temperature, and reports whether the budget lasted.
func (a *annealer) cool(from float64, moves int) bool {
	calibrated := a.penalty
	defer func() { a.penalty = calibrated }()
	cooling := solve.Cooling{
		Hot:    from,
		Cold:   from * math.Pow(a.cold/from, overcooling),
		Stages: coolingStages,
		Moves:  moves,
		Batch:  coolingBatch,
	}
	var batches, violating int // of the stage
	return cooling.Run(&a.board.Budget, solve.Walk{
		Begin: func(solve.Stage) {
			batches, violating = 0, 0
			a.restless.beginStage()
		},
		Try: func(stage solve.Stage, moves int) {
			for range moves {
				a.step(stage.Temperature)
			}
			batches++
			if a.violations() > 0 {
				violating++
			}
		},
		End: func(solve.Stage) {
			if 2*violating > batches {
				a.penalty *= penaltyGrowth
			} else {
				a.penalty *= penaltyDecay
			}
			a.submitRecord()
		},
	})
}

// move sends a unit to a slot, and its partner, if it has one, the other way.
type move struct {
	unit, partner int32
	to            int32
	rise          float64 // of the cut
}

// propose draws a move, which may leave its unit where it is.
func (a *annealer) propose() move {
	v := a.restless.drawUnit(&a.rng)
	links := a.g.links[v]
	roll := a.rng.Below(rolls)
	m := move{unit: v, partner: noPartner}
	switch {
	case roll < rollsForEmpty:
		m.to = a.emptySlot()
	case a.restless.confined:
		m.to = a.slotOf[a.restless.drawUnit(&a.rng)]
	case roll < rollsForHome && !a.sizeOnly && len(a.homes[v]) > 0:
		m.to = a.homes[v][0].cell
	case roll < rollsForRandom || len(links) == 0:
		m.to = a.slotOf[a.rng.Below(a.g.n)]
	default:
		m.to = a.slotOf[links[a.rng.Below(len(links))].to]
	}
	from := a.slotOf[v]
	if m.to == from {
		return m
	}
	m.rise = a.rise(v, from, m.to)
	swap := roll%swapEvery == 0
	if a.load[m.to]+a.g.size[v] > a.g.limit {
		swap = a.sizeOnly || roll%overfillEvery != 0
	}
	if swap && a.load[m.to] > 0 {
		m.partner = a.restless.drawPartner(&a.rng, a.members[m.to])
		// Each rise alone counts their own link as saved, but it stays cut.
		m.rise += a.rise(m.partner, m.to, from) + 2*a.g.weight(v, m.partner)
	}
	return m
}

// step tries one move.
func (a *annealer) step(temperature float64) {
	m := a.propose()
	from := a.slotOf[m.unit]
	allowed := temperature * a.rng.Exponential()
	if m.to == from {
		return
	}
	if m.rise > allowed+a.moveCost && (a.sizeOnly || a.violations() == 0) {
		return // there is no penalty that the move could save
	}
	violations, away := a.violations(), a.away
	a.recount(m, from, m.to)
	penalties := a.penalty*float64(a.violations()-violations) + a.moveCost*float64(a.away-away)
	if m.rise+penalties > allowed {
		a.recount(m, m.to, from)
		return
	}
	a.leave(m.unit, from)
	if m.partner != noPartner {
		a.leave(m.partner, m.to)
		a.enter(m.partner, from)
		a.restless.note(m.partner)
	}
	a.enter(m.unit, m.to)
	a.restless.note(m.unit)
	a.cut += m.rise
	a.keepIfBest()
}

// recount makes a move in the tallies alone.
func (a *annealer) recount(m move, from, to int32) {
	a.count(m.unit, from, -1)
	if m.partner != noPartner {
		a.count(m.partner, to, -1)
		a.count(m.partner, from, +1)
	}
	a.count(m.unit, to, +1)
}

func (a *annealer) keepIfBest() {
	energy := a.cut + a.moveCost*float64(a.away)
	if energy < a.recordEnergy-a.moveCost/2 && a.violations() == 0 {
		a.record = append(a.record[:0], a.slotOf...)
		a.recordEnergy = energy
		a.recordIsNew = true
	}
}

// submitRecord hands over a new record, unless it plainly cuts more than the incumbent.
func (a *annealer) submitRecord() {
	allMoves := a.moveCost * float64(a.in.units.Count+1)
	if a.recordIsNew && a.recordEnergy <= a.board.best().cut+allMoves {
		a.board.submit(a.record)
	}
	a.recordIsNew = false
}
