package traffic

import "github.com/cellwright/cellwright/internal/solve"

const (
	// warmUpRounds take about as long as the first bound of a proof will.
	warmUpRounds = 8

	// movesPerStep gives annealing about as much of a single thread's time as the proof has.
	movesPerStep = 8

	// Above this many units a proof takes minutes at best, so it waits until the relaxation has done what it quickly can.
	largestQuickProof = 400
)

// search anneals on all threads until the budget is spent.
func search(in *instance, s *solve.Search) solve.Stop {
	return newBoard(in, s).runPortfolio(solve.Portfolio[*explorer]{}, nil)
}

// auto gives one thread to the proof and the rest to annealing, whose incumbents the proof prunes
// with, and which starts again from those that the proof finds. A large plant has a relaxation too.
func auto(in *instance, s *solve.Search) solve.Stop {
	b := newBoard(in, s)
	portfolio := solve.Portfolio[*explorer]{Prove: b.proveBeside, WarmUpRounds: warmUpRounds, MovesPerStep: movesPerStep}
	if b.worthRelaxing() {
		return b.runPortfolio(portfolio, &relaxed{board: b})
	}
	return b.runPortfolio(portfolio, nil)
}

// proveBeside works on the proof of an explorer's thread, until the relaxation makes it needless.
func (b *board) proveBeside(e *explorer, spend func(work int) bool) solve.Stop {
	if e.relaxed == nil {
		return b.prove(e.annealer, spend)
	}
	if b.g.n > largestQuickProof && !b.limitsMoves() { // only the proof knows that limit
		solve.Repeat(func() bool { return !e.relaxed.mature.Load() && e.Round() })
	}
	return b.prove(e.annealer, func(work int) bool { return spend(work) && !b.closed() })
}

// exact anneals briefly, and then works on the proof alone.
func exact(in *instance, s *solve.Search) solve.Stop {
	b := newBoard(in, s)
	if !b.hasChoice() {
		return b.takeOnlyChoice()
	}
	b.construct()
	a := newAnnealer(b, 0)
	solve.Repeat(func() bool { return a.rounds < warmUpRounds && a.Round() })
	var stop solve.Stop
	s.WithHelpers(func() { stop = b.prove(a, func(work int) bool { return s.Spend(int64(work)) }) })
	return stop
}

// runPortfolio runs a portfolio with an explorer on each thread. With no relaxation they only anneal.
func (b *board) runPortfolio(portfolio solve.Portfolio[*explorer], r *relaxed) solve.Stop {
	if !b.hasChoice() {
		return b.takeOnlyChoice()
	}
	b.construct()
	portfolio.NewHeuristic = func(thread int) *explorer { return newExplorer(b, thread, r) }
	exhaustive := portfolio.Run(b.Search) != solve.Finished
	return b.verdict(exhaustive)
}

// construct puts a first design and a first bound on the board.
func (b *board) construct() {
	b.first = b.g.ictmm(b.running)
	b.submit(b.first)
	if b.limitsMoves() {
		b.first = b.units.CellsOf(b.reference)
	} else if b.best().cellOf == nil {
		repaired := newSlots(b.instance, b.g)
		repaired.fill(b.first)
		repaired.repair()
		b.first = repaired.slotOf
		b.submit(b.first)
	}
	b.recordDegreeBound()
}

// prove works on the proof if there can be one, and then on moving fewer machines.
func (b *board) prove(a *annealer, spend func(work int) bool) solve.Stop {
	stop := b.verdict(b.provable() && b.proveOptimal(spend))
	if stop == solve.Proved {
		b.spareMoves(a)
	}
	return stop
}
