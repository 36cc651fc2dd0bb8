package review

import (
	"cmp"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
)

// Sprawl is a cell of a floor plan that is more a row of scattered machines than a place.
type Sprawl struct {
	Cell   string
	Length float64 // of the rectangle around its machines, in metres
	Hole   float64 // the longest stretch across it in which no machine stands
}

// longestHole is about the length of two machines with their gaps. Beyond that, parts are no longer passed on by hand.
const longestHole = 6.0

// Sprawls lists the cells with a long empty stretch, as they come about where moving their machines together would not pay.
func Sprawls(s *design.Solution) []Sprawl {
	alongX := map[string][]span{}
	alongY := map[string][]span{}
	for _, p := range s.Placements {
		alongX[p.Cell] = append(alongX[p.Cell], span{p.X - p.DX/2, p.X + p.DX/2})
		alongY[p.Cell] = append(alongY[p.Cell], span{p.Y - p.DY/2, p.Y + p.DY/2})
	}
	var sprawls []Sprawl
	for _, cell := range s.Cells {
		width, holeX := extentOf(alongX[cell.Name])
		depth, holeY := extentOf(alongY[cell.Name])
		if hole := max(holeX, holeY); hole > longestHole {
			sprawls = append(sprawls, Sprawl{Cell: cell.Name, Length: max(width, depth), Hole: hole})
		}
	}
	return sprawls
}

type span struct{ from, to float64 }

// extentOf measures how far some spans reach, and the longest stretch between that none covers.
func extentOf(spans []span) (length, hole float64) {
	if len(spans) == 0 {
		return 0, 0
	}
	slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.from, b.from) })
	covered := spans[0].to
	for _, s := range spans[1:] {
		hole = max(hole, s.from-covered)
		covered = max(covered, s.to)
	}
	return covered - spans[0].from, hole
}
