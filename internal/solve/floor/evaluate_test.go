package floor_test

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/floor"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

// shop has two cells north of an aisle. Its 100 shafts go from the dock to the saw (4 + 3 m), to
// the drill (5 m), to one of two lathes (3 + 10 or 15 + 3 m), and on to a plater (3 + 19 or 24 m).
func shop(changes ...func(*plant.Plant)) *plant.Plant {
	machine := func(name string, count, relocation float64) plant.Machine {
		return plant.Machine{
			Name: name, Count: plant.Some(count), Length: plant.Some(3), Width: plant.Some(2),
			RelocationCost: plant.Some(relocation), Price: plant.Some(9000),
		}
	}
	p := &plant.Plant{
		Site: []plant.Feature{
			{Kind: plant.Floor, Name: "Hall", X2: 40, Y2: 14},
			{Kind: plant.Aisle, Name: "Main", X2: 40, Y2: 2},
			{Kind: plant.Dock, Name: "Gate", Y1: 1, X2: 2, Y2: 3},
			{Kind: plant.Wall, Name: "Column", X1: 30, Y1: 10, X2: 31, Y2: 11},
			{Kind: plant.Zone, Name: "Crane", X1: 15, X2: 40, Y2: 14},
		},
		Machines: []plant.Machine{machine("Saw", 1, 100), machine("Drill", 1, 200), machine("Lathe", 2, 500)},
		Cells:    []plant.Seat{{Machine: "Saw", Cell: "A"}, {Machine: "Drill", Cell: "A"}, {Machine: "Lathe", Cell: "B"}},
		Routings: []plant.Routing{plants.Route("Shaft", "Gate", "Saw", "Drill", "Lathe", "Plater", "Gate")},
		Parts:    []plant.Part{{Name: "Shaft", Demand: plant.Some(100)}},
		Rules:    []plant.Rule{{Kind: plant.Outside, A: "Plater", B: "Gate"}},
		Positions: []plant.Position{
			{Machine: "Saw", Copy: 1, X: 5, Y: 5}, {Machine: "Drill", Copy: 1, X: 10, Y: 5},
			{Machine: "Lathe", Copy: 1, X: 20, Y: 5}, {Machine: "Lathe", Copy: 2, X: 25, Y: 5},
		},
	}
	for _, change := range changes {
		change(p)
	}
	p.Sort()
	return p
}

const shopMetres = 100 * (7 + 5 + 18.5 + 24.5)

func withRule(kind, a, b string) func(*plant.Plant) {
	return func(p *plant.Plant) { p.Rules = append(p.Rules, plant.Rule{Kind: kind, A: a, B: b}) }
}

func withGrade(kind, a, b string) func(*plant.Plant) {
	return func(p *plant.Plant) {
		p.Closeness = append(p.Closeness, plant.Closeness{Kind: kind, A: a, B: b, Grade: "X"})
	}
}

func withWall(x1, y1, x2, y2 float64) func(*plant.Plant) {
	return func(p *plant.Plant) {
		p.Site = append(p.Site, plant.Feature{Kind: plant.Wall, X1: x1, Y1: y1, X2: x2, Y2: y2})
	}
}

func withoutPositions(p *plant.Plant) { p.Positions = nil }

func at(machine string, x, y float64) design.Placement {
	return design.Placement{Machine: machine, X: x, Y: y}
}

func inCell(placement design.Placement, cell string) design.Placement {
	placement.Cell = cell
	return placement
}

func scoreByHand(p *plant.Plant, words string, placements ...design.Placement) (design.Solution, error) {
	task, err := floor.Problem.Prepare(solve.Request{Plant: p, Params: flags(words)})
	if err != nil {
		return design.Solution{}, err
	}
	return task.Score(design.Design{Placements: placements})
}

func rescore(p *plant.Plant, d design.Design) (design.Solution, error) {
	params, err := floor.Problem.Parse("", nil)
	if err != nil {
		return design.Solution{}, err
	}
	return floor.Problem.Rescore(solve.Request{Plant: p, Params: params}, d)
}

