package design

// The Hungarian method (Kuhn, 1955) finds the matching of greatest weight between rows and
// columns. Each row and column has a price, such that no edge has a negative reduced cost
//
//	−weight − rowPrice − columnPrice
//
// and matched edges have none. Rows join one at a time, each along the path of least reduced
// cost to a free column, which Dijkstra's algorithm finds. Row i may also take a private
// column, columns + i, at no gain, which stands for staying unmatched.

import (
	"cmp"
	"container/heap"
	"slices"
)

const unmatched = -1

// edge joins a row to a column.
type edge struct{ column, weight int }

type matching struct {
	edges                 [][]edge // of each row
	columns               int      // not counting the private ones
	columnOf, rowOf       []int
	rowPrice, columnPrice []int

	// The search from one row.
	paths   []path // the shortest found to each column
	nearest pathQueue
}

// path reaches a column from the row that is joining.
type path struct {
	column, distance int
	lastRow          int
	search           int  // the joining row, plus one; a path of an earlier search is void
	taken            bool // whether the column has a row
	settled          bool
}

// heaviestMatching returns each row's column, or -1.
func heaviestMatching(edges [][]edge, columns int) []int {
	rows := len(edges)
	m := matching{
		edges: edges, columns: columns,
		columnOf:    make([]int, rows),
		rowOf:       slices.Repeat([]int{unmatched}, columns+rows),
		rowPrice:    make([]int, rows),
		columnPrice: make([]int, columns+rows),
		paths:       make([]path, columns+rows),
	}
	for row := range rows {
		m.join(row)
	}
	for row, column := range m.columnOf {
		if column >= columns {
			m.columnOf[row] = unmatched
		}
	}
	return m.columnOf
}

func (m *matching) join(start int) {
	m.nearest = m.nearest[:0]
	m.extend(start, start, 0)
	var passed []path // to taken columns
	end := m.settleNearest()
	for end.taken {
		passed = append(passed, end)
		m.extend(start, m.rowOf[end.column], end.distance)
		end = m.settleNearest()
	}

	m.rowPrice[start] += end.distance
	for _, p := range passed {
		m.rowPrice[m.rowOf[p.column]] += end.distance - p.distance
		m.columnPrice[p.column] -= end.distance - p.distance
	}

	for column := end.column; ; {
		row := m.paths[column].lastRow
		vacated := m.columnOf[row]
		m.rowOf[column] = row
		m.columnOf[row] = column
		if row == start {
			return
		}
		column = vacated
	}
}

// extend tries each edge of a row that the search has reached.
func (m *matching) extend(start, row, distance int) {
	try := func(e edge) {
		longer := path{
			column: e.column, lastRow: row, search: start + 1, taken: m.rowOf[e.column] != unmatched,
			distance: distance - e.weight - m.rowPrice[row] - m.columnPrice[e.column],
		}
		known := m.paths[e.column]
		if known.search != longer.search || !known.settled && longer.distance < known.distance {
			m.paths[e.column] = longer
			heap.Push(&m.nearest, longer)
		}
	}
	for _, e := range m.edges[row] {
		try(e)
	}
	try(edge{column: m.columns + row})
}

func (m *matching) settleNearest() path {
	for {
		nearest := heap.Pop(&m.nearest).(path)
		if !m.paths[nearest.column].settled {
			m.paths[nearest.column].settled = true
			return nearest
		}
	}
}

// pathQueue is a heap. Ties are common, and a free column among them ends the search at once.
type pathQueue []path

func (q pathQueue) Less(i, j int) bool {
	a, b := q[i], q[j]
	if a.distance == b.distance && a.taken != b.taken {
		return b.taken
	}
	return cmp.Or(cmp.Compare(a.distance, b.distance), cmp.Compare(a.column, b.column)) < 0
}

func (q pathQueue) Len() int      { return len(q) }
func (q pathQueue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *pathQueue) Push(p any)   { *q = append(*q, p.(path)) }

func (q *pathQueue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
