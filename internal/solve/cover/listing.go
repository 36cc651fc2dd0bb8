package cover

// An exhaustive search may be shared between threads. Each runs the pricer's search from its start,
// and so meets the same subtrees in the same order. It enters only those whose numbers it draws
// from a common counter. The search is complete if every thread that took part came to its end.

import (
	"slices"
	"sync"
	"sync/atomic"
)

// worthSharing is the work after which other threads are asked to join a search. Each has to set it up again.
const worthSharing = 20_000

// listing is one exhaustive search of a node's cells, for those above a floor.
type listing struct {
	node  *node // which does not change until the search has ended
	y     prices
	floor float64

	// keep is given each cell, by one thread at a time, and may end the search.
	keep     func(Cell) bool
	mostWork int
	// pricing is set where few cells are expected. Each is then remembered, and kept only once.
	// A pool has no memory to spare for that, unless side rows make its sets repeat.
	pricing bool
	// whenLong, if not nil, is called by the node's own thread once the work is beyond [longSearch].
	whenLong func()

	otherwise bool         // see [Versatile]
	drawn     atomic.Int64 // the number of subtrees that threads have drawn
	work      atomic.Int64
	abandoned atomic.Bool
	helpers   sync.WaitGroup

	mu      sync.Mutex
	seen    map[[2]uint64]bool
	refused bool     // keep wants no more
	orders  []uint64 // for each thread that came to the end, a hash of the subtrees that it met
}

// run reports whether the search has seen every cell above the floor.
func (l *listing) run() bool { return l.runIn(l.node.race.otherwise.Load()) }

func (l *listing) runIn(otherwise bool) bool {
	n := l.node
	l.otherwise = otherwise
	shared, overtaken := false, false
	l.search(n.pricer, func(work int) {
		if l.pricing && !overtaken && l.overtaken(work) {
			overtaken = true
			l.abandoned.Store(true)
			return
		}
		if work > worthSharing && !shared {
			shared = true
			n.change(func() { n.listings = append(n.listings, l) })
		}
		if whenLong := l.whenLong; work > longSearch && whenLong != nil {
			l.whenLong = nil
			whenLong()
		}
	})
	l.helpers.Wait()
	if overtaken {
		return !l.refused
	}
	if l.abandoned.Load() || n.stopped.Load() {
		return false
	}
	if slices.Min(l.orders) != slices.Max(l.orders) {
		panic("cover: the threads of one search met different subtrees")
	}
	return true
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
	q.drawn = &l.drawn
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
		return !allowed || l.deliver(c)
	})
	l.mu.Lock()
	defer l.mu.Unlock()
	l.orders = append(l.orders, q.order)
}

// deliver hands a cell to keep, unless it has had it, and reports whether the search goes on.
func (l *listing) deliver(c Cell) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.refused {
		return false
	}
	if l.pricing || len(l.node.Side) > 0 {
		key := fingerprint(c.Items)
		if l.seen[key] {
			return true
		}
		if l.seen == nil {
			l.seen = map[[2]uint64]bool{}
		}
		l.seen[key] = true
	}
	if !l.keep(c) {
		l.refused = true
		l.abandoned.Store(true)
	}
	return !l.refused
}
