package tables_test

import (
	"bytes"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

// checkRoundTrip exports a plant into memory, and imports it again.
func checkRoundTrip(t *testing.T, p *plant.Plant) {
	t.Helper()
	files := fstest.MapFS{}
	for _, table := range plant.Tables {
		if table.Len(p) > 0 {
			var text bytes.Buffer
			testutil.Must(t, tables.WriteCSV(&text, tables.Rows(p, table.Name)))
			files[table.Name+".csv"] = &fstest.MapFile{Data: text.Bytes()}
		}
	}
	batch, err := tables.Read(t.Context(), []tables.Source{tables.InFS(files, ".")}, tables.Options{})
	if err != nil {
		t.Fatalf("%q does not come back: %v", spell(p), err)
	}
	again, _, err := batch.Apply(&plant.Plant{}, tables.Update)
	testutil.Must(t, err)
	if len(plant.Changes(p, again)) > 0 {
		t.Fatalf("%q came back as %q", spell(p), spell(again))
	}
}

func TestAnExportImportsUnchanged(t *testing.T) {
	for seed := range uint64(testutil.Cases(150)) {
		checkRoundTrip(t, plants.Awkward(rand.New(rand.NewPCG(seed, 0))))
	}
}

func TestAnExportedFolderImportsUnchanged(t *testing.T) {
	p, folder := plants.Awkward(rand.New(rand.NewPCG(1, 0))), t.TempDir()
	_, err := tables.Export(p, folder)
	testutil.Must(t, err)
	again, err := tables.Load(t.Context(), tables.Recipe{}, folder)
	testutil.Must(t, err)
	if changes := plant.Changes(p, again); len(changes) > 0 {
		t.Errorf("it came back with %v", changes)
	}
}

// Whatever the bytes, a reader returns; and what it accepts survives an export.
func FuzzRead(f *testing.F) {
	for _, cases := range []map[string]fileCase{texts, values, systems, wideRoutings, demandByPeriod, matrices, charts, sheets, routesInCells, columnsAndLogs} {
		for _, c := range cases {
			f.Add(c.text)
		}
	}
	for text := range refused {
		f.Add(text)
	}
	f.Add("machine,cell,count,operations,part,step,share\nA,X,2,a>b,,,\nA,X,,,P,10,1")
	f.Fuzz(func(t *testing.T, text string) {
		_, _, _ = tables.ReadDesign(tables.Stream("design.csv", strings.NewReader(text)))
		table := plant.Tables[len(text)%len(plant.Tables)].Name
		for _, given := range [][]string{nil, {"--table", table}, {"--no-headings", "--table", table, "--map", "part=1"}} {
			p, _, err := fileCase{text: text, flags: given}.run(t)
			if err == nil && spell(p) != "" {
				checkRoundTrip(t, p)
			}
		}
	})
}
