package relax

// The prices climb the bound's gradient. The choice of the best cell makes that gradient jump, so it
// is smoothed: each kind of cell is a mixture of those found so far, in proportion to
// exp(profit / temperature) (Nesterov, 2005). The steps and the temperature shrink together, and
// the last prices are averaged. None of this need be exact, for any prices give a valid bound.

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/redesign/shop"
)

// These were tuned on generated shops of 40 to 330 machines. Longer steps, or a lower temperature,
// make tolls and rents chase each other without settling.
const (
	firstStep  = 0.012 // as a share of a run's weight
	lastStep   = 0.0006
	rentPace   = 0.25 // a rent's step, as a share of the type's stake, is smaller by this factor
	limitPace  = 1
	smoothing  = 6 // the temperature, in steps of the mean stake
	iterations = 1000
	// limitedFactor lengthens the climb where spending is limited, as all rents must then follow its price up.
	limitedFactor = 4
)

const (
	iterationsPerSearch = 10 // for new cells
	// The branch and bound is given a short try now and then, as it finds cells that the local search misses.
	iterationsPerTry = 100
	tryNodes         = 2000
	// forgotten is how many temperatures below the best of its kind a cell may be before it is dropped.
	forgotten = 40
	// workPerNode makes a node of the budget about as long as a move of the annealer.
	workPerNode = 1000
	// proofNodes is what one search for the best cells may take: about ten times the usual.
	proofNodes = 400_000
)

// cell is one that has been found.
type cell struct {
	kind    int
	types   []int // one for each machine
	staying []int // those that stand there today
	sets    []int32
	profit  float64
}

// ascent is the search for prices.
type ascent struct {
	*builder
	prices prices
	spend  func(work int) bool
	rng    solve.RNG

	cells []*cell
	known map[string]bool
	// setsFrom lists the sets by their first type.
	setsFrom [][]int32

	cutter    cutter
	kept      []bool    // by run
	covered   []float64 // by set
	used      []float64 // by type
	stayed    []float64 // by type
	meanStake float64
	stopped   bool
	total     int // work that has been paid for
}

// solve reports up to two bounds. It returns false, having reported none, if the best cells are too hard to find.
func (a *ascent) solve(report func(bound float64)) bool {
	if len(a.routes) == 0 || a.meanStake == 0 {
		return true
	}
	count := iterations
	if a.HasBudget() || a.Moves < shop.Unlimited {
		count *= limitedFactor
	}
	a.climbPrices(firstStep, lastStep, count)
	bound, complete := a.prove(proofNodes)
	if !complete {
		return false
	}
	report(bound)

	// The proof may have met cells that the local search missed. The prices now learn from them.
	a.climbPrices(2*lastStep, lastStep/2, iterations/3)
	bound, _ = a.prove(proofNodes)
	report(bound)
	return true
}

func newAscent(r *relaxation, spend func(work int) bool) *ascent {
	a := &ascent{
		builder:  newBuilder(r),
		prices:   prices{tolls: make([]float64, len(r.runs)), rents: make([]float64, len(r.Types))},
		spend:    spend,
		known:    map[string]bool{},
		setsFrom: make([][]int32, len(r.Types)),
		kept:     make([]bool, len(r.runs)),
		covered:  make([]float64, len(r.sets)),
		used:     make([]float64, len(r.Types)),
		stayed:   make([]float64, len(r.Types)),
	}
	for set, types := range r.sets {
		a.setsFrom[types[0]] = append(a.setsFrom[types[0]], int32(set))
	}
	machines := 0
	for _, t := range r.group {
		a.meanStake += r.stake[t] * float64(max(1, r.Types[t].Least))
		machines += max(1, r.Types[t].Least)
	}
	a.meanStake /= float64(machines)
	return a
}

// pay settles the work so far, and reports whether the search may go on.
func (a *ascent) pay() bool {
	const batch = 64
	if a.work >= batch*workPerNode && !a.stopped {
		a.stopped = !a.spend(a.work / workPerNode)
		a.total += a.work
		a.work = 0
	}
	return !a.stopped
}

