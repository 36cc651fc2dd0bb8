package tables

// Headings alone do not settle which column is which field: Material may be the steel,
// and Machine the machine time. This file lets the cells have their say.

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/tables/sheet"
	"github.com/cellwright/cellwright/internal/tables/value"
)

// matchColumns gives each field its column: by the user's map, and then by heading.
func (f *frame) matchColumns() {
	f.columns = map[string]int{}
	for field, name := range f.recipe.Map {
		if column := findHeading(f.headings, name); column >= 0 {
			f.columns[field] = column
		}
	}
	for _, h := range f.headings {
		dialect := dialects[h.key]
		for _, key := range slices.Sorted(maps.Keys(dialect)) {
			f.claim(dialect[key], f.keyed(key))
		}
	}
	for _, column := range f.byRank() {
		f.claim(f.headings[column].field, column)
	}
}

// byRank lists the columns whose headings are known, the surest first.
func (f *frame) byRank() []int {
	var known []int
	for column, h := range f.headings {
		if h.field != "" {
			known = append(known, column)
		}
	}
	slices.SortStableFunc(known, func(a, b int) int { return f.headings[a].rank - f.headings[b].rank })
	return known
}

// claim gives a field a column, unless either is spoken for.
func (f *frame) claim(field string, column int) bool {
	free := column >= 0 && !f.has(field) && !f.recipe.maps(field) && f.fieldOf(column) == ""
	if free {
		f.columns[field] = column
	}
	return free
}

// spare lists the columns that are read as no field, and hold something.
func (f *frame) spare() []int {
	taken := map[int]bool{}
	for _, column := range f.columns {
		taken[column] = true
	}
	var columns []int
	for column := range f.headings {
		filled := slices.ContainsFunc(f.sample(), func(row sheet.Row) bool { return row.Cell(column) != "" })
		if filled && !taken[column] && f.roles[column] == "" {
			columns = append(columns, column)
		}
	}
	return columns
}

// runnersUp lists the spare columns whose headings also name a field, the surest first.
func (f *frame) runnersUp(field string) []int {
	if f.recipe.maps(field) {
		return nil
	}
	return slices.DeleteFunc(f.byRank(), func(column int) bool { return f.headings[column].field != field || f.fieldOf(column) != "" })
}

// weighCells corrects the choices that the headings made.
func (f *frame) weighCells() {
	f.dropWordyAmounts()
	f.tellMachineFromTime()
	f.tellPartFromMaterial()
	f.findPartBeforeSteps()
	f.findMachinesByName()
	f.findRouteColumn()
	if f.has("machine") || f.has("operation") {
		f.findStepColumn()
		f.findCases()
	}
	f.findPeriods()
}

// dropWordyAmounts leaves a column unread whose heading only resembles that of an amount, and which holds none.
func (f *frame) dropWordyAmounts() {
	maps.DeleteFunc(f.columns, func(field string, column int) bool {
		isAmount := described[field].IsNumeric() && field != "step" || field == "quantity"
		cells := slices.DeleteFunc(f.values(column), value.IsBlank)
		hasNumber := func(cell string) bool { return strings.ContainsAny(cell, "0123456789#") }
		return isAmount && !f.recipe.maps(field) && f.headings[column].rank > 0 && len(cells) > 0 && share(cells, hasNumber) == 0
	})
}

func isNumberLike(cell string) bool {
	if value.IsQuantity(cell) {
		return true
	}
	_, isClock := value.ParseClock(cell)
	return isClock
}

// tellMachineFromTime notices that SAP heads the machine's time "Machine", beside the work centre.
func (f *frame) tellMachineFromTime() {
	column := f.column("machine")
	rivals := f.runnersUp("machine")
	cells := f.values(column)
	if len(rivals) == 0 || share(cells, isNumberLike) < 1 {
		return
	}
	const fewestTimes = 4
	besideUnit := slices.Contains(unitWords, f.headingKey(column+1))
	besideLabour := slices.Contains(labourWords, f.headingKey(column+1))
	// A machine's number belongs to one work centre, and comes back.
	isNoName := !f.determines(column, rivals[0]) || len(cells) >= fewestTimes && distinct(cells) == len(cells) && distinct(f.values(rivals[0])) < len(cells)
	if share(cells, value.IsWhole) == 1 && !besideUnit && !besideLabour && (!isNoName || !f.has("setup_minutes")) {
		return
	}
	f.columns["machine"] = rivals[0]
	f.claim("run_minutes", column)
	f.note("column %q holds times, so %q was read as the machine", f.label(column), f.label(rivals[0]))
}

