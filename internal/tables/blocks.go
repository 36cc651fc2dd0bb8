package tables

// A sheet is not always one table under one row of headings. This file finds the
// tables on it: one below another, side by side, under titles, or with no headings.

import (
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/tables/sheet"
	"github.com/cellwright/cellwright/internal/tables/value"
)

// block is one table on a sheet. Its columns keep their places on the sheet.
type block struct {
	titles   []sheet.Row // above the headings
	headRows []sheet.Row // one or two, as they stand on the sheet
	head     sheet.Row   // those rows as one
	body     []sheet.Row
	notes    []string
	// assumed says what had to be assumed to make a table of these rows, if anything.
	assumed string
}

// blockFinder knows headings by the vocabulary, and by the names that flags give.
type blockFinder struct {
	named map[string]string // the field of each heading that a flag names
	known map[string]bool   // remembers the answers for the texts that were asked about
}

func newBlockFinder(recipes ...Recipe) *blockFinder {
	finder := &blockFinder{named: map[string]string{}, known: map[string]bool{}}
	for _, recipe := range recipes {
		if recipe.NoHeadings {
			continue
		}
		for _, name := range recipe.named() {
			finder.named[nameKey(name)] = "filter"
		}
		for field, name := range recipe.Map {
			finder.named[nameKey(name)] = field
		}
	}
	return finder
}

func nameKey(name string) string {
	if folded := value.Fold(name); folded != "" {
		return folded
	}
	return name
}

// isHeading reports whether a cell is known as a heading.
func (b *blockFinder) isHeading(cell string) bool {
	known, asked := b.known[cell]
	if !asked && cell != "" {
		numbered, _ := parseNumbered(cell)
		known = isKnownHeading(cell) || b.named[nameKey(cell)] != "" || numbered.field == "step" && numbered.number < 10
		b.known[cell] = known
	}
	return known
}

// countHeadings counts the different known headings in a row. Single letters count
// only where all else is known too, since A and B are more often machines.
func (b *blockFinder) countHeadings(row sheet.Row) int {
	seen := map[string]bool{}
	letters, unknown := 0, 0
	for _, cell := range row.Cells {
		switch {
		case cell == "" || seen[cell]:
		case !b.isHeading(cell):
			unknown++
		case isLetter(cell):
			letters++
		default:
			seen[cell] = true
		}
	}
	if unknown == 0 && len(seen) > 0 {
		return len(seen) + letters
	}
	return len(seen)
}

// find returns the tables on a sheet that has rows.
func (b *blockFinder) find(s sheet.Sheet) []block {
	if cards, found := b.joinCards(s); found {
		return []block{cards}
	}
	var blocks []block
	for _, rows := range b.cut(s.Rows) {
		blocks = append(blocks, b.splitSideways(b.headed(rows))...)
	}
	return blocks
}

// withoutHeadings takes every row of a sheet as data.
func withoutHeadings(s sheet.Sheet) block {
	width := 0
	for _, row := range s.Rows {
		width = max(width, len(row.Cells))
	}
	return block{head: sheet.Row{Cells: make([]string, width)}, body: s.Rows}
}

func afterGap(rows []sheet.Row, i int) bool { return i > 0 && rows[i].Number > rows[i-1].Number+1 }

// cut divides a sheet's rows where another table begins.
func (b *blockFinder) cut(rows []sheet.Row) [][]sheet.Row {
	// A sheet with more gaps than this has one between its parts, and is not examined at each.
	const mostGaps = 2000
	var pieces [][]sheet.Row
	start, headings, gaps := 0, -1, 0
	for i, row := range rows {
		if headings < 0 {
			if i < sheet.HeadRows && b.opensTable(rows, i) {
				headings = i
			}
			continue
		}
		top := topOfTitles(rows, i, headings)
		if top >= 0 {
			gaps++
		}
		opens := isAllHeadings(row) || top >= 0 && gaps < mostGaps && b.opensTable(rows, i)
		around := rows[max(0, headings-1):min(i, headings+2)]
		if !opens || slices.ContainsFunc(around, func(other sheet.Row) bool { return sameCells(row, other) }) {
			continue
		}
		if top < 0 {
			top = i
		}
		if slices.ContainsFunc(rows[headings+1:top], func(r sheet.Row) bool { return !isRule(r) }) {
			pieces = append(pieces, rows[start:top:top])
			start = top
		}
		headings = i
	}
	return append(pieces, rows[start:])
}

