package layout

// auto is simulated annealing, in rounds. Each round starts from the known layout that has the
// least energy, cools, and submits every layout on its way that no other covers. The energy is
// a penalty for each metre off the floor, plus a term that depends on the round's purpose:
//
//	minimising   the goal
//	balancing    the imbalance of front.go + a steep charge for handling above the usual limit
//	exploring    Σ weight(i) × objective(i), under weights that are drawn for the round
//
// With one objective all rounds are minimising. A front needs the three kinds, since random
// weights alone seldom come near the least handling, and that is where its saved member lies.

import (
	"math"

	"github.com/cellwright/cellwright/internal/solve"
)

func auto(in *instance, search *solve.Search) solve.Stop {
	best := in.newIncumbent(search)
	if in.isSingleRow() {
		return in.singleRow(search, best).Run(search)
	}
	portfolio := solve.Portfolio[*annealer]{
		NewHeuristic: func(thread int) *annealer { return in.newAnnealer(search, best, thread) },
	}
	return portfolio.Run(search)
}

// purpose is what a round of annealing is for.
type purpose int

const (
	minimising purpose = iota // the goal alone, which for a front is handling
	balancing                 // the layout to be saved; no cell may turn backwards
	exploring                 // the whole front
)

// series is all the rounds of one purpose on one thread.
type series struct {
	purpose       purpose
	share         float64 // of the thread's moves
	doublingAfter int     // so many rounds, they become twice as long
	rounds, moves int     // so far
}

const (
	stagesInRound = 30

	// A first round has so many moves for each machine, and for ten more, so that small plants get enough.
	movesPerMachine = 60
	extraMachines   = 10
	mostDoublings   = 10

	// Threads pay for this many moves at once, which takes some tens of microseconds.
	movesInBatch = 16
)

// annealer is one thread of auto.
type annealer struct {
	mover
	search *solve.Search
	best   incumbent
	series []series

	// A round that minimises one objective of a front does not pay for scoring the others.
	goalState, fullState *state

	// These belong to the present round.
	purpose purpose
	penalty float64 // for each metre off the floor
	current score   // of the state
	found   archive

	weights      vector   // if it is exploring
	balance      *balance // if it is balancing, as is the next
	mostBalanced *scored
}

func (in *instance) newAnnealer(search *solve.Search, best incumbent, thread int) *annealer {
	a := &annealer{search: search, best: best, fullState: in.newState(in.sought())}
	a.rng = new(search.RNG(thread))
	a.state = a.fullState
	if !in.seeksFront {
		a.goalState = a.fullState
		a.series = []series{{purpose: minimising, share: 1, doublingAfter: 3}}
		return a
	}
	a.goalState = in.newState(only(in.goal))
	a.series = []series{ // a front needs many rounds more than it needs long ones
		{purpose: minimising, share: 0.4, doublingAfter: 3},
		{purpose: balancing, share: 0.15, doublingAfter: 20},
		{purpose: exploring, share: 0.45, doublingAfter: 40},
	}
	return a
}

// nextSeries is the one that is furthest behind its share.
func (a *annealer) nextSeries() *series {
	next := &a.series[0]
	for i := range a.series {
		s := &a.series[i]
		if float64(s.moves)/s.share < float64(next.moves)/next.share {
			next = s
		}
	}
	return next
}

// RoundLength implements [solve.Heuristic]. A round takes at most half of its series' share of what is left.
func (a *annealer) RoundLength() int {
	tried := 0
	for _, s := range a.series {
		tried += s.moves
	}
	next := a.nextSeries()
	doublings := min(next.rounds/next.doublingAfter, mostDoublings)
	wanted := movesPerMachine * (len(a.machines) + extraMachines) << doublings
	affordable := int(next.share * float64(a.search.MovesLeft(tried)) / 2)
	return min(wanted, max(affordable, stagesInRound*a.shortestStage()))
}

// shortestStage is the fewest moves that are worth ending a stage for, which takes a pass over all routes.
func (a *annealer) shortestStage() int { return (len(a.machines) + extraMachines) / 2 }

// Round implements [solve.Heuristic].
func (a *annealer) Round() bool {
	moves := a.RoundLength()
	next := a.nextSeries()
	next.rounds++
	next.moves += moves

	a.begin(next.purpose)
	cooling := a.calibrate()
	cooling.Moves = moves
	lasted := cooling.Run(&a.search.Budget, solve.Walk{Try: a.try, End: a.endStage})
	if a.purpose == minimising {
		a.finishMinimising()
	}
	if a.purpose == balancing && a.mostBalanced != nil {
		a.found = append(a.found, *a.mostBalanced)
	}
	a.best.submit(a.found...)
	return lasted
}

