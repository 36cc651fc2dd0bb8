package tables

// An event log has a row for each thing that happened to an order, or case. Each case
// is a part, and its steps are its events in the order of their instants.

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables/sheet"
	"github.com/cellwright/cellwright/internal/tables/value"
)

func isTimestamp(cell string) bool {
	_, ok := value.ParseTimestamp(cell)
	return ok && (!value.IsWhole(cell) || len(cell) > len("20250331"))
}

func hasClock(cell string) bool {
	stamp, ok := value.ParseTimestamp(cell)
	return ok && stamp.HasClock && !strings.HasSuffix(cell, " 00:00:00")
}

// findTimestamps takes a column of timestamps for the order of the steps: the start of
// each, else its end, else the only kind that there is.
func (f *frame) findTimestamps() bool {
	best, bestFit := -1, 0
	isCase := f.keyed(caseWords...) >= 0
	for _, column := range f.spare() {
		cells, key := f.values(column), f.key(column)
		named := startMark.MatchString(key) || endMark.MatchString(key)
		isCompact := named && share(cells, func(cell string) bool { _, ok := value.ParseTimestamp(cell); return ok }) == 1
		if share(cells, isTimestamp) < most && !isCompact || staleMark.MatchString(key) || distinct(cells) == 1 && f.clockBeside(column) < 0 {
			continue
		}
		fit := 0
		switch {
		case startMark.MatchString(key):
			fit = 3
		case named:
			fit = 2
		case isCase || share(cells, hasClock) >= most || f.clockBeside(column) >= 0:
			fit = 1
		case f.has("part") && !f.determines(f.column("part"), column):
			f.note("column %q holds dates; if they order the steps, use %s", f.label(column), fault.Shell("--map", "step="+f.label(column)))
		}
		if fit > bestFit {
			best, bestFit = column, fit
		}
	}
	if best < 0 || !f.has("part") && !isCase {
		return false
	}
	f.columns["step"] = best
	f.note("the steps were ordered by the timestamps in column %q; to follow the rows, use --map step=", f.label(best))
	return true
}

// clockBeside returns the column after one of dates, if it holds their times of day, and else -1.
func (f *frame) clockBeside(dates int) int {
	isClock := func(cell string) bool { return !value.IsWhole(cell) && isTimestamp(anyDate+" "+cell) }
	if dates < 0 || share(f.values(dates), hasClock) > 0 || f.fieldOf(dates+1) != "" || share(f.values(dates+1), isClock) < nearlyAll {
		return -1
	}
	if slices.ContainsFunc(f.values(dates+1), value.IsNumber) {
		return -1 // such as 7.30 hours
	}
	return dates + 1
}

// anyDate lets a time of day be parsed as a timestamp.
const anyDate = "2000-01-01"

// findClock completes a log's columns with its times of day, and its marks of start and completion.
func (f *frame) findClock() {
	if !f.isLog() {
		return
	}
	f.claim("clock", f.clockBeside(f.column("step")))
	for _, column := range f.spare() {
		cells := f.values(column)
		starts := share(cells, func(cell string) bool { return slices.Contains(startEvents, value.Key(cell)) })
		ends := share(cells, func(cell string) bool { return slices.Contains(completeEvents, value.Key(cell)) })
		if starts > 0 && ends > 0 && starts+ends >= most {
			f.claim("lifecycle", column)
		}
	}
}

// findCases makes each order a part of its own, where the rows of several orders for one
// part would otherwise be woven into one route.
func (f *frame) findCases() {
	part := f.column("part")
	isLog := f.isLog()
	if f.recipe.maps("part") || f.has("step") && !isLog || slices.Contains(caseWords, f.key(part)) {
		return
	}
	for _, key := range caseWords {
		column := f.keyed(key)
		if column < 0 || f.fieldOf(column) != "" {
			continue
		}
		cases := f.values(column)
		folds := part >= 0 && part == findHeading(f.headings, f.recipe.Fold)
		weaves := part >= 0 && distinct(cases) < len(cases) && f.determines(column, part) && !f.isOneCaseEach(part, column)
		if part < 0 && isLog || folds || weaves {
			f.columns["part"] = column
			if weaves && !folds {
				f.note("each %q was read as a part, since some %q has several; to make parts of the latter, use %s",
					f.label(column), f.label(part), fault.Shell("--fold", f.label(part)))
			}
			return
		}
	}
}

// isOneCaseEach looks at every row, since a part's second order may come late in a long log.
func (f *frame) isOneCaseEach(part, cases int) bool {
	caseOf := map[string]string{}
	for _, row := range f.body {
		name, id := row.Cell(part), row.Cell(cases)
		if name == "" || id == "" {
			continue
		}
		if cmp.Or(caseOf[name], id) != id {
			return false
		}
		caseOf[name] = id
	}
	return true
}

// isLog reports whether the steps are the instants of an event log.
func (f *frame) isLog() bool {
	column := f.column("step")
	cells := f.values(column)
	if len(cells) == 0 {
		return false
	}
	key := f.key(column)
	if strings.Contains(key, "timestamp") && (strings.ContainsAny(cells[0], ":-/ ") || f.has("lifecycle")) {
		return true
	}
	_, isDate := value.ParseTimestamp(cells[0])
	isNamed := startMark.MatchString(key) || endMark.MatchString(key)
	return isDate && isNamed && !strings.Contains(key, "timestamp") || isTimestamp(cells[0]) && isTimestamp(cells[len(cells)-1])
}

