package redesign

// This file takes plans to designs and back.

import (
	"cmp"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/redesign/shop"
)

// design names a plan that a search has found. A cell keeps today's name if it keeps any of
// today's machines. A new one takes the name of its match in the --from design, and the others are
// lettered from the busiest down.
func (in *instance) design(solution *shop.Solution) design.Design {
	names := map[int]string{}
	steps := map[int]int{}
	for _, pick := range solution.Picks {
		steps[int(pick.Cell)]++
	}
	var cells []int
	for _, stock := range solution.Holding {
		machine := &in.shop.Types[stock.Type]
		if stock.Cell == shop.Outside {
			continue
		}
		cells = append(cells, stock.Cell)
		if machine.UnchangedIn(stock.Cell) > 0 || machine.Pin == stock.Cell || machine.KeptIn(stock.Cell) > 0 {
			names[stock.Cell] = in.cells[stock.Cell]
		}
	}
	slices.SortFunc(cells, func(a, b int) int { return cmp.Or(steps[b]-steps[a], a-b) })
	cells = slices.Compact(cells)
	lettered := design.Design{Cells: make([]design.Cell, len(cells))}
	for i, cell := range cells {
		lettered.Cells[i].Name = names[cell]
	}
	for _, stock := range solution.Holding {
		if i := slices.Index(cells, stock.Cell); i >= 0 && lettered.Cells[i].Name == "" {
			lettered.Cells[i].Machines = append(lettered.Cells[i].Machines, in.types[stock.Type].Name)
		}
	}
	in.nameNewCells(lettered)
	for i, cell := range cells {
		names[cell] = lettered.Cells[i].Name
	}
	return in.name(solution, func(_, cell int) string { return names[cell] })
}

// nameNewCells gives each cell that has no name one that is not today's: that of its match in the --from design, if it can.
func (in *instance) nameNewCells(d design.Design) {
	var reference design.Design
	for _, name := range in.cells {
		reference.Cells = append(reference.Cells, design.Cell{Name: name})
	}
	if in.from != nil {
		for _, cell := range in.from.Cells {
			if !slices.Contains(in.cells, cell.Name) {
				reference.Cells = append(reference.Cells, cell)
			}
		}
	}
	design.NameCells(d, reference)
}

// name turns a plan into a design. cellName is not asked about a shared type.
func (in *instance) name(solution *shop.Solution, cellName func(t, cell int) string) design.Design {
	placeOf := func(t, cell int) string {
		if in.types[t].shared {
			return ""
		}
		return cellName(t, cell)
	}
	var holdings []design.Holding
	for _, stock := range solution.Holding {
		holdings = append(holdings, design.Holding{Type: in.types[stock.Type].Name, Cell: placeOf(stock.Type, stock.Cell), Count: stock.Count})
	}
	d := design.FromHoldings(holdings)
	d.SortCells()
	d.Assignments = make([]design.Assignment, 0, in.steps)
	for _, j := range in.jobs {
		for i, step := range j.Steps {
			pick := solution.Picks[j.first+i]
			t := in.shop.TypeOf(pick)
			d.Assignments = append(d.Assignments, design.Assignment{
				Part:    j.Name,
				Step:    step.Number,
				Cell:    placeOf(t, int(pick.Cell)),
				Machine: in.types[t].Name,
				Share:   1,
			})
		}
	}
	return d
}

// locate finds an assignment's step among those of all jobs, and its machine among the step's
// options. Either is -1 if there is none.
func (in *instance) locate(a design.Assignment) (step, option int) {
	index, known := in.jobIndex[a.Part]
	if !known {
		return -1, -1
	}
	j := &in.jobs[index]
	i, found := slices.BinarySearchFunc(j.Steps, a.Step, func(s plant.Step, number float64) int { return cmp.Compare(s.Number, number) })
	if !found {
		return -1, -1
	}
	for k, o := range j.options[i] {
		if in.types[o.machineType].Name == a.Machine {
			return j.first + i, k
		}
	}
	return j.first + i, -1
}

// numbered is a design in the shop's numbers.
type numbered struct {
	cells  []string // the named cells, and then the design's others
	stocks []shop.Stock
	picks  []shop.Pick
	// complete is true if the design gives every step, whole, to a machine that is there.
	complete bool
}

// numberAmong translates holdings of known types, and gives no picks. The given cells keep their numbers.
func (in *instance) numberAmong(cells []string, holdings []design.Holding) numbered {
	n := numbered{cells: slices.Clone(cells)}
	cellIndex := plant.Index(n.cells)
	cellIndex[""] = shop.Outside
	for _, holding := range holdings {
		if _, known := cellIndex[holding.Cell]; !known {
			cellIndex[holding.Cell] = len(n.cells)
			n.cells = append(n.cells, holding.Cell)
		}
		if holding.Count > 0 {
			n.stocks = append(n.stocks, shop.Stock{Type: in.typeIndex[holding.Type], Cell: cellIndex[holding.Cell], Count: holding.Count})
		}
	}
	return n
}

// number translates holdings of known types, and whichever assignments they can serve.
func (in *instance) number(holdings []design.Holding, assignments []design.Assignment) numbered {
	n := in.numberAmong(in.cells, holdings)
	n.picks = slices.Repeat([]shop.Pick{shop.Unpicked}, in.steps)
	cellIndex := plant.Index(n.cells)
	cellIndex[""] = shop.Outside
	held := map[design.Holding]bool{}
	for _, holding := range holdings {
		held[design.Holding{Type: holding.Type, Cell: holding.Cell}] = holding.Count > 0
	}
	whole := 0
	for _, a := range assignments {
		step, option := in.locate(a)
		if option < 0 || !held[design.Holding{Type: a.Machine, Cell: a.Cell}] || n.picks[step] != shop.Unpicked {
			continue
		}
		n.picks[step] = shop.Pick{Choice: int32(in.shop.Steps[step].First + option), Cell: int32(cellIndex[a.Cell])}
		if solve.Near(a.Share, 1, solve.AgreementTolerance) {
			whole++
		}
	}
	n.complete = whole == in.steps
	return n
}

func (n numbered) cellName(_, cell int) string { return n.cells[cell] }
