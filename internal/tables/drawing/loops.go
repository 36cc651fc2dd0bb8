package drawing

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/site"
)

// widestJoint is the gap, in metres, across which two lines still meet.
const widestJoint = 1e-3

// joinLines replaces the lines and arcs of one layer that meet end to end in a loop by one outline. Where
// three or more ends meet, it is not clear what is inside, and the lines stay as they are.
func (s *survey) joinLines() {
	j := joints{index: map[square]int{}}
	ends := map[*shape][2]int{}
	seen := map[stroke]bool{}
	dropped := map[*shape]bool{}
	for _, sh := range s.shapes {
		if sh.closed {
			continue
		}
		first := j.at(sh.layer, sh.points[0])
		last := j.at(sh.layer, sh.points[len(sh.points)-1])
		drawn := stroke{low: min(first, last), high: max(first, last), bounds: sh.bounds}
		switch {
		case first == last && len(sh.points) > 3:
			sh.closed = true
			sh.points = sh.points[:len(sh.points)-1]
		case first == last || seen[drawn]: // a dot, or a line that was drawn twice
			dropped[sh] = true
		default:
			seen[drawn] = true
			ends[sh] = [2]int{first, last}
			j.lines[first] = append(j.lines[first], sh)
			j.lines[last] = append(j.lines[last], sh)
		}
	}
	for _, sh := range s.shapes {
		if _, unvisited := ends[sh]; unvisited {
			for _, absorbed := range j.closeLoop(sh, ends) {
				dropped[absorbed] = true
			}
		}
	}
	s.shapes = slices.DeleteFunc(s.shapes, func(sh *shape) bool { return dropped[sh] })
}

// stroke tells a line from those that are not on top of it.
type stroke struct {
	low, high int // joints
	bounds    site.Rect
}

// joints are the places where lines end.
type joints struct {
	index map[square]int
	lines [][]*shape
}

// square is one of a grid over a layer.
type square struct {
	layer string
	x, y  int64
}

// at returns the joint in a point's square or in one beside it, and makes one if there is none.
func (j *joints) at(layer string, p site.Point) int {
	own := square{layer: layer, x: int64(math.Round(p.X / widestJoint)), y: int64(math.Round(p.Y / widestJoint))}
	offsets := []int64{0, -1, 1}
	for _, dx := range offsets {
		for _, dy := range offsets {
			if joint, found := j.index[square{layer: layer, x: own.x + dx, y: own.y + dy}]; found {
				return joint
			}
		}
	}
	j.index[own] = len(j.lines)
	j.lines = append(j.lines, nil)
	return j.index[own]
}

// closeLoop follows the lines from one of them, and takes each out of ends. If they come round, the first
// becomes their outline, and it returns the others.
func (j *joints) closeLoop(start *shape, ends map[*shape][2]int) (absorbed []*shape) {
	home := ends[start][0]
	joint := ends[start][1]
	delete(ends, start)
	loop := *start
	loop.points = slices.Clone(start.points[:len(start.points)-1])
	for line := start; len(j.lines[joint]) == 2; {
		if joint == home {
			loop.closed = true
			loop.bounds = boundsOf(loop.points)
			*start = loop
			return absorbed
		}
		line, _ = findFirst(j.lines[joint], func(other *shape) bool { return other != line })
		next, unvisited := ends[line]
		if !unvisited {
			return nil
		}
		delete(ends, line)
		points := slices.Clone(line.points)
		if next[0] != joint {
			slices.Reverse(points)
			slices.Reverse(next[:])
		}
		joint = next[1]
		loop.points = append(loop.points, points[:len(points)-1]...)
		loop.curved = loop.curved || line.curved
		loop.width = max(loop.width, line.width)
		loop.insert = cmp.Or(loop.insert, line.insert)
		absorbed = append(absorbed, line)
	}
	return nil
}
