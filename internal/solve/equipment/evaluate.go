package equipment

import (
	"cmp"
	"maps"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/workload"
)

// Evaluate implements [solve.Instance]. A part's cell is the one that does most of its steps.
func (in *instance) Evaluate(d design.Design) (design.Solution, error) {
	s, err := in.Price(in.plant, d)
	if err = cmp.Or(err, in.checkLimits(d)); err != nil {
		return design.Solution{}, err
	}
	index, byPart := map[string]int{}, map[string][]design.Assignment{}
	for k := range s.Cells {
		cell := &s.Cells[k]
		index[cell.Name] = k
		*cell = design.Cell{Name: cell.Name, Machines: cell.Machines, Equipment: cell.Equipment, Loads: cell.Loads, Cost: cell.Cost + in.cellCost}
	}
	for _, a := range d.Assignments {
		byPart[a.Part] = append(byPart[a.Part], a)
	}
	visits := map[[2]string]plant.Visit{}
	for _, visit := range in.plant.Visits {
		visits[[2]string{visit.Part, visit.Machine}] = visit
	}
	var visitCost, moveCost float64
	for _, job := range in.Jobs {
		if len(byPart[job.Name]) > len(job.Steps) && in.whole {
			return design.Solution{}, fault.New("a step of part %s is split, against --whole-steps", job.Name).Fix("give each step one row")
		}
		done, before, largest := map[int]float64{}, map[int]float64{}, map[[2]string]float64{}
		for i, step := range job.Steps {
			here, onType := map[int]float64{}, map[[2]string]float64{}
			for _, a := range byPart[job.Name] {
				if a.Step != step.Number {
					continue
				}
				k, seat, v := index[a.Cell], [2]string{a.Cell, a.Machine}, visits[[2]string{a.Part, a.Machine}]
				entering := max(0, here[k]+a.Share-before[k]) - max(0, here[k]-before[k])
				here[k], done[k], onType[seat] = here[k]+a.Share, done[k]+a.Share, onType[seat]+a.Share
				aUnit := v.LoadCost.Value + v.HandlingCost.Value/job.Batch() + v.SetupCost.Value/job.OrderSize.Or(job.Units())
				visit, move := max(0, onType[seat]-largest[seat])*job.Units()*aUnit, float64(min(i, 1))*in.moveCost*job.Trips()*entering
				largest[seat] = max(largest[seat], onType[seat])
				visitCost, moveCost, s.Cells[k].Cost = visitCost+visit, moveCost+move, s.Cells[k].Cost+visit+move
			}
			before = here
		}
		home := slices.MaxFunc(slices.Sorted(maps.Keys(done)), func(a, b int) int { return cmp.Compare(done[a], done[b]) })
		s.Cells[home].Parts = append(s.Cells[home].Parts, job.Name)
	}
	cellCost := in.cellCost * float64(len(s.Cells))
	s.Metrics["visit_cost"], s.Metrics["move_cost"], s.Metrics["cell_cost"] = solve.Tidy(visitCost), solve.Tidy(moveCost), cellCost
	s.Objective = solve.Tidy(s.Objective + visitCost + moveCost + cellCost)
	return s, nil
}

func (in *instance) checkLimits(d design.Design) error {
	bought := map[string]int{}
	for _, cell := range d.Cells {
		if err := design.CheckSize(cell.Name, "machines", workload.Size(cell), 0, in.maxSize, "cell-size"); err != nil {
			return err
		}
		for _, name := range cell.Machines {
			most := in.plant.Machine(name).MaxCount
			if bought[name] += cell.Equipment[name]; most.Stated && float64(bought[name]) > most.Value {
				return fault.New("the cells hold more of %s than its max_count of %v", name, most.Value).Fix("use fewer, or raise max_count")
			}
		}
	}
	return d.CheckCount(in.maxCells)
}

// Complete implements [solve.Completer]. A machine with no count gets as many as
// it needs, and a shared one a cell of its own. Unless the design assigns the steps
// to machines that it has, they are assigned by a short search.
func (in *instance) Complete(d design.Design) (design.Design, error) {
	d.Cells = slices.DeleteFunc(slices.Clone(d.Cells), func(c design.Cell) bool { return len(c.Machines) == 0 })
	for _, machine := range d.Shared {
		cell := design.Cell{Machines: []string{machine}}
		if !slices.ContainsFunc(d.Cells, func(c design.Cell) bool { return c.Name == machine }) {
			cell.Name = machine
		}
		d.Cells = append(d.Cells, cell)
	}
	d.Shared = nil
	design.NameCells(d, design.Design{})
	given := in.within(d)
	p, fits := given.planOf(d)
	if !fits {
		b := given.newBoard(nil)
		if b.assignWithin(); b.leader == nil {
			return d, given.whyNot()
		}
		p = b.leader
		d.Assignments = p.assignments(func(cell int) string { return d.Cells[cell].Name })
	}
	for k, cell := range d.Cells {
		d.Cells[k].Equipment = map[string]int{}
		for _, name := range cell.Machines {
			count, stated := cell.Equipment[name]
			if t, used := in.Type(name); !stated && used {
				count = p.count[p.slot(k, t)]
			} else if !stated {
				count = 1
			}
			d.Cells[k].Equipment[name] = count
		}
	}
	return d, nil
}

// within is the problem of using a design's machines, and no others.
func (in *instance) within(d design.Design) *instance {
	given := *in
	given.cells = max(1, len(d.Cells))
	given.floor, given.ceiling = make([]int, given.cells*len(in.Types)), make([]int, given.cells*len(in.Types))
	for k, cell := range d.Cells {
		for _, name := range cell.Machines {
			if t, used := in.Type(name); used {
				count, stated := cell.Equipment[name]
				if given.floor[k*len(in.Types)+t], given.ceiling[k*len(in.Types)+t] = count, count; !stated {
					given.floor[k*len(in.Types)+t], given.ceiling[k*len(in.Types)+t] = 1, unlimited
				}
			}
		}
	}
	return &given
}

func (in *instance) whyNot() error {
	for s, st := range in.steps {
		possible := false
		for cell := range in.cells {
			possible = possible || slices.ContainsFunc(st.choices, func(c workload.Choice) bool { return in.ceiling[cell*len(in.Types)+c.Type] > 0 })
		}
		if job := in.Jobs[st.job]; !possible {
			return fault.New("no cell has a machine for %s", workload.StepName(job.Name, job.Steps[s-in.first[st.job]].Number)).
				Fix("add one, such as %s", in.Types[st.choices[0].Type].Name)
		}
	}
	return fault.New("no way was found to fit the work on these machines within the limits").Fix("raise some counts, or leave them blank")
}

func carry(request solve.Request, d design.Design) (design.Solution, error) {
	in, err := newInstance(request)
	if err != nil {
		return design.Solution{}, err
	}
	known := plant.Index(in.plant.MachineNames())
	gone := func(name string) bool { _, exists := known[name]; return !exists }
	d.Cells, d.Shared = design.Listed(d.Cells), slices.DeleteFunc(slices.Clone(d.Shared), gone)
	for k := range d.Cells {
		d.Cells[k].Machines = slices.DeleteFunc(d.Cells[k].Machines, gone)
	}
	// The old shares first, and if they no longer fit, new ones on the same machines.
	var s design.Solution
	for _, assignments := range [][]design.Assignment{d.Assignments, nil}[:1+min(1, len(d.Assignments))] {
		attempt := d
		attempt.Assignments = assignments
		if attempt, err = in.Complete(attempt); err == nil {
			if s, err = in.Evaluate(attempt); err == nil {
				break
			}
		}
	}
	return s, err
}
