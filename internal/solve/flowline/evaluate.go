package flowline

import (
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/workload"
)

const stationRemedy = "give each station a row with machine, cell and operations, as in turn>face"

// Evaluate implements [solve.Instance]. It walks each part down its line, and a
// station with no count gets the one that it needs.
func (in *instance) Evaluate(d design.Design) (design.Solution, error) {
	if err := in.checkParts(d); err != nil {
		return design.Solution{}, err
	}
	var equipped design.Design
	for _, cell := range d.Cells {
		assignments, needs, err := in.walk(cell)
		if err != nil {
			return design.Solution{}, err
		}
		cell, err = in.equip(cell, needs)
		if err != nil {
			return design.Solution{}, err
		}
		equipped.Cells = append(equipped.Cells, cell)
		equipped.Assignments = append(equipped.Assignments, assignments...)
	}
	s, err := in.Price(in.plant, equipped)
	if err != nil {
		return design.Solution{}, err
	}
	if over := in.overMaxCount(equipped); over > 0 {
		s.Metrics["machines_over_max_count"] = over
	}
	return s, nil
}

func (in *instance) checkParts(d design.Design) error {
	var parts []string
	for _, job := range in.Jobs {
		parts = append(parts, job.Name)
	}
	if err := design.CheckOnce("part", parts, d.PartLists()...); err != nil {
		return err
	}
	if err := d.CheckCount(in.maxCells); err != nil {
		return err
	}
	return in.checkScope(d)
}

// checkScope holds a search's design to the families and sequences that its proof is about.
func (in *instance) checkScope(d design.Design) error {
	if in.families == nil {
		return nil
	}
	cellOf := d.PartCells()
	for _, f := range in.families() {
		jobs := f.jobs()
		cell := d.Cells[cellOf[in.Jobs[jobs[0]].Name]]
		sameParts := slices.EqualFunc(cell.Parts, jobs, func(part string, j int) bool { return part == in.Jobs[j].Name })
		sameSequence := slices.EqualFunc(operationsOf(cell), f.sequence, func(name string, symbol int) bool { return name == in.names[symbol] })
		if !sameParts || !sameSequence {
			return fault.New("line %s has other parts or operations than --similarity gives", cell.Name)
		}
	}
	return nil
}

func operationsOf(cell design.Cell) (operations []string) {
	for _, station := range cell.Stations {
		operations = append(operations, station.Operations...)
	}
	return operations
}

// stop is where a step is done in a line.
type stop struct {
	station int
	need    float64
}

// stopsOf gives each of a job's steps the first station that is still ahead and can do it, as far as there are any.
func (in *instance) stopsOf(job workload.Job, stations []design.Station) (stops []stop) {
	for k, station := range stations {
		for _, operation := range station.Operations {
			next := len(stops)
			if next == len(job.Steps) {
				return stops
			}
			if operation != operationOf(job.Steps[next]) {
				continue
			}
			choices := job.Choices[next]
			if i := slices.IndexFunc(choices, func(c workload.Choice) bool { return in.Types[c.Type].Name == station.Machine }); i >= 0 {
				stops = append(stops, stop{station: k, need: choices[i].Need})
			}
		}
	}
	return stops
}

// walk returns the assignments of a line's parts, and the machines that each station needs, in fractions.
func (in *instance) walk(cell design.Cell) (assignments []design.Assignment, needs []float64, err error) {
	if len(cell.Stations) == 0 {
		return nil, nil, fault.New("line %s has no stations", cell.Name).Fix(stationRemedy)
	}
	needs = make([]float64, len(cell.Stations))
	for _, part := range cell.Parts {
		j, _ := in.Job(part)
		job := in.Jobs[j]
		stops := in.stopsOf(job, cell.Stations)
		if len(stops) < len(job.Steps) {
			step := job.Steps[len(stops)]
			return nil, nil, fault.New("line %s has no station left for %s (%s)", cell.Name, workload.StepName(part, step.Number), operationOf(step)).
				Fix("add the operation further down the line, on a machine that can do it")
		}
		for i, at := range stops {
			needs[at.station] += at.need
			assignments = append(assignments, design.Assignment{
				Part:    part,
				Step:    job.Steps[i].Number,
				Cell:    cell.Name,
				Machine: cell.Stations[at.station].Machine,
				Share:   1,
			})
		}
	}
	return assignments, needs, nil
}

// equip returns a line with its counts, machines and equipment filled in, and holds it to the limits.
func (in *instance) equip(given design.Cell, needs []float64) (design.Cell, error) {
	cell := design.Cell{Name: given.Name, Parts: given.Parts, Stations: slices.Clone(given.Stations), Equipment: map[string]int{}}
	for k := range cell.Stations {
		station := &cell.Stations[k]
		if station.Count == 0 {
			station.Count = workload.Machines(needs[k])
		}
		if !workload.Fits(needs[k], station.Count) {
			return cell, fault.New("station %d of line %s needs %.8g of %s, and has %d (%.3g%% over)",
				k+1, cell.Name, needs[k], station.Machine, station.Count, 100*(needs[k]/float64(station.Count)-1)).
				Fix("raise its count, or leave it blank")
		}
		if cell.Equipment[station.Machine] == 0 {
			cell.Machines = append(cell.Machines, station.Machine)
		}
		cell.Equipment[station.Machine] += station.Count
	}
	if err := design.CheckSize(cell.Name, "operations", len(operationsOf(cell)), 0, in.maxOperations, "operations"); err != nil {
		return cell, err
	}
	return cell, design.CheckSize(cell.Name, "machines", cell.Size(), 0, in.maxSize, "cell-size")
}

// overMaxCount is the number of machines that the lines together have beyond the max_count of their types.
func (in *instance) overMaxCount(d design.Design) (over float64) {
	bought := map[string]float64{}
	for _, holding := range d.Holdings(in.plant) {
		bought[holding.Type] += float64(holding.Count)
	}
	for machine, count := range bought {
		over += max(0, count-in.plant.Machine(machine).MaxCount.Or(count))
	}
	return over
}

// Complete implements [solve.Completer]: a part that is left out goes to the first line that
// can make it, and docks and subcontractors leave the lines.
func (in *instance) Complete(d design.Design) (design.Design, error) {
	d.Cells = design.Listed(d.Cells)
	for k, cell := range d.Cells {
		d.Cells[k].Stations = slices.DeleteFunc(slices.Clone(cell.Stations), func(s design.Station) bool { return in.Floorless(s.Machine) })
	}
	placed := d.PartCells()
	for _, job := range in.Jobs {
		if _, has := placed[job.Name]; has {
			continue
		}
		k := slices.IndexFunc(d.Cells, func(cell design.Cell) bool { return len(in.stopsOf(job, cell.Stations)) == len(job.Steps) })
		if k < 0 {
			return d, fault.New("no line has the operations of part %s in their order", job.Name).Fix(stationRemedy)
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
	noLongerMade := func(part string) bool {
		_, made := in.Job(part)
		return !made
	}
	d.Cells = design.Listed(d.Cells)
	for k, cell := range d.Cells {
		d.Cells[k].Parts = slices.DeleteFunc(cell.Parts, noLongerMade)
	}
	d, err = in.Complete(d)
	if err != nil {
		return design.Solution{}, err
	}
	return in.Evaluate(d)
}
