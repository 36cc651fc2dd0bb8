package redesign

import (
	"fmt"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/money"
	"github.com/cellwright/cellwright/internal/solve/redesign/shop"
	"github.com/cellwright/cellwright/internal/solve/workload"
)

// instance is a posed redesign problem.
type instance struct {
	plant  *plant.Plant
	params solve.Params
	terms  solve.Terms
	limits shop.Limits
	pins   []solve.Pin
	from   *design.Design

	assumptions money.Assumptions
	inMoney     bool // whether the objective is money, and not trips
	scenarios   []plant.Scenario

	types     []machineType
	typeIndex map[string]int
	jobs      []job
	jobIndex  map[string]int
	steps     int

	// cells names today's cells, and then those that only a pin names.
	cells    []string
	hasToday bool // whether there is a cells table

	shop *shop.Shop

	// todayPlan is today's shop with what it must buy. With no cells table, every type is outside in it.
	todayPlan *shop.Solution
	today     *tally
	// todayIsOverloaded where its machines would have the hours, if only they stood otherwise.
	todayIsOverloaded bool
}

// machineType is a work centre, with what the problem has settled about it.
type machineType struct {
	plant.Machine
	shared bool
	seats  map[string]int // today's machines by cell; nil with no cells table, and for a shared type

	utilisation float64 // the limit, which is above the flag where today's work demands it
	forced      int     // the purchases that every design needs
	required    int     // those of today's shop, which are more if options leave a choice of what to buy
}

// hourLimit is the hours that one machine may be given, and 0 if there is no limit.
func (m *machineType) hourLimit() float64 { return m.CapacityHours.Value * m.utilisation }

// need is the machines that some hours take.
func (m *machineType) need(hours float64) float64 {
	if m.hourLimit() == 0 {
		return 0
	}
	return hours / m.hourLimit()
}

// job is a part that has a routing, and a demand in some scenario.
type job struct {
	plant.Product
	first   int          // its first step, among those of all jobs
	demands []plant.Part // the part in each scenario
	options [][]option   // by step
}

// option is a type that can do a step.
type option struct {
	machineType int
	runMinutes  float64
	hourlyRate  float64
}

// hours is the time that an option takes over a step in a scenario.
func (j *job) hours(step int, o option, scenario int) float64 {
	return j.demands[scenario].Hours(o.runMinutes, j.Steps[step].SetupMinutes.Value)
}

// newInstance reads the plant and scores today's shop. It sets no limits.
func newInstance(request solve.Request) (*instance, error) {
	in := &instance{
		plant:       request.Plant,
		params:      request.Params,
		pins:        request.Pins,
		from:        request.From,
		limits:      shop.NoLimits(),
		assumptions: money.Read(request.Params),
		inMoney:     request.Params.Has("trip-cost"),
	}
	in.terms = solve.Terms{Goal: in.goal(), Sense: solve.Minimise}
	var err error
	in.scenarios, err = in.plant.Scenarios(in.assumptions.Scenario)
	if err != nil {
		return nil, err
	}
	in.readTypes()
	for _, read := range []func() error{in.readJobs, in.readSeats, in.settleToday} {
		if err := read(); err != nil {
			return nil, err
		}
	}
	return in, nil
}

// Terms implements [solve.Instance].
func (in *instance) Terms() solve.Terms { return in.terms }

func (in *instance) goal() string {
	goal := "inter-cell traffic"
	if in.inMoney {
		goal = fmt.Sprintf("cost over %d years", in.assumptions.Years)
		if in.assumptions.Years == 1 {
			goal = "cost over a year"
		}
	}
	if in.assumptions.Scenario != "" {
		goal += " in scenario " + in.assumptions.Scenario
	}
	return goal
}

func (in *instance) warn(format string, args ...any) {
	in.terms.Warnings = append(in.terms.Warnings, fmt.Sprintf(format, args...))
}

// warnOf gives a warning that ends in a list of names, if there are any.
func (in *instance) warnOf(names []string, warning string) {
	if len(names) > 0 {
		in.warn("%s: %s", warning, fault.List(names))
	}
}

