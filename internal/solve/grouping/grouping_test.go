package grouping_test

import (
	"strings"
	"testing"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/grouping"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

// matrix makes a plant from rows of 0s and 1s.
func matrix(rows ...string) *plant.Plant {
	p := &plant.Plant{}
	for i, row := range rows {
		p.Machines = append(p.Machines, plant.Machine{Name: plants.Machine(i)})
		for j, entry := range row {
			if i == 0 {
				p.Parts = append(p.Parts, plant.Part{Name: plants.Part(j)})
			}
			if entry == '1' {
				p.Matrix = append(p.Matrix, plant.Mark{Machine: plants.Machine(i), Part: plants.Part(j)})
			}
		}
	}
	p.Sort()
	return p
}

func TestEveryAlgorithmFindsHiddenBlocks(t *testing.T) {
	p := matrix("100100", "010011", "001000", "100100", "010011")
	for _, algorithm := range grouping.Problem.AlgorithmNames() {
		r, err := grouping.Problem.Solve(t.Context(), solve.Request{Plant: p, Algorithm: algorithm}, solve.Limits{Nodes: 1e6})
		testutil.Must(t, err)
		if r.Best.Objective != 0 || len(r.Best.Cells) != 3 {
			t.Errorf("%s: %v in %d cells", algorithm, r.Best.Objective, len(r.Best.Cells))
		}
	}
}

func TestMetricsOfAWorkedDesign(t *testing.T) {
	task, err := grouping.Problem.Prepare(solve.Request{Plant: matrix("1100", "1010", "0011")})
	testutil.Must(t, err)
	got, err := task.Score(design.Design{Cells: []design.Cell{{Name: "X", Machines: []string{"M1", "M2"}}, {Name: "Y", Machines: []string{"M3"}}}})
	testutil.Must(t, err)
	// X makes P1 and P2, with one void, and P3's visit to M2 is one of six entries outside.
	for name, want := range map[string]float64{
		"efficacy":             5.0 / 7,
		"machine_utilisation":  5.0 / 6,
		"efficiency":           5.0 / 6,
		"voids":                1,
		"exceptional_elements": 1,
	} {
		if !testutil.Near(got.Metrics[name], want) {
			t.Errorf("%s is %v, want %v", name, got.Metrics[name], want)
		}
	}
}

func TestImpossibleLimitsAreRefusedWithTheArithmetic(t *testing.T) {
	_, err := grouping.Problem.Prepare(solve.Request{Plant: matrix("1100", "1010", "0011"), Params: solve.Params{"max-family-size": "1"}})
	testutil.WantError(t, err, "4 parts at up to 1 a family", "need 4 cells", "allow only 3")
}

// At q = 0.2, P3 costs as much among the six machines of which it visits one as beside M1, which it never visits.
func TestATieNeverPutsAPartInACellThatItDoesNotVisit(t *testing.T) {
	p := matrix("100", "011", "010", "010", "010", "010", "010")
	cells := []design.Cell{
		{Name: "X", Machines: []string{"M1"}},
		{Name: "Y", Machines: []string{"M2", "M3", "M4", "M5", "M6", "M7"}},
	}
	for q, want := range map[string]float64{"0.2": 0, "0.21": 1} {
		task, err := grouping.Problem.Prepare(solve.Request{Plant: p, Params: solve.Params{"void-weight": q}})
		testutil.Must(t, err)
		got, err := task.Score(design.Design{Cells: cells})
		testutil.Must(t, err)
		if got.Metrics["parts_not_visiting_their_cell"] != want {
			t.Errorf("at q = %s the cells are %v, with %v", q, got.Cells, got.Metrics)
		}
	}
}

// The tree leaves M7 alone. Of the two cells that have room, the larger is the one that shares its part.
func TestMSTRepairsTooManyCellsBySimilarity(t *testing.T) {
	p := matrix("1100000", "1100000", "0011000", "0011000", "0011000", "0011000", "0001111")
	params := solve.Params{"void-weight": "0.3", "max-cells": "2", "max-cell-size": "5", "min-family-size": "0"}
	r, err := grouping.Problem.Solve(t.Context(), solve.Request{Plant: p, Algorithm: "mst", Params: params}, solve.Limits{})
	testutil.Must(t, err)
	if cellOf := r.Best.MachineCells(); len(r.Best.Cells) != 2 || cellOf["M7"] != cellOf["M3"] {
		t.Errorf("the cells are %v", r.Best.Cells)
	}
}

func TestAWorkCentreInTwoCellsIsKeptWholeWithAWarning(t *testing.T) {
	p := matrix("10", "10", "01")
	p.Machines[0].Count = plant.Some(2)
	p.Cells = []plant.Seat{{Machine: "M1", Cell: "east"}, {Machine: "M1", Cell: "west"}, {Machine: "M3", Cell: "west"}}
	p.Rules = []plant.Rule{{Kind: plant.Fixed, A: "M3"}}
	task, err := grouping.Problem.Prepare(solve.Request{Plant: p, Algorithm: "auto"})
	testutil.Must(t, err)
	r, err := task.NewSearch(solve.Limits{Nodes: 1e6}, solve.Progress{}).Run(t.Context())
	testutil.Must(t, err)
	if west := r.Best.Cells[r.Best.MachineCells()["M3"]]; r.Best.Objective != 0 || west.Name != "west" {
		t.Errorf("%v for the cells %v", r.Best.Objective, r.Best.Cells)
	}
	if len(task.Terms.Warnings) != 1 || !strings.Contains(task.Terms.Warnings[0], "--problem redesign") {
		t.Errorf("the warnings are %q", task.Terms.Warnings)
	}
}
