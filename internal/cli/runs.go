package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/report"
	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/internal/study"
	"github.com/cellwright/cellwright/internal/worker"
)

func (a *app) workerCommand() *cobra.Command {
	var config worker.Config
	var drain bool
	cmd := command("worker", "Work queued runs until stopped; a stop hands them back with their progress",
		"cellwright worker --drain\ncellwright worker --jobs 4", func(ctx context.Context, _ []string) error {
			if config.Jobs < 1 || config.Jobs > 256 || config.Lease < 100*time.Millisecond {
				return fault.Usage("a worker cannot have %d jobs and a lease of %v", config.Jobs, config.Lease).Fix("give --jobs from 1 to 256, and a --lease of at least 100ms")
			}
			a.storeOptions, config.Logger = config.StoreOptions(), a.logger(slog.LevelInfo)
			st, err := a.open(ctx)
			if err != nil {
				return err
			}
			w, err := worker.New(st, config)
			if err != nil {
				return err
			}
			return w.Serve(ctx, drain)
		})
	cmd.Flags().IntVar(&config.Jobs, "jobs", 1, "runs to work at once, which share the cores")
	cmd.Flags().BoolVar(&drain, "drain", false, "exit once nothing is due or running")
	cmd.Flags().DurationVar(&config.Lease, "lease", worker.DefaultLease, "the silence after which another worker takes a run from this one")
	return cmd
}

func (a *app) runsCommand() *cobra.Command {
	var limit int64
	cmd := command("runs [PLANT]", "List the runs, or show, wait for, cancel, resume or save one", "cellwright runs shop\ncellwright runs show 17",
		a.withStore(func(ctx context.Context, st *store.Store, args []string) error {
			runs, err := st.NewestRuns(ctx, strings.Join(args, ""), max(0, limit))
			if err != nil {
				return err
			}
			a.mindWorkers(ctx, st)
			outcomes := []study.Outcome{}
			t := report.NewTable("", "run,revision,problem,algorithm,state,stop,objective,bound,seconds,design,sweep")
			for _, r := range runs {
				outcomes = append(outcomes, study.Outcome{Question: r.Question, Run: &r})
				state, sweep := r.State, ""
				if r.State == store.Queued && r.DueAt.After(r.Now) {
					state += " for " + report.When(r.DueAt)
				}
				if r.Sweep != nil {
					sweep = fmt.Sprint(report.SweepPrefix, *r.Sweep)
				}
				t.Add(fmt.Sprint(r.ID), r.Question.Revision.Ref(), r.Question.Problem, r.Algorithm, state, string(store.Value(r.Stop)),
					r.Objective, r.Bound, store.Optional(math.Round(100*r.Seconds)/100), r.VersionRef(), sweep)
			}
			return a.emit(outcomes, func() { a.table(t.Tidy()) })
		}))
	cmd.Flags().Int64Var(&limit, "last", 0, "list only this many of the newest")
	cmd.AddCommand(
		command("show RUN", "Show a run, with its best design so far", "", a.withRuns(a.showRuns)),
		command("wait RUN", "Wait until a run or a sweep:N has ended, and show it", "", a.withRuns(a.waitForRuns)),
		a.cancelCommand(), a.resumeCommand(), a.saveRunCommand(),
	)
	return cmd
}

// mindWorkers says so if work is waiting and nobody will do it.
func (a *app) mindWorkers(ctx context.Context, st *store.Store) bool {
	backlog, err := st.Backlog(ctx)
	neglected := err == nil && backlog.Unattended > 0 && backlog.Workers == 0
	if neglected {
		a.notef("%s waiting, and no worker is alive: start one with `cellwright worker`", report.Count(int(backlog.Unattended), "run"))
	}
	return neglected
}

// withRuns resolves an argument that is a run's number or a sweep.
func (a *app) withRuns(act func(context.Context, *store.Store, []store.Run) error) func(context.Context, []string) error {
	return func(ctx context.Context, args []string) error {
		digits, isSweep := strings.CutPrefix(args[0], report.SweepPrefix)
		number, err := strconv.ParseInt(digits, 10, 64)
		if err != nil {
			return fault.Usage("%q is no run's number", args[0]).Fix("`cellwright runs` lists them")
		}
		st, err := a.open(ctx)
		if err != nil {
			return err
		}
		runs := make([]store.Run, 1)
		if isSweep {
			runs, err = st.Sweep(ctx, number)
		} else {
			runs[0], err = st.Run(ctx, number)
		}
		if err != nil {
			return err
		}
		return act(ctx, st, runs)
	}
}

