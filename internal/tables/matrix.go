package tables

// A machine-part matrix has machines along one side and parts along the other. Ticks in its
// cells make the matrix table, and step numbers make routings.

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables/sheet"
	"github.com/cellwright/cellwright/internal/tables/value"
)

// matrix is a grid that is read one way round.
type matrix struct {
	grid
	partsDown bool
	// sideRows give a field of each part, where the parts run across.
	sideRows map[string]sheet.Row
	// beside says that the table has columns which are not the matrix's.
	beside bool
}

func (f *frame) proposeMatrices() []reading {
	label := f.matrixLabel()
	told := f.recipe.Table == "matrix"
	isList := f.has("part") && f.has("machine") || slices.ContainsFunc(fieldList(`step route cell from`), f.has) ||
		f.has("machine") && f.has("x") && f.has("y") && len(f.spare()) == 0
	if len(f.body) == 0 || label >= len(f.headings) || isList && !told && f.namedTable() != "matrix" {
		return nil
	}
	whole := f.newGrid(label, label+1)
	rowsAre, why := whole.rowsOfMatrix()
	if rowsAre != "" {
		return whole.proposeMatrix(rowsAre, why)
	}
	return append(whole.proposeMatrix("machine", ""), whole.proposeMatrix("part", "")...)
}

// matrixLabel is the column that names the rows.
func (f *frame) matrixLabel() int {
	margin := f.margin()
	for column := margin; column < margin+mostLabelColumns; column++ {
		if column == f.column("part") || column == f.column("machine") {
			return column
		}
	}
	if f.isAxisTitle(margin) {
		return margin + 1
	}
	return margin
}

// thingNamed is "machine" or "part" if a text has such a word, whichever comes first.
func thingNamed(text string) string {
	switch key := value.Key(text); {
	case key == "mp" || strings.HasPrefix(key, "machinepart") || strings.HasPrefix(key, "machinespart"):
		return "machine"
	case key == "pm" || strings.HasPrefix(key, "partmachine") || strings.HasPrefix(key, "partsmachine"):
		return "part"
	}
	for _, word := range wordsIn(text) {
		if field := meanings[word].field; field == "machine" || field == "part" {
			return field
		}
	}
	return ""
}

// rowsOfMatrix tells whether the rows are machines or parts, and by what.
func (g grid) rowsOfMatrix() (rowsAre, why string) {
	other := map[string]string{"machine": "part", "part": "machine"}
	if field := g.fieldOf(g.label); other[field] != "" {
		return field, "its corner"
	}
	for _, text := range g.cornerTexts() {
		if thing := thingNamed(text); thing != "" {
			return thing, "its corner"
		}
	}
	if thing := thingNamed(g.topTitle()); thing != "" && len(wordsIn(g.topTitle())) <= 2 {
		return other[thing], "its title"
	}
	down, across := g.down(), g.across()
	initial := func(letter string) func(string) bool {
		return func(name string) bool { return strings.HasPrefix(strings.ToLower(name), letter) }
	}
	tests := [][2]func(string) bool{{g.plant.isMachine, g.plant.isPart}, {soundsLikeMachine, soundsLikePart}, {initial("m"), initial("p")}}
	for i, test := range tests {
		machinesDown := share(down, test[0]) + share(across, test[1])
		partsDown := share(down, test[1]) + share(across, test[0])
		lead := most
		if i == len(tests)-1 {
			lead++ // initials must agree on both sides
		}
		switch {
		case machinesDown >= partsDown+lead:
			return "machine", "the names along its sides"
		case partsDown >= machinesDown+lead:
			return "part", "the names along its sides"
		}
	}
	return "", ""
}

// sideFields are those that may stand beside a matrix whose rows are parts, or machines.
func sideFields(partsDown bool) []string {
	if partsDown {
		return partFields
	}
	return optionalFields("machines")
}

// trimmed leaves out the columns and rows that are not the matrix's own.
func (g grid) trimmed(partsDown bool) matrix {
	m := matrix{grid: g, partsDown: partsDown, sideRows: map[string]sheet.Row{}}
	m.inner = slices.DeleteFunc(slices.Clone(g.inner), func(column int) bool {
		cells, h := g.values(column), g.headings[column]
		isExported := g.namedTable() == "matrix" && share(cells, isTickOrNone) == 1
		isField := slices.Contains(sideFields(partsDown), g.fieldOf(column)) || slices.Contains(g.periods, column)
		isAmount := isAmountHeading(h) && !soundsLikeMachine(h.text) && !g.plant.isMachine(h.text) && !g.plant.isPart(h.text)
		isWordy := len(cells) > 0 && share(cells, isMatrixCell) < 1-most
		return !isExported && (isField || isAmount || isWordy)
	})
	if !partsDown {
		m.rows = slices.DeleteFunc(slices.Clone(g.rows), func(row sheet.Row) bool {
			field := strings.Replace(parseHeading(row.Cell(g.label)).field, "quantity", "demand", 1)
			if slices.Contains(partFields, field) {
				m.sideRows[field] = row
			}
			return slices.Contains(partFields, field)
		})
	}
	m.trimEdges()
	m.beside = len(m.inner)+len(m.totalColumns) < len(g.inner)+len(g.totalColumns)
	return m
}

