package tables

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables/sheet"
)

// Mode says what an import does with the rows that its files lack.
type Mode int

// The modes.
const (
	Update  Mode = iota // a file stands for its whole table
	Merge               // rows are only added and updated
	Replace             // the plant starts empty
)

// ModeOf reads the flags --merge and --replace.
func ModeOf(merge, replace bool) (Mode, error) {
	switch {
	case merge && replace:
		return Update, fault.Usage("--merge and --replace contradict each other").Fix("give one of them")
	case merge:
		return Merge, nil
	case replace:
		return Replace, nil
	default:
		return Update, nil
	}
}

// Apply returns the plant as it is after the import, with warnings about it. It
// changes neither the batch nor the current plant.
func (b *Batch) Apply(current *plant.Plant, mode Mode) (*plant.Plant, []string, error) {
	base := current
	if mode == Replace {
		base = &plant.Plant{}
	}
	next := &plant.Plant{}
	var clashes faults
	for _, table := range plant.Tables {
		if table.Name == "positions" { // the last of them
			b = b.withPositions(base, next)
		}
		given := b.gather(table, &clashes)
		keepsLacking := func(int) bool { return given == nil || mode == Merge || given.table != table.Name }
		if given != nil && table.Name == "parts" && given.table == "routings" {
			// A routings file with columns of parts stands for the parts that had a routing.
			keepsLacking = func(i int) bool {
				name := base.Parts[i].Name
				return mode == Merge || !hasRouting(base, name) || hasRouting(next, name)
			}
		}
		overlay(table, next, base, given, keepsLacking)
	}
	if err := clashes.err(); err != nil {
		return nil, nil, err
	}
	removals := Removals(current, next)
	if err := b.refuseGuesses(current, removals); err != nil {
		return nil, nil, err
	}
	warnings := slices.Clone(b.Warnings)
	for _, removal := range removals {
		if removal.IsLarge() {
			warnings = append(warnings, removal.String()+"; --merge would keep them")
		}
	}
	return next, slices.Concat(warnings, newcomers(base, b), Inspect(next)), nil
}

// refuseGuesses keeps a reading that rests on a guess from removing stored rows. To replace a
// part's routing by one through other machines removes its steps.
func (b *Batch) refuseGuesses(current *plant.Plant, removals []Removal) error {
	for _, p := range b.pieces {
		if p.doubt == "" {
			continue
		}
		loss := ""
		for _, removal := range removals {
			if _, gives := p.columns[removal.Table]; gives {
				loss = removal.String()
			}
		}
		if part := firstRerouted(current, &p.Plant); part != "" && loss == "" {
			loss = "this replaces the routing of " + part
		}
		if loss != "" {
			return &sheet.Error{
				File:    p.source,
				Problem: fmt.Sprintf("reading it as %s is a guess, and %s", p.table, loss),
				Remedy:  "look at it with --dry-run on a new plant's name; if the reading is right, confirm it with " + p.doubt,
			}
		}
	}
	return nil
}

func firstRerouted(before, after *plant.Plant) string {
	routings, _ := plant.FindTable("routings")
	sameMachine := func(a, b plant.Step) bool { return a.Machine == b.Machine }
	for was, is := range routings.Join(before, after) {
		if was.Len() > 0 && is.Len() > 0 && !slices.EqualFunc(before.Routings[was.First].Steps, after.Routings[is.First].Steps, sameMachine) {
			return after.Routings[is.First].Part
		}
	}
	return ""
}

func hasRouting(p *plant.Plant, part string) bool {
	_, found := slices.BinarySearchFunc(p.Routings, part, func(r plant.Routing, part string) int { return strings.Compare(r.Part, part) })
	return found
}

// gather joins the sheets that hold rows of one table. It is nil if none does.
func (b *Batch) gather(table plant.Table, clashes *faults) *piece {
	var all *piece
	for _, next := range b.pieces {
		columns, has := next.columns[table.Name]
		if !has {
			continue
		}
		if all == nil {
			all = next
			continue
		}
		joined := &piece{source: next.source, table: all.table}
		joined.columns = map[string][]string{table.Name: slices.Concat(all.columns[table.Name], columns)}
		if next.table == table.Name {
			joined.table = table.Name
		}
		for earlier, later := range table.Join(&all.Plant, &next.Plant) {
			if column := uniteEntries(table, &joined.Plant, &all.Plant, earlier, &next.Plant, later); column != "" {
				key := table.EntryKey(&next.Plant, later.First)
				clashes.add(&sheet.Error{
					File:    next.source,
					Problem: fmt.Sprintf("%s has other %s here than in %s", key, column, all.source),
					Remedy:  "import one of them, or make them agree",
				})
			}
		}
		all = joined
	}
	return all
}

