package layout

import (
	"slices"
	"testing"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

// cube is a machine of two metres each way.
func cube(name string) plant.Machine {
	two := plant.Some(2)
	return plant.Machine{Name: name, Length: two, Width: two, Height: two, Weight: plant.Some(100)}
}

// twoCells has ten trips from A to B in cell X, and on to C in cell Y.
func twoCells() *plant.Plant {
	return &plant.Plant{
		Machines:  []plant.Machine{cube("A"), cube("B"), cube("C")},
		Routings:  []plant.Routing{plants.Route("P", "A", "B", "C")},
		Parts:     []plant.Part{{Name: "P", Demand: plant.Some(10)}},
		Cells:     []plant.Seat{{Machine: "A", Cell: "X"}, {Machine: "B", Cell: "X"}, {Machine: "C", Cell: "Y"}},
		Closeness: []plant.Closeness{{Kind: "cell", A: "X", B: "Y", Grade: "O"}, {Kind: "machine", A: "A", B: "C", Grade: "X"}},
	}
}

func scoreByHand(t *testing.T, p *plant.Plant, params solve.Params, d design.Design) design.Solution {
	t.Helper()
	task, err := Problem.Prepare(solve.Request{Plant: p, Params: params})
	testutil.Must(t, err)
	solution, err := task.Score(d)
	testutil.Must(t, err)
	return solution
}

func scoreToday(t *testing.T, p *plant.Plant, params solve.Params) design.Solution {
	t.Helper()
	today, _ := design.Today(p)
	return scoreByHand(t, p, params, today)
}

// The centres are at x = 2.5, 5.5 and 10.5, one metre up. From B to C is 1 + 1 to the exit, 3 across, and 1 + 1 from the entry.
func TestAWorkedLayout(t *testing.T) {
	got := scoreToday(t, twoCells(), solve.Params{"speed": "1"})
	for name, want := range map[string]float64{
		"handling":     10 * (3 + 7),
		"space":        13 * 5 * 2,
		"lost_time":    10 * (4 + 0 + 7),
		"stability":    300,
		"closeness":    6.5 - 4*8,
		"backtracking": 0,
	} {
		if value, known := got.Value(name); !known || value != want || got.Unit(name) == "" {
			t.Errorf("%s is %v %s, want %v", name, value, got.Unit(name), want)
		}
	}
}

func TestBacktrackingIsTheShareOfTripsAgainstTheOrder(t *testing.T) {
	p := twoCells()
	p.Flows = []plant.Flow{{From: "B", To: "A", Trips: 30}, {From: "C", To: "A", Trips: 500}}
	if got := scoreToday(t, p, nil).Metrics["backtracking"]; got != 0.75 {
		t.Errorf("got %v", got)
	}
}

func TestLayersFillFromTheFloorUnlessTopDown(t *testing.T) {
	d := design.Design{Cells: []design.Cell{{Name: "X", Machines: []string{"A", "B", "C"}, Layers: 2}}}
	for topDown, want := range map[string][]int{"false": {1, 1, 2}, "true": {2, 1, 1}} {
		var layers []int
		for _, at := range scoreByHand(t, twoCells(), solve.Params{"top-down": topDown}, d).Placements {
			layers = append(layers, at.Layer)
		}
		if !slices.Equal(layers, want) {
			t.Errorf("with --top-down=%s the layers are %v", topDown, layers)
		}
	}
}

func TestJustTheFlagsThatScoreChangeAScore(t *testing.T) {
	otherValues := solve.Params{
		"objective": "space", "machine-gap": "2", "cell-gap": "2", "floor-width": "9", "floor-length": "99",
		"floor-height": "99", "speed": "1", "top-down": "true", "population": "8",
	}
	d := design.Design{Cells: []design.Cell{
		{Name: "X", Machines: []string{"A", "B"}, Orientation: "z1", Layers: 2},
		{Name: "Y", Machines: []string{"C"}, Orientation: "z1"},
	}}
	usual := scoreByHand(t, twoCells(), solve.Params{"objective": "lost_time"}, d).Objective
	for _, flag := range Problem.Flags {
		params := solve.Params{"objective": "lost_time"}
		params[flag.Name] = otherValues[flag.Name]
		other := scoreByHand(t, twoCells(), params, d).Objective
		if changes := other != usual; changes != flag.Scores {
			t.Errorf("--%s takes the objective from %v to %v, and Scores is %v", flag.Name, usual, other, flag.Scores)
		}
	}
}

// The words of an orientation are checked against where the evaluator puts the machines.
func TestOrientationsAreWhatTheirWordsSay(t *testing.T) {
	p := &plant.Plant{Machines: []plant.Machine{cube("A"), cube("B"), cube("C"), cube("D")}}
	seen := map[string]bool{}
	for _, o := range design.Orientations {
		d := design.Design{Cells: []design.Cell{{Name: "X", Machines: []string{"A", "B", "C", "D"}, Orientation: o.Code}}}
		got := scoreByHand(t, p, nil, d)
		want := describe(o.Shape, got.Cells[0].Area, got.Placements)
		if words := got.Cells[0].OrientationInWords(); words != want || seen[words] {
			t.Errorf("%s is called %q, and looks like %q", o.Code, words, want)
		}
		seen[want] = true
	}
}

func describe(shape string, area *design.Area, at []design.Placement) string {
	sideOf := func(p design.Point) string {
		switch {
		case p.X == area.Min.X:
			return "left"
		case p.X == area.Max.X:
			return "right"
		case p.Y == area.Min.Y:
			return "bottom"
		default:
			return "top"
		}
	}
	rotation := "clockwise"
	if turnsLeft := (at[1].X-at[0].X)*(at[2].Y-at[1].Y) > (at[1].Y-at[0].Y)*(at[2].X-at[1].X); turnsLeft {
		rotation = "anticlockwise"
	}
	switch shape {
	case plant.Line:
		return "line, " + sideOf(area.Entry) + " to " + sideOf(area.Exit)
	case plant.U:
		opening := design.Point{X: (area.Entry.X + area.Exit.X) / 2, Y: (area.Entry.Y + area.Exit.Y) / 2}
		return "U, open to the " + sideOf(opening) + ", " + rotation
	default:
		edge := design.Point{X: (area.Min.X + area.Max.X) / 2, Y: area.Entry.Y}
		return "ring, " + rotation + " from the " + sideOf(edge) + " " + sideOf(area.Entry)
	}
}

// An A and an X over equal distances cancel, and the search's rounding must not then fail the run.
func TestClosenessThatCancelsIsZero(t *testing.T) {
	p := twoCells()
	p.Cells = []plant.Seat{{Machine: "A", Cell: "X"}, {Machine: "B", Cell: "X"}, {Machine: "C", Cell: "X"}}
	p.Closeness = []plant.Closeness{{Kind: "machine", A: "A", B: "B", Grade: "A"}, {Kind: "machine", A: "B", B: "C", Grade: "X"}}
	for _, gap := range []string{"0.1", "0.3", "0.7", "1.1"} {
		if got := scoreToday(t, p, solve.Params{"machine-gap": gap}).Objectives["closeness"]; got != 0 {
			t.Errorf("with a gap of %s it is %v", gap, got)
		}
	}
}

func TestACellThatCannotFitIsNamed(t *testing.T) {
	_, err := Problem.Prepare(solve.Request{Plant: twoCells(), Algorithm: "auto", Params: solve.Params{"floor-width": "6", "floor-length": "6"}})
	testutil.WantError(t, err, "cell X does not fit")
}
