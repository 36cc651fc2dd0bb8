package ui

// The part of an upload's preview that shows one table, and takes the corrections to it. Columns go
// by their numbers in the form, since a browser does not send every heading back as it was given.

import (
	"cmp"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables"
	"github.com/cellwright/cellwright/internal/tables/drawing"
)

// mostFormColumns is more than any export has whose columns someone would go through.
const mostFormColumns = 250

// menu is a select element.
type menu struct {
	Name    string
	Label   string
	Chosen  string
	Options []menuOption
}

type menuOption struct{ Value, Text string }

// newMenu offers nothing in the given words, and then each value. A chosen value that is none of them is offered too.
func newMenu(name, label, chosen, nothing string, values []string, inWords func(string) string) menu {
	m := menu{Name: name, Label: label, Chosen: chosen, Options: []menuOption{{Text: nothing}}}
	if chosen != "" && !slices.Contains(values, chosen) {
		values = append([]string{chosen}, values...)
	}
	for _, value := range values {
		m.Options = append(m.Options, menuOption{Value: value, Text: inWords(value)})
	}
	return m
}

// answer is what the form says for the menu, and reports whether that is other than was shown.
func (m menu) answer(form url.Values) (value string, differs bool) {
	value = form.Get(m.Name)
	if !form.Has(m.Name) || !slices.ContainsFunc(m.Options, func(option menuOption) bool { return option.Value == value }) {
		return m.Chosen, false
	}
	return value, value != m.Chosen
}

func wordsFrom(names map[string]string) func(string) string {
	return func(value string) string {
		if name, has := names[value]; has {
			return name
		}
		return value
	}
}

var (
	unitInWords = wordsFrom(map[string]string{
		"s": "seconds", "min": "minutes", "h": "hours", "8h": "days of 8 hours",
		"min/100": "minutes for 100 pieces", "h/100": "hours for 100 pieces", "pcs/h": "pieces per hour",
		"mm": "millimetres", "cm": "centimetres", "m": "metres", "in": "inches", "ft": "feet", "pcs": "pieces",
	})
	decimalInWords = wordsFrom(map[string]string{"point": "a point, as in 1,200.5", "comma": "a comma, as in 1.200,5"})
	datesInWords   = wordsFrom(map[string]string{"dmy": "day first, as in 31/01/2025", "mdy": "month first, as in 01/31/2025"})
	encodingNames  = map[string]string{
		"windows-1250": "Central European (windows-1250)",
		"windows-1251": "Cyrillic (windows-1251)",
		"windows-1252": "Western European (windows-1252)",
		"windows-1253": "Greek (windows-1253)",
		"windows-1254": "Turkish (windows-1254)",
		"windows-1257": "Baltic (windows-1257)",
		"cp850":        "Western European, DOS (cp850)",
		"gbk":          "Chinese, simplified (gbk)",
		"big5":         "Chinese, traditional (big5)",
		"shift_jis":    "Japanese (shift_jis)",
		"euc-kr":       "Korean (euc-kr)",
	}
	asItIs = wordsFrom(nil)
)

const asFound = "as the file suggests"

type tableForm struct {
	tables.Outline
	Key     string // begins the names of its fields
	Stored  dataGrid
	Remarks []string
	Columns []columnForm
	Hidden  int // the columns beyond those
	Filters []filterForm

	TableMenu, DecimalMenu, DatesMenu, EncodingMenu, FoldMenu, DrawingUnitMenu menu

	SumChoice, NoHeadingsChoice, ForgetChoice string
}

type columnForm struct {
	tables.FoundColumn
	FieldMenu menu
	UnitMenu  menu // it has no options if there is nothing to choose
}

// filterForm keeps only the rows that have a value in a column.
type filterForm struct {
	ColumnMenu  menu
	Name, Value string
	heading     string // as the recipe has it
}

func tableKey(index int) string { return "t" + strconv.Itoa(index) }

