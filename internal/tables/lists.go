package tables

// A list has a known heading over each field, and a record in each row. It is the
// shape in which every table is exported.

import (
	"maps"
	"slices"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables/sheet"
	"github.com/cellwright/cellwright/internal/tables/value"
)

// form is the columns that make a list one table.
type form struct {
	table    string
	required [][]string // one field of each
	optional []string
	// counted is the field that a column headed Quantity gives, if the list has no other for it.
	counted string
}

// partFields are the columns of parts that other tables may carry along.
var partFields = optionalFields("parts")

func optionalFields(name string) []string {
	table, _ := plant.FindTable(name)
	return table.ColumnNames()[table.Keys:]
}

var forms = func() []form {
	all := []form{{
		table:    "routings",
		required: [][]string{{"part"}, {"machine", "operation", "route"}},
		optional: append(fieldList(`step setup_minutes run_minutes setup_unit run_unit time_unit base basis fixed_time
			deleted next lifecycle clock machine_kind`), partFields...),
	}}
	for _, table := range plant.Tables {
		if table.Name != "routings" && table.Name != "matrix" {
			all = append(all, formOf(table))
		}
	}
	return all
}()

func formOf(table plant.Table) form {
	f := form{table: table.Name}
	for _, column := range table.Columns {
		switch {
		case column.Required:
			f.required = append(f.required, []string{column.Name})
		case !slices.Contains(table.OneOf, column.Name):
			f.optional = append(f.optional, column.Name)
		}
		switch column.Kind {
		case plant.MinutesColumn:
			f.optional = append(f.optional, "run_unit", "time_unit", "base")
		case plant.LengthColumn, plant.CoordinateColumn:
			f.optional = append(f.optional, "size_unit")
		case plant.MoneyColumn:
			f.optional = append(f.optional, "currency")
		}
		if column.Summed || table.Name == "machines" && column.Name == "count" {
			f.counted = column.Name
		}
	}
	if table.OneOf != nil {
		f.required = append(f.required, table.OneOf)
	}
	return f
}

func findForm(table string) (form, bool) {
	i := slices.IndexFunc(forms, func(f form) bool { return f.table == table })
	if i < 0 {
		return form{}, false
	}
	return forms[i], true
}

func (f form) fields() []string { return append(slices.Concat(f.required...), f.optional...) }

// reads returns the columns that the table has a use for.
func (f form) reads(columns map[string]int) map[string]int {
	read := map[string]int{}
	if quantity, has := columns["quantity"]; has && f.counted != "" {
		read[f.counted] = quantity
	}
	for _, field := range f.fields() {
		if column, has := columns[field]; has {
			read[field] = column
		}
	}
	return read
}

// lacks returns the first requirement that the columns do not meet.
func (f form) lacks(columns map[string]int) []string {
	read := f.reads(columns)
	for _, choice := range f.required {
		if !slices.ContainsFunc(choice, func(field string) bool { _, has := read[field]; return has }) {
			return choice
		}
	}
	return nil
}

// structural fields say what a row is about, so a table that would ignore one is not the list's.
var structural = fieldList(`part step machine operation route`)

// fits reports whether a list with these columns can be this table.
func (f form) fits(columns map[string]int) bool {
	ignores := func(field string) bool {
		_, has := columns[field]
		return has && !slices.Contains(f.fields(), field)
	}
	return f.lacks(columns) == nil && !slices.ContainsFunc(structural, ignores)
}

func (f *frame) proposeLists() []reading {
	var readings []reading
	for _, list := range forms {
		columns := maps.Clone(f.columns)
		if f.recipe.maps(list.counted) {
			delete(columns, "quantity")
		}
		told := f.recipe.Table == list.table
		if list.lacks(columns) != nil || !told && !list.fits(columns) {
			continue
		}
		read := list.reads(columns)
		r := reading{table: list.table, what: "a list of " + list.table, flags: []string{"--table", list.table}, byHeadings: true}
		fields := slices.Sorted(maps.Values(read))
		r.add(strong*len(fields), "the headings %s", f.quoteLabels(fields))
		r.addIf(f.namedTable() == list.table, fair, "its name")
		r.addIf(f.head.Filled() == 1, fair, "it has no other column")
		if _, hasDemand := read["demand"]; hasDemand && f.periods != nil {
			r.add(strong, "%s are periods", f.quoteLabels(f.periods))
		}
		r.adopt = func() error { return f.adoptList(list.table, read) }
		r.read = func(out *piece) { f.readRecords(list.table, out) }
		if list.table == "routings" {
			r.read = func(out *piece) { f.readRoutings(nil, out) }
		}
		readings = append(readings, r)
	}
	return readings
}

func (f *frame) adoptList(table string, columns map[string]int) error {
	if quantity := f.column("quantity"); table == "machines" && quantity >= 0 && columns["count"] == quantity {
		f.note("column %q was read as the count of machines owned", f.label(quantity))
	}
	f.columns = columns
	f.adoptPeriods()
	f.dropTotals(f.nameColumns())
	return f.refuseTwins()
}

