package traffic

import (
	"sync/atomic"

	"github.com/cellwright/cellwright/internal/proof"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/cover"
	"github.com/cellwright/cellwright/testutil"
)

// Unaided is the problem with its exact methods alone. A heuristic finds the optimum of a small
// plant at once, which would hide a proof that closes too early.
var Unaided = func() *solve.Problem {
	unaided := *Problem
	unaided.Algorithms = []solve.Algorithm{
		solve.NewAlgorithm("exact", "column generation, on each thread", "", unaidedExact),
		solve.NewAlgorithm("auto", "the same with no guesses and no pool, so that it must branch", "", unaidedBranching),
		solve.NewAlgorithm("bdfs", "block depth-first search, on each thread", "", unaidedBDFS),
	}
	return &unaided
}()

// onEachThread runs one proof on every thread, so that each meets the others' incumbents at any moment.
func onEachThread(in *instance, s *solve.Search, prove func(*board) bool) solve.Stop {
	b := newBoard(in, s)
	if !b.hasChoice() {
		return b.takeOnlyChoice()
	}
	s.Certify(func() *proof.Certificate { return &proof.Certificate{} }) // which is enough for a design that cuts nothing
	var proved atomic.Bool
	s.Parallel(s.Threads(), func(int) {
		if prove(b) {
			proved.Store(true)
		}
	})
	return b.verdict(proved.Load())
}

func (b *board) spend(work int) bool { return b.Spend(int64(work)) }

func unaidedExact(in *instance, s *solve.Search) solve.Stop {
	return onEachThread(in, s, func(b *board) bool { return b.proveOptimal(b.spend) })
}

// unaidedBranching also caps no link, so it shows what the allowance for rounding is worth alone.
func unaidedBranching(in *instance, s *solve.Search) solve.Stop {
	return onEachThread(in, s, func(b *board) bool {
		m := b.model(b.g, 0)
		m.Pricer = testutil.Unlisted{Pricer: m.Pricer}
		m.Spend = b.spend
		m.Record = b.recorder(b.g)
		m.Bound = func(kept float64) { b.recordBound(b.g.safeBound(b.g.total - kept)) }
		return m.Solve()
	})
}

func unaidedBDFS(in *instance, s *solve.Search) solve.Stop {
	return onEachThread(in, s, func(b *board) bool { return newTree(b).search() == solve.Proved })
}

// WithPricing is the problem with the proof alone as its "exact", on a pricer that has been tampered with.
func WithPricing(spoil func(cover.Pricer) cover.Pricer) *solve.Problem {
	spoilt := *Problem
	spoilt.Algorithms = []solve.Algorithm{solve.NewAlgorithm("exact", "", "", func(in *instance, s *solve.Search) solve.Stop {
		return onEachThread(in, s, func(b *board) bool {
			m := b.model(b.g, 0)
			m.Pricer = spoil(m.Pricer)
			m.Spend = b.spend
			m.Record = b.recorder(b.g)
			return m.Solve()
		})
	})}
	return &spoilt
}

// Relaxed is the problem with no proof, and with the relaxation that only large plants are given.
var Relaxed = func() *solve.Problem {
	problem := *Problem
	problem.Algorithms = []solve.Algorithm{solve.NewAlgorithm("auto", "annealing and the relaxation", "", alwaysRelaxed)}
	return &problem
}()

func alwaysRelaxed(in *instance, s *solve.Search) solve.Stop {
	b := newBoard(in, s)
	if b.g.total == 0 {
		return search(in, s)
	}
	return b.runPortfolio(solve.Portfolio[*explorer]{}, &relaxed{board: b})
}

// Helped is the problem with the proof alone as its "exact", which all threads share.
var Helped = func() *solve.Problem {
	helped := *Problem
	helped.Algorithms = []solve.Algorithm{solve.NewAlgorithm("exact", "", "", func(in *instance, s *solve.Search) (stop solve.Stop) {
		b := newBoard(in, s)
		if !b.hasChoice() {
			return b.takeOnlyChoice()
		}
		s.Certify(func() *proof.Certificate { return &proof.Certificate{} }) // which is enough for a design that cuts nothing
		s.WithHelpers(func() { stop = b.verdict(b.proveOptimal(b.spend)) })
		return stop
	})}
	return &helped
}()
