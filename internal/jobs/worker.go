package jobs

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

	"github.com/jackc/pgx/v5"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"
	"golang.org/x/sync/semaphore"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/migrations"
)

// DefaultLease is the silence after which a job is taken from its worker.
const DefaultLease = 20 * time.Second

const (
	// A lease is renewed often enough to survive several lost renewals, and for a cancel to be felt at once.
	beatsPerLease = 10
	slowestBeat   = 500 * time.Millisecond

	// Each job needs a connection for its writes and one for its lease. The rest are River's and the keeper's.
	connectionsPerJob = 2
	spareConnections  = 6

	donePoll        = 100 * time.Millisecond // how often a worker asks whether its work is done
	signOffPatience = 2 * time.Second
)

// Config says how a worker works.
type Config struct {
	Jobs   int           // jobs at once; 0 means 1
	Cores  int           // which the jobs share; 0 means all
	Lease  time.Duration // 0 means DefaultLease
	Logger *slog.Logger
	// Watch is told of each run's search as it begins, and returns what to call at its end. It may be nil.
	Watch func(store.Run, *solve.Search) (ended func())
	// MoreKinds are worked besides those of this package.
	MoreKinds []Kind
}

// StoreOptions are what a worker needs of its store: lease renewals must never wait for a connection.
func (c Config) StoreOptions() store.Options {
	return store.Options{
		Connections: connectionsPerJob*max(1, c.Jobs) + spareConnections,
		IdleLimit:   cmp.Or(c.Lease, DefaultLease),
	}
}

// Worker works jobs. It serves once.
type Worker struct {
	*Queue
	Config
	name     string
	slots    *semaphore.Weighted // one for each job at once
	stopping context.Context     // done once jobs are to be handed back
	jobEnded chan struct{}
}

// New returns a worker that has not started.
func New(st *store.Store, config Config) (*Worker, error) {
	queue, err := NewQueue(st)
	if err != nil {
		return nil, err
	}
	config.Jobs = max(1, config.Jobs)
	config.Cores = cmp.Or(config.Cores, runtime.GOMAXPROCS(0))
	config.Lease = cmp.Or(config.Lease, DefaultLease)
	host, _ := os.Hostname() // the name is unique without it
	return &Worker{
		Queue:    queue,
		Config:   config,
		name:     fmt.Sprintf("worker %s:%d:%s", host, os.Getpid(), strings.ToLower(rand.Text()[:4])),
		slots:    semaphore.NewWeighted(int64(config.Jobs)),
		jobEnded: make(chan struct{}, 1),
	}, nil
}

// beat is the time between renewals of a lease.
func (w *Worker) beat() time.Duration { return min(w.Lease/beatsPerLease, slowestBeat) }

func (w *Worker) sign(message string) store.Signature {
	return store.Signature{Author: w.name, Message: message}
}

// shift is one spell of a worker's on one of River's queues.
type shift struct {
	lane  lane
	renew func(context.Context) error // tells others that the worker is alive
	done  func(context.Context) bool  // reports whether it may go home
}

// Serve works the common queue until ctx is done, and then hands its jobs back.
// With drain it also ends once nothing is due or running.
func (w *Worker) Serve(ctx context.Context, drain bool) error {
	defer w.signOff(ctx)
	return w.serve(ctx, shift{
		lane:  commonLane,
		renew: func(ctx context.Context) error { return w.store.RenewWorker(ctx, w.name, w.Lease) },
		done: func(ctx context.Context) bool {
			if !drain {
				return false
			}
			backlog, err := w.store.Backlog(ctx)
			return err == nil && backlog.Due+backlog.Running == 0
		},
	})
}

func (w *Worker) signOff(ctx context.Context) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), signOffPatience)
	defer cancel()
	_ = w.store.RemoveWorker(ctx, w.name) // otherwise its row lapses
}

// WorkNow queues a batch for this worker alone, works it, and returns the jobs as they
// then are. If ctx ends first, what is left goes to the common queue.
func (w *Worker) WorkNow(ctx context.Context, batch Batch) ([]store.Job, error) {
	own := lane{
		name:        "own-" + strings.ToLower(rand.Text()),
		reservation: store.Reservation{Worker: w.name, Term: w.Lease},
	}
	jobs, err := w.add(ctx, batch, own)
	if err != nil || len(jobs) == 0 {
		return nil, err
	}
	kind, ids := jobs[0].Kind, idsOf(jobs)
	serveErr := w.serve(ctx, shift{
		lane:  own,
		renew: func(ctx context.Context) error { return w.store.RenewReservations(ctx, own.reservation) },
		done: func(ctx context.Context) bool {
			jobs, err := w.store.Jobs(ctx, kind, ids)
			return err == nil && !slices.ContainsFunc(jobs, w.holds)
		},
	})
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), w.Lease)
	defer cancel()
	if err := errors.Join(serveErr, w.handBack(ctx, jobs)); err != nil {
		return nil, err
	}
	return w.store.Jobs(ctx, kind, ids)
}

// holds reports whether a job is running here, or is reserved for this worker.
func (w *Worker) holds(job store.Job) bool { return !job.Ended() && store.Value(job.Worker) == w.name }

// handBack puts those of the jobs that the worker still holds in the common queue.
func (w *Worker) handBack(ctx context.Context, jobs []store.Job) error {
	return w.store.InTx(ctx, func(t *store.Tx) error {
		for _, job := range jobs {
			job, err := t.LockJob(ctx, job.JobKey)
			if err != nil {
				return err
			}
			if !w.holds(job) {
				continue
			}
			if err := w.requeue(ctx, t, job, "hand back", w.sign("the command ended first")); err != nil {
				return err
			}
		}
		return nil
	})
}

// serve runs River until ctx is done or the shift is.
func (w *Worker) serve(ctx context.Context, s shift) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	w.stopping = ctx
	client, err := w.riverClient(s.lane)
	if err != nil {
		return err
	}
	if err := s.renew(ctx); err != nil && ctx.Err() == nil {
		return err
	}
	// River would cancel the jobs with its context, whereas they must store their progress first.
	if err := client.Start(context.WithoutCancel(ctx)); err != nil {
		return err
	}
	var keeper sync.WaitGroup
	keeper.Go(func() { stop(w.keep(ctx, s.renew)) })
	for ctx.Err() == nil && !s.done(ctx) {
		select {
		case <-ctx.Done():
		case <-time.After(donePoll):
		case <-w.jobEnded:
		}
	}
	stop(nil)
	keeper.Wait()

	// An attempt gets one lease to store its progress, and River two before it cuts the attempt off.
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

func (w *Worker) riverClient(l lane) (*river.Client[pgx.Tx], error) {
	workers := river.NewWorkers()
	river.AddWorker(workers, river.WorkFunc(w.work))
	return river.NewClient(riverpgxv5.New(w.store.Pool()), &river.Config{
		Schema:                 migrations.RiverSchema,
		Workers:                workers,
		Queues:                 map[string]river.QueueConfig{l.name: {MaxWorkers: w.Jobs}},
		JobTimeout:             -1, // each job keeps to its own budget
		FetchCooldown:          time.Millisecond,
		SoftStopTimeout:        2 * w.Lease,
		LeaderElectionDisabled: l != commonLane,
		PollOnly:               w.store.Pooled(),
		Logger:                 slog.New(errorsOnly{w.Logger.Handler()}),
	})
}
