package explain_test

import (
	"reflect"
	"testing"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/explain"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/redesign"
	"github.com/cellwright/cellwright/internal/solve/traffic"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

// twoLathes stand in Turning today. Shafts go from a lathe to the mill, and pins from the saw to a lathe.
func twoLathes() *plant.Plant {
	p := &plant.Plant{
		Routings: []plant.Routing{plants.Route("pin", "SAW", "LATHE"), plants.Route("shaft", "LATHE", "MILL")},
		Parts:    []plant.Part{{Name: "pin", Demand: plant.Some(30)}, {Name: "shaft", Demand: plant.Some(70)}},
		Machines: []plant.Machine{{Name: "LATHE", Count: plant.Some(2), CapacityHours: plant.Some(100), RelocationCost: plant.Some(40)}},
		Cells:    []plant.Seat{{Machine: "LATHE", Cell: "Turning"}, {Machine: "MILL", Cell: "Milling"}, {Machine: "SAW", Cell: "Turning"}},
	}
	p.Routings[0].Steps[1].RunMinutes = plant.Some(60)
	p.Routings[1].Steps[0].RunMinutes = plant.Some(60)
	return p
}

func scored(t *testing.T, problem *solve.Problem, p *plant.Plant, params solve.Params, holdings ...design.Holding) (*solve.Task, *design.Solution) {
	t.Helper()
	task, err := problem.Prepare(solve.Request{Plant: p, Params: params})
	testutil.Must(t, err)
	solution, err := task.Score(design.FromHoldings(holdings))
	testutil.Must(t, err)
	return task, &solution
}

func aLatheInEachCell(t *testing.T, p *plant.Plant) (*solve.Task, *design.Solution) {
	t.Helper()
	return scored(t, redesign.Problem, p, solve.Params{"trip-cost": "2", "years": "3", "max-cell-size": "2"},
		design.Holding{Type: "LATHE", Cell: "Milling", Count: 1}, design.Holding{Type: "MILL", Cell: "Milling", Count: 1},
		design.Holding{Type: "LATHE", Cell: "Turning", Count: 1}, design.Holding{Type: "SAW", Cell: "Turning", Count: 1})
}

func TestLeavingALatheWhereItWasCostsItsTripsLessItsMove(t *testing.T) {
	task, s := aLatheInEachCell(t, twoLathes())
	m, err := explain.OfMachine(t.Context(), task, s, "LATHE")
	testutil.Must(t, err)
	want := []explain.Trips{{In: "Milling", Cell: "Milling", Trips: 70}, {In: "Turning", Cell: "Turning", Trips: 30}}
	if !reflect.DeepEqual(m.Trips, want) {
		t.Errorf("the trips are %v", m.Trips)
	}
	stay, join := m.Alternatives[0], m.Alternatives[1]
	if !stay.Today || stay.To != "Turning" || *stay.Change != 70*2*3-40 || stay.Objection != "" {
		t.Errorf("leaving it: %+v, a change of %v", stay, *stay.Change)
	}
	if join.To != "Milling" || *join.Change != 30*2*3+40 || join.Objection == "" {
		t.Errorf("moving the other too, into a full cell: %+v, a change of %v", join, *join.Change)
	}
	_, err = explain.OfMachine(t.Context(), task, s, "LAHTE")
	testutil.WantError(t, err, `no machine "LAHTE"`, "LATHE")
}

func TestATrafficDesignMovesTheWholeCentre(t *testing.T) {
	task, s := scored(t, traffic.Problem, twoLathes(), nil,
		design.Holding{Type: "LATHE", Cell: "Milling", Count: 2}, design.Holding{Type: "MILL", Cell: "Milling", Count: 1},
		design.Holding{Type: "SAW", Cell: "Turning", Count: 1})
	m, err := explain.OfMachine(t.Context(), task, s, "LATHE")
	testutil.Must(t, err)
	if len(m.Alternatives) != 1 || !m.Alternatives[0].Today || *m.Alternatives[0].Change != 70-30 {
		t.Errorf("got %+v", m.Alternatives)
	}
}

func TestANewPartGoesWhereItsMachinesAreAndIsToldIfTheyAreFull(t *testing.T) {
	_, s := aLatheInEachCell(t, twoLathes())
	later := twoLathes()
	later.Routings = append(later.Routings, plants.Route("spindle", "LATHE", "MILL", "LATHE"))
	later.Routings[2].Steps[0].RunMinutes = plant.Some(60)
	later.Parts = append(later.Parts, plant.Part{Name: "spindle", Demand: plant.Some(20)})
	part, err := explain.OfPart(later, s, "spindle", 0.85)
	testutil.Must(t, err)
	want := []explain.Home{
		{Cell: "Milling", Steps: 3, Lacks: []string{}, Tightest: "LATHE", Hours: 20, SpareHours: new(85.0 - 70), Similar: []explain.Similar{{Part: "shaft", Similarity: 1}}},
		{Cell: "Turning", TripsOutside: 40, Steps: 2, Lacks: []string{"MILL"}, Tightest: "LATHE", Hours: 20, SpareHours: new(85.0 - 30), Fits: true, Similar: part.Cells[1].Similar},
	}
	if part.Cell != nil || !reflect.DeepEqual(part.Cells, want) {
		t.Errorf("got %+v", part)
	}
}
