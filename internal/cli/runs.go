package cli

import (
	"context"
	"log/slog"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/report"
)

func (c *console) workerCommand() *cobra.Command {
	cmd := command("worker", "Work queued runs until stopped; a stop hands them back with their progress",
		"cellwright worker --drain\ncellwright worker --jobs 4")
	var config app.WorkerConfig
	var request app.WorkRequest
	cmd.Flags().IntVar(&config.Jobs, "jobs", 1, "runs to work at once, which share the cores")
	cmd.Flags().BoolVar(&request.Drain, "drain", false, "exit once nothing is due or running")
	cmd.Flags().DurationVar(&config.Lease, "lease", app.DefaultLease, "the silence after which another worker takes a run from this one")
	return does(cmd, func(ctx context.Context, _ []string) error {
		config.Logger = c.logger(slog.LevelInfo)
		c.setUp(&config)
		return c.app.Work(ctx, request)
	})
}

func (c *console) runsCommand() *cobra.Command {
	cmd := command("runs [PLANT]", "List the runs, or show, wait for, cancel, resume or save one", "cellwright runs shop\ncellwright runs show 17")
	var request app.RunsRequest
	cmd.Flags().IntVar(&request.Last, "last", 0, "list only this many of the newest")
	cmd.Flags().Int64Var(&request.Before, "before", 0, "list only those before this `run`")
	cmd.AddCommand(
		does(command("show RUN", "Show a run, with its best design so far", ""), c.showRun),
		does(command("wait RUN", "Wait until a run or a sweep:N has ended, and show it", ""), c.waitForRun),
		c.cancelCommand(),
		c.resumeCommand(),
		c.saveRunCommand(),
	)
	return does(cmd, func(ctx context.Context, args []string) error {
		if len(args) > 0 {
			request.Plant = args[0]
		}
		runs, err := c.app.Runs(ctx, request)
		if err != nil {
			return err
		}
		return c.emit(runs, func() { c.table(report.Runs(runs)) })
	})
}

func (c *console) showRun(ctx context.Context, args []string) error {
	outcomes, err := c.app.Run(ctx, args[0])
	if err != nil {
		return err
	}
	return c.showOutcomes(ctx, outcomes...)
}

func (c *console) waitForRun(ctx context.Context, args []string) error {
	outcomes, err := c.app.Wait(ctx, args[0])
	if err != nil {
		return err
	}
	return c.showEnded(ctx, outcomes)
}

func (c *console) cancelCommand() *cobra.Command {
	cmd := command("cancel RUN", "Stop a run or a sweep:N; its best design stays within reach", "")
	signature := c.signature(cmd)
	return does(cmd, func(ctx context.Context, args []string) error {
		outcomes, err := c.app.Cancel(ctx, app.CancelRequest{Signature: signature(), Runs: args[0]})
		if err != nil {
			return err
		}
		return c.showOutcomes(ctx, outcomes...)
	})
}

func (c *console) resumeCommand() *cobra.Command {
	cmd := command("resume RUN", "Queue a new run that goes on from a run's best design and bound", "cellwright runs resume 17 --time 8h")
	signature := c.signature(cmd)
	budget := budgetFlags(cmd.Flags(), true)
	here := cmd.Flags().Bool("here", false, "work it here, as solve does")
	certify := cmd.Flags().Bool("certify", false, certifyHelp)
	return does(cmd, func(ctx context.Context, args []string) error {
		if *here {
			c.setUpToWorkHere()
		}
		outcomes, err := c.app.Resume(ctx, app.ResumeRequest{Budget: budget(), Signature: signature(), Runs: args[0], Here: *here, Certify: *certify})
		switch {
		case err != nil:
			return err
		case *here:
			return c.showEnded(ctx, outcomes)
		default:
			return c.printQueued(outcomes)
		}
	})
}

func (c *console) saveRunCommand() *cobra.Command {
	cmd := command("save RUN", "Save the best design of a run that is not done, as a version", "cellwright runs save 17 --design draft")
	name := cmd.Flags().String("design", "", "the `name` to save it under (default the run's)")
	signature := c.signature(cmd)
	return does(cmd, func(ctx context.Context, args []string) error {
		saved, err := c.app.SaveRun(ctx, app.SaveRunRequest{Signature: signature(), Run: args[0], Design: *name})
		if err != nil {
			return err
		}
		return c.showOutcomes(ctx, saved)
	})
}
