package edit_test

import (
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/edit"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/catalog"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

func random(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 21)) }

func prepare(problemName string, p *plant.Plant, from *design.Design, params solve.Params) (*solve.Task, error) {
	problem, err := catalog.Find(problemName)
	if err != nil {
		return nil, err
	}
	return problem.Prepare(solve.Request{Plant: p, Algorithm: "auto", Params: params, From: from})
}

// search returns nil if it finds no design.
func search(t testing.TB, task *solve.Task, nodes int64, start *design.Solution) *design.Solution {
	t.Helper()
	result, err := task.NewSearch(solve.Limits{Nodes: nodes, Seed: 1}, solve.Progress{Best: start}).Run(t.Context())
	testutil.Must(t, err)
	return result.Best
}

// subject is a solved shop, open for editing.
type subject struct {
	*edit.Editor
	best *design.Solution
	shop edit.Shop
}

// open returns false for a shop that has no design.
func open(t testing.TB, problem string, p *plant.Plant, params solve.Params) (subject, bool) {
	t.Helper()
	task, err := prepare(problem, p, nil, params)
	if err != nil {
		return subject{}, false
	}
	s := subject{best: search(t, task, 3000, nil)}
	if s.best == nil {
		return subject{}, false
	}
	s.Editor, err = edit.Open(task, *s.best)
	testutil.Must(t, err)
	s.shop, err = s.Shop()
	testutil.Must(t, err)
	return s, true
}

// drawShop draws a plant and its flags for a problem.
func drawShop(rng *rand.Rand, problem string) (*plant.Plant, solve.Params) {
	switch problem {
	case "floor":
		return plants.Workshop(rng), solve.Params{"metre-cost": "0.35", "keep-apart": "3"}
	case "redesign":
		params := solve.Params{"max-cell-size": "6", "trip-cost": "6.1", "discount-rate": "0.08"}
		if rng.IntN(2) == 0 {
			return plants.OddShop(rng, plants.Oddities{Types: 5, Parts: 8, Steps: 4, Chart: true}), params
		}
		return plants.Departments(rng, plants.JobShop{Types: 10, Parts: 40, Families: 3, Departments: 3, Shared: 1, Forecasts: true}), params
	default:
		p := plants.Shop(rng, 9, 15, 4)
		plants.AddRules(rng, p, 2)
		return p, solve.Params{"max-cell-size": "4"}
	}
}

// drawChanges moves a few machines, and in a redesign may buy one.
func (s subject) drawChanges(rng *rand.Rand) []edit.Machine {
	cells := append(slices.Clone(s.shop.Cells), "New", "")
	var changes []edit.Machine
	for _, i := range rng.Perm(len(s.shop.Machines))[:1+rng.IntN(2)] {
		machine := s.shop.Machines[i]
		if s.shop.Floor == nil {
			machine.Cell = cells[rng.IntN(len(cells))]
		} else {
			machine.X += float64(rng.IntN(41)-20) / 10
			machine.Y += float64(rng.IntN(41)-20) / 10
			machine.Rotation = 90 * rng.IntN(4)
		}
		changes = append(changes, machine)
	}
	if bought := s.shop.Types[rng.IntN(len(s.shop.Types))]; bought.Price != nil {
		changes = append(changes, edit.Machine{Type: bought.Name, Copy: 99, Cell: cells[rng.IntN(len(cells))]})
	}
	return changes
}

// wantFigures wants a score to have a solution's figures, to the last digit.
func wantFigures(t *testing.T, score edit.Score, solution *design.Solution) {
	t.Helper()
	for _, want := range edit.FiguresOf(solution) {
		i := slices.IndexFunc(score.Figures, func(f edit.Figure) bool { return f.Key == want.Key })
		if i < 0 || score.Figures[i].Value != want.Value {
			t.Errorf("the evaluator's %s is %v, and the editor has %+v", want.Key, want.Value, score.Figures)
		}
	}
}

func forEachShop(t *testing.T, cases int, test func(t *testing.T, rng *rand.Rand, s subject)) {
	for _, problem := range []string{"redesign", "floor", "traffic", "grouping"} {
		opened := 0
		for seed := range testutil.Cases(cases) {
			t.Run(problem+"/"+strconv.Itoa(seed), func(t *testing.T) {
				rng := random(seed)
				p, params := drawShop(rng, problem)
				if s, hasDesign := open(t, problem, p, params); hasDesign {
					opened++
					test(t, rng, s)
				}
			})
		}
		if opened < cases/3 {
			t.Errorf("only %d shops had a %s design", opened, problem)
		}
	}
}

