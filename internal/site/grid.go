package site

import (
	"slices"
	"sort"
)

// grid cuts the plane along every edge of some rectangles, so that each tile is wholly open or wholly shut.
// Tile (column, row) lies between the lines xs[column] and xs[column+1], and ys[row] and ys[row+1].
type grid struct {
	xs, ys        lines
	columns, rows int
	open          []bool
	// shutBefore counts, for each crossing of two lines, the shut tiles to its south-west.
	shutBefore []int32
}

// lines are rising coordinates, more than [Tolerance] apart.
type lines []float64

func linesOf(rects []Rect) (xs, ys lines) {
	for _, r := range rects {
		xs = append(xs, r.X1, r.X2)
		ys = append(ys, r.Y1, r.Y2)
	}
	return xs.distinct(), ys.distinct()
}

func (l lines) distinct() lines {
	slices.Sort(l)
	var kept lines
	for _, at := range l {
		if len(kept) == 0 || at > kept[len(kept)-1]+Tolerance {
			kept = append(kept, at)
		}
	}
	return kept
}

// bracket returns the last line at or before a coordinate, and the first at or after it. They are
// one line if the coordinate is on it, and may be −1 or len(l).
func (l lines) bracket(at float64) (before, after int) {
	after = sort.SearchFloat64s(l, at-Tolerance)
	if after < len(l) && l[after] <= at+Tolerance {
		return after, after
	}
	return after - 1, after
}

// newGrid opens what is in some of the open rectangles and in none of the shut ones.
func newGrid(open, shut []Rect) *grid {
	g := &grid{}
	g.xs, g.ys = linesOf(slices.Concat(open, shut))
	g.columns = max(0, len(g.xs)-1)
	g.rows = max(0, len(g.ys)-1)
	g.open = make([]bool, g.columns*g.rows)
	g.shutBefore = make([]int32, (g.columns+1)*(g.rows+1))
	opened := g.cover(open)
	closed := g.cover(shut)
	for row := range g.rows {
		shutInRow := int32(0)
		for column := range g.columns {
			crossing := g.crossing(column, row)
			if opened[crossing] > 0 && closed[crossing] == 0 {
				g.open[g.tile(column, row)] = true
			} else {
				shutInRow++
			}
			g.shutBefore[g.crossing(column+1, row+1)] = g.shutBefore[g.crossing(column+1, row)] + shutInRow
		}
	}
	return g
}

func (g *grid) tile(column, row int) int     { return row*g.columns + column }
func (g *grid) crossing(column, row int) int { return row*(g.columns+1) + column }

// cover counts the rectangles over each tile, at the index of the tile's south-west crossing.
// It marks their corners and then takes running sums, so a large rectangle costs no more than a small one.
func (g *grid) cover(rects []Rect) []int32 {
	count := make([]int32, len(g.shutBefore))
	for _, r := range rects {
		west, _ := g.xs.bracket(r.X1)
		east, _ := g.xs.bracket(r.X2)
		south, _ := g.ys.bracket(r.Y1)
		north, _ := g.ys.bracket(r.Y2)
		count[g.crossing(west, south)]++
		count[g.crossing(east, south)]--
		count[g.crossing(west, north)]--
		count[g.crossing(east, north)]++
	}
	for row := range g.rows {
		inRow := int32(0)
		for column := range g.columns {
			inRow += count[g.crossing(column, row)]
			count[g.crossing(column, row)] = inRow
			if row > 0 {
				count[g.crossing(column, row)] += count[g.crossing(column, row-1)]
			}
		}
	}
	return count
}

func (g *grid) isOpen(column, row int) bool {
	return column >= 0 && column < g.columns && row >= 0 && row < g.rows && g.open[g.tile(column, row)]
}

// isClear reports whether the rectangle between four lines is open. One that has
// no width is clear if the tiles along either of its sides are.
func (g *grid) isClear(west, south, east, north int) bool {
	switch {
	case west == east:
		return g.isClear(west-1, south, east, north) || g.isClear(west, south, east+1, north)
	case south == north:
		return g.isClear(west, south-1, east, north) || g.isClear(west, south, east, north+1)
	case west < 0 || south < 0 || east > g.columns || north > g.rows:
		return false
	}
	northern := g.shutBefore[g.crossing(east, north)] - g.shutBefore[g.crossing(west, north)]
	southern := g.shutBefore[g.crossing(east, south)] - g.shutBefore[g.crossing(west, south)]
	return northern == southern
}

// holds reports whether a rectangle, which may be a line or a point, is wholly open.
func (g *grid) holds(r Rect) bool {
	west, _ := g.xs.bracket(r.X1)
	_, east := g.xs.bracket(r.X2)
	south, _ := g.ys.bracket(r.Y1)
	_, north := g.ys.bracket(r.Y2)
	return g.isClear(west, south, east, north)
}

// openAround counts the open tiles at a crossing.
func (g *grid) openAround(column, row int) int {
	count := 0
	for c := column - 1; c <= column; c++ {
		for r := row - 1; r <= row; r++ {
			if g.isOpen(c, r) {
				count++
			}
		}
	}
	return count
}

// isPinch reports whether two open tiles meet at p by their corners alone. Nothing passes there.
func (g *grid) isPinch(p Point) bool {
	column, east := g.xs.bracket(p.X)
	row, north := g.ys.bracket(p.Y)
	onCrossing := column == east && row == north
	return onCrossing && g.openAround(column, row) == 2 && g.isOpen(column, row) == g.isOpen(column-1, row-1)
}

// merge covers the chosen tiles with rectangles: it joins them along each row, and then joins like runs of neighbouring rows.
func (g *grid) merge(chosen func(tile int) bool) []Rect {
	var rects []Rect
	latest := map[[2]int]int{} // for a run's first and last columns, its newest rectangle
	for row := range g.rows {
		for column := 0; column < g.columns; column++ {
			if !chosen(g.tile(column, row)) {
				continue
			}
			first := column
			for column+1 < g.columns && chosen(g.tile(column+1, row)) {
				column++
			}
			run := [2]int{first, column}
			if i, seen := latest[run]; seen && rects[i].Y2 == g.ys[row] {
				rects[i].Y2 = g.ys[row+1]
				continue
			}
			latest[run] = len(rects)
			rects = append(rects, Rect{X1: g.xs[first], Y1: g.ys[row], X2: g.xs[column+1], Y2: g.ys[row+1]})
		}
	}
	return rects
}

// rooms numbers the connected parts of the open tiles from 0. A shut tile gets −1.
func (g *grid) rooms() (roomOf []int32, count int) {
	roomOf = slices.Repeat([]int32{-1}, len(g.open))
	var stack []int
	enter := func(column, row int) {
		if g.isOpen(column, row) && roomOf[g.tile(column, row)] < 0 {
			roomOf[g.tile(column, row)] = int32(count)
			stack = append(stack, g.tile(column, row))
		}
	}
	for tile, open := range g.open {
		if !open || roomOf[tile] >= 0 {
			continue
		}
		enter(tile%g.columns, tile/g.columns)
		for len(stack) > 0 {
			column := stack[len(stack)-1] % g.columns
			row := stack[len(stack)-1] / g.columns
			stack = stack[:len(stack)-1]
			enter(column-1, row)
			enter(column+1, row)
			enter(column, row-1)
			enter(column, row+1)
		}
		count++
	}
	return roomOf, count
}
