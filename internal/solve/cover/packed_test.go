package cover

import (
	"math/rand/v2"
	"reflect"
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
	for place, want := range cells {
		if got := store.at(place, nil); !reflect.DeepEqual(got, want) {
			t.Fatalf("at %d: %v, want %v", place, got, want)
		}
	}
}
