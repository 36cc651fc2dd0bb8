package tables

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables/sheet"
)

// draft is a part while its rows are read.
type draft struct {
	plant.Part
	first   sheet.Row
	steps   []plant.Step
	rows    []int // of each step
	product string
	refused bool
}

// routingReader reads the long and the short form of routings, and event logs.
type routingReader struct {
	*frame
	parts      map[string]*draft
	order      []*draft
	variants   []int // the columns that tell alternative routings apart
	partFields []string
	headsOnly  bool // a part is named on its first row alone
}

func (f *frame) readRoutings(out *piece) {
	r := &routingReader{frame: f, parts: map[string]*draft{}}
	r.settleColumns()
	log := f.isLog()
	readStep := r.stepReader(log)
	var current *draft
	part, deleted := f.column("part"), f.column("deleted")
	for _, row := range f.body {
		if current == nil || row.Cell(part) != current.first.Cell(part) || r.headsOnly {
			if current = r.partOf(row, current); current == nil {
				continue
			}
		}
		if mark := strings.ToLower(row.Cell(deleted)); mark != "" && !slices.Contains(words(`0 no n false`), mark) {
			f.skip(row, "marked as deleted")
			continue
		}
		r.checkVariant(current, row)
		r.readPartFields(current, row)
		readStep(current, row)
	}
	for _, d := range r.order {
		r.orderSteps(d, log)
	}
	if f.has("product") {
		r.foldProducts()
	}
	r.emit(out)
}

// settleColumns makes the choices that depend on the cells as well as the headings.
func (r *routingReader) settleColumns() {
	if r.has("route") && r.has("machine") && r.recipe.Map["route"] == "" {
		delete(r.columns, "route") // the routing's name, not its steps
	} else if r.has("route") {
		maps.DeleteFunc(r.columns, func(field string, _ int) bool {
			return field != "part" && field != "route" && !slices.Contains(partFields, field)
		})
	}
	operation := r.column("operation")
	isWord := func(row sheet.Row) bool { return strings.Trim(row.Cell(operation), "0123456789.") != "" }
	if !r.has("step") && r.has("machine") && operation >= 0 && r.recipe.Map["operation"] == "" && !r.recipe.unread("step") &&
		r.body[0].Cell(operation) != "" && !slices.ContainsFunc(r.body, isWord) {
		r.columns["step"] = operation
		delete(r.columns, "operation")
		r.note("column %q holds only numbers, and was read as the step", r.head.Cell(operation))
	}
	if !r.has("step") && !r.has("route") {
		r.note("there is no step column, so each part's steps follow the order of the rows")
	}
	if column := findHeading(r.headings, r.recipe.Fold); r.recipe.Fold != "" && column >= 0 {
		r.columns["product"] = column
	}
	part := r.column("part")
	for column, h := range r.headings {
		if column != part && !r.isLog() && (slices.Contains(variantHeadings, h.key) || h.key == "routing" && !r.has("route")) {
			r.variants = append(r.variants, column)
		}
	}
	r.headsOnly = !r.has("route") && slices.ContainsFunc(r.body, func(row sheet.Row) bool { return row.Cell(part) == "" })
	for i := 1; i < len(r.body) && r.headsOnly; i++ {
		r.headsOnly = r.body[i].Cell(part) == "" || r.body[i].Cell(part) != r.body[i-1].Cell(part)
	}
	if r.headsOnly {
		r.note("rows that name no part were given to the part above them")
	}
	if r.has("description") && r.describesSteps() {
		delete(r.columns, "description")
	}
	r.partFields = slices.DeleteFunc(slices.Clone(partFields), func(field string) bool { return !r.has(field) })
}

func (r *routingReader) describesSteps() bool {
	part, column := r.column("part"), r.column("description")
	seen := map[string]string{}
	name := ""
	for _, row := range r.body {
		name = cmp.Or(row.Cell(part), name)
		if text := row.Cell(column); text != "" {
			if cmp.Or(seen[name], text) != text {
				return true
			}
			seen[name] = text
		}
	}
	return false
}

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
		r.order, r.parts[name] = append(r.order, d), d
	case r.headsOnly:
		r.refuse(d, row, column, "keep one of them, or choose with --where HEADING=VALUE", "has a second routing; its first begins in row %d", d.first.Number)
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
		if was, is := d.first.Cell(column), row.Cell(column); was != is && (is != "" || !r.headsOnly) {
			r.refuse(d, row, column, fmt.Sprintf("choose one, as in --where %q", r.head.Cell(column)+"="+was),
				"has two routings, %q (row %d) and %q, and nothing says which is used", was, d.first.Number, is)
		}
	}
}

// readPartFields counts a value that is repeated on each row once.
func (r *routingReader) readPartFields(d *draft, row sheet.Row) {
	for _, field := range r.partFields {
		column := r.columns[field]
		if row.Number != d.first.Number && row.Cell(column) == d.first.Cell(column) {
			continue
		}
		switch target := partField(&d.Part, field).(type) {
		case *string:
			*target = cmp.Or(*target, r.text(row, column))
		case *plant.Number:
			if n := r.quantity(row, field); !target.Stated {
				*target = n
			} else if n.Stated && n != *target {
				r.refuse(d, row, column, fmt.Sprintf("make them agree, or leave the column unread with --map %s=", field),
					"has %s %v here, and %v above", field, n.Value, target.Value)
			}
		}
	}
}

