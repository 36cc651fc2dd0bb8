package plant_test

import (
	"slices"
	"testing"

	"github.com/cellwright/cellwright/internal/plant"
)

func TestNaturalOrder(t *testing.T) {
	want := []string{"007", "7", "10", "M", "M2", "M2a", "M10"}
	got := slices.Clone(want)
	slices.Reverse(got)
	slices.SortFunc(got, plant.CompareNames)
	if !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestTripsAndHours(t *testing.T) {
	part := plant.Part{Demand: plant.Some(101), TransferBatch: plant.Some(10), OrderSize: plant.Some(50.5), CostFactor: plant.Some(2)}
	if trips, weight, hours := part.Trips(), part.Weight(), part.Hours(60, 30); trips != 11 || weight != 22 || hours != 102 {
		t.Errorf("%v trips, weight %v, %v hours", trips, weight, hours)
	}
}
