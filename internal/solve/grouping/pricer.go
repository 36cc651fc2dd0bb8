package grouping

import (
	"cmp"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/cover"
	"github.com/cellwright/cellwright/internal/solve/lp"
)

// pricer finds the blocks that are worth more than their price. It implements
// [cover.Pricer]. Given its machines, a block takes just the parts that gain.
type pricer struct {
	*board
	q       float64
	rng     solve.RNG
	scratch []lp.Term
}

// margins are what each part brings to a block without machines: nothing, less its price.
func (p *pricer) margins(side []float64) []float64 {
	margins := make([]float64, len(p.parts))
	for part := range margins {
		margins[part] = -side[part] - side[len(margins)]
	}
	return margins
}

// family chooses the parts for a block of some size, by their margins. The result is scratch.
func (p *pricer) family(margins []float64, size int) (parts []lp.Term, gain float64) {
	cost := p.q * float64(size)
	parts = p.scratch[:0]
	for part, margin := range margins {
		if margin > cost {
			parts = append(parts, lp.Term{Index: part, Value: margin - cost})
		}
	}
	switch count := min(max(len(parts), p.minFamily), p.maxFamily); {
	case count == len(parts):
	case count == 1:
		part := slices.Index(margins, slices.Max(margins))
		parts = append(parts[:0], lp.Term{Index: part, Value: margins[part] - cost})
	default:
		parts = parts[:0]
		for part, margin := range margins {
			parts = append(parts, lp.Term{Index: part, Value: margin - cost})
		}
		slices.SortFunc(parts, func(a, b lp.Term) int { return cmp.Or(cmp.Compare(b.Value, a.Value), a.Index-b.Index) })
		parts = parts[:count]
	}
	for _, part := range parts {
		gain += part.Value
	}
	p.scratch = parts
	return parts, gain
}

// Cell implements [cover.Pricer].
func (p *pricer) Cell(units []int32, side []float64) (cover.Cell, bool) {
	margins, visits := p.margins(side), make([]int32, len(p.parts))
	for _, unit := range units {
		for _, l := range p.m.parts[unit] {
			margins[l.to], visits[l.to] = margins[l.to]+float64(l.count), visits[l.to]+l.count
		}
	}
	size := p.load(units)
	parts, _ := p.family(margins, size)
	c := cover.Cell{Items: units, Side: make([]lp.Term, 0, len(parts)+1)}
	for _, part := range parts {
		c.Value += float64(visits[part.Index]) - p.q*float64(size)
		c.Side = append(c.Side, lp.Term{Index: part.Index, Value: 1})
	}
	c.Side = append(c.Side, lp.Term{Index: len(p.parts), Value: float64(len(parts))})
	return c, p.allowed(units)
}

// block is a set of groups in hand, under one query's prices.
type block struct {
	*pricer
	query   *cover.Query
	links   [][]link // by group, each with a count of 1 or more
	size    []int
	apart   [][]int32
	margins []float64 // by part, with the members' visits
	members []int32
	filled  int
	price   float64 // of the members, with tolls and the fee
	blocked []int   // by being a member, or apart from one
}

func (p *pricer) newBlock(q *cover.Query) *block {
	b := &block{pricer: p, query: q, margins: p.margins(q.Side), price: q.Fee, blocked: make([]int, len(q.Groups))}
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
		b.links, b.size, b.apart = append(b.links, links), append(b.size, p.load(units)), append(b.apart, apart)
	}
	return b
}

// change adds a group, or with sign -1 takes it out.
func (b *block) change(group int32, sign int) {
	if sign > 0 {
		b.members, b.price = append(b.members, group), b.price+b.query.Price[group]+b.query.Take(group)
	} else {
		i, last := slices.Index(b.members, group), len(b.members)-1
		b.members[i] = b.members[last]
		b.members, b.price = b.members[:last], b.price-b.query.Price[group]-b.query.Drop(group)
	}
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
	for range 2 * effort {
		seeds = append(seeds, []int32{int32(p.rng.Below(len(q.Groups)))})
	}
	for _, seed := range seeds {
		steps := 2 + effort
		if !q.Spend(steps * len(q.Groups) / 4) {
			return
		}
		for _, group := range seed {
			b.change(group, 1)
		}
		found(b.members)
		var recent []int32
		for range steps {
			group, sign, profit := b.bestChange(recent)
			if sign == 0 {
				break
			}
			if b.change(group, sign); profit > 0 && b.filled >= p.minCell {
				found(b.members)
			}
			recent = append(recent[max(0, len(recent)-3):], group)
		}
		for len(b.members) > 0 {
			b.change(b.members[0], -1)
		}
	}
}

func (b *block) bestChange(forbidden []int32) (best int32, bestSign int, most float64) {
	for group := range int32(len(b.size)) {
		sign := 1
		if slices.Contains(b.members, group) {
			sign = -1
		}
		if filled := b.filled + sign*b.size[group]; filled == 0 || filled > b.maxCell || sign > 0 && b.blocked[group] > 0 || slices.Contains(forbidden, group) {
			continue
		}
		b.change(group, sign)
		if profit := b.profit(); bestSign == 0 || profit > most {
			best, bestSign, most = group, sign, profit
		}
		b.change(group, -sign)
	}
	return best, bestSign, most
}
