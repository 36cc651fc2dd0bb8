package proof

// The search for every cell whose profit is above a threshold. This file has what both problems
// share: the groups that the decisions make of the units, the cuts, and the threads.
//
// A pricer grows a set group by group, and leaves out only what its bound shows to be at most the
// threshold. It may report too much, since each set that it reports is priced afresh.

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
)

const (
	// mostListed is the most cells that may pass the first narrowing on a path. It is well above the
	// most that cellwright's solver lists, and stops a narrowing that narrows nothing.
	mostListed = 50_000_000

	// Every thread goes through the sets of up to sharedDepth groups. Each larger set belongs to one thread.
	sharedDepth = 1

	// Each thread has tables of the pairs of groups, so a large plant gets fewer threads: four at the most machines.
	mostPairs = 4 * MostMachines * MostMachines
)

// pricer knows the cells of one problem. Each thread has its own.
type pricer interface {
	// search calls [walk.report] for every set of groups whose profit is above the threshold.
	search(w *walk)
	// hold takes a set of units in hand.
	hold(units []int)
	// value is that of the cell in hand, with the most that it can make of the problem's own prices.
	value(step *Step) int64
}

// query is a search as all its threads see it.
type query struct {
	*node
	shop    *shop
	groups  []group
	groupOf []int  // of each unit
	clash   []bool // at [a*len(groups)+b], whether two groups cannot share a cell

	stop    context.CancelCauseFunc
	tickets atomic.Int64 // the branches that threads have taken
	listed  atomic.Int64
}

// group is units that the decisions keep together.
type group struct {
	units []int
	size  int
	price int64
	cuts  []int32 // the index of each cut, once for each of its units that the group has
}

// search checks the first node with prices on a path, and all below it.
func (t *tree) search(ctx context.Context, n *node, together, apart [][2]int) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	q := newQuery(t.shop, n, together, apart)
	q.stop = stop
	var threads sync.WaitGroup
	for range min(t.threads, mostPairs/len(q.clash)) {
		threads.Go(func() {
			w := &walk{query: q, ctx: ctx, held: make([]int8, len(n.Cuts))}
			w.cell = cell{holds: make([]int8, len(t.shop.size)), pricer: t.problem.newPricer(), stopped: w.stopped}
			w.cell.pricer.search(w)
		})
	}
	threads.Wait()
	return context.Cause(ctx)
}

func newQuery(s *shop, n *node, together, apart [][2]int) *query {
	q := &query{node: n, shop: s, groupOf: make([]int, len(s.size))}
	for _, units := range classes(len(s.size), together) {
		g := group{units: units}
		for _, unit := range units {
			q.groupOf[unit] = len(q.groups)
			g.size += s.size[unit]
			g.price += priceAt(n.Units, unit)
		}
		q.groups = append(q.groups, g)
	}
	for k, cut := range n.Cuts {
		for _, unit := range cut[:3] {
			g := &q.groups[q.groupOf[unit]]
			g.cuts = append(g.cuts, int32(k))
		}
	}
	q.clash = make([]bool, len(q.groups)*len(q.groups))
	for _, pair := range apart {
		q.separate(pair[0], pair[1])
	}
	for i, unit := range s.pinned {
		for _, other := range s.pinned[:i] {
			q.separate(unit, other)
		}
	}
	return q
}

func (q *query) separate(unit, other int) {
	a, b := q.groupOf[unit], q.groupOf[other]
	q.clashesOf(a)[b] = true
	q.clashesOf(b)[a] = true
}

func (q *query) clashesOf(g int) []bool { return q.clash[g*len(q.groups):][:len(q.groups)] }

// usable reports whether any cell can hold a group.
func (q *query) usable(g int) bool { return !q.clashesOf(g)[g] && q.groups[g].size <= q.shop.maxSize }

// walk is one thread's set in hand.
type walk struct {
	*query
	ctx     context.Context
	members []int  // its groups
	filled  int    // their machines
	held    []int8 // how many units of each cut they have
	cell    cell

	met, ticket int64 // the branches that it has come to, and the number of the last that it has taken
}

func (w *walk) stopped() bool { return w.ctx.Err() != nil }

// owns reports whether this thread is to add the next group. All threads meet the same branches in
// the same order, and each branch goes to the first that asks for it.
func (w *walk) owns() bool {
	if len(w.members) != sharedDepth {
		return true
	}
	w.met++
	if w.ticket < w.met {
		w.ticket = w.tickets.Add(1)
	}
	return w.ticket == w.met
}

// take adds a group, and returns what the cuts charge for it.
func (w *walk) take(g int) (charge int64) {
	w.members = append(w.members, g)
	w.filled += w.groups[g].size
	for _, k := range w.groups[g].cuts {
		w.held[k]++
		if w.held[k] == 2 {
			charge += w.Cuts[k][3]
		}
	}
	return charge
}

// drop undoes the last take.
func (w *walk) drop() {
	last := len(w.members) - 1
	g := &w.groups[w.members[last]]
	w.members = w.members[:last]
	w.filled -= g.size
	for _, k := range g.cuts {
		w.held[k]--
	}
}

// leastCharge is a group's part of what the cuts will charge, whichever others join with it. A cut with
// one unit in hand charges once if either of its other two joins, so each of them bears half.
func (w *walk) leastCharge(g int) (charge int64) {
	for _, k := range w.groups[g].cuts {
		if w.held[k] == 1 {
			charge += w.Cuts[k][3]
		}
	}
	return charge / 2
}

// report prices the set in hand, and follows it down the tree.
func (w *walk) report() {
	if w.filled < w.shop.minSize {
		return
	}
	c := &w.cell
	for _, unit := range c.units {
		c.holds[unit] = 0
	}
	c.units = c.units[:0]
	for _, g := range w.members {
		c.units = append(c.units, w.groups[g].units...)
	}
	for _, unit := range c.units {
		c.holds[unit] = 1
	}
	c.pricer.hold(c.units)
	profit := c.profit(w.node)
	if profit <= w.threshold() {
		return
	}
	if broken := c.followWith(w.node, profit); broken != nil {
		w.stop(fmt.Errorf("step %d: its prices leave room for a better design, since they are too low for the cell of %s", broken.number, w.names()))
	}
	if w.listed.Add(1) > mostListed {
		w.stop(fmt.Errorf("step %d: more than %d cells pass it, which is too many to check", w.number, mostListed))
	}
}

// names lists the first few machines of the cell that was last reported.
func (w *walk) names() string {
	const shown = 12
	var names []string
	for machine, unit := range w.shop.unitOf {
		if unit != nowhere && w.cell.holds[unit] == 1 {
			names = append(names, fmt.Sprintf("%.80s", w.shop.machines[machine]))
		}
	}
	if len(names) > shown {
		names = append(names[:shown], "…")
	}
	return strings.Join(names, ", ")
}

// candidate is a group that may still join the set in hand.
type candidate struct {
	group, size int32
	bound       int64 // on what it adds to the profit, for each of its machines

	gain, later int64 // for traffic: see there
}

// perMachine spreads what a group can add over its machines, rounding up.
func perMachine(adds int64, size int32) int64 {
	if size == 1 { // most groups, and division is slow
		return adds
	}
	return ceilDiv(adds, int64(size))
}

// sortByBound puts the highest first. It is insertion sort, since the candidates come nearly in order.
func sortByBound(candidates []candidate) {
	for i := 1; i < len(candidates); i++ {
		for j := i; j > 0 && candidates[j-1].bound < candidates[j].bound; j-- {
			candidates[j-1], candidates[j] = candidates[j], candidates[j-1]
		}
	}
}
