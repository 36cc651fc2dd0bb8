package rollout_test

import (
	"maps"
	"math/rand/v2"
	"testing"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/rollout"
	"github.com/cellwright/cellwright/internal/site"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/floor"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

func floorOf(placements []design.Placement) map[design.Machine]site.Rect {
	standing := map[design.Machine]site.Rect{}
	for _, p := range placements {
		standing[p.Which()] = site.Footprint(p)
	}
	return standing
}

// rig does the steps of a phase, and returns what they cost.
func rig(t *testing.T, p *plant.Plant, phase rollout.Phase, standing map[design.Machine]site.Rect, moved map[design.Machine]bool) (outlay float64) {
	t.Helper()
	for _, step := range phase.Steps {
		which := design.Machine{Type: step.Machine, Copy: step.Copy}
		delete(standing, which)
		if step.Action == site.Park {
			continue
		}
		place := site.Footprint(site.Place(p.Machine(step.Machine), step.Copy, "", site.Point{X: step.X, Y: step.Y}, step.Rotation))
		for other, taken := range standing {
			if place.Overlaps(taken) {
				t.Fatalf("phase %d puts %s on %s", phase.Number, which, other)
			}
		}
		if moved[which] {
			t.Fatalf("phase %d moves %s again", phase.Number, which)
		}
		moved[which] = true
		standing[which] = place
		outlay += p.Machine(step.Machine).RelocationCost.Value
	}
	return outlay
}

func TestRiggersCanFollowThePhasesOfAFloor(t *testing.T) {
	divided := 0
	for seed := range uint64(testutil.Cases(6)) {
		p, cells := plants.Building(rand.New(rand.NewPCG(seed, 1)), plants.Hall{Machines: 24, Parts: 40, Bays: 1, Depth: 16, Spare: 1})
		request := solve.Request{Plant: p, Algorithm: "auto", Params: solve.Params{"metre-cost": "0.5"}}
		if seed%2 == 0 {
			request.From = &cells
		}
		task, err := floor.Problem.Prepare(request)
		testutil.Must(t, err)
		result, err := task.NewSearch(solve.Limits{Nodes: 30000, Seed: 1}, solve.Progress{}).Run(t.Context())
		testutil.Must(t, err)
		// The least of these limits under which the machines that wait for each other fit a phase.
		limit := rollout.Limit{Budget: new(15000.0)}
		phases, err := rollout.Phases(t.Context(), task, result.Best, limit)
		for ; err != nil && *limit.Budget < 1e6; phases, err = rollout.Phases(t.Context(), task, result.Best, limit) {
			testutil.WantError(t, err, "need each other's places")
			limit = limit.Doubled()
		}
		testutil.Must(t, err)
		if len(phases) > 1 {
			divided++
		}

		standing := floorOf(site.Today(p))
		moved := map[design.Machine]bool{}
		for _, phase := range phases {
			if outlay := rig(t, p, phase, standing, moved); outlay != phase.Outlay || outlay > *limit.Budget {
				t.Fatalf("phase %d costs %v, says %v, and may cost %v", phase.Number, outlay, phase.Outlay, *limit.Budget)
			}
			adopted, _, err := rollout.Adopt(p, phase.Shop, result.Best.Facets)
			testutil.Must(t, err)
			then, err := floor.Problem.Rescore(solve.Request{Plant: adopted, Params: task.Request.Params}, design.Design{})
			testutil.Must(t, err)
			if !maps.Equal(floorOf(then.Placements), standing) || !testutil.Near(then.Metrics[floor.Metres], *phase.Metres) {
				t.Fatalf("once phase %d is adopted, the shop has %v m, and the phase said %v", phase.Number, then.Metrics[floor.Metres], *phase.Metres)
			}
		}
		if !maps.Equal(standing, floorOf(result.Best.Placements)) {
			t.Fatal("the phases do not end in the design")
		}
	}
	if divided == 0 {
		t.Error("no design had several phases")
	}
}
