package plant

import (
	"slices"

	"github.com/cellwright/cellwright/internal/fault"
)

// Scenario is one forecast of demand.
type Scenario struct {
	Name   string
	Weight float64            // those of a plant's scenarios sum to 1
	Demand map[string]float64 // by part; a part that it lacks keeps its demand
}

// BaseScenario names the demand of the parts table, where a plant has no forecasts.
const BaseScenario = "demand"

// Scenarios returns the forecasts in natural order, or else [BaseScenario] alone. If
// only is not empty, it returns just the scenario of that name.
func (p *Plant) Scenarios(only string) ([]Scenario, error) {
	var scenarios []Scenario
	for _, forecast := range p.Forecasts {
		if len(scenarios) == 0 || scenarios[len(scenarios)-1].Name != forecast.Scenario {
			scenarios = append(scenarios, Scenario{Name: forecast.Scenario, Weight: 1, Demand: map[string]float64{}})
		}
		scenario := &scenarios[len(scenarios)-1]
		scenario.Weight = forecast.Weight.Or(scenario.Weight)
		scenario.Demand[forecast.Part] = forecast.Demand
	}
	if len(scenarios) == 0 {
		scenarios = []Scenario{{Name: BaseScenario, Weight: 1}}
	}
	slices.SortFunc(scenarios, func(a, b Scenario) int { return CompareNames(a.Name, b.Name) })
	if only != "" {
		return chooseScenario(scenarios, only)
	}
	total := 0.0
	for _, scenario := range scenarios {
		total += scenario.Weight
	}
	if total == 0 {
		return nil, fault.New("every scenario has a weight of 0").Fix("give one of them a weight in the forecasts table")
	}
	for i := range scenarios {
		scenarios[i].Weight /= total
	}
	return scenarios, nil
}

func chooseScenario(scenarios []Scenario, name string) ([]Scenario, error) {
	var names []string
	for _, scenario := range scenarios {
		if scenario.Name == name {
			scenario.Weight = 1
			return []Scenario{scenario}, nil
		}
		names = append(names, scenario.Name)
	}
	return nil, fault.NotFound("the plant has no scenario %q", name).Fix("choose one of %s", fault.List(names))
}

// Part returns a part with the scenario's demand.
func (s Scenario) Part(part Part) Part {
	if demand, forecast := s.Demand[part.Name]; forecast {
		part.Demand = Some(demand)
	}
	return part
}

// Under returns the plant with a scenario's demand in its parts table. The other tables are shared.
func (p *Plant) Under(scenario Scenario) *Plant {
	if len(scenario.Demand) == 0 {
		return p
	}
	under := *p
	under.Parts = make([]Part, 0, len(p.Parts))
	for product := range p.EachProduct() {
		under.Parts = append(under.Parts, scenario.Part(product.Part))
	}
	return &under
}
