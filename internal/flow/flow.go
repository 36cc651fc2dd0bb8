// Package flow derives where parts go under a design, and the traffic and the loads that
// follow. Every evaluator and report reads it, and the SQL of the audit schema checks it.
//
// The rules are these:
//
//   - A step is done where the design assigns it. Without an assignment it is done on the
//     machine that it names, and if that type stands in several cells, in each by its count.
//   - Between two steps, as much work as can stays on its machines, then in its cell, and the
//     rest goes where there is room. No other pairing makes fewer trips between cells.
//   - A shared machine, and one that the design does not know, is a place on its own.
package flow

import (
	"iter"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
)

// Place is the machines of one type in one cell. The cell is empty outside all cells.
type Place struct {
	Machine string
	Cell    string
}

// Stop is the share of a step that is done in one place.
type Stop struct {
	Place
	Share      float64
	RunMinutes float64 // for a unit on this type
	HourlyRate float64
	Hours      float64 // for this share of the demand, with its setups
}

// Step is a step of a routing, with where it is done. One that names no machine and has no assignment has no stops.
type Step struct {
	plant.Step
	Stops []Stop
}

// Route is a part's way through a design.
type Route struct {
	plant.Part
	Steps []Step
}

// Shop is a plant's work in a design's cells. It is safe for concurrent use.
type Shop struct {
	plant    *plant.Plant
	holdings []design.Holding
	spread   map[string][]Stop // of a step that names the type, and has no assignment
	assigned map[stepKey][]design.Assignment
	options  map[optionKey]plant.Option
}

type stepKey struct {
	part   string
	number float64
}

type optionKey struct{ operation, machine string }

// New follows a plant's parts through a design.
func New(p *plant.Plant, d design.Design) *Shop {
	s := &Shop{
		plant:    p,
		holdings: d.Holdings(p),
		assigned: make(map[stepKey][]design.Assignment, len(d.Assignments)),
		options:  make(map[optionKey]plant.Option, len(p.Options)),
	}
	s.spread = spreadByCount(s.holdings)
	for _, assignment := range d.Assignments {
		key := stepKey{assignment.Part, assignment.Step}
		s.assigned[key] = append(s.assigned[key], assignment)
	}
	for _, option := range p.Options {
		s.options[optionKey{option.Operation, option.Machine}] = option
	}
	return s
}

// Routed is the shop with no cells, in which each step is done on the machine that it names.
func Routed(p *plant.Plant) *Shop { return New(p, design.Design{}) }

// Under is the same shop with a scenario's demand.
func (s *Shop) Under(scenario plant.Scenario) *Shop {
	under := *s
	under.plant = s.plant.Under(scenario)
	return &under
}

func spreadByCount(holdings []design.Holding) map[string][]Stop {
	total := map[string]int{}
	for _, holding := range holdings {
		total[holding.Type] += max(1, holding.Count)
	}
	spread := make(map[string][]Stop, len(total))
	for _, holding := range holdings {
		share := float64(max(1, holding.Count)) / float64(total[holding.Type])
		spread[holding.Type] = append(spread[holding.Type], Stop{Place: Place{holding.Type, holding.Cell}, Share: share})
	}
	return spread
}

// Routes yields the route of each part that has a routing, in key order. The slices of
// one are used again for the next, so a caller that keeps them must copy them.
func (s *Shop) Routes() iter.Seq[Route] {
	return func(yield func(Route) bool) {
		var steps []Step
		var stops []Stop
		for product := range s.plant.EachProduct() {
			steps = steps[:0]
			stops = stops[:0]
			for _, step := range product.Steps {
				first := len(stops)
				stops = s.appendStops(stops, &product.Part, step)
				steps = append(steps, Step{Step: step, Stops: stops[first:]})
			}
			if len(steps) > 0 && !yield(Route{Part: product.Part, Steps: steps}) {
				return
			}
		}
	}
}

func (s *Shop) appendStops(stops []Stop, part *plant.Part, step plant.Step) []Stop {
	first := len(stops)
	assignments := s.assigned[stepKey{part.Name, step.Number}]
	for _, assignment := range assignments {
		stops = append(stops, Stop{Place: Place{assignment.Machine, assignment.Cell}, Share: assignment.Share})
	}
	if len(assignments) == 0 {
		stops = s.appendSpread(stops, step.Machine)
	}
	for i := first; i < len(stops); i++ {
		stop := &stops[i]
		option, offered := s.options[optionKey{step.Operation, stop.Machine}]
		// A design that chose among the options did so by their times. Otherwise the routing's own time comes first.
		stop.RunMinutes = step.RunMinutes.Or(option.RunMinutes)
		if offered && len(assignments) > 0 {
			stop.RunMinutes = option.RunMinutes
		}
		stop.HourlyRate = option.HourlyRate.Value
		stop.Hours = stop.Share * part.Hours(stop.RunMinutes, step.SetupMinutes.Value)
	}
	return stops
}

func (s *Shop) appendSpread(stops []Stop, machine string) []Stop {
	if spread, known := s.spread[machine]; known {
		return append(stops, spread...)
	}
	if machine == "" {
		return stops
	}
	return append(stops, Stop{Place: Place{Machine: machine}, Share: 1})
}