func newTableForm(index int, outline tables.Outline) tableForm {
	f := tableForm{Outline: outline, Key: tableKey(index), SumChoice: sumChoice, NoHeadingsChoice: noHeadingsChoice, ForgetChoice: forgetChoice}
	for _, note := range outline.Notes {
		note = strings.TrimPrefix(note, outline.Place+": ")
		if outline.Verdict != tables.WasLeftOut && !strings.HasPrefix(note, "ignored columns: ") { // the form shows those
			f.Remarks = append(f.Remarks, importWords(note))
		}
	}
	if len(outline.Sample) > 1 {
		f.Stored = sampleGrid(outline)
	}
	for i, column := range outline.Columns[:min(len(outline.Columns), mostFormColumns)] {
		f.Columns = append(f.Columns, f.newColumnForm(i, column))
	}
	f.Hidden = len(outline.Columns) - len(f.Columns)

	var tableNames []string
	for _, table := range plant.Tables {
		tableNames = append(tableNames, table.Name)
	}
	recipe := outline.Recipe
	f.TableMenu = newMenu(f.Key+".table", "Table", outline.Table, asFound, tableNames, asItIs)
	f.DecimalMenu = newMenu(f.Key+".decimal", "Decimal mark", recipe.Decimal, asFound, []string{"point", "comma"}, decimalInWords)
	f.DatesMenu = newMenu(f.Key+".dates", "Dates", recipe.Dates, asFound, []string{"dmy", "mdy"}, datesInWords)
	f.EncodingMenu = newMenu(f.Key+".encoding", "Character set", recipe.Encoding, asFound, slices.Sorted(maps.Keys(encodingNames)), wordsFrom(encodingNames))
	f.DrawingUnitMenu = newMenu(f.Key+".drawing-unit", "The drawing’s unit", recipe.DrawingUnit, asFound, tables.UnitsOf("length"), unitInWords)
	f.FoldMenu = f.columnMenu("fold", "Fold a log’s cases into", recipe.Fold, "nothing: each case is a part")
	for _, heading := range slices.Sorted(maps.Keys(recipe.Where)) {
		for _, value := range recipe.Where[heading] {
			f.addFilter(heading, value)
		}
	}
	f.addFilter("", "")
	return f
}

func sampleGrid(outline tables.Outline) dataGrid {
	var headings []string
	for _, name := range outline.Sample[0] {
		headings = append(headings, storedHeading(outline.Table, name))
	}
	table, _ := plant.FindTable(outline.Table)
	var rows [][]any
	for _, line := range outline.Sample[1:] {
		row := make([]any, len(line))
		for i, text := range line {
			row[i] = text
			isNumeric := slices.ContainsFunc(table.FlatColumns(), func(c plant.Column) bool { return c.Name == outline.Sample[0][i] && c.IsNumeric() })
			if number, err := strconv.ParseFloat(text, 64); err == nil && isNumeric {
				row[i] = number
			}
		}
		rows = append(rows, row)
	}
	return newGrid("The first rows of "+outline.Place+", as they would be stored", headings, rows)
}

func (f tableForm) newColumnForm(index int, column tables.FoundColumn) columnForm {
	form := columnForm{FoundColumn: column}
	name := f.Key + ".field" + strconv.Itoa(index)
	label := "Read " + column.Name + " as"
	switch {
	case f.IsDrawing:
		form.FieldMenu = newMenu(name, label, column.Field, "not read", drawing.Roles, asItIs)
	case column.IsOneOfSeveral:
		form.FieldMenu = newMenu(name, label, "", seriesInWords(column.Field), tables.FieldsOf(f.Table), fieldInWords)
	default:
		form.FieldMenu = newMenu(name, label, column.Field, "ignored", tables.FieldsOf(f.Table), fieldInWords)
	}
	if column.Unit != "" && !column.HasUnitColumn {
		chosen := f.Recipe.Units[column.Field]
		found := asFound
		if chosen == "" {
			found = column.Unit
		}
		if column.IsUnitAssumed {
			found += " (assumed)"
		}
		form.UnitMenu = newMenu(f.Key+".unit"+strconv.Itoa(index), "Unit of "+column.Name, chosen, found, tables.UnitsOf(column.Field), unitInWords)
	}
	return form
}