// trimEdges takes off sums and other amounts with unknown labels, if that leaves ticks or regular steps.
func (m *matrix) trimEdges() {
	const mostSideColumns = 3
	if m.isClean() {
		return
	}
	summed := *m
	columnSums, rowSums := m.lastColumnIsSum(), m.lastRowIsSum()
	if columnSums {
		summed.dropLastColumn()
	}
	if rowSums {
		summed.dropLastRow()
	}
	isAmount := func(column int) bool {
		cells := columnCells(m.rows, column)
		return share(cells, isTickOrNone) < 0.5 && !soundsLikeMachine(m.head.Cell(column)) && !m.plant.isMachine(m.head.Cell(column))
	}
	for trim := range (mostSideColumns + 1) * (mostSideColumns + 1) {
		left, right := trim%(mostSideColumns+1), len(summed.inner)-trim/(mostSideColumns+1)
		if right-left < 2 || slices.ContainsFunc(slices.Concat(summed.inner[:left], summed.inner[right:]), func(column int) bool { return !isAmount(column) }) {
			continue
		}
		candidate := summed
		candidate.inner = summed.inner[left:right]
		if candidate.isClean() && (trim == 0 || candidate.hasGaps()) {
			*m = candidate
			return
		}
	}
}

func (m matrix) isClean() bool {
	return share(m.filled(), isTick) == 1 || m.steps().regular >= nearlyAll
}

func (m matrix) hasGaps() bool {
	return slices.ContainsFunc(m.rows, func(row sheet.Row) bool { return slices.ContainsFunc(m.cells(row), isNoTick) })
}

func isMatrixCell(cell string) bool {
	return isTickOrNone(cell) || strings.Trim(cell, "0123456789.,;/&+ ") == "" || stepNumbers(cell) != nil
}

// stepNumbers reads a cell such as "3", "OP30" or "2,4", where a part comes twice. It is nil for anything else.
func stepNumbers(cell string) []int {
	var numbers []int
	if match := prefixedNumber.FindStringSubmatch(cell); match != nil && slices.Contains(stepWords, value.Key(match[1])) {
		cell = match[2]
	}
	for text := range strings.FieldsFuncSeq(cell, func(r rune) bool { return strings.ContainsRune(",;/&+ ", r) }) {
		number := value.Whole(strings.TrimSuffix(text, ".0"))
		if number <= 0 || number > largest {
			return nil
		}
		numbers = append(numbers, number)
	}
	return numbers
}

// stepPattern says how much a matrix's numbers are like those of steps. Each is a share of the parts.
type stepPattern struct {
	possible bool    // each part's cells hold different whole numbers
	regular  float64 // 1, 2, 3 or 10, 20, 30, with none missing
	loose    float64 // beginning at 1, or round and small, as 10, 30, 35
}

func (m matrix) steps() stepPattern {
	var lines [][]string
	if m.partsDown {
		for _, row := range m.rows[:min(len(m.rows), sampleRows)] {
			lines = append(lines, m.cells(row))
		}
	} else {
		for _, column := range m.inner {
			lines = append(lines, columnCells(m.rows, column))
		}
	}
	var pattern stepPattern
	routes := 0.0
	looseFrom := map[int]float64{} // by the first step's number, which a plant's routings share
	for _, line := range lines {
		var numbers []int
		for _, cell := range slices.DeleteFunc(line, isNoTick) {
			if stepNumbers(cell) == nil {
				return stepPattern{}
			}
			numbers = append(numbers, stepNumbers(cell)...)
		}
		slices.Sort(numbers)
		if len(slices.Compact(slices.Clone(numbers))) < len(numbers) {
			return stepPattern{}
		}
		if len(numbers) == 0 {
			continue
		}
		routes++
		pattern.possible = pattern.possible || len(numbers) > 1
		regular, loose := judgeSteps(numbers)
		if regular {
			pattern.regular++
		}
		if loose {
			looseFrom[numbers[0]]++
			pattern.loose = max(pattern.loose, looseFrom[numbers[0]])
		}
	}
	if !pattern.possible {
		return stepPattern{}
	}
	pattern.regular /= routes
	pattern.loose /= routes
	return pattern
}