// topOfTitles returns the row after the gap that sets row i, with its titles, apart from
// the table above. It is -1 if there is no such gap.
func topOfTitles(rows []sheet.Row, i, headings int) int {
	const mostTitles = 3
	top := -1
	for j := i; j > headings && j >= i-mostTitles; j-- {
		if j < i && rows[j].Filled() > 1 {
			break
		}
		if afterGap(rows, j) {
			top = j
		}
	}
	return top
}

func sameCells(a, b sheet.Row) bool {
	for column := range max(len(a.Cells), len(b.Cells)) {
		if !strings.EqualFold(a.Cell(column), b.Cell(column)) {
			return false
		}
	}
	return true
}

// isAllHeadings is the quick test that every row must pass through: two or more plain headings, and nothing else.
func isAllHeadings(row sheet.Row) bool {
	if slices.ContainsFunc(row.Cells, func(cell string) bool { return cell != "" && (value.IsDigit(cell[len(cell)-1]) || cell[0] == '\'') }) {
		return false
	}
	fields := map[string]bool{}
	for _, cell := range row.Cells {
		field := meanings[value.Fold(cell)].field
		if cell != "" && field == "" {
			return false
		}
		if len(cell) > 1 {
			fields[field] = true
		}
	}
	return len(fields) >= 2
}

// opensTable reports whether a row is surely the headings of a table.
func (b *blockFinder) opensTable(rows []sheet.Row, i int) bool {
	row := rows[i]
	first, _ := row.First()
	if row.Filled() < 2 || strings.HasSuffix(first, ":") || looksLikeData(row) || i+1 == len(rows) {
		return false
	}
	if 2*rows[i+1].Filled() < min(row.Filled(), 4) && !isRule(rows[i+1]) {
		return false
	}
	if b.alternates(row) && rows[i+1].Filled() < row.Filled() {
		return false
	}
	known := b.countHeadings(row)
	isKeyed := b.isHeading(first) && !isLetter(first) && row.Filled() > 2
	return known >= 2 || isKeyed || mirrorColumn(row, untilGap(rows[i+1:])) >= 0
}

// alternates reports whether a row may be labels and their values, as in "Plant, 10, Material, all".
func (b *blockFinder) alternates(row sheet.Row) bool {
	for column, cell := range row.Cells {
		if cell != "" && b.isHeading(cell) != (column%2 == 0) {
			return false
		}
	}
	return row.Filled()%2 == 0
}

// untilGap returns the first rows of a table.
func untilGap(rows []sheet.Row) []sheet.Row {
	for i := range min(len(rows), sheet.HeadRows) {
		if afterGap(rows, i) {
			return rows[:i]
		}
	}
	return rows[:min(len(rows), sheet.HeadRows)]
}

// looksLikeData reports whether a row has numbers that cannot be headings. Those that
// can are years, and series that rise from 1 or more.
func looksLikeData(row sheet.Row) bool {
	var numbers []int
	for _, cell := range row.Cells {
		if yearText.MatchString(cell) || !value.IsNumber(cell) {
			continue
		}
		number := value.Whole(cell)
		if number == 0 || len(numbers) > 0 && number <= numbers[len(numbers)-1] {
			return true
		}
		numbers = append(numbers, number)
	}
	return len(numbers) == 1
}

// mostLabelColumns is how many columns may stand before the numbers of a chart: an axis title, a number and a name.
const mostLabelColumns = 3

// mirrorColumn returns the column whose cells repeat the headings, as in a from-to chart, or -1.
func mirrorColumn(head sheet.Row, body []sheet.Row) int {
	body = body[:min(len(body), sheet.HeadRows)]
	_, margin := head.First()
	if len(body) > 0 {
		_, bodyMargin := body[0].First()
		margin = min(margin, bodyMargin)
	}
	for column := max(margin, 0); column < min(margin+mostLabelColumns, len(head.Cells)); column++ {
		across := map[string]bool{}
		for _, cell := range head.Cells[column+1:] {
			across[nameKey(cell)] = cell != ""
		}
		matching := 0
		for _, row := range body {
			key := nameKey(row.Cell(column))
			if across[key] {
				matching++
			}
			delete(across, key)
		}
		if matching >= 2 && 2*matching > len(body) {
			return column
		}
	}
	return -1
}

// headed finds the headings among the first rows of a table.
func (b *blockFinder) headed(rows []sheet.Row) block {
	at := b.headingRow(rows)
	first, last := at, at
	head := rows[at]
	if joined, ok := b.joinHeadings(rows, at); ok {
		head, last = joined, at+1
	} else if joined, ok := b.joinHeadings(rows, at-1); ok && b.countHeadings(joined) > b.countHeadings(head) || ok && b.lendsUnit(rows[at-1]) {
		head, first = joined, at-1
	}
	if units := last + 1; last > at && units < len(rows) { // units below two rows of headings
		if joined, ok := b.joinHeadings([]sheet.Row{{Number: rows[last].Number, Cells: head.Cells}, rows[units]}, 0); ok {
			head, last = joined, units
		}
	}
	return block{titles: rows[:first], headRows: rows[first : last+1], head: head, body: rows[last+1:]}
}

