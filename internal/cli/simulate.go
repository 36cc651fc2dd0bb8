package cli

import (
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/report"
	"github.com/cellwright/cellwright/internal/sim"
	"github.com/cellwright/cellwright/internal/solve"
)

const simulateHelp = `.

REF is a version, or a revision for the shop as it stands. The result is stored with it,
and its report then has a section on lead time. All times are working hours.

A list (0,2,8) in --seed or an assumption makes one simulation for each combination,
to show how much the verdict depends on it. For a switch, write --overlap=false,true.`

func (c *console) simulateCommand() *cobra.Command {
	cmd := command("simulate REF", "Find the lead time and the work in progress of a design, or of today's shop",
		`cellwright simulate shop/main --against today
cellwright simulate shop/main --against today --move-hours 0,4,8 --family-setup 0.5 --overlap
cellwright simulate shop --scenario high --precision 0.002 --at 22:00 --until 06:00`)
	cmd.Long = cmd.Short + simulateHelp
	var request app.SimulateRequest
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&request.Against, "against", "", "a `version` or a revision to compare with, or today")
	assumptions := assumptionFlags(cmd)
	flags.StringVar(&request.Seed, "seed", app.DefaultSeed, "seed of the random numbers")
	limit := flags.Duration("time", app.DefaultTime, "the most time for each simulation; none if only --until is given")
	threads := flags.Int("threads", 0, "threads for the replications (default the worker's share of its cores)")
	queued := flags.Bool("queue", false, "leave it to a worker, and print its number")
	flags.StringVar(&request.At, "at", "", "queue it to start no earlier than this `time`, such as 22:00")
	flags.StringVar(&request.Until, "until", "", "stop at this `time`, such as 06:00")
	priority := flags.Int("priority", 1, "in the queue: from 1, which is worked first, to 4")
	signature := c.signature(cmd)
	return does(cmd, func(ctx context.Context, args []string) error {
		request.Ref = args[0]
		request.Flags = assumptions()
		request.Signature = signature()
		request.Time = ifGiven(flags, "time", limit)
		request.Threads = ifGiven(flags, "threads", threads)
		request.Priority = ifGiven(flags, "priority", priority)
		if *queued || request.At != "" {
			return c.queueSimulations(ctx, request)
		}
		return c.simulateHere(ctx, request)
	})
}

// assumptionFlags gives a command the simulator's flags, each of which may be a list, and returns a function that reads them.
func assumptionFlags(cmd *cobra.Command) func() map[string]string {
	set := cmd.Flags()
	for _, flag := range sim.Flags {
		set.String(flag.Name, flag.Default, flag.Help)
		if flag.Kind == solve.Bool {
			set.Lookup(flag.Name).NoOptDefVal = "true"
		}
	}
	return func() map[string]string {
		given := map[string]string{}
		for _, flag := range sim.Flags {
			if set.Changed(flag.Name) {
				given[flag.Name] = set.Lookup(flag.Name).Value.String()
			}
		}
		return given
	}
}

func (c *console) simulateHere(ctx context.Context, request app.SimulateRequest) error {
	c.setUpToWorkHere()
	began := time.Now()
	stop := everyWhile(logInterval, func() { c.notef("simulating (%.0f s)", time.Since(began).Seconds()) })
	simulations, err := c.app.Simulate(ctx, request)
	stop()
	if err != nil {
		return err
	}
	return errors.Join(c.printSimulations(simulations), simulations.Unfinished())
}

func (c *console) queueSimulations(ctx context.Context, request app.SimulateRequest) error {
	queued, err := c.app.QueueSimulations(ctx, request)
	if err != nil {
		return err
	}
	first := queued[0]
	if len(queued) > 1 {
		c.notef("`cellwright simulations show %d..%d` compares them", first.Number, queued[len(queued)-1].Number)
	}
	if first.Postponed {
		c.notef("due %s", report.When(first.DueAt))
	}
	return c.emit(queued, func() {
		for _, simulation := range queued {
			c.sayf("%d", simulation.Number)
		}
	})
}

func (c *console) simulationsCommand() *cobra.Command {
	cmd := command("simulations [PLANT]", "List the simulations, or show, wait for or cancel some",
		"cellwright simulations shop\ncellwright simulations show 3\ncellwright simulations wait 4..6")
	var request app.SimulationsRequest
	cmd.Flags().IntVar(&request.Last, "last", 0, "list only this many of the newest")
	cmd.Flags().Int64Var(&request.Before, "before", 0, "list only those before this `simulation`")
	cmd.AddCommand(
		does(command("show N", "Show a simulation, or compare those of a list (3,5) or a range (3..6)", ""), c.showSimulations),
		does(command("wait N", "Wait until a simulation, or those of a list or a range, have ended, and show them", ""), c.waitForSimulations),
		c.cancelSimulationsCommand(),
	)
	return does(cmd, func(ctx context.Context, args []string) error {
		if len(args) > 0 {
			request.Plant = args[0]
		}
		simulations, err := c.app.ListSimulations(ctx, request)
		if err != nil {
			return err
		}
		return c.emit(simulations, func() { c.table(report.Simulations(simulations)) })
	})
}

func (c *console) showSimulations(ctx context.Context, args []string) error {
	simulations, err := c.app.Simulation(ctx, args[0])
	if err != nil {
		return err
	}
	return c.printSimulations(simulations)
}

func (c *console) waitForSimulations(ctx context.Context, args []string) error {
	simulations, err := c.app.WaitForSimulations(ctx, args[0])
	if err != nil {
		return err
	}
	return errors.Join(c.printSimulations(simulations), simulations.Unfinished())
}

func (c *console) cancelSimulationsCommand() *cobra.Command {
	cmd := command("cancel N", "Stop a simulation, or those of a list or a range", "")
	signature := c.signature(cmd)
	return does(cmd, func(ctx context.Context, args []string) error {
		simulations, err := c.app.CancelSimulations(ctx, app.CancelSimulationsRequest{Signature: signature(), Simulations: args[0]})
		if err != nil {
			return err
		}
		return c.printSimulations(simulations)
	})
}

// printSimulations shows one simulation in full, and several as a table.
func (c *console) printSimulations(simulations app.Simulations) error {
	defer c.warn(simulations.Warnings())
	return c.emit(simulations, func() {
		if len(simulations) == 1 {
			c.printSimulation(report.LeadTime{Simulation: simulations[0]})
			return
		}
		c.table(report.Simulations(simulations))
	})
}

func (c *console) printSimulation(l report.LeadTime) {
	c.sayf("simulation %d: %s", l.Number, l.Status())
	if l.Error != nil {
		c.sayf("  %s", *l.Error)
	}
	if l.Result == nil {
		return
	}
	c.sayEach("", l.Findings())
	c.section(l.Summary())
	c.briefSection(l.Families())
	c.section(l.Bottlenecks().First(report.MostBottlenecks, "--json"))
	c.sayf("")
	c.sayf("%s", l.AssumptionsInBrief())
}
