package tables

// A route may stand in one cell, as SAW > LATHE > MILL. One joiner holds for the whole column.

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables/sheet"
	"github.com/cellwright/cellwright/internal/tables/value"
)

// routeReader reads routes in a cell, and their times if those are lists of the same length.
func (r *routingReader) routeReader() func(*draft, sheet.Row) {
	column := r.column("route")
	joiner, decided := r.chooseJoiner(column)
	if !decided {
		return func(*draft, sheet.Row) {}
	}
	routes := make(map[int][]string, len(r.body))
	for _, row := range r.body {
		routes[row.Number] = joiner.Split(row.Cell(column))
	}
	if dropStepNumbers(routes) {
		r.note("the numbers before the machines in column %q were left out of their names", r.label(column))
	}
	linked := linkedMachines(routes)
	at := r.settleTimeLists(routes, joiner)
	inline := at.run == nil && hasInlineTimes(linked)
	if inline {
		at.run = r.timeGauge(column, "run_minutes")
		r.stepFields = append(r.stepFields, "run_minutes")
		r.note("the numbers in brackets in column %q were read as run times", r.label(column))
	}
	return func(d *draft, row sheet.Row) {
		route := routes[row.Number]
		setups := r.readTimeList(at.setup, row, joiner, len(route))
		var runs []measured
		if inline {
			route, runs = r.cutInlineTimes(at.run, row, route)
		} else {
			runs = r.readTimeList(at.run, row, joiner, len(route))
		}
		var steps []plant.Step
		for i, name := range route {
			if name == "" || r.recipe.Joiner == "" && isJoinedOtherwise(name, linked) {
				r.fault(row, column, "put one > between each machine and the next", "cannot tell the machines in %.60q", row.Cell(column))
				return
			}
			step := plant.Step{Number: float64(i + 1), Machine: r.checkRequired(row, column, r.cleanName(row, column, name))}
			r.setTimes(&step, row, at, setups[i], runs[i])
			steps = append(steps, step)
		}
		r.setRoute(d, row, column, steps)
	}
}

// linkedMachines tells of each machine whether it occurs in a route with several steps.
func linkedMachines(routes map[int][]string) map[string]bool {
	linked := map[string]bool{}
	for _, route := range routes {
		for _, name := range route {
			linked[name] = linked[name] || len(route) > 1
		}
	}
	return linked
}

var numberedStep = regexp.MustCompile(`^(\d+) ?[:.)=] ?(\pL.*)$`)

// dropStepNumbers makes Saw of "10: Saw", if every route numbers all its steps in rising order.
func dropStepNumbers(routes map[int][]string) bool {
	several := false
	for _, route := range routes {
		previous := -1
		for _, item := range route {
			match := numberedStep.FindStringSubmatch(item)
			if match == nil || value.Whole(match[1]) <= previous {
				return false
			}
			previous = value.Whole(match[1])
		}
		several = several || len(route) > 1
	}
	if !several {
		return false
	}
	for _, route := range routes {
		for i, item := range route {
			route[i] = numberedStep.FindStringSubmatch(item)[2]
		}
	}
	return true
}

// settleTimeLists keeps the columns of times that list one for each step, and forgets all
// other columns but those of the part.
func (r *routingReader) settleTimeLists(routes map[int][]string, joiner value.Joiner) stepColumns {
	isList := func(column int) bool {
		fitting, others := 0, 0
		for _, row := range r.sample() {
			if steps := len(routes[row.Number]); steps < 2 || row.Cell(column) == "" {
				continue
			} else if splitTimes(row.Cell(column), joiner, steps) != nil {
				fitting++
			} else {
				others++
			}
		}
		return fitting > others
	}
	for _, column := range r.spare() {
		field, _ := seriesField(r.headings[column].text)
		if field == "run_minutes" && isList(column) {
			r.claim(field, column)
		}
	}
	r.stepFields = []string{"machine"}
	for _, field := range []string{"setup_minutes", "run_minutes"} {
		if r.has(field) && (isList(r.column(field)) || r.recipe.maps(field)) {
			r.stepFields = append(r.stepFields, field)
		}
	}
	kept := slices.Concat(fieldList(`part route product`), partFields, r.stepFields[1:])
	if len(r.stepFields) > 1 {
		kept = append(kept, fieldList(`setup_unit run_unit time_unit base`)...)
	}
	maps.DeleteFunc(r.columns, func(field string, _ int) bool { return !slices.Contains(kept, field) })
	return stepColumns{
		setup: r.timeGauge(r.column("setup_minutes"), "setup_minutes"),
		run:   r.timeGauge(r.column("run_minutes"), "run_minutes"),
	}
}

