package ui

import (
	"maps"
	"net/url"
	"strings"
	"testing"

	"github.com/cellwright/cellwright/internal/tables"
	"github.com/cellwright/cellwright/testutil"
)

func TestAFormsChangesBecomeTheFlagsThatSayTheSame(t *testing.T) {
	const file = "part,step,machine,Qty,Werk\nP,10,SAW,5,north\nP,20,MILL,5,north\n"
	var outline tables.Outline
	options := tables.Options{Outline: func(found tables.Outline) { outline = found }}
	_, err := tables.Read(t.Context(), []tables.Source{tables.Stream("plan.csv", strings.NewReader(file))}, options)
	testutil.Must(t, err)
	read := func(changes string) (tables.Correction, bool, error) {
		form := url.Values{"t0.shown": {"1"}, "t0.read": {"on"}}
		changed, err := url.ParseQuery(changes)
		testutil.Must(t, err)
		maps.Copy(form, changed)
		return newTableForm(0, outline).read(form)
	}

	for changes, want := range map[string]string{
		"t0.field0=part&t0.table=routings": "",
		"t0.field0=no such field":          "",
		"t0.field1=":                       "--map step=",
		"t0.field0=machine&t0.field2=part": "--map machine=part --map part=machine",
		"t0.field3=demand+transfer_batch":  "--map demand=Qty --map transfer_batch=Qty",
		"t0.where0=4&t0.is0=north":         "--where Werk=north",
		"t0.no-headings=on&t0.field1=":     "--no-headings",
	} {
		correction, differs, err := read(changes)
		testutil.Must(t, err)
		if got := strings.Join(correction.Args(), " "); got != want || differs != (want != "") {
			t.Errorf("%s gives %q, and differs is %v", changes, got, differs)
		}
	}
	_, _, err = read("t0.field3=demand&t0.field4=demand")
	testutil.WantError(t, err, `both "Qty" and "Werk"`)
}
