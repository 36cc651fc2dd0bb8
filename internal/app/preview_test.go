package app_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/tables"
	"github.com/cellwright/cellwright/testutil"
)

// upload asks for an import into shop. The files are names and contents in turn.
func upload(corrections map[string]tables.Correction, files ...string) app.ImportRequest {
	request := app.ImportRequest{Signature: planner, Plant: "shop", Corrections: corrections}
	for pair := range slices.Chunk(files, 2) {
		request.Sources = append(request.Sources, tables.Stream(pair[0], strings.NewReader(pair[1])))
	}
	return request
}

func rowsOf(t *testing.T, a *app.App, table string) string {
	t.Helper()
	rows, err := a.Rows(t.Context(), app.RowsRequest{Revision: "shop", Table: table})
	testutil.Must(t, err)
	return fmt.Sprint(rows.Rows)
}

func TestOnlyWhatWasPreviewedIsStored(t *testing.T) {
	const demand = "part,demand\nP,5"
	a := newApp(t, testutil.Database(t))
	importText(t, a, "shop", "part,route\nP,A>B")
	store := func(seal, text string) error {
		request := upload(nil, "demand.csv", text)
		request.Previewed = seal
		_, err := a.Import(t.Context(), request)
		return err
	}
	early, err := a.PreviewImport(t.Context(), upload(nil, "demand.csv", demand))
	testutil.Must(t, err)
	if err := store(early.Seal, "part,demand\nP,6"); !errors.Is(err, app.ErrStalePreview) {
		t.Errorf("other rows: %v", err)
	}
	importText(t, a, "shop", "part,route\nP,A>C")
	if err := store(early.Seal, demand); !errors.Is(err, app.ErrStalePreview) {
		t.Errorf("a changed plant: %v", err)
	}
	late, err := a.PreviewImport(t.Context(), upload(nil, "demand.csv", demand))
	testutil.Must(t, err)
	if got := rowsOf(t, a, "parts"); got != "[]" {
		t.Errorf("%s was stored too soon", got)
	}
	testutil.Must(t, store(late.Seal, demand))
	if got := rowsOf(t, a, "parts"); got != "[[P 5]]" {
		t.Errorf("%s was stored", got)
	}
}

func TestACorrectionHoldsForOneFileAndIsRemembered(t *testing.T) {
	files := []string{
		"plan.csv", "Teil;Folge;Platz;Run\nWelle;10;Säge;2\nWelle;20;Drehbank;3",
		"options.csv", "operation,machine,run\nturn,Drehbank,4",
	}
	a := newApp(t, testutil.Database(t))
	preview, err := a.PreviewImport(t.Context(), upload(nil, files...))
	testutil.Must(t, err)
	plan := preview.Outlines[0]
	if preview.Refusal == nil || plan.Verdict != tables.WasRefused || fmt.Sprint(plan.Columns[2].Values) != "[Säge Drehbank]" {
		t.Fatalf("the preview is %+v", preview)
	}
	correction, err := plan.Taking(plan.Rivals[0])
	testutil.Must(t, err)
	correction.Units = map[string]string{"run_minutes": "h"}
	_, err = a.Import(t.Context(), upload(map[string]tables.Correction{plan.Place: correction}, files...))
	testutil.Must(t, err)
	if got := rowsOf(t, a, "routings") + rowsOf(t, a, "options"); got != "[[Welle 10 Säge 120] [Welle 20 Drehbank 180]][[turn Drehbank 4]]" {
		t.Errorf("%s was stored", got)
	}
	again, err := a.Import(t.Context(), upload(nil, files...))
	testutil.Must(t, err)
	if again.Changed {
		t.Errorf("the same files, uncorrected, changed %v", again.Changes)
	}
}
