package tables

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables/sheet"
	"github.com/cellwright/cellwright/internal/tables/value"
)

// draft is a part while its rows are read.
type draft struct {
	plant.Part
	first   sheet.Row
	steps   []plant.Step
	rows    []int   // of each step
	phases  []phase // of each step, in a log that has them
	product string  // into which a log's case is folded
	refused bool

	successors map[float64]float64 // the number of each step's next, where the file says
}

// routingReader reads routings with a row for each step, with a route in a cell or
// across the row, and event logs.
type routingReader struct {
	*frame
	parts      map[string]*draft
	order      []*draft
	variants   []int // the columns that tell alternative routings apart
	partFields []string
	headsOnly  bool // a part is named on its first row alone

	instants   *instantReader // nil unless it is a log
	stepPrefix string         // the word before the steps' numbers, such as OP
	stepFields []string       // those that the file gives
}

// readRoutings reads a list, or wide routings if there is a series of steps.
func (f *frame) readRoutings(series []stepColumns, out *piece) {
	r := &routingReader{frame: f, parts: map[string]*draft{}}
	r.settleColumns(series != nil)
	var readRow func(*draft, sheet.Row)
	switch {
	case series != nil:
		readRow = r.wideReader(series)
	case r.has("route"):
		readRow = r.routeReader()
	default:
		readRow = r.stepReader()
	}
	var current *draft
	part, deleted := f.column("part"), f.column("deleted")
	for _, row := range f.body {
		if current == nil || row.Cell(part) != current.first.Cell(part) || r.headsOnly {
			current = r.partOf(row, current)
		}
		if current == nil {
			continue
		}
		if isSet(row.Cell(deleted)) {
			f.skip(row, "marked as deleted")
			continue
		}
		r.checkVariant(current, row)
		r.readPartFields(current, row)
		readRow(current, row)
	}
	for _, d := range r.order {
		r.orderSteps(d)
	}
	if f.has("product") {
		r.foldProducts()
	}
	r.emit(out)
}

// settleColumns makes the choices that are left once the table is known to be routings.
func (r *routingReader) settleColumns(wide bool) {
	if r.has("route") && (wide || r.has("machine") && r.recipe.Map["route"] == "") {
		delete(r.columns, "route") // the routing's name, not its steps
	}
	rowForEachStep := !wide && !r.has("route")
	if r.isLog() && rowForEachStep {
		r.instants = r.newInstantReader()
	}
	_, stepIsChosen := r.recipe.Map["step"]
	timesAreIgnored := stepIsChosen && !r.has("step") // as is done for a log whose times are too coarse
	if (r.isLog() || timesAreIgnored) && rowForEachStep {
		r.noteTripsOfPieces()
	}
	if !r.has("step") && rowForEachStep {
		r.note("there is no step column, so each part's steps follow the order of the rows")
	}
	if column := findHeading(r.headings, r.recipe.Fold); column >= 0 {
		r.columns["product"] = column
	}
	r.findVariants()
	r.headsOnly = rowForEachStep && r.namesPartsOnce()
	if r.headsOnly {
		r.note("rows that name no part were given to the part above them")
	}
	if r.has("description") && r.describesSteps() {
		delete(r.columns, "description")
	}
	r.partFields = slices.DeleteFunc(slices.Clone(partFields), func(field string) bool { return !r.has(field) })
	r.separateMachineKinds()
	r.noteBillQuantity()
	r.noteLabourTimes()
}

func (r *routingReader) findVariants() {
	for column, h := range r.headings {
		tellsApart := slices.Contains(variantWords, h.key) || h.key == "routing" && !r.has("route")
		if tellsApart && column != r.column("part") && r.instants == nil && r.roles[column] == "" {
			r.variants = append(r.variants, column)
		}
	}
}

// namesPartsOnce reports whether some rows name no part, and no row repeats the part above it.
func (r *routingReader) namesPartsOnce() bool {
	part := r.column("part")
	anyBlank := false
	for i, row := range r.body {
		name := row.Cell(part)
		if name != "" && i > 0 && name == r.body[i-1].Cell(part) {
			return false
		}
		anyBlank = anyBlank || name == ""
	}
	return anyBlank
}

func (r *routingReader) describesSteps() bool {
	part, column := r.column("part"), r.column("description")
	seen := map[string]string{}
	name := ""
	for _, row := range r.body {
		name = cmp.Or(row.Cell(part), name)
		text := row.Cell(column)
		if text == "" {
			continue
		}
		if cmp.Or(seen[name], text) != text {
			return true
		}
		seen[name] = text
	}
	return false
}

// chooseOne is the remedy for a part with two routings.
const chooseOne = "keep one of them, or choose with --where HEADING=VALUE"

