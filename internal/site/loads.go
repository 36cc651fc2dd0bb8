package site

import (
	"cmp"
	"maps"
	"slices"

	"github.com/cellwright/cellwright/internal/plant"
)

// Stretch is a straight piece of floor with the trips that pass along it in a period, both ways together.
// From is its end to the west or the south.
type Stretch struct {
	From, To Point
	Trips    float64
}

// Stretches lays the paths of some links over each other. Where paths share a line, their trips add up.
func (plan *Plan) Stretches(links []Link) []Stretch { return overlay(links, plan.Path) }

// CentredStretches is [Plan.Stretches] for a picture. A path keeps to the near edge of an aisle,
// but here it is moved to the middle, so that all that uses the aisle adds up to one band.
func (plan *Plan) CentredStretches(links []Link) []Stretch {
	aisles := plan.Building.Rects(plant.Aisle)
	return overlay(links, func(link Link) Path {
		var centred Path
		for _, p := range plan.Path(link) {
			if centred == nil {
				centred = Path{onCentreLines(p, aisles)}
			}
			centred = centred.onTo(onCentreLines(p, aisles))
		}
		return centred
	})
}

func onCentreLines(p Point, aisles []Rect) Point {
	centred := p
	for _, aisle := range aisles {
		switch {
		case !aisle.Contains(Between(p, p)):
		case aisle.DY() > aisle.DX():
			centred.X = aisle.Centre().X
		default:
			centred.Y = aisle.Centre().Y
		}
	}
	return centred
}

func overlay(links []Link, pathOf func(Link) Path) []Stretch {
	tallies := map[line]tally{}
	for _, link := range links {
		path := pathOf(link)
		for i := 1; i < len(path); i++ {
			on, from, to := legOf(path[i-1], path[i])
			tallies[on] = tallies[on].add(from, to, link.Trips)
		}
	}
	var stretches []Stretch
	for _, on := range slices.SortedFunc(maps.Keys(tallies), line.compare) {
		stretches = append(stretches, tallies[on].stretches(on)...)
	}
	return stretches
}

// AisleLoad is the traffic along one aisle.
type AisleLoad struct {
	Aisle plant.Feature
	// Stretches follow its centre line. Traffic that only crosses the aisle is not in them.
	Stretches []Stretch
	// Peak is the most trips that pass any one point, and Metres the sum of trips × distance along it.
	Peak, Metres float64
}

// AisleLoads returns the load of each aisle, in the order of the site table.
func (plan *Plan) AisleLoads() []AisleLoad {
	stretches := plan.Stretches(plan.Links)
	var loads []AisleLoad
	for _, f := range plan.Building.Features {
		if f.Kind == plant.Aisle {
			loads = append(loads, loadOf(f, stretches))
		}
	}
	return loads
}

func loadOf(aisle plant.Feature, stretches []Stretch) AisleLoad {
	r := RectOf(aisle)
	centreLine := line{alongY: false, at: r.Centre().Y}
	if r.DY() > r.DX() {
		centreLine = line{alongY: true, at: r.Centre().X}
	}
	var trips tally
	for _, stretch := range stretches {
		touches := r.Clearance(Between(stretch.From, stretch.To)) <= Tolerance
		on, from, to := legOf(r.Nearest(stretch.From), r.Nearest(stretch.To))
		if touches && on.alongY == centreLine.alongY && to > from {
			trips = trips.add(from, to, stretch.Trips)
		}
	}
	load := AisleLoad{Aisle: aisle, Stretches: trips.stretches(centreLine)}
	for _, stretch := range load.Stretches {
		load.Peak = max(load.Peak, stretch.Trips)
		load.Metres += stretch.Trips * Manhattan(stretch.From, stretch.To)
	}
	return load
}

// line runs along x at some y, or along y at some x.
type line struct {
	alongY bool
	at     float64
}

func (l line) compare(other line) int {
	switch {
	case l.alongY == other.alongY:
		return cmp.Compare(l.at, other.at)
	case l.alongY:
		return 1
	default:
		return -1
	}
}

func (l line) point(along float64) Point {
	if l.alongY {
		return Point{X: l.at, Y: along}
	}
	return Point{X: along, Y: l.at}
}

// legOf returns the line through two points, and where they are along it.
func legOf(a, b Point) (on line, from, to float64) {
	if a.X == b.X {
		return line{alongY: true, at: a.X}, min(a.Y, b.Y), max(a.Y, b.Y)
	}
	return line{alongY: false, at: a.Y}, min(a.X, b.X), max(a.X, b.X)
}

// tally holds, for the places along a line where paths join or leave it, what they change.
type tally map[float64]change

type change struct {
	trips float64
	paths int // tells an empty stretch from one whose trips fail to cancel by a rounding
}

func (t tally) add(from, to, trips float64) tally {
	if t == nil {
		t = tally{}
	}
	t[from] = change{trips: t[from].trips + trips, paths: t[from].paths + 1}
	t[to] = change{trips: t[to].trips - trips, paths: t[to].paths - 1}
	return t
}

func (t tally) stretches(on line) []Stretch {
	var stretches []Stretch
	var passing change
	places := slices.Sorted(maps.Keys(t))
	for i, place := range places {
		passing.trips += t[place].trips
		passing.paths += t[place].paths
		if passing.paths == 0 {
			passing.trips = 0
			continue
		}
		stretches = append(stretches, Stretch{From: on.point(place), To: on.point(places[i+1]), Trips: passing.trips})
	}
	return stretches
}
