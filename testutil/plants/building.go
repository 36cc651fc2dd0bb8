package plants

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
)

// Hall describes a building to generate.
type Hall struct {
	Machines int
	Parts    int
	// Bays is the number of aisles along the hall, each with a strip of machines on either side.
	// Where there are several, cross aisles join them at both ends.
	Bays int
	// Depth is that of a strip, in metres.
	Depth float64
	// Spare is the share by which the hall is longer than today's machines need.
	Spare float64
	// Open leaves out the aisles, though the machines still stand as if they were there.
	Open bool
	// Columns adds a column every 12 m.
	Columns bool
}

// The names of a [Building]'s docks.
const (
	Receiving = "RECEIVING"
	Shipping  = "SHIPPING"
)

const (
	aisleWidth    = 4.0
	columnSpacing = 12.0
	columnSide    = 0.5
	machineGap    = 1.0
)

// Building is a [Shop] that stands in departments, with a site and today's positions. Every part
// comes from one dock and goes to another. It also returns cells that suit the parts' families.
func Building(rng *rand.Rand, hall Hall) (*plant.Plant, design.Design) {
	const steps = 6
	p := Shop(rng, hall.Machines, hall.Parts, steps)
	for i := range p.Machines {
		machine := &p.Machines[i]
		machine.Length = plant.Some(float64(4+rng.IntN(7)) / 2)
		machine.Width = plant.Some(float64(3+rng.IntN(4)) / 2)
		machine.RelocationCost = plant.Some(float64(500 * (2 + rng.IntN(20))))
	}
	for i, routing := range p.Routings {
		route := []string{Receiving}
		for _, step := range routing.Steps {
			route = append(route, step.Machine)
		}
		p.Routings[i] = Route(routing.Part, append(route, Shipping)...)
	}
	departments, cells := departmentsAndCells(p, hall.Machines)
	length := hall.standDepartments(p, departments)
	hall.draw(p, math.Ceil(length*(1+hall.Spare))+aisleWidth)
	p.Sort()
	return p, cells
}

// departmentsAndCells groups a [Shop]'s machines in two ways: by their place in a family, as today's
// departments, and by family. The hubs are shared, and each is listed as a department of its own.
func departmentsAndCells(p *plant.Plant, machines int) (departments [][]string, cells design.Design) {
	const family, largestDepartment = 7, 12
	hubs := min(3, machines/4)
	var holdings []design.Holding
	for i := range machines {
		holding := design.Holding{Type: Machine(i), Count: 1}
		if i < hubs {
			p.Rules = append(p.Rules, plant.Rule{Kind: plant.Shared, A: Machine(i)})
			departments = append(departments, []string{Machine(i)})
		} else {
			holding.Cell = fmt.Sprint("Cell ", 1+(i-hubs)/family)
		}
		holdings = append(holdings, holding)
	}
	for process := range family {
		var alike []string
		for i := hubs + process; i < machines; i += family {
			alike = append(alike, Machine(i))
		}
		for department := range slices.Chunk(alike, largestDepartment) {
			departments = append(departments, department)
			for _, machine := range department {
				p.Cells = append(p.Cells, plant.Seat{Machine: machine, Cell: fmt.Sprint("Dept ", len(departments)-hubs)})
			}
		}
	}
	return departments, design.FromHoldings(holdings)
}

func (h Hall) bayWidth() float64 { return 2*h.Depth + aisleWidth + machineGap }

// stripStart is the lowest y of a strip. Each bay has one south of its aisle, and one north.
func (h Hall) stripStart(strip int) float64 {
	return float64(strip/2)*h.bayWidth() + float64(strip%2)*(h.Depth+aisleWidth)
}

// standDepartments gives each department the end of the shortest strip, and fills it file by file. It returns the longest strip's end.
func (h Hall) standDepartments(p *plant.Plant, departments [][]string) float64 {
	ends := slices.Repeat([]float64{aisleWidth}, 2*h.Bays)
	for _, department := range departments {
		strip := slices.Index(ends, slices.Min(ends))
		x := ends[strip]
		depth := 0.0
		for _, name := range department {
			length := p.Machine(name).Length.Value
			width := p.Machine(name).Width.Value
			if h.Columns && depth < h.Depth/2+columnSide && depth+width > h.Depth/2 && crossesColumns(x, x+length) {
				depth = h.Depth/2 + columnSide
			}
			if depth+width > h.Depth {
				x = ends[strip]
				depth = 0
			}
			p.Positions = append(p.Positions, plant.Position{Machine: name, Copy: 1, X: x + length/2, Y: h.stripStart(strip) + depth + width/2})
			depth += width + machineGap
			ends[strip] = max(ends[strip], x+length+machineGap)
		}
	}
	return slices.Max(ends)
}

func crossesColumns(from, to float64) bool {
	return math.Floor((from-columnSide)/columnSpacing) != math.Floor(to/columnSpacing)
}

func (h Hall) draw(p *plant.Plant, length float64) {
	add := func(kind, name string, x, y, dx, dy float64) {
		p.Site = append(p.Site, plant.Feature{Kind: kind, Name: name, X1: x, Y1: y, X2: x + dx, Y2: y + dy})
	}
	width := float64(h.Bays)*h.bayWidth() - machineGap
	add(plant.Floor, "Hall", 0, 0, length, width)
	add(plant.Dock, Receiving, 0, h.Depth, aisleWidth/2, aisleWidth)
	add(plant.Dock, Shipping, length-aisleWidth/2, width-h.Depth-aisleWidth, aisleWidth/2, aisleWidth)
	for bay := 0; bay < h.Bays && !h.Open; bay++ {
		add(plant.Aisle, fmt.Sprint("Aisle ", bay+1), 0, h.stripStart(2*bay)+h.Depth, length, aisleWidth)
	}
	if h.Bays > 1 && !h.Open {
		add(plant.Aisle, "West aisle", 0, 0, aisleWidth, width)
		add(plant.Aisle, "East aisle", length-aisleWidth, 0, aisleWidth, width)
	}
	for x := columnSpacing; h.Columns && x < length-2*aisleWidth; x += columnSpacing {
		for strip := range 2 * h.Bays {
			add(plant.Wall, "Column", x, h.stripStart(strip)+h.Depth/2, columnSide, columnSide)
		}
	}
}

// Grid is a full floor of unit machines with no cells, and trips between about half of the pairs.
func Grid(rng *rand.Rand, columns, rows int) *plant.Plant {
	p := Row(rng, columns*rows)
	p.Cells = nil
	for i := range p.Machines {
		p.Machines[i].Length = plant.Some(1)
		p.Machines[i].Width = plant.Some(1)
	}
	p.Site = []plant.Feature{{Kind: plant.Floor, X2: float64(columns), Y2: float64(rows)}}
	return p
}
