package app

import (
	"context"
	"io"
	"slices"
	"sync"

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
	view := a.views.get(revision.Ref(), p, table)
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
type recentViews struct {
	sync.Mutex
	views []recentView // the newest first
}

type recentView struct {
	revision, table string
	view            func() *tables.View
}

// keptViews is small, since each holds on to its whole revision.
const keptViews = 8

func (r *recentViews) get(revision string, p *plant.Plant, table plant.Table) *tables.View {
	r.Lock()
	wanted := recentView{revision: revision, table: table.Name}
	i := slices.IndexFunc(r.views, func(v recentView) bool { return v.revision == revision && v.table == table.Name })
	if i >= 0 {
		wanted = r.views[i]
		r.views = slices.Delete(r.views, i, i+1)
	} else {
		wanted.view = sync.OnceValue(func() *tables.View { return tables.NewView(p, table) })
	}
	r.views = slices.Insert(r.views[:min(len(r.views), keptViews-1)], 0, wanted)
	r.Unlock()
	return wanted.view()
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
		return Download{Name: revision.Ref() + ".zip", Write: func(w io.Writer) error { return tables.WriteZip(w, p, revision.CreatedAt) }}, nil
	}
	if _, err := findTable(table); err != nil {
		return Download{}, err
	}
	return Download{Name: table + ".csv", Write: func(w io.Writer) error { return tables.WriteCSV(w, tables.Rows(p, table)) }}, nil
}
