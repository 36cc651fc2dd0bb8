package tables

// A grid has names down its side and across its top, and says something of each pair:
// a from-to chart, a REL chart, a machine-part matrix, or demand by scenario.

import (
	"slices"
	"strconv"
	"strings"

	"github.com/cellwright/cellwright/internal/tables/sheet"
	"github.com/cellwright/cellwright/internal/tables/value"
)

type grid struct {
	*frame
	label int         // the column that names the rows
	inner []int       // the columns of the pairs
	rows  []sheet.Row // without the totals

	totalColumns []int
	totalRows    []sheet.Row
}

// newGrid takes the columns from first on, and leaves out what is labelled as a total.
func (f *frame) newGrid(label, first int) grid {
	g := grid{frame: f, label: label}
	for column := first; column < len(f.headings); column++ {
		used := slices.ContainsFunc(f.sample(), func(row sheet.Row) bool { return row.Cell(column) != "" })
		switch text := f.head.Cell(column); {
		case totalLabel.MatchString(text):
			g.totalColumns = append(g.totalColumns, column)
		case text != "" || used:
			g.inner = append(g.inner, column)
		}
	}
	for i, row := range f.body {
		name, _ := row.First()
		isTotal := isLabelledTotal(row, []int{label}, i == len(f.body)-1) || i == len(f.body)-1 && totalLabel.MatchString(name)
		if isTotal {
			g.totalRows = append(g.totalRows, row)
		} else {
			g.rows = append(g.rows, row)
		}
	}
	return g
}

// margin is the first column that holds anything.
func (f *frame) margin() int {
	_, margin := f.head.First()
	for _, row := range f.sample() {
		if _, first := row.First(); margin < 0 || first < margin {
			margin = first
		}
	}
	return max(margin, 0)
}

// isAxisTitle reports whether a column holds one word for all the rows, such as From.
func (f *frame) isAxisTitle(column int) bool {
	cells := slices.DeleteFunc(f.values(column), totalLabel.MatchString)
	next := f.values(column + 1)
	return len(f.body) > 1 && distinct(cells) == 1 && len(next) > 1 && distinct(next) == len(next) && !isNumberLike(cells[0])
}

func (g grid) down() []string { return columnCells(g.rows, g.label) }

func (g grid) across() []string {
	names := make([]string, len(g.inner))
	for i, column := range g.inner {
		names[i] = g.head.Cell(column)
	}
	return names
}

// cells returns the inner cells of a row.
func (g grid) cells(row sheet.Row) []string {
	cells := make([]string, len(g.inner))
	for i, column := range g.inner {
		cells[i] = row.Cell(column)
	}
	return cells
}

// filled returns the inner cells of the first rows that say more than "nothing".
func (g grid) filled() []string {
	var cells []string
	for _, row := range g.rows[:min(len(g.rows), sheet.HeadRows)] {
		cells = append(cells, slices.DeleteFunc(g.cells(row), isNoTick)...)
	}
	return cells
}

// lastColumnIsSum reports whether each cell of the last column is the sum of its row.
func (g grid) lastColumnIsSum() bool {
	last := len(g.inner) - 1
	adds := false
	for _, row := range g.rows {
		cells := g.cells(row)
		if last < 2 || !isSumOf(cells[last], cells[:last]) && cells[last] != "" {
			return false
		}
		adds = adds || cells[last] != "" && len(slices.DeleteFunc(cells[:last], isNoTick)) > 1
	}
	return adds
}

// lastRowIsSum reports whether each cell of the last row is the sum of its column.
func (g grid) lastRowIsSum() bool {
	last := len(g.rows) - 1
	adds := false
	for _, column := range g.inner {
		cells := columnCells(g.rows, column)
		if last < 2 || !isSumOf(cells[last], cells[:last]) && cells[last] != "" {
			return false
		}
		adds = adds || cells[last] != "" && len(slices.DeleteFunc(cells[:last], isNoTick)) > 1
	}
	return adds
}

func (g *grid) dropLastColumn() {
	last := len(g.inner) - 1
	g.totalColumns = append(slices.Clone(g.totalColumns), g.inner[last])
	g.inner = g.inner[:last]
}

func (g *grid) dropLastRow() {
	last := len(g.rows) - 1
	g.totalRows = append(slices.Clone(g.totalRows), g.rows[last])
	g.rows = g.rows[:last]
}

// adopt makes the grid the frame's reading, and tells what was left out.
func (g grid) adopt() {
	for _, column := range g.totalColumns {
		g.note("column %q was left out as a total", g.frame.label(column))
	}
	for _, row := range g.totalRows {
		g.skip(row, "a total")
	}
	for _, column := range slices.Concat(g.inner, g.totalColumns, []int{g.label}) {
		g.roles[column] = gridRole
	}
	if g.label > 0 && g.isAxisTitle(g.label-1) {
		g.roles[g.label-1] = gridRole
	}
	g.body = g.rows
}