// instantReader reads the step column as seconds since 1970.
type instantReader struct {
	*frame
	at    int
	order string        // of day and month
	zoned map[bool]bool // whether timestamps with a zone were met, and without
}

// newInstantReader lets the other dates tell whether 01/02 is in January or February.
func (f *frame) newInstantReader() *instantReader {
	r := &instantReader{frame: f, at: f.column("step"), order: f.recipe.Dates, zoned: map[bool]bool{}}
	for i := 0; i < len(f.body) && r.order == ""; i++ {
		cell := f.body[i].Cell(r.at)
		if len(cell) > len("2025") && value.IsWhole(cell[:len("2025")]) {
			break // the year comes first
		}
		stamp, _ := value.ParseTimestamp(cell)
		r.order = stamp.Order()
	}
	return r
}

func (r *instantReader) read(row sheet.Row) plant.Number {
	const remedy = "export the log with whole timestamps, such as 2025-03-31 07:10:00; or if the rows are in order, use --map step="
	text := row.Cell(r.at)
	if clock := row.Cell(r.column("clock")); clock != "" {
		text = strings.TrimSuffix(text, " 00:00:00") + " " + clock
	}
	stamp, ok := value.ParseTimestamp(text)
	if count, plain := value.Plain(text); plain && !ok {
		return plant.Some(count) // of seconds or days since some epoch
	}
	if ok && r.order == "" && stamp.NeedsOrder() {
		r.fault(row, r.at, "say which, with --dates dmy or --dates mdy", "%q may have its day or its month first", text)
		return plant.Number{}
	}
	seconds, exists := stamp.Seconds(r.order)
	if !ok || !exists {
		r.fault(row, r.at, remedy, "%.40q is no timestamp with a date, in any form that is known, so the order of the steps is unknown", text)
		return plant.Number{}
	}
	r.zoned[stamp.HasZone] = true
	if len(r.zoned) > 1 {
		r.fault(row, r.at, "give every timestamp a time zone, or none", "%q cannot be ordered among the timestamps above", text)
		clear(r.zoned)
	}
	return plant.Some(seconds)
}

// phase is what an event says of its step.
type phase byte

const (
	wholeStep phase = iota
	started
	completed
	passing // such as scheduled or paused, which is no step
)

func phaseOf(transition string) phase {
	key := value.Key(transition)
	switch {
	case key == "":
		return wholeStep
	case slices.Contains(startEvents, key):
		return started
	case slices.Contains(completeEvents, key):
		return completed
	default:
		return passing
	}
}

// pairEvents makes one step of each start and its completion, at the start. The events are in order.
func pairEvents(events []plant.Step, phases []phase) []plant.Step {
	type work struct{ machine, operation string }
	open := map[work]int{}
	var steps []plant.Step
	for i, event := range events {
		at := work{event.Machine, event.Operation}
		if phases[i] == completed && open[at] > 0 {
			open[at]--
			continue
		}
		if phases[i] == started {
			open[at]++
		}
		steps = append(steps, event)
	}
	return steps
}

// noteTripsOfPieces warns that an order's quantity, with no transfer batch, makes a trip of each piece.
func (f *frame) noteTripsOfPieces() {
	demand := f.column("demand")
	if demand < 0 || f.has("transfer_batch") || !slices.ContainsFunc(f.values(demand), func(cell string) bool { return cell != "1" }) {
		return
	}
	remedy := "--map demand="
	if f.recipe.Fold == "" {
		remedy = fault.Shell("--map", "demand="+f.label(demand), "--map", "transfer_batch="+f.label(demand))
	}
	f.note("every piece of %q counts as a trip, unless the parts table gives a transfer_batch; if an order moves as one, use %s",
		f.label(demand), remedy)
}

// foldProducts makes one part of all the cases of a product that took the same route, and
// sums their demand. The route with the most demand keeps the product's name.
func (r *routingReader) foldProducts() {
	byRoute := map[string]*draft{}
	var folded []*draft
	for _, d := range r.order {
		if d.product == "" {
			r.fault(d.first, r.column("product"), "fill it in, or leave such cases out with --where", "%s names no product", d.Name)
		}
		names := []string{d.product}
		for _, step := range d.steps {
			names = append(names, step.Machine, step.Operation)
		}
		route := strings.Join(names, "\x00")
		if earlier := byRoute[route]; earlier != nil {
			earlier.Demand.Value += d.Units()
			continue
		}
		d.Demand = plant.Some(d.Units())
		byRoute[route] = d
		folded = append(folded, d)
	}
	slices.SortStableFunc(folded, func(a, b *draft) int { return cmp.Compare(b.Demand.Value, a.Demand.Value) })
	taken := map[string]bool{}
	lastNumber := map[string]int{}
	for _, d := range folded {
		d.Name = d.product
		for taken[d.Name] {
			lastNumber[d.product] = max(lastNumber[d.product], 1) + 1
			d.Name = fmt.Sprintf("%s #%d", d.product, lastNumber[d.product])
		}
		taken[d.Name] = true
	}
	r.note("%d cases were folded into %d parts, one for each route of a product", len(r.order), len(folded))
	r.order = folded
	if !r.has("demand") {
		r.partFields = append(r.partFields, "demand")
	}
}
