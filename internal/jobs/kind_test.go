//go:build unix

package jobs_test

import (
	"context"
	"log"
	"log/slog"
	"os"
	"testing"
	"time"

	"github.com/cellwright/cellwright/internal/jobs"
	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/testutil"
)

// A second kind of job, whole: it counts to a number, a hundred a second, and stores where it began.

const countsTable = "CREATE TABLE public.counts (id bigint GENERATED ALWAYS AS IDENTITY, goal bigint, began_at bigint)"

var counting = jobs.Kind{Name: "count", Work: count}

func count(ctx context.Context, a *jobs.Attempt) (jobs.Outcome, error) {
	var goal int64
	err := a.Read(ctx, func(t *store.Tx) error {
		return t.Raw.QueryRow(ctx, "SELECT goal FROM public.counts WHERE id = $1", a.Job.ID).Scan(&goal)
	})
	if err != nil {
		return jobs.Outcome{}, err
	}
	const step = 10 * time.Millisecond
	began := time.Now()
	a.Meter(func() store.Effort { return store.Effort{Nodes: int64(time.Since(began) / step)} })
	select {
	case <-ctx.Done():
		return jobs.Outcome{}, ctx.Err()
	case <-time.After(time.Duration(goal-a.Job.Nodes) * step):
	}
	save := func(ctx context.Context, t *store.Tx) (string, error) {
		_, err := t.Raw.Exec(ctx, "UPDATE public.counts SET began_at = $2 WHERE id = $1", a.Job.ID, a.Job.Nodes)
		return "counted", err
	}
	return jobs.Outcome{Save: save}, nil
}

func countTo(goal int) jobs.Batch {
	return func(ctx context.Context, t *store.Tx) ([]store.Job, error) {
		revision, err := t.Revision(ctx, "shop")
		if err != nil {
			return nil, err
		}
		key := store.JobKey{Kind: counting.Name}
		if err := t.Raw.QueryRow(ctx, "INSERT INTO public.counts (goal) VALUES ($1) RETURNING id", goal).Scan(&key.ID); err != nil {
			return nil, err
		}
		job, err := t.AddJob(ctx, store.NewJob{JobKey: key, PlantID: revision.PlantID})
		return []store.Job{job}, err
	}
}

func newCountingWorker(ctx context.Context, url string) (*jobs.Worker, *store.Store, error) {
	config := jobs.Config{Lease: 2 * time.Second, Logger: slog.Default(), MoreKinds: []jobs.Kind{counting}}
	st, err := store.Open(ctx, url, config.StoreOptions())
	if err != nil {
		return nil, nil, err
	}
	w, err := jobs.New(st, config)
	return w, st, err
}

// countingWorker is the argument with which a child process calls serveCounts.
const countingWorker = "counting-worker"

func serveCounts() {
	ctx := context.Background()
	w, _, err := newCountingWorker(ctx, os.Getenv("CELLWRIGHT_DATABASE_URL"))
	if err == nil {
		err = w.Serve(ctx, false)
	}
	log.Fatal(err)
}

func TestASecondKindHasAllThatRunsHave(t *testing.T) {
	t.Parallel()
	s := newShop(t)
	s.exec(countsTable)
	w, st, err := newCountingWorker(t.Context(), s.url)
	testutil.Must(t, err)
	t.Cleanup(st.Close)

	worked, err := w.WorkNow(t.Context(), countTo(1))
	testutil.Must(t, err)
	if worked[0].State != store.Done {
		t.Errorf("a job worked on the spot is %s", worked[0].State)
	}

	_, err = w.Add(t.Context(), countTo(300))
	testutil.Must(t, err)
	first := s.start(countingWorker)
	s.await("t", "SELECT nodes > 0 FROM store.jobs WHERE id = 2")
	first.kill()
	s.start(countingWorker)
	testutil.Must(t, w.Wait(t.Context(), counting.Name, []int64{2}, func(string) {}))
	s.want("done,t,t", "SELECT state, takeovers > 0, began_at > 0 FROM store.jobs JOIN public.counts USING (id) WHERE id = 2")

	endless, err := w.Add(t.Context(), countTo(1_000_000))
	testutil.Must(t, err)
	s.await("running", "SELECT state FROM store.jobs WHERE id = 3")
	cancelled, err := w.CancelJob(t.Context(), endless[0].JobKey, store.Signature{})
	testutil.Must(t, err)
	if cancelled.State != store.Cancelled {
		t.Errorf("a cancelled job is %s", cancelled.State)
	}

	s.solve(quick)
	s.want("1,1", "SELECT count(*), max(run) FROM audit.runs")
	s.want(`"done: counted"`, "SELECT message FROM audit.events WHERE action = 'finish' AND subject = 'count 1'")
}
