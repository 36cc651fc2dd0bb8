package cli

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/fault"
)

func (c *console) designCommand() *cobra.Command {
	return group("design", "Import, approve, comment on, copy or adopt a design",
		c.designImportCommand(),
		c.approveCommand(),
		c.withdrawCommand(),
		c.commentCommand(),
		c.designSaveCommand(),
		c.adoptCommand(),
	)
}

func (c *console) designImportCommand() *cobra.Command {
	cmd := command("import PLANT[@N]/NAME FILE", "Check and score a design made by hand, and save it as a version",
		"cellwright design import shop/mine cells.csv --max-cell-size 6\ncellwright design import shop/plan plan.dxf --problem floor")
	signature := c.signature(cmd)
	question := questionFlags(cmd)
	return does(cmd, func(ctx context.Context, args []string) error {
		revision, name, named := strings.Cut(args[0], "/")
		if !named {
			return fault.Usage("%q names no design", args[0]).Fix("write PLANT/NAME")
		}
		saved, err := c.app.ImportDesign(ctx, app.ImportDesignRequest{Question: question(revision), Signature: signature(), Design: name, File: c.source(args[1])})
		if err != nil {
			return err
		}
		return c.showOutcomes(ctx, saved)
	})
}

func (c *console) approveCommand() *cobra.Command {
	cmd := command("approve REF", "Make a version the one that @approved names", `cellwright design approve shop/main@2 -m "agreed with maintenance"`)
	signature := c.signature(cmd)
	return does(cmd, func(ctx context.Context, args []string) error {
		approved, err := c.app.Approve(ctx, app.ApproveRequest{Signature: signature(), Version: args[0]})
		if err != nil {
			return err
		}
		return c.emit(approved, func() { c.sayf("approved %s", approved.Title()) })
	})
}

func (c *console) designSaveCommand() *cobra.Command {
	cmd := command("save REF", "Save a version again, or a member of its Pareto front",
		"cellwright design save shop/plan --member 7\ncellwright design save shop/main-max-cell-size-6 --design main")
	member := cmd.Flags().Int("member", 0, "the member's `number`, as show --front lists it")
	name := cmd.Flags().String("design", "", "the `name` to save it under (default the version's own)")
	signature := c.signature(cmd)
	return does(cmd, func(ctx context.Context, args []string) error {
		request := app.SaveDesignRequest{Signature: signature(), Version: args[0], Member: ifGiven(cmd.Flags(), "member", member), Design: *name}
		saved, err := c.app.SaveDesign(ctx, request)
		if err != nil {
			return err
		}
		return c.showOutcomes(ctx, saved)
	})
}