func partField(p *plant.Part, field string) any {
	return [...]any{&p.Demand, &p.TransferBatch, &p.CostFactor, &p.OrderSize, &p.Description}[slices.Index(partFields, field)]
}

func (r *routingReader) stepReader(log bool) func(*draft, sheet.Row) {
	if r.has("route") {
		return r.routeReader()
	}
	step, machine, operation, next := r.column("step"), r.column("machine"), r.column("operation"), r.column("next")
	setup, run := r.timeReader("setup_minutes"), r.timeReader("run_minutes")
	number := func(row sheet.Row) plant.Number {
		before := r.faults.count
		n := r.number(row, step)
		if !n.Stated && r.faults.count == before {
			r.fault(row, step, "number the step, or order all steps by their rows with --map step=", "the step has no number")
		}
		return n
	}
	if log {
		number = r.instantReader()
	}
	return func(d *draft, row sheet.Row) {
		s := plant.Step{Number: float64(len(d.steps) + 1), Machine: r.name(row, machine), Operation: r.name(row, operation)}
		if s.Machine == "" && s.Operation == "" {
			if row.Cell(step) == "" && (step >= 0 || r.headsOnly) {
				r.skip(row, "no step")
			} else {
				r.fault(row, max(machine, operation), "fill it in, or remove the row", "a step of part %s names no machine or operation", d.Name)
			}
			return
		}
		if strings.Contains(row.Cell(next), "|") {
			r.refuse(d, row, next, "keep one branch, or make each a part of its own", "goes on in parallel at %q", row.Cell(next))
		}
		if step >= 0 {
			n := number(row)
			if s.Number = n.Value; !n.Stated {
				return
			}
		}
		s.SetupMinutes, s.RunMinutes = setup(row), run(row)
		d.steps, d.rows = append(d.steps, s), append(d.rows, row.Number)
	}
}

// orderSteps sorts a part's steps. Equal numbers are a fault, except in a log and
// in Odoo, where they follow the rows.
func (r *routingReader) orderSteps(d *draft, log bool) {
	rising := true
	for i := 1; i < len(d.steps) && rising; i++ {
		rising = d.steps[i-1].Number < d.steps[i].Number
	}
	if rising && !log {
		return
	}
	index := make([]int, len(d.steps))
	for i := range index {
		index[i] = i
	}
	slices.SortStableFunc(index, func(a, b int) int { return cmp.Compare(d.steps[a].Number, d.steps[b].Number) })
	sorted := make([]plant.Step, 0, len(index))
	renumber := log
	for k, i := range index {
		if k > 0 && d.steps[i].Number == d.steps[index[k-1]].Number {
			row := sheet.Row{Number: d.rows[i]}
			switch {
			case log || r.isOdoo():
				renumber = true
				r.note("steps of one part with the same %q follow the order of the rows", r.head.Cell(r.column("step")))
			case d.steps[i] == d.steps[index[k-1]]:
				r.skip(row, "the same step again")
				continue
			default:
				r.refuse(d, row, r.column("step"), "renumber one of them, or choose among alternatives with --where HEADING=VALUE",
					"already has step %v, in row %d", d.steps[i].Number, d.rows[index[k-1]])
			}
		}
		sorted = append(sorted, d.steps[i])
	}
	for i := 0; renumber && i < len(sorted); i++ {
		sorted[i].Number = float64(i + 1)
	}
	d.steps = sorted
}

func (r *routingReader) isOdoo() bool {
	return r.headings[r.column("step")].key == "sequence" && slices.ContainsFunc(r.headings, func(h heading) bool {
		return h.key == "manualduration" || h.key == "billofmaterial" || strings.HasPrefix(strings.ToLower(h.text), "operations/")
	})
}

// foldProducts makes one part of all the cases of a product that took the same route, and
// sums their demand. The route with the most demand keeps the product's name.
func (r *routingReader) foldProducts() {
	routes := map[string]*draft{}
	var folded []*draft
	for _, d := range r.order {
		if d.product == "" {
			r.fault(d.first, r.column("product"), "fill it in, or leave such cases out with --where", "%s names no product", d.Name)
		}
		key := []string{d.product}
		for _, step := range d.steps {
			key = append(key, step.Machine, step.Operation)
		}
		if route := routes[strings.Join(key, "\x00")]; route != nil {
			route.Demand.Value += d.Units()
		} else {
			d.Demand = plant.Some(d.Units())
			routes[strings.Join(key, "\x00")], folded = d, append(folded, d)
		}
	}
	slices.SortStableFunc(folded, func(a, b *draft) int { return cmp.Compare(b.Demand.Value, a.Demand.Value) })
	taken := map[string]bool{}
	for _, d := range folded {
		d.Name = d.product
		for n := 2; taken[d.Name]; n++ {
			d.Name = fmt.Sprintf("%s #%d", d.product, n)
		}
		taken[d.Name] = true
	}
	r.note("%d cases were folded into %d parts, one for each route of a product", len(r.order), len(folded))
	if r.order = folded; !r.has("demand") {
		r.partFields = append(r.partFields, "demand")
	}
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
	out.columns["routings"] = slices.Collect(maps.Keys(r.columns))
	if r.has("route") {
		out.columns["routings"] = []string{"machine"}
	}
	if len(r.partFields) > 0 {
		out.columns["parts"] = r.partFields
	}
}