// determines reports whether rows that agree in one column always agree in another.
func (f *frame) determines(column, other int) bool {
	seen := map[string]string{}
	for _, row := range f.sample() {
		name, text := row.Cell(column), row.Cell(other)
		if earlier, again := seen[name]; again && name != "" && text != "" && earlier != text {
			return false
		}
		if text != "" {
			seen[name] = text
		}
	}
	return true
}

// tellPartFromMaterial prefers an item's own number to a column Material that says what it is made of.
func (f *frame) tellPartFromMaterial() {
	material := f.column("part")
	if !slices.Contains([]string{"material", "materialname"}, f.key(material)) {
		return
	}
	materials := f.values(material)
	for _, rival := range f.runnersUp("part") {
		names := f.values(rival)
		numbersRows := (f.has("machine") || f.has("step")) && distinct(names) == len(names) && len(names) == len(f.sample()) && distinct(materials) < len(names)
		describes := strings.HasSuffix(f.key(rival), "name") && distinct(names) == distinct(materials)
		if len(names) == 0 || numbersRows && share(names, value.IsWhole) == 1 || describes || !f.determines(rival, material) ||
			slices.Contains(variantWords, f.key(rival)) || share(materials, f.plant.isPart) > share(names, f.plant.isPart) {
			continue
		}
		f.columns["part"] = rival
		f.note("column %q was read as the part, and not %q; if that is wrong, use %s",
			f.label(rival), f.label(material), fault.Shell("--map", "part="+f.label(material)))
		return
	}
	for _, column := range f.spare() {
		names := f.values(column)
		divides := distinct(materials) < distinct(names) && distinct(names) < len(names) && f.determines(column, material)
		if divides && !f.has("step") && f.headings[column].field == "" && !slices.Contains(caseWords, f.key(column)) {
			f.note("several %q share one %q; if they are the parts, use %s", f.label(column), f.label(material), fault.Shell(f.mapFlag("part", column)...))
			return
		}
	}
}

// findPartBeforeSteps takes the first column for the part, whatever its heading, where Op1, Op2 and so on follow.
func (f *frame) findPartBeforeSteps() {
	if f.has("part") || f.has("machine") {
		return
	}
	steps, _ := pickMachines(f.findSeries())
	first := f.margin()
	if steps.field != "" && first < slices.Min(steps.columns) && !f.areNumbersOfMatrix(steps) && f.claim("part", first) {
		f.note("column %q was read as the part", f.label(first))
	}
}

// areNumbersOfMatrix reports whether a series holds only numbers under the headings of machines, which leaves the first column open.
func (f *frame) areNumbersOfMatrix(s series) bool {
	return s.field == "machine" && share(f.spreadOf(s.columns).names, isMatrixCell) >= most
}

// findMachinesByName takes the one column that holds the plant's machines, where routings lack a heading for them.
func (f *frame) findMachinesByName() {
	if f.has("machine") || f.has("route") || !f.has("part") || !f.has("step") {
		return
	}
	holding := slices.DeleteFunc(f.spare(), func(column int) bool { return !f.plant.areMachines(f.values(column)) })
	if len(holding) == 1 && f.claim("machine", holding[0]) {
		f.note("column %q holds the plant's machines, and was read as the machine", f.label(holding[0]))
	}
}

