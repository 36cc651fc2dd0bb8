package traffic

import (
	"math"
	"sync/atomic"

	"github.com/cellwright/cellwright/internal/solve"
)

// search anneals on all threads until the budget is spent.
func search(in *instance, s *solve.Search) solve.Stop {
	b, stop := begin(in, s)
	if stop != "" {
		return stop
	}
	s.Parallel(s.Threads(), func(thread int) { solve.Repeat(newAnnealer(b, thread).round) })
	return b.verdict(false)
}

// exact anneals briefly, and then works on the proof alone.
func exact(in *instance, s *solve.Search) solve.Stop {
	b, stop := begin(in, s)
	if stop != "" {
		return stop
	}
	a := newAnnealer(b, 0)
	a.warmUp()
	proved := b.closed() || b.provable() && b.proveOptimal(func(work int) bool { return s.Spend(int64(work)) })
	if proved {
		b.spareMoves(a)
	}
	return b.verdict(proved)
}

// auto gives one thread to the proof and the rest to the search, whose incumbents
// the proof prunes with, and which starts again from those that the proof finds.
// A single thread takes turns.
func auto(in *instance, s *solve.Search) solve.Stop {
	b, stop := begin(in, s)
	if stop != "" {
		return stop
	}
	var proved atomic.Bool
	s.Parallel(s.Threads(), func(thread int) {
		a := newAnnealer(b, thread)
		if thread == 0 {
			a.warmUp()
			owed := 0
			proved.Store(b.closed() || b.provable() && b.proveOptimal(func(work int) bool {
				const movesPerStep = 8
				if owed += movesPerStep * work; s.Threads() == 1 && owed > a.length() {
					owed -= a.length()
					a.round()
				}
				return s.Spend(int64(work))
			}))
			if proved.Load() || b.closed() {
				b.spareMoves(a)
				s.Halt()
			}
		}
		solve.Repeat(a.round)
	})
	return b.verdict(proved.Load())
}

// begin puts a first design and a first bound on the board. It returns a stop if there is nothing to search.
func begin(in *instance, s *solve.Search) (*board, solve.Stop) {
	b := newBoard(in, s)
	if stop, settled := b.forced(); settled {
		return b, stop
	}
	b.first = b.g.ictmm(func() bool { return !s.Stopped() })
	b.submit(b.first)
	if in.maxMoves >= 0 {
		b.first = in.units.CellsOf(in.reference)
	}
	b.prove(b.g.degreeBound(s.Stopped))
	return b, ""
}

// warmUp spends about as long on the search as the first bound of a proof will take.
func (a *annealer) warmUp() {
	solve.Repeat(func() bool { return a.rounds < 8 && a.round() })
}

// length is the number of steps of the next round. It doubles every fourth round.
func (a *annealer) length() int {
	const longest = 14
	return a.g.n * min(a.g.n*4, 400) << min(a.rounds/4, longest)
}

// round anneals once, and reports whether the budget allows another. Every other
// round melts the incumbent, which takes more heat the clearer a plant's cells are; the rest only warm it.
func (a *annealer) round() bool {
	start, _, _ := a.best()
	if start == nil {
		start = a.first
	}
	if a.start(start); a.rounds%4 == 0 {
		a.calibrate()
	}
	steps, from := a.length(), a.hot*math.Pow(a.molten/a.hot, a.rng.Float())
	if a.rounds++; a.rounds%2 == 0 {
		from = a.cold + (a.hot-a.cold)*(0.4+0.6*a.rng.Float())
	}
	// A round that the budget would cut short is of no use, so the last ones shrink.
	if used := a.Used(); used > 0.01 {
		perThread := float64(a.steps) * (1 - used) / used
		steps = min(steps, max(int(0.7*perThread), 50*a.g.n))
	}
	a.steps += steps
	return a.cool(from, steps)
}
