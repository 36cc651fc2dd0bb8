package flowline

// The augmented network (section 4.2.1) has a node for each station that there could be: a run of
// operations and a type that can do them all. A line is a path through stations of which no two
// neighbours have one type, and it costs their sum, so the shortest path is the best line.
//
// What can follow a path depends only on where it ends, on its last type and, under a size limit,
// on its machines. So a path is dropped only if another of that end and type is no worse in both.

import (
	"cmp"
	"slices"
)

// label is a path that ends with a whole station.
type label struct {
	partial
	first  int // the station's first operation
	before *label
}

// shortestPath is an [exactMethod].
func shortestPath(l line, best []option, spend func() bool) ([]option, bool) {
	arrivals := make([][]*label, len(l.operations)+1) // by the operations done
	arrivals[0] = []*label{{partial: empty}}
	for first, options := range l.operations {
		for _, before := range l.undominated(arrivals[first]) {
			for _, o := range options {
				if o.machine == before.machine {
					continue
				}
				finished := l.extend(before, first, o.machine, arrivals, spend)
				if !finished {
					return best, false
				}
			}
		}
		arrivals[first] = nil
	}
	ends := l.undominated(arrivals[len(l.operations)])
	if len(ends) == 0 {
		return nil, true
	}
	return l.choiceOf(ends[0]), true
}

// extend follows a path with each station of one type that starts at an operation. It reports whether the budget lasted.
func (l line) extend(before *label, first, machine int, arrivals [][]*label, spend func() bool) bool {
	at := before.partial
	for j := first; j < len(l.operations); j++ {
		o, can := l.optionOn(j, machine)
		if !can {
			break
		}
		if !spend() {
			return false
		}
		at = at.then(o)
		if l.fits(at) {
			arrivals[j+1] = append(arrivals[j+1], &label{partial: at, first: first, before: before})
		}
	}
	return true
}

// undominated returns, cheapest first, the paths that no cheaper one on the same type beats in machines too.
func (l line) undominated(labels []*label) (kept []*label) {
	slices.SortStableFunc(labels, func(a, b *label) int { return cmp.Or(cmp.Compare(a.cost, b.cost), a.machines-b.machines) })
	fewest := map[int]int{} // machines, by the last type
	for _, path := range labels {
		machines, seen := fewest[path.machine]
		if !seen || l.limit > 0 && path.machines < machines {
			fewest[path.machine] = path.machines
			kept = append(kept, path)
		}
	}
	return kept
}

// choiceOf reads a whole path back from its end.
func (l line) choiceOf(station *label) []option {
	choice := make([]option, len(l.operations))
	for j := len(choice) - 1; j >= 0; j-- {
		if j < station.first {
			station = station.before
		}
		choice[j], _ = l.optionOn(j, station.machine)
	}
	return choice
}
