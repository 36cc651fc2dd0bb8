package rollout

// Choosing a phase is a quadratic knapsack problem: take the bundles of actions that save most trips
// together, within the limit. A machine alone often saves nothing until its neighbours follow, so a greedy
// choice is poor. This file anneals instead, with a fixed seed, so that one design always gives the same phases.

import (
	"math"
	"math/rand/v2"
	"slices"
)

const (
	restarts        = 6
	trialsPerBundle = 300
	mostTrials      = 60_000 // in one restart, which keeps a shop of hundreds of moves to a second or so
	// The temperature falls from the first to the second of these shares of what a typical bundle can save.
	hottest, coldest = 0.5, 0.005
)

// bundle is actions that are done together or not at all.
type bundle struct {
	actions []int
	effort
}

// selection is a choice of bundles, on top of the actions that are done already.
type selection struct {
	estimate *estimate
	bundles  []bundle
	chosen   []bool // of the bundles
	done     []bool // of the actions
	spent    effort
	saved    float64
}

func (s *selection) clone() *selection {
	clone := *s
	clone.chosen = slices.Clone(s.chosen)
	clone.done = slices.Clone(s.done)
	return &clone
}

func (s *selection) toggle(b int) {
	for _, i := range s.bundles[b].actions {
		s.saved += s.estimate.toggle(i, s.done)
	}
	s.chosen[b] = !s.chosen[b]
	if s.chosen[b] {
		s.spent = s.spent.plus(s.bundles[b].effort)
	} else {
		s.spent = s.spent.minus(s.bundles[b].effort)
	}
}

// choose returns the best selection that it finds within a limit. It takes some bundle if any fits.
func choose(start *selection, limit Limit) *selection {
	everything := func(int) bool { return true }
	best := anneal(start, limit)
	if slices.Contains(best.chosen, true) {
		best.fill(limit, everything, 0)
		return best
	}
	// Nothing within the limit pays yet. Look ahead to something that does, and make a start on it.
	whole := start.spent
	for _, b := range start.bundles {
		whole = whole.plus(b.effort)
	}
	for wider := limit.Doubled(); !wider.allows(whole) && wider.share(whole) < math.Inf(1); wider = wider.Doubled() {
		if goal := anneal(start, wider); slices.Contains(goal.chosen, true) {
			best.fill(limit, func(b int) bool { return goal.chosen[b] }, math.Inf(-1))
			break
		}
	}
	if !slices.Contains(best.chosen, true) {
		best.fill(limit, everything, math.Inf(-1))
	}
	return best
}

// fill adds the best of the eligible bundles while any fits and saves at least some trips. One that
// saves nothing and takes nothing of the limit can wait, for it costs the plan no further phase.
func (s *selection) fill(limit Limit, eligible func(int) bool, leastSaving float64) {
	for {
		best, bestSaving := -1, math.Inf(-1)
		for b, candidate := range s.bundles {
			if s.chosen[b] || !eligible(b) || !limit.allows(s.spent.plus(candidate.effort)) {
				continue
			}
			before := s.saved
			s.toggle(b)
			saving := s.saved - before
			s.toggle(b)
			canWait := saving <= 0 && limit.share(candidate.effort) == 0
			if saving >= leastSaving && saving > bestSaving && !canWait {
				best, bestSaving = b, saving
			}
		}
		if best < 0 {
			return
		}
		s.toggle(best)
	}
}

func anneal(start *selection, limit Limit) *selection {
	best := start.clone()
	scale := start.typicalStake()
	if scale == 0 {
		return best
	}
	noise := coldest * coldest * scale // what a selection must gain to count as better
	trials := min(mostTrials, trialsPerBundle*len(start.bundles))
	for restart := range uint64(restarts) {
		rng := rand.New(rand.NewPCG(restart, 0))
		current := start.clone()
		for trial := range trials {
			temperature := scale * hottest * math.Pow(coldest/hottest, float64(trial)/float64(trials))
			current.try(rng, limit, temperature*rng.ExpFloat64())
			if current.saved > best.saved+noise {
				best = current.clone()
			}
		}
	}
	best.dropIdle(noise)
	return best
}

// try takes or drops a bundle, drops others at random until the limit holds, and undoes it all if that loses too much.
func (s *selection) try(rng *rand.Rand, limit Limit, tolerated float64) {
	before := s.saved
	first := rng.IntN(len(s.bundles))
	toggled := []int{first}
	s.toggle(first)
	for offset, left := rng.IntN(len(s.bundles)), len(s.bundles); left > 0 && !limit.allows(s.spent); left-- {
		if b := (offset + left) % len(s.bundles); s.chosen[b] && b != first {
			s.toggle(b)
			toggled = append(toggled, b)
		}
	}
	if !limit.allows(s.spent) || s.saved < before-tolerated {
		for _, b := range toggled {
			s.toggle(b)
		}
	}
}

// dropIdle drops the bundles that save nothing.
func (s *selection) dropIdle(noise float64) {
	for b := range s.bundles {
		if !s.chosen[b] {
			continue
		}
		before := s.saved
		s.toggle(b)
		if s.saved < before-noise {
			s.toggle(b)
		}
	}
}

// typicalStake is the median traffic that a bundle's machines have with others, which the rules' weights do not sway.
func (s *selection) typicalStake() float64 {
	var stakes []float64
	for _, b := range s.bundles {
		stake := 0.0
		for _, i := range b.actions {
			for _, l := range s.estimate.machines[i].links {
				stake += math.Abs(l.weight)
			}
		}
		if stake > 0 {
			stakes = append(stakes, stake)
		}
	}
	if len(stakes) == 0 {
		return 0
	}
	slices.Sort(stakes)
	return stakes[len(stakes)/2]
}
