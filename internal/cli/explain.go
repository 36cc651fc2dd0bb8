package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/report"
)

func (c *console) explainCommand() *cobra.Command {
	cmd := command("explain REF", "Tell why a machine stands where it does, or which cell suits a part",
		"cellwright explain shop/main --machine LATHE\ncellwright explain shop/main --part SH-104 --on shop")
	machine := cmd.Flags().String("machine", "", "the `machine` to explain")
	part := cmd.Flags().String("part", "", "the `part` to find a cell for")
	on := cmd.Flags().String("on", "", "the `revision` that has the part (default the version's own)")
	return does(cmd, func(ctx context.Context, args []string) error {
		switch {
		case (*machine == "") == (*part == ""):
			return fault.Usage("explain takes one machine or one part").Fix("give either --machine or --part")
		case *part != "":
			return c.explainPart(ctx, app.ExplainPartRequest{Version: args[0], Part: *part, On: *on})
		case *on != "":
			return fault.Usage("--on is for a part").Fix("leave it out")
		default:
			return c.explainMachine(ctx, app.ExplainMachineRequest{Version: args[0], Machine: *machine})
		}
	})
}

func (c *console) explainMachine(ctx context.Context, request app.ExplainMachineRequest) error {
	explanation, err := c.app.ExplainMachine(ctx, request)
	if err != nil {
		return err
	}
	return c.emit(explanation, func() {
		c.sayEach("", report.MachinePlaces(explanation))
		c.section(report.MachineTrips(explanation))
		c.section(report.MachineAlternatives(explanation))
	})
}

func (c *console) explainPart(ctx context.Context, request app.ExplainPartRequest) error {
	explanation, err := c.app.ExplainPart(ctx, request)
	if err != nil {
		return err
	}
	return c.emit(explanation, func() {
		c.sayf("%s", report.PartPlace(explanation))
		c.briefSection(report.PartHomes(explanation))
	})
}
