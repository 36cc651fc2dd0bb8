package drawing

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/site"
)

// An outline is cut into bands along x. Within a band, call touched the stretches of x over which some edge
// passes through it. Everything else is wholly inside or wholly outside, as the band's middle line is. So
//
//	inside − touched  ⊆  the outline  ⊆  inside ∪ touched.
//
// A band ends at every edge that runs along x, and an edge along y touches no width. So for an outline
// with square corners both sides are equal, and the rectangles are exact.

// These are in metres.
const (
	// stairHeight is that of a band where edges slant, unless that would make more than mostStairs.
	stairHeight = 0.5
	mostStairs  = 60
	// fineness is what the corners of an approximation are rounded to, on the safe side.
	fineness = 0.01
)

// span is a stretch of one axis.
type span struct{ low, high float64 }

// edges yields each side of a closed outline.
func edges(points []site.Point) func(yield func(from, to site.Point) bool) {
	return func(yield func(from, to site.Point) bool) {
		for i, from := range points {
			if !yield(from, points[(i+1)%len(points)]) {
				return
			}
		}
	}
}

func isSlanted(from, to site.Point) bool { return from.X != to.X && from.Y != to.Y }

// isSquare reports whether every edge runs along x or along y.
func isSquare(points []site.Point) bool {
	for from, to := range edges(points) {
		if isSlanted(from, to) {
			return false
		}
	}
	return true
}

// straighten makes edges square that miss it only by noise.
func straighten(points []site.Point) {
	for _, coordinate := range []func(*site.Point) *float64{
		func(p *site.Point) *float64 { return &p.X },
		func(p *site.Point) *float64 { return &p.Y },
	} {
		values := make([]*float64, len(points))
		for i := range points {
			values[i] = coordinate(&points[i])
		}
		slices.SortFunc(values, func(a, b *float64) int { return cmp.Compare(*a, *b) })
		for i := 1; i < len(values); i++ {
			if *values[i]-*values[i-1] <= noise {
				*values[i] = *values[i-1]
			}
		}
	}
}

// xAt is where an edge that does not run along x has some y.
func xAt(from, to site.Point, y float64) float64 {
	return from.X + (to.X-from.X)*(y-from.Y)/(to.Y-from.Y)
}

// insideAt returns the stretches of a line along x that are inside an outline.
func insideAt(points []site.Point, y float64) []span {
	var crossings []float64
	for from, to := range edges(points) {
		if (from.Y > y) != (to.Y > y) {
			crossings = append(crossings, xAt(from, to, y))
		}
	}
	slices.Sort(crossings)
	var inside []span
	for pair := range slices.Chunk(crossings, 2) {
		inside = append(inside, span{low: pair[0], high: pair[1]})
	}
	return inside
}

func isInside(points []site.Point, p site.Point) bool {
	return slices.ContainsFunc(insideAt(points, p.Y), func(s span) bool { return s.low <= p.X && p.X <= s.high })
}

func roundDown(x float64) float64 { return tidy(math.Floor((x+noise)/fineness) * fineness) }

func roundUp(x float64) float64 { return -roundDown(-x) + 0 }

func roundOutwards(r site.Rect) site.Rect {
	return site.Rect{X1: roundDown(r.X1), Y1: roundDown(r.Y1), X2: roundUp(r.X2), Y2: roundUp(r.Y2)}
}

// bandEnds returns the y at which the bands of an outline meet, in order.
func bandEnds(points []site.Point) []float64 {
	var ends []float64
	slanted := site.Nothing
	for from, to := range edges(points) {
		switch {
		case isSlanted(from, to):
			slanted = slanted.Union(site.Between(from, to))
		case from.Y == to.Y:
			ends = append(ends, from.Y)
		}
	}
	bounds := boundsOf(points)
	if !slices.Contains(ends, bounds.Y1) {
		ends = append(ends, roundDown(bounds.Y1))
	}
	if !slices.Contains(ends, bounds.Y2) {
		ends = append(ends, roundUp(bounds.Y2))
	}
	if slanted != site.Nothing {
		// Stairs at whole multiples of their height line up with those of other outlines.
		height := stairHeight * math.Ceil(slanted.DY()/stairHeight/mostStairs)
		for stair := math.Floor(slanted.Y1 / height); stair <= math.Ceil(slanted.Y2/height); stair++ {
			if y := stair * height; y > bounds.Y1+noise && y < bounds.Y2-noise {
				ends = append(ends, y)
			}
		}
	}
	slices.Sort(ends)
	return slices.Compact(ends)
}

// touchedIn returns the stretches of x over which slanted edges pass through a band, and the places of upright ones.
func touchedIn(points []site.Point, band span) []span {
	var touched []span
	for from, to := range edges(points) {
		low := max(band.low, min(from.Y, to.Y))
		high := min(band.high, max(from.Y, to.Y))
		switch {
		case low >= high:
		case from.X == to.X:
			touched = append(touched, span{low: from.X, high: from.X})
		default:
			a := xAt(from, to, low)
			b := xAt(from, to, high)
			touched = append(touched, span{low: roundDown(min(a, b)), high: roundUp(max(a, b))})
		}
	}
	return touched
}

