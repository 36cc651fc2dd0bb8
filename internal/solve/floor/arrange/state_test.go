package arrange

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/cellwright/cellwright/internal/site"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

// randomModel has two machines of each type, with homes that may be anywhere in the largest room.
func randomModel(t *testing.T, rng *rand.Rand) *Model {
	const length, width, types = 30, 20, 6
	features := plants.Site(rng, length, width)
	if rng.IntN(4) == 0 {
		features = features[:1]
	}
	building, err := site.New(features)
	testutil.Must(t, err)
	room := 0
	for k, other := range building.Rooms() {
		if other.Area > building.Rooms()[room].Area {
			room = k
		}
	}
	anyStand := func() site.Stand {
		for {
			point := site.Point{X: float64(rng.IntN(10*length)) / 10, Y: float64(rng.IntN(10*width)) / 10}
			if stand := building.Stand(point); building.RoomOf(&stand) == room && building.Bounds.Nearest(point) == point {
				return stand
			}
		}
	}
	m := &Model{
		Building: building, Obstacles: building.Obstacles(room), Gap: float64(rng.IntN(3)) / 2,
		Cells: 3 * rng.IntN(2), Docks: []site.Stand{anyStand()},
		OutlayWeight: 1, MostMoves: math.Inf(1), Budget: math.Inf(1),
	}
	for k := range types {
		m.Types = append(m.Types, Type{Length: float64(10+rng.IntN(20)) / 10, Width: 1.5, RelocationCost: float64(rng.IntN(50)), Standing: 1})
		m.Homes = append(m.Homes, Home{Type: k, Centre: new(anyStand()).Centre(), Turned: rng.IntN(2) == 0, Cell: None})
	}
	for i := range 2 * types {
		m.Machines = append(m.Machines, Machine{Type: i / 2, Cell: i%(m.Cells+1) - 1, FixedAt: None})
	}
	for a := range int32(len(m.Machines)) {
		for b := a + 1; int(b) <= len(m.Machines); b++ {
			together := !m.isDock(b) && m.Machines[a].Cell != None && m.Machines[a].Cell == m.Machines[b].Cell
			if rng.IntN(2) == 0 {
				m.Links = append(m.Links, Link{A: a, B: b, Weight: float64(1 + rng.IntN(9)), ByAisle: !together})
			}
		}
	}
	m.Prepare()
	return m
}

// checkTotals adds everything up from the spots alone.
func checkTotals(t *testing.T, s *state) {
	t.Helper()
	var want totals
	stands := append(make([]site.Stand, len(s.spots)), s.Docks...)
	want.moves = len(s.Homes)
	for _, home := range s.Homes {
		want.outlay += s.Types[home.Type].RelocationCost
	}
	for i, spot := range s.spots {
		stands[i] = s.Building.Stand(spot.Centre)
		if spot.Home != None {
			want.moves--
			want.outlay -= s.typeOf(int32(i)).RelocationCost
		}
	}
	for _, link := range s.Links {
		measure := s.Building.Direct
		if link.ByAisle {
			measure = s.Building.ByAisle
		}
		if !s.isAbsent[link.A] && !s.isAbsent[link.B] {
			want.travel += link.Weight * measure(&stands[link.A], &stands[link.B])
		}
	}
	for cell := range int32(s.Cells) {
		want.untidiness += s.untidinessOf(cell)
	}
	got := s.totals
	if got.moves != want.moves || got.outlay != want.outlay || !testutil.Near(got.travel, want.travel) || !testutil.Near(got.untidiness, want.untidiness) {
		t.Fatalf("the running totals are %+v, and the full ones %+v", got, want)
	}
}

func checkNoOverlap(t *testing.T, s *state) {
	t.Helper()
	for i, a := range s.spots {
		if a.isPlaced() && a.Home == None && s.Building.Obstruction(a.box) != "" {
			t.Fatalf("machine %d %s", i, s.Building.Obstruction(a.box))
		}
		for j, b := range s.spots[:i] {
			if a.box.Clearance(b.box) < s.Gap-site.Tolerance && (a.Home == None || b.Home == None) {
				t.Fatalf("machines %d and %d are too close: %v and %v", i, j, a.box, b.box)
			}
		}
	}
}

func TestEveryMoveKeepsTheRulesAndTheTotals(t *testing.T) {
	taken := map[int]int{}
	for seed := range uint64(testutil.Cases(30)) {
		m := randomModel(t, rand.New(rand.NewPCG(seed, 0)))
		s := newState(m, solve.RNG(seed))
		starts := []func(){s.startAfresh, s.startPacked, s.stayPut}
		starts[seed%3]()
		kinds := m.kinds()
		for move := range 1000 {
			k := move % len(kinds)
			sketch := kinds[k].sketch
			if s.totals.absent > 0 && move%2 == 0 {
				sketch = (*state).admit
			}
			if _, isTaken := s.try(sketch, math.Inf(1)); isTaken {
				taken[k]++
			}
			checkTotals(t, s)
			checkNoOverlap(t, s)
		}
	}
	withAll := Model{Cells: 1, Homes: make([]Home, 1), OutlayWeight: 1}
	for k := range withAll.kinds() {
		if taken[k] < 10 {
			t.Errorf("moves of kind %d were taken only %d times", k, taken[k])
		}
	}
}
