package solve

import "sync"

// Incumbent holds the best solution so far, in a search's own representation, for all its threads
// to read and to improve. [Search] holds the same solution as a design, for whoever watches the run.
//
// A value is shared between threads once it is submitted, so nobody may change it afterwards.
type Incumbent[T any] struct {
	better  func(candidate, best T) bool
	publish func(best T)

	mu    sync.Mutex
	best  T
	found bool
}

// NewIncumbent returns an empty incumbent. better reports whether a candidate should replace the
// best; it may be nil if only [Incumbent.Update] is used. publish is told of each new best, in
// order, and normally calls [Search.Offer]; it may be nil. Neither may call the incumbent.
func NewIncumbent[T any](better func(candidate, best T) bool, publish func(best T)) *Incumbent[T] {
	return &Incumbent[T]{better: better, publish: publish}
}

// Best returns the best solution, or the zero value and false if there is none.
func (i *Incumbent[T]) Best() (best T, found bool) {
	i.mu.Lock()
	defer i.mu.Unlock()
	return i.best, i.found
}

// Wants reports whether a candidate would be taken now. It spares the cost of copying one that would not.
func (i *Incumbent[T]) Wants(candidate T) bool {
	best, found := i.Best()
	return !found || i.better(candidate, best)
}

// Submit makes a feasible candidate the best if it is better, and reports whether it was.
func (i *Incumbent[T]) Submit(candidate T) bool {
	return i.Update(func(best T, found bool) (T, bool) {
		return candidate, !found || i.better(candidate, best)
	})
}

// Update replaces the best with what merge makes of it, if merge reports a change. It serves an
// incumbent that is a set, such as a Pareto front. merge must leave its argument as it is.
func (i *Incumbent[T]) Update(merge func(best T, found bool) (merged T, changed bool)) bool {
	i.mu.Lock()
	defer i.mu.Unlock()
	merged, changed := merge(i.best, i.found)
	if !changed {
		return false
	}
	i.best = merged
	i.found = true
	if i.publish != nil {
		i.publish(merged)
	}
	return true
}
