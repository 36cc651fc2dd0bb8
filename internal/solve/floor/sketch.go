package floor

import (
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/solve"
)

// Sketcher implements [solve.Editable]. Moving a machine changes neither the cells nor the flows, so those
// are followed once, and the evaluator's own measuring does the rest.
func (in *instance) Sketcher(start design.Design) (solve.Sketcher, error) {
	work := in.workOf(start)
	loads := in.peakLoads(start)
	in.todayTally() // so that the first change does not wait for it
	return func(changed design.Design) (solve.Sketch, error) {
		d := start
		d.Placements = changed.Placements
		if err := in.checkMachines(d); err != nil {
			return solve.Sketch{}, err
		}
		sketch := solve.Sketch{Loads: loads, Design: func() design.Design { return d }}
		for _, b := range in.breaches(in.measure(d.Placements), d.Cells) {
			if !b.excused {
				sketch.Breaches = append(sketch.Breaches, design.Breach{Err: fault.New("%s", b.text), Machines: b.machines, Cell: b.cell})
			}
		}
		counted, noPath := in.countWith(d, work)
		if noPath != nil {
			sketch.Breaches.Add(noPath, "")
			return sketch, nil
		}
		sketch.Solution = in.score(counted)
		sketch.Scored = true
		sketch.Breaches = slices.Concat(sketch.Breaches, in.brokenLimits(counted))
		return sketch, nil
	}, nil
}

// peakLoads has each place's load in the scenario that makes it greatest.
func (in *instance) peakLoads(d design.Design) []flow.Load {
	shop := flow.New(in.plant, d)
	peaks := shop.Under(in.scenarios[0]).Loads()
	for _, scenario := range in.scenarios[1:] {
		for i, load := range shop.Under(scenario).Loads() {
			peaks[i].Hours = max(peaks[i].Hours, load.Hours)
		}
	}
	return peaks
}
