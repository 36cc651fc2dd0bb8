package cover_test

import (
	"math/bits"
	"slices"

	"github.com/cellwright/cellwright/internal/solve/cover"
)

// allCells has every cell of a table, as a mask of its items.
func (t *table) allCells() (cells []int) {
	for mask := 1; mask < len(t.values); mask++ {
		if bits.OnesCount(uint(mask)) <= mostInCell {
			cells = append(cells, mask)
		}
	}
	return cells
}

func (t *table) profit(cell int, y *cover.Prices) float64 {
	profit := t.values[cell] - y.Fee
	for item, price := range y.Items {
		profit -= price * float64(cell>>item&1)
	}
	for _, cut := range y.Cuts {
		if bits.OnesCount(uint(cell&maskOf(cut.Items[:]))) >= 2 {
			profit -= cut.Price
		}
	}
	return profit
}

// bound limits the value of the designs that are made of some cells.
func (t *table) bound(cells []int, y *cover.Prices) float64 {
	worth := max(y.Fee, y.Fee*items)
	for _, price := range y.Items {
		worth += price
	}
	for _, cut := range y.Cuts {
		worth += cut.Price
	}
	greatestProfit := 0.0
	for _, cell := range cells {
		greatestProfit = max(greatestProfit, t.profit(cell, y))
	}
	return worth + items*greatestProfit
}

// confirms reports whether a tree shows that no design of these cells beats a value by a whole unit.
func (t *table) confirms(node *cover.Proof, cells []int, value float64) bool {
	better := value + 1
	without := func(unwanted func(cell int) bool) []int { return slices.DeleteFunc(slices.Clone(cells), unwanted) }
	for _, y := range node.Narrowings {
		floor := better - t.bound(cells, y)
		cells = without(func(cell int) bool { return t.profit(cell, y) < floor })
	}
	if node.Branch == nil {
		return node.Closing != nil && t.bound(cells, node.Closing) < better
	}
	pair := maskOf([]int32{node.Branch.A, node.Branch.B})
	together := without(func(cell int) bool { return cell&pair != 0 && cell&pair != pair })
	apart := without(func(cell int) bool { return cell&pair == pair })
	return t.confirms(node.Branch.Together, together, value) && t.confirms(node.Branch.Apart, apart, value)
}
