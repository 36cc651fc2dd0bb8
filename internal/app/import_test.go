package app_test

import (
	"context"
	"strings"
	"testing"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/tables"
	"github.com/cellwright/cellwright/testutil"
)

func TestAnImportAsksBeforeALikelySlip(t *testing.T) {
	const whole, half = "part,route\nP,A>B\nQ,B>A", "part,route\nP,A>B"
	a := newApp(t, testutil.Database(t))
	importText(t, a, "foundry", whole)
	for _, c := range []struct {
		plant, text string
		agrees      bool
		asked       string // empty if nobody is asked
		revision    int    // 0 if nothing is stored
	}{
		{plant: "fuondry", text: whole, asked: `there is "foundry"`},
		{plant: "Foundry", text: whole, asked: `there is "foundry"`},
		{plant: "foundry2", text: whole, agrees: true, asked: `there is "foundry"`, revision: 1},
		{plant: "forge", text: whole, revision: 1},
		{plant: "foundry", text: half, asked: "removes 1 of the 2 rows of routings"},
		{plant: "foundry", text: whole + "\nR,A>B", revision: 2},
		{plant: "foundry", text: half, agrees: true, asked: "removes 2 of the 3", revision: 3},
	} {
		asked := ""
		imported, err := a.Import(t.Context(), app.ImportRequest{
			Signature: planner,
			Plant:     c.plant,
			Sources:   []tables.Source{tables.Stream("upload.csv", strings.NewReader(c.text))},
			Confirm: func(_ context.Context, question string) bool {
				asked = question
				return c.agrees
			},
		})
		if !strings.Contains(asked, c.asked) || (asked == "") != (c.asked == "") {
			t.Errorf("%s: asked %q, not %q", c.plant, asked, c.asked)
		}
		if imported.Revision != c.revision || (err == nil) != (c.revision > 0) {
			t.Errorf("%s: revision %d (%v), not %d", c.plant, imported.Revision, err, c.revision)
		}
	}
}