func TestTodayIsScoredByHand(t *testing.T) {
	p := shop()
	today, _ := design.Today(p)
	for _, d := range []design.Design{today, {}} {
		solution, err := rescore(p, d)
		testutil.Must(t, err)
		if solution.Objective != shopMetres || solution.Metrics[floor.TodayMetres] != shopMetres || solution.Metrics[floor.Relocated] != 0 {
			t.Errorf("today scores %v, with %v", solution.Objective, solution.Metrics)
		}
	}
}

func TestMoneyFollowsItsFormula(t *testing.T) {
	// The second lathe comes 10 m nearer, which saves 20 m on half of the trips.
	solution, err := scoreByHand(shop(), "metre-cost=0.5 trip-cost=2 years=2 discount-rate=0.25 periods-per-year=4", at("Lathe#2", 15, 5))
	testutil.Must(t, err)
	const annuity = 0.8 + 0.64
	want := map[string]float64{
		"objective":         500 + annuity*4*(0.5*(shopMetres-1000)+2*400),
		"today_objective":   annuity * 4 * (0.5*shopMetres + 2*400),
		"metres":            shopMetres - 1000,
		"outlay":            500,
		"yearly_saving":     2000,
		"net_present_value": annuity*2000 - 500,
		"payback_years":     0.25,
		"relocated":         1,
	}
	for key, value := range want {
		if got, _ := solution.Value(key); !testutil.Near(got, value) {
			t.Errorf("%s is %v, and not %v", key, value, got)
		}
	}
	if want := (design.Relocation{Machine: "Lathe", Count: 1, From: "B", To: "B", Cost: 500}); !slices.Equal(solution.Relocations, []design.Relocation{want}) {
		t.Errorf("the relocations are %v", solution.Relocations)
	}
}

func TestACopyBeyondThoseOwnedIsBought(t *testing.T) {
	solution, err := scoreByHand(shop(), "metre-cost=1", inCell(at("Lathe#3", 10, 9), "A"))
	testutil.Must(t, err)
	want := []design.Purchase{{Machine: "Lathe", Count: 1, Cell: "A", Cost: 9000}}
	if !slices.Equal(solution.Purchases, want) || solution.Metrics[floor.Relocated] != 0 || solution.Cells[0].Size() != 3 {
		t.Errorf("got %v, with %v", solution.Purchases, solution.Metrics)
	}
}

func TestScenariosCountByWeight(t *testing.T) {
	p := shop(func(p *plant.Plant) {
		p.Forecasts = []plant.Forecast{
			{Scenario: "low", Part: "Shaft", Demand: 100, Weight: plant.Some(3)},
			{Scenario: "high", Part: "Shaft", Demand: 500, Weight: plant.Some(1)},
		}
	})
	for words, want := range map[string]float64{"": 2 * shopMetres, "scenario=high": 5 * shopMetres} {
		if solution, err := scoreByHand(p, words); err != nil || solution.Objective != want {
			t.Errorf("with %q it scores %v, %v, and not %v", words, solution.Objective, err, want)
		}
	}
}

