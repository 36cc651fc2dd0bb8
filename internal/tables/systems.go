package tables

// Each production system means something of its own by its times and by the order of its
// steps. This file holds what is known of them, from their manuals and their source code.

import (
	"maps"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables/sheet"
	"github.com/cellwright/cellwright/internal/tables/value"
)

// The keys of headings that only one system has.
const (
	odooDuration    = "manualduration" // minutes, shown as minutes:seconds
	erpNextTime     = "operationtime"  // minutes
	erpNextSequence = "sequenceid"     // 0 where nobody set it
	epicorFormat    = "stdformat"
	sapMachineTime  = "vgw02"
	sapLabourTime   = "vgw03"
)

// epicorFixedHours is the format of a time for the whole order.
const epicorFixedHours = "HR"

// epicorBasis gives the pieces that Epicor's times are for.
var epicorBasis = map[string]float64{"": 1, "E": 1, "C": 100, "M": 1000, "T": 10_000}

// systemUnit is the minutes in a bare number of the column, where its system fixes that, and else 0.
func (g *gauge) systemUnit() float64 {
	switch g.key(g.at) {
	case odooDuration, erpNextTime:
		return 1
	case "duration", "durationper", "durationperunit":
		if g.keyed("durationper", "durationperunit") >= 0 && g.keyed("owner") >= 0 {
			if share(g.values(g.at), value.IsNumber) > 0 {
				g.note("bare numbers in column %q were read as seconds, as frePPLe means them", g.label(g.at))
			}
			return value.Second
		}
	}
	return 0
}

// perPiece divides a run time by the pieces that it is for.
func (f *frame) perPiece(row sheet.Row, column int, run measured) plant.Number {
	if !run.Stated {
		return run.Number
	}
	if base := f.number(row, f.column("base")); base.Value > 0 { // Business Central writes 0 for 1
		run.Value /= base.Value
	}
	if basis := f.column("basis"); basis >= 0 && !run.rate {
		pieces, known := epicorBasis[strings.ToUpper(row.Cell(basis))]
		if !known {
			f.fault(row, basis, "write E, C, M or T, for 1, 100, 1,000 or 10,000 pieces", "%.40q is no basis of a time", row.Cell(basis))
			return plant.Number{}
		}
		run.Value /= pieces
	}
	return f.inRange(row, column, run.Value)
}

// isSet reads a mark of yes or no, where blank is no.
func isSet(mark string) bool {
	return mark != "" && !slices.Contains([]string{"0", "no", "n", "false", "nein", "falsch"}, strings.ToLower(mark))
}

// isOdoo reports whether equal step numbers follow the order of the rows.
func (f *frame) isOdoo() bool {
	return f.key(f.column("step")) == "sequence" && slices.ContainsFunc(f.headings, func(h heading) bool {
		return h.key == odooDuration || h.key == "billofmaterial" || strings.HasPrefix(strings.ToLower(h.text), "operations/")
	})
}

// noteBillQuantity tells that the times of a bill of materials for several pieces were taken as for one.
func (f *frame) noteBillQuantity() {
	run, quantity := f.key(f.column("run_minutes")), f.keyed("quantity")
	if run != odooDuration && run != erpNextTime || quantity < 0 || f.fieldOf(quantity) != "" {
		return
	}
	if slices.ContainsFunc(f.values(quantity), func(cell string) bool { return looseNumber(cell, '.') > 1 }) {
		f.note("column %q was read as the time for one piece; if it is for the bill's %q, use %s",
			f.label(f.column("run_minutes")), f.label(quantity), fault.Shell("--map", "base="+f.label(quantity)))
	}
}

