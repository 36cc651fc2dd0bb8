package tables

// Where the headings are unknown or missing, the cells still suggest which column is
// which. A suggestion is offered as flags in a refusal, and is not acted on.

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/tables/value"
)

// suggestColumns proposes the maps that would make routings or parts of the table.
func (f *frame) suggestColumns() []Rival {
	const widest = 30
	spare := f.spare()
	spare = spare[:min(len(spare), widest)]
	part := f.column("part")
	var flags []string
	if part < 0 {
		part = f.likelyPart(spare)
		if part < 0 || f.has("from") || f.has("machine") && distinct(f.values(f.column("machine"))) == len(f.sample()) && !f.has("step") {
			return nil
		}
		flags = f.mapFlag("part", part)
		spare = slices.DeleteFunc(spare, func(column int) bool { return column == part })
	}
	if names := f.values(part); distinct(names) < len(names) || f.has("step") || f.has("machine") {
		return f.suggestRoutings(part, spare, flags)
	}
	return f.suggestOneRowEach(spare, flags)
}

func (f *frame) mapFlag(field string, column int) []string {
	return []string{"--map", field + "=" + strings.TrimPrefix(f.label(column), f.numberedPrefix(column))}
}

// numberedPrefix is what may be left out of the name of a column where none has a heading.
func (f *frame) numberedPrefix(column int) string {
	if f.recipe.NoHeadings && f.headings[column].text == "" {
		return "column "
	}
	return ""
}

// machineLikeness ranks a column as one of machines: by the plant's names, by the sound of them, and as words.
func (f *frame) machineLikeness(column int) int {
	cells := f.values(column)
	switch {
	case f.plant.areMachines(cells):
		return 3
	case share(cells, soundsLikeMachine) >= most:
		return 2
	case share(cells, isNumberLike) < most:
		return 1
	default:
		return 0
	}
}

// likelyPart is the first column whose cells are no machines and no steps, and are not all the same.
func (f *frame) likelyPart(spare []int) int {
	best, bestFit := -1, 0
	for _, column := range spare {
		cells := f.values(column)
		_, isRoute := f.routesIn(column)
		isStep := slices.ContainsFunc(spare, func(other int) bool {
			numbers, _ := f.numbersWithin(other, column)
			return other < column && numbers
		})
		fit := 1
		switch {
		case share(cells, f.plant.isPart) >= most:
			fit = 4
		case isRoute || isStep || f.machineLikeness(column) > 1 || share(cells, isTimestamp) >= most:
			fit = 0
		case distinct(cells) == 1 && len(spare) > len(fieldList(`part step machine`)):
			fit = 0
		case best >= 0 && f.machineLikeness(best) == 0 && f.machineLikeness(column) == 1 && f.numbersAfter(column, spare):
			fit = 2 // as where a plant's number comes first
		}
		if fit > bestFit {
			best, bestFit = column, fit
		}
	}
	return best
}

// numbersAfter reports whether a later column has words that could be the machines of this one's parts.
func (f *frame) numbersAfter(part int, spare []int) bool {
	return slices.ContainsFunc(spare, func(column int) bool {
		return column > part && f.machineLikeness(column) > 0 && !f.determines(part, column)
	})
}

func (f *frame) suggestRoutings(part int, spare []int, flags []string) []Rival {
	for _, column := range spare {
		numbers, _ := f.numbersWithin(part, column)
		if !f.has("step") && (numbers || share(f.values(column), isTimestamp) == 1) && (len(spare) > 1 || f.has("machine")) {
			flags = append(flags, f.mapFlag("step", column)...)
			spare = slices.DeleteFunc(slices.Clone(spare), func(other int) bool { return other == column })
			break
		}
	}
	if f.has("machine") || f.has("operation") {
		return []Rival{{Reading: "routings", Flags: flags}}
	}
	severalSteps := distinct(f.values(part)) < len(f.values(part))
	spare = slices.DeleteFunc(spare, func(column int) bool {
		isAmount := isAmountHeading(f.headings[column]) || f.machineLikeness(column) == 0 && share(f.values(column), value.IsWhole) < 1
		return isAmount || severalSteps && f.determines(part, column) || share(f.values(column), isTimestamp) >= most
	})
	slices.SortStableFunc(spare, func(a, b int) int { return cmp.Compare(f.machineLikeness(b), f.machineLikeness(a)) })
	var rivals []Rival
	for _, column := range spare {
		if f.machineLikeness(column) > 0 || f.machineLikeness(spare[0]) == 0 {
			rivals = append(rivals, Rival{
				Reading: fmt.Sprintf("routings through machines such as %.30q", f.values(column)[0]),
				Flags:   slices.Concat(flags, f.mapFlag("machine", column)),
			})
		}
	}
	return rivals
}