func (a *app) showRuns(ctx context.Context, st *store.Store, runs []store.Run) error {
	if a.json { // which needs no plant
		outcomes, err := study.OfRuns(ctx, st, runs...)
		if err != nil {
			return err
		}
		return a.emit(oneOrMany(outcomes), nil)
	}
	subject, err := report.OfRuns(ctx, st, runs)
	if err != nil {
		return err
	}
	return a.show(subject)
}

func (a *app) waitForRuns(ctx context.Context, st *store.Store, runs []store.Run) error {
	var ids []int64
	for _, run := range runs {
		ids = append(ids, run.ID)
	}
	warned := false
	for pause := 20 * time.Millisecond; slices.ContainsFunc(runs, func(r store.Run) bool { return !r.Ended() }); pause = min(2*pause, 500*time.Millisecond) {
		warned = warned || a.mindWorkers(ctx, st)
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pause):
		}
		if newer, err := st.Runs(ctx, ids); err == nil { // or else the database is restarting
			runs = newer
		}
	}
	return errors.Join(a.showRuns(ctx, st, runs), unfinished(runs))
}

func (a *app) cancelCommand() *cobra.Command {
	var message string
	cmd := command("cancel RUN", "Stop a run or a sweep:N; its best design stays within reach", "",
		a.withRuns(func(ctx context.Context, st *store.Store, runs []store.Run) error {
			queue, err := worker.NewQueue(st)
			for i := len(runs) - 1; i >= 0 && err == nil; i-- { // the waiting ones first, lest a worker start them
				runs[i], err = queue.Cancel(ctx, runs[i].ID, a.signature(message))
				if err == nil && runs[i].State != store.Cancelled {
					a.notef("run %d had already ended", runs[i].ID)
				}
			}
			if err != nil {
				return err
			}
			return a.showRuns(ctx, st, runs)
		}))
	cmd.Flags().StringVarP(&message, "message", "m", "", "why, for the log")
	return cmd
}

func (a *app) resumeCommand() *cobra.Command {
	var f budgetFlags
	var here bool
	cmd := command("resume RUN", "Queue a new run that goes on from a run's best design and bound", "cellwright runs resume 17 --time 8h",
		a.withRuns(func(ctx context.Context, _ *store.Store, runs []store.Run) error {
			order, err := f.order(a.signature(f.message), len(runs), time.Now())
			if err != nil {
				return err
			}
			var requests []worker.Request
			for _, old := range runs {
				order.Algorithm, order.Design, order.Seed = old.Algorithm, old.Design, (old.Seed+1)&math.MaxInt64
				requests = append(requests, worker.Request{Order: order, Question: old.Question, Resumed: &old})
			}
			if here {
				return a.workHere(ctx, requests)
			}
			return a.submit(ctx, requests)
		}))
	f.bind(cmd.Flags(), true)
	cmd.Flags().BoolVar(&here, "here", false, "work it here, as solve does")
	return cmd
}

func (a *app) saveRunCommand() *cobra.Command {
	var name, message string
	cmd := command("save RUN", "Save the best design of a run that is not done, as a version", "cellwright runs save 17 --design draft",
		a.withRuns(func(ctx context.Context, st *store.Store, runs []store.Run) error {
			run := runs[0]
			best, err := st.Solution(ctx, run.SolutionID)
			switch {
			case err != nil:
				return err
			case len(runs) > 1:
				return fault.Usage("a sweep cannot be saved").Fix("name one of its runs")
			case run.Version != nil:
				return fault.New("run %d has already saved %s", run.ID, run.VersionRef()).Fix("`cellwright design save` copies a version")
			case best == nil:
				return fault.New("run %d has found no design", run.ID).Fix("`cellwright runs resume %d` gives it more time", run.ID)
			}
			by := a.signature(cmp.Or(message, "the best design of "+run.Subject()))
			return a.save(ctx, st, store.Draft{Signature: by, Design: cmp.Or(name, run.Design), Question: run.Question, Solution: *best, Bound: run.Bound}, nil)
		}))
	cmd.Flags().StringVar(&name, "design", "", "the `name` to save it under (default the run's)")
	cmd.Flags().StringVarP(&message, "message", "m", "", "why, for the log")
	return cmd
}
