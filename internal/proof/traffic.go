package proof

// The traffic problem. A design costs the traffic of the links that it cuts, and that of the shared
// machines. So a cell's value is the weight of the links that it keeps inside.
//
// Where moves are limited, each home may have one cell as its successor, and the machines that the two
// have in common stay. A step may pay a cell for each machine that stays, and charge it for the
// home. A design pays for each home at most once, and earns at least for the machines that must stay.

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
)

// tripNoise is the share by which a number of batches may be above a whole number, and still count as that number.
var tripNoise = big.NewRat(1, 1e12)

type traffic struct {
	*shop
	links map[[2]int]*big.Rat // the traffic between two units, the lower first
	fixed *big.Rat            // and that to and from shared machines

	homes    int     // how many there are; 0 if moves are not limited
	homeOf   []int   // of each machine
	homesOf  [][]int // of the machines of each unit
	mustStay int

	weights []int64 // at [a*units+b]
}

func newTraffic(ctx context.Context, f *File, s *shop) (*traffic, error) {
	t := &traffic{shop: s, links: map[[2]int]*big.Rat{}, fixed: whole(0), homesOf: make([][]int, len(s.size))}
	for _, part := range f.Data.Parts {
		each, err := trafficOfMove(part)
		if err == nil {
			err = t.addMoves(ctx, each, part.Machines...)
		}
		if err != nil {
			return nil, fmt.Errorf("part %.80q: %w", part.Name, err)
		}
	}
	for _, flow := range f.Data.Flows {
		trips, err := datum(&flow.Trips)
		if err == nil {
			err = t.addMoves(ctx, trips, flow.From, flow.To)
		}
		if err != nil {
			return nil, fmt.Errorf("the flow from %.80q to %.80q: %w", flow.From, flow.To, err)
		}
	}
	if f.Limits.MaxMoves == nil {
		return t, nil
	}
	return t, t.limitMoves(f.Data.Homes, *f.Limits.MaxMoves)
}

// trafficOfMove is cost_factor × ⌈demand / transfer_batch⌉.
func trafficOfMove(part Part) (*big.Rat, error) {
	demand, errDemand := datum(part.Demand)
	batch, errBatch := datum(part.TransferBatch)
	factor, errFactor := datum(part.CostFactor)
	if err := errors.Join(errDemand, errBatch, errFactor); err != nil {
		return nil, err
	}
	if batch.Sign() == 0 {
		return nil, errors.New("its transfer batch is 0")
	}
	batches := quotient(demand, batch)
	nearest := roundDown(plus(batches, big.NewRat(1, 2)))
	if atMost(minus(batches, nearest), product(tripNoise, nearest)) {
		return product(factor, nearest), nil
	}
	return product(factor, roundUp(batches)), nil
}

// addMoves adds some traffic from each machine of a route to the next.
func (t *traffic) addMoves(ctx context.Context, each *big.Rat, names ...string) error {
	route, err := t.find(names...)
	for i := 1; i < len(route) && ctx.Err() == nil; i++ {
		a, b := t.unitOf[route[i-1]], t.unitOf[route[i]]
		switch {
		case route[i-1] == route[i]:
		case a == nowhere || b == nowhere:
			t.fixed.Add(t.fixed, each)
		case a != b:
			ends := [2]int{min(a, b), max(a, b)}
			t.links[ends] = plus(t.between(ends), each)
		}
	}
	return errors.Join(err, ctx.Err())
}

func (t *traffic) between(ends [2]int) *big.Rat {
	if trips, linked := t.links[ends]; linked {
		return trips
	}
	return whole(0)
}

func (t *traffic) limitMoves(homes []Cell, most int) error {
	homeOf, err := t.seat(homes)
	if err != nil {
		return fmt.Errorf("in the homes, %w", err)
	}
	if most < 0 {
		return errors.New("a limit is negative")
	}
	t.homes = len(homes)
	t.homeOf = homeOf
	seated := 0
	for machine, home := range homeOf {
		if unit := t.unitOf[machine]; unit != nowhere && home != nowhere {
			t.homesOf[unit] = append(t.homesOf[unit], home)
			seated++
		}
	}
	t.mustStay = max(0, seated-most)
	return nil
}