// headingRow returns the index of the row with the most known headings. Failing those, it
// is the row that the first column repeats, or else the first with several cells.
func (b *blockFinder) headingRow(rows []sheet.Row) int {
	best := 0
	var bestFit []int
	for i, row := range rows[:min(len(rows), sheet.HeadRows)] {
		filled := row.Filled()
		aboveWider := i+1 < len(rows) && rows[i+1].Filled() > filled
		if isRule(row) || numbersNames(rows, i) || aboveWider && (filled == 1 || isAxisTitles(row)) {
			continue
		}
		known := b.countHeadings(row)
		belowAsWide := i > 0 && !afterGap(rows, i) && rows[i-1].Filled() >= filled && !isAxisTitles(rows[i-1])
		switch {
		case known > 1, known == 1 && headsNumberedMatrix(row):
		case looksLikeData(row):
			known = 0
		case !belowAsWide && mirrorColumn(row, untilGap(rows[i+1:])) >= 0:
			known = 1
		}
		fit := []int{known, min(filled, 2), 0}
		if known == filled {
			fit[2] = 1
		}
		if slices.Compare(fit, bestFit) > 0 {
			best, bestFit = i, fit
		}
		if best == i && known == filled && filled > 1 {
			break
		}
	}
	return best
}

// numbersNames reports whether a row counts the columns of a chart, whose names stand below it.
func numbersNames(rows []sheet.Row, i int) bool {
	_, first := rows[i].First()
	if i+1 == len(rows) || first == 0 || !counts(rows[i].Cells[first:]) {
		return false
	}
	name, below := rows[i+1].First()
	return below == first && !isNumberLike(name) && !isTickOrNone(name)
}

// headsNumberedMatrix reports whether a row is the word for machines or parts, and then different numbers in any order.
func headsNumberedMatrix(row sheet.Row) bool {
	corner, at := row.First()
	names := row.Cells[at+1:]
	return thingNamed(corner) != "" && share(names, value.IsWhole) == 1 && distinct(names) == len(names)
}

// isAxisTitles reports whether a row holds only the words From and To, as above a chart.
func isAxisTitles(row sheet.Row) bool {
	return !slices.ContainsFunc(row.Cells, func(cell string) bool { return cell != "" && direction(cell) == "" })
}

// splitSideways divides tables that stand side by side, with an empty column between them.
func (b *blockFinder) splitSideways(whole block) []block {
	sample := whole.body[:min(len(whole.body), sheet.HeadRows)]
	var bounds [][2]int // of each run of columns that are in use
	for column, text := range whole.head.Cells {
		used := text != "" || slices.ContainsFunc(sample, func(row sheet.Row) bool { return row.Cell(column) != "" })
		switch {
		case !used:
		case len(bounds) > 0 && bounds[len(bounds)-1][1] == column:
			bounds[len(bounds)-1][1]++
		default:
			bounds = append(bounds, [2]int{column, column + 1})
		}
	}
	isOwnTable := func(run [2]int) bool { return isTableByHeadings(whole.head.Cells[run[0]:run[1]]) }
	if len(bounds) < 2 || slices.ContainsFunc(bounds, func(run [2]int) bool { return !isOwnTable(run) }) {
		return []block{whole}
	}
	var blocks []block
	for _, run := range bounds {
		part := block{titles: whole.titles, head: only(whole.head, run)}
		part.headRows = []sheet.Row{part.head}
		for _, row := range whole.body {
			row = only(row, run)
			if row.Filled() > 0 {
				part.body = append(part.body, row)
			}
		}
		blocks = append(blocks, part)
	}
	return blocks
}

// only blanks the cells of a row that lie outside a run of columns.
func only(row sheet.Row, run [2]int) sheet.Row {
	cells := slices.Clone(row.Cells[:min(len(row.Cells), run[1])])
	clear(cells[:min(len(cells), run[0])])
	return sheet.Row{Number: row.Number, Cells: cells}
}

// isTableByHeadings reports whether some table reads at least two of these headings, and needs no others.
func isTableByHeadings(texts []string) bool {
	columns := map[string]int{}
	for column, text := range texts {
		if field := parseHeading(text).field; field != "" {
			columns[field] = column
		}
	}
	return slices.ContainsFunc(forms, func(f form) bool { return f.fits(columns) && len(f.reads(columns)) >= 2 })
}
