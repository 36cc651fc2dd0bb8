package layout

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/tables"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

func TestRandomMovesAgreeWithTheEvaluator(t *testing.T) {
	for seed := range uint64(testutil.Cases(60)) {
		rng := rand.New(rand.NewPCG(seed, 0))
		parts, hasLightRoutes := 15, seed%2 == 1
		if hasLightRoutes {
			parts = 150
		}
		in := posed(t, solve.Request{
			Plant: plants.Floor(rng, 6+rng.IntN(25), 2+rng.IntN(4), parts),
			Params: solve.Params{
				"machine-gap": fmt.Sprint(rng.IntN(3)),
				"cell-gap":    fmt.Sprint(rng.IntN(3)),
				"floor-width": "30",
				"top-down":    fmt.Sprint(rng.IntN(2) == 0),
			},
		})
		m := mover{state: in.newState(in.sought()), rng: new(solve.RNG(seed))}
		m.load(in.first.clone())
		if m.isExact() == hasLightRoutes {
			t.Fatalf("seed %d: %d routes are light", seed, len(m.lost.light))
		}
		for step := range 60 {
			m.move()
			if step%3 == 0 {
				m.undo()
			}
			if err := checkState(m.state); err != nil {
				t.Fatalf("seed %d, step %d: %v", seed, step, err)
			}
		}
	}
}

func checkState(s *state) error {
	stale := s.score()
	s.findBottlenecks()
	claimed := s.score()
	if stale.values[lostTime] > claimed.values[lostTime]*(1+solve.AgreementTolerance) {
		return fmt.Errorf("lost time is %v, and %v with the bottlenecks of before", claimed.values[lostTime], stale.values[lostTime])
	}
	got, err := s.Evaluate(s.designOf(s.genome))
	if refused := err != nil; refused != (claimed.overflow > 0) {
		return fmt.Errorf("it is off the floor by %v, and the evaluator says: %w", claimed.overflow, err)
	}
	if claimed.overflow > 0 {
		return nil
	}
	for i, name := range objectiveNames {
		if !testutil.Near(claimed.values[i], got.Objectives[name]) {
			return fmt.Errorf("%s is %v, and in full %v", name, claimed.values[i], got.Objectives[name])
		}
	}
	if !testutil.Near(claimed.backtracking, got.Metrics["backtracking"]) {
		return fmt.Errorf("backtracking is %v, and in full %v", claimed.backtracking, got.Metrics["backtracking"])
	}
	for _, p := range got.Placements {
		area := got.Cells[slices.IndexFunc(got.Cells, func(c design.Cell) bool { return c.Name == p.Cell })].Area
		insideX := min(p.X-p.DX/2-area.Min.X, area.Max.X-p.X-p.DX/2)
		insideY := min(p.Y-p.DY/2-area.Min.Y, area.Max.Y-p.Y-p.DY/2)
		if min(insideX, insideY, p.Z-p.DZ/2, s.floor.width-area.Max.X) < -lengthTolerance {
			return fmt.Errorf("%+v is outside %+v", p, area)
		}
	}
	return nil
}

func solved(t *testing.T, request solve.Request, limits solve.Limits) *design.Solution {
	t.Helper()
	result, err := Problem.Solve(t.Context(), request, limits)
	testutil.Must(t, err)
	if result.Best == nil || result.Optimal() {
		t.Fatalf("%s ended %s, with no layout or with a proof", request.Algorithm, result.Stop)
	}
	return result.Best
}

func TestEveryAlgorithmGivesATrueFront(t *testing.T) {
	p := plants.Floor(rand.New(rand.NewPCG(1, 3)), 20, 4, 20)
	for _, algorithm := range Problem.AlgorithmNames() {
		for _, threads := range []int{1, 3} {
			request := solve.Request{Plant: p, Algorithm: algorithm, Params: solve.Params{"floor-width": "25"}}
			saved := solved(t, request, solve.Limits{Nodes: 20_000, Threads: threads})
			front := saved.Front
			isSaved := func(m design.Member) bool { return m.Objectives["handling"] == saved.Objective }
			if len(front) < 10 || !slices.ContainsFunc(front, isSaved) {
				t.Fatalf("%s: %d members, perhaps without the saved one", algorithm, len(front))
			}
			if least := front[0].Objectives["handling"]; saved.Objective > 1.15*least {
				t.Errorf("%s saved a handling of %v, and the least is %v", algorithm, saved.Objective, least)
			}
			for i, a := range front {
				for j, b := range front {
					beatsA := func(name string) bool { return b.Objectives[name] < a.Objectives[name] }
					if i != j && !slices.ContainsFunc(objectiveNames, beatsA) {
						t.Fatalf("%s: member %d covers member %d", algorithm, i, j)
					}
				}
			}
		}
	}
}

