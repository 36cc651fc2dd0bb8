package plants

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/cellwright/cellwright/internal/plant"
)

// Flexibility sizes a plant whose operations have options.
type Flexibility struct {
	Parts, Steps, Types int
	Options             int     // of each operation
	Operations          int     // that the steps draw from; 0 gives each step its own
	Demand              float64 // the most; the least is half of it
	FixedCost           float64 // likewise; 0 means 400
	VisitCost           float64 // the most, for a unit
	MaxCount            int     // 0 for none
}

// Flexible draws times, rates and costs evenly, much as in the dissertation's table 5.4.
func Flexible(rng *rand.Rand, f Flexibility) *plant.Plant {
	between := func(low, high float64) float64 { return math.Round(10*(low+(high-low)*rng.Float64())) / 10 }
	p, fixed := listed(f.Types), f.FixedCost
	if fixed == 0 {
		fixed = 400
	}
	for t := range p.Machines {
		p.Machines[t].CapacityHours, p.Machines[t].FixedCost = plant.Some(800), plant.Some(math.Round(between(fixed/2, fixed)))
		p.Machines[t].MaxCount = plant.Number{Value: float64(f.MaxCount), Stated: f.MaxCount > 0}
	}
	offered := map[string]bool{}
	for j := range f.Parts {
		routing := plant.Routing{Part: Part(j)}
		for i := range f.Steps {
			operation := fmt.Sprint("O", j*f.Steps+i)
			if f.Operations > 0 {
				operation = fmt.Sprint("O", rng.IntN(f.Operations))
			}
			routing.Steps = append(routing.Steps, plant.Step{Number: float64(10 * (i + 1)), Operation: operation})
			for _, t := range rng.Perm(f.Types)[:f.Options] {
				if !offered[operation] {
					p.Options = append(p.Options, plant.Option{Operation: operation, Machine: Machine(t), RunMinutes: float64(60 * (2 + rng.IntN(9))), HourlyRate: plant.Some(between(1, 16))})
				}
			}
			offered[operation] = true
		}
		p.Routings = append(p.Routings, routing)
		p.Parts = append(p.Parts, plant.Part{Name: Part(j), Demand: plant.Some(math.Ceil(between(f.Demand/2, f.Demand)))})
		for t := 0; t < f.Types && f.VisitCost > 0; t++ {
			p.Visits = append(p.Visits, plant.Visit{Part: Part(j), Machine: Machine(t), LoadCost: plant.Some(between(0, f.VisitCost))})
		}
	}
	p.Sort()
	return p
}