// partOf returns the row's part, or nil after a fault.
func (r *routingReader) partOf(row sheet.Row, above *draft) *draft {
	column := r.column("part")
	if row.Cell(column) == "" && r.headsOnly && above != nil {
		return above
	}
	name := r.requiredName(row, column)
	d := r.parts[name]
	switch {
	case name == "":
	case d == nil:
		d = &draft{Part: plant.Part{Name: name}, first: row, product: r.name(row, r.column("product"))}
		r.parts[name] = d
		r.order = append(r.order, d)
	case r.headsOnly:
		r.refuse(d, row, column, chooseOne, "has a second routing; its first begins in row %d", d.first.Number)
	}
	return d
}

// refuse reports a part's first fault of structure; the others follow from it.
func (r *routingReader) refuse(d *draft, row sheet.Row, column int, remedy, format string, args ...any) {
	if !d.refused {
		d.refused = true
		r.fault(row, column, remedy, "part %s %s", d.Name, fmt.Sprintf(format, args...))
	}
}

func (r *routingReader) checkVariant(d *draft, row sheet.Row) {
	for _, column := range r.variants {
		was, is := d.first.Cell(column), row.Cell(column)
		if was != is && (is != "" || !r.headsOnly) {
			r.refuse(d, row, column, "choose one, as in "+fault.Shell("--where", r.label(column)+"="+was),
				"has two routings, %q (row %d) and %q, and nothing says which is used", was, d.first.Number, is)
		}
	}
}

// readPartFields counts a value that is repeated on each row once.
func (r *routingReader) readPartFields(d *draft, row sheet.Row) {
	for _, field := range r.partFields {
		column := r.columns[field]
		if row.Number != d.first.Number && row.Cell(column) == d.first.Cell(column) && r.periods == nil {
			continue
		}
		switch target := d.Field(field).(type) {
		case *string:
			*target = cmp.Or(*target, r.text(row, column))
		case *plant.Number:
			number := r.quantity(row, field)
			if !target.Stated {
				*target = number
			} else if number.Stated && number != *target {
				r.refuse(d, row, column, fmt.Sprintf("make them agree, or leave the column unread with --map %s=", field),
					"has %s %v here, and %v above", field, number.Value, target.Value)
			}
		}
	}
}

// stepColumns says where the fields of one step are. Those that the file lacks are -1.
type stepColumns struct {
	number     float64 // of a step in wide routings
	machine    int
	operation  int
	setup, run *gauge
}

// timeGauge is nil for the column -1.
func (f *frame) timeGauge(column int, field string) *gauge {
	if column < 0 {
		return nil
	}
	return f.gaugeOf(column, described[field])
}

// setTimes gives a step its times. A run time that is for the whole order is a setup.
func (r *routingReader) setTimes(step *plant.Step, row sheet.Row, at stepColumns, setup, run measured) {
	step.SetupMinutes = setup.Number
	if !run.Stated {
		return
	}
	if !run.perOrder && !isSet(row.Cell(r.column("fixed_time"))) {
		step.RunMinutes = r.perPiece(row, at.run.at, run)
		return
	}
	step.SetupMinutes = plant.Some(setup.Value + run.Value)
	at.run.noteOnce("the times in column %q that are fixed for an order were added to the setup", r.label(at.run.at))
	if !slices.Contains(r.stepFields, "setup_minutes") {
		r.stepFields = append(r.stepFields, "setup_minutes")
	}
}

func (r *routingReader) readTimes(step *plant.Step, row sheet.Row, at stepColumns) {
	var setup, run measured
	if at.setup != nil {
		setup = at.setup.read(row)
	}
	if at.run != nil {
		run = at.run.read(row)
	}
	r.setTimes(step, row, at, setup, run)
}

// stepReader reads routings with a row for each step.
func (r *routingReader) stepReader() func(*draft, sheet.Row) {
	r.stepFields = slices.Collect(maps.Keys(r.columns))
	at := stepColumns{
		machine:   r.column("machine"),
		operation: r.column("operation"),
		setup:     r.timeGauge(r.column("setup_minutes"), "setup_minutes"),
		run:       r.timeGauge(r.column("run_minutes"), "run_minutes"),
	}
	number, next, lifecycle, base := r.column("step"), r.column("next"), r.column("lifecycle"), r.column("base")
	return func(d *draft, row sheet.Row) {
		step := plant.Step{Number: float64(len(d.steps) + 1), Machine: r.name(row, at.machine), Operation: r.name(row, at.operation)}
		phase := phaseOf(row.Cell(lifecycle))
		switch {
		case phase == passing:
			r.skip(row, "neither a start nor a completion")
			return
		case step.Machine != "" || step.Operation != "":
		case row.Cell(number) == "" && (number >= 0 || r.headsOnly):
			r.skip(row, "no step")
			return
		default:
			r.fault(row, max(at.machine, at.operation), "fill it in, or remove the row", "a step of part %s names no machine or operation", d.Name)
			return
		}
		if number >= 0 {
			stated := r.stepNumber(row, number)
			if !stated.Stated {
				return
			}
			step.Number = stated.Value
		}
		if row.Cell(next) != "" {
			r.readSuccessor(d, row, step.Number)
		}
		if base >= 0 && r.headsOnly && row.Cell(base) == "" && r.key(base) == "quantity" {
			row = row.With(base, d.first.Cell(base))
		}
		r.readTimes(&step, row, at)
		d.steps = append(d.steps, step)
		d.rows = append(d.rows, row.Number)
		if lifecycle >= 0 {
			d.phases = append(d.phases, phase)
		}
	}
}

