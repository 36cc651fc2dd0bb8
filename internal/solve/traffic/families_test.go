package traffic_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/traffic"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

func score(t *testing.T, p *plant.Plant, params solve.Params, cells ...design.Cell) design.Solution {
	t.Helper()
	p.Sort()
	task, err := traffic.Problem.Prepare(solve.Request{Plant: p, Params: params})
	testutil.Must(t, err)
	solution, err := task.Score(design.Design{Cells: cells})
	testutil.Must(t, err)
	return solution
}

func cell(name string, machines ...string) design.Cell {
	return design.Cell{Name: name, Machines: machines}
}

func wantParts(t *testing.T, c design.Cell, parts ...string) {
	t.Helper()
	if !slices.Equal(c.Parts, parts) {
		t.Errorf("cell %s makes %v, want %v", c.Name, c.Parts, parts)
	}
}

// One route comes back to a machine four times, which makes every b of equation 4 small.
func TestOnlyEquationFourPutsAPartInACellThatItNeverVisits(t *testing.T) {
	p := &plant.Plant{Routings: []plant.Routing{
		plants.Route("P1", "A", "B"),
		plants.Route("P2", "C", "D", "C", "D", "C", "D", "C"),
		plants.Route("P3", "ETCH"),
	}}
	cells := []design.Cell{cell("X", "A", "B", "C", "D"), cell("Y", "ETCH")}
	wantParts(t, score(t, p, nil, cells...).Cells[1], "P3")
	wantParts(t, score(t, p, solve.Params{"lambda": "0.7"}, cells...).Cells[1], "P1", "P3")

	task, err := traffic.Problem.Prepare(solve.Request{Plant: p, Algorithm: "density"})
	testutil.Must(t, err)
	if got := task.Request.Params["lambda"]; got != "0.7" {
		t.Errorf("density has λ = %q, want its paper's 0.7", got)
	}
}

func TestEqualStepsAreDecidedByTimeAndThenBySize(t *testing.T) {
	timed := plants.Route("timed", "C", "A")
	timed.Steps[0].RunMinutes = plant.Some(2)
	timed.Steps[1].RunMinutes = plant.Some(9)
	p := &plant.Plant{Routings: []plant.Routing{timed, plants.Route("untimed", "B", "C")}}
	got := score(t, p, nil, cell("large", "A", "B"), cell("small", "C"))
	wantParts(t, got.Cells[0], "timed")
	wantParts(t, got.Cells[1], "untimed")
}

func TestAPartOfSharedMachinesAloneJoinsNoCell(t *testing.T) {
	p := &plant.Plant{
		Routings: []plant.Routing{plants.Route("made", "PAINT", "A", "PAINT"), plants.Route("bought", "PAINT")},
		Rules:    []plant.Rule{{Kind: plant.Shared, A: "PAINT"}},
	}
	wantParts(t, score(t, p, nil, cell("X", "A")).Cells[0], "made")
}

func TestNoCellDoesMoreOfAPartsStepsThanItsOwn(t *testing.T) {
	for seed := range uint64(10) {
		p := plants.Shop(rand.New(rand.NewPCG(seed, 4)), 30, 100, 7)
		best := run(t, p, "ictmm", solve.Params{"max-cell-size": "6"}, 0).Best
		cellOf, familyOf := best.MachineCells(), best.PartCells()
		for _, routing := range p.Routings {
			steps := make([]int, len(best.Cells))
			for _, step := range routing.Steps {
				steps[cellOf[step.Machine]]++
			}
			if steps[familyOf[routing.Part]] < slices.Max(steps) {
				t.Errorf("seed %d: %s is in cell %d, and its steps are %v", seed, routing.Part, familyOf[routing.Part], steps)
			}
		}
	}
}

func TestTheMeasuresOfAWorkedDesign(t *testing.T) {
	p := &plant.Plant{
		Routings: []plant.Routing{
			plants.Route("P1", "A", "B", "OVEN"),
			plants.Route("P2", "C", "D", "A", "C"),
			plants.Route("P3", "D"),
		},
		Parts: []plant.Part{{Name: "P1", Demand: plant.Some(10), TransferBatch: plant.Some(5)}, {Name: "P2", Demand: plant.Some(3)}},
		Rules: []plant.Rule{{Kind: plant.Shared, A: "OVEN"}},
	}
	got := score(t, p, nil, cell("X", "A", "B"), cell("Y", "C", "D"))
	wantParts(t, got.Cells[1], "P2", "P3")
	// P1 makes 2 moves of 2 trips, and leaves X only for the oven. P2 makes 3 moves of 3 trips, and goes to X and back.
	want := map[string]float64{
		"total_traffic":                        13,
		"parts_complete_in_cell":               2.0 / 3,
		"complete_in_cell":                     4.0 / 13,
		"global_efficiency":                    6.0 / 8,
		"group_efficiency":                     1 - 2.0/4,
		"group_technology_efficiency":          1 - 3.0/5,
		"weighted_global_efficiency":           (10*2 + 3*3 + 1.0) / (10*3 + 3*4 + 1),
		"weighted_group_efficiency":            1 - (10+3.0)/(10*2+3*2),
		"weighted_group_technology_efficiency": 1 - (10+3*2.0)/(10*2+3*3),
		"efficacy":                             5.0 / 8,
		"exceptional_elements":                 2,
		"voids":                                1,
	}
	for _, measure := range traffic.Problem.Measures {
		if !testutil.Near(got.Metrics[measure.Key], want[measure.Key]) {
			t.Errorf("%s is %v, want %v", measure.Key, got.Metrics[measure.Key], want[measure.Key])
		}
	}
	if len(got.Metrics) != len(traffic.Problem.Measures) || got.Objective != 8 {
		t.Errorf("%d metrics for %d measures, and an objective of %v", len(got.Metrics), len(traffic.Problem.Measures), got.Objective)
	}
}
