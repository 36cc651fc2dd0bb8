package layout

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
)

// site is a plant's data for one set of cells, by index.
type site struct {
	machineGap, cellGap, speed float64
	floor                      [3]float64 // width, length and height; infinite for none

	machines  []machine
	index     map[string]int32
	cellNames []string
	flows     []pair // trips from one machine to another
	routes    []route
	near      []pair // grade weights, between machines
	nearCells []pair
	warnings  []string
}

type machine struct {
	name   string
	cell   int32
	size   [3]float64 // length, width and height
	weight float64
}

type pair struct {
	a, b   int32
	weight float64
}

// route is a part for lost time. Each of its stages is a step and the transfer after it.
type route struct {
	trips  float64
	stages []stage
}

type stage struct {
	minutes float64
	legs    []pair // the shares that go from machine to machine
}

// defaultSize is the length, width and height of a machine that states none.
var defaultSize = [3]float64{2, 1.5, 2}

var gradeWeights = map[string]float64{"A": 4, "E": 3, "I": 2, "O": 1, "U": 0, "X": -4}

// copyName names one of several machines of a type.
func copyName(machineType string, n int) string { return machineType + "#" + strconv.Itoa(n) }

// typeOf undoes [copyName], and is false for a name that is no machine of the plant.
func typeOf(name string, known map[string]int) (string, bool) {
	if _, ok := known[name]; ok {
		return name, true
	}
	machineType := name[:max(0, strings.LastIndex(name, "#"))]
	_, ok := known[machineType]
	return machineType, ok
}

func newSite(p *plant.Plant, params solve.Params, d design.Design) (*site, error) {
	s := &site{machineGap: params.Float("machine-gap"), cellGap: params.Float("cell-gap"), speed: params.Float("speed"), index: map[string]int32{}}
	for i, flag := range []string{"floor-width", "floor-length", "floor-height"} {
		s.floor[i] = cmp.Or(params.Float(flag), math.Inf(1))
	}
	known, copies := plant.Index(p.MachineNames()), map[string][]int32{}
	var unsized []string
	for k, cell := range d.Cells {
		s.cellNames = append(s.cellNames, cell.Name)
		for _, name := range cell.Machines {
			machineType, ok := typeOf(name, known)
			if _, twice := s.index[name]; !ok || twice {
				return nil, fault.New("%s is in the layout twice, or is no machine of the plant", name).Fix("call several of one type %s, %s", copyName(name, 1), copyName(name, 2))
			}
			row := p.Machine(machineType)
			m := machine{name: name, cell: int32(k), weight: row.Weight.Value}
			for i, stated := range []plant.Number{row.Length, row.Width, row.Height} {
				if m.size[i] = cmp.Or(stated.Value, defaultSize[i]); stated.Value == 0 && !slices.Contains(unsized, machineType) {
					unsized = append(unsized, machineType)
				}
			}
			s.index[name], copies[machineType] = int32(len(s.machines)), append(copies[machineType], int32(len(s.machines)))
			s.machines = append(s.machines, m)
		}
	}
	if len(unsized) > 0 {
		s.warnings = append(s.warnings, fmt.Sprintf("these machines lack a length, width or height, and get %v, %v or %v m: %s",
			defaultSize[0], defaultSize[1], defaultSize[2], fault.List(unsized)))
	}
	s.addCloseness(p.Closeness, copies)
	return s, s.addWork(p, d.Assignments, copies)
}

func (s *site) addCloseness(grades []plant.Closeness, copies map[string][]int32) {
	cells := plant.Index(s.cellNames)
	var strangers []string
	for _, grade := range grades {
		a, known := cells[grade.A]
		switch b, alsoKnown := cells[grade.B]; {
		case grade.Kind == "machine":
			for _, i := range copies[grade.A] {
				for _, j := range copies[grade.B] {
					s.near = append(s.near, pair{i, j, gradeWeights[grade.Grade] / float64(len(copies[grade.A])*len(copies[grade.B]))})
				}
			}
		case known && alsoKnown:
			s.nearCells = append(s.nearCells, pair{int32(a), int32(b), gradeWeights[grade.Grade]})
		default:
			strangers = append(strangers, grade.A+" and "+grade.B)
		}
	}
	if len(strangers) > 0 {
		s.warnings = append(s.warnings, "these grades name cells that the layout does not have: "+fault.List(strangers))
	}
}

