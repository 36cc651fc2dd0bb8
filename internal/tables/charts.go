package tables

// A chart has the same machines down its side and across its top. Its cells are the trips
// from one to the other, or in a REL chart the grade of how near they should stand.

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables/sheet"
	"github.com/cellwright/cellwright/internal/tables/value"
)

// direction is "from" or "to" if a text has such a word, whichever comes first, and else empty.
// A word of one or two letters counts only alone, or with its opposite.
func direction(text string) string {
	if strings.HasPrefix(text, "'") {
		return ""
	}
	if before, _, pointsDown := strings.Cut(text, "↓"); pointsDown && len(wordsIn(before)) > 0 {
		all := wordsIn(before)
		return direction(all[len(all)-1]) // as in "To → From ↓"
	}
	all := wordsIn(text)
	switch value.Key(text) {
	case "fromto":
		all = []string{"from", "to"}
	case "tofrom":
		all = []string{"to", "from"}
	}
	from := slices.IndexFunc(all, func(word string) bool { return slices.Contains(fromWords, word) })
	to := slices.IndexFunc(all, func(word string) bool { return slices.Contains(toWords, word) })
	switch {
	case from >= 0 && to >= 0 && (from < to || strings.Contains(text, "\n")): // a split corner has To above From
		return "from"
	case from >= 0 && to >= 0:
		return "to"
	case from == 0 && (len(all[0]) > 2 || len(all) == 1 && len(all[0]) > 1):
		return "from"
	case to == 0 && (len(all[0]) > 2 || all[0] == "to"):
		return "to"
	default:
		return ""
	}
}

// chart is a grid whose axes have been matched.
type chart struct {
	grid
	rowsAre string // "from", "to", or empty if nothing says
	// rowOf gives, for each inner column, the row with the same machine, or -1.
	rowOf    []int
	mirrored bool // by their names, or by a column of numbers beside the names
	byPlace  bool // the first column is taken to be the first row's machine, and so on
	// namesAcross says that the names stand across the top, and only numbers down the side.
	namesAcross bool
}

func (f *frame) newChart() chart {
	key := mirrorColumn(f.head, f.body)
	mirrored := key >= 0
	if !mirrored {
		key = f.margin()
		if f.isAxisTitle(key) {
			key++
		}
	}
	label, first := f.chartLabels(key)
	c := chart{grid: f.newGrid(label, first), mirrored: mirrored}
	if len(c.rows) > 0 && c.rows[0].Filled() == 1 && direction(c.rows[0].Cell(label)) != "" {
		c.rowsAre = direction(c.rows[0].Cell(label)) // a title over the names, below the corner
		c.rows = c.rows[1:]
	}
	for _, text := range c.cornerTexts() {
		if c.rowsAre == "" {
			c.rowsAre = direction(text)
		}
	}
	switch top := direction(c.topTitle()); {
	case c.rowsAre != "":
	case top == "to":
		c.rowsAre = "from"
	case top == "from":
		c.rowsAre = "to"
	}
	if mirrored {
		c.inner = slices.DeleteFunc(c.inner, func(column int) bool {
			return isAmountHeading(f.headings[column]) && !slices.Contains(f.values(key), f.head.Cell(column))
		})
	}
	c.dropSums(key)
	c.matchAxes(key)
	return c
}

// chartLabels returns the column that names the rows, and the first column of the pairs.
// Where the key that the headings repeat is a number or a letter, the names stand beside it.
func (f *frame) chartLabels(key int) (label, first int) {
	isWordy := func(column int) bool {
		cells := f.values(column)
		return len(cells) > 1 && distinct(cells) == len(cells) &&
			share(cells, func(cell string) bool { return isNumberLike(cell) || len(cell) <= 1 || isGrade(cell) }) < 1-most
	}
	label, first = key, key+1
	isIndex := share(f.values(key), func(cell string) bool { return value.IsWhole(cell) || isLetter(cell) }) >= most
	if isWordy(key + 1) {
		first++
	}
	switch {
	case !isIndex || share(f.values(key), f.plant.isMachine) >= most:
	case isWordy(key + 1):
		label = key + 1
	case key > 0 && isWordy(key-1):
		label = key - 1
	}
	return label, first
}

