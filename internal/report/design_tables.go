package report

import (
	"maps"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/review"
	"github.com/cellwright/cellwright/internal/solve/money"
)

// Cells lists each cell's machines and parts.
func Cells(s *design.Solution) Table {
	t := NewTable("Cells", "cell", "machines", "parts", "shape", "layers", withUnit("cost", s.Unit(design.ObjectiveKey)))
	for _, cell := range s.Cells {
		var shape string
		if s.Facets.Arrangement {
			shape = cell.OrientationInWords()
		}
		t.Add(cell.Name, machinesOf(cell, s.Facets), Names(cell.Parts), shape, nonZero(cell.Layers), nonZero(cell.Cost))
	}
	if len(s.Shared) > 0 {
		t.Add(sharedCell, sharedMachinesOf(s.Design), nil, nil, nil, nil)
	}
	return t.Tidy()
}

// machinesOf lists a cell's machines, with arrows where their order matters.
func machinesOf(cell design.Cell, facets design.Facets) string {
	var machines []string
	if facets.Lines {
		for _, station := range cell.Stations {
			machines = append(machines, several(station.Count, station.Machine))
		}
		return strings.Join(machines, " > ")
	}
	for _, machine := range cell.Machines {
		machines = append(machines, several(cell.Count(machine), machine))
	}
	if facets.Arrangement {
		return strings.Join(machines, " > ")
	}
	return strings.Join(machines, ", ")
}

func sharedMachinesOf(d design.Design) string {
	return machinesOf(design.Cell{Machines: d.Shared, Equipment: d.SharedEquipment}, design.Facets{})
}

// utilisation heads the columns that a page draws as bars.
const utilisation = "utilisation"

// Loads sets the work of each machine type in each cell against its capacity.
func (r Report) Loads() Table {
	s := r.Solution()
	t := NewTable("Load", "cell", "machine", "count", "hours", "capacity (hours)", utilisation, "in scenario")
	counted := s.Facets.Assignments || r.Plant.HasCounts()
	for _, load := range review.PeakLoads(r.Plant, s) {
		if load.Hours == 0 && !s.Facets.Assignments {
			continue
		}
		var count, used any
		if counted {
			count = load.Count
		}
		if load.Capacity > 0 {
			used = Share(load.Utilisation())
		}
		t.Add(cellOrShared(load.Cell), load.Machine, count, Rounded(load.Hours), nonZero(load.Capacity), used, load.Scenario)
	}
	if len(s.Scenarios) > 1 {
		t.Note = "Each row is for the scenario that loads those machines most."
	}
	return t.Tidy()
}

const mostExceptionsOnPage = 25

// Exceptions ranks the visits outside a part's cell, with what each remedy would save.
func Exceptions(p *plant.Plant, d design.Design) Table {
	t := NewTable("Exceptions", "part", "its cell", "visits", "in", "traffic (trips)", "a second machine saves", "another route saves", "could use")
	saving := func(trips float64) any { return nonZero(max(0, trips)) }
	for _, e := range review.Exceptions(p, d) {
		t.Add(e.Part, e.Home, e.Machine, e.Cell, e.Traffic, saving(e.SavedByMachine), saving(e.SavedByRoute), Names(e.OptionsInItsOwn))
	}
	t.Note = "A second machine in the part's cell would serve its whole family, and another route keeps this part's work in its cell. " +
		"Savings are in trips, and blank where there are none. Visits to shared machines are not listed."
	return t.Tidy()
}

// Measures lists a design's figures, beside those of what came before.
func (r Report) Measures() Table {
	s := r.Solution()
	t := NewTable("Measures", "measure", r.BeforeName, r.Title(), "unit")
	for _, measure := range s.Measures {
		// Today's own figures have a column, and with no today there are none to show, nor a saving.
		isSaving := slices.Contains([]string{money.YearlySaving, money.PaybackYears, money.NetPresentValue}, measure.Key)
		if measure.Key == design.ObjectiveKey || strings.HasPrefix(measure.Key, "today_") || isSaving && r.TodaysShop == nil {
			continue
		}
		var before any
		if r.Before != nil {
			before = measureCell(r.Before, measure)
		}
		t.Add(Label(measure.Key), before, measureCell(s, measure), unitCell(measure.Unit))
	}
	return t.Tidy()
}

func measureCell(s *design.Solution, measure design.Measure) any {
	value, known := s.Value(measure.Key)
	switch {
	case !known:
		return nil
	case measure.Unit == design.Share:
		return Share(value)
	case s.HasMoney():
		return Rounded(value)
	default:
		return value
	}
}

// unitCell is empty for a share, which is shown as a percentage.
func unitCell(unit design.Unit) string {
	if unit == design.Share {
		return ""
	}
	return string(unit)
}

// objectiveKeys are those of a front, in the problem's order.
func objectiveKeys(s *design.Solution) []string {
	var keys []string
	for _, measure := range s.Measures {
		if _, traded := s.Objectives[measure.Key]; traded {
			keys = append(keys, measure.Key)
		}
	}
	return keys
}

// Front lists the members of a Pareto front.
func Front(s *design.Solution) Table {
	keys := objectiveKeys(s)
	t := NewTable("Pareto front", "member")
	least := map[string]int{} // the first member that is best at each objective
	for _, key := range keys {
		t.Headings = append(t.Headings, withUnit(Label(key), s.Unit(key)))
		values := make([]float64, len(s.Front))
		for i, member := range s.Front {
			values[i] = member.Objectives[key]
		}
		least[key] = slices.Index(values, slices.Min(values))
	}
	t.Headings = append(t.Headings, "note")
	for i, member := range s.Front {
		row := []any{i + 1}
		var notes []string
		if maps.Equal(member.Objectives, s.Objectives) {
			notes = append(notes, "this version")
		}
		for _, key := range keys {
			row = append(row, member.Objectives[key])
			if least[key] == i {
				notes = append(notes, "least "+Label(key))
			}
		}
		t.Add(append(row, strings.Join(notes, ", "))...)
	}
	return t
}
