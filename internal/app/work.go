package app

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/jobs"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/store"
)

// DefaultLease is the silence after which a run is taken from its worker.
const DefaultLease = jobs.DefaultLease

const (
	mostJobs      = 256
	shortestLease = 100 * time.Millisecond
)

// WorkerConfig says how a process works runs.
type WorkerConfig struct {
	Jobs   int // runs at once
	Cores  int // which the runs share, unless they ask for their own number of threads; 0 is all
	Lease  time.Duration
	Logger *slog.Logger
	// Watch is told of each search as it begins, and returns what to call at its end. It may be nil.
	Watch func(run string, search *solve.Search) (ended func())
}

func (a *App) workerConfig() jobs.Config {
	given := a.config.Worker
	config := jobs.Config{Jobs: given.Jobs, Cores: given.Cores, Lease: given.Lease, Logger: given.Logger}
	if given.Watch != nil {
		config.Watch = func(run store.Run, search *solve.Search) func() { return given.Watch(run.Subject(), search) }
	}
	return config
}

// Check refuses what no worker can have.
func (c WorkerConfig) Check() error {
	if c.Jobs < 1 || c.Jobs > mostJobs || c.Lease < shortestLease {
		return fault.Usage("a worker cannot have %d jobs and a lease of %v", c.Jobs, c.Lease).
			Fix("give --jobs from 1 to %d, and a --lease of at least %v", mostJobs, shortestLease)
	}
	return nil
}

func (a *App) newWorker(ctx context.Context) (*store.Store, *jobs.Worker, error) {
	if a.config.Worker == nil {
		return nil, nil, errors.New("this process was not set up to work runs")
	}
	if err := a.config.Worker.Check(); err != nil {
		return nil, nil, err
	}
	st, err := a.open(ctx)
	if err != nil {
		return nil, nil, err
	}
	w, err := jobs.New(st, a.workerConfig())
	return st, w, err
}

// WorkRequest says for how long to work the queue.
type WorkRequest struct {
	Drain bool `json:"drain"` // end once nothing is due or running
}

// Work works the queue until ctx is done, and then hands its runs back with their progress.
func (a *App) Work(ctx context.Context, request WorkRequest) error {
	_, w, err := a.newWorker(ctx)
	if err != nil {
		return err
	}
	return w.Serve(ctx, request.Drain)
}

// QueueIsBusy reports whether any run is due or running.
func (a *App) QueueIsBusy(ctx context.Context) (bool, error) {
	st, err := a.open(ctx)
	if err != nil {
		return false, err
	}
	backlog, err := st.Backlog(ctx)
	return backlog.Due+backlog.Running > 0, err
}

// noteIdleQueue says so if work is waiting and nobody will do it.
func (a *App) noteIdleQueue(ctx context.Context, st *store.Store) {
	backlog, err := st.Backlog(ctx)
	if note := jobs.Neglect(backlog); err == nil && note != "" {
		a.config.Notify(note)
	}
}

// noteObstacles says what holds any of the runs up.
func (a *App) noteObstacles(runs []store.Run) {
	for _, run := range runs {
		if obstacle := jobs.Obstacle(run.Job); obstacle != "" {
			a.config.Notify(obstacle)
		}
	}
}
