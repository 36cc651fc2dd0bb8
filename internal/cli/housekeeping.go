package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/app"
)

func (c *console) revertCommand() *cobra.Command {
	cmd := command("revert PLANT@N", "Make a new revision with an earlier one's data", `cellwright plant revert shop@41 -m "last night's export was cut short"`)
	signature := c.signature(cmd)
	return does(cmd, func(ctx context.Context, args []string) error {
		revised, err := c.app.Revert(ctx, app.RevertRequest{Signature: signature(), Revision: args[0]})
		if err != nil {
			return err
		}
		return c.emit(revised, func() { c.printRevised(revised) })
	})
}

func (c *console) archiveCommand() *cobra.Command {
	cmd := command("archive PLANT", "Hide a plant from lists, and refuse new work on it; nothing is deleted", "cellwright plant archive shop-new-lathe")
	undo := cmd.Flags().Bool("undo", false, "bring it back")
	signature := c.signature(cmd)
	return does(cmd, func(ctx context.Context, args []string) error {
		result, err := c.app.Archive(ctx, app.ArchiveRequest{Signature: signature(), Plant: args[0], Undo: *undo})
		if err != nil {
			return err
		}
		return c.emit(result, func() {
			switch {
			case result.Archived && result.Changed:
				c.sayf("archived %s", result.Plant)
			case result.Archived:
				c.sayf("%s was archived already", result.Plant)
			case result.Changed:
				c.sayf("%s is in use again", result.Plant)
			default:
				c.sayf("%s was not archived", result.Plant)
			}
		})
	})
}

func (c *console) ruleCommand() *cobra.Command {
	return group("rule", "Add or remove one of a plant's rules, with no file to write",
		c.ruleChange("add", "Make a new revision with one more rule", (*app.App).AddRule),
		c.ruleChange("remove", "Make a new revision with one rule less", (*app.App).RemoveRule),
	)
}

const rulesHelp = `

A rule is one of: together A B, apart A B, pin A CELL, shared A, fixed A,
inside A ZONE and outside A DOCK, where A and B are machines.`

func (c *console) ruleChange(verb, short string, change func(*app.App, context.Context, app.RuleRequest) (app.Imported, error)) *cobra.Command {
	cmd := command(verb+" PLANT RULE A [B]", short, "cellwright rule "+verb+" shop shared FURNACE\ncellwright rule "+verb+" shop apart PAINT WELD")
	cmd.Long = short + "." + rulesHelp
	signature := c.signature(cmd)
	return does(cmd, func(ctx context.Context, args []string) error {
		request := app.RuleRequest{Signature: signature(), Plant: args[0], Rule: args[1], A: args[2]}
		if len(args) > 3 {
			request.B = args[3]
		}
		revised, err := change(c.app, ctx, request)
		if err != nil {
			return err
		}
		return c.emit(revised, func() { c.printRevised(revised) })
	})
}

func (c *console) withdrawCommand() *cobra.Command {
	cmd := command("withdraw REF", "Take a version's approval back; history keeps both", `cellwright design withdraw shop/main@approved -m "the floor will not bear the press"`)
	signature := c.signature(cmd)
	return does(cmd, func(ctx context.Context, args []string) error {
		version, err := c.app.Withdraw(ctx, app.ReviewRequest{Signature: signature(), Version: args[0]})
		if err != nil {
			return err
		}
		return c.emit(version, func() { c.sayf("withdrew the approval of %s", version.Title()) })
	})
}

func (c *console) commentCommand() *cobra.Command {
	cmd := command("comment REF", "Add a remark to a version", `cellwright design comment shop/main@2 -m "the crane does not reach cell C2"`)
	signature := c.signature(cmd)
	cmd.Flags().Lookup("message").Usage = "the remark"
	return does(cmd, func(ctx context.Context, args []string) error {
		version, err := c.app.Comment(ctx, app.ReviewRequest{Signature: signature(), Version: args[0]})
		if err != nil {
			return err
		}
		return c.emit(version, func() { c.sayf("commented on %s", version.Title()) })
	})
}
