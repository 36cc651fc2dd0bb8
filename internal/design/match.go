package design

import (
	"maps"
	"math"
	"slices"
)

// Match pairs the cells of two partitions so that the fewest machines move, and
// then so that the most names stay. For each cell of after it gives the index of its cell in before, or -1 for a
// new cell. moved counts the machines in cells of both designs that leave theirs.
func Match(before, after Design) (match []int, moved int) {
	was := before.MachineCells()
	overlap := make([]map[int]int, len(after.Cells))
	for i, cell := range after.Cells {
		overlap[i] = map[int]int{}
		for _, machine := range cell.Machines {
			if j, known := was[machine]; known {
				overlap[i][j]++
				moved++
			}
		}
	}
	weight := make([]map[int]int, len(overlap))
	for i, shared := range overlap {
		weight[i] = map[int]int{}
		for j, machines := range shared {
			if weight[i][j] = machines * (len(overlap) + 1); before.Cells[j].Name == after.Cells[i].Name {
				weight[i][j]++
			}
		}
	}
	match = heaviestMatching(weight, len(before.Cells))
	for i, j := range match {
		moved -= overlap[i][j]
	}
	return match, moved
}

// heaviestMatching is the Hungarian method on a sparse table of weights, by
// shortest augmenting paths. Row i may also take the private column columns+i,
// at no gain, which stands for staying unmatched.
func heaviestMatching(weight []map[int]int, columns int) []int {
	match := make([]int, len(weight))
	rowPrice := make([]int, len(weight))
	columnPrice := make([]int, columns+len(weight))
	owner := slices.Repeat([]int{-1}, len(columnPrice))
	for start := range weight {
		distance, via, settled := map[int]int{}, map[int]int{}, map[int]bool{}
		row, column, reach := start, -1, 0
		for row >= 0 {
			for _, j := range append(slices.Collect(maps.Keys(weight[row])), columns+row) {
				d := reach - weight[row][j] - rowPrice[row] - columnPrice[j]
				if old, seen := distance[j]; !settled[j] && (!seen || d < old) {
					distance[j], via[j] = d, row
				}
			}
			reach = math.MaxInt
			for j, d := range distance {
				if !settled[j] && (d < reach || d == reach && j < column) {
					column, reach = j, d
				}
			}
			settled[column], row = true, owner[column]
		}
		rowPrice[start] += reach
		for j := range settled {
			if owner[j] >= 0 {
				rowPrice[owner[j]] += reach - distance[j]
				columnPrice[j] -= reach - distance[j]
			}
		}
		for row != start {
			row = via[column]
			owner[column] = row
			match[row], column = column, match[row]
		}
	}
	for i, j := range match {
		if j >= columns {
			match[i] = -1
		}
	}
	return match
}

// NameCells names the cells of d that have no name. A cell takes the name of its
// match in the reference design if that is free, and otherwise the first of A, B,
// … Z, AA, AB, … that neither design uses. The reference may be empty.
func NameCells(d, reference Design) {
	taken := map[string]bool{}
	for _, cell := range d.Cells {
		taken[cell.Name] = true
	}
	match, _ := Match(reference, d)
	for i, j := range match {
		if d.Cells[i].Name == "" && j >= 0 && !taken[reference.Cells[j].Name] {
			d.Cells[i].Name = reference.Cells[j].Name
			taken[d.Cells[i].Name] = true
		}
	}
	for _, cell := range reference.Cells {
		taken[cell.Name] = true
	}
	for i, next := 0, 0; i < len(d.Cells); i++ {
		for ; d.Cells[i].Name == ""; next++ {
			if name := letters(next); !taken[name] {
				d.Cells[i].Name = name
			}
		}
	}
}

// letters counts as spreadsheets name their columns.
func letters(n int) string {
	last := string(rune('A' + n%26))
	if n < 26 {
		return last
	}
	return letters(n/26-1) + last
}
