package tables

// Wide routings have a row for each part, and its steps across the page: Op1, Op2 and
// so on, each perhaps with its times.

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables/sheet"
	"github.com/cellwright/cellwright/internal/tables/value"
)

// series is the columns whose headings differ only in a number, in the order of those numbers.
type series struct {
	field   string // as in [numberedHeading]
	columns []int
	numbers []int
	units   []string
}

// findSeries gathers the numbered headings, and those that are simply repeated.
func (f *frame) findSeries() []series {
	byStem := map[string]*series{}
	var stems []string
	for column, h := range f.headings {
		numbered, isNumbered := parseNumbered(h.text)
		stem := "numbered " + numbered.stem
		if !isNumbered {
			numbered.field, numbered.unit = seriesField(h.text)
			stem = "repeated " + h.key
		}
		if !isNumbered && numbered.field == "" || column == f.column("part") || periodOf(h.text) != noPeriod {
			continue
		}
		s := byStem[stem]
		if s == nil {
			s = &series{field: numbered.field}
			byStem[stem] = s
			stems = append(stems, stem)
		}
		if !isNumbered {
			numbered.number = len(s.columns) + 1
		}
		at, _ := slices.BinarySearch(s.numbers, numbered.number+1)
		s.columns = slices.Insert(s.columns, at, column)
		s.numbers = slices.Insert(s.numbers, at, numbered.number)
		s.units = slices.Insert(s.units, at, numbered.unit)
	}
	var found []series
	for _, stem := range stems {
		if s := byStem[stem]; len(s.columns) >= 2 && len(slices.Compact(slices.Clone(s.numbers))) == len(s.numbers) {
			found = append(found, *s)
		}
	}
	return found
}

// spillingSeries is a heading such as Route over several columns, of which the others have none.
func (f *frame) spillingSeries() series {
	first := f.column("part") + 1
	for _, field := range fieldList(`route machine operations operation step`) {
		if f.has(field) {
			first = f.column(field)
			break
		}
	}
	s := series{}
	if first < len(f.headings) && f.fieldOf(first) != "" && !slices.Contains(partFields, f.fieldOf(first)) {
		s.field = "step"
	}
	width := len(f.headings)
	for _, row := range f.body {
		width = max(width, len(row.Cells))
	}
	for column := first; column < width; column++ {
		isFree := column >= len(f.headings) || f.headings[column].text == "" && f.fieldOf(column) == ""
		isUnknown := s.field == "" && (isFree || f.fieldOf(column) == "" && !isAmountHeading(f.headings[column]))
		if !isFree && !isUnknown && (column > first || s.field == "") {
			if s.columns == nil {
				continue
			}
			break
		}
		s.columns = append(s.columns, column)
		s.numbers = append(s.numbers, len(s.columns))
	}
	return s
}

// isNoStep reports whether a cell of wide routings stands for no step.
func isNoStep(cell string) bool { return cell == "0" || value.IsBlank(cell) }

// spread describes the cells under a series.
type spread struct {
	names []string
	// packed says that each row fills the columns from the left, and ragged that their lengths differ.
	packed, ragged bool
	moves          bool // some name occurs in different columns
	longest        int
}

func (f *frame) spreadOf(columns []int) spread {
	s := spread{packed: true}
	columnOf := map[string]int{}
	for _, row := range f.sample() {
		length := 0
		for place, column := range columns {
			cell := row.Cell(column)
			if isNoStep(cell) {
				continue
			}
			s.packed = s.packed && place == length
			length++
			if earlier, seen := columnOf[cell]; seen && earlier != column {
				s.moves = true
			}
			columnOf[cell] = column
			s.names = append(s.names, cell)
		}
		s.ragged = s.ragged || s.longest > 0 && length > 0 && length != s.longest
		s.longest = max(s.longest, length)
	}
	return s
}

func (f *frame) proposeWide() []reading {
	if !f.has("part") {
		return nil
	}
	all := f.findSeries()
	machines, operations := pickMachines(all)
	isSpilling := machines.columns == nil
	if isSpilling {
		machines = f.spillingSeries()
	}
	cells := f.spreadOf(machines.columns)
	// A step, a machine or a route in a column of its own says that this is a list.
	listed := slices.ContainsFunc(fieldList(`step machine route`), func(field string) bool {
		column := f.column(field)
		return column >= 0 && !slices.Contains(machines.columns, column) && !slices.Contains(operations.columns, column) &&
			(field != "route" || isSpilling || f.recipe.maps(field))
	})
	parts := f.values(f.column("part"))
	listed = listed || machines.field == "" && distinct(parts) < len(parts)
	if cells.longest < 2 || listed || share(cells.names, isTick) == 1 || share(cells.names, isPieceOfRoute) > 0 {
		return nil
	}
	r := reading{table: "routings", what: "routings with a column for each step", flags: []string{"--table", "routings"}}
	f.weighWide(&r, machines, cells)
	r.adopt = func() error { return f.adoptWide(machines, operations, all) }
	r.read = func(out *piece) { f.readRoutings(f.stepsAcross(machines, operations, all), out) }
	return []reading{r}
}

// isPieceOfRoute reports whether a cell is a route, or the start of one in brackets that a separator has cut up.
func isPieceOfRoute(cell string) bool {
	return value.Arrow.In(cell) || strings.ContainsAny(cell[:1], "[({") && !strings.ContainsAny(cell, "])}")
}

