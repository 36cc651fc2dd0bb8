package relax

// The most profitable cell of a kind is a set of at most so many machines with the greatest sum of
// their own values and of the weights of the sets of types that it holds whole. This is the densest
// subhypergraph problem. A local search finds good cells for the prices to learn from. Only a
// branch and bound can say that none is better, and the bound rests on that alone.
//
// Its bound shares each set's weight evenly among the types that the cell still lacks for it. A
// set that is completed pays all those shares, so no cell gains more than the best shares that fit.

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/redesign/shop"
)

// builder is a cell that is being put together. An item is a machine: item t is the first of type
// t, and the later items are further machines that stand in the cell today.
type builder struct {
	*relaxation

	weights []float64 // by set
	setsOf  [][]int32 // by type, those of positive weight

	itemType []int
	value    []float64 // by item
	offered  []int     // the items that the cell may take
	room     int

	members []int
	in      []bool    // by item
	lacking []int32   // by set, how many of its types the cell lacks
	lacked  []int32   // by set, the exclusive or of those types
	gain    []float64 // by type, the weight of the sets that lack only it
	profit  float64

	work int
}

func newBuilder(r *relaxation) *builder {
	return &builder{
		relaxation: r,
		weights:    make([]float64, len(r.sets)),
		setsOf:     make([][]int32, len(r.Types)),
		lacking:    make([]int32, len(r.sets)),
		lacked:     make([]int32, len(r.sets)),
		gain:       make([]float64, len(r.Types)),
	}
}

// weigh gives each set the tolls of its runs.
func (b *builder) weigh(p *prices) {
	clear(b.weights)
	for i, toll := range p.tolls {
		b.weights[b.runs[i].set] += toll
	}
}

// prepare empties the cell, once the sets are weighed.
func (b *builder) prepare() {
	for t := range b.setsOf {
		b.setsOf[t] = b.setsOf[t][:0]
	}
	for set, types := range b.sets {
		b.lacking[set] = int32(len(types))
		b.lacked[set] = 0
		if b.weights[set] == 0 {
			continue
		}
		for _, t := range types {
			b.setsOf[t] = append(b.setsOf[t], int32(set))
			b.lacked[set] ^= int32(t)
		}
	}
	clear(b.gain)
	b.members = b.members[:0]
	b.work += len(b.sets)
}

// offer sets out the items for a kind of cell. A cell that only shrinks has no limit on its size.
func (b *builder) offer(k kind, shrinking bool, p *prices) {
	b.empty()
	b.itemType = b.itemType[:0]
	b.value = b.value[:0]
	b.offered = b.offered[:0]
	add := func(t int, value float64, offered bool) {
		if offered {
			b.offered = append(b.offered, len(b.value))
		}
		b.itemType = append(b.itemType, t)
		b.value = append(b.value, value)
	}
	for t := range b.Types {
		machine := &b.Types[t]
		value := -p.rents[t]
		if machine.TodayIn(k.cell) > 0 {
			value += b.relocation(t, p)
		}
		add(t, value, b.included[t] && machine.Most > 0 && (!shrinking || machine.UnchangedIn(k.cell) > 0))
	}
	for _, t := range b.group {
		for copies := 1; copies < b.Types[t].TodayIn(k.cell); copies++ {
			add(t, b.value[t], b.value[t] > 0)
		}
	}
	b.in = append(b.in[:0], make([]bool, len(b.value))...)
	b.room = min(b.CellSize, len(b.offered))
	if shrinking {
		b.room = len(b.offered)
	}
}

// canShrink reports whether a kind of cell may be above the limit on size.
func (r *relaxation) canShrink(k kind) bool {
	size := 0
	for _, t := range r.group {
		size += r.Types[t].UnchangedIn(k.cell)
	}
	return k.cell != shop.Nowhere && size > r.CellSize
}

func (b *builder) isFirst(item int) bool { return item < len(b.Types) }

// worth is what an item that the cell lacks would add to its profit.
func (b *builder) worth(item int) float64 {
	if b.isFirst(item) {
		return b.value[item] + b.gain[item]
	}
	return b.value[item]
}

func (b *builder) add(item int) {
	b.profit += b.worth(item)
	b.in[item] = true
	b.members = append(b.members, item)
	if !b.isFirst(item) {
		return
	}
	b.work += len(b.setsOf[item])
	for _, set := range b.setsOf[item] {
		b.lacking[set]--
		b.lacked[set] ^= int32(item)
		switch b.lacking[set] {
		case 1:
			b.gain[b.lacked[set]] += b.weights[set]
		case 0:
			b.gain[item] -= b.weights[set]
		}
	}
}

func (b *builder) remove(item int) {
	b.in[item] = false
	i := slices.Index(b.members, item)
	b.members = slices.Delete(b.members, i, i+1)
	if b.isFirst(item) {
		for _, set := range b.setsOf[item] {
			switch b.lacking[set] {
			case 1:
				b.gain[b.lacked[set]] -= b.weights[set]
			case 0:
				b.gain[item] += b.weights[set]
			}
			b.lacking[set]++
			b.lacked[set] ^= int32(item)
		}
	}
	b.profit -= b.worth(item)
}

func (b *builder) empty() {
	for len(b.members) > 0 {
		b.remove(b.members[len(b.members)-1])
	}
	b.profit = 0
}

// bestItem is the offered item that would add most, other than one, or -1.
func (b *builder) bestItem(except int) int {
	best, worth := -1, math.Inf(-1)
	b.work += len(b.offered)
	for _, item := range b.offered {
		if !b.in[item] && item != except && b.worth(item) > worth {
			best = item
			worth = b.worth(item)
		}
	}
	return best
}

