package app

import (
	"context"
	"fmt"
	"io"
	"sync"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables"
)

// Contents says what a revision holds.
type Contents struct {
	Revision
	Tables []TableSize `json:"tables"` // the empty ones too
}

// TableSize counts the rows of a table, with one for each step of a routing.
type TableSize struct {
	Table string `json:"table"`
	Rows  int    `json:"rows"`
}

// Contents lists the tables of PLANT or PLANT@N.
func (a *App) Contents(ctx context.Context, ref string) (Contents, error) {
	revision, p, err := a.Data(ctx, ref)
	if err != nil {
		return Contents{}, err
	}
	contents := Contents{Revision: revision}
	for _, table := range plant.Tables {
		contents.Tables = append(contents.Tables, TableSize{Table: table.Name, Rows: tables.RowCount(p, table)})
	}
	return contents, nil
}

// Data returns the tables of PLANT or PLANT@N, which the caller must not change.
func (a *App) Data(ctx context.Context, ref string) (Revision, *plant.Plant, error) {
	st, err := a.open(ctx)
	if err != nil {
		return Revision{}, nil, err
	}
	revision, p, err := loadRevision(ctx, st, ref)
	return revisionOf(revision), p, err
}

// RowsRequest asks for a page of one of a revision's tables.
type RowsRequest struct {
	Revision string `json:"revision"`
	Table    string `json:"table"`
	// Search keeps the rows in whose names and texts each of its words occurs, in any case.
	Search string `json:"search"`
	Exact  bool   `json:"exact"` // keep only the rows in which some cell is just the search
	Skip   int    `json:"skip"`
	First  int    `json:"first"` // how many; 0 for all
}

// Rows is a page of a table, in natural order. A value is a string, a number or nil.
type Rows struct {
	Plant    string   `json:"plant"`
	Revision int      `json:"revision"`
	Table    string   `json:"table"`
	Columns  []string `json:"columns"` // those that hold anything
	Rows     [][]any  `json:"rows"`
	Found    int      `json:"found"` // by the search, on all pages
	Total    int      `json:"total"`
}

// Rows reads a page of a table.
func (a *App) Rows(ctx context.Context, request RowsRequest) (Rows, error) {
	table, err := findTable(request.Table)
	if err != nil {
		return Rows{}, err
	}
	revision, p, err := a.Data(ctx, request.Revision)
	if err != nil {
		return Rows{}, err
	}
	view := a.viewOf(revision, p, table)
	most := request.First
	if most <= 0 {
		most = view.Len()
	}
	rows, found := view.Find(tables.Search{Text: request.Search, Whole: request.Exact}, request.Skip, most)
	return Rows{
		Plant:    revision.Plant,
		Revision: revision.Number,
		Table:    table.Name,
		Columns:  view.Columns(),
		Rows:     listed(rows),
		Found:    found,
		Total:    view.Len(),
	}, nil
}

func findTable(name string) (plant.Table, error) {
	table, exists := plant.FindTable(name)
	if !exists {
		return table, fault.NotFound("there is no table %q", name).Fix("a plant has routings, parts, machines, cells and nine more")
	}
	return table, nil
}

// recentViews keeps the tables that were read last in their order, since whoever reads one page wants the next.
type recentViews = lru.Cache[viewKey, func() *tables.View]

type viewKey struct{ revision, table string }

func newRecentViews() *recentViews {
	const keptViews = 8                                          // few, since each holds on to its whole revision
	views, _ := lru.New[viewKey, func() *tables.View](keptViews) // it fails only for a size below 1
	return views
}

// viewOf sorts a table only once, however many ask for it at the same time.
func (a *App) viewOf(revision Revision, p *plant.Plant, table plant.Table) *tables.View {
	key := viewKey{revision: revision.Ref(), table: table.Name}
	if view, found := a.views.Get(key); found {
		return view()
	}
	view := sync.OnceValue(func() *tables.View { return tables.NewView(p, table) })
	a.views.Add(key, view)
	return view()
}

// Download is a file that is ready to be written.
type Download struct {
	Name  string
	Write func(io.Writer) error
}

// DownloadData gives one table of a revision as CSV, or with no table's name all of them in a zip file.
// Importing either gives the same rows.
func (a *App) DownloadData(ctx context.Context, ref, table string) (Download, error) {
	revision, p, err := a.Data(ctx, ref)
	if err != nil {
		return Download{}, err
	}
	if table == "" {
		return Download{Name: fmt.Sprintf("%s-%d.zip", revision.Plant, revision.Number), Write: func(w io.Writer) error { return tables.WriteZip(w, p, revision.CreatedAt) }}, nil
	}
	if _, err := findTable(table); err != nil {
		return Download{}, err
	}
	return Download{Name: table + ".csv", Write: func(w io.Writer) error { return tables.WriteCSV(w, tables.Rows(p, table)) }}, nil
}
