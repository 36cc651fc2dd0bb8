package proof

// The tree, and the bound that prices give.
//
// Give each unit any price, and each cut a price that is not negative. A cut is three units, of which
// at most one cell of a design can hold two. Call a cell's value, less the prices that it pays, its
// profit. A design pays for each unit once and for each cut at most once, so
//
//	its value ≤ the worth of the prices + the profits of its cells,
//
// where the worth is their sum, with that of the problem's own prices. If no cell has a profit
// above a ceiling g, and a design has k cells, its value is at most worth + k·g.
//
//   - At a leaf, the checker takes the highest g that keeps this below the needed value.
//   - A narrowing states its own g. A design that holds a cell of profit p is then worth at most
//     worth + p + (k − 1)·g, so a cell below some floor is in no design of the needed value, and
//     the rest of that tree need not look at it (Baldacci, Christofides and Mingozzi, 2008).
//
// It remains to see that no cell breaks a ceiling. The first prices on each path are searched for
// all the cells above their floor, and each is followed down the tree as it is found. None is kept.

import (
	"context"
	"errors"
	"fmt"
	"slices"
)

// mostDepth is far beyond any real proof, and keeps the stack small.
const mostDepth = 10_000

// tree is the check that no design is worth the needed value.
type tree struct {
	shop    *shop
	problem problem
	needed  int64
	threads int

	steps []Step
	read  int // how many of them have become nodes
}

// node is a step with what follows from it. A nil node has no design below it, and so needs no check.
type node struct {
	*Step
	number        int   // from 1
	ceiling       int64 // no cell that gets here may have a greater profit
	floor         int64 // a cell with less profit goes no further
	first, second *node
}

func (t *tree) check(ctx context.Context) error {
	if t.shop.placed == 0 {
		return errors.New("every machine is shared, so there are no cells to reason about")
	}
	residual := span{}
	if t.shop.minSize == 0 {
		residual.most = t.shop.maxCells
	}
	root, err := t.next(residual, 0)
	if err != nil {
		return err
	}
	if t.read < len(t.steps) {
		return fmt.Errorf("the tree ends at step %d of %d", t.read, len(t.steps))
	}
	return t.settle(ctx, root, nil, t.shop.apart)
}

// next reads a tree, for the designs that have so many residual cells.
func (t *tree) next(residual span, depth int) (*node, error) {
	if t.read == len(t.steps) {
		return nil, errors.New("the steps end before the tree does")
	}
	if depth > mostDepth {
		return nil, fmt.Errorf("the tree is more than %d steps deep", mostDepth)
	}
	n := &node{Step: &t.steps[t.read], number: t.read + 1}
	t.read++
	cells := t.shop.cellsWithMachines()
	cells.most = min(cells.most, t.problem.mostCells(residual.least))
	possible := cells.least <= cells.most && residual.least <= residual.most

	var cases []span
	var err error
	switch n.Do {
	case Pair:
		err = t.checkUnits(int64(n.Pair[0]), int64(n.Pair[1]))
		cases = []span{residual, residual}
	case Residual:
		last := min(max(n.AtMost, residual.least-1), residual.most)
		cases = []span{{residual.least, last}, {max(last+1, residual.least), residual.most}}
	case Narrow:
		cases = []span{residual}
	case Close:
	default:
		err = fmt.Errorf("there is no such step as %.40q", n.Do)
	}
	if err == nil && possible && n.hasPrices() {
		err = t.setLimits(n, cells, residual)
	}
	if err != nil {
		return nil, fmt.Errorf("step %d: %w", n.number, err)
	}
	children := []**node{&n.first, &n.second}
	for i, residual := range cases {
		*children[i], err = t.next(residual, depth+1)
		if err != nil {
			return nil, err
		}
	}
	if !possible {
		return nil, nil
	}
	return n, nil
}

func (n *node) hasPrices() bool { return n.Do == Narrow || n.Do == Close }

// checkUnits wants units that exist, and that differ.
func (t *tree) checkUnits(units ...int64) error {
	for i, unit := range units {
		if unit < 0 || unit >= int64(len(t.shop.size)) || slices.Contains(units[:i], unit) {
			return fmt.Errorf("%v are not different units from 0 to %d", units, len(t.shop.size)-1)
		}
	}
	return nil
}