// suggestOneRowEach serves a table with one row for each part, which holds its route or its demand.
func (f *frame) suggestOneRowEach(spare []int, flags []string) []Rival {
	var routes, demands []Rival
	var amounts []int
	for _, column := range spare {
		cells := f.values(column)
		if _, isRoute := f.routesIn(column); isRoute {
			routes = append(routes, Rival{
				Reading: fmt.Sprintf("routes such as %.40q", cells[0]),
				Flags:   slices.Concat(flags, f.mapFlag("route", column)),
			})
		} else if share(cells, value.IsQuantity) >= nearlyAll && share(cells, isTickOrNone) < 1 {
			amounts = append(amounts, column)
			demands = append(demands, Rival{
				Reading: fmt.Sprintf("parts with their demand under %.30q", f.label(column)),
				Flags:   slices.Concat(flags, f.mapFlag("demand", column)),
			})
		}
	}
	if len(routes) > 0 {
		return routes
	}
	const shownDemands = 2
	demands = demands[:min(len(demands), shownDemands)]
	if len(amounts) > 1 {
		demands = append(demands, Rival{
			Reading: "demand by period, to be added up over " + f.quoteLabels(amounts),
			Flags:   slices.Concat(flags, []string{"--table", "parts", "--sum"}),
		})
	}
	return demands
}

// lacksHeadings reports whether the row that was taken for the headings is like the rows below it.
func (f *frame) lacksHeadings() bool {
	known := slices.ContainsFunc(f.headings, func(h heading) bool { return h.field != "" && !isLetter(h.text) })
	if known || f.recipe.NoHeadings || len(f.body) == 0 || f.head.Cell(0) == "" || mirrorColumn(f.head, f.body) >= 0 || direction(f.head.Cell(0)) != "" {
		return false
	}
	for column, h := range f.headings {
		cells := f.values(column)
		isOwnValue := h.text != "" && slices.Contains(cells, h.text) && !value.IsNumber(h.text)
		isAmongNumbers := value.IsNumber(h.text) && looksLikeData(f.head) && share(cells, value.IsNumber) >= nearlyAll
		isRepeatedKey := column == 0 && slices.Contains(cells, h.text)
		isEvent := isTimestamp(h.text) && share(cells, isTimestamp) >= nearlyAll
		isRoute := value.Arrow.In(h.text) && share(cells, value.Arrow.In) >= most
		if isOwnValue || isAmongNumbers || isRepeatedKey || isEvent || isRoute || f.recursAcross(h.text) {
			return true
		}
	}
	return false
}

// recursAcross reports whether a heading is also a name somewhere in the rows.
func (f *frame) recursAcross(text string) bool {
	if text == "" || value.IsNumber(text) || isTickOrNone(text) {
		return false
	}
	for _, row := range f.sample() {
		if slices.Contains(row.Cells, text) {
			return true
		}
	}
	return false
}

// refuseMissingHeadings offers the flags that read the first row as data too.
func (f *frame) refuseMissingHeadings() error {
	bare := newFrame(f.Sheet, withoutHeadings(f.Sheet), f.plant, &faults{})
	bare.recipe = Recipe{NoHeadings: true}
	bare.columns = map[string]int{}
	bare.dropFurniture()
	rivals := bare.suggestColumns()
	bare.columns["part"] = 0
	for _, r := range bare.proposeWide() {
		if r.weight() >= enough {
			rivals = append(rivals, Rival{Reading: r.what, Flags: []string{"--map", "part=1", "--table", "routings"}})
		}
	}
	if bare.isBareGrid() {
		rivals = bare.bareGridRivals()
	}
	for i := range rivals {
		rivals[i].Flags = append([]string{"--no-headings"}, rivals[i].Flags...)
	}
	advice := "put headings in a first row, or add --no-headings and name the columns by number, as in --map part=1"
	if len(f.recipe.Map) > 0 {
		advice += "; a map that names a cell of the first row would lose that row"
	}
	refusal := f.undecided("the table has no headings: its first row is like the others", rivals, advice)
	refusal.unknown = true
	return refusal
}
