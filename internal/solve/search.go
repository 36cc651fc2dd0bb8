package solve

import (
	"fmt"
	"math"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/proof"
)

// Search is one run of an algorithm: its budget, its best design and its best
// bound. The algorithm writes to it and never waits on whoever reads it. All
// methods are safe for concurrent use.
type Search struct {
	Budget

	task  *Task
	start *design.Solution

	crew       crew
	checkpoint atomic.Pointer[func() []byte]

	mu    sync.Mutex
	best  *offer
	bound *float64
	crash error

	certify func() *proof.Certificate
}

// offer is a design as the algorithm sees it. Most are overtaken before anyone
// asks for them, so building and checking wait until then.
type offer struct {
	objective float64
	checked   func() (*design.Solution, error)
}

// Threads is the number of goroutines that the algorithm may keep busy.
func (s *Search) Threads() int { return max(1, s.limits.Threads) }

// Start returns a feasible design to go on from, or nil: the best of an earlier
// attempt, or the --from design. It already counts as offered.
func (s *Search) Start() *design.Solution { return s.start }

// Offer makes a design the incumbent if it is better than the present one, and
// reports whether it was. build is called later, on any goroutine, or never, so
// it must own what it reads.
func (s *Search) Offer(objective float64, build func() design.Design) bool {
	return s.take(objective, build, false)
}

// Prefer is [Search.Offer] for a design that also wins a tie.
func (s *Search) Prefer(objective float64, build func() design.Design) bool {
	return s.take(objective, build, true)
}

func (s *Search) take(objective float64, build func() design.Design, winsTie bool) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	sense := s.task.Terms.Sense
	if s.best != nil && sense != Pareto {
		tie := winsTie && Near(objective, s.best.objective, RoundingTolerance)
		if !tie && !sense.Better(objective, s.best.objective) {
			return false
		}
	}
	s.best = &offer{objective, sync.OnceValues(func() (*design.Solution, error) {
		solution, err := s.task.check(objective, build)
		return &solution, err
	})}
	return true
}

// Best returns the incumbent's objective, and whether there is an incumbent.
func (s *Search) Best() (objective float64, found bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.best == nil {
		return 0, false
	}
	return s.best.objective, true
}

// Bound records a proved limit on the objective of every feasible design. The
// tightest one is kept.
func (s *Search) Bound(limit float64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	finite := !math.IsNaN(limit) && !math.IsInf(limit, 0)
	if finite && (s.bound == nil || s.task.Terms.Sense.Better(*s.bound, limit)) {
		s.bound = &limit
	}
}

// Parallel runs work(0) … work(n-1) at once and waits for them. An algorithm
// starts goroutines in no other way: here a panic fails its own run, and not
// the process that works other runs too.
func (s *Search) Parallel(n int, work func(thread int)) {
	var group sync.WaitGroup
	for thread := range n {
		group.Go(func() {
			if err := guard(func() { work(thread) }); err != nil {
				s.fail(err)
			}
		})
	}
	group.Wait()
}

// fail records the first crash, and ends the search on every thread.
func (s *Search) fail(crash error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.crash == nil {
		s.crash = crash
	}
	s.Halt()
}

// Repeat calls round until it returns false.
func Repeat(round func() bool) {
	for going := true; going; {
		going = round()
	}
}

// guard turns a panic into an error.
func guard(work func()) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	work()
	return nil
}
