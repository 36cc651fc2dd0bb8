package plant

import (
	"fmt"
	"iter"

	"github.com/cellwright/cellwright/internal/fault"
)

// Move is a part's passage from one machine to another, or an entry of the
// from-to chart, which has no Part.
type Move struct {
	Part    string
	From    string
	To      string
	Trips   float64
	Traffic float64 // cost_factor × trips
}

// Moves yields every move between two different machines: those of the
// routings, part by part, and then the flows.
func (p *Plant) Moves() iter.Seq[Move] {
	return func(yield func(Move) bool) {
		parts := p.Parts
		for _, routing := range p.Routings {
			for len(parts) > 0 && parts[0].Name < routing.Part {
				parts = parts[1:]
			}
			var part Part
			if len(parts) > 0 && parts[0].Name == routing.Part {
				part = parts[0]
			}
			move := Move{Part: routing.Part, Trips: part.Trips(), Traffic: part.Weight()}
			for _, step := range routing.Steps {
				move.From, move.To = move.To, step.Machine
				if move.From != "" && move.To != "" && move.From != move.To && !yield(move) {
					return
				}
			}
		}
		for _, flow := range p.Flows {
			move := Move{From: flow.From, To: flow.To, Trips: flow.Trips, Traffic: flow.Trips}
			if move.From != move.To && !yield(move) {
				return
			}
		}
	}
}

// TotalTraffic is the traffic of a shop in which every machine stands alone.
func (p *Plant) TotalTraffic() float64 {
	total := 0.0
	for move := range p.Moves() {
		total += move.Traffic
	}
	return total
}

// RequireMachines names the steps that have no machine, for the problems that
// need one on each.
func (p *Plant) RequireMachines() error {
	var bare []string
	for _, routing := range p.Routings {
		for _, step := range routing.Steps {
			if step.Machine == "" {
				bare = append(bare, fmt.Sprintf("part %s step %g", routing.Part, step.Number))
			}
		}
	}
	if len(bare) == 0 {
		return nil
	}
	return fault.New("these steps name no machine: %s", fault.List(bare)).
		Fix("give each a machine, or let --problem equipment or --problem flowline choose among the options")
}

// Incidence yields each machine and part that meet, once: the 1s of the matrix
// table if the plant has one, and otherwise the visits of the routings.
func (p *Plant) Incidence() iter.Seq[Mark] {
	return func(yield func(Mark) bool) {
		for _, mark := range p.Matrix {
			if mark.Machine != "" && mark.Part != "" && !yield(mark) {
				return
			}
		}
		if len(p.Matrix) > 0 {
			return
		}
		lastVisitor := map[string]string{}
		for _, routing := range p.Routings {
			for _, step := range routing.Steps {
				if step.Machine == "" || lastVisitor[step.Machine] == routing.Part {
					continue
				}
				lastVisitor[step.Machine] = routing.Part
				if !yield(Mark{Machine: step.Machine, Part: routing.Part}) {
					return
				}
			}
		}
	}
}