// judgeSteps looks at one part's numbers, which rise.
func judgeSteps(numbers []int) (regular, loose bool) {
	const roundStep, usualStep, room = 5, 10, 3
	first, last := numbers[0], numbers[len(numbers)-1]
	regular = first == 1 || first == roundStep || first == usualStep
	round := true
	for i, number := range numbers {
		regular = regular && number == (i+1)*first
		round = round && number%roundStep == 0
	}
	small := first == 1 && last <= room*len(numbers)
	return regular, small || round && first <= usualStep && last <= room*usualStep*len(numbers)
}

// mostlyTicks is the share of ticks above which the other cells are taken for slips, and pointed out.
const mostlyTicks = 0.75

// proposeMatrix proposes one way round. If nothing says that it is the right one, why is empty.
func (g grid) proposeMatrix(rowsAre, why string) []reading {
	m := g.trimmed(rowsAre == "part")
	named := g.namedTable() == "matrix"
	told := g.recipe.Table == "matrix"
	cells := m.filled()
	steps := m.steps()
	ticked := share(cells, isTick)
	if len(cells) == 0 {
		ticked = 1
	}
	areSteps := ticked < 1 && steps.possible
	tooNarrow := len(m.inner) < 2 && (m.beside || !named && !told)
	if tooNarrow || !areSteps && ticked < mostlyTicks && !told && !named {
		return nil
	}
	r := reading{table: "matrix", what: "a matrix of the machines that each part visits", flags: []string{"--table", "matrix"}}
	r.adopt, r.read = m.adopt, m.readTicks
	if why == "" {
		r.what = "a matrix with a row for each " + rowsAre
		r.flags = append(r.flags, g.mapFlag(rowsAre, g.label)...)
	} else {
		r.add(strong, "%s tells the machines from the parts", why)
	}
	if areSteps {
		r.what, r.read = strings.Replace(r.what, "the machines that each part visits", "the order in which each part visits the machines", 1), m.readSteps
		m.weighSteps(&r, steps)
	} else {
		r.addIf(ticked >= mostlyTicks, strong, "its cells are ticks")
	}
	r.addIf(named, strong, "its name")
	m.weighNames(&r, areSteps)
	if why == "" {
		r.add(min(0, enough-1-r.weight()), "nothing says what its rows are")
	} else if why != "its corner" {
		adopt := r.adopt
		r.adopt = func() error {
			g.note("its corner does not say what the rows are, so %s had to tell the machines from the parts", why)
			return adopt()
		}
	}
	return []reading{r}
}

func (m matrix) machines() []string {
	if m.partsDown {
		return m.across()
	}
	return m.down()
}

func (m matrix) weighSteps(r *reading, steps stepPattern) {
	switch {
	case steps.regular >= nearlyAll:
		r.add(firm, "each part's numbers count its steps")
	case steps.regular >= most:
		r.add(strong, "most parts' numbers count their steps")
	case steps.loose >= most:
		r.add(fair, "its numbers could be those of steps")
	default:
		r.add(-strong, "its numbers do not count steps")
	}
	numbered, _ := parseNumbered(m.head.Cell(m.inner[0]))
	r.addIf(m.partsDown && numbered.field == "step" && !m.hasGapsWithin(), -firm, "its headings count steps")
}

// hasGapsWithin reports whether some row has an empty cell before a filled one.
func (m matrix) hasGapsWithin() bool { return !m.spreadOf(m.inner).packed }

func (m matrix) weighNames(r *reading, areSteps bool) {
	machines := m.machines()
	areKnown := m.plant.areMachines(machines)
	sound := share(machines, soundsLikeMachine) >= most
	r.addIf(areKnown, strong, "it names the plant's machines")
	r.addIf(sound && !areKnown, fair, "its names sound like machines")
	r.addIf(mirrorColumn(m.head, m.rows) >= 0 && share(m.across(), value.IsWhole) < 1 && m.namedTable() != "matrix", -firm,
		"it has the same names down and across")
	isPeriod := func(name string) bool { return periodOf(name) != noPeriod && !value.IsWhole(name) }
	arePeriods := max(share(m.across(), isPeriod), share(m.down(), isPeriod)) >= most
	r.addIf(arePeriods && !areKnown && m.namedTable() != "matrix", -sure, "one of its sides is periods")
	areFlags := share(m.across(), func(name string) bool { return mentions(name, flagWords) }) > 0 ||
		m.beside && share(m.filled(), func(cell string) bool { return len(cell) > 1 && cell[0] > '9' && cell[0] < 0x80 || cell == "Y" }) >= most
	isSlight := len(m.inner) < 3 && (m.beside || areSteps && !m.hasGaps())
	isUnused := func(row sheet.Row) bool { return share(m.cells(row), isNoTick) == 1 }
	doubtful := areFlags || isSlight || m.beside && m.partsDown && slices.ContainsFunc(m.rows, isUnused) && !areSteps
	switch {
	case doubtful && !areKnown && !sound && m.namedTable() != "matrix":
		ceiling := enough - slight // too little to be read
		if m.beside {
			ceiling = enough // behind the list that the other columns make, but worth a mention
		}
		r.add(min(0, ceiling-r.weight()), "its columns may be something other than machines")
	case r.weight() >= sure:
		m.creditSideColumns(r, sideFields(m.partsDown))
	}
}

