package proof

// The grouping problem. A design costs a price for each void, and one for each exceptional element.
//
// Efficacy is (ones − exceptions) / (ones + voids). A design beats one of efficacy e just if
// exceptions + e·voids < (1 − e)·ones, which is what that one costs at these prices. So it is the
// same problem, with a void at e and an exception at 1 (Dinkelbach, 1967).
//
// With the weights V and X, a part in a cell of some size is worth (V + X)·visits − V·size, and a
// design's value is X·ones less its weighted cost. A step may give each part a price. A set of units
// is then worth as much as it is with its best family. Residual cells, which have no machines, are
// worth nothing and pay nothing, so a design pays for all parts but theirs.

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
)

type grouping struct {
	*shop
	voidWeight *big.Rat // nil for efficacy
	partIndex  map[string]int
	family     span // the parts of a cell

	ones       int
	machinesOf [][]int // the machines that each part visits, each once
	partsOf    [][]int // the parts that visit each unit, once for each of its machines

	perVisit, perMachine int64 // V + X and V
}

func newGrouping(f *File, s *shop) (*grouping, error) {
	parts := len(f.Data.Parts)
	g := &grouping{shop: s, partIndex: make(map[string]int, parts), partsOf: make([][]int, len(s.size))}
	g.family = span{least: min(f.Limits.MinFamilySize, parts+1), most: lowered(parts, f.Limits.MaxFamilySize)}
	for k, part := range f.Data.Parts {
		machines, err := s.find(part.Machines...)
		if err != nil {
			return nil, fmt.Errorf("part %.80q: %w", part.Name, err)
		}
		slices.Sort(machines)
		machines = slices.Compact(machines)
		g.partIndex[part.Name] = k
		g.machinesOf = append(g.machinesOf, machines)
		g.ones += len(machines)
		for _, machine := range machines {
			if unit := s.unitOf[machine]; unit != nowhere {
				g.partsOf[unit] = append(g.partsOf[unit], k)
			}
		}
	}
	switch {
	case len(g.partIndex) < parts:
		return nil, errors.New("two parts have the same name")
	case g.ones == 0:
		return nil, errors.New("no part visits a machine")
	case f.Limits.MaxMoves != nil:
		return nil, errors.New("only traffic has a limit on moves")
	case f.Goal == Efficacy:
		return g, nil
	case f.VoidWeight > 1:
		return nil, errors.New("the weight of a void is above 1")
	}
	var err error
	g.voidWeight, err = datum(&f.VoidWeight)
	return g, err
}

func (g *grouping) score(design []Cell) (score, error) {
	cellOf, err := g.seat(design)
	if err != nil {
		return score{}, err
	}
	placed := map[int]bool{}
	var inside, area int64
	for k, cell := range design {
		if size := len(cell.Parts); size < g.family.least || size > g.family.most {
			return score{}, fmt.Errorf("cell %.80q has %d parts, and the limits are %d to %d", cell.Name, size, g.family.least, g.family.most)
		}
		area += int64(len(cell.Machines)) * int64(len(cell.Parts))
		for _, name := range cell.Parts {
			part, known := g.partIndex[name]
			if !known || placed[part] {
				return score{}, fmt.Errorf("in the design, the part %.80q is unknown or is listed twice", name)
			}
			placed[part] = true
			for _, machine := range g.machinesOf[part] {
				if cellOf[machine] == k {
					inside++
				}
			}
		}
	}
	if len(placed) < len(g.machinesOf) {
		return score{}, errors.New("the design leaves out a part")
	}
	ones := int64(g.ones)
	s := score{fixed: whole(0), isRatio: g.voidWeight == nil}
	s.objective = big.NewRat(inside, ones+area-inside)
	void, exception := g.prices(s)
	s.cost = plus(product(void, whole(area-inside)), product(exception, whole(ones-inside)))
	if !s.isRatio {
		s.objective = s.cost
	}
	return s, nil
}

// prices are those of a void and of an exceptional element, beside a design with some score.
func (g *grouping) prices(s score) (void, exception *big.Rat) {
	switch {
	case g.voidWeight != nil:
		return g.voidWeight, minus(whole(1), g.voidWeight)
	case s.isRatio:
		return s.objective, whole(1)
	default: // the claim is that there is no design, so no price matters
		return whole(0), whole(1)
	}
}

func (g *grouping) weigh(c *Certificate, s score) (weighting, error) {
	var w weighting
	void, exception := g.prices(s)
	if err := errors.Join(w.add(void, c.Void), w.add(exception, c.Exception)); err != nil {
		return w, err
	}
	var size magnitude
	size.add(len(g.machines)*len(g.machinesOf), c.Void, c.Exception)
	if size.tooLarge {
		return w, errTooLarge
	}
	g.perVisit = c.Void + c.Exception
	g.perMachine = c.Void
	w.bestValue = c.Exception * int64(g.ones)
	w.highestCost = w.bestValue + c.Void*int64(g.placed)*int64(len(g.machinesOf))
	return w, nil
}

func (g *grouping) mostCells(residual int) int {
	if g.family.least == 0 {
		return g.maxCells - residual
	}
	return min(g.maxCells, len(g.machinesOf)/g.family.least) - residual
}

func (g *grouping) sideWorth(step *Step, residual span, size *magnitude) (int64, error) {
	parts := len(g.machinesOf)
	if err := checkLength("parts", step.Parts, parts); err != nil || len(step.Parts) == 0 {
		return 0, err
	}
	size.add(1, step.Parts...)
	paidFor := span{least: max(0, parts-residual.most*g.family.most), most: parts - residual.least*g.family.least}
	return bestSum(slices.Clone(step.Parts), paidFor), nil
}

// bestSum is the greatest sum of some of the gains, where the count must be in a span. It may reorder them.
func bestSum(gains []int64, count span) (best int64) {
	positive := 0
	for _, gain := range gains {
		if gain > 0 {
			best += gain
			positive++
		}
	}
	taken := min(max(positive, count.least), count.most)
	switch taken {
	case positive:
		return best
	case 1: // the usual limit needs no sort
		return slices.Max(gains)
	default:
		slices.Sort(gains)
		return sum(gains[len(gains)-taken:])
	}
}

// groupingPricer has a cell in hand.
type groupingPricer struct {
	*grouping
	values []int64 // of each part in it
	gains  []int64 // scratch
}

func (g *grouping) newPricer() pricer {
	return &groupingPricer{grouping: g, values: make([]int64, len(g.machinesOf)), gains: make([]int64, len(g.machinesOf))}
}

func (p *groupingPricer) hold(units []int) {
	var cost int64
	for _, unit := range units {
		cost += p.perMachine * int64(p.size[unit])
	}
	for part := range p.values {
		p.values[part] = -cost
	}
	for _, unit := range units {
		for _, part := range p.partsOf[unit] {
			p.values[part] += p.perVisit
		}
	}
}

func (p *groupingPricer) value(step *Step) int64 {
	for part, value := range p.values {
		p.gains[part] = value - priceAt(step.Parts, part)
	}
	return bestSum(p.gains, p.family)
}
