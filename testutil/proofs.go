package testutil

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cellwright/cellwright/internal/proof"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/cover"
)

// Certify searches with a certificate in view, and returns the file of its claim. That is nil if the search ends with no proof.
func Certify(t testing.TB, task *solve.Task, limits solve.Limits) *proof.File {
	t.Helper()
	limits.Certify = true
	search := task.NewSearch(limits, solve.Progress{})
	result, err := search.Run(t.Context())
	Must(t, err)
	return claimOf(t, task, search, result)
}

// CertifyInPieces is [Certify] by a chain of searches, each of which goes on from the one before.
// They stop at random points, and have one thread or three. It also returns what each came to.
func CertifyInPieces(t testing.TB, task *solve.Task, rng *rand.Rand, firstNodes int64) (f *proof.File, results []solve.Result) {
	t.Helper()
	const mostPieces, growth = 60, 1.3
	var earlier solve.Progress
	var checkpoint []byte
	for nodes := float64(firstNodes); f == nil && len(results) < mostPieces; nodes *= growth {
		limits := solve.Limits{Nodes: 1 + rng.Int64N(int64(nodes)), Threads: 1 + 2*rng.IntN(2), Seed: rng.Uint64(), Certify: true}
		search := task.NewSearch(limits, earlier)
		search.Resume(checkpoint)
		result, err := search.Run(t.Context())
		Must(t, err)
		results = append(results, result)
		earlier = result.Progress
		checkpoint = search.Checkpoint()
		if result.Nodes < limits.Nodes { // otherwise it may have met its bound, and have no certificate yet
			f = claimOf(t, task, search, result)
		}
	}
	return f, results
}

func claimOf(t testing.TB, task *solve.Task, search *solve.Search, result solve.Result) *proof.File {
	t.Helper()
	if result.Stop != solve.Proved && result.Stop != solve.Infeasible {
		return nil
	}
	certificate, err := search.Certificate()
	Must(t, err)
	f, err := proof.NewFile(task.Claim(result.Best), *certificate)
	Must(t, err)
	return f
}

// Verify checks a file on two threads.
func Verify(t testing.TB, f *proof.File) proof.Verdict {
	t.Helper()
	verdict, err := proof.Check(t.Context(), f, 2)
	Must(t, err)
	return verdict
}

// PricingFaults spoil a pricer in the ways that have made, or could make, a proof false. Each
// spoilt pricer makes no guesses, which would find what its search misses.
var PricingFaults = map[string]func(cover.Pricer) cover.Pricer{
	"prunes too much": func(p cover.Pricer) cover.Pricer { return faulty{Pricer: p, raisesFloor: 1} },
	"misses every set of three": func(p cover.Pricer) cover.Pricer {
		return faulty{Pricer: p, misses: func(groups []int32) bool { return len(groups) == 3 }}
	},
	"never adds the first group to another": func(p cover.Pricer) cover.Pricer {
		return faulty{Pricer: p, misses: func(groups []int32) bool { return len(groups) > 1 && slices.Contains(groups, 0) }}
	},
	"stops at once and calls that complete": func(p cover.Pricer) cover.Pricer {
		return faulty{Pricer: p, misses: func([]int32) bool { return true }}
	},
}

type faulty struct {
	cover.Pricer
	raisesFloor float64
	misses      func(groups []int32) bool
}

func (f faulty) Fork() cover.Pricer {
	f.Pricer = f.Pricer.Fork()
	return f
}

func (faulty) Guess(*cover.Query, [][]int32, int, func([]int32)) {}

func (f faulty) List(q *cover.Query, floor float64, found func([]int32) bool) bool {
	return f.Pricer.List(q, floor+f.raisesFloor, func(groups []int32) bool {
		return f.misses != nil && f.misses(groups) || found(groups)
	})
}