// splitTimes cuts a list into as many times as there are steps, or returns nil.
func splitTimes(list string, ofRoute value.Joiner, steps int) []string {
	for _, joiner := range append([]value.Joiner{ofRoute}, value.Joiners...) {
		times := joiner.Split(list)
		isTime := func(text string) bool { return isNumberLike(text) || value.IsBlank(text) }
		// "12,5" beside two steps that are not joined by commas is one time, and no list.
		isFraction := joiner.Sign == "," && ofRoute.Sign != "," && value.IsNumber(list)
		if len(times) == steps && share(times, isTime) == 1 && !isFraction {
			return times
		}
	}
	return nil
}

func (r *routingReader) readTimeList(g *gauge, row sheet.Row, joiner value.Joiner, steps int) []measured {
	times := make([]measured, steps)
	if g == nil || steps == 0 || value.IsBlank(row.Cell(g.at)) {
		return times
	}
	texts := splitTimes(row.Cell(g.at), joiner, steps)
	if texts == nil {
		r.fault(row, g.at, "give one time for each step, or leave the column unread with --map "+g.field.Name+"=",
			"%.40q is no list of %d times, one for each step", row.Cell(g.at), steps)
	}
	for i, text := range texts {
		times[i] = g.readText(row, text)
	}
	return times
}

var inlineTime = regexp.MustCompile(`^(.*\S)\s*\((\d[^()]*)\)$`)

// hasInlineTimes reports whether every step is written as Saw (5), and the numbers are
// no part of the names, as they have a unit or a fraction, or differ for one machine.
func hasInlineTimes(names map[string]bool) bool {
	machines := map[string]bool{}
	telling := false
	for name := range names {
		match := inlineTime.FindStringSubmatch(name)
		if match == nil || !isNumberLike(match[2]) {
			return false
		}
		telling = telling || machines[match[1]] || !value.IsWhole(match[2])
		machines[match[1]] = true
	}
	return telling
}

func (r *routingReader) cutInlineTimes(g *gauge, row sheet.Row, route []string) (machines []string, times []measured) {
	for _, name := range route {
		match := inlineTime.FindStringSubmatch(name)
		machines = append(machines, match[1])
		times = append(times, g.readText(row, match[2]))
	}
	return machines, times
}

// isJoinedOtherwise reports whether a name is itself a route of known machines.
func isJoinedOtherwise(name string, linked map[string]bool) bool {
	return strings.ContainsAny(name, ",;|-– ") && slices.ContainsFunc(value.Joiners, func(joiner value.Joiner) bool {
		names := joiner.Split(name)
		return len(names) > 1 && !slices.ContainsFunc(names, func(name string) bool { return !linked[name] })
	})
}

// splitting is what a joiner makes of a column of routes.
type splitting struct {
	joiner  value.Joiner
	items   []string
	longest int     // the most items in one route
	joined  float64 // the share of the routes that have several
}

func split(routes []string, joiner value.Joiner) splitting {
	s := splitting{joiner: joiner}
	for _, route := range routes {
		items := joiner.Split(route)
		s.items = append(s.items, items...)
		s.longest = max(s.longest, len(items))
		if len(items) > 1 {
			s.joined += 1 / float64(len(routes))
		}
	}
	return s
}

// cutsNames reports whether there are numbers or small words among the names, as when LATHE-1 or Lathe 1 is cut in two.
func (s splitting) cutsNames() bool {
	numbers := share(s.items, func(item string) bool { return strings.Trim(item, "0123456789.") == "" || item == "to" || item == "&" })
	return 0 < numbers && numbers < 1
}

// recurrence is how often an item occurs on average. The right joiner gives names that come back.
func (s splitting) recurrence() float64 {
	return float64(len(s.items)) / float64(max(1, distinct(s.items)))
}

// clearlyMore is the factor by which one joiner's recurrence must exceed another's.
const clearlyMore = 1.2

// candidateJoiners returns the sure joiner that the routes have, or else the unsure
// ones that do not cut names, the likeliest first. occurs is false if there is none at all.
func (f *frame) candidateJoiners(routes []string) (candidates []splitting, occurs bool) {
	sample := routes[:min(len(routes), sampleRows)]
	for _, joiner := range value.Joiners {
		if !slices.ContainsFunc(routes, joiner.In) {
			continue
		}
		if joiner.Sign == ";" {
			continue // the joiner for commas takes semicolons too
		}
		occurs = true
		s := split(sample, joiner)
		if joiner.Sure {
			return []splitting{s}, true
		}
		if !s.cutsNames() {
			candidates = append(candidates, s)
		}
	}
	known := slices.DeleteFunc(slices.Clone(candidates), func(s splitting) bool { return share(s.items, f.plant.isMachine) < nearlyAll })
	if len(known) > 0 {
		candidates = known
	}
	slices.SortStableFunc(candidates, func(a, b splitting) int { return cmp.Compare(b.recurrence(), a.recurrence()) })
	if len(candidates) > 1 && candidates[0].recurrence() >= clearlyMore*candidates[1].recurrence() {
		candidates = candidates[:1]
	}
	return candidates, occurs
}

