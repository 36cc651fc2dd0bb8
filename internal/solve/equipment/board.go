package equipment

import (
	"math"
	"sync"

	"github.com/cellwright/cellwright/internal/solve"
)

// board holds the best plan, for all the threads of a search.
type board struct {
	*instance
	search  *solve.Search  // nil when steps are assigned to given machines
	allowed int            // the work left in that case
	between func(work int) // is called as the proof goes on, if not nil

	mu     sync.Mutex
	leader *plan // never changed in place
}

func (in *instance) newBoard(s *solve.Search) *board {
	b := &board{instance: in, search: s, allowed: 300_000}
	if s != nil && s.Start() != nil {
		if p, fits := in.planOf(s.Start().Design); fits {
			b.submit(p)
		}
	}
	return b
}

func (b *board) spend(work int) bool {
	if b.search != nil {
		return b.search.Spend(int64(work))
	}
	b.allowed -= work
	return b.allowed > 0
}

func (b *board) stopped() bool { return b.search != nil && b.search.Stopped() }

// used is the share of the budget that is gone.
func (b *board) used() float64 {
	if b.search == nil {
		return 0
	}
	return b.search.Used()
}

func (b *board) rng(stream int) solve.RNG {
	if b.search == nil {
		return 1
	}
	return b.search.RNG(stream)
}

func (b *board) best() *plan {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.leader
}

// cost is the one to beat.
func (b *board) cost() float64 {
	if b.search != nil {
		if cost, found := b.search.Best(); found {
			return cost
		}
	} else if b.leader != nil {
		return b.leader.cost
	}
	return math.Inf(1)
}

// submit takes a copy of a whole plan, if it keeps the limits and is the best.
func (b *board) submit(p *plan) {
	if leader := b.best(); p.excess > 0 || leader != nil && p.cost >= leader.cost*(1-1e-13) {
		return
	}
	p = p.rebuilt(0)
	b.mu.Lock()
	defer b.mu.Unlock()
	if p.excess == 0 && (b.leader == nil || p.cost < b.leader.cost) {
		if b.leader = p; b.search != nil {
			b.search.Offer(p.cost, p.design)
		}
	}
}

// submitRepaired first brings a plan within the limits, of which the dissertation's heuristics know only some.
func (b *board) submitRepaired(p *plan) {
	if p.excess > 0 {
		newAnnealer(b, 0).repair(p)
	} else {
		b.submit(p)
	}
}

// construction makes an algorithm of a heuristic that builds one plan.
func construction(build func(*board) *plan) func(*instance, *solve.Search) solve.Stop {
	return func(in *instance, s *solve.Search) solve.Stop {
		b := in.newBoard(s)
		b.submitRepaired(build(b))
		return solve.Finished
	}
}

// assignWithin gives the steps to given machines, with little work and the same result every time.
func (b *board) assignWithin() {
	p := b.newPlan()
	for s := range b.steps {
		p.placeAnywhere(s)
	}
	b.submitRepaired(p)
	if b.leader != nil {
		a := newAnnealer(b, 0)
		a.cool(b.leader, 0.1, min(b.allowed/2, 200*len(b.steps)))
	}
	b.branch(b.cells)
}

// exact is branch and cut, from the transportation heuristic.
func exact(in *instance, s *solve.Search) solve.Stop {
	b := in.newBoard(s)
	b.submitRepaired(b.spread())
	return b.prove()
}

// auto starts from the best construction. One thread then works on the proof and
// the others anneal; a single thread anneals first, and again if no proof is possible.
func auto(in *instance, s *solve.Search) solve.Stop {
	b := in.newBoard(s)
	first := b.spread()
	if in.cells > 1 {
		b.submit(b.merged(first))
		pooled := b.merged(b.pooled())
		b.submit(pooled)
		b.submit(b.regrouped(pooled))
	} else {
		b.submit(first)
	}
	if len(in.steps) <= 2000 {
		b.submit(b.greedyFamilies())
		b.submit(b.incrementFamilies())
	}
	stop := solve.Finished
	s.Parallel(s.Threads(), func(thread int) {
		a := newAnnealer(b, thread)
		a.origin, a.gentle = first, a.large() && thread%2 == 1
		if thread == 0 {
			s.Bound(b.linearBound())
			solve.Repeat(func() bool { return in.cells > 1 && a.rounds < 12 && a.tried < 5_000_000 && a.round() })
			if s.Threads() == 1 && in.cells > 1 {
				b.between = a.catchUp
			}
			if stop = b.prove(); stop != solve.Finished {
				s.Halt()
			}
		}
		solve.Repeat(a.round)
	})
	return stop
}