// columnNames reads the names of the inner columns, and refuses any that repeats.
func (g grid) columnNames() []string {
	var names []string
	seen := map[string]bool{}
	for _, column := range g.inner {
		name := g.requiredName(g.head, column)
		if seen[name] && name != "" {
			g.fault(g.head, column, "rename or remove one of them", "two columns have this heading")
		}
		seen[name] = true
		names = append(names, name)
	}
	return names
}

// names reads the names of the rows too.
func (g grid) names() (down, across []string) {
	across = g.columnNames()
	seen := map[string]bool{}
	for _, row := range g.body {
		name := g.requiredName(row, g.label)
		if seen[name] && name != "" {
			g.fault(row, g.label, "rename or remove one of them", "%s has two rows", name)
		}
		seen[name] = true
		down = append(down, name)
	}
	return down, across
}

// cornerTexts are the cells that may say what the rows are: the corner, and a title down the side.
func (g grid) cornerTexts() []string {
	texts := []string{g.head.Cell(g.label)}
	for column := g.label - 1; column >= 0; column-- {
		texts = append(texts, g.head.Cell(column))
		if g.isAxisTitle(column) {
			texts = append(texts, g.values(column)[0])
		}
	}
	if len(g.titles) > 0 {
		above := g.titles[len(g.titles)-1]
		if above.Filled() > 1 {
			texts = append(texts, above.Cells[:min(len(above.Cells), g.label+1)]...)
		}
	}
	return texts
}

// topTitle is the text that stands over the inner columns, if any.
func (g grid) topTitle() string {
	above := slices.Concat(g.titles, g.headRows[:max(0, len(g.headRows)-1)])
	if len(above) == 0 || len(g.inner) == 0 {
		return ""
	}
	cells := above[len(above)-1].Cells
	text, _ := sheet.Row{Cells: cells[min(len(cells), g.inner[0]):]}.First()
	return text
}

var (
	ticks   = []string{"1", "x", "✓", "✔", "√", "●", "•", "*", "y", "yes", "ja", "true", "1.0", "1,0", "1.00", "1,00"}
	noTicks = []string{"0", "", "-", "–", "—", ".", "n", "no", "nein", "false", "0.0", "0,0", "0.00", "0,00"}
)

func isTick(cell string) bool       { return slices.Contains(ticks, strings.ToLower(cell)) }
func isNoTick(cell string) bool     { return slices.Contains(noTicks, strings.ToLower(cell)) }
func isTickOrNone(cell string) bool { return isTick(cell) || isNoTick(cell) }

// isBareGrid reports whether a table with no headings is all numbers, and either square or of 0s and 1s.
func (f *frame) isBareGrid() bool {
	var cells []string
	for _, row := range f.sample() {
		cells = append(cells, row.Cells...)
	}
	isSquare := len(f.body) == len(f.headings) && share(cells, func(cell string) bool { return isNoTick(cell) || value.IsNumber(cell) }) == 1
	for i := 0; isSquare && i < len(f.body); i++ {
		isSquare = isNoTick(f.body[i].Cell(i))
	}
	return len(f.body) > 1 && len(f.headings) > 1 && (isSquare || share(cells, isTickOrNone) == 1)
}

func (f *frame) bareGridRivals() []Rival {
	var rivals []Rival
	if len(f.body) == len(f.headings) {
		rivals = append(rivals, Rival{Reading: "a from-to chart of machines M1, M2 and so on", Flags: []string{"--table", "flows"}})
	}
	if share(f.values(0), isTickOrNone) == 1 {
		rivals = append(rivals, Rival{Reading: "a matrix with a row for each machine", Flags: []string{"--table", "matrix"}})
	}
	return rivals
}

// nameBareGrid gives the rows of a bare grid the names M1, M2 and so on, and its columns those or P1, P2.
func (f *frame) nameBareGrid() {
	corner, prefix := "from", "M"
	if f.recipe.Table == "matrix" {
		corner, prefix = "machine", "P"
	}
	head := []string{corner}
	for column := range f.headings {
		head = append(head, prefix+strconv.Itoa(column+1))
	}
	f.head.Cells, f.headings = head, nil
	for _, text := range head {
		f.headings = append(f.headings, parseHeading(text))
	}
	for i, row := range f.body {
		f.body[i].Cells = append([]string{"M" + strconv.Itoa(i+1)}, row.Cells...)
	}
}
