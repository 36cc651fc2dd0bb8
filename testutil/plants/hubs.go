package plants

import (
	"math"
	"math/rand/v2"

	"github.com/cellwright/cellwright/internal/plant"
)

// Hubs is a job shop with no clear families. Each part takes a few steps at random, and the nth
// busiest machine is drawn about 1/n as often as the first. Demand spans three orders of magnitude.
func Hubs(rng *rand.Rand, machines int) *plant.Plant {
	const (
		partsPerMachine        = 2
		fewestSteps, mostSteps = 3, 8
		evenShare              = 0.5 // of steps, on any machine alike
	)
	p := listed(machines)
	for j := range partsPerMachine * machines {
		var route []string
		for range fewestSteps + rng.IntN(mostSteps-fewestSteps+1) {
			machine := int(math.Pow(float64(machines), rng.Float64())) - 1
			if rng.Float64() < evenShare {
				machine = rng.IntN(machines)
			}
			route = append(route, Machine(machine))
		}
		p.Routings = append(p.Routings, Route(Part(j), route...))
		p.Parts = append(p.Parts, plant.Part{Name: Part(j), Demand: plant.Some(math.Round(math.Pow(10, 3*rng.Float64())))})
	}
	p.Sort()
	return p
}
