package ui

import (
	"bytes"
	"net/url"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/report"
)

const dataRowsOnPage = 50

// dataFrame is what surrounds each of a revision's tables.
type dataFrame struct {
	app.Contents
	plantState
	Base    string // the path to which a table's name is added
	Table   string
	Meaning string
}

// IsNewest reports whether the revision is the one that changes start from.
func (f dataFrame) IsNewest() bool { return f.Number == f.Newest }

// dataFrame chooses the first table with rows, if it is given none.
func (c *call) dataFrame(table string) (dataFrame, error) {
	contents, err := c.app.Contents(c.ctx, c.revisionRef())
	if err != nil {
		return dataFrame{}, err
	}
	if table == "" {
		first := slices.IndexFunc(contents.Tables, func(size app.TableSize) bool { return size.Rows > 0 })
		table = contents.Tables[max(0, first)].Table
	}
	frame := dataFrame{Contents: contents, Base: pathOf(c.revisionRef()) + "/data/", Table: table, Meaning: tableMeanings[table]}
	frame.plantState, err = c.plantState()
	return frame, err
}

type dataPage struct {
	dataFrame
	Search  string
	IsExact bool
	Rows    app.Rows
	Grid    dataGrid
	Pager   listPager
}

func showData(c *call) error {
	frame, err := c.dataFrame(c.r.PathValue("table"))
	if err != nil {
		return err
	}
	if frame.Table == "rules" {
		return c.showRules(frame, nil)
	}
	data := dataPage{dataFrame: frame, Search: c.field("search")}
	if name := c.r.URL.Query().Get("name"); name != "" {
		data.Search = name
		data.IsExact = true
	}
	data.Rows, err = c.app.Rows(c.ctx, app.RowsRequest{
		Revision: frame.Ref(),
		Table:    frame.Table,
		Search:   data.Search,
		Exact:    data.IsExact,
		Skip:     c.skippedRows(dataRowsOnPage),
		First:    dataRowsOnPage,
	})
	if err != nil {
		return err
	}
	data.Grid = frame.gridOf(data.Rows)
	data.Pager = c.numberedPager(dataRowsOnPage, data.Rows.Found)
	if frame.Table == "machines" {
		_, p, err := c.app.Data(c.ctx, frame.Ref())
		if err != nil {
			return err
		}
		frame.addRules(&data.Grid, data.Rows, p.Rules)
	}
	return c.render(frame.page("data", data))
}

func (f dataFrame) page(template string, data any) page {
	title := report.Label(f.Table) + " of " + f.Ref()
	return page{Template: template, Title: title, Section: "plants", Plant: f.Plant, Tab: "data", Styles: plantStyles, Data: data}
}

// gridOf leads from each machine and part to its steps, or else to its other rows in this table.
func (f dataFrame) gridOf(rows app.Rows) dataGrid {
	headings := make([]string, len(rows.Columns))
	for i, name := range rows.Columns {
		headings[i] = storedHeading(f.Table, name)
	}
	grid := newGrid(f.Table, headings, rows.Rows)
	target := f.Base + f.Table
	if slices.ContainsFunc(f.Tables, func(size app.TableSize) bool { return size.Table == "routings" && size.Rows > 0 }) {
		target = f.Base + "routings"
	}
	for column, heading := range rows.Columns {
		if heading != "machine" && heading != "part" {
			continue
		}
		for i, row := range rows.Rows {
			if name, isNamed := row[column].(string); isNamed {
				grid.Rows[i][column].Path = withQuery(target, url.Values{"name": {name}})
			}
		}
	}
	return grid
}

// addRules gives each row of the machines table its rules, or a way to add one.
func (f dataFrame) addRules(grid *dataGrid, machines app.Rows, rules []plant.Rule) {
	grid.Columns = slices.Insert(grid.Columns, 1, gridColumn{Heading: "rules"})
	for i, row := range machines.Rows {
		machine, _ := row[0].(string)
		var kinds []string
		for _, rule := range rules {
			if concerns(rule, machine) && !slices.Contains(kinds, rule.Kind) {
				kinds = append(kinds, rule.Kind)
			}
		}
		cell := gridCell{Text: strings.Join(kinds, ", ")}
		if kinds == nil && f.MayChange && f.IsNewest() {
			cell.Text = "Add a rule"
		}
		if cell.Text != "" {
			cell.Path = withQuery(f.Base+"rules", url.Values{"machine": {machine}})
		}
		grid.Rows[i] = slices.Insert(grid.Rows[i], 1, cell)
	}
}

// downloadData sends one table, or all.
func downloadData(c *call) error {
	download, err := c.app.DownloadData(c.ctx, c.revisionRef(), c.field("table"))
	if err != nil {
		return err
	}
	var file bytes.Buffer
	if err := download.Write(&file); err != nil {
		return err
	}
	return c.download(download.Name, file.Bytes())
}
