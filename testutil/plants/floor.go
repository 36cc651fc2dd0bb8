package plants

import (
	"fmt"
	"math/rand/v2"

	"github.com/cellwright/cellwright/internal/plant"
)

// Floor is a [Shop] with sizes, times, grades, and cells of every shape on one layer or several.
func Floor(rng *rand.Rand, machines, cells, parts int) *plant.Plant {
	p := Shop(rng, machines, parts, 6)
	metres := func() plant.Number { return plant.Some(float64(8+rng.IntN(25)) / 10) }
	for i := range p.Machines {
		m := &p.Machines[i]
		m.Length, m.Width, m.Height, m.Weight = metres(), metres(), metres(), plant.Some(float64(100*(1+rng.IntN(40))))
	}
	for _, routing := range p.Routings {
		for i := range routing.Steps {
			routing.Steps[i].RunMinutes = plant.Some(float64(rng.IntN(30)) / 10)
		}
	}
	grade := func() string { return string("AEIOUX"[rng.IntN(6)]) }
	for k := range cells {
		shape, layers := []string{plant.Line, plant.U, plant.Ring, ""}[rng.IntN(4)], float64(1+rng.IntN(5)/2)
		for i := k * machines / cells; i < (k+1)*machines/cells; i++ {
			p.Cells = append(p.Cells, plant.Seat{Machine: Machine(i), Cell: fmt.Sprint("C", k+1), Shape: shape, Layers: plant.Some(layers)})
			if i > 0 && rng.IntN(3) == 0 {
				p.Closeness = append(p.Closeness, plant.Closeness{Kind: "machine", A: Machine(i), B: Machine(rng.IntN(i)), Grade: grade()})
			}
		}
		if k > 0 {
			p.Closeness = append(p.Closeness, plant.Closeness{Kind: "cell", A: fmt.Sprint("C", k+1), B: fmt.Sprint("C", 1+rng.IntN(k)), Grade: grade()})
		}
	}
	p.Sort()
	return p
}

// Row is a single-row problem: one line of machines, with trips between about half of the pairs.
func Row(rng *rand.Rand, machines int) *plant.Plant {
	p := listed(machines)
	for i := range machines {
		p.Machines[i].Length = plant.Some(float64(1 + rng.IntN(10)))
		p.Cells = append(p.Cells, plant.Seat{Machine: Machine(i), Cell: "row", Shape: plant.Line})
		for j := range i {
			if trips := rng.IntN(20) - 9; trips > 0 {
				p.Flows = append(p.Flows, plant.Flow{From: Machine(i), To: Machine(j), Trips: float64(trips)})
			}
		}
	}
	p.Sort()
	return p
}
