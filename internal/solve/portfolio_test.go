package solve_test

import (
	"sync"
	"testing"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/testutil"
)

// rounds is a heuristic that offers a design, and counts its rounds of ten moves.
type rounds struct {
	search *solve.Search
	count  int
}

func (*rounds) RoundLength() int { return 10 }

func (r *rounds) Round() bool {
	offer(r.search, 2)
	r.count++
	return r.search.Spend(10)
}

// runPortfolio returns the result, and how many rounds each thread ran.
func runPortfolio(t *testing.T, limits solve.Limits, portfolio solve.Portfolio[*rounds]) (solve.Result, []rounds) {
	t.Helper()
	heuristics := make([]rounds, limits.Threads)
	result, err := run(t.Context(), limits, func(s *solve.Search) solve.Stop {
		portfolio.NewHeuristic = func(thread int) *rounds {
			heuristics[thread].search = s
			return &heuristics[thread]
		}
		return portfolio.Run(s)
	})
	testutil.Must(t, err)
	return result, heuristics
}

// proofOf does so many units of work, and then ends as it is told.
func proofOf(work int, stop solve.Stop) func(*rounds, func(int) bool) solve.Stop {
	return func(_ *rounds, spend func(int) bool) solve.Stop {
		for range work {
			spend(1)
		}
		return stop
	}
}

// There is no limit here, so only the proof can end the other threads.
func TestOnlyASingleThreadTakesTurnsAndAProofEndsAll(t *testing.T) {
	portfolio := solve.Portfolio[*rounds]{Prove: proofOf(26, solve.Proved), WarmUpRounds: 3, MovesPerStep: 2}
	for threads, want := range map[int]int{1: 3 + 5, 3: 3} {
		result, heuristics := runPortfolio(t, solve.Limits{Threads: threads}, portfolio)
		if !result.Optimal() || heuristics[0].count != want {
			t.Errorf("%d threads: ended %s after %d rounds on the first, want %d", threads, result.Stop, heuristics[0].count, want)
		}
	}
}

func TestTheHeuristicGoesOnWhenTheProofGivesUp(t *testing.T) {
	portfolio := solve.Portfolio[*rounds]{Prove: proofOf(1, solve.Finished), WarmUpRounds: 1}
	result, heuristics := runPortfolio(t, solve.Limits{Threads: 1, Nodes: 100}, portfolio)
	if result.Stop != solve.NodeLimit || heuristics[0].count != 10 {
		t.Errorf("ended %s after %d rounds", result.Stop, heuristics[0].count)
	}
}

func TestASettledSearchNeedsNoProof(t *testing.T) {
	asked := 0
	settled := func() bool {
		asked++
		return asked > 2
	}
	portfolio := solve.Portfolio[*rounds]{Prove: proofOf(0, solve.Infeasible), WarmUpRounds: 5, Settled: settled}
	result, heuristics := runPortfolio(t, solve.Limits{Threads: 1}, portfolio)
	if !result.Optimal() || heuristics[0].count != 2 {
		t.Errorf("ended %s after %d rounds", result.Stop, heuristics[0].count)
	}
}

// Each proof ends only once it has had the help that it waits for.
func TestThreadsHelpAProofMoreFreelyOnceTheirHeuristicFindsNothing(t *testing.T) {
	offers := make(chan solve.Availability)
	portfolio := solve.Portfolio[*rounds]{Prove: func(r *rounds, _ func(int) bool) solve.Stop {
		ended := make(chan struct{})
		defer close(ended)
		r.search.Recruit(func(availability solve.Availability) {
			select {
			case offers <- availability:
			case <-ended:
			}
		})
		for availability := range offers {
			if availability == solve.Spare {
				break
			}
		}
		return solve.Proved
	}}
	result, heuristics := runPortfolio(t, solve.Limits{Threads: 2}, portfolio)
	if !result.Optimal() || heuristics[1].count < 32 {
		t.Errorf("ended %s, and the helper was spared after %d rounds", result.Stop, heuristics[1].count)
	}
}

func TestEveryOtherThreadHelpsEachProofInTurn(t *testing.T) {
	const threads = 4
	result, err := run(t.Context(), solve.Limits{Threads: threads}, func(s *solve.Search) solve.Stop {
		s.WithHelpers(func() {
			for range 3 {
				var helpers sync.WaitGroup
				helpers.Add(threads - 1)
				s.Recruit(func(solve.Availability) { helpers.Done() })
				helpers.Wait()
			}
		})
		offer(s, 2)
		return solve.Proved
	})
	if err != nil || !result.Optimal() {
		t.Errorf("ended %s: %v", result.Stop, err)
	}
}
