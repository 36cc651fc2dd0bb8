package grouping

import "github.com/cellwright/cellwright/internal/solve"

const (
	// warmUpRounds try each kind of round ten times. A proof starts again whenever the efficacy improves.
	warmUpRounds = 30

	// movesPerStep gives annealing about as much of a single thread's time as the proof has.
	movesPerStep = 8
)

// auto gives one thread to the proof and the rest to annealing. On a large matrix the last one finds a bound too.
func auto(in *instance, s *solve.Search) solve.Stop {
	b := newBoard(in, s)
	b.newScorer().score(b.treeCells(b.running))
	s.Bound(in.objective(b.ideal))
	portfolio := solve.Portfolio[solve.Heuristic]{
		NewHeuristic: func(thread int) solve.Heuristic {
			if thread == s.Threads()-1 && b.needsStars() {
				return &bounder{annealer: newAnnealer(b, thread), pending: descents}
			}
			return newAnnealer(b, thread)
		},
		WarmUpRounds: warmUpRounds,
		MovesPerStep: movesPerStep,
		Settled:      b.meetsIdeal,
	}
	if b.provable() {
		portfolio.Prove = func(_ solve.Heuristic, spend func(work int) bool) solve.Stop { return b.prove(spend) }
	}
	return portfolio.Run(s)
}
