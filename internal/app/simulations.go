package app

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/jobs"
	"github.com/cellwright/cellwright/internal/sim"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/store"
)

// Simulation is what was asked of the simulator and, once it is done, what that found.
type Simulation struct {
	Number     int64        `json:"simulation"`
	Series     int64        `json:"series"` // the first of those that one request asked for
	State      string       `json:"state"`
	Plant      string       `json:"plant"`
	Revision   int          `json:"revision"`
	Ref        string       `json:"ref"` // a version, or a revision for the shop as it stands
	AgainstRef *string      `json:"against_ref"`
	Parameters solve.Params `json:"parameters"`
	Seed       int64        `json:"seed"`

	*sim.Result

	Seconds float64 `json:"seconds"`
	Error   *string `json:"error"`
	Signature
	CreatedAt time.Time `json:"created_at"`
	DueAt     time.Time `json:"due_at"`

	Postponed bool     `json:"-"` // it is queued, and not yet due
	Command   []string `json:"-"` // the command line that repeats it
}

// Simulations are one simulation, or several.
type Simulations []Simulation

// MarshalJSON writes one simulation as an object, and several as a list.
func (s Simulations) MarshalJSON() ([]byte, error) {
	if len(s) == 1 {
		return json.Marshal(s[0])
	}
	return json.Marshal([]Simulation(s))
}

// Warnings are those of all the results, each once.
func (s Simulations) Warnings() []string {
	var warnings []string
	for _, one := range s {
		if one.Result == nil {
			continue
		}
		for _, warning := range one.Warnings {
			if !slices.Contains(warnings, warning) {
				warnings = append(warnings, warning)
			}
		}
	}
	return warnings
}

// Unfinished joins an error for each simulation that did not end done.
func (s Simulations) Unfinished() error {
	var errs []error
	for _, one := range s {
		switch one.State {
		case Failed:
			errs = append(errs, fault.Failure("simulation %d failed: %s", one.Number, store.Value(one.Error)))
		case Cancelled:
			errs = append(errs, fault.Conflict("simulation %d was cancelled", one.Number))
		case Queued, Running:
			errs = append(errs, fault.Conflict("simulation %d is back in the queue", one.Number).
				Fix("`cellwright worker --drain` does it, and `cellwright simulations cancel %d` ends it", one.Number))
		}
	}
	return errors.Join(errs...)
}

func simulationsOf(stored []store.Simulation) Simulations {
	simulations := make(Simulations, len(stored))
	for i, s := range stored {
		simulations[i] = Simulation{
			Number:     s.Job.ID,
			Series:     s.Series,
			State:      s.Job.State,
			Plant:      s.Plant,
			Revision:   s.Revision,
			Ref:        s.Subject.Ref,
			Parameters: s.Parameters,
			Seed:       s.Seed,
			Result:     s.Result,
			Seconds:    s.Job.Seconds,
			Error:      s.Job.Failure,
			Signature:  Signature(s.Signature),
			CreatedAt:  s.CreatedAt,
			DueAt:      s.Job.DueAt,
			Postponed:  s.Job.State == Queued && s.Job.DueAt.After(s.Job.Now),
			Command:    simulateCommand(s),
		}
		if s.Against != nil {
			simulations[i].AgainstRef = &s.Against.Ref
		}
	}
	return simulations
}

func simulateCommand(s store.Simulation) []string {
	args := []string{"cellwright", "simulate", s.Subject.Ref}
	if s.Against != nil {
		args = append(args, "--against", s.Against.Ref)
	}
	args = append(args, s.Parameters.Args()...)
	if s.TimeLimit != nil {
		args = append(args, "--time", time.Duration(*s.TimeLimit*float64(time.Second)).String())
	}
	return append(args, "--seed", strconv.FormatInt(s.Seed, 10))
}

func simulationsOfJobs(ctx context.Context, st *store.Store, of []store.Job) (Simulations, error) {
	numbers := make([]int64, len(of))
	for i, job := range of {
		numbers[i] = job.ID
	}
	stored, err := st.Simulations(ctx, numbers)
	return simulationsOf(stored), err
}

