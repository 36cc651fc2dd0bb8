package cli

import (
	"context"
	"io"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/report"
)

func (a *app) reportCommand() *cobra.Command {
	var path, against string
	cmd := command("report REF", "Write a version, a sweep or a revision as one file to send",
		`cellwright report shop/main -o report.html
cellwright report shop/main@2 --against shop/main@approved -o change.html
cellwright report shop/plan -o plan.dxf`,
		func(ctx context.Context, args []string) error {
			write, err := report.Format(path)
			if err != nil {
				return err
			}
			st, err := a.open(ctx)
			if err != nil {
				return err
			}
			subject, err := report.Gather(ctx, st, args[0])
			if err == nil && against != "" {
				err = subject.Against(ctx, st, against)
			}
			if err != nil {
				return err
			}
			return a.writeFile(path, func(w io.Writer) error { return write(subject, w) })
		})
	cmd.Flags().StringVarP(&path, "output", "o", "", "the `file` to write: .html, .svg, .xlsx, .csv or .dxf")
	cmd.Flags().StringVar(&against, "against", "", "the `version` to compare with, in place of today's shop")
	return cmd
}
