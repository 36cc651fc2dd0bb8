package equipment

// Our own annealer works on the pieces of a plan, with the moves of moves.go. Its energy is
//
//	soft cost + penalty × soft excess,
//
// where "soft" means that the last machine of a slot is paid for in proportion to its load, up to a
// ramp. With a ramp of 1 machines come in fractions and work flows freely; the ramp shrinks to
// nothing as the round cools, and the energy becomes the true cost. The penalty rises for as long as
// a limit is broken. Rounds start from the incumbent, and grow longer as the search goes on.

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
)

const (
	annealingStages = 40

	// The shares of the dearer moves that are taken at the start of a round, at twice its last
	// temperature, and at a temperature that equals the first penalty beyond half a machine.
	hotAcceptance     = 0.12
	coldAcceptance    = 0.002
	penaltyAcceptance = 0.3

	// rampEnd is how far into a round the ramp is gone, which leaves the rest for the true cost.
	rampEnd = 0.8

	// penaltyGrowth, over all stages, outweighs any saving that a broken limit brings.
	penaltyGrowth = 1.15

	// noticeableExcess, in machines, is above what the running total of the soft excess drifts by.
	noticeableExcess = 1e-6

	// With up to fewSteps a plan is cheap to copy, and is submitted after every move. With more
	// than manySteps there is time for only a few rounds, which had better be long.
	fewSteps  = 300
	manySteps = 1000
)

// annealer is one thread's search. It implements [solve.Heuristic].
type annealer struct {
	*solver
	rng     solve.RNG
	ranked  [][]int32 // each step's choices, by their linear cost
	batch   int       // moves that are paid for at once
	origin  *plan     // where it starts until there is an incumbent
	gentle  bool      // in a large plant it only ever warms the incumbent
	regroup bool      // whether regrouping machines is most of the problem

	p       *plan
	penalty float64
	cursor  int // the step of the last move

	rounds, tried int
}

func newAnnealer(s *solver, stream int) *annealer {
	a := &annealer{solver: s, rng: s.budget.RNG(stream), ranked: make([][]int32, len(s.steps))}
	store := make([]int32, s.choiceCount())
	withoutChoice, longestJob := 0, 0
	for step, st := range s.steps {
		ranked := store[:len(st.choices)]
		store = store[len(ranked):]
		for k := range ranked {
			ranked[k] = int32(k)
		}
		slices.SortStableFunc(ranked, func(i, j int32) int { return cmp.Compare(s.linearCost(st.choices[i]), s.linearCost(st.choices[j])) })
		a.ranked[step] = ranked
		if len(ranked) == 1 {
			withoutChoice++
		}
		longestJob = max(longestJob, s.first[st.job+1]-s.first[st.job])
	}
	// A move may touch all of a part, and a batch must stay short for the search to stop in time.
	const usualBatch, mostStepsInBatch = 64, 10_000
	a.batch = min(usualBatch, 1+mostStepsInBatch/longestJob)
	a.regroup = s.canRegroup() && 2*withoutChoice > len(s.steps)
	return a
}

func (in *instance) large() bool { return len(in.steps) > manySteps }

// RoundLength doubles every fourth round, or twice in each round of a large plant.
func (a *annealer) RoundLength() int {
	const (
		mostDoublings    = 12
		movesPerStep     = 200
		movesPerStepHuge = 50
		leastSteps       = 20 // the smallest plants still need some thousands of moves
	)
	if a.large() {
		return movesPerStepHuge * len(a.steps) << min(2*a.rounds, mostDoublings)
	}
	return movesPerStep * (len(a.steps) + leastSteps) << min(a.rounds/4, mostDoublings)
}

// Round anneals once from the incumbent, and reports whether the budget lasts.
func (a *annealer) Round() bool {
	start := cmp.Or(a.best(), a.origin)
	const smallPlantsRegroupEvery = 4
	if a.regroup && start.excess == 0 && (a.large() || a.rounds%smallPlantsRegroupEvery == 1) {
		return a.regroupingRound(start)
	}
	moves, heat := a.fitToBudget(a.nextRound())
	a.tried += moves
	return a.cool(start, heat, moves)
}

// regroupingRound moves whole machines, and then mends the result step by step with little heat.
func (a *annealer) regroupingRound(start *plan) bool {
	const (
		roundsPerDoubling = 4
		mostDoublings     = 5
		mendingMoves      = 30 // for each step
		mendingHeat       = 0.02
	)
	a.rounds++
	effort := 1 << min(a.rounds/roundsPerDoubling, mostDoublings)
	p := a.regrouped(start, &a.rng, effort, a.rng.Below(2) == 0)
	a.submit(p)
	return a.cool(p, mendingHeat, mendingMoves*len(a.steps))
}

