package tables

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables/sheet"
)

var (
	ticks   = []string{"1", "x", "✓", "✔", "●", "•", "*", "y", "yes", "true", "1.0", "1,0", "1.00", "1,00"}
	unticks = []string{"0", "", "-", "–", ".", "n", "no", "false", "0.0", "0,0", "0.00", "0,00"}
)

// labelColumn holds the names of a square table's rows. Those before it are empty margins.
func (f *frame) labelColumn() int {
	if len(f.body) == 0 {
		return 0
	}
	filled := func(cell string) bool { return cell != "" }
	return min(slices.IndexFunc(f.head.Cells, filled), slices.IndexFunc(f.body[len(f.body)-1].Cells, filled))
}

// corner is what the first heading says that the rows are.
func (f *frame) corner() string {
	key := f.headings[f.labelColumn()].key
	switch {
	case f.column("machine") == f.labelColumn() || key == "machinepart" || key == "machinesparts":
		return "machine"
	case f.column("part") == f.labelColumn() || key == "partmachine" || key == "partsmachines":
		return "part"
	case key == "from" || key == "fromto":
		return "from"
	case key == "to" || key == "tofrom":
		return "to"
	default:
		return key
	}
}

// squareTable returns "matrix" or "flows" if the cells are those of such a table.
func (f *frame) squareTable(named string) string {
	label, corner := f.labelColumn(), f.corner()
	marks, binary, others, matching := 0, 0, 0, 0
	for _, row := range f.body[:min(len(f.body), sheet.HeadRows)] {
		if slices.Contains(f.head.Cells[label+1:], row.Cell(label)) {
			matching++
		}
		for _, cell := range row.Cells[min(label+1, len(row.Cells)):] {
			switch cell = strings.ToLower(cell); {
			case slices.Contains(ticks, cell) || slices.Contains(unticks, cell):
				binary++
			case strings.Trim(cell, "0123456789.,; ") == "":
				marks++
			default:
				others++
			}
		}
	}
	mirrored := 2*matching > min(len(f.body), sheet.HeadRows)
	numbered := strings.Trim(f.head.Cell(label+1), "0123456789") == ""
	switch {
	case corner == "from" || corner == "to", mirrored && named == "flows":
		return "flows"
	case corner != "" && corner != "machine" && corner != "part", 2*others > binary:
		return ""
	case mirrored && corner != "part" && !numbered && (marks > 0 || corner == ""):
		return "flows"
	case named == "matrix":
		return named
	case countFilled(f.head) < 3 || mirrored && marks > 0 && corner != "part", marks > 0 && named == corner+"s":
		return ""
	default:
		return "matrix"
	}
}

// axes reads the names of the rows and the columns, and leaves out the columns of totals.
func (f *frame) axes() (rows []string, columns map[int]string) {
	label := f.labelColumn()
	columns = map[int]string{}
	seen := map[string]bool{}
	for column := label + 1; column < len(f.headings); column++ {
		used := slices.ContainsFunc(f.body, func(row sheet.Row) bool { return row.Cell(column) != "" })
		if text := f.head.Cell(column); totalLabel.MatchString(text) {
			f.note("column %q was left out as a total", text)
		} else if text != "" || used {
			name := f.requiredName(f.head, column)
			if seen[name] {
				f.fault(f.head, column, "rename or remove one of them", "two columns have this heading")
			}
			columns[column], seen[name] = name, true
		}
	}
	clear(seen)
	for _, row := range f.body {
		name := f.requiredName(row, label)
		if seen[name] {
			f.fault(row, label, "rename or remove one of them", "%s has two rows", name)
		}
		rows, seen[name] = append(rows, name), true
	}
	return rows, columns
}

// readChart reads a from-to chart.
func (f *frame) readChart(out *piece) {
	rows, columns := f.axes()
	trips := map[[2]string]float64{}
	transposed := f.corner() == "to"
	for i, row := range f.body {
		for column := range row.Cells {
			from, to := rows[i], columns[column]
			if to == "" || from == to {
				continue
			}
			if transposed {
				from, to = to, from
			}
			if n := f.number(row, column); n.Value > 0 {
				out.Flows = append(out.Flows, plant.Flow{From: from, To: to, Trips: n.Value})
				trips[[2]string{from, to}] = n.Value
			}
		}
	}
	if len(trips) > 2 && !slices.ContainsFunc(out.Flows, func(flow plant.Flow) bool { return trips[[2]string{flow.To, flow.From}] != flow.Trips }) {
		f.note("the chart is symmetric, and both halves were counted; if each already holds both directions, clear one")
	}
	out.columns["flows"] = []string{"trips"}
}

