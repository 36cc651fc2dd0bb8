package tables

// Forecasts may have a column for each scenario, and then a row for the scenarios' weights.

import (
	"slices"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables/sheet"
	"github.com/cellwright/cellwright/internal/tables/value"
)

func (f *frame) proposeScenarios() []reading {
	if !f.has("part") || len(f.body) == 0 || f.periods != nil || slices.ContainsFunc(fieldList(`scenario step machine operation route`), f.has) {
		return nil
	}
	told := f.recipe.Table == "forecasts"
	g := f.newGrid(f.column("part"), f.column("part")+1)
	g.inner = slices.DeleteFunc(g.inner, func(column int) bool {
		return slices.Contains(partFields, f.fieldOf(column)) || share(f.values(column), isAmountOrBlank) < most
	})
	if len(g.inner) == 0 || len(g.inner) == 1 && !told {
		return nil
	}
	names := g.across()
	sound := share(names, func(name string) bool {
		return mentions(name, scenarioWords) || mentions(name, []string{"scenario", "szenario"})
	})
	named := mentions(f.title(), words(`forecast forecasts scenario scenarios szenario szenarien prognose`))
	weighted := slices.ContainsFunc(g.rows, func(row sheet.Row) bool { return isWeightsRow(row, g.label) })
	areYears := share(names, func(name string) bool { return periodOf(name) == yearPeriod }) == 1
	if sound < most && !named && !weighted && !told && !areYears {
		return nil
	}
	r := reading{table: "forecasts", what: "forecasts with a column for each scenario", flags: []string{"--table", "forecasts"}}
	r.add(strong, "the heading %q", f.label(g.label))
	r.addIf(sound >= most, strong, "its headings sound like scenarios")
	r.addIf(named, strong, "its name")
	r.addIf(weighted, strong, "it has a row of weights")
	if f.has("demand") || f.has("quantity") {
		if named || weighted {
			f.creditSideColumns(&r, partFields)
		} else {
			r.add(-fair, "it also has a demand")
		}
	}
	r.adopt = func() error {
		g.adopt()
		f.columns = map[string]int{}
		return nil
	}
	r.read = g.readScenarios
	return []reading{r}
}

func isWeightsRow(row sheet.Row, label int) bool {
	return parseHeading(row.Cell(label)).field == "weight" || value.Key(row.Cell(label)) == "weights"
}

func (g grid) readScenarios(out *piece) {
	parts, scenarios := g.names()
	weights := make([]plant.Number, len(g.inner))
	for _, row := range g.body {
		if isWeightsRow(row, g.label) {
			for i, column := range g.inner {
				weights[i] = g.number(row, column)
			}
		}
	}
	for r, row := range g.body {
		if isWeightsRow(row, g.label) {
			continue
		}
		for i, column := range g.inner {
			if demand := g.number(row, column); demand.Stated {
				out.Forecasts = append(out.Forecasts, plant.Forecast{Scenario: scenarios[i], Part: parts[r], Demand: demand.Value, Weight: weights[i]})
			}
		}
	}
	out.columns["forecasts"] = []string{"demand", "weight"}
}
