package grouping

import (
	"sync/atomic"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/cover"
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

// WithPricing is the problem with the proof alone as its "auto", on a pricer that has been tampered with.
func WithPricing(spoil func(cover.Pricer) cover.Pricer) *solve.Problem {
	spoilt := *Problem
	spoilt.Algorithms = []solve.Algorithm{solve.NewAlgorithm("auto", "", "", func(in *instance, s *solve.Search) solve.Stop {
		return newBoard(in, s).proveWith(spoil)
	})}
	return &spoilt
}

// proveWith gives up if the proof itself improves an efficacy, since q then changes.
func (b *board) proveWith(spoil func(cover.Pricer) cover.Pricer) solve.Stop {
	b.newScorer().score(b.treeCells(b.running))
	start, _ := b.incumbent.Best()
	cases := b.residualCases()
	trees := make([]*cover.Proof, len(cases))
	for i, residual := range cases {
		m := b.model(start, residual)
		m.Pricer = spoil(m.Pricer)
		m.Spend = func(work int) bool { return b.Spend(int64(work)) }
		m.Record = b.recorder(&trees[i])
		if m.MinCells <= m.MaxCells && !m.Solve() {
			return solve.Finished
		}
	}
	b.certifyTrees(start, trees)
	best, found := b.incumbent.Best()
	switch {
	case !found:
		return solve.Infeasible
	case b.weight(best.tally) == b.weight(start.tally):
		return solve.Proved
	default:
		return solve.Finished
	}
}

// Helped is the problem with the proof alone as its "auto", which all threads share.
var Helped = func() *solve.Problem {
	helped := *Problem
	helped.Algorithms = []solve.Algorithm{solve.NewAlgorithm("auto", "", "", func(in *instance, s *solve.Search) (stop solve.Stop) {
		b := newBoard(in, s)
		s.WithHelpers(func() { stop = b.prove(func(work int) bool { return s.Spend(int64(work)) }) })
		return stop
	})}
	return &helped
}()

// Starred is the problem with no proof, and with the bound that only large matrices are given.
var Starred = func() *solve.Problem {
	starred := *Problem
	starred.Algorithms = []solve.Algorithm{solve.NewAlgorithm("auto", "", "", func(in *instance, s *solve.Search) solve.Stop {
		d := &bounder{annealer: newAnnealer(newBoard(in, s), 0), pending: descents}
		solve.Repeat(func() bool { return d.Round() && len(d.pending) > 0 })
		return solve.Finished
	})}
	return &starred
}()
