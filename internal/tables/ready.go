package tables

import (
	"maps"
	"slices"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables/sheet"
)

// readyFormat is a format that has no rows and headings to be understood, but yields
// tables as they are, as a drawing does.
type readyFormat struct {
	extension string // by which its files are picked from a folder or an archive
	detect    func(data []byte) bool
	read      func(file sheet.File, recipe Recipe) (readyTables, error)
}

// readyTables is what one file of a ready format holds.
type readyTables struct {
	plant.Plant
	// columns names the tables that the file stands for, each with the optional columns that it gives.
	columns  map[string][]string
	warnings []string
}

// readyFormats are tried on each file before it is taken for sheets.
var readyFormats []readyFormat

func (r *reader) readReady(format readyFormat, file sheet.File) {
	ready, err := format.read(file, r.Recipe)
	if err != nil {
		r.faults.add(err)
		return
	}
	ready.Sort()
	for _, name := range slices.Sorted(maps.Keys(ready.columns)) {
		table, _ := plant.FindTable(name)
		out := &piece{Plant: ready.Plant, source: file.Name, table: name, columns: map[string][]string{name: ready.columns[name]}}
		r.keep(out, Reading{
			File: file.Name, Table: name, Rows: table.Len(&out.Plant), Columns: []Column{},
			Flags: r.Args(), Remembered: []string{},
		})
	}
	for _, warning := range ready.warnings {
		r.warn("%s: %s", file.Name, warning)
	}
}