// holder is the share of a step that goes, in equal parts, to some machines of one type in one cell.
type holder struct {
	machines []int32
	share    float64
	minutes  float64
}

// addWork follows each part through the machines that the assignments, or else its steps, name.
func (s *site) addWork(p *plant.Plant, assignments []design.Assignment, copies map[string][]int32) error {
	type stepKey struct {
		part string
		step float64
	}
	assigned, minutes, trips := map[stepKey][]design.Assignment{}, map[[2]string]float64{}, map[[2]int32]float64{}
	for _, a := range assignments {
		assigned[stepKey{a.Part, a.Step}] = append(assigned[stepKey{a.Part, a.Step}], a)
	}
	for _, option := range p.Options {
		minutes[[2]string{option.Operation, option.Machine}] = option.RunMinutes
	}
	for product := range p.EachProduct() {
		r := route{trips: product.Trips()}
		var before []holder
		for i := 0; i < len(product.Steps) && r.trips > 0; i++ {
			step := product.Steps[i]
			here := s.holders(assigned[stepKey{product.Name, step.Number}], copies, func(machine string) float64 {
				return cmp.Or(minutes[[2]string{step.Operation, machine}], step.RunMinutes.Value)
			})
			if here == nil {
				here = []holder{{copies[step.Machine], 1, step.RunMinutes.Or(minutes[[2]string{step.Operation, step.Machine}])}}
			}
			r.stages = append(r.stages, stage{})
			for _, h := range here {
				if r.stages[i].minutes += h.share * h.minutes; len(h.machines) == 0 {
					return fault.New("the layout has no machine for part %s step %v", product.Name, step.Number).
						Fix("give the step a machine and the machine a cell, or start --from a design that chooses machines")
				}
			}
			if i > 0 {
				r.stages[i-1].legs = s.legs(before, here, r.trips, trips)
			}
			before = here
		}
		if len(r.stages) > 1 {
			s.routes = append(s.routes, r)
		}
	}
	for _, flow := range p.Flows {
		if len(copies[flow.From])*len(copies[flow.To]) == 0 {
			return fault.New("the layout lacks a machine of the flow from %s to %s", flow.From, flow.To).Fix("give each a cell")
		}
		s.legs([]holder{{machines: copies[flow.From], share: 1}}, []holder{{machines: copies[flow.To], share: 1}}, flow.Trips, trips)
	}
	for _, key := range slices.SortedFunc(maps.Keys(trips), func(a, b [2]int32) int { return slices.Compare(a[:], b[:]) }) {
		s.flows = append(s.flows, pair{key[0], key[1], trips[key]})
	}
	return nil
}

func (s *site) holders(assignments []design.Assignment, copies map[string][]int32, minutes func(string) float64) (holders []holder) {
	for _, a := range assignments {
		machines := slices.DeleteFunc(slices.Clone(copies[a.Machine]), func(m int32) bool { return s.cellNames[s.machines[m].cell] != a.Cell })
		if len(machines) == 0 { // it has been moved by hand
			machines = copies[a.Machine]
		}
		holders = append(holders, holder{machines, a.Share, minutes(a.Machine)})
	}
	return holders
}

// legs joins two steps, and adds their trips. As much as can stays on its machines,
// then in its cell, and the rest goes where there is room.
func (s *site) legs(from, to []holder, count float64, trips map[[2]int32]float64) (legs []pair) {
	from, to = slices.Clone(from), slices.Clone(to)
	for distance := range 3 {
		for i := range from {
			for j := range to {
				a, b := from[i].machines[0], to[j].machines[0]
				share := min(from[i].share, to[j].share)
				if share <= 0 || distance == 0 && a != b || distance == 1 && s.machines[a].cell != s.machines[b].cell {
					continue
				}
				from[i].share, to[j].share = from[i].share-share, to[j].share-share
				if share /= float64(len(from[i].machines) * len(to[j].machines)); a == b {
					continue
				}
				for _, a := range from[i].machines {
					for _, b := range to[j].machines {
						legs = append(legs, pair{a, b, share})
						trips[[2]int32{a, b}] += share * count
					}
				}
			}
		}
	}
	return legs
}