func TestDraftsScoreAsTheEvaluatorDoes(t *testing.T) {
	kept, broken := map[string]int{}, map[string]int{}
	forEachShop(t, 24, func(t *testing.T, rng *rand.Rand, s subject) {
		unchanged, err := s.Score(nil)
		testutil.Must(t, err)
		wantFigures(t, unchanged, s.best)
		if len(unchanged.Breaches) > 0 {
			t.Errorf("the solver's own design breaks %+v", unchanged.Breaches)
		}
		for range 25 {
			changes := s.drawChanges(rng)
			score, err := s.Score(changes)
			testutil.Must(t, err)
			solution, refusal := s.Finish(changes)
			if len(score.Breaches) > 0 {
				broken[s.Task().Problem.Name]++
				if refusal == nil {
					t.Errorf("a draft was finished although %+v", score.Breaches)
				}
				continue
			}
			kept[s.Task().Problem.Name]++
			testutil.Must(t, refusal)
			wantFigures(t, score, &solution)
			if change := *score.Figures[0].Change; change != solution.Objective-s.best.Objective {
				t.Errorf("the change from %v to %v is given as %v", s.best.Objective, solution.Objective, change)
			}
		}
	})
	for problem := range broken {
		if kept[problem] < 20 || broken[problem] < 20 {
			t.Errorf("%s had only %d sound drafts and %d broken ones", problem, kept[problem], broken[problem])
		}
	}
}

func TestManyMayScoreAtOnce(t *testing.T) {
	forEachShop(t, 3, func(t *testing.T, rng *rand.Rand, s subject) {
		var people sync.WaitGroup
		for range 4 {
			changes := s.drawChanges(rng)
			alone, err := s.Score(changes)
			testutil.Must(t, err)
			people.Go(func() {
				if among, _ := s.Score(changes); !reflect.DeepEqual(among, alone) {
					t.Errorf("%v scores %v alone, and %v among others", changes, alone, among)
				}
			})
		}
		people.Wait()
	})
}

func TestASearchKeepsPinsAndNeverSpoilsADraft(t *testing.T) {
	forEachShop(t, 12, func(t *testing.T, rng *rand.Rand, s subject) {
		var changes []edit.Machine
		var draft design.Solution
		for attempts := 0; draft.Metrics == nil; attempts++ {
			changes = s.drawChanges(rng)
			if attempts == 100 {
				changes = slices.Clone(s.shop.Machines[:1])
			}
			draft, _ = s.Finish(changes)
		}
		for i := range changes {
			changes[i].Pinned = s.shop.Floor != nil || changes[i].Cell != ""
		}
		pins, err := s.Pins(changes)
		testutil.Must(t, err)
		if len(pins) == 0 {
			return
		}
		params := solve.Params{solve.PinFlag.Name: solve.FormatPins(pins)}
		maps.Copy(params, s.Task().Request.Params)
		task, err := prepare(s.Task().Problem.Name, s.Task().Request.Plant, &s.best.Design, params)
		testutil.Must(t, err)
		if !strings.Contains(task.Terms.ProofScope, pins[0].String()) {
			t.Errorf("a proof would cover %q, with the pins %v", task.Terms.ProofScope, pins)
		}
		start, err := task.Evaluate(draft.Design)
		testutil.Must(t, err)
		result := search(t, task, 3000, &start)
		if result.Objective > draft.Objective {
			t.Errorf("a draft of %v was improved to %v", draft.Objective, result.Objective)
		}

		improved := s.ChangesTo(result.Design, pins)
		keptPins, err := s.Pins(improved)
		testutil.Must(t, err)
		if len(keptPins) != len(pins) {
			t.Errorf("of the pins %v, the result keeps %v", pins, keptPins)
		}
		after, err := s.After(result.Design)
		testutil.Must(t, err)
		score, err := after.Score(improved)
		testutil.Must(t, err)
		wantFigures(t, score, result)
	})
}

// workshop is the worked example of the manual's page on redesign, with some rules.
func workshop(t *testing.T) subject {
	t.Helper()
	p := &plant.Plant{
		Routings: []plant.Routing{plants.Route("shaft", "LATHE", "GRINDER"), plants.Route("hub", "LATHE", "MILL", "FURNACE")},
		Parts:    []plant.Part{{Name: "shaft", Demand: plant.Some(100)}, {Name: "hub", Demand: plant.Some(50)}},
		Machines: []plant.Machine{{Name: "LATHE", Count: plant.Some(2), RelocationCost: plant.Some(1000), Price: plant.Some(7000)}},
		Cells:    []plant.Seat{{Machine: "LATHE", Cell: "Turning"}, {Machine: "GRINDER", Cell: "Grinding"}, {Machine: "MILL", Cell: "Milling"}},
		Rules:    []plant.Rule{{Kind: plant.Shared, A: "FURNACE"}, {Kind: plant.Apart, A: "GRINDER", B: "MILL"}, {Kind: plant.Fixed, A: "MILL"}},
	}
	p.Sort()
	task, err := prepare("redesign", p, nil, solve.Params{"max-cell-size": "2", "trip-cost": "6"})
	testutil.Must(t, err)
	cells, _ := design.Today(p)
	today, err := task.Problem.Rescore(task.Request, cells)
	testutil.Must(t, err)
	editor, err := edit.Open(task, today)
	testutil.Must(t, err)
	return subject{Editor: editor}
}