// unite returns the stretches that some cover, in order.
func unite(spans []span) []span {
	slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.low, b.low) })
	var united []span
	for _, s := range spans {
		if last := len(united) - 1; last >= 0 && s.low <= united[last].high+noise {
			united[last].high = max(united[last].high, s.high)
		} else {
			united = append(united, s)
		}
	}
	return united
}

// without returns what is left of some stretches. Both lists are in order.
func without(spans, taken []span) []span {
	var left []span
	for _, s := range spans {
		for _, t := range taken {
			if t.high > s.low && t.low < s.high {
				left = append(left, span{low: s.low, high: t.low})
				s.low = t.high
			}
		}
		left = append(left, s)
	}
	return left
}

// cover returns rectangles that hold all of an outline, or if it is to shrink, that it holds all of. The
// outline may have another one as a hole.
func cover(points, hole []site.Point, shrink bool) []site.Rect {
	ends := bandEnds(points)
	if hole != nil {
		ends = append(ends, bandEnds(hole)...)
		slices.Sort(ends)
		ends = slices.Compact(ends)
	}
	var rects []site.Rect
	rising := map[span]int{} // the last rectangle over each stretch
	for i := 1; i < len(ends); i++ {
		band := span{low: ends[i-1], high: ends[i]}
		for _, s := range without(coverBand(points, band, shrink), coverBand(hole, band, !shrink)) {
			if k, found := rising[s]; found && rects[k].Y2 == band.low {
				rects[k].Y2 = band.high
				continue
			}
			rising[s] = len(rects)
			rects = append(rects, site.Rect{X1: s.low, Y1: band.low, X2: s.high, Y2: band.high})
		}
	}
	return slices.DeleteFunc(rects, func(r site.Rect) bool { return min(r.DX(), r.DY()) <= noise })
}

func coverBand(points []site.Point, band span, shrink bool) []span {
	inside := insideAt(points, (band.low+band.high)/2)
	touched := unite(touchedIn(points, band))
	if shrink {
		return slices.DeleteFunc(without(inside, touched), func(s span) bool { return s.high-s.low <= noise })
	}
	return unite(slices.Concat(inside, touched))
}

// coverLine returns rectangles that hold a line of some thickness. Along x and y they end where the line ends, so that a door keeps its width.
func coverLine(points []site.Point, closed bool, thickness float64) []site.Rect {
	if closed {
		points = append(slices.Clone(points), points[0])
	}
	var rects []site.Rect
	stair := site.Nothing
	endStair := func() {
		if stair != site.Nothing {
			rects = append(rects, roundOutwards(stair.Grow(thickness/2)))
		}
		stair = site.Nothing
	}
	for i := 1; i < len(points); i++ {
		from, to := points[i-1], points[i]
		if !isSlanted(from, to) && site.Manhattan(from, to) > thickness {
			endStair()
			rects = append(rects, straightWall(from, to, thickness, closed || i > 1, closed || i+1 < len(points)))
			continue
		}
		for _, piece := range pieces(from, to) {
			if grown := stair.Union(piece); min(grown.DX(), grown.DY()) > stairHeight {
				endStair()
			}
			stair = stair.Union(piece)
		}
	}
	endStair()
	return rects
}

// straightWall thickens a line along x or y, and lengthens it to fill the corner at each end that has one.
func straightWall(from, to site.Point, thickness float64, cornerAtStart, cornerAtEnd bool) site.Rect {
	half := thickness / 2
	r := site.Between(from, to)
	if from.X == to.X {
		r = site.Rect{X1: r.X1 - half, Y1: r.Y1, X2: r.X2 + half, Y2: r.Y2}
	} else {
		r = site.Rect{X1: r.X1, Y1: r.Y1 - half, X2: r.X2, Y2: r.Y2 + half}
	}
	if cornerAtStart {
		r = r.Union(site.Around(from, thickness, thickness))
	}
	if cornerAtEnd {
		r = r.Union(site.Around(to, thickness, thickness))
	}
	return site.Rect{X1: tidy(r.X1), Y1: tidy(r.Y1), X2: tidy(r.X2), Y2: tidy(r.Y2)}
}

// pieces returns the boxes around the parts of an edge, each of which is one stair high.
func pieces(from, to site.Point) []site.Rect {
	whole := site.Between(from, to)
	count := min(max(1, math.Ceil(min(whole.DX(), whole.DY())/stairHeight)), mostStairs)
	at := func(k float64) site.Point {
		return site.Point{X: from.X + (to.X-from.X)*k/count, Y: from.Y + (to.Y-from.Y)*k/count}
	}
	var boxes []site.Rect
	for k := 0.0; k < count; k++ {
		boxes = append(boxes, site.Between(at(k), at(k+1)))
	}
	return boxes
}
