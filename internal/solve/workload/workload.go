// Package workload is what the two problems that buy machines share: the machine
// types that can do each step, and what a selection of them costs to have and to run.
package workload

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
)

// Workload is the parts that have a routing and a demand.
type Workload struct {
	Jobs     []Job
	Types    []plant.Machine // those that some step can use
	Warnings []string

	typeIndex, jobIndex map[string]int
}

// Job is a part with the choices for each of its steps.
type Job struct {
	plant.Product
	Choices [][]Choice
	Free    []bool // whether each step's operation has options
}

// Choice is a machine type that can do a step, and what the whole demand takes there.
type Choice struct {
	Type    int
	Hours   float64
	Need    float64 // machines, as a fraction
	Running float64 // hours × hourly_rate
}

// Slack is the share of one machine by which a load may exceed its capacity, for the rounding of sums.
const Slack = 1e-7

// Machines is how many a load takes. Whatever is done at all takes one.
func Machines(need float64) int { return max(1, int(math.Ceil(min(need, 1e9)-Slack))) }

// New refuses missing data by name.
func New(p *plant.Plant) (*Workload, error) {
	w := &Workload{typeIndex: map[string]int{}, jobIndex: map[string]int{}}
	options := map[string][]plant.Option{}
	for _, option := range p.Options {
		options[option.Operation] = append(options[option.Operation], option)
	}
	var bare, timeless, uncapped, free []string
	for _, product := range p.Products() {
		if len(product.Steps) == 0 || product.Units() == 0 {
			continue
		}
		job := Job{Product: product}
		for _, step := range product.Steps {
			offered := options[step.Operation]
			if job.Free = append(job.Free, offered != nil); offered == nil && step.Machine != "" {
				if offered = []plant.Option{{Machine: step.Machine, RunMinutes: step.RunMinutes.Value}}; !step.RunMinutes.Stated {
					timeless = append(timeless, StepName(product.Name, step.Number))
				}
			} else if offered == nil {
				bare = append(bare, StepName(product.Name, step.Number)+" ("+step.Operation+")")
			}
			job.Choices = append(job.Choices, w.choices(p, product.Part, step, offered))
		}
		w.jobIndex[product.Name], w.Jobs = len(w.Jobs), append(w.Jobs, job)
	}
	for _, machine := range w.Types {
		if machine.CapacityHours.Value == 0 {
			uncapped = append(uncapped, machine.Name)
		}
		if !machine.FixedCost.Stated {
			free = append(free, machine.Name)
		}
	}
	switch {
	case len(w.Jobs) == 0:
		return nil, fault.New("no part has both a routing and a demand").Fix("import routings")
	case len(bare) > 0:
		return nil, fault.New("these steps have no option and no machine: %s", fault.List(bare)).Fix("add their operations to the options table, or name a machine")
	case len(uncapped) > 0:
		return nil, fault.New("these machines have no capacity: %s", fault.List(uncapped)).Fix("import capacity_hours in the machines table")
	}
	w.warn("these steps have no run_minutes, and take a machine but none of its time: ", timeless)
	w.warn("these machines have no fixed_cost, and count as free: ", free)
	if len(p.Rules) > 0 {
		w.Warnings = append(w.Warnings, "the rules table is about single machines, and does not bind a choice of machine types")
	}
	return w, nil
}

func (w *Workload) warn(what string, names []string) {
	if len(names) > 0 {
		w.Warnings = append(w.Warnings, what+fault.List(names))
	}
}

func (w *Workload) choices(p *plant.Plant, part plant.Part, step plant.Step, options []plant.Option) (choices []Choice) {
	for _, option := range options {
		t, known := w.typeIndex[option.Machine]
		if !known {
			t, w.typeIndex[option.Machine], w.Types = len(w.Types), len(w.Types), append(w.Types, p.Machine(option.Machine))
		}
		hours := part.Hours(option.RunMinutes, step.SetupMinutes.Value)
		choices = append(choices, Choice{t, hours, hours / w.Types[t].CapacityHours.Value, hours * option.HourlyRate.Value})
	}
	return choices
}

// StepName names a step in a message.
func StepName(part string, step float64) string { return fmt.Sprintf("part %s step %v", part, step) }

// Type looks up a machine type that some step can use.
func (w *Workload) Type(name string) (int, bool) {
	t, ok := w.typeIndex[name]
	return t, ok
}

// Job looks up a part.
func (w *Workload) Job(part string) (int, bool) {
	j, ok := w.jobIndex[part]
	return j, ok
}

// Locate finds the job, the step and the choice of an assignment.
func (w *Workload) Locate(a design.Assignment) (job, step, choice int, err error) {
	job, known := w.jobIndex[a.Part]
	if known {
		step, known = slices.BinarySearchFunc(w.Jobs[job].Steps, a.Step, func(s plant.Step, number float64) int { return cmp.Compare(s.Number, number) })
	}
	if !known {
		return 0, 0, 0, fault.New("there is no %s with a demand", StepName(a.Part, a.Step)).Fix("correct it, or remove its row")
	}
	choice = slices.IndexFunc(w.Jobs[job].Choices[step], func(c Choice) bool { return w.Types[c.Type].Name == a.Machine })
	if choice < 0 {
		return 0, 0, 0, fault.New("%s cannot do %s", a.Machine, StepName(a.Part, a.Step)).Fix("choose one of its operation's options")
	}
	return job, step, choice, nil
}

