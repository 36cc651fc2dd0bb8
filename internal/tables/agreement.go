package tables

import (
	"fmt"
	"slices"

	"github.com/cellwright/cellwright/internal/plant"
)

// checkAgreement warns where two tables contradict each other. The import goes on,
// since the other table may be the next file to be imported.
func (f *findings) checkAgreement(p *plant.Plant) {
	if _, err := p.CountedSeats(); err != nil {
		*f = append(*f, err.Error())
	}
	var overOwned []string
	for _, machine := range p.Machines {
		if machine.Count.Stated && machine.MaxCount.Stated && machine.Count.Value > machine.MaxCount.Value {
			overOwned = append(overOwned, machine.Name)
		}
	}
	f.add("machines whose count is above their max_count", overOwned)
	f.checkPositions(p)
	f.checkForecasts(p)
	f.checkPlaces(p)
}

func (f *findings) checkPositions(p *plant.Plant) {
	machines := plant.Index(p.MachineNames())
	cellsOf := map[string][]string{}
	for _, seat := range p.Cells {
		cellsOf[seat.Machine] = append(cellsOf[seat.Machine], seat.Cell)
	}
	placed := map[string]int{}
	highestCopy := map[string]int{}
	var unknown, elsewhere, miscounted []string
	for _, position := range p.Positions {
		if _, known := machines[position.Machine]; !known {
			unknown = append(unknown, position.Machine)
			continue
		}
		placed[position.Machine]++
		highestCopy[position.Machine] = max(highestCopy[position.Machine], position.Copy)
		cells := cellsOf[position.Machine]
		if position.Cell != "" && len(cells) > 0 && !slices.Contains(cells, position.Cell) {
			elsewhere = append(elsewhere, fmt.Sprintf("%s in %s", position.Machine, position.Cell))
		}
	}
	for name, count := range placed {
		owned := p.Machine(name).Owned()
		if count != owned {
			miscounted = append(miscounted, fmt.Sprintf("%s (%d owned and %d with a position)", name, owned, count))
		} else if highestCopy[name] > owned {
			miscounted = append(miscounted, fmt.Sprintf("%s (%d owned, and a position for copy %d)", name, owned, highestCopy[name]))
		}
	}
	f.add("the machines and positions tables disagree", miscounted)
	f.add("positions in a cell where the cells table has no such machine", elsewhere)
	f.add("positions of machines that no other table names", unknown)
}

func (f *findings) checkForecasts(p *plant.Plant) {
	if len(p.Forecasts) == 0 {
		return
	}
	parts := map[string]bool{}
	for product := range p.EachProduct() {
		parts[product.Name] = true
	}
	weights := map[string]float64{}
	var unknown, unweighted, contradictory []string
	for _, forecast := range p.Forecasts {
		if !parts[forecast.Part] {
			unknown = append(unknown, forecast.Part)
		}
		if !forecast.Weight.Stated {
			continue
		}
		earlier, weighted := weights[forecast.Scenario]
		if weighted && earlier != forecast.Weight.Value {
			contradictory = append(contradictory, forecast.Scenario)
		}
		weights[forecast.Scenario] = forecast.Weight.Value
	}
	for _, forecast := range p.Forecasts {
		if _, weighted := weights[forecast.Scenario]; !weighted && len(weights) > 0 {
			unweighted = append(unweighted, forecast.Scenario)
		}
	}
	f.add("forecasts for parts that the plant does not have", unknown)
	f.add("scenarios with no weight, which count as 1 beside the others' weights", unweighted)
	f.add("scenarios whose rows give different weights, of which the last part's holds", contradictory)
}

// checkPlaces looks for the zones and docks that rules name.
func (f *findings) checkPlaces(p *plant.Plant) {
	type place struct{ kind, name string }
	rectangles := map[place]int{}
	var repeated, missing []string
	for _, feature := range p.Site {
		at := place{feature.Kind, feature.Name}
		rectangles[at]++
		if feature.Kind == plant.Dock && rectangles[at] > 1 {
			repeated = append(repeated, feature.Name)
		}
	}
	for _, rule := range p.Rules {
		switch {
		case rule.Kind == plant.Inside && rectangles[place{plant.Zone, rule.B}] == 0:
			missing = append(missing, "zone "+rule.B)
		case rule.Kind == plant.Outside && rectangles[place{plant.Dock, rule.B}] == 0:
			missing = append(missing, "dock "+rule.B)
		}
	}
	f.add("docks that the site table has twice", repeated)
	f.add("places in rules that the site table does not have", missing)
}