// backwardCells counts, from the routings, the cells in which more trips go against the order than with it.
func backwardCells(p *plant.Plant, d design.Design) (names []string) {
	for _, cell := range d.Cells {
		forwards := 0.0
		for product := range p.EachProduct() {
			for i := 1; i < len(product.Steps); i++ {
				from := slices.Index(cell.Machines, product.Steps[i-1].Machine)
				to := slices.Index(cell.Machines, product.Steps[i].Machine)
				switch {
				case from < 0 || to < 0:
				case from < to:
					forwards += product.Trips()
				case to < from:
					forwards -= product.Trips()
				}
			}
		}
		if forwards < 0 {
			names = append(names, cell.Name)
		}
	}
	return names
}

func TestTheSavedLayoutHandlesLittleAndRunsForwards(t *testing.T) {
	shop, err := tables.Load(t.Context(), tables.Recipe{}, "../../../examples/shop")
	testutil.Must(t, err)
	for name, p := range map[string]*plant.Plant{"the example": shop, "a random shop": plants.Floor(rand.New(rand.NewPCG(2, 6)), 24, 5, 40)} {
		limits := solve.Limits{Nodes: 150_000}
		least := solved(t, solve.Request{Plant: p, Algorithm: "auto", Params: solve.Params{"objective": "handling"}}, limits).Objective
		saved := solved(t, solve.Request{Plant: p, Algorithm: "auto"}, limits)
		if frontsLeast := saved.Front[0].Objectives["handling"]; frontsLeast > 1.03*least || saved.Objective > 1.15*least {
			t.Errorf("%s: the least handling is %v, the front's %v, and the saved %v", name, least, frontsLeast, saved.Objective)
		}
		if backwards := backwardCells(p, saved.Design); len(backwards) > 0 {
			t.Errorf("%s: %v run backwards", name, backwards)
		}
	}
}

// Three cells each make a part of their own, so each has the same handling as its mirror image.
func TestAnObjectiveThatCannotTellPrefersForwards(t *testing.T) {
	p := &plant.Plant{}
	for cell := range 3 {
		var route []string
		for i := range 4 {
			route = append(route, plants.Machine(4*cell+3-i))
			p.Cells = append(p.Cells, plant.Seat{Machine: route[i], Cell: fmt.Sprint(cell), Shape: plant.Line})
		}
		p.Routings = append(p.Routings, plants.Route(fmt.Sprint("P", cell), route...))
	}
	p.Sort()
	for _, objective := range []string{"handling", "space"} {
		got := solved(t, solve.Request{Plant: p, Algorithm: "auto", Params: solve.Params{"objective": objective}}, solve.Limits{Nodes: 5000})
		if backwards := backwardCells(p, got.Design); len(backwards) > 0 {
			t.Errorf("for the least %s, %v run backwards", objective, backwards)
		}
	}
}

func TestARoundThatIsCutShortKeepsItsProgress(t *testing.T) {
	p := plants.Floor(rand.New(rand.NewPCG(1, 4)), 200, 20, 500)
	request := solve.Request{Plant: p, Algorithm: "auto", Params: solve.Params{"floor-width": "80"}}
	before := solved(t, request, solve.Limits{Nodes: 1}).Objective
	after := solved(t, request, solve.Limits{Nodes: 4000}).Objective
	if after > 0.9*before {
		t.Errorf("handling went from %v to %v", before, after)
	}
}

func TestASearchGoesOnFromAnEarlierLayout(t *testing.T) {
	p := plants.Floor(rand.New(rand.NewPCG(1, 7)), 20, 4, 20)
	request := solve.Request{Plant: p, Algorithm: "auto", Params: solve.Params{"objective": "handling"}}
	earlier := solved(t, request, solve.Limits{Nodes: 20_000})
	request.From = &earlier.Design
	if later := solved(t, request, solve.Limits{Nodes: 1}); later.Objective > earlier.Objective {
		t.Errorf("handling went from %v to %v", earlier.Objective, later.Objective)
	}
}