// climbPrices takes steps that shrink geometrically, and ends at the mean of the last prices.
func (a *ascent) climbPrices(first, last float64, count int) {
	const averagedShare = 0.1
	averaged := max(1, int(averagedShare*float64(count)))
	mean := prices{tolls: make([]float64, len(a.runs)), rents: make([]float64, len(a.Types))}
	for i := range count {
		if !a.pay() {
			return
		}
		step := first * math.Pow(last/first, float64(i)/float64(count))
		temperature := smoothing * step * a.meanStake
		if (i+1)%iterationsPerTry == 0 {
			a.prove(tryNodes)
		}
		a.weigh(&a.prices)
		a.valueCells()
		if i%iterationsPerSearch == 0 {
			a.forget(temperature)
			a.searchCells()
		}
		a.mixCells(temperature)
		a.movePrices(step)
		if i >= count-averaged {
			share := 1 / float64(averaged)
			floats.AddScaled(mean.tolls, share, a.prices.tolls)
			floats.AddScaled(mean.rents, share, a.prices.rents)
			mean.outlay += share * a.prices.outlay
			mean.move += share * a.prices.move
		}
	}
	a.prices = mean
	a.capRents()
}

func (a *ascent) valueCells() {
	for _, c := range a.cells {
		a.valueCell(c)
	}
}

func (a *ascent) valueCell(c *cell) {
	c.profit = 0
	for _, set := range c.sets {
		c.profit += a.weights[set]
	}
	for _, t := range c.types {
		c.profit -= a.prices.rents[t]
	}
	for _, t := range c.staying {
		c.profit += a.relocation(t, &a.prices)
	}
	a.work += len(c.sets) + 4*len(c.types)
}

// bestProfits gives that of each kind among the cells found, and 0 for an empty cell.
func (a *ascent) bestProfits() []float64 {
	best := make([]float64, len(a.kinds))
	for _, c := range a.cells {
		best[c.kind] = max(best[c.kind], c.profit)
	}
	return best
}

func (a *ascent) forget(temperature float64) {
	best := a.bestProfits()
	a.cells = slices.DeleteFunc(a.cells, func(c *cell) bool {
		poor := c.profit < best[c.kind]-forgotten*temperature
		if poor {
			delete(a.known, c.key())
		}
		return poor
	})
}

func (c *cell) key() string { return fmt.Sprint(c.kind, c.types) }

// searchCells climbs, for each kind, from parts of good cells and from sets drawn at random.
func (a *ascent) searchCells() {
	a.prepare()
	for k, each := range a.kinds {
		if a.canShrink(each) {
			a.offer(each, true, &a.prices)
			a.climb(nil)
			a.keep(k)
		}
		starts := 3
		if each.cell == shop.Nowhere {
			starts += len(a.group) / 2
		}
		a.offer(each, false, &a.prices)
		for range starts {
			a.climb(a.drawStart())
			a.keep(k)
		}
		if !a.pay() {
			break
		}
	}
	a.empty()
}

func (a *ascent) drawStart() []int {
	if len(a.cells) == 0 || a.rng.Below(2) == 0 {
		return a.sets[a.rng.Below(len(a.sets))]
	}
	const keptShare = 0.75
	var types []int
	for _, t := range a.cells[a.rng.Below(len(a.cells))].types {
		if a.rng.Float() < keptShare {
			types = append(types, t)
		}
	}
	return types
}

// keep adds the builder's cell to those found.
func (a *ascent) keep(k int) {
	c := &cell{kind: k}
	for _, item := range a.members {
		c.types = append(c.types, a.itemType[item])
	}
	slices.Sort(c.types)
	if len(c.types) == 0 || a.known[c.key()] {
		return
	}
	a.known[c.key()] = true
	held := make([]int, len(a.Types))
	for _, t := range c.types {
		held[t]++
		if held[t] <= a.Types[t].TodayIn(a.kinds[k].cell) {
			c.staying = append(c.staying, t)
		}
	}
	for _, t := range slices.Compact(slices.Clone(c.types)) {
		a.work += 2 * len(a.setsFrom[t])
		for _, set := range a.setsFrom[t] {
			if !slices.ContainsFunc(a.sets[set], func(u int) bool { return held[u] == 0 }) {
				c.sets = append(c.sets, set)
			}
		}
	}
	a.valueCell(c)
	a.cells = append(a.cells, c)
}

