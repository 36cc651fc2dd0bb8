package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/report"
)

func (c *console) exportCommand() *cobra.Command {
	cmd := command("export PLANT[@N] FOLDER", "Write a revision as clean CSV", "cellwright export shop@2 q2")
	return does(cmd, func(ctx context.Context, args []string) error {
		exported, err := c.app.Export(ctx, app.ExportRequest{Revision: args[0], Folder: args[1]})
		if err != nil {
			return err
		}
		return c.emit(exported, func() { c.sayEach("", exported.Files) })
	})
}

func (c *console) plantsCommand() *cobra.Command {
	cmd := command("plants", "List the plants", "")
	var request app.PlantsRequest
	cmd.Flags().IntVar(&request.First, "first", 0, "list only this many")
	cmd.Flags().StringVar(&request.After, "after", "", "list only those whose names come after this `plant`")
	cmd.Flags().BoolVar(&request.All, "all", false, "list the archived ones too")
	return does(cmd, func(ctx context.Context, _ []string) error {
		plants, err := c.app.Plants(ctx, request)
		if err != nil {
			return err
		}
		return c.emit(plants, func() {
			c.table(report.Plants(plants))
			if len(plants) == 0 && request.After == "" {
				c.notef("there are no plants yet, or only archived ones; try `cellwright demo` or `cellwright import`")
			}
		})
	})
}

func (c *console) logCommand() *cobra.Command {
	cmd := command("log PLANT", "List a plant's revisions, newest first, each with the versions made on it", "cellwright log shop")
	var request app.LogRequest
	cmd.Flags().IntVar(&request.Last, "last", 0, "list only this many of the newest")
	cmd.Flags().IntVar(&request.Before, "before", 0, "list only those before this `revision`")
	return does(cmd, func(ctx context.Context, args []string) error {
		request.Plant = args[0]
		entries, err := c.app.Log(ctx, request)
		if err != nil {
			return err
		}
		return c.emit(entries, func() { c.table(report.Log(entries)) })
	})
}

func (c *console) plantCommand() *cobra.Command {
	return group("plant", "Fork, revert or archive a plant", c.forkCommand(), c.revertCommand(), c.archiveCommand())
}

func (c *console) forkCommand() *cobra.Command {
	cmd := command("fork PLANT[@N] NEW", "Start a new plant from a revision, for a what-if study", "cellwright plant fork shop@3 shop-new-lathe")
	signature := c.signature(cmd)
	return does(cmd, func(ctx context.Context, args []string) error {
		fork, err := c.app.Fork(ctx, app.ForkRequest{Signature: signature(), Revision: args[0], Name: args[1]})
		if err != nil {
			return err
		}
		return c.emit(fork, func() { c.sayf("%s: %s", fork.Ref(), fork.Message) })
	})
}