// noteLabourTimes names SAP's work centres that have only a labour time, which is not read.
func (f *frame) noteLabourTimes() {
	run, labour := f.column("run_minutes"), f.keyed(sapLabourTime)
	if f.key(run) != sapMachineTime || labour < 0 {
		return
	}
	isZero := func(cell string) bool { return strings.Trim(cell, "0.,") == "" }
	manual := map[string]bool{}
	for _, row := range f.body {
		if isZero(row.Cell(run)) && !isZero(row.Cell(labour)) {
			manual[row.Cell(f.column("machine"))] = true
		}
	}
	if len(manual) > 0 {
		f.note("these work centres get no run time, as theirs is under %q and not %q: %s; to read that column for all, use %s",
			f.label(labour), f.label(run), fault.List(slices.Sorted(maps.Keys(manual))), fault.Shell("--map", "run_minutes="+f.label(labour)))
	}
}

// separateMachineKinds puts its type before a number that Business Central uses for both
// a work centre and a machine centre, which are two things.
func (f *frame) separateMachineKinds() {
	machine, kind := f.column("machine"), f.column("machine_kind")
	if kind < 0 || f.key(machine) != "no" {
		delete(f.columns, "machine_kind")
		return
	}
	kindOf := map[string]string{}
	twofold := map[string]bool{}
	for _, row := range f.body {
		name := row.Cell(machine)
		if earlier := kindOf[name]; earlier != "" && row.Cell(kind) != "" && earlier != row.Cell(kind) {
			twofold[name] = name != ""
		}
		kindOf[name] = row.Cell(kind)
	}
	for i, row := range f.body {
		if twofold[row.Cell(machine)] {
			f.body[i] = row.With(machine, row.Cell(kind)+" "+row.Cell(machine))
		}
	}
	if len(twofold) > 0 {
		f.note("these numbers occur under more than one %q, which was put before them: %s",
			f.label(kind), fault.List(slices.Sorted(maps.Keys(twofold))))
	}
}

// followUnsetSequence orders a part's steps by their rows where ERPNext's sequence is 0, which is not set.
func (r *routingReader) followUnsetSequence(d *draft) bool {
	isUnset := func(s plant.Step) bool { return s.Number == 0 }
	if r.key(r.column("step")) != erpNextSequence || !slices.ContainsFunc(d.steps, isUnset) {
		return false
	}
	if !isRising(slices.DeleteFunc(slices.Clone(d.steps), isUnset)) {
		unset := sheet.Row{Number: d.rows[slices.IndexFunc(d.steps, isUnset)]}
		r.refuse(d, unset, r.column("step"), "number all its steps, or order all steps by their rows with --map step=",
			"has a step whose sequence is 0, among others that are out of order")
	}
	r.note("where %q is 0 it was never set, so those parts' steps follow the order of the rows", r.label(r.column("step")))
	return true
}

// followNext orders a part's sorted steps as Business Central does, by the number of each one's
// successor. It reports whether that changed their order.
func (r *routingReader) followNext(d *draft) bool {
	if len(d.successors) == 0 {
		return false
	}
	index := map[float64]int{}
	for i, step := range d.steps {
		index[step.Number] = i
	}
	follows := map[float64]bool{}
	inOrder := true
	for number, next := range d.successors {
		follows[next] = true
		_, exists := index[next]
		inOrder = inOrder && (!exists || index[next] == index[number]+1)
	}
	if inOrder {
		return false
	}
	var chain []plant.Step
	at := slices.IndexFunc(d.steps, func(s plant.Step) bool { return !follows[s.Number] })
	for goesOn := at >= 0; goesOn && len(chain) <= len(d.steps); {
		chain = append(chain, d.steps[at])
		next, hasNext := d.successors[d.steps[at].Number]
		at, goesOn = index[next]
		goesOn = goesOn && hasNext
	}
	if len(chain) != len(d.steps) {
		r.refuse(d, d.first, r.column("next"), "mend the chain, or order the steps by their numbers with --map next=",
			"has steps whose successors do not make one chain through them all")
		return false
	}
	d.steps = chain
	r.note("column %q gives some steps another order than their numbers, and was followed", r.label(r.column("next")))
	return true
}