// uniteEntries adds to joined what two files say of one entry, and names a column in which they clash.
func uniteEntries(table plant.Table, joined, a *plant.Plant, inA plant.Entry, b *plant.Plant, inB plant.Entry) string {
	if inA.Len() == 0 {
		copyEntry(table, joined, b, inB)
		return ""
	}
	united := copyEntry(table, joined, a, inA)
	if inB.Len() == 0 {
		return ""
	}
	if inA.Len() != inB.Len() {
		return table.Columns[table.EntryKeys].Name
	}
	for offset := range united.Len() {
		column := unite(table.Fields(joined, united.First+offset), table.Fields(b, inB.First+offset))
		if column >= 0 {
			return table.Columns[column].Name
		}
	}
	return ""
}

// copyEntry appends an entry of another plant, and returns where it now is.
func copyEntry(table plant.Table, to, from *plant.Plant, entry plant.Entry) plant.Entry {
	first := table.Len(to)
	for row := range entry.Rows() {
		table.Copy(to, from, row)
	}
	return plant.Entry{First: first, End: table.Len(to)}
}

// unite fills the blanks of one row from another, and returns a column in which they clash, or -1.
func unite(into, from []any) int {
	for column := range into {
		target := reflect.ValueOf(into[column]).Elem()
		source := reflect.ValueOf(from[column]).Elem()
		_, required := into[column].(*float64)
		switch {
		case reflect.DeepEqual(into[column], from[column]), source.IsZero() && !required:
		case target.IsZero() && !required:
			target.Set(source)
		default:
			return column
		}
	}
	return -1
}

// overlay writes one table of next: the given rows, with the columns that they
// lack carried over, and those of the old rows that stay.
func overlay(table plant.Table, next, old *plant.Plant, given *piece, keepsLacking func(row int) bool) {
	if given == nil {
		given = &piece{}
	}
	columns := given.columns[table.Name]
	for was, is := range table.Join(old, &given.Plant) {
		switch {
		case is.Len() == 0:
			if keepsLacking(was.First) {
				copyEntry(table, next, old, was)
			}
		case was.Len() == 0:
			copyEntry(table, next, &given.Plant, is)
		case table.Name == "routings":
			next.Routings = append(next.Routings, carrySteps(given.Routings[is.First], old.Routings[was.First], columns))
		default:
			carryColumns(table, next, copyEntry(table, next, &given.Plant, is), old, was, columns)
		}
	}
}

// carryColumns fills the columns that a file lacks from the rows that its rows replace.
func carryColumns(table plant.Table, next *plant.Plant, is plant.Entry, old *plant.Plant, was plant.Entry, given []string) {
	predecessors := map[int]int{}
	for row := range is.Rows() {
		for oldRow := range was.Rows() {
			if table.Key(next, row) == table.Key(old, oldRow) || is.Len() == 1 && was.Len() == 1 {
				predecessors[row] = oldRow
			}
		}
	}
	sameRows := len(predecessors) == is.Len() && is.Len() == was.Len()
	for row, oldRow := range predecessors {
		fields, oldFields := table.Fields(next, row), table.Fields(old, oldRow)
		for c := table.Keys; c < len(fields); c++ {
			column := table.Columns[c]
			if !slices.Contains(given, column.Name) && (sameRows || !column.Divided) {
				reflect.ValueOf(fields[c]).Elem().Set(reflect.ValueOf(oldFields[c]).Elem())
			}
		}
	}
}

// carrySteps takes the columns that a routing lacks from its old steps of the same
// number. A step that now names another operation does not inherit the machine.
func carrySteps(routing, old plant.Routing, columns []string) plant.Routing {
	hasMachine := slices.Contains(columns, "machine")
	hasOperation := slices.Contains(columns, "operation")
	hasSetup := slices.Contains(columns, "setup_minutes")
	hasRun := slices.Contains(columns, "run_minutes")
	routing.Steps = slices.Clone(routing.Steps)
	rest := old.Steps
	for i := range routing.Steps {
		step := &routing.Steps[i]
		for len(rest) > 0 && rest[0].Number < step.Number {
			rest = rest[1:]
		}
		if len(rest) == 0 || rest[0].Number != step.Number {
			continue
		}
		was := rest[0]
		if !hasMachine && step.Operation == was.Operation {
			step.Machine = was.Machine
		}
		if !hasOperation {
			step.Operation = was.Operation
		}
		if !hasSetup {
			step.SetupMinutes = was.SetupMinutes
		}
		if !hasRun {
			step.RunMinutes = was.RunMinutes
		}
	}
	return routing
}
