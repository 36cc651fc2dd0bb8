package shop

// A strand is routed by a shortest path through its steps. Each step has a node for each slot that
// can do it, which costs the choice and whatever the step adds to the slot's penalty. An arc costs
// the strand's weight if it changes place. So the best way into a node is from the same place, or
// from the best node of the step before.

import "math"

// tieBreak is the share of a trip by which a route prefers an emptier slot. It decides only among
// routes of equal cost, and leaves room for the strands that have no choice.
const tieBreak = 1e-6

// router is the memory of the shortest path.
type router struct {
	nodes     []node
	preferred int // a cell that wins ties, or Nowhere
}

type node struct {
	cost     float64
	pick     Pick
	place    int32
	previous int32 // node, or -1
}

// route gives a lifted strand its cheapest picks. Each of its steps must have a machine.
func (p *Plan) route(k int) {
	strand := &p.Strands[k]
	p.nodes = p.nodes[:0]
	layer := 0 // the first node of the step before
	best := -1 // and its best
	for step := strand.First; step < strand.End; step++ {
		end := len(p.nodes)
		for choice := p.Steps[step].First; choice < p.Steps[step].End; choice++ {
			t := p.Choices[choice].Type
			for _, cell := range p.where[t] {
				next := node{pick: Pick{int32(choice), int32(cell)}, place: int32(Place(t, cell)), previous: -1}
				switch {
				case best < 0:
					next.cost = p.toll(strand, next.pick, 0)
				case p.revisits[k]:
					p.connectRevisit(&next, strand, layer, end)
				default:
					p.connect(&next, strand, layer, end, best)
				}
				p.nodes = append(p.nodes, next)
			}
		}
		layer = end
		best = end
		for i := end + 1; i < len(p.nodes); i++ {
			if p.nodes[i].cost < p.nodes[best].cost {
				best = i
			}
		}
	}
	for step := strand.End - 1; step >= strand.First; step-- {
		p.picks[step] = p.nodes[best].pick
		best = int(p.nodes[best].previous)
	}
}

// connect finds the best way into a node from nodes[layer:end].
func (p *Plan) connect(next *node, strand *Strand, layer, end, best int) {
	cost := p.nodes[best].cost + strand.Weight
	for i := layer; i < end; i++ {
		if p.nodes[i].place == next.place && p.nodes[i].cost <= cost {
			cost = p.nodes[i].cost
			best = i
		}
	}
	next.cost = cost + p.toll(strand, next.pick, 0)
	next.previous = int32(best)
}

// connectRevisit is connect for a strand that may come to one slot twice. It counts what each way
// in has already put there, or two steps that fit only apart would never part.
func (p *Plan) connectRevisit(next *node, strand *Strand, layer, end int) {
	next.cost = math.Inf(1)
	next.previous = int32(layer)
	t := p.TypeOf(next.pick)
	alone := p.toll(strand, next.pick, 0)
	for i := layer; i < end; i++ {
		cost := p.nodes[i].cost
		if p.nodes[i].place != next.place {
			cost += strand.Weight
		}
		if cost+alone >= next.cost {
			continue
		}
		earlier := 0.0
		for j := int32(i); j >= 0; j = p.nodes[j].previous {
			pick := p.nodes[j].pick
			if pick.Cell == next.pick.Cell && p.TypeOf(pick) == t {
				earlier += p.PeakNeed(int(pick.Choice))
			}
		}
		if earlier > 0 {
			cost += p.toll(strand, next.pick, earlier)
		} else {
			cost += alone
		}
		if cost < next.cost {
			next.cost = cost
			next.previous = int32(i)
		}
	}
}

// toll is what a pick costs, where the strand's earlier steps have added some load to its slot.
func (p *Plan) toll(strand *Strand, pick Pick, earlier float64) float64 {
	choice := &p.Choices[pick.Choice]
	slot := p.Slot(choice.Type, int(pick.Cell))
	needs := p.Need(int(pick.Choice))
	peak := 0.0
	for scenario, load := range p.loadOf(slot) {
		if load+needs[scenario] > peak {
			peak = load + needs[scenario]
		}
	}
	machines := float64(p.count[slot])
	excess := peak + earlier - machines*SearchRoom
	if excess > 0 {
		added := excess + p.surcharge[choice.Type] - p.excess[slot]
		return choice.Cost + p.penaltyAt(choice.Type, slot)*added + tieBreak*strand.Weight
	}
	if int(pick.Cell) == p.preferred {
		return choice.Cost - tieBreak*strand.Weight
	}
	return choice.Cost + tieBreak*strand.Weight*peak/machines
}
