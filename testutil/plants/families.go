package plants

import (
	"math/rand/v2"

	"github.com/cellwright/cellwright/internal/plant"
)

// Families has cells of 4 to 12 machines. Each part visits each machine of one cell with a
// probability, the density, and after each such step strays to any machine with another.
func Families(rng *rand.Rand, machines, parts int, density, strays float64) *plant.Plant {
	const smallestCell, largestCell = 4, 12
	var cells [][]int
	for rest := rng.Perm(machines); len(rest) > 0; {
		size := min(len(rest), smallestCell+rng.IntN(largestCell-smallestCell+1))
		cells = append(cells, rest[:size])
		rest = rest[size:]
	}
	p := listed(machines)
	for j := range parts {
		var route []string
		for _, machine := range cells[rng.IntN(len(cells))] {
			if rng.Float64() >= density {
				continue
			}
			route = append(route, Machine(machine))
			if rng.Float64() < strays {
				route = append(route, Machine(rng.IntN(machines)))
			}
		}
		if len(route) > 0 {
			p.Routings = append(p.Routings, Route(Part(j), route...))
		}
	}
	p.Sort()
	return p
}
