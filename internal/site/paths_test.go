package site_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/site"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

// The random sites have their corners on whole metres, and the plain search steps by a half.
const (
	siteLength = 14
	siteWidth  = 10
	step       = 0.5
)

// area tells whether the middle of a small square is open.
type area func(site.Point) bool

func covered(features []plant.Feature, kind string, p site.Point) bool {
	return slices.ContainsFunc(features, func(f plant.Feature) bool {
		return f.Kind == kind && f.X1 < p.X && p.X < f.X2 && f.Y1 < p.Y && p.Y < f.Y2
	})
}

func openFloor(features []plant.Feature) area {
	return func(p site.Point) bool { return covered(features, plant.Floor, p) && !covered(features, plant.Wall, p) }
}

func openAisles(features []plant.Feature) area {
	return func(p site.Point) bool { return openFloor(features)(p) && covered(features, plant.Aisle, p) }
}

func (a area) quarter(p site.Point, east, north float64) bool {
	return a(site.Point{X: p.X + east*step/2, Y: p.Y + north*step/2})
}

// holds reports whether a point touches an open square, other than two that meet by their corners.
func (a area) holds(p site.Point) bool {
	rising := []bool{a.quarter(p, 1, 1), a.quarter(p, -1, -1)}
	falling := []bool{a.quarter(p, -1, 1), a.quarter(p, 1, -1)}
	isPinch := rising[0] == rising[1] && falling[0] == falling[1] && rising[0] != falling[0]
	return !isPinch && (slices.Contains(rising, true) || slices.Contains(falling, true))
}

// allows reports whether a step from a point runs along an open square.
func (a area) allows(p site.Point, east, north float64) bool {
	return a.quarter(p, east+north, north+east) || a.quarter(p, east-north, north-east)
}

// search is a breadth-first search over all points of the fine grid. A path may start or end at a pinch, but not pass one.
func (a area) search(from site.Point) map[site.Point]float64 {
	distances := map[site.Point]float64{from: 0}
	for queue := []site.Point{from}; len(queue) > 0; queue = queue[1:] {
		at := queue[0]
		for _, way := range [][2]float64{{1, 0}, {-1, 0}, {0, 1}, {0, -1}} {
			next := site.Point{X: at.X + way[0]*step, Y: at.Y + way[1]*step}
			if _, seen := distances[next]; !seen && a.allows(at, way[0], way[1]) && a.holds(next) {
				distances[next] = distances[at] + step
				queue = append(queue, next)
			}
		}
	}
	return distances
}

func lookUp(distances map[site.Point]float64, p site.Point) float64 {
	if distance, reached := distances[p]; reached {
		return distance
	}
	return math.Inf(1)
}

// gates returns the points of an aisle that are nearest, given the distances from some point.
func gates(aisles area, distances map[site.Point]float64) (nearest []site.Point, depth float64) {
	depth = math.Inf(1)
	for p, distance := range distances {
		if distance > depth || !aisles.holds(p) {
			continue
		}
		if distance < depth {
			nearest = nil
		}
		depth = distance
		nearest = append(nearest, p)
	}
	return nearest, depth
}

func plainByAisle(features []plant.Feature, from, to site.Point) float64 {
	floor := openFloor(features)
	aisles := openAisles(features)
	fromStart := floor.search(from)
	entries, entryDepth := gates(aisles, fromStart)
	exits, exitDepth := gates(aisles, floor.search(to))
	if len(entries) == 0 || len(exits) == 0 {
		return lookUp(fromStart, to)
	}
	between := math.Inf(1)
	for _, entry := range entries {
		for _, exit := range exits {
			way := lookUp(aisles.search(entry), exit)
			if math.IsInf(way, 1) {
				way = lookUp(floor.search(entry), exit)
			}
			between = min(between, way)
		}
	}
	return entryDepth + between + exitDepth
}

// hasAislePinch reports whether two aisles meet by their corners on the open floor, where the plain search has no gate.
func hasAislePinch(features []plant.Feature) bool {
	aisles := openAisles(features)
	for x := range siteLength {
		for y := range siteWidth {
			p := site.Point{X: float64(x), Y: float64(y)}
			if !aisles.holds(p) && (aisles.quarter(p, 1, 1) || aisles.quarter(p, 1, -1)) {
				return true
			}
		}
	}
	return false
}

func anyPointOn(rng *rand.Rand, floor area) site.Point {
	for {
		p := site.Point{X: step * float64(rng.IntN(2*siteLength+1)), Y: step * float64(rng.IntN(2*siteWidth+1))}
		if floor.holds(p) {
			return p
		}
	}
}