func TestBrokenRulesAreNamed(t *testing.T) {
	turned := at("Saw", 5, 5)
	turned.Rotation = 180
	askew := at("Saw", 5, 5)
	askew.Rotation = 45
	cases := []struct {
		plant     *plant.Plant
		flags     string
		placement design.Placement
		want      string
	}{
		{shop(), "", at("Saw", 5, 13.5), "Saw is not wholly on the floor"},
		{shop(), "", at("Saw", 5, 2.5), `Saw stands on the aisle "Main"`},
		{shop(), "", at("Lathe#2", 30, 10), `Lathe#2 stands on the wall "Column"`},
		{shop(), "", at("Saw", 6.5, 5), "Drill and Saw are 0.5 m apart, and --machine-gap is 1"},
		{shop(), "machine-gap=0", at("Saw", 9, 5), "Drill and Saw overlap"},
		{shop(), "", at("Saw", 19, 9), "Lathe#1 stands inside the rectangle around cell A"},
		{shop(), "", inCell(at("Lathe#2", 25, 5), "A"), "Lathe#1 stands inside the rectangle around cell A"},
		{shop(withRule(plant.Fixed, "Saw", "")), "", turned, "Saw is fixed, and must stay at (5, 5)"},
		{shop(withRule(plant.Fixed, "Saw", "")), "", inCell(at("Saw", 5, 5), "C"), "Saw is fixed, and must stay in cell A"},
		{shop(withRule(plant.Inside, "Saw", "Crane")), "", at("Saw", 5, 5), `Saw is not wholly inside the zone "Crane"`},
		{shop(withGrade("machine", "Drill", "Lathe")), "", at("Saw", 5, 5), "Drill and Lathe#1 are 7 m apart, and --keep-apart is 10"},
		{shop(withGrade("cell", "A", "B")), "keep-apart=8", at("Saw", 5, 5), "Drill and Lathe#1 are 7 m apart"},
		{shop(withGrade("machine", "Gate", "Saw")), "", at("Saw", 5, 5), "Gate and Saw are 1.5 m apart"},
		{shop(withRule(plant.Shared, "Saw", "")), "", inCell(at("Saw", 5, 5), "A"), "Saw is shared"},
		{shop(), "max-moves=0", turned, "--max-moves is 0"},
		{shop(), "budget=99", turned, "the outlay is 100, and --budget is 99"},
		{shop(), "", askew, "a rotation of 45"},
		{shop(), "", at("Press", 5, 5), "no such machine: Press"},
		{shop(withoutPositions), "", at("Saw", 5, 5), "no position: Drill, Lathe#1, Lathe#2"},
	}
	for _, c := range cases {
		_, err := scoreByHand(c.plant, c.flags, c.placement)
		testutil.WantError(t, err, c.want)
	}
}

func TestWhatStandsAsTodayIsExcusedAmongItself(t *testing.T) {
	p := shop(func(p *plant.Plant) {
		p.Positions[0].Y = 2.5 // the saw is on the aisle
		p.Positions[2].X = 8.5 // and a lathe overlaps the drill
	})
	task, err := floor.Problem.Prepare(solve.Request{Plant: p})
	testutil.Must(t, err)
	warnings := strings.Join(task.Terms.Warnings, "\n")
	if !strings.Contains(warnings, "Saw stands on the aisle") || !strings.Contains(warnings, "Drill and Lathe#1 overlap") {
		t.Errorf("the warnings are %q", warnings)
	}
	_, err = scoreByHand(p, "", at("Lathe#2", 30, 5))
	testutil.Must(t, err)
	_, err = scoreByHand(p, "", at("Drill", 10.1, 5))
	testutil.WantError(t, err, "Drill and Lathe#1 overlap")
}

func TestWhatLeavesNoPlanIsRefusedByName(t *testing.T) {
	sized := func(length, width float64) func(*plant.Plant) {
		return func(p *plant.Plant) {
			p.Machines[2].Length = plant.Some(length)
			p.Machines[2].Width = plant.Some(width)
		}
	}
	cases := []struct {
		plant *plant.Plant
		want  string
	}{
		{shop(withoutPositions, sized(41, 2)), "Lathe, of 41 by 2 m, fits nowhere on the floor"},
		{shop(withoutPositions, sized(26, 2), withRule(plant.Inside, "Lathe", "Crane")), "fits nowhere inside the zone Crane"},
		{shop(withoutPositions, sized(28, 11)), "the floor has room for"},
		{shop(withWall(22.2, 0, 22.4, 14)), "Lathe#2 is sealed in the room \"Crane\" from (22.4, 0) to (40, 14)"},
		{shop(withoutPositions, withWall(3, 0, 4, 14), sized(13, 4)), "no door leads to the room"},
		{shop(withRule(plant.Outside, "Painter", "Back door")), `Painter is reached through the dock "Back door", which the site lacks`},
		{shop(withRule(plant.Inside, "Saw", "Pit")), `the zone "Pit", which the site lacks`},
		{shop(withoutPositions, withRule(plant.Fixed, "Saw", "")), "Saw is fixed, and the positions table does not say where"},
		{shop(withRule(plant.Fixed, "Saw", ""), withRule(plant.Inside, "Saw", "Crane")), "the fixed machines cannot keep the rules: Saw is not wholly inside"},
		{shop(func(p *plant.Plant) { p.Positions[0].Copy = 2 }), "copy 2 of Saw, and the shop owns 1"},
		{shop(func(p *plant.Plant) { p.Site = nil }), "no site table"},
	}
	for _, c := range cases {
		_, err := floor.Problem.Prepare(ask(c.plant, nil, ""))
		testutil.WantError(t, err, c.want)
	}
}