// chooseJoiner reports a fault if it cannot decide.
func (r *routingReader) chooseJoiner(column int) (joiner value.Joiner, decided bool) {
	if r.recipe.Joiner != "" {
		return value.NewJoiner(r.recipe.Joiner), true
	}
	routes := slices.DeleteFunc(columnCells(r.body, column), func(route string) bool { return route == "" })
	candidates, occurs := r.candidateJoiners(routes)
	switch {
	case !occurs:
		return value.Arrow, true
	case len(candidates) == 1:
		if sign := candidates[0].joiner.Sign; sign == "/" || sign == "+" {
			r.note("the routes in column %q were cut at each %s; if it belongs to the names, use %s", r.label(column), sign, fault.Shell("--joiner", ">"))
		}
		return candidates[0].joiner, true
	}
	example := slices.IndexFunc(r.body, func(row sheet.Row) bool { return strings.ContainsAny(row.Cell(column), "-–—/\\+ \t") })
	row := r.body[max(example, 0)]
	var rivals []Rival
	for _, s := range candidates {
		machines := s.joiner.Split(row.Cell(column))
		rivals = append(rivals, Rival{Reading: strings.Join(machines, " > "), Flags: []string{"--joiner", s.joiner.Sign}})
	}
	rivals = append(rivals, Rival{Reading: "one machine", Flags: []string{"--joiner", ">"}})
	refusal := r.undecided("cannot tell where one machine's name ends in "+quoteShort(row.Cell(column)), rivals,
		"put > between the machines, or give each step a row")
	refusal.Fault.Row, refusal.Fault.Column = row.Number, r.label(column)
	r.faults.add(refusal)
	return value.Joiner{}, false
}

var machineLikeCode = regexp.MustCompile(`^\pL*\d+$|^\pL$`)

// routesIn returns the machines of a column whose heading does not say that it holds routes,
// if its cells do. That takes more than a joiner, since single names have commas and hyphens too.
func (f *frame) routesIn(column int) (machines []string, areRoutes bool) {
	cells := f.values(column)
	if len(cells) == 0 || share(cells, isNumberLike) == 1 && f.Separator != ',' || share(cells, value.IsWhole) == 1 ||
		share(cells, isTimestamp) >= most || share(cells, f.plant.isMachine) >= most {
		return nil, false
	}
	if f.recipe.Joiner != "" {
		s := split(cells, value.NewJoiner(f.recipe.Joiner))
		return s.items, s.longest > 1
	}
	candidates, _ := f.candidateJoiners(cells)
	if len(candidates) != 1 {
		return nil, false
	}
	s := candidates[0]
	parts := f.values(f.column("part"))
	oneRowEach := distinct(parts) == len(parts) && (len(parts) == 0 || len(parts) >= len(cells))
	recurs := distinct(s.items) < len(split(slices.Compact(slices.Sorted(slices.Values(cells))), s.joiner).items)
	areCodes := share(s.items, machineLikeCode.MatchString) == 1
	sound := share(s.items, soundsLikeMachine)
	switch {
	case s.joiner.Sign == value.Arrow.Sign:
		areRoutes = s.joined >= 0.5 || oneRowEach
	case !oneRowEach || s.joined < 0.5:
	case f.plant.areMachines(s.items):
		areRoutes = true
	case s.joiner.Sure:
		areRoutes = recurs || s.longest > 2 || sound >= most || strings.ContainsAny(cells[0], ";|")
	case s.joiner.Sign == value.Space.Sign:
		areRoutes = areCodes && (recurs || s.longest > 2) || sound == 1 && s.longest > 2
	default:
		areRoutes = (s.longest > 2 || areCodes) && (recurs || areCodes) && variesInPlace(cells, s) || sound == 1
	}
	return s.items, areRoutes
}

// variesInPlace tells routes from codes of fixed parts such as CNC-A-LEFT: their lengths differ, or a name moves.
func variesInPlace(cells []string, s splitting) bool {
	places := map[string]int{}
	for _, cell := range cells {
		items := s.joiner.Split(cell)
		if len(items) != s.longest {
			return true
		}
		for place, item := range items {
			if earlier, seen := places[item]; seen && earlier != place {
				return true
			}
			places[item] = place
		}
	}
	return share(s.items, soundsLikeMachine) == 1
}
