package jobs

import (
	"cmp"
	"context"
	"time"

	"github.com/cellwright/cellwright/internal/build"
	"github.com/cellwright/cellwright/internal/sim"
	"github.com/cellwright/cellwright/internal/store"
)

// simulating is the kind of job that finds a lead time, and saves it as an assessment. An attempt
// keeps nothing of an earlier one: with the same seed and the same time, it comes to the same result.
var simulating = Kind{Name: store.SimulationKind, Work: simulate}

// lateSimulationTime is what a simulation that starts after its deadline still gets, so that the morning brings a result.
const lateSimulationTime = 10 * time.Second

func simulate(ctx context.Context, a *Attempt) (Outcome, error) {
	var simulation store.Simulation
	var subject sim.Subject
	var against *sim.Subject
	err := a.Read(ctx, func(t *store.Tx) error {
		stored, err := t.Simulations(ctx, []int64{a.Job.ID})
		if err != nil {
			return err
		}
		simulation = stored[0]
		subject, against, err = t.SimulatedSubjects(ctx, simulation.SimulationOrder)
		return err
	})
	if err != nil {
		return Outcome{}, err
	}
	a.logger.Info("started", "of", simulation.Subject.Ref, "attempt", a.Job.Attempts)
	began := time.Now()
	a.Meter(func() store.Effort { return store.Effort{Time: time.Since(began)} })
	study, err := sim.Prepare(subject, against, simulation.Parameters)
	if err != nil {
		return Outcome{}, err
	}
	result, err := study.Run(ctx, simulationLimits(simulation, a.Threads()))
	if err != nil {
		return Outcome{}, err
	}
	if other := simulation.Against; other != nil && other.RevisionID != simulation.Subject.RevisionID {
		result.Warnings = append(result.Warnings, "each side has the data of its own revision, so a difference may come from the data")
	}
	save := func(ctx context.Context, t *store.Tx) (string, error) {
		return "assessed " + simulation.Subject.Ref, t.SaveAssessment(ctx, a.Job.ID, result, build.Name())
	}
	return Outcome{Save: save, Details: []any{"stop", result.Stop}}, nil
}

func simulationLimits(s store.Simulation, threads int) sim.Limits {
	limits := sim.Limits{
		Seed:    uint64(s.Seed),
		Time:    seconds(store.Value(s.TimeLimit)),
		Threads: cmp.Or(store.Value(s.Threads), threads),
	}
	if s.Deadline != nil {
		untilDeadline := max(s.Deadline.Sub(s.Job.Now), lateSimulationTime)
		if s.TimeLimit == nil || untilDeadline < limits.Time {
			limits.Time = untilDeadline
		}
	}
	return limits
}
