package site_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/site"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

func planOfToday(t *testing.T, p *plant.Plant) *site.Plan {
	t.Helper()
	building, err := site.Of(p, nil)
	testutil.Must(t, err)
	scenarios, err := p.Scenarios("")
	testutil.Must(t, err)
	today, _ := design.Today(p)
	today.Placements = site.Today(p)
	plan, err := building.Plan(p, today, scenarios)
	testutil.Must(t, err)
	return plan
}

func TestTripsAreSharedAmongLikeMachinesAndLoadTheAisle(t *testing.T) {
	p := &plant.Plant{
		Site:     []plant.Feature{feature(plant.Floor, "", 0, 0, 40, 12), feature(plant.Aisle, "Main", 0, 0, 40, 2)},
		Machines: []plant.Machine{{Name: "Lathe", Count: plant.Some(2)}},
		Cells:    []plant.Seat{{Machine: "Saw", Cell: "A"}, {Machine: "Drill", Cell: "A"}, {Machine: "Lathe", Cell: "B"}},
		Flows:    []plant.Flow{{From: "Saw", To: "Drill", Trips: 7}, {From: "Drill", To: "Lathe", Trips: 10}},
		Positions: []plant.Position{
			{Machine: "Saw", Copy: 1, X: 5, Y: 9}, {Machine: "Drill", Copy: 1, X: 10, Y: 5},
			{Machine: "Lathe", Copy: 1, X: 20, Y: 5}, {Machine: "Lathe", Copy: 2, X: 30, Y: 5},
		},
	}
	p.Sort()
	plan := planOfToday(t, p)
	if want := 7.0*9 + 5*(3+10+3) + 5*(3+20+3); plan.Metres != want {
		t.Errorf("the metres are %v, and not %v", want, plan.Metres)
	}
	if heaviest := plan.Passages[0]; heaviest.To.Machine != "Lathe" || heaviest.Distance != 21 || !heaviest.BetweenCells {
		t.Errorf("the heaviest passage is %+v", heaviest)
	}
	load := plan.AisleLoads()[0]
	want := []site.Stretch{
		{From: site.Point{X: 10, Y: 1}, To: site.Point{X: 20, Y: 1}, Trips: 10},
		{From: site.Point{X: 20, Y: 1}, To: site.Point{X: 30, Y: 1}, Trips: 5},
	}
	if !slices.Equal(load.Stretches, want) || load.Peak != 10 || load.Metres != 150 {
		t.Errorf("the aisle's load is %+v", load)
	}
}

func TestStretchesAddUpToTheMetres(t *testing.T) {
	p, _ := plants.Building(rand.New(rand.NewPCG(1, 0)), plants.Hall{Machines: 40, Parts: 200, Bays: 2, Depth: 9, Columns: true})
	plan := planOfToday(t, p)
	metres := 0.0
	for _, stretch := range plan.Stretches(plan.Links) {
		metres += stretch.Trips * site.Manhattan(stretch.From, stretch.To)
	}
	if !testutil.Near(metres, plan.Metres) {
		t.Errorf("the stretches hold %v m, and the links %v", metres, plan.Metres)
	}
}

func TestCopiesOfADividedTypeServeTheNearestCells(t *testing.T) {
	one := plant.Some(1)
	p := &plant.Plant{
		Machines: []plant.Machine{{Name: "Lathe", Count: plant.Some(2)}},
		Cells: []plant.Seat{
			{Machine: "Saw", Cell: "A"}, {Machine: "Drill", Cell: "B"},
			{Machine: "Lathe", Cell: "A", Count: one}, {Machine: "Lathe", Cell: "B", Count: one},
		},
		Positions: []plant.Position{
			{Machine: "Saw", Copy: 1, X: 0}, {Machine: "Drill", Copy: 1, X: 50},
			{Machine: "Lathe", Copy: 1, X: 45}, {Machine: "Lathe", Copy: 2, X: 5},
		},
	}
	p.Sort()
	var cells []string
	for _, placement := range site.Today(p) {
		cells = append(cells, placement.Which().String()+" "+placement.Cell)
	}
	if want := []string{"Drill#1 B", "Lathe#1 B", "Lathe#2 A", "Saw#1 A"}; !slices.Equal(cells, want) {
		t.Errorf("got %v, want %v", cells, want)
	}
}

// scatter stands some of a number of machines in a row of places, each in one of its own.
func scatter(rng *rand.Rand, machines int, offset float64) []design.Placement {
	var placements []design.Placement
	for i, place := range rng.Perm(machines) {
		if rng.IntN(8) > 0 {
			centre := site.Point{X: 2*float64(place) + offset}
			placements = append(placements, site.Place(plant.Machine{Name: plants.Machine(i)}, 1, "", centre, 0))
		}
	}
	return placements
}

func TestEachPlaceIsFreeWhenTheRiggerComesToIt(t *testing.T) {
	parkings := 0
	for seed := range uint64(testutil.Cases(200)) {
		rng := rand.New(rand.NewPCG(seed, 0))
		today := scatter(rng, 9, 0)
		planned := scatter(rng, 9, float64(rng.IntN(2)))
		standing := map[design.Machine]site.Rect{}
		for _, placement := range today {
			standing[placement.Which()] = site.Footprint(placement)
		}
		for _, step := range site.Rigging(today, planned) {
			delete(standing, step.Machine)
			if step.Action == site.Park {
				parkings++
			}
			if step.Action == site.Park || step.Action == site.Remove {
				continue
			}
			for other, footprint := range standing {
				if footprint.Overlaps(site.Footprint(*step.To)) {
					t.Fatalf("seed %d: %s is to go where %s still stands", seed, step.Machine, other)
				}
			}
			standing[step.Machine] = site.Footprint(*step.To)
		}
		isElsewhere := func(p design.Placement) bool { return standing[p.Which()] != site.Footprint(p) }
		if len(standing) != len(planned) || slices.ContainsFunc(planned, isElsewhere) {
			t.Fatalf("seed %d: the steps do not end in the plan", seed)
		}
	}
	if parkings == 0 {
		t.Error("no case had a cycle")
	}
}

func TestOnlyACycleNeedsParking(t *testing.T) {
	at := func(name string, x float64) design.Placement {
		return site.Place(plant.Machine{Name: name}, 1, "", site.Point{X: x}, 0)
	}
	today := []design.Placement{at("A", 0), at("B", 5), at("C", 10), at("D", 15)}
	planned := []design.Placement{at("A", 5), at("B", 0), at("C", 15), at("D", 20)}
	var steps []string
	for _, step := range site.Rigging(today, planned) {
		steps = append(steps, string(step.Action)+" "+step.Machine.Type)
	}
	if want := []string{"move D", "move C", "park A", "move B", "unpark A"}; !slices.Equal(steps, want) {
		t.Errorf("got %v, want %v", steps, want)
	}
}
