package grouping

// Pricing asks for the block of greatest profit. Call a part's visits to the block's machines,
// less the prices of its rows, its margin. The profit is then
//
//	Σ (margin − q·size) over the block's parts − the price of its machines,
//
// so given its machines a block takes just the parts that gain, within the limits of a family.
// Only the machines need to be searched: by tabu search here, and exactly in lister.go.

import (
	"cmp"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/cover"
	"github.com/cellwright/cellwright/internal/solve/lp"
)

const (
	// For each unit of effort a guess has this many random starts, and one step more than the base.
	startsPerEffort = 2
	baseSteps       = 2

	// A group that has come or gone stays so for this many steps.
	guessTenure = 4

	// A step looks at every group, and this many looks are one unit of work.
	looksPerWorkUnit = 4
)

// pricer finds the blocks that are worth more than their price. It implements [cover.Pricer].
type pricer struct {
	*board
	q       float64
	rng     solve.RNG
	scratch []lp.Term
}

// Fork implements [cover.Pricer].
func (p *pricer) Fork() cover.Pricer { return &pricer{board: p.board, q: p.q, rng: p.rng} }

// bareMargins are those in a block without machines: nothing, less the prices.
func (p *pricer) bareMargins(side []float64) []float64 {
	margins := make([]float64, len(p.parts))
	countPrice := side[len(p.parts)]
	for part := range margins {
		margins[part] = -side[part] - countPrice
	}
	return margins
}

// family chooses the parts for a block of some size, and returns each with its gain. The list is scratch.
func (p *pricer) family(margins []float64, size int) (parts []lp.Term, gain float64) {
	cost := p.q * float64(size)
	parts = p.scratch[:0]
	for part, margin := range margins {
		if margin > cost {
			parts = append(parts, lp.Term{Index: part, Value: margin - cost})
		}
	}
	wanted := min(max(len(parts), p.minFamily), p.maxFamily)
	switch wanted {
	case len(parts):
	case 1: // the usual case needs no sort
		part := slices.Index(margins, slices.Max(margins))
		parts = append(parts[:0], lp.Term{Index: part, Value: margins[part] - cost})
	default:
		parts = parts[:0]
		for part, margin := range margins {
			parts = append(parts, lp.Term{Index: part, Value: margin - cost})
		}
		slices.SortFunc(parts, func(a, b lp.Term) int { return cmp.Or(cmp.Compare(b.Value, a.Value), a.Index-b.Index) })
		parts = parts[:wanted]
	}
	for _, part := range parts {
		gain += part.Value
	}
	p.scratch = parts
	return parts, gain
}

// Cell implements [cover.Pricer].
func (p *pricer) Cell(units []int32, side []float64) (cover.Cell, bool) {
	margins := p.bareMargins(side)
	visits := make([]int32, len(p.parts))
	for _, unit := range units {
		for _, l := range p.m.parts[unit] {
			margins[l.to] += float64(l.count)
			visits[l.to] += l.count
		}
	}
	size := p.m.load(units)
	parts, _ := p.family(margins, size)
	held := tally{area: size * len(parts)}
	rows := make([]lp.Term, 0, len(parts)+1)
	for _, part := range parts {
		held.inside += int(visits[part.Index])
		rows = append(rows, lp.Term{Index: part.Index, Value: 1})
	}
	rows = append(rows, lp.Term{Index: len(p.parts), Value: float64(len(parts))})
	return cover.Cell{Items: units, Value: held.value(p.q), Side: rows}, p.allowed(units)
}

// block is a set of groups in hand, under one query's prices.
type block struct {
	*pricer
	query *cover.Query
	links [][]link // by group
	size  []int
	apart [][]int32 // by the rules and by branching

	members []int32
	filled  int       // their machines
	margins []float64 // by part
	price   float64   // of the members, with the fee and what the cuts charge
	blocked []int     // by being a member, or apart from one
}

func (p *pricer) newBlock(q *cover.Query) *block {
	b := &block{pricer: p, query: q, margins: p.bareMargins(q.Side), price: q.Fee, blocked: make([]int, len(q.Groups))}
	groupOf := make([]int32, len(p.m.size))
	for k, units := range q.Groups {
		for _, unit := range units {
			groupOf[unit] = int32(k)
		}
	}
	for k, units := range q.Groups {
		var links []link
		apart := slices.Clone(q.Apart[k])
		for _, unit := range units {
			links = append(links, p.m.parts[unit]...)
			for _, other := range p.units.Apart[unit] {
				apart = append(apart, groupOf[other])
			}
		}
		b.links = append(b.links, links)
		b.size = append(b.size, p.m.load(units))
		b.apart = append(b.apart, apart)
	}
	return b
}

func (b *block) take(group int32) {
	b.members = append(b.members, group)
	b.price += b.query.Price[group] + b.query.Take(group)
	b.count(group, +1)
}

func (b *block) drop(group int32) {
	last := len(b.members) - 1
	b.members[slices.Index(b.members, group)] = b.members[last]
	b.members = b.members[:last]
	b.price -= b.query.Price[group] + b.query.Drop(group)
	b.count(group, -1)
}

func (b *block) toggle(group int32) {
	if slices.Contains(b.members, group) {
		b.drop(group)
	} else {
		b.take(group)
	}
}

func (b *block) count(group int32, sign int) {
	b.filled += sign * b.size[group]
	b.blocked[group] += sign
	for _, other := range b.apart[group] {
		b.blocked[other] += sign
	}
	for _, l := range b.links[group] {
		b.margins[l.to] += float64(sign * int(l.count))
	}
}

func (b *block) profit() float64 {
	_, gain := b.family(b.margins, b.filled)
	return gain - b.price
}

// Guess implements [cover.Pricer], by a short tabu search that adds or drops one group at a time.
func (p *pricer) Guess(q *cover.Query, seeds [][]int32, effort int, found func([]int32)) {
	b := p.newBlock(q)
	for range startsPerEffort * effort {
		seeds = append(seeds, []int32{int32(p.rng.Below(len(q.Groups)))})
	}
	steps := baseSteps + effort
	for _, seed := range seeds {
		if !q.Spend(steps * len(q.Groups) / looksPerWorkUnit) {
			return
		}
		b.walk(seed, steps, found)
	}
}

// walk reports the seed, and each profitable block that it passes.
func (b *block) walk(seed []int32, steps int, found func([]int32)) {
	for _, group := range seed {
		b.take(group)
	}
	found(b.members)
	var changed []int32
	for range steps {
		group, profit, possible := b.bestToggle(changed[max(0, len(changed)-guessTenure):])
		if !possible {
			break
		}
		b.toggle(group)
		changed = append(changed, group)
		if profit > 0 && b.filled >= b.minCell {
			found(b.members)
		}
	}
	for len(b.members) > 0 {
		b.drop(b.members[0])
	}
}

func (b *block) bestToggle(forbidden []int32) (best int32, bestProfit float64, possible bool) {
	for group := range int32(len(b.size)) {
		mayCome := b.blocked[group] == 0 && b.filled+b.size[group] <= b.maxCell
		mayGo := len(b.members) > 1 && slices.Contains(b.members, group)
		if !mayCome && !mayGo || slices.Contains(forbidden, group) {
			continue
		}
		b.toggle(group)
		profit := b.profit()
		b.toggle(group)
		if !possible || profit > bestProfit {
			best, bestProfit = group, profit
			possible = true
		}
	}
	return best, bestProfit, possible
}
