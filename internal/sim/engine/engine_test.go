package engine

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/cellwright/cellwright/internal/sim/model"
)

func TestGammaHasItsMeanAndVariability(t *testing.T) {
	draws := make([]float64, 1<<19)
	for _, variability := range []float64{0.001, 0.05, 0.5, 1, 2, 5} {
		g := newGamma(variability)
		for i := range draws {
			draws[i] = g.quantile((float64(i) + 0.5) / float64(len(draws)))
		}
		mean, deviation := stat.MeanStdDev(draws, nil)
		if math.Abs(mean-1) > 0.0002 || math.Abs(deviation/variability-1) > 0.002 || !slices.IsSorted(draws) {
			t.Errorf("with a variability of %g, the mean is %.5f and the deviation %.5f", variability, mean, deviation)
		}
	}
}

// The mean time to the next event of a steady series with gaps of mean 1 is (1 + c²)/2.
func TestFirstOrderComesAsInASteadySeries(t *testing.T) {
	draws := make([]float64, 20_000)
	for _, variability := range []float64{0, 0.5, 1, 2} {
		g := newGamma(variability)
		for i := range draws {
			draws[i] = g.residual(stream(1).child(i))
		}
		want := (1 + variability*variability) / 2
		if mean := stat.Mean(draws, nil); math.Abs(mean/want-1) > 0.03 {
			t.Errorf("with a variability of %g, the mean is %.3f; want %.3f", variability, mean, want)
		}
	}
}

func TestCalendarKnowsItsEarliestTime(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	c := newCalendar(3)
	for round := range 5000 {
		if round%1000 == 999 {
			c.double()
		}
		time := 1000 * rng.Float64()
		if rng.IntN(3) == 0 {
			time = never
		}
		c.set(rng.IntN(c.slots()), time)
		if _, got := c.earliest(); got != slices.Min(c.times) {
			t.Fatalf("the earliest is %g; want %g", got, slices.Min(c.times))
		}
	}
}

func TestFloodIsStoppedAndPlaced(t *testing.T) {
	shop := &model.Shop{
		Assumptions: model.Assumptions{FamilySetup: 1},
		Stations:    []model.Station{{Count: 1}, {Count: 1}},
		Families:    []string{""},
		Parts:       []model.Part{{OrderRate: 1, Batches: 1, First: []model.Branch{{Share: 1}}}},
		Visits: []model.Visit{
			{RunHours: 0.5, Next: []model.Branch{{Visit: 1, Share: 1}}},
			{Step: 1, Station: 1, RunHours: 100},
		},
	}
	replication := New(shop).Start(1, 0)
	if _, err := replication.Advance(t.Context(), 10*MostLots); !errors.Is(err, ErrFlooded) || replication.LongestQueue() != 1 {
		t.Errorf("the error is %v, and the longest queue is at station %d", err, replication.LongestQueue())
	}
}
