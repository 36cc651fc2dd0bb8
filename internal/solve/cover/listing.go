package cover

// An exhaustive search may be shared between threads. Each runs the pricer's search from its start,
// and so meets the same subtrees in the same order. It enters only those whose numbers it draws
// from a common counter. The search is complete if every thread that took part came to its end.
//
// The same numbers say how far a search has come, so that another can take it up: see progress.go.

import (
	"cmp"
	"math"
	"slices"
	"sync"
	"sync/atomic"
)

// worthSharing is the work after which other threads are asked to join a search. Each has to set it up again.
const worthSharing = 20_000

// listing is one exhaustive search of a node's cells, for those above a floor.
type listing struct {
	node      *node // whose groups and cuts do not change until the search has ended
	y         prices
	floor     float64
	otherwise bool // see [Versatile]
	found     *findings
	mostWork  int
	start     mark // the subtrees that an earlier search has done

	// watch, if not nil, is told of the work so far, on the node's own thread. It may finish the search by other means, and says so.
	watch func(work int) (finished bool)

	drawn     atomic.Int64 // the number of subtrees that threads have drawn
	work      atomic.Int64
	abandoned atomic.Bool
	helpers   sync.WaitGroup

	mu     sync.Mutex
	shares []*share // of the threads that have taken part
}

// mark is a place in the order of a search's subtrees.
type mark struct {
	Subtrees int64  // that come before it
	Order    uint64 // a hash of them
}

// share is one thread's part in a search.
type share struct {
	*listing
	met   mark
	owned int64 // the last subtree that it drew, counting from 1
	done  mark  // it has finished all its subtrees before this. The listing's lock guards it.
}

// newListing prepares a search that gives up when it has found so many cells.
func (n *node) newListing(y prices, floor float64, mostCells int) *listing {
	found := &findings{cells: &pool{store: &packedCells{}}, most: mostCells}
	// Remembering sets takes more memory than a pool does. It is needed for side rows, and for a race.
	if len(n.Side) > 0 || mostCells <= plentyOfCells {
		found.seen = map[[2]uint64]bool{}
	}
	return &listing{node: n, y: y, floor: floor, otherwise: n.race.otherwise.Load(), found: found, mostWork: math.MaxInt}
}

// run reports whether the search has found every cell above the floor.
func (l *listing) run() bool {
	n := l.node
	l.drawn.Store(l.start.Subtrees)
	shared, finished := false, false
	l.search(n.pricer, func(work int) {
		if l.watch != nil && !l.abandoned.Load() && l.watch(work) {
			finished = true
			l.abandoned.Store(true)
		}
		if work > worthSharing && !shared && !l.abandoned.Load() {
			shared = true
			n.change(func() { n.listings = append(n.listings, l) })
		}
	})
	l.helpers.Wait()
	switch {
	case l.found.isFull():
		return false
	case finished:
		return true
	case l.abandoned.Load() || n.stopped.Load():
		return false
	}
	for _, s := range l.shares {
		if s.met != l.shares[0].met {
			panic("cover: the threads of one search met different subtrees")
		}
	}
	return l.shares[0].met.Subtrees >= l.start.Subtrees
}

// help is the part of a thread that has been counted among the helpers.
func (l *listing) help(pricer Pricer) {
	defer l.helpers.Done()
	l.search(pricer, func(int) {})
}

// search is one thread's part. It tells afterWork of the work of all threads so far.
func (l *listing) search(pricer Pricer, afterWork func(work int)) {
	n := l.node
	complete := false
	defer func() { // even on a panic
		if !complete {
			l.abandoned.Store(true)
		}
		n.change(func() { n.listings = slices.DeleteFunc(n.listings, func(other *listing) bool { return other == l }) })
	}()
	q := n.query(l.y)
	q.share = l.join()
	q.Spend = func(more int) bool {
		work := int(l.work.Add(int64(more)))
		afterWork(work)
		if !n.spend(more) || work > l.mostWork {
			l.abandoned.Store(true)
		}
		return !l.abandoned.Load()
	}
	list := pricer.List
	if l.otherwise {
		list = pricer.(Versatile).ListOtherwise
	}
	complete = list(q, l.floor, func(groups []int32) bool {
		c, allowed := pricer.Cell(q.items(groups), q.Side)
		return !allowed || l.found.add(c)
	})
}

func (l *listing) join() *share {
	s := &share{listing: l, done: l.done()}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.shares = append(l.shares, s)
	return s
}

// done returns a place before which every subtree has been searched.
func (l *listing) done() mark {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.shares) == 0 {
		return l.start
	}
	return slices.MinFunc(l.shares, func(a, b *share) int { return cmp.Compare(a.done.Subtrees, b.done.Subtrees) }).done
}

// claim is [Query.Claim].
func (s *share) claim(groups []int32) bool {
	before := s.met
	s.met = mark{Subtrees: before.Subtrees + 1, Order: scramble(before.Order ^ fingerprint(groups)[0])}
	if s.met.Subtrees == s.start.Subtrees && s.met != s.start {
		s.abandoned.Store(true) // the earlier search did other subtrees than these
	}
	if s.owned < s.met.Subtrees {
		s.owned = s.drawn.Add(1)
	}
	if s.owned != s.met.Subtrees || s.abandoned.Load() {
		return false
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.done = before
	return true
}

// findings are the cells that the threads of a search have found.
type findings struct {
	most int

	mu    sync.Mutex
	cells *pool
	seen  map[[2]uint64]bool // nil where no set can come twice
	full  bool
}

// add reports whether there is room for more.
func (f *findings) add(c Cell) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.seen != nil {
		key := fingerprint(c.Items)
		if f.seen[key] {
			return !f.full
		}
		f.seen[key] = true
	}
	if !f.full {
		f.cells.selected = append(f.cells.selected, f.cells.store.add(c))
		f.full = len(f.cells.selected) >= f.most || len(f.cells.store.blocks) >= mostBlocks
	}
	return !f.full
}

func (f *findings) isFull() bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.full
}
