package cli

import (
	"context"
	"io"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/report"
)

func (c *console) reportCommand() *cobra.Command {
	cmd := command("report REF", "Write a version, a sweep or a revision as one file to send",
		`cellwright report shop/main -o report.html
cellwright report shop/main@2 --against shop/main@approved -o change.html
cellwright report shop/plan -o plan.dxf`)
	path := cmd.Flags().StringP("output", "o", "", "the `file` to write: .html, .svg, .xlsx, .csv or .dxf")
	against := cmd.Flags().String("against", "", "the `version` to compare with, in place of today's shop")
	return does(cmd, func(ctx context.Context, args []string) error {
		write, err := report.Format(*path)
		if err != nil {
			return err
		}
		dossier, err := c.app.Dossier(ctx, app.DossierRequest{Ref: args[0], Against: *against})
		if err != nil {
			return err
		}
		return c.writeFile(*path, func(w io.Writer) error { return write(report.Of(dossier), w) })
	})
}
