package ui

// The part of an upload's preview that shows one table. Columns go by their
// numbers in the form, since a browser does not send every heading back as it was given.

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/report"
	"github.com/cellwright/cellwright/internal/tables"
	"github.com/cellwright/cellwright/internal/tables/drawing"
)

// mostFormColumns is more than any export has whose columns someone would go through.
const mostFormColumns = 250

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
	Stored  []dataGrid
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
		note = strings.TrimPrefix(note, outline.Source+": ")
		if outline.Verdict != tables.WasLeftOut && !strings.HasPrefix(note, "ignored columns: ") { // the form shows those
			f.Remarks = append(f.Remarks, importWords(note))
		}
	}
	for _, sample := range outline.Samples {
		f.Stored = append(f.Stored, sampleGrid(sample))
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

// sampleGrid leaves out the columns that are blank.
func sampleGrid(sample tables.Sample) dataGrid {
	table, _ := plant.FindTable(sample.Table)
	lines := sample.Lines[1:]
	var headings []string
	rows := make([][]any, len(lines))
	for column, name := range sample.Lines[0] {
		if !slices.ContainsFunc(lines, func(line []string) bool { return line[column] != "" }) {
			continue
		}
		headings = append(headings, storedHeading(sample.Table, name))
		isNumeric := slices.ContainsFunc(table.FlatColumns(), func(c plant.Column) bool { return c.Name == name && c.IsNumeric() })
		for i, line := range lines {
			var cell any = line[column]
			if number, err := strconv.ParseFloat(line[column], 64); err == nil && isNumeric {
				cell = number
			}
			rows[i] = append(rows[i], cell)
		}
	}
	return newGrid("The first rows of "+sample.Table+", as they would be stored", headings, rows)
}

func (f tableForm) newColumnForm(index int, column tables.FoundColumn) columnForm {
	form := columnForm{FoundColumn: column}
	name := f.Key + ".field" + strconv.Itoa(index)
	label := "Read " + column.Name + " as"
	field := strings.Join(column.Fields, fieldJoint)
	fields := tables.FieldsOf(f.Table)
	if i := slices.Index(fields, "transfer_batch"); i >= 0 { // for a log, whose every order moves as one
		fields = slices.Insert(fields, i+1, "demand"+fieldJoint+"transfer_batch")
	}
	switch {
	case f.IsDrawing:
		form.FieldMenu = newMenu(name, label, field, "not read", drawing.Roles, asItIs)
	case column.IsOneOfSeveral:
		form.FieldMenu = newMenu(name, label, "", seriesInWords(field), fields, fieldsInWords)
	default:
		form.FieldMenu = newMenu(name, label, field, "ignored", fields, fieldsInWords)
	}
	if column.Unit != "" && !column.HasUnitColumn {
		chosen := f.Recipe.Units[column.UnitField]
		found := asFound
		if chosen == "" {
			found = column.Unit
		}
		if column.IsUnitAssumed {
			found += " (assumed)"
		}
		form.UnitMenu = newMenu(f.Key+".unit"+strconv.Itoa(index), "Unit of "+column.Name, chosen, found, tables.UnitsOf(column.UnitField), unitInWords)
	}
	return form
}

// fieldJoint stands between the fields of a column that is read as several.
const fieldJoint = " "

func fieldsInWords(fields string) string {
	var names []string
	for field := range strings.FieldsSeq(fields) {
		names = append(names, fieldInWords(field))
	}
	return strings.Join(names, " and ")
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

func (f *tableForm) addFilter(heading, value string) {
	number := strconv.Itoa(len(f.Filters))
	f.Filters = append(f.Filters, filterForm{
		ColumnMenu: f.columnMenu("where"+number, "Keep only rows where", heading, "keep all rows"),
		Name:       f.Key + ".is" + number,
		Value:      value,
		heading:    heading,
	})
}

// rivalOffer is a button that chooses one of the rival readings.
type rivalOffer struct {
	tables.Rival
	Value   string
	Choices string // what it does
}

// Offers has one for each rival.
func (f tableForm) Offers() []rivalOffer {
	offers := make([]rivalOffer, len(f.Rivals))
	for i, rival := range f.Rivals {
		flags := rival.Flags
		if at := slices.Index(flags, "--sheet"); at >= 0 { // the form is the sheet's own
			flags = slices.Concat(flags[:at], flags[at+2:])
		}
		offers[i] = rivalOffer{Rival: rival, Value: f.Key + ".rival" + strconv.Itoa(i), Choices: importWords(fault.Shell(flags...))}
	}
	return offers
}

// Doubts says in a line what was assumed or left out. It is empty if nothing was.
func (f tableForm) Doubts() string {
	if f.Verdict == tables.WasLeftOut {
		return "is not read: " + f.Reason
	}
	var doubts, ignored []string
	if f.IsGuess {
		doubts = append(doubts, "is read as "+f.Shape+", which is a guess")
	}
	if f.Remarks != nil {
		doubts = append(doubts, "has "+report.Count(len(f.Remarks), "remark"))
	}
	for _, column := range f.Outline.Columns {
		if len(column.Fields) == 0 {
			ignored = append(ignored, inQuotes(column.Name))
		}
	}
	if ignored != nil {
		doubts = append(doubts, "is read without "+fault.List(ignored))
	}
	return strings.Join(doubts, ", and ")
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