// turnsBack reports whether a path turns at a pinch, where its i-th leg starts, and stays by one open square.
func turnsBack(floor area, path site.Path, i int, at site.Point) bool {
	if i < 2 || at != path[i-1] {
		return false
	}
	east := math.Copysign(1, path[i-2].X+path[i].X-2*at.X)
	north := math.Copysign(1, path[i-2].Y+path[i].Y-2*at.Y)
	return floor.quarter(at, east, north)
}

func checkPath(t *testing.T, floor area, path site.Path, from, to site.Point, length float64) {
	t.Helper()
	if math.IsInf(length, 1) {
		if path != nil {
			t.Fatalf("there is no way from %v to %v, yet a path %v", from, to, path)
		}
		return
	}
	if path[0] != from || path[len(path)-1] != to || !testutil.Near(path.Length(), length) {
		t.Fatalf("the path %v should lead from %v to %v in %v m", path, from, to, length)
	}
	for i := 1; i < len(path); i++ {
		steps := site.Manhattan(path[i-1], path[i]) / step
		east := (path[i].X - path[i-1].X) / step / steps
		north := (path[i].Y - path[i-1].Y) / step / steps
		for at := path[i-1]; at != path[i]; at = (site.Point{X: at.X + east*step, Y: at.Y + north*step}) {
			if east*north != 0 || !floor.allows(at, east, north) || !floor.holds(at) && !turnsBack(floor, path, i, at) {
				t.Fatalf("the path %v leaves the open floor at %v", path, at)
			}
		}
	}
}

func TestPathsEqualAPlainSearchOnAFineGrid(t *testing.T) {
	detours, sealed := 0, 0
	for seed := range uint64(testutil.Cases(120)) {
		rng := rand.New(rand.NewPCG(seed, 0))
		features := plants.Site(rng, siteLength, siteWidth)
		building, err := site.New(features)
		testutil.Must(t, err)
		floor := openFloor(features)
		for range 4 {
			from := anyPointOn(rng, floor)
			to := anyPointOn(rng, floor)
			a := building.Stand(from)
			b := building.Stand(to)

			direct := lookUp(floor.search(from), to)
			if got := building.Direct(&a, &b); got != direct {
				t.Fatalf("seed %d: from %v to %v is %v m, and not %v", seed, from, to, direct, got)
			}
			checkPath(t, floor, building.Path(&a, &b, false), from, to, direct)

			byAisle := building.ByAisle(&a, &b)
			checkPath(t, floor, building.Path(&a, &b, true), from, to, byAisle)
			if want := plainByAisle(features, from, to); byAisle != want && !hasAislePinch(features) {
				t.Fatalf("seed %d: from %v to %v by the aisles is %v m, and not %v", seed, from, to, want, byAisle)
			}
			if math.IsInf(direct, 1) {
				sealed++
			} else if direct > site.Manhattan(from, to) {
				detours++
			}
		}
	}
	if detours < 20 || sealed < 5 {
		t.Errorf("only %d detours and %d sealed rooms were tried", detours, sealed)
	}
}

func feature(kind, name string, x1, y1, x2, y2 float64) plant.Feature {
	return plant.Feature{Kind: kind, Name: name, X1: x1, Y1: y1, X2: x2, Y2: y2}
}

func TestAPointOffTheFloorIsReachedFromTheNearestOnIt(t *testing.T) {
	building, err := site.New([]plant.Feature{feature(plant.Floor, "", 0, 0, 10, 10), feature(plant.Wall, "", 4, 4, 6, 7)})
	testutil.Must(t, err)
	outside := building.Stand(site.Point{X: -2, Y: 5})
	inWall := building.Stand(site.Point{X: 5.5, Y: 5})
	// 2 m to the building, 6 m along x with 2 m around the wall, and 0.5 m into it.
	if got := building.Direct(&outside, &inWall); got != 10.5 || building.Path(&outside, &inWall, false).Length() != 10.5 {
		t.Errorf("the way is 10.5 m, and not %v", got)
	}
}

func TestBadSitesAreRefused(t *testing.T) {
	hall := feature(plant.Floor, "Hall", 0, 0, 500, 500)
	_, err := site.New([]plant.Feature{hall, feature(plant.Wall, "Partition", 5, 0, 5, 10)})
	testutil.WantError(t, err, `the wall "Partition" has no area`, "thickness")

	_, err = site.New([]plant.Feature{hall, feature(plant.Wall, "Outline", 0, 0, 500, 500)})
	testutil.WantError(t, err, "walls cover the whole floor")

	crowded := []plant.Feature{hall}
	for i := range 1500 {
		at := float64(i) / 4
		crowded = append(crowded, feature(plant.Wall, "", at, at, at+0.1, at+0.1))
	}
	_, err = site.New(crowded)
	testutil.WantError(t, err, "more detail")

	_, err = site.Of(&plant.Plant{}, map[string]string{site.WidthFlag: "10"})
	testutil.WantError(t, err, "no site table", "--floor-length")
}
