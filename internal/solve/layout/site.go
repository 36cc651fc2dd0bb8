package layout

import (
	"cmp"
	"fmt"
	"math"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
)

// site is a plant's data for one set of cells, by index.
type site struct {
	machineGap, cellGap float64
	speed               float64
	floor               size // its width lies along x; infinite where there is no limit
	topDown             bool

	machines     []machine // cell after cell
	firstMachine []int32   // of each cell, and then the number of machines
	index        map[string]int32
	copies       map[string][]int32 // by type
	cellNames    []string

	flows                     []pair // trips from one machine to another
	routes                    []route
	machineGrades, cellGrades []pair

	warnings []string
}

// size is in metres. A machine's length lies along the flow.
type size struct{ length, width, height float64 }

type machine struct {
	name   string
	cell   int32
	size   size
	weight float64
}

// pair is two machines or two cells, with the weight of a metre between them.
type pair struct {
	a, b   int32
	weight float64
}

// defaultSize is that of a machine that states none.
var defaultSize = size{length: 2, width: 1.5, height: 2}

// gradeWeights are the usual values of Muther's grades, with X as strong as A in the other direction.
var gradeWeights = map[string]float64{"A": 4, "E": 3, "I": 2, "O": 1, "U": 0, "X": -4}

// newSite indexes a design in which each machine has a name of its own.
func (in *instance) newSite(d design.Design) (*site, error) {
	limit := func(flag string) float64 { return cmp.Or(in.params.Float(flag), math.Inf(1)) }
	s := &site{
		machineGap: in.params.Float("machine-gap"),
		cellGap:    in.params.Float("cell-gap"),
		speed:      in.params.Float("speed"),
		floor:      size{length: limit("floor-length"), width: limit("floor-width"), height: limit("floor-height")},
		topDown:    in.params.Bool("top-down"),
		index:      map[string]int32{},
		copies:     map[string][]int32{},
	}
	if err := s.addMachines(in.plant, in.types, d.Cells); err != nil {
		return nil, err
	}
	s.addGrades(in.plant.Closeness)
	return s, s.addWork(in.plant, d)
}

func (s *site) addMachines(p *plant.Plant, types map[string]int, cells []design.Cell) error {
	var unsized []string
	s.firstMachine = []int32{0}
	for k, cell := range cells {
		for _, name := range cell.Machines {
			parsed, known := design.ParseMachine(name, types)
			if _, twice := s.index[name]; twice || !known {
				return fault.New("%s is in the layout twice, or is no machine of the plant", name).
					Fix("call several of one type %s, %s", design.Machine{Type: parsed.Type, Copy: 1}, design.Machine{Type: parsed.Type, Copy: 2})
			}
			row := p.Machine(parsed.Type)
			stated := size{length: row.Length.Value, width: row.Width.Value, height: row.Height.Value}
			used := size{
				length: cmp.Or(stated.length, defaultSize.length),
				width:  cmp.Or(stated.width, defaultSize.width),
				height: cmp.Or(stated.height, defaultSize.height),
			}
			if used != stated && len(s.copies[parsed.Type]) == 0 {
				unsized = append(unsized, parsed.Type)
			}
			m := int32(len(s.machines))
			s.machines = append(s.machines, machine{name: name, cell: int32(k), size: used, weight: row.Weight.Value})
			s.index[name] = m
			s.copies[parsed.Type] = append(s.copies[parsed.Type], m)
		}
		s.cellNames = append(s.cellNames, cell.Name)
		s.firstMachine = append(s.firstMachine, int32(len(s.machines)))
	}
	if len(unsized) > 0 {
		s.warnings = append(s.warnings, fmt.Sprintf("these machines lack a length, width or height, and get %v, %v or %v m: %s",
			defaultSize.length, defaultSize.width, defaultSize.height, fault.List(unsized)))
	}
	return nil
}

// addGrades shares a grade between two types evenly among the pairs of their machines.
func (s *site) addGrades(grades []plant.Closeness) {
	cells := plant.Index(s.cellNames)
	var unknown []string
	for _, grade := range grades {
		weight := gradeWeights[grade.Grade]
		if grade.Kind == "machine" {
			s.machineGrades = appendPairs(s.machineGrades, s.copies[grade.A], s.copies[grade.B], weight)
			continue
		}
		a, knowsA := cells[grade.A]
		b, knowsB := cells[grade.B]
		if knowsA && knowsB {
			s.cellGrades = append(s.cellGrades, pair{int32(a), int32(b), weight})
		} else {
			unknown = append(unknown, grade.A+" and "+grade.B)
		}
	}
	if len(unknown) > 0 {
		s.warnings = append(s.warnings, "these grades name cells that the layout does not have: "+fault.List(unknown))
	}
}

// appendPairs shares a weight evenly among all pairs of a machine from each list.
func appendPairs(pairs []pair, as, bs []int32, weight float64) []pair {
	for _, a := range as {
		for _, b := range bs {
			pairs = append(pairs, pair{a, b, weight / float64(len(as)*len(bs))})
		}
	}
	return pairs
}

// machinesOf returns the range of a cell's machines.
func (s *site) machinesOf(cell int32) (first, end int32) {
	return s.firstMachine[cell], s.firstMachine[cell+1]
}

// cellOf returns the index of a cell whose machines the site knows.
func (s *site) cellOf(cell design.Cell) int32 { return s.machines[s.index[cell.Machines[0]]].cell }

// orderOf returns the indices of a cell's machines, which the site must know.
func (s *site) orderOf(cell design.Cell) []int32 {
	order := make([]int32, len(cell.Machines))
	for i, name := range cell.Machines {
		order[i] = s.index[name]
	}
	return order
}
