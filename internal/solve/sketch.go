package solve

import (
	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/flow"
)

// Editable is an [Instance] whose designs can be changed by hand, with each change scored in a few milliseconds.
type Editable interface {
	// Sketcher prepares to score changes to a design that its evaluator, or [Problem.Carry], has returned.
	Sketcher(start design.Design) (Sketcher, error)
}

// Sketcher scores the design that it was made for, with its machines elsewhere: in other cells, or for a
// floor plan in other places. It makes the decisions that follow, such as which machine does which step,
// by changing those of that design as little as it can. The same change always gives the same sketch.
// It is safe for concurrent use.
type Sketcher func(changed design.Design) (Sketch, error)

// Sketch is a design that is being edited. It has its figures even where it breaks a rule.
type Sketch struct {
	// Solution has the figures, the relocations and the purchases. Its design need not be whole.
	Solution design.Solution
	// Scored is false if the design has no figures at all, for the reason that its breaches give.
	Scored   bool
	Breaches design.Breaches
	// Loads are those of the scenario that loads each place most.
	Loads []flow.Load
	// Pulls are the trips between each place and each cell, its own too. A floor plan has none.
	Pulls []Pull
	// Design builds the whole design. If there is no breach, [Task.Evaluate] gives it the sketch's figures.
	Design func() design.Design
}

// Pull is the trips in a period, both ways, between the machines of one place and the others of one cell.
type Pull struct {
	Place flow.Place
	Cell  string
	Trips float64
}

// SketchOfCentres is the sketch of a scored design that keeps its work centres whole.
func SketchOfCentres(shop *flow.Shop, solution design.Solution, breaches design.Breaches) Sketch {
	sketch := Sketch{
		Solution: solution,
		Scored:   true,
		Breaches: breaches,
		Loads:    shop.Loads(),
		Design:   func() design.Design { return solution.Design },
	}
	index := map[Pull]int{}
	add := func(place flow.Place, cell string, trips float64) {
		if cell == "" {
			return
		}
		key := Pull{Place: place, Cell: cell}
		if _, known := index[key]; !known {
			index[key] = len(sketch.Pulls)
			sketch.Pulls = append(sketch.Pulls, key)
		}
		sketch.Pulls[index[key]].Trips += trips
	}
	for _, link := range shop.Links() {
		add(link.From, link.To.Cell, link.Traffic)
		add(link.To, link.From.Cell, link.Traffic)
	}
	return sketch
}
