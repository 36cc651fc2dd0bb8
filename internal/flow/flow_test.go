package flow_test

import (
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

// dividedLathes has one lathe beside the saw and three beside the mill. The shaft makes 10 trips at each move.
func dividedLathes() (*plant.Plant, design.Design) {
	routing := plants.Route("shaft", "SAW", "LATHE", "MILL", "OVEN")
	routing.Steps[1].RunMinutes = plant.Some(6)
	routing.Steps[1].SetupMinutes = plant.Some(30)
	p := &plant.Plant{
		Routings: []plant.Routing{routing},
		Parts:    []plant.Part{{Name: "shaft", Demand: plant.Some(200), TransferBatch: plant.Some(20), OrderSize: plant.Some(50)}},
		Machines: []plant.Machine{{Name: "LATHE", Count: plant.Some(4), CapacityHours: plant.Some(100)}},
	}
	return p, design.FromHoldings([]design.Holding{
		{Type: "SAW", Cell: "A", Count: 1}, {Type: "LATHE", Cell: "A", Count: 1},
		{Type: "LATHE", Cell: "B", Count: 3}, {Type: "MILL", Cell: "B", Count: 1},
		{Type: "OVEN", Count: 1},
	})
}

func TestAStepWithNoAssignmentIsSpreadByCount(t *testing.T) {
	shop := flow.New(dividedLathes())
	// Three quarters cross on the way to a lathe, one quarter on the way from it, and all on the way to the oven.
	if got := shop.Traffic(); got != 7.5+2.5+10 {
		t.Errorf("%v trips between cells", got)
	}
	// The step takes (200 × 6 + 4 × 30) / 60 = 22 hours.
	want := []flow.Load{
		{Place: flow.Place{Machine: "LATHE", Cell: "A"}, Count: 1, Hours: 5.5, Capacity: 100},
		{Place: flow.Place{Machine: "LATHE", Cell: "B"}, Count: 3, Hours: 16.5, Capacity: 300},
	}
	if got := shop.Loads()[1:3]; !reflect.DeepEqual(got, want) {
		t.Errorf("the loads are %+v", got)
	}
}

func TestAScenarioReplacesTheDemand(t *testing.T) {
	shop := flow.New(dividedLathes())
	doubled := shop.Under(plant.Scenario{Demand: map[string]float64{"shaft": 400}})
	if doubled.Traffic() != 40 || shop.Traffic() != 20 {
		t.Errorf("%v trips under the scenario, and %v without", doubled.Traffic(), shop.Traffic())
	}
}

func TestCopiesThatALayoutNamesAreOneType(t *testing.T) {
	p := &plant.Plant{Routings: []plant.Routing{plants.Route("pin", "LATHE", "PRESS#2")}}
	d := design.Design{Cells: []design.Cell{{Name: "A", Machines: []string{"LATHE#1", "LATHE#2", "PRESS#2"}}}}
	want := []design.Holding{{Type: "LATHE", Cell: "A", Count: 2}, {Type: "PRESS#2", Cell: "A", Count: 1}}
	if got := d.Holdings(p); !reflect.DeepEqual(got, want) || flow.Traffic(p, d) != 0 {
		t.Errorf("the holdings are %v, with %v trips between cells", got, flow.Traffic(p, d))
	}
}

// Between two steps that are split, no pairing can cross less than the sum, over the cells, of what each gains.
func TestSplitStepsCrossAsLittleAsTheyCan(t *testing.T) {
	cells := []string{"A", "B", "C"}
	machines := []string{"X", "Y"}
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 0))
		routing := plants.Route("P", "X", "Y")
		p := &plant.Plant{Routings: []plant.Routing{routing}}
		var d design.Design
		gained := map[string]float64{}
		for i, step := range routing.Steps {
			const tenths = 10
			for range tenths {
				cell := cells[rng.IntN(len(cells))]
				d.Assignments = append(d.Assignments, design.Assignment{Part: "P", Step: step.Number, Cell: cell, Machine: machines[rng.IntN(2)], Share: 1.0 / tenths})
				gained[cell] += float64(2*i-1) / tenths
			}
		}
		least := 0.0
		for _, share := range gained {
			least += max(0, share)
		}
		if got := flow.Traffic(p, d); !testutil.Near(got, least) {
			t.Errorf("seed %d: %v crosses, and %v must", seed, got, least)
		}
	}
}
