package cli

import (
	"context"
	"errors"
	"log/slog"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/report"
)

const sweepHelp = `

A list (4,6,8) or a range (4..10) in --seed, --algorithm or a problem's flag makes
a sweep: one run for each combination, each saved under a design name of its own.
` + "`cellwright problems` lists the algorithms and flags of each problem."

// solveFlags gives a command all the flags of solve or of queue, and returns a function that reads them.
func (c *console) solveFlags(cmd *cobra.Command, queued bool) func(revision string) app.SolveRequest {
	cmd.Long = cmd.Short + "." + sweepHelp
	request := app.NewSolveRequest()
	flags := cmd.Flags()
	flags.StringVar(&request.Algorithm, "algorithm", request.Algorithm, "how to search")
	flags.StringVar(&request.Seed, "seed", request.Seed, "seed of the random numbers")
	flags.StringVar(&request.Design, "design", request.Design, "the `name` under which the result is saved")
	flags.BoolVar(&request.Certify, "certify", false, certifyHelp)
	signature := c.signature(cmd)
	budget := budgetFlags(flags, queued)
	question := questionFlags(cmd)
	return func(revision string) app.SolveRequest {
		request.Question = question(revision)
		request.Budget = budget()
		request.Signature = signature()
		return request
	}
}

func (c *console) solveCommand() *cobra.Command {
	cmd := command("solve PLANT[@N]", "Queue a run, work it here, and show the design",
		`cellwright solve shop --problem redesign --max-cell-size 8 --trip-cost 6 --currency EUR
cellwright solve shop --max-cell-size 6
cellwright solve shop --from today --max-moves 1..5`)
	request := c.solveFlags(cmd, false)
	return does(cmd, func(ctx context.Context, args []string) error {
		c.setUpToWorkHere()
		outcomes, err := c.app.Solve(ctx, request(args[0]))
		if err != nil {
			return err
		}
		return c.showEnded(ctx, outcomes)
	})
}

// setUpToWorkHere makes this process work one run at a time, and show its progress.
func (c *console) setUpToWorkHere() {
	c.setUp(&app.WorkerConfig{Jobs: 1, Lease: app.DefaultLease, Logger: c.logger(slog.LevelWarn), Watch: c.watch})
}

// showEnded shows runs even after an interrupt, and fails unless all are done.
func (c *console) showEnded(ctx context.Context, outcomes app.Outcomes) error {
	return errors.Join(c.showOutcomes(context.WithoutCancel(ctx), outcomes...), outcomes.Unfinished())
}

func (c *console) queueCommand() *cobra.Command {
	cmd := command("queue PLANT[@N]", "Queue a run for a worker, and print its number",
		`cellwright queue shop --max-cell-size 8 --time 8h --at 22:00
cellwright queue shop --max-cell-size 4..10 --at 22:00 --until 06:00`)
	request := c.solveFlags(cmd, true)
	return does(cmd, func(ctx context.Context, args []string) error {
		queued, err := c.app.Queue(ctx, request(args[0]))
		if err != nil {
			return err
		}
		return c.printQueued(queued)
	})
}

func (c *console) printQueued(queued app.Outcomes) error {
	first := queued[0]
	if first.Sweep != nil {
		c.notef("`cellwright show %s` compares these %d runs", app.SweepRef(*first.Sweep), len(queued))
	}
	if first.Postponed {
		c.notef("due %s", report.When(*first.DueAt))
	}
	return c.emit(queued, func() {
		for _, outcome := range queued {
			c.sayf("%d", *outcome.Run)
		}
	})
}