// dropSums leaves out a last row and column that sum the others under any label, or none.
func (c *chart) dropSums(key int) {
	if len(c.rows) == 0 || len(c.inner) == 0 {
		return
	}
	lastDown, lastAcross := c.rows[len(c.rows)-1].Cell(key), c.head.Cell(c.inner[len(c.inner)-1])
	columnSums, rowSums := c.lastColumnIsSum(), c.lastRowIsSum()
	both := columnSums && rowSums
	dropsColumn := both || columnSums && (lastAcross == "" || c.mirrored && !slices.Contains(columnCells(c.rows, key), lastAcross))
	dropsRow := both || rowSums && (lastDown == "" || c.mirrored && !slices.Contains(c.across(), lastDown))
	if dropsColumn {
		c.dropLastColumn()
	}
	if dropsRow {
		c.dropLastRow()
	}
}

func (c *chart) matchAxes(key int) {
	exact, alike := map[string]int{}, map[string]int{}
	for i, row := range c.rows {
		exact[row.Cell(key)] = i
		alike[nameKey(row.Cell(key))] = i
	}
	shared := false
	for _, name := range c.across() {
		row, found := exact[name]
		if !found {
			row, found = alike[nameKey(name)]
		}
		if !found {
			row = -1
		}
		c.rowOf = append(c.rowOf, row)
		shared = shared || found
	}
	if shared || len(c.rows) != len(c.inner) || len(c.rows) < 2 {
		return
	}
	for i := range c.rowOf {
		c.rowOf[i] = i
	}
	c.byPlace = c.hasEmptyDiagonal()
	c.namesAcross = c.byPlace && counts(c.down()) && !counts(c.across())
	if !c.byPlace {
		c.rowOf = slices.Repeat([]int{-1}, len(c.inner))
	}
}

// counts reports whether names are 1, 2, 3 or A, B, C, and so on.
func counts(names []string) bool {
	for i, name := range names {
		if value.Whole(name) != i+1 && name != string(rune('A'+i)) {
			return false
		}
	}
	return len(names) > 0
}

// abbreviates reports whether each heading begins as the name of its row does.
func (c chart) abbreviates() bool {
	for i, short := range c.across() {
		long := value.Key(c.rows[i].Cell(c.label))
		short = value.Key(short)
		if short == "" || long == "" || short[0] != long[0] {
			return false
		}
	}
	return true
}

func (c chart) hasEmptyDiagonal() bool {
	for i, row := range c.rowOf {
		if row < 0 {
			continue
		}
		if cell := c.rows[row].Cell(c.inner[i]); isNumberLike(cell) && !isNoTick(cell) {
			return false
		}
	}
	return true
}

// offDiagonal returns the cells of different machines that say more than "nothing".
func (c chart) offDiagonal() []string {
	var cells []string
	for r, row := range c.rows[:min(len(c.rows), sheet.HeadRows)] {
		for i, column := range c.inner {
			if c.rowOf[i] != r && !isNoTick(row.Cell(column)) {
				cells = append(cells, row.Cell(column))
			}
		}
	}
	return cells
}

// looksLikeDistances reports whether every pair has one value, the same both ways, and no
// detour is shorter than the direct way. Trips are hardly ever so.
func (c chart) looksLikeDistances() bool {
	const (
		examined = 12
		rounding = 1.05 // by which a rounded direct way may exceed a detour
	)
	size := min(len(c.inner), examined)
	if size < 3 || slices.Contains(c.rowOf[:size], -1) {
		return false
	}
	between := func(i, j int) float64 { return looseNumber(c.rows[c.rowOf[i]].Cell(c.inner[j]), '.') }
	either := func(i, j int) float64 { return max(between(i, j), between(j, i)) }
	for i := range size {
		for j := range i {
			if either(i, j) == 0 || min(between(i, j), between(j, i)) > 0 && between(i, j) != between(j, i) {
				return false
			}
			for k := range size {
				if k != i && k != j && either(i, j) > rounding*(either(i, k)+either(k, j)) {
					return false
				}
			}
		}
	}
	return size > 3 || c.plant.routed
}

