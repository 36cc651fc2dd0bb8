package report

import (
	"encoding/xml"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/layout"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

func TestEveryPlanFitsThePageAndNamesEachMachine(t *testing.T) {
	const a4Height = planWidth * 297 / 210
	for _, c := range []struct {
		name            string
		machines, cells int
		params          solve.Params
	}{
		{"a small shop", 9, 2, nil},
		{"one long row of cells", 120, 20, nil},
		{"a large square floor", 300, 30, solve.Params{"floor-width": "100"}},
		{"one very long cell", 200, 1, nil},
	} {
		p := plants.Floor(rand.New(rand.NewPCG(1, 1)), c.machines, c.cells, 50)
		result, err := layout.Problem.Solve(t.Context(), solve.Request{Plant: p, Algorithm: "auto", Params: c.params}, solve.Limits{Nodes: 1000})
		testutil.Must(t, err)
		var page struct {
			Parts []struct {
				Width  float64  `xml:"width,attr"`
				Height float64  `xml:"height,attr"`
				Texts  []string `xml:"g>text"`
			} `xml:"svg"`
		}
		testutil.Must(t, xml.NewDecoder(strings.NewReader("<div>"+drawFloor(p, result.Best, c.name).Inline()+"</div>")).Decode(&page))
		var texts []string
		for _, part := range page.Parts {
			texts = append(texts, part.Texts...)
			if part.Width > planWidth || part.Height > a4Height {
				t.Errorf("%s: a part of the plan is %v by %v pixels", c.name, part.Width, part.Height)
			}
		}
		for _, at := range result.Best.Placements {
			if !slices.Contains(texts, at.Machine) {
				t.Fatalf("%s: %s is not named", c.name, at.Machine)
			}
		}
	}
}