func TestAPlanIsCarriedToOtherData(t *testing.T) {
	plan, err := scoreByHand(shop(), "", at("Lathe#2", 15, 5))
	testutil.Must(t, err)
	doubled, err := rescore(shop(func(p *plant.Plant) { p.Parts[0].Demand = plant.Some(200) }), plan.Design)
	if err != nil || doubled.Objective != 2*plan.Objective {
		t.Errorf("at twice the demand it scores %v, %v", doubled.Objective, err)
	}
	_, err = rescore(shop(func(p *plant.Plant) { p.Machines = append(p.Machines, plant.Machine{Name: "Press"}) }), plan.Design)
	testutil.WantError(t, err, "no position: Press")
}

func TestFlagsComeFromARedesign(t *testing.T) {
	p := shop()
	today, _ := design.Today(p)
	request := ask(p, &today, "metre-cost=1 years=3")
	request.FromProblem = "redesign"
	request.FromParams = flags("trip-cost=6 years=9 currency=EUR budget=50 max-utilisation=0.85 discount-rate=0 periods-per-year=1")
	task, err := floor.Problem.Prepare(request)
	testutil.Must(t, err)
	params := task.Request.Params
	if params["trip-cost"] != "6" || params["years"] != "3" || params["currency"] != "EUR" || params.Has("budget") {
		t.Errorf("the flags are %v", params)
	}
	if warnings := strings.Join(task.Terms.Warnings, "\n"); !strings.Contains(warnings, "kept to --budget 50") {
		t.Errorf("the warnings are %q", warnings)
	}
}

func TestOnlyAPlacementInABuildingHasItsKeys(t *testing.T) {
	for number, want := range []string{`"dz":0}`, `"dz":0,"copy":1,"rotation":0,"relocated":false}`} {
		text, err := json.Marshal(design.Placement{Copy: number})
		if err != nil || !strings.HasSuffix(string(text), want) {
			t.Errorf("got %s, %v", text, err)
		}
	}
}

func TestAMovedCopyJoinsTheCellThatItIsMovedTo(t *testing.T) {
	cells := design.FromHoldings([]design.Holding{
		{Type: "Saw", Cell: "A", Count: 1}, {Type: "Drill", Cell: "A", Count: 1},
		{Type: "Lathe", Cell: "A", Count: 1}, {Type: "Lathe", Cell: "B", Count: 1},
	})
	task, err := floor.Problem.Prepare(solve.Request{Plant: shop(), From: &cells})
	testutil.Must(t, err)
	solution, err := task.Score(design.Design{Placements: []design.Placement{at("Lathe#1", 10, 9)}})
	testutil.Must(t, err)
	if want := []design.Relocation{{Machine: "Lathe", Count: 1, From: "B", To: "A", Cost: 500}}; !slices.Equal(solution.Relocations, want) {
		t.Errorf("the relocations are %v", solution.Relocations)
	}
}

func TestTodayIsChargedWithWhatItMustBuyToo(t *testing.T) {
	// The shafts take 250 hours on the lathes, and two give 170 within the utilisation allowed.
	p := shop(func(p *plant.Plant) {
		p.Machines[2].CapacityHours = plant.Some(100)
		p.Routings[0].Steps[3].RunMinutes = plant.Some(150)
	})
	solution, err := scoreByHand(p, "metre-cost=1", at("Lathe#3", 15, 5))
	testutil.Must(t, err)
	if metrics := solution.Metrics; metrics[floor.TodayOutlay] != 9000 || !testutil.Near(metrics["net_present_value"], 5*metrics["yearly_saving"]) {
		t.Errorf("the metrics are %v", metrics)
	}
}
