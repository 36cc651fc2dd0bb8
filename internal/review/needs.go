package review

import (
	"fmt"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
)

// Need is something that a problem reads of a plant, and how much of it the plant has.
type Need struct {
	What    string `json:"what"`
	Where   string `json:"where"`   // the table, and the columns
	Stated  int    `json:"stated"`  // the rows that have it
	Of      int    `json:"of"`      // the rows that could; 0 where it is a whole table
	Without string `json:"without"` // what follows where it is missing
}

// Met reports whether nothing of it is missing.
func (n Need) Met() bool { return n.Stated > 0 && n.Stated >= n.Of }

// Extent says how much of it there is.
func (n Need) Extent() string {
	switch {
	case n.Met():
		return "given"
	case n.Stated == 0:
		return "missing"
	default:
		return fmt.Sprintf("%d of %d", n.Stated, n.Of)
	}
}

// Needs lists what a problem with some facets reads of a plant. A problem may still be posed without some of them.
func Needs(p *plant.Plant, facets design.Facets) []Need {
	needs := []Need{{
		What:    "Where parts go",
		Where:   "routings",
		Stated:  len(p.Routings) + len(p.Flows) + len(p.Matrix),
		Without: "there is nothing to design",
	}}
	if len(p.Routings) > 0 {
		needs = append(needs, demandNeed(p))
	}
	if !facets.Selection && !facets.Arrangement {
		needs = append(needs, Need{What: "Today's cells", Where: "cells", Stated: len(p.Cells), Without: "no saving against today can be shown"})
	}
	if facets.Assignments {
		needs = append(needs, timesNeed(p), machineNeed(p, "Capacities", "capacity_hours", "a machine has no limit on its load",
			func(m plant.Machine) bool { return m.CapacityHours.Stated }))
	}
	if facets.Selection {
		needs = append(needs, machineNeed(p, "Costs of machines", "fixed_cost", "a machine has no cost of its own to weigh",
			func(m plant.Machine) bool { return m.FixedCost.Stated }))
	}
	if facets.BusinessCase {
		needs = append(needs, machineNeed(p, "Costs of relocation", "relocation_cost", "a machine moves for nothing",
			func(m plant.Machine) bool { return m.RelocationCost.Stated }))
	}
	if facets.BusinessCase && facets.Assignments {
		prices := machineNeed(p, "Prices of machines", "price", "no machine can be bought", func(m plant.Machine) bool { return m.Price.Stated })
		prices.Of = 0 // some are rightly not for sale
		needs = append(needs, prices)
	}
	if facets.Placements {
		needs = append(needs, machineNeed(p, "Sizes of machines", "length, width", "a machine gets a standard size",
			func(m plant.Machine) bool { return m.Length.Stated && m.Width.Stated }))
	}
	if facets.Building {
		needs = append(needs,
			Need{What: "The building", Where: "site", Stated: len(p.Site), Without: "the floor is a plain rectangle, whose size must be given"},
			Need{What: "Today's positions", Where: "positions", Stated: len(p.Positions), Without: "the floor is taken to be empty"})
	}
	return needs
}

func demandNeed(p *plant.Plant) Need {
	need := Need{What: "Demand", Where: "parts: demand", Of: len(p.Routings), Without: "a part counts as one piece"}
	demanded := map[string]bool{}
	for _, part := range p.Parts {
		demanded[part.Name] = part.Demand.Stated
	}
	for _, routing := range p.Routings {
		if demanded[routing.Part] {
			need.Stated++
		}
	}
	return need
}

func timesNeed(p *plant.Plant) Need {
	need := Need{What: "Times of steps", Where: "routings: run_minutes", Without: "a step loads no machine"}
	for _, routing := range p.Routings {
		if slices.ContainsFunc(routing.Steps, func(s plant.Step) bool { return s.RunMinutes.Stated }) {
			need.Stated++
		}
	}
	need.Stated += len(p.Options) // which have times of their own
	return need
}

// machineNeed counts the machines that state something. Docks and subcontractors need not.
func machineNeed(p *plant.Plant, what, columns, without string, states func(plant.Machine) bool) Need {
	need := Need{What: what, Where: "machines: " + columns, Without: without}
	floorless := design.Floorless(p)
	for _, name := range p.MachineNames() {
		if slices.Contains(floorless, name) {
			continue
		}
		need.Of++
		if states(p.Machine(name)) {
			need.Stated++
		}
	}
	return need
}
