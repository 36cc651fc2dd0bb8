package grouping

import "github.com/cellwright/cellwright/internal/solve"

const (
	// warmUpRounds try each kind of round ten times. A proof starts again whenever the efficacy improves.
	warmUpRounds = 30

	// movesPerStep gives annealing about as much of a single thread's time as the proof has.
	movesPerStep = 8
)

// auto gives one thread to the proof and the rest to annealing.
func auto(in *instance, s *solve.Search) solve.Stop {
	b := newBoard(in, s)
	b.newScorer().score(b.treeCells(b.running))
	ideal := b.ideal()
	s.Bound(in.objective(ideal))
	portfolio := solve.Portfolio[*annealer]{
		NewHeuristic: func(thread int) *annealer { return newAnnealer(b, thread) },
		WarmUpRounds: warmUpRounds,
		MovesPerStep: movesPerStep,
		Settled: func() bool {
			best, found := b.incumbent.Best()
			return found && !in.better(ideal, best.tally)
		},
	}
	if b.provable() {
		portfolio.Prove = func(_ *annealer, spend func(work int) bool) solve.Stop { return b.prove(spend) }
	}
	return portfolio.Run(s)
}

// ideal is what no design beats: each part with as many of its machines as a cell holds, and no void.
func (b *board) ideal() tally {
	inside := 0
	for _, visits := range b.m.visits {
		ones := 0
		for _, l := range visits {
			ones += int(l.count)
		}
		inside += min(ones, b.maxCell)
	}
	return tally{inside: inside, area: inside}
}
