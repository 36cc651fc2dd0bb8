package tables

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables/sheet"
)

// form is the columns that make a file one table.
type form struct {
	table    string
	required [][]string // one field of each
	optional []string
}

var partFields = words(`demand transfer_batch cost_factor order_size description`)

var forms = func() []form {
	all := []form{{
		table:    "routings",
		required: [][]string{{"part"}, {"machine", "operation", "route"}},
		optional: append(words(`step setup_minutes run_minutes setup_unit run_unit time_unit base deleted next`), partFields...),
	}}
	helpers := map[string]string{"parts": "quantity", "options": "run_unit time_unit base"}
	for _, table := range plant.Tables {
		if table.Name == "routings" || table.Name == "matrix" {
			continue
		}
		f := form{table: table.Name, optional: words(helpers[table.Name])}
		for _, column := range table.Columns {
			if column.Required {
				f.required = append(f.required, []string{column.Name})
			} else if !slices.Contains(table.OneOf, column.Name) {
				f.optional = append(f.optional, column.Name)
			}
		}
		if table.OneOf != nil {
			f.required = append(f.required, table.OneOf)
		}
		all = append(all, f)
	}
	return all
}()

// structural fields say what a row is about, so a table that would ignore one is not the file's.
var structural = words(`part step machine operation route`)

func (f form) fields() []string { return append(slices.Concat(f.required...), f.optional...) }

// lacks returns the first requirement that the columns do not meet.
func (f form) lacks(columns map[string]int) []string {
	for _, choice := range f.required {
		if !slices.ContainsFunc(choice, func(field string) bool { _, ok := columns[field]; return ok }) {
			return choice
		}
	}
	return nil
}

// headingRow returns the index of the row with the most known headings. A row
// narrower than the next is a title, however it is worded.
func headingRow(rows []sheet.Row, known func(string) bool) int {
	best, bestScore := 0, []int{-1}
	for i, row := range rows[:min(len(rows), sheet.HeadRows)] {
		filled := countFilled(row)
		if filled == 1 && i+1 < len(rows) && countFilled(rows[i+1]) > 1 && i == 0 && !known(row.Cell(0)) || isRule(row) {
			continue
		}
		if score := []int{sheet.CountKnown(row, known), min(filled, 2)}; slices.Compare(score, bestScore) > 0 {
			best, bestScore = i, score
		}
		if bestScore[0] >= 1 && best == i && bestScore[0] == filled && filled > 1 {
			break
		}
	}
	return best
}

// matchColumns gives each field its column: by the user's map, and then by heading.
func (f *frame) matchColumns() {
	f.columns = map[string]int{}
	taken := map[int]bool{}
	decided := map[string]bool{}
	for field, name := range f.recipe.Map {
		column := findHeading(f.headings, name)
		if decided[field] = name == "" || column >= 0; name != "" && column >= 0 {
			f.columns[field], taken[column] = column, true
		}
	}
	claim := func(fields map[string][]string) {
		for _, field := range slices.Sorted(maps.Keys(fields)) {
			for _, key := range fields[field] {
				column := slices.IndexFunc(f.headings, func(h heading) bool { return h.key == key })
				if column >= 0 && !decided[field] && !taken[column] {
					f.columns[field], taken[column], decided[field] = column, true, true
				}
			}
		}
	}
	for _, h := range f.headings {
		claim(dialects[h.key])
	}
	claim(synonyms)
}

