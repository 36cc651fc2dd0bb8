package cover

// The open nodes wait in a queue, from which each thread takes the newest. So the tree is searched
// depth first, the queue stays about as long as the tree is deep for each thread, and one thread
// alone always does the same. A long exhaustive search is shared too: see listing.go.

import (
	"math"
	"slices"
	"sync"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/lp"
)

// queue is what the threads of one solve share. Its lock guards all of it, and what its entries point to.
type queue struct {
	mu      sync.Mutex
	changed *sync.Cond

	waiting  []*node
	working  int        // the threads that have a node in hand
	listings []*listing // that could use more threads

	// openLeaves has one for each node that waits or is in hand, and for each that rounding errors left unsettled.
	openLeaves []*leaf
	closed     []leaf // only where the proof is recorded

	// inReach is set once the root's cells are listed, or soon will be: see [node.listAndRecruit].
	// The proof is then so likely to end that it is the best use of every thread.
	inReach bool
}

// change alters the queue, and wakes the threads that wait on it.
func (q *queue) change(alter func()) {
	q.mu.Lock()
	defer q.mu.Unlock()
	alter()
	q.changed.Broadcast()
}

// work takes tasks for as long as there are any for so available a thread.
func (s *solver) work(availability solve.Availability) {
	var pricer Pricer
	for task := s.take(availability); task != nil; task = s.take(availability) {
		if pricer == nil {
			pricer = s.Pricer.Fork()
		}
		task(pricer)
	}
}

// take returns the next task, or nil. It waits for one unless the thread has better things to do.
func (s *solver) take(availability solve.Availability) func(Pricer) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for {
		willing := s.inReach || availability != solve.Busy
		switch {
		case !willing:
			return nil
		case len(s.listings) > 0:
			l := s.listings[0]
			l.helpers.Add(1)
			return l.help
		case len(s.waiting) > 0 && !s.stopped.Load():
			last := len(s.waiting) - 1
			n := s.waiting[last]
			s.waiting = slices.Delete(s.waiting, last, last+1)
			s.working++
			return func(pricer Pricer) { s.asTask(func() { n.explore(pricer) }) }
		case s.working > 0 && (s.inReach || availability == solve.Idle):
			s.changed.Wait()
		default:
			return nil
		}
	}
}

// asTask runs what has been counted as working. A panic in it stops the other threads.
func (s *solver) asTask(task func()) {
	returned := false
	defer func() {
		if !returned {
			s.stopped.Store(true)
		}
		s.change(func() { s.working-- })
	}()
	task()
	returned = true
}

// explore settles a node, and then its first child, and so on down. The second children join the queue.
func (n *node) explore(pricer Pricer) {
	n.pricer = pricer
	for {
		n.tighten()
		if !n.open() {
			n.settle()
			return
		}
		p, fractional := n.choosePair()
		switch {
		case fractional:
			n.branch(p)
		case n.offerPartition():
		case n.raisePenalty():
		default:
			n.settle()
			return
		}
	}
}

// branch queues the child in which a pair is apart. The node itself goes on as the other.
func (n *node) branch(p pair) {
	n.keepWarm()
	apart := n.clone()
	apart.descend(decision{A: p.a, B: p.b})
	n.descend(decision{A: p.a, B: p.b, Together: true})
	apart.entry = new(apart.leaf)
	n.change(func() {
		*n.entry = n.leaf
		n.openLeaves = append(n.openLeaves, apart.entry)
		n.waiting = append(n.waiting, apart)
	})
}

// settle closes the node's leaf, if its bound allows. Otherwise the leaf stays open, with no node to work on it.
func (n *node) settle() {
	if n.bound <= n.target() {
		n.change(func() {
			n.openLeaves = slices.DeleteFunc(n.openLeaves, func(entry *leaf) bool { return entry == n.entry })
			if n.Record != nil {
				n.closed = append(n.closed, leaf{path: n.path, bound: n.bound, boundBy: n.boundBy})
			}
		})
	}
	n.publish()
}

// publish shows the other threads how far the node has come, and reports the bound of the whole tree.
func (n *node) publish() {
	n.mu.Lock()
	*n.entry = n.leaf
	bound := n.highestBound()
	n.mu.Unlock()
	if n.Bound == nil || bound == lp.Inf || bound <= n.target() {
		return
	}
	if n.Step > n.stepError() {
		bound = n.Step * math.Floor((bound+n.stepError())/n.Step)
	}
	n.Bound(bound)
}

// highestBound is that of the open leaves. The caller holds the lock.
func (q *queue) highestBound() float64 {
	bound := -lp.Inf
	for _, entry := range q.openLeaves {
		bound = max(bound, entry.bound)
	}
	return bound
}
