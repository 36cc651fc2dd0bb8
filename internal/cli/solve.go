package cli

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/report"
	"github.com/cellwright/cellwright/internal/solve/catalog"
	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/internal/study"
	"github.com/cellwright/cellwright/internal/worker"
)

// runFlags are all the flags of solve and queue.
type runFlags struct {
	questionFlags
	budgetFlags
	algorithm, seed, design string
}

const sweepHelp = `

A list (4,6,8) or a range (4..10) in --seed, --algorithm or a problem's flag makes
a sweep: one run for each combination, each saved under a design name of its own.
` + "`cellwright problems` lists the algorithms and flags of each problem."

func (f *runFlags) bind(cmd *cobra.Command, queued bool) {
	cmd.Long = cmd.Short + "." + sweepHelp
	flags := cmd.Flags()
	flags.StringVar(&f.algorithm, "algorithm", "auto", "how to search")
	flags.StringVar(&f.seed, "seed", "1", "seed of the random numbers")
	flags.StringVar(&f.design, "design", "main", "the `name` under which the result is saved")
	f.budgetFlags.bind(flags, queued)
	f.questionFlags.bind(cmd)
}

// requests checks all that can be checked before a run is queued: first the flags alone, and then against the plant.
func (a *app) requests(ctx context.Context, f *runFlags, ref string) ([]worker.Request, error) {
	problem, err := catalog.Find(f.problem)
	if err != nil {
		return nil, err
	}
	flags := f.given()
	flags["algorithm"], flags["seed"] = f.algorithm, f.seed
	variants, err := expand(flags)
	if err != nil {
		return nil, err
	}
	order, err := f.order(a.signature(f.message), len(variants), time.Now())
	if err != nil {
		return nil, err
	}
	requests := make([]worker.Request, len(variants))
	for i, v := range variants {
		order.Algorithm, order.Design = v.values["algorithm"], f.design+v.suffix
		if order.Seed, err = strconv.ParseInt(v.values["seed"], 10, 64); err != nil || order.Seed < 0 {
			return nil, fault.Usage("--seed cannot be %q", v.values["seed"]).Fix("give a whole number, at least 0")
		}
		delete(v.values, "algorithm")
		delete(v.values, "seed")
		if _, err := problem.Algorithm(order.Algorithm); err != nil {
			return nil, err
		}
		_, err := problem.Parse(order.Algorithm, v.values)
		if err = cmp.Or(err, store.CheckName("design", order.Design)); err != nil {
			return nil, err
		}
		requests[i].Order = order
	}
	return requests, a.poseAll(ctx, f, ref, variants, requests)
}

func (a *app) poseAll(ctx context.Context, f *runFlags, ref string, variants []variant, requests []worker.Request) error {
	st, err := a.open(ctx)
	if err != nil {
		return err
	}
	revision, err := st.Revision(ctx, ref)
	if err != nil {
		return err
	}
	for i, v := range variants {
		posed, err := study.Pose(ctx, st, study.Ask{Revision: revision, Problem: f.problem, Algorithm: requests[i].Algorithm, Flags: v.values, From: f.from})
		if err != nil {
			return err
		}
		requests[i].Question, requests[i].From = posed.Question, posed.Task.Request.From
	}
	a.warn(requests[0].Question.Warnings)
	return nil
}

func (a *app) solveCommand() *cobra.Command {
	var f runFlags
	cmd := command("solve PLANT[@N]", "Queue a run, work it here, and show the design",
		`cellwright solve shop --max-cell-size 6
cellwright solve shop --from today --max-moves 1..5
cellwright solve shop --problem layout --from shop/main --design plan --floor-width 30`,
		func(ctx context.Context, args []string) error {
			a.storeOptions = worker.Config{}.StoreOptions()
			requests, err := a.requests(ctx, &f, args[0])
			if err != nil {
				return err
			}
			return a.workHere(ctx, requests)
		})
	f.bind(cmd, false)
	return cmd
}

func (a *app) workHere(ctx context.Context, requests []worker.Request) error {
	w, err := worker.New(a.store, worker.Config{Logger: a.logger(slog.LevelWarn), Watch: a.watch})
	if err != nil {
		return err
	}
	runs, err := w.Solve(ctx, requests)
	if err != nil {
		return err
	}
	return errors.Join(a.showRuns(context.WithoutCancel(ctx), a.store, runs), unfinished(runs))
}

// unfinished is an error for each run that did not end done.
func unfinished(runs []store.Run) error {
	var errs []error
	for _, run := range runs {
		switch run.State {
		case store.Failed:
			errs = append(errs, fault.New("run %d failed: %s", run.ID, store.Value(run.Failure)))
		case store.Cancelled:
			errs = append(errs, fault.New("run %d was cancelled", run.ID).Fix("`cellwright runs resume %d` goes on, and `runs save %[1]d` keeps its best design", run.ID))
		case store.Queued, store.Running:
			errs = append(errs, fault.New("run %d is back in the queue, with its progress", run.ID).
				Fix("`cellwright worker --drain` finishes it; `runs cancel %d` ends it, and `runs save %[1]d` keeps its best design", run.ID))
		}
	}
	return errors.Join(errs...)
}

func (a *app) queueCommand() *cobra.Command {
	var f runFlags
	cmd := command("queue PLANT[@N]", "Queue a run for a worker, and print its number",
		`cellwright queue shop --max-cell-size 8 --time 8h --at 22:00
cellwright queue shop --max-cell-size 4..10 --at 22:00 --until 06:00`,
		func(ctx context.Context, args []string) error {
			requests, err := a.requests(ctx, &f, args[0])
			if err != nil {
				return err
			}
			return a.submit(ctx, requests)
		})
	f.bind(cmd, true)
	return cmd
}

func (a *app) submit(ctx context.Context, requests []worker.Request) error {
	queue, err := worker.NewQueue(a.store)
	if err != nil {
		return err
	}
	runs, err := queue.Submit(ctx, requests)
	if err != nil {
		return err
	}
	if sweep := runs[0].Sweep; sweep != nil {
		a.notef("`cellwright show %s%d` compares these %d runs", report.SweepPrefix, *sweep, len(runs))
	}
	if runs[0].DueAt.After(runs[0].Now) {
		a.notef("due %s", report.When(runs[0].DueAt))
	}
	a.mindWorkers(ctx, a.store)
	outcomes, err := study.OfRuns(ctx, a.store, runs...)
	if err != nil {
		return err
	}
	return a.emit(oneOrMany(outcomes), func() {
		for _, run := range runs {
			a.sayf("%d", run.ID)
		}
	})
}

func oneOrMany(outcomes []study.Outcome) any {
	if len(outcomes) == 1 {
		return outcomes[0]
	}
	return outcomes
}