func (m matrix) adopt() error {
	if len(m.rows) == 0 || len(m.inner) == 0 {
		return m.wholeFault("a matrix needs both machines and parts, and one side has none", "give it a row for each machine, and a column for each part")
	}
	m.grid.adopt()
	key := "machine"
	if m.partsDown {
		key = "part"
	}
	m.keepSideColumns(key, sideFields(m.partsDown))
	m.columns[key] = m.label
	return nil
}

// visit is a cell of a matrix that is not empty.
type visit struct {
	plant.Mark
	row    sheet.Row
	column int
}

// visits lists the filled cells, and a mark with only its name for each row and column.
func (m matrix) visits(out *piece) (filled []visit, lines []plant.Mark) {
	down, across := m.names()
	mark := func(down, across string) plant.Mark {
		if m.partsDown {
			return plant.Mark{Machine: across, Part: down}
		}
		return plant.Mark{Machine: down, Part: across}
	}
	for r, row := range m.body {
		lines = append(lines, mark(down[r], ""))
		for i, column := range m.inner {
			if !isNoTick(row.Cell(column)) {
				filled = append(filled, visit{mark(down[r], across[i]), row, column})
			}
		}
	}
	for _, name := range across {
		lines = append(lines, mark("", name))
	}
	m.readSides(out, across)
	return filled, lines
}

// readSides reads what stands beside the matrix, of its parts or its machines.
func (m matrix) readSides(out *piece, across []string) {
	if len(m.columns) > 1 && m.partsDown {
		m.readRecords("parts", out)
	} else if len(m.columns) > 1 {
		m.readRecords("machines", out)
	}
	if len(m.sideRows) == 0 {
		return
	}
	for i, column := range m.inner {
		part := plant.Part{Name: across[i]}
		for field, row := range m.sideRows {
			switch target := part.Field(field).(type) {
			case *string:
				*target = m.text(row, column)
			case *plant.Number:
				*target = m.gaugeOf(column, described[field]).read(row).Number
			}
		}
		out.Parts = append(out.Parts, part)
	}
	out.columns["parts"] = slices.Collect(maps.Keys(m.sideRows))
}

func (m matrix) readTicks(out *piece) {
	filled, lines := m.visits(out)
	used := map[plant.Mark]bool{}
	for _, v := range filled {
		if cell := v.row.Cell(v.column); !isTick(cell) {
			m.fault(v.row, v.column, "write 1 or x for a visit and 0 or nothing for none, or number all the steps of each part",
				"%.40q is no tick, and the other cells are no step numbers", cell)
		}
		out.Matrix = append(out.Matrix, v.Mark)
		used[plant.Mark{Machine: v.Machine}] = true
		used[plant.Mark{Part: v.Part}] = true
	}
	out.Matrix = append(out.Matrix, slices.DeleteFunc(lines, func(line plant.Mark) bool { return used[line] })...)
	out.columns["matrix"] = []string{}
}

func (m matrix) readSteps(out *piece) {
	filled, _ := m.visits(out)
	steps := map[string][]plant.Step{}
	for _, v := range filled {
		numbers := stepNumbers(v.row.Cell(v.column))
		if numbers == nil {
			m.fault(v.row, v.column, "write the number of the step", "%.40q is no step number", v.row.Cell(v.column))
		}
		for _, number := range numbers {
			if slices.ContainsFunc(steps[v.Part], func(s plant.Step) bool { return s.Number == float64(number) }) {
				m.fault(v.row, v.column, "renumber one of them", "part %s already has step %d", v.Part, number)
			}
			steps[v.Part] = append(steps[v.Part], plant.Step{Number: float64(number), Machine: v.Machine})
		}
	}
	for part, route := range steps {
		slices.SortFunc(route, func(a, b plant.Step) int { return cmp.Compare(a.Number, b.Number) })
		out.Routings = append(out.Routings, plant.Routing{Part: part, Steps: route})
	}
	m.note("the cells hold step numbers, so the matrix was read as routings")
	out.table = "routings"
	out.columns["routings"] = []string{"machine"}
}
