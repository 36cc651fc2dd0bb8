package design_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/cellwright/cellwright/internal/design"
)

func TestMatchEqualsTheBestOfAllPairings(t *testing.T) {
	const cells, machines = 5, 14
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 0))
		before, after := design.Design{Cells: make([]design.Cell, cells)}, design.Design{Cells: make([]design.Cell, cells)}
		var shared [cells][cells]int
		for m := range machines {
			i, j := rng.IntN(cells), rng.IntN(1+rng.IntN(cells))
			before.Cells[i].Machines, after.Cells[j].Machines = append(before.Cells[i].Machines, fmt.Sprint(m)), append(after.Cells[j].Machines, fmt.Sprint(m))
			shared[i][j]++
		}
		fewest := machines
		for _, pairing := range combin.Permutations(cells, cells) {
			moved := machines
			for i, j := range pairing {
				moved -= shared[i][j]
			}
			fewest = min(fewest, moved)
		}
		if _, moved := design.Match(before, after); moved != fewest {
			t.Errorf("seed %d: %d move, and %d would do", seed, moved, fewest)
		}
	}
}

// Thousands of cells that all tie are the worst case for the search of an augmenting path.
func TestMatchCopesWithThousandsOfCells(t *testing.T) {
	const cells = 5000
	var before, after design.Design
	for i := range cells {
		before.Cells = append(before.Cells, design.Cell{Machines: []string{fmt.Sprint(2 * i), fmt.Sprint(2*i + 1)}})
		after.Cells = append(after.Cells, design.Cell{Machines: []string{fmt.Sprint(2*i + 1), fmt.Sprint((2*i + 2) % (2 * cells))}})
	}
	if _, moved := design.Match(before, after); moved != cells {
		t.Errorf("%d machines move, and one of each cell must", moved)
	}
}
