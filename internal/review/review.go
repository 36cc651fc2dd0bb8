// Package review reads a design as its engineer would: which machines are overloaded, which
// rules are broken, which machines every family needs, what leaves its cell, and what has to move.
// It is pure, and the same for every problem.
package review

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
)

// overloadMargin keeps a load that rounded times put a hair above its capacity from counting as an overload.
const overloadMargin = 5e-4

// IsOverload reports whether a utilisation is above all the hours that there are.
func IsOverload(utilisation float64) bool { return utilisation > 1+overloadMargin }

// Overload is more work than the machines of one type in one cell have hours for.
type Overload struct {
	Machine     string  `json:"machine"`
	Cell        string  `json:"cell"` // empty outside all cells
	Count       int     `json:"count"`
	Hours       float64 `json:"hours"`
	Capacity    float64 `json:"capacity_hours"`
	Utilisation float64 `json:"utilisation"`
	Scenario    string  `json:"scenario,omitempty"` // the worst one, where the design was made for forecasts
}

// Overloads lists a solution's overloads, the worst first.
func Overloads(p *plant.Plant, s *design.Solution) []Overload {
	var overloads []Overload
	for _, load := range PeakLoads(p, s) {
		if IsOverload(load.Utilisation()) {
			overloads = append(overloads, Overload{
				Machine: load.Machine, Cell: load.Cell, Count: load.Count, Scenario: load.Scenario,
				Hours: load.Hours, Capacity: load.Capacity, Utilisation: load.Utilisation(),
			})
		}
	}
	slices.SortStableFunc(overloads, func(a, b Overload) int { return cmp.Compare(b.Utilisation, a.Utilisation) })
	return overloads
}

// OverloadedByScenario names the overloaded machine types under each of the plant's forecasts, whether
// or not the solution was made for it. Every forecast has an entry.
func OverloadedByScenario(p *plant.Plant, s *design.Solution) map[string][]string {
	scenarios, _ := p.Scenarios("") // weights that are all 0 leave nothing to say
	shop := flow.New(p, s.Design)
	overloaded := map[string][]string{}
	for _, scenario := range scenarios {
		var machines []string
		for _, load := range shop.Under(scenario).Loads() {
			if IsOverload(load.Utilisation()) && !slices.Contains(machines, load.Machine) {
				machines = append(machines, load.Machine)
			}
		}
		overloaded[scenario.Name] = machines
	}
	return overloaded
}

// PeakLoad is a load in the scenario that makes it greatest, which is empty for the parts' own demand.
type PeakLoad struct {
	flow.Load
	Scenario string
}

// PeakLoads lists the load of each place, under the forecasts that the solution was made for.
func PeakLoads(p *plant.Plant, s *design.Solution) []PeakLoad {
	shop := flow.New(p, s.Design)
	var peaks []PeakLoad
	for _, scenario := range Scenarios(p, s) {
		for i, load := range shop.Under(scenario).Loads() {
			if i == len(peaks) {
				peaks = append(peaks, PeakLoad{Load: load})
			}
			if load.Hours >= peaks[i].Hours && len(scenario.Demand) > 0 {
				peaks[i] = PeakLoad{Load: load, Scenario: scenario.Name}
			}
		}
	}
	return peaks
}

// Scenarios returns the plant's forecasts that a solution was made for, with its weights.
// Failing those, it returns the parts' own demand.
func Scenarios(p *plant.Plant, s *design.Solution) []plant.Scenario {
	var scenarios []plant.Scenario
	for _, used := range s.Scenarios {
		if named, err := p.Scenarios(used.Name); err == nil {
			named[0].Weight = used.Weight
			scenarios = append(scenarios, named[0])
		}
	}
	if len(scenarios) == 0 {
		return []plant.Scenario{{Name: plant.BaseScenario, Weight: 1}}
	}
	return scenarios
}

// heedsRules reports whether the rules table binds a problem's cells.
func heedsRules(facets design.Facets) bool { return facets.WholeCentres || facets.BusinessCase }

// BrokenRules puts in words each rule about cells that a solution breaks. The plant may be a later
// one than it was made for, so a machine that it does not know breaks only a rule that needs it in a cell.
func BrokenRules(p *plant.Plant, s *design.Solution) []string {
	if !heedsRules(s.Facets) {
		return nil
	}
	cellsOf := cellNames(s.Holdings(p))
	today, _ := design.Today(p)
	todayCellsOf := cellNames(today.Holdings(p))
	var broken []string
	for _, rule := range p.Rules {
		a, b := cellsOf[rule.A], cellsOf[rule.B]
		var breach string
		switch {
		case rule.Kind == plant.Together && (len(a) == 0 || !slices.Equal(a, b)):
			breach = fmt.Sprintf("%s and %s must be together", rule.A, rule.B)
		case rule.Kind == plant.Apart && slices.ContainsFunc(a, func(cell string) bool { return slices.Contains(b, cell) }):
			breach = fmt.Sprintf("%s and %s must be apart", rule.A, rule.B)
		case rule.Kind == plant.Pin && !slices.Equal(a, []string{rule.B}):
			breach = fmt.Sprintf("%s is pinned to cell %s", rule.A, rule.B)
		case (rule.Kind == plant.Shared || rule.Kind == plant.Outside) && len(a) > 0:
			breach = fmt.Sprintf("%s must stand outside all cells", rule.A)
		case rule.Kind == plant.Fixed && !isSubset(todayCellsOf[rule.A], a):
			breach = fmt.Sprintf("%s is fixed in today's cell", rule.A)
		default:
			continue
		}
		broken = append(broken, breach)
	}
	return broken
}

// cellNames lists, in order, the cells that hold each type.
func cellNames(holdings []design.Holding) map[string][]string {
	cells := map[string][]string{}
	for _, holding := range holdings {
		if holding.Cell != "" {
			cells[holding.Type] = append(cells[holding.Type], holding.Cell)
		}
	}
	for _, names := range cells {
		slices.Sort(names)
	}
	return cells
}

func isSubset(some, all []string) bool {
	return !slices.ContainsFunc(some, func(name string) bool { return !slices.Contains(all, name) })
}
