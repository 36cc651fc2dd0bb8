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

var (
	designFields = fieldList(`machine cell count operations orientation layers part step share`)
	// floorDesignFields are those of a design in a building, which start as the positions table does.
	floorDesignFields = fieldList(`machine copy x y rotation cell part step share`)
)

// designRow holds the cells of one row, by their fields.
type designRow map[string]any

// DesignRows yields a design as one flat table, which [ReadDesign] reads back. A row is
//
//	machine, cell                       a machine; with no cell, a shared one
//	machine, cell, count                the machines of one type in a cell, or of a shared type
//	machine, cell, count, operations    a station of a line
//	machine, cell, orientation, layers  a machine of a layout, in layout order
//	machine, copy, x, y, rotation, cell a machine in a building
//	part, cell                          a part
//	part, step, machine, cell, share    a share of a step
func DesignRows(d design.Design, facets design.Facets) iter.Seq[[]any] {
	fields := designFields
	rows := machineRows(d, facets)
	if facets.Building {
		fields = floorDesignFields
		rows = placementRows(d)
	}
	rows = append(rows, partRows(d)...)
	columns := slices.DeleteFunc(slices.Clone(fields), func(field string) bool {
		isUsed := slices.ContainsFunc(rows, func(row designRow) bool { return row[field] != nil })
		return !isUsed && field != "machine" && field != "cell"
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

func machineRows(d design.Design, facets design.Facets) []designRow {
	var rows []designRow
	for _, cell := range d.Cells {
		for _, s := range cell.Stations {
			rows = append(rows, designRow{"machine": s.Machine, "cell": cell.Name, "count": s.Count, "operations": joinOperations(s.Operations)})
		}
		if facets.Lines {
			continue
		}
		for _, machine := range cell.Machines {
			row := designRow{"machine": machine, "cell": cell.Name}
			if count, counted := cell.Equipment[machine]; counted {
				row["count"] = count
			}
			if facets.Arrangement {
				row["orientation"] = cell.Orientation
				row["layers"] = cell.Layers
			}
			rows = append(rows, row)
		}
	}
	for _, machine := range d.Shared {
		row := designRow{"machine": machine}
		if count, counted := d.SharedEquipment[machine]; counted {
			row["count"] = count
		}
		rows = append(rows, row)
	}
	return rows
}

func placementRows(d design.Design) []designRow {
	var rows []designRow
	for _, p := range d.Placements {
		rows = append(rows, designRow{"machine": p.Machine, "copy": p.Copy, "x": p.X, "y": p.Y, "rotation": p.Rotation, "cell": p.Cell})
	}
	return rows
}

func partRows(d design.Design) []designRow {
	var rows []designRow
	for _, cell := range d.Cells {
		for _, part := range cell.Parts {
			rows = append(rows, designRow{"part": part, "cell": cell.Name})
		}
	}
	for _, a := range d.Assignments {
		rows = append(rows, designRow{"part": a.Part, "step": a.Step, "machine": a.Machine, "cell": a.Cell, "share": a.Share})
	}
	return rows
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

// designReader builds a design from its rows.
type designReader struct {
	*frame
	design design.Design
	cells  map[string]int // by name
}

func (f *frame) readDesign() design.Design {
	r := designReader{frame: f, cells: map[string]int{}}
	for _, row := range f.body {
		r.readRow(row)
	}
	if len(r.design.Cells) > 0 { // they have parts, so they must list their machines too
		for _, placement := range r.design.Placements {
			r.seat(placement)
		}
	}
	return r.design
}

func (r *designReader) readRow(row sheet.Row) {
	machine := r.name(row, r.column("machine"))
	part := r.name(row, r.column("part"))
	hasCell := row.Cell(r.column("cell")) != ""
	switch {
	case part == "" && r.has("x"):
		r.readPlacement(row)
	case part == "" && machine != "" && !hasCell:
		r.readShared(row, machine)
	case part == "":
		r.readSeat(row, r.cellOf(row))
	default:
		r.readPart(row, part, machine)
	}
}

func (r *designReader) readShared(row sheet.Row, machine string) {
	r.design.Shared = append(r.design.Shared, machine)
	if count := r.quantity(row, "count"); count.Stated {
		if r.design.SharedEquipment == nil {
			r.design.SharedEquipment = map[string]int{}
		}
		r.design.SharedEquipment[machine] = int(count.Value)
	}
}

// cellOf returns the cell that a row names, which it adds if it is new.
func (r *designReader) cellOf(row sheet.Row) *design.Cell {
	return r.cellNamed(r.requiredName(row, r.column("cell")))
}

func (r *designReader) cellNamed(name string) *design.Cell {
	if _, known := r.cells[name]; !known {
		r.cells[name] = len(r.design.Cells)
		r.design.Cells = append(r.design.Cells, design.Cell{Name: name})
	}
	return &r.design.Cells[r.cells[name]]
}

// readPart reads a part's cell, or a share of one of its steps. A step with no cell is done outside all cells.
func (r *designReader) readPart(row sheet.Row, part, machine string) {
	step := r.quantity(row, "step")
	switch {
	case machine == "" && !step.Stated:
		cell := r.cellOf(row)
		cell.Parts = append(cell.Parts, part)
	case machine == "" || !step.Stated:
		r.fault(row, r.column("part"), "give the row both a step and a machine, or neither", "the row of part %s is incomplete", part)
	default:
		assignment := design.Assignment{Part: part, Step: step.Value, Machine: machine, Share: r.quantity(row, "share").Or(1)}
		if row.Cell(r.column("cell")) != "" {
			assignment.Cell = r.cellOf(row).Name
		}
		r.design.Assignments = append(r.design.Assignments, assignment)
	}
}

func (r *designReader) readPlacement(row sheet.Row) {
	coordinate := func(field string) float64 {
		if row.Cell(r.column(field)) == "" {
			r.fault(row, r.column(field), "fill it in, or remove the row to leave the machine where it stands", "the cell is empty")
		}
		return r.quantity(row, field).Value
	}
	r.design.Placements = append(r.design.Placements, design.Placement{
		Machine:  r.requiredName(row, r.column("machine")),
		Copy:     int(r.quantity(row, "copy").Value),
		Cell:     r.name(row, r.column("cell")),
		X:        coordinate("x"),
		Y:        coordinate("y"),
		Rotation: int(r.quantity(row, "rotation").Value),
	})
}

// seat counts a placement in its cell, or among the shared machines.
func (r *designReader) seat(placement design.Placement) {
	names, counts := &r.design.Shared, &r.design.SharedEquipment
	if placement.Cell != "" {
		cell := r.cellNamed(placement.Cell)
		names, counts = &cell.Machines, &cell.Equipment
	}
	if *counts == nil {
		*counts = map[string]int{}
	}
	if (*counts)[placement.Machine] == 0 {
		*names = append(*names, placement.Machine)
	}
	(*counts)[placement.Machine]++
}

func (r *designReader) readSeat(row sheet.Row, cell *design.Cell) {
	machine := r.requiredName(row, r.column("machine"))
	count := r.quantity(row, "count")
	operations := r.text(row, r.column("operations"))
	if !slices.Contains(cell.Machines, machine) {
		cell.Machines = append(cell.Machines, machine)
	} else if operations == "" {
		r.fault(row, r.column("machine"), "remove one of the rows", "%s is in cell %s twice", machine, cell.Name)
	}
	switch {
	case operations != "":
		station := design.Station{Machine: machine, Count: int(count.Value)}
		for operation := range strings.SplitSeq(operations, ">") {
			station.Operations = append(station.Operations, showJoint.Replace(strings.TrimSpace(operation)))
		}
		cell.Stations = append(cell.Stations, station)
	case count.Stated:
		if cell.Equipment == nil {
			cell.Equipment = map[string]int{}
		}
		cell.Equipment[machine] = int(count.Value)
	}
	r.readShape(row, cell)
}

// readShape takes a cell's orientation and layers from whichever of its rows give them.
func (r *designReader) readShape(row sheet.Row, cell *design.Cell) {
	orientation := strings.ToLower(r.text(row, r.column("orientation")))
	layers := int(r.quantity(row, "layers").Value)
	cell.Orientation = cmp.Or(cell.Orientation, orientation)
	cell.Layers = cmp.Or(cell.Layers, layers)
	if orientation != "" && orientation != cell.Orientation || layers != 0 && layers != cell.Layers {
		r.fault(row, r.column("orientation"), "give all its rows the same", "cell %s has another orientation or other layers above", cell.Name)
	}
}
