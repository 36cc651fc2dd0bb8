// Package design holds cell designs as values, and the measures that score them
// against a plant. It does no I/O and shares no code with any search.
//
// One type serves every problem, and [Facets] say which of its fields a problem decides.
// The JSON form of a [Solution] is what the database stores and the audit views
// read, so a key, once released, keeps its name and meaning.
package design

import (
	"maps"
	"slices"
)

// Design says which machines belong together, and whatever else its problem decides.
type Design struct {
	Cells           []Cell         `json:"cells"`
	Shared          []string       `json:"shared,omitempty"`           // machine types that stand alone outside all cells
	SharedEquipment map[string]int `json:"shared_equipment,omitempty"` // their counts; 1 where absent
	Assignments     []Assignment   `json:"assignments,omitempty"`
	Placements      []Placement    `json:"placements,omitempty"`
	Front           []Member       `json:"front,omitempty"`
}

// Cell is a group of machines with the parts that it makes. In a layout, the
// order of the cells and of their machines is the order on the floor.
type Cell struct {
	Name     string   `json:"name"`
	Machines []string `json:"machines"`
	Parts    []string `json:"parts"`

	Equipment map[string]int `json:"equipment,omitempty"` // machine type to count; 1 where absent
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

// Assignment gives a share of a part's step to a machine type in a cell. The cell is empty
// for a shared machine.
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

// Member is one design of a Pareto front. Its Cells are enough to evaluate it again.
type Member struct {
	Objectives map[string]float64 `json:"objectives"`
	Cells      []Cell             `json:"cells"`
}

// CellsOf maps each machine type to the indices of the cells that hold it.
func (d Design) CellsOf() map[string][]int {
	cells := map[string][]int{}
	for k, cell := range d.Cells {
		for _, machine := range cell.Machines {
			if !slices.Contains(cells[machine], k) {
				cells[machine] = append(cells[machine], k)
			}
		}
	}
	return cells
}

// MachineCells maps each machine type that stands in one cell to that cell's index.
// A type that is divided among cells has no entry: see [Design.CellsOf].
func (d Design) MachineCells() map[string]int {
	index, divided := d.indexMachines()
	for _, machine := range divided {
		delete(index, machine)
	}
	return index
}

// IsPartition reports whether no machine type stands in two cells.
func (d Design) IsPartition() bool {
	_, divided := d.indexMachines()
	return len(divided) == 0
}

func (d Design) indexMachines() (firstCell map[string]int, divided []string) {
	firstCell = map[string]int{}
	for k, cell := range d.Cells {
		for _, machine := range cell.Machines {
			first, seen := firstCell[machine]
			switch {
			case !seen:
				firstCell[machine] = k
			case first != k:
				divided = append(divided, machine)
			}
		}
	}
	return firstCell, divided
}

// HasMachinesOf reports whether two partitions have each work centre in a cell of the same name.
func (d Design) HasMachinesOf(other Design) bool {
	cellNames := func(partition Design) map[string]string {
		names := map[string]string{}
		for machine, k := range partition.MachineCells() {
			names[machine] = partition.Cells[k].Name
		}
		return names
	}
	return maps.Equal(cellNames(d), cellNames(other))
}

// PartCells maps each part to the index of its cell.
func (d Design) PartCells() map[string]int {
	index := map[string]int{}
	for k, cell := range d.Cells {
		for _, part := range cell.Parts {
			index[part] = k
		}
	}
	return index
}

// Listed copies cells so that their JSON has lists, never null, for machines and parts.
func Listed(cells []Cell) []Cell {
	listed := make([]Cell, len(cells))
	for k, cell := range cells {
		cell.Machines = append([]string{}, cell.Machines...)
		cell.Parts = append([]string{}, cell.Parts...)
		listed[k] = cell
	}
	return listed
}