// readScenarioColumns reads forecasts with a column for each scenario, and perhaps a row of weights.
func (f *frame) readScenarioColumns(out *piece) {
	parts, scenarios := f.axes()
	weights := sheet.Row{}
	for _, row := range f.body {
		if slices.Contains(synonyms["weight"], fold(row.Cell(f.labelColumn()))) {
			weights = row
		}
	}
	for i, row := range f.body {
		for column, scenario := range scenarios {
			if demand := f.number(row, column); demand.Stated && row.Number != weights.Number {
				forecast := plant.Forecast{Scenario: scenario, Part: parts[i], Demand: demand.Value, Weight: f.number(weights, column)}
				out.Forecasts = append(out.Forecasts, forecast)
			}
		}
	}
	out.columns["forecasts"] = []string{"demand", "weight"}
}

// entry is a cell of a matrix that is not empty.
type entry struct {
	plant.Mark
	row    sheet.Row
	column int
}

// readMatrix reads ticks as the matrix table, and step numbers as routings.
func (f *frame) readMatrix(out *piece) {
	rows, columns := f.axes()
	partsDown, ok := f.partsDown(rows)
	if !ok {
		return
	}
	mark := func(down, across string) plant.Mark {
		if partsDown {
			return plant.Mark{Machine: across, Part: down}
		}
		return plant.Mark{Machine: down, Part: across}
	}
	var ticked, numbered []entry
	used := map[plant.Mark]bool{}
	for i, row := range f.body {
		for column, cell := range row.Cells {
			if cell = strings.ToLower(cell); slices.Contains(unticks, cell) || columns[column] == "" {
				continue
			}
			e := entry{mark(rows[i], columns[column]), row, column}
			used[plant.Mark{Machine: e.Machine}], used[plant.Mark{Part: e.Part}] = true, true
			if slices.Contains(ticks, cell) {
				ticked = append(ticked, e)
			} else {
				numbered = append(numbered, e)
			}
		}
	}
	if len(numbered) > 0 && f.readStepNumbers(out, ticked, numbered) {
		return
	}
	for _, e := range numbered {
		f.fault(e.row, e.column, "write 1 or x for a visit and 0 or nothing for none, or number all the steps of each part",
			"%.40q is no tick, and the other cells are no step numbers", e.row.Cell(e.column))
	}
	for _, e := range ticked {
		out.Matrix = append(out.Matrix, e.Mark)
	}
	var lines []plant.Mark
	for _, name := range rows {
		lines = append(lines, mark(name, ""))
	}
	for _, name := range columns {
		lines = append(lines, mark("", name))
	}
	out.Matrix = append(out.Matrix, slices.DeleteFunc(lines, func(line plant.Mark) bool { return used[line] })...)
	out.columns["matrix"] = []string{}
}

// partsDown tells which way round the matrix is: by its corner, or by names such as M1 and P1.
func (f *frame) partsDown(rows []string) (down, known bool) {
	if corner := f.corner(); corner == "machine" || corner == "part" {
		return corner == "part", true
	}
	initials := strings.ToLower(fmt.Sprintf("%.1s%.1s", rows[0], f.head.Cell(f.labelColumn()+1)))
	if initials != "mp" && initials != "pm" {
		f.fault(f.head, f.labelColumn(), "write machine, part or from in the top left cell", "nothing says what the rows of this square table are")
		return false, false
	}
	f.note("the top left cell is empty, so the names had to tell the machines from the parts")
	return initials == "pm", true
}

// readStepNumbers reports whether each part's cells hold different numbers. A
// cell such as "2,4" is a machine that the part visits twice.
func (f *frame) readStepNumbers(out *piece, ticked, numbered []entry) bool {
	steps := map[string][]plant.Step{}
	for _, e := range slices.Concat(ticked, numbered) {
		for number := range strings.FieldsFuncSeq(e.row.Cell(e.column), func(r rune) bool { return strings.ContainsRune(",; ", r) }) {
			n := float64(whole(strings.TrimSuffix(number, ".0")))
			if n <= 0 || n > largest || slices.ContainsFunc(steps[e.Part], func(s plant.Step) bool { return s.Number == n }) {
				return false
			}
			steps[e.Part] = append(steps[e.Part], plant.Step{Number: n, Machine: e.Machine})
		}
	}
	for part, route := range steps {
		slices.SortFunc(route, func(a, b plant.Step) int { return cmp.Compare(a.Number, b.Number) })
		out.Routings = append(out.Routings, plant.Routing{Part: part, Steps: route})
	}
	f.note("the cells hold step numbers, so the matrix was read as routings")
	out.columns["routings"] = []string{"machine"}
	return true
}
