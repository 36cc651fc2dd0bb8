package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/rollout"
	"github.com/cellwright/cellwright/internal/site"
)

// riggersList has a row for each step, in an order in which each place is free when it is needed.
func (f *floors) riggersList(currency design.Unit) Table {
	t := NewTable("The rigger's list", "step", "machine", "do", "from x, y", "to x, y", "rotation", "cell", withUnit("cost", currency))
	t.Note = "Each place is free when its step comes. x and y are the machine's centre, in metres; at 0° and 180° its length lies along x."
	if f.before == nil {
		t.Title = "Where each machine stands"
		t.Note = "x and y are the machine's centre, in metres; at 0° and 180° its length lies along x."
		t.Headings = []string{"machine", "x", "y", "rotation", "cell"}
		for _, p := range f.after.placements {
			t.Add(f.label(p.Which()), p.X, p.Y, degrees(p.Rotation), p.Cell)
		}
		return t.Tidy()
	}
	for i, step := range f.steps {
		from, to := placeOf(step.From), placeOf(step.To)
		rotation := change(step, func(p *design.Placement) string { return degrees(p.Rotation) })
		cell := change(step, func(p *design.Placement) string { return f.cellName(p.Cell) })
		if step.Action == site.Park {
			t.Add(i+1, f.label(step.Machine), "set aside", from, nil, nil, nil, nil)
			continue
		}
		if step.Action == site.Unpark {
			from = "aside"
		}
		action, cost := f.describe(step)
		t.Add(i+1, f.label(step.Machine), action, from, to, rotation, cell, nonZero(cost))
	}
	if slices.ContainsFunc(f.steps, func(step site.Step) bool { return step.Action == site.Park }) {
		t.Note += " A machine is set aside where several wait for each other's places; its cost is counted once."
	}
	if joiners := f.joiners(); len(joiners) > 0 {
		t.Note += " These stay where they stand, and only join another cell: " + Text(joiners) + "."
	}
	return t.Tidy()
}

// joiners are the machines that change their cell and not their place.
func (f *floors) joiners() Names {
	var names Names
	for _, p := range f.after.placements {
		joins := func(old design.Placement) bool {
			return old.Machine == p.Machine && old.Cell != p.Cell && site.SamePlace(old, p)
		}
		if slices.ContainsFunc(f.before.placements, joins) {
			names = append(names, f.label(p.Which()))
		}
	}
	return names
}

// describe says what is done in a step that is not the setting aside of a machine, and what that costs.
func (f *floors) describe(step site.Step) (action string, cost float64) {
	machine := f.plant.Machine(step.Machine.Type)
	switch {
	case step.Action == site.Remove:
		return "take out", 0
	case step.Action == site.Install && step.Machine.Copy > machine.Owned():
		return "buy and install", machine.Price.Value
	case step.Action == site.Install:
		return "install", 0
	case step.Action == site.Move && placeOf(step.From) == placeOf(step.To) && step.From.Rotation != step.To.Rotation:
		return "turn", machine.RelocationCost.Value
	default:
		return "move", machine.RelocationCost.Value
	}
}

func placeOf(p *design.Placement) string {
	if p == nil {
		return ""
	}
	return fmt.Sprintf("%.2f, %.2f", p.X, p.Y)
}

func degrees(rotation int) string { return fmt.Sprint(rotation, "°") }

// change writes something about a step's machine, and both values if the step changes it.
func change(step site.Step, of func(*design.Placement) string) string {
	before, after := of(cmp.Or(step.From, step.To)), of(cmp.Or(step.To, step.From))
	if before == after {
		return after
	}
	return before + " to " + after
}

// cellName is empty in a shop that has no cells.
func (f *floors) cellName(cell string) string {
	if !f.hasCells() {
		return ""
	}
	return cellOrShared(cell)
}

// headingOf says, where there are two states, which of them a column is about.
func (f *floors) headingOf(heading string, state *floorState) string {
	if state == f.before {
		return heading + ", " + state.name
	}
	return heading
}

