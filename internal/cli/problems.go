package cli

import (
	"context"
	"io"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/report"
)

func (c *console) problemsCommand() *cobra.Command {
	cmd := command("problems [PROBLEM]", "List the problems, with their algorithms and flags", "cellwright problems traffic")
	return does(cmd, func(_ context.Context, args []string) error {
		problems := app.Problems()
		if len(args) > 0 {
			problem, err := app.FindProblem(args[0])
			if err != nil {
				return err
			}
			problems = []app.Problem{problem}
		}
		return c.emit(problems, func() {
			for _, problem := range problems {
				c.sayf("%s: %s", problem.Name, problem.Summary)
				c.section(report.Algorithms(problem))
				c.section(report.Flags(problem))
				c.sayf("")
			}
		})
	})
}

func (c *console) modelCommand() *cobra.Command {
	cmd := command("model PLANT[@N]", "Write a problem as an integer programme in MPS, to check with any solver",
		"cellwright model shop --max-cell-size 5 -o shop.mps && cbc shop.mps")
	path := cmd.Flags().StringP("output", "o", "", "the `file` to write (default standard output)")
	question := questionFlags(cmd)
	return does(cmd, func(ctx context.Context, args []string) error {
		model, err := c.app.Model(ctx, question(args[0]))
		if err != nil {
			return err
		}
		write := func(w io.Writer) error {
			_, err := model.WriteTo(w)
			return err
		}
		if *path == "" {
			return write(c.out)
		}
		return c.writeFile(*path, write)
	})
}
