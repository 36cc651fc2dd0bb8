// Package design holds cell designs as values, and the measures that score them
// against a plant. It does no I/O and shares no code with any search.
//
// One type serves all five problems; each fills the fields that it decides.
// The JSON form of a [Solution] is what the database stores and the audit views
// read, so a key, once released, keeps its name and meaning.
package design

import (
	"maps"
	"slices"

	"github.com/cellwright/cellwright/internal/plant"
)

// Design says which machines belong together, and whatever else its problem decides.
type Design struct {
	Cells       []Cell       `json:"cells"`
	Shared      []string     `json:"shared,omitempty"` // machines that stand alone outside all cells
	Assignments []Assignment `json:"assignments,omitempty"`
	Front       []Member     `json:"front,omitempty"`
}

// Cell is a group of machines with the parts that it makes. In a layout, the
// order of the cells and of their machines is the order on the floor.
type Cell struct {
	Name     string   `json:"name"`
	Machines []string `json:"machines"`
	Parts    []string `json:"parts"`

	Equipment map[string]int `json:"equipment,omitempty"` // machine type to count
	Stations  []Station      `json:"stations,omitempty"`  // in line order
	Loads     []Load         `json:"loads,omitempty"`     // set by the evaluator
	Cost      float64        `json:"cost,omitempty"`      // set by the evaluator

	Orientation string `json:"orientation,omitempty"` // z0-z3, u0-u7 or h0-h7; the letter is the shape
	Layers      int    `json:"layers,omitempty"`
	Area        *Area  `json:"area,omitempty"` // set by the evaluator
}

// Station is a group of like machines in a flow line.
type Station struct {
	Machine    string   `json:"machine"`
	Count      int      `json:"count"`
	Operations []string `json:"operations"`
}

// Load is the work of one machine type in one cell.
type Load struct {
	Machine  string  `json:"machine"`
	Count    int     `json:"count"`
	Hours    float64 `json:"hours"`
	Capacity float64 `json:"capacity_hours"` // of all Count machines
}

// Assignment gives a share of a part's step to a machine type in a cell.
type Assignment struct {
	Part    string  `json:"part"`
	Step    float64 `json:"step"`
	Cell    string  `json:"cell"`
	Machine string  `json:"machine"`
	Share   float64 `json:"share"`
}

// Point is a place on the floor, in metres.
type Point struct {
	X float64 `json:"x"`
	Y float64 `json:"y"`
}

// Area is the rectangle of a cell, from its lowest corner to its highest, with
// the points where parts come and go.
type Area struct {
	Min   Point `json:"min"`
	Max   Point `json:"max"`
	Entry Point `json:"entry"`
	Exit  Point `json:"exit"`
}

// Placement is the box of one machine: its centre and its whole extents, in metres.
type Placement struct {
	Machine string  `json:"machine"`
	Cell    string  `json:"cell"`
	Layer   int     `json:"layer"` // 1 is the floor
	X       float64 `json:"x"`
	Y       float64 `json:"y"`
	Z       float64 `json:"z"`
	DX      float64 `json:"dx"`
	DY      float64 `json:"dy"`
	DZ      float64 `json:"dz"`
}

// Member is one design of a Pareto front. Its Cells are enough to evaluate it again.
type Member struct {
	Objectives map[string]float64 `json:"objectives"`
	Cells      []Cell             `json:"cells"`
}

// Solution is a design that an evaluator has checked and scored.
type Solution struct {
	Design
	Objective  float64            `json:"objective"`
	Metrics    map[string]float64 `json:"metrics"`
	Objectives map[string]float64 `json:"objectives,omitempty"`
	Placements []Placement        `json:"placements,omitempty"`
}

// Today returns the shop as the cells table has it, and whether there is such a
// table. A machine with a shared rule is outside all cells here too.
func Today(p *plant.Plant) (Design, bool) {
	d := Design{Shared: SharedMachines(p)}
	members := map[string][]string{}
	for _, seat := range p.Cells {
		if !slices.Contains(d.Shared, seat.Machine) {
			members[seat.Cell] = append(members[seat.Cell], seat.Machine)
		}
	}
	for _, name := range slices.SortedFunc(maps.Keys(members), plant.CompareNames) {
		slices.SortFunc(members[name], plant.CompareNames)
		d.Cells = append(d.Cells, Cell{Name: name, Machines: members[name]})
	}
	return d, len(p.Cells) > 0
}

// SharedMachines returns the machines that the rules keep outside all cells.
func SharedMachines(p *plant.Plant) []string {
	var shared []string
	for _, rule := range p.Rules {
		if rule.Kind == plant.Shared {
			shared = append(shared, rule.A)
		}
	}
	slices.SortFunc(shared, plant.CompareNames)
	return shared
}

// MachineCells maps each machine to the index of its cell. A type that several
// cells hold maps to the last of them.
func (d Design) MachineCells() map[string]int {
	return d.cellsOf(func(c Cell) []string { return c.Machines })
}

// PartCells maps each part to the index of its cell.
func (d Design) PartCells() map[string]int {
	return d.cellsOf(func(c Cell) []string { return c.Parts })
}

func (d Design) cellsOf(members func(Cell) []string) map[string]int {
	index := map[string]int{}
	for i, cell := range d.Cells {
		for _, name := range members(cell) {
			index[name] = i
		}
	}
	return index
}

// IsPartition reports whether no machine stands in two cells.
func (d Design) IsPartition() bool {
	index := d.MachineCells()
	for i, cell := range d.Cells {
		if slices.ContainsFunc(cell.Machines, func(m string) bool { return index[m] != i }) {
			return false
		}
	}
	return true
}

// Listed copies cells so that their JSON has lists, never null, for machines and parts.
func Listed(cells []Cell) []Cell {
	listed := make([]Cell, len(cells))
	for i, cell := range cells {
		listed[i] = cell
		listed[i].Machines, listed[i].Parts = append([]string{}, cell.Machines...), append([]string{}, cell.Parts...)
	}
	return listed
}
