package cover

import (
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
)

func TestPackedCellsComeBackWhole(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var store packedCells
	cells := map[uint32]Cell{}
	const count = 5000
	for range count {
		c := Cell{Value: rng.NormFloat64()}
		for item := rng.Int32N(3); len(c.Items) == 0 || rng.IntN(100) > 0; item += 1 + rng.Int32N(300) {
			c.Items = append(c.Items, item)
		}
		cells[store.add(c)] = c
	}
	if len(cells) != count || len(store.blocks) < 5 {
		t.Fatalf("%d places in %d blocks", len(cells), len(store.blocks))
	}
	if places := slices.Collect(store.places); !slices.Equal(places, slices.Sorted(maps.Keys(cells))) {
		t.Errorf("a walk through the blocks met %d places, and not those of the cells", len(places))
	}
	for place, want := range cells {
		if got := store.at(place, nil); !reflect.DeepEqual(got, want) {
			t.Fatalf("at %d: %v, want %v", place, got, want)
		}
	}
}