func (in *instance) readTypes() {
	names := in.plant.MachineNames()
	shared := plant.Index(design.SharedMachines(in.plant))
	in.typeIndex = plant.Index(names)
	for _, name := range names {
		_, isShared := shared[name]
		in.types = append(in.types, machineType{
			Machine:     in.plant.Machine(name),
			shared:      isShared,
			utilisation: in.params.Float("max-utilisation"),
		})
	}
}

// available reports whether a design can have any machine of a type.
func (m *machineType) available() bool { return m.Owned() > 0 || m.Price.Stated }

func (in *instance) readJobs() error {
	offered := map[string][]option{}
	for _, o := range in.plant.Options {
		offered[o.Operation] = append(offered[o.Operation], option{in.typeIndex[o.Machine], o.RunMinutes, o.HourlyRate.Value})
	}
	in.jobIndex = map[string]int{}
	var bare, unequipped []string
	for _, product := range in.plant.Products() {
		j := job{Product: product, first: in.steps}
		for _, scenario := range in.scenarios {
			j.demands = append(j.demands, scenario.Part(product.Part))
		}
		if len(j.Steps) == 0 || !slices.ContainsFunc(j.demands, func(p plant.Part) bool { return p.Units() > 0 }) {
			continue
		}
		for _, step := range j.Steps {
			options := slices.Clone(offered[step.Operation])
			if len(options) == 0 && step.Machine != "" {
				options = []option{{machineType: in.typeIndex[step.Machine], runMinutes: step.RunMinutes.Value}}
			}
			if len(options) == 0 {
				bare = append(bare, workload.StepName(j.Name, step.Number))
				continue
			}
			example := in.types[options[0].machineType].Name
			options = slices.DeleteFunc(options, func(o option) bool { return !in.types[o.machineType].available() })
			if len(options) == 0 {
				unequipped = append(unequipped, fmt.Sprintf("%s (%s)", workload.StepName(j.Name, step.Number), example))
			}
			j.options = append(j.options, options)
		}
		in.jobIndex[j.Name] = len(in.jobs)
		in.jobs = append(in.jobs, j)
		in.steps += len(j.Steps)
	}
	switch {
	case len(bare) > 0:
		return fault.New("these steps have no machine and no option: %s", fault.List(bare)).
			Fix("name a machine for each, or add their operations to the options table")
	case len(unequipped) > 0:
		return fault.New("these steps need a machine that has a count of 0 and no price: %s", fault.List(unequipped)).
			Fix("give the machine a count or a price in the machines table")
	case len(in.jobs) == 0 && len(in.plant.Flows) == 0:
		return fault.New("no part has both a routing and a demand").Fix("import routings; for a 0/1 matrix, use --problem grouping")
	}
	return nil
}

// readSeats reads today's cells. A type that the cells table leaves out stands in a cell of its own.
func (in *instance) readSeats() error {
	seats, err := in.plant.CountedSeats()
	if err != nil {
		return err
	}
	in.hasToday = len(seats) > 0
	taken := map[string]bool{}
	for _, seat := range seats {
		taken[seat.Cell] = true
		machine := &in.types[in.typeIndex[seat.Machine]]
		if machine.shared {
			continue
		}
		if machine.seats == nil {
			machine.seats = map[string]int{}
		}
		machine.seats[seat.Cell] = int(seat.Count.Value)
		in.cells = append(in.cells, seat.Cell)
	}
	var unseated []string
	for t := range in.types {
		machine := &in.types[t]
		if !in.hasToday || machine.shared || machine.seats != nil {
			continue
		}
		cell := machine.Name
		if taken[cell] {
			cell += " alone"
		}
		machine.seats = map[string]int{cell: machine.Owned()}
		in.cells = append(in.cells, cell)
		if machine.Owned() > 0 {
			unseated = append(unseated, machine.Name)
		}
	}
	in.warnOf(unseated, "these machines are not in the cells table, so each is taken to stand in a cell of its own today")
	slices.SortFunc(in.cells, plant.CompareNames)
	in.cells = slices.Compact(in.cells)
	for _, rule := range in.plant.Rules {
		if rule.Kind == plant.Pin && !slices.Contains(in.cells, rule.B) {
			in.cells = append(in.cells, rule.B)
		}
	}
	for _, pin := range in.pins {
		if !slices.Contains(in.cells, pin.Cell) {
			in.cells = append(in.cells, pin.Cell)
		}
	}
	return nil
}