// climb starts from some types, fills the cell greedily, and then exchanges or drops one machine at
// a time for as long as that gains.
func (b *builder) climb(types []int) {
	b.empty()
	for _, t := range types {
		if !b.in[t] && len(b.members) < b.room && slices.Contains(b.offered, t) {
			b.add(t)
		}
	}
	// A machine that loses alone may gain with the next, so the cell is filled before it is trimmed.
	for len(b.members) < b.room {
		b.add(b.bestItem(-1))
	}
	const mostPasses = 4
	for range mostPasses {
		before := b.profit
		for _, item := range slices.Clone(b.members) {
			b.remove(item)
			if best := b.bestItem(-1); b.worth(best) > 0 {
				b.add(best)
			}
		}
		if b.profit <= before+solve.ProofTolerance*math.Abs(before) {
			return
		}
	}
}

// prover is the branch and bound.
type prover struct {
	*builder
	barred []int32     // by set, how many of its types the cell may not take
	shares [][]float64 // by the number of members, and then item
	lists  [][]int     // likewise, the items that may still be taken
	top    []float64

	best    float64 // the greatest profit so far, or what it is enough to rule out
	ceiling float64 // the greatest bound of the nodes that were given up
	found   func()  // is called with the builder at each better cell
	goOn    func() bool
}

// greatest returns a limit on the profit of any cell of the offered items, which is at least floor.
// If goOn always agrees, the limit is the floor or the profit of a cell.
func (b *builder) greatest(floor float64, found func(), goOn func() bool) float64 {
	b.empty()
	p := &prover{builder: b, barred: make([]int32, len(b.sets)), best: floor, ceiling: floor, found: found, goOn: goOn}
	for range b.room + 1 {
		p.shares = append(p.shares, make([]float64, len(b.value)))
		p.lists = append(p.lists, nil)
	}
	copy(p.shares[0], b.value)
	offered := make([]bool, len(b.value))
	for _, item := range b.offered {
		offered[item] = true
	}
	for set, types := range b.sets {
		if len(types) > b.room || slices.ContainsFunc(types, func(t int) bool { return !offered[t] }) {
			p.barred[set] = 1
			continue
		}
		for _, t := range types {
			p.shares[0][t] += b.weights[set] / float64(len(types))
		}
	}
	p.lists[0] = slices.Clone(b.offered)
	p.search(0)
	return max(p.best, p.ceiling)
}

// search takes each remaining item in turn, the most promising first, and then bars it.
func (p *prover) search(profit float64) {
	depth := len(p.members)
	if profit > p.best {
		p.best = profit
		p.found()
	}
	if depth == p.room {
		return
	}
	shares, list := p.shares[depth], p.lists[depth]
	var barred []int
	for len(list) > 0 {
		bound, leader := p.bestShares(shares, list, p.room-depth)
		if profit+bound <= p.best {
			break
		}
		if !p.goOn() {
			p.ceiling = max(p.ceiling, profit+bound)
			break
		}
		item := list[leader]
		list[leader] = list[len(list)-1]
		list = list[:len(list)-1]

		p.lists[depth+1] = append(p.lists[depth+1][:0], list...)
		worth := p.include(item, shares, p.shares[depth+1])
		p.search(profit + worth)
		p.exclude(item, shares)
		barred = append(barred, item)
	}
	for _, item := range barred {
		for _, set := range p.setsOfItem(item) {
			p.barred[set]--
		}
	}
}

func (p *prover) setsOfItem(item int) []int32 {
	if p.isFirst(item) {
		return p.setsOf[item]
	}
	return nil
}

// bestShares adds up the greatest positive shares that fit, and finds the greatest in the list.
func (p *prover) bestShares(shares []float64, list []int, room int) (sum float64, leader int) {
	p.work += len(list)
	top := p.top[:0] // falling
	for i, item := range list {
		share := shares[item]
		if share > shares[list[leader]] {
			leader = i
		}
		if share <= 0 || len(top) == room && share <= top[room-1] {
			continue
		}
		if len(top) < room {
			top = append(top, 0)
		}
		j := len(top) - 1
		for ; j > 0 && top[j-1] < share; j-- {
			top[j] = top[j-1]
		}
		top[j] = share
	}
	p.top = top
	for _, share := range top {
		sum += share
	}
	return sum, leader
}

// include takes an item, and shares out anew the sets that it belongs to. It returns what the item adds.
func (p *prover) include(item int, shares, next []float64) (worth float64) {
	copy(next, shares)
	p.members = append(p.members, item)
	worth = p.value[item]
	sets := p.setsOfItem(item)
	p.work += 2 * len(sets)
	for _, set := range sets {
		if p.barred[set] > 0 {
			continue
		}
		p.lacking[set]--
		lacking := float64(p.lacking[set])
		if lacking == 0 {
			worth += p.weights[set]
			continue
		}
		more := p.weights[set] / (lacking * (lacking + 1))
		for _, t := range p.sets[set] {
			next[t] += more
		}
	}
	return worth
}

// exclude takes the last item out again, and bars it and its sets.
func (p *prover) exclude(item int, shares []float64) {
	p.members = p.members[:len(p.members)-1]
	for _, set := range p.setsOfItem(item) {
		p.barred[set]++
		if p.barred[set] > 1 {
			continue
		}
		p.lacking[set]++
		share := p.weights[set] / float64(p.lacking[set])
		for _, t := range p.sets[set] {
			shares[t] -= share
		}
	}
}
