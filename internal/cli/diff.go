package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/report"
)

func (c *console) diffCommand() *cobra.Command {
	cmd := command("diff REF REF", "Compare two versions, a version with today's shop, or two revisions",
		"cellwright diff shop/main@1 shop/main@2\ncellwright diff today shop/main\ncellwright diff shop@1 shop@2")
	return does(cmd, func(ctx context.Context, args []string) error {
		request := app.DiffRequest{Before: args[0], After: args[1]}
		ofVersions, err := request.OfVersions()
		switch {
		case err != nil:
			return err
		case ofVersions:
			return c.diffVersions(ctx, request)
		default:
			return c.diffRevisions(ctx, request)
		}
	})
}

func (c *console) diffVersions(ctx context.Context, request app.DiffRequest) error {
	comparison, err := c.app.DiffVersions(ctx, request)
	if err != nil {
		return err
	}
	return c.emit(comparison, func() {
		c.sayf("%s", report.DiffHeadline(comparison))
		c.sayEach("  ", report.Effects(comparison))
		if len(comparison.Changes) == 0 {
			c.sayf("no machine moves")
		}
		c.briefSection(report.MachineChanges(comparison.Changes, comparison.Earlier.Solution.Design, comparison.Later.Solution))
		c.briefSection(report.PartChanges(comparison))
		c.section(report.MeasureChanges(comparison))
	})
}

func (c *console) diffRevisions(ctx context.Context, request app.DiffRequest) error {
	diff, err := c.app.DiffRevisions(ctx, request)
	if err != nil {
		return err
	}
	return c.emit(diff, func() {
		c.sayf("%s to %s: %s, total traffic from %s to %s trips", diff.Before, diff.After,
			report.Count(len(diff.Changes), "change"), report.Number(diff.TotalTrafficBefore), report.Number(diff.TotalTrafficAfter))
		c.briefSection(report.RowChanges(diff))
	})
}