// setLimits works out the ceiling and the floor of some prices.
func (t *tree) setLimits(n *node, cells, residual span) error {
	var size magnitude
	size.add(cells.most, n.Ceiling)
	worth, err := t.worth(n.Step, residual, &size)
	if err != nil {
		return err
	}
	fewest, most := int64(cells.least), int64(cells.most)
	if n.Do == Narrow {
		n.ceiling = n.Ceiling
		n.floor = t.needed - worth - max((fewest-1)*n.ceiling, (most-1)*n.ceiling)
		return nil
	}
	room := t.needed - 1 - worth
	n.ceiling = min(floorDiv(room, fewest), floorDiv(room, most))
	n.floor = n.ceiling + 1
	return nil
}

// worth checks a step's prices, and returns the most that a design can pay of them.
func (t *tree) worth(step *Step, residual span, size *magnitude) (int64, error) {
	units := len(t.shop.size)
	if err := errors.Join(checkLength("units", step.Units, units), checkLength("tilts", step.Tilts, units)); err != nil {
		return 0, err
	}
	size.add(1, step.Units...)
	size.add(1, step.Tilts...)
	worth := sum(step.Units)
	for _, cut := range step.Cuts {
		if err := t.checkUnits(cut[:3]...); err != nil {
			return 0, err
		}
		if cut[3] < 0 {
			return 0, errors.New("a cut has a negative price")
		}
		size.add(1, cut[3])
		worth += cut[3]
	}
	sideWorth, err := t.problem.sideWorth(step, residual, size)
	if err == nil && size.tooLarge {
		err = errTooLarge
	}
	return worth + sideWorth, err
}

func sum(numbers []int64) (total int64) {
	for _, number := range numbers {
		total += number
	}
	return total
}

// settle checks a tree above which there are no prices, with the pairs of units that are decided so far.
func (t *tree) settle(ctx context.Context, n *node, together, apart [][2]int) error {
	if n == nil {
		return nil
	}
	if n.hasPrices() {
		return t.search(ctx, n, together, apart)
	}
	var decided [][2]int
	if n.Do == Pair {
		decided = append(decided, n.Pair)
	}
	if err := t.settle(ctx, n.first, append(together, decided...), apart); err != nil {
		return err
	}
	return t.settle(ctx, n.second, together, append(apart, decided...))
}

// cell is a set of units that may be a cell, on its way down the tree.
type cell struct {
	units   []int
	holds   []int8      // for each unit, 1 or 0
	pricer  pricer      // which has it in hand
	stopped func() bool // the check has ended, so no answer matters
}

// profit returns the cell's profit at a node. Where that is at most the threshold, it may return another number that is.
func (c *cell) profit(n *node) int64 {
	profit := c.pricer.value(n.Step)
	for _, unit := range c.units {
		profit -= priceAt(n.Units, unit)
	}
	if profit <= n.threshold() { // the cuts could only lower it
		return profit
	}
	for i := range n.Cuts {
		cut := &n.Cuts[i]
		held := c.holds[cut[0]] + c.holds[cut[1]] + c.holds[cut[2]]
		profit -= cut[3] * int64(held/2)
	}
	return profit
}

// threshold is the greatest profit with which a cell neither breaks the ceiling nor goes on.
func (n *node) threshold() int64 { return min(n.ceiling, n.floor-1) }

// follow takes a cell down every branch that it belongs to. It returns the first node whose ceiling the cell breaks, if any.
func (c *cell) follow(n *node) (broken *node) {
	if n == nil || c.stopped() {
		return nil
	}
	if n.hasPrices() {
		return c.followWith(n, c.profit(n))
	}
	inFirst, inSecond := true, true
	if n.Do == Pair {
		held := c.holds[n.Pair[0]] + c.holds[n.Pair[1]]
		inFirst = held != 1
		inSecond = held != 2
	}
	if inFirst {
		broken = c.follow(n.first)
	}
	if inSecond && broken == nil {
		broken = c.follow(n.second)
	}
	return broken
}

// followWith is [cell.follow] from a node with prices, at which the cell's profit is known.
func (c *cell) followWith(n *node, profit int64) (broken *node) {
	switch {
	case profit > n.ceiling:
		return n
	case profit < n.floor:
		return nil
	default:
		return c.follow(n.first)
	}
}
