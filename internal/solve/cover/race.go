package cover

// A pricer may have two ways to search, of which either can be a thousand times the quicker, and
// no sure rule to tell which. So when a search has run for longer than any before it, the other way
// gets a try with a small share of that work. If it gets through, it is the one to use from then on.

import "sync/atomic"

const (
	// The first try comes after this much work, and each later one after so many times more.
	firstRace  = 20_000
	raceGrowth = 4

	// A try gets one part in so many of the work so far. All tries together add a sixth at most.
	raceHandicap = 8
)

// Versatile is a [Pricer] with a second way to search.
type Versatile interface {
	// ListOtherwise is to the same effect as [Pricer.List].
	ListOtherwise(q *Query, floor float64, found func(groups []int32) bool) bool
}

// race is how the two ways have fared in one solve.
type race struct {
	otherwise atomic.Bool  // whether the second is the one in use
	lastTry   atomic.Int64 // the work of the search at which the other had its last try
}

// overtaken gives the other way a try, if a search's work calls for one, and reports whether that
// has finished the search. The search must be one that remembers its sets.
func (l *listing) overtaken(work int) bool {
	n := l.node
	_, versatile := n.pricer.(Versatile)
	if !versatile || work < max(firstRace, raceGrowth*int(n.race.lastTry.Load())) {
		return false
	}
	other := &listing{node: n, y: l.y, floor: l.floor, otherwise: !l.otherwise, found: l.found, mostWork: work / raceHandicap}
	complete := other.run()
	if l.found.isFull() { // a search that had cells enough says nothing of its length
		return true
	}
	n.race.lastTry.Store(int64(work))
	if !complete {
		return false
	}
	n.race.otherwise.Store(!l.otherwise)
	l.work.Store(other.work.Load())
	return true
}
