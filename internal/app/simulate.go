package app

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/jobs"
	"github.com/cellwright/cellwright/internal/sim"
	"github.com/cellwright/cellwright/internal/store"
)

// SimulateRequest asks for the lead time of a version, or of the shop as it stands in a revision.
// A list in the seed or a flag makes it a series: one simulation for each combination.
type SimulateRequest struct {
	Budget
	Signature
	Ref     string            `json:"ref"`
	Against string            `json:"against"` // another version or revision, today, or empty
	Flags   map[string]string `json:"flags"`   // of [sim.Flags]
	Seed    string            `json:"seed"`
}

// Simulate queues the simulations of a request and works them in this process. If ctx ends first,
// what is left goes to the common queue: see [Simulations.Unfinished].
func (a *App) Simulate(ctx context.Context, request SimulateRequest) (Simulations, error) {
	prepared, err := a.prepareSimulations(ctx, request)
	if err != nil {
		return nil, err
	}
	st, w, err := a.newWorker(ctx)
	if err != nil {
		return nil, err
	}
	worked, err := w.WorkNow(ctx, prepared.add)
	if err != nil {
		return nil, err
	}
	return simulationsOfJobs(context.WithoutCancel(ctx), st, worked)
}

// QueueSimulations adds the simulations of a request to the queue, all of them or none.
func (a *App) QueueSimulations(ctx context.Context, request SimulateRequest) (Simulations, error) {
	prepared, err := a.prepareSimulations(ctx, request)
	if err != nil {
		return nil, err
	}
	st, queue, err := a.simulationQueue(ctx)
	if err != nil {
		return nil, err
	}
	queued, err := queue.Add(ctx, prepared.add)
	if err != nil {
		return nil, err
	}
	a.warn(prepared.warnings)
	a.noteIdleQueue(ctx, st)
	return simulationsOfJobs(ctx, st, queued)
}

func (a *App) simulationQueue(ctx context.Context) (*store.Store, *jobs.Queue, error) {
	st, err := a.open(ctx)
	if err != nil {
		return nil, nil, err
	}
	queue, err := jobs.NewQueue(st)
	return st, queue, err
}

// prepareSimulations checks all that can be checked before a simulation is queued: first the flags alone, and then the tables.
func (a *App) prepareSimulations(ctx context.Context, request SimulateRequest) (series, error) {
	orders, job, err := request.orders(time.Now(), a.warn)
	if err != nil {
		return series{}, err
	}
	st, err := a.open(ctx)
	if err != nil {
		return series{}, err
	}
	revision, side, err := findSide(ctx, st, request.Ref)
	if err != nil {
		return series{}, err
	}
	job.PlantID = revision.PlantID
	against, err := findOtherSide(ctx, st, revision, request.Against)
	if err != nil {
		return series{}, err
	}
	for i := range orders {
		orders[i].Subject = side
		orders[i].Against = against
	}
	warnings, err := checkSimulations(ctx, st, orders)
	return series{orders: orders, job: job, warnings: warnings}, err
}

// series is the simulations of one request, checked and ready to store.
type series struct {
	orders   []store.SimulationOrder
	job      store.NewJob
	warnings []string // which their results will hold too
}

func (s series) add(ctx context.Context, t *store.Tx) ([]store.Job, error) {
	return t.AddSimulations(ctx, s.orders, s.job)
}

// orders gives each combination of the flags its budget, and says when their jobs are due.
func (r SimulateRequest) orders(now time.Time, warn func(warnings []string)) ([]store.SimulationOrder, store.NewJob, error) {
	if r.Nodes != nil {
		return nil, store.NewJob{}, fault.Usage("a simulation has no nodes").Fix("limit it with --time or --precision")
	}
	flags := map[string]string{"seed": DefaultSeed}
	if r.Seed != "" {
		flags["seed"] = r.Seed
	}
	maps.Copy(flags, r.Flags)
	variants, err := expand(flags)
	if err != nil {
		return nil, store.NewJob{}, err
	}
	budget, err := r.order(r.Signature, len(variants), now, warn)
	if err != nil {
		return nil, store.NewJob{}, err
	}
	orders := make([]store.SimulationOrder, len(variants))
	for i, v := range variants {
		seed, err := v.seed()
		if err != nil {
			return nil, store.NewJob{}, err
		}
		params, err := sim.Parse(v.problemFlags())
		if err != nil {
			return nil, store.NewJob{}, err
		}
		orders[i] = store.SimulationOrder{
			Signature:  store.Signature(r.Signature),
			Parameters: params,
			Seed:       seed,
			Threads:    budget.Threads,
			TimeLimit:  budget.TimeLimit,
			Deadline:   budget.Deadline,
		}
	}
	return orders, store.NewJob{Priority: budget.Priority, DueAt: budget.DueAt}, nil
}

// findSide resolves a version or a revision, so that nothing stored later changes what is simulated.
func findSide(ctx context.Context, st *store.Store, ref string) (store.Revision, store.SimulatedSide, error) {
	if IsSweep(ref) {
		return store.Revision{}, store.SimulatedSide{}, fault.Usage("a sweep cannot be simulated").Fix("name one of its versions, as PLANT/DESIGN")
	}
	if !IsVersion(ref) {
		revision, err := st.Revision(ctx, ref)
		return revision, sideOfRevision(revision), err
	}
	version, err := st.Version(ctx, ref)
	return version.Question.Revision, sideOfVersion(version), err
}

func sideOfRevision(revision store.Revision) store.SimulatedSide {
	return store.SimulatedSide{RevisionID: revision.ID, Ref: revision.Ref()}
}

func sideOfVersion(version store.Version) store.SimulatedSide {
	return store.SimulatedSide{RevisionID: version.Question.Revision.ID, VersionID: &version.ID, Ref: version.Ref()}
}

// findOtherSide resolves --against, for a first side on a given revision. It returns nil if there is none.
func findOtherSide(ctx context.Context, st *store.Store, own store.Revision, ref string) (*store.SimulatedSide, error) {
	switch ref {
	case "":
		return nil, nil
	case Today:
		return new(sideOfRevision(own)), nil
	}
	_, side, err := findSide(ctx, st, ref)
	return &side, err
}

// checkSimulations refuses what no worker could simulate, and returns what the tables lack.
func checkSimulations(ctx context.Context, st *store.Store, orders []store.SimulationOrder) (warnings []string, err error) {
	subject, against, err := st.SimulatedSubjects(ctx, orders[0])
	if err != nil {
		return nil, err
	}
	for _, order := range orders {
		study, err := sim.Prepare(subject, against, order.Parameters)
		if err != nil {
			return nil, err
		}
		warnings = append(warnings, study.Warnings()...)
	}
	return slices.Compact(slices.Sorted(slices.Values(warnings))), nil
}
