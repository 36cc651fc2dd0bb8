package redesign

import (
	"fmt"
)

// Misfit is the error of work that does not fit a design's machines.
type Misfit struct {
	Machine string
	Cell    string // empty for a shared type, and for one that the design lacks
	Count   int

	Scenario string  // empty if the plant has no forecasts
	Hours    float64 // the work
	Limit    float64 // and what Count machines may do
}

func (m *Misfit) Error() string {
	if m.Count == 0 {
		return fmt.Sprintf("the design has no %s, and some steps need one", m.Machine)
	}
	where := ""
	if m.Cell != "" {
		where = " in cell " + m.Cell
	}
	when := ""
	if m.Scenario != "" {
		when = " in scenario " + m.Scenario
	}
	return fmt.Sprintf("%s%s is overloaded%s: it has %.7g hours of work, and its %d may do %.7g", m.Machine, where, when, m.Hours, m.Count, m.Limit)
}

// Advice gives the remedy.
func (m *Misfit) Advice() string {
	return "add a machine of that type, bring its machines together, raise --max-utilisation, or solve again"
}
