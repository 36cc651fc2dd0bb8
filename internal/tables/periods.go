package tables

import (
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables/value"
)

// Demand often comes by month, quarter or week, and the plant's period is then their sum.

// findPeriods makes the demand the sum of the columns for periods. Where there are several
// kinds, as with months and their quarters, the shortest counts. Years and unknown
// headings are added up only when the flags ask for it.
func (f *frame) findPeriods() {
	hasDemand := f.has("demand") || f.recipe.maps("demand") || f.has("quantity") && !f.has("machine") && !f.has("route")
	isToldOtherwise := f.recipe.Table == "matrix" || f.recipe.Table == "forecasts" && !f.has("scenario")
	if !f.has("part") || hasDemand || isToldOtherwise {
		return
	}
	byKind := map[int][]int{}
	for column, h := range f.headings {
		cells := f.values(column)
		if f.fieldOf(column) == "" && (len(cells) == 0 || share(cells, isAmountOrBlank) >= most) && !totalLabel.MatchString(h.text) {
			kind := periodOf(h.text)
			byKind[kind] = append(byKind[kind], column)
		}
	}
	kinds := []int{datedPeriod, weekPeriod, monthPeriod, quarterPeriod}
	if f.recipe.Sum && f.recipe.Table == "parts" {
		kinds = append(kinds, yearPeriod, noPeriod)
	}
	for _, kind := range kinds {
		if len(byKind[kind]) >= 2 {
			f.periods = byKind[kind]
			f.columns["demand"] = f.periods[0]
			return
		}
	}
}

func isAmountOrBlank(cell string) bool { return value.IsQuantity(cell) || value.IsBlank(cell) }

// adoptPeriods tells of the columns that are added up to the demand.
func (f *frame) adoptPeriods() {
	if !f.has("demand") {
		f.periods = nil
	}
	for _, column := range f.periods {
		f.roles[column] = "demand"
	}
	if f.periods != nil {
		f.note("the demand is the sum of the %d columns %s; to read one alone, use %s",
			len(f.periods), f.quoteLabels(f.periods), fault.Shell("--map", "demand="+f.label(f.periods[0])))
	}
}

// proposePeriodsDown proposes a row for each period, and a column for each part.
func (f *frame) proposePeriodsDown() []reading {
	if f.has("part") || f.has("machine") || f.has("demand") || f.has("quantity") || len(f.body) < 2 {
		return nil
	}
	label := f.margin()
	kind := periodOf(f.body[0].Cell(label))
	if kind == noPeriod || kind == yearPeriod {
		return nil
	}
	g := f.newGrid(label, label+1)
	isSameKind := func(name string) bool { return periodOf(name) == kind }
	if share(g.filled(), value.IsQuantity) < nearlyAll || share(g.down(), isSameKind) < 1 || distinct(g.down()) < len(g.rows) {
		return nil
	}
	r := reading{table: "parts", what: "demand by period, with a column for each part", flags: []string{"--table", "parts"}}
	r.add(strong, "its rows are periods")
	r.addIf(mentions(f.title(), words(`demand sales forecast orders bedarf absatz`)), fair, "its name")
	r.addIf(share(g.across(), f.plant.isPart) >= most, strong, "it names the plant's parts")
	r.addIf(share(g.across(), soundsLikePart) >= most, fair, "its names sound like parts")
	r.adopt = func() error {
		g.adopt()
		clear(f.columns)
		f.note("the demand of each part is the sum of its %d rows", len(g.rows))
		return nil
	}
	r.read = g.readPeriodsDown
	return []reading{r}
}

func (g grid) readPeriodsDown(out *piece) {
	for i, name := range g.columnNames() {
		demand := plant.Some(0)
		for _, row := range g.body {
			demand.Value += g.number(row, g.inner[i]).Value
		}
		out.Parts = append(out.Parts, plant.Part{Name: name, Demand: g.inRange(g.head, g.inner[i], demand.Value)})
	}
	out.columns["parts"] = []string{"demand"}
}
