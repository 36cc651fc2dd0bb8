package app_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

// divideCells spreads the machines that come in pairs over two cells, so that steps have several stops.
func divideCells(p *plant.Plant) {
	for i, seat := range p.Cells {
		if p.Machine(seat.Machine).Owned() == 2 {
			p.Cells[i].Count = plant.Some(1)
			p.Cells = append(p.Cells, plant.Seat{Machine: seat.Machine, Cell: "Annex", Count: plant.Some(1)})
		}
	}
	p.Flows = []plant.Flow{{From: plants.Machine(1), To: plants.Machine(2), Trips: 40}}
	p.Sort()
}

func TestSQLAgreesWithFloorPlansOfRandomBuildings(t *testing.T) {
	t.Parallel()
	a := newApp(t, testutil.Database(t))
	cases := testutil.Cases(12)
	for seed := range cases {
		p := plants.Workshop(rand.New(rand.NewPCG(uint64(seed), 0)))
		if seed%3 == 0 {
			divideCells(p)
		}
		name := fmt.Sprint("shop", seed)
		folder := t.TempDir()
		_, err := tables.Export(p, folder)
		testutil.Must(t, err)
		_, err = importFolder(t, a, name, folder)
		testutil.Must(t, err)

		r := request(name, "floor", "keep-apart", "3")
		r.Nodes = new(int64(2000))
		if seed%2 == 0 {
			// Few moves pay, so machines stay where they stand today: in walls, and off the floor.
			r.Flags["metre-cost"] = "0.001"
			r.Flags["trip-cost"] = "2"
		}
		if _, err := a.Solve(t.Context(), r); err != nil && fault.KindOf(err) != fault.KindBadData {
			t.Fatalf("%s: %v", name, err)
		}
	}
	const wrong = "SELECT ref, objective, audit.objective(ref) FROM designs WHERE (abs(objective - audit.objective(ref)) <= 1e-9 * objective) IS NOT TRUE"
	if got := query(t, a, wrong); got != "[]" {
		t.Errorf("SQL disagrees: %s", got)
	}
	if got := query(t, a, fmt.Sprintf("SELECT count(*) >= %d FROM designs", cases/2)); got != "[[true]]" {
		t.Errorf("too few of the buildings had a plan: %s", got)
	}
}