// aisleLoads has a row for each aisle, with the busiest first.
func (f *floors) aisleLoads() Table {
	t := NewTable("Aisles", "aisle")
	aisles := f.aisles()
	for _, heading := range []string{"most trips", "metres"} {
		for _, state := range f.measured() {
			t.Headings = append(t.Headings, f.headingOf(heading, state))
		}
	}
	for _, loads := range aisles {
		row := []any{aisleName(loads[0])}
		for _, load := range loads {
			row = append(row, Rounded(load.Peak))
		}
		for _, load := range loads {
			row = append(row, Rounded(load.Metres))
		}
		t.Add(row...)
	}
	t.Note = "The most trips are those that pass an aisle's busiest point in a period, both ways together. Trips that only cross it do not count."
	return t
}

// aisles returns each aisle's load in each measured state. The busiest come first, and those that nothing ever uses are left out.
func (f *floors) aisles() [][]site.AisleLoad {
	var aisles [][]site.AisleLoad
	for _, state := range f.measured() {
		for i, load := range state.plan.AisleLoads() {
			if i == len(aisles) {
				aisles = append(aisles, nil)
			}
			aisles[i] = append(aisles[i], load)
		}
	}
	slices.SortStableFunc(aisles, func(a, b []site.AisleLoad) int { return cmp.Compare(highestPeak(b), highestPeak(a)) })
	return slices.DeleteFunc(aisles, func(loads []site.AisleLoad) bool { return highestPeak(loads) == 0 })
}

func highestPeak(loads []site.AisleLoad) float64 {
	peak := 0.0
	for _, load := range loads {
		peak = max(peak, load.Peak)
	}
	return peak
}

func aisleName(load site.AisleLoad) string {
	a := load.Aisle
	return cmp.Or(a.Name, fmt.Sprintf("from (%g, %g) to (%g, %g)", a.X1, a.Y1, a.X2, a.Y2))
}

const mostMovesOnPage = 15

// moves lists the traffic from place to place, with the most metres first.
func (f *floors) moves() Table {
	t := NewTable("Distance and intensity", "from", "to", "trips", "distance (m)", "metres", "share")
	plan := f.after.plan
	if plan == nil || plan.Metres == 0 {
		return t
	}
	for _, passage := range byMetres(plan.Passages) {
		metres := passage.Trips * passage.Distance
		t.Add(placeName(passage.From), placeName(passage.To), Rounded(passage.Trips), passage.Distance, Rounded(metres), Share(metres/plan.Metres))
	}
	t.Note = "These moves travel the most metres in a period. For like machines the distance is their mean."
	return t
}

func byMetres(passages []site.Passage) []site.Passage {
	sorted := slices.Clone(passages)
	slices.SortStableFunc(sorted, func(a, b site.Passage) int { return cmp.Compare(b.Trips*b.Distance, a.Trips*a.Distance) })
	return sorted
}

func placeName(place flow.Place) string {
	if place.Cell == "" {
		return place.Machine
	}
	return place.Machine + " in " + place.Cell
}

// phaseSteps is the rigger's list of each phase.
func phaseSteps(plan rollout.Plan) Table {
	t := NewTable("", "phase", "machine", "do", "x, y", "rotation", "cell")
	f := floors{isCopied: map[string]bool{}}
	for _, placement := range plan.Phases[len(plan.Phases)-1].Placements {
		f.isCopied[placement.Machine] = f.isCopied[placement.Machine] || placement.Copy > 1
	}
	verbs := map[site.Action]string{
		site.Move: "move to", site.Install: "buy, and install at", site.Remove: "take out from",
		site.Park: "set aside from", site.Unpark: "move from aside to",
	}
	for _, phase := range plan.Phases {
		for _, step := range phase.Steps {
			machine := f.label(design.Machine{Type: step.Machine, Copy: step.Copy})
			t.Add(phase.Number, machine, verbs[step.Action], placeOf(&design.Placement{X: step.X, Y: step.Y}), degrees(step.Rotation), step.Cell)
		}
	}
	return t.Tidy()
}
