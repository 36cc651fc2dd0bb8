// Package plants makes seeded, fictional plants for tests and benchmarks.
package plants

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
)

// Machine names the machine with an index.
func Machine(i int) string { return fmt.Sprint("M", i+1) }

// Part names the part with an index.
func Part(i int) string { return fmt.Sprint("P", i+1) }

// Route is a routing through the named machines.
func Route(part string, machines ...string) plant.Routing {
	routing := plant.Routing{Part: part}
	for i, machine := range machines {
		routing.Steps = append(routing.Steps, plant.Step{Number: float64(10 * (i + 1)), Machine: machine})
	}
	return routing
}

func listed(machines int) *plant.Plant {
	p := &plant.Plant{}
	for i := range machines {
		p.Machines = append(p.Machines, plant.Machine{Name: Machine(i)})
	}
	return p
}

// Blocks follows Ghosh et al., section 4.1: each part visits the machines of its
// block, in any order, and each entry of the matrix is flipped with a chance.
func Blocks(rng *rand.Rand, machines, blocks, parts int, pollution float64) *plant.Plant {
	share := func(n int) []int {
		block := make([]int, n)
		for i, at := range rng.Perm(n) {
			// About half are dealt out evenly, so that no block is empty, and the rest at random.
			block[at] = i % blocks
			if i >= blocks*((n+2*blocks-1)/(2*blocks)) {
				block[at] = rng.IntN(blocks)
			}
		}
		return block
	}
	p := listed(machines)
	cell := share(machines)
	for j, family := range share(parts) {
		var route []string
		for _, i := range rng.Perm(machines) {
			if (cell[i] == family) != (rng.Float64() < pollution) {
				route = append(route, Machine(i))
			}
		}
		if len(route) > 0 {
			p.Routings = append(p.Routings, Route(Part(j), route...))
		}
	}
	p.Sort()
	return p
}

// Shop is a plant as they really are: demand over four orders of magnitude, a few
// machines that nearly every part visits, and routes that come back to a machine.
func Shop(rng *rand.Rand, machines, parts, steps int) *plant.Plant {
	const (
		family      = 7    // machines
		hubShare    = 0.8  // of first and last steps
		strayShare  = 0.12 // of steps, on any machine
		returnShare = 0.1  // of steps, back on the machine before last
	)
	p := listed(machines)
	hubs := min(3, machines/4)
	for j := range parts {
		first := rng.IntN(machines-hubs) / family * family
		var route []string
		for step := range steps {
			machine := hubs + first + rng.IntN(min(family, machines-hubs-first))
			switch roll := rng.Float64(); {
			case hubs > 0 && (step == 0 || step == steps-1) && roll < hubShare:
				machine = min(step, 1+rng.IntN(2)) % hubs
			case roll < strayShare:
				machine = rng.IntN(machines)
			}
			route = append(route, Machine(machine))
			if step >= 2 && step < steps-1 && rng.Float64() < returnShare {
				route[step] = route[step-2]
			}
		}
		p.Routings = append(p.Routings, Route(Part(j), route...))
		p.Parts = append(p.Parts, plant.Part{
			Name: Part(j), Demand: plant.Some(math.Round(math.Pow(10, 1+4*rng.Float64()))), TransferBatch: plant.Some(10),
		})
	}
	p.Sort()
	return p
}

// AddRules gives a plant a few random rules, which may clash.
func AddRules(rng *rand.Rand, p *plant.Plant, count int) {
	names := p.MachineNames()
	for range count {
		a, b := names[rng.IntN(len(names))], names[rng.IntN(len(names))]
		bay := fmt.Sprint("bay ", rng.IntN(2))
		rule := plant.Rule{Kind: plant.Apart, A: a, B: b}
		switch rng.IntN(5) {
		case 0:
			rule.Kind = plant.Together
		case 3:
			rule = plant.Rule{Kind: plant.Pin, A: a, B: bay}
		case 4:
			rule = plant.Rule{Kind: plant.Shared, A: a}
		}
		if rule.A != rule.B && !slices.Contains(p.Rules, rule) {
			p.Rules = append(p.Rules, rule)
		}
	}
	p.Sort()
}

// AddCells seats the machines in a number of cells at random, as today's shop.
func AddCells(rng *rand.Rand, p *plant.Plant, cells int) {
	names := p.MachineNames()
	for i, at := range rng.Perm(len(names)) {
		p.Cells = append(p.Cells, plant.Seat{Machine: names[at], Cell: fmt.Sprint("bay ", i%cells)})
	}
	p.Sort()
}

// Partitions yields every partition of n things, as the cell of each. The slice is reused.
func Partitions(n int) func(yield func(cellOf []int, cells int) bool) {
	return func(yield func([]int, int) bool) {
		cellOf := make([]int, n)
		var place func(i, cells int) bool
		place = func(i, cells int) bool {
			if i == n {
				return yield(cellOf, cells)
			}
			for cellOf[i] = 0; cellOf[i] <= cells; cellOf[i]++ {
				if !place(i+1, max(cells, cellOf[i]+1)) {
					return false
				}
			}
			return true
		}
		place(0, 0)
	}
}

// KeepsRules checks together, apart and pin on cells that have no names yet.
func KeepsRules(p *plant.Plant, d design.Design) bool {
	cellOf := d.MachineCells()
	together := func(a, b string) bool {
		x, inCell := cellOf[a]
		y, alsoInCell := cellOf[b]
		return inCell && alsoInCell && x == y
	}
	for _, rule := range p.Rules {
		if rule.Kind == plant.Together && !together(rule.A, rule.B) || rule.Kind == plant.Apart && together(rule.A, rule.B) {
			return false
		}
		for _, other := range p.Rules {
			if rule.Kind == plant.Pin && other.Kind == plant.Pin && together(rule.A, other.A) != (rule.B == other.B) {
				return false
			}
		}
	}
	return true
}