func TestTheWorkedExample(t *testing.T) {
	s := workshop(t)
	score, err := s.Score([]edit.Machine{{Type: "LATHE", Copy: 1, Cell: "Milling"}, {Type: "LATHE", Copy: 3, Cell: "Grinding"}})
	testutil.Must(t, err)
	const trips = 50 // the hubs' to the furnace
	if objective := score.Figures[0]; objective.Value != 1000+7000+trips*6*5 || *objective.Change != objective.Value-6000 {
		t.Errorf("the objective is %+v", objective)
	}
	moved, stayed, bought := score.Machines[2], score.Machines[3], score.Machines[4]
	if moved.From != "Turning" || bought.Trips["Grinding"] != 100 || stayed.Relocated || stayed.Bought || !bought.Bought {
		t.Errorf("the lathes are %+v, %+v and %+v", moved, stayed, bought)
	}
}

func TestEveryBrokenRuleIsNamedWithItsMachines(t *testing.T) {
	s := workshop(t)
	score, err := s.Score([]edit.Machine{{Type: "MILL", Copy: 1, Cell: "Grinding"}, {Type: "FURNACE", Copy: 1, Cell: "Grinding"}, {Type: "LATHE", Copy: 2}})
	testutil.Must(t, err)
	var got []string
	for _, breach := range score.Breaches {
		text := breach.Text + ":"
		for _, i := range breach.Machines {
			text += " " + score.Machines[i].Type
		}
		got = append(got, text)
	}
	want := []string{
		"FURNACE is shared, and belongs in no cell: FURNACE",
		"LATHE is in no cell, and no rule makes it shared: LATHE LATHE",
		"GRINDER and MILL must be apart, and both stand in cell Grinding: GRINDER MILL",
		"MILL is fixed, and cannot leave cell Milling: MILL",
		"cell Grinding has 3 machines, and a cell may have at most 2: FURNACE GRINDER MILL",
	}
	if !slices.Equal(got, want) || len(score.Figures) == 0 {
		t.Errorf("with %d figures, the breaches are\n%s", len(score.Figures), strings.Join(got, "\n"))
	}
}

func TestDraftsThatMakeNoSenseAreRefused(t *testing.T) {
	s := workshop(t)
	for phrase, changes := range map[string][]edit.Machine{
		"no such machine: LASER": {{Type: "LASER", Copy: 1, Cell: "Turning"}},
		"more have no price":     {{Type: "MILL", Copy: 2, Cell: "Milling"}},
		"the design places 1":    {{Type: "LATHE", Copy: 2, Returned: true}},
		"changes MILL#1 twice":   {{Type: "MILL", Copy: 1, Cell: "A"}, {Type: "MILL", Copy: 1, Cell: "B"}},
		"cannot be called":       {{Type: "MILL", Copy: 1, Cell: "A\x00"}},
		"cannot stand at":        {{Type: "MILL", Copy: 1, Cell: "A", X: 1e300}},
	} {
		_, err := s.Score(changes)
		testutil.WantError(t, err, phrase)
	}
}

func BenchmarkScore(b *testing.B) {
	shop := plants.Departments(random(1), plants.JobShop{Types: 60, Parts: 1500, Families: 12, Departments: 8, Shared: 3, Forecasts: true})
	hall, _ := plants.Building(random(1), plants.Hall{Machines: 120, Parts: 1500, Bays: 2, Depth: 12, Spare: 0.3, Columns: true})
	cells, _ := open(b, "redesign", shop, solve.Params{"max-cell-size": "10", "trip-cost": "6"})
	floor, _ := open(b, "floor", hall, solve.Params{"metre-cost": "0.05"})
	for _, s := range []subject{cells, floor} {
		b.Run(s.Task().Problem.Name, func(b *testing.B) {
			rng := random(2)
			for b.Loop() {
				_, err := s.Score(s.drawChanges(rng))
				testutil.Must(b, err)
			}
		})
	}
}
