package review_test

import (
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/review"
	"github.com/cellwright/cellwright/testutil/plants"
)

func wholeCentres(cells ...design.Cell) *design.Solution {
	return &design.Solution{Design: design.Design{Cells: cells}, Facets: design.Facets{WholeCentres: true}}
}

func TestAnOverloadCountsEveryMachineOfTheCentre(t *testing.T) {
	routing := plants.Route("shaft", "LATHE", "MILL")
	routing.Steps[0].RunMinutes = plant.Some(60)
	routing.Steps[1].RunMinutes = plant.Some(60)
	p := &plant.Plant{
		Routings: []plant.Routing{routing},
		Parts:    []plant.Part{{Name: "shaft", Demand: plant.Some(250)}},
		Machines: []plant.Machine{
			{Name: "LATHE", Count: plant.Some(3), CapacityHours: plant.Some(100)},
			{Name: "MILL", Count: plant.Some(2), CapacityHours: plant.Some(100)},
		},
	}
	s := wholeCentres(design.Cell{Name: "A", Machines: []string{"LATHE", "MILL"}})
	s.Design = s.WithOwnedCounts(p)
	want := []review.Overload{{Machine: "MILL", Cell: "A", Count: 2, Hours: 250, Capacity: 200, Utilisation: 1.25}}
	if got := review.Overloads(p, s); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}

func TestEachKindOfRuleCanBeBroken(t *testing.T) {
	s := wholeCentres(design.Cell{Name: "East", Machines: []string{"a", "b"}}, design.Cell{Name: "West", Machines: []string{"c"}})
	today := []plant.Seat{{Machine: "a", Cell: "East"}, {Machine: "b", Cell: "West"}}
	for rule, broken := range map[plant.Rule]bool{
		{Kind: plant.Together, A: "a", B: "b"}: false, {Kind: plant.Together, A: "a", B: "c"}: true,
		{Kind: plant.Apart, A: "a", B: "c"}: false, {Kind: plant.Apart, A: "a", B: "b"}: true,
		{Kind: plant.Pin, A: "c", B: "West"}: false, {Kind: plant.Pin, A: "c", B: "East"}: true,
		{Kind: plant.Shared, A: "oven"}: false, {Kind: plant.Shared, A: "c"}: true,
		{Kind: plant.Fixed, A: "a"}: false, {Kind: plant.Fixed, A: "b"}: true,
	} {
		got := review.BrokenRules(&plant.Plant{Cells: today, Rules: []plant.Rule{rule}}, s)
		if (len(got) > 0) != broken {
			t.Errorf("%v: got %q", rule, got)
		}
	}
}

func TestAMonumentIsVisitedByMostFamiliesAndNotByStrayParts(t *testing.T) {
	p := &plant.Plant{}
	s := wholeCentres()
	for family := range 4 {
		own := fmt.Sprint("M", family)
		cell := design.Cell{Name: fmt.Sprint("C", family), Machines: []string{own}}
		for i := range 10 {
			part := fmt.Sprint("P", family, "-", i)
			route := []string{own, "PAINT"}
			if i == 0 {
				route = append(route, "DRILL")
			}
			p.Routings = append(p.Routings, plants.Route(part, route...))
			cell.Parts = append(cell.Parts, part)
		}
		s.Cells = append(s.Cells, cell)
	}
	s.Cells[2].Machines = append(s.Cells[2].Machines, "PAINT", "DRILL")
	want := []review.Monument{{Machine: "PAINT", Cell: "C2", Families: 4, Of: 4, Rule: "shared,PAINT"}}
	if got := review.Monuments(p, s); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}

func TestTheSavingsOfARemedyAreThoseOfTryingIt(t *testing.T) {
	p := &plant.Plant{
		Routings: []plant.Routing{plants.Route("P", "A", "C", "B", "OVEN"), plants.Route("Q", "A", "C", "D"), plants.Route("R", "C", "D")},
		Parts:    []plant.Part{{Name: "P", Demand: plant.Some(10)}, {Name: "Q", Demand: plant.Some(3)}},
	}
	d := design.Design{Shared: []string{"OVEN"}, Cells: []design.Cell{
		{Name: "X", Machines: []string{"A", "B"}, Parts: []string{"P", "Q"}},
		{Name: "Y", Machines: []string{"C", "D"}, Parts: []string{"R"}},
	}}
	exceptions := review.Exceptions(p, d)
	before := flow.Traffic(p, d)
	p.Routings[0].Steps[1].Machine = "A"
	byRoute := before - flow.Traffic(p, d)
	p.Routings[1].Steps[1].Machine = "A"
	byMachine := before - flow.Traffic(p, d)
	if got := exceptions[0]; got.Part != "P" || got.Traffic != 20 || got.SavedByRoute != byRoute || got.SavedByMachine != byMachine {
		t.Errorf("got %+v; trying saves %v and %v", got, byRoute, byMachine)
	}
	if slices.ContainsFunc(exceptions, func(e review.Exception) bool { return e.Machine == "OVEN" }) {
		t.Error("a second oven is advised, although it is shared")
	}
}

func TestASelectionAgainstTodaySaysWhatToBuyMoveAndRetire(t *testing.T) {
	holding := func(cell, machine string, count int) design.Holding {
		return design.Holding{Type: machine, Cell: cell, Count: count}
	}
	today := design.FromHoldings([]design.Holding{holding("A", "lathe", 2), holding("A", "mill", 2), holding("B", "drill", 1), holding("B", "saw", 1)})
	after := &design.Solution{Facets: design.Facets{Selection: true}, Design: design.FromHoldings([]design.Holding{
		holding("X", "lathe", 1), holding("X", "mill", 1), holding("Y", "drill", 1), holding("Y", "lathe", 2), holding("Y", "saw", 1),
	})}
	want := []review.Change{
		{Machine: "lathe", Action: review.Move, From: "A", To: "Y"},
		{Machine: "lathe", Action: review.Add, To: "Y"},
		{Machine: "mill", Action: review.Remove, From: "A"},
	}
	if got := review.ChangesFromToday(&plant.Plant{}, today, after); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}

func TestACellWithALongEmptyStretchSprawls(t *testing.T) {
	s := &design.Solution{Design: design.Design{Cells: []design.Cell{{Name: "near"}, {Name: "far"}}}}
	for cell, centres := range map[string][]float64{"near": {1, 8, 4}, "far": {1, 4, 15}} {
		for _, x := range centres {
			s.Placements = append(s.Placements, design.Placement{Cell: cell, X: x, DX: 2, DY: 2})
		}
	}
	if got, want := review.Sprawls(s), []review.Sprawl{{Cell: "far", Length: 16, Hole: 9}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}
