package ui

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"slices"
	"strconv"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/report"
)

const (
	changesOnPage = 50
	// Any of a comparison needs the whole, which for a large plant takes seconds. So many pages are fetched at once, and kept.
	changesAtOnce   = 20 * changesOnPage
	mostKeptChanges = 16
)

type changesPage struct {
	Before, After app.Revision
	Figures       []shiftedFigure
	Tables        []changedTable
	Table         string // the one that is shown, or empty for all
	AllPath       string
	Rows          []changedRow
	Pager         listPager
}

type shiftedFigure struct {
	Label         string
	Before, After float64
}

type changedTable struct {
	plant.Change
	Path string
}

type changedRow struct {
	app.RowChange
	Fields []changedField
}

// changedField is one value of a row. A side is empty where the value is blank.
type changedField struct{ Name, Before, After string }

// comparedRef reads a field that holds the number of one of this plant's revisions, or a whole reference.
func (c *call) comparedRef(field string) string {
	if _, err := strconv.Atoi(c.field(field)); err == nil {
		return c.plant() + "@" + c.field(field)
	}
	return cmp.Or(c.field(field), c.plant())
}

func showChanges(c *call) error {
	data := changesPage{Table: c.field("table"), AllPath: c.pathWith(url.Values{"table": nil, "page": nil})}
	var err error
	data.Before, err = c.app.Revision(c.ctx, c.comparedRef("before"))
	if err != nil {
		return err
	}
	data.After, err = c.app.Revision(c.ctx, c.comparedRef("after"))
	if err != nil {
		return err
	}
	skipped := c.skippedRows(changesOnPage)
	request := app.ChangesRequest{
		DiffRequest: app.DiffRequest{Before: data.Before.Ref(), After: data.After.Ref()},
		Table:       data.Table,
		Skip:        skipped - skipped%changesAtOnce,
		First:       changesAtOnce,
	}
	changes, err := c.ui.changes.get(c.ctx, fmt.Sprintf("%#v", request), func(ctx context.Context) (app.ChangesPage, error) {
		return c.app.Changes(ctx, request)
	})
	if err != nil {
		return err
	}
	data.Figures = []shiftedFigure{
		{"machines", float64(data.Before.Machines), float64(data.After.Machines)},
		{"parts", float64(data.Before.Parts), float64(data.After.Parts)},
		{"total traffic, in trips", data.Before.TotalTraffic, data.After.TotalTraffic},
	}
	total := 0
	for _, count := range changes.Counts {
		data.Tables = append(data.Tables, changedTable{Change: count, Path: c.pathWith(url.Values{"table": {count.Table}, "page": nil})})
		if data.Table == "" || data.Table == count.Table {
			total += count.Added + count.Changed + count.Removed
		}
	}
	rest := changes.Changes[min(len(changes.Changes), skipped-request.Skip):]
	for _, change := range rest[:min(len(rest), changesOnPage)] {
		if change.Table == "routings" {
			change.Subject = fmt.Sprintf("%v, step %v", change.Key["part"], change.Key["step"])
		}
		data.Rows = append(data.Rows, changedRow{RowChange: change, Fields: changedFields(change)})
	}
	data.Pager = c.numberedPager(changesOnPage, total)
	return c.render(c.revisionsTab("changes", data.Before.Ref()+" to "+data.After.Ref(), data))
}

// Shift is the change of the figure, or empty if there is none.
func (f shiftedFigure) Shift() string {
	if report.Number(f.Before) == report.Number(f.After) {
		return ""
	}
	return report.Signed(f.After - f.Before)
}

func changedFields(change app.RowChange) []changedField {
	var names []string
	for _, side := range []map[string]any{change.Before, change.After} {
		for name := range side {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	var fields []changedField
	for _, name := range slices.Compact(names) {
		field := changedField{Name: storedHeading(change.Table, name), Before: gridCellOf(change.Before[name]).Text, After: gridCellOf(change.After[name]).Text}
		if field.Before+field.After != "" {
			fields = append(fields, field)
		}
	}
	return fields
}
