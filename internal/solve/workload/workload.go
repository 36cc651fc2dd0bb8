// Package workload is what the two problems that buy machines share: the machine types that can
// do each step, the rule by which work fits them, and what a selection costs to have and to run.
package workload

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
)

// Workload is the parts that have a demand and some step that is done in the shop.
type Workload struct {
	Jobs     []Job
	Types    []plant.Machine // those that some step can use
	Warnings []string

	typeIndex map[string]int
	jobIndex  map[string]int
	floorless map[string]bool
}

// Job is a part with the choices for each of its steps. Its Steps leave out those at docks and subcontractors.
type Job struct {
	plant.Product
	Choices [][]Choice
	Free    []bool // whether each step's operation has options
	Follows []bool // whether each step comes straight from the one before, and not from outside the shop
}

// Choice is a machine type that can do a step, and what the whole demand takes there.
type Choice struct {
	Type    int
	Hours   float64
	Need    float64 // machines, as a fraction
	Running float64 // hours × hourly_rate
}

// reader builds a workload, and collects the names of what the tables lack.
type reader struct {
	*Workload
	plant   *plant.Plant
	options map[string][]plant.Option // by operation

	withoutMachine []string
	withoutTime    []string
}

// New refuses missing data by name.
func New(p *plant.Plant) (*Workload, error) {
	w := &Workload{typeIndex: map[string]int{}, jobIndex: map[string]int{}, floorless: map[string]bool{}}
	floorless := design.Floorless(p)
	for _, name := range floorless {
		w.floorless[name] = true
	}
	r := &reader{Workload: w, plant: p, options: map[string][]plant.Option{}}
	for _, option := range p.Options {
		r.options[option.Operation] = append(r.options[option.Operation], option)
	}
	for _, product := range p.Products() {
		if product.Units() > 0 {
			r.addJob(product)
		}
	}
	if err := r.check(); err != nil {
		return nil, err
	}
	w.warn("these steps have no run_minutes, and take a machine but none of its time: ", r.withoutTime)
	w.warn("these machines have no fixed_cost, and count as free: ", w.typesThat(func(m plant.Machine) bool { return !m.FixedCost.Stated }))
	w.warn("docks and subcontractors are not bought, and the steps there are left out: ", floorless)
	if slices.ContainsFunc(p.Rules, func(rule plant.Rule) bool { return rule.Kind != plant.Outside }) {
		w.Warnings = append(w.Warnings, "the rules table is about single machines, and does not bind a choice of machine types")
	}
	return w, nil
}

func (r *reader) addJob(product plant.Product) {
	job := Job{Product: plant.Product{Part: product.Part}}
	follows := false
	for _, step := range product.Steps {
		options, inShop := r.optionsOf(product.Name, step)
		if inShop {
			job.Steps = append(job.Steps, step)
			job.Choices = append(job.Choices, r.choices(product.Part, step, options))
			job.Free = append(job.Free, r.options[step.Operation] != nil)
			job.Follows = append(job.Follows, follows)
		}
		follows = inShop
	}
	if len(job.Steps) > 0 {
		r.jobIndex[product.Name] = len(r.Jobs)
		r.Jobs = append(r.Jobs, job)
	}
}

// optionsOf returns the ways to do a step in the shop, and false if it is done outside.
func (r *reader) optionsOf(part string, step plant.Step) (options []plant.Option, inShop bool) {
	options = r.options[step.Operation]
	outside := func(option plant.Option) bool { return r.floorless[option.Machine] }
	switch {
	case r.floorless[step.Machine]:
		return nil, false
	case slices.ContainsFunc(options, outside):
		options = slices.DeleteFunc(slices.Clone(options), outside)
		return options, len(options) > 0
	case options != nil:
		return options, true
	case step.Machine == "":
		r.withoutMachine = append(r.withoutMachine, StepName(part, step.Number)+" ("+step.Operation+")")
		return nil, true
	}
	if !step.RunMinutes.Stated {
		r.withoutTime = append(r.withoutTime, StepName(part, step.Number))
	}
	return []plant.Option{{Machine: step.Machine, RunMinutes: step.RunMinutes.Value}}, true
}

func (r *reader) choices(part plant.Part, step plant.Step, options []plant.Option) []Choice {
	choices := make([]Choice, len(options))
	for k, option := range options {
		t, known := r.typeIndex[option.Machine]
		if !known {
			t = len(r.Types)
			r.typeIndex[option.Machine] = t
			r.Types = append(r.Types, r.plant.Machine(option.Machine))
		}
		hours := part.Hours(option.RunMinutes, step.SetupMinutes.Value)
		choices[k] = Choice{
			Type:    t,
			Hours:   hours,
			Need:    hours / r.Types[t].CapacityHours.Value,
			Running: hours * option.HourlyRate.Value,
		}
	}
	return choices
}

func (r *reader) check() error {
	withoutCapacity := r.typesThat(func(m plant.Machine) bool { return m.CapacityHours.Value == 0 })
	switch {
	case len(r.Jobs) == 0:
		return fault.New("no part has both a routing and a demand").Fix("import routings")
	case len(r.withoutMachine) > 0:
		return fault.New("these steps have no option and no machine: %s", fault.List(r.withoutMachine)).
			Fix("add their operations to the options table, or name a machine")
	case len(withoutCapacity) > 0:
		return fault.New("these machines have no capacity: %s", fault.List(withoutCapacity)).
			Fix("import capacity_hours in the machines table")
	}
	needs := make([]float64, len(r.Types))
	for _, job := range r.Jobs {
		for _, choices := range job.Choices {
			for _, c := range choices {
				needs[c.Type] += c.Need
			}
		}
	}
	if t := slices.IndexFunc(needs, func(need float64) bool { return need > MostMachines }); t >= 0 {
		return fault.New("the work that %s can do would take %.3g machines", r.Types[t].Name, needs[t]).
			Fix("check the units of demand, run_minutes and capacity_hours")
	}
	return nil
}

func (w *Workload) typesThat(test func(plant.Machine) bool) (names []string) {
	for _, machine := range w.Types {
		if test(machine) {
			names = append(names, machine.Name)
		}
	}
	return names
}

func (w *Workload) warn(what string, names []string) {
	if len(names) > 0 {
		w.Warnings = append(w.Warnings, what+fault.List(names))
	}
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

// Floorless reports whether a name is that of a dock or a subcontractor, which no cell can hold.
func (w *Workload) Floorless(name string) bool { return w.floorless[name] }

// Locate finds the job, the step and the choice of an assignment.
func (w *Workload) Locate(a design.Assignment) (job, step, choice int, err error) {
	job, known := w.jobIndex[a.Part]
	if known {
		step, known = slices.BinarySearchFunc(w.Jobs[job].Steps, a.Step, func(s plant.Step, number float64) int {
			return cmp.Compare(s.Number, number)
		})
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