// stepNumber reads a number, a number after a word as in OP10, or a log's instant.
func (r *routingReader) stepNumber(row sheet.Row, column int) plant.Number {
	if r.instants != nil {
		return r.instants.read(row)
	}
	text := row.Cell(column)
	if value.IsWhole(text) && len(text) < len("1000000000") {
		return plant.Some(float64(value.Whole(text)))
	}
	if match := prefixedNumber.FindStringSubmatch(text); match != nil && text[0] != '-' && !isDamaged(text) {
		prefix := value.Key(match[1])
		r.stepPrefix = cmp.Or(r.stepPrefix, prefix)
		if prefix == "" || prefix == r.stepPrefix {
			row = row.With(column, match[2])
		}
	}
	before := r.faults.count
	number := r.number(row, column)
	if !number.Stated && r.faults.count == before {
		r.fault(row, column, "number the step, or order all steps by their rows with --map step=", "the step has no number")
	}
	return number
}

func (r *routingReader) readSuccessor(d *draft, row sheet.Row, number float64) {
	column := r.column("next")
	text := row.Cell(column)
	if strings.Contains(text, "|") || strings.Contains(text, "..") {
		r.refuse(d, row, column, "keep one branch, or make each a part of its own", "goes on in parallel at %q", text)
		return
	}
	if !r.has("step") || r.instants != nil {
		return
	}
	if d.successors == nil {
		d.successors = map[float64]float64{}
	}
	if next := r.stepNumber(row, column); next.Stated && next.Value > 0 {
		d.successors[number] = next.Value
	}
}

// setRoute gives a part all its steps, from one row.
func (r *routingReader) setRoute(d *draft, row sheet.Row, column int, steps []plant.Step) {
	switch {
	case len(steps) == 0:
		r.skip(row, "no route")
	case d.steps == nil:
		d.steps = steps
	case slices.Equal(d.steps, steps):
		r.skip(row, "the same route again")
	default:
		r.refuse(d, row, column, chooseOne, "has another route in row %d", d.first.Number)
	}
}

func isRising(steps []plant.Step) bool {
	for i := 1; i < len(steps); i++ {
		if steps[i-1].Number >= steps[i].Number {
			return false
		}
	}
	return true
}

// orderSteps puts a part's steps in order, and numbers them afresh where their own numbers do not tell it.
func (r *routingReader) orderSteps(d *draft) {
	renumber := r.instants != nil
	switch {
	case isRising(d.steps):
	case r.followUnsetSequence(d):
		renumber = true
	default:
		tied := r.sortSteps(d)
		renumber = renumber || tied
	}
	if d.phases != nil {
		d.steps = pairEvents(d.steps, d.phases)
	}
	rechained := r.followNext(d)
	if renumber || rechained {
		for i := range d.steps {
			d.steps[i].Number = float64(i + 1)
		}
	}
}

// sortSteps reports whether any numbers were tied. That is a fault, except in a log and in
// Odoo, where they follow the rows.
func (r *routingReader) sortSteps(d *draft) (tied bool) {
	order := make([]int, len(d.steps))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(d.steps[a].Number, d.steps[b].Number) })
	steps := make([]plant.Step, 0, len(order))
	var phases []phase
	for k, i := range order {
		if k > 0 && d.steps[i].Number == d.steps[order[k-1]].Number {
			row, previous := sheet.Row{Number: d.rows[i]}, order[k-1]
			switch {
			case r.instants != nil || d.phases != nil || r.isOdoo():
				tied = true
			case d.steps[i] == d.steps[previous]:
				r.skip(row, "the same step again")
				continue
			default:
				r.refuse(d, row, r.column("step"), "renumber one of them, or choose among alternatives with --where HEADING=VALUE",
					"already has step %v, in row %d", d.steps[i].Number, d.rows[previous])
			}
		}
		steps = append(steps, d.steps[i])
		if d.phases != nil {
			phases = append(phases, d.phases[i])
		}
	}
	if tied {
		r.note("steps of one part with the same %q follow the order of the rows", r.label(r.column("step")))
	}
	d.steps, d.phases = steps, phases
	return tied
}

func (r *routingReader) emit(out *piece) {
	for _, d := range r.order {
		if len(d.steps) > 0 {
			out.Routings = append(out.Routings, plant.Routing{Part: d.Name, Steps: d.steps})
		}
		if len(r.partFields) > 0 {
			out.Parts = append(out.Parts, d.Part)
		}
	}
	out.columns["routings"] = r.stepFields
	if len(r.partFields) > 0 {
		out.columns["parts"] = r.partFields
	}
}
