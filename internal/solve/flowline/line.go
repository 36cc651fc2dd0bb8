package flowline

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve/workload"
)

// line is the choice of machines for one composite sequence (section 4.2).
type line struct {
	columns [][]option // for each operation
	limit   int        // on its machines; 0 for none
}

// option is a machine type for one operation.
type option struct {
	machine int
	need    float64 // machines, as a fraction
	price   float64 // of a machine that this operation adds
	running float64
}

// position is a line as far as it has been chosen.
type position struct {
	machine  int     // of the last station
	need     float64 // there
	station  int     // its machines
	machines int
	cost     float64
}

var start = position{machine: -1}

// then adds an operation.
func (p position) then(o option) position {
	if o.machine != p.machine {
		p.machine, p.need, p.station = o.machine, 0, 0
	}
	p.need += o.need
	added := workload.Machines(p.need) - p.station
	p.station, p.machines, p.cost = p.station+added, p.machines+added, p.cost+float64(added)*o.price+o.running
	return p
}

func (l line) fits(p position) bool { return l.limit == 0 || p.machines <= l.limit }

// cost is infinite for no choice, and for one over the limit.
func (l line) cost(choice []option) float64 {
	at := start
	for _, o := range choice {
		at = at.then(o)
	}
	if choice == nil || !l.fits(at) {
		return math.Inf(1)
	}
	return at.cost
}

// greedy looks at two types for each operation: the one that is cheapest on its
// own, and the one before (section 4.2.2). If that line is too long, it does the
// same by the number of machines. It returns nil if that is too long as well.
func (l line) greedy() []option {
	byCost := func(p position) float64 { return p.cost }
	byMachines := func(p position) float64 { return float64(p.machines) + p.need/float64(p.station)/2 }
	for _, measure := range []func(position) float64{byCost, byMachines} {
		var choice []option
		at := start
		for _, options := range l.columns {
			best := slices.MinFunc(options, func(a, b option) int { return cmp.Compare(measure(start.then(a)), measure(start.then(b))) })
			if i := slices.IndexFunc(options, func(o option) bool { return o.machine == at.machine }); i >= 0 && measure(at.then(options[i])) < measure(at.then(best)) {
				best = options[i]
			}
			choice, at = append(choice, best), at.then(best)
		}
		if l.fits(at) {
			return choice
		}
	}
	return nil
}

// lowestPrices is the least that a machine of each type costs anywhere in the line.
func (l line) lowestPrices() map[int]float64 {
	prices := map[int]float64{}
	for _, options := range l.columns {
		for _, o := range options {
			if price, seen := prices[o.machine]; !seen || o.price < price {
				prices[o.machine] = o.price
			}
		}
	}
	return prices
}

// lowerBounds is HPC (section 4.2.3.1): from each operation on, the cost with fractions of machines.
func (l line) lowerBounds() []float64 {
	prices, bounds := l.lowestPrices(), make([]float64, len(l.columns)+1)
	for j, options := range slices.Backward(l.columns) {
		least := math.Inf(1)
		for _, o := range options {
			least = min(least, o.running+max(0, o.need-workload.Slack)*prices[o.machine])
		}
		bounds[j] = bounds[j+1] + least
	}
	return bounds
}

// enumerate is IES (section 4.2.3). Its bound allows for the spare time at the last
// station, which the next operation may use for nothing.
func enumerate(l line, best []option, spend func() bool) ([]option, bool) {
	prices, bounds, upper := l.lowestPrices(), l.lowerBounds(), l.cost(best)
	columns := make([][]option, len(l.columns))
	for j, options := range l.columns {
		columns[j] = slices.SortedStableFunc(slices.Values(options), func(a, b option) int { return cmp.Compare(start.then(a).cost, start.then(b).cost) })
	}
	var path []option
	var descend func(at position) bool
	descend = func(at position) bool {
		if len(path) == len(columns) {
			if at.cost < upper {
				best, upper = slices.Clone(path), at.cost
			}
			return true
		}
		for _, o := range columns[len(path)] {
			if !spend() {
				return false
			}
			next := at.then(o)
			spare := max(0, float64(next.station)-next.need) * prices[o.machine]
			if path = append(path, o); l.fits(next) && next.cost+max(0, bounds[len(path)]-spare) < upper && !descend(next) {
				return false
			}
			path = path[:len(path)-1]
		}
		return true
	}
	finished := descend(start)
	return best, finished
}

// label is a path through the augmented network that ends with a whole station.
type label struct {
	position
	first  int // the station's first operation
	before *label
}

// shortestPath has a node for each run of operations that one type can do (section
// 4.2.1). Under a size limit, each node keeps a path for each number of machines that is of use.
func shortestPath(l line, best []option, spend func() bool) ([]option, bool) {
	optionOn := func(j, machine int) int {
		return slices.IndexFunc(l.columns[j], func(o option) bool { return o.machine == machine })
	}
	arrivals := make([][]*label, len(l.columns)+1)
	arrivals[0] = []*label{{position: start}}
	for first, options := range l.columns {
		for _, before := range l.undominated(arrivals[first]) {
			for _, o := range options {
				at := before.position
				for j := first; o.machine != before.machine && j < len(l.columns) && optionOn(j, o.machine) >= 0; j++ {
					if !spend() {
						return best, false
					}
					if at = at.then(l.columns[j][optionOn(j, o.machine)]); l.fits(at) {
						arrivals[j+1] = append(arrivals[j+1], &label{at, first, before})
					}
				}
			}
		}
		arrivals[first] = nil
	}
	ends := l.undominated(arrivals[len(l.columns)])
	if len(ends) == 0 {
		return nil, true
	}
	best = make([]option, len(l.columns))
	for at, j := ends[0], len(best)-1; j >= 0; j-- {
		if j < at.first {
			at = at.before
		}
		best[j] = l.columns[j][optionOn(j, at.machine)]
	}
	return best, true
}

// undominated returns, cheapest first, the paths that no cheaper one on the same type beats in machines too.
func (l line) undominated(labels []*label) []*label {
	slices.SortStableFunc(labels, func(a, b *label) int { return cmp.Or(cmp.Compare(a.cost, b.cost), a.machines-b.machines) })
	fewest := map[int]int{}
	return slices.DeleteFunc(labels, func(path *label) bool {
		if machines, seen := fewest[path.machine]; seen && (l.limit == 0 || machines <= path.machines) {
			return true
		}
		fewest[path.machine] = path.machines
		return false
	})
}