// findRouteColumn notices whole routes under a heading such as Machines or Sequence.
func (f *frame) findRouteColumn() {
	visits, _ := findForm("visits")
	isOther := visits.fits(f.columns) || f.recipe.Table != "" && f.recipe.Table != "routings"
	if !f.has("part") || f.has("route") || f.recipe.maps("route") || isOther {
		return
	}
	candidates := []int{f.column("machine")}
	if f.has("machine") && f.has("step") {
		return
	}
	if !f.has("machine") {
		candidates = append([]int{f.column("step"), f.column("operation"), f.column("operations"), f.column("trips")}, f.spare()...)
	}
	for _, column := range candidates {
		if column < 0 {
			continue
		}
		machines, areRoutes := f.routesIn(column)
		if !areRoutes || f.fieldOf(column) == "operation" && f.has("step") {
			continue
		}
		text := f.headings[column].text
		isHeaded := f.fieldOf(column) != "" || mentions(text, stepWords) || mentions(text, routeWords)
		isNamed := f.plant.areMachines(machines) || share(machines, soundsLikeMachine) >= most
		if !isHeaded && !isNamed {
			f.note("column %q holds lists; if they are the routes, use %s", f.label(column), fault.Shell(f.mapFlag("route", column)...))
			continue
		}
		delete(f.columns, f.fieldOf(column))
		f.columns["route"] = column
		f.note("column %q lists several machines in a cell, and was read as each part's route", f.label(column))
		return
	}
}

var prefixedNumber = regexp.MustCompile(`^(\pL{0,12})[-_.#: ]*(\d+)(?:st|nd|rd|th)?$`)

// findStepColumn looks for the order of the steps, where no heading states it.
func (f *frame) findStepColumn() {
	if f.has("step") || f.recipe.maps("step") {
		f.findClock()
		return
	}
	operation := f.column("operation")
	if f.has("machine") && !f.recipe.maps("operation") && f.has("part") && areStepNumbers(f.values(operation)) {
		delete(f.columns, "operation")
		f.columns["step"] = operation
		f.note("column %q holds only numbers, and was read as the step", f.label(operation))
		return
	}
	if f.findTimestamps() {
		f.findClock()
		return
	}
	for _, column := range f.spare() {
		if numbers, rising := f.numbersSteps(column); numbers && !rising && slices.Contains(rankWords, f.key(column)) {
			f.columns["step"] = column
			f.note("column %q numbers the rows of each part, and was read as the step", f.label(column))
			return
		}
	}
}

// areStepNumbers reports whether all cells are numbers, bare or after one word such as OP.
func areStepNumbers(cells []string) bool {
	return share(cells, func(cell string) bool {
		match := prefixedNumber.FindStringSubmatch(cell)
		return strings.Trim(cell, "0123456789.") == "" || match != nil && slices.Contains(stepWords, value.Key(match[1]))
	}) == 1
}

// numbersSteps reports whether a column gives the rows of each part different small
// numbers, and whether those rise with the rows.
func (f *frame) numbersSteps(column int) (numbers, rising bool) {
	return f.numbersWithin(f.column("part"), column)
}

func (f *frame) numbersWithin(part, column int) (numbers, rising bool) {
	const highestStep = 9999
	seen := map[string][]int{}
	rising = true
	for _, row := range f.sample() {
		number, earlier := value.Whole(row.Cell(column)), seen[row.Cell(part)]
		if !value.IsWhole(row.Cell(column)) || number > highestStep || slices.Contains(earlier, number) {
			return false, false
		}
		rising = rising && (len(earlier) == 0 || number > earlier[len(earlier)-1])
		seen[row.Cell(part)] = append(earlier, number)
	}
	return len(seen) < len(f.sample()), rising
}

// refuseTwins refuses two columns under one heading that is read.
func (f *frame) refuseTwins() error {
	for _, column := range slices.Sorted(maps.Values(f.columns)) {
		folded := value.Fold(f.headings[column].text)
		for other, h := range f.headings {
			if other != column && folded != "" && value.Fold(h.text) == folded && f.roles[other] == "" {
				return &sheet.Error{
					File: f.Name(), Row: f.head.Number, Column: h.text,
					Problem: "two columns have this heading",
					Remedy:  "rename or remove the one that is not meant",
				}
			}
		}
	}
	return nil
}