// recordReader reads a table that has one record in each row.
type recordReader struct {
	*frame
	table   plant.Table
	out     *plant.Plant
	scratch plant.Plant // holds the row in hand
	fields  []any       // of that row
	earlier map[plant.Key]*earlierRecord

	summed int // the index of the field that repeated rows add to, or -1
	period int // the column that says which month or week a row is for, or -1
}

type earlierRecord struct {
	index   int // in the table
	row     int // on the sheet
	periods []string
}

func (f *frame) readRecords(name string, out *piece) {
	table, _ := plant.FindTable(name)
	r := recordReader{frame: f, table: table, out: &out.Plant, earlier: map[plant.Key]*earlierRecord{}}
	r.fields = table.Fields(&r.scratch, table.Add(&r.scratch))
	r.summed = slices.IndexFunc(table.Columns, func(c plant.Column) bool { return c.Summed && f.has(c.Name) })
	r.period = f.keyed(periodWords...)
	out.columns[name] = slices.Collect(maps.Keys(f.columns))
	for _, row := range f.body {
		before := f.faults.count
		for i, column := range table.Columns {
			f.readField(row, column, r.fields[i])
		}
		if f.faults.count > before {
			continue
		}
		if flaw := table.Settle(&r.scratch, 0); flaw != nil {
			f.fault(row, f.column(flaw.Column), flaw.Remedy, "%s", flaw.Problem)
			continue
		}
		r.keep(row)
	}
}

// keep adds the row in hand to the table, or to the earlier row with its key.
func (r *recordReader) keep(row sheet.Row) {
	key := r.table.Key(&r.scratch, 0)
	period := row.Cell(r.period)
	first, repeated := r.earlier[key]
	if !repeated {
		r.earlier[key] = &earlierRecord{index: r.table.Copy(r.out, &r.scratch, 0), row: row.Number, periods: []string{period}}
		return
	}
	countable := r.summed >= 0
	adds := countable && r.recipe.Sum
	if countable && !adds && period != "" && len(first.periods) < sampleRows && !slices.Contains(first.periods, period) {
		adds = true
		first.periods = append(first.periods, period)
		r.roles[r.period] = "period"
		r.note("the rows for each %q were added up; to read one alone, use --where", r.label(r.period))
	}
	if adds {
		addUp(r.table.Fields(r.out, first.index)[r.summed], r.fields[r.summed])
	}
	at := r.column(r.table.Columns[0].Name)
	switch {
	case countable && !adds:
		r.fault(row, at, "keep one of the rows; if they are order lines, add them up with --sum", "%s is already in row %d", key, first.row)
	case !r.table.Equal(r.out, first.index, &r.scratch, 0):
		r.fault(row, at, r.repeatRemedy(), "%s is already in row %d, with other values", key, first.row)
	case !countable:
		r.skip(row, "the same row again")
	}
}

func (r *recordReader) repeatRemedy() string {
	if r.table.Name == "positions" {
		return "number the identical machines in a column headed copy, or keep one of the rows"
	}
	return "keep one of the rows"
}

// addUp leaves the sum in both, so that the rest of the two rows can be compared.
func addUp(a, b any) {
	switch a := a.(type) {
	case *float64:
		b := b.(*float64)
		*a += *b
		*b = *a
	case *plant.Number:
		b := b.(*plant.Number)
		*a = plant.Number{Value: a.Value + b.Value, Stated: a.Stated || b.Stated}
		*b = *a
	}
}

// readField reads a row's cell for a column into its field.
func (f *frame) readField(row sheet.Row, column plant.Column, field any) {
	at := f.column(column.Name)
	text, isText := field.(*string)
	switch {
	case !isText:
		f.readNumericField(row, column, field)
	case column.Kind == plant.ChoiceColumn:
		*text = f.choice(row, at, column)
	case column.Kind == plant.TextColumn:
		*text = f.text(row, at)
	case column.Required:
		*text = f.requiredName(row, at)
	default:
		*text = f.name(row, at)
	}
}

func (f *frame) readNumericField(row sheet.Row, column plant.Column, field any) {
	before := f.faults.count
	number := f.amount(row, column)
	if !number.Stated && column.Required && f.faults.count == before {
		f.fault(row, f.column(column.Name), "fill it in, or remove the row", "the cell holds no number")
	}
	switch field := field.(type) {
	case *plant.Number:
		*field = number
	case *float64:
		*field = number.Or(column.Default)
	case *int:
		*field = int(number.Or(column.Default))
	}
}

// isAmountHeading reports whether a heading is that of a number of something, known to us or not.
func isAmountHeading(h heading) bool {
	isField := described[h.field].IsNumeric() && h.field != "step" && !isLetter(h.text) || h.field == "quantity"
	hasUnit := h.unit != "" && len(value.Key(h.unit)) != 1
	return isField || hasUnit || h.key != "" && mentions(h.text, amountWords)
}