func seriesInWords(role string) string {
	switch role {
	case "unit":
		return "the unit of another column"
	case "period":
		return "the period of the row"
	case "demand":
		return "demand, added to the others"
	default:
		return fieldInWords(role) + " of one step"
	}
}

// columnMenu chooses a column by its number.
func (f tableForm) columnMenu(name, label, heading, nothing string) menu {
	m := menu{Name: f.Key + "." + name, Label: label, Options: []menuOption{{Text: nothing}}}
	for i, column := range f.Columns {
		m.Options = append(m.Options, menuOption{Value: strconv.Itoa(i), Text: column.Name})
		if heading != "" && m.Chosen == "" && column.IsCalled(heading) {
			m.Chosen = strconv.Itoa(i)
		}
	}
	return m
}

// headingFrom is the heading that the form chooses in a column menu, given the one that was shown.
func (f tableForm) headingFrom(form url.Values, m menu, shown string) string {
	value, differs := m.answer(form)
	if !differs {
		return shown
	}
	index, err := strconv.Atoi(value)
	if err != nil {
		return ""
	}
	return f.Columns[index].Name
}

func (f *tableForm) addFilter(heading, value string) {
	number := strconv.Itoa(len(f.Filters))
	f.Filters = append(f.Filters, filterForm{
		ColumnMenu: f.columnMenu("where"+number, "Keep only rows where", heading, "keep all rows"),
		Name:       f.Key + ".is" + number,
		Value:      value,
		heading:    heading,
	})
}

// HasRows reports whether a table was found at all.
func (f tableForm) HasRows() bool { return f.Rows > 0 || f.Columns != nil }

// HasUnits reports whether any column has one.
func (f tableForm) HasUnits() bool {
	return slices.ContainsFunc(f.Columns, func(column columnForm) bool { return column.Unit != "" })
}

// ShowsOptions unfolds the rarer choices where one is in force, or may be needed.
func (f tableForm) ShowsOptions() bool {
	r := f.Recipe
	inForce := r.Sum || r.NoHeadings || len(r.Where) > 0 || r.Fold+r.Joiner+r.Decimal+r.Dates != ""
	return inForce || f.Verdict == tables.WasRefused && f.Rivals == nil
}

// read returns the correction that a form makes, and reports whether it differs from what was shown.
func (f tableForm) read(form url.Values) (correction tables.Correction, differs bool, err error) {
	isTicked := func(name string) bool { return form.Has(f.Key + "." + name) }
	if !isTicked("shown") {
		return tables.Correction{}, false, nil
	}
	wasLeftOut := f.Verdict == tables.WasLeftOut
	if wasLeftOut || !isTicked("read") {
		return tables.Correction{Recipe: f.Recipe, LeftOut: !isTicked("read")}, wasLeftOut == isTicked("read"), nil
	}
	if isTicked("forget") {
		return tables.Correction{}, true, nil
	}
	if isTicked("no-headings") != f.Recipe.NoHeadings && !f.IsDrawing && f.HasRows() { // which renames every column
		return tables.Correction{Recipe: tables.Recipe{NoHeadings: isTicked("no-headings"), Encoding: f.Recipe.Encoding}}, true, nil
	}
	shown := f.Outline
	shown.Recipe, err = f.readRecipe(form)
	if err != nil {
		return tables.Correction{}, false, err
	}
	for i, rival := range f.Rivals {
		if form.Get("do") == f.RivalValue(i) {
			correction, err = shown.Taking(rival)
			return correction, true, err
		}
	}
	return tables.Correction{Recipe: shown.Recipe}, !slices.Equal(shown.Recipe.Args(), f.Recipe.Args()), nil
}

