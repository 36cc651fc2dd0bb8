package traffic

// The efficiencies are those of Harhalakis, Hilger, Nagi and Proth, section 5. Each is one less
// the share that occurs of what could: of steps outside the part's cell (global), of further cells
// visited (group), and of moves between cells (group technology). As that section suggests, each
// also comes with every part weighted by its demand. A shared machine counts as a cell of its own.

import (
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/flow"
)

var measures = []design.Measure{
	{Key: "total_traffic", Unit: design.Trips},
	{Key: "parts_complete_in_cell", Unit: design.Share, Sense: design.Maximise},
	{Key: "complete_in_cell", Unit: design.Share, Sense: design.Maximise},
	{Key: "global_efficiency", Unit: design.Share, Sense: design.Maximise},
	{Key: "group_efficiency", Unit: design.Share, Sense: design.Maximise},
	{Key: "group_technology_efficiency", Unit: design.Share, Sense: design.Maximise},
	{Key: "weighted_global_efficiency", Unit: design.Share, Sense: design.Maximise},
	{Key: "weighted_group_efficiency", Unit: design.Share, Sense: design.Maximise},
	{Key: "weighted_group_technology_efficiency", Unit: design.Share, Sense: design.Maximise},
	{Key: "efficacy", Unit: design.Share, Sense: design.Maximise},
	{Key: "exceptional_elements", Unit: design.Entries, Sense: design.Minimise},
	{Key: "voids", Unit: design.Entries, Sense: design.Minimise},
}

// score measures a design that has been checked.
func (in *instance) score(d design.Design) design.Solution {
	d = design.Design{Cells: d.Cells, Shared: d.Shared}
	shop := flow.New(in.plant, d)
	blocks := design.CountBlocks(in.plant, d)
	metrics := map[string]float64{
		"total_traffic":        flow.TotalTraffic(in.plant),
		"efficacy":             blocks.Efficacy(),
		"exceptional_elements": float64(blocks.Exceptional),
		"voids":                float64(blocks.Voids),
	}
	var plain, weighted efficiencies
	var incompleteParts, incompleteTrips occurrences
	familyOf := d.PartCells()
	for route := range shop.Routes() {
		family := ""
		if k, placed := familyOf[route.Name]; placed {
			family = d.Cells[k].Name
		}
		counts := countRoute(route, family, len(d.Cells)+len(d.Shared))
		plain.add(counts, 1)
		weighted.add(counts, route.Units())
		incomplete := occurrences{possible: 1}
		if !isComplete(route, family) {
			incomplete.actual = 1
		}
		incompleteParts.add(incomplete, 1)
		incompleteTrips.add(incomplete, trips(route))
	}
	plain.record(metrics, "")
	if len(in.plant.Routings) > 0 {
		weighted.record(metrics, "weighted_")
		metrics["parts_complete_in_cell"] = incompleteParts.spared()
		metrics["complete_in_cell"] = incompleteTrips.spared()
	}
	return design.Solution{Design: d, Objective: shop.Traffic(), Metrics: metrics}
}

// isComplete reports whether a part leaves its family's cell only for shared machines.
func isComplete(route flow.Route, family string) bool {
	return !slices.ContainsFunc(route.Steps, func(step flow.Step) bool {
		cell := step.Stops[0].Cell
		return cell != "" && cell != family
	})
}

// trips is all of a part's traffic between machines.
func trips(route flow.Route) (sum float64) {
	for move := range route.Moves() {
		sum += move.Traffic
	}
	return sum
}

// occurrences is how often something unwanted happens, of the times that it could.
type occurrences struct{ actual, possible float64 }

func (o *occurrences) add(more occurrences, weight float64) {
	o.actual += weight * more.actual
	o.possible += weight * more.possible
}

// spared is the share that does not happen, and 1 if nothing could.
func (o occurrences) spared() float64 {
	if o.possible == 0 {
		return 1
	}
	return 1 - o.actual/o.possible
}

// efficiencies are the counts behind the three measures, for one part or for many.
type efficiencies struct{ stepsOutside, furtherCells, crossings occurrences }

func (e *efficiencies) add(more efficiencies, weight float64) {
	e.stepsOutside.add(more.stepsOutside, weight)
	e.furtherCells.add(more.furtherCells, weight)
	e.crossings.add(more.crossings, weight)
}

func (e *efficiencies) record(metrics map[string]float64, prefix string) {
	metrics[prefix+"global_efficiency"] = e.stepsOutside.spared()
	metrics[prefix+"group_efficiency"] = e.furtherCells.spared()
	metrics[prefix+"group_technology_efficiency"] = e.crossings.spared()
}

// countRoute counts for a part of a family, which is empty if it has none, among so many cells.
// Work centres are whole, so each step has one stop.
func countRoute(route flow.Route, family string, cells int) efficiencies {
	steps := len(route.Steps)
	counts := efficiencies{
		stepsOutside: occurrences{possible: float64(steps)},
		furtherCells: occurrences{possible: float64(min(steps, cells) - 1)},
		crossings:    occurrences{possible: float64(steps - 1)},
	}
	for i, step := range route.Steps {
		place := step.Stops[0].Place
		if family == "" || place.Cell != family {
			counts.stepsOutside.actual++
		}
		if i == 0 || place.SharesCell(route.Steps[i-1].Stops[0].Place) {
			continue
		}
		counts.crossings.actual++
		sameCell := func(earlier flow.Step) bool { return place.SharesCell(earlier.Stops[0].Place) }
		if !slices.ContainsFunc(route.Steps[:i], sameCell) {
			counts.furtherCells.actual++
		}
	}
	return counts
}