var gradeCell = regexp.MustCompile(`(?i)^([AEIOUX])X?(?:[\s/(,:-]*\d[\d,\s]*\)?)?$`) // perhaps with the numbers of its reasons

func isGrade(cell string) bool { return gradeCell.MatchString(cell) }

func (f *frame) proposeCharts() []reading {
	const tallestChart = 20_000 // more machines than a spreadsheet has columns
	isList := f.has("from") && f.has("to") && mirrorColumn(f.head, f.body) < 0
	if len(f.body) == 0 || len(f.body) > tallestChart || isList {
		return nil
	}
	c := f.newChart()
	told := f.recipe.Table == "flows" || f.recipe.Table == "closeness"
	cells := c.offDiagonal()
	grades := share(cells, isGrade)
	// Half a small chart has few names on both sides.
	isHalfChart := grades == 1 && share(cells, isTick) < 1 && slices.ContainsFunc(c.rowOf, func(row int) bool { return row >= 0 })
	if len(c.inner) == 0 || !c.mirrored && !c.byPlace && !isHalfChart && c.rowsAre == "" && !told {
		return nil
	}
	r := reading{table: "flows", what: "a from-to chart", flags: []string{"--table", "flows"}, read: c.readTrips}
	r.adopt = c.adopt
	notCrosses := slices.ContainsFunc(cells, func(cell string) bool { return isGrade(cell) && !isTick(cell) })
	areGrades := notCrosses && grades >= 1-most // the other half may hold the numbers of the reasons
	if areGrades || f.recipe.Table == "closeness" {
		r.table, r.what, r.flags, r.read = "closeness", "a REL chart of closeness", []string{"--table", "closeness"}, c.readGrades
		r.add(strong, "its cells are grades")
	} else {
		c.weighTrips(&r, cells)
	}
	numbered := share(c.across(), value.IsWhole) == 1
	r.addIf(c.rowsAre != "", sure, "it says from and to")
	r.addIf(c.mirrored && !numbered, firm, "it has the same names down and across")
	r.addIf(isHalfChart && !c.mirrored, fair, "it has some names both down and across")
	r.addIf(c.mirrored && numbered, strong, "it has the same numbers down and across")
	r.addIf(c.byPlace && (counts(c.across()) || counts(c.down()) || c.abbreviates()), strong, "it is square, and its columns stand for its rows")
	r.addIf((c.mirrored || c.byPlace) && c.hasEmptyDiagonal(), fair, "its diagonal is empty")
	r.addIf(f.namedTable() == r.table, fair, "its name")
	r.addIf(f.column("part") == c.label, -sure, "its rows are headed as parts")
	return []reading{r}
}

func (c chart) weighTrips(r *reading, cells []string) {
	title := value.Key(c.title() + strings.Join(c.cornerTexts(), " "))
	saysTrips := slices.ContainsFunc([]string{"trip", "flow", "traffic", "load", "move", "fluss", "transport", "flux", "fluj"},
		func(word string) bool { return strings.Contains(title, word) })
	i := slices.IndexFunc(notTripsWords, func(word string) bool { return strings.Contains(title, word) })
	unit, _ := value.ParseUnit(parseHeading(c.head.Cell(c.label)).unit, value.Length)
	isDistance := strings.Contains(title, "distan") || strings.Contains(title, "entfernung") || unit.Dimension == value.Length && !unit.Partial
	r.addIf(i >= 0 && !saysTrips || isDistance && !strings.Contains(title, "trip"), -3*sure, "its name or title says that it holds distances, costs or times")
	r.addIf(c.looksLikeDistances(), -strong, "its numbers behave like distances")
	r.addIf(len(cells) > 0 && share(cells, isNumberLike) < 0.5, -sure, "its cells are no numbers")
	isTicked := share(cells, isTick) == 1 && c.rowsAre == "" && share(c.across(), value.IsWhole) == 1
	r.addIf(isTicked, -fair, "its cells are all 0 or 1")
}

