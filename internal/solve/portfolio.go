package solve

import "sync/atomic"

// Heuristic is one thread's local search, which works in rounds and submits what it finds.
type Heuristic interface {
	// Round searches for a while, and reports whether there is reason and budget to go on.
	Round() bool
	// RoundLength is about the number of moves that the next round will try.
	RoundLength() int
}

// A heuristic is spared for a proof once it has run so many rounds, and has tried so many times
// the moves that it had tried when the design or the bound last became better.
const (
	roundsBeforeSparing = 32
	staleAfter          = 8
)

// Portfolio shares a search's threads between a heuristic and a proof. The first thread warms up,
// so that the proof has an incumbent to prune with, and then works on the proof. The others run
// the heuristic, as the first does again if the proof gives up. Between its rounds they help a
// proof that asks for it: see [Search.Recruit]. A single thread takes turns.
type Portfolio[H Heuristic] struct {
	// NewHeuristic is called once on each thread.
	NewHeuristic func(thread int) H

	// Prove returns [Proved], [Infeasible], or [Finished] if it gives up. It pays for its work with
	// spend, which its helpers may call too, and returns soon after spend says no. It is given the first
	// thread's heuristic, which may run during a call of spend. With no Prove, all threads run the heuristic.
	Prove func(heuristic H, spend func(work int) bool) Stop

	// WarmUpRounds is the number of rounds before the proof. If WarmUpMoves is positive,
	// no further one of them starts after that many moves.
	WarmUpRounds, WarmUpMoves int

	// MovesPerStep is how many moves a single thread gives the heuristic for each unit of the
	// proof's work. With 0 the proof has the thread to itself.
	MovesPerStep int

	// Settled, if not nil, reports whether the incumbent meets a bound that is known without the
	// proof. It is asked between rounds, and ends the search as [Proved].
	Settled func() bool
}

// Run searches until there is a proof, the budget is spent or all the heuristics have ended.
func (p Portfolio[H]) Run(s *Search) Stop {
	run := &portfolioRun[H]{Portfolio: p, search: s, proofEnded: make(chan struct{})}
	s.Parallel(s.Threads(), run.work)
	if verdict := run.verdict.Load(); verdict != nil {
		return *verdict
	}
	if p.Settled != nil && p.Settled() {
		return Proved
	}
	return Finished
}

// portfolioRun is the state that the threads of one run share.
type portfolioRun[H Heuristic] struct {
	Portfolio[H]
	search     *Search
	verdict    atomic.Pointer[Stop]
	proofEnded chan struct{}
}

func (r *portfolioRun[H]) work(thread int) {
	if r.Prove != nil && thread > 0 {
		r.searchAndHelp(r.NewHeuristic(thread))
		return
	}
	heuristic := r.begin(thread)
	Repeat(func() bool { return r.round(heuristic) })
}

// begin returns a thread's heuristic, after the proof if there is to be one.
func (r *portfolioRun[H]) begin(thread int) H {
	if r.Prove == nil {
		return r.NewHeuristic(thread)
	}
	defer close(r.proofEnded) // even on a panic, or the helpers would wait for ever
	heuristic := r.NewHeuristic(thread)
	r.warmUp(heuristic)
	if r.verdict.Load() == nil {
		r.conclude(r.Prove(heuristic, r.takingTurns(heuristic)))
	}
	return heuristic
}

// searchAndHelp runs the heuristic, and offers the thread to the proof after each round.
func (r *portfolioRun[H]) searchAndHelp(heuristic H) {
	moves, movesAtLastGain := 0, 0
	objective, bound := r.search.Glance()
	for rounds := 1; ; rounds++ {
		moves += heuristic.RoundLength()
		if !r.round(heuristic) {
			break
		}
		if newObjective, newBound := r.search.Glance(); newObjective != objective || newBound != bound {
			objective, bound = newObjective, newBound
			movesAtLastGain = moves
		}
		availability := Busy
		if rounds >= roundsBeforeSparing && moves >= staleAfter*movesAtLastGain {
			availability = Spare
		}
		r.search.crew.lend(availability)
	}
	r.search.crew.serveUntil(r.proofEnded)
}

func (r *portfolioRun[H]) warmUp(heuristic H) {
	moves := 0
	for range r.WarmUpRounds {
		moves += heuristic.RoundLength()
		if !r.round(heuristic) || r.WarmUpMoves > 0 && moves >= r.WarmUpMoves {
			return
		}
	}
}

// round runs the heuristic once, unless the search is over, and reports whether it may go on.
func (r *portfolioRun[H]) round(heuristic H) bool {
	if r.Settled != nil && r.Settled() {
		r.conclude(Proved)
	}
	return !r.search.Stopped() && heuristic.Round()
}

// takingTurns returns the proof's spend. On a single thread it runs a round whenever one is owed.
func (r *portfolioRun[H]) takingTurns(heuristic H) func(work int) bool {
	if r.search.Threads() > 1 {
		return func(work int) bool { return r.search.Spend(int64(work)) }
	}
	owed := 0
	return func(work int) bool {
		owed += r.MovesPerStep * work
		if owed > heuristic.RoundLength() {
			owed -= heuristic.RoundLength()
			r.round(heuristic)
		}
		return r.search.Spend(int64(work))
	}
}

// conclude ends the search on every thread, if the stop is a verdict. The first verdict stands.
func (r *portfolioRun[H]) conclude(stop Stop) {
	if stop == Proved || stop == Infeasible {
		r.verdict.CompareAndSwap(nil, &stop)
		r.search.Halt()
	}
}
