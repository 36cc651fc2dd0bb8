package plant

import (
	"fmt"
	"iter"

	"github.com/cellwright/cellwright/internal/fault"
)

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
