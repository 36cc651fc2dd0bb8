package workload_test

import (
	"math"
	"testing"

	"github.com/cellwright/cellwright/internal/solve/workload"
)

func TestTheSearchTheEvaluatorAndTheModelNest(t *testing.T) {
	for _, count := range []int{1, 2, 3, 7, 40, 1000} {
		edge := float64(count) * (1 + workload.Overload)
		for step := -50; step <= 50; step++ {
			need := edge * (1 + float64(step)*math.Pow10(-13))
			if !workload.Fits(need, workload.Machines(need)) {
				t.Errorf("the evaluator refuses the %d machines that a search buys for %v", workload.Machines(need), need)
			}
			if workload.Fits(need, count) && workload.Relaxed(need) > float64(count) {
				t.Errorf("the model refuses %v on %d machines, which the evaluator accepts", need, count)
			}
		}
	}
}

func TestARoundedThirdBuysNoMachine(t *testing.T) {
	for _, c := range []struct {
		minutes, units float64
		want           int
	}{
		{6.666667, 9, 1},
		{6.666667, 90, 10},
		{1.666667, 36, 1},
		{6.67, 9, 2}, // which is truly more than an hour
		{0, 9, 1},
	} {
		if got := workload.Machines(c.minutes * c.units / 60); got != c.want {
			t.Errorf("%v units of %v minutes take %d machines of one hour, want %d", c.units, c.minutes, got, c.want)
		}
	}
}
