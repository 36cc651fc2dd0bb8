package tables_test

import (
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables"
	"github.com/cellwright/cellwright/testutil"
)

// importFolder imports texts together, from a file system in memory.
func importFolder(t *testing.T, texts ...string) (*plant.Plant, string) {
	t.Helper()
	files := fstest.MapFS{"shop/README.txt": {Data: []byte("not a table")}}
	for i, text := range texts {
		files["shop/"+strings.Repeat("z", i+1)+".csv"] = &fstest.MapFile{Data: []byte(text)}
	}
	batch, err := tables.Read(t.Context(), []tables.Source{tables.InFS(files, "shop")}, tables.Options{})
	testutil.Must(t, err)
	p, warnings, err := batch.Apply(&plant.Plant{}, tables.Update)
	testutil.Must(t, err)
	return p, strings.Join(warnings, "\n")
}

func TestAFileStandsForItsTable(t *testing.T) {
	before, _ := importFolder(t, "part,step,machine,run_minutes,demand\nP,1,A,3,10\nQ,1,B,4,20", "part,transfer_batch\nP,5", "machine,cell\nA,X")
	for _, c := range []fileCase{
		{text: "part,step,machine,demand\nP,1,A,11", want: "routings: P,1,A,3; parts: P,11,5; cells: A,X"},
		{text: "part,demand\nQ,21", want: "routings: P,1,A,3 Q,1,B,4; parts: Q,21; cells: A,X"},
		{text: "machine,cell\n", want: "routings: P,1,A,3 Q,1,B,4; parts: P,10,5 Q,20,"},
		{mode: tables.Merge, text: "part,step,machine\nQ,2,C", want: "routings: P,1,A,3 Q,2,C,; parts: P,10,5 Q,20,; cells: A,X"},
		{mode: tables.Replace, text: "part,step,machine\nP,1,A", want: "routings: P,1,A"},
	} {
		next, _, err := c.importInto(t, before)
		testutil.Must(t, err)
		if got := spell(next); got != c.want {
			t.Errorf("%q:\n got %s\nwant %s", c.text, got, c.want)
		}
	}
}

func TestAMachinesSeatsAreReplacedAsAWhole(t *testing.T) {
	const before = "machine,cell,shape,count\nA,X,u,2\nA,Y,,1\nB,X,u,1"
	checkAll(t, map[string]fileCase{
		"a move":    {before: before, mode: tables.Merge, text: "machine,cell\nB,Y", want: "cells: A,X,u,2 A,Y,,1 B,Y,u,1"},
		"gathered":  {before: before, mode: tables.Merge, text: "machine,cell\nA,X", want: "cells: A,X,u, B,X,u,1"},
		"unchanged": {before: before, text: "machine,cell\nA,Y\nA,X", want: "cells: A,X,u,2 A,Y,,1"},
	})
}

func TestWarnings(t *testing.T) {
	_, warnings := importFolder(t,
		"part,route,colour\nP,Saw>SAW,red\nQ,Saw,red", "part,demand\nP,5\nR,1", "machine,length,count\nSaw,2,2",
		"machine,x,y\nSaw,1,1", "machine,cell,count\nSaw,X,3", "scenario,part,demand\nlow,Z,1", "rule,a,b\ninside,Saw,Crane")
	for _, want := range []string{
		`ignored columns: "colour"`, "no routing: R", "count as 1: Q", "machines table: SAW", `"SAW" and "Saw"`,
		"Saw (2 owned and 1 with a position)", "Saw (2 owned and 3 placed in X)", "does not have: Z", "zone Crane",
	} {
		if !strings.Contains(warnings, want) {
			t.Errorf("no warning of %s in:\n%s", want, warnings)
		}
	}
}

func TestBinaryNoiseAddsNoTrip(t *testing.T) {
	p, _ := importFolder(t, "part,route,demand,transfer_batch\nP,A>B,100.00000000000001,10")
	if trips := flow.TotalTraffic(p); trips != 10 {
		t.Errorf("%v trips", trips)
	}
}

func TestTheLimitOnRemovals(t *testing.T) {
	removals := []tables.Removal{{Table: "parts", Removed: 2, Had: 10}}
	for text, allows := range map[string]bool{"": true, "20%": true, "19.9%": false, "2": true, "1": false, "0": false} {
		limit, err := tables.ParseRemovalLimit(text)
		testutil.Must(t, err)
		if err := limit.Check(removals); (err == nil) != allows {
			t.Errorf("under %q: %v", text, err)
		}
	}
	for _, text := range []string{"0.2", "120%", "-1", "NaN%", "many"} {
		_, err := tables.ParseRemovalLimit(text)
		testutil.WantError(t, err, "--max-removed")
	}
}

func TestOnlyTheFlagsThatWereUsedAreTold(t *testing.T) {
	read := func(text, given string, remembered []tables.Recipe) *tables.Batch {
		recipe, err := tables.ParseRecipe(strings.Fields(given))
		testutil.Must(t, err)
		sources := []tables.Source{tables.Stream("export.csv", strings.NewReader(text))}
		batch, err := tables.Read(t.Context(), sources, tables.Options{Recipe: recipe, Remembered: remembered})
		testutil.Must(t, err)
		return batch
	}
	const export = "Nr,Platz,Ort\nP,A,K\nP,B,L"
	first := read(export, "--map part=Nr --map machine=Platz --encoding cp1250", nil)
	second := read(export, "--map machine=Ort", first.Remembered).Readings[0]
	if want := flags("--map|machine=Ort|--map|part=Nr"); !slices.Equal(second.Flags, want) || !slices.Equal(second.Remembered, want[2:]) {
		t.Errorf("read with %v, of which %v are remembered", second.Flags, second.Remembered)
	}

	bare := read("P,1,A\nP,2,B", "--no-headings --map part=1 --map step=2 --map machine=3", nil)
	if again := read("Q,1,A\nQ,2,B\nQ,3,C", "", bare.Remembered).Readings[0]; again.Rows != 3 {
		t.Errorf("next month's file without headings has %d rows", again.Rows)
	}
	if headed := read("part,step,machine\nQ,1,A", "", bare.Remembered).Readings[0]; headed.Rows != 1 {
		t.Errorf("a file with headings has %d rows", headed.Rows)
	}
}
