package sim

import (
	"math"
	"testing"
	"time"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/testutil"
)

// periodHours is the capacity of the machines in these tests.
const periodHours = 1000

type flags = map[string]string

// sketch builds a small plant.
type sketch struct{ plant.Plant }

// machine adds a work centre, in a cell unless that is empty.
func (s *sketch) machine(name string, count float64, cell string) {
	s.Machines = append(s.Machines, plant.Machine{Name: name, Count: plant.Some(count), CapacityHours: plant.Some(periodHours)})
	if cell != "" {
		s.Cells = append(s.Cells, plant.Seat{Machine: name, Cell: cell})
	}
}

// work is a step of a whole order.
type work struct {
	machine    string
	setupHours float64
	runHours   float64
}

// A part's orders have ten units, which move in four transfer batches: three of 3, and one of 1.
const (
	orderSize     = 10
	transferBatch = 3
)

func (s *sketch) part(name string, ordersAnHour float64, steps ...work) {
	s.Parts = append(s.Parts, plant.Part{
		Name:          name,
		Demand:        plant.Some(ordersAnHour * periodHours * orderSize),
		OrderSize:     plant.Some(orderSize),
		TransferBatch: plant.Some(transferBatch),
	})
	routing := plant.Routing{Part: name}
	for i, step := range steps {
		routing.Steps = append(routing.Steps, plant.Step{
			Number:       float64(10 * (i + 1)),
			Machine:      step.machine,
			SetupMinutes: plant.Some(60 * step.setupHours),
			RunMinutes:   plant.Some(60 * step.runHours / orderSize),
		})
	}
	s.Routings = append(s.Routings, routing)
}

func (s *sketch) today() Subject {
	s.Sort()
	return Subject{Plant: &s.Plant}
}

// lathes is a work centre of two machines, at which two like parts each bring a load.
func lathes(utilisation, setupShare float64) *sketch {
	s := &sketch{}
	s.machine("LATHE", 2, "Turning")
	for _, part := range []string{"A", "B"} {
		s.part(part, utilisation, work{"LATHE", setupShare, 1 - setupShare})
	}
	return s
}

// divided gives each part of [lathes] a cell with one of them.
func (s *sketch) divided() Subject {
	var d design.Design
	for _, part := range s.Parts {
		cell := "Cell " + part.Name
		d.Cells = append(d.Cells, design.Cell{Name: cell, Machines: []string{"LATHE"}, Parts: []string{part.Name}})
		d.Assignments = append(d.Assignments, design.Assignment{Part: part.Name, Step: 10, Cell: cell, Machine: "LATHE", Share: 1})
	}
	return Subject{Plant: &s.Plant, Design: &d}
}

func prepare(t *testing.T, subject Subject, against *Subject, given flags) *Study {
	t.Helper()
	params, err := Parse(given)
	testutil.Must(t, err)
	study, err := Prepare(subject, against, params)
	testutil.Must(t, err)
	return study
}

func runWith(t *testing.T, study *Study, seed uint64, threads int) Result {
	t.Helper()
	result, err := study.Run(t.Context(), Limits{Seed: seed, Time: 10 * time.Minute, Threads: threads})
	testutil.Must(t, err)
	return result
}

func simulate(t *testing.T, subject Subject, given flags) Result {
	t.Helper()
	return runWith(t, prepare(t, subject, nil, given), 1, 2)
}

func compare(t *testing.T, subject, against Subject, given flags) Result {
	t.Helper()
	return runWith(t, prepare(t, subject, &against, given), 1, 2)
}

// wantHeld checks that a true value lies within twice an estimate's half width, as it does for all but one seed in a thousand.
func wantHeld(t *testing.T, what string, got *Estimate, want float64) {
	t.Helper()
	if got == nil {
		t.Fatalf("no %s; want %.4f", what, want)
	}
	if math.Abs(got.Mean-want) > 2*got.HalfWidth && !testutil.Near(got.Mean, want) {
		t.Errorf("%s is %.4f ± %.4f; want %.4f", what, got.Mean, got.HalfWidth, want)
	}
}

func wantWithin(t *testing.T, what string, got, want, share float64) {
	t.Helper()
	if math.Abs(got-want) > share*want && !testutil.Near(got, want) {
		t.Errorf("%s is %.4f; want %.4f, to within %g%%", what, got, want, 100*share)
	}
}

// mmcWait is the mean wait in an M/M/c queue, from the textbook's sum of the state probabilities.
func mmcWait(machines int, ordersAnHour, stepHours float64) float64 {
	load := ordersAnHour * stepHours
	utilisation := load / float64(machines)
	term := 1.0
	notAllBusy := 0.0
	for n := range machines {
		notAllBusy += term
		term *= load / float64(n+1)
	}
	allBusy := term / (1 - utilisation)
	return allBusy / (allBusy + notAllBusy) * stepHours / (float64(machines) - load)
}
