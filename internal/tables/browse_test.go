package tables_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables"
	"github.com/cellwright/cellwright/testutil/plants"
)

// picks is the plain statement of a search.
func picks(search tables.Search, row []any) bool {
	var texts []string
	for _, cell := range row {
		if text, isText := cell.(string); isText {
			texts = append(texts, text)
		}
	}
	if search.Whole {
		return slices.Contains(texts, search.Text)
	}
	all := strings.ToLower(strings.Join(texts, " "))
	return !slices.ContainsFunc(strings.Fields(strings.ToLower(search.Text)), func(word string) bool { return !strings.Contains(all, word) })
}

func TestAViewsPagesAreTheRowsOfAnExportThatASearchPicks(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	name := func() string { return plants.AwkwardNames[rng.IntN(len(plants.AwkwardNames))] }
	for range 100 {
		p := plants.Awkward(rng)
		for _, table := range plant.Tables {
			if table.Name == "matrix" { // which an export lays out as a grid
				continue
			}
			exported := slices.Collect(tables.Rows(p, table.Name))[1:]
			view := tables.NewView(p, table)
			for _, search := range []tables.Search{{}, {Text: "A"}, {Text: "a 1"}, {Text: name()}, {Text: name(), Whole: true}} {
				want := slices.DeleteFunc(slices.Clone(exported), func(row []any) bool { return !picks(search, row) })
				const pageRows = 3
				var got [][]any
				for skip := 0; skip <= len(want); skip += pageRows {
					rows, found := view.Find(search, skip, pageRows)
					if found != len(want) {
						t.Fatalf("%s, %+v: %d rows are found, and not %d", table.Name, search, found, len(want))
					}
					got = append(got, rows...)
				}
				if fmt.Sprint(got) != fmt.Sprint(want) {
					t.Fatalf("%s, %+v:\n got %v\nwant %v", table.Name, search, got, want)
				}
			}
		}
	}
}

func BenchmarkAPageOfAMillionSteps(b *testing.B) {
	const parts, stepsEach, machines, pageRows = 125_000, 8, 500, 100
	p := &plant.Plant{}
	for part := range parts {
		routing := plant.Routing{Part: fmt.Sprint("P-", part)}
		for step := range stepsEach {
			routing.Steps = append(routing.Steps, plant.Step{Number: float64(step), Machine: fmt.Sprint("M", (part+step*step)%machines)})
		}
		p.Routings = append(p.Routings, routing)
	}
	p.Sort()
	table, _ := plant.FindTable("routings")
	b.Run("first", func(b *testing.B) {
		for b.Loop() {
			tables.NewView(p, table)
		}
	})
	view := tables.NewView(p, table)
	for name, search := range map[string]tables.Search{"next": {}, "words": {Text: "m42"}, "name": {Text: "M42", Whole: true}} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				view.Find(search, pageRows, pageRows)
			}
		})
	}
}