// CheckCounts refuses work that the max_count of its machines cannot give the
// hours for. For each set of types that some step is confined to, it adds up the
// least hours of all the steps that are confined to it.
func (w *Workload) CheckCounts() error {
	type demand struct {
		types []int
		hours float64
	}
	demands := map[string]*demand{}
	for _, job := range w.Jobs {
		for _, choices := range job.Choices {
			var types []int
			hours := math.Inf(1)
			for _, c := range choices {
				types, hours = append(types, c.Type), min(hours, c.Hours)
			}
			slices.Sort(types)
			key := fmt.Sprint(types)
			demands[key] = cmp.Or(demands[key], &demand{types: types})
			demands[key].hours += hours
		}
	}
	const mostSets = 300
	keys := slices.Sorted(maps.Keys(demands))
	for _, key := range keys {
		set, needed, available := demands[key].types, 0.0, 0.0
		var names []string
		for _, t := range set {
			names, available = append(names, w.Types[t].Name), available+w.Types[t].MaxCount.Or(math.Inf(1))*w.Types[t].CapacityHours.Value
		}
		for _, other := range keys[:min(len(keys), mostSets)] {
			if other != key && !slices.ContainsFunc(demands[other].types, func(t int) bool { return !slices.Contains(set, t) }) {
				needed += demands[other].hours
			}
		}
		if needed += demands[key].hours; needed > available*(1+Slack) || available == 0 {
			return fault.New("the steps that only %s can do take at least %.6g hours, and max_count gives %.6g", fault.List(names), needed, available).
				Fix("raise max_count or capacity_hours, or add options")
		}
	}
	return nil
}

// Price scores a design by its cells' Equipment and its assignments, with the
// metrics fixed_cost, running_cost and machines. It checks that each step is
// shared out whole, and that each type has the hours.
func (w *Workload) Price(p *plant.Plant, d design.Design) (design.Solution, error) {
	s := design.Solution{Design: design.Design{Cells: design.Listed(d.Cells), Assignments: d.Assignments}}
	if err := d.CheckNames(); err != nil {
		return s, err
	}
	hours, running, err := w.addUp(d)
	if err != nil {
		return s, err
	}
	known := plant.Index(p.MachineNames())
	var fixedCost, runningCost, machines float64
	for k := range s.Cells {
		cell := &s.Cells[k]
		cell.Loads, cell.Cost, runningCost = nil, running[k], runningCost+running[k]
		for _, name := range cell.Machines {
			machine, count := p.Machine(name), cell.Equipment[name]
			if _, exists := known[name]; !exists || count < 1 {
				return s, fault.New("cell %s cannot have %d of %s", cell.Name, count, name).Fix("name a machine of the plant, with a count of 1 or more")
			}
			load := design.Load{Machine: name, Count: count, Hours: hours[k][name], Capacity: float64(count) * machine.CapacityHours.Value}
			if load.Hours > load.Capacity+2*Slack*machine.CapacityHours.Value {
				return s, fault.New("cell %s has %.6g hours of work for %s, and its %d give %.6g", cell.Name, load.Hours, name, count, load.Capacity).Fix("add a machine, or move some work")
			}
			cost := float64(count) * machine.FixedCost.Value
			cell.Loads, cell.Cost, fixedCost, machines = append(cell.Loads, load), cell.Cost+cost, fixedCost+cost, machines+float64(count)
		}
	}
	s.Metrics = map[string]float64{"fixed_cost": solve.Tidy(fixedCost), "running_cost": solve.Tidy(runningCost), "machines": machines}
	s.Objective = solve.Tidy(fixedCost + runningCost)
	return s, nil
}

// addUp returns each cell's hours by machine, and its running cost.
func (w *Workload) addUp(d design.Design) (hours []map[string]float64, running []float64, err error) {
	index := map[string]int{}
	for k, cell := range d.Cells {
		index[cell.Name], hours, running = k, append(hours, map[string]float64{}), append(running, 0)
	}
	shares := map[[2]int]float64{}
	for _, a := range d.Assignments {
		job, step, choice, err := w.Locate(a)
		if err != nil {
			return nil, nil, err
		}
		k, known := index[a.Cell]
		if !known || d.Cells[k].Equipment[a.Machine] < 1 || !(a.Share > 0) {
			return nil, nil, fault.New("a share of %v of %s cannot go to %s in cell %s", a.Share, StepName(a.Part, a.Step), a.Machine, a.Cell).
				Fix("give it a share above 0, on a machine that the cell has")
		}
		c := w.Jobs[job].Choices[step][choice]
		hours[k][a.Machine] += a.Share * c.Hours
		running[k] += a.Share * c.Running
		shares[[2]int{job, step}] += a.Share
	}
	for j, job := range w.Jobs {
		for i, step := range job.Steps {
			if sum := shares[[2]int{j, i}]; math.Abs(sum-1) > 1e-6 {
				return nil, nil, fault.New("the shares of %s sum to %.6g", StepName(job.Name, step.Number), sum).Fix("make them sum to 1")
			}
		}
	}
	return hours, running, nil
}

// Size counts a cell's machines.
func Size(cell design.Cell) (machines int) {
	for _, count := range cell.Equipment {
		machines += count
	}
	return machines
}