// pickMachines chooses the series that names the machines. Beside it, one headed by a word such as Op names the operations.
func pickMachines(all []series) (machines, operations series) {
	for _, field := range []string{"machine", "step", ""} {
		i := slices.IndexFunc(all, func(s series) bool { return s.field == field })
		switch {
		case i < 0:
		case machines.columns == nil:
			machines = all[i]
		case field == "step":
			operations = all[i]
		}
	}
	return machines, operations
}

func (f *frame) weighWide(r *reading, machines series, cells spread) {
	areNumbers := share(cells.names, isNumberLike) >= most
	areKnown := f.plant.areMachines(cells.names)
	sound := share(cells.names, soundsLikeMachine) >= most
	r.add(strong, "the heading %q", f.label(f.column("part")))
	switch {
	case machines.field == "step" || machines.field == "machine" && !areNumbers:
		r.add(firm, "its headings count steps")
	case machines.field == "machine":
		r.add(slight, "its headings count machines")
	}
	r.addIf(areKnown, firm, "its cells are the plant's machines")
	r.addIf(sound && !areKnown, strong, "its cells sound like machines")
	r.addIf(cells.packed && cells.ragged, slight, "its rows fill from the left")
	r.addIf(cells.moves, slight, "the same names come back in other columns")
	r.addIf(areNumbers && machines.field != "step" && !cells.ragged && !cells.moves, -strong, "its cells may be amounts")
	r.addIf(areNumbers && !cells.packed, -firm, "its rows have gaps")
	r.addIf(areNumbers && share(cells.names, value.IsWhole) < 1, -2*firm, "its cells are amounts")
	if r.weight() >= sure {
		f.creditSideColumns(r, partFields)
	}
}

// creditSideColumns counts the known columns that a reading also reads, as a list's are counted.
func (f *frame) creditSideColumns(r *reading, fields []string) {
	for _, field := range fields {
		if f.has(field) || field == "demand" && f.has("quantity") {
			r.add(strong, "it has a column for %s", field)
		}
	}
}

// keepSideColumns forgets all columns but the key's, and those of the key's own table.
func (f *frame) keepSideColumns(key string, fields []string) {
	if f.has("quantity") && key == "part" && !f.recipe.maps("demand") && !f.has("demand") {
		f.columns["demand"] = f.column("quantity")
		f.note("column %q was read as the demand", f.label(f.column("quantity")))
	}
	maps.DeleteFunc(f.columns, func(field string, column int) bool {
		return field != key && (!slices.Contains(fields, field) || f.roles[column] != "")
	})
	f.adoptPeriods()
}

func (f *frame) adoptWide(machines, operations series, all []series) error {
	for last := slices.Max(machines.columns); len(f.headings) <= last; {
		f.headings = append(f.headings, heading{})
	}
	for _, s := range all {
		for i, column := range s.columns {
			if s.field == "setup_minutes" || s.field == "run_minutes" {
				f.roles[column] = s.field
				f.headings[column].unit = cmp.Or(s.units[i], f.headings[column].unit)
			}
		}
	}
	for _, column := range operations.columns {
		f.roles[column] = "operation"
	}
	for _, column := range machines.columns {
		f.roles[column] = "machine"
	}
	f.keepSideColumns("part", append(fieldList(`time_unit deleted`), partFields...))
	f.dropTotals([]int{f.column("part"), machines.columns[0]})
	return f.refuseTwins()
}

// stepsAcross lists the columns of each step.
func (f *frame) stepsAcross(machines, operations series, all []series) []stepColumns {
	columnAt := func(s series, number int) int {
		if i := slices.Index(s.numbers, number); i >= 0 {
			return s.columns[i]
		}
		return -1
	}
	timeAt := func(field string, place int) *gauge {
		i := slices.IndexFunc(all, func(s series) bool { return s.field == field })
		if i < 0 {
			return nil
		}
		if len(all[i].columns) == len(machines.columns) {
			return f.timeGauge(all[i].columns[place], field)
		}
		return f.timeGauge(columnAt(all[i], machines.numbers[place]), field)
	}
	var steps []stepColumns
	for place, number := range machines.numbers {
		steps = append(steps, stepColumns{
			number:    float64(number),
			machine:   machines.columns[place],
			operation: columnAt(operations, number),
			setup:     timeAt("setup_minutes", place),
			run:       timeAt("run_minutes", place),
		})
	}
	return steps
}

func (r *routingReader) wideReader(series []stepColumns) func(*draft, sheet.Row) {
	r.stepFields = slices.Collect(maps.Values(r.roles))
	return func(d *draft, row sheet.Row) {
		var steps []plant.Step
		for _, at := range series {
			step := plant.Step{Number: at.number}
			if !isNoStep(row.Cell(at.machine)) {
				step.Machine = r.name(row, at.machine)
			}
			if !isNoStep(row.Cell(at.operation)) {
				step.Operation = r.name(row, at.operation)
			}
			r.readTimes(&step, row, at)
			switch {
			case step.Machine != "" || step.Operation != "":
				steps = append(steps, step)
			case step.SetupMinutes.Value+step.RunMinutes.Value > 0:
				r.fault(row, at.machine, "fill it in, or remove the time", "a step of part %s has a time, but names no machine", d.Name)
			}
		}
		r.setRoute(d, row, series[0].machine, steps)
	}
}