// nextRound chooses the moves and the share of the full heat. A small plant takes the full heat
// and less by turns. A large one begins gently, so that it soon has something to show.
func (a *annealer) nextRound() (moves int, heat float64) {
	const (
		gentleMoves, gentleHeat = 400, 0.3 // at most; the moves are for each step
		coolest, warmest        = 0.1, 0.5
	)
	moves = a.RoundLength()
	a.rounds++
	switch {
	case a.large() && (a.gentle || a.rounds == 1):
		return min(moves, gentleMoves*len(a.steps)), gentleHeat * a.rng.Float()
	case !a.large() && a.rounds%2 == 0:
		return moves, coolest + (warmest-coolest)*a.rng.Float()
	default:
		return moves, 1
	}
}

// fitToBudget shortens a round that would not end in time, and stretches one that would leave too little for the next.
func (a *annealer) fitToBudget(moves int, heat float64) (int, float64) {
	const (
		caution        = 0.9 // the speed of the earlier rounds is only a guide
		growth         = 4   // from one round of a large plant to the next
		lastHeat       = 0.1
		fewestLast     = 10 // moves for each step
		fewestOrdinary = 40
	)
	estimate := a.budget.MovesLeft(a.tried)
	if estimate == math.MaxInt32 {
		return moves, heat
	}
	left := int(caution * float64(estimate))
	switch {
	case a.large() && left < moves/growth:
		return max(left, fewestLast*len(a.steps)), lastHeat
	case left < moves, a.large() && heat == 1 && left < growth*moves:
		return max(left, fewestOrdinary*len(a.steps)), heat
	default:
		return moves, heat
	}
}

// cool anneals once, from a share of the full heat, and reports whether the budget lasts.
func (a *annealer) cool(start *plan, heat float64, moves int) bool {
	if a.budget.Stopped() {
		return false
	}
	a.p = start.clone()
	hot, cold := a.calibrate()
	cooling := solve.Cooling{Hot: cold + heat*(hot-cold), Cold: cold, Stages: annealingStages, Moves: moves, Batch: a.batch}
	if a.large() {
		const largePlantsHeat = 1.0 / 3 // there the ramp melts enough
		cooling.Hot = cold + largePlantsHeat*(cooling.Hot-cold)
		cooling.ShortestStage = len(a.steps)
	}
	lasted := cooling.Run(a.budget, solve.Walk{
		Begin: func(stage solve.Stage) { a.beginStage(heat * max(0, 1-stage.Progress/rampEnd)) },
		Try: func(stage solve.Stage, moves int) {
			for range moves {
				a.tryMove(stage.Temperature)
			}
		},
		End: func(solve.Stage) {
			a.submit(a.p)
			if a.p.softExcess > noticeableExcess {
				a.penalty *= penaltyGrowth
			}
		},
	})
	if lasted && a.p.excess > 0 {
		a.repair(a.p)
	}
	return lasted
}

// calibrate sets the penalty, and returns the range of temperatures.
func (a *annealer) calibrate() (hot, cold float64) {
	a.beginStage(0)
	rises := a.sampleRises(a.p, func() {
		a.cursor = a.rng.Below(len(a.steps))
		a.propose()
	})
	dearestMachine := 0.0
	for t := range a.Types {
		dearestMachine = max(dearestMachine, a.fixedCost(t))
	}
	a.penalty = dearestMachine/2 + solve.Temperature(rises, penaltyAcceptance)
	return solve.Temperature(rises, hotAcceptance), solve.Temperature(rises, coldAcceptance) / 2
}

// sampleRises tries some random changes, and returns the costs of those that cost something.
func (s *solver) sampleRises(p *plan, change func()) (rises []float64) {
	const samples = 500
	cost := p.score().cost
	for i := 0; i < samples && !s.budget.Stopped(); i++ {
		if rise := p.try(change).cost - cost; rise > solve.ProofTolerance*math.Abs(cost) {
			rises = append(rises, rise)
		}
	}
	return rises
}

func (a *annealer) beginStage(ramp float64) {
	a.p.recompute(ramp)
	a.p.listSteps()
}

func (a *annealer) energy() float64 {
	a.p.settle()
	return a.p.softCost + a.penalty*a.p.softExcess
}

// tryMove proposes a move, and keeps it by Metropolis's rule.
func (a *annealer) tryMove(temperature float64) {
	before := a.p.checkpoint()
	highest := a.energy() + temperature*a.rng.Exponential()
	a.propose()
	if a.energy() > highest {
		a.p.rollBack(before)
		return
	}
	a.p.commit()
	if len(a.steps) <= fewSteps {
		a.submit(a.p)
	}
}
