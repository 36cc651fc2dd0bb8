package solve_test

import (
	"slices"
	"sync"
	"testing"

	"github.com/cellwright/cellwright/internal/solve"
)

func TestAnIncumbentPublishesOnlyImprovementsAndInOrder(t *testing.T) {
	var published []int
	less := func(candidate, best int) bool { return candidate < best }
	incumbent := solve.NewIncumbent(less, func(best int) { published = append(published, -best) })
	var threads sync.WaitGroup
	for range 4 {
		threads.Go(func() {
			for cost := 500; cost >= 1; cost-- {
				incumbent.Submit(cost)
			}
		})
	}
	threads.Wait()
	if best, found := incumbent.Best(); !found || best != 1 || incumbent.Wants(1) || !incumbent.Wants(0) {
		t.Errorf("the best is %d (found: %v), and only less should be wanted", best, found)
	}
	if !slices.IsSorted(published) || len(published) != 500 {
		t.Errorf("%d were published, want each of 500 once and in order", len(published))
	}
}