// RivalValue is that of the button which chooses one of the rival readings.
func (f tableForm) RivalValue(index int) string { return f.Key + ".rival" + strconv.Itoa(index) }

// RivalChoices says what choosing a rival reading does.
func (f tableForm) RivalChoices(rival tables.Rival) string {
	recipe, _ := tables.ParseRecipe(rival.Flags) // the reader wrote them
	recipe.Sheets = nil
	return importWords(fault.Shell(recipe.Args()...))
}

func (f tableForm) readRecipe(form url.Values) (tables.Recipe, error) {
	recipe := f.Recipe
	if table, differs := f.TableMenu.answer(form); differs {
		recipe.Table = table
	}
	recipe.Decimal, _ = f.DecimalMenu.answer(form)
	recipe.Dates, _ = f.DatesMenu.answer(form)
	recipe.Encoding, _ = f.EncodingMenu.answer(form)
	recipe.DrawingUnit, _ = f.DrawingUnitMenu.answer(form)
	if f.IsDrawing {
		recipe.Layers = f.readLayers(form)
		return recipe, nil
	}
	if !f.HasRows() {
		return recipe, nil
	}
	recipe.Sum = form.Has(f.Key + ".sum")
	recipe.Joiner = form.Get(f.Key + ".joiner")
	recipe.Fold = f.headingFrom(form, f.FoldMenu, recipe.Fold)
	recipe.Units = f.readUnits(form)
	recipe.Where = map[string][]string{}
	for _, filter := range f.Filters {
		if heading := f.headingFrom(form, filter.ColumnMenu, filter.heading); heading != "" {
			recipe.Where[heading] = append(recipe.Where[heading], strings.TrimSpace(form.Get(filter.Name)))
		}
	}
	var err error
	recipe.Map, err = f.readFields(form)
	return recipe, err
}

// readFields leaves a field unread that has lost its column, so that no other column takes its place unasked.
func (f tableForm) readFields(form url.Values) (map[string]string, error) {
	fields := map[string]string{}
	maps.Copy(fields, f.Recipe.Map)
	chosen := map[string]string{}
	for _, column := range f.Columns {
		field, differs := column.FieldMenu.answer(form)
		if !differs {
			continue
		}
		if column.FieldMenu.Chosen != "" {
			fields[column.FieldMenu.Chosen] = ""
		}
		for mapped, heading := range fields {
			if heading != "" && column.IsCalled(heading) {
				fields[mapped] = ""
			}
		}
		if other, isTaken := chosen[field]; isTaken {
			return nil, fault.Usage("in %s, both %q and %q were chosen as the %s, so your corrections were not taken", f.Place, other, column.Name, fieldInWords(field)).
				Fix("choose one column for it")
		}
		if field != "" {
			chosen[field] = column.Name
		}
	}
	maps.Copy(fields, chosen)
	maps.DeleteFunc(fields, func(field, _ string) bool { return !slices.Contains(tables.FieldsOf(""), field) && field != "quantity" })
	return fields, nil
}

func (f tableForm) readUnits(form url.Values) map[string]string {
	units := map[string]string{}
	maps.Copy(units, f.Recipe.Units)
	for _, column := range f.Columns {
		if unit, differs := column.UnitMenu.answer(form); differs {
			units[column.Field] = unit
		}
	}
	maps.DeleteFunc(units, func(_, unit string) bool { return unit == "" })
	return units
}

func (f tableForm) readLayers(form url.Values) map[string]string {
	layers := map[string]string{}
	maps.Copy(layers, f.Recipe.Layers)
	for _, layer := range f.Columns {
		if role, differs := layer.FieldMenu.answer(form); differs {
			layers[strings.ToUpper(layer.Name)] = cmp.Or(role, drawing.Ignore)
		}
	}
	return layers
}
