package solve_test

import (
	"math"
	"slices"
	"testing"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/testutil"
)

// cool records the temperature and the moves of each stage that ends.
func cool(cooling solve.Cooling, nodes int64) (temperatures []float64, moves []int, lasted bool) {
	tried := 0
	lasted = cooling.Run(solve.NewBudget(nodes), solve.Walk{
		Begin: func(solve.Stage) { tried = 0 },
		Try:   func(_ solve.Stage, batch int) { tried += batch },
		End: func(stage solve.Stage) {
			temperatures = append(temperatures, stage.Temperature)
			moves = append(moves, tried)
		},
	})
	return temperatures, moves, lasted
}

func TestCoolingIsGeometric(t *testing.T) {
	for _, cooling := range []solve.Cooling{
		{Hot: 8, Cold: 1, Stages: 4, Moves: 40, Batch: 3},
		solve.CoolingByFactor(8, 0.9, 0.5, 10),
	} {
		temperatures, moves, lasted := cool(cooling, 40)
		if !lasted || !slices.EqualFunc(temperatures, []float64{8, 4, 2, 1}, testutil.Near) || !slices.Equal(moves, []int{10, 10, 10, 10}) {
			t.Errorf("%+v: %v moves at %v (lasted: %v)", cooling, moves, temperatures, lasted)
		}
	}
}

func TestAStageThatTheBudgetCutsShortStillEnds(t *testing.T) {
	_, moves, lasted := cool(solve.Cooling{Hot: 8, Cold: 1, Stages: 4, Moves: 40}, 13)
	if lasted || !slices.Equal(moves, []int{10, 3}) {
		t.Errorf("the stages had %v moves (lasted: %v)", moves, lasted)
	}
}

func TestStagesShrinkToReachTheCold(t *testing.T) {
	temperatures, moves, lasted := cool(solve.Cooling{Hot: 8, Cold: 1, Stages: 10, Moves: 1000, ShortestStage: 5}, 400)
	if !lasted || len(temperatures) != 10 {
		t.Errorf("the stages had %v moves (lasted: %v)", moves, lasted)
	}
}

func TestTheTemperatureTakesItsShareOfTheMoves(t *testing.T) {
	costs := []float64{0.002, 3, 70, 5e9}
	temperature := solve.Temperature(costs, 0.4)
	taken := 0.0
	for _, cost := range costs {
		taken += math.Exp(-cost/temperature) / float64(len(costs))
	}
	if !testutil.Near(taken, 0.4) {
		t.Errorf("at %v a share of %v is taken", temperature, taken)
	}
}