// mixCells adds up what the smoothed choice of cells covers and uses.
func (a *ascent) mixCells(temperature float64) {
	best := a.bestProfits()
	odds := make([]float64, len(a.cells))
	totals := make([]float64, len(a.kinds))
	for k := range totals {
		totals[k] = math.Exp(-best[k] / temperature)
	}
	for i, c := range a.cells {
		odds[i] = math.Exp((c.profit - best[c.kind]) / temperature)
		totals[c.kind] += odds[i]
	}
	clear(a.covered)
	clear(a.used)
	clear(a.stayed)
	const negligible = 1e-4 // of a cell
	for i, c := range a.cells {
		share := float64(a.kinds[c.kind].number) * odds[i] / totals[c.kind]
		if share < negligible {
			continue
		}
		for _, set := range c.sets {
			a.covered[set] += share
		}
		for _, t := range c.types {
			a.used[t] += share
		}
		for _, t := range c.staying {
			a.stayed[t] += share
		}
	}
}

// movePrices raises the price of whatever is used beyond its supply, and lowers the others.
func (a *ascent) movePrices(step float64) {
	clip := func(excess float64) float64 { return max(-1, min(1, excess)) }
	p := &a.prices
	clear(a.kept)
	for i := range a.routes {
		a.cutter.cut(&a.routes[i], p.tolls, a.kept)
	}
	for i, each := range a.runs {
		excess := -a.covered[each.set]
		if a.kept[i] {
			excess++
		}
		p.tolls[i] = max(0, p.tolls[i]+step*each.weight*clip(excess))
	}
	a.work += 12 * len(a.runs)

	var moves, outlay, meanOutlay float64
	for _, t := range a.group {
		machine := &a.Types[t]
		bought := float64(machine.Least - machine.Owned)
		excess := a.used[t] - float64(machine.Least)
		if machine.Most > machine.Least && p.rents[t] >= a.price(t, p) {
			bought += max(0, excess)
		}
		moved := 0.0
		if machine.Today != nil {
			moved = float64(machine.Owned) - a.stayed[t]
		}
		moves += moved
		outlay += moved*machine.RelocationOutlay + bought*machine.PriceOutlay
		meanOutlay += machine.RelocationOutlay / float64(len(a.group))
		// A type with little traffic still needs a rent that can reach its cost of relocation.
		stake := max(a.stake[t], a.meanStake/4)
		p.rents[t] = max(0, p.rents[t]+rentPace*step*stake*clip(excess))
	}
	// These two prices may have to grow until a move costs as much as a machine's traffic, so they take longer steps.
	pace := limitPace * step * a.meanStake
	if a.Moves < shop.Unlimited {
		p.move = max(0, p.move+pace*clip(moves-float64(a.Moves)))
	}
	if a.HasBudget() && meanOutlay > 0 {
		p.outlay = max(0, p.outlay+pace/meanOutlay*clip((outlay-a.Budget)/meanOutlay))
	}
	a.capRents()
}

// capRents keeps each rent below the price, above which the shop would buy all that it can.
func (a *ascent) capRents() {
	for t, machine := range a.Types {
		if machine.Most > machine.Least {
			a.prices.rents[t] = min(a.prices.rents[t], a.price(t, &a.prices))
		}
	}
}

// withProfits is the bound, given a limit on the profit of each kind of cell.
func (a *ascent) withProfits(profits []float64) float64 {
	bound, size := a.shopValue(&a.prices)
	for i := range a.routes {
		bound += a.cutter.cut(&a.routes[i], a.prices.tolls, nil)
		size += a.routes[i].weight * float64(a.routes[i].steps)
	}
	tolls := floats.Sum(a.prices.tolls)
	for k, profit := range profits {
		number := float64(a.kinds[k].number)
		bound -= number * profit
		size += number * (profit + tolls)
	}
	// The terms may dwarf the bound, so what their rounding can add is taken off.
	return bound - solve.RoundingTolerance*size
}

// prove gives the bound at the present prices. It reports whether so many nodes found the
// best cell of every kind. If not, the bound is valid but weak.
func (a *ascent) prove(nodes int) (bound float64, complete bool) {
	a.weigh(&a.prices)
	a.valueCells()
	a.prepare()
	profits := a.bestProfits()
	limit := a.total + a.work + nodes*workPerNode
	complete = true
	goOn := func() bool {
		complete = complete && a.pay() && a.total+a.work < limit
		return complete
	}
	for k, each := range a.kinds {
		for _, shrinking := range []bool{false, true} {
			if !shrinking || a.canShrink(each) {
				a.offer(each, shrinking, &a.prices)
				profits[k] = a.greatest(profits[k], func() { a.keep(k) }, goOn)
			}
		}
	}
	return a.withProfits(profits), complete
}