// recognise chooses the sheet's table.
func (f *frame) recognise() error {
	if f.recipe.Table != "" {
		return f.adopt(f.recipe.Table)
	}
	var best []string
	most := 0
	for _, candidate := range forms {
		fields := candidate.fields()
		ignores := func(field string) bool { return f.has(field) && !slices.Contains(fields, field) }
		if candidate.lacks(f.columns) != nil || slices.ContainsFunc(structural, ignores) {
			continue
		}
		read := len(slices.DeleteFunc(fields, func(field string) bool { return !f.has(field) }))
		if read > most {
			best, most = nil, read
		}
		if read == most {
			best = append(best, candidate.table)
		}
	}
	named := f.tableInName()
	if named == "forecasts" && f.has("part") && most <= 2 && !f.has("demand") {
		return f.adopt(named)
	}
	if most <= 1 && countFilled(f.head) > 1 {
		// At most the key is known, so only the cells or the name can tell.
		if square := f.squareTable(named); square != "" {
			return f.adopt(square)
		}
		best = slices.DeleteFunc(best, func(table string) bool { return table != named })
	}
	switch {
	case named == "matrix" && most <= 1 && f.has("machine"):
		return f.adopt(named)
	case len(best) == 1:
		return f.adopt(best[0])
	case slices.Contains(best, named):
		return f.adopt(named)
	case len(best) > 1:
		return f.wholeFault(fmt.Sprintf("these headings fit %s alike", strings.Join(best, " and ")), "say which with --table")
	default:
		return f.unrecognised(named)
	}
}

// unknownTable is the fault of a sheet that holds no table of ours.
type unknownTable struct{ error }

func (u unknownTable) Unwrap() error { return u.error }

func (f *frame) unrecognised(named string) error {
	if named == "" && f.has("part") && f.has("step") {
		named = "routings"
	}
	if i := slices.IndexFunc(forms, func(candidate form) bool { return candidate.table == named }); i >= 0 {
		if err := f.require(forms[i]); err != nil {
			return unknownTable{err}
		}
	}
	return unknownTable{f.wholeFault("no table has the headings "+f.listHeadings(),
		"name the columns, as in --map part=HEADING --map step=HEADING --map machine=HEADING, or the table with --table")}
}

func (f *frame) require(wanted form) error {
	missing := wanted.lacks(f.columns)
	if missing == nil {
		return nil
	}
	return f.wholeFault(fmt.Sprintf("%s need a column for %s, and the headings are %s", wanted.table, strings.Join(missing, " or "), f.listHeadings()),
		fmt.Sprintf("name it with --map %s=HEADING", missing[0]))
}

// adopt settles the table, and forgets the columns that it does not read.
func (f *frame) adopt(table string) error {
	f.table = table
	i := slices.IndexFunc(forms, func(candidate form) bool { return candidate.table == table })
	if f.square = i < 0 || table == "flows" && !f.has("trips") && (!f.has("from") || !f.has("to")); f.square {
		return nil
	}
	if table == "forecasts" && !f.has("scenario") && f.has("part") {
		f.square = true
		return nil
	}
	if table == "parts" && !f.has("demand") && f.has("quantity") && !f.recipe.unread("demand") {
		f.columns["demand"] = f.columns["quantity"]
	}
	fields := forms[i].fields()
	maps.DeleteFunc(f.columns, func(field string, _ int) bool { return field == "quantity" || !slices.Contains(fields, field) })
	if err := f.require(forms[i]); err != nil {
		return err
	}
	return f.refuseTwins()
}

// refuseTwins refuses two columns under one heading that is read.
func (f *frame) refuseTwins() error {
	for _, column := range slices.Sorted(maps.Values(f.columns)) {
		for other, h := range f.headings {
			if other != column && fold(h.text) == fold(f.headings[column].text) && fold(h.text) != "" {
				return &sheet.Error{File: f.Name(), Row: f.head.Number, Column: h.text,
					Problem: "two columns have this heading", Remedy: "rename or remove the one that is not meant"}
			}
		}
	}
	return nil
}

// tableInName returns the table that the sheet's or the file's name mentions.
func (f *frame) tableInName() string {
	name := fold(f.Tab)
	if f.Tab == "" {
		name = fold(filepath.Base(f.File))
	}
	for _, table := range words(`matrix forecasts positions routings options visits flows closeness rules cells machines parts`) {
		if strings.Contains(name, strings.TrimSuffix(table, "s")) {
			return table
		}
	}
	return ""
}

func (f *frame) listHeadings() string {
	var quoted []string
	for _, h := range f.headings {
		if h.text != "" {
			quoted = append(quoted, fmt.Sprintf("%.40q", h.text))
		}
	}
	return fault.List(quoted)
}