// begin sets the energy of a round, and loads the known layout that has the least.
func (a *annealer) begin(p purpose) {
	known, _ := a.best.Best()
	if len(known.front) == 0 { // nothing fits the floor yet, so there is no front to weigh by
		p = minimising
	}
	a.purpose = p
	a.found = nil
	a.state = a.fullState
	starts := known.front
	switch p {
	case minimising:
		a.state = a.goalState
	case balancing:
		a.balance = known.balance()
		a.mostBalanced = nil
		if len(known.forward) > 0 {
			starts = known.forward
		}
	case exploring:
		a.drawWeights(known.balance())
	}
	start := a.first
	if len(starts) > 0 {
		start = starts[starts.lowest(a.energy)].genome
	}
	a.load(start.clone())
	a.current = a.score()
}

// drawWeights scales each objective to its range in the front. Squaring an exponential
// variate lets one or two objectives lead in most rounds, which reaches the front's edges.
func (a *annealer) drawWeights(b *balance) {
	const leastWeight = 0.01 // so that no objective is given away for nothing
	for i := range a.weights {
		draw := a.rng.Exponential()
		a.weights[i] = (leastWeight + draw*draw) / b.width[i]
	}
}

func (a *annealer) energy(s *score) float64 {
	energy := a.penalty * s.overflow
	switch a.purpose {
	case minimising:
		energy += s.values[a.goal]
	case balancing:
		energy += a.balance.imbalance(s) + a.handlingCharge(s)
	case exploring:
		for i := range a.weights {
			energy += a.weights[i] * s.values[i]
		}
	}
	return energy
}

// handlingCharge keeps a balancing round to the handling that a saved layout usually has.
func (a *annealer) handlingCharge(s *score) float64 {
	const (
		margin = 0.01 // it starts a little early, since a charge is no wall
		slope  = 20   // 5% too much handling costs as much as the whole range of an objective
	)
	least := a.balance.least[handling]
	if least == 0 {
		return 0
	}
	return slope * max(0, s.values[handling]/least-(usualHandling-margin))
}

// calibrate samples moves to set the penalty and the temperatures. Some rounds start
// hot enough to leave their layout far behind, and others only warm enough to repair it.
func (a *annealer) calibrate() solve.Cooling {
	const (
		samples = 60

		// Temperatures are given as the share of sampled moves that would be taken uphill.
		coldShare    = 0.005
		penaltyShare = 0.5 // a metre off the floor costs from one such temperature
		penaltyRange = 30  // to this many, as no one penalty suits every floor
	)
	hotShares := []float64{0.05, 0.15, 0.4}
	if a.purpose == minimising { // these rounds are few and long, and must be able to undo the order of the cells
		hotShares = []float64{0.15, 0.4, 0.7}
	}

	a.penalty = 0
	before := a.energy(&a.current)
	var rises []float64
	for i := 0; i < samples && !a.search.Stopped(); i++ {
		a.move()
		moved := a.score()
		a.undo()
		after := a.energy(&moved)
		if !solve.Near(before, after, solve.RoundingTolerance) {
			rises = append(rises, math.Abs(after-before))
		}
	}
	a.penalty = solve.Temperature(rises, penaltyShare) * math.Pow(penaltyRange, a.rng.Float())
	return solve.Cooling{
		Hot:           solve.Temperature(rises, hotShares[a.rng.Below(len(hotShares))]),
		Cold:          solve.Temperature(rises, coldShare),
		Stages:        stagesInRound,
		Batch:         movesInBatch,
		ShortestStage: a.shortestStage(),
	}
}

// try makes moves at one temperature, and takes or refuses each.
func (a *annealer) try(stage solve.Stage, moves int) {
	// A front is offered every step only in the cooler half of a round, which keeps it quick to search.
	isCool := stage.Progress >= 0.5
	keepsEach := a.isExact() && (a.purpose == minimising || isCool)
	for range moves {
		a.move()
		moved := a.score()
		limit := a.energy(&a.current) + stage.Temperature*a.rng.Exponential()
		turnsBackwards := a.purpose == balancing && moved.backwardCells > a.current.backwardCells
		if turnsBackwards || a.energy(&moved) > limit {
			a.undo()
			continue
		}
		a.current = moved
		if keepsEach {
			a.keep()
		}
	}
}

func (a *annealer) endStage(solve.Stage) {
	a.findBottlenecks()
	a.current = a.score()
	a.keep()
	if len(a.found) > 2*frontSize {
		a.found = a.found.thinned(frontSize)
	}
}

// keep adds the present layout, whose score must be exact, to the round's findings.
func (a *annealer) keep() {
	if a.found.wants(&a.current) {
		a.found.add(scored{genome: a.clone(), score: a.current})
	}
	if a.purpose != balancing || a.current.overflow > 0 || a.current.backwardCells > 0 {
		return
	}
	if a.mostBalanced == nil || a.energy(&a.current) < a.energy(&a.mostBalanced.score) {
		a.mostBalanced = &scored{genome: a.clone(), score: a.current}
	}
}
