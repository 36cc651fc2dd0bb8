package worker

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"
	"golang.org/x/sync/semaphore"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/migrations"
)

// DefaultLease is the silence after which a run is taken from its worker.
const DefaultLease = 20 * time.Second

// Config says how a worker works.
type Config struct {
	Jobs   int           // runs at once; 0 means 1
	Lease  time.Duration // 0 means DefaultLease
	Logger *slog.Logger
	// Watch is told of each search as it begins, and returns what to call at its end. It may be nil.
	Watch func(store.Run, *solve.Search) (ended func())
}

// StoreOptions are what a worker needs of its store: lease renewals must never wait for a connection.
func (c Config) StoreOptions() store.Options {
	return store.Options{Connections: 2*max(1, c.Jobs) + 6, IdleLimit: cmp.Or(c.Lease, DefaultLease)}
}

// Worker works runs. It serves once.
type Worker struct {
	*Queue
	Config
	name     string
	slots    *semaphore.Weighted
	stopping context.Context // done once runs are to be handed back
	changed  chan struct{}   // a job has ended
}

// New returns a worker that has not started.
func New(st *store.Store, config Config) (*Worker, error) {
	config.Jobs, config.Lease = max(1, config.Jobs), cmp.Or(config.Lease, DefaultLease)
	host, _ := os.Hostname()
	queue, err := NewQueue(st)
	return &Worker{
		Queue: queue, Config: config, name: fmt.Sprintf("worker %s:%d:%s", host, os.Getpid(), strings.ToLower(rand.Text()[:4])),
		slots: semaphore.NewWeighted(int64(config.Jobs)), changed: make(chan struct{}, 1),
	}, err
}

// beat is the time between renewals of a lease.
func (w *Worker) beat() time.Duration { return min(w.Lease/10, time.Second/2) }

func (w *Worker) threads() int { return max(1, runtime.GOMAXPROCS(0)/w.Jobs) }

// Serve works the common queue until ctx is done, and then hands its runs back.
// With drain it also ends once nothing is due or running.
func (w *Worker) Serve(ctx context.Context, drain bool) error {
	defer func() {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 2*time.Second)
		defer cancel()
		_ = w.store.RemoveWorker(ctx, w.name) // otherwise the entry lapses
	}()
	announce := func(ctx context.Context) error { return w.store.RenewWorker(ctx, w.name, w.Lease) }
	return w.serve(ctx, river.QueueDefault, announce, func(ctx context.Context) bool {
		if !drain {
			return false
		}
		backlog, err := w.store.Backlog(ctx)
		return err == nil && backlog.Due+backlog.Running == 0
	})
}

// Solve queues runs for this worker alone, works them, and returns them as they
// then are. If ctx ends first, what is left goes to the common queue.
func (w *Worker) Solve(ctx context.Context, requests []Request) ([]store.Run, error) {
	keep := reservation{worker: w.name, queue: "solve-" + strings.ToLower(rand.Text()), term: w.Lease}
	runs, err := w.submit(ctx, requests, keep)
	if err != nil {
		return nil, err
	}
	ids := make([]int64, len(runs))
	for i, run := range runs {
		ids[i] = run.ID
	}
	mine := func(run store.Run) bool { return !run.Ended() && store.Value(run.Worker) == w.name }
	renew := func(ctx context.Context) error { return w.store.RenewReservations(ctx, w.name, w.Lease) }
	served := w.serve(ctx, keep.queue, renew, func(ctx context.Context) bool {
		runs, err := w.store.Runs(ctx, ids)
		return err == nil && !slices.ContainsFunc(runs, mine)
	})
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), w.Lease)
	defer cancel()
	err = w.store.InTx(ctx, func(t *store.Tx) error {
		for _, id := range ids {
			run, err := t.LockRun(ctx, id)
			if err == nil && mine(run) {
				err = w.requeue(ctx, t, run, "hand back", "the command ended first")
			}
			if err != nil {
				return err
			}
		}
		runs, err = t.Runs(ctx, ids)
		return err
	})
	return runs, errors.Join(served, err)
}

// serve runs River on one queue until ctx is done or the work is.
func (w *Worker) serve(ctx context.Context, queue string, renew func(context.Context) error, done func(context.Context) bool) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	w.stopping = ctx
	workers := river.NewWorkers()
	river.AddWorker(workers, river.WorkFunc(w.work))
	client, err := river.NewClient(riverpgxv5.New(w.store.Pool()), &river.Config{
		Schema: migrations.RiverSchema, Workers: workers, Queues: map[string]river.QueueConfig{queue: {MaxWorkers: w.Jobs}},
		JobTimeout: -1, FetchCooldown: time.Millisecond, SoftStopTimeout: 2 * w.Lease,
		LeaderElectionDisabled: queue != river.QueueDefault, Logger: slog.New(problemsOnly{w.Logger.Handler()}),
	})
	if err != nil {
		return err
	}
	if err := errors.Join(renew(ctx), client.Start(context.WithoutCancel(ctx))); err != nil && ctx.Err() == nil {
		return err
	}
	var keeper sync.WaitGroup
	keeper.Go(func() { stop(w.keep(ctx, renew)) })
	poll := time.NewTicker(100 * time.Millisecond)
	defer poll.Stop()
	for ctx.Err() == nil && !done(ctx) {
		select {
		case <-ctx.Done():
		case <-poll.C:
		case <-w.changed:
		}
	}
	stop(nil)
	keeper.Wait()
	limit, cancel := context.WithTimeout(context.WithoutCancel(ctx), 3*w.Lease)
	defer cancel()
	if err := client.Stop(limit); err != nil {
		return fmt.Errorf("the worker did not stop in time: %w", err)
	}
	if cause := context.Cause(ctx); errors.Is(cause, store.ErrNewerSchema) {
		return cause
	}
	return nil
}

// problemsOnly keeps River's routine messages out of the log.
type problemsOnly struct{ slog.Handler }

func (p problemsOnly) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelError && p.Handler.Enabled(ctx, level)
}