// SimulationsRequest asks for a page of the newest simulations, of one plant or of all.
type SimulationsRequest struct {
	Plant  string `json:"plant"`
	Last   int    `json:"last"`
	Before int64  `json:"before"`
}

// ListSimulations lists simulations in the order of their numbers, without their stations and families.
func (a *App) ListSimulations(ctx context.Context, request SimulationsRequest) ([]Simulation, error) {
	st, err := a.open(ctx)
	if err != nil {
		return nil, err
	}
	var newest store.Revision
	if request.Plant != "" {
		newest, err = st.Revision(ctx, request.Plant)
		if err != nil {
			return nil, err
		}
	}
	stored, err := st.NewestSimulations(ctx, newest.PlantID, request.Before, request.Last)
	if err != nil {
		return nil, err
	}
	a.noteIdleQueue(ctx, st)
	a.noteHeldUp(stored)
	for _, simulation := range stored {
		if simulation.Result != nil {
			simulation.Result.DropDetails()
		}
	}
	return simulationsOf(stored), nil
}

func (a *App) noteHeldUp(simulations []store.Simulation) {
	for _, simulation := range simulations {
		if obstacle := jobs.Obstacle(simulation.Job); obstacle != "" {
			a.config.Notify(obstacle)
		}
	}
}

// parseSimulationRefs reads a number, a list such as 3,5, or a range such as 3..6.
func parseSimulationRefs(refs string) ([]int64, error) {
	refusal := fault.Usage("%q does not name simulations", refs).
		Fix("give a number, a list such as 3,5 or a range such as 3..6; `cellwright simulations` lists them")
	texts, err := valuesOf("simulation", refs)
	if err != nil || len(texts) > largestSweep {
		return nil, refusal
	}
	numbers := make([]int64, len(texts))
	for i, text := range texts {
		numbers[i], err = strconv.ParseInt(text, 10, 64)
		if err != nil {
			return nil, refusal
		}
	}
	return numbers, nil
}

// findSimulations resolves a number, a list or a range.
func (a *App) findSimulations(ctx context.Context, refs string) ([]store.Simulation, error) {
	numbers, err := parseSimulationRefs(refs)
	if err != nil {
		return nil, err
	}
	st, err := a.open(ctx)
	if err != nil {
		return nil, err
	}
	return st.Simulations(ctx, numbers)
}

// Simulation returns the simulations that a number, a list or a range names.
func (a *App) Simulation(ctx context.Context, refs string) (Simulations, error) {
	stored, err := a.findSimulations(ctx, refs)
	a.noteHeldUp(stored)
	return simulationsOf(stored), err
}

// WaitForSimulations is [App.Simulation] once they have all ended.
func (a *App) WaitForSimulations(ctx context.Context, refs string) (Simulations, error) {
	stored, err := a.findSimulations(ctx, refs)
	if err != nil {
		return nil, err
	}
	_, queue, err := a.simulationQueue(ctx)
	if err != nil {
		return nil, err
	}
	numbers := make([]int64, len(stored))
	for i, simulation := range stored {
		numbers[i] = simulation.Job.ID
	}
	if err := queue.Wait(ctx, store.SimulationKind, numbers, a.config.Notify); err != nil {
		return nil, err
	}
	return a.Simulation(ctx, refs)
}

// CancelSimulationsRequest asks to stop the simulations that a number, a list or a range names.
type CancelSimulationsRequest struct {
	Signature
	Simulations string `json:"simulations"`
}

// CancelSimulations stops simulations, which then leave no assessment.
func (a *App) CancelSimulations(ctx context.Context, request CancelSimulationsRequest) (Simulations, error) {
	stored, err := a.findSimulations(ctx, request.Simulations)
	if err != nil {
		return nil, err
	}
	_, queue, err := a.simulationQueue(ctx)
	if err != nil {
		return nil, err
	}
	for _, simulation := range slices.Backward(stored) { // the waiting ones first, lest a worker start them
		job, err := queue.CancelJob(ctx, simulation.Job.JobKey, store.Signature(request.Signature))
		if err != nil {
			return nil, err
		}
		if job.State != Cancelled {
			a.config.Notify(fmt.Sprintf("%s had already ended", job.Subject()))
		}
	}
	return a.Simulation(ctx, request.Simulations)
}
