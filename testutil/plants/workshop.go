package plants

import (
	"fmt"
	"math/rand/v2"

	"github.com/cellwright/cellwright/internal/plant"
)

// Site is a building of some size, with every corner on a whole metre. Its floors, walls and aisles
// lie anywhere, so it may have sealed rooms, walls that meet at a corner, and aisles that do not join.
func Site(rng *rand.Rand, length, width int) []plant.Feature {
	var site []plant.Feature
	add := func(kind string, dx, dy int) {
		x := rng.IntN(length - dx + 1)
		y := rng.IntN(width - dy + 1)
		name := fmt.Sprint(kind, " ", len(site))
		site = append(site, plant.Feature{Kind: kind, Name: name, X1: float64(x), Y1: float64(y), X2: float64(x + dx), Y2: float64(y + dy)})
	}
	addStrip := func(kind string, thickness int) {
		if rng.IntN(2) == 0 {
			add(kind, 1+rng.IntN(length), thickness)
		} else {
			add(kind, thickness, 1+rng.IntN(width))
		}
	}
	add(plant.Floor, length, width-rng.IntN(width/2))
	add(plant.Floor, length-rng.IntN(length/2), width)
	for range rng.IntN(4) {
		addStrip(plant.Wall, 1)
	}
	for range rng.IntN(8) {
		add(plant.Wall, 1, 1)
	}
	for range rng.IntN(4) {
		addStrip(plant.Aisle, 1+rng.IntN(2))
	}
	add(plant.Clear, 1+rng.IntN(3), 1+rng.IntN(3))
	add(plant.Zone, length/2+rng.IntN(length/2), width/2+rng.IntN(width/2))
	add(plant.Dock, 1, 2)
	return site
}

// Workshop is a small plant in a [Site], with some of all that a floor plan must heed: counts, cells,
// a dock, a subcontractor, forecasts, rules, X grades, and today's positions, which may break any rule.
func Workshop(rng *rand.Rand) *plant.Plant {
	const length, width = 30, 20
	types := 4 + rng.IntN(6)
	p := Shop(rng, types, 12, 4)
	p.Site = Site(rng, length, width)
	dock := p.Site[len(p.Site)-1].Name
	zone := p.Site[len(p.Site)-2].Name
	hasCells := rng.IntN(4) > 0
	hasPositions := rng.IntN(4) > 0
	for i := range p.Machines {
		machine := &p.Machines[i]
		machine.Count = plant.Some(float64(1 + rng.IntN(5)/3))
		machine.Length = plant.Some(float64(10+rng.IntN(25)) / 10)
		machine.Width = plant.Some(float64(10+rng.IntN(15)) / 10)
		machine.RelocationCost = plant.Some(float64(250 * rng.IntN(10)))
		if hasCells {
			p.Cells = append(p.Cells, plant.Seat{Machine: machine.Name, Cell: fmt.Sprint("Bay ", rng.IntN(3))})
		}
		for number := 1; hasPositions && number <= machine.Owned(); number++ {
			p.Positions = append(p.Positions, plant.Position{
				Machine: machine.Name, Copy: number, Rotation: plant.Some(float64(90 * rng.IntN(4))),
				X: float64(rng.IntN(10*length)) / 10, Y: float64(rng.IntN(10*width)) / 10,
			})
		}
	}
	p.Routings = append(p.Routings, Route("Plated", dock, Machine(0), "Plater", Machine(1), "Plater", dock))
	p.Rules = append(p.Rules, plant.Rule{Kind: plant.Outside, A: "Plater", B: dock})
	for _, rule := range []plant.Rule{{Kind: plant.Shared}, {Kind: plant.Inside, B: zone}, {Kind: plant.Fixed}} {
		rule.A = Machine(rng.IntN(types))
		if rng.IntN(2) == 0 && (rule.Kind != plant.Fixed || hasPositions) {
			p.Rules = append(p.Rules, rule)
		}
	}
	switch rng.IntN(4) {
	case 0:
		p.Closeness = append(p.Closeness, plant.Closeness{Kind: "machine", A: Machine(0), B: Machine(2), Grade: "X"})
	case 1:
		p.Closeness = append(p.Closeness, plant.Closeness{Kind: "cell", A: "Bay 0", B: "Bay 1", Grade: "X"})
	}
	for scenario := range 2 * rng.IntN(2) {
		p.Forecasts = append(p.Forecasts, plant.Forecast{
			Scenario: fmt.Sprint("year ", scenario+1), Part: Part(scenario), Demand: float64(rng.IntN(5000)), Weight: plant.Some(float64(1 + scenario)),
		})
	}
	p.Sort()
	return p
}