func (t *traffic) score(design []Cell) (score, error) {
	cellOf := make([]int, len(t.size))
	for k, cell := range design {
		for _, name := range cell.Machines {
			cellOf[t.unitOf[t.index[name]]] = k
		}
	}
	cost := t.fixed
	for ends, trips := range t.links {
		if cellOf[ends[0]] != cellOf[ends[1]] {
			cost = plus(cost, trips)
		}
	}
	return score{objective: cost, cost: cost, fixed: t.fixed}, t.checkMoves(design)
}

// checkMoves counts the machines that stay, by the homes that the design's cells name.
func (t *traffic) checkMoves(design []Cell) error {
	succeeded := make([]bool, t.homes)
	staying := 0
	for _, cell := range design {
		if cell.Home == nil {
			continue
		}
		home := *cell.Home
		if home < 0 || home >= t.homes || succeeded[home] {
			return fmt.Errorf("the home of cell %.80q is unknown, or is another cell's too", cell.Name)
		}
		succeeded[home] = true
		for _, name := range cell.Machines {
			if t.homeOf[t.index[name]] == home {
				staying++
			}
		}
	}
	if staying < t.mustStay {
		return fmt.Errorf("the design moves %d more than the limit of machines", t.mustStay-staying)
	}
	return nil
}

func (t *traffic) weigh(c *Certificate, _ score) (weighting, error) {
	var w weighting
	var size magnitude
	units := int64(len(t.size))
	t.weights = make([]int64, units*units)
	for _, link := range c.Links {
		a, b, weight := link[0], link[1], link[2]
		if a < 0 || a >= b || b >= units || t.weights[a*units+b] != 0 {
			return w, fmt.Errorf("the link %v does not join a unit to a later one, or comes twice", link)
		}
		if err := w.add(t.between([2]int{int(a), int(b)}), weight); err != nil {
			return w, err
		}
		t.weights[a*units+b] = weight
		t.weights[b*units+a] = weight
		size.add(1, weight)
	}
	if size.tooLarge {
		return w, errTooLarge
	}
	w.bestValue = size.sum
	w.highestCost = size.sum
	return w, nil
}

func (t *traffic) weightsOf(unit int) []int64 { return t.weights[unit*len(t.size):][:len(t.size)] }

func (t *traffic) mostCells(int) int { return t.maxCells }

func (t *traffic) sideWorth(step *Step, _ span, size *magnitude) (int64, error) {
	if err := checkLength("homes", step.Homes, t.homes); err != nil {
		return 0, err
	}
	if step.Stay < 0 || slices.ContainsFunc(step.Homes, func(price int64) bool { return price < 0 }) {
		return 0, errors.New("a home, or a machine that stays, has a negative price")
	}
	size.add(1, step.Homes...)
	size.add(t.placed, step.Stay)
	return sum(step.Homes) - step.Stay*int64(t.mustStay), nil
}

// trafficPricer has a cell in hand.
type trafficPricer struct {
	*traffic
	inside  int64   // the weight of its links
	from    []int   // the home of each of its machines that has one
	staying []int64 // how many of them each home has
}

func (t *traffic) newPricer() pricer {
	return &trafficPricer{traffic: t, staying: make([]int64, t.homes)}
}

func (p *trafficPricer) hold(units []int) {
	for _, home := range p.from {
		p.staying[home] = 0
	}
	p.from = p.from[:0]
	p.inside = 0
	for i, unit := range units {
		weights := p.weightsOf(unit)
		for _, other := range units[:i] {
			p.inside += weights[other]
		}
		for _, home := range p.homesOf[unit] {
			p.from = append(p.from, home)
			p.staying[home]++
		}
	}
}

func (p *trafficPricer) value(step *Step) int64 {
	var earned int64
	for _, home := range p.from {
		earned = max(earned, step.Stay*p.staying[home]-priceAt(step.Homes, home))
	}
	return p.inside + earned
}
