package tables

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
)

// removals warns of a table that loses a quarter of its rows or more.
func removals(before, after *plant.Plant) []string {
	var warnings []string
	for _, change := range plant.Changes(before, after) {
		table, _ := plant.FindTable(change.Table)
		if had := table.Entries(before); change.Removed > 0 && 4*change.Removed >= had {
			warnings = append(warnings, fmt.Sprintf("this removes %d of the %d rows of %s; --merge would keep them", change.Removed, had, change.Table))
		}
	}
	return warnings
}

// Inspect lists what a careful engineer would want to know of a plant's data.
func Inspect(p *plant.Plant) []string {
	var warnings []string
	warn := func(what string, names []string) {
		if len(names) > 0 {
			slices.SortFunc(names, plant.CompareNames)
			warnings = append(warnings, what+": "+fault.List(slices.Compact(names)))
		}
	}
	var parts, unrouted, undemanded, idle, unplaced []string
	anyDemand := slices.ContainsFunc(p.Parts, func(part plant.Part) bool { return part.Demand.Stated })
	hasOptions := map[string]bool{}
	for _, option := range p.Options {
		hasOptions[option.Operation] = true
	}
	for product := range p.EachProduct() {
		parts = append(parts, product.Name)
		switch {
		case len(product.Steps) == 0 && len(p.Matrix) == 0:
			unrouted = append(unrouted, product.Name)
		case anyDemand && !product.Demand.Stated:
			undemanded = append(undemanded, product.Name)
		case product.Units() == 0:
			idle = append(idle, product.Name)
		}
		if slices.ContainsFunc(product.Steps, func(s plant.Step) bool { return s.Machine == "" && !hasOptions[s.Operation] }) {
			unplaced = append(unplaced, product.Name)
		}
	}
	warn("parts with no routing", unrouted)
	warn("parts with no demand, which count as 1", undemanded)
	warn("parts with a demand of 0, which cause no traffic", idle)
	warn("parts with a step that has neither a machine nor an option", unplaced)

	machines := p.MachineNames()
	listed, seated := map[string]bool{}, map[string]bool{}
	for _, machine := range p.Machines {
		listed[machine.Name] = true
	}
	for _, seat := range p.Cells {
		seated[seat.Machine] = true
	}
	warn("machines missing from the machines table", missingFrom(listed, machines))
	warn("machines missing from the cells table, which stand alone today", slices.DeleteFunc(missingFrom(seated, machines),
		func(name string) bool { return slices.Contains(p.Rules, plant.Rule{Kind: plant.Shared, A: name}) }))
	warn("names in rules, visits or closeness that the plant does not have", strangers(p, machines, parts))
	warn("machines whose names differ only in case or spacing", lookalikes(machines))
	warn("parts whose names differ only in case or spacing", lookalikes(parts))
	return append(warnings, disagreements(p)...)
}

// missingFrom is empty for a table that the plant does not have.
func missingFrom(table map[string]bool, names []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return len(table) == 0 || table[name] })
}

func strangers(p *plant.Plant, machines, parts []string) []string {
	var unknown []string
	isMachine := plant.Index(machines)
	check := func(known map[string]int, names ...string) {
		for _, name := range names {
			if _, ok := known[name]; !ok && name != "" {
				unknown = append(unknown, name)
			}
		}
	}
	for _, rule := range p.Rules {
		if check(isMachine, rule.A); rule.Kind == plant.Together || rule.Kind == plant.Apart {
			check(isMachine, rule.B)
		}
	}
	for _, pair := range p.Closeness {
		if pair.Kind == "machine" {
			check(isMachine, pair.A, pair.B)
		}
	}
	if len(p.Visits) > 0 {
		isPart := plant.Index(parts)
		for _, visit := range p.Visits {
			check(isMachine, visit.Machine)
			check(isPart, visit.Part)
		}
	}
	return unknown
}

func lookalikes(names []string) []string {
	first := make(map[string]string, len(names))
	pairs := map[string]bool{}
	for _, name := range names {
		key := strings.ToUpper(strings.TrimRight(strings.Join(strings.Fields(norm.NFKC.String(name)), ""), "."))
		if other, seen := first[key]; seen {
			pairs[fmt.Sprintf("%q and %q", other, name)] = true
		} else {
			first[key] = name
		}
	}
	return slices.Collect(maps.Keys(pairs))
}
