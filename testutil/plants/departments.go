package plants

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/cellwright/cellwright/internal/plant"
)

// JobShop sizes a shop that stands in departments of like machines.
type JobShop struct {
	Types, Parts int
	Families     int
	Departments  int
	Shared       int  // of the types, such as a furnace
	Forecasts    bool // low, base and high, in which the families fare differently
}

// Departments makes a shop whose parts come in families. Each family has a master routing through
// the departments, which its parts follow with omissions and detours. Each work centre has as many
// machines as its work needs, some can be bought, and all cost something to move.
func Departments(rng *rand.Rand, size JobShop) *plant.Plant {
	p := listed(size.Types)
	inCells := size.Types - size.Shared
	for t := range size.Types {
		if t < inCells {
			p.Cells = append(p.Cells, plant.Seat{Machine: Machine(t), Cell: fmt.Sprint("Dept ", 1+t*size.Departments/inCells)})
		} else {
			p.Rules = append(p.Rules, plant.Rule{Kind: plant.Shared, A: Machine(t)})
		}
	}
	masters := make([][]int, size.Families)
	for f := range masters {
		masters[f] = masterRouting(rng, size)
	}
	families := make([]int, size.Parts)
	for j := range families {
		families[j] = rng.IntN(size.Families)
		addFamilyPart(rng, p, j, masters[families[j]])
	}
	if size.Forecasts {
		addForecasts(rng, p, families, size.Families)
	}
	equip(rng, p)
	p.Sort()
	return p
}

// masterRouting draws a few types in the departments' order, the first of each department more often.
func masterRouting(rng *rand.Rand, size JobShop) []int {
	inCells := size.Types - size.Shared
	width := max(1, inCells/size.Departments)
	var types []int
	for range 4 + rng.IntN(4) {
		place := int(float64(width) * rng.Float64() * rng.Float64())
		types = append(types, min(inCells-1, rng.IntN(size.Departments)*inCells/size.Departments+place))
	}
	types = append(types, rng.IntN(inCells))
	slices.Sort(types)
	types = slices.Compact(types)
	if size.Shared > 0 && rng.IntN(2) == 0 {
		types = slices.Insert(types, 1+rng.IntN(len(types)), inCells+rng.IntN(size.Shared))
	}
	return types
}

func addFamilyPart(rng *rand.Rand, p *plant.Plant, j int, master []int) {
	const omitted, detoured = 0.15, 0.05
	var machines []string
	for _, t := range master {
		if rng.Float64() >= omitted {
			machines = append(machines, Machine(t))
		}
		if rng.Float64() < detoured {
			machines = append(machines, Machine(rng.IntN(len(p.Machines))))
		}
	}
	if len(machines) == 0 {
		machines = []string{Machine(master[0])}
	}
	routing := Route(Part(j), machines...)
	for i := range routing.Steps {
		routing.Steps[i].RunMinutes = plant.Some(float64(2 + rng.IntN(10)))
		routing.Steps[i].SetupMinutes = plant.Some(float64(15 * (1 + rng.IntN(4))))
	}
	p.Routings = append(p.Routings, routing)
	const typicalDemand = 400
	p.Parts = append(p.Parts, plant.Part{
		Name:          Part(j),
		Demand:        plant.Some(math.Ceil(typicalDemand * math.Exp(0.8*rng.NormFloat64()))),
		TransferBatch: plant.Some(float64(int(5) << rng.IntN(3))),
		OrderSize:     plant.Some(float64(int(50) << rng.IntN(3))),
	})
}

func addForecasts(rng *rand.Rand, p *plant.Plant, families []int, count int) {
	scenarios := []struct {
		name           string
		weight, growth float64
	}{{"low", 0.25, 0.8}, {"base", 0.5, 1}, {"high", 0.25, 1.15}}
	for _, scenario := range scenarios {
		fortunes := make([]float64, count)
		for f := range fortunes {
			fortunes[f] = scenario.growth * (0.85 + 0.3*rng.Float64())
		}
		for j, part := range p.Parts {
			demand := math.Round(part.Demand.Value * fortunes[families[j]])
			p.Forecasts = append(p.Forecasts, plant.Forecast{Scenario: scenario.name, Part: part.Name, Demand: demand, Weight: plant.Some(scenario.weight)})
		}
	}
}

// equip chooses one capacity at which a work centre has two machines on average, and gives each
// enough of them to stay below 80% in every scenario.
func equip(rng *rand.Rand, p *plant.Plant) {
	const meanCount, utilisation = 1.5, 0.8
	scenarios, _ := p.Scenarios("")
	peak := map[string]float64{}
	for _, scenario := range scenarios {
		hours := map[string]float64{}
		for j, routing := range p.Routings {
			for _, step := range routing.Steps {
				hours[step.Machine] += scenario.Part(p.Parts[j]).Hours(step.RunMinutes.Value, step.SetupMinutes.Value)
			}
		}
		for name, load := range hours {
			peak[name] = max(peak[name], load)
		}
	}
	total := 0.0
	for _, machine := range p.Machines {
		total += peak[machine.Name]
	}
	capacity := math.Ceil(total / utilisation / meanCount / float64(len(p.Machines)))
	for t := range p.Machines {
		machine := &p.Machines[t]
		machine.CapacityHours = plant.Some(capacity)
		machine.Count = plant.Some(max(1, math.Ceil(peak[machine.Name]/utilisation/capacity)))
		machine.RelocationCost = plant.Some(float64(500 * (3 + rng.IntN(22))))
		if rng.IntN(2) == 0 {
			machine.Price = plant.Some(float64(1000 * (12 + rng.IntN(75))))
		}
	}
}