func (c chart) adopt() error {
	c.grid.adopt()
	for column := range c.inner[0] {
		c.roles[column] = gridRole
	}
	clear(c.columns)
	switch {
	case c.byPlace:
		c.note("the columns do not repeat the names of the rows, so the first was taken for the first row's machine, and so on")
	case slices.ContainsFunc(c.rowOf, func(row int) bool { return row >= 0 }):
		var rowless []string
		for i, name := range c.across() {
			if c.rowOf[i] < 0 {
				rowless = append(rowless, name)
			}
		}
		if len(rowless) > 0 {
			c.note("these columns have no row of their own, and were read as machines all the same: %s", fault.List(rowless))
		}
	case counts(c.across()) != counts(c.down()):
		return c.wholeFault("one side of the chart has names and the other numbers, and no column stands for a row",
			"head each column with the name of its row")
	default:
		c.note("no column of the chart has the name of a row, so they were read as different machines")
	}
	return nil
}

// eachPair visits the cells of different machines, with the row's name and the column's.
func (c chart) eachPair(visit func(row sheet.Row, column int, down, across string)) {
	down, across := c.names()
	if c.namesAcross {
		down = across
	}
	for r, row := range c.body {
		for i, column := range c.inner {
			name := across[i]
			if c.rowOf[i] >= 0 && c.rowOf[i] < len(down) {
				name = down[c.rowOf[i]]
			}
			if name != down[r] && row.Cell(column) != "" {
				visit(row, column, down[r], name)
			}
		}
	}
}

func (c chart) readTrips(out *piece) {
	trips := map[[2]string]float64{}
	c.eachPair(func(row sheet.Row, column int, from, to string) {
		if c.rowsAre == "to" {
			from, to = to, from
		}
		if number := c.number(row, column); number.Value > 0 {
			out.Flows = append(out.Flows, plant.Flow{From: from, To: to, Trips: number.Value})
			trips[[2]string{from, to}] = number.Value
		}
	})
	isOneWay := func(flow plant.Flow) bool { return trips[[2]string{flow.To, flow.From}] != flow.Trips }
	if len(trips) > 2 && !slices.ContainsFunc(out.Flows, isOneWay) {
		c.note("the chart is symmetric, and both halves were counted; if each already holds both directions, clear one")
	}
	if c.looksLikeDistances() && c.recipe.Table == "" {
		c.note("its numbers were read as trips, although they behave like distances")
	}
	out.columns["flows"] = []string{"trips"}
}

func (c chart) readGrades(out *piece) {
	kind := "machine"
	areCells := share(c.down(), c.plant.isCell) == 1 && share(c.down(), c.plant.isMachine) == 0
	if areCells || parseHeading(c.head.Cell(c.label)).field == "cell" {
		kind = "cell"
	}
	c.note("it was read as a REL chart: the closeness of %ss", kind)
	grades := map[[2]string]string{}
	c.eachPair(func(row sheet.Row, column int, a, b string) {
		cell := row.Cell(column)
		match := gradeCell.FindStringSubmatch(cell)
		if match == nil {
			isReason := strings.Trim(cell, "0123456789, ") == ""
			if !isReason && !isNoTick(cell) {
				c.fault(row, column, "write one of A, E, I, O, U, X", "%s is no grade of closeness", strconv.Quote(cell))
			}
			return
		}
		pair, grade := [2]string{min(a, b), max(a, b)}, strings.ToUpper(match[1])
		switch earlier := grades[pair]; earlier {
		case "":
			grades[pair] = grade
			out.Closeness = append(out.Closeness, plant.Closeness{Kind: kind, A: pair[0], B: pair[1], Grade: grade})
		case grade:
		default:
			c.fault(row, column, "give the pair one grade", "%s and %s are graded %s here, and %s in the other half", a, b, grade, earlier)
		}
	})
	out.columns["closeness"] = []string{"grade"}
}
