package tables

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/tables/sheet"
)

// DesignSheet names the sheet of a workbook that holds a design.
const DesignSheet = "assignment"

var designFields = fieldList(`machine cell count operations orientation layers part step share`)

// DesignRows yields a design as one flat table, which [ReadDesign] reads back. A row is
//
//	machine, cell                      a machine; with no cell, a shared one
//	machine, cell, count               the machines of one type in a cell
//	machine, cell, count, operations   a station of a line
//	machine, cell, orientation, layers a machine of a layout, in layout order
//	part, cell                         a part
//	part, step, machine, cell, share   a share of a step
func DesignRows(d design.Design) iter.Seq[[]any] {
	var rows []map[string]any
	for _, cell := range d.Cells {
		for _, s := range cell.Stations {
			rows = append(rows, map[string]any{"machine": s.Machine, "cell": cell.Name, "count": s.Count, "operations": joinOperations(s.Operations)})
		}
		for i := 0; i < len(cell.Machines) && cell.Stations == nil; i++ {
			row := map[string]any{"machine": cell.Machines[i], "cell": cell.Name}
			if count, counted := cell.Equipment[cell.Machines[i]]; counted {
				row["count"] = count
			}
			if cell.Orientation != "" {
				row["orientation"], row["layers"] = cell.Orientation, cell.Layers
			}
			rows = append(rows, row)
		}
	}
	for _, machine := range d.Shared {
		rows = append(rows, map[string]any{"machine": machine})
	}
	for _, cell := range d.Cells {
		for _, part := range cell.Parts {
			rows = append(rows, map[string]any{"part": part, "cell": cell.Name})
		}
	}
	for _, a := range d.Assignments {
		rows = append(rows, map[string]any{"part": a.Part, "step": a.Step, "machine": a.Machine, "cell": a.Cell, "share": a.Share})
	}
	columns := slices.DeleteFunc(slices.Clone(designFields), func(field string) bool {
		return field != "machine" && field != "cell" && !slices.ContainsFunc(rows, func(row map[string]any) bool { return row[field] != nil })
	})
	return func(yield func([]any) bool) {
		if !yield(Headings(columns...)) {
			return
		}
		for _, row := range rows {
			cells := make([]any, len(columns))
			for i, field := range columns {
				cells[i] = row[field]
			}
			if !yield(cells) {
				return
			}
		}
	}
}

// Operations stand in one cell with > between them; a > in a name is written %3E.
var (
	hideJoint = strings.NewReplacer("%", "%25", ">", "%3E")
	showJoint = strings.NewReplacer("%25", "%", "%3E", ">")
)

func joinOperations(operations []string) string {
	hidden := make([]string, len(operations))
	for i, operation := range operations {
		hidden[i] = hideJoint.Replace(operation)
	}
	return strings.Join(hidden, ">")
}

func (f *frame) readDesign() design.Design {
	var d design.Design
	index := map[string]int{}
	for _, row := range f.body {
		machine, part := f.name(row, f.column("machine")), f.name(row, f.column("part"))
		if machine != "" && part == "" && row.Cell(f.column("cell")) == "" {
			d.Shared = append(d.Shared, machine)
			continue
		}
		if machine != "" && row.Cell(f.column("cell")) == "" {
			f.readSharedStep(row, part, machine, &d)
			continue
		}
		name := f.requiredName(row, f.column("cell"))
		if _, known := index[name]; !known {
			index[name] = len(d.Cells)
			d.Cells = append(d.Cells, design.Cell{Name: name})
		}
		switch cell, step := &d.Cells[index[name]], f.quantity(row, "step"); {
		case part == "":
			f.readSeat(row, cell)
		case machine == "" && !step.Stated:
			cell.Parts = append(cell.Parts, part)
		case machine == "" || !step.Stated:
			f.fault(row, f.column("part"), "give the row both a step and a machine, or neither", "the row of part %s is incomplete", part)
		default:
			d.Assignments = append(d.Assignments, design.Assignment{
				Part: part, Step: step.Value, Cell: name, Machine: machine, Share: f.quantity(row, "share").Or(1),
			})
		}
	}
	return d
}

// readSharedStep reads a step that is done outside all cells.
func (f *frame) readSharedStep(row sheet.Row, part, machine string, d *design.Design) {
	step := f.quantity(row, "step")
	if !step.Stated {
		f.fault(row, f.column("part"), "give the row both a step and a machine, or neither", "the row of part %s is incomplete", part)
		return
	}
	share := f.quantity(row, "share").Or(1)
	d.Assignments = append(d.Assignments, design.Assignment{Part: part, Step: step.Value, Machine: machine, Share: share})
}

func (f *frame) readSeat(row sheet.Row, cell *design.Cell) {
	machine, count := f.requiredName(row, f.column("machine")), f.quantity(row, "count")
	operations := f.text(row, f.column("operations"))
	if !slices.Contains(cell.Machines, machine) {
		cell.Machines = append(cell.Machines, machine)
	} else if operations == "" {
		f.fault(row, f.column("machine"), "remove one of the rows", "%s is in cell %s twice", machine, cell.Name)
	}
	if operations != "" {
		station := design.Station{Machine: machine, Count: int(count.Value)}
		for operation := range strings.SplitSeq(operations, ">") {
			station.Operations = append(station.Operations, showJoint.Replace(strings.TrimSpace(operation)))
		}
		cell.Stations = append(cell.Stations, station)
	} else if count.Stated {
		if cell.Equipment == nil {
			cell.Equipment = map[string]int{}
		}
		cell.Equipment[machine] = int(count.Value)
	}
	orientation, layers := strings.ToLower(f.text(row, f.column("orientation"))), int(f.quantity(row, "layers").Value)
	cell.Orientation, cell.Layers = cmp.Or(cell.Orientation, orientation), cmp.Or(cell.Layers, layers)
	if cmp.Or(orientation, cell.Orientation) != cell.Orientation || cmp.Or(layers, cell.Layers) != cell.Layers {
		f.fault(row, f.column("orientation"), "give all its rows the same", "cell %s has another orientation or other layers above", cell.Name)
	}
}