// Oddities sizes a very small shop with everything that a redesign must cope with.
type Oddities struct {
	Types, Parts, Steps int // the last is the most
	WildCosts           bool
	Chart               bool // whether it may have a from-to chart
}

// OddShop draws counts, today's cells, rules, options and forecasts at random, so the rules may clash
// and the machines may be overloaded. Times are rounded thirds, at which a few steps fill a machine.
func OddShop(rng *rand.Rand, size Oddities) *plant.Plant {
	oneIn := func(n int) bool { return rng.IntN(n) == 0 }
	cost := func(usual float64) plant.Number {
		switch {
		case oneIn(8):
			return plant.Some(0)
		case size.WildCosts:
			return plant.Some(AnyCost(rng))
		default:
			return plant.Some(usual * float64(1+rng.IntN(20)) / 10)
		}
	}
	anyMachine := func() string { return Machine(rng.IntN(size.Types)) }
	const capacityHours, thirdOfALoad = 1500, 4500 // units, at 6⅔ minutes

	p := listed(size.Types)
	for t := range p.Machines {
		machine := &p.Machines[t]
		machine.Count = plant.Some([]float64{1, 1, 1, 2, 2, 2, 3, 0}[rng.IntN(8)])
		machine.RelocationCost = cost(1000)
		if !oneIn(6) {
			machine.CapacityHours = plant.Some(capacityHours)
		}
		if oneIn(3) || machine.Owned() == 0 {
			machine.Price = cost(4000)
		}
	}
	if !oneIn(6) {
		seatOddly(rng, p)
	}
	for i := range rng.IntN(3) {
		for _, t := range rng.Perm(size.Types)[:2] {
			p.Options = append(p.Options, plant.Option{Operation: fmt.Sprint("O", i), Machine: Machine(t), RunMinutes: TypedThird(rng), HourlyRate: cost(0.5)})
		}
	}
	for j := range size.Parts {
		routing := plant.Routing{Part: Part(j)}
		for i := range 1 + rng.IntN(size.Steps) {
			step := plant.Step{Number: float64(10 * (i + 1)), Machine: anyMachine(), RunMinutes: plant.Some(TypedThird(rng))}
			if oneIn(4) {
				step.Operation = fmt.Sprint("O", rng.IntN(2))
			}
			routing.Steps = append(routing.Steps, step)
		}
		p.Routings = append(p.Routings, routing)
		p.Parts = append(p.Parts, plant.Part{
			Name:          Part(j),
			Demand:        plant.Some(thirdOfALoad / float64(1+rng.IntN(2))),
			TransferBatch: plant.Some(float64(10 * (1 + rng.IntN(7)))),
			CostFactor:    cost(1),
		})
	}
	if oneIn(3) {
		for i, name := range []string{"low", "high"} {
			part := p.Parts[rng.IntN(size.Parts)]
			demand := part.Demand.Value * float64(2*i)
			p.Forecasts = append(p.Forecasts, plant.Forecast{Scenario: name, Part: part.Name, Demand: demand, Weight: plant.Some(float64(i + rng.IntN(3)))})
		}
	}
	if size.Chart && oneIn(3) {
		p.Flows = append(p.Flows, plant.Flow{From: anyMachine(), To: anyMachine(), Trips: 100 * cost(1).Value})
	}
	ruleOddly(rng, p)
	p.Sort()
	return p
}

// seatOddly puts the machines in two cells, divides some types, and now and then forgets one.
func seatOddly(rng *rand.Rand, p *plant.Plant) {
	cells := []string{"Left", "Right"}
	for _, machine := range p.Machines {
		switch {
		case machine.Owned() == 0 || rng.IntN(12) == 0:
		case machine.Owned() > 1 && rng.IntN(3) == 0:
			p.Cells = append(p.Cells, plant.Seat{Machine: machine.Name, Cell: cells[0], Count: plant.Some(1)}, plant.Seat{Machine: machine.Name, Cell: cells[1]})
		default:
			p.Cells = append(p.Cells, plant.Seat{Machine: machine.Name, Cell: cells[rng.IntN(2)]})
		}
	}
}

func ruleOddly(rng *rand.Rand, p *plant.Plant) {
	for _, kind := range []string{plant.Shared, plant.Fixed, plant.Pin, plant.Together, plant.Apart} {
		if rng.IntN(5) > 0 {
			continue
		}
		pair := rng.Perm(len(p.Machines))[:2]
		rule := plant.Rule{Kind: kind, A: Machine(pair[0])}
		switch kind {
		case plant.Pin:
			rule.B = []string{"Left", "Right", "Annex"}[rng.IntN(3)]
		case plant.Together, plant.Apart:
			rule.B = Machine(pair[1])
		}
		p.Rules = append(p.Rules, rule)
	}
}
