package flowline

// A line gives each operation of a composite sequence one machine type (section 4.2). A run of
// consecutive operations on one type is a station, which holds the whole number of machines that
// their summed need takes. The line costs its machines and its running hours.

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve/workload"
)

// line is the choice of machines for one composite sequence.
type line struct {
	operations [][]option
	limit      int // on its machines; 0 for none
}

// option is a machine type for one operation.
type option struct {
	machine int
	need    float64 // machines, as a fraction
	price   float64 // of a machine that this operation adds
	running float64
}

// partial is a line as far as it has been chosen.
type partial struct {
	machine  int     // of the last station
	need     float64 // there
	station  int     // its machines
	machines int
	cost     float64
}

// empty is a line before its first operation.
var empty = partial{machine: -1}

// then adds an operation.
func (p partial) then(o option) partial {
	if o.machine != p.machine {
		p.machine = o.machine
		p.need = 0
		p.station = 0
	}
	p.need += o.need
	added := workload.Machines(p.need) - p.station
	p.station += added
	p.machines += added
	p.cost += float64(added)*o.price + o.running
	return p
}

func follow(choice []option) partial {
	at := empty
	for _, o := range choice {
		at = at.then(o)
	}
	return at
}

func (l line) fits(p partial) bool { return l.limit == 0 || p.machines <= l.limit }

// cost is infinite for no choice, and for one over the limit.
func (l line) cost(choice []option) float64 {
	end := follow(choice)
	if choice == nil || !l.fits(end) {
		return math.Inf(1)
	}
	return end.cost
}

// optionOn returns an operation's option on a type, and whether it has one.
func (l line) optionOn(operation, machine int) (option, bool) {
	for _, o := range l.operations[operation] {
		if o.machine == machine {
			return o, true
		}
	}
	return option{}, false
}

// greedy looks at two types for each operation: the one that is cheapest on its own, and the one
// before (section 4.2.2). If that line is too long, it takes the one of fewest machines, and
// returns nil if even that is.
func (l line) greedy() (choice []option) {
	at := empty
	for j, options := range l.operations {
		best := slices.MinFunc(options, byCostAlone)
		if again, can := l.optionOn(j, at.machine); can && at.then(again).cost < at.then(best).cost {
			best = again
		}
		choice = append(choice, best)
		at = at.then(best)
	}
	if l.fits(at) {
		return choice
	}
	choice = l.smallest()
	if l.fits(follow(choice)) {
		return choice
	}
	return nil
}

func byCostAlone(a, b option) int { return cmp.Compare(empty.then(a).cost, empty.then(b).cost) }

// smallest returns a choice with the fewest machines, and of those a cheap one, whatever the limit.
// The best way to reach each operation ends in some station, and what precedes that is a best way too.
// It may put two stations of one type in a row, which the line then joins at no loss.
func (l line) smallest() []option {
	best := make([]*label, len(l.operations)+1)
	best[0] = &label{partial: empty}
	for first, options := range l.operations {
		for _, o := range options {
			at := best[first].partial
			at.machine = empty.machine
			for j := first; j < len(l.operations); j++ {
				next, can := l.optionOn(j, o.machine)
				if !can {
					break
				}
				at = at.then(next)
				if known := best[j+1]; known == nil || cmp.Or(at.machines-known.machines, cmp.Compare(at.cost, known.cost)) < 0 {
					best[j+1] = &label{partial: at, first: first, before: best[first]}
				}
			}
		}
	}
	return l.choiceOf(best[len(l.operations)])
}
