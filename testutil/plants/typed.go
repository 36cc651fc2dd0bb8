package plants

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/cellwright/cellwright/internal/plant"
)

// TypedThird is a multiple of ten thirds as someone would type it, such as 6.666667 or 13.3333333.
func TypedThird(rng *rand.Rand) float64 {
	exact := float64(1+rng.IntN(5)) * 10 / 3
	scale := math.Pow10(5 + rng.IntN(4))
	return math.Round(exact*scale) / scale
}

// AnyCost has two digits, and lies anywhere from a ten-thousandth to ten million million.
func AnyCost(rng *rand.Rand) float64 {
	return float64(10+rng.IntN(90)) * math.Pow10(rng.IntN(17)-5)
}

// Typing sizes a plant whose times were rounded as they were typed.
type Typing struct {
	Parts, Steps, Types int
	Visits              bool
	MaxCounts           bool
	WildCosts           bool // each cost is [AnyCost]; otherwise they are a shop's
}

// Typed has times in rounded thirds of a minute, and demands at which a step
// or two fill a whole number of machines, but for that rounding.
func Typed(rng *rand.Rand, size Typing) *plant.Plant {
	const (
		capacityHours = 1500
		halfLoad      = 6750 // units that take half a machine at 6⅔ minutes
	)
	cost := func(usual float64) plant.Number {
		switch {
		case rng.IntN(5) == 0:
			return plant.Some(0)
		case size.WildCosts:
			return plant.Some(AnyCost(rng))
		default:
			return plant.Some(usual * float64(1+rng.IntN(20)) / 10)
		}
	}
	p := listed(size.Types)
	for t := range p.Machines {
		p.Machines[t].CapacityHours = plant.Some(capacityHours)
		p.Machines[t].FixedCost = cost(10_000)
		if size.MaxCounts && rng.IntN(2) == 0 {
			p.Machines[t].MaxCount = plant.Some(float64(1 + rng.IntN(3)))
		}
	}
	operations := size.Steps + 1
	for i := range operations {
		for _, t := range rng.Perm(size.Types)[:1+rng.IntN(2)] {
			p.Options = append(p.Options, plant.Option{
				Operation:  fmt.Sprint("O", i),
				Machine:    Machine(t),
				RunMinutes: TypedThird(rng),
				HourlyRate: cost(1),
			})
		}
	}
	for j := range size.Parts {
		routing := plant.Routing{Part: Part(j)}
		for i := range size.Steps {
			routing.Steps = append(routing.Steps, plant.Step{Number: float64(10 * (i + 1)), Operation: fmt.Sprint("O", rng.IntN(operations))})
		}
		p.Routings = append(p.Routings, routing)
		p.Parts = append(p.Parts, plant.Part{Name: Part(j), Demand: plant.Some(float64(halfLoad * (1 + rng.IntN(2))))})
		for t := range size.Types {
			if size.Visits && rng.IntN(2) == 0 {
				p.Visits = append(p.Visits, plant.Visit{Part: Part(j), Machine: Machine(t), LoadCost: cost(1)})
			}
		}
	}
	p.Sort()
	return p
}
