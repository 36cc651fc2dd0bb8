package cli

import (
	"context"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/report"
	"github.com/cellwright/cellwright/internal/rollout"
)

// limitFlags adds the flags that limit a phase, and returns a function that reads them.
func limitFlags(set *pflag.FlagSet) func() rollout.Limit {
	budget := set.Float64("budget", 0, "the most that one phase may spend")
	moves := set.Int("max-moves", 0, "the most machines that one phase may move")
	return func() rollout.Limit {
		return rollout.Limit{Budget: ifGiven(set, "budget", budget), MaxMoves: ifGiven(set, "max-moves", moves)}
	}
}

func (c *console) phasesCommand() *cobra.Command {
	cmd := command("phases REF", "Divide the way from today's shop to a version into phases, the greatest savings first",
		"cellwright phases shop/main --budget 50000\ncellwright phases shop/main --max-moves 4")
	limit := limitFlags(cmd.Flags())
	return does(cmd, func(ctx context.Context, args []string) error {
		phases, err := c.app.Phases(ctx, app.PhasesRequest{Version: args[0], Limit: limit()})
		if err != nil {
			return err
		}
		return c.emit(phases, func() {
			if len(phases.Phases) == 0 {
				c.sayf("%s moves and buys nothing", phases.Target.Title())
				return
			}
			c.sayf("from today's shop to %s in %s", phases.Target.Title(), report.Count(len(phases.Phases), "phase"))
			c.section(report.Phases(phases.Plan, phases.Target.Solution))
			c.section(report.PhaseWork(phases.Plan))
		})
	})
}

func (c *console) adoptCommand() *cobra.Command {
	cmd := command("adopt REF", "Record that a version's moves are done, as a new revision of the plant",
		"cellwright design adopt shop/main\ncellwright design adopt shop/main --phase 1")
	phase := cmd.Flags().Int("phase", 0, "only the moves up to the end of this phase, as the command phases last listed them")
	limit := limitFlags(cmd.Flags())
	dryRun := cmd.Flags().Bool("dry-run", false, "show what would change, and make no revision")
	signature := c.signature(cmd)
	return does(cmd, func(ctx context.Context, args []string) error {
		adopted, err := c.app.Adopt(ctx, app.AdoptRequest{
			Signature: signature(), Version: args[0], Phase: ifGiven(cmd.Flags(), "phase", phase), Limit: limit(), DryRun: *dryRun,
		})
		if err != nil {
			return err
		}
		return c.emit(adopted, func() { c.printRevised(adopted) })
	})
}
