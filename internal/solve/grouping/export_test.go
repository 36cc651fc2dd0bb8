package grouping

import (
	"sync/atomic"

	"github.com/cellwright/cellwright/internal/solve"
)

// Unaided is the problem with the proof alone as its "auto". Annealing finds the optimum of a small
// matrix at once, which would hide a proof that closes too early. Every thread runs the proof, so
// that each meets the others' incumbents at any moment.
var Unaided = func() *solve.Problem {
	unaided := *Problem
	unaided.Algorithms = []solve.Algorithm{solve.NewAlgorithm("auto", "", "", proveOnEachThread)}
	return &unaided
}()

func proveOnEachThread(in *instance, s *solve.Search) solve.Stop {
	b := newBoard(in, s)
	var verdict atomic.Value
	verdict.Store(solve.Finished)
	s.Parallel(s.Threads(), func(int) {
		verdict.CompareAndSwap(solve.Finished, b.prove(func(work int) bool { return s.Spend(int64(work)) }))
	})
	return verdict.Load().(solve.Stop)
}
