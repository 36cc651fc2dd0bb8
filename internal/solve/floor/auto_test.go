package floor_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/site"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/floor"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

// flags reads words such as "machine-gap=0".
func flags(words string) solve.Params {
	params := solve.Params{}
	for word := range strings.FieldsSeq(words) {
		name, value, _ := strings.Cut(word, "=")
		params[name] = value
	}
	return params
}

func ask(p *plant.Plant, from *design.Design, words string) solve.Request {
	return solve.Request{Plant: p, Algorithm: "auto", Params: flags(words), From: from}
}

func run(t *testing.T, request solve.Request, nodes int64) solve.Result {
	t.Helper()
	result, err := floor.Problem.Solve(t.Context(), request, solve.Limits{Nodes: nodes, Seed: 1})
	testutil.Must(t, err)
	if result.Best == nil {
		t.Fatal("no plan was found")
	}
	return result
}

func random(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

// checkApart looks, without the evaluator, for a relocated or new machine that overlaps another.
func checkApart(t *testing.T, placements []design.Placement, gap float64, hasToday bool) {
	t.Helper()
	for i, a := range placements {
		for _, b := range placements[:i] {
			apart := max(math.Abs(a.X-b.X)-(a.DX+b.DX)/2, math.Abs(a.Y-b.Y)-(a.DY+b.DY)/2)
			if apart < gap-site.Tolerance && (a.Relocated || b.Relocated || !hasToday) {
				t.Fatalf("%s and %s are %v m apart", a.Which(), b.Which(), apart)
			}
		}
	}
}

// regroup draws new cells, in which like machines may be parted.
func regroup(rng *rand.Rand, p *plant.Plant) *design.Design {
	var holdings []design.Holding
	for _, machine := range p.Machines {
		for range machine.Owned() {
			holdings = append(holdings, design.Holding{Type: machine.Name, Cell: fmt.Sprint("Bay ", rng.IntN(4)), Count: 1})
		}
	}
	return new(design.FromHoldings(holdings))
}

// A run fails if the evaluator refuses a plan, scores it otherwise, or finds it below the bound.
func TestPlansOfRandomBuildingsKeepEveryRule(t *testing.T) {
	settings := []string{"", "machine-gap=0", "metre-cost=0.01 trip-cost=2 discount-rate=0.08", "max-moves=6", "metre-cost=1 budget=4000"}
	cases := testutil.Cases(60)
	posed, solved := 0, 0
	for seed := range uint64(cases) {
		rng := random(seed)
		p := plants.Workshop(rng)
		request := ask(p, nil, "keep-apart=4 "+settings[int(seed)%len(settings)])
		if rng.IntN(2) == 0 {
			request.From = regroup(rng, p)
		}
		task, err := floor.Problem.Prepare(request)
		if err != nil {
			if fault.Remedy(err) == "" {
				t.Fatalf("seed %d: %v has no remedy", seed, err)
			}
			continue
		}
		posed++
		result, err := task.NewSearch(solve.Limits{Nodes: 8000, Seed: seed, Threads: 1 + int(seed%2)}, solve.Progress{}).Run(t.Context())
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if result.Best == nil {
			continue
		}
		solved++
		checkApart(t, result.Best.Placements, task.Request.Params.Float("machine-gap"), len(p.Positions) > 0)
		again, err := task.Score(design.Design{Placements: result.Best.Placements})
		if err != nil || again.Objective != result.Best.Objective {
			t.Fatalf("seed %d: its own placements score %v, %v, and not %v", seed, again.Objective, err, result.Best.Objective)
		}
		if stay, err := task.Score(design.Design{}); request.From == nil && err == nil && stay.Objective < result.Best.Objective {
			t.Errorf("seed %d: staying put scores %v, and the plan %v", seed, stay.Objective, result.Best.Objective)
		}
	}
	if posed < cases/2 || solved < posed*8/10 {
		t.Errorf("of %d cases, %d were posed and %d solved", cases, posed, solved)
	}
}

// cost is that of a plant's flows, given each machine's centre.
func cost(p *plant.Plant, centres []site.Point) float64 {
	index := plant.Index(p.MachineNames())
	total := 0.0
	for _, flow := range p.Flows {
		total += flow.Trips * site.Manhattan(centres[index[flow.From]], centres[index[flow.To]])
	}
	return total
}

func checkOptimum(t *testing.T, result solve.Result, least float64) {
	t.Helper()
	if !testutil.Near(result.Best.Objective, least) || *result.Bound > least {
		t.Errorf("found %v with a bound of %v, and the optimum is %v", result.Best.Objective, *result.Bound, least)
	}
}

func TestAFullGridMatchesEnumeration(t *testing.T) {
	const columns, rows = 4, 2
	for seed := range uint64(testutil.Cases(3)) {
		p := plants.Grid(random(seed), columns, rows)
		least := math.Inf(1)
		centres := make([]site.Point, columns*rows)
		for _, places := range combin.Permutations(len(centres), len(centres)) {
			for i, place := range places {
				centres[i] = site.Point{X: float64(place % columns), Y: float64(place / columns)}
			}
			least = min(least, cost(p, centres))
		}
		checkOptimum(t, run(t, ask(p, nil, "machine-gap=0"), 30_000), least)
	}
}

func TestAFullRowOfUnequalMachinesMatchesEnumeration(t *testing.T) {
	const machines, gap = 7, 0.5
	for seed := range uint64(testutil.Cases(3)) {
		p := plants.Row(random(seed), machines)
		length := -gap
		for i := range p.Machines {
			p.Machines[i].Width = plant.Some(0.9)
			length += p.Machines[i].Length.Value + gap
		}
		least := math.Inf(1)
		centres := make([]site.Point, machines)
		for _, order := range combin.Permutations(machines, machines) {
			x := 0.0
			for _, i := range order {
				centres[i].X = x + p.Machines[i].Length.Value/2
				x += p.Machines[i].Length.Value + gap
			}
			least = min(least, cost(p, centres))
		}
		checkOptimum(t, run(t, ask(p, nil, fmt.Sprintf("machine-gap=%v floor-width=%v floor-length=0.9", gap, length)), 60_000), least)
	}
}

func TestCellsTileAFullFloor(t *testing.T) {
	p := plants.Grid(random(1), 6, 5)
	machine := 0
	for cell, size := range []int{6, 6, 4, 4, 4, 3, 3} {
		for range size {
			p.Cells = append(p.Cells, plant.Seat{Machine: plants.Machine(machine), Cell: fmt.Sprint("Cell ", cell)})
			machine++
		}
	}
	p.Sort()
	best := run(t, ask(p, nil, "machine-gap=0"), 100_000).Best
	for _, cell := range best.Cells {
		if area := site.CellRects(best.Placements)[cell.Name].Area(); area != float64(cell.Size()) {
			t.Errorf("%s has %d machines on %v m²", cell.Name, cell.Size(), area)
		}
	}
}

// The floor is cut into the machines, so a plan exists, and no floor is left over.
func TestUnequalMachinesFillAFloor(t *testing.T) {
	for seed := range uint64(testutil.Cases(4)) {
		rng := random(seed)
		p := plants.Grid(rng, 4, 3)
		p.Site = []plant.Feature{{Kind: plant.Floor, X2: 12, Y2: 7}}
		for row, width := range []float64{2, 2, 3} {
			first := float64(1 + rng.IntN(5))
			second := float64(1 + rng.IntN(5))
			for k, length := range []float64{first, 6 - first, second, 6 - second} {
				p.Machines[4*row+k].Length = plant.Some(length)
				p.Machines[4*row+k].Width = plant.Some(width)
			}
		}
		checkApart(t, run(t, ask(p, nil, "machine-gap=0"), 50_000).Best.Placements, 0, false)
	}
}

func hall(seed uint64) (*plant.Plant, *design.Design) {
	p, cells := plants.Building(random(seed), plants.Hall{Machines: 24, Parts: 100, Bays: 1, Depth: 10, Spare: 0.3, Columns: true})
	return p, &cells
}

func TestNewCellsStandOnTheAisleAndSaveMetres(t *testing.T) {
	p, cells := hall(1)
	best := run(t, ask(p, cells, ""), 150_000).Best
	if best.Metrics[floor.Metres] > 0.75*best.Metrics[floor.TodayMetres] {
		t.Errorf("the metrics are %v", best.Metrics)
	}
	aisle := site.RectOf(p.Site[slices.IndexFunc(p.Site, func(f plant.Feature) bool { return f.Kind == plant.Aisle })])
	for cell, rect := range site.CellRects(best.Placements) {
		if clearance := rect.Clearance(aisle); clearance < -site.Tolerance || clearance > 1.5 {
			t.Errorf("%s is %v m from the aisle", cell, clearance)
		}
	}
}

func TestAMachineMovesOnlyWhereThatPays(t *testing.T) {
	p, _ := hall(2)
	if best := run(t, ask(p, nil, "metre-cost=0.000001"), 20_000).Best; best.Metrics[floor.Relocated] != 0 || best.Objective != best.Metrics[floor.TodayObjective] {
		t.Errorf("nothing pays, yet the metrics are %v", best.Metrics)
	}
	if best := run(t, ask(p, nil, "metre-cost=0.05"), 50_000).Best; best.Metrics[floor.Relocated] == 0 || best.Metrics["net_present_value"] <= 0 {
		t.Errorf("much pays, yet the metrics are %v", best.Metrics)
	}
}

func TestLimitsAreKeptAndUsed(t *testing.T) {
	p, _ := hall(3)
	metrics := run(t, ask(p, nil, "max-moves=4"), 50_000).Best.Metrics
	if metrics[floor.Relocated] > 4 || metrics[floor.Metres] >= metrics[floor.TodayMetres] {
		t.Errorf("with four moves, the metrics are %v", metrics)
	}
	metrics = run(t, ask(p, nil, "budget=12000"), 50_000).Best.Metrics
	if metrics["outlay"] > 12000 || metrics[floor.Metres] >= metrics[floor.TodayMetres] {
		t.Errorf("with a budget, the metrics are %v", metrics)
	}
}

func TestOneThreadWithNodesIsRepeatable(t *testing.T) {
	p, cells := hall(4)
	first := run(t, ask(p, cells, "metre-cost=0.01"), 20_000)
	second := run(t, ask(p, cells, "metre-cost=0.01"), 20_000)
	if !reflect.DeepEqual(first.Best, second.Best) {
		t.Errorf("two runs gave %v and %v", first.Best.Objective, second.Best.Objective)
	}
}

func TestASearchGoesOnFromAPlan(t *testing.T) {
	p, cells := hall(5)
	first := run(t, ask(p, cells, ""), 50_000).Best
	if second := run(t, ask(p, &first.Design, ""), 500).Best; second.Objective > first.Objective {
		t.Errorf("from %v it went to %v", first.Objective, second.Objective)
	}
}

func TestACancelEndsTheSearch(t *testing.T) {
	p, cells := hall(6)
	task, err := floor.Problem.Prepare(ask(p, cells, ""))
	testutil.Must(t, err)
	search := task.NewSearch(solve.Limits{Threads: 2}, solve.Progress{})
	ctx, cancel := context.WithCancel(t.Context())
	results := make(chan solve.Result)
	go func() {
		result, _ := search.Run(ctx)
		results <- result
	}()
	testutil.Eventually(t, "there is a plan", func() bool { _, found := search.Best(); return found })
	cancel()
	if result := <-results; result.Stop != solve.Cancelled || result.Best == nil {
		t.Errorf("the search ended %q, with %v", result.Stop, result.Best)
	}
}

func TestALineBetweenTwoDocksIsProved(t *testing.T) {
	p := &plant.Plant{
		Site: []plant.Feature{
			{Kind: plant.Floor, X2: 30, Y2: 10},
			{Kind: plant.Dock, Name: "In", Y1: 4, X2: 2, Y2: 6},
			{Kind: plant.Dock, Name: "Out", X1: 28, Y1: 4, X2: 30, Y2: 6},
		},
		Routings: []plant.Routing{plants.Route("Shaft", "In", "Saw", "Lathe", "Drill", "Out")},
	}
	p.Sort()
	if result := run(t, ask(p, nil, ""), 200_000); !result.Optimal() || result.Best.Objective != 28 {
		t.Errorf("the search ended %q at %v", result.Stop, result.Best.Objective)
	}
}
