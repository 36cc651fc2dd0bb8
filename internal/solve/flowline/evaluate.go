package flowline

import (
	"cmp"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/workload"
)

// Evaluate implements [solve.Instance]. It walks each part down its line, and a
// station with no count gets the one that it needs.
func (in *instance) Evaluate(d design.Design) (design.Solution, error) {
	var parts []string
	for _, job := range in.Jobs {
		parts = append(parts, job.Name)
	}
	if err := cmp.Or(design.CheckOnce("part", parts, d.PartLists()...), d.CheckCount(in.maxCells), in.checkScope(d)); err != nil {
		return design.Solution{}, err
	}
	d = design.Design{Cells: slices.Clone(d.Cells)}
	bought := map[string]int{}
	for k := range d.Cells {
		cell := &d.Cells[k]
		assignments, err := in.equip(cell)
		if err = cmp.Or(err, design.CheckSize(cell.Name, "machines", workload.Size(*cell), 0, in.maxSize, "cell-size")); err != nil {
			return design.Solution{}, err
		}
		d.Assignments = append(d.Assignments, assignments...)
		for machine, count := range cell.Equipment {
			bought[machine] += count
		}
	}
	s, err := in.Price(in.plant, d)
	for machine, count := range bought {
		if over := float64(count) - in.plant.Machine(machine).MaxCount.Or(float64(count)); over > 0 && err == nil {
			s.Metrics["machines_over_max_count"] += over
		}
	}
	return s, err
}

// checkScope holds a search's design to the families and sequences that its proof is about.
func (in *instance) checkScope(d design.Design) error {
	if in.families == nil || len(d.Cells) == 0 {
		return nil
	}
	cellOf := d.PartCells()
	for _, f := range in.families() {
		cell := d.Cells[cellOf[in.Jobs[f.jobs[0]].Name]]
		var operations []string
		for _, station := range cell.Stations {
			operations = append(operations, station.Operations...)
		}
		sameParts := slices.EqualFunc(cell.Parts, f.jobs, func(part string, j int) bool { return part == in.Jobs[j].Name })
		if !sameParts || !slices.EqualFunc(operations, f.sequence, func(name string, symbol int) bool { return name == in.names[symbol] }) {
			return fault.New("line %s has other parts or operations than --similarity gives", cell.Name)
		}
	}
	return nil
}

// route returns the station of each of a job's steps: the first that is still ahead and can do it.
func (in *instance) route(job workload.Job, stations []design.Station) (at []int) {
	for k, station := range stations {
		for _, operation := range station.Operations {
			if i := len(at); i < len(job.Steps) && operation == operationOf(job.Steps[i]) &&
				slices.ContainsFunc(job.Choices[i], func(c workload.Choice) bool { return in.Types[c.Type].Name == station.Machine }) {
				at = append(at, k)
			}
		}
	}
	return at
}

// equip fills in a cell's counts, machines and equipment, and returns its assignments.
func (in *instance) equip(cell *design.Cell) (assignments []design.Assignment, err error) {
	if len(cell.Stations) == 0 {
		return nil, fault.New("line %s has no stations", cell.Name).Fix("give each station a row with machine, cell and operations, as in turn>face")
	}
	needs := make([]float64, len(cell.Stations))
	for _, part := range cell.Parts {
		j, _ := in.Job(part)
		job := in.Jobs[j]
		route := in.route(job, cell.Stations)
		if len(route) < len(job.Steps) {
			step := job.Steps[len(route)]
			return nil, fault.New("line %s has no station left for %s (%s)", cell.Name, workload.StepName(part, step.Number), operationOf(step)).
				Fix("add the operation further down the line, on a machine that can do it")
		}
		for i, k := range route {
			a := design.Assignment{Part: part, Step: job.Steps[i].Number, Cell: cell.Name, Machine: cell.Stations[k].Machine, Share: 1}
			_, _, choice, _ := in.Locate(a)
			assignments, needs[k] = append(assignments, a), needs[k]+job.Choices[i][choice].Need
		}
	}
	*cell = design.Cell{Name: cell.Name, Parts: cell.Parts, Stations: slices.Clone(cell.Stations), Equipment: map[string]int{}}
	for k := range cell.Stations {
		station := &cell.Stations[k]
		if station.Count = cmp.Or(station.Count, workload.Machines(needs[k])); float64(station.Count) < needs[k]-2*workload.Slack {
			return nil, fault.New("station %d of line %s needs %.4g of %s, and has %d", k+1, cell.Name, needs[k], station.Machine, station.Count).Fix("raise its count, or leave it blank")
		}
		if cell.Equipment[station.Machine] == 0 {
			cell.Machines = append(cell.Machines, station.Machine)
		}
		cell.Equipment[station.Machine] += station.Count
	}
	return assignments, nil
}

// Complete implements [solve.Completer]: a part that is left out goes to the first line that can make it.
func (in *instance) Complete(d design.Design) (design.Design, error) {
	d.Cells = design.Listed(d.Cells)
	placed := d.PartCells()
	for _, job := range in.Jobs {
		if _, has := placed[job.Name]; has {
			continue
		}
		k := slices.IndexFunc(d.Cells, func(cell design.Cell) bool { return len(in.route(job, cell.Stations)) == len(job.Steps) })
		if k < 0 {
			return d, fault.New("no line has the operations of part %s in their order", job.Name).
				Fix("give each station a row with machine, cell and operations, as in turn>face")
		}
		d.Cells[k].Parts = append(d.Cells[k].Parts, job.Name)
	}
	return d, nil
}

func carry(request solve.Request, d design.Design) (design.Solution, error) {
	in, err := newInstance(request.Plant)
	if err != nil {
		return design.Solution{}, err
	}
	d.Cells = design.Listed(d.Cells)
	for k, cell := range d.Cells {
		d.Cells[k].Parts = slices.DeleteFunc(cell.Parts, func(part string) bool { _, made := in.Job(part); return !made })
	}
	if d, err = in.Complete(d); err != nil {
		return design.Solution{}, err
	}
	return in.Evaluate(d)
}
