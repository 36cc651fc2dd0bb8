package solve_test

import (
	"testing"

	"github.com/cellwright/cellwright/internal/solve"
)

func TestGrain(t *testing.T) {
	summed := 0.0
	for range 3001 {
		summed += 0.1
	}
	for _, c := range []struct {
		name   string
		values []float64
		want   float64
	}{
		{"whole numbers", []float64{6, 9, 0}, 3},
		{"a long sum of decimals", []float64{1, summed}, 0.1},
		{"a third", []float64{1, 1.0 / 3}, 0},
		{"five decimals", []float64{1, 0.00001}, 0},
		{"a small fraction of a huge number", []float64{1, 900_000_000_000.004}, 0},
		{"too many digits between the largest and the smallest", []float64{2e9, 0.001}, 0},
	} {
		if got := solve.Grain(c.values); got != c.want {
			t.Errorf("%s: the grain of %v is %v, want %v", c.name, c.values, got, c.want)
		}
	}
}
