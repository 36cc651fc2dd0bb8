package solve

import "sync"

// Availability says what else a thread could be doing, when it offers to help with a proof.
type Availability int

// A thread that is less available helps only with what is more sure to pay.
const (
	Busy  Availability = iota // its heuristic may still improve the design
	Spare                     // its heuristic has long found nothing
	Idle                      // it has nothing else to do, and may as well wait for work
)

// crew is where a proof asks for the help of a search's other threads.
type crew struct {
	mu      sync.Mutex
	help    func(Availability) // nil while none is wanted
	changed chan struct{}      // closed when help is next set; nil if nobody waits for that
}

// Recruit asks the search's other threads to call help whenever they can. It returns to them when
// it has no work for so available a thread, and to an [Idle] one only when it never will have.
// Each call replaces the last, and nil asks for no more help.
func (s *Search) Recruit(help func(Availability)) {
	c := &s.crew
	c.mu.Lock()
	defer c.mu.Unlock()
	c.help = help
	if c.changed != nil {
		close(c.changed)
		c.changed = nil
	}
}

// WithHelpers runs a proof on the first thread, while the others do nothing but help it.
func (s *Search) WithHelpers(prove func()) {
	ended := make(chan struct{})
	s.Parallel(s.Threads(), func(thread int) {
		if thread > 0 {
			s.crew.serveUntil(ended)
			return
		}
		defer close(ended)
		prove()
	})
}

// lend gives the calling thread to the proof, if there is one, for as long as that wants it.
// It returns a channel that is closed once another proof, or none, asks for help.
func (c *crew) lend(availability Availability) <-chan struct{} {
	c.mu.Lock()
	if c.changed == nil {
		c.changed = make(chan struct{})
	}
	help, changed := c.help, c.changed
	c.mu.Unlock()
	if help != nil {
		help(availability)
	}
	return changed
}

// serveUntil helps each proof that asks.
func (c *crew) serveUntil(ended <-chan struct{}) {
	for {
		select {
		case <-c.lend(Idle):
		case <-ended:
			return
		}
	}
}
