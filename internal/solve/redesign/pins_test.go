package redesign

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/redesign/shop"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

// addPins pins one or two machines of a request, each to one of today's cells or to a new one.
func addPins(seed int, request *solve.Request) {
	rng := rand.New(rand.NewPCG(uint64(seed), 21))
	machines := request.Plant.MachineNames()
	cells := []string{"Pinned"}
	for _, seat := range request.Plant.Cells {
		cells = append(cells, seat.Cell)
	}
	for range 1 + rng.IntN(2) {
		request.Pins = append(request.Pins, solve.Pin{Machine: machines[rng.IntN(len(machines))], Cell: cells[rng.IntN(len(cells))]})
	}
	request.Params[solve.PinFlag.Name] = solve.FormatPins(request.Pins)
}

func TestProofsUnderPinsEqualEnumeration(t *testing.T) {
	solved := 0
	for seed := range testutil.Cases(50) {
		t.Run(strconv.Itoa(seed), func(t *testing.T) {
			request := oddRequest(seed, plants.Oddities{Types: 3, Parts: 2, Steps: 3, Chart: true})
			addPins(seed, &request)
			best := checkProofs(t, request, enumerate(t, request), 2*solve.ProofTolerance, 1)
			if best == nil {
				return
			}
			solved++
			for _, pin := range request.Pins {
				inCell := func(k int) bool { return best.Cells[k].Name == pin.Cell }
				if !slices.ContainsFunc(best.CellsOf()[pin.Machine], inCell) {
					t.Errorf("%v is not kept by %+v", pin, best.Cells)
				}
			}
		})
	}
	if solved < 15 {
		t.Errorf("only %d shops had a design", solved)
	}
}

func TestTheModelKeepsPins(t *testing.T) {
	testutil.Program(t, "cbc")
	for seed := range testutil.Cases(8) {
		request := oddRequest(seed, plants.Oddities{Types: 4, Parts: 3, Steps: 3})
		request.Params["max-utilisation"] = "0.93" // as in TestProofsEqualCBC
		addPins(seed, &request)
		task, err := Problem.Prepare(request)
		if err != nil {
			continue
		}
		model, err := task.Instance.(solve.Modeller).Model()
		testutil.Must(t, err)
		optimum, feasible := testutil.CBC(t, model)
		best := checkProofs(t, request, math.Inf(1), 0, 1)
		if (best != nil) != feasible || feasible && !testutil.Near(best.Objective, optimum) {
			t.Errorf("shop %d: CBC proved %v, and exact found %+v", seed, optimum, best)
		}
	}
}

func TestNewCellsKeepTheNamesOfTheFromDesign(t *testing.T) {
	p := jobShop(0, 12, 60)
	p.Cells = nil
	params := solve.Params{"trip-cost": "6", "max-cell-size": "6"}
	from := search(t, prepare(t, p, params), 5000).Best.Design
	for k := range from.Cells {
		from.Cells[k].Name = "Line " + strconv.Itoa(k)
	}
	from.Assignments = nil
	task, err := Problem.Prepare(solve.Request{Plant: p, Algorithm: "auto", Params: params, From: &from})
	testutil.Must(t, err)
	in := task.Instance.(*instance)
	n := in.number(from.Holdings(p), nil)
	plan := shop.NewPlan(in.shop.WithCells(len(n.cells)))
	plan.Load(n.stocks, nil)
	if named := in.design(plan.Solution()); !maps.Equal(setOf(named.Holdings(p)), setOf(from.Holdings(p))) {
		t.Errorf("%v came back as %v", from.Holdings(p), named.Holdings(p))
	}
}
